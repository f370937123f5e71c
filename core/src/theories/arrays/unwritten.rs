//! A term for an index at which none of some writes is, whatever their indexes are.
//!
//! Of `n + 1` numerals one is not written at, but the search would have to refute a pigeonhole problem to see it. So an
//! integer is built that exceeds all others. For other sorts the pigeonhole principle is an instance of `FewWrites`.

use crate::budget::{Budget, Stop};
use crate::proof::{Literal, ProofBuilder, Rule, StepId, definition};
use crate::terms::{Linear, Number, Op, SortId, TermId, Terms, Theory};
use crate::theories::derivation::Derivation;
use crate::theories::{ArrayRule, Axiom, DerivedLemma, Extensions, Instance, Lemma};

/// Of some distinct choices, which are one more than the written indexes, the first that is not written differs from all of
/// those. The proof marks the written cells of a constant array, and so needs a mark that differs from its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FirstUnwritten {
    pub(super) written: Vec<TermId>,
    pub(super) choices: Vec<TermId>,
    pub(super) constant: TermId,
    pub(super) mark: TermId,
}

impl FirstUnwritten {
    /// The first choice that is not written, or else the last.
    pub(super) fn index(&self, terms: &mut Terms) -> TermId {
        let (&last, earlier) = self.choices.split_last().expect("there are more choices than writes");
        let mut index = last;
        for &choice in earlier.iter().rev() {
            let is_written = self.is_written(terms, choice);
            index = terms.apply(Op::Ite, &[is_written, index, choice]);
        }
        index
    }

    fn mark_is_blank(&self, terms: &mut Terms) -> Literal {
        let blank = terms.filling(self.constant);
        Literal::equal(terms, blank, self.mark)
    }

    fn is_written(&self, terms: &mut Terms, index: TermId) -> TermId {
        let equalities: Vec<_> = self.written.iter().map(|&other| Literal::equal(terms, index, other).atom()).collect();
        terms.apply(Op::Or, &equalities)
    }
}

impl Lemma for FirstUnwritten {
    fn clause(&self, terms: &mut Terms, _: Theory) -> Vec<Literal> {
        let index = self.index(terms);
        let mut clause = vec![Literal::new(self.is_written(terms, index), false), self.mark_is_blank(terms)];
        for (position, &a) in self.choices.iter().enumerate() {
            clause.extend(self.choices[..position].iter().map(|&b| Literal::equal(terms, a, b)));
        }
        clause
    }

    fn guards(&self) -> Option<usize> {
        None
    }
}

impl DerivedLemma for FirstUnwritten {
    fn derive(
        &self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        _: Theory,
        _: &mut Extensions,
        budget: &mut Budget,
    ) -> Result<StepId, Stop> {
        let (mut marked, mut stores) = (self.constant, Vec::new());
        for &index in &self.written {
            marked = terms.apply(Op::Store, &[marked, index, self.mark]);
            stores.push(marked);
        }
        let mut whole = Derivation::default();
        whole.add(ArrayRule::FewWrites { a: marked, distinct: terms.apply(Op::Distinct, &self.choices) });
        // A written choice is marked. One search for all choices would try to match them with the writes.
        for &choice in &self.choices {
            let mut one_choice = Derivation::default();
            one_choice.add(ArrayRule::ReadConstant { a: self.constant, i: choice });
            for &store in &stores {
                one_choice.add(ArrayRule::ReadWritten { store });
                one_choice.add(ArrayRule::ReadUnwritten { store, j: choice });
            }
            let [cell, blank_cell] = [marked, self.constant].map(|array| terms.select(array, choice));
            let clause = [
                Literal::new(self.is_written(terms, choice), false),
                !Literal::equal(terms, cell, blank_cell),
                self.mark_is_blank(terms),
            ];
            whole.add_step(one_choice.prove_clause(&clause, builder, terms, budget)?);
        }
        whole.prove(self, builder, terms, budget)
    }
}

/// An integer, and the lemmas that it differs from each of the `written` ones.
pub(super) fn index_above(terms: &mut Terms, written: &[TermId]) -> (TermId, Vec<Axiom>) {
    let mut sum = Linear::constant(Number::ONE);
    for &index in written {
        let form = terms.linear(index);
        sum = if form.is_constant() {
            sum.shifted(&form.constant.abs())
        } else {
            sum.plus(&Number::ONE, &Linear::leaf(terms.apply(Op::Abs, &[index])))
        };
    }
    let above = terms.sum(&sum, SortId::INT);
    (above, written.iter().map(|&index| Axiom::Above(AboveIndex { above, index })).collect())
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
    fn derive(
        &self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        _: Theory,
        _: &mut Extensions,
        _: &mut Budget,
    ) -> Result<StepId, Stop> {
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
        Ok(builder.resolve(sum, links))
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
