//! The clause database, with unit propagation by two watched literals.

use super::assignment::{Antecedent, Assignment, Lit};
use super::log::EntryId;
use crate::options::GroundOptions;

/// Where a clause starts in the arena. It changes when clauses are deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseId(u32);

/// The cells before a clause's literals, by their offsets.
const LENGTH: usize = 0;
const ENTRY: usize = 1;
const GLUE: usize = 2;
const HEADER: usize = 3;
/// A flag in the cell of the glue: a conflict has used the clause since the last deletion.
const RECENTLY_USED: u32 = 1 << 31;
/// The glue of a clause that is never deleted for its glue.
pub(super) const IRREDUNDANT: u32 = 0;

#[derive(Clone, Copy)]
struct Watch {
    /// The clause's start, doubled, plus one if it is binary.
    tagged_clause: u32,
    /// Another literal of the clause: while it is true, the clause needs no visit.
    blocker: Lit,
}

impl Watch {
    fn clause(self) -> ClauseId {
        ClauseId(self.tagged_clause >> 1)
    }

    fn is_binary(self) -> bool {
        self.tagged_clause & 1 == 1
    }
}

#[derive(Default)]
pub(super) struct Clauses {
    /// Each clause's header, whose numbers are stored as literals, and then its literals. The first two are watched.
    arena: Vec<Lit>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub(super) fn add_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// The glue of a learned clause is the number of decision levels among its literals. A clause of fewer than two
    /// literals is not watched, and serves only as an antecedent or a conflict.
    pub(super) fn add(&mut self, lits: &[Lit], entry: EntryId, glue: u32) -> ClauseId {
        self.push(lits, entry, glue | RECENTLY_USED)
    }

    fn push(&mut self, lits: &[Lit], entry: EntryId, flagged_glue: u32) -> ClauseId {
        let id = ClauseId(self.arena.len() as u32);
        self.arena.extend([lits.len() as u32, entry.0, flagged_glue].map(Lit));
        self.arena.extend_from_slice(lits);
        if let [first, second, ..] = *lits {
            let tagged_clause = id.0 << 1 | u32::from(lits.len() == 2);
            self.watches[first.index()].push(Watch { tagged_clause, blocker: second });
            self.watches[second.index()].push(Watch { tagged_clause, blocker: first });
        }
        id
    }

