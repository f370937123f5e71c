//! Cuts a tree once in the middle, and refutes each half anew with that interpolant as its end.

use crate::budget::{Budget, Stop};
use crate::engine::task::{Solution, Task};
use crate::engine::{Outcome, table};
use crate::interpolation::{Part, Partition, Tree};
use crate::options::Heuristic;
use crate::parallel;
use crate::statistics::Statistics;
use crate::terms::{Op, TermId};

/// The partitions on one side of a cut that has its interpolant, ascending.
pub(super) struct Side {
    pub(super) parts: Vec<usize>,
    pub(super) cut: Partition,
}

/// A side as a problem of its own: the cut's interpolant stands for the other side.
struct Half {
    /// The whole background comes first, in its order.
    formulas: Vec<TermId>,
    parts: Vec<Part>,
}

/// Each half has at most three quarters of the partitions, so the depth of the recursion is logarithmic.
pub(in crate::engine) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let (parts, tree) = (task.parts, Tree::new(task.parts));
    let imbalance = |cut: Partition| (2 * tree.subtree(cut).len()).abs_diff(parts.len());
    let cut = tree.cuts().min_by_key(|&cut| imbalance(cut)).expect("a tree has a cut");
    if 2 * imbalance(cut) > parts.len() && parts.iter().any(|part| part.children.len() > 2) {
        return solve_as_binary_tree(task, budget, statistics);
    }

    let (inside, outside): (Vec<_>, Vec<_>) = (0..parts.len()).partition(|part| tree.subtree(cut).contains(part));
    let assertions = |side: &[usize]| side.iter().flat_map(|&part| parts[part].assertions.clone()).collect();
    let pair = [
        Part { assertions: assertions(&inside), children: Vec::new() },
        Part { assertions: assertions(&outside), children: vec![0] },
    ];
    let mut solution = table::solve(task.subproblem(task.refutation, &pair), budget, statistics)?;
    // The other cuts keep the middle one's interpolant only until the halves are filled in.
    solution.interpolants = vec![solution.interpolants[0]; parts.len() - 1];
    fill_in(task, &mut solution, [Side { parts: inside, cut }, Side { parts: outside, cut }], budget, statistics)?;
    Ok(Solution { method: Heuristic::Halves, is_proved: false, ..solution })
}

/// A partition with many small children has no cut near the middle. So its children are joined two by two under empty
/// partitions, and the interpolants of those are left out of the answer.
fn solve_as_binary_tree(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let tree = Tree::new(task.parts);
    let mut binary: Vec<Part> = Vec::new();
    // By partition: its position in the binary tree, and the roots that its children have there so far.
    let mut positions = Vec::new();
    let mut children = vec![Vec::new(); task.parts.len()];
    for (own, part) in task.parts.iter().enumerate() {
        positions.push(binary.len());
        binary.push(Part { assertions: part.assertions.clone(), children: std::mem::take(&mut children[own]) });
        if own + 1 == task.parts.len() {
            break;
        }
        let parent = tree.parent(Partition::new(own)).index();
        children[parent].push(binary.len() - 1);
        let is_last_child = task.parts[parent].children.last() == Some(&own);
        if children[parent].len() == 2 && !is_last_child {
            let joined = std::mem::replace(&mut children[parent], vec![binary.len()]);
            binary.push(Part { assertions: Vec::new(), children: joined });
        }
    }
    let solution = solve(Task { parts: &binary, ..task }, budget, statistics)?;
    let interpolants = tree.cuts().map(|cut| solution.interpolants[positions[cut.index()]]).collect();
    Ok(Solution { interpolants, ..solution })
}

/// Finds the interpolants within two sides, at the same time.
pub(super) fn fill_in(
    task: Task,
    solution: &mut Solution,
    sides: [Side; 2],
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<(), Stop> {
    let sides: Vec<_> = sides.into_iter().filter(|side| side.parts.len() > 1).collect();
    let halves: Vec<_> = sides.iter().map(|side| half(task, solution, side)).collect();
    let (terms, search) = (&solution.rewriter.terms, task.refutation.fresh_search());
    let is_guess = solution.method == Heuristic::Inductive;
    let is_worth_threads = task.refutation.work >= budget.options().portfolio.work_worth_threads;
    let solved = parallel::map(&halves, is_worth_threads, budget, |half, budget| {
        let mut statistics = Statistics::default();
        let Outcome::Unsat(refutation) = search.run(terms, &half.formulas, budget, &mut statistics)? else {
            return Err(if is_guess { Stop::NotApplicable } else { Stop::fault() });
        };
        let own = table::solve(task.subproblem(&refutation, &half.parts), budget, &mut statistics)?;
        Ok((own, statistics))
    })?;

    let background = task.query(&solution.cores).background;
    let terms = &mut solution.rewriter.terms;
    for (side, (own, own_statistics)) in sides.iter().zip(solved) {
        // A half's refutation may use more of the background than the first one did.
        for (&position, &core) in background.iter().zip(&own.cores) {
            if core != TermId::TRUE {
                solution.cores[position] = task.refutation.formulas[position];
            }
        }
        let interpolants = terms.import(&own.rewriter.terms, &own.interpolants);
        for (&part, interpolant) in side.parts.iter().zip(interpolants) {
            solution.interpolants[part] = interpolant;
        }
        solution
            .recalled
            .extend(own.recalled.iter().map(|instance| instance.rule().import(terms, &own.rewriter.terms)));
        solution.rounds += own.rounds;
        statistics.add(&own_statistics);
    }
    Ok(())
}

fn half(task: Task, solution: &mut Solution, side: &Side) -> Half {
    let cut = side.cut.index();
    let interpolant = solution.interpolants[cut];
    let background = task.query(&solution.cores).background;
    let mut formulas: Vec<_> = background.iter().map(|&position| task.refutation.formulas[position]).collect();
    let mut parts = Vec::new();
    for &own in &side.parts {
        let (part, first) = (&task.parts[own], formulas.len());
        if part.children.contains(&cut) {
            formulas.push(interpolant);
        }
        formulas.extend(part.assertions.iter().map(|&position| solution.cores[position]));
        if own == cut {
            formulas.push(solution.rewriter.terms.apply(Op::Not, &[interpolant]));
        }
        let children = part.children.iter().filter_map(|child| side.parts.binary_search(child).ok()).collect();
        parts.push(Part { assertions: (first..formulas.len()).collect(), children });
    }
    Half { formulas, parts }
}
