//! Normal forms of bit-vectors: constants are folded, and a comparison is one of numbers.

use super::apart::split_offset;
use super::offsets::Shifted;
use crate::rewrite::{Rewriter, TheoryNormalForms};
use crate::terms::{Op, TermId, Terms, WordOp};

pub(super) struct BitVectorNormalForms;

impl TheoryNormalForms for BitVectorNormalForms {
    fn application(&self, rewriter: &mut Rewriter, term: TermId, args: &[TermId]) -> Option<TermId> {
        let op = rewriter.terms.bit_vector_op(term)?;
        Some(application(rewriter, op, args))
    }

    fn plainly_differ(&self, terms: &Terms, a: TermId, b: TermId) -> bool {
        terms.is_bit_vector(a) && plainly_differ(terms, a, b)
    }

    fn is_collapsible(&self, terms: &Terms, term: TermId) -> bool {
        split_offset(terms, term).is_some()
    }
}

/// The normal form of an operator on normal arguments.
fn application(rewriter: &mut Rewriter, op: WordOp, args: &[TermId]) -> TermId {
    let args: Vec<_> = args.iter().map(|&arg| rewriter.argument(arg)).collect();
    let terms = &mut rewriter.terms;
    if let Some(value) = terms.fold_bit_vector(op, &args) {
        return value;
    }
    if op.order().is_some() {
        let condition = terms.bit_vector_condition(op, &args);
        let [small, large] = terms.unpack(condition);
        let (difference, is_strict) = (terms.difference(small, large), terms.op(condition) == Op::Lt);
        return rewriter.compare(difference, is_strict);
    }
    let mut term = terms.bit_vector(op, &args);
    if let Some(merged) = with_merged_offsets(terms, term) {
        return merged;
    }
    // A slice of a slice, or of one part of a `concat`, is taken from where its bits are.
    while let (Some(WordOp::Extract(..)), &[whole]) = (terms.bit_vector_op(term), terms.args(term))
        && (terms.sort(whole) == terms.sort(term)
            || matches!(terms.bit_vector_op(whole), Some(WordOp::Extract(..) | WordOp::Concat)))
        && let Some(inner) = terms.moved_inwards(term)
    {
        term = inner;
    }
    terms.round_trip(term).unwrap_or(term)
}

/// One offset from a base, for a sum or a difference with a literal whose other argument is one too.
fn with_merged_offsets(terms: &mut Terms, term: TermId) -> Option<TermId> {
    let (inner, _) = split_offset(terms, term)?;
    split_offset(terms, inner)?;
    let merged = terms.merged_offsets(term, inner);
    let [base, offset] = terms.unpack(merged);
    Some(if terms.bits(offset)?.is_zero() { base } else { merged })
}

/// Whether two terms are different literals, or one base with different offsets.
fn plainly_differ(terms: &Terms, a: TermId, b: TermId) -> bool {
    if terms.bits(a).is_some() && terms.bits(b).is_some() {
        return a != b;
    }
    let width = terms.width(a);
    let (a, b) = (Shifted::of(terms, a), Shifted::of(terms, b));
    a.base == b.base && a.is_rising == b.is_rising && !(&a.offset - &b.offset).low_bits(width).is_zero()
}
