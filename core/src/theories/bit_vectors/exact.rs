//! Turns integer arithmetic on the numbers of bit-vectors into operators of bit-vectors. Each result is wide enough not to
//! wrap around.

use crate::terms::{Interval, Linear, Map, Number, Op, SortId, TermId, Terms, View, WordOp};

/// A result would be wider than any bit-vector.
pub(super) struct TooWide;

/// The forms that it is given have numbers of bit-vectors as their only leaves.
pub(super) struct Exact<'a> {
    pub(super) terms: &'a mut Terms,
    /// The leaves that are known to keep to less than the range of their width.
    pub(super) known: Map<TermId, Interval>,
}

/// The exponent, if the value is a power of two.
pub(super) fn exponent(value: &Number) -> Option<u32> {
    let highest_bit = value.bits() as u32 - 1;
    (Number::power_of_two(highest_bit) == *value).then_some(highest_bit)
}

/// The sum of some bit-vectors of a width, less the sum of others.
pub(super) fn signed_sum(terms: &mut Terms, added: &[TermId], subtracted: &[TermId], width: u32) -> TermId {
    match (sum(terms, added), sum(terms, subtracted)) {
        (Some(added), Some(subtracted)) => terms.bit_vector(WordOp::Sub, &[added, subtracted]),
        (Some(added), None) => added,
        (None, Some(subtracted)) => terms.bit_vector(WordOp::Neg, &[subtracted]),
        (None, None) => terms.bit_vector_literal(&Number::ZERO, width),
    }
}

fn sum(terms: &mut Terms, summands: &[TermId]) -> Option<TermId> {
    match *summands {
        [] => None,
        [only] => Some(only),
        _ => Some(terms.bit_vector(WordOp::Add, summands)),
    }
}

/// Two forms with positive coefficients whose difference is this one. The constant is negative only if it stands alone.
pub(super) fn positive_sides(form: &Linear) -> [Linear; 2] {
    let (positive, negative) = form.monomials.iter().cloned().partition(|(_, factor)| factor.is_positive());
    let mut left = Linear { monomials: positive, constant: Number::ZERO };
    let mut right = Linear { monomials: negative, constant: form.constant.clone() }.negated();
    if right.constant.is_negative() && !right.is_constant() {
        left.constant = -&std::mem::take(&mut right.constant);
    }
    [left, right]
}

/// Whether `value op 0`.
fn holds_at(op: Op, value: &Number) -> bool {
    match op {
        Op::Le => !value.is_positive(),
        Op::Lt => value.is_negative(),
        Op::Ge => !value.is_negative(),
        Op::Gt => value.is_positive(),
        Op::Eq => value.is_zero(),
        _ => !value.is_zero(),
    }
}

/// The end of a range at which `value op 0` holds, if the comparison holds nowhere else in it.
fn only_solution(op: Op, Interval { low, high }: &Interval) -> Option<&Number> {
    if holds_at(op, low) && !holds_at(op, &(low + &Number::ONE)) {
        Some(low)
    } else if holds_at(op, high) && !holds_at(op, &(high - &Number::ONE)) {
        Some(high)
    } else {
        None
    }
}

