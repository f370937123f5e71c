//! Farkas lemmas with the eliminated equalities put back, and their partial sums as atoms.

use super::arithmetic::{Descent, Farkas};
use super::kernel::Kernel;
use super::search::Lit;
use crate::proof::Literal;
use crate::terms::{Linear, Number, Op, SortId, Terms};

/// `form ≤ 0`, or `form < 0`.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub(super) form: Linear,
    pub(super) strict: bool,
}

impl Sum {
    pub(super) fn add<A>(&mut self, kernel: &Kernel<A>, terms: &Terms, (lit, weight): &(Lit, Number)) {
        let (form, strict) = kernel.arithmetic().constraint(terms, kernel.literal(*lit));
        (self.form, self.strict) = (self.form.plus(weight, &form), self.strict || strict);
    }

    /// Tightens a sum that is not constant. Returns the literal that says it, and the weight that makes that
    /// literal's form the sum's.
    pub(super) fn literal<A>(&mut self, kernel: &Kernel<A>, terms: &mut Terms) -> (Literal, Number) {
        let is_discrete = kernel.arithmetic().is_discrete(terms, &self.form);
        if is_discrete {
            self.form.tighten(std::mem::take(&mut self.strict));
        }
        let (weight, positive) = (self.form.content(), self.form.monomials[0].1.is_positive());
        let mut form = self.form.clone().scaled(&(&Number::ONE / &weight));
        if !positive {
            form = form.negated().shifted(&Number::from(i64::from(is_discrete)));
        }
        let op = if !is_discrete && self.strict == positive { Op::Lt } else { Op::Le };
        let is_integral = terms.is_integral(&form) && form.constant.is_integer();
        let sides = terms.sides(form, if is_integral { SortId::INT } else { SortId::REAL });
        (Literal::new(terms.apply(op, &sides), positive), weight)
    }
}

/// The eliminated equalities that a Farkas lemma rests on.
pub(super) fn equalities_behind<'a, A>(kernel: &'a Kernel<A>, terms: &Terms, weights: &Farkas) -> Descent<'a> {
    let mut monomials = Vec::new();
    for (lit, weight) in weights {
        monomials.extend(terms.constraint(kernel.literal(*lit), false).0.scaled(weight).monomials);
    }
    kernel.arithmetic().equalities_behind(Linear::collect(monomials, Number::ZERO))
}
