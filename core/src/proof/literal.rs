//! Boolean terms with a sign.

use std::ops::Not;

use crate::terms::{Linear, Op, TermId, Terms};

/// An atom or its negation. An atom is any Boolean term but a `not`; an equality has its smaller argument first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal(u32);

impl Literal {
    pub(crate) fn new(atom: TermId, positive: bool) -> Self {
        Self(atom.0 << 1 | u32::from(!positive))
    }

    /// The literal that says `formula`.
    pub(crate) fn of(terms: &mut Terms, mut formula: TermId) -> Self {
        let mut positive = true;
        while terms.op(formula) == Op::Not {
            formula = terms.args(formula)[0];
            positive = !positive;
        }
        match (terms.op(formula), terms.args(formula)) {
            (Op::Eq, &[a, b]) if b < a => Self::new(terms.apply(Op::Eq, &[b, a]), positive),
            _ => Self::new(formula, positive),
        }
    }

    pub(crate) fn equal(terms: &mut Terms, a: TermId, b: TermId) -> Self {
        Self::new(terms.apply(Op::Eq, &[a.min(b), a.max(b)]), true)
    }

    pub(crate) fn less(terms: &mut Terms, a: TermId, b: TermId) -> Self {
        Self::new(terms.apply(Op::Lt, &[a, b]), true)
    }

    pub(crate) fn atom(self) -> TermId {
        TermId(self.0 >> 1)
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Terms {
    /// A comparison, its negation, or an equality as `form ≤ 0` (`<` if the flag is set) or `form = 0`. With `tighten`,
    /// an inequality between integers is made as strong as it can be.
    pub(crate) fn constraint(&self, literal: Literal, tighten: bool) -> (Linear, bool) {
        let [left, right] = self.unpack(literal.atom());
        if self.op(literal.atom()) == Op::Eq {
            return (self.difference(left, right), false);
        }
        let (mut form, mut strict) = self.inequality(literal.atom(), literal.is_positive());
        if tighten && !form.is_constant() && self.is_integral(&form) {
            form.tighten(strict);
            strict = false;
        }
        (form, strict)
    }
}
