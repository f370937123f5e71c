//! Conflict-driven search: clauses and assumptions go in; an assignment that a [`Theory`] accepts, or a log of why
//! there is none, comes out.

mod analyze;
mod assignment;
mod clauses;
mod decider;
mod log;
mod pace;
mod probe;
mod theory;

use std::cmp::Reverse;
use std::collections::VecDeque;

pub(super) use assignment::{Assignment, Cause, Lit, Var};
pub(super) use log::{Entry, EntryId, Log};
pub(super) use probe::Probe;
pub(super) use theory::{Lemma, Theory};

use self::analyze::Analysis;
use self::assignment::Reason;
use self::clauses::{ClauseId, Clauses, Tenure};
use self::decider::Decider;
use self::pace::Pace;
use crate::budget::{Budget, Stop};
use crate::terms::Terms;

/// Why the search has come back to its caller.
pub(super) enum Event {
    /// The clauses are unsatisfiable.
    Refuted,
    /// These assumptions cannot all hold, by this entry unless one is the negation of another.
    Failed(Vec<Lit>, Option<EntryId>),
    /// Every clause that matters is satisfied.
    Satisfied,
    /// It has learned from a conflict, or the theory has requests.
    Paused,
}

/// How much of the trail the clauses, the theory and the log have seen.
#[derive(Default)]
struct Heads {
    clauses: usize,
    theory: usize,
    log: usize,
}

pub(super) struct Search<T: Theory> {
    pub(super) theory: T,
    pub(super) assignment: Assignment,
    pub(super) log: Log<T::Lemma>,
    clauses: Clauses,
    decider: Decider,
    analysis: Analysis,
    pace: Pace,
    heads: Heads,
    /// Clauses that the search has yet to take in, with their lengths, and their literals in a row.
    pending: VecDeque<(EntryId, usize)>,
    pending_lits: VecDeque<Lit>,
    scratch: Vec<Lit>,
    /// The decisions of the first levels.
    assumptions: Vec<Lit>,
    /// Decisions to make before any other, until the next conflict.
    hints: Vec<Lit>,
    /// The theory's lemmas that conflicts have used since they were last taken.
    used_lemmas: Vec<EntryId>,
    empty_clause: Option<EntryId>,
    decisions: u64,
}

impl<T: Theory> Search<T> {
    pub(super) fn new(theory: T) -> Self {
        Self {
            theory,
            assignment: Assignment::default(),
            log: Log::new(),
            clauses: Clauses::default(),
            decider: Decider::default(),
            analysis: Analysis::default(),
            pace: Pace::new(),
            heads: Heads::default(),
            pending: VecDeque::new(),
            pending_lits: VecDeque::new(),
            scratch: Vec::new(),
            assumptions: Vec::new(),
            hints: Vec::new(),
            used_lemmas: Vec::new(),
            empty_clause: None,
            decisions: 0,
        }
    }

    pub(super) fn decisions(&self) -> u64 {
        self.decisions
    }

    pub(super) fn conflicts(&self) -> u64 {
        self.pace.conflicts + u64::from(self.empty_clause.is_some())
    }