    #[inline]
    fn header(&self, clause: ClauseId, offset: usize) -> u32 {
        self.arena[clause.0 as usize + offset].0
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseId) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        &self.arena[start..start + self.header(clause, LENGTH) as usize]
    }

    pub(super) fn entry(&self, clause: ClauseId) -> EntryId {
        EntryId(self.header(clause, ENTRY))
    }

    pub(super) fn memory(&self) -> usize {
        self.arena.len()
    }

    pub(super) fn glue(&self, clause: ClauseId) -> u32 {
        self.header(clause, GLUE) & !RECENTLY_USED
    }

    fn is_recently_used(&self, clause: ClauseId) -> bool {
        self.header(clause, GLUE) & RECENTLY_USED != 0
    }

    pub(super) fn note_use(&mut self, clause: ClauseId) {
        self.arena[clause.0 as usize + GLUE].0 |= RECENTLY_USED;
    }

    /// Draws the consequences of `lit`, which has become true, and counts the watches. Fails with a false clause.
    pub(super) fn propagate(
        &mut self,
        lit: Lit,
        assignment: &mut Assignment,
        visits: &mut u64,
    ) -> Result<(), ClauseId> {
        let falsified = !lit;
        if self.watches[falsified.index()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        *visits += watches.len() as u64;
        let (mut kept, mut next) = (0, 0);
        let mut result = Ok(());
        while next < watches.len() {
            let mut watch = watches[next];
            next += 1;
            let needs_visit = !watch.is_binary() && !assignment.is_true(watch.blocker);
            if needs_visit && self.move_watch(&mut watch, falsified, assignment) {
                continue;
            }
            watches[kept] = watch;
            kept += 1;
            // The blocker is true, or else it is the only literal that may not be false.
            match assignment.value(watch.blocker) {
                Some(true) => {}
                None => assignment.assign(watch.blocker, Antecedent::Clause(watch.clause())),
                Some(false) => {
                    result = Err(watch.clause());
                    break;
                }
            }
        }
        if next == watches.len() {
            watches.truncate(kept);
        } else {
            watches.drain(kept..next);
        }
        self.watches[falsified.index()] = watches;
        result
    }

    /// Makes the clause's other watched literal the blocker. Unless that is true, moves the watch from `falsified` to
    /// a literal that is not false. Returns whether it has moved.
    #[inline(always)]
    fn move_watch(&mut self, watch: &mut Watch, falsified: Lit, assignment: &Assignment) -> bool {
        let start = watch.clause().0 as usize + HEADER;
        let length = self.header(watch.clause(), LENGTH) as usize;
        let lits = &mut self.arena[start..start + length];
        // One of the first two literals is `falsified`. This finds the other without a branch.
        let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
        watch.blocker = other;
        if assignment.is_true(other) {
            return false;
        }
        let Some(offset) = lits[2..].iter().position(|&lit| !assignment.is_false(lit)) else { return false };
        let replacement = std::mem::replace(&mut lits[2 + offset], falsified);
        lits[0] = other;
        lits[1] = replacement;
        self.watches[replacement.index()].push(*watch);
        true
    }

    /// The clauses of at least two literals.
    fn watched(&self) -> Vec<ClauseId> {
        let mut clauses = Vec::new();
        let mut clause = ClauseId(0);
        while (clause.0 as usize) < self.arena.len() {
            let length = self.header(clause, LENGTH);
            if length >= 2 {
                clauses.push(clause);
            }
            clause.0 += HEADER as u32 + length;
        }
        clauses
    }

    /// The watched clauses that have no true literal.
    pub(super) fn unsatisfied(&self, assignment: &Assignment) -> Vec<ClauseId> {
        let mut clauses = self.watched();
        clauses.retain(|&clause| !self.lits(clause).iter().any(|&lit| assignment.is_true(lit)));
        clauses
    }

    /// Deletes the satisfied clauses, and the less promising half of the learned ones. Only at level 0, with all
    /// propagated and no antecedent needed any more.
    pub(super) fn delete_learned(&mut self, assignment: &Assignment, limits: &GroundOptions) {
        let is_protected = |&clause: &ClauseId| {
            let most_glue = if self.is_recently_used(clause) { limits.useful_glue } else { limits.permanent_glue };
            self.glue(clause) <= most_glue
        };
        let (mut kept, mut candidates): (Vec<_>, Vec<_>) =
            self.unsatisfied(assignment).into_iter().partition(is_protected);
        candidates.sort_by_cached_key(|&id| (!self.is_recently_used(id), self.glue(id), self.lits(id).len()));
        kept.extend(&candidates[..candidates.len() / 2]);
        kept.sort_unstable();
        for &clause in &kept {
            self.arena[clause.0 as usize + GLUE].0 &= !RECENTLY_USED;
        }
        self.keep_only(&kept, assignment);
    }

    /// Builds the arena and the watches anew from these clauses, less their false literals.
    pub(super) fn keep_only(&mut self, kept: &[ClauseId], assignment: &Assignment) {
        let old = Self { arena: std::mem::take(&mut self.arena), watches: Vec::new() };
        for clause in old.watched() {
            for lit in &old.lits(clause)[..2] {
                self.watches[lit.index()].clear();
            }
        }
        let mut lits = Vec::new();
        for &clause in kept {
            lits.clear();
            lits.extend(old.lits(clause).iter().filter(|&&lit| !assignment.is_false(lit)));
            self.push(&lits, old.entry(clause), old.header(clause, GLUE));
        }
    }
}
