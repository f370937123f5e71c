//! Says of an edge's target what is known along one of its paths.

use super::cubes::{forget, solve_locals};
use super::memory::{Cell, without_aliasing, writes};
use super::paths::Path;
use super::program::{Edge, Level, Location, Program};
use crate::terms::{Substitution, Term, Terms};
use crate::tuning::{MOST_BOUNDS, MOST_RESTATEMENTS};

/// Which parameters of the target may speak for the values that they get.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ParameterSet {
    /// Those that will not change.
    Fixed,
    /// Those first, and the counters last.
    All,
}

pub(super) struct Postcondition<'a> {
    program: &'a Program,
    edge: &'a Edge,
    path: &'a Path,
    pub(super) target: &'a Location,
    /// What counts as changing.
    pub(super) level: Level,
}

impl<'a> Postcondition<'a> {
    pub(super) fn new(program: &'a Program, edge: &'a Edge, path: &'a Path, level: Level) -> Self {
        let target = program.location(edge.target.expect("the edge has a target"));
        Self { program, edge, path, target, level }
    }

    /// For what is to hold while the target's loop runs, or its whole nest if the edge enters that.
    pub(super) fn on_entry(program: &'a Program, edge: &'a Edge, path: &'a Path) -> Self {
        Self::new(program, edge, path, if program.is_within_nest(edge) { Level::Loop } else { Level::Nest })
    }

    /// Each parameter of the target with its value. Those that will not change come first.
    fn assignments(&self) -> Vec<(Term, Term)> {
        let mut assignments: Vec<_> =
            self.target.parameters.iter().copied().zip(self.path.results.iter().copied()).collect();
        assignments.sort_by_key(|&(parameter, _)| (self.changes(parameter), self.target.counter(parameter).is_some()));
        assignments
    }

    fn changes(&self, parameter: Term) -> bool {
        self.target.changes(parameter, self.level)
    }

    /// That the parameters in the set, other than arrays, have their values.
    pub(super) fn equations(&self, terms: &mut Terms, set: ParameterSet) -> Vec<Term> {
        let mut assignments = self.assignments();
        assignments.retain(|&(parameter, _)| !terms.is_array(parameter));
        if set == ParameterSet::Fixed {
            assignments.retain(|&(parameter, _)| !self.changes(parameter));
        }
        assignments.into_iter().map(|(parameter, value)| terms.equal(parameter, value)).collect()
    }

    /// For each array of the path, the first parameter that it is passed to, with or without writes.
    pub(super) fn arrays(&self, terms: &Terms) -> Substitution {
        let mut arrays = Substitution::default();
        for (parameter, value) in self.assignments().into_iter().filter(|&(parameter, _)| terms.is_array(parameter)) {
            arrays.entry(terms.unwritten(value)).or_insert(parameter);
        }
        arrays
    }

    /// The cells of the target's arrays that the path writes, with their values.
    pub(super) fn writes(&self, terms: &Terms) -> Vec<(Cell, Term)> {
        let mut all = Vec::new();
        for (array, value) in self.assignments() {
            all.extend(writes(terms, value).into_iter().map(|(cell, value)| (Cell { array, ..cell }, value)));
        }
        all
    }

    /// `literals`, and an equation for each write, said of the target's arrays. An overwritten value becomes a variable.
    pub(super) fn after_writes(&self, terms: &mut Terms, literals: &[Term]) -> (Vec<Term>, Vec<Term>) {
        let mut all = literals.to_vec();
        for (cell, value) in self.writes(terms) {
            let written = cell.term(terms);
            all.push(terms.equal(written, value));
        }
        let old_cells: Vec<_> = self.path.results.iter().flat_map(|&result| writes(terms, result)).collect();
        let overwritten: Vec<_> = old_cells.iter().map(|(cell, _)| cell.term(terms)).collect();
        let all = forget(terms, &all, &overwritten);
        let mut restated = terms.substitute_all(&all, &mut self.arrays(terms));
        let equations = restated.split_off(literals.len());
        (restated, equations)
    }

    /// The value that a parameter gets, in terms of those that will not change.
    pub(super) fn value_of(&self, terms: &mut Terms, parameter: Term) -> Option<Term> {
        let (_, value) = self.assignments().into_iter().find(|&(own, _)| own == parameter)?;
        let (mut values, mut literals) = ([value], self.equations(terms, ParameterSet::Fixed));
        literals.extend(self.path.literals.iter().chain(&self.program.known_before(terms, self.edge)));
        let is_local = |variable| !self.target.parameters.contains(&variable);
        solve_locals(terms, &mut literals, &mut values, &is_local);
        (!terms.variables(&values).into_iter().any(is_local)).then_some(values[0])
    }

    /// Ways to say a formula about the edge's variables of the target, after `equations`. Its `bound` variables stay.
    ///
    /// A variable that the target has no term for is replaced by a bound on it. So `k < i` becomes `k < n` where a loop
    /// ends with `i ≥ n`.
    pub(super) fn restatements(
        &self,
        terms: &mut Terms,
        formula: Term,
        bound: &[Term],
        equations: &[Term],
    ) -> Vec<Term> {
        let mut literals = equations.to_vec();
        literals.extend(&self.path.literals);
        literals.extend(
            self.program.known_before(terms, self.edge).into_iter().filter(|&known| terms.equation(known).is_some()),
        );
        let mut formulas = [terms.substitute(formula, &mut self.arrays(terms))];
        let is_local = |variable| !self.target.parameters.contains(&variable) && !bound.contains(&variable);
        solve_locals(terms, &mut literals, &mut formulas, &is_local);

        let (mut pending, mut done) = (vec![formulas[0]], Vec::new());
        while let Some(formula) = pending.pop() {
            let Some(local) = terms.variables(&[formula]).into_iter().find(|&variable| is_local(variable)) else {
                done.push(without_aliasing(terms, formula));
                continue;
            };
            let mut values = Vec::new();
            for &literal in &literals {
                values.extend(terms.boundary(literal).and_then(|(a, b)| terms.solve_for(local, a, b)));
            }
            values.retain(|&value| !terms.variables(&[value]).into_iter().any(is_local));
            values.truncate(if done.len() + pending.len() < MOST_RESTATEMENTS { MOST_BOUNDS } else { 1 });
            for value in values {
                pending.push(terms.substitute(formula, &mut Substitution::from_iter([(local, value)])));
            }
        }
        done
    }
}
