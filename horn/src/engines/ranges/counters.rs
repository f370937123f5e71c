//! Finds the counters of each location, and the ranges of cells that they sweep.

use dashu_base::Signed;
use maxdiff::WordOp;

use super::memory::{Cell, reads, writes};
use super::postcondition::Postcondition;
use super::program::{Edge, Level, Program};
use crate::clauses::Predicate;
use crate::terms::{Linear, Number, Op, Order, Sort, Substitution, Term, Terms};

/// A parameter to which some path adds a constant. If it moves both ways, the first counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Counter {
    pub(super) variable: Term,
    pub(super) level: Level,
    /// What a step adds to it. If steps differ, 1 or -1.
    pub(super) stride: Number,
    /// Whether each pass of the loop adds exactly the stride.
    pub(super) is_steady: bool,
    /// Its first value, if the parameters can say that.
    pub(super) start: Option<Term>,
    pub(super) order: Order,
    /// Whether it is a bit-vector that no test keeps from wrapping around, as a pointer beside a count.
    may_wrap: bool,
}

/// What a path adds to a variable.
#[derive(PartialEq, Eq)]
enum Increment {
    Constant(Number),
    /// A parameter that does not change, with the sign 1 or -1.
    Parameter(Number),
    Unknown,
}

impl Increment {
    /// `None` if the variable is not known to move.
    fn stride(&self) -> Option<Number> {
        match self {
            Self::Constant(stride) | Self::Parameter(stride) if !stride.is_zero() => Some(stride.clone()),
            _ => None,
        }
    }
}

/// An index that moves with a counter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sweep {
    pub(super) counter: Counter,
    pub(super) index: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Index {
    Swept(Sweep),
    Fixed(Term),
    Unknown,
}

/// A read or a write that a loop or a nest repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Access {
    pub(super) array: Term,
    pub(super) indexes: Vec<Index>,
    pub(super) is_write: bool,
}

/// Where an index lies in a sweep.
pub(super) struct Position {
    /// It is not before the first cell.
    pub(super) begun: Term,
    /// It is before the present cell.
    pub(super) passed: Term,
    /// A whole number of steps lies between it and the present cell.
    pub(super) aligned: Term,
}

impl Counter {
    /// Where a value of the counter lies.
    pub(super) fn position(&self, terms: &mut Terms, value: Term) -> Position {
        let mut found = position(terms, self.order, &self.stride, value, self.start, self.variable);
        if self.may_wrap
            && let Some(start) = self.start
        {
            let mut from_start = |term| {
                let distance = terms.affine_difference(term, start).scaled(&direction(&self.stride));
                terms.affine_term(distance, terms.sort(start))
            };
            let (distance, covered) = (from_start(value), from_start(self.variable));
            (found.begun, found.passed) = (Term::TRUE, terms.less_in(Order::Unsigned, distance, covered));
        }
        found
    }

    /// This counter, as it was when it had `value`.
    pub(super) fn at(&self, value: Term) -> Self {
        Self { variable: value, ..self.clone() }
    }

    /// The value that this counter has when `other` has `value`, if the two move in step.
    pub(super) fn in_step_with(&self, terms: &mut Terms, other: &Self, value: Term) -> Option<Term> {
        let (ratio, sort) = (&self.stride / &other.stride, terms.sort(self.variable));
        if !self.is_steady || !other.is_steady || !ratio.is_int() || sort != terms.sort(other.variable) {
            return None;
        }
        let (own_origin, origin) = self.start.zip(other.start).unwrap_or((self.variable, other.variable));
        let form = terms.affine_difference(value, origin).scaled(&ratio).plus(terms.affine(own_origin));
        Some(terms.affine_term(form, sort))
    }
}

impl Sweep {
    pub(super) fn position(&self, terms: &mut Terms, index: Term) -> Option<Position> {
        let Counter { variable, stride, start, order, .. } = &self.counter;
        // Comparing values of the counter is safe from the overflow of `base + counter`.
        let value = terms.variable(terms.sort(*variable));
        let pattern = terms.substitute(self.index, &mut Substitution::from_iter([(*variable, value)]));
        if let Some(value) = terms.solve_for(value, pattern, index) {
            return Some(self.counter.position(terms, value));
        }
        // The index may also hold the counter as a wider bit-vector.
        let is_counter = |leaf: Term| leaf == *variable || terms.extended(leaf) == Some(*variable);
        let (_, coefficient) = terms.affine(self.index).monomials.into_iter().find(|&(leaf, _)| is_counter(leaf))?;
        let step = coefficient * stride;
        let order = if terms.sort(index) == Sort::INT { Order::Integer } else { *order };
        let first = start.map(|start| terms.substitute(self.index, &mut Substitution::from_iter([(*variable, start)])));
        Some(position(terms, order, &step, index, first, self.index))
    }
}

