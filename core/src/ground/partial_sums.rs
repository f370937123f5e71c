//! Farkas lemmas with the eliminated equalities put back, and their partial sums as atoms.

use super::arithmetic::{BackSubstitution, Farkas};
use super::kernel::Kernel;
use super::search::Lit;
use crate::proof::Literal;
use crate::terms::{Linear, Number, Op, SortId, Terms};

/// The weighted sum of some literals of a Farkas lemma: `form ≤ 0`, or `form < 0`.
#[derive(Clone, Default)]
pub(super) struct PartialSum {
    pub(super) form: Linear,
    pub(super) is_strict: bool,
}

impl PartialSum {
    pub(super) fn add<A>(&mut self, kernel: &Kernel<A>, terms: &Terms, lit: Lit, weight: &Number) {
        let (form, is_strict) = kernel.arithmetic().constraint(terms, kernel.literal(lit));
        self.form = self.form.plus(weight, &form);
        self.is_strict |= is_strict;
    }

    /// Tightens a sum that is not constant. Returns the literal that says it, and the weight that makes that literal's
    /// form the sum's. The atom's first coefficient is positive, so that a sum and its negation share one atom.
    pub(super) fn tighten_to_literal<A>(&mut self, kernel: &Kernel<A>, terms: &mut Terms) -> (Literal, Number) {
        let is_discrete = kernel.arithmetic().is_discrete(terms, &self.form);
        if is_discrete {
            self.form.tighten(self.is_strict);
            self.is_strict = false;
        }
        let weight = self.form.content();
        let form = self.form.clone().scaled(&(&Number::ONE / &weight));
        let is_positive = form.monomials[0].1.is_positive();
        let (form, is_strict) = match (is_positive, is_discrete) {
            (true, _) => (form, self.is_strict),
            (false, true) => (form.negated().shifted(&Number::ONE), false),
            (false, false) => (form.negated(), !self.is_strict),
        };
        let is_integral = terms.is_integral(&form) && form.constant.is_integer();
        let sides = terms.sides(form, if is_integral { SortId::INT } else { SortId::REAL });
        let atom = terms.apply(if is_strict { Op::Lt } else { Op::Le }, &sides);
        (Literal::new(atom, is_positive), weight)
    }
}

/// The eliminated equalities that a Farkas lemma rests on.
pub(super) fn equalities_behind<'a, A>(kernel: &'a Kernel<A>, terms: &Terms, lemma: &Farkas) -> BackSubstitution<'a> {
    let mut monomials = Vec::new();
    for (lit, weight) in lemma {
        let (form, _) = terms.constraint(kernel.literal(*lit), false);
        monomials.extend(form.scaled(weight).monomials);
    }
    kernel.arithmetic().equalities_behind(Linear::collect(monomials, Number::ZERO))
}
