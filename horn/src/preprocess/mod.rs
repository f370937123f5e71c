//! A system of clauses goes in; a smaller, canonical one comes out, with the trail that carries its witnesses back.
//!
//! `records` splits records into their fields, `prune` drops the predicates that cannot matter, `slice` the arguments that
//! do not, and `inline` resolves predicates away. Each only appends predicates, and notes on the trail what the earlier
//! ones mean. `restore` follows the trail back with a model, and `replay` turns a derivation into one of the clauses given.

mod inline;
mod prune;
mod records;
mod replay;
mod restore;
mod simplify;
mod slice;

use std::rc::Rc;

pub(crate) use replay::Replay;

use crate::clauses::{Atom, Clause, Predicate, System};
use crate::clock::{Clock, Stop};
use crate::terms::{Term, Terms, substitution};

/// How a clause has come about.
enum Origin {
    /// It is the given clause at this position.
    Given(usize),
    /// The `inner` clause, with `atoms` in its body, has replaced the atom of `predicate` at `position` in the `outer`.
    Resolved { outer: Rc<Origin>, position: usize, predicate: Predicate, inner: Rc<Origin>, atoms: usize },
    /// It is the disjunction of two clauses with the same predicates.
    Merged(Rc<Origin>, Rc<Origin>),
}

/// A canonical clause, while the system is being reduced.
#[derive(Clone)]
struct Entry {
    clause: Clause,
    origin: Rc<Origin>,
    /// How many given clauses its origin has, counting each use.
    parts: usize,
    /// The number of its subterms.
    size: usize,
    /// The variables of its constraint.
    constrained: Vec<Term>,
}

/// How a predicate has left the system. One that leaves without a note is `true`.
enum Removal {
    /// No clause derives it.
    Empty(Predicate),
    /// It is equivalent to this atom over its parameters.
    Replaced(Predicate, Atom),
    /// The `definitions` of it have been resolved with the `uses`.
    Inlined { predicate: Predicate, definitions: Vec<Clause>, uses: Vec<Clause> },
}

/// A predicate as a view of a given one.
#[derive(Clone)]
struct View {
    given: Predicate,
    /// For each of its parameters, a term over those of the given predicate.
    arguments: Vec<Term>,
}

/// What it takes to turn a witness of the reduced system into one of the given system.
pub(crate) struct Trail {
    /// The given clauses, with every predicate that there has been. The given predicates come first.
    given: System,
    given_predicates: usize,
    /// By predicate.
    views: Vec<View>,
    removals: Vec<Removal>,
    /// By predicate of the reduced system: which one it is here.
    kept: Vec<Predicate>,
    /// The clauses of the reduced system, with the predicates as they are numbered here.
    entries: Vec<Entry>,
}

/// The state of preprocessing.
struct Reducer<'a> {
    terms: &'a mut Terms,
    clock: &'a Clock,
    trail: Trail,
}

/// Reduces a system, which need not be canonical.
pub(crate) fn preprocess(terms: &mut Terms, clock: &Clock, system: &System) -> Result<(System, Trail), Stop> {
    let view = |predicate| View { given: predicate, arguments: system.parameters(predicate).to_vec() };
    let trail = Trail {
        given: system.clone(),
        given_predicates: system.parameters.len(),
        views: system.predicates().map(view).collect(),
        removals: Vec::new(),
        kept: Vec::new(),
        entries: Vec::new(),
    };
    let mut reducer = Reducer { terms, clock, trail };
    let useful = reducer.useful_clauses(&system.clauses.iter().collect::<Vec<_>>());
    let clauses = reducer.split_records(&useful);
    for (position, clause) in useful.into_iter().zip(clauses) {
        let entry = reducer.canonical_entry(&clause, Rc::new(Origin::Given(position)))?;
        reducer.trail.entries.extend(entry);
    }
    reducer.inline()?;
    Ok(reducer.finish())
}

impl Reducer<'_> {
    fn parameters(&self, predicate: Predicate) -> &[Term] {
        self.trail.given.parameters(predicate)
    }

    fn predicate_count(&self) -> usize {
        self.trail.views.len()
    }

    fn charge(&self) -> Result<(), Stop> {
        self.clock.spend(1 + self.terms.take_work())
    }

    /// Puts a new predicate in the place of `old`. `arguments` gives its parameters as terms over the old ones.
    fn replace_predicate(&mut self, old: Predicate, parameters: Vec<Term>, arguments: Vec<Term>) -> Predicate {
        let View { given, arguments: old_view } = &self.trail.views[old.0];
        let mut binding = substitution(self.trail.given.parameters(old), old_view);
        let view = View { given: *given, arguments: self.terms.substitute_all(&arguments, &mut binding) };
        self.trail.views.push(view);
        let predicate = self.trail.given.add_predicate(parameters);
        self.trail.removals.push(Removal::Replaced(old, Atom { predicate, arguments }));
        predicate
    }

    /// Numbers the predicates that are left from zero.
    fn finish(mut self) -> (System, Trail) {
        let mut reduced = System::default();
        let mut numbers = vec![None; self.predicate_count()];
        for entry in &self.trail.entries {
            let mut clause = entry.clause.clone();
            for atom in clause.body.iter_mut().chain(&mut clause.head) {
                let old = atom.predicate;
                atom.predicate = *numbers[old.0].get_or_insert_with(|| {
                    self.trail.kept.push(old);
                    reduced.add_predicate(self.trail.given.parameters(old).to_vec())
                });
            }
            reduced.clauses.push(clause);
        }
        (reduced, self.trail)
    }
}
