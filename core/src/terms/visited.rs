//! The terms that a walk has met.

use super::{Set, TermId};

/// Up to so many terms, clearing a bit for each costs less than a hash table does,
const MOST_BITS: usize = 1 << 15;
/// and so it does for this many more for each term that the walk meets.
const BITS_PER_VISIT: usize = 1 << 10;

pub(crate) enum Visited {
    Bits(Vec<u64>),
    Hashed { set: Set<TermId>, end: usize },
}

impl Visited {
    /// For terms whose numbers are less than `end`.
    pub(crate) fn below(end: usize) -> Self {
        if end <= MOST_BITS { Self::bits(end) } else { Self::Hashed { set: Set::default(), end } }
    }

    fn bits(end: usize) -> Self {
        Self::Bits(vec![0; end.div_ceil(64)])
    }

    /// Whether the term is new.
    #[inline]
    pub(crate) fn insert(&mut self, term: TermId) -> bool {
        match self {
            Self::Bits(blocks) => {
                let (block, bit) = (&mut blocks[term.index() / 64], 1 << (term.index() % 64));
                let is_new = *block & bit == 0;
                *block |= bit;
                is_new
            }
            Self::Hashed { set, end } => {
                let is_new = set.insert(term);
                if *end <= MOST_BITS + BITS_PER_VISIT * set.len() {
                    *self = Self::bits_of(set, *end);
                }
                is_new
            }
        }
    }

    #[cold]
    fn bits_of(set: &Set<TermId>, end: usize) -> Self {
        let mut bits = Self::bits(end);
        for &term in set {
            bits.insert(term);
        }
        bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_forgotten_when_the_table_turns_into_bits() {
        let mut visited = Visited::below(4 * MOST_BITS);
        let terms = || (0..4 * MOST_BITS).rev().step_by(97).map(TermId::new);
        assert!(terms().all(|term| visited.insert(term)));
        assert!(matches!(visited, Visited::Bits(_)));
        assert!(terms().all(|term| !visited.insert(term)));
    }
}
