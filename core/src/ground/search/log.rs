//! The compact record that the search keeps of why each clause holds.

use std::ops::Range;

use super::Lit;
use crate::terms::index_type;

index_type! {
    /// A position in the log.
    EntryId
}

/// An entry stands for the clause that it describes, less the literals that the units logged before it refute.
pub(crate) enum LogEntry<'a, L> {
    /// A clause from the caller, with the caller's number for why it holds.
    Input(u32, &'a [Lit]),
    Lemma(&'a L),
    /// A clause resolved with others in turn. Each comes with the pivot as it occurs there.
    Resolution(EntryId, &'a [(Lit, EntryId)]),
}

/// A [`LogEntry`] with positions in the log's pools in place of references.
enum StoredEntry {
    Input(u32, Range<u32>),
    Lemma(u32),
    Resolution(EntryId, Range<u32>),
}

pub(crate) struct Log<L> {
    entries: Vec<StoredEntry>,
    lits: Vec<Lit>,
    links: Vec<(Lit, EntryId)>,
    lemmas: Vec<L>,
    /// By variable: its literal that holds at level 0, with the entry of that unit clause.
    units: Vec<Option<(Lit, EntryId)>>,
    is_complete: bool,
}

fn append<T: Copy>(pool: &mut Vec<T>, items: &[T]) -> Range<u32> {
    let start = pool.len() as u32;
    pool.extend_from_slice(items);
    start..pool.len() as u32
}

fn slice<'a, T>(pool: &'a [T], range: &Range<u32>) -> &'a [T] {
    &pool[range.start as usize..range.end as usize]
}

impl<L> Log<L> {
    pub(super) fn new() -> Self {
        Self {
            entries: Vec::new(),
            lits: Vec::new(),
            links: Vec::new(),
            lemmas: Vec::new(),
            units: Vec::new(),
            is_complete: true,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The number of entries and resolution steps, as a measure of its memory.
    pub(crate) fn size(&self) -> usize {
        self.entries.len() + self.links.len()
    }

    /// Whether nothing has been forgotten.
    pub(crate) fn is_complete(&self) -> bool {
        self.is_complete
    }

    fn push(&mut self, entry: StoredEntry) -> EntryId {
        self.entries.push(entry);
        EntryId::new(self.entries.len() - 1)
    }

    pub(crate) fn input(&mut self, justification: u32, lits: &[Lit]) -> EntryId {
        let lits = append(&mut self.lits, lits);
        self.push(StoredEntry::Input(justification, lits))
    }

    pub(crate) fn lemma(&mut self, lemma: L) -> EntryId {
        self.lemmas.push(lemma);
        self.push(StoredEntry::Lemma(self.lemmas.len() as u32 - 1))
    }

    pub(crate) fn resolution(&mut self, first: EntryId, links: &[(Lit, EntryId)]) -> EntryId {
        let links = append(&mut self.links, links);
        self.push(StoredEntry::Resolution(first, links))
    }

    /// Records that `reason` is the unit clause of `lit`, given the units so far.
    pub(super) fn push_unit(&mut self, lit: Lit, reason: EntryId) {
        let unit = self.resolution(reason, &[]);
        let var = lit.var().index();
        if self.units.len() <= var {
            self.units.resize(var + 1, None);
        }
        self.units[var] = Some((lit, unit));
    }

    /// The entry of the unit clause `lit`, if there is one.
    pub(crate) fn unit(&self, lit: Lit) -> Option<EntryId> {
        match self.units.get(lit.var().index()) {
            Some(&Some((unit, entry))) if unit == lit => Some(entry),
            _ => None,
        }
    }

    /// The same, if it was logged before `later`.
    pub(crate) fn unit_before(&self, lit: Lit, later: EntryId) -> Option<EntryId> {
        self.unit(lit).filter(|&unit| unit < later)
    }

    pub(crate) fn entry(&self, id: EntryId) -> LogEntry<'_, L> {
        match &self.entries[id.index()] {
            StoredEntry::Input(justification, lits) => LogEntry::Input(*justification, slice(&self.lits, lits)),
            StoredEntry::Lemma(position) => LogEntry::Lemma(&self.lemmas[*position as usize]),
            StoredEntry::Resolution(first, links) => LogEntry::Resolution(*first, slice(&self.links, links)),
        }
    }

    /// For a search of which no proof will be asked. No earlier entry may be looked up afterwards.
    pub(crate) fn forget(&mut self) {
        self.is_complete = false;
        self.entries.clear();
        self.lits.clear();
        self.links.clear();
        self.lemmas.clear();
    }
}
