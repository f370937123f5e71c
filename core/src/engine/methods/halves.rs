//! Cuts a tree once in the middle, and refutes each half anew with that interpolant as its end.

use super::{Solution, Task};
use crate::budget::{Budget, Statistics, Stop, Way};
use crate::certify::Query;
use crate::engine::refutation::refute;
use crate::interpolation::{Part, Partition, Tree};
use crate::terms::Op;

/// `solve_smaller` gives the final interpolants of a task with fewer parts, and no outline.
pub(crate) fn solve(
    task: Task,
    budget: &mut Budget,
    statistics: &mut Statistics,
    solve_smaller: impl Fn(Task, &mut Budget, &mut Statistics) -> Result<Solution, Stop>,
) -> Result<Solution, Stop> {
    let Task { refutation, parts, .. } = task;
    let tree = Tree::new(parts);
    let cut =
        tree.cuts().min_by_key(|&cut| (2 * tree.subtree(cut).len()).abs_diff(parts.len())).expect("there are cuts");
    let (inside, outside): (Vec<_>, Vec<_>) =
        (0..parts.len()).partition(|&part| tree.is_inside(cut, Partition::new(part)));
    let merged = |side: &[usize], children| Part {
        assertions: side.iter().flat_map(|&part| parts[part].assertions.clone()).collect(),
        children,
    };
    let pair = [merged(&inside, Vec::new()), merged(&outside, vec![0])];
    let mut solution = solve_smaller(Task { parts: &pair, ..task }, budget, statistics)?;
    let (terms, middle) = (&mut solution.algebra.terms, solution.interpolants[0]);
    solution.interpolants = vec![middle; parts.len() - 1];
    let background = Query::new(refutation.theory, parts, &solution.essences).background;
    let mut rounds = solution.way.rounds();
    for (side, end, holder) in [(inside, terms.apply(Op::Not, &[middle]), cut), (outside, middle, tree.parent(cut))] {
        if side.len() == 1 {
            continue;
        }
        let mut formulas: Vec<_> = background.iter().map(|&position| refutation.formulas[position]).collect();
        let mut half = Vec::new();
        for &part in &side {
            let first = formulas.len();
            formulas.extend(parts[part].assertions.iter().map(|&position| solution.essences[position]));
            if part == holder.index() {
                formulas.insert(if holder == cut { formulas.len() } else { first }, end);
            }
            let children = parts[part].children.iter().filter_map(|child| side.binary_search(child).ok()).collect();
            half.push(Part { assertions: (first..formulas.len()).collect(), children });
        }
        let own = refute(terms, refutation.theory, refutation.language, &formulas, budget, statistics)?;
        let own = solve_smaller(Task { refutation: &own, parts: &half, ..task }, budget, statistics)?;
        for (&part, interpolant) in side.iter().zip(terms.import(&own.algebra.terms, &own.interpolants)) {
            solution.interpolants[part] = interpolant;
        }
        solution.products.extend(own.products.iter().map(|rule| rule.import(terms, &own.algebra.terms)));
        rounds += own.way.rounds();
    }
    Ok(Solution { way: Way::Halves { rounds }, ..solution })
}
