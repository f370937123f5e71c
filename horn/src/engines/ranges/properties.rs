//! Carries what the queries forbid backwards through the program.

use super::candidates::SharedVariables;
use super::cubes::{forget, project, solve_locals};
use super::memory::{reads, writes};
use super::paths::Path;
use super::program::{Edge, Level, Location, Program};
use crate::clauses::Predicate;
use crate::clock::{Clock, Stop};
use crate::heuristics::Heuristic;
use crate::terms::{Substitution, Term, Terms, substitution};
use crate::tuning::{MOST_PROPERTIES, MOST_PROPERTY_CELLS, MOST_VARIABLES};
use crate::witness::Conjunct;

/// That no values of the variables make all the literals true.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Property {
    pub(super) variables: Vec<Term>,
    pub(super) literals: Vec<Term>,
}

impl Property {
    pub(super) fn from_conjunct(terms: &mut Terms, conjunct: &Conjunct) -> Self {
        let violation = terms.not(conjunct.formula);
        Self { variables: conjunct.variables.clone(), literals: terms.conjuncts(violation) }
    }

    pub(super) fn conjunct(&self, terms: &mut Terms) -> Conjunct {
        Conjunct { variables: self.variables.clone(), formula: terms.not_all(&self.literals) }
    }

    /// The property that has only some of the literals, and so forbids more.
    pub(super) fn keeping(&self, is_kept: impl Fn(Term) -> bool) -> Self {
        Self {
            variables: self.variables.clone(),
            literals: self.literals.iter().copied().filter(|&it| is_kept(it)).collect(),
        }
    }

    /// The property for only those values that satisfy the conditions.
    pub(super) fn within(&self, conditions: &[Term]) -> Self {
        Self { variables: self.variables.clone(), literals: [&self.literals[..], conditions].concat() }
    }

    pub(super) fn variables_in(&self, terms: &Terms, term: Term) -> usize {
        terms.variables(&[term]).iter().filter(|variable| self.variables.contains(variable)).count()
    }
}

pub(super) struct Properties<'a> {
    program: &'a Program,
    /// By predicate.
    lists: Vec<Vec<Property>>,
    shared: SharedVariables,
}

impl<'a> Properties<'a> {
    pub(super) fn find(terms: &mut Terms, clock: &Clock, program: &'a Program) -> Result<Self, Stop> {
        let lists = vec![Vec::new(); program.locations.len()];
        let mut properties = Self { program, lists, shared: SharedVariables::default() };
        if !clock.allows(Heuristic::QueryFacts) {
            return Ok(properties);
        }
        for nest in program.nests.iter().rev() {
            let leads_on = |edge: &&Edge| edge.source != edge.target;
            let is_from_nest = |edge: &&Edge| edge.source.is_some_and(|source| nest.contains(&source));
            let (inner, exits): (Vec<_>, Vec<_>) = program
                .edges
                .iter()
                .filter(leads_on)
                .filter(is_from_nest)
                .partition(|edge| program.is_within_nest(edge));
            // A property goes round a nest only as far as the order of its clauses takes it. Candidates reach all its locations.
            for edge in exits.into_iter().chain(inner) {
                properties.pull_back(terms, clock, edge)?;
            }
        }
        Ok(properties)
    }

    pub(super) fn at(&self, predicate: Predicate) -> &[Property] {
        &self.lists[predicate.0]
    }

    /// Gives an edge's source the properties that its target has.
    fn pull_back(&mut self, terms: &mut Terms, clock: &Clock, edge: &Edge) -> Result<(), Stop> {
        let source = edge.source.expect("the edge has a source");
        let wanted = edge.target.map_or_else(|| vec![Property::default()], |target| self.at(target).to_vec());
        for property in wanted.iter().rev() {
            for path in &edge.paths {
                let mut needed = Vec::from_iter(precondition(terms, self.program, edge, path, property, &[]));
                needed.extend(at_writes(terms, self.program, edge, path, property));
                for property in needed {
                    if self.at(source).len() == MOST_PROPERTIES {
                        return Ok(());
                    }
                    for property in before_loop(terms, self.program, source, property) {
                        self.add(terms, source, property);
                    }
                    clock.spend(terms.take_work())?;
                }
                clock.spend(terms.take_work())?;
            }
        }
        Ok(())
    }

