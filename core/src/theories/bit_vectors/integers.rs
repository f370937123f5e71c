//! The encoding in integers: what each bit-vector has from the start, and the search for what a model violates.

use super::apart::are_apart;
use super::bit_lemmas::BitLemma;
use super::identities::{offsets_from_start, rejoined_slices};
use super::meaning::{Meanings, bound_division};
use super::modular::{has_large_factor, implied_equalities};
use super::rules::BitVectorRule;
use super::values::{is_violated, value_of};
use super::views::choose_views;
use super::wiring::{add_identities, is_worth_wiring, sources_of_amounts};
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, Set, SortId, TermId, Terms, View};
use crate::theories::model::{Candidate, Refinement};
use crate::theories::{Axiom, Instance, TheorySolver};

#[derive(Default)]
pub(super) struct IntegerEncoder {
    /// The bit-vectors that have a number.
    vectors: Vec<TermId>,
    /// The terms and atoms of `Inverse` rules, which need no numbers of their own.
    inverses: Set<TermId>,
    meanings: Meanings,
    /// Whether the formulas have been searched for chains of offsets.
    has_sought_chains: bool,
    /// The rules that the lemmas about those have displaced. The next model gets them.
    postponed: Vec<Instance>,
}

impl TheorySolver for IntegerEncoder {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        let terms = &mut candidate.ground.terms;
        let concerns =
            |&term: &TermId| terms.is_bit_vector(term) || terms.args(term).iter().any(|&arg| terms.is_bit_vector(arg));
        let fresh: Vec<_> =
            fresh.iter().copied().filter(|term| concerns(term) && !self.inverses.contains(term)).collect();
        choose_views(&mut candidate.strategy.views, terms, &fresh, budget);
        for &term in &fresh {
            self.meanings.meet(&mut candidate.ground.terms, term);
            if candidate.ground.terms.is_bit_vector(term) {
                self.give_number(candidate, term, budget)?;
            }
            let terms = &candidate.ground.terms;
            match (terms.op(term), terms.bit_vector_of_number(term)) {
                _ if terms.round_trip(term).is_some() => {
                    let (t, view) =
                        terms.bit_vector_of_number(terms.args(term)[0]).expect("a round trip is by a number");
                    candidate.add(BitVectorRule::Inverse { t, view }, budget)?;
                }
                (_, Some((vector, view))) if view != candidate.view(vector) => {
                    convert(candidate, vector, view, budget)?
                }
                (Op::Eq, _) => equate(candidate, term, budget)?,
                (Op::Ite, _) => {
                    let [_, then, otherwise] = terms.unpack(term);
                    for branch in [then, otherwise] {
                        let equality = Literal::equal(&mut candidate.ground.terms, term, branch);
                        equate(candidate, equality.atom(), budget)?;
                    }
                }
                (Op::BitVector(op), _) if op.is_linear_predicate() => {
                    let args = terms.args(term).to_vec();
                    let condition = candidate.ground.terms.bit_vector_condition(op, &args);
                    candidate.introduce([condition].into_iter());
                }
                (Op::BitVector(_) | Op::Const, _) => {}
                (op, _) if op.is_injective() => {}
                _ if terms.is_application(term) => self.identify_arguments(candidate, term, budget)?,
                _ => {}
            }
        }
        if fresh.last().is_some_and(|&term| candidate.is_given(term)) {
            for lemma in rejoined_slices(&mut candidate.ground.terms, &fresh) {
                if budget.allows(Heuristic::RejoinSlices) {
                    candidate.add_lemma(Axiom::Bits(lemma), budget)?;
                }
            }
        }
        Ok(())
    }

    fn use_derived_rules(&mut self, candidate: &mut Candidate, refinement: &mut Refinement, budget: &Budget) {
        if self.has_sought_chains || self.vectors.is_empty() {
            return;
        }
        self.has_sought_chains = true;
        let lemmas = offsets_from_start(candidate, budget.options().theories.long_chain);
        if !lemmas.is_empty() && budget.allows(Heuristic::MergeOffsets) {
            self.postponed
                .extend(refinement.instances.extract_if(.., |instance| matches!(instance, Instance::BitVector(_))));
            refinement.derived.extend(lemmas.into_iter().map(Axiom::Combination));
        }
    }

    fn check(
        &mut self,
        candidate: &mut Candidate,
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if self.vectors.is_empty() {
            return Ok(());
        }
        self.postponed.retain(|instance| !candidate.has(instance.clone()));
        if !self.postponed.is_empty() {
            refinement.instances.append(&mut self.postponed);
            return Ok(());
        }
        let mut rules = Vec::new();
        for [a, b] in candidate.ground.disequalities() {
            if candidate.ground.terms.is_bit_vector(a) && value_of(candidate, a) == value_of(candidate, b) {
                let (t, view) = (Literal::equal(&mut candidate.ground.terms, a, b).atom(), candidate.view(a));
                rules.push(BitVectorRule::Equality { t, view, holds: false });
            }
        }
        let mut applications = candidate.ground.applications().to_vec();
        budget.spend(applications.len() as u64 / 4)?;
        applications.retain(|&term| is_violated(candidate, term));
        budget.spend(4 * applications.len() as u64)?;
        self.combine_equalities(candidate, &applications, refinement, budget)?;
        if !refinement.is_empty() {
            return Ok(());
        }
        let has_shift_or_rotation = applications.iter().any(|&t| is_worth_wiring(&candidate.ground.terms, t));
        if has_shift_or_rotation && budget.allows(Heuristic::SameWires) {
            self.compare_wires(candidate, &applications, refinement, budget)?;
            if !refinement.is_empty() {
                return Ok(());
            }
        }
        self.refine(candidate, &applications, &mut rules, refinement, budget)?;
        if rules.is_empty() && !applications.is_empty() {
            return Err(Stop::fault());
        }
        refinement.instances.extend(rules.into_iter().map(Into::into));
        if refinement.is_empty() {
            budget.spend(self.vectors.len() as u64 / 8)?;
            self.check_classes(candidate, refinement);
        }
        Ok(())
    }
}

