//! Bit-blasting: each atom about bit-vectors is tied to its circuit, and the value of a bit-vector is that of its bits.
//!
//! Arrays and free functions see a bit-vector through congruence. So a bit-vector that they touch is *exposed*: it has an atom for
//! each of its bits, whatever gates those are, and equal bit-vectors then have equal bits without a lemma that mixes them.

use super::bit_lemmas::BitLemma;
use super::circuits::{Circuit, is_about_numbers, is_input};
use super::division::parts_of_definition;
use super::integers::{bound, key_arguments};
use super::meaning::varying_argument;
use super::rules::BitVectorRule;
use super::values::{is_violated, value_of};
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, Op, Set, SortId, TermId, Terms, View, WordOp};
use crate::theories::model::{Candidate, Refinement};
use crate::theories::{Axiom, TheorySolver};

#[derive(Default)]
pub(super) struct BitBlaster {
    circuit: Circuit,
    /// The atoms that have their lemmas, or need none.
    tied: Set<TermId>,
    exposed: Set<TermId>,
    /// The divisions by a variable that have their definitions. Others are tried value by value.
    defined: Set<TermId>,
}

impl TheorySolver for BitBlaster {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        for &term in fresh {
            let terms = &mut candidate.ground.terms;
            let args = terms.args(term).to_vec();
            match terms.op(term) {
                Op::Eq if terms.is_bit_vector(args[0]) => {
                    let has_literal = args.iter().any(|&arg| terms.bits(arg).is_some());
                    let atom = Literal::of(terms, term).atom();
                    if has_literal || candidate.is_given(term) {
                        self.tie(candidate, atom, budget)?;
                    } else if !self.tied.contains(&atom) {
                        args.iter().try_for_each(|&side| self.expose(candidate, side, budget))?;
                    }
                }
                Op::Distinct if terms.is_bit_vector(args[0]) => {
                    for (position, &a) in args.iter().enumerate() {
                        for &b in &args[..position] {
                            let atom = Literal::equal(&mut candidate.ground.terms, a, b).atom();
                            self.tie(candidate, atom, budget)?;
                        }
                    }
                }
                // Arithmetic connects an equation with the two bounds.
                Op::Eq if is_about_numbers(terms, term) => {
                    let form = terms.difference(args[0], args[1]);
                    compare_with_zero(candidate, &form);
                }
                _ if is_about_numbers(terms, term) => self.tie(candidate, term, budget)?,
                Op::BitVector(op) => self.prepare_operator(candidate, term, op, budget)?,
                _ if terms.is_application(term) => {
                    let vectors: Vec<_> =
                        args.into_iter().chain([term]).filter(|&vector| terms.is_bit_vector(vector)).collect();
                    vectors.into_iter().try_for_each(|vector| self.expose(candidate, vector, budget))?;
                }
                Op::Undef if terms.is_bit_vector(term) => self.expose(candidate, term, budget)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn check(
        &mut self,
        candidate: &mut Candidate,
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut values = KnownValues::default();
        let mut pairs = candidate.ground.disequalities();
        pairs.retain(|pair| {
            pair.iter().all(|side| self.exposed.contains(side)) && candidate.ground.terms.width(pair[0]) > 1
        });
        pairs.retain(|&[a, b]| values.of(candidate, a) == values.of(candidate, b));
        // By width and value: the first argument that has them.
        let mut firsts = Map::default();
        for application in candidate.ground.applications().to_vec() {
            let terms = &candidate.ground.terms;
            if let Some(position) = varying_argument(terms, application) {
                // Products and shifts have all their meaning from the start.
                use WordOp::{Ashr, Lshr, Mul, Shl};
                let is_open = !matches!(terms.bit_vector_op(application), Some(Mul | Shl | Lshr | Ashr))
                    && !self.defined.contains(&application);
                if is_open && is_violated(candidate, application) {
                    self.pin(candidate, application, position, refinement);
                }
            } else if terms.bit_vector_op(application).is_none() {
                for arg in key_arguments(terms, application) {
                    let first = *firsts.entry(values.of(candidate, arg)).or_insert(arg);
                    if candidate.class(first) != candidate.class(arg) {
                        pairs.push([first, arg]);
                    }
                }
            }
        }
        budget.spend(4 * values.0.len() as u64 + candidate.ground.applications().len() as u64 / 8)?;
        for pair in pairs {
            self.equate(&mut candidate.ground.terms, pair, refinement);
        }
        Ok(())
    }
}

/// The values of one model that have been read off their bits.
#[derive(Default)]
struct KnownValues(Map<TermId, Number>);

impl KnownValues {
    /// The width and the value.
    fn of(&mut self, candidate: &mut Candidate, term: TermId) -> (u32, Number) {
        let value = self.0.entry(term).or_insert_with(|| value_of(candidate, term));
        (candidate.ground.terms.width(term), value.clone())
    }
}

impl BitBlaster {
    /// Asks for the lemma that two bit-vectors with the same bits are equal. It goes by slices unless the equality has
    /// the symbols of one side only, since the sides may be in different partitions.
    fn equate(&mut self, terms: &mut Terms, [a, b]: [TermId; 2], refinement: &mut Refinement) {
        let mut is_one_sided = |a, b| terms.bits(a).is_some() || terms.joined_bits(a) == b;
        if is_one_sided(a, b) || is_one_sided(b, a) {
            let atom = Literal::equal(terms, a, b).atom();
            self.ask_for_circuit(terms, atom, refinement);
        } else {
            refinement.derived.push(Axiom::Bits(BitLemma::Slices { a: a.min(b), b: a.max(b) }));
        }
    }

