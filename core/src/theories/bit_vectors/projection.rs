//! Projection of bit-vectors: an equality is solved for a variable that lies below invertible operators only.
//!
//! A variable that no equality defines, and that occurs in more than a few disequalities, is left to take its value.

use super::apart::base_and_offset;
use super::modular::odd_inverse;
use crate::budget::Stop;
use crate::projection::{Equality, Projector, TheoryProjection};
use crate::terms::{Number, Op, Set, TermId, Terms, WordOp};

pub(super) struct BitVectorProjection;

impl TheoryProjection for BitVectorProjection {
    fn simplify(&self, projector: &mut Projector, term: TermId) -> Option<TermId> {
        let terms = projector.terms_mut();
        if let (Op::Eq, &[a, b]) = (terms.op(term), terms.args(term)) {
            let ((a, a_offset), (b, b_offset)) = (base_and_offset(terms, a), base_and_offset(terms, b));
            return (a == b).then(|| TermId::from_bool(a_offset == b_offset));
        }
        let (op, args) = (terms.bit_vector_op(term)?, terms.args(term).to_vec());
        if let Some(value) = terms.fold_bit_vector(op, &args) {
            return Some(value);
        }
        match op {
            WordOp::Add | WordOp::Sub => Some(merge_offsets(terms, term)),
            WordOp::Extract(high, low) => Some(slice(terms, args[0], low.into(), u32::from(high) + 1)),
            _ => None,
        }
    }

