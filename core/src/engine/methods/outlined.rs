//! Takes the interpolants of a long refutation as they come, with an outline of why they are right. They are larger
//! than shrunk ones, and they cost no second search.

use super::task::{assumed, products_in};
use super::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::interpolation::{Labelling, Outline, Tree, outline};
use crate::proof::StepId;
use crate::statistics::{Statistics, Way, timed};
use crate::terms::TermId;

/// Where the partitions share most symbols, one labelling hands their formulas on whole, and so does far better than
/// the others. With no strength asked for, all three are tried.
pub(crate) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    timed(&mut statistics.interpolation_time, || {
        let (formulas, proof) = (&task.refutation.formulas, &task.refutation.proof);
        let last = StepId::new(proof.len() - 1);
        let interpolants_of = |outline: &Outline| -> Vec<TermId> {
            Tree::new(task.parts).cuts().map(|cut| outline.partial(last, cut)).collect()
        };
        let mut rewriter = task.rewriter();
        let mut attempt = |labelling, budget: &mut Budget| {
            let mut layout = Task { labelling, ..task }.layout(&rewriter.terms, formulas);
            let outline = outline(&mut rewriter, &mut layout, proof, budget)?;
            let size = rewriter.terms.size(&interpolants_of(&outline));
            Ok((size, outline))
        };
        let start = budget.spent();
        let mut best = attempt(task.labelling, budget)?;
        let allowance = budget.spent() - start;
        for labelling in [Labelling::Last, Labelling::First].into_iter().filter(|_| task.labelling == Labelling::Source)
        {
            match budget.attempt(allowance, |budget| attempt(labelling, budget)) {
                Ok(Some(other)) if other.0 < best.0 => best = other,
                Ok(_) | Err(Stop::Incomplete(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        let (interpolants, cores, outline) = (interpolants_of(&best.1), assumed(formulas, proof), best.1);
        let solution = Solution::new(rewriter, interpolants, cores, Way::Outlined);
        Ok(Solution { outline: Some(outline), products: products_in(proof), ..solution })
    })
}
