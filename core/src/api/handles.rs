//! The small, copyable values by which a caller refers to what a solver holds.

use crate::terms::{self, SortId, SymbolId, TermId, WordOp};

/// An index, and the number of the solver that it is an index into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Owned<T> {
    pub(super) solver: u64,
    pub(super) id: T,
}

/// A term of one solver, valid for as long as that lives. Terms of the same structure are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(super) Owned<TermId>);

/// A sort of one solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sort(pub(super) Owned<SortId>);

/// A declared function of one solver. A constant is a function without parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(pub(super) Owned<SymbolId>);

/// An asserted formula, until it is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Assertion(pub(super) Owned<u64>);

/// What a [`Sort`] is made of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SortKind {
    /// `Bool`
    Bool,
    /// `Int`
    Int,
    /// `Real`
    Real,
    /// `(Array index element)`
    Array {
        /// The sort of its indexes.
        index: Sort,
        /// The sort of its cells.
        element: Sort,
    },
    /// A declared sort, by its name.
    Free(String),
    /// `(_ BitVec width)`
    Word {
        /// The number of its bits.
        width: u32,
    },
    /// A datatype, or an instance of a parametric one.
    Datatype {
        /// Its name.
        name: String,
        /// The sorts in place of its parameters.
        arguments: Vec<Sort>,
        /// The name of each constructor, with the name and the sort of each of its selectors.
        constructors: Vec<(String, Vec<(String, Sort)>)>,
    },
}

/// Declares `Op`, and its translation to and from the operators that carry nothing.
macro_rules! operators {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {
        /// The operator at the top of a [`Term`].
        ///
        /// [`Solver::apply`](super::Solver::apply) takes as many arguments as SMT-LIB allows. In the term that results,
        /// `=`, the comparisons, `=>`, `xor` and the divisions have exactly two.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Op {
            /// A declared constant or function.
            Function(Function),
            /// A number. [`Solver::number`](super::Solver::number) builds one, and
            /// [`Solver::to_number`](super::Solver::to_number) reads it.
            Numeral,
            $($(#[$doc])* $name,)*
            /// `(_ diff n)`, the paper's diff_n, in the maxdiff theories.
            IteratedDiff(u32),
            /// `(as const S)`, the array of this sort with the argument in every cell, in SMT-LIB's theory.
            Const(Sort),
            /// `(as empty S)`, the array of this sort with `undef` in every cell, in the maxdiff theories.
            Empty(Sort),
            /// `(as undef S)`, in the maxdiff theories.
            Undef(Sort),
            /// In a model, the element of a declared sort with this number. Different numbers are different elements.
            Element(Sort, u32),
            /// A word such as `#x2a`. [`Solver::word`](super::Solver::word) builds one, and
            /// [`Solver::to_number`](super::Solver::to_number) reads it.
            Bits,
            /// An operator of words.
            Word(WordOp),
            /// The constructor at this position in [`SortKind::Datatype`] of this sort.
            Constructor(Sort, u32),
            /// A selector of the argument's datatype, by the positions of its constructor and of its field.
            Selector(u32, u32),
            /// `(_ is C)`, by the position of `C` in the argument's datatype.
            Tester(u32),
        }

        impl Op {
            pub(super) fn to_plain(self) -> Option<terms::Op> {
                match self {
                    $(Self::$name => Some(terms::Op::$name),)*
                    Self::IteratedDiff(n) => Some(terms::Op::IteratedDiff(n)),
                    Self::Word(op) => Some(terms::Op::BitVector(op)),
                    _ => None,
                }
            }

            pub(super) fn from_plain(op: terms::Op) -> Option<Self> {
                match op {
                    $(terms::Op::$name => Some(Self::$name),)*
                    terms::Op::IteratedDiff(n) => Some(Self::IteratedDiff(n)),
                    terms::Op::BitVector(op) => Some(Self::Word(op)),
                    _ => None,
                }
            }
        }
    };
}

operators! {
    /// `true`
    True,
    /// `false`
    False,
    /// `not`
    Not,
    /// `and`, with any number of arguments.
    And,
    /// `or`, with any number of arguments.
    Or,
    /// `=>`
    Implies,
    /// `xor`
    Xor,
    /// `=`
    Eq,
    /// `distinct`
    Distinct,
    /// `ite`
    Ite,
    /// `+`
    Add,
    /// `-`: negation with one argument, otherwise the first less the others.
    Sub,
    /// `*`
    Mul,
    /// `/`
    RealDiv,
    /// `div`
    Div,
    /// `mod`
    Mod,
    /// `abs`
    Abs,
    /// `to_real`
    ToReal,
    /// `to_int`
    ToInt,
    /// `is_int`
    IsInt,
    /// `((_ divisible k) t)`. The arguments are `t` and the positive numeral `k`.
    Divisible,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `select`
    Select,
    /// `store`
    Store,
    /// `@diff`: some index where two arrays differ, in SMT-LIB's theory.
    Witness,
    /// `diff`: the greatest index where two arrays differ, or 0, in the maxdiff theories.
    Diff,
    /// `len`: the greatest index whose cell is not `undef`, or 0, in the maxdiff theories.
    Len,
}
