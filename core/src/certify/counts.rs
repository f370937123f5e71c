//! A goal that has a count of writes among its conjuncts is proved piece by piece.
//!
//! The count comes last. Its proof makes the diffs distinct, and after that each search for a model is a pigeonhole
//! problem.

use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::proof::Literal;
use crate::solver::IncrementalSolver;
use crate::terms::{Op, TermId};
use crate::theories::arrays::is_count;

/// What is proved stays in the solver, as learned clauses.
pub(super) fn prove_counts_last(solver: &mut IncrementalSolver, goal: TermId, budget: &mut Budget) -> Result<(), Stop> {
    let terms = solver.terms();
    if terms.op(goal) != Op::And {
        return Ok(());
    }
    let (counts, others): (Vec<_>, Vec<_>) = terms.args(goal).iter().partition(|&&conjunct| is_count(terms, conjunct));
    if counts.is_empty() || !budget.allows(Heuristic::CountsLast) {
        return Ok(());
    }
    let work = budget.options().portfolio.work_per_conjunct;
    for conjunct in others.into_iter().rev().chain(counts) {
        let negation = !Literal::of(solver.terms(), conjunct);
        solver.explore(vec![negation], work, budget)?;
    }
    Ok(())
}
