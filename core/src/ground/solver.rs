//! The ground solver's interface, and its loop: search, cut lemmas, look at the model.

use std::hash::Hash;

use super::combine::{Combiner, Relevance};
use super::encode::{Encoder, Encoding};
use super::kernel::Kernel;
use super::refutation::{Elaboration, elaborate};
use super::search::{EntryId, Event, Lit, Var};
use super::stages::{Cutter, Stages};
use super::{DeltaRational, Value};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Proof, ProofBuilder, Rule, StepId};
use crate::statistics::Statistics;
use crate::terms::{Number, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// There is a model of all that was given so far. The solver stays at it, ready for more.
    Sat,
    /// There is none in which the assumptions hold.
    Unsat,
}

/// `A` describes the lemmas that the caller adds. After a [`Stop`] the solver is of no more use.
pub(crate) struct GroundSolver<A> {
    pub(crate) terms: Terms,
    kernel: Kernel<A>,
    encoding: Encoding,
    stages: Stages,
    relevance: Relevance,
    /// See [`Combiner`].
    reliefs: u32,
    /// The assumptions to blame for the last `Unsat`, and the entry that denies them.
    failed_assumptions: (Vec<Lit>, Option<EntryId>),
    keeps_proofs: bool,
    /// How many variables there were at the last change of assumptions.
    known_vars: usize,
}

impl<A: Clone + Eq + Hash> GroundSolver<A> {
    /// With `dense`, integers are read as reals: that is for problems that only compare them.
    pub(crate) fn new(terms: Terms, dense: bool) -> Self {
        let (encoding, stages, relevance, failed_assumptions) = Default::default();
        let kernel = Kernel::new(dense);
        Self {
            terms,
            kernel,
            encoding,
            stages,
            relevance,
            reliefs: 0,
            failed_assumptions,
            keeps_proofs: true,
            known_vars: 0,
        }
    }

    /// Saves the memory that a refutation would need. None may be asked for.
    pub(crate) fn forgo_proofs(&mut self) {
        self.keeps_proofs = false;
        self.kernel.search.forgo_proofs();
    }

    pub(crate) fn keeps_proofs(&self) -> bool {
        self.keeps_proofs
    }

    pub(crate) fn add_statistics(&self, statistics: &mut Statistics) {
        statistics.decisions += self.kernel.search.decisions();
        statistics.conflicts += self.kernel.search.conflicts();
        statistics.pivots += self.kernel.arithmetic().pivots();
    }

