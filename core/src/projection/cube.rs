//! The conjunction of literals that is being projected, indexed by variable.

use std::collections::VecDeque;

use crate::terms::{Map, Set, TermId};

#[derive(Default)]
pub(super) struct Cube {
    present: Set<TermId>,
    /// By variable: the literals that it occurs in, and some that have been removed.
    occurrences: Map<TermId, Vec<TermId>>,
    /// The variables that elimination has yet to hear of.
    pub(super) new_variables: Vec<TermId>,
    /// The equalities and disequalities that elimination has yet to look at.
    pub(super) new_equalities: VecDeque<TermId>,
}

impl Cube {
    pub(super) fn contains(&self, literal: TermId) -> bool {
        self.present.contains(&literal)
    }

    pub(super) fn insert(&mut self, literal: TermId, variables: &[TermId]) {
        self.present.insert(literal);
        for &variable in variables {
            let occurrences = self.occurrences.entry(variable).or_insert_with(|| {
                self.new_variables.push(variable);
                Vec::new()
            });
            occurrences.push(literal);
        }
    }

    /// Returns whether the literal was there.
    pub(super) fn remove(&mut self, literal: TermId) -> bool {
        self.present.remove(&literal)
    }

    /// Takes back a removal. The index must not have been consulted since.
    pub(super) fn restore(&mut self, literal: TermId) {
        self.present.insert(literal);
    }

    pub(super) fn literals(&self) -> Vec<TermId> {
        let mut literals: Vec<_> = self.present.iter().copied().collect();
        literals.sort_unstable();
        literals
    }

    pub(super) fn literals_with(&mut self, variable: TermId) -> Vec<TermId> {
        let Some(literals) = self.occurrences.get_mut(&variable) else { return Vec::new() };
        literals.retain(|literal| self.present.contains(literal));
        literals.sort_unstable();
        literals.dedup();
        literals.clone()
    }

    /// An upper bound on the number of literals that a variable occurs in.
    pub(super) fn frequency(&self, variable: TermId) -> usize {
        self.occurrences.get(&variable).map_or(0, Vec::len)
    }
}
