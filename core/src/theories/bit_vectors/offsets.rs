//! Solves a comparison whose bit-vectors are all one bit-vector with different offsets.
//!
//! A proof says that `i + 1` wraps around by comparing its number with that of `i`. That is a statement about `i` alone.

use crate::terms::{Interval, Linear, Number, Op, TermId, Terms, View, WordOp};

/// A bit-vector that is `offset + base`, or `offset - base`.
pub(super) struct Shifted {
    pub(super) base: TermId,
    pub(super) is_rising: bool,
    pub(super) offset: Number,
}

impl Shifted {
    pub(super) fn of(terms: &Terms, vector: TermId) -> Self {
        let mut shifted = Self { base: vector, is_rising: true, offset: Number::ZERO };
        loop {
            let args = terms.args(shifted.base);
            let literals: Vec<_> = args.iter().map(|&arg| terms.bits(arg)).collect();
            let (position, is_rising, offset) = match (terms.bit_vector_op(shifted.base), &literals[..]) {
                (Some(WordOp::Add), &[None, Some(offset)]) => (0, true, offset.clone()),
                (Some(WordOp::Add), &[Some(offset), None]) => (1, true, offset.clone()),
                (Some(WordOp::Sub), &[None, Some(offset)]) => (0, true, -offset),
                (Some(WordOp::Sub), &[Some(offset), None]) => (1, false, offset.clone()),
                (Some(WordOp::Neg), _) => (0, false, Number::ZERO),
                (Some(WordOp::Not), _) => (0, false, Number::MINUS_ONE),
                _ => return shifted,
            };
            let offset = shifted.at(&offset);
            shifted = Self { base: args[position], is_rising: is_rising == shifted.is_rising, offset };
        }
    }

    /// Before it wraps around.
    fn at(&self, base: &Number) -> Number {
        if self.is_rising { &self.offset + base } else { &self.offset - base }
    }
}

/// The one bit-vector, the view of its number, and the runs of that number for which `form ≤ 0` or, if `op` is `=`, `form = 0`.
pub(super) fn solve(terms: &Terms, op: Op, form: &Linear) -> Option<(TermId, View, Vec<Interval>)> {
    let (first, view) = terms.bit_vector_of_number(form.keys().nth(1)?)?;
    let (base, width) = (Shifted::of(terms, first).base, terms.width(first));
    let (range, mut parts) = (Interval::of(view, width), Vec::new());
    let mut starts = vec![range.low.clone(), &range.high + &Number::ONE];
    for (leaf, factor) in &form.monomials {
        let (vector, own) = terms.bit_vector_of_number(*leaf)?;
        let shifted = Shifted::of(terms, vector);
        if shifted.base != base {
            return None;
        }
        let value = own.wrap(&shifted.at(&range.low), width);
        let room = if shifted.is_rising { &own.max(width) - &value } else { &value - &own.min(width) };
        starts.push(&(&range.low + &room) + &Number::ONE);
        parts.push((shifted, own, factor));
    }
    starts.sort_unstable();
    starts.dedup();
    let mut runs = Vec::new();
    for piece in starts.windows(2) {
        // Within a piece nothing wraps around, so the form is linear in the base.
        let mut run = Interval { low: piece[0].clone(), high: &piece[1] - &Number::ONE };
        let (mut value, mut slope) = (form.constant.clone(), Number::ZERO);
        for (shifted, own, factor) in &parts {
            value += &(*factor * &own.wrap(&shifted.at(&run.low), width));
            slope += &if shifted.is_rising { (*factor).clone() } else { -*factor };
        }
        if slope.is_zero() {
            if value.is_zero() || (value.is_negative() && op != Op::Eq) {
                runs.push(run);
            }
            continue;
        }
        let root = &run.low - &(&value / &slope);
        if op == Op::Eq || slope.is_positive() {
            run.high = run.high.min(root.floor());
        }
        if op == Op::Eq || slope.is_negative() {
            run.low = run.low.max(root.ceil());
        }
        runs.push(run);
    }
    Some((base, view, runs))
}
