//! Linear forms over terms.

use dashu_base::{Gcd, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Term;

pub(crate) type Number = dashu_ratio::RBig;

/// A sum of multiples of leaves, and a constant. A leaf is a numeric term that is no numeral, sum or multiple.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// By ascending leaf. No coefficient is zero.
    pub(crate) monomials: Vec<(Term, Number)>,
    pub(crate) constant: Number,
}

/// `form ≤ 0`, or `form < 0` if it is strict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    pub(crate) form: Linear,
    pub(crate) is_strict: bool,
}

impl Linear {
    pub(crate) fn leaf(leaf: Term) -> Self {
        Self { monomials: vec![(leaf, Number::ONE)], constant: Number::ZERO }
    }

    /// The sum of monomials in any order.
    pub(crate) fn collect(mut monomials: Vec<(Term, Number)>, constant: Number) -> Self {
        monomials.sort_by_key(|&(leaf, _)| leaf);
        monomials.dedup_by(|later, earlier| {
            let is_same_leaf = later.0 == earlier.0;
            if is_same_leaf {
                earlier.1 += &later.1;
            }
            is_same_leaf
        });
        monomials.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { monomials, constant }
    }

    pub(crate) fn leaves(&self) -> impl Iterator<Item = Term> {
        self.monomials.iter().map(|&(leaf, _)| leaf)
    }

    pub(crate) fn coefficient(&self, leaf: Term) -> Option<&Number> {
        let position = self.monomials.binary_search_by_key(&leaf, |&(own, _)| own).ok()?;
        Some(&self.monomials[position].1)
    }

    pub(crate) fn scaled(mut self, factor: &Number) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        if !factor.is_one() {
            for (_, coefficient) in &mut self.monomials {
                *coefficient *= factor;
            }
            self.constant *= factor;
        }
        self
    }

    pub(crate) fn negated(self) -> Self {
        let monomials = self.monomials.into_iter().map(|(leaf, coefficient)| (leaf, -coefficient)).collect();
        Self { monomials, constant: -self.constant }
    }

    pub(crate) fn shifted(mut self, offset: &Number) -> Self {
        self.constant += offset;
        self
    }

    pub(crate) fn plus(mut self, other: Self) -> Self {
        self.monomials.extend(other.monomials);
        Self::collect(self.monomials, self.constant + other.constant)
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    /// What `leaf` equals if this form is zero.
    pub(crate) fn solved_for(&self, leaf: Term) -> Option<Self> {
        let factor = Number::NEG_ONE / self.coefficient(leaf)?;
        let mut rest = self.clone();
        rest.monomials.retain(|&(own, _)| own != leaf);
        Some(rest.scaled(&factor))
    }

    /// The positive multiple of this form whose coefficients are coprime integers.
    pub(crate) fn primitive(self) -> Self {
        if self.monomials.iter().all(|(_, coefficient)| is_unit(coefficient)) {
            return self;
        }
        let (mut divisor, mut multiple) = (UBig::ZERO, UBig::ONE);
        for (_, coefficient) in &self.monomials {
            divisor = divisor.gcd(coefficient.numerator().unsigned_abs());
            multiple = &multiple / (&multiple).gcd(coefficient.denominator()) * coefficient.denominator();
        }
        self.scaled(&Number::from_parts(IBig::from(multiple), divisor))
    }

    pub(super) fn starts_negative(&self) -> bool {
        self.monomials.first().is_some_and(|(_, coefficient)| coefficient.is_negative())
    }
}

/// `dashu` counts zero as positive.
pub(crate) fn is_positive(number: &Number) -> bool {
    !number.is_zero() && !number.is_negative()
}

/// Whether the number is 1 or -1.
pub(crate) fn is_unit(number: &Number) -> bool {
    number.is_one() || *number == Number::NEG_ONE
}
