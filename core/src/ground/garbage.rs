//! Garbage collection between incremental checks, so that what earlier checks have left behind does not slow the next.
//!
//! An assumed formula leaves its definition and its atoms, and a clause that has been switched off by a unit stays in
//! the watch lists. Each would go on taking part in propagation.

use super::encode::EncoderState;
use super::kernel::Kernel;
use super::search::{ClauseRemoval, Lit, Var};
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::terms::{Op, Terms};

/// The state of the search at the last collection.
#[derive(Default)]
pub(super) struct GarbageCollector {
    propagation_effort: u64,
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
        let size = (kernel.search.clause_memory() + kernel.var_count()) as u64;
        let is_due = kernel.var_count() - self.var_count >= limits.atoms_before_collection
            && kernel.search.propagation_effort() - self.propagation_effort >= limits.effort_before_collection * size;
        if is_due && budget.allows(Heuristic::GarbageCollection) && kernel.search.return_to_root(terms, budget)? {
            budget.spend(1 + size / 64)?;
            collect(kernel, encoded, terms);
            *self = Self { propagation_effort: kernel.search.propagation_effort(), var_count: kernel.var_count() };
        }
        Ok(())
    }
}

/// An atom that has been mentioned since the last collection stays in any case. That covers the assumptions.
fn collect<A>(kernel: &mut Kernel<A>, encoded: &mut EncoderState, terms: &Terms) {
    let occurs = kernel.search.occurrences();
    let mut removals = vec![ClauseRemoval::None; kernel.var_count()];
    for var in (0..kernel.var_count()).map(Var::new) {
        if kernel.take_recent_mention(var) {
            continue;
        }
        let atom = kernel.atom(var);
        if matches!(terms.op(atom), Op::And | Op::Or | Op::Implies) {
            // If nothing can make the junction take the one value for which it is defined, its clauses are idle.
            if let Some(polarity) = encoded.only_polarity(atom)
                && !occurs[Lit::new(var, polarity).index()]
                && !kernel.is_true(Lit::new(var, polarity))
            {
                encoded.forget_definition(atom);
                removals[var.index()] = ClauseRemoval::All;
            }
        } else if !occurs[Lit::new(var, true).index()]
            && !occurs[Lit::new(var, false).index()]
            && kernel.arithmetic_mut().retire_atom(var)
        {
            removals[var.index()] = ClauseRemoval::Learned;
        }
    }
    kernel.arithmetic_mut().drop_retired_atoms();
    kernel.search.remove_clauses(&removals);
}
