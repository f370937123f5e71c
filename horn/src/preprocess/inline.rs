//! Resolves predicates away, the cheapest first, until the heads of loops and of recursive procedures are left.

use std::collections::VecDeque;

use super::{Entry, Reducer, Removal};
use crate::clauses::Predicate;
use crate::clock::Stop;
use crate::heuristics::Heuristic;
use crate::terms::Map;
use crate::tuning::{LONGEST_BODY, MOST_GROWTH, MOST_INLINED_PARTS};

/// Which predicates are inlined. A later tier is tried only when the earlier ones find nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tier {
    /// One definition and one use.
    Chains,
    /// One definition or one use.
    Branches,
    /// Few enough of both that the number of clauses hardly grows, once parallel clauses are merged.
    Joins,
}

/// The positions of the clauses that have one predicate in the head, and of those that have it in the body.
#[derive(Clone, Default)]
struct Occurrences {
    definitions: Vec<usize>,
    uses: Vec<usize>,
}

impl Occurrences {
    fn all(&self) -> impl Iterator<Item = usize> {
        self.definitions.iter().chain(&self.uses).copied()
    }

    fn is_recursive(&self) -> bool {
        self.definitions.iter().any(|position| self.uses.binary_search(position).is_ok())
    }
}

impl Reducer<'_> {
    pub(super) fn inline(&mut self) -> Result<(), Stop> {
        self.prune();
        self.slice()?;
        if !self.clock.allows(Heuristic::Inlining) {
            return Ok(());
        }
        while self.inline_some(Tier::Chains)?
            || self.inline_some(Tier::Branches)?
            || self.merge_parallel_clauses()?
            || self.inline_some(Tier::Joins)?
        {
            self.prune();
        }
        self.slice()
    }

    /// By predicate.
    fn occurrences(&self) -> Vec<Occurrences> {
        let mut occurrences = vec![Occurrences::default(); self.predicate_count()];
        for (position, Entry { clause, .. }) in self.trail.entries.iter().enumerate() {
            if let Some(predicate) = clause.head_predicate() {
                occurrences[predicate.0].definitions.push(position);
            }
            for atom in &clause.body {
                let uses = &mut occurrences[atom.predicate.0].uses;
                if uses.last() != Some(&position) {
                    uses.push(position);
                }
            }
        }
        occurrences
    }

    /// Inlines predicates that share no clause, so that a chain is halved each time. Returns whether there were any.
    fn inline_some(&mut self, tier: Tier) -> Result<bool, Stop> {
        let occurrences = self.occurrences();
        let mut candidates: Vec<_> = (0..occurrences.len()).map(Predicate).collect();
        candidates.retain(|&predicate| self.is_worth_inlining(predicate, &occurrences[predicate.0], tier));
        if candidates.is_empty() {
            return Ok(false);
        }
        let size = |position: usize| self.trail.entries[position].size;
        candidates.sort_by_cached_key(|predicate| occurrences[predicate.0].all().map(size).sum::<usize>());

        let mut entries: Vec<_> = std::mem::take(&mut self.trail.entries).into_iter().map(Some).collect();
        let mut resolvents = Vec::new();
        for predicate in candidates {
            let own = &occurrences[predicate.0];
            if own.all().any(|position| entries[position].is_none()) {
                continue;
            }
            let mut take =
                |positions: &[usize]| -> Vec<_> { positions.iter().flat_map(|&at| entries[at].take()).collect() };
            let (definitions, uses) = (take(&own.definitions), take(&own.uses));
            resolvents.extend(self.resolvents(predicate, &definitions, uses.clone())?);
            let clauses = |entries: Vec<Entry>| entries.into_iter().map(|entry| entry.clause).collect();
            let removal = Removal::Inlined { predicate, definitions: clauses(definitions), uses: clauses(uses) };
            self.trail.removals.push(removal);
        }
        self.trail.entries = entries.into_iter().flatten().chain(resolvents).collect();
        Ok(true)
    }

    fn resolvents(
        &mut self,
        predicate: Predicate,
        definitions: &[Entry],
        uses: Vec<Entry>,
    ) -> Result<Vec<Entry>, Stop> {
        let (mut pending, mut done) = (VecDeque::from(uses), Vec::new());
        while let Some(outer) = pending.pop_front() {
            let Some(position) = outer.clause.body.iter().position(|atom| atom.predicate == predicate) else {
                done.push(outer);
                continue;
            };
            for inner in definitions {
                pending.extend(self.resolve(&outer, position, inner)?);
            }
        }
        Ok(done)
    }

    fn is_worth_inlining(&self, predicate: Predicate, occurrences: &Occurrences, tier: Tier) -> bool {
        if occurrences.uses.is_empty() || occurrences.is_recursive() {
            return false;
        }
        let definitions = || occurrences.definitions.iter().map(|&position| &self.trail.entries[position]);
        let uses = || occurrences.uses.iter().map(|&position| &self.trail.entries[position]);
        let atoms_in = |entry: &Entry| entry.clause.body.iter().filter(|atom| atom.predicate == predicate).count();
        let (ways_in, ways_out) = (definitions().count(), uses().map(atoms_in).sum::<usize>());
        let is_in_tier = match tier {
            Tier::Chains => ways_in == 1 && ways_out == 1,
            Tier::Branches => ways_in == 1 || ways_out == 1,
            Tier::Joins => ways_in * ways_out <= ways_in + ways_out + 1 && ways_out == uses().count(),
        };
        if !is_in_tier {
            return false;
        }

        let longest_definition = definitions().map(|entry| entry.clause.body.len()).max().unwrap_or(0);
        let most_parts = definitions().map(|entry| entry.parts).max().unwrap_or(0);
        let copied_definitions = (ways_out - 1) * definitions().map(|entry| entry.size).sum::<usize>();
        let copied_uses = ways_in.saturating_sub(1) * uses().map(|entry| entry.size).sum::<usize>();
        let stays_small = |entry: &Entry| {
            let (atoms, length) = (atoms_in(entry), entry.clause.body.len());
            let is_lengthened = longest_definition > 1 && length > 1;
            let may_lengthen = tier == Tier::Chains && length + longest_definition <= LONGEST_BODY + 1;
            (!is_lengthened || may_lengthen) && entry.parts + atoms * most_parts <= MOST_INLINED_PARTS
        };
        copied_definitions + copied_uses <= MOST_GROWTH && uses().all(stays_small)
    }

    /// Merges pairs of clauses with the same predicates, where one of those might then be inlined. Returns whether it did.
    fn merge_parallel_clauses(&mut self) -> Result<bool, Stop> {
        if !self.clock.allows(Heuristic::ClauseMerging) {
            return Ok(false);
        }
        let is_recursive: Vec<_> = self.occurrences().iter().map(Occurrences::is_recursive).collect();
        let mut waiting: Map<(Vec<Predicate>, Option<Predicate>), usize> = Map::default();
        let mut kept: Vec<Option<Entry>> = Vec::new();
        let count = self.trail.entries.len();
        for entry in std::mem::take(&mut self.trail.entries) {
            if entry.parts > MOST_INLINED_PARTS / 2 || entry.clause.atoms().all(|atom| is_recursive[atom.predicate.0]) {
                kept.push(Some(entry));
                continue;
            }
            let shape = (entry.clause.body.iter().map(|atom| atom.predicate).collect(), entry.clause.head_predicate());
            if let Some(position) = waiting.remove(&shape) {
                let partner = kept[position].take().expect("a waiting clause has not been merged");
                kept[position] = self.merge(&partner, &entry)?;
            } else {
                waiting.insert(shape, kept.len());
                kept.push(Some(entry));
            }
        }
        self.trail.entries = kept.into_iter().flatten().collect();
        Ok(self.trail.entries.len() < count)
    }
}
