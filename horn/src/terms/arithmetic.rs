//! Builds sums and comparisons in normal form, and reads them back.

use dashu_base::{DivRemEuclid, Signed};

use super::{Inequality, Linear, Number, Op, Sort, Term, Terms};

impl Terms {
    pub(crate) fn int(&mut self, value: i64) -> Term {
        self.numeral(value.into(), Sort::INT)
    }

    /// A numeric term as a linear form.
    pub(crate) fn linear(&self, term: Term) -> Linear {
        let summands = if self.op(term) == Op::Add { self.args(term) } else { std::slice::from_ref(&term) };
        let mut form = Linear::default();
        for &summand in summands {
            match (self.op(summand), self.args(summand)) {
                (Op::Numeral(_), _) => form.constant = self.value_of_numeral(summand),
                (Op::Scale, &[factor, leaf]) => form.monomials.push((leaf, self.value_of_numeral(factor))),
                _ => form.monomials.push((summand, Number::ONE)),
            }
        }
        form
    }

    fn value_of_numeral(&self, numeral: Term) -> Number {
        self.number(numeral).expect("the term is a numeral").clone()
    }

    /// `left - right`
    pub(crate) fn difference(&self, left: Term, right: Term) -> Linear {
        self.linear(left).minus(self.linear(right))
    }

    /// A linear form as a term. Its leaves have this sort.
    pub(crate) fn sum(&mut self, form: Linear, sort: Sort) -> Term {
        let mut summands = Vec::with_capacity(form.monomials.len() + 1);
        for (leaf, coefficient) in form.monomials {
            if coefficient.is_one() {
                summands.push(leaf);
            } else {
                let factor = self.numeral(coefficient, sort);
                summands.push(self.make(Op::Scale, &[factor, leaf], sort));
            }
        }
        if summands.is_empty() || !form.constant.is_zero() {
            summands.push(self.numeral(form.constant, sort));
        }
        match summands[..] {
            [only] => only,
            _ => self.make(Op::Add, &summands, sort),
        }
    }

    /// The sum of at least one term.
    pub(crate) fn add(&mut self, summands: &[Term]) -> Term {
        let (mut monomials, mut constant) = (Vec::new(), Number::ZERO);
        for &summand in summands {
            let form = self.linear(summand);
            monomials.extend(form.monomials);
            constant += form.constant;
        }
        self.sum(Linear::collect(monomials, constant), self.sort(summands[0]))
    }

    pub(crate) fn subtract(&mut self, left: Term, right: Term) -> Term {
        self.sum(self.difference(left, right), self.sort(left))
    }

    pub(crate) fn scale(&mut self, factor: &Number, term: Term) -> Term {
        self.sum(self.linear(term).scaled(factor), self.sort(term))
    }

    pub(crate) fn multiply(&mut self, a: Term, b: Term) -> Term {
        match (self.number(a).cloned(), self.number(b).cloned()) {
            (Some(factor), _) => self.scale(&factor, b),
            (_, Some(factor)) => self.scale(&factor, a),
            _ => self.make(Op::Mul, &[a.min(b), a.max(b)], self.sort(a)),
        }
    }

    /// Applies `RealDiv`, `Div` or `Mod`.
    pub(crate) fn divide(&mut self, op: Op, dividend: Term, divisor: Term) -> Term {
        let sort = self.sort(dividend);
        match (op, self.number(dividend), self.number(divisor)) {
            (_, _, Some(below)) if below.is_zero() => self.make(op, &[dividend, divisor], sort),
            (Op::RealDiv, _, Some(below)) => self.scale(&(Number::ONE / below), dividend),
            (_, Some(above), Some(below)) => {
                let (quotient, remainder) = above.numerator().div_rem_euclid(below.numerator());
                self.numeral(if op == Op::Div { quotient.into() } else { remainder.into() }, sort)
            }
            (Op::Div, _, Some(below)) if below.is_one() => dividend,
            _ => self.make(op, &[dividend, divisor], sort),
        }
    }

