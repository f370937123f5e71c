//! Operators that only move bits: a model goes in, and identities between its terms come out.
//!
//! Once its amount is fixed, a shift only rewires its argument. Cutting the bit-vectors for each amount in turn would leave
//! them in single bits, each an integer. Instead, two terms that have the same wires under the model's amounts get one lemma.

mod lemma;
#[cfg(test)]
mod tests;
mod wires;

pub(super) use lemma::derivation;

use std::collections::hash_map::Entry;

use self::wires::{Wiring, moves_bits};
use super::bit_lemmas::BitLemma;
use super::rules::BitVectorRule;
use super::values::value_of;
use crate::budget::{Budget, Stop};
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, Set, TermId, Terms, WordOp};
use crate::theories::Axiom;
use crate::theories::model::{Candidate, Refinement};

/// Whether the term is a shift by a variable or a rotation. The cuts of those spread until single bits are left.
pub(super) fn is_worth_wiring(terms: &Terms, term: TermId) -> bool {
    variable_amount(terms, term).is_some()
        || matches!(terms.bit_vector_op(term), Some(WordOp::RotateLeft(_) | WordOp::RotateRight(_)))
}

/// The amount, if the term is a shift by a variable.
fn variable_amount(terms: &Terms, term: TermId) -> Option<TermId> {
    let (WordOp::Shl | WordOp::Lshr | WordOp::Ashr) = terms.bit_vector_op(term)? else { return None };
    let amount = terms.args(term)[1];
    terms.bits(amount).is_none().then_some(amount)
}

/// The applications from which the model computes the amounts of its shifts, but for other shifts.
pub(super) fn sources_of_amounts(candidate: &Candidate) -> Set<TermId> {
    let terms = &candidate.ground.terms;
    let (mut members, mut pending): (Map<_, Vec<_>>, _) = (Map::default(), Vec::new());
    for &application in candidate.ground.applications() {
        match variable_amount(terms, application) {
            Some(amount) => pending.push(amount),
            None => members.entry(candidate.class(application)).or_default().push(application),
        }
    }
    let mut sources = Set::default();
    while let Some(term) = pending.pop() {
        for member in members.remove(&candidate.class(term)).unwrap_or_default() {
            sources.insert(member);
            pending.extend(terms.args(member));
        }
    }
    sources
}

/// Asks for the identities that the model's classes violate, and for the rules by which congruence brings them to bear.
pub(super) fn add_identities(
    candidate: &mut Candidate,
    refinement: &mut Refinement,
    budget: &mut Budget,
) -> Result<(), Stop> {
    // The wires are paid for before they fill the memory.
    let terms = &candidate.ground.terms;
    let vectors = candidate.ground.applications().iter().filter(|&&term| terms.is_bit_vector(term));
    let expected_wires: u64 = vectors.map(|&vector| u64::from(terms.width(vector))).sum();
    budget.spend(expected_wires / 16)?;
    let mut unfolder = Unfolder::new(candidate);
    let pairs = unfolder.pairs_with_equal_wires();
    let further_wires = unfolder.wiring.size().saturating_sub(expected_wires);
    budget.spend(further_wires / 16 + unfolder.unfolded.len() as u64)?;

    let Unfolder { mut rules, .. } = unfolder;
    let mut lemmas = Vec::new();
    for [a, b] in pairs {
        if a != b && is_within_one_formula(candidate, &[a, b], budget)? {
            lemmas.push(Axiom::Bits(BitLemma::SameWires { a: a.min(b), b: a.max(b) }));
        }
    }
    if lemmas.is_empty() {
        return Ok(());
    }
    lemmas.retain(|lemma| !candidate.has_lemma(lemma));
    rules.retain(|rule| !candidate.has(rule.clone()));
    refinement.derived.extend(lemmas);
    refinement.instances.extend(rules.into_iter().map(Into::into));
    Ok(())
}

