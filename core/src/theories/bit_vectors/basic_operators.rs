//! Bit-vectors without the operators that a client lacks or misreads. Theta takes `bvmul` for `bvadd`, and `bvurem` and
//! `bvsrem` for each other.

use super::exact::signed_sum;
use super::restate::TOO_WIDE;
use crate::budget::Stop;
use crate::terms::{Number, Op, SortId, TermId, Terms, WordOp};

/// An equal term, for one whose arguments have only basic operators.
pub(super) fn rewrite_top(terms: &mut Terms, term: TermId) -> Result<TermId, Stop> {
    use WordOp::*;
    let Some(op) = terms.bit_vector_op(term) else { return Ok(term) };
    let args = terms.args(term).to_vec();
    if let Some(value) = terms.fold_bit_vector(op, &args) {
        return Ok(value);
    }
    match (op, &args[..]) {
        (Mul, &[a, b]) => match (terms.bits(a).cloned(), terms.bits(b).cloned()) {
            (Some(factor), _) => Ok(multiple(terms, factor, b)),
            (_, Some(factor)) => Ok(multiple(terms, factor, a)),
            _ => Err(Stop::Incomplete("the basic operators cannot state a product of two unknown bit-vectors")),
        },
        (Urem | Srem, _) if terms.width(term) == SortId::LARGEST_WIDTH => Err(TOO_WIDE),
        (Urem, &[a, b]) => Ok(unsigned_remainder(terms, a, b)),
        (Srem, &[a, b]) => Ok(signed_remainder(terms, a, b)),
        (Concat | Extract(..) | ZeroExtend(_) | SignExtend(_), _) => Ok(term),
        (Not | And | Or | Xor | Shl | Lshr | Ashr | Neg | Add | Sub | Udiv | Sdiv | Smod, _) => Ok(term),
        _ if op.order().is_some() => Ok(term),
        (UbvToInt | SbvToInt | IntToBv(_), _) => {
            Err(Stop::Incomplete("the basic operators cannot convert between bit-vectors and integers"))
        }
        _ => Err(Stop::Incomplete("the problem has an operator of bit-vectors that is not among the basic operators")),
    }
}

/// Adds and subtracts shifts of the vector, by the factor's non-adjacent form. That has the fewest digits other than 0.
fn multiple(terms: &mut Terms, mut factor: Number, vector: TermId) -> TermId {
    let width = terms.width(vector);
    let (mut added, mut subtracted) = (Vec::new(), Vec::new());
    for position in 0..width {
        if !factor.low_bits(1).is_zero() {
            let shifted = shifted_left(terms, vector, position);
            if factor.low_bits(2).is_one() || position + 1 == width {
                added.push(shifted);
            } else {
                subtracted.push(shifted);
                factor += &Number::ONE;
            }
        }
        factor = factor.high_bits(1);
    }
    signed_sum(terms, &added, &subtracted, width)
}

fn shifted_left(terms: &mut Terms, vector: TermId, amount: u32) -> TermId {
    if amount == 0 {
        return vector;
    }
    let amount = terms.bit_vector_literal(&i64::from(amount).into(), terms.width(vector));
    terms.bit_vector(WordOp::Shl, &[vector, amount])
}

/// With one more bit neither argument is negative, and then `bvsmod` is `bvurem`.
fn unsigned_remainder(terms: &mut Terms, dividend: TermId, divisor: TermId) -> TermId {
    let wider = [dividend, divisor].map(|vector| folded(terms, WordOp::ZeroExtend(1), &[vector]));
    let remainder = terms.bit_vector(WordOp::Smod, &wider);
    terms.slice(remainder, 0, terms.width(dividend))
}

/// The remainder of the absolute values, with the sign of the dividend.
fn signed_remainder(terms: &mut Terms, dividend: TermId, divisor: TermId) -> TermId {
    let [a, b] = [dividend, divisor].map(|vector| negated_if_negative(terms, vector, vector));
    let remainder = unsigned_remainder(terms, a, b);
    negated_if_negative(terms, remainder, dividend)
}

fn negated_if_negative(terms: &mut Terms, vector: TermId, tested: TermId) -> TermId {
    let zero = terms.bit_vector_literal(&Number::ZERO, terms.width(tested));
    let negation = folded(terms, WordOp::Neg, &[vector]);
    match folded(terms, WordOp::Slt, &[tested, zero]) {
        TermId::TRUE => negation,
        TermId::FALSE => vector,
        is_negative => terms.apply(Op::Ite, &[is_negative, negation, vector]),
    }
}

fn folded(terms: &mut Terms, op: WordOp, args: &[TermId]) -> TermId {
    terms.fold_bit_vector(op, args).unwrap_or_else(|| terms.bit_vector(op, args))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::Map;

    #[test]
    fn products_and_remainders_keep_every_value() {
        for (op, width) in [WordOp::Mul, WordOp::Urem, WordOp::Srem].into_iter().flat_map(|op| [(op, 1), (op, 4)]) {
            let mut terms = Terms::default();
            let [x, y] = [0, 1].map(|number| terms.make(Op::Variable(number), &[], SortId::bit_vector(width)));
            let values: Vec<_> = (0..1 << width).map(|n: i64| terms.bit_vector_literal(&n.into(), width)).collect();
            for (a, b) in values.iter().flat_map(|&a| values.iter().map(move |&b| (a, b))) {
                for args in [[x, b], [a, y], [x, y]] {
                    let term = terms.bit_vector(op, &args);
                    let Ok(basic) = rewrite_top(&mut terms, term) else {
                        assert_eq!((op, args), (WordOp::Mul, [x, y]));
                        continue;
                    };
                    assert!(terms.subterms(&[basic]).iter().all(|&part| terms.bit_vector_op(part) != Some(op)));
                    let value = terms.rewrite(basic, &mut Map::from_iter([(x, a), (y, b)]), evaluate_top);
                    assert_eq!(Some(value), terms.fold_bit_vector(op, &[a, b]));
                }
            }
        }
    }

    fn evaluate_top(terms: &mut Terms, term: TermId, args: &[TermId]) -> TermId {
        match (terms.op(term), args) {
            (Op::BitVector(op), _) => terms.fold_bit_vector(op, args).unwrap(),
            (Op::Ite, &[TermId::TRUE, chosen, _] | &[TermId::FALSE, _, chosen]) => chosen,
            _ => term,
        }
    }
}