    fn decompose(&self, projector: &mut Projector, equality: Equality) -> Result<bool, Stop> {
        if !equality.is_positive || !projector.terms().is_bit_vector(equality.sides[0]) {
            return Ok(false);
        }
        for [side, other] in equality.orientations() {
            let subterms = projector.open_subterms(&[side]);
            for &variable in &subterms {
                if !projector.is_variable(variable) {
                    continue;
                }
                projector.spend(subterms.len())?;
                if !projector.occurs(variable, other)
                    && let Some(path) = invertible_path(projector, side, variable)
                {
                    let mut definition = other;
                    for (term, position) in path {
                        definition = invert(projector, term, position, definition);
                    }
                    projector.define(variable, definition)?;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn eliminate(&self, projector: &mut Projector, variable: TermId) -> Result<bool, Stop> {
        let Some(width) = projector.terms().sort(variable).width() else { return Ok(false) };
        projector.drop_disequalities(variable, 1usize.checked_shl(width).unwrap_or(usize::MAX))
    }

    fn strict_order(&self, terms: &Terms, term: TermId) -> Option<Op> {
        terms.is_bit_vector(term).then_some(Op::BitVector(WordOp::Ult))
    }
}

/// Writes `(x + c) + d` and the like as `x + e`.
fn merge_offsets(terms: &mut Terms, term: TermId) -> TermId {
    let (inner, outer_offset) = base_and_offset(terms, term);
    let (base, inner_offset) = base_and_offset(terms, inner);
    let offset = terms.bit_vector_literal(&(&outer_offset + &inner_offset), terms.width(term));
    if terms.bits(offset).is_some_and(Number::is_zero) { base } else { terms.bit_vector(WordOp::Add, &[base, offset]) }
}

/// The bits from `low` up to, but without, `end`, taken from the innermost term that has them all.
fn slice(terms: &mut Terms, mut whole: TermId, mut low: u32, end: u32) -> TermId {
    let width = end - low;
    loop {
        match (terms.bit_vector_op(whole), terms.args(whole)) {
            (Some(WordOp::Extract(_, start)), &[inner]) => (whole, low) = (inner, low + u32::from(start)),
            (Some(WordOp::Concat), &[_, lower]) if low + width <= terms.width(lower) => whole = lower,
            (Some(WordOp::Concat), &[upper, lower]) if low >= terms.width(lower) => {
                (whole, low) = (upper, low - terms.width(lower));
            }
            _ => return terms.slice(whole, low, low + width),
        }
    }
}

/// The terms from `root` down to the variable's only occurrence, each with the position of the next among its arguments,
/// if each can be solved for that argument.
fn invertible_path(projector: &Projector, root: TermId, variable: TermId) -> Option<Vec<(TermId, usize)>> {
    let terms = projector.terms();
    let mut with_variable = Set::from_iter(projector.terms_above(variable, &[root]));
    with_variable.insert(variable);
    let (mut path, mut term) = (Vec::new(), root);
    while term != variable {
        let args = terms.args(term);
        let positions: Vec<_> = (0..args.len()).filter(|&position| with_variable.contains(&args[position])).collect();
        let [position] = positions[..] else { return None };
        let is_invertible = match terms.bit_vector_op(term)? {
            WordOp::Not | WordOp::Neg | WordOp::Add | WordOp::Sub | WordOp::Xor | WordOp::Xnor => true,
            WordOp::RotateLeft(_) | WordOp::RotateRight(_) => true,
            WordOp::Concat | WordOp::ZeroExtend(_) | WordOp::SignExtend(_) => true,
            WordOp::Mul => terms.bits(args[1 - position]).is_some_and(|factor| factor.bit(0)),
            // The other bits become new variables. They must be fewer than those eliminated, for this to end.
            WordOp::Extract(..) => args[0] == variable,
            _ => false,
        };
        if !is_invertible {
            return None;
        }
        path.push((term, position));
        term = args[position];
    }
    Some(path)
}

/// What the argument at `position` must be for `term` to equal `result`. Requires what else that takes.
fn invert(projector: &mut Projector, term: TermId, position: usize, result: TermId) -> TermId {
    let terms = projector.terms_mut();
    let op = terms.bit_vector_op(term).expect("the term is on an invertible path");
    let mut others = terms.args(term).to_vec();
    let argument = others.remove(position);
    let (width, result_width) = (terms.width(argument), terms.width(result));
    match op {
        WordOp::Add => others.iter().fold(result, |rest, &other| terms.bit_vector(WordOp::Sub, &[rest, other])),
        WordOp::Sub if position == 0 => terms.bit_vector(WordOp::Add, &[result, others[0]]),
        WordOp::Sub => terms.bit_vector(WordOp::Sub, &[others[0], result]),
        WordOp::Xor | WordOp::Xnor => terms.bit_vector(op, &[result, others[0]]),
        WordOp::RotateLeft(distance) => terms.bit_vector(WordOp::RotateRight(distance), &[result]),
        WordOp::RotateRight(distance) => terms.bit_vector(WordOp::RotateLeft(distance), &[result]),
        WordOp::Mul => {
            let inverse = odd_inverse(terms.bits(others[0]).expect("the factor is a literal"), width);
            let inverse = terms.bit_vector_literal(&inverse, width);
            terms.bit_vector(WordOp::Mul, &[result, inverse])
        }
        WordOp::Concat => {
            let boundary = if position == 0 { result_width - width } else { width };
            let parts = [slice(terms, result, boundary, result_width), slice(terms, result, 0, boundary)];
            projector.require_equal(others[0], parts[1 - position]);
            parts[position]
        }
        WordOp::ZeroExtend(_) | WordOp::SignExtend(_) => {
            let low_bits = slice(terms, result, 0, width);
            let extended = terms.bit_vector(op, &[low_bits]);
            projector.require_equal(extended, result);
            low_bits
        }
        WordOp::Extract(high, low) => surround(projector, argument, low.into(), u32::from(high) + 1, result),
        _ => terms.bit_vector(op, &[result]),
    }
}

/// `middle` in place of a variable's bits from `low` up to `end`, between new variables for its other bits.
fn surround(projector: &mut Projector, variable: TermId, low: u32, end: u32, middle: TermId) -> TermId {
    let (width, mut whole) = (projector.terms().width(variable), middle);
    if low > 0 {
        let below = projector.terms_mut().slice(variable, 0, low);
        let below = projector.fresh_like(below);
        whole = projector.terms_mut().bit_vector(WordOp::Concat, &[whole, below]);
    }
    if end < width {
        let above = projector.terms_mut().slice(variable, end, width);
        let above = projector.fresh_like(above);
        whole = projector.terms_mut().bit_vector(WordOp::Concat, &[above, whole]);
    }
    whole
}
