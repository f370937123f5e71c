//! The paper's loop, for a pair: it finds a refutation of its own, in which no term mixes the sides.

use super::{Solution, Task, direct};
use crate::budget::{Budget, Stop};
use crate::engine::Refutation;
use crate::interpolation::refute_by_naming;
use crate::rewrite::Rewriter;
use crate::solver::LazySolver;
use crate::statistics::{Statistics, Way, timed};

/// Works on what the given refutation used, and starts from another assertion in each `turn`: how much an interpolant
/// grows varies widely from one refutation to the next. The interpolant has yet to be shrunk.
pub(crate) fn solve(
    task: Task,
    turn: usize,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    let Refutation { formulas, theory, language, proof, .. } = task.refutation;
    let mut rewriter = task.rewriter();
    let core = task.cores(&mut rewriter, formulas, proof);
    let mut layout = task.layout(&rewriter.terms, &core);
    let mut order: Vec<_> = (0..core.len()).collect();
    order.rotate_left(turn / 2 % core.len());
    if turn % 2 == 1 {
        order.reverse();
    }
    let mut procedure = LazySolver::new(rewriter.terms, *theory, language.is_dense());
    let outcome = timed(&mut statistics.search_time, || {
        procedure.assert_in_order(&core, order, budget)?;
        let rounds = refute_by_naming(&mut procedure, &mut layout, *theory, budget)?;
        Ok((rounds, procedure.refutation(budget)?))
    });
    procedure.add_statistics(statistics);
    let ((rounds, proof), rewriter) = (outcome?, Rewriter::new(procedure.into_terms(), *language));
    let solution = direct::from_proof(task, rewriter, &core, &proof, budget, statistics)?;
    Ok(Solution { way: Way::Paper { rounds }, ..solution })
}
