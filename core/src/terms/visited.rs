//! The terms that a walk has met.

use super::{Set, TermId};

/// Up to so many terms, clearing a bit for each costs less than a hash table does.
const MOST_BITS: usize = 1 << 15;

pub(crate) enum Visited {
    Bits(Vec<u64>),
    Hashed(Set<TermId>),
}

impl Visited {
    /// For terms whose numbers are less than `end`.
    pub(crate) fn below(end: usize) -> Self {
        if end <= MOST_BITS { Self::Bits(vec![0; end.div_ceil(64)]) } else { Self::Hashed(Set::default()) }
    }

    /// Whether the term is new.
    #[inline]
    pub(crate) fn insert(&mut self, term: TermId) -> bool {
        match self {
            Self::Bits(words) => {
                let (word, bit) = (&mut words[term.index() / 64], 1 << (term.index() % 64));
                std::mem::replace(word, *word | bit) & bit == 0
            }
            Self::Hashed(set) => set.insert(term),
        }
    }
}