fn position(
    terms: &mut Terms,
    order: Order,
    step: &Number,
    value: Term,
    first: Option<Term>,
    present: Term,
) -> Position {
    let mut precedes = |a, b| if step.is_negative() { terms.less_in(order, b, a) } else { terms.less_in(order, a, b) };
    let passed = precedes(value, present);
    let is_too_early = first.map_or(Term::FALSE, |first| precedes(value, first));
    let aligned = terms.congruent(value, first.unwrap_or(present), step);
    Position { begun: terms.not(is_too_early), passed, aligned }
}

impl Access {
    /// Where a cell lies in each of this access's sweeps, if it is a cell of the same array.
    pub(super) fn positions(&self, terms: &mut Terms, cell: &Cell) -> Vec<Position> {
        let mut positions = Vec::new();
        if cell.array == self.array {
            for (own, &index) in self.indexes.iter().zip(&cell.indexes) {
                if let Index::Swept(sweep) = own {
                    positions.extend(sweep.position(terms, index));
                }
            }
        }
        positions
    }

    /// That the access may have been at a cell of its array by now. `None` if that is not known of any cell.
    pub(super) fn has_visited(&self, terms: &mut Terms, cell: &Cell) -> Option<Term> {
        let mut conditions = Vec::new();
        for Position { begun, passed, aligned } in self.positions(terms, cell) {
            conditions.extend([begun, passed, aligned]);
        }
        for (own, &index) in self.indexes.iter().zip(&cell.indexes) {
            if let Index::Fixed(own) = *own {
                conditions.push(terms.equal(own, index));
            }
        }
        (!conditions.is_empty()).then(|| terms.and(&conditions))
    }
}

impl Program {
    /// Gives each location its counters, and then its accesses.
    pub(super) fn find_sweeps(&mut self, terms: &mut Terms) {
        let predicates = (0..self.locations.len()).map(Predicate);
        for predicate in predicates.clone() {
            let parameters = &self.location(predicate).parameters;
            let counters =
                parameters.iter().filter_map(|&parameter| self.counter(terms, predicate, parameter)).collect();
            self.locations[predicate.0].counters = counters;
        }
        for predicate in predicates {
            self.locations[predicate.0].accesses = self.accesses(terms, predicate);
        }
    }

    /// The edges within a location's loop, or within its nest.
    fn edges_at(&self, predicate: Predicate, level: Level) -> Vec<&Edge> {
        let nest = self.location(predicate).nest;
        let is_in_nest =
            |edge: &&Edge| self.is_within_nest(edge) && edge.target.is_some_and(|to| self.location(to).nest == nest);
        match level {
            Level::Loop => self.loop_of(predicate).collect(),
            Level::Nest => self.edges.iter().filter(is_in_nest).collect(),
        }
    }

    fn counter(&self, terms: &mut Terms, predicate: Predicate, variable: Term) -> Option<Counter> {
        let sort = terms.sort(variable);
        if !terms.is_integral(sort) {
            return None;
        }
        let level = if self.location(predicate).changes(variable, Level::Loop) { Level::Loop } else { Level::Nest };
        let steps = self.steps(terms, predicate, variable, level);
        let mut strides: Vec<_> = steps.iter().filter_map(Increment::stride).collect();
        strides.dedup();
        let stride = match &strides[..] {
            [] => return None,
            [only] => only.clone(),
            [first, ..] => direction(first),
        };
        let is_steady = level == Level::Loop && steps.iter().all(|step| *step == Increment::Constant(stride.clone()));
        let tests = self.tests_of(terms, predicate, variable);
        let order = match sort {
            Sort::INT => Order::Integer,
            _ if tests.contains(&Op::BitVector(WordOp::Sle)) => Order::Signed,
            _ => Order::Unsigned,
        };
        let may_wrap = order == Order::Unsigned && !tests.contains(&Op::BitVector(WordOp::Ule));
        let start = self.start(terms, predicate, variable, level);
        Some(Counter { variable, level, stride, is_steady, start, order, may_wrap })
    }

    /// What each path does to a variable.
    fn steps(&self, terms: &mut Terms, predicate: Predicate, variable: Term, level: Level) -> Vec<Increment> {
        let mut steps = Vec::new();
        for edge in self.edges_at(predicate, level) {
            let (source, target) = edge.source.zip(edge.target).expect("the edge is within a nest");
            let Some(new) = self.counterpart(variable, target) else { continue };
            let Some(old) = self.old_value(edge, new) else { continue };
            let position = self.location(target).parameters.iter().position(|&own| own == new).expect("it is there");
            let (source, leaving) = (self.location(source), self.leaving(edge));
            let is_fixed = |leaf: &Term| leaving.get(leaf).is_some_and(|&parameter| !source.changes(parameter, level));
            for path in &edge.paths {
                let Linear { monomials, constant } = terms.affine_difference(path.results[position], old);
                steps.push(match &monomials[..] {
                    [] => Increment::Constant(constant),
                    [(leaf, sign)] if is_fixed(leaf) => Increment::Parameter(direction(sign)),
                    _ => Increment::Unknown,
                });
            }
        }
        steps
    }