    fn add(&mut self, terms: &mut Terms, predicate: Predicate, mut property: Property) {
        property.variables = self.shared.adopt(terms, &property.variables, &mut property.literals);
        let all = terms.and(&property.literals);
        property.literals = terms.conjuncts(all);
        let list = &mut self.lists[predicate.0];
        let is_useful =
            !property.literals.is_empty() && all != Term::FALSE && property.variables.len() <= MOST_VARIABLES;
        if is_useful && list.len() < MOST_PROPERTIES && !list.contains(&property) {
            list.push(property);
        }
    }
}

/// What must hold at an edge's source, so that a path leads to no violation of `property` in which `conditions` hold too.
/// Those are about the edge's variables and the property's.
pub(super) fn precondition(
    terms: &mut Terms,
    program: &Program,
    edge: &Edge,
    path: &Path,
    property: &Property,
    conditions: &[Term],
) -> Option<Property> {
    let source = program.location(edge.source?);
    let parameters = edge.target.map_or(&[][..], |target| &program.location(target).parameters);
    let violation = terms.substitute_all(&property.literals, &mut substitution(parameters, &path.results));
    let all = [conditions, &violation, &path.literals].concat();
    let mut literals = terms.substitute_all(&all, &mut program.leaving(edge));
    let is_local = |variable| !source.parameters.contains(&variable);
    solve_locals(terms, &mut literals, &mut [], &is_local);

    // A local variable in an index stays, as a variable of the property.
    let of_local_arrays: Vec<_> = reads(terms, &literals).into_iter().filter(|cell| is_local(cell.array)).collect();
    let of_local_arrays: Vec<_> = of_local_arrays.iter().map(|cell| cell.term(terms)).collect();
    let literals = forget(terms, &literals, &of_local_arrays);
    let indexes: Vec<_> = reads(terms, &literals).into_iter().flat_map(|cell| cell.indexes).collect();
    let mut variables = terms.variables(&indexes);
    variables.retain(|&variable| is_local(variable));
    variables.sort_unstable();

    let mut literals = project(terms, literals, &[&source.parameters[..], &variables].concat());
    literals.retain(|literal| !source.invariants.contains(literal));
    (!literals.contains(&Term::FALSE)).then_some(Property { variables, literals })
}

/// The preconditions in which a cell of the property is one that the path writes.
pub(super) fn at_writes(
    terms: &mut Terms,
    program: &Program,
    edge: &Edge,
    path: &Path,
    property: &Property,
) -> Vec<Property> {
    let Some(target) = edge.target else { return Vec::new() };
    // What a write means for pairs of cells depends on the other writes.
    let cells = reads(terms, &property.literals);
    if cells.len() > MOST_PROPERTY_CELLS || (cells.len() > 1 && property.variables.len() > 1) {
        return Vec::new();
    }
    let parameters = &program.location(target).parameters;
    let mut properties = Vec::new();
    for cell in cells {
        let Some(position) = parameters.iter().position(|&parameter| parameter == cell.array) else { continue };
        let indexes = terms.substitute_all(&cell.indexes, &mut substitution(parameters, &path.results));
        for (written, _) in writes(terms, path.results[position]) {
            let is_same_cell = terms.equalities(&indexes, &written.indexes);
            properties.extend(precondition(terms, program, edge, path, property, &is_same_cell));
        }
    }
    properties
}

/// The property without the tests that end the location's loop.
pub(super) fn without_exit(
    terms: &mut Terms,
    program: &Program,
    predicate: Predicate,
    property: &Property,
) -> Property {
    let location = program.location(predicate);
    let mut negated_tests = Vec::new();
    for edge in program.loop_of(predicate) {
        let tests: Vec<_> = edge.paths.iter().flat_map(|path| &path.literals).copied().collect();
        for test in terms.substitute_all(&tests, &mut program.leaving(edge)) {
            negated_tests.push(terms.not(test));
        }
    }
    let has_counter = |literal| location.counters.iter().any(|counter| terms.mentions(literal, counter.variable));
    let is_exit = |literal| {
        let is_negated_test = negated_tests.contains(&literal) && location.varies(terms, literal, Level::Loop);
        is_negated_test || (has_counter(literal) && !terms.has_read(literal))
    };
    property.keeping(|literal| property.variables_in(terms, literal) > 0 || !is_exit(literal))
}

