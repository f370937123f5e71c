//! Candidates from what holds where an edge enters a location, and from what a loop leaves of that.

use super::candidates::{guarded, inequalities};
use super::cubes::project;
use super::memory::{reads, writes};
use super::paths::Path;
use super::postcondition::{ParameterSet, Postcondition};
use super::program::{Edge, Location, Program};
use crate::terms::{Op, Order, Term, Terms};
use crate::witness::Conjunct;

/// What the edge itself establishes.
pub(super) fn established(terms: &mut Terms, program: &Program, edge: &Edge) -> Vec<Conjunct> {
    let (mut facts, mut cases) = (Vec::new(), Vec::new());
    for path in &edge.paths {
        let post = Postcondition::on_entry(program, edge, path);
        let mut literals = post.equations(terms, ParameterSet::All);
        literals.extend(&path.literals);
        let (mut literals, writes) = post.after_writes(terms, &literals);
        literals.extend(writes);
        let mut cube = project(terms, literals, &post.target.parameters);
        for &literal in &cube {
            facts.push(Conjunct::ground(literal));
            if terms.has_read(literal) || post.target.varies(terms, literal, post.level) {
                facts.extend(inequalities(terms, literal).into_iter().map(Conjunct::ground));
            }
        }
        cube.retain(|&literal| !post.target.varies(terms, literal, post.level));
        cases.push(terms.and(&cube));

        let arrays = post.arrays(terms);
        for (&parameter, &result) in post.target.parameters.iter().zip(&path.results) {
            let origin = terms.unwritten(result);
            if terms.op(origin) == Op::Const {
                facts.push(cellwise_equal(terms, parameter, origin));
            } else if let Some(&first) = arrays.get(&origin) {
                facts.push(cellwise_equal(terms, parameter, first));
            }
        }
    }
    facts.push(Conjunct::ground(terms.or(&cases)));
    facts
}

fn cellwise_equal(terms: &mut Terms, mut a: Term, mut b: Term) -> Conjunct {
    let mut variables = Vec::new();
    while let Some((index, _)) = terms.array_parts(terms.sort(a)) {
        let variable = terms.variable(index);
        (a, b) = (terms.select(a, variable), terms.select(b, variable));
        variables.push(variable);
    }
    Conjunct { variables, formula: terms.equal(a, b) }
}

/// What facts about the edge's source come to at its target.
pub(super) fn carried(terms: &mut Terms, program: &Program, edge: &Edge, facts: &[Conjunct]) -> Vec<Conjunct> {
    let (mut carried, mut entering) = (Vec::new(), program.entering(edge));
    for Conjunct { variables, formula } in facts {
        let formula = terms.substitute(*formula, &mut entering);
        for path in &edge.paths {
            let post = Postcondition::on_entry(program, edge, path);
            let mut formulas = vec![formula, beside_writes(terms, path, formula)];
            formulas.dedup();
            for set in [ParameterSet::Fixed, ParameterSet::All] {
                let equations = post.equations(terms, set);
                for &formula in &formulas {
                    let restated = post.restatements(terms, formula, variables, &equations);
                    carried
                        .extend(restated.into_iter().map(|formula| Conjunct { variables: variables.clone(), formula }));
                }
            }
        }
    }
    carried
}

/// The literals that say which truth values an edge passes on all its paths. Front ends mark so that a call has returned.
pub(super) fn constant_flags(terms: &mut Terms, program: &Program, edge: &Edge) -> Vec<Term> {
    let parameters = &program.location(edge.target.expect("the edge has a target")).parameters;
    let mut flags = Vec::new();
    for (position, &parameter) in parameters.iter().enumerate() {
        for value in [Term::TRUE, Term::FALSE] {
            if !edge.paths.is_empty() && edge.paths.iter().all(|path| path.results[position] == value) {
                flags.push(terms.equal(parameter, value));
            }
        }
    }
    flags
}

/// A formula, unless the path writes one of its cells.
fn beside_writes(terms: &mut Terms, path: &Path, formula: Term) -> Term {
    let mut cases = vec![formula];
    for cell in reads(terms, &[formula]) {
        for (written, _) in path.results.iter().flat_map(|&result| writes(terms, result)).collect::<Vec<_>>() {
            if written.array == cell.array {
                let same_indexes = terms.equalities(&written.indexes, &cell.indexes);
                cases.push(terms.and(&same_indexes));
            }
        }
    }
    terms.or(&cases)
}

/// A fact, restricted to the cells that have not been written yet.
pub(super) fn frames(terms: &mut Terms, location: &Location, fact: &Conjunct) -> Vec<Conjunct> {
    let (mut frames, mut unvisited) = (Vec::new(), Vec::new());
    for cell in reads(terms, &[fact.formula]) {
        for write in location.accesses.iter().filter(|access| access.is_write && access.array == cell.array) {
            if let Some(visited) = write.has_visited(terms, &cell) {
                unvisited.push(terms.not(visited));
            }
            for position in write.positions(terms, &cell) {
                let is_ahead = terms.not(position.passed);
                frames.push(guarded(terms, &fact.variables, &[is_ahead], fact.formula));
            }
        }
    }
    frames.push(guarded(terms, &fact.variables, &unvisited, fact.formula));
    frames
}

/// That each counter is in step with the others, and lies between its start and what the tests of its loop allow.
pub(super) fn counter_bounds(terms: &mut Terms, program: &Program, edge: &Edge) -> Vec<Conjunct> {
    let location = program.location(edge.source.expect("the edge is within a nest"));
    let (mut bounds, mut leaving) = (Vec::new(), program.leaving(edge));
    for counter in &location.counters {
        let position = counter.position(terms, counter.variable);
        bounds.extend([position.begun, position.aligned]);
        for other in &location.counters {
            let in_step = other.in_step_with(terms, counter, counter.variable);
            bounds.extend(in_step.map(|value| terms.equal(other.variable, value)));
        }
        // Between an integer and a parameter that is no counter, the engine `guess` has tried the order.
        let mut others = location.parameters.clone();
        others.retain(|&other| terms.sort(other) == terms.sort(counter.variable));
        others.retain(|&other| counter.order != Order::Integer || location.counter(other).is_some());
        for other in others {
            bounds.push(terms.at_most_in(counter.order, counter.variable, other));
            bounds.push(terms.at_most_in(counter.order, other, counter.variable));
        }
        let previous = terms.shift(counter.variable, &-&counter.stride);
        let is_at_start = counter.start.map_or(Term::FALSE, |start| terms.equal(counter.variable, start));
        for &literal in edge.paths.iter().flat_map(|path| &path.literals) {
            let test = terms.substitute(literal, &mut leaving);
            let is_own = terms.variables(&[test]).iter().all(|variable| location.parameters.contains(variable));
            if is_own && terms.mentions(test, counter.variable) && !terms.has_read(test) {
                let passed_test = terms.substitute(test, &mut [(counter.variable, previous)].into_iter().collect());
                bounds.push(terms.or(&[is_at_start, passed_test]));
                if let (Op::Eq, &[a, b]) = (terms.op(terms.signed_atom(test).0), terms.args(terms.signed_atom(test).0))
                {
                    let equality = terms.equal(a, b);
                    bounds.extend(inequalities(terms, equality));
                }
            }
        }
    }
    bounds.into_iter().map(Conjunct::ground).collect()
}