    fn encoder(&mut self) -> Encoder<'_, A> {
        Encoder { terms: &mut self.terms, kernel: &mut self.kernel, encoding: &mut self.encoding }
    }

    /// Adds, for good, the formula that proofs will know as the assertion at `position`.
    pub(crate) fn assert(&mut self, position: usize, formula: TermId, budget: &mut Budget) -> Result<(), Stop> {
        let literal = Literal::of(&mut self.terms, formula);
        self.kernel.expect_assertions();
        self.stages.add_formula(formula);
        self.add_formulas(Rule::Assume(position), &[literal], budget)
    }

    /// Has these formulas hold until the next call. What the solver learns meanwhile does not depend on them, and after
    /// `Unsat` it has learned that the [`Self::failed_assumptions`] ones exclude each other.
    pub(crate) fn assume(&mut self, literals: &[Literal], budget: &mut Budget) -> Result<(), Stop> {
        self.kernel.admit_atoms(&mut self.terms, budget)?;
        let lits = self.encoder().formulas(literals, budget)?;
        self.kernel.search.assume(lits);
        // What has just arrived is the likeliest to matter.
        let known = std::mem::replace(&mut self.known_vars, self.kernel.var_count());
        if known > 0 {
            self.kernel.search.focus((known..self.known_vars).map(Var::new));
        }
        Ok(())
    }

    /// After `Unsat`: assumptions that cannot all hold. With none, there is a refutation.
    pub(crate) fn failed_assumptions(&self) -> impl Iterator<Item = Literal> {
        self.failed_assumptions.0.iter().map(|&lit| self.kernel.literal(lit))
    }

    /// Adds a clause over any formulas. Their terms are relevant to every model that makes them true.
    pub(crate) fn add_formulas(&mut self, rule: Rule<A>, clause: &[Literal], budget: &mut Budget) -> Result<(), Stop> {
        self.encoder().add_formulas(rule, clause, budget)
    }

    /// Adds a clause of equalities, comparisons and testers, which make no term relevant. The search satisfies it only while
    /// its first `guards` literals are false.
    pub(crate) fn add_lemma(
        &mut self,
        axiom: A,
        clause: &[Literal],
        guards: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.encoder().add_lemma(axiom, clause, guards, budget)
    }

    /// From now on every model decides whether two known terms are equal.
    pub(crate) fn compare(&mut self, a: TermId, b: TermId) {
        self.encoder().compare(a, b);
    }

    /// Has the search try a known literal first, until the next conflict.
    pub(crate) fn prefer(&mut self, literal: Literal) {
        self.kernel.find(literal).into_iter().for_each(|lit| self.kernel.search.hint(lit));
    }

    /// Makes a known application relevant wherever another is.
    pub(crate) fn add_relevancy_dependency(&mut self, application: TermId, companion: TermId) {
        self.relevance.add_relevancy_dependency(application, companion);
    }

    /// Searches on from where the last call ended.
    pub(crate) fn solve(&mut self, budget: &mut Budget) -> Result<Status, Stop> {
        let Self { terms, kernel, encoding, stages, relevance, reliefs, .. } = self;
        kernel.admit_atoms(terms, budget)?;
        self.failed_assumptions = loop {
            budget.offer_pause()?;
            match kernel.search.run(terms, budget)? {
                Event::Refuted => break (Vec::new(), kernel.search.empty_clause()),
                Event::Failed(failed_assumptions, entry) => break (failed_assumptions, entry),
                Event::Paused => {
                    kernel.serve_requests(terms);
                    Cutter { terms, kernel, stages }.cut_lemmas(budget)?;
                    if !self.keeps_proofs {
                        kernel.forget_proofs();
                    }
                }
                Event::Satisfied => {
                    if (Combiner { terms, kernel, encoding, relevance, reliefs }).accepts_model(budget)? {
                        return Ok(Status::Sat);
                    }
                }
            }
        };
        Ok(Status::Unsat)
    }

    /// The refutation that the search has found. `justify` turns a lemma, with its clause, into steps.
    pub(crate) fn refutation<B: Clone + Eq + Hash>(
        &mut self,
        budget: &mut Budget,
        justify: impl FnMut(&mut ProofBuilder<B>, &mut Terms, &A, Vec<Literal>) -> StepId,
    ) -> Result<Proof<B>, Stop> {
        let mut elaboration = Elaboration::new();
        let empty = self
            .prove_failed_assumptions(&mut elaboration, budget, justify)?
            .expect("the search has ended in a refutation");
        Ok(elaboration.builder.finish(empty))
    }

    /// After `Unsat`: a step that denies the failed_assumptions assumptions, unless one of them is the negation of another.
    pub(crate) fn prove_failed_assumptions<B: Clone + Eq + Hash>(
        &mut self,
        elaboration: &mut Elaboration<B>,
        budget: &mut Budget,
        justify: impl FnMut(&mut ProofBuilder<B>, &mut Terms, &A, Vec<Literal>) -> StepId,
    ) -> Result<Option<StepId>, Stop> {
        debug_assert!(self.keeps_proofs);
        self.failed_assumptions
            .1
            .map(|goal| elaborate(elaboration, &self.kernel, &mut self.terms, goal, budget, justify))
            .transpose()
    }

    /// The relevant applications of the model, ascending.
    pub(crate) fn applications(&self) -> &[TermId] {
        self.relevance.applications()
    }

    pub(crate) fn class(&self, term: TermId) -> TermId {
        self.kernel.egraph().root(term)
    }

    pub(crate) fn numeric_value(&mut self, term: TermId) -> DeltaRational {
        self.kernel.arithmetic_mut().value(&self.terms, term)
    }

    pub(crate) fn value(&mut self, term: TermId) -> Value {
        self.kernel.value(&self.terms, term)
    }

    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.kernel.find(literal).is_some_and(|lit| self.kernel.is_true(lit))
    }

    /// A value of δ, and all below it, at which every bound holds.
    pub(crate) fn delta(&self) -> Number {
        self.kernel.arithmetic().delta()
    }

    /// The pairs of terms that the model has to keep apart.
    pub(crate) fn disequalities(&self) -> Vec<[TermId; 2]> {
        self.kernel.disequalities(&self.terms, &self.encoding)
    }
}