/// The property with a counter in place of the bound at which its loop ends: `sum ≤ 255·i` for `sum ≤ 255·n`.
fn with_counter_for_bound(terms: &mut Terms, location: &Location, property: &Property) -> Vec<Property> {
    let mut properties = Vec::new();
    for &exit in &property.literals {
        let [first, second] = terms.variables(&[exit])[..] else { continue };
        let Some((left, right)) = terms.boundary(exit) else { continue };
        for (counter, bound) in [(first, second), (second, first)] {
            let is_fixed = location.parameters.contains(&bound) && !location.changes(bound, Level::Nest);
            if !is_fixed || location.counter(counter).is_none() {
                continue;
            }
            let is_in_range = |literal| property.variables_in(terms, literal) > 0 && !terms.has_read(literal);
            let rest = property.keeping(|literal| literal != exit);
            let is_in_fact =
                rest.literals.iter().any(|&literal| !is_in_range(literal) && terms.mentions(literal, bound));
            // A range needs no more than the sweeps, unless a call hides them.
            let is_wanted = is_in_fact || location.accesses.is_empty();
            if is_wanted && let Some(value) = terms.solve_for(bound, left, right) {
                let literals = terms.substitute_all(&rest.literals, &mut Substitution::from_iter([(bound, value)]));
                properties.push(Property { literals, ..rest });
            }
        }
    }
    properties
}

/// What must hold at a location so that a property holds there after any number of passes.
fn before_loop(terms: &mut Terms, program: &Program, predicate: Predicate, property: Property) -> Vec<Property> {
    let location = program.location(predicate);
    let mut lasting = vec![without_exit(terms, program, predicate, &property)];
    lasting.extend(with_counter_for_bound(terms, location, &property));
    let mut properties = lasting.clone();
    properties.extend(in_later_passes(terms, location, &property));
    for edge in program.loop_of(predicate) {
        for path in &edge.paths {
            let is_cellwise = is_cellwise(terms, path);
            for own in &lasting {
                let mut causes = if is_cellwise { at_writes(terms, program, edge, path, own) } else { Vec::new() };
                causes.extend(accumulated(terms, program, edge, path, own));
                for cause in causes {
                    properties.extend(in_later_passes(terms, location, &cause));
                }
            }
        }
    }
    if property.variables.is_empty() {
        properties.push(property);
    }
    properties
}

/// Whether a path moves nothing within an array. If it does, what it reads may be what an earlier pass has written.
fn is_cellwise(terms: &Terms, path: &Path) -> bool {
    let read = reads(terms, &[&path.literals[..], &path.results].concat());
    let written = path.results.iter().flat_map(|&result| writes(terms, result));
    written.into_iter().all(|(cell, _)| read.iter().all(|other| other.array != cell.array || *other == cell))
}

/// What a pass must read if a property about an accumulator is to last, whatever the accumulator's value. For `sum ≥ 0` and
/// `sum += a[i]` that is `a[i] ≥ 0`.
fn accumulated(
    terms: &mut Terms,
    program: &Program,
    edge: &Edge,
    path: &Path,
    property: &Property,
) -> Option<Property> {
    let location = program.location(edge.source?);
    let is_accumulator = |parameter: Term| {
        location.changes(parameter, Level::Loop) && location.counter(parameter).is_none() && !terms.is_array(parameter)
    };
    let (accumulators, others): (Vec<_>, Vec<_>) = location.parameters.iter().partition(|&&it| is_accumulator(it));
    let about_them = property.keeping(|literal| accumulators.iter().any(|&it| terms.mentions(literal, it)));
    if !property.variables.is_empty() || about_them.literals.is_empty() {
        return None;
    }
    let held = terms.not_all(&about_them.literals);
    let held_before = terms.substitute(held, &mut program.entering(edge));
    let cause = precondition(terms, program, edge, path, property, &[held_before])?;
    Some(Property { variables: Vec::new(), literals: project(terms, cause.literals, &others) })
}

/// A property about the cells at a counter, said of all the values that the counter has yet to take.
fn in_later_passes(terms: &mut Terms, location: &Location, property: &Property) -> Vec<Property> {
    let indexes: Vec<_> = reads(terms, &property.literals).into_iter().flat_map(|cell| cell.indexes).collect();
    let mut moving = terms.variables(&indexes);
    let mut properties = Vec::new();
    for counter in &location.counters {
        if !moving.contains(&counter.variable) {
            continue;
        }
        let variable = terms.variable(terms.sort(counter.variable));
        let mut images = Substitution::from_iter([(counter.variable, variable)]);
        for other in location.counters.iter().filter(|&other| other != counter) {
            if let Some(value) = other.in_step_with(terms, counter, variable) {
                images.insert(other.variable, value);
                moving.retain(|&own| own != other.variable);
            }
        }
        let position = counter.position(terms, variable);
        let mut literals = terms.substitute_all(&property.literals, &mut images);
        literals.extend([terms.not(position.passed), position.aligned]);
        properties.push(Property { variables: [&property.variables[..], &[variable]].concat(), literals });
    }
    properties
}
