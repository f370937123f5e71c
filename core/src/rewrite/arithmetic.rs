//! Normal atoms of arithmetic, and integer parts.

use super::Rewriter;
use crate::terms::{Interval, Linear, Number, Op, SortId, TermId};

impl Rewriter {
    /// Whether the form takes integer values only, and may be treated so: a total order has no successors.
    pub(crate) fn is_discrete(&self, form: &Linear) -> bool {
        !self.language.is_dense() && self.terms.is_integral(form)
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
                break;
            }
            form.tighten(std::mem::take(&mut strict));
            if let Some(truth) = self.decided_by_widths(&form) {
                return TermId::from_bool(truth);
            }
            match self.without_quotient(&form) {
                Some(simpler) => form = simpler,
                None => break,
            }
        }
        if form.monomials[0].1.is_positive() {
            return self.atom(if strict { Op::Lt } else { Op::Le }, form);
        }
        let opposite = match self.is_discrete(&form) {
            true => self.atom(Op::Le, form.negated().shifted(&Number::ONE)),
            false => self.atom(if strict { Op::Le } else { Op::Lt }, form.negated()),
        };
        self.terms.apply(Op::Not, &[opposite])
    }

    /// `div(t, m) ≤ r` is `t < m·r + m`, and `div(t, m) ≥ r` is `t ≥ m·r`.
    fn without_quotient(&self, form: &Linear) -> Option<Linear> {
        let mut quotients = form.keys().filter(|&leaf| self.terms.op(leaf) == Op::Div);
        let quotient = quotients.next().filter(|_| quotients.next().is_none())?;
        let divisor = self.terms.divisor(quotient).filter(|divisor| divisor.is_positive())?;
        let mut rest = form.clone();
        let sign = rest.remove(quotient).filter(Number::is_unit)?;
        let slack = if sign.is_one() { &Number::ONE - divisor } else { Number::ZERO };
        Some(rest.scaled(divisor).plus(&sign, &self.terms.linear(self.terms.args(quotient)[0])).shifted(&slack))
    }

    /// `form = 0`
    pub(crate) fn is_zero(&mut self, form: Linear) -> TermId {
        let Some((_, first)) = form.monomials.first() else { return TermId::from_bool(form.constant.is_zero()) };
        let scale = &if first.is_positive() { Number::ONE } else { Number::MINUS_ONE } / &form.content();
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

    fn atom(&mut self, op: Op, mut form: Linear) -> TermId {
        let sort = if self.terms.is_integral(&form) { SortId::INT } else { SortId::REAL };
        let bound = self.terms.numeral(-&std::mem::take(&mut form.constant), sort);
        let sum = self.terms.sum(&form, sort);
        self.terms.apply(op, &[sum, bound])
    }

    /// The greatest integer that is at most `form`.
    pub(crate) fn floor(&mut self, form: &Linear) -> Linear {
        let is_whole = |(leaf, factor): &(TermId, Number)| factor.is_integer() && self.terms.sort(*leaf) == SortId::INT;
        let (whole, monomials) = form.monomials.iter().cloned().partition(is_whole);
        let whole = Linear { monomials: whole, constant: form.constant.floor() };
        let mut rest = Linear { monomials, constant: &form.constant - &whole.constant };
        let leaf = if rest.is_constant() {
            return whole;
        } else if self.terms.is_integral(&rest) {
            let divisor = rest.content().denominator();
            rest = rest.scaled(&divisor);
            rest.constant = rest.constant.floor();
            let args = [self.terms.sum(&rest, SortId::INT), self.terms.numeral(divisor, SortId::INT)];
            self.terms.apply(Op::Div, &args)
        } else {
            let real = self.terms.sum(&rest, SortId::REAL);
            self.terms.apply(Op::ToInt, &[real])
        };
        whole.plus(&Number::ONE, &Linear::leaf(leaf))
    }
}
