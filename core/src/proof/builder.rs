//! Assembles a proof, computing each clause from its rule.

use std::hash::Hash;

use super::{Literal, Proof, Rule, Step, StepId};
use crate::terms::{Map, TermId, Terms};

pub(crate) struct ProofBuilder<A> {
    steps: Vec<Step<A>>,
    leaves: Map<Vec<Literal>, StepId>,
    /// By literal: whether it is in the resolvent being computed. All false between calls.
    present: Vec<bool>,
}

impl<A: Clone + Eq + Hash> ProofBuilder<A> {
    pub(crate) fn new() -> Self {
        Self { steps: Vec::new(), leaves: Map::default(), present: Vec::new() }
    }

    pub(crate) fn clause(&self, step: StepId) -> &[Literal] {
        &self.steps[step.index()].clause
    }

    fn push(&mut self, rule: Rule<A>, clause: Vec<Literal>) -> StepId {
        self.steps.push(Step { rule, clause });
        StepId::new(self.steps.len() - 1)
    }

    /// A step without premises. An earlier one with the same clause serves instead.
    pub(crate) fn leaf(&mut self, rule: Rule<A>, mut clause: Vec<Literal>) -> StepId {
        clause.sort_unstable();
        clause.dedup();
        if let Some(&step) = self.leaves.get(&clause) {
            return step;
        }
        if let Some(last) = clause.last() {
            self.present.resize(self.present.len().max(last.index() + 2), false);
        }
        let step = self.push(rule, clause.clone());
        self.leaves.insert(clause, step);
        step
    }

    pub(crate) fn transitivity(&mut self, terms: &mut Terms, path: Vec<TermId>) -> StepId {
        let mut clause: Vec<_> = path.windows(2).map(|pair| !Literal::equal(terms, pair[0], pair[1])).collect();
        clause.push(Literal::equal(terms, path[0], path[path.len() - 1]));
        self.leaf(Rule::Transitivity(path), clause)
    }

    pub(crate) fn congruence(&mut self, terms: &mut Terms, left: TermId, right: TermId) -> StepId {
        let pairs = terms.differing_arguments(left, right);
        let mut clause: Vec<_> = pairs.into_iter().map(|(a, b)| !Literal::equal(terms, a, b)).collect();
        clause.push(Literal::equal(terms, left, right));
        self.leaf(Rule::Congruence(left, right), clause)
    }

    fn has(&self, literal: Literal) -> bool {
        self.present.get(literal.index()).is_some_and(|&present| present)
    }

    /// Resolves `first` with the others in turn. Premises may be stronger than planned: one whose pivot is already gone
    /// is passed over, and one that lacks its pivot replaces all before it.
    pub(crate) fn resolve(&mut self, mut first: StepId, rest: impl IntoIterator<Item = (Literal, StepId)>) -> StepId {
        let (mut clause, mut links) = (Vec::new(), Vec::new());
        self.absorb(&mut clause, first);
        for (pivot, premise) in rest {
            if !self.has(!pivot) {
                continue;
            }
            if self.clause(premise).contains(&pivot) {
                links.push((pivot, premise));
            } else {
                clause.drain(..).for_each(|literal| self.present[literal.index()] = false);
                links.clear();
                first = premise;
            }
            self.absorb(&mut clause, premise);
            self.present[pivot.index()] = false;
            self.present[(!pivot).index()] = false;
        }
        clause.retain(|literal| std::mem::take(&mut self.present[literal.index()]));
        if links.is_empty() { first } else { self.push(Rule::Resolution(first, links), clause) }
    }

    fn absorb(&mut self, clause: &mut Vec<Literal>, step: StepId) {
        for &literal in &self.steps[step.index()].clause {
            if !std::mem::replace(&mut self.present[literal.index()], true) {
                clause.push(literal);
            }
        }
    }

    /// The steps on which the empty clause depends.
    pub(crate) fn finish(mut self, empty: StepId) -> Proof<A> {
        assert!(self.clause(empty).is_empty(), "a refutation ends in the empty clause");
        self.steps.truncate(empty.index() + 1);
        let mut needed = vec![false; self.steps.len()];
        needed[empty.index()] = true;
        for (position, step) in self.steps.iter().enumerate().rev() {
            if needed[position] {
                step.rule.premises().for_each(|premise| needed[premise.index()] = true);
            }
        }
        let (mut proof, mut moved) = (Vec::new(), Vec::with_capacity(needed.len()));
        for (mut step, needed) in self.steps.into_iter().zip(needed) {
            moved.push(StepId::new(proof.len()));
            if needed {
                if let Rule::Resolution(first, rest) = &mut step.rule {
                    *first = moved[first.index()];
                    rest.iter_mut().for_each(|link| link.1 = moved[link.1.index()]);
                }
                proof.push(step);
            }
        }
        proof
    }
}

impl Terms {
    /// The pairs of arguments, position by position, that are not the same term.
    pub(crate) fn differing_arguments(&self, left: TermId, right: TermId) -> Vec<(TermId, TermId)> {
        self.args(left).iter().copied().zip(self.args(right).iter().copied()).filter(|(a, b)| a != b).collect()
    }
}
