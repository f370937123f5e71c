//! Interpolates one refutation at every cut at once.

use crate::budget::{Budget, Stop};
use crate::engine::task::{Solution, Task, instances_to_recall};
use crate::interpolation;
use crate::options::Heuristic;
use crate::proof::Proof;
use crate::rewrite::Rewriter;
use crate::statistics::{Statistics, timed};
use crate::terms::TermId;
use crate::theories::Axiom;

/// The interpolants have yet to be shrunk.
pub(in crate::engine) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    from_proof(
        task,
        task.rewriter(budget.options()),
        &task.refutation.formulas,
        &task.refutation.proof,
        budget,
        statistics,
    )
}

pub(super) fn from_proof(
    task: Task,
    mut rewriter: Rewriter,
    formulas: &[TermId],
    proof: &Proof<Axiom>,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    timed(&mut statistics.interpolation_time, || {
        let mut layout = task.layout(&rewriter.terms, formulas);
        let interpolants = interpolation::interpolate(&mut rewriter, &mut layout, proof, budget)?;
        // Shrinking is paid for in advance, so that interpolants that are too large for it are given up now.
        let size = rewriter.terms.size(&interpolants) as u64;
        budget.spend(budget.options().portfolio.shrinking_work_per_size * size)?;
        let cores = task.cores(&mut rewriter, formulas, proof);
        Ok(Solution {
            recalled: instances_to_recall(proof),
            ..Solution::new(rewriter, interpolants, cores, Heuristic::Direct)
        })
    })
}