/// Whether one given formula has all symbols of the terms. A lemma about them then mixes no partitions.
fn is_within_one_formula(candidate: &Candidate, roots: &[TermId], budget: &mut Budget) -> Result<bool, Stop> {
    let terms = &candidate.ground.terms;
    let mut symbols = |roots: &[TermId]| -> Result<Set<Op>, Stop> {
        let subterms = terms.subterms(roots);
        budget.spend(1 + subterms.len() as u64 / 16)?;
        Ok(subterms.into_iter().map(|term| terms.op(term)).filter(|op| matches!(op, Op::Apply(_))).collect())
    };
    let needed = symbols(roots)?;
    for &formula in &candidate.formulas {
        if needed.is_subset(&symbols(&[formula])?) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Replaces the arguments of operators that move bits by what the model makes them equal to, as deep as that goes.
struct Unfolder<'a> {
    candidate: &'a mut Candidate,
    /// By class: what stands for its members. That is a literal or an operator that moves bits, if it has one.
    representatives: Map<TermId, TermId>,
    /// By term: an equal one, in which the amounts of shifts are literals.
    unfolded: Map<TermId, TermId>,
    wiring: Wiring,
    /// The rules that equate the amounts with their literals.
    rules: Vec<BitVectorRule>,
}

impl<'a> Unfolder<'a> {
    fn new(candidate: &'a mut Candidate) -> Self {
        let (ground, mut representatives) = (&candidate.ground, Map::default());
        for term in ground.terms.subterms(&candidate.formulas) {
            if ground.terms.bits(term).is_some() {
                representatives.insert(ground.class(term), term);
            }
        }
        for &application in ground.applications() {
            if moves_bits(&ground.terms, application) {
                representatives.entry(ground.class(application)).or_insert(application);
            }
        }
        Self { candidate, representatives, unfolded: Map::default(), wiring: Wiring::default(), rules: Vec::new() }
    }

    /// Unfolded terms with equal wires, for a disequality if there is one. Else for any arguments in different classes.
    fn pairs_with_equal_wires(&mut self) -> Vec<[TermId; 2]> {
        for sides in self.candidate.ground.disequalities() {
            if self.candidate.ground.terms.is_bit_vector(sides[0]) {
                let [a, b] = sides.map(|side| self.unfold(side));
                let terms = &mut self.candidate.ground.terms;
                if self.wiring.of(terms, a) == self.wiring.of(terms, b) {
                    return vec![[a, b]];
                }
            }
        }
        let ground = &self.candidate.ground;
        let args = ground.applications().iter().flat_map(|&application| ground.terms.args(application));
        let vectors: Vec<_> = args.copied().filter(|&arg| ground.terms.is_bit_vector(arg)).collect();
        let (mut pairs, mut by_wires) = (Vec::new(), Map::default());
        for vector in vectors {
            let unfolded = self.unfold(vector);
            let wires = self.wiring.of(&mut self.candidate.ground.terms, unfolded);
            let first = *by_wires.entry(wires).or_insert(vector);
            if self.candidate.class(first) != self.candidate.class(vector) {
                pairs.push([self.unfolded[&first], unfolded]);
            }
        }
        pairs
    }

    fn unfold(&mut self, root: TermId) -> TermId {
        let mut stack = vec![(root, false)];
        while let Some((term, is_expanded)) = stack.pop() {
            if is_expanded {
                let unfolded = self.rebuild(term);
                self.unfolded.insert(term, unfolded);
            } else if let Entry::Vacant(entry) = self.unfolded.entry(term) {
                // A term that is met again on its own way down stands for itself.
                entry.insert(term);
                stack.push((term, true));
                stack.extend(self.parts(term).into_iter().map(|part| (part, false)));
            }
        }
        self.unfolded[&root]
    }

    fn representative(&mut self, term: TermId) -> TermId {
        *self.representatives.entry(self.candidate.class(term)).or_insert(term)
    }

    /// The terms from whose unfoldings that of this one is made.
    fn parts(&mut self, term: TermId) -> Vec<TermId> {
        let terms = &self.candidate.ground.terms;
        if variable_amount(terms, term).is_some() {
            vec![terms.args(term)[0]]
        } else if moves_bits(terms, term) {
            terms.args(term).to_vec()
        } else {
            vec![self.representative(term)]
        }
    }

    fn rebuild(&mut self, term: TermId) -> TermId {
        let mut parts: Vec<_> = self.parts(term).into_iter().map(|part| self.unfolded[&part]).collect();
        if !moves_bits(&self.candidate.ground.terms, term) {
            return parts[0];
        }
        if let Some(amount) = variable_amount(&self.candidate.ground.terms, term) {
            parts.push(self.fix_amount(term, amount));
        }
        self.candidate.ground.terms.with_args(term, &parts)
    }

    /// The literal for the amount of a shift. All amounts from the width on are alike.
    fn fix_amount(&mut self, shift: TermId, amount: TermId) -> TermId {
        let (value, view) = (value_of(self.candidate, amount), self.candidate.view(amount));
        let terms = &mut self.candidate.ground.terms;
        let width = terms.width(shift);
        let longest = Number::from(i64::from(width));
        if value >= longest {
            self.rules.push(BitVectorRule::Expand { t: shift });
            return terms.bit_vector_literal(&longest, width);
        }
        let literal = terms.bit_vector_literal(&value, width);
        let t = Literal::equal(terms, amount, literal).atom();
        self.rules.push(BitVectorRule::Equality { t, view, holds: false });
        literal
    }
}
