//! Guesses that two arrays differ in at most so many cells, for a pair whose refutation is a pigeonhole argument.

use super::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::certify::Query;
use crate::engine::Refutation;
use crate::interpolation::count_of_writes;
use crate::simplify::present;
use crate::statistics::{Statistics, Way, timed};

/// The work in which a wrong guess usually shows.
const FIRST_LOOK: u64 = 60_000;

pub(crate) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let Refutation { terms, formulas, theory, proof, .. } = task.refutation;
    let (mut rewriter, mut layout) = (task.rewriter(), task.layout(terms, formulas));
    let (guess, first_writes) =
        count_of_writes(&mut rewriter, &mut layout, proof).ok_or(Stop::Incomplete("no side has many writes"))?;
    let (interpolants, query) = (present(&mut rewriter, &[guess]), Query::new(*theory, task.parts, formulas));
    timed(&mut statistics.interpolation_time, || {
        // It shows soonest on the side that does not write.
        let reader = query.essential_implication(usize::from(first_writes), &interpolants);
        budget.attempt(FIRST_LOOK, |budget| reader.prove(&rewriter.terms, *theory, budget))?;
        Solution::new(rewriter, interpolants, formulas.clone(), Way::Counting).proved(task, budget)
    })
}
