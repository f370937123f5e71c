//! Numbers with an infinitesimal part, which turn strict bounds into weak ones.

use crate::terms::Number;

/// `real + delta·δ` for a positive δ as small as needed.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DeltaRational {
    pub(crate) real: Number,
    pub(crate) delta: Number,
}

impl From<Number> for DeltaRational {
    fn from(real: Number) -> Self {
        Self { real, delta: Number::ZERO }
    }
}

impl DeltaRational {
    /// `self += factor·other`
    #[inline]
    pub(super) fn add_multiple(&mut self, factor: &Number, other: &Self) {
        self.real += &(factor * &other.real);
        if !other.delta.is_zero() {
            self.delta += &(factor * &other.delta);
        }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        Self { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }

    pub(super) fn divided(&self, divisor: &Number) -> Self {
        Self { real: &self.real / divisor, delta: &self.delta / divisor }
    }

    pub(super) fn is_integer(&self) -> bool {
        self.delta.is_zero() && self.real.is_integer()
    }

    pub(super) fn floor(&self) -> Number {
        if self.real.is_integer() && self.delta.is_negative() { &self.real - &Number::ONE } else { self.real.floor() }
    }

    /// Its value for a given δ.
    pub(crate) fn at(&self, delta: &Number) -> Number {
        &self.real + &(&self.delta * delta)
    }

    /// Shrinks `delta` so that `self`, if it is below `larger`, stays below.
    pub(crate) fn keep_below(&self, larger: &Self, delta: &mut Number) {
        if self.real < larger.real && self.at(delta) >= larger.at(delta) {
            *delta = &(&larger.real - &self.real) / &(&(&self.delta - &larger.delta) * &Number::from(2));
        }
    }
}
