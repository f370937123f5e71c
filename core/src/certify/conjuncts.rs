//! A goal is proved conjunct by conjunct if a theory wants some of them to come last, as arrays do a count of writes.

use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::proof::Literal;
use crate::solver::IncrementalSolver;
use crate::terms::{Op, TermId};
use crate::theories::PLUGINS;

/// What is proved stays in the solver, as learned clauses.
pub(super) fn prove_conjuncts_in_order(
    solver: &mut IncrementalSolver,
    goal: TermId,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let terms = solver.terms();
    if terms.op(goal) != Op::And {
        return Ok(());
    }
    let comes_last =
        |&&conjunct: &&TermId| PLUGINS.iter().any(|plugin| plugin.is_proved_last(terms, conjunct, budget.options()));
    let (last, others): (Vec<_>, Vec<_>) = terms.args(goal).iter().partition(comes_last);
    if last.is_empty() || !budget.allows(Heuristic::CountsLast) {
        return Ok(());
    }
    let work = budget.options().portfolio.work_per_conjunct;
    for conjunct in others.into_iter().rev().chain(last) {
        let negation = !Literal::of(solver.terms(), conjunct);
        solver.explore(vec![negation], work, budget)?;
    }
    Ok(())
}
