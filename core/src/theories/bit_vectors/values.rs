//! The values of bit-vectors in a candidate model, in either encoding.

use crate::proof::Literal;
use crate::terms::{Number, SortId, TermId};
use crate::theories::model::{Candidate, Ground};
use crate::theories::{Encoding, Strategy};

/// The unsigned number of a bit-vector.
pub(super) fn bit_vector_value(ground: &mut Ground, strategy: &Strategy, term: TermId) -> Number {
    let width = ground.terms.width(term);
    if strategy.encoding == Encoding::Bits && ground.terms.bits(term).is_none() {
        let mut value = Number::ZERO;
        for position in (0..width).rev() {
            let bit = ground.terms.has_bit(term, position);
            value = &(&value + &value) + &i64::from(ground.holds(bit)).into();
        }
        return value;
    }
    let terms = &mut ground.terms;
    let term = terms.round_trip(term).unwrap_or(term);
    let number = terms.operand(term, strategy.views.of(terms, term));
    ground.numeric_value(number).real.low_bits(width)
}

/// A value as [`WordOp::calculate`](crate::terms::WordOp::calculate) has it.
pub(super) fn value_of(candidate: &mut Candidate, term: TermId) -> Number {
    let ground = &mut candidate.ground;
    match ground.terms.sort(term) {
        SortId::BOOL => i64::from(ground.holds(Literal::new(term, true))).into(),
        SortId::INT => ground.numeric_value(term).real,
        _ => bit_vector_value(ground, &candidate.strategy, term),
    }
}

/// Whether the term applies an operator of bit-vectors, and has another value in the model than that operator gives.
pub(super) fn is_violated(candidate: &mut Candidate, term: TermId) -> bool {
    let terms = &candidate.ground.terms;
    let Some(op) = terms.bit_vector_op(term) else { return false };
    let args = terms.args(term).to_vec();
    if terms.round_trip(term).is_some() || op.view() == Some(candidate.view(args[0])) {
        return false;
    }
    let (first_width, last_width) = (terms.width(args[0]), terms.width(args[args.len() - 1]));
    let values: Vec<_> = args.iter().map(|&arg| value_of(candidate, arg)).collect();
    op.calculate(&values, first_width, last_width) != value_of(candidate, term)
}
