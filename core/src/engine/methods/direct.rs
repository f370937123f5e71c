//! Interpolates one refutation at every cut at once.

use super::task::products_in;
use super::{Solution, Task};
use crate::algebra::Algebra;
use crate::axioms::Axiom;
use crate::budget::{Budget, Statistics, Stop, Way, timed};
use crate::interpolation;
use crate::proof::Proof;
use crate::terms::TermId;

/// What shrinking will cost for each unit of an interpolant's size.
const SHRINKING_PER_SIZE: u64 = 8;

/// The interpolants have yet to be shrunk.
pub(crate) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    from_proof(task, task.algebra(), &task.refutation.formulas, &task.refutation.proof, budget, statistics)
}

pub(super) fn from_proof(
    task: Task,
    mut algebra: Algebra,
    formulas: &[TermId],
    proof: &Proof<Axiom>,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    timed(&mut statistics.interpolation_time, || {
        let mut layout = task.layout(&algebra.terms, formulas);
        let interpolants = interpolation::interpolate(&mut algebra, &mut layout, proof, budget)?;
        budget.spend(SHRINKING_PER_SIZE * algebra.terms.size(&interpolants) as u64)?;
        let essences = task.essences(&mut algebra, formulas, proof);
        Ok(Solution { products: products_in(proof), ..Solution::new(algebra, interpolants, essences, Way::Direct) })
    })
}
