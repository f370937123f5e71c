//! Drops the clauses that can be part of no derivation of `false`.

use super::{Reducer, Removal};
use crate::clauses::{Clause, Predicate};

impl Reducer<'_> {
    /// The positions of the clauses whose bodies can be derived, and whose heads lead to a query.
    pub(super) fn useful_clauses(&mut self, clauses: &[&Clause]) -> Vec<usize> {
        let can_apply = self.applicable_clauses(clauses);
        let mut definitions = vec![Vec::new(); self.predicate_count()];
        let mut pending = Vec::new();
        for (position, clause) in clauses.iter().enumerate().filter(|&(position, _)| can_apply[position]) {
            match clause.head_predicate() {
                Some(predicate) => definitions[predicate.0].push(position),
                None => pending.push(position),
            }
        }
        let mut useful = Vec::new();
        while let Some(position) = pending.pop() {
            useful.push(position);
            for atom in &clauses[position].body {
                pending.append(&mut definitions[atom.predicate.0]);
            }
        }
        useful.sort_unstable();
        useful
    }

    /// By clause: whether its body can be derived, whatever the constraints say. Notes the predicates that cannot.
    fn applicable_clauses(&mut self, clauses: &[&Clause]) -> Vec<bool> {
        let mut uses = vec![Vec::new(); self.predicate_count()];
        for (position, clause) in clauses.iter().enumerate() {
            for atom in &clause.body {
                uses[atom.predicate.0].push(position);
            }
        }
        let mut missing_atoms: Vec<_> = clauses.iter().map(|clause| clause.body.len()).collect();
        let mut ready: Vec<_> = (0..clauses.len()).filter(|&position| missing_atoms[position] == 0).collect();
        while let Some(position) = ready.pop() {
            let Some(predicate) = clauses[position].head_predicate() else { continue };
            for user in std::mem::take(&mut uses[predicate.0]) {
                missing_atoms[user] -= 1;
                if missing_atoms[user] == 0 {
                    ready.push(user);
                }
            }
        }
        let empty = (0..uses.len()).filter(|&predicate| !uses[predicate].is_empty());
        self.trail.removals.extend(empty.map(|predicate| Removal::Empty(Predicate(predicate))));
        missing_atoms.into_iter().map(|missing| missing == 0).collect()
    }

    pub(super) fn prune(&mut self) {
        let entries = std::mem::take(&mut self.trail.entries);
        let useful = self.useful_clauses(&entries.iter().map(|entry| &entry.clause).collect::<Vec<_>>());
        let kept = entries.into_iter().enumerate().filter(|(position, _)| useful.binary_search(position).is_ok());
        self.trail.entries = kept.map(|(_, entry)| entry).collect();
    }
}
