//! Interpolates one refutation at every cut at once.

use super::task::products_in;
use super::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::interpolation;
use crate::proof::Proof;
use crate::rewrite::Rewriter;
use crate::statistics::{Statistics, Way, timed};
use crate::terms::TermId;
use crate::theories::Axiom;

/// What shrinking will cost for each unit of an interpolant's size.
const SHRINKING_PER_SIZE: u64 = 8;

/// The interpolants have yet to be shrunk.
pub(crate) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    from_proof(task, task.rewriter(), &task.refutation.formulas, &task.refutation.proof, budget, statistics)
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
        budget.spend(SHRINKING_PER_SIZE * rewriter.terms.size(&interpolants) as u64)?;
        let cores = task.cores(&mut rewriter, formulas, proof);
        Ok(Solution { products: products_in(proof), ..Solution::new(rewriter, interpolants, cores, Way::Direct) })
    })
}