    pub(super) fn empty_clause(&self) -> Option<EntryId> {
        self.empty_clause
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

    /// Adds a clause without repeated literals. That alone does not make the search satisfy it: see [`Self::demand`].
    pub(super) fn add_clause(&mut self, lits: &[Lit], entry: EntryId) {
        self.pending.push_back((entry, lits.len()));
        self.pending_lits.extend(lits);
    }

    pub(super) fn add_lemma(&mut self, lemma: T::Lemma) {
        let (mut lits, entry) = (lemma.clause(), self.log.lemma(lemma));
        lits.sort_unstable();
        lits.dedup();
        self.add_clause(&lits, entry);
    }

    /// Makes a literal true for good, with no return to level 0. Its variable is in no clause yet.
    pub(super) fn fix(&mut self, lit: Lit, lemma: T::Lemma) {
        let entry = self.log.lemma(lemma);
        self.assignment.fix(lit);
        self.log.push_unit(lit, entry);
    }

    /// Has every model make one of these literals true, if the first `guards` of them are all false.
    pub(super) fn demand(&mut self, lits: &[Lit], guards: usize) {
        self.decider.demand(lits, guards);
    }

    /// Has every model give the variable a value.
    pub(super) fn want(&mut self, var: Var) {
        self.decider.want(var);
    }

    pub(super) fn forgo_proofs(&mut self) {
        self.pace.wants_proof = false;
    }

    pub(super) fn hint(&mut self, lit: Lit) {
        self.hints.push(lit);
    }

    /// Has these variables decided before all others, until conflicts say otherwise.
    pub(super) fn focus(&mut self, vars: impl IntoIterator<Item = Var>) {
        self.decider.focus(vars);
    }

    /// Replaces the assumptions.
    pub(super) fn assume(&mut self, lits: Vec<Lit>) {
        let common = self.assumptions.iter().zip(&lits).take_while(|(old, new)| old == new).count();
        self.backtrack(common as u32);
        self.assumptions = lits;
        self.hints.clear();
        self.pace.begin();
        self.decider.set_free(false);
    }

    /// Searches on from where the last call ended.
    pub(super) fn run(&mut self, terms: &Terms, budget: &mut Budget) -> Result<Event, Stop> {
        while self.empty_clause.is_none() {
            if let Some(conflict) = self.propagate(terms, budget)? {
                self.hints.clear();
                self.learn_from(conflict, terms, budget)?;
                return Ok(Event::Paused);
            }
            if self.theory.has_requests() {
                return Ok(Event::Paused);
            }
            if self.assignment.level() == 0 && self.pace.take_reduction() {
                self.clauses.reduce(&self.assignment);
            }
            if self.pace.take_restart() {
                self.decider.set_free(self.pace.is_hard());
                self.backtrack(0);
            } else if let Some(&assumed) = self.assumptions.get(self.assignment.level() as usize) {
                if self.assignment.is_false(assumed) {
                    return Ok(self.fail(assumed, terms));
                }
                self.decide(assumed);
            } else if let Some(lit) = self.next_decision() {
                self.decisions += 1;
                self.decide(lit);
            } else {
                return Ok(Event::Satisfied);
            }
        }
        Ok(Event::Refuted)
    }

    /// Learns that the assumptions to blame exclude each other.
    fn fail(&mut self, assumed: Lit, terms: &Terms) -> Event {
        let (failed_assumptions, entry) = self.blame(assumed, terms);
        if let Some(entry) = entry {
            self.add_clause(&failed_assumptions.iter().map(|&lit| !lit).collect::<Vec<_>>(), entry);
        }
        Event::Failed(failed_assumptions, entry)
    }

    /// Opens a level, which stays empty for an assumption that is true already.
    fn decide(&mut self, lit: Lit) {
        self.assignment.level_starts.push(self.assignment.trail.len());
        self.theory.push_level();
        if !self.assignment.is_true(lit) {
            self.assignment.assign(lit, Reason::Decision);
        }
    }

    fn next_decision(&mut self) -> Option<Lit> {
        std::iter::from_fn(|| self.hints.pop())
            .find(|&hint| self.assignment.value(hint).is_none())
            .or_else(|| self.decider.decide(&self.assignment, |var| self.theory.phase(var)))
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        if level < self.assignment.level() {
            self.decider.backtrack(&mut self.assignment, level);
            self.theory.backtrack(level);
            self.heads.clauses = self.heads.clauses.min(self.assignment.trail.len());
            self.heads.theory = self.heads.theory.min(self.assignment.trail.len());
        }
    }

    /// Has the theory hear again of a variable's value, unless that is undone first.
    pub(super) fn retell(&mut self, var: Var) {
        let origin = self.assignment.origins[var.index()];
        self.backtrack(origin.level.saturating_sub(1));
        self.heads.theory = self.heads.theory.min(origin.position as usize);
    }

    /// Draws the consequences of the clauses alone, at level 0, before the theory hears of any.
    pub(super) fn propagate_units(&mut self, terms: &Terms, budget: &mut Budget) -> Result<(), Stop> {
        debug_assert_eq!(self.assignment.level(), 0);
        match self.propagate_clauses(budget)? {
            Some(conflict) if self.empty_clause.is_none() => self.learn_from(conflict, terms, budget),
            _ => Ok(()),
        }
    }

    /// Draws every consequence, the cheap ones first. Returns a clause that is false, if it meets one.
    fn propagate(&mut self, terms: &Terms, budget: &mut Budget) -> Result<Option<ClauseId>, Stop> {
        loop {
            if let Some(conflict) = self.propagate_clauses(budget)? {
                return Ok(Some(conflict));
            }
            let known = self.assignment.trail.len();
            let mut lemma = self.tell_theory(terms).err();
            budget.spend(1 + self.theory.take_work() / 32)?;
            if lemma.is_none() && known == self.assignment.trail.len() && !self.theory.has_requests() {
                self.log_units(terms);
                lemma = self.theory.check(budget)?;
            }
            if let Some(lemma) = lemma {
                return Ok(Some(self.keep_lemma(lemma)));
            }
            if known == self.assignment.trail.len() {
                return Ok(None);
            }
        }
    }

    fn propagate_clauses(&mut self, budget: &mut Budget) -> Result<Option<ClauseId>, Stop> {
        let mut visits = 0;
        let conflict = 'all: loop {
            while let Some(&lit) = self.assignment.trail.get(self.heads.clauses) {
                self.heads.clauses += 1;
                if let Err(conflict) = self.clauses.propagate(lit, &mut self.assignment, &mut visits) {
                    break 'all Some(conflict);
                }
            }
            let Some((entry, length)) = self.pending.pop_front() else { break None };
            let mut lits = std::mem::take(&mut self.scratch);
            lits.clear();
            lits.extend(self.pending_lits.drain(..length));
            let outcome = self.integrate(&mut lits, entry);
            self.scratch = lits;
            visits += 32;
            if let Err(conflict) = outcome {
                break Some(conflict);
            }
        };
        budget.spend(visits / 64).map(|()| conflict)
    }

