//! The literals of arithmetic, as linear forms.

use crate::projection::Projector;
use crate::terms::{Linear, Number, Op, SortId, TermId, Terms};

/// What is said of a linear form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::projection) enum Relation {
    NotPositive,
    Negative,
    Zero,
    NotZero,
    MultipleOf(Number),
}

#[derive(Clone, Debug)]
pub(in crate::projection) struct Constraint {
    pub(in crate::projection) form: Linear,
    pub(in crate::projection) relation: Relation,
}

impl Constraint {
    /// What a literal of the cube says, if it is one of arithmetic. The cube has no negated divisibility.
    pub(in crate::projection) fn of(terms: &Terms, literal: TermId) -> Option<Self> {
        let is_positive = terms.op(literal) != Op::Not;
        let atom = if is_positive { literal } else { terms.args(literal)[0] };
        match (terms.op(atom), terms.args(atom)) {
            (Op::Divisible, &[dividend, modulus]) => {
                let relation = Relation::MultipleOf(terms.number(modulus)?.clone());
                Some(Self { form: terms.linear(dividend), relation })
            }
            (Op::Eq, &[left, right]) if terms.sort(left).is_numeric() => {
                let relation = if is_positive { Relation::Zero } else { Relation::NotZero };
                Some(Self { form: terms.difference(left, right), relation })
            }
            (op, _) if op.is_comparison() => {
                let (form, is_strict) = terms.inequality(atom, is_positive);
                Some(Self::inequality(form, is_strict))
            }
            _ => None,
        }
    }

    /// `form < 0` if it is strict, or else `form ≤ 0`.
    pub(super) fn inequality(form: Linear, is_strict: bool) -> Self {
        Self { form, relation: if is_strict { Relation::Negative } else { Relation::NotPositive } }
    }

    pub(super) fn is_inequality(&self) -> bool {
        matches!(self.relation, Relation::NotPositive | Relation::Negative)
    }

    pub(super) fn coefficient(&self, variable: TermId) -> Number {
        self.form.coefficient(variable).cloned().unwrap_or_default()
    }
}

/// The simplest form and modulus that say the same as "`modulus` divides `form`", which must be satisfiable. Each
/// coefficient is at most half the modulus in size, and the first is positive.
pub(in crate::projection) fn reduce_divisibility(form: Linear, modulus: &Number) -> (Linear, Number) {
    let nearest_zero = |coefficient: &Number| {
        let residue = coefficient.rem_euclid(modulus);
        if &residue + &residue > *modulus { &residue - modulus } else { residue }
    };
    let monomials = form.monomials.iter().map(|(leaf, coefficient)| (*leaf, nearest_zero(coefficient))).collect();
    let mut form = Linear::collect(monomials, form.constant);
    if form.monomials.first().is_some_and(|(_, coefficient)| coefficient.is_negative()) {
        form = form.negated();
    }
    form.constant = form.constant.rem_euclid(modulus);
    let common = form.content().gcd(modulus);
    (form.scaled(&(&Number::ONE / &common)), modulus / &common)
}

impl Projector<'_> {
    /// Adds a constraint whose leaves are simplified, and which is true in the model.
    pub(super) fn add_constraint(&mut self, constraint: Constraint) {
        let Constraint { form, relation } = constraint;
        let literal = match relation {
            Relation::NotPositive => self.rewriter.compare(form, false),
            Relation::Negative => self.rewriter.compare(form, true),
            Relation::Zero => self.rewriter.is_zero(form),
            Relation::NotZero => {
                let is_zero = self.rewriter.is_zero(form);
                self.rewriter.not(is_zero)
            }
            Relation::MultipleOf(modulus) => self.is_multiple(form, &modulus),
        };
        self.add_literal(literal);
    }

    /// The literal which says that a numeral divides a term or, unless `truth` is set, that it does not.
    pub(in crate::projection) fn divisibility_literal(
        &mut self,
        dividend: TermId,
        modulus: TermId,
        truth: bool,
    ) -> TermId {
        if truth {
            let modulus = self.number(modulus);
            return self.is_multiple(self.terms().linear(dividend), &modulus);
        }
        let dividend = self.rewriter.argument(dividend);
        let remainder = self.apply(Op::Mod, &[dividend, modulus]);
        let is_zero = self.rewriter.is_zero(self.terms().linear(remainder));
        self.rewriter.not(is_zero)
    }

    fn is_multiple(&mut self, form: Linear, modulus: &Number) -> TermId {
        let (form, modulus) = reduce_divisibility(form, modulus);
        if form.is_constant() {
            return TermId::from_bool(form.constant.is_zero());
        }
        let terms = self.terms_mut();
        let args = [terms.sum(&form, SortId::INT), terms.numeral(modulus, SortId::INT)];
        terms.apply(Op::Divisible, &args)
    }
}
