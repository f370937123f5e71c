//! The terse record that the search keeps of why each clause holds.

use std::ops::Range;

use super::Lit;
use crate::terms::index_type;

index_type! {
    /// A position in the log.
    EntryId
}

/// An entry's clause is the one it describes, less the literals that earlier units refute.
pub(crate) enum Entry<'a, L> {
    /// A clause from the caller, with the number that the caller has for its reason.
    Given(u32, &'a [Lit]),
    Lemma(&'a L),
    /// A clause resolved with others in turn. Each comes with the pivot as it occurs there.
    Resolution(EntryId, &'a [(Lit, EntryId)]),
}

enum Stored {
    Given(u32, Range<u32>),
    Lemma(u32),
    Resolution(EntryId, Range<u32>),
}

pub(crate) struct Log<L> {
    entries: Vec<Stored>,
    lits: Vec<Lit>,
    links: Vec<(Lit, EntryId)>,
    lemmas: Vec<L>,
    /// By variable: the literal that holds for good, with its unit clause.
    units: Vec<Option<(Lit, EntryId)>>,
}

fn append<T: Copy>(pool: &mut Vec<T>, items: &[T]) -> Range<u32> {
    pool.extend_from_slice(items);
    (pool.len() - items.len()) as u32..pool.len() as u32
}

fn slice<'a, T>(pool: &'a [T], range: &Range<u32>) -> &'a [T] {
    &pool[range.start as usize..range.end as usize]
}

impl<L> Log<L> {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new(), lits: Vec::new(), links: Vec::new(), lemmas: Vec::new(), units: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    fn push(&mut self, entry: Stored) -> EntryId {
        self.entries.push(entry);
        EntryId::new(self.entries.len() - 1)
    }

    pub(crate) fn given(&mut self, reason: u32, lits: &[Lit]) -> EntryId {
        let lits = append(&mut self.lits, lits);
        self.push(Stored::Given(reason, lits))
    }

    pub(crate) fn lemma(&mut self, lemma: L) -> EntryId {
        self.lemmas.push(lemma);
        self.push(Stored::Lemma(self.lemmas.len() as u32 - 1))
    }

    pub(crate) fn resolution(&mut self, first: EntryId, links: &[(Lit, EntryId)]) -> EntryId {
        let links = append(&mut self.links, links);
        self.push(Stored::Resolution(first, links))
    }

    /// Records that `reason` is the unit clause of `lit`, given the units so far.
    pub(super) fn push_unit(&mut self, lit: Lit, reason: EntryId) {
        let unit = self.resolution(reason, &[]);
        self.units.resize(self.units.len().max(lit.var().index() + 1), None);
        self.units[lit.var().index()] = Some((lit, unit));
    }

    pub(crate) fn unit(&self, lit: Lit) -> Option<EntryId> {
        self.units.get(lit.var().index())?.filter(|unit| unit.0 == lit).map(|unit| unit.1)
    }

    pub(crate) fn entry(&self, id: EntryId) -> Entry<'_, L> {
        match &self.entries[id.index()] {
            Stored::Given(reason, lits) => Entry::Given(*reason, slice(&self.lits, lits)),
            Stored::Lemma(position) => Entry::Lemma(&self.lemmas[*position as usize]),
            Stored::Resolution(first, links) => Entry::Resolution(*first, slice(&self.links, links)),
        }
    }

    /// For a search of which no proof will be asked. No earlier entry may be looked up afterwards.
    pub(crate) fn forget(&mut self) {
        self.entries.clear();
        self.lits.clear();
        self.links.clear();
        self.lemmas.clear();
    }
}
