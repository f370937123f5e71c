//! Free functions and linear arithmetic as the one theory that the search sees.

use super::arithmetic::{Arithmetic, Farkas};
use super::egraph::{EGraph, ProofEdge, SAME_CLASS};
use super::search::{Assignment, Cause, Lit, Propagator, TheoryLemma, Var};
use crate::budget::{Budget, Stop};
use crate::options::Options;
use crate::terms::{TermId, Terms};

pub(super) enum GroundLemma {
    /// Without the eliminated equalities.
    Farkas(Farkas),
    /// The sides of an equality are equal by these edges of the proof forest.
    Equality(Lit, Vec<ProofEdge>),
}

impl TheoryLemma for GroundLemma {
    fn clause(&self) -> Vec<Lit> {
        match self {
            Self::Farkas(weights) => weights.iter().map(|&(lit, _)| !lit).collect(),
            Self::Equality(equality, edges) => {
                let premises = edges.iter().filter_map(|edge| edge.equality);
                premises.map(|premise| !premise).chain([*equality]).collect()
            }
        }
    }
}

#[derive(Default)]
pub(super) struct BaseTheories {
    pub(super) egraph: EGraph,
    pub(super) arithmetic: Arithmetic,
    /// By variable: the sides of an equality that the e-graph knows.
    sides: Vec<Option<[TermId; 2]>>,
    /// Equality atoms that were made after their sides were merged, each with the level at which it was propagated. A
    /// backtrack may undo the value and keep the merge, so that no later merge would propagate it again.
    late_equalities: Vec<(u32, Var)>,
    /// Those of them that a backtrack has undone, and that may be implied still.
    undone_equalities: Vec<Var>,
    /// By literal: whether it is to be encoded once it is true.
    is_deferred: Vec<bool>,
    /// The deferred literals that have become true.
    pub(super) due_for_encoding: Vec<Lit>,
    work: u64,
}

impl BaseTheories {
    pub(super) fn new(dense: bool) -> Self {
        Self { arithmetic: Arithmetic::new(dense), ..Self::default() }
    }

    pub(super) fn defer_encoding(&mut self, lit: Lit) {
        if self.is_deferred.len() <= lit.index() {
            self.is_deferred.resize(lit.index() + 1, false);
        }
        self.is_deferred[lit.index()] = true;
    }

    pub(super) fn sides(&self, var: Var) -> Option<[TermId; 2]> {
        *self.sides.get(var.index())?
    }

    pub(super) fn add_equality(&mut self, var: Var, [a, b]: [TermId; 2]) {
        if self.sides.len() <= var.index() {
            self.sides.resize(var.index() + 1, None);
        }
        self.sides[var.index()] = Some([a, b]);
        self.egraph.add_equality(a, b, Lit::new(var, true));
    }

    /// Whether this is an equality whose sides are in one class.
    pub(super) fn is_merged(&self, var: Var) -> bool {
        self.sides(var).is_some_and(|[a, b]| self.egraph.root(a) == self.egraph.root(b))
    }

    /// Propagates an equality whose sides were in one class before it existed.
    pub(super) fn propagate_late(&mut self, var: Var, assignment: &mut Assignment) {
        if self.is_merged(var) && !assignment.is_assigned(var) {
            assignment.imply(Lit::new(var, true), SAME_CLASS);
            self.late_equalities.push((assignment.level(), var));
        }
    }

    /// The lemma that makes the sides of an equality equal.
    pub(super) fn equality_lemma(&mut self, var: Var, terms: &Terms) -> GroundLemma {
        let [a, b] = self.sides(var).expect("the e-graph knows it");
        GroundLemma::Equality(Lit::new(var, true), self.egraph.explain(terms, a, b))
    }
}

impl Propagator for BaseTheories {
    type Lemma = GroundLemma;

    fn assert(&mut self, lit: Lit, terms: &Terms, assignment: &mut Assignment) -> Result<(), GroundLemma> {
        self.work += 8;
        if let Some(is_deferred @ true) = self.is_deferred.get_mut(lit.index()) {
            *is_deferred = false;
            self.due_for_encoding.push(lit);
        }
        match self.sides(lit.var()) {
            Some([a, b]) if lit.is_positive() => self.egraph.assert_equal(a, b, lit),
            Some(_) if self.is_merged(lit.var()) => return Err(self.equality_lemma(lit.var(), terms)),
            Some(_) => self.egraph.atoms.assert_false(!lit, assignment),
            None => {}
        }
        self.arithmetic.assert(lit, assignment, &mut self.work).map_err(GroundLemma::Farkas)
    }

    fn propagate(&mut self, terms: &Terms, assignment: &mut Assignment, options: &Options) -> Result<(), GroundLemma> {
        while let Some(var) = self.undone_equalities.pop() {
            self.propagate_late(var, assignment);
        }
        let outcome = self.egraph.propagate(terms, assignment, options, &mut self.work);
        outcome.map_err(|equality| self.equality_lemma(equality.var(), terms))
    }

    fn check(&mut self, budget: &mut Budget) -> Result<Option<GroundLemma>, Stop> {
        Ok(self.arithmetic.check(budget)?.map(GroundLemma::Farkas))
    }

    fn explain(&mut self, implied: Lit, cause: Cause, terms: &Terms) -> GroundLemma {
        match cause {
            SAME_CLASS => self.equality_lemma(implied.var(), terms),
            // Only a bound has a premise, so a congruent equality has made this one false.
            Cause { premise: None, .. } => {
                let (other, edges) = self.egraph.explain_different(terms, !implied, cause);
                GroundLemma::Equality(other, edges)
            }
            _ => GroundLemma::Farkas(self.arithmetic.explain(implied, cause)),
        }
    }

    fn phase(&self, var: Var) -> Option<bool> {
        self.arithmetic.truth(var)
    }

    fn has_requests(&self) -> bool {
        !self.egraph.new_numeric_equalities.is_empty()
            || !self.egraph.deep_congruences.is_empty()
            || !self.arithmetic.implied_equalities.is_empty()
            || !self.due_for_encoding.is_empty()
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    fn push_level(&mut self) {
        self.egraph.push_level();
        self.arithmetic.push_level();
    }

    fn backtrack(&mut self, level: u32) {
        self.egraph.backtrack(level);
        self.arithmetic.backtrack(level);
        while let Some((_, var)) = self.late_equalities.pop_if(|(propagated_at, _)| *propagated_at > level) {
            self.undone_equalities.push(var);
        }
    }
}
