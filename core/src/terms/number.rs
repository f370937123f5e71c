//! Exact rational numbers: machine integers that overflow into big ones.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// A rational number in lowest terms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Number(Repr);

/// Whatever fits is `Small`, so each number has one form. A small numerator is never `i64::MIN`.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, u32),
    Big(Box<RBig>),
}
use Repr::{Big, Small};

/// One division makes the two alike in length. Stein's shifts and subtractions then cost less than further ones.
fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    b %= a;
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        let gap = a.abs_diff(b);
        (a, b) = (a.min(b), gap >> gap.trailing_zeros());
    }
    a << twos
}

impl Number {
    pub(crate) const ZERO: Self = Self(Small(0, 1));
    pub(crate) const ONE: Self = Self(Small(1, 1));
    pub(crate) const MINUS_ONE: Self = Self(Small(-1, 1));

    /// Reads an unsigned numeral or decimal, such as `12` or `0.25`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        if let Ok(small) = text.parse::<i64>() {
            return Some(small.into());
        }
        let numerator = IBig::from_str_radix(&[whole, fraction].concat(), 10).ok()?;
        Some(Self::from_big(RBig::from_parts(numerator, UBig::from(10u8).pow(fraction.len()))))
    }

    /// Reads a natural number in a base.
    pub(crate) fn from_digits(digits: &str, base: u32) -> Option<Self> {
        UBig::from_str_radix(digits, base).ok().map(|natural| Self::from_big(natural.into()))
    }

    /// The digits of a natural number in a base.
    pub(crate) fn digits(&self, base: u32) -> String {
        self.to_big().numerator().in_radix(base as _).to_string()
    }

    pub(crate) fn power_of_two(exponent: u32) -> Self {
        if exponent < 63 { (1 << exponent).into() } else { Self::from_big((UBig::ONE << exponent as usize).into()) }
    }

    /// An integer modulo 2^`count`.
    pub(crate) fn low_bits(&self, count: u32) -> Self {
        self.bit_and(&(&Self::power_of_two(count) - &Self::ONE))
    }

    /// An integer divided by 2^`count`, rounded down.
    pub(crate) fn high_bits(&self, count: u32) -> Self {
        match self.to_i64() {
            Some(small) => (small >> count.min(63)).into(),
            None => Self::from_big((self.to_big().numerator() >> count as usize).into()),
        }
    }

    /// One bit of a natural number.
    pub(crate) fn bit(&self, position: u32) -> bool {
        match &self.0 {
            Small(small, _) => small >> position.min(63) & 1 == 1,
            Big(big) => big.numerator().bit(position as usize),
        }
    }

    /// The bits that an integer, in two's complement, and a natural number both have.
    pub(crate) fn bit_and(&self, other: &Self) -> Self {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => (a & b).into(),
            _ => Self::from_big((self.to_big().numerator() & other.to_big().numerator()).into()),
        }
    }

    fn from_big(big: RBig) -> Self {
        match (i64::try_from(big.numerator()), u32::try_from(big.denominator())) {
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => Self(Small(numerator, denominator)),
            _ => Self(Big(Box::new(big))),
        }
    }

    fn to_big(&self) -> Cow<'_, RBig> {
        match &self.0 {
            Small(integer, 1) => Cow::Owned((*integer).into()),
            Small(numerator, denominator) => Cow::Owned(RBig::from_parts((*numerator).into(), (*denominator).into())),
            Big(big) => Cow::Borrowed(big),
        }
    }

    /// The two have no common factor.
    fn fraction(numerator: i128, denominator: u128) -> Self {
        match (i64::try_from(numerator), u32::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => Self(Small(numerator, denominator)),
            _ => Self(Big(Box::new(RBig::from_parts(numerator.into(), denominator.into())))),
        }
    }

    /// `a/b + c/d`, each in lowest terms. Only a common factor of `b` and `d` can cancel (Knuth).
    fn sum(a: i64, b: u64, c: i64, d: u64) -> Self {
        let common = gcd(b, d);
        let (b, d) = (b / common, d / common);
        let numerator = i128::from(a) * i128::from(d) + i128::from(c) * i128::from(b);
        if common == 1 {
            return Self::fraction(numerator, u128::from(b * d));
        }
        let cancelled = gcd((numerator.unsigned_abs() % u128::from(common)) as u64, common);
        let numerator = if cancelled == 1 { numerator } else { numerator / i128::from(cancelled) };
        Self::fraction(numerator, u128::from(b * d * (common / cancelled)))
    }

    /// `a/b · c/d`, each in lowest terms.
    fn product(a: i64, b: u64, c: i64, d: u64) -> Self {
        let cancel = |above: i64, below: u64| match gcd(above.unsigned_abs(), below) {
            1 => (above, below),
            common => (above / common as i64, below / common),
        };
        let ((a, d), (c, b)) = (cancel(a, d), cancel(c, b));
        Self::fraction(i128::from(a) * i128::from(c), u128::from(b) * u128::from(d))
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    /// Whether this is 1 or -1.
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.0, Small(1 | -1, 1))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Small(numerator, _) => *numerator < 0,
            Big(big) => *big.numerator() < IBig::ZERO,
        }
    }

    #[inline]
    pub(crate) fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    #[inline]
    pub(crate) fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, denominator) => *denominator == 1,
            Big(big) => big.denominator().is_one(),
        }
    }

    pub(crate) fn to_i64(&self) -> Option<i64> {
        if let Small(integer, 1) = self.0 { Some(integer) } else { None }
    }

    /// The length of the numerator or the denominator, whichever is longer.
    pub(crate) fn bits(&self) -> usize {
        match &self.0 {
            Small(numerator, denominator) => (numerator.unsigned_abs() | u64::from(*denominator)).bit_len(),
            Big(big) => big.numerator().bit_len().max(big.denominator().bit_len()),
        }
    }

    pub(crate) fn numerator(&self) -> Self {
        self * &self.denominator()
    }

    pub(crate) fn denominator(&self) -> Self {
        match &self.0 {
            Small(_, denominator) => i64::from(*denominator).into(),
            Big(big) => Self::from_big(big.denominator().clone().into()),
        }
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub(crate) fn floor(&self) -> Self {
        match &self.0 {
            Small(numerator, denominator) => numerator.div_euclid(i64::from(*denominator)).into(),
            Big(big) => Self::from_big(big.floor().into()),
        }
    }

    pub(crate) fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    /// SMT-LIB's `div`: the remainder is never negative. The divisor is not zero.
    pub(crate) fn div_euclid(&self, divisor: &Self) -> Self {
        if divisor.is_negative() { (self / divisor).ceil() } else { (self / divisor).floor() }
    }

    /// SMT-LIB's `mod`. The divisor is not zero.
    pub(crate) fn rem_euclid(&self, divisor: &Self) -> Self {
        self - &(divisor * &self.div_euclid(divisor))
    }

    /// The greatest number of which both are integer multiples; zero if both are zero.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Small(a, 1), Small(b, 1)) => Self(Small(gcd(a.unsigned_abs(), b.unsigned_abs()) as i64, 1)),
            _ => {
                let (a, b) = (self.to_big(), other.to_big());
                let left = a.numerator().unsigned_abs() * b.denominator();
                let right = b.numerator().unsigned_abs() * a.denominator();
                Self::from_big(RBig::from_parts(left.gcd(right).into(), a.denominator() * b.denominator()))
            }
        }
    }

    /// The least positive number that is an integer multiple of both. Neither is zero.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        (&(self * other) / &self.gcd(other)).abs()
    }

    #[inline(never)]
    fn add_slowly(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => Self::sum(a, b.into(), c, d.into()),
            _ => Self::from_big(&*self.to_big() + &*other.to_big()),
        }
    }

    #[inline(never)]
    fn multiply_slowly(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => Self::product(a, b.into(), c, d.into()),
            _ => Self::from_big(&*self.to_big() * &*other.to_big()),
        }
    }

    #[inline(never)]
    fn compare_slowly(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(integer: i64) -> Self {
        if integer == i64::MIN { Self::from_big(integer.into()) } else { Self(Small(integer, 1)) }
    }
}

