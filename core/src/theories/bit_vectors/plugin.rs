//! What each word has from the start, and the search for what a model violates.

use super::meaning::Meanings;
use super::views::choose_views;
use crate::budget::{Budget, Stop};
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, Set, SortId, TermId, View};
use crate::theories::BitVectorRule;
use crate::theories::model::{Candidate, Ground, Refinement, TheorySolver, bit_vector_value};

#[derive(Default)]
pub(crate) struct Words {
    /// The words that have a number.
    words: Vec<TermId>,
    /// The terms and atoms of `Inverse` rules, which need no numbers of their own.
    inverses: Set<TermId>,
    meanings: Meanings,
}

impl TheorySolver for Words {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        let terms = &mut candidate.ground.terms;
        let concerns =
            |&term: &TermId| terms.is_bit_vector(term) || terms.args(term).iter().any(|&arg| terms.is_bit_vector(arg));
        let fresh: Vec<_> =
            fresh.iter().copied().filter(|term| concerns(term) && !self.inverses.contains(term)).collect();
        choose_views(terms, &fresh);
        for term in fresh {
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
                (_, Some((word, view))) if view != terms.view(word) => convert(candidate, word, view, budget)?,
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
                (Op::BitVector(_) | Op::Const | Op::Constructor(_), _) => {}
                _ if terms.is_application(term) => self.identify_arguments(candidate, term, budget)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn check(&mut self, candidate: &mut Candidate, needs: &mut Refinement, budget: &mut Budget) -> Result<(), Stop> {
        if self.words.is_empty() {
            return Ok(());
        }
        let ground = &mut candidate.ground;
        let mut rules = Vec::new();
        for [a, b] in ground.disequalities() {
            if ground.terms.is_bit_vector(a) && bit_vector_value(ground, a) == bit_vector_value(ground, b) {
                let (t, view) = (Literal::equal(&mut ground.terms, a, b).atom(), ground.terms.view(a));
                rules.push(BitVectorRule::Equality { t, view, holds: false });
            }
        }
        let mut applications = ground.applications().to_vec();
        budget.spend(applications.len() as u64 / 4)?;
        applications.retain(|&term| is_violated(ground, term));
        budget.spend(4 * applications.len() as u64)?;
        self.meanings.refine(candidate, &applications, &mut rules, budget)?;
        if rules.is_empty() && !applications.is_empty() {
            return Err(Stop::fault());
        }
        needs.instances.extend(rules.into_iter().map(Into::into));
        if needs.is_empty() {
            budget.spend(self.words.len() as u64 / 8)?;
            self.check_classes(&mut candidate.ground, needs);
        }
        Ok(())
    }
}

impl Words {
    fn give_number(&mut self, candidate: &mut Candidate, t: TermId, budget: &mut Budget) -> Result<(), Stop> {
        self.words.push(t);
        let terms = &mut candidate.ground.terms;
        let view = terms.view(t);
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
        let terms = &candidate.ground.terms;
        let mut args = terms.args(application).to_vec();
        args.truncate(if terms.op(application) == Op::Store { 2 } else { args.len() });
        args.retain(|&arg| terms.is_bit_vector(arg));
        for t in args {
            let view = candidate.ground.terms.view(t);
            let clause = candidate.add(BitVectorRule::Inverse { t, view }, budget)?;
            let inverse = candidate.ground.terms.inverse(t, view);
            self.inverses.extend([inverse, clause[0].atom()]);
            candidate.ground.add_relevancy_dependency(application, inverse);
        }
        Ok(())
    }

    /// Equal words have one number, also where no formula compares them.
    fn check_classes(&self, ground: &mut Ground, needs: &mut Refinement) {
        let mut firsts = Map::default();
        for &word in &self.words {
            let first = *firsts.entry(ground.class(word)).or_insert(word);
            if first != word && bit_vector_value(ground, first) != bit_vector_value(ground, word) {
                let view = ground.terms.view(word);
                needs.comparisons.push((
                    ground.terms.number_of_bit_vector(first, view),
                    ground.terms.number_of_bit_vector(word, view),
                ));
            }
        }
    }
}

pub(super) fn bound(candidate: &mut Candidate, t: TermId, view: View, budget: &mut Budget) -> Result<(), Stop> {
    [false, true]
        .into_iter()
        .try_for_each(|upper| candidate.add(BitVectorRule::Range { t, view, upper }, budget).map(drop))
}

/// Ties the number of a word in `view` to its own.
fn convert(candidate: &mut Candidate, t: TermId, view: View, budget: &mut Budget) -> Result<(), Stop> {
    bound(candidate, t, view, budget)?;
    for wraps in [0, if view == View::Signed { 1 } else { -1 }] {
        let wraps = candidate.ground.terms.numeral(wraps.into(), SortId::INT);
        candidate.add(BitVectorRule::Convert { t, view, wraps }, budget)?;
    }
    Ok(())
}

/// Equal words have equal numbers. The converse waits until a model violates it.
fn equate(candidate: &mut Candidate, equality: TermId, budget: &mut Budget) -> Result<(), Stop> {
    let terms = &mut candidate.ground.terms;
    let (t, view) = (Literal::of(terms, equality).atom(), terms.view(terms.args(equality)[0]));
    candidate.add(BitVectorRule::Equality { t, view, holds: true }, budget).map(drop)
}

/// Whether the term applies an operator of words, and has another value in the model than that operator gives.
pub(super) fn is_violated(ground: &mut Ground, term: TermId) -> bool {
    let Some(op) = ground.terms.bit_vector_op(term) else { return false };
    let args = ground.terms.args(term).to_vec();
    if ground.terms.round_trip(term).is_some() || op.view() == Some(ground.terms.view(args[0])) {
        return false;
    }
    let values: Vec<_> = args.iter().map(|&arg| value(ground, arg)).collect();
    op.calculate(&values, ground.terms.width(args[0]), ground.terms.width(args[args.len() - 1])) != value(ground, term)
}

/// A value as [`WordOp::calculate`](crate::terms::WordOp::calculate) has it.
fn value(ground: &mut Ground, term: TermId) -> Number {
    match ground.terms.sort(term) {
        SortId::BOOL => i64::from(ground.holds(Literal::new(term, true))).into(),
        SortId::INT => ground.numeric_value(term).real,
        _ => bit_vector_value(ground, term),
    }
}
