//! Keeps the obligations of a loop from going on for ever: `k = i`, `k = i + 1`, `k = i + 2` become `k ≥ i`.
//!
//! A cube is first *completed* with the simple comparisons that it implies. Once the search has gone round a loop, the cube
//! is *widened*: it keeps those comparisons, what the loop leaves as it is, and the literals known to matter.

use dashu_base::Abs;

use super::counters::Counters;
use super::cube::{Cube, Watched, has_read, mentions, reads, sorted};
use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::smt::Smt;
use crate::terms::{Op, Set, Sort, Term, Terms, is_unit};

/// What the cubes of one predicate are made of.
pub(super) struct Widening {
    pub(super) counters: Counters,
    /// The parameters that have a stride, or that the loops change and use in an index.
    cursors: Vec<Term>,
    /// The arrays and moving indexes, over the parameters, at which the predicate's clauses read and write.
    accesses: Vec<(Term, Term)>,
    /// The literals that widening keeps: the tests of the clauses, and those that obligations have shown to matter.
    thresholds: Vec<Term>,
    /// It knows the ground invariants of the predicate.
    smt: Smt,
}

/// A cube with the comparisons that it implies.
pub(super) struct Completed {
    pub(super) cube: Cube,
    comparisons: Set<Term>,
}

impl Widening {
    pub(super) fn new(
        terms: &mut Terms,
        clock: &Clock,
        system: &System,
        predicate: Predicate,
        counters: Counters,
    ) -> Result<Self, Stop> {
        let parameters = system.parameters(predicate);
        let mut cursors: Vec<_> = counters.strided.iter().map(|counter| counter.parameter).collect();
        let (mut accesses, mut thresholds) = (Vec::new(), Vec::new());
        for clause in system.clauses.iter().filter(|clause| clause.body.iter().any(|it| it.predicate == predicate)) {
            let mut foreign = Set::default();
            for term in terms.subterms(&clause.roots()) {
                let is_local = terms.is_variable(term) && !parameters.contains(&term);
                if let (Op::Select | Op::Store, &[array, index, ..]) = (terms.op(term), terms.args(term))
                    && terms.sort(index) == Sort::INT
                    && !foreign.contains(&index)
                    && !has_read(terms, index)
                    && !counters.is_steady(terms, index)
                {
                    accesses.push((root(terms, array), index));
                    cursors.extend(terms.variables(&[index]).into_iter().filter(|it| counters.varying.contains(it)));
                }
                if is_local || terms.args(term).iter().any(|arg| foreign.contains(arg)) {
                    foreign.insert(term);
                } else if !has_read(terms, term) {
                    thresholds.extend(outcomes(terms, term));
                }
            }
        }
        cursors.retain(|&cursor| terms.sort(cursor) == Sort::INT);
        Ok(Self { counters, cursors: sorted(cursors), accesses, thresholds: sorted(thresholds), smt: Smt::new(clock)? })
    }

    pub(super) fn add_invariant(&mut self, terms: &Terms, formula: Term) -> Result<(), Stop> {
        self.smt.assert(terms, formula)
    }

    /// Has widening keep these literals from now on.
    pub(super) fn keep(&mut self, literals: &[Term]) {
        self.thresholds = sorted([&self.thresholds, literals].concat());
    }

    /// Adds the comparisons and the thresholds that the cube implies, given the `hypotheses`.
    pub(super) fn complete(
        &mut self,
        terms: &mut Terms,
        watched: &Watched,
        cube: &[Term],
        hypotheses: &[Term],
    ) -> Result<Completed, Stop> {
        let comparisons = self.comparisons(terms, watched, cube);
        let own_reads = reads(terms, cube);
        let own_indexes = watched.used_by(terms, cube);
        let mut candidates = self.thresholds.clone();
        candidates.retain(|&literal| {
            reads(terms, &[literal]).iter().all(|read| own_reads.contains(read))
                && watched.used_by(terms, &[literal]).iter().all(|index| own_indexes.contains(index))
        });
        candidates = sorted([&candidates[..], &comparisons].concat());
        candidates.retain(|literal| !cube.contains(literal));

        let premises = [cube, hypotheses].concat();
        let mut some_is_false = Term::TRUE;
        while self.smt.is_sat(terms, &[&premises[..], &[some_is_false]].concat())? {
            let mut values = self.smt.values(terms, &candidates)?.into_iter();
            candidates.retain(|_| values.next() == Some(Term::TRUE));
            some_is_false = terms.not_all(&candidates);
        }
        if some_is_false == Term::TRUE {
            candidates.clear();
        }
        Ok(Completed { cube: sorted([cube, &candidates].concat()), comparisons: comparisons.into_iter().collect() })
    }

