//! Computes with the numbers of bit-vectors in bit-vectors: each result is wide enough not to wrap around.

use crate::terms::{Interval, Linear, Map, Number, Op, SortId, TermId, Terms, View, WordOp};

/// A result would be wider than any bit-vector.
pub(super) struct TooWide;

/// The forms that it is given have numbers of bit-vectors as their only leaves.
pub(super) struct Exact<'a> {
    pub(super) terms: &'a mut Terms,
    /// The leaves that are known to keep to less than the range of their width.
    pub(super) known: Map<TermId, Interval>,
}

/// The exponent of a power of two.
pub(super) fn exponent(value: &Number) -> Option<u32> {
    Some(value.bits() as u32 - 1).filter(|&bits| Number::power_of_two(bits) == *value)
}

impl Exact<'_> {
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

    /// The narrowest bit-vectors that hold each value of the forms, and are no narrower than their leaves.
    fn format(&self, forms: &[&Linear]) -> Result<(View, u32), TooWide> {
        let leaves: Vec<_> = forms.iter().flat_map(|form| form.keys()).map(|leaf| self.leaf(leaf)).collect();
        let intervals: Vec<_> = forms.iter().map(|form| self.interval(form)).collect();
        let is_signed = intervals.iter().any(|interval| interval.low.is_negative())
            || (leaves.iter().all(|leaf| leaf.1 == View::Signed) && !leaves.is_empty());
        let view = if is_signed { View::Signed } else { View::Unsigned };
        let ends = intervals.iter().flat_map(|interval| [&interval.low, &interval.high]);
        let magnitude = ends.map(|end| end.bits() as u32).max().unwrap_or(1);
        let least = leaves.iter().map(|leaf| self.terms.width(leaf.0)).fold(magnitude, u32::max);
        let fits = |&width: &u32| intervals.iter().all(|interval| interval.is_within(&Interval::of(view, width)));
        (least..=SortId::LARGEST_WIDTH).find(fits).map(|width| (view, width)).ok_or(TooWide)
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
            let parts = if factor.is_positive() || width == 1 { &mut added } else { &mut subtracted };
            parts.push(vector);
        }
        let constant = View::Signed.wrap(&form.constant, width);
        if constant.is_negative() && !added.is_empty() {
            subtracted.push(self.terms.bit_vector_literal(&constant.abs(), width));
        } else if !constant.is_zero() || (added.is_empty() && subtracted.is_empty()) {
            added.push(self.terms.bit_vector_literal(&constant, width));
        }
        match [self.sum(&added), self.sum(&subtracted)] {
            [Some(added), Some(subtracted)] => self.terms.bit_vector(WordOp::Sub, &[added, subtracted]),
            [None, Some(subtracted)] => self.terms.bit_vector(WordOp::Neg, &[subtracted]),
            [added, None] => added.expect("a constant stands in for an empty sum"),
        }
    }

    fn sum(&mut self, parts: &[TermId]) -> Option<TermId> {
        match *parts {
            [] => None,
            [only] => Some(only),
            _ => Some(self.terms.bit_vector(WordOp::Add, parts)),
        }
    }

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
        let (view, width) = self.format(&forms)?;
        Ok((forms.map(|form| self.bit_vector(form, width)), view))
    }

    /// As [`vectors`](Self::bit-vectors), and wide enough for the values of `result` too.
    fn operands(&mut self, a: &Linear, b: &Linear, result: [Number; 2]) -> Result<([TermId; 2], View), TooWide> {
        let [low, high] = result.map(Linear::constant);
        let (view, width) = self.format(&[a, b, &low, &high])?;
        Ok(([a, b].map(|form| self.bit_vector(form, width)), view))
    }

    fn number(&mut self, vector: TermId, view: View) -> Linear {
        let number = self.terms.operand(vector, view);
        self.terms.linear(number)
    }

    pub(super) fn choice(&mut self, condition: TermId, a: &Linear, b: &Linear) -> Result<Linear, TooWide> {
        let ([a, b], view) = self.bit_vectors([a, b])?;
        let vector = self.terms.apply(Op::Ite, &[condition, a, b]);
        Ok(self.number(vector, view))
    }

    pub(super) fn product(&mut self, a: &Linear, b: &Linear) -> Result<Linear, TooWide> {
        let [first, second] = [a, b].map(|form| self.interval(form));
        let mut corners = [&first.low, &first.high].map(|x| [x * &second.low, x * &second.high]).concat();
        corners.sort_unstable();
        let (args, view) = self.operands(a, b, [corners[0].clone(), corners[3].clone()])?;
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
            (Op::Div, Some(bits)) => {
                let ([vector], view) = self.bit_vectors([dividend])?;
                match self.terms.width(vector) {
                    width if bits >= width && view == View::Unsigned => Linear::default(),
                    width => {
                        let top = self.slice(vector, bits.min(width - 1), width);
                        self.number(top, view)
                    }
                }
            }
            _ => {
                let below = self.interval(dividend).low.div_euclid(&size).min(Number::ZERO);
                let raised = dividend.clone().shifted(&-&(&below * &size));
                let (args, _) = self.bit_vectors([&raised, &Linear::constant(size)])?;
                let vector = self.terms.bit_vector(if op == Op::Div { WordOp::Udiv } else { WordOp::Urem }, &args);
                self.number(vector, View::Unsigned).shifted(if op == Op::Div { &below } else { &Number::ZERO })
            }
        };
        Ok(if op == Op::Div && divisor.is_negative() { result.negated() } else { result })
    }

    /// `div` or `mod` by anything. No rule of bit-vectors depends on what they give for a divisor 0, so any function will do.
    pub(super) fn divided_by_variable(&mut self, op: Op, a: &Linear, b: &Linear) -> Result<Linear, TooWide> {
        let ends = [a, b].map(|form| self.interval(form)).map(|interval| interval.low.abs().max(interval.high.abs()));
        let room = &ends[0] + &ends[1];
        let ([a, b], _) = self.operands(a, b, [-&(&room + &Number::ONE), room])?;
        let terms = &mut *self.terms;
        let (zero, negated) =
            (terms.bit_vector_literal(&Number::ZERO, terms.width(b)), terms.bit_vector(WordOp::Neg, &[b]));
        let is_negative = terms.bit_vector(WordOp::Slt, &[b, zero]);
        let size = terms.apply(Op::Ite, &[is_negative, negated, b]);
        let mut result = terms.bit_vector(WordOp::Smod, &[a, size]);
        if op == Op::Div {
            let multiple = terms.bit_vector(WordOp::Sub, &[a, result]);
            result = terms.bit_vector(WordOp::Sdiv, &[multiple, b]);
        }
        Ok(self.number(result, View::Signed))
    }

    /// Where a bit-vector and its top or its bottom cancel, the rest of the bit-vector stands for both.
    pub(super) fn with_fewer_slices(&mut self, mut form: Linear) -> Linear {
        for (leaf, _) in form.monomials.clone() {
            let (slice, _) = self.leaf(leaf);
            let Some(WordOp::Extract(high, low)) = self.terms.bit_vector_op(slice) else { continue };
            let vector = self.terms.args(slice)[0];
            let (width, cut) = (self.terms.width(vector), if low == 0 { high + 1 } else { low }.into());
            if cut >= width {
                continue;
            }
            for view in [View::Unsigned, View::Signed] {
                let whole = self.terms.number_of_bit_vector(vector, view);
                let Some(factor) = form.coefficient(whole).cloned() else { continue };
                let [bottom, top] = [(0, cut), (cut, width)].map(|(low, end)| self.slice(vector, low, end));
                let parts =
                    self.number(bottom, View::Unsigned).plus(&Number::power_of_two(cut), &self.number(top, view));
                let other = form.plus(&factor, &parts.minus(&Linear::leaf(whole)));
                if other.monomials.len() < form.monomials.len() {
                    form = other;
                }
            }
        }
        form
    }

    /// `form op 0`, where `op` is `=`, `distinct` or a comparison.
    pub(super) fn compare(&mut self, op: Op, form: &Linear) -> Result<TermId, TooWide> {
        let Interval { low, high } = self.interval(form);
        let holds = |value: &Number| match op {
            Op::Le => !value.is_positive(),
            Op::Lt => value.is_negative(),
            Op::Ge => !value.is_negative(),
            Op::Gt => value.is_positive(),
            _ => value.is_zero() == (op == Op::Eq),
        };
        let values = [&low, &high, (&Number::ZERO).clamp(&low, &high)].map(holds);
        if values.iter().all(|&value| value == values[0]) {
            return Ok(TermId::from_bool(values[0]));
        }
        // What holds at one end of a bit-vector's range only is an equation.
        let ends = [(&low, &low + &Number::ONE), (&high, &high - &Number::ONE)];
        if let Some((end, _)) = ends.into_iter().find(|(end, next)| holds(end) && !holds(next))
            && op.is_comparison()
            && form.monomials.len() == 1
        {
            return self.compare(Op::Eq, &form.clone().shifted(&-end));
        }
        // The bit-vectors stand on the left, and of two sides with bit-vectors, the smaller one.
        let [has_left, has_right] =
            [true, false].map(|is_left| form.monomials.iter().any(|monomial| monomial.1.is_positive() == is_left));
        if !has_left || (has_right && matches!(op, Op::Ge | Op::Gt)) {
            let mirrors = [(Op::Le, Op::Ge), (Op::Ge, Op::Le), (Op::Lt, Op::Gt), (Op::Gt, Op::Lt)];
            let mirrored = mirrors.into_iter().find(|pair| pair.0 == op).map_or(op, |pair| pair.1);
            return self.compare(mirrored, &form.clone().negated());
        }
        let (left, right) = form.monomials.iter().cloned().partition(|monomial| monomial.1.is_positive());
        let mut left = Linear { monomials: left, constant: Number::ZERO };
        let mut right = Linear { monomials: right, constant: form.constant.clone() }.negated();
        if right.constant.is_negative() && !right.is_constant() {
            left.constant = -&std::mem::take(&mut right.constant);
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
