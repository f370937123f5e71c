//! Names the cells that a cube reads at moving indexes by watched indexes.
//!
//! `a[i] < 0` becomes `a[k] < 0 ∧ k ≤ i ∧ k ≥ i`. That is the same cube, but a lemma may drop one of the bounds, and then
//! speaks of a range of cells.

use super::cube::{Watched, fixed_value, reads, solved, sorted};
use crate::engines::blocking::Cube;
use crate::engines::strides::Strides;
use crate::terms::{Linear, Number, Sort, Substitution, Term, Terms, is_unit};

/// Restates the cubes of one predicate.
pub(super) struct Naming<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) watched: &'a Watched,
    pub(super) strides: &'a Strides,
}

/// Which of the literals about cells a substitution is applied to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Restate {
    AllCells,
    /// Those with an index that it changes.
    MovedCells,
}

impl Naming<'_> {
    /// A cube with the same facts as the literals, in which as much as possible is *steady*: the same in each pass.
    pub(super) fn cube(&mut self, literals: Vec<Term>) -> Cube {
        let literals = self.name_indirect_indexes(literals);
        let literals = match self.tied_to_watched_index(&literals) {
            Some(tied) => tied,
            None => self.add_steady_consequences(literals),
        };
        let literals = self.name_moving_indexes(literals);
        sorted(self.remove_offsets(literals))
    }

    /// Watches the cells whose indexes are read from an array or divided: `a[p[i]] < 0` becomes `a[k] < 0 ∧ k = p[i]`.
    fn name_indirect_indexes(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        while let Some(name) = self.watched.unused_by(self.terms, &literals) {
            let mut leaves = Vec::new();
            for read in reads(self.terms, &literals).into_iter().rev() {
                leaves.extend(self.terms.linear(self.terms.args(read)[1]).leaves());
            }
            leaves.retain(|&leaf| !self.terms.is_variable(leaf) && self.terms.sort(leaf) == Sort::INT);
            let is_indirect = |&leaf: &Term| self.terms.has_read(leaf) || !self.strides.is_steady(self.terms, leaf);
            let Some(leaf) = leaves.into_iter().find(is_indirect) else { break };
            literals = self.terms.substitute_all(&literals, &mut Substitution::from_iter([(leaf, name)]));
            literals.extend([self.terms.at_most(name, leaf), self.terms.at_most(leaf, name)]);
        }
        literals
    }

    /// Where a counter stands at a watched index, says of the index what the literals say of the counter: `a[k] ≠ i ∧ k = i`
    /// becomes `a[k] ≠ k ∧ k = i`.
    fn tied_to_watched_index(&mut self, literals: &[Term]) -> Option<Vec<Term>> {
        let (watched, strides) = (self.watched, self.strides);
        let is_watched = |terms: &mut Terms, value| {
            strides.is_steady(terms, value) && watched.occur_in(terms, value) && !terms.has_read(value)
        };
        for counter in &strides.counters {
            if let Some(value) = fixed_value(self.terms, literals, counter.parameter, is_watched) {
                let mut images = strides.in_other_pass(self.terms, counter, value);
                return Some(self.restated(literals, &mut images, Restate::AllCells));
            }
        }
        None
    }

    /// Where a counter has a value that the loops do not change, as in the last pass, adds what that means for the watched
    /// cells: `k > 2n - i ∧ i = n - 1` implies `k > n + 1`, which widening will keep.
    fn add_steady_consequences(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        let strides = self.strides;
        for counter in &strides.counters {
            let is_steady = |terms: &mut Terms, value| strides.is_steady(terms, value);
            let Some(value) = fixed_value(self.terms, &literals, counter.parameter, is_steady) else { continue };
            let mut images = strides.in_other_pass(self.terms, counter, value);
            for literal in literals.clone() {
                let is_watched = self.watched.occur_in(self.terms, literal);
                if is_watched && reads(self.terms, &[literal]).into_iter().all(|read| is_steady(self.terms, read)) {
                    literals.push(self.terms.substitute(literal, &mut images));
                }
            }
            break;
        }
        literals
    }

    /// Applies a substitution of terms for others that equal them. A literal without a read stays beside its image.
    fn restated(&mut self, literals: &[Term], images: &mut Substitution, which: Restate) -> Vec<Term> {
        let mut restated = Vec::new();
        for &literal in literals {
            let image = self.terms.substitute(literal, images);
            let own_reads = reads(self.terms, &[literal]);
            if own_reads.is_empty() {
                restated.extend([literal, image]);
            } else if which == Restate::AllCells || own_reads.iter().any(|read| images[read] != *read) {
                restated.push(image);
            } else {
                restated.push(literal);
            }
        }
        sorted(restated)
    }

    /// Watches the cells whose indexes the loops change, as far as there are indexes left.
    fn name_moving_indexes(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        let mut tried = Vec::new();
        while let Some(name) = self.watched.unused_by(self.terms, &literals) {
            let mut indexes: Vec<_> =
                reads(self.terms, &literals).iter().map(|&read| self.terms.args(read)[1]).collect();
            indexes.retain(|&index| !tried.contains(&index) && !self.strides.is_steady(self.terms, index));
            let Some(&index) = indexes.first() else { break };
            tried.push(index);
            let Some((named, mut images)) = self.moving_part(index, name) else { continue };
            tried.push(self.terms.substitute(index, &mut images));

            literals = self.restated(&literals, &mut images, Restate::MovedCells);
            literals.extend([self.terms.at_most(name, named), self.terms.at_most(named, name)]);
            literals = sorted(self.without_second_name(literals, name));
        }
        literals
    }

    /// Substitutes for a watched index that the literals keep at a steady distance from another.
    fn without_second_name(&mut self, literals: Vec<Term>, name: Term) -> Vec<Term> {
        let (watched, strides) = (self.watched, self.strides);
        let is_watched = |terms: &mut Terms, value| strides.is_steady(terms, value) && watched.occur_in(terms, value);
        match fixed_value(self.terms, &literals, name, is_watched) {
            Some(value) => self.terms.substitute_all(&literals, &mut Substitution::from_iter([(name, value)])),
            None => literals,
        }
    }

    /// The part of an index that `name` should stand for, and the substitution that puts the name in its place.
    fn moving_part(&mut self, index: Term, name: Term) -> Option<(Term, Substitution)> {
        let terms = &mut *self.terms;
        for counter in &self.strides.counters {
            if terms.mentions(index, counter.parameter) {
                let images = self.strides.in_other_pass(terms, counter, name);
                let image = terms.substitute(index, &mut images.clone());
                if self.strides.is_steady(terms, image) {
                    return Some((counter.parameter, images));
                }
            }
        }
        if terms.sort(index) != Sort::INT {
            return None;
        }
        let mut moving = terms.linear(index);
        moving.constant = Number::ZERO;
        moving.monomials.retain(|(leaf, _)| self.strides.varying.contains(leaf));
        // A variable with the coefficient 1 or -1 is preferred, since the name can then stand for all that moves.
        let &(variable, _) = moving.monomials.iter().max_by_key(|(_, coefficient)| is_unit(coefficient))?;
        match solved(terms, &moving.clone().minus(Linear::leaf(name)), variable) {
            Some(value) => Some((terms.sum(moving, Sort::INT), Substitution::from_iter([(variable, value)]))),
            None => Some((variable, Substitution::from_iter([(variable, name)]))),
        }
    }

    /// Shifts each watched index so that some read at it has no constant offset. Like cubes then have like literals.
    fn remove_offsets(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        for name in self.watched.used_by(self.terms, &literals) {
            let mut offsets = Vec::new();
            for read in reads(self.terms, &literals) {
                let index = self.terms.linear(self.terms.args(read)[1]);
                if let Some(coefficient) = index.coefficient(name) {
                    offsets.push(Number::from((&index.constant / coefficient).floor()));
                }
            }
            if !offsets.contains(&Number::ZERO)
                && let Some(offset) = offsets.into_iter().min()
            {
                let shifted = self.terms.sum(Linear::leaf(name).shifted(&-offset), Sort::INT);
                literals = self.terms.substitute_all(&literals, &mut Substitution::from_iter([(name, shifted)]));
            }
        }
        literals
    }
}