impl Add for &Number {
    type Output = Number;

    #[inline]
    fn add(self, other: Self) -> Number {
        if let (Small(a, 1), Small(b, 1)) = (&self.0, &other.0)
            && let Some(sum) = a.checked_add(*b)
        {
            return sum.into();
        }
        self.add_slowly(other)
    }
}

impl AddAssign<&Number> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl Sub for &Number {
    type Output = Number;

    #[inline]
    fn sub(self, other: Self) -> Number {
        self + &-other
    }
}

impl Neg for &Number {
    type Output = Number;

    #[inline]
    fn neg(self) -> Number {
        match &self.0 {
            Small(numerator, denominator) => Number(Small(-numerator, *denominator)),
            Big(big) => Number(Big(Box::new(-&**big))),
        }
    }
}

impl Mul for &Number {
    type Output = Number;

    #[inline]
    fn mul(self, other: Self) -> Number {
        if let (Small(a, 1), Small(b, 1)) = (&self.0, &other.0)
            && let Some(product) = a.checked_mul(*b)
        {
            return product.into();
        }
        self.multiply_slowly(other)
    }
}

impl Div for &Number {
    type Output = Number;

    fn div(self, other: Self) -> Number {
        debug_assert!(!other.is_zero());
        match (&self.0, &other.0) {
            (_, Small(1 | -1, 1)) => self * other,
            (&Small(a, b), &Small(c, d)) => Number::product(a, b.into(), c.signum() * i64::from(d), c.unsigned_abs()),
            _ => Number::from_big(&*self.to_big() / &*other.to_big()),
        }
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) if b == d => a.cmp(c),
            _ => self.compare_slowly(other),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As `7`, `-7` or `-7/2`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(numerator, 1) => write!(f, "{numerator}"),
            Small(numerator, denominator) => write!(f, "{numerator}/{denominator}"),
            Big(big) => write!(f, "{big}"),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_numbers_around_every_overflow() {
        let edges = [0, 1, -1, 2, -3, 6, 1 << 31, (1 << 32) - 1, 1 << 32, -(1 << 32), i64::MAX, -i64::MAX, i64::MIN];
        let numbers: Vec<RBig> = (edges.iter())
            .flat_map(|&n| edges.iter().filter(|&&d| d > 0).map(move |&d| RBig::from(n) / RBig::from(d)))
            .collect();
        for a in &numbers {
            let x = Number::from_big(a.clone());
            assert_eq!(x.floor(), Number::from_big(a.floor().into()));
            for b in &numbers {
                let y = Number::from_big(b.clone());
                assert_eq!(&x + &y, Number::from_big(a + b));
                assert_eq!(&x - &y, Number::from_big(a - b));
                assert_eq!(&x * &y, Number::from_big(a * b));
                assert_eq!(x.cmp(&y), a.cmp(b));
                if !y.is_zero() {
                    assert_eq!(&x / &y, Number::from_big(a / b));
                    assert!((&x / &x.gcd(&y)).is_integer() && (&y / &x.gcd(&y)).is_integer());
                }
            }
        }
    }

    #[test]
    fn remainders_are_never_negative() {
        for (a, b, quotient, remainder) in [(7, 2, 3, 1), (-7, 2, -4, 1), (7, -2, -3, 1), (-7, -2, 4, 1)] {
            let (a, b) = (Number::from(a), Number::from(b));
            assert_eq!((a.div_euclid(&b), a.rem_euclid(&b)), (quotient.into(), remainder.into()));
        }
    }

    #[test]
    fn reads_numerals_and_decimals() {
        let read = |text| Number::parse(text).map(|number| number.to_string());
        assert_eq!(read("2.50").as_deref(), Some("5/2"));
        assert_eq!(read("36893488147419103232").as_deref(), Some("36893488147419103232"));
        assert_eq!([read(""), read("-1"), read(".5"), read("1e3")], [None, None, None, None]);
    }
}
