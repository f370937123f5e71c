//! Conflict-driven clause learning. Clauses and assumptions go in. Out comes a partial assignment that satisfies the
//! relevant clauses and that a [`Propagator`] accepts, or a log of why there is none.

mod activity;
mod analyze;
mod assignment;
mod clauses;
mod decider;
mod log;
mod probe;
mod propagate;
mod propagator;
mod schedule;
mod simplify;

use std::collections::VecDeque;

pub(super) use assignment::{Assignment, Cause, Lit, Var};
pub(super) use log::{EntryId, Log, LogEntry};
pub(super) use probe::ProbeOutcome;
pub(super) use propagator::{Propagator, TheoryLemma};
pub(super) use simplify::ClauseRemoval;

use self::analyze::Analysis;
use self::assignment::Antecedent;
use self::clauses::Clauses;
use self::decider::Decider;
use self::schedule::Schedule;
use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, Options};
use crate::terms::Terms;

/// Why the search has come back to its caller.
pub(super) enum SearchOutcome {
    /// Every relevant clause is satisfied.
    Satisfied,
    Unsatisfiable(FailedAssumptions),
    /// It has learned from a conflict, or the theory has requests.
    Paused,
}

/// Assumptions that cannot all hold. There are none if the clauses alone are unsatisfiable.
#[derive(Default)]
pub(super) struct FailedAssumptions {
    pub(super) lits: Vec<Lit>,
    /// The clause of their negations. It has no entry if one assumption is just the negation of another.
    pub(super) entry: Option<EntryId>,
}

/// How much of the trail the clauses, the theory and the log have seen.
#[derive(Default)]
struct TrailHeads {
    clauses: usize,
    theory: usize,
    log: usize,
}

pub(super) struct Search<P: Propagator> {
    pub(super) theory: P,
    pub(super) assignment: Assignment,
    pub(super) log: Log<P::Lemma>,
    clauses: Clauses,
    decider: Decider,
    analysis: Analysis,
    schedule: Schedule,
    heads: TrailHeads,
    /// The clauses that the search has yet to take in, with their lengths.
    pending: VecDeque<(EntryId, usize)>,
    /// Their literals, one clause after the other.
    pending_lits: VecDeque<Lit>,
    /// A buffer, kept to save allocations.
    spare_lits: Vec<Lit>,
    /// The decisions of the first levels.
    assumptions: Vec<Lit>,
    /// Decisions to make before any other, last first, until the next conflict.
    hints: Vec<Lit>,
    /// Literals that the search tries to refute, the last one first. Each is decided once, right after the assumptions.
    trials: Vec<Lit>,
    /// Whether the first decision after the assumptions is one of them.
    is_in_trial: bool,
    /// The theory's lemmas that conflicts have used since they were last taken.
    used_lemmas: Vec<EntryId>,
    empty_clause: Option<EntryId>,
    keeps_proofs: bool,
    decisions: u64,
    propagation_effort: u64,
}

impl<P: Propagator> Search<P> {
    pub(super) fn new(theory: P) -> Self {
        Self {
            theory,
            assignment: Assignment::default(),
            log: Log::new(),
            clauses: Clauses::default(),
            decider: Decider::default(),
            analysis: Analysis::default(),
            schedule: Schedule::default(),
            heads: TrailHeads::default(),
            pending: VecDeque::new(),
            pending_lits: VecDeque::new(),
            spare_lits: Vec::new(),
            assumptions: Vec::new(),
            hints: Vec::new(),
            trials: Vec::new(),
            is_in_trial: false,
            used_lemmas: Vec::new(),
            empty_clause: None,
            keeps_proofs: true,
            decisions: 0,
            propagation_effort: 0,
        }
    }

    pub(super) fn decisions(&self) -> u64 {
        self.decisions
    }

    pub(super) fn conflicts(&self) -> u64 {
        self.schedule.conflicts() + u64::from(self.empty_clause.is_some())
    }

