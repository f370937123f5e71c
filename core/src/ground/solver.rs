//! The ground solver's interface, and its loop: search, cut lemmas, check the model.

use std::hash::Hash;

use super::affine_hulls::learn_affine_hulls;
use super::cutting::{CutterState, LemmaCutter};
use super::elaborate::{Elaboration, elaborate, used_assertions};
use super::encode::{Encoder, EncoderState};
use super::final_check::FinalCheck;
use super::garbage::GarbageCollector;
use super::kernel::Kernel;
use super::relevancy::Relevancy;
use super::search::{FailedAssumptions, SearchOutcome, Var};
use super::splitting::split_equalities;
use super::{DeltaRational, Value};
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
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

/// `A` describes the lemmas that the caller adds. After a [`Stop`] other than a pause the solver is of no more use.
pub(crate) struct GroundSolver<A> {
    pub(crate) terms: Terms,
    kernel: Kernel<A>,
    encoded: EncoderState,
    cutter: CutterState,
    relevancy: Relevancy,
    garbage: GarbageCollector,
    min_conflicts_runs: u32,
    /// Whether the affine hulls of all assertions so far have been learned.
    has_affine_hulls: bool,
    /// The same for the splitting of their equalities.
    has_split_equalities: bool,
    /// Of the last `Unsat`.
    failed: FailedAssumptions,
    /// How many variables there were at the last change of assumptions.
    known_vars: usize,
}

impl<A: Clone + Eq + Hash> GroundSolver<A> {
    /// With `dense`, integers are read as reals: that is for problems that only compare them.
    pub(crate) fn new(terms: Terms, dense: bool) -> Self {
        Self {
            terms,
            kernel: Kernel::new(dense),
            encoded: EncoderState::default(),
            cutter: CutterState::default(),
            relevancy: Relevancy::default(),
            garbage: GarbageCollector::default(),
            min_conflicts_runs: 0,
            has_affine_hulls: false,
            has_split_equalities: false,
            failed: FailedAssumptions::default(),
            known_vars: 0,
        }
    }

    /// Bounds the memory of the log, and tunes the search for deciding alone. No refutation may be asked for.
    pub(crate) fn forgo_proofs(&mut self) {
        self.kernel.search.forgo_proofs();
    }

    pub(crate) fn keeps_proofs(&self) -> bool {
        self.kernel.search.keeps_proofs()
    }

    pub(crate) fn add_statistics(&self, statistics: &mut Statistics) {
        statistics.decisions += self.kernel.search.decisions();
        statistics.conflicts += self.kernel.search.conflicts();
        statistics.pivots += self.kernel.arithmetic().pivots();
    }