    /// The operators of the nest's tests of a variable, other than those that read a cell.
    fn tests_of(&self, terms: &Terms, predicate: Predicate, variable: Term) -> Vec<Op> {
        let mut operators = Vec::new();
        for edge in self.edges_at(predicate, Level::Nest) {
            let Some(old) = self.old_value(edge, variable) else { continue };
            for &literal in edge.paths.iter().flat_map(|path| &path.literals) {
                if terms.mentions(literal, old) && !terms.has_read(literal) {
                    operators.push(terms.op(terms.signed_atom(literal).0));
                }
            }
        }
        operators
    }

    /// The value that some edge gives a counter anew, in terms of what does not change after that.
    fn start(&self, terms: &mut Terms, predicate: Predicate, variable: Term, level: Level) -> Option<Term> {
        let nest = &self.nests[self.location(predicate).nest];
        for &target in std::iter::once(&predicate).chain(nest) {
            let Some(new) = self.counterpart(variable, target) else { continue };
            // An edge from outside the nest shows only the first of an inner counter's starts.
            let mut entries: Vec<_> = self.edges_into(target).filter(|edge| !edge.is_loop()).collect();
            entries.sort_by_key(|edge| !self.is_within_nest(edge));
            for edge in entries {
                let is_own_entry = level == Level::Loop && target == predicate;
                if !is_own_entry && self.is_within_nest(edge) && self.old_value(edge, new).is_some() {
                    continue;
                }
                for path in &edge.paths {
                    let first = Postcondition::on_entry(self, edge, path).value_of(terms, new);
                    if let Some(start) = first.and_then(|first| self.restate(terms, first, &[], predicate)) {
                        return Some(start);
                    }
                }
            }
        }
        None
    }

    fn accesses(&self, terms: &mut Terms, predicate: Predicate) -> Vec<Access> {
        let mut accesses = Vec::new();
        for edge in self.edges_at(predicate, Level::Nest) {
            let source = edge.source.expect("the edge is within a nest");
            let is_own_loop = edge.is_loop() && source == predicate;
            let level = if is_own_loop { Level::Loop } else { Level::Nest };
            for (cell, is_write) in self.cells_on(terms, edge) {
                let Some(array) = self.counterpart(cell.array, predicate) else { continue };
                let indexes = cell.indexes.iter().map(|&index| self.index(terms, source, index, predicate, level));
                let access = Access { array, indexes: indexes.collect(), is_write };
                if !accesses.contains(&access) {
                    accesses.push(access);
                }
            }
        }
        accesses
    }

    /// The cells that an edge writes and reads, said of its source, and whether each is written.
    fn cells_on(&self, terms: &mut Terms, edge: &Edge) -> Vec<(Cell, bool)> {
        let (mut cells, mut leaving) = (Vec::new(), self.leaving(edge));
        for path in &edge.paths {
            let results = terms.substitute_all(&path.results, &mut leaving);
            let literals = terms.substitute_all(&path.literals, &mut leaving);
            let written = results.iter().flat_map(|&result| writes(terms, result));
            cells.extend(written.map(|(cell, _)| (cell, true)));
            cells.extend(reads(terms, &[results, literals].concat()).into_iter().map(|cell| (cell, false)));
        }
        cells
    }

    /// How an index at `source` moves, as seen from `predicate`. Seen from outside, an inner loop is at its start.
    fn index(
        &self,
        terms: &mut Terms,
        source: Predicate,
        mut index: Term,
        predicate: Predicate,
        level: Level,
    ) -> Index {
        if level == Level::Nest {
            let inner = self.location(source).counters.iter().filter(|counter| counter.level == Level::Loop);
            let resets = inner.filter(|counter| self.counterpart(counter.variable, predicate).is_none());
            let mut starts: Substitution =
                resets.filter_map(|counter| Some((counter.variable, counter.start?))).collect();
            index = terms.substitute(index, &mut starts);
        }
        let Some(index) = self.restate(terms, index, &[], predicate) else { return Index::Unknown };
        if terms.has_read(index) {
            return Index::Unknown;
        }
        let location = self.location(predicate);
        let variables = terms.variables(&[index]);
        let counters = location.counters.iter().filter(|counter| variables.contains(&counter.variable));
        match counters.min_by_key(|counter| counter.level != Level::Loop) {
            Some(counter) => Index::Swept(Sweep { counter: counter.clone(), index }),
            None if level == Level::Loop && !location.varies(terms, index, level) => Index::Fixed(index),
            None => Index::Unknown,
        }
    }
}

/// 1 or -1.
fn direction(stride: &Number) -> Number {
    if stride.is_negative() { Number::NEG_ONE } else { Number::ONE }
}
