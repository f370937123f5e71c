//! The operators and the axioms of words, SMT-LIB's bit-vectors.

use serde::{Deserialize, Serialize};

use crate::TermId;

/// An operator of words. None but `Add` takes more than two arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WordOp {
    /// A word of this width, with this unsigned value in decimal.
    Literal(u32, String),
    /// `concat`
    Concat,
    /// `(_ extract high low)`
    Extract(u32, u32),
    /// `(_ zero_extend n)`
    ZeroExtend(u32),
    /// `(_ sign_extend n)`
    SignExtend(u32),
    /// `(_ repeat n)`
    Repeat(u32),
    /// `(_ rotate_left n)`
    RotateLeft(u32),
    /// `(_ rotate_right n)`
    RotateRight(u32),
    /// `(_ int_to_bv width)`
    IntToBv(u32),
    /// `ubv_to_int`
    UbvToInt,
    /// `sbv_to_int`
    SbvToInt,
    /// `bvnot`
    Not,
    /// `bvneg`
    Neg,
    /// `bvadd`, with two or more arguments.
    Add,
    /// `bvsub`
    Sub,
    /// `bvmul`
    Mul,
    /// `bvudiv`
    Udiv,
    /// `bvurem`
    Urem,
    /// `bvsdiv`
    Sdiv,
    /// `bvsrem`
    Srem,
    /// `bvsmod`
    Smod,
    /// `bvand`
    And,
    /// `bvor`
    Or,
    /// `bvxor`
    Xor,
    /// `bvnand`
    Nand,
    /// `bvnor`
    Nor,
    /// `bvxnor`
    Xnor,
    /// `bvshl`
    Shl,
    /// `bvlshr`
    Lshr,
    /// `bvashr`
    Ashr,
    /// `bvcomp`
    Comp,
    /// `bvult`
    Ult,
    /// `bvule`
    Ule,
    /// `bvugt`
    Ugt,
    /// `bvuge`
    Uge,
    /// `bvslt`
    Slt,
    /// `bvsle`
    Sle,
    /// `bvsgt`
    Sgt,
    /// `bvsge`
    Sge,
    /// `bvnego`
    Nego,
    /// `bvuaddo`
    Uaddo,
    /// `bvsaddo`
    Saddo,
    /// `bvusubo`
    Usubo,
    /// `bvssubo`
    Ssubo,
    /// `bvumulo`
    Umulo,
    /// `bvsmulo`
    Smulo,
    /// `bvsdivo`
    Sdivo,
}

/// An axiom of words. `N(t)` is `sbv_to_int(t)` if `signed`, else `ubv_to_int(t)`, and `w` is the width of `t`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each rule's formula explains its fields")]
pub enum WordRule {
    /// `N(t)` is at most the greatest such number if `upper`, else at least the least.
    Range { t: TermId, signed: bool, upper: bool },
    /// `t = int_to_bv(N(t))`
    Inverse { t: TermId, signed: bool },
    /// `N(t) = e − 2^w·wraps` if that is in range, where `e` is what the operator of `t` computes in the integers
    Value { t: TermId, signed: bool, wraps: TermId },
    /// The same, where `e` is the other of the two numbers of `t`
    Convert { t: TermId, signed: bool, wraps: TermId },
    /// `¬t ∨ F` if `holds`, else `t ∨ ¬F`, where `F` says of the numbers what the atom `t` says of words
    Compare { t: TermId, signed: bool, holds: bool },
    /// `t` equals its expansion into more basic operators.
    Expand { t: TermId },
    /// `N(t)` is the weighted sum of the slices that begin at bit 0 and at each of the `cuts`.
    Split { t: TermId, signed: bool, cuts: Vec<u32> },
    /// The `extract` `t` equals what is left when it is moved into its argument.
    Slice { t: TermId },
    /// The linear bound with this number on the `bvand` `t`.
    Mask { t: TermId, clause: u32 },
}
