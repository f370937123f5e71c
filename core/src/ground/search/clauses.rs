//! The clause database, with unit propagation by two watched literals.

use super::assignment::{Assignment, Lit, Reason};
use super::log::EntryId;

/// Where a clause starts in the database. It changes when the database is reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseId(u32);

/// Learned clauses over no more levels than this are never deleted.
const PERMANENT_GLUE: u32 = 2;
/// Those over no more levels than this stay for as long as conflicts use them.
const USEFUL_GLUE: u32 = 6;

/// The words before a clause's literals: its length, its entry in the log, and its glue and use.
const HEADER: usize = 3;
const RECENTLY_USED: u32 = 1 << 31;
/// The glue of a clause that is too short to be watched.
const UNWATCHED: u32 = RECENTLY_USED - 1;

/// How long a clause stays.
#[derive(Clone, Copy)]
pub(super) enum Tenure {
    Permanent,
    /// While it seems useful. Its glue is the number of levels among its literals.
    Learned {
        glue: u32,
    },
}

#[derive(Clone, Copy)]
struct Watch {
    /// The clause's start, doubled, plus one if it has two literals.
    clause: u32,
    /// Another literal of the clause: while it is true, the clause needs no visit.
    blocker: Lit,
}

#[derive(Default)]
pub(super) struct Clauses {
    /// Headers and literals. The first two literals of a clause are watched.
    words: Vec<Lit>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub(super) fn add_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub(super) fn add(&mut self, lits: &[Lit], entry: EntryId, tenure: Tenure) -> ClauseId {
        let id = ClauseId(self.words.len() as u32);
        let glue = match tenure {
            _ if lits.len() < 2 => UNWATCHED,
            Tenure::Permanent => 0,
            Tenure::Learned { glue } => glue | RECENTLY_USED,
        };
        self.words.extend([lits.len() as u32, entry.0, glue].map(Lit));
        self.words.extend_from_slice(lits);
        if glue != UNWATCHED {
            self.watch(id);
        }
        id
    }

    fn watch(&mut self, id: ClauseId) {
        let lits = self.lits(id);
        let (first, second, clause) = (lits[0], lits[1], id.0 << 1 | u32::from(lits.len() == 2));
        self.watches[first.index()].push(Watch { clause, blocker: second });
        self.watches[second.index()].push(Watch { clause, blocker: first });
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseId) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..start + HEADER + self.words[start].index()]
    }

    pub(super) fn entry(&self, clause: ClauseId) -> EntryId {
        EntryId(self.words[clause.0 as usize + 1].0)
    }

    fn glue(&self, clause: ClauseId) -> u32 {
        self.words[clause.0 as usize + 2].0 & !RECENTLY_USED
    }

    pub(super) fn note_use(&mut self, clause: ClauseId) {
        self.words[clause.0 as usize + 2].0 |= RECENTLY_USED;
    }

    /// Draws the consequences of `lit`, which has become true. Fails with a clause that is false.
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
        let (mut kept, mut next, mut result) = (0, 0, Ok(()));
        while let Some(&(mut watch)) = watches.get(next) {
            next += 1;
            let clause = ClauseId(watch.clause >> 1);
            if watch.clause & 1 == 0 && !assignment.is_true(watch.blocker) {
                let start = clause.0 as usize + HEADER;
                let length = self.words[clause.0 as usize].index();
                let lits = &mut self.words[start..start + length];
                watch.blocker = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
                if !assignment.is_true(watch.blocker)
                    && let Some(open) = lits[2..].iter().position(|&lit| !assignment.is_false(lit))
                {
                    (lits[0], lits[1], lits[2 + open]) = (watch.blocker, lits[2 + open], falsified);
                    self.watches[lits[1].index()].push(watch);
                    continue;
                }
            }
            watches[kept] = watch;
            kept += 1;
            match assignment.value(watch.blocker) {
                Some(true) => {}
                None => assignment.assign(watch.blocker, Reason::Clause(clause)),
                Some(false) => {
                    result = Err(clause);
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

    fn all(&self) -> impl Iterator<Item = ClauseId> {
        let next = |clause: &ClauseId| {
            Some(ClauseId(clause.0 + HEADER as u32 + self.words[clause.0 as usize].0))
                .filter(|next| (next.0 as usize) < self.words.len())
        };
        std::iter::successors((!self.words.is_empty()).then_some(ClauseId(0)), next)
    }

    /// Deletes the clauses that are satisfied, and the less promising half of the learned ones. Only at level 0, with
    /// all propagated and no reason needed any more.
    pub(super) fn reduce(&mut self, assignment: &Assignment) {
        let is_alive =
            |&id: &ClauseId| self.glue(id) != UNWATCHED && !self.lits(id).iter().any(|&lit| assignment.is_true(lit));
        let is_used = |id: ClauseId| self.words[id.0 as usize + 2].0 & RECENTLY_USED != 0;
        let is_safe = |&id: &ClauseId| self.glue(id) <= if is_used(id) { USEFUL_GLUE } else { PERMANENT_GLUE };
        let (mut kept, mut doubtful): (Vec<_>, Vec<_>) = self.all().filter(is_alive).partition(is_safe);
        doubtful.sort_by_cached_key(|&id| (!is_used(id), self.glue(id), self.lits(id).len()));
        kept.extend(&doubtful[..doubtful.len() / 2]);
        kept.sort_unstable();
        self.watches.iter_mut().for_each(Vec::clear);
        let old = Self { words: std::mem::take(&mut self.words), watches: Vec::new() };
        for id in kept {
            let moved = ClauseId(self.words.len() as u32);
            self.words.extend([0, old.entry(id).0, old.glue(id)].map(Lit));
            self.words.extend(old.lits(id).iter().filter(|&&lit| !assignment.is_false(lit)));
            self.words[moved.0 as usize] = Lit((self.words.len() - HEADER) as u32 - moved.0);
            self.watch(moved);
        }
    }
}