    fn tell_theory(&mut self, terms: &Terms) -> Result<(), T::Lemma> {
        for position in self.heads.theory..self.assignment.trail.len() {
            self.heads.theory = position + 1;
            self.theory.assert(self.assignment.trail[position], terms, &mut self.assignment)?;
        }
        self.theory.propagate(terms, &mut self.assignment)
    }

    /// Drops the literals that are false for good. Of the others, puts those to watch first: the ones that are not
    /// false, then the false ones from the latest level.
    fn order_for_watching(&self, lits: &mut Vec<Lit>) {
        lits.retain(|&lit| !self.assignment.is_settled(!lit));
        let rank = |lit: Lit| (self.assignment.is_false(lit)).then(|| Reverse(self.assignment.level_of(lit)));
        for first in 0..lits.len().min(2) {
            let best = (first..lits.len()).min_by_key(|&position| rank(lits[position])).unwrap_or(first);
            lits.swap(first, best);
        }
    }

    /// Takes in a new clause, returning to the level at which it would have propagated.
    fn integrate(&mut self, lits: &mut Vec<Lit>, entry: EntryId) -> Result<(), ClauseId> {
        if lits.iter().any(|&lit| self.assignment.is_settled(lit)) {
            return Ok(());
        }
        self.order_for_watching(lits);
        let (first, second) = (lits.first().copied(), lits.get(1).copied());
        let clause = self.clauses.add(lits, entry, Tenure::Permanent);
        if second.is_some_and(|second| !self.assignment.is_false(second)) {
            return Ok(());
        }
        self.backtrack(second.map_or(0, |second| self.assignment.level_of(second)));
        match first.map(|first| (first, self.assignment.value(first))) {
            Some((_, Some(true))) => {}
            Some((first, None)) => self.assignment.assign(first, Reason::Clause(clause)),
            _ => return Err(clause),
        }
        Ok(())
    }

    /// The number of levels above 0 among literals that have values.
    fn glue(&self, lits: &[Lit]) -> u32 {
        let mut levels: Vec<_> = lits.iter().map(|&lit| self.assignment.level_of(lit)).collect();
        levels.retain(|&level| level > 0);
        levels.sort_unstable();
        levels.dedup();
        levels.len() as u32
    }

    /// Keeps a clause that is false, or that is the reason for its one true literal.
    fn keep(&mut self, mut lits: Vec<Lit>, entry: EntryId, tenure: Tenure) -> ClauseId {
        self.order_for_watching(&mut lits);
        self.clauses.add(&lits, entry, tenure)
    }

    fn keep_lemma(&mut self, lemma: T::Lemma) -> ClauseId {
        let (lits, entry) = (lemma.clause(), self.log.lemma(lemma));
        self.used_lemmas.push(entry);
        let tenure = Tenure::Learned { glue: self.glue(&lits) };
        self.keep(lits, entry, tenure)
    }
}
