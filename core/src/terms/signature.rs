//! Theories, sorts and declared symbols.

use std::sync::{Arc, LazyLock};

use super::{Datatype, Map, Op, index_type};

index_type! {
    /// A hash-consed sort.
    SortId
}
index_type! {
    /// A declared constant or function.
    SymbolId
}

impl SortId {
    pub(crate) const BOOL: Self = Self(0);
    pub(crate) const INT: Self = Self(1);
    pub(crate) const REAL: Self = Self(2);

    pub(crate) const LARGEST_WIDTH: u32 = 1 << 14;
    /// The sorts of bit-vectors are in no table, so that each arena has them all. Their numbers are this and their
    /// width.
    const BIT_VECTOR: u32 = 1 << 31;

    pub(crate) fn bit_vector(width: u32) -> Self {
        debug_assert!((1..=Self::LARGEST_WIDTH).contains(&width));
        Self(Self::BIT_VECTOR | width)
    }

    /// The width, if this is the sort of a bit-vector.
    #[inline]
    pub(crate) fn width(self) -> Option<u32> {
        self.0.checked_sub(Self::BIT_VECTOR)
    }

    pub(crate) fn is_numeric(self) -> bool {
        self == Self::INT || self == Self::REAL
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    Int,
    Real,
    Array {
        index: SortId,
        element: SortId,
    },
    Free {
        name: String,
        arguments: Vec<SortId>,
    },
    BitVector {
        width: u32,
    },
    /// An instance of the datatype that the reader knows by the position of its declaration.
    Data {
        name: String,
        declaration: u32,
        arguments: Vec<SortId>,
    },
}

impl Sort {
    pub(super) fn of_bit_vectors(width: u32) -> &'static Self {
        static SORTS: LazyLock<Vec<Sort>> =
            LazyLock::new(|| (0..=SortId::LARGEST_WIDTH).map(|width| Sort::BitVector { width }).collect());
        &SORTS[width as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    /// Without the bars of a quoted symbol.
    pub(crate) name: String,
    pub(crate) parameters: Vec<SortId>,
    pub(crate) result: SortId,
}

/// The array theory and, for the paper's, the language of its indexes. `To < Idl < Lia` is the order of width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Theory {
    SmtLib,
    To,
    Idl,
    Lia,
    Lra,
}

impl Theory {
    /// Whether arrays are the paper's.
    pub(crate) fn is_maxdiff(self) -> bool {
        self != Self::SmtLib
    }

    /// Whether reasoning must treat the integers as it would the reals: a total order has no successors.
    pub(crate) fn is_dense(self) -> bool {
        self == Self::To
    }

    /// The operator that gives an index where two arrays differ.
    pub(crate) fn diff(self) -> Op {
        if self.is_maxdiff() { Op::Diff } else { Op::Witness }
    }
}

/// Sorts and symbols. A sort's parts, but for bit-vectors, have smaller numbers than the sort. A datatype's fields need
/// not.
#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub(super) sorts: Vec<Sort>,
    pub(super) sort_ids: Map<Sort, SortId>,
    pub(super) datatypes: Map<SortId, Arc<Datatype>>,
    pub(super) symbols: Symbols,
    /// How often sorts have been released.
    pub(super) sort_releases: u64,
}

impl Signature {
    /// Whether terms over `earlier` are still terms over this, as long as their symbols are there.
    pub(super) fn continues(&self, earlier: &Self) -> bool {
        let alike = |(a, b): (&Symbol, &Symbol)| (&a.parameters, a.result) == (&b.parameters, b.result);
        let mut pages = self.symbols.pages.iter().zip(&earlier.symbols.pages);
        self.sort_releases == earlier.sort_releases
            && self.sorts.starts_with(&earlier.sorts)
            && pages.all(|(a, b)| Arc::ptr_eq(a, b) || a.iter().zip(b.iter()).all(alike))
    }
}

const SYMBOLS_PER_PAGE: usize = 32;

/// A list in pages, so that a copy shares all that neither changes.
#[derive(Clone, Debug, Default)]
pub(super) struct Symbols {
    pages: Vec<Arc<Vec<Symbol>>>,
}

impl Symbols {
    pub(super) fn len(&self) -> usize {
        self.pages.last().map_or(0, |last| (self.pages.len() - 1) * SYMBOLS_PER_PAGE + last.len())
    }

    pub(super) fn push(&mut self, symbol: Symbol) {
        match self.pages.last_mut().filter(|last| last.len() < SYMBOLS_PER_PAGE) {
            Some(last) => Arc::make_mut(last).push(symbol),
            None => self.pages.push(Arc::new(vec![symbol])),
        }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.pages.truncate(len.div_ceil(SYMBOLS_PER_PAGE));
        if let Some(last) = self.pages.get_mut(len / SYMBOLS_PER_PAGE) {
            Arc::make_mut(last).truncate(len % SYMBOLS_PER_PAGE);
        }
    }
}

impl std::ops::Index<usize> for Symbols {
    type Output = Symbol;

    fn index(&self, position: usize) -> &Symbol {
        &self.pages[position / SYMBOLS_PER_PAGE][position % SYMBOLS_PER_PAGE]
    }
}

impl Default for Signature {
    fn default() -> Self {
        let sorts = vec![Sort::Bool, Sort::Int, Sort::Real];
        let sort_ids = sorts.iter().cloned().zip((0..).map(SortId)).collect();
        Self { sorts, sort_ids, datatypes: Map::default(), symbols: Symbols::default(), sort_releases: 0 }
    }
}