impl Exact<'_> {
    /// The bit-vector whose number a leaf is, and which number.
    fn leaf(&self, leaf: TermId) -> (TermId, View) {
        self.terms.bit_vector_of_number(leaf).expect("each leaf is the number of a bit-vector")
    }

    pub(super) fn interval(&self, form: &Linear) -> Interval {
        let range = |leaf| {
            let (vector, view) = self.leaf(leaf);
            Some(self.known.get(&leaf).cloned().unwrap_or_else(|| Interval::of(view, self.terms.width(vector))))
        };
        Interval::of_sum(form, range).expect("each leaf has an interval")
    }

    /// The view and the least width in which bit-vectors hold each value of the forms, and each of their leaves.
    fn representation(&self, forms: &[&Linear]) -> Result<(View, u32), TooWide> {
        let leaves: Vec<_> = forms.iter().flat_map(|form| form.keys()).map(|leaf| self.leaf(leaf)).collect();
        let intervals: Vec<_> = forms.iter().map(|form| self.interval(form)).collect();
        let can_be_negative = intervals.iter().any(|interval| interval.low.is_negative());
        let has_only_signed_leaves = !leaves.is_empty() && leaves.iter().all(|&(_, view)| view == View::Signed);
        let view = if can_be_negative || has_only_signed_leaves { View::Signed } else { View::Unsigned };

        let ends = intervals.iter().flat_map(|interval| [&interval.low, &interval.high]);
        let bits_of_values = ends.map(|end| end.bits() as u32).max().unwrap_or(1);
        let widest_leaf = leaves.iter().map(|&(vector, _)| self.terms.width(vector)).max().unwrap_or(0);
        for width in bits_of_values.max(widest_leaf)..=SortId::LARGEST_WIDTH {
            if intervals.iter().all(|interval| interval.is_within(&Interval::of(view, width))) {
                return Ok((view, width));
            }
        }
        Err(TooWide)
    }

    /// A bit-vector of this width whose numbers are congruent to the form.
    pub(super) fn bit_vector(&mut self, form: &Linear, width: u32) -> TermId {
        let (mut added, mut subtracted) = (Vec::new(), Vec::new());
        for (leaf, factor) in &form.monomials {
            let factor = View::Signed.wrap(factor, width);
            if factor.is_zero() {
                continue;
            }
            let mut vector = self.resized(*leaf, width);
            if !factor.is_unit() {
                let factor = self.terms.bit_vector_literal(&factor.abs(), width);
                vector = self.terms.bit_vector(WordOp::Mul, &[factor, vector]);
            }
            // A single bit is its own negation.
            if factor.is_positive() || width == 1 {
                added.push(vector);
            } else {
                subtracted.push(vector);
            }
        }
        let constant = View::Signed.wrap(&form.constant, width);
        if constant.is_negative() && !added.is_empty() {
            subtracted.push(self.terms.bit_vector_literal(&constant.abs(), width));
        } else if !constant.is_zero() {
            added.push(self.terms.bit_vector_literal(&constant, width));
        }
        signed_sum(self.terms, &added, &subtracted, width)
    }

    /// The bit-vector of a leaf, cut or extended to a width.
    fn resized(&mut self, leaf: TermId, width: u32) -> TermId {
        let (vector, view) = self.leaf(leaf);
        match width.saturating_sub(self.terms.width(vector)) as u16 {
            0 => self.slice(vector, 0, width),
            more if view == View::Signed => self.terms.bit_vector(WordOp::SignExtend(more), &[vector]),
            more => self.terms.bit_vector(WordOp::ZeroExtend(more), &[vector]),
        }
    }

    /// A slice of a slice is taken from the whole.
    fn slice(&mut self, vector: TermId, low: u32, end: u32) -> TermId {
        let slice = self.terms.slice(vector, low, end);
        let is_nested = slice != vector && matches!(self.terms.bit_vector_op(vector), Some(WordOp::Extract(..)));
        if is_nested { self.terms.moved_inwards(slice).unwrap_or(slice) } else { slice }
    }

    /// Bit-vectors of one width whose numbers, in the view returned, are the forms.
    pub(super) fn bit_vectors<const N: usize>(&mut self, forms: [&Linear; N]) -> Result<([TermId; N], View), TooWide> {
        let (view, width) = self.representation(&forms)?;
        Ok((forms.map(|form| self.bit_vector(form, width)), view))
    }

    /// As [`Self::bit_vectors`], and wide enough for the result of an operator on them too.
    fn operands(&mut self, a: &Linear, b: &Linear, result: Interval) -> Result<([TermId; 2], View), TooWide> {
        let [low, high] = [result.low, result.high].map(Linear::constant);
        let (view, width) = self.representation(&[a, b, &low, &high])?;
        Ok(([a, b].map(|form| self.bit_vector(form, width)), view))
    }

    fn number(&mut self, vector: TermId, view: View) -> Linear {
        let number = self.terms.operand(vector, view);
        self.terms.linear(number)
    }

    /// `(ite condition a b)`
    pub(super) fn choice(&mut self, condition: TermId, a: &Linear, b: &Linear) -> Result<Linear, TooWide> {
        let ([a, b], view) = self.bit_vectors([a, b])?;
        let vector = self.terms.apply(Op::Ite, &[condition, a, b]);
        Ok(self.number(vector, view))
    }

    pub(super) fn product(&mut self, a: &Linear, b: &Linear) -> Result<Linear, TooWide> {
        let [first, second] = [a, b].map(|form| self.interval(form));
        let mut corners = [&first.low, &first.high].map(|x| [x * &second.low, x * &second.high]).concat();
        corners.sort_unstable();
        let (args, view) = self.operands(a, b, Interval { low: corners[0].clone(), high: corners[3].clone() })?;
        let vector = self.terms.bit_vector(WordOp::Mul, &args);
        Ok(self.number(vector, view))
    }

    /// `div` or `mod` by a constant that is not zero.
    pub(super) fn divided(&mut self, op: Op, dividend: &Linear, divisor: &Number) -> Result<Linear, TooWide> {
        let size = divisor.abs();
        let result = match (op, exponent(&size)) {
            (Op::Mod, Some(0)) => Linear::default(),
            (Op::Mod, Some(bits @ ..=SortId::LARGEST_WIDTH)) => {
                let vector = self.bit_vector(dividend, bits);
                self.number(vector, View::Unsigned)
            }
            (Op::Div, Some(bits)) => self.shifted_right(dividend, bits)?,
            _ => self.divided_unsigned(op, dividend, size)?,
        };
        Ok(if op == Op::Div && divisor.is_negative() { result.negated() } else { result })
    }

    /// The quotient by `2^bits`.
    fn shifted_right(&mut self, dividend: &Linear, bits: u32) -> Result<Linear, TooWide> {
        let ([vector], view) = self.bit_vectors([dividend])?;
        let width = self.terms.width(vector);
        if bits >= width && view == View::Unsigned {
            return Ok(Linear::default());
        }
        // Of a signed number, at least the sign remains.
        let top = self.slice(vector, bits.min(width - 1), width);
        Ok(self.number(top, view))
    }

    /// `div` or `mod` by a positive constant. The dividend is first raised by a multiple of it, so that it is not negative.
    fn divided_unsigned(&mut self, op: Op, dividend: &Linear, divisor: Number) -> Result<Linear, TooWide> {
        let least_quotient = self.interval(dividend).low.div_euclid(&divisor).min(Number::ZERO);
        let raised = dividend.clone().shifted(&-&(&least_quotient * &divisor));
        let (args, _) = self.bit_vectors([&raised, &Linear::constant(divisor)])?;
        let vector = self.terms.bit_vector(if op == Op::Div { WordOp::Udiv } else { WordOp::Urem }, &args);
        let result = self.number(vector, View::Unsigned);
        Ok(if op == Op::Div { result.shifted(&least_quotient) } else { result })
    }

    /// `div` or `mod` by any form. The result for the divisor 0 is arbitrary, since no rule of bit-vectors depends on it.
    pub(super) fn divided_by_variable(&mut self, op: Op, a: &Linear, b: &Linear) -> Result<Linear, TooWide> {
        let magnitude = |range: Interval| range.low.abs().max(range.high.abs());
        let largest = &magnitude(self.interval(a)) + &magnitude(self.interval(b));
        let ([a, b], _) = self.operands(a, b, Interval { low: -&(&largest + &Number::ONE), high: largest })?;
        let terms = &mut *self.terms;
        let zero = terms.bit_vector_literal(&Number::ZERO, terms.width(b));
        let negated = terms.bit_vector(WordOp::Neg, &[b]);
        let is_negative = terms.bit_vector(WordOp::Slt, &[b, zero]);
        let size = terms.apply(Op::Ite, &[is_negative, negated, b]);
        let mut result = terms.bit_vector(WordOp::Smod, &[a, size]);
        if op == Op::Div {
            let multiple = terms.bit_vector(WordOp::Sub, &[a, result]);
            result = terms.bit_vector(WordOp::Sdiv, &[multiple, b]);
        }
        Ok(self.number(result, View::Signed))
    }

    /// Writes a bit-vector as its bottom plus its top, wherever one of those then cancels against a slice in the form.
    pub(super) fn with_fewer_slices(&mut self, mut form: Linear) -> Linear {
        for (leaf, _) in form.monomials.clone() {
            let (slice, _) = self.leaf(leaf);
            let Some(WordOp::Extract(high, low)) = self.terms.bit_vector_op(slice) else { continue };
            let vector = self.terms.args(slice)[0];
            let width = self.terms.width(vector);
            let cut = u32::from(if low == 0 { high + 1 } else { low });
            if cut >= width {
                continue;
            }
            for view in [View::Unsigned, View::Signed] {
                let whole = self.terms.number_of_bit_vector(vector, view);
                let Some(factor) = form.coefficient(whole).cloned() else { continue };
                let [bottom, top] = [(0, cut), (cut, width)].map(|(low, end)| self.slice(vector, low, end));
                let (bottom, top) = (self.number(bottom, View::Unsigned), self.number(top, view));
                let zero = bottom.plus(&Number::power_of_two(cut), &top).minus(&Linear::leaf(whole));
                let other = form.plus(&factor, &zero);
                if other.monomials.len() < form.monomials.len() {
                    form = other;
                }
            }
        }
        form
    }

    /// `form op 0`, where `op` is `=`, `distinct` or a comparison.
    pub(super) fn compare(&mut self, op: Op, form: &Linear) -> Result<TermId, TooWide> {
        let range = self.interval(form);
        let nearest_to_zero = (&Number::ZERO).clamp(&range.low, &range.high);
        let truth = holds_at(op, nearest_to_zero);
        if holds_at(op, &range.low) == truth && holds_at(op, &range.high) == truth {
            return Ok(TermId::from_bool(truth));
        }
        if op.is_comparison()
            && form.monomials.len() == 1
            && let Some(value) = only_solution(op, &range)
        {
            return self.compare(Op::Eq, &form.clone().shifted(&-value));
        }
        // The left side is never a literal. If both sides have bit-vectors, it is the smaller one.
        let [left, right] = positive_sides(form);
        if left.is_constant() || (!right.is_constant() && matches!(op, Op::Ge | Op::Gt)) {
            return self.compare(op.mirrored(), &form.clone().negated());
        }
        let (sides, view) = self.bit_vectors([&left, &right])?;
        let [unsigned, signed] = match op {
            Op::Le => [WordOp::Ule, WordOp::Sle],
            Op::Lt => [WordOp::Ult, WordOp::Slt],
            Op::Ge => [WordOp::Uge, WordOp::Sge],
            Op::Gt => [WordOp::Ugt, WordOp::Sgt],
            _ => return Ok(self.terms.apply(op, &sides)),
        };
        Ok(self.terms.bit_vector(if view == View::Signed { signed } else { unsigned }, &sides))
    }
}
