//! Takes the interpolants of a long refutation as they come, with an outline of why they are right. They are larger
//! than shrunk ones, and they cost no second search.

use crate::budget::{Budget, Stop};
use crate::engine::Refutation;
use crate::engine::task::{Solution, Task, assumed, instances_to_recall};
use crate::interpolation::{Labelling, Layout, Outline, outline};
use crate::options::Heuristic;
use crate::proof::StepId;
use crate::rewrite::Rewriter;
use crate::statistics::{Statistics, timed};
use crate::terms::TermId;

/// The interpolants under one labelling.
struct Outlined {
    outline: Outline,
    interpolants: Vec<TermId>,
    size: usize,
}

pub(in crate::engine) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let mut rewriter = task.rewriter(budget.options());
    let best = timed(&mut statistics.interpolation_time, || smallest(task, &mut rewriter, budget))?;
    let Refutation { formulas, proof, .. } = task.refutation;
    let solution = Solution::new(rewriter, best.interpolants, assumed(formulas, proof), Heuristic::Outlined);
    Ok(Solution { outline: Some(best.outline), recalled: instances_to_recall(proof), ..solution })
}

/// Where the partitions share most symbols, one labelling hands their formulas on whole, and so does far better than
/// the others. With no strength asked for, each of the others gets the work that the first took.
fn smallest(task: Task, rewriter: &mut Rewriter, budget: &mut Budget) -> Result<Outlined, Stop> {
    let start = budget.spent();
    let mut best = under(task.labelling(), task, rewriter, budget)?;
    let allowance = budget.spent() - start;
    if task.labelling() != Labelling::Source || !budget.allows(Heuristic::AllLabellings) {
        return Ok(best);
    }
    for labelling in [Labelling::Last, Labelling::First] {
        match budget.attempt(allowance, |budget| under(labelling, task, rewriter, budget)) {
            Ok(Some(other)) if other.size < best.size => best = other,
            Ok(_) | Err(Stop::Incomplete(_)) => {}
            Err(stop) => return Err(stop),
        }
    }
    Ok(best)
}

fn under(labelling: Labelling, task: Task, rewriter: &mut Rewriter, budget: &mut Budget) -> Result<Outlined, Stop> {
    let Refutation { formulas, proof, .. } = task.refutation;
    let mut layout = Layout::new(&rewriter.terms, formulas, task.parts, labelling);
    let outline = outline(rewriter, &mut layout, proof, budget)?;
    let empty_clause = StepId::new(proof.len() - 1);
    let interpolants: Vec<_> = layout.tree.cuts().map(|cut| outline.partial(empty_clause, cut)).collect();
    Ok(Outlined { size: rewriter.terms.size(&interpolants), outline, interpolants })
}
