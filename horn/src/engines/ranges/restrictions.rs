//! Candidates from goals: a loop that is to reach a goal has reached it on the cells that it has passed.

use super::cells::{has_read, reads};
use super::counters::Position;
use super::goals::{Goal, at_writes, precondition, without_exit};
use super::program::{Level, Location, Program};
use crate::clauses::Predicate;
use crate::terms::{Order, Sort, Term, Terms};

/// The goal, and its parts and restrictions to the ranges that the location sweeps.
pub(super) fn by_sweeps(terms: &mut Terms, program: &Program, predicate: Predicate, goal: &Goal) -> Vec<Goal> {
    let location = program.location(predicate);
    let mut goals = vec![goal.clone()];
    if goal.variables.is_empty() {
        goals.push(goal.keeping(|literal| has_read(terms, literal)));
        goals.extend(goal.literals.iter().map(|&only| goal.keeping(|literal| literal == only)));
        goals.retain(|goal| !goal.literals.is_empty());
        return goals;
    }
    // The goal's own range may leave out cells on which the others depend.
    let unbounded = goal.keeping(|literal| !is_bound(terms, goal, literal));
    let bare = unbounded.keeping(|literal| goal.variables_in(terms, literal) > 0);

    let mut for_all_cells = Vec::new();
    for cell in reads(terms, &goal.literals) {
        let is_written = location.accesses.iter().any(|access| access.is_write && access.array == cell.array);
        let mut first = None;
        for access in &location.accesses {
            for Position { begun, passed, .. } in access.positions(terms, &cell) {
                if goal.variables_in(terms, passed) == 0 {
                    continue;
                }
                goals.extend([goal.within(&[passed]), goal.within(&[begun, passed])]);
                if goal.variables.len() == 1 {
                    let side = terms.side_of(passed, goal.variables[0]);
                    let is_replaced =
                        |literal| is_bound(terms, goal, literal) && terms.side_of(literal, goal.variables[0]) == side;
                    goals.push(goal.keeping(|literal| !is_replaced(literal)).within(&[passed]));
                    goals.extend([unbounded.within(&[begun, passed]), bare.within(&[begun, passed])]);
                }
                if access.is_write {
                    goals.push(goal.within(&[terms.not(passed)]));
                }
                if access.is_write == is_written {
                    first.get_or_insert([begun, passed]);
                }
            }
        }
        for_all_cells.extend(first.into_iter().flatten());
    }
    goals.extend([goal.within(&for_all_cells), bare.within(&for_all_cells)]);
    goals
}

fn is_bound(terms: &Terms, goal: &Goal, literal: Term) -> bool {
    !has_read(terms, literal) && goal.variables_in(terms, literal) == 1
}

/// The goal on either side of each number that changes. Within an outer counter's range, also away from an inner one.
pub(super) fn by_variables(terms: &mut Terms, location: &Location, goal: &Goal) -> Vec<Goal> {
    let mut goals = Vec::new();
    for &variable in &goal.variables {
        let sort = terms.sort(variable);
        let mut changing = location.parameters.clone();
        changing.retain(|&it| terms.sort(it) == sort && terms.is_integral(sort) && location.changes(it, Level::Nest));
        let mut inner_cells = Vec::new();
        for counter in location.counters.iter().filter(|it| it.level == Level::Loop && changing.contains(&it.variable))
        {
            inner_cells.extend([counter.variable, terms.shift(counter.variable, &-&counter.stride)]);
        }
        for parameter in changing {
            let usual = if sort == Sort::INT { Order::Integer } else { Order::Unsigned };
            let order = location.counter(parameter).map_or(usual, |counter| counter.order);
            let (below, above) = (terms.less_in(order, variable, parameter), terms.less_in(order, parameter, variable));
            for side in [below, above, terms.not(below), terms.not(above)] {
                goals.push(goal.within(&[side]));
            }
            if let Some(outer) = location.counter(parameter).filter(|counter| counter.level == Level::Nest) {
                let before = terms.shift(variable, &-&outer.stride);
                let is_reached = outer.position(terms, before).passed;
                for &cell in &inner_cells {
                    let is_at_cell = terms.equal(variable, cell);
                    goals.push(goal.within(&[is_reached, terms.not(is_at_cell)]));
                }
            }
        }
    }
    goals
}

/// What each inner loop must reach, so that the candidates `outer` of its exit's target hold again.
pub(super) fn for_inner_loops(
    terms: &mut Terms,
    program: &Program,
    predicate: Predicate,
    outer: &[Goal],
) -> Vec<(Predicate, Goal)> {
    let mut found = Vec::new();
    for edge in program.edges_into(predicate).filter(|edge| program.is_within_nest(edge) && !edge.is_loop()) {
        let source = edge.source.expect("the edge is within a nest");
        for goal in outer {
            for path in &edge.paths {
                let mut needed = at_writes(terms, program, edge, path, goal);
                needed.extend(precondition(terms, program, edge, path, goal, &[]));
                for goal in needed {
                    found.push((source, without_exit(terms, program, source, &goal)));
                }
            }
        }
    }
    found
}
