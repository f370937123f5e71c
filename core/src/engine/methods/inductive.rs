//! Gives every cut of an unrolled loop the same inductive invariant.

use super::halves::{Smaller, fill_in};
use super::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::certify::Query;
use crate::engine::{Refutation, language};
use crate::interpolation::Partition;
use crate::invariants::{Unrolling, invariant};
use crate::simplify::{present, simplify};
use crate::statistics::{Statistics, Way, timed};
use crate::terms::TermId;

/// The work that the search for an invariant may cost. A model checker asks again at each depth, and has converged by
/// this many steps if there is one. So beyond them the allowance falls, down to what the refutation cost.
const ALLOWANCE: u64 = 400_000;
const STEPS_TO_CONVERGE: u64 = 5;

const NONE: Stop = Stop::Incomplete("no invariant was found");

pub(crate) fn solve(
    task: Task,
    budget: &mut Budget,
    statistics: &mut Statistics,
    smaller: Smaller,
) -> Result<Solution, Stop> {
    let Refutation { assertions, formulas, theory, work, .. } = task.refutation;
    let (mut rewriter, query) = (task.rewriter(), Query::new(*theory, task.parts, formulas));
    let unrolling = Unrolling::find(&rewriter.terms, assertions, task.parts, &query.background).ok_or(NONE)?;
    let steps = unrolling.steps.clone();
    let allowance = ALLOWANCE * STEPS_TO_CONVERGE.pow(2) / STEPS_TO_CONVERGE.max(steps.len() as u64).pow(2);
    let found = timed(&mut statistics.interpolation_time, || {
        budget.attempt(allowance.max(*work), |budget| invariant(&mut rewriter, &unrolling, *theory, budget))
    })?;
    let invariant = simplify(&mut rewriter, found.flatten().ok_or(NONE)?, budget)?;
    let invariant = present(&mut rewriter, &[invariant])[0];
    if language(&rewriter.terms, rewriter.language, &[invariant]) != rewriter.language {
        return Err(NONE);
    }
    let mut interpolants = vec![TermId::TRUE; task.parts.len() - 1];
    for (time, cut) in (steps.start..steps.end - 1).enumerate() {
        interpolants[cut] = unrolling.moved(&mut rewriter.terms, invariant, 0, time);
    }
    let mut solution = Solution::new(rewriter, interpolants, formulas.clone(), Way::Inductive);
    let (entry, exit) = (Vec::from_iter(0..=steps.start), Vec::from_iter(steps.end - 1..task.parts.len()));
    let sides = [(&entry[..], Partition::new(steps.start)), (&exit[..], Partition::new(steps.end - 2))];
    fill_in(task, &mut solution, sides, budget, statistics, smaller)?;
    // The steps are alike, but need not all hand their state on in the same way.
    solution.proved(task, budget)
}
