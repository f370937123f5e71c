//! From our operators and axioms of words to those of a certificate.

use maxdiff_certs::format2;

use super::tables::Source;
use crate::terms::{TermId, Terms, View, WordOp};
use crate::theories::BitVectorRule;

/// The operator of a term, if it is one of words.
pub(super) fn bit_vector_op(terms: &Terms, term: TermId) -> Option<format2::WordOp> {
    macro_rules! alike {
        ($op:expr; $($plain:ident)*; $($indexed:ident($($index:ident),*))*) => {
            match $op {
                $(WordOp::$plain => format2::WordOp::$plain,)*
                $(WordOp::$indexed($($index),*) => format2::WordOp::$indexed($($index.into()),*),)*
            }
        };
    }
    if let Some(value) = terms.bits(term) {
        return Some(format2::WordOp::Literal(terms.width(term), value.to_string()));
    }
    Some(alike! {
        terms.bit_vector_op(term)?;
        Concat UbvToInt SbvToInt Not Neg Add Sub Mul Udiv Urem Sdiv Srem Smod And Or Xor Nand Nor Xnor Shl Lshr Ashr
        Comp Ult Ule Ugt Uge Slt Sle Sgt Sge Nego Uaddo Saddo Usubo Ssubo Umulo Smulo Sdivo;
        Extract(high, low) ZeroExtend(n) SignExtend(n) Repeat(n) RotateLeft(n) RotateRight(n) IntToBv(width)
    })
}

impl Source<'_> {
    pub(super) fn word_rule(&mut self, rule: &BitVectorRule) -> format2::WordRule {
        use format2::WordRule::*;
        let is_signed = |view| view == View::Signed;
        match *rule {
            BitVectorRule::Range { t, view, upper } => Range { t: self.term(t), signed: is_signed(view), upper },
            BitVectorRule::Inverse { t, view } => Inverse { t: self.term(t), signed: is_signed(view) },
            BitVectorRule::Value { t, view, wraps } => {
                Value { t: self.term(t), signed: is_signed(view), wraps: self.term(wraps) }
            }
            BitVectorRule::Convert { t, view, wraps } => {
                Convert { t: self.term(t), signed: is_signed(view), wraps: self.term(wraps) }
            }
            BitVectorRule::Equality { t, view, holds } => Compare { t: self.term(t), signed: is_signed(view), holds },
            BitVectorRule::Predicate { t, holds } => Compare { t: self.term(t), signed: false, holds },
            BitVectorRule::Expand { t } => Expand { t: self.term(t) },
            BitVectorRule::Split { t, view, ref cuts } => {
                Split { t: self.term(t), signed: is_signed(view), cuts: cuts.to_vec() }
            }
            BitVectorRule::Slice { t } => Slice { t: self.term(t) },
            BitVectorRule::Mask { t, clause } => Mask { t: self.term(t), clause },
        }
    }
}
