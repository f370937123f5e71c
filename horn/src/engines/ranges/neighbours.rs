//! Candidates from a fact that each pass establishes of two neighbouring cells: sortedness, and closed forms.

use super::candidates::guarded;
use super::iterations::Passes;
use super::memory::{Cell, reads, without_aliasing};
use crate::terms::{Linear, Number, Substitution, Term, Terms, is_unit};
use crate::witness::Conjunct;

impl Passes<'_> {
    /// If a fact relates a cell to its neighbour, what may follow for cells that are further apart.
    pub(super) fn beyond_neighbours(&self, terms: &mut Terms, fact: Term) -> Vec<Conjunct> {
        let Some((earlier, later)) = self.neighbours(terms, fact) else { return Vec::new() };
        let (other, present) = (terms.variable(terms.sort(self.variable)), self.counter.variable);
        let at = |terms: &mut Terms, cell, pass| {
            terms.substitute(cell, &mut Substitution::from_iter([(self.variable, pass)]))
        };
        let mut candidates = Vec::new();

        // The relation may be transitive: up to any later cell, or up to the last one so far.
        let later_of_other = at(terms, later, other);
        let chained = terms.substitute(fact, &mut Substitution::from_iter([(later, later_of_other)]));
        let is_reversed = self.counter.at(self.variable).position(terms, other).passed;
        let guards = [self.position.begun, terms.not(is_reversed), self.counter.position(terms, other).passed];
        candidates.push(guarded(terms, &[self.variable, other], &guards, chained));
        let last = at(terms, earlier, present);
        let up_to_last = terms.substitute(fact, &mut Substitution::from_iter([(later, last)]));
        candidates.push(self.for_all_passes(terms, &[], up_to_last));

        // A constant difference adds up.
        let step = constant_difference(terms, fact, later, earlier);
        if let Some((step, start)) = step.zip(self.counter.start)
            && is_unit(&self.counter.stride)
            && terms.sort(later) == terms.sort(present)
        {
            for first in [start, terms.shift(start, &self.counter.stride)] {
                let passes = terms.affine_difference(self.variable, first).scaled(&self.counter.stride);
                let origin = at(terms, earlier, first);
                let total = passes.shifted(&Number::ONE).scaled(&step).plus(Linear::leaf(origin));
                let total = terms.affine_term(total, terms.sort(later));
                let closed_form = terms.equal(later, total);
                candidates.push(self.for_all_passes(terms, &[], closed_form));
            }
        }
        candidates
    }

    /// The two cells of a fact, if the second is what the first will be in the next pass.
    fn neighbours(&self, terms: &mut Terms, fact: Term) -> Option<(Term, Term)> {
        let [first, second]: [Cell; 2] = reads(terms, &[fact]).try_into().ok()?;
        let (first, second) = (first.term(terms), second.term(terms));
        let next = terms.shift(self.variable, &self.counter.stride);
        let mut in_next_pass = Substitution::from_iter([(self.variable, next)]);
        [(first, second), (second, first)].into_iter().find(|&(earlier, later)| {
            let moved = terms.substitute(earlier, &mut in_next_pass);
            without_aliasing(terms, moved) == later
        })
    }
}

/// `later - earlier`, if a fact says that this is a numeral.
fn constant_difference(terms: &Terms, fact: Term, later: Term, earlier: Term) -> Option<Number> {
    let difference = terms.equation(fact)?.solved_for(later)?.minus(Linear::leaf(earlier));
    difference.monomials.is_empty().then_some(difference.constant)
}
