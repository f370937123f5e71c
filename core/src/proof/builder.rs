//! Assembles a proof, computing each clause from its rule.

use std::hash::Hash;

use super::{Literal, Proof, Rule, Step, StepId};
use crate::terms::{Map, TermId, Terms};

pub(crate) struct ProofBuilder<A> {
    steps: Vec<Step<A>>,
    /// The steps without premises, by their clauses.
    leaves: Map<Vec<Literal>, StepId>,
    /// By literal: whether it is in the resolvent being computed. All false between calls.
    is_in_resolvent: Vec<bool>,
}

impl<A: Clone + Eq + Hash> ProofBuilder<A> {
    pub(crate) fn new() -> Self {
        Self { steps: Vec::new(), leaves: Map::default(), is_in_resolvent: Vec::new() }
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
        if let Some(largest) = clause.last()
            && self.is_in_resolvent.len() < largest.index() + 2
        {
            self.is_in_resolvent.resize(largest.index() + 2, false);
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

    fn resolvent_has(&self, literal: Literal) -> bool {
        self.is_in_resolvent.get(literal.index()) == Some(&true)
    }

    /// Resolves `first` with the others in turn. Premises may be stronger than planned: one whose pivot is already gone
    /// is passed over, and one that lacks its pivot replaces all before it.
    pub(crate) fn resolve(&mut self, mut first: StepId, rest: impl IntoIterator<Item = (Literal, StepId)>) -> StepId {
        // Every literal that has been in the resolvent. The flags say which still are.
        let mut literals = Vec::new();
        let mut links = Vec::new();
        self.add_to_resolvent(&mut literals, first);
        for (pivot, premise) in rest {
            if !self.resolvent_has(!pivot) {
                continue;
            }
            if self.clause(premise).contains(&pivot) {
                links.push((pivot, premise));
            } else {
                for literal in literals.drain(..) {
                    self.is_in_resolvent[literal.index()] = false;
                }
                links.clear();
                first = premise;
            }
            self.add_to_resolvent(&mut literals, premise);
            self.is_in_resolvent[pivot.index()] = false;
            self.is_in_resolvent[(!pivot).index()] = false;
        }
        // Clearing each flag on the way also drops a literal that has come in twice.
        literals.retain(|literal| std::mem::take(&mut self.is_in_resolvent[literal.index()]));
        if links.is_empty() { first } else { self.push(Rule::Resolution(first, links), literals) }
    }

    fn add_to_resolvent(&mut self, literals: &mut Vec<Literal>, step: StepId) {
        for &literal in &self.steps[step.index()].clause {
            let is_in = &mut self.is_in_resolvent[literal.index()];
            if !*is_in {
                *is_in = true;
                literals.push(literal);
            }
        }
    }

    /// The steps on which the empty clause depends.
    pub(crate) fn finish(mut self, empty: StepId) -> Proof<A> {
        assert!(self.clause(empty).is_empty(), "a refutation ends in the empty clause");
        self.steps.truncate(empty.index() + 1);
        let mut is_needed = vec![false; self.steps.len()];
        is_needed[empty.index()] = true;
        for (position, step) in self.steps.iter().enumerate().rev() {
            if is_needed[position] {
                for premise in step.rule.premises() {
                    is_needed[premise.index()] = true;
                }
            }
        }
        let mut proof = Vec::new();
        let mut new_ids = Vec::with_capacity(is_needed.len());
        for (mut step, is_needed) in self.steps.into_iter().zip(is_needed) {
            new_ids.push(StepId::new(proof.len()));
            if !is_needed {
                continue;
            }
            if let Rule::Resolution(first, links) = &mut step.rule {
                *first = new_ids[first.index()];
                for (_, premise) in links {
                    *premise = new_ids[premise.index()];
                }
            }
            proof.push(step);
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