    /// The literals of a completed cube that stay, and those that go. `earlier` is the cube of the last pass.
    ///
    /// It is to watch no more indexes than that. If it still says the same of those cells, the pass has not touched them,
    /// and the cells that the pass has read elsewhere are taken not to matter.
    pub(super) fn widen(
        &self,
        terms: &mut Terms,
        watched: &Watched,
        completed: &Completed,
        earlier: &[Term],
    ) -> (Cube, Vec<Term>) {
        let further_indexes = &watched.indexes[watched.used_by(terms, earlier).len()..];
        let is_untouched = earlier.iter().all(|&it| !has_read(terms, it) || completed.cube.contains(&it));
        let earlier_places: Vec<_> = reads(terms, earlier).into_iter().map(|read| terms.args(read)[1]).collect();
        let (mut kept, mut dropped) = (Vec::new(), Vec::new());
        for &literal in &completed.cube {
            let is_elsewhere = |&read: &Term| !earlier_places.contains(&terms.args(read)[1]);
            let has_further_index = further_indexes.iter().any(|&index| mentions(terms, literal, index))
                || (is_untouched && reads(terms, &[literal]).iter().any(is_elsewhere));
            let is_simple = completed.comparisons.contains(&literal)
                || terms.is_variable(terms.signed_atom(literal).0)
                || self.counters.is_steady(terms, literal);
            if self.thresholds.binary_search(&literal).is_ok() || (is_simple && !has_further_index) {
                kept.push(literal);
            } else {
                dropped.push(literal);
            }
        }
        (kept, dropped)
    }

    /// The simple literals about the terms of a cube.
    fn comparisons(&self, terms: &mut Terms, watched: &Watched, cube: &[Term]) -> Vec<Term> {
        let zero = terms.int(0);
        let names = watched.used_by(terms, cube);
        let cells = reads(terms, cube);
        let mut pairs = Vec::new();
        for (position, &cell) in cells.iter().enumerate() {
            let (array, index) = (root(terms, cell), terms.args(cell)[1]);
            let other_cells = cells[..position].iter().map(|&other| (root(terms, other), terms.args(other)[1]));
            for (other_array, other) in self.accesses.iter().copied().chain(other_cells) {
                if other_array == array && terms.sort(index) == Sort::INT && terms.sort(other) == Sort::INT {
                    pairs.push((index, other));
                }
            }
        }
        for (position, &name) in names.iter().enumerate() {
            pairs.extend(self.cursors.iter().chain(&names[..position]).map(|&other| (name, other)));
        }
        pairs.extend(names.iter().map(|&name| (name, zero)));
        for (position, &cursor) in self.cursors.iter().enumerate() {
            pairs.extend(self.cursors[..position].iter().map(|&other| (cursor, other)));
        }
        let mut data = cells;
        data.retain(|&cell| terms.sort(cell) == Sort::INT);
        for (position, &cell) in data.iter().enumerate() {
            pairs.extend(data[..position].iter().chain([&zero]).map(|&other| (cell, other)));
        }

        let mut literals = Vec::new();
        for (a, b) in pairs {
            for atom in [terms.at_most(a, b), terms.less(a, b)] {
                literals.extend([atom, terms.not(atom)]);
            }
        }
        for counter in self.counters.strided.iter().filter(|counter| !is_unit(&counter.stride)) {
            let stride = terms.numeral(counter.stride.clone().abs(), Sort::INT);
            for &name in &names {
                let distance = terms.subtract(name, counter.parameter);
                let remainder = terms.divide(Op::Mod, distance, stride);
                literals.push(terms.equal(remainder, zero));
            }
        }
        literals.retain(|&literal| literal != Term::FALSE);
        sorted(literals)
    }
}

/// The array that a term reads or writes, at whatever depth.
fn root(terms: &Terms, mut array: Term) -> Term {
    while matches!(terms.op(array), Op::Store | Op::Select) {
        array = terms.args(array)[0];
    }
    array
}

/// The bounds by which a comparison of numbers can turn out, strict and not. Other terms have none.
fn outcomes(terms: &mut Terms, test: Term) -> Vec<Term> {
    let atoms = match (terms.op(test), terms.args(test)) {
        (Op::Le | Op::Lt, _) => vec![test],
        (Op::Eq, &[a, b]) if terms.sort(a).is_numeric() => vec![terms.at_most(a, b), terms.less(a, b)],
        _ => Vec::new(),
    };
    atoms.into_iter().flat_map(|atom| [atom, terms.not(atom)]).collect()
}
