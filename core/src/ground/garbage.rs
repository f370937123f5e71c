//! Garbage collection between incremental checks, so that what earlier checks have left behind does not slow the next.
//!
//! An assumed formula leaves its definition and its atoms, and a clause that has been switched off by a unit stays in
//! the watch lists. Each would go on taking part in propagation.

use super::encode::EncoderState;
use super::kernel::Kernel;
use super::search::{ClauseRemoval, Lit, Var};
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::terms::{Map, Op, Terms};

/// A collection never looks at what an earlier one has removed.
#[derive(Default)]
pub(super) struct GarbageCollector {
    /// The variables that were in use at the last collection, and may become garbage.
    survivors: Vec<Var>,
    /// The search's counts at that time.
    propagation_effort: u64,
    conflicts: u64,
    var_count: usize,
}

impl GarbageCollector {
    /// A collection reads every clause, so it waits until propagation has cost several times as much.
    pub(super) fn collect_if_due<A>(
        &mut self,
        kernel: &mut Kernel<A>,
        encoded: &mut EncoderState,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let limits = &budget.options().ground;
        let size = (kernel.search.clause_memory() + self.survivors.len()) as u64;
        let is_due = kernel.var_count() - self.var_count >= limits.atoms_before_collection
            && kernel.search.propagation_effort() - self.propagation_effort >= limits.effort_before_collection * size;
        if is_due && budget.allows(Heuristic::GarbageCollection) && kernel.search.return_to_root(terms, budget)? {
            budget.spend(1 + size / 64)?;
            self.collect(kernel, encoded, terms);
            self.propagation_effort = kernel.search.propagation_effort();
            self.conflicts = kernel.search.conflicts();
            self.var_count = kernel.var_count();
        }
        Ok(())
    }

    fn collect<A>(&mut self, kernel: &mut Kernel<A>, encoded: &mut EncoderState, terms: &Terms) {
        let mut candidates = std::mem::take(&mut self.survivors);
        candidates.retain(|&var| !kernel.is_recently_mentioned(var));
        // What has been mentioned since the last collection stays in any case. That covers the assumptions.
        self.survivors = kernel.take_recently_mentioned();

        let occurring = kernel.search.occurring_literals();
        let occurs = |var, polarity| occurring.contains(&Lit::new(var, polarity));
        let mut removals = Map::default();
        let mut retired = Vec::new();
        for var in candidates {
            let atom = kernel.atom(var);
            if kernel.search.is_in_conflict_since(var, self.conflicts) {
                // What has been learned about an earlier check still serves the present ones.
                self.survivors.push(var);
            } else if kernel.arithmetic().has_atom(var) {
                if occurs(var, true) || occurs(var, false) {
                    self.survivors.push(var);
                } else {
                    retired.push(var);
                    removals.insert(var, ClauseRemoval::Learned);
                }
            } else if matches!(terms.op(atom), Op::And | Op::Or | Op::Implies)
                && !kernel.search.assignment.is_assigned(var)
                && let Some(polarity) = encoded.only_polarity(atom)
            {
                if occurs(var, polarity) {
                    self.survivors.push(var);
                } else {
                    // Nothing can give the junction the one value for which it is defined, so its clauses are idle.
                    encoded.forget_definition(atom);
                    removals.insert(var, ClauseRemoval::All);
                }
            }
        }
        kernel.arithmetic_mut().retire_atoms(&retired);
        kernel.search.remove_clauses(&removals);
    }
}
