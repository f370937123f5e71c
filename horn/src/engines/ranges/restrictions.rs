//! Candidates from properties: a loop that is to reach a property has reached it on the cells that it has passed.

use super::counters::Position;
use super::memory::reads;
use super::program::{Level, Location, Program};
use super::properties::{Property, at_writes, precondition, without_exit};
use crate::clauses::Predicate;
use crate::terms::{Order, Sort, Term, Terms};

/// The property, and its parts and restrictions to the ranges that the location sweeps.
///
/// For `0 ≤ k < n → F` and a sweep from 1 up to `i`, the ranges are the property's own with `k < i`, with `1 ≤ k < i` and, if the
/// sweep writes, with `k ≥ i`; then `0 ≤ k < i`; and `1 ≤ k < i`, with and without what the property assumes of the parameters.
pub(super) fn by_sweeps(
    terms: &mut Terms,
    program: &Program,
    predicate: Predicate,
    property: &Property,
) -> Vec<Property> {
    let location = program.location(predicate);
    let mut properties = vec![property.clone()];
    if property.variables.is_empty() {
        properties.push(property.keeping(|literal| terms.has_read(literal)));
        properties.extend(property.literals.iter().map(|&only| property.keeping(|literal| literal == only)));
        properties.retain(|property| !property.literals.is_empty());
        return properties;
    }
    // The property's own range may leave out cells on which the others depend.
    let unbounded = property.keeping(|literal| !is_bound(terms, property, literal));
    let bare = unbounded.keeping(|literal| property.variables_in(terms, literal) > 0);

    let mut for_all_cells = Vec::new();
    for cell in reads(terms, &property.literals) {
        let is_written = location.accesses.iter().any(|access| access.is_write && access.array == cell.array);
        let mut first = None;
        for access in &location.accesses {
            for Position { begun, passed, .. } in access.positions(terms, &cell) {
                if property.variables_in(terms, passed) == 0 {
                    continue;
                }
                properties.extend([property.within(&[passed]), property.within(&[begun, passed])]);
                if property.variables.len() == 1 {
                    let side = terms.side_of(passed, property.variables[0]);
                    let is_replaced = |literal| {
                        is_bound(terms, property, literal) && terms.side_of(literal, property.variables[0]) == side
                    };
                    properties.push(property.keeping(|literal| !is_replaced(literal)).within(&[passed]));
                    properties.extend([unbounded.within(&[begun, passed]), bare.within(&[begun, passed])]);
                }
                if access.is_write {
                    properties.push(property.within(&[terms.not(passed)]));
                }
                if access.is_write == is_written {
                    first.get_or_insert([begun, passed]);
                }
            }
        }
        for_all_cells.extend(first.into_iter().flatten());
    }
    properties.extend([property.within(&for_all_cells), bare.within(&for_all_cells)]);
    properties
}

fn is_bound(terms: &Terms, property: &Property, literal: Term) -> bool {
    !terms.has_read(literal) && property.variables_in(terms, literal) == 1
}

/// The property on either side of each number that changes, such as the ends of a binary search. In nested loops also up to
/// the outer counter but for the cell at the inner one, which is what sorting by insertion keeps.
pub(super) fn by_variables(terms: &mut Terms, location: &Location, property: &Property) -> Vec<Property> {
    let mut properties = Vec::new();
    for &variable in &property.variables {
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
                properties.push(property.within(&[side]));
            }
            if let Some(outer) = location.counter(parameter).filter(|counter| counter.level == Level::Nest) {
                let before = terms.shift(variable, &-&outer.stride);
                let is_reached = outer.position(terms, before).passed;
                for &cell in &inner_cells {
                    let is_at_cell = terms.equal(variable, cell);
                    properties.push(property.within(&[is_reached, terms.not(is_at_cell)]));
                }
            }
        }
    }
    properties
}

/// What each inner loop must reach, so that the candidates `outer` of its exit's target hold again.
pub(super) fn for_inner_loops(
    terms: &mut Terms,
    program: &Program,
    predicate: Predicate,
    outer: &[Property],
) -> Vec<(Predicate, Property)> {
    let mut found = Vec::new();
    for edge in program.edges_into(predicate).filter(|edge| program.is_within_nest(edge) && !edge.is_loop()) {
        let source = edge.source.expect("the edge is within a nest");
        for property in outer {
            for path in &edge.paths {
                let mut needed = at_writes(terms, program, edge, path, property);
                needed.extend(precondition(terms, program, edge, path, property, &[]));
                for property in needed {
                    found.push((source, without_exit(terms, program, source, &property)));
                }
            }
        }
    }
    found
}