    fn encoder(&mut self) -> Encoder<'_, A> {
        Encoder { terms: &mut self.terms, kernel: &mut self.kernel, state: &mut self.encoded }
    }

    /// Adds, permanently, the formula that proofs will know as the assertion at `position`.
    pub(crate) fn assert(&mut self, position: usize, formula: TermId, budget: &mut Budget) -> Result<(), Stop> {
        let literal = Literal::of(&mut self.terms, formula);
        self.kernel.hold_back_atoms();
        self.cutter.add_assertion(formula);
        self.has_affine_hulls = false;
        self.has_split_equalities = false;
        self.add_formulas(Rule::Assume(position), &[literal], budget)
    }

    /// Has these formulas hold until the next call. What the solver learns meanwhile does not depend on them.
    pub(crate) fn assume(&mut self, literals: &[Literal], budget: &mut Budget) -> Result<(), Stop> {
        self.kernel.release_atoms(&mut self.terms, budget)?;
        let lits = self.encoder().assumptions(literals, budget)?;
        self.kernel.search.assume(lits);
        if !self.keeps_proofs() {
            self.garbage.collect_if_due(&mut self.kernel, &mut self.encoded, &self.terms, budget)?;
        }
        let new_vars = self.known_vars..self.kernel.var_count();
        self.known_vars = new_vars.end;
        if new_vars.start > 0 && budget.allows(Heuristic::NewAtomsFirst) {
            self.kernel.search.prioritise(new_vars.map(Var::new), budget.options());
        }
        Ok(())
    }

    /// After `Unsat`: assumptions that cannot all hold. With none, there is a refutation.
    pub(crate) fn failed_assumptions(&self) -> impl Iterator<Item = Literal> {
        self.failed.lits.iter().map(|&lit| self.kernel.literal(lit))
    }

    /// After `Unsat`: the positions of assertions that contradict the failed assumptions, ascending. This takes no
    /// search and no proof. They are unknown if a long search without proofs has dropped its log.
    pub(crate) fn used_assertions(&self, budget: &mut Budget) -> Result<Option<Vec<usize>>, Stop> {
        match self.failed.entry {
            None => Ok(Some(Vec::new())),
            Some(_) if !self.kernel.search.log.is_complete() => Ok(None),
            Some(goal) => used_assertions(&self.kernel, &self.terms, goal, budget).map(Some),
        }
    }

    /// Adds a clause over any formulas. Their terms are relevant to every model that makes them true.
    pub(crate) fn add_formulas(&mut self, rule: Rule<A>, clause: &[Literal], budget: &mut Budget) -> Result<(), Stop> {
        self.encoder().add_formulas(rule, clause, budget)
    }

    /// Adds a clause of equalities, comparisons and lazy predicates, which make no term relevant. The search decides
    /// literals to satisfy it only while its first `guard_count` literals are false.
    pub(crate) fn add_lemma(
        &mut self,
        axiom: A,
        clause: &[Literal],
        guard_count: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.encoder().add_lemma(axiom, clause, guard_count, budget)
    }

    /// From now on every model decides whether two known terms are equal.
    pub(crate) fn compare(&mut self, a: TermId, b: TermId) {
        self.encoder().compare(a, b);
    }

    /// Has the search try a known literal first, until the next conflict.
    pub(crate) fn prefer(&mut self, literal: Literal) {
        if let Some(lit) = self.kernel.find(literal) {
            self.kernel.search.hint(lit);
        }
    }

    /// Has the search begin its next runs with these known literals, last first, in order to refute them. A long lemma
    /// that does so is cut at every step, so that its partial sums may refute the others.
    pub(crate) fn try_refuting(&mut self, literals: &[Literal]) {
        let lits = literals.iter().filter_map(|&literal| self.kernel.find(literal)).collect();
        self.kernel.search.set_trials(lits);
    }

    /// Undoes all decisions.
    pub(crate) fn restart(&mut self) {
        self.kernel.search.backtrack(0);
    }

    /// Makes a known term relevant whenever an application is.
    pub(crate) fn add_relevancy_dependency(&mut self, application: TermId, dependency: TermId) {
        self.relevancy.add_dependency(application, dependency);
    }

    /// Searches on from where the last call ended.
    pub(crate) fn solve(&mut self, budget: &mut Budget) -> Result<Status, Stop> {
        self.kernel.release_atoms(&mut self.terms, budget)?;
        loop {
            budget.offer_pause()?;
            match self.kernel.search.run(&self.terms, budget)? {
                SearchOutcome::Paused => self.extend_search(budget)?,
                SearchOutcome::Satisfied => {
                    if self.final_check().accepts_model(budget)? {
                        return Ok(Status::Sat);
                    }
                }
                SearchOutcome::Unsatisfiable(failed) => {
                    self.failed = failed;
                    return Ok(Status::Unsat);
                }
            }
        }
    }

    /// What the search cannot do for itself, since it takes new terms.
    fn extend_search(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        self.kernel.exchange_equalities(&mut self.terms);
        LemmaCutter { terms: &mut self.terms, kernel: &mut self.kernel, state: &mut self.cutter }.cut_lemmas(budget)?;
        self.encoder().encode_due_literals(budget)?;
        let conflicts = self.kernel.search.conflicts_of_query();
        let is_slow_arithmetic =
            conflicts >= budget.options().ground.slow_conflicts && !self.kernel.arithmetic().is_empty();
        if is_slow_arithmetic && !self.has_affine_hulls && budget.allows(Heuristic::AffineHulls) {
            self.has_affine_hulls = true;
            learn_affine_hulls(&mut self.kernel, &mut self.terms, budget)?;
        }
        if conflicts >= budget.options().ground.conflicts_before_splitting && !self.has_split_equalities {
            self.has_split_equalities = true;
            split_equalities(&mut self.kernel, &mut self.terms, budget)?;
        }
        if conflicts >= budget.options().ground.conflicts_before_congruent_atoms {
            self.kernel.search.theory.egraph.finds_congruent_atoms = true;
        }
        let log = &self.kernel.search.log;
        if !self.keeps_proofs() && (!log.is_complete() || log.size() > budget.options().ground.largest_log_for_cores) {
            self.kernel.forget_log();
        }
        Ok(())
    }

    fn final_check(&mut self) -> FinalCheck<'_, A> {
        FinalCheck {
            terms: &mut self.terms,
            kernel: &mut self.kernel,
            encoded: &mut self.encoded,
            relevancy: &mut self.relevancy,
            min_conflicts_runs: &mut self.min_conflicts_runs,
        }
    }

    /// The refutation that the search has found. `justify` turns a lemma, with its clause, into steps.
    pub(crate) fn refutation<B: Clone + Eq + Hash>(
        &mut self,
        budget: &mut Budget,
        justify: impl FnMut(&mut ProofBuilder<B>, &mut Terms, &A, Vec<Literal>, &mut Budget) -> Result<StepId, Stop>,
    ) -> Result<Proof<B>, Stop> {
        let mut elaboration = Elaboration::new();
        let empty = self.prove_failed_assumptions(&mut elaboration, budget, justify)?;
        Ok(elaboration.builder.finish(empty.expect("the search has ended in a refutation")))
    }

    /// After `Unsat`: a step that denies the failed assumptions, unless one of them is the negation of another.
    pub(crate) fn prove_failed_assumptions<B: Clone + Eq + Hash>(
        &mut self,
        elaboration: &mut Elaboration<B>,
        budget: &mut Budget,
        justify: impl FnMut(&mut ProofBuilder<B>, &mut Terms, &A, Vec<Literal>, &mut Budget) -> Result<StepId, Stop>,
    ) -> Result<Option<StepId>, Stop> {
        debug_assert!(self.keeps_proofs());
        let Some(goal) = self.failed.entry else { return Ok(None) };
        elaborate(elaboration, &self.kernel, &mut self.terms, goal, budget, justify).map(Some)
    }

    /// The relevant applications of the model, ascending.
    pub(crate) fn applications(&self) -> &[TermId] {
        self.relevancy.applications()
    }

    /// The root of a term's class in the e-graph.
    pub(crate) fn class(&self, term: TermId) -> TermId {
        self.kernel.egraph().root(term)
    }

    /// The terms in a term's class.
    pub(crate) fn class_members(&self, term: TermId) -> Vec<TermId> {
        self.kernel.egraph().members(term)
    }

    /// A number for the first assertion by which all the term's symbols have occurred. It is greater for a later one.
    pub(crate) fn first_assertion(&mut self, term: TermId) -> u32 {
        self.cutter.first_assertion(&self.terms, term)
    }

    pub(crate) fn numeric_value(&mut self, term: TermId) -> DeltaRational {
        self.kernel.arithmetic_mut().value(&self.terms, term)
    }

    pub(crate) fn value(&mut self, term: TermId) -> Value {
        self.kernel.value(&self.terms, term)
    }

    /// Whether the search has made this literal true.
    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.kernel.find(literal).is_some_and(|lit| self.kernel.is_true(lit))
    }

    /// A value of δ, and all below it, at which every bound holds.
    pub(crate) fn delta(&self) -> Number {
        self.kernel.arithmetic().delta()
    }

    /// The pairs of terms that the model has to keep apart.
    pub(crate) fn disequalities(&self) -> Vec<[TermId; 2]> {
        self.encoded.disequalities(&self.kernel, &self.terms)
    }
}
