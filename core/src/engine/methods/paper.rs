//! The paper's loop, for a pair: it finds a refutation of its own, in which no term mixes the sides.

use super::direct;
use crate::budget::{Budget, Stop};
use crate::engine::Refutation;
use crate::engine::task::{Solution, Task};
use crate::interpolation::refute_by_naming;
use crate::options::Heuristic;
use crate::rewrite::Rewriter;
use crate::solver::LazySolver;
use crate::statistics::{Statistics, timed};
use crate::theories::{Encoding, normal_forms};

/// Works on the core of the given refutation. The interpolant has yet to be shrunk.
pub(in crate::engine) fn solve(
    task: Task,
    turn: usize,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    let Refutation { formulas, theory, language, proof, strategy, .. } = task.refutation;
    let mut rewriter = task.rewriter(budget.options());
    let cores = task.cores(&mut rewriter, formulas, proof);
    let mut layout = task.layout(&rewriter.terms, &cores);
    // The loop chooses among the lemmas itself, so it drives a single search.
    let strategy = strategy.with_encoding(Encoding::Integers);
    let mut search = LazySolver::new(rewriter.terms, *theory, language.is_dense(), strategy);
    let outcome = timed(&mut statistics.search_time, || {
        search.assert_in_order(&cores, order_in_turn(cores.len(), turn), budget)?;
        let rounds = refute_by_naming(&mut search, &mut layout, *theory, budget)?;
        Ok((rounds, search.refutation(budget)?))
    });
    search.add_statistics(statistics);
    let (rounds, proof) = outcome?;
    let rewriter = Rewriter::new(search.into_terms(), *language, normal_forms());
    let solution = direct::from_proof(task, rewriter, &cores, &proof, budget, statistics)?;
    Ok(Solution { method: Heuristic::Paper, rounds, ..solution })
}

/// Each turn takes the assertions in another order, since the size of the interpolant varies widely from one refutation
/// to the next.
fn order_in_turn(count: usize, turn: usize) -> Vec<usize> {
    let mut order: Vec<_> = (0..count).collect();
    order.rotate_left(turn / 2 % count);
    if turn % 2 == 1 {
        order.reverse();
    }
    order
}