    /// Applies `ToReal` or `ToInt`.
    pub(crate) fn convert(&mut self, op: Op, term: Term) -> Term {
        match (op, self.number(term)) {
            (Op::ToReal, Some(value)) => self.numeral(value.clone(), Sort::REAL),
            (Op::ToReal, None) => self.make(op, &[term], Sort::REAL),
            (_, Some(value)) => self.numeral(value.floor().into(), Sort::INT),
            (_, None) => self.make(op, &[term], Sort::INT),
        }
    }

    /// `a ≤ b`
    pub(crate) fn at_most(&mut self, a: Term, b: Term) -> Term {
        self.compare(Inequality { form: self.difference(a, b), is_strict: false })
    }

    /// `a < b`
    pub(crate) fn less(&mut self, a: Term, b: Term) -> Term {
        self.compare(Inequality { form: self.difference(a, b), is_strict: true })
    }

    /// The literal that states an inequality.
    pub(crate) fn compare(&mut self, Inequality { form, is_strict }: Inequality) -> Term {
        let Some(&(leaf, _)) = form.monomials.first() else {
            return Term::from_bool(form.constant.is_negative() || (form.constant.is_zero() && !is_strict));
        };
        let sort = self.sort(leaf);
        let is_negated = form.starts_negative();
        let (form, is_strict) = if is_negated { (form.negated(), !is_strict) } else { (form, is_strict) };
        let mut form = form.primitive();
        let bound = -std::mem::take(&mut form.constant);
        let (op, bound) = match (sort, is_strict) {
            (Sort::INT, true) => (Op::Le, Number::from(bound.ceil()) - Number::ONE),
            (Sort::INT, false) => (Op::Le, bound.floor().into()),
            (_, true) => (Op::Lt, bound),
            (_, false) => (Op::Le, bound),
        };
        let sides = [self.sum(form, sort), self.numeral(bound, sort)];
        let atom = self.make(op, &sides, Sort::BOOL);
        if is_negated { self.not(atom) } else { atom }
    }

    /// `form = 0`
    pub(crate) fn is_zero(&mut self, form: Linear) -> Term {
        let Some(&(leaf, _)) = form.monomials.first() else { return Term::from_bool(form.constant.is_zero()) };
        let sort = self.sort(leaf);
        let mut form = if form.starts_negative() { form.negated() } else { form }.primitive();
        let value = -std::mem::take(&mut form.constant);
        if sort == Sort::INT && !value.is_int() {
            return Term::FALSE;
        }
        let sides = [self.sum(form, sort), self.numeral(value, sort)];
        self.make(Op::Eq, &sides, Sort::BOOL)
    }

    /// The inequality that a literal states, if it does. One over the integers is not strict.
    pub(crate) fn inequality(&self, literal: Term) -> Option<Inequality> {
        let (atom, is_positive) = self.signed_atom(literal);
        let (op @ (Op::Le | Op::Lt), &[sum, bound]) = (self.op(atom), self.args(atom)) else { return None };
        let mut form = self.linear(sum);
        form.constant = -self.value_of_numeral(bound);
        Some(if is_positive {
            Inequality { form, is_strict: op == Op::Lt }
        } else if self.sort(sum) == Sort::INT {
            Inequality { form: form.negated().shifted(&Number::ONE), is_strict: false }
        } else {
            Inequality { form: form.negated(), is_strict: op == Op::Le }
        })
    }

    /// The form that an atom says is zero, if it is an equality of numbers.
    pub(crate) fn equation(&self, atom: Term) -> Option<Linear> {
        match (self.op(atom), self.args(atom)) {
            (Op::Eq, &[sum, value]) if self.sort(sum).is_numeric() => Some(self.difference(sum, value)),
            _ => None,
        }
    }
}