    pub(super) fn conflicts_of_query(&self) -> u64 {
        self.schedule.conflicts_of_query()
    }

    /// The literals that have been propagated so far, and the watches that this has visited.
    pub(super) fn propagation_effort(&self) -> u64 {
        self.propagation_effort
    }

    /// Whether a conflict after the first `conflicts` has involved the variable.
    pub(super) fn is_in_conflict_since(&self, var: Var, conflicts: u64) -> bool {
        self.analysis.last_conflict(var) > conflicts
    }

    /// In literals.
    pub(super) fn clause_memory(&self) -> usize {
        self.clauses.memory()
    }

    pub(super) fn keeps_proofs(&self) -> bool {
        self.keeps_proofs
    }

    pub(super) fn forgo_proofs(&mut self) {
        self.keeps_proofs = false;
    }

    pub(super) fn take_used_lemmas(&mut self) -> Vec<EntryId> {
        std::mem::take(&mut self.used_lemmas)
    }

    pub(super) fn add_var(&mut self) -> Var {
        self.clauses.add_var();
        self.decider.add_var();
        self.analysis.add_var();
        self.assignment.add_var()
    }

    /// Adds a clause without repeated literals. It propagates, but the search makes no decision to satisfy it: see
    /// [`Self::require_clause`].
    pub(super) fn add_clause(&mut self, lits: &[Lit], entry: EntryId) {
        self.pending.push_back((entry, lits.len()));
        self.pending_lits.extend(lits);
    }

    pub(super) fn add_lemma(&mut self, lemma: P::Lemma) {
        let mut lits = lemma.clause();
        lits.sort_unstable();
        lits.dedup();
        let entry = self.log.lemma(lemma);
        self.add_clause(&lits, entry);
    }

    /// Makes a literal true at level 0, without backtracking. Its variable is in no clause yet.
    pub(super) fn add_fresh_unit(&mut self, lit: Lit, lemma: P::Lemma) {
        let entry = self.log.lemma(lemma);
        self.assignment.fix(lit);
        self.log.push_unit(lit, entry);
    }

    /// Has every model make one of these literals true, if the first `guard_count` of them are all false.
    pub(super) fn require_clause(&mut self, lits: &[Lit], guard_count: usize) {
        self.decider.require_clause(lits, guard_count);
    }

    /// Has every model give the variable a value.
    pub(super) fn require_value(&mut self, var: Var) {
        self.decider.require_value(var);
    }

    /// Has the search decide a literal next, unless a conflict comes first.
    pub(super) fn hint(&mut self, lit: Lit) {
        self.hints.push(lit);
    }

    /// Whenever the search has decided just the assumptions, it decides the last of these that has no value.
    pub(super) fn set_trials(&mut self, lits: Vec<Lit>) {
        self.trials = lits;
        self.is_in_trial = false;
    }

    pub(super) fn is_in_trial(&self) -> bool {
        self.is_in_trial
    }

    /// Has these variables decided before all others, until conflicts say otherwise.
    pub(super) fn prioritise(&mut self, vars: impl IntoIterator<Item = Var>, options: &Options) {
        self.decider.activities().move_to_front(vars, options.ground.activity_decay);
    }

    /// Replaces the assumptions. The levels of those that both lists begin with stay.
    pub(super) fn assume(&mut self, lits: Vec<Lit>) {
        let common = self.assumptions.iter().zip(&lits).take_while(|(old, new)| old == new).count();
        self.backtrack(common as u32);
        self.assumptions = lits;
        self.hints.clear();
        self.set_trials(Vec::new());
        self.schedule.begin_query();
        self.decider.set_decides_conflict_vars(false);
    }