    fn ask_for_circuit(&mut self, terms: &mut Terms, atom: TermId, refinement: &mut Refinement) {
        refinement.derived.extend(self.lemmas(terms, atom).into_iter().map(Axiom::Bits));
    }

    /// The lemmas that make an atom equivalent to its circuit. For the atom of an input's bit they only have it decided.
    fn lemmas(&mut self, terms: &mut Terms, atom: TermId) -> Vec<BitLemma> {
        self.tied.insert(atom);
        BitLemma::equivalence(Literal::new(atom, true), self.circuit.of_atom(terms, atom)).collect()
    }

    fn tie(&mut self, candidate: &mut Candidate, atom: TermId, budget: &mut Budget) -> Result<(), Stop> {
        if self.tied.contains(&atom) {
            return Ok(());
        }
        let size = self.circuit.size;
        let mut lemmas = self.lemmas(&mut candidate.ground.terms, atom);
        lemmas.retain(|lemma| !matches!(lemma, BitLemma::Circuit { literal, circuit } if literal == circuit));
        budget.spend((self.circuit.size - size) / 2)?;
        for lemma in lemmas {
            candidate.add_lemma(Axiom::Bits(lemma), budget)?;
        }
        Ok(())
    }

    fn expose(&mut self, candidate: &mut Candidate, vector: TermId, budget: &mut Budget) -> Result<(), Stop> {
        if !self.exposed.insert(vector) {
            return Ok(());
        }
        let terms = &mut candidate.ground.terms;
        let mut atoms: Vec<_> =
            (0..terms.width(vector)).map(|position| terms.has_bit(vector, position).atom()).collect();
        // Congruence then joins all bit-vectors of one bit that have one value.
        if let [_] = atoms[..] {
            let zero = terms.bit_vector_literal(&Number::ZERO, 1);
            atoms.push(Literal::equal(terms, vector, zero).atom());
        }
        for atom in atoms {
            for lemma in self.lemmas(&mut candidate.ground.terms, atom) {
                candidate.add_lemma(Axiom::Bits(lemma), budget)?;
            }
        }
        Ok(())
    }

    fn prepare_operator(
        &mut self,
        candidate: &mut Candidate,
        t: TermId,
        op: WordOp,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let terms = &mut candidate.ground.terms;
        let args = terms.args(t).to_vec();
        if let Some(view) = op.view() {
            return bound(candidate, args[0], view, budget);
        }
        if op.is_linear_predicate() {
            let condition = terms.bit_vector_condition(op, &args);
            candidate.introduce([condition].into_iter());
        } else if terms.is_bit_vector(t) && !is_input(terms, t) {
            // It gets its gates when an atom needs them.
        } else if matches!(op, WordOp::Shl | WordOp::Lshr | WordOp::Ashr) {
            let width = terms.width(t);
            for amount in 0..=i64::from(width) {
                let amount = candidate.ground.terms.bit_vector_literal(&amount.into(), width);
                for atom in equalities(&mut candidate.ground.terms, t, 1, amount) {
                    self.tie(candidate, atom, budget)?;
                }
            }
            candidate.add(BitVectorRule::Expand { t }, budget)?;
        } else if varying_argument(terms, t).is_some() {
            let is_narrow = terms.width(t) <= budget.options().theories.widest_divider;
            if !op.is_predicate() && is_narrow && budget.allows(Heuristic::Dividers) {
                return self.define_division(candidate, t, op, budget);
            }
            let vectors: Vec<_> = args.into_iter().chain([t]).filter(|&vector| terms.is_bit_vector(vector)).collect();
            vectors.into_iter().try_for_each(|vector| self.expose(candidate, vector, budget))?;
        } else if op.is_predicate() {
            for holds in [true, false] {
                candidate.add(BitVectorRule::Predicate { t, holds }, budget)?;
            }
        } else {
            divide(candidate, t, op, budget)?;
        }
        Ok(())
    }

