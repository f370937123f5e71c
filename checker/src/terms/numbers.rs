//! Exact numbers: reading them, paying for operations on them, and the values of constant terms.

use dashu_base::{Abs, BitTest};
use dashu_int::UBig;
use dashu_ratio::RBig;
use maxdiff_certs::Op;

use super::{Term, Terms};
use crate::error::{Result, refuse, require};
use crate::limits::{self, Budget};

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn bits(number: &RBig) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

/// The bytes that storing a number takes.
pub(crate) fn footprint(number: &RBig) -> usize {
    size_of::<RBig>() + bits(number) / 4
}

impl Budget {
    /// Reads `7`, `-7` or `-7/2`.
    pub(crate) fn number(&self, text: &str) -> Result<RBig> {
        let magnitude = text.strip_prefix('-').unwrap_or(text);
        let (numerator, denominator) = magnitude.split_once('/').unwrap_or((magnitude, "1"));
        limits::VALUE_DIGITS.admit(numerator.len().max(denominator.len()))?;
        self.spend_on_words(text.len() / 19)?;
        let natural = |digits: &str| digits.parse::<UBig>().ok().filter(|_| is_digits(digits));
        let (Some(numerator), Some(denominator)) = (natural(numerator), natural(denominator)) else {
            refuse!(Term, "not a number: {text}")
        };
        require!(!denominator.is_zero(), Term, "not a number: {text}");
        let number = RBig::from_parts(numerator.into(), denominator);
        Ok(if text.starts_with('-') { -number } else { number })
    }

    /// Pays for one operation on these numbers, and refuses one that has grown too long.
    pub(crate) fn operate(&self, a: &RBig, b: &RBig) -> Result<()> {
        // A number of n bits has more than 0.301 (n - 1) digits.
        limits::VALUE_DIGITS.admit(bits(a).max(bits(b)) * 301 / 1000)?;
        self.spend_on_words((bits(a) + bits(b)) / 64)
    }

    fn spend_on_words(&self, words: usize) -> Result<()> {
        self.spend(4 + words + words * words / 64)
    }

    pub(crate) fn product(&self, a: &RBig, b: &RBig) -> Result<RBig> {
        self.operate(a, b)?;
        Ok(if a.is_int() && b.is_int() { (a.numerator() * b.numerator()).into() } else { a * b })
    }

    pub(crate) fn sum(&self, a: &RBig, b: &RBig) -> Result<RBig> {
        self.operate(a, b)?;
        Ok(if a.is_int() && b.is_int() { (a.numerator() + b.numerator()).into() } else { a + b })
    }
}

impl Terms {
    /// The value of the well-sorted `op(args)`, if it is a constant term.
    pub(super) fn fold(&self, op: &Op, args: &[Term]) -> Result<Option<RBig>> {
        let Some(values) = args.iter().map(|&arg| self.value(arg)).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let budget = &self.budget;
        if let [a, b] = values[..] {
            budget.operate(a, b)?;
        }
        // SMT-LIB's division leaves a remainder that is not negative.
        let quotient = |a: &RBig, k: &RBig| RBig::from(if *k > RBig::ZERO { (a / k).floor() } else { (a / k).ceil() });
        let value = match (op, &values[..]) {
            (Op::Int(text) | Op::Real(text), _) => budget.number(text)?,
            (Op::Add, _) => values.iter().try_fold(RBig::ZERO, |sum, a| budget.sum(&sum, a))?,
            (Op::Mul, _) => values.iter().try_fold(RBig::ONE, |product, a| budget.product(&product, a))?,
            (Op::Sub, &[a]) => -a,
            (Op::Sub, &[a, ref rest @ ..]) => rest.iter().try_fold(a.clone(), |left, &b| budget.sum(&left, &-b))?,
            (Op::RealDiv, &[a, k]) if !k.is_zero() => a / k,
            (Op::Div, &[a, k]) if !k.is_zero() => quotient(a, k),
            (Op::Mod, &[a, k]) if !k.is_zero() => a - k * quotient(a, k),
            (Op::Abs, &[a]) => a.clone().abs(),
            (Op::ToReal, &[a]) => a.clone(),
            (Op::ToInt, &[a]) => budget.operate(a, a).map(|()| a.floor().into())?,
            _ => return Ok(None),
        };
        budget.operate(&value, &RBig::ZERO)?;
        budget.keep(footprint(&value))?;
        Ok(Some(value))
    }
}
