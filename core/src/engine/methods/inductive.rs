//! Gives every cut of an unrolled loop the same inductive invariant.

use super::halves::{Side, fill_in};
use crate::budget::{Budget, Stop};
use crate::engine::task::{Solution, Task};
use crate::engine::{Refutation, language};
use crate::interpolation::Partition;
use crate::invariants::{Unrolling, invariant};
use crate::options::Heuristic;
use crate::options::PortfolioOptions;
use crate::simplify::{present, simplify};
use crate::statistics::{Statistics, timed};
use crate::terms::TermId;

pub(in crate::engine) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let Refutation { assertions, formulas, theory, work, .. } = task.refutation;
    let mut rewriter = task.rewriter(budget.options());
    let background = task.query(formulas).background;
    let unrolling = Unrolling::find(&rewriter.terms, assertions, task.parts, &background).ok_or(Stop::NotApplicable)?;
    let steps = unrolling.steps.clone();

    let allowance = allowance(steps.len() as u64, &budget.options().portfolio).max(*work);
    let found = timed(&mut statistics.interpolation_time, || {
        budget.attempt(allowance, |budget| invariant(&mut rewriter, &unrolling, *theory, budget))
    })?;
    let Some(Some(invariant)) = found else { return Err(Stop::NotApplicable) };
    let invariant = simplify(&mut rewriter, invariant, budget)?;
    let invariant = present(&mut rewriter, &[invariant])[0];
    if language(&rewriter.terms, rewriter.language, &[invariant]) != rewriter.language {
        return Err(Stop::NotApplicable);
    }

    let mut interpolants = vec![TermId::TRUE; task.parts.len() - 1];
    for (time, cut) in (steps.start..steps.end - 1).enumerate() {
        interpolants[cut] = unrolling.moved(&mut rewriter.terms, invariant, 0, time, budget)?;
    }
    let mut solution = Solution::new(rewriter, interpolants, formulas.clone(), Heuristic::Inductive);
    let entry = Side { parts: (0..=steps.start).collect(), cut: Partition::new(steps.start) };
    let exit = Side { parts: (steps.end - 1..task.parts.len()).collect(), cut: Partition::new(steps.end - 2) };
    fill_in(task, &mut solution, [entry, exit], budget, statistics)?;
    // The steps are alike, but need not all hand their state on in the same way.
    solution.confirm_guess(task, budget)
}

/// The work that the search for the invariant of so many steps may cost. It falls with the square of their number.
fn allowance(steps: u64, options: &PortfolioOptions) -> u64 {
    options.invariant_allowance * options.steps_to_converge.pow(2) / options.steps_to_converge.max(steps).pow(2)
}
