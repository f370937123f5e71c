//! Cuts a tree once in the middle, and refutes each half anew with that interpolant as its end.

use super::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::certify::Query;
use crate::engine::refutation::{Refutation, refute};
use crate::interpolation::{Part, Partition, Tree};
use crate::statistics::{Statistics, Way};
use crate::terms::{Op, TermId};

/// After a refutation that cost less than this, starting a thread costs more than it saves.
const WORK_WORTH_THREADS: u64 = 2000;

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
    let rounds = solution.way.rounds()
        + fill_in(task, &mut solution, [(&inside, cut), (&outside, cut)], budget, statistics, smaller)?;
    Ok(Solution { way: Way::Halves { rounds }, is_proved: false, ..solution })
}

/// Finds the interpolants within two sides of cuts that have their own, at the same time. Each side may use all of the
/// budget. Returns the rounds of the paper's loop.
pub(super) fn fill_in(
    task: Task,
    solution: &mut Solution,
    sides: [(&[usize], Partition); 2],
    budget: &mut Budget,
    statistics: &mut Statistics,
    smaller: Smaller,
) -> Result<u64, Stop> {
    let Refutation { theory, language, work, .. } = *task.refutation;
    let problems = sides.map(|(side, cut)| (side.len() > 1).then(|| problem(task, solution, side, cut)));
    let (terms, start) = (&solution.rewriter.terms, budget.spent());
    let solve = |problem: &Option<(Vec<TermId>, Vec<Part>)>| {
        let (mut budget, mut statistics) = (budget.clone(), Statistics::default());
        let outcome = problem.as_ref().map(|(formulas, parts)| {
            let own = refute(terms, theory, language, formulas, &mut budget, &mut statistics)?;
            smaller(Task { refutation: &own, parts, ..task }, &mut budget, &mut statistics)
        });
        (outcome.transpose(), budget.spent() - start, statistics)
    };
    let (first, second) = match work < WORK_WORTH_THREADS {
        true => (solve(&problems[0]), solve(&problems[1])),
        false => rayon::join(|| solve(&problems[0]), || solve(&problems[1])),
    };
    statistics.add(&first.2);
    statistics.add(&second.2);
    budget.spend(first.1 + second.1)?;
    let mut rounds = 0;
    for ((side, _), own) in sides.into_iter().zip([first.0?, second.0?]) {
        let Some(own) = own else { continue };
        for (&part, interpolant) in
            side.iter().zip(solution.rewriter.terms.import(&own.rewriter.terms, &own.interpolants))
        {
            solution.interpolants[part] = interpolant;
        }
        let terms = &mut solution.rewriter.terms;
        solution.products.extend(own.products.iter().map(|rule| rule.import(terms, &own.rewriter.terms)));
        rounds += own.way.rounds();
    }
    Ok(rounds)
}

/// The formulas of one side, with the cut's interpolant in place of the other, and their tree.
fn problem(task: Task, solution: &mut Solution, side: &[usize], cut: Partition) -> (Vec<TermId>, Vec<Part>) {
    let (Task { refutation, parts, .. }, terms) = (task, &mut solution.rewriter.terms);
    let (end, is_inside) = (solution.interpolants[cut.index()], side.contains(&cut.index()));
    let background = Query::new(refutation.theory, parts, &solution.cores).background;
    let mut formulas: Vec<_> = background.iter().map(|&position| refutation.formulas[position]).collect();
    let mut half = Vec::new();
    for &part in side {
        let first = formulas.len();
        formulas.extend(parts[part].children.contains(&cut.index()).then_some(end));
        formulas.extend(parts[part].assertions.iter().map(|&position| solution.cores[position]));
        formulas.extend((is_inside && part == cut.index()).then(|| terms.apply(Op::Not, &[end])));
        let children = parts[part].children.iter().filter_map(|child| side.binary_search(child).ok()).collect();
        half.push(Part { assertions: (first..formulas.len()).collect(), children });
    }
    (formulas, half)
}
