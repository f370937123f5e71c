//! What the search offers at level 0: a look at its clauses, and the removal of those that are of no more use.

use super::clauses::IRREDUNDANT;
use super::{Lit, Propagator, Search, Var};
use crate::budget::{Budget, Stop};
use crate::terms::{Map, Set, Terms};

/// Which of the clauses that have a variable are to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ClauseRemoval {
    Learned,
    All,
}

impl<P: Propagator> Search<P> {
    /// Returns to level 0, and propagates there. Returns whether the clauses may still be satisfiable. The other methods
    /// of this file are only for that state.
    pub(crate) fn return_to_root(&mut self, terms: &Terms, budget: &mut Budget) -> Result<bool, Stop> {
        self.backtrack(0);
        self.propagate_units(terms, budget)?;
        if self.empty_clause.is_some() {
            return Ok(false);
        }
        self.log_units(terms);
        Ok(true)
    }

    /// The choices that are left of each clause that every model has to satisfy and that is not satisfied yet.
    pub(crate) fn open_disjunctions(&self) -> Vec<Vec<Lit>> {
        self.decider.open_choices(&self.assignment)
    }

    /// The literal and those that unit propagation derives from it, unless it is false or leads to a conflict.
    pub(crate) fn consequences(&mut self, lit: Lit, budget: &mut Budget) -> Result<Option<Vec<Lit>>, Stop> {
        if self.assignment.is_false(lit) {
            return Ok(None);
        }
        self.decide(lit);
        let conflict = self.propagate_clauses(budget)?;
        let consequences = self.assignment.trail_above(0).to_vec();
        self.backtrack(0);
        budget.spend(1 + consequences.len() as u64 / 16)?;
        Ok(conflict.is_none().then_some(consequences))
    }

    /// The literals of the irredundant clauses that are not satisfied.
    pub(crate) fn occurring_literals(&self) -> Set<Lit> {
        let mut literals = Set::default();
        for clause in self.clauses.unsatisfied(&self.assignment) {
            if self.clauses.glue(clause) == IRREDUNDANT {
                literals.extend(self.clauses.lits(clause));
            }
        }
        literals
    }

    /// Removes the satisfied clauses, and those that `removals` asks for.
    pub(crate) fn remove_clauses(&mut self, removals: &Map<Var, ClauseRemoval>) {
        let removal = |lit: Lit| removals.get(&lit.var()).copied();
        let mut kept = self.clauses.unsatisfied(&self.assignment);
        kept.retain(|&clause| {
            let is_learned = self.clauses.glue(clause) != IRREDUNDANT;
            self.clauses.lits(clause).iter().all(|&lit| match removal(lit) {
                None => true,
                Some(ClauseRemoval::Learned) => !is_learned,
                Some(ClauseRemoval::All) => false,
            })
        });
        self.clauses.keep_only(&kept, &self.assignment);
        self.decider
            .remove_clauses_with(|lit| self.assignment.is_true(lit) || removal(lit) == Some(ClauseRemoval::All));
    }
}
