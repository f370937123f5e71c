//! A short search for why one literal holds, which stays near some others and ignores the assumptions.

use super::{Lit, Search, Theory};
use crate::budget::{Budget, Stop};
use crate::terms::Terms;

/// A probe makes no more decisions in a row than this.
const DEEPEST: u32 = 16;

pub(crate) enum Probe {
    /// The goal holds for good.
    Proved,
    /// The goal is false, and the theory accepts that with all that was decided nearby.
    Open,
    /// It has learned from a conflict, or the theory has requests.
    Paused,
}

impl<T: Theory> Search<T> {
    /// Starts at level 0, or goes on after a pause. Return to level 0 before the next `run`.
    pub(crate) fn probe(&mut self, goal: Lit, near: &[Lit], terms: &Terms, budget: &mut Budget) -> Result<Probe, Stop> {
        while self.empty_clause.is_none() {
            if let Some(conflict) = self.propagate(terms, budget)? {
                return self.learn_from(conflict, terms, budget).map(|()| Probe::Paused);
            }
            if self.theory.has_requests() {
                return Ok(Probe::Paused);
            }
            if self.assignment.is_true(goal) {
                break;
            }
            let decision = [!goal].iter().chain(near).copied().find(|&lit| self.assignment.value(lit).is_none());
            match decision.or_else(|| self.decider.nearby(&self.assignment)) {
                Some(lit) if self.assignment.level() < DEEPEST => self.decide(lit),
                _ => return Ok(Probe::Open),
            }
        }
        Ok(Probe::Proved)
    }
}
