//! Guesses that two arrays differ in at most so many cells, for a pair whose refutation is a pigeonhole argument.

use crate::budget::{Budget, Stop};
use crate::engine::Refutation;
use crate::engine::task::{Solution, Task};
use crate::interpolation::count_of_writes;
use crate::options::{Heuristic, Options};
use crate::proof::{Rule, Step};
use crate::simplify::present;
use crate::statistics::{Statistics, timed};
use crate::theories::{Axiom, Chain, ChainEnd};

/// A refutation that ends at a constant array may be short only because it has read at an unwritten index.
pub(in crate::engine) fn allowance(task: Task, options: &Options) -> u64 {
    let proof = &task.refutation.proof;
    let ends_at_constant =
        |step: &Step<Axiom>| matches!(step.rule, Rule::Axiom(Axiom::Chain(Chain { end: ChainEnd::Constant(_), .. })));
    let least = if proof.iter().any(ends_at_constant) { options.theories.counting_work_for_constants } else { 0 };
    least.max(options.portfolio.counting_work_per_step * proof.len() as u64)
}

pub(in crate::engine) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let Refutation { terms, formulas, proof, .. } = task.refutation;
    let (mut rewriter, mut layout) = (task.rewriter(budget.options()), task.layout(terms, formulas));
    let (guess, first_writes) =
        count_of_writes(&mut rewriter, &mut layout, proof, budget.options()).ok_or(Stop::NotApplicable)?;
    let interpolants = present(&mut rewriter, &[guess]);
    timed(&mut statistics.interpolation_time, || {
        // A wrong guess shows soonest on the side that does not write.
        let reader = if first_writes { 1 } else { 0 };
        let implication = task.query(formulas).implication_of_cores(reader, &interpolants);
        let first_look = budget.options().portfolio.first_allowance;
        if budget.attempt(first_look, |budget| implication.holds(&rewriter.terms, budget))? == Some(false) {
            return Err(Stop::NotApplicable);
        }
        Solution::new(rewriter, interpolants, formulas.clone(), Heuristic::Counting).confirm_guess(task, budget)
    })
}