    /// Gives a division by a variable its definition, and each equality in that its circuit.
    fn define_division(
        &mut self,
        candidate: &mut Candidate,
        mut t: TermId,
        op: WordOp,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let terms = &mut candidate.ground.terms;
        self.defined.insert(t);
        if op == WordOp::Urem {
            t = terms.bit_vector(WordOp::Udiv, &terms.unpack::<2>(t));
        }
        for part in parts_of_definition(terms, t) {
            if candidate.ground.terms.op(part) == Op::Eq {
                self.tie(candidate, part, budget)?;
            }
        }
        candidate.add_lemma(Axiom::Bits(BitLemma::Division { t }), budget).map(drop)
    }

    /// Defines an application for the value that one of its arguments has in the model.
    fn pin(&mut self, candidate: &mut Candidate, t: TermId, position: usize, refinement: &mut Refinement) {
        let arg = candidate.ground.terms.args(t)[position];
        let value = value_of(candidate, arg);
        let ground = &mut candidate.ground;
        let literal = ground.terms.bit_vector_literal(&value, ground.terms.width(arg));
        let [is_value, same] = equalities(&mut ground.terms, t, position, literal);
        self.ask_for_circuit(&mut ground.terms, is_value, refinement);
        if ground.terms.is_bit_vector(t) {
            self.ask_for_circuit(&mut ground.terms, same, refinement);
        } else {
            let pinned = ground.terms.args(same).iter().copied().find(|&side| side != t).expect("the two differ");
            refinement
                .instances
                .extend([true, false].map(|holds| BitVectorRule::Predicate { t: pinned, holds }.into()));
        }
    }
}

/// The atoms that an argument of `t` is `literal`, and that `t` is then the application to that.
fn equalities(terms: &mut Terms, t: TermId, position: usize, literal: TermId) -> [TermId; 2] {
    let mut args = terms.args(t).to_vec();
    let arg = std::mem::replace(&mut args[position], literal);
    let pinned = terms.with_args(t, &args);
    [(arg, literal), (t, pinned)].map(|(a, b)| Literal::equal(terms, a, b).atom())
}

/// Brings in the atoms `form ≤ 0` and `form ≥ 0`, which get circuits.
fn compare_with_zero(candidate: &mut Candidate, form: &Linear) {
    let terms = &mut candidate.ground.terms;
    let [left, right] = terms.sides(form.clone(), SortId::INT);
    let atoms = [[left, right], [right, left]].map(|sides| terms.apply(Op::Le, &sides));
    candidate.introduce(atoms.into_iter());
}

/// A division by a literal has no circuit. Arithmetic knows its value, and decides atoms that leave its bits no choice.
fn divide(candidate: &mut Candidate, t: TermId, op: WordOp, budget: &mut Budget) -> Result<(), Stop> {
    use WordOp::*;
    let terms = &mut candidate.ground.terms;
    let (view, division) = if matches!(op, Udiv | Urem) { (View::Unsigned, Udiv) } else { (View::Signed, Sdiv) };
    let (args, width) = (terms.unpack::<2>(t), terms.width(t));
    let quotient = terms.bit_vector(division, &args);
    let [a, b, own, quotient] = [args[0], args[1], t, quotient].map(|vector| {
        let number = terms.operand(vector, view);
        terms.linear(number)
    });
    let (divisor, less) = (b.constant, |form: &Linear, value: &Number| form.clone().shifted(&-value));
    let remainder = || a.plus(&-&divisor, &quotient);
    let forms = if divisor.is_zero() || divisor == Number::MINUS_ONE {
        let values = [Number::ZERO, Number::ONE, view.wrap(&Number::MINUS_ONE, width)].map(|value| less(&own, &value));
        [own.minus(&a), own.plus(&Number::ONE, &a), less(&a, &view.min(width)), a.clone()]
            .into_iter()
            .chain(values)
            .collect()
    } else if op == division {
        vec![remainder(), less(&remainder(), &divisor), less(&remainder(), &-&divisor), a.clone()]
    } else {
        let excess = own.minus(&remainder());
        let mut forms = Vec::new();
        if op == Smod {
            forms.push(less(&excess, &divisor));
        }
        forms.push(excess);
        forms
    };
    forms.iter().for_each(|form| compare_with_zero(candidate, form));
    for wraps in [0, if view == View::Signed { 1 } else { -1 }] {
        let wraps = candidate.ground.terms.numeral(wraps.into(), SortId::INT);
        candidate.add(BitVectorRule::Value { t, view, wraps }, budget)?;
    }
    Ok(())
}
