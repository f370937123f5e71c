//! Normal atoms of arithmetic, and integer parts.

use super::Rewriter;
use crate::terms::{Interval, Linear, Number, Op, SortId, TermId};

impl Rewriter {
    /// The truth of `form ≤ 0`, if the ranges of its leaves decide it.
    fn decided_by_ranges(&self, form: &Linear) -> Option<bool> {
        match self.terms.bit_vector_interval(form)? {
            Interval { low, .. } if low.is_positive() => Some(false),
            Interval { high, .. } if !high.is_positive() => Some(true),
            _ => None,
        }
    }

    /// Whether the form takes integer values only, and may be treated so: a total order has no successors.
    pub(crate) fn is_discrete(&self, form: &Linear) -> bool {
        !self.language.is_dense() && self.terms.is_integral(form)
    }

    /// `a < b`
    pub(crate) fn less(&mut self, a: TermId, b: TermId) -> TermId {
        self.compare(self.terms.difference(a, b), true)
    }

    /// `form ≤ 0`, or `form < 0`.
    pub(crate) fn compare(&mut self, mut form: Linear, mut strict: bool) -> TermId {
        loop {
            if form.is_constant() {
                return TermId::from_bool(form.constant.is_negative() || (form.constant.is_zero() && !strict));
            }
            let scale = &Number::ONE / &form.content();
            form = form.scaled(&scale);
            if !self.is_discrete(&form) {
                return self.oriented(form, strict);
            }
            form.tighten(strict);
            strict = false;
            if let Some(truth) = self.decided_by_ranges(&form) {
                return TermId::from_bool(truth);
            }
            match self.without_quotient(&form) {
                Some(simpler) => form = simpler,
                None => return self.oriented(form, strict),
            }
        }
    }

    /// That comparison as an atom whose first coefficient is positive, or as the negation of one.
    fn oriented(&mut self, form: Linear, strict: bool) -> TermId {
        if form.monomials[0].1.is_positive() {
            return self.atom(if strict { Op::Lt } else { Op::Le }, form);
        }
        let opposite = if self.is_discrete(&form) {
            self.atom(Op::Le, form.negated().shifted(&Number::ONE))
        } else {
            self.atom(if strict { Op::Le } else { Op::Lt }, form.negated())
        };
        self.terms.apply(Op::Not, &[opposite])
    }

    /// For `form ≤ 0` with just one quotient: `div(t, m) ≤ r` is `t < m·r + m`, and `div(t, m) ≥ r` is `t ≥ m·r`.
    fn without_quotient(&self, form: &Linear) -> Option<Linear> {
        let mut quotients = form.monomials.iter().filter(|(leaf, _)| self.terms.op(*leaf) == Op::Div);
        let (Some((quotient, sign)), None) = (quotients.next(), quotients.next()) else { return None };
        let divisor = self.terms.divisor(*quotient)?;
        if !divisor.is_positive() || !sign.is_unit() {
            return None;
        }
        let mut rest = form.clone();
        rest.remove(*quotient);
        let dividend = self.terms.linear(self.terms.args(*quotient)[0]);
        let slack = if sign.is_one() { &Number::ONE - divisor } else { Number::ZERO };
        Some(rest.scaled(divisor).plus(sign, &dividend).shifted(&slack))
    }

    /// `form = 0`
    pub(crate) fn is_zero(&mut self, form: Linear) -> TermId {
        let Some((_, first)) = form.monomials.first() else { return TermId::from_bool(form.constant.is_zero()) };
        let sign = if first.is_positive() { Number::ONE } else { Number::MINUS_ONE };
        let scale = &sign / &form.content();
        let form = form.scaled(&scale);
        let is_beyond = |Interval { low, high }| low.is_positive() || high.is_negative();
        if (self.terms.is_integral(&form) && !form.constant.is_integer())
            || self.terms.bit_vector_interval(&form).is_some_and(is_beyond)
        {
            TermId::FALSE
        } else {
            self.atom(Op::Eq, form)
        }
    }

    /// `form op 0`, with the constant on the right.
    fn atom(&mut self, op: Op, mut form: Linear) -> TermId {
        self.visits += form.monomials.len() as u64;
        let sort = if self.terms.is_integral(&form) { SortId::INT } else { SortId::REAL };
        let bound = self.terms.numeral(-&std::mem::take(&mut form.constant), sort);
        let sum = self.terms.sum(&form, sort);
        self.terms.apply(op, &[sum, bound])
    }

    /// The normal form of `to_int`, or of `div` by a positive numeral, with these arguments in place of its own.
    pub(super) fn as_floor(&mut self, term: TermId, args: &[TermId]) -> Option<TermId> {
        let quotient = match self.terms.op(term) {
            Op::ToInt => self.terms.linear(args[0]),
            Op::Div => {
                let divisor = self.terms.divisor(term).filter(|divisor| divisor.is_positive())?;
                self.terms.linear(args[0]).scaled(&(&Number::ONE / divisor))
            }
            _ => return None,
        };
        let floor = self.floor(&quotient);
        Some(self.terms.sum(&floor, SortId::INT))
    }

    /// The greatest integer that is at most `form`. The summands that are integers stay outside the rounding.
    pub(crate) fn floor(&mut self, form: &Linear) -> Linear {
        let is_whole = |(leaf, factor): &(TermId, Number)| factor.is_integer() && self.terms.sort(*leaf) == SortId::INT;
        let (whole, fractional) = form.monomials.iter().cloned().partition(is_whole);
        let whole = Linear { monomials: whole, constant: form.constant.floor() };
        let rest = Linear { monomials: fractional, constant: &form.constant - &whole.constant };
        if rest.is_constant() {
            return whole;
        }
        let rounded = if self.terms.is_integral(&rest) {
            let divisor = rest.content().denominator();
            let mut dividend = rest.scaled(&divisor);
            dividend.constant = dividend.constant.floor();
            let args = [self.terms.sum(&dividend, SortId::INT), self.terms.numeral(divisor, SortId::INT)];
            self.terms.apply(Op::Div, &args)
        } else {
            let real = self.terms.sum(&rest, SortId::REAL);
            self.terms.apply(Op::ToInt, &[real])
        };
        whole.plus(&Number::ONE, &Linear::leaf(rounded))
    }
}
