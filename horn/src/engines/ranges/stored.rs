//! Counters that are kept in memory, as in `buffer->data[buffer->length++] = x`.
//!
//! Candidates are read off a copy of the system in which each such cell is a parameter. They are tested on the system itself.

use super::memory::without_aliasing;
use crate::clauses::{Clause, Predicate, System};
use crate::clock::Clock;
use crate::heuristics::Heuristic;
use crate::terms::{Op, Substitution, Term, Terms};
use crate::witness::{Conjunct, Model};

struct StoredCounter {
    predicate: Predicate,
    /// A read, in terms of the predicate's parameters.
    cell: Term,
    /// The new parameter that stands for it.
    parameter: Term,
}

pub(super) struct StoredCounters {
    /// The copy. It need not be canonical, nor mean the same.
    pub(super) system: System,
    counters: Vec<StoredCounter>,
}

impl StoredCounters {
    pub(super) fn find(terms: &mut Terms, clock: &Clock, system: &System) -> Self {
        let mut counters: Vec<StoredCounter> = Vec::new();
        for clause in &system.clauses {
            let Some(predicate) = clause.head_predicate() else { continue };
            for cell in incremented_cells(terms, clause, system.parameters(predicate)) {
                if counters.iter().all(|known| known.cell != cell) && clock.allows(Heuristic::StoredCounters) {
                    counters.push(StoredCounter { predicate, cell, parameter: terms.variable(terms.sort(cell)) });
                }
            }
        }
        let mut copy = system.clone();
        for counter in &counters {
            for clause in &mut copy.clauses {
                *clause = counter.passed_in(terms, system, clause);
            }
            copy.parameters[counter.predicate.0].push(counter.parameter);
        }
        Self { system: copy, counters }
    }

    /// A model of the system, said of the copy.
    pub(super) fn as_parameters(&self, terms: &mut Terms, model: &Model) -> Model {
        let mut images: Substitution = self.counters.iter().map(|counter| (counter.cell, counter.parameter)).collect();
        let mut model = model.clone();
        for conjunct in model.invariants.iter_mut().flatten() {
            *conjunct = conjunct.substituted(terms, &mut images);
        }
        model
    }

    /// A conjunct about the copy, said of the system.
    pub(super) fn as_cells(&self, terms: &mut Terms, conjunct: &Conjunct) -> Conjunct {
        conjunct
            .substituted(terms, &mut self.counters.iter().map(|counter| (counter.parameter, counter.cell)).collect())
    }
}

impl StoredCounter {
    /// The clause with the counter as the last argument of its predicate.
    fn passed_in(&self, terms: &mut Terms, system: &System, clause: &Clause) -> Clause {
        let mut clause = clause.clone();
        let mut names = Substitution::default();
        for atom in clause.body.iter_mut().chain(&mut clause.head).filter(|atom| atom.predicate == self.predicate) {
            let own_parameters = system.parameters(self.predicate);
            let mut binding = own_parameters.iter().copied().zip(atom.arguments.iter().copied()).collect();
            let cell = terms.substitute(self.cell, &mut binding);
            let value = without_aliasing(terms, cell);
            if terms.op(value) == Op::Select {
                names.entry(value).or_insert_with(|| terms.variable(terms.sort(value)));
            }
            atom.arguments.push(value);
        }
        let links: Vec<_> = names.iter().map(|(&cell, &name)| terms.equal(cell, name)).collect();
        let mut images: Substitution =
            clause.roots().into_iter().map(|root| (root, without_aliasing(terms, root))).collect();
        let mut clause = clause.substituted(terms, &mut images).substituted(terms, &mut names);
        if clause.head_predicate() != Some(self.predicate) {
            // After the loop the counter is a cell again.
            clause.constraint = terms.and(&[&[clause.constraint], &links[..]].concat());
        }
        clause
    }
}

/// The cells to which a clause adds a constant, where array and index are made of `parameters`, without a read.
fn incremented_cells(terms: &mut Terms, clause: &Clause, parameters: &[Term]) -> Vec<Term> {
    let mut cells = Vec::new();
    for term in terms.subterms(&clause.roots()) {
        let (Op::Store, &[array, index, value]) = (terms.op(term), terms.args(term)) else { continue };
        let is_kept = |variable: &Term| {
            let position = parameters.iter().position(|own| own == variable);
            position.is_some_and(|position| clause.head_arguments()[position] == *variable)
        };
        let array = terms.unwritten(array);
        let is_fixed = !terms.has_read(index) && terms.variables(&[index]).iter().all(is_kept);
        if !is_fixed || !parameters.contains(&array) || !terms.is_integral(terms.sort(value)) {
            continue;
        }
        let (cell, value) = (terms.select(array, index), without_aliasing(terms, value));
        let cell = without_aliasing(terms, cell);
        let increment = terms.affine_difference(value, cell);
        if increment.monomials.is_empty() && !increment.constant.is_zero() {
            cells.push(cell);
        }
    }
    cells
}
