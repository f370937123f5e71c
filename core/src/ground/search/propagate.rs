//! Propagation by clauses and by the theory, and how a clause joins the database in the middle of a search.

use std::cmp::Reverse;

use super::assignment::Antecedent;
use super::clauses::{ClauseId, IRREDUNDANT};
use super::{EntryId, Lit, Propagator, Search, TheoryLemma};
use crate::budget::{Budget, Stop};
use crate::options::Options;
use crate::terms::Terms;

impl<P: Propagator> Search<P> {
    /// Draws the consequences of the clauses alone, at level 0, before the theory hears of any.
    pub(crate) fn propagate_units(&mut self, terms: &Terms, budget: &mut Budget) -> Result<(), Stop> {
        debug_assert_eq!(self.assignment.level(), 0);
        match self.propagate_clauses(budget)? {
            Some(conflict) if self.empty_clause.is_none() => self.learn_from(conflict, terms, budget),
            _ => Ok(()),
        }
    }

    /// Draws every consequence, the cheap ones first. Returns a false clause, if it meets one.
    pub(super) fn propagate(&mut self, terms: &Terms, budget: &mut Budget) -> Result<Option<ClauseId>, Stop> {
        loop {
            if let Some(conflict) = self.propagate_clauses(budget)? {
                return Ok(Some(conflict));
            }
            let assigned = self.assignment.trail.len();
            let mut conflict = self.propagate_theory(terms, budget.options()).err();
            budget.spend(1 + self.theory.take_work() / 32)?;
            if conflict.is_none() && assigned == self.assignment.trail.len() && !self.theory.has_requests() {
                self.log_units(terms);
                conflict = self.theory.check(budget)?;
            }
            if let Some(lemma) = conflict {
                return Ok(Some(self.store_lemma(lemma)));
            }
            if assigned == self.assignment.trail.len() {
                return Ok(None);
            }
        }
    }

    pub(super) fn propagate_clauses(&mut self, budget: &mut Budget) -> Result<Option<ClauseId>, Stop> {
        let mut visits = 0;
        let conflict = self.propagate_and_integrate(&mut visits).err();
        self.propagation_effort += visits;
        budget.spend(visits / 64)?;
        Ok(conflict)
    }

    /// Unit propagation, which takes in the pending clauses one by one whenever it has nothing else to do.
    fn propagate_and_integrate(&mut self, visits: &mut u64) -> Result<(), ClauseId> {
        loop {
            while let Some(&lit) = self.assignment.trail.get(self.heads.clauses) {
                self.heads.clauses += 1;
                self.propagation_effort += 1;
                self.clauses.propagate(lit, &mut self.assignment, visits)?;
            }
            let Some((entry, length)) = self.pending.pop_front() else { return Ok(()) };
            let mut lits = std::mem::take(&mut self.spare_lits);
            lits.clear();
            lits.extend(self.pending_lits.drain(..length));
            let outcome = self.integrate(&mut lits, entry);
            self.spare_lits = lits;
            *visits += 32;
            outcome?;
        }
    }

    fn propagate_theory(&mut self, terms: &Terms, options: &Options) -> Result<(), P::Lemma> {
        for position in self.heads.theory..self.assignment.trail.len() {
            self.heads.theory = position + 1;
            self.theory.assert(self.assignment.trail[position], terms, &mut self.assignment)?;
        }
        self.theory.propagate(terms, &mut self.assignment, options)
    }

    /// Takes in a new clause, and backtracks to the level at which it would have propagated. Fails if it is false there.
    fn integrate(&mut self, lits: &mut Vec<Lit>, entry: EntryId) -> Result<(), ClauseId> {
        if lits.iter().any(|&lit| self.assignment.is_true_at_root(lit)) {
            return Ok(());
        }
        let clause = self.store_clause(lits, entry, IRREDUNDANT);
        let level = match lits.get(1) {
            Some(&second) if !self.assignment.is_false(second) => return Ok(()),
            Some(&second) => self.assignment.level_of(second),
            None => 0,
        };
        self.backtrack(level);
        let Some(&first) = lits.first() else { return Err(clause) };
        match self.assignment.value(first) {
            Some(true) => {}
            Some(false) => return Err(clause),
            None => self.assignment.assign(first, Antecedent::Clause(clause)),
        }
        Ok(())
    }

    /// Puts a clause in the database, less its literals that are false at level 0. It is watched by literals that are
    /// not false, or else by the false ones of the highest levels. These come first in `lits` afterwards.
    pub(super) fn store_clause(&mut self, lits: &mut Vec<Lit>, entry: EntryId, glue: u32) -> ClauseId {
        let assignment = &self.assignment;
        lits.retain(|&lit| !assignment.is_true_at_root(!lit));
        let rank = |lit: Lit| Reverse(if assignment.is_false(lit) { assignment.level_of(lit) } else { u32::MAX });
        for watched in 0..lits.len().min(2) {
            let best = (watched..lits.len()).min_by_key(|&position| rank(lits[position])).unwrap_or(watched);
            lits.swap(watched, best);
        }
        self.clauses.add(lits, entry, glue)
    }

    /// Logs and stores a conflict of the theory, or its explanation of a literal.
    pub(super) fn store_lemma(&mut self, lemma: P::Lemma) -> ClauseId {
        let mut lits = lemma.clause();
        let entry = self.log.lemma(lemma);
        self.used_lemmas.push(entry);
        let glue = self.analysis.glue(&lits, &self.assignment);
        self.store_clause(&mut lits, entry, glue)
    }
}
