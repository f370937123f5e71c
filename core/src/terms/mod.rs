//! The vocabulary of every stage: exact numbers, sorts and symbols, hash-consed terms, and their linear forms.

mod arena;
mod bit_vector;
mod bit_vector_op;
mod datatype;
mod free_sorts;
mod linear;
mod number;
mod op;
mod partial;
mod properties;
mod signature;
mod visited;

pub(crate) use arena::{ArenaMark, TermId, Terms};
pub(crate) use bit_vector::Interval;
pub(crate) use bit_vector_op::View;
pub use bit_vector_op::WordOp;
pub(crate) use datatype::{Constructor, Datatype};
pub(crate) use linear::Linear;
pub(crate) use number::Number;
pub(crate) use op::Op;
pub(crate) use signature::{Sort, SortId, Symbol, SymbolId, Theory};
pub(crate) use visited::Visited;

/// A hash map whose order is the same on every run.
pub(crate) type Map<K, V> = rustc_hash::FxHashMap<K, V>;
/// A hash set whose order is the same on every run.
pub(crate) type Set<K> = rustc_hash::FxHashSet<K>;

/// Declares an index type of its own.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            pub(crate) fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;
