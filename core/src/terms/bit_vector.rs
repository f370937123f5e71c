//! Building and taking apart bit-vectors, and what their numbers can be.

use super::{Linear, Number, Op, SortId, TermId, Terms, View, WordOp};

/// The least and the greatest value of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) low: Number,
    pub(crate) high: Number,
}

impl Interval {
    /// The numbers of the bit-vectors of a width.
    pub(crate) fn of(view: View, width: u32) -> Self {
        Self { low: view.min(width), high: view.max(width) }
    }

    /// That of a linear form, if each of its leaves has one.
    pub(crate) fn of_sum(form: &Linear, mut leaf: impl FnMut(TermId) -> Option<Self>) -> Option<Self> {
        let mut sum = Self { low: form.constant.clone(), high: form.constant.clone() };
        for (key, factor) in &form.monomials {
            let Self { low, high } = leaf(*key)?;
            let (low, high) = if factor.is_positive() { (low, high) } else { (high, low) };
            sum.low += &(factor * &low);
            sum.high += &(factor * &high);
        }
        Some(sum)
    }

    pub(crate) fn is_within(&self, other: &Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }
}

impl Terms {
    pub(crate) fn is_bit_vector(&self, term: TermId) -> bool {
        self.sort(term).width().is_some()
    }

    /// The width of a bit-vector; 0 for any other term.
    pub(crate) fn width(&self, term: TermId) -> u32 {
        self.sort(term).width().unwrap_or(0)
    }

    pub(crate) fn bit_vector_op(&self, term: TermId) -> Option<WordOp> {
        if let Op::BitVector(op) = self.op(term) { Some(op) } else { None }
    }

    pub(crate) fn bit_vector_sort(&self, op: WordOp, args: &[TermId]) -> SortId {
        match op.width(self.width(args[0]), self.width(args[args.len() - 1])) {
            Some(width) => SortId::bit_vector(width),
            None if op.is_predicate() => SortId::BOOL,
            None => SortId::INT,
        }
    }

    pub(crate) fn bit_vector(&mut self, op: WordOp, args: &[TermId]) -> TermId {
        self.apply(Op::BitVector(op), args)
    }

    /// The application of `ubv_to_int` or `sbv_to_int`.
    pub(crate) fn number_of_bit_vector(&mut self, vector: TermId, view: View) -> TermId {
        self.bit_vector(view.op(), &[vector])
    }

    /// The same, but the numeral for a literal.
    pub(crate) fn operand(&mut self, vector: TermId, view: View) -> TermId {
        match self.bits(vector).map(|value| view.wrap(value, self.width(vector))) {
            Some(value) => self.numeral(value, SortId::INT),
            None => self.number_of_bit_vector(vector, view),
        }
    }

    /// The bit-vector and the view, if the term is a bit-vector's number.
    pub(crate) fn bit_vector_of_number(&self, term: TermId) -> Option<(TermId, View)> {
        let view = self.bit_vector_op(term)?.view()?;
        Some((self.args(term)[0], view))
    }

    /// `x`, if the term is `int_to_bv` of a number of `x`, and as wide as `x`.
    pub(crate) fn round_trip(&self, term: TermId) -> Option<TermId> {
        let Op::BitVector(WordOp::IntToBv(_)) = self.op(term) else { return None };
        let (vector, _) = self.bit_vector_of_number(self.args(term)[0])?;
        (self.sort(vector) == self.sort(term)).then_some(vector)
    }

    /// The values of a form whose leaves are all numbers of bit-vectors.
    pub(crate) fn bit_vector_interval(&self, form: &Linear) -> Option<Interval> {
        Interval::of_sum(form, |leaf| {
            self.bit_vector_of_number(leaf).map(|(vector, view)| Interval::of(view, self.width(vector)))
        })
    }

    /// The bits from `low` up to, but without, `end`: the bit-vector itself, a literal, or an `extract`.
    pub(crate) fn slice(&mut self, vector: TermId, low: u32, end: u32) -> TermId {
        debug_assert!(low < end && end <= self.width(vector));
        match self.bits(vector) {
            _ if end - low == self.width(vector) => vector,
            Some(value) => self.bit_vector_literal(&value.high_bits(low), end - low),
            None => self.bit_vector(WordOp::Extract(end as u16 - 1, low as u16), &[vector]),
        }
    }

    /// The value of an operator of bit-vectors, if its arguments are literals or, for `int_to_bv`, constant.
    pub(crate) fn fold_bit_vector(&mut self, op: WordOp, args: &[TermId]) -> Option<TermId> {
        let values: Option<Vec<_>> = args.iter().map(|&arg| self.bits(arg).or(self.number(arg)).cloned()).collect();
        let value = op.calculate(&values?, self.width(args[0]), self.width(args[args.len() - 1]));
        let sort = self.bit_vector_sort(op, args);
        Some(match sort.width() {
            Some(width) => self.bit_vector_literal(&value, width),
            None if sort == SortId::BOOL => TermId::from_bool(value.is_one()),
            None => self.numeral(value, sort),
        })
    }

    /// What a predicate of bit-vectors says of their numbers.
    pub(crate) fn bit_vector_condition(&mut self, op: WordOp, args: &[TermId]) -> TermId {
        use WordOp::*;
        let view = match op {
            Uaddo | Usubo | Umulo => View::Unsigned,
            _ => op.order().map_or(View::Signed, |order| order.0),
        };
        let [a, b] = [args[0], args[args.len() - 1]].map(|arg| self.operand(arg, view));
        if op == Usubo {
            return self.apply(Op::Lt, &[a, b]);
        }
        if let Some((_, strict, ascending)) = op.order() {
            let sides = if ascending { [a, b] } else { [b, a] };
            return self.apply(if strict { Op::Lt } else { Op::Le }, &sides);
        }
        let Interval { low, high } = Interval::of(view, self.width(args[0]));
        let [min, max, minus_one] = [low, high, Number::MINUS_ONE].map(|value| self.numeral(value, SortId::INT));
        let exact = match op {
            Nego => return self.apply(Op::Eq, &[a, min]),
            Sdivo => {
                let both = [self.apply(Op::Eq, &[a, min]), self.apply(Op::Eq, &[b, minus_one])];
                return self.apply(Op::And, &both);
            }
            Uaddo | Saddo => self.apply(Op::Add, &[a, b]),
            Ssubo => self.apply(Op::Sub, &[a, b]),
            _ => self.apply(Op::Mul, &[a, b]),
        };
        let above = self.apply(Op::Lt, &[max, exact]);
        if view == View::Unsigned {
            return above;
        }
        let below = self.apply(Op::Lt, &[exact, min]);
        self.apply(Op::Or, &[below, above])
    }
}
