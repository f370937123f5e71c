//! Keeps the obligations of a loop from going on for ever: `k = i`, `k = i + 1`, `k = i + 2` become `k ≥ i`.
//!
//! A cube is first *completed* with the simple comparisons that it implies. Once the search has gone round a loop, the cube
//! is *widened*: it keeps those comparisons, what the loop leaves as it is, and the literals known to matter.

use dashu_base::Abs;

use super::cube::{Watched, reads, solved, sorted};
use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::engines::blocking::Cube;
use crate::engines::strides::Strides;
use crate::smt::Smt;
use crate::terms::{Inequality, Number, Op, Set, Sort, Substitution, Term, Terms, is_positive, is_unit};
use crate::tuning::MOST_REMAINDERS;

/// What the cubes of one predicate are made of.
pub(super) struct Widening {
    pub(super) strides: Strides,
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
        strides: Strides,
    ) -> Result<Self, Stop> {
        let parameters = system.parameters(predicate);
        let mut cursors: Vec<_> = strides.counters.iter().map(|counter| counter.parameter).collect();
        let (mut accesses, mut thresholds) = (Vec::new(), Vec::new());
        for clause in system.clauses.iter().filter(|clause| clause.body.iter().any(|it| it.predicate == predicate)) {
            // The terms that mention a local variable.
            let mut with_locals = Set::default();
            for term in terms.subterms(&clause.roots()) {
                let is_local = terms.is_variable(term) && !parameters.contains(&term);
                if let (Op::Select | Op::Store, &[array, index, ..]) = (terms.op(term), terms.args(term))
                    && terms.sort(index) == Sort::INT
                    && !with_locals.contains(&index)
                    && !terms.has_read(index)
                    && !strides.is_steady(terms, index)
                {
                    accesses.push((terms.root_array(array), index));
                    cursors.extend(terms.variables(&[index]).into_iter().filter(|it| strides.varying.contains(it)));
                }
                if is_local || terms.args(term).iter().any(|arg| with_locals.contains(arg)) {
                    with_locals.insert(term);
                } else if !terms.has_read(term) {
                    thresholds.extend(outcomes(terms, term));
                }
            }
        }
        cursors.retain(|&cursor| terms.sort(cursor) == Sort::INT);
        Ok(Self { strides, cursors: sorted(cursors), accesses, thresholds: sorted(thresholds), smt: Smt::new(clock)? })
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
        candidates.extend(self.with_counters_for_bounds(terms, watched, cube));
        candidates.retain(|&literal| {
            reads(terms, &[literal]).iter().all(|read| own_reads.contains(read))
                && watched.used_by(terms, &[literal]).iter().all(|index| own_indexes.contains(index))
        });
        candidates = sorted([&candidates[..], &comparisons].concat());
        candidates.retain(|literal| !cube.contains(literal));

        let implied = self.implied(terms, &[cube, hypotheses].concat(), candidates)?;
        Ok(Completed { cube: sorted([cube, &implied].concat()), comparisons: comparisons.into_iter().collect() })
    }

    /// The candidates that follow from the premises and the invariants. None if those contradict each other.
    fn implied(&mut self, terms: &mut Terms, premises: &[Term], mut candidates: Vec<Term>) -> Result<Vec<Term>, Stop> {
        if !self.smt.is_sat(terms, premises)? {
            return Ok(Vec::new());
        }
        loop {
            let values = self.smt.values(terms, &candidates)?;
            let valued = candidates.into_iter().zip(values);
            candidates = valued.filter(|&(_, value)| value == Term::TRUE).map(|(literal, _)| literal).collect();
            let some_is_false = terms.not_all(&candidates);
            if !self.smt.is_sat(terms, &[premises, &[some_is_false]].concat())? {
                return Ok(candidates);
            }
        }
    }

    /// The literals of a completed cube that stay, and those that go. `earlier` is the cube of the last pass.
    ///
    /// A threshold always stays. A simple literal stays unless it is about a further cell: one at an index that `earlier`
    /// does not watch or, if the pass has left the cells of `earlier` untouched, at one that `earlier` does not read.
    pub(super) fn widen(
        &self,
        terms: &mut Terms,
        watched: &Watched,
        completed: &Completed,
        earlier: &[Term],
    ) -> (Cube, Vec<Term>) {
        let further_indexes = &watched.indexes[watched.used_by(terms, earlier).len()..];
        let is_untouched = earlier.iter().all(|&it| !terms.has_read(it) || completed.cube.contains(&it));
        let earlier_places: Vec<_> = reads(terms, earlier).into_iter().map(|read| terms.args(read)[1]).collect();
        let (mut kept, mut dropped) = (Vec::new(), Vec::new());
        for &literal in &completed.cube {
            let is_elsewhere = |&read: &Term| !earlier_places.contains(&terms.args(read)[1]);
            let is_about_further_cell = further_indexes.iter().any(|&index| terms.mentions(literal, index))
                || (is_untouched && reads(terms, &[literal]).iter().any(is_elsewhere));
            let is_simple = completed.comparisons.contains(&literal)
                || terms.is_variable(terms.signed_atom(literal).0)
                || self.strides.is_steady(terms, literal);
            if self.thresholds.binary_search(&literal).is_ok() || (is_simple && !is_about_further_cell) {
                kept.push(literal);
            } else {
                dropped.push(literal);
            }
        }
        (kept, dropped)
    }

    /// Where a cube has a counter beyond a steady bound, its literals with the counter in the bound's place. So `s > 255n`
    /// after a loop up to `n` suggests `s > 255i`.
    fn with_counters_for_bounds(&self, terms: &mut Terms, watched: &Watched, cube: &[Term]) -> Vec<Term> {
        let mut literals = Vec::new();
        for &literal in cube {
            let Some(Inequality { form, .. }) = terms.inequality(literal) else { continue };
            let [(a, _), (b, _)] = form.monomials[..] else { continue };
            for (counter, bound) in [(a, b), (b, a)] {
                let Some(step) = self.strides.stride(counter) else { continue };
                let is_beyond =
                    form.coefficient(counter).is_some_and(|factor| is_positive(factor) != is_positive(step));
                let is_parameter = terms.is_variable(bound) && !watched.indexes.contains(&bound);
                if is_beyond
                    && is_parameter
                    && self.strides.is_steady(terms, bound)
                    && let Some(value) = solved(terms, &form, bound)
                {
                    literals.extend(terms.substitute_all(cube, &mut Substitution::from_iter([(bound, value)])));
                }
            }
        }
        literals
    }

    /// The simple literals about the terms of a cube.
    fn comparisons(&self, terms: &mut Terms, watched: &Watched, cube: &[Term]) -> Vec<Term> {
        let names = watched.used_by(terms, cube);
        let mut literals = self.remainders(terms, &names);
        for (a, b) in self.comparable_pairs(terms, &names, cube) {
            for atom in [terms.at_most(a, b), terms.less(a, b)] {
                literals.extend([atom, terms.not(atom)]);
            }
        }
        literals.retain(|&literal| literal != Term::FALSE);
        sorted(literals)
    }

    /// The pairs of integers whose order may matter, in a cube with the watched indexes `names`.
    fn comparable_pairs(&self, terms: &mut Terms, names: &[Term], cube: &[Term]) -> Vec<(Term, Term)> {
        let (zero, cells) = (terms.int(0), reads(terms, cube));
        let mut pairs = Vec::new();

        // Indexes of one array.
        let mut accesses = self.accesses.clone();
        for &cell in &cells {
            let (array, index) = (terms.root_array(cell), terms.args(cell)[1]);
            for &(other_array, other_index) in &accesses {
                if other_array == array {
                    pairs.push((index, other_index));
                }
            }
            accesses.push((array, index));
        }
        // The watched indexes, with each other, the cursors and 0.
        for (position, &name) in names.iter().enumerate() {
            pairs.extend(self.cursors.iter().chain(&names[..position]).chain([&zero]).map(|&other| (name, other)));
        }
        // The parameters that the loops change.
        let mut varying = terms.variables(cube);
        varying.retain(|variable| self.strides.varying.contains(variable));
        let varying = sorted([&varying[..], &self.cursors].concat());
        for (position, &parameter) in varying.iter().enumerate() {
            pairs.extend(varying[..position].iter().map(|&other| (parameter, other)));
        }
        // The elements, with each other and 0.
        for (position, &cell) in cells.iter().enumerate() {
            pairs.extend(cells[..position].iter().chain([&zero]).map(|&other| (cell, other)));
        }
        pairs.retain(|&(a, b)| terms.sort(a) == Sort::INT && terms.sort(b) == Sort::INT);
        pairs
    }

    /// That the distance from a counter to a watched index leaves this or that remainder by the counter's stride.
    fn remainders(&self, terms: &mut Terms, names: &[Term]) -> Vec<Term> {
        let mut literals = Vec::new();
        for counter in self.strides.counters.iter().filter(|counter| !is_unit(&counter.step)) {
            let stride = counter.step.clone().abs();
            let values: Vec<_> = (0..MOST_REMAINDERS).filter(|&value| Number::from(value) < stride).collect();
            let stride = terms.numeral(stride, Sort::INT);
            for &name in names {
                let distance = terms.subtract(name, counter.parameter);
                let remainder = terms.divide(Op::Mod, distance, stride);
                for &value in &values {
                    let value = terms.int(value);
                    literals.push(terms.equal(remainder, value));
                }
            }
        }
        literals
    }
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
