//! Cuts a tree once in the middle, and refutes each half anew with that interpolant as its end.

use super::{Solution, Task};
use crate::budget::{Budget, Statistics, Stop, Way};
use crate::certify::Query;
use crate::engine::refutation::refute;
use crate::interpolation::{Part, Partition, Tree};
use crate::terms::Op;

/// Gives the final interpolants of a task with fewer parts, and no outline.
pub(crate) type Smaller = fn(Task, &mut Budget, &mut Statistics) -> Result<Solution, Stop>;

pub(crate) fn solve(
    task: Task,
    budget: &mut Budget,
    statistics: &mut Statistics,
    smaller: Smaller,
) -> Result<Solution, Stop> {
    let (parts, tree) = (task.parts, Tree::new(task.parts));
    let cut =
        tree.cuts().min_by_key(|&cut| (2 * tree.subtree(cut).len()).abs_diff(parts.len())).expect("there are cuts");
    let (inside, outside): (Vec<_>, Vec<_>) =
        (0..parts.len()).partition(|&part| tree.is_inside(cut, Partition::new(part)));
    let merged = |side: &[usize], children| Part {
        assertions: side.iter().flat_map(|&part| parts[part].assertions.clone()).collect(),
        children,
    };
    let pair = [merged(&inside, Vec::new()), merged(&outside, vec![0])];
    let mut solution = smaller(Task { parts: &pair, ..task }, budget, statistics)?;
    solution.interpolants = vec![solution.interpolants[0]; parts.len() - 1];
    let mut rounds = solution.way.rounds();
    for side in [inside, outside] {
        rounds += fill_in(task, &mut solution, &side, cut, budget, statistics, smaller)?;
    }
    Ok(Solution { way: Way::Halves { rounds }, ..solution })
}

/// Finds the interpolants within one side of a cut that has its own. Returns the rounds of the paper's loop.
pub(super) fn fill_in(
    task: Task,
    solution: &mut Solution,
    side: &[usize],
    cut: Partition,
    budget: &mut Budget,
    statistics: &mut Statistics,
    smaller: Smaller,
) -> Result<u64, Stop> {
    if side.len() == 1 {
        return Ok(0);
    }
    let (Task { refutation, parts, .. }, terms) = (task, &mut solution.algebra.terms);
    let (end, is_inside) = (solution.interpolants[cut.index()], side.contains(&cut.index()));
    let background = Query::new(refutation.theory, parts, &solution.essences).background;
    let mut formulas: Vec<_> = background.iter().map(|&position| refutation.formulas[position]).collect();
    let mut half = Vec::new();
    for &part in side {
        let first = formulas.len();
        formulas.extend(parts[part].children.contains(&cut.index()).then_some(end));
        formulas.extend(parts[part].assertions.iter().map(|&position| solution.essences[position]));
        formulas.extend((is_inside && part == cut.index()).then(|| terms.apply(Op::Not, &[end])));
        let children = parts[part].children.iter().filter_map(|child| side.binary_search(child).ok()).collect();
        half.push(Part { assertions: (first..formulas.len()).collect(), children });
    }
    let own = refute(terms, refutation.theory, refutation.language, &formulas, budget, statistics)?;
    let own = smaller(Task { refutation: &own, parts: &half, ..task }, budget, statistics)?;
    for (&part, interpolant) in side.iter().zip(terms.import(&own.algebra.terms, &own.interpolants)) {
        solution.interpolants[part] = interpolant;
    }
    Ok(own.way.rounds())
}
