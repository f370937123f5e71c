//! A short search that tries to prove one literal at level 0. It ignores the assumptions, and decides only literals
//! that bear on the goal.

use super::{Lit, Propagator, Search};
use crate::budget::{Budget, Stop};
use crate::terms::Terms;

pub(crate) enum ProbeOutcome {
    /// The goal holds at level 0.
    Proved,
    /// The goal is false, and the theory accepts that with all that was decided.
    Unproved,
    /// The search has learned from a conflict, or the theory has requests.
    Paused,
}

impl<P: Propagator> Search<P> {
    /// Decides the goal's negation, then the `related` literals, then what satisfies the clauses that those touch.
    /// Starts at level 0, or goes on after a pause. Return to level 0 before the next `run`.
    pub(crate) fn probe(
        &mut self,
        goal: Lit,
        related: &[Lit],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<ProbeOutcome, Stop> {
        while self.empty_clause.is_none() {
            if let Some(conflict) = self.propagate(terms, budget)? {
                self.learn_from(conflict, terms, budget)?;
                return Ok(ProbeOutcome::Paused);
            }
            if self.theory.has_requests() {
                return Ok(ProbeOutcome::Paused);
            }
            if self.assignment.is_true(goal) {
                break;
            }
            let is_shallow = self.assignment.level() < budget.options().ground.probe_depth;
            match self.next_probe_decision(goal, related) {
                Some(lit) if is_shallow => self.decide(lit),
                _ => return Ok(ProbeOutcome::Unproved),
            }
        }
        Ok(ProbeOutcome::Proved)
    }

    fn next_probe_decision(&self, goal: Lit, related: &[Lit]) -> Option<Lit> {
        for &lit in [!goal].iter().chain(related) {
            if !self.assignment.is_assigned(lit.var()) {
                return Some(lit);
            }
        }
        self.decider.decide_near_trail(&self.assignment)
    }
}
