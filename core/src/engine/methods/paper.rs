//! The paper's loop, for a pair: it finds a refutation of its own, in which no term mixes the sides.

use super::{Solution, Task, direct};
use crate::algebra::Algebra;
use crate::budget::{Budget, Statistics, Stop, Way, timed};
use crate::engine::Refutation;
use crate::interpolation::refute_by_naming;
use crate::procedure::Procedure;

/// Works on what the given refutation used, and starts from another assertion in each `turn`: how much an interpolant
/// grows varies widely from one refutation to the next. The interpolant has yet to be shrunk.
pub(crate) fn solve(
    task: Task,
    turn: usize,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    let Refutation { formulas, theory, language, proof, .. } = task.refutation;
    let mut algebra = task.algebra();
    let core = task.essences(&mut algebra, formulas, proof);
    let mut layout = task.layout(&algebra.terms, &core);
    let mut order: Vec<_> = (0..core.len()).collect();
    order.rotate_left(turn / 2 % core.len());
    if turn % 2 == 1 {
        order.reverse();
    }
    let mut procedure = Procedure::new(algebra.terms, *theory, language.is_dense());
    let outcome = timed(&mut statistics.search_time, || {
        procedure.assert_in_order(&core, order, budget)?;
        let rounds = refute_by_naming(&mut procedure, &mut layout, *theory, budget)?;
        Ok((rounds, procedure.refutation(budget)?))
    });
    procedure.add_statistics(statistics);
    let ((rounds, proof), algebra) = (outcome?, Algebra::new(procedure.into_terms(), *language));
    let solution = direct::from_proof(task, algebra, &core, &proof, budget, statistics)?;
    Ok(Solution { way: Way::Paper { rounds }, ..solution })
}