impl IntegerEncoder {
    /// Gives the violated applications more of their meaning.
    fn refine(
        &mut self,
        candidate: &mut Candidate,
        violated: &[TermId],
        rules: &mut Vec<BitVectorRule>,
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for &t in violated.iter().filter(|&&t| !self.meanings.has_been_violated(t)) {
            bound_division(&mut candidate.ground.terms, t, refinement, budget);
        }
        self.meanings.refine(candidate, violated, rules, budget)
    }

    /// Before a rotation or a shift by a variable gets its meaning in slices, asks for the identities that hold for the model's amounts.
    /// The applications that compute those amounts get their meaning first.
    fn compare_wires(
        &mut self,
        candidate: &mut Candidate,
        violated: &[TermId],
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let sources = sources_of_amounts(candidate);
        let violated_sources: Vec<_> = violated.iter().copied().filter(|t| sources.contains(t)).collect();
        if violated_sources.is_empty() {
            return add_identities(candidate, refinement, budget);
        }
        let mut rules = Vec::new();
        self.refine(candidate, &violated_sources, &mut rules, refinement, budget)?;
        rules.retain(|rule| !candidate.has(rule.clone()));
        refinement.instances.extend(rules.into_iter().map(Into::into));
        Ok(())
    }

    /// Before a product with a large factor gets its meaning in integers, asks for what follows modulo 2^w.
    fn combine_equalities(
        &self,
        candidate: &mut Candidate,
        violated: &[TermId],
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let least = budget.options().theories.large_factor;
        let is_worth_trying = violated.iter().any(|&t| has_large_factor(&candidate.ground.terms, t, least));
        if is_worth_trying && budget.allows(Heuristic::ModularEquations) {
            let lemmas = implied_equalities(candidate, &self.vectors, budget)?;
            refinement.derived.extend(lemmas.into_iter().map(Axiom::Combination));
        }
        Ok(())
    }