    /// Searches on from where the last call ended.
    pub(super) fn run(&mut self, terms: &Terms, budget: &mut Budget) -> Result<SearchOutcome, Stop> {
        while self.empty_clause.is_none() {
            if let Some(conflict) = self.propagate(terms, budget)? {
                self.hints.clear();
                self.learn_from(conflict, terms, budget)?;
                return Ok(SearchOutcome::Paused);
            }
            if self.theory.has_requests() {
                return Ok(SearchOutcome::Paused);
            }
            let options = budget.options();
            if self.assignment.level() == 0 && self.schedule.take_deletion(options) {
                self.clauses.delete_learned(&self.assignment, &options.ground);
            }
            if self.schedule.take_restart(options) {
                self.restart(options);
            } else if let Some(&assumed) = self.assumptions.get(self.assignment.level() as usize) {
                if self.assignment.is_false(assumed) {
                    return Ok(SearchOutcome::Unsatisfiable(self.learn_failed_assumptions(assumed, terms)));
                }
                self.decide(assumed);
            } else if let Some(lit) = self.next_decision(options) {
                self.decisions += 1;
                self.decide(lit);
            } else {
                return Ok(SearchOutcome::Satisfied);
            }
        }
        Ok(SearchOutcome::Unsatisfiable(FailedAssumptions { lits: Vec::new(), entry: self.empty_clause }))
    }

    fn restart(&mut self, options: &Options) {
        let limits = &options.ground;
        let hard = if self.keeps_proofs { limits.hard_conflicts_with_proof } else { limits.hard_conflicts };
        let is_hard = self.schedule.conflicts_of_query() >= hard;
        self.decider.set_decides_conflict_vars(is_hard && options.allows(Heuristic::ConflictDecisions));
        self.set_trials(Vec::new());
        self.backtrack(0);
    }

    /// Finds the assumptions that make the assumption `falsified` false. Where proofs are kept it learns that they exclude
    /// it, so that later proofs can share that step.
    fn learn_failed_assumptions(&mut self, falsified: Lit, terms: &Terms) -> FailedAssumptions {
        let failed = self.analyze_final(falsified, terms);
        if self.keeps_proofs
            && let Some(entry) = failed.entry
        {
            let clause: Vec<_> = failed.lits.iter().map(|&lit| !lit).collect();
            self.add_clause(&clause, entry);
        }
        failed
    }

    /// Opens a level, which stays empty for an assumption that is true already.
    fn decide(&mut self, lit: Lit) {
        self.assignment.level_starts.push(self.assignment.trail.len());
        self.theory.push_level();
        if !self.assignment.is_true(lit) {
            self.assignment.assign(lit, Antecedent::Decision);
        }
    }

    fn next_decision(&mut self, options: &Options) -> Option<Lit> {
        if self.assignment.level() as usize == self.assumptions.len() {
            while self.trials.pop_if(|trial| self.assignment.is_assigned(trial.var())).is_some() {}
            self.is_in_trial = !self.trials.is_empty();
            if self.is_in_trial {
                return self.trials.pop();
            }
        }
        while let Some(hint) = self.hints.pop() {
            if !self.assignment.is_assigned(hint.var()) {
                return Some(hint);
            }
        }
        self.decider.decide(&self.assignment, options, |var| self.theory.phase(var))
    }

    /// Returns to `level`, if the search is above it.
    pub(super) fn backtrack(&mut self, level: u32) {
        if level < self.assignment.level() {
            self.decider.backtrack(&self.assignment, level);
            self.assignment.backtrack(level);
            self.theory.backtrack(level);
            self.heads.clauses = self.heads.clauses.min(self.assignment.trail.len());
            self.heads.theory = self.heads.theory.min(self.assignment.trail.len());
        }
    }

    /// For an assigned variable that has just become an atom of the theory: undoes its value or, if that is of level 0,
    /// has it asserted to the theory again.
    pub(super) fn reassert(&mut self, var: Var) {
        let origin = self.assignment.origins[var.index()];
        self.backtrack(origin.level.saturating_sub(1));
        self.heads.theory = self.heads.theory.min(origin.position as usize);
    }
}
