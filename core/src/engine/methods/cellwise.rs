//! For a sequence whose reason is a fact about every cell of a sparse array, which later steps read at indexes of their own.
//!
//! With those indexes taken as shared, an interpolant is short, and holds for all of them. The array's diffs then stand
//! in for the quantifier. That keeps only what is said of one cell at a time, so the result is a guess.

use crate::budget::{Budget, Stop};
use crate::engine::task::{Solution, Task};
use crate::engine::{Outcome, Refutation, table};
use crate::interpolation::{Part, Partition, SparseArrays};
use crate::options::{Heuristic, Options};
use crate::proof::Rule;
use crate::rewrite::Rewriter;
use crate::simplify::{present, simplify};
use crate::statistics::Statistics;
use crate::terms::{Op, TermId, Terms};
use crate::theories::Axiom;

pub(in crate::engine) fn applies(task: Task, options: &Options) -> bool {
    let is_sequence = task.parts[1..].iter().all(|part| part.children.len() == 1);
    let arrays = SparseArrays::guess(&task.refutation.terms, &task.refutation.formulas, options);
    is_sequence && later_indexes(task, &arrays).len() >= options.portfolio.cellwise_least_reads
}

/// Goes backwards, so that each cut faces only the indexes of one step, and one more for all later steps.
pub(in crate::engine) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let Refutation { terms, formulas, .. } = task.refutation;
    let (arrays, mut layout) = (SparseArrays::guess(terms, formulas, budget.options()), task.layout(terms, formulas));
    let indexes = later_indexes(task, &arrays);
    let mut rewriter = task.rewriter(budget.options());
    let mut interpolants = Vec::new();
    let mut goal = TermId::FALSE;
    for cut in (0..task.parts.len() - 1).rev().map(Partition::new) {
        let with_indexes = interpolate_sharing(&indexes, task, &mut rewriter, (cut, goal), budget, statistics)?;
        let one_cell = arrays.at_one_cell(&mut rewriter, &mut layout, cut, with_indexes);
        goal = simplify(&mut rewriter, one_cell, budget)?;
        let every_cell = arrays.at_every_cell(&mut rewriter, &mut layout, cut, goal, budget)?;
        interpolants.push(simplify(&mut rewriter, every_cell, budget)?);
    }
    interpolants.reverse();
    let interpolants = present(&mut rewriter, &interpolants);
    Solution::new(rewriter, interpolants, formulas.clone(), Heuristic::Cellwise).confirm_guess(task, budget)
}

/// An interpolant at the cut that may mention the indexes, and with which the next partition implies its goal.
fn interpolate_sharing(
    indexes: &[TermId],
    task: Task,
    rewriter: &mut Rewriter,
    (cut, goal): (Partition, TermId),
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<TermId, Stop> {
    let (formulas, mut pair) = pair_at(task, &mut rewriter.terms, cut, goal);
    let Outcome::Unsat(mut refutation) =
        task.refutation.fresh_search().run(&rewriter.terms, &formulas, budget, statistics)?
    else {
        // The goal is a guess, and was too strong.
        return Err(Stop::NotApplicable);
    };
    // A formula that no proof uses makes the first side a user of the index.
    for index in refutation.terms.import(&rewriter.terms, indexes) {
        let trivial = refutation.terms.apply(Op::Eq, &[index, index]);
        pair[0].assertions.push(refutation.formulas.len());
        refutation.formulas.push(trivial);
        refutation.assertions.push(trivial);
    }
    let found = table::solve(task.subproblem(&refutation, &pair), budget, statistics)?;
    let interpolant = rewriter.terms.import(&found.rewriter.terms, &found.interpolants)[0];
    Ok(rewriter.normalise(interpolant))
}

/// The partitions up to the cut, against the one after it and the negation of what that has to imply.
fn pair_at(task: Task, terms: &mut Terms, cut: Partition, goal: TermId) -> (Vec<TermId>, [Part; 2]) {
    let all = &task.refutation.formulas;
    let mut formulas: Vec<_> = task.query(all).background.iter().map(|&position| all[position]).collect();
    let start = formulas.len();
    for part in &task.parts[..=cut.index()] {
        formulas.extend(part.assertions.iter().map(|&position| all[position]));
    }
    let middle = formulas.len();
    formulas.extend(task.parts[cut.index() + 1].assertions.iter().map(|&position| all[position]));
    formulas.push(terms.apply(Op::Not, &[goal]));
    let before = Part { assertions: (start..middle).collect(), children: Vec::new() };
    let after = Part { assertions: (middle..formulas.len()).collect(), children: vec![0] };
    (formulas, [before, after])
}

/// The indexes at which the refutation's chains begin to read a sparse array, and which the first partition cannot state.
fn later_indexes(task: Task, arrays: &SparseArrays) -> Vec<TermId> {
    let Refutation { terms, formulas, proof, .. } = task.refutation;
    let mut indexes = Vec::new();
    for step in proof {
        if let Rule::Axiom(Axiom::Chain(chain)) = &step.rule {
            let [array, index] = terms.unpack(chain.read);
            if arrays.has(array) {
                indexes.push(index);
            }
        }
    }
    indexes.sort_unstable();
    indexes.dedup();
    if !indexes.is_empty() {
        let mut layout = task.layout(terms, formulas);
        indexes.retain(|&index| !layout.is_shared(terms, index, Partition::new(0)));
    }
    indexes
}