    fn give_number(&mut self, candidate: &mut Candidate, t: TermId, budget: &mut Budget) -> Result<(), Stop> {
        self.vectors.push(t);
        let view = candidate.view(t);
        let terms = &mut candidate.ground.terms;
        if terms.bits(t).is_some() {
            let wraps = terms.numeral(Number::ZERO, SortId::INT);
            return candidate.add(BitVectorRule::Value { t, view, wraps }, budget).map(drop);
        }
        bound(candidate, t, view, budget)
    }

    /// An index, or an argument of a free function, is the same as any other with its number. As an argument of
    /// `int_to_bv`, that number is one that the ground solver keeps apart from others, or else compares with them.
    fn identify_arguments(
        &mut self,
        candidate: &mut Candidate,
        application: TermId,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for t in key_arguments(&candidate.ground.terms, application) {
            let view = candidate.view(t);
            let clause = candidate.add(BitVectorRule::Inverse { t, view }, budget)?;
            let inverse = candidate.ground.terms.inverse(t, view);
            self.inverses.extend([inverse, clause[0].atom()]);
            candidate.ground.add_relevancy_dependency(application, inverse);
        }
        Ok(())
    }

    /// Equal bit-vectors have one number, also where no formula compares them.
    fn check_classes(&self, candidate: &mut Candidate, refinement: &mut Refinement) {
        let mut firsts = Map::default();
        for &vector in &self.vectors {
            let first = *firsts.entry(candidate.ground.class(vector)).or_insert(vector);
            if first != vector && value_of(candidate, first) != value_of(candidate, vector) {
                let view = candidate.view(vector);
                refinement.comparisons.push((
                    candidate.ground.terms.number_of_bit_vector(first, view),
                    candidate.ground.terms.number_of_bit_vector(vector, view),
                ));
            }
        }
    }
}

/// The bit-vectors among the arguments of an application, but for the element that a `store` writes.
pub(super) fn key_arguments(terms: &Terms, application: TermId) -> Vec<TermId> {
    let args = terms.args(application);
    let keys = if terms.op(application) == Op::Store { &args[..2] } else { args };
    keys.iter().copied().filter(|&arg| terms.is_bit_vector(arg)).collect()
}

/// Keeps a number of a bit-vector in its range.
pub(super) fn bound(candidate: &mut Candidate, t: TermId, view: View, budget: &mut Budget) -> Result<(), Stop> {
    for upper in [false, true] {
        candidate.add(BitVectorRule::Range { t, view, upper }, budget)?;
    }
    Ok(())
}

/// Ties the number of a bit-vector in `view` to its own.
fn convert(candidate: &mut Candidate, t: TermId, view: View, budget: &mut Budget) -> Result<(), Stop> {
    bound(candidate, t, view, budget)?;
    for wraps in [0, if view == View::Signed { 1 } else { -1 }] {
        let wraps = candidate.ground.terms.numeral(wraps.into(), SortId::INT);
        candidate.add(BitVectorRule::Convert { t, view, wraps }, budget)?;
    }
    Ok(())
}

/// Equal bit-vectors have equal numbers. The converse waits until a model violates it.
fn equate(candidate: &mut Candidate, equality: TermId, budget: &mut Budget) -> Result<(), Stop> {
    let t = Literal::of(&mut candidate.ground.terms, equality).atom();
    let [a, b] = candidate.ground.terms.unpack(t);
    if are_apart(&candidate.ground.terms, a, b) && budget.allows(Heuristic::DistinctOffsets) {
        return candidate.add_lemma(Axiom::Bits(BitLemma::Apart { a, b }), budget).map(drop);
    }
    let view = candidate.view(candidate.ground.terms.args(equality)[0]);
    candidate.add(BitVectorRule::Equality { t, view, holds: true }, budget).map(drop)
}
