//! Finds the equality atoms whose sides are pairwise equal. If one of them is false, so are the others.
//!
//! Without this the search would have to decide `c = d`, and meet a conflict, to learn that it contradicts `a ≠ b`.

use std::collections::hash_map::Entry;

use super::search::{Assignment, Cause, Lit};
use crate::terms::{Map, TermId};

/// An equality atom, with its sides in some order.
#[derive(Clone, Copy)]
pub(super) struct EqualityAtom {
    pub(super) lit: Lit,
    pub(super) sides: [TermId; 2],
}

#[derive(Default)]
struct AtomLinks {
    /// Whether a congruent atom stands for it in the table.
    is_represented: bool,
    /// The positions of the pairs that it is in.
    pairs: Vec<u32>,
}

/// A change that a backtrack takes back.
pub(super) enum AtomChange {
    Inserted { roots: [TermId; 2] },
    Paired,
}

#[derive(Default)]
pub(super) struct CongruentAtoms {
    /// Atoms under the roots of their sides, ascending. An entry with a former root is never looked up.
    by_roots: Map<[TermId; 2], EqualityAtom>,
    /// Atoms whose sides are equal in this order. The second represents the first.
    pairs: Vec<[EqualityAtom; 2]>,
    /// By variable.
    links: Vec<AtomLinks>,
}

impl CongruentAtoms {
    /// Enters a new atom under its own sides. That entry is right whenever both are roots, so it is never undone.
    pub(super) fn add(&mut self, lit: Lit, a: TermId, b: TermId) {
        if self.links.len() <= lit.var().index() {
            self.links.resize_with(lit.var().index() + 1, AtomLinks::default);
        }
        let sides = [a.min(b), a.max(b)];
        self.by_roots.entry(sides).or_insert(EqualityAtom { lit, sides });
    }

    /// After a merge: enters an atom under the new roots of its sides, or pairs it with the atom that is there.
    pub(super) fn update(
        &mut self,
        mut atom: EqualityAtom,
        mut roots: [TermId; 2],
        assignment: &mut Assignment,
    ) -> Option<AtomChange> {
        if self.links[atom.lit.var().index()].is_represented {
            return None;
        }
        if roots[0] > roots[1] {
            roots.reverse();
            atom.sides.reverse();
        }
        let representative = match self.by_roots.entry(roots) {
            Entry::Occupied(entry) if entry.get().lit == atom.lit => return None,
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                entry.insert(atom);
                return Some(AtomChange::Inserted { roots });
            }
        };
        let pair = self.pairs.len() as u32;
        self.pairs.push([atom, representative]);
        self.links[atom.lit.var().index()].is_represented = true;
        for member in [atom, representative] {
            self.links[member.lit.var().index()].pairs.push(pair);
        }
        self.propagate(pair, assignment);
        Some(AtomChange::Paired)
    }

    pub(super) fn undo(&mut self, change: AtomChange) {
        match change {
            AtomChange::Inserted { roots } => _ = self.by_roots.remove(&roots),
            AtomChange::Paired => {
                let pair = self.pairs.pop().expect("it has been made");
                self.links[pair[0].lit.var().index()].is_represented = false;
                for member in pair {
                    self.links[member.lit.var().index()].pairs.pop();
                }
            }
        }
    }

    /// Takes in that an equality has become false.
    pub(super) fn assert_false(&self, equality: Lit, assignment: &mut Assignment) {
        for &pair in &self.links[equality.var().index()].pairs {
            self.propagate(pair, assignment);
        }
    }

    fn propagate(&self, pair: u32, assignment: &mut Assignment) {
        let [first, second] = self.pairs[pair as usize].map(|atom| atom.lit);
        let cause = Cause { premise: None, note: pair };
        match (assignment.value(first), assignment.value(second)) {
            (Some(false), None) => assignment.imply(!second, cause),
            (None, Some(false)) => assignment.imply(!first, cause),
            _ => {}
        }
    }

    /// An equality that has been made false for this cause, and then the congruent one that was false before.
    pub(super) fn pair_behind(&self, equality: Lit, cause: Cause) -> [EqualityAtom; 2] {
        let [first, second] = self.pairs[cause.note as usize];
        if first.lit == equality { [first, second] } else { [second, first] }
    }
}
