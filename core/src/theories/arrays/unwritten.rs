//! A term for an index at which none of some writes is, whatever their indexes are.
//!
//! Of `n + 1` numerals one is not written at either, but the search would have to refute a pigeonhole problem to see it.

use crate::proof::{Literal, ProofBuilder, Rule, StepId, definition};
use crate::terms::{Linear, Number, Op, SortId, TermId, Terms, Theory};
use crate::theories::{Axiom, DerivedLemma, Extensions, Instance, Lemma, owner_of};

/// The index, and the lemmas that it differs from each of the `written` ones, which are distinct terms of one sort.
pub(super) fn unwritten_index(terms: &mut Terms, written: &[TermId]) -> Option<(TermId, Vec<Axiom>)> {
    let sort = terms.sort(*written.first()?);
    if sort != SortId::INT {
        return owner_of(terms, sort)?.term_apart_from(terms, written);
    }
    let mut sum = Linear::constant(Number::ONE);
    for &index in written {
        let form = terms.linear(index);
        sum = if form.is_constant() {
            sum.shifted(&form.constant.abs())
        } else {
            sum.plus(&Number::ONE, &Linear::leaf(terms.apply(Op::Abs, &[index])))
        };
    }
    let above = terms.sum(&sum, sort);
    Some((above, written.iter().map(|&index| Axiom::Above(AboveIndex { above, index })).collect()))
}

/// `above ≠ index`, where `above` is a positive number plus some absolute values, among them that of `index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AboveIndex {
    above: TermId,
    index: TermId,
}

impl Lemma for AboveIndex {
    fn clause(&self, terms: &mut Terms, _: Theory) -> Vec<Literal> {
        vec![!Literal::equal(terms, self.above, self.index)]
    }

    fn guards(&self) -> Option<usize> {
        Some(1)
    }
}

impl DerivedLemma for AboveIndex {
    fn derive(&self, builder: &mut ProofBuilder<Instance>, terms: &mut Terms, _: Theory, _: &mut Extensions) -> StepId {
        let equality = Literal::equal(terms, self.above, self.index);
        let is_as_written = terms.constraint(equality, true).0 == terms.difference(self.above, self.index);
        let mut weights = vec![(!equality, if is_as_written { Number::ONE } else { Number::MINUS_ONE })];
        let mut links = Vec::new();
        let zero = terms.numeral(Number::ZERO, SortId::INT);
        for (absolute, _) in terms.linear(self.above).monomials {
            let lower = if terms.args(absolute) == [self.index] { self.index } else { zero };
            let bound = Literal::new(terms.apply(Op::Le, &[lower, absolute]), true);
            weights.push((!bound, Number::ONE));
            links.push((bound, prove_bound(builder, terms, absolute, bound)));
        }
        let clause = weights.iter().map(|&(literal, _)| literal).collect();
        let sum = builder.leaf(Rule::Farkas(weights), clause);
        builder.resolve(sum, links)
    }
}

/// Proves that an absolute value is at least 0, or at least its argument, by the two cases of its definition.
fn prove_bound(builder: &mut ProofBuilder<Instance>, terms: &mut Terms, absolute: TermId, bound: Literal) -> StepId {
    let clauses = definition(terms, absolute);
    let [if_not_negative, if_negative] = [0, 1].map(|case| {
        let (sign, equation) = (!clauses[case][0], clauses[case][1]);
        // The equation cancels the absolute value, and the sign cancels what is left of its argument.
        let mut total = terms.constraint(!bound, true).0;
        let mut weights = vec![(bound, Number::ONE)];
        for premise in [equation, sign] {
            let leaf = if premise == equation { Some(absolute) } else { total.keys().next() };
            let Some(leaf) = leaf else { break };
            let (form, _) = terms.constraint(premise, true);
            let [wanted, own] = [&total, &form].map(|form| form.coefficient(leaf).expect("both have the leaf"));
            let weight = -&(wanted / own);
            total = total.plus(&weight, &form);
            weights.push((!premise, weight));
        }
        debug_assert!(total.is_constant() && total.constant.is_positive());
        let clause = weights.iter().map(|&(literal, _)| literal).collect();
        let sum = builder.leaf(Rule::Farkas(weights), clause);
        let defined = builder.leaf(Rule::Definition(absolute, case as u32), clauses[case].clone());
        builder.resolve(sum, [(equation, defined)])
    });
    builder.resolve(if_not_negative, [(clauses[1][0], if_negative)])
}
