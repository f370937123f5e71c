//! The axioms of words. They tie a word to its number, and an operator to arithmetic or to more basic operators.

mod bits;
mod numbers;

use dashu_int::IBig;
use maxdiff_certs::format2::{WordOp, WordRule};

use super::{Clause, clause};
use crate::claim::Table;
use crate::error::{Result, refuse};
use crate::terms::sorts::INT;
use crate::terms::{Term, Terms, term};

pub(super) fn clause(terms: &mut Terms, table: &Table, rule: &WordRule) -> Result<Clause> {
    let get = |id| table.term(id);
    match *rule {
        WordRule::Range { t, signed, upper } => numbers::range(terms, get(t)?, signed, upper),
        WordRule::Inverse { t, signed } => numbers::inverse(terms, get(t)?, signed),
        WordRule::Value { t, signed, wraps } => {
            let e = numbers::value(terms, get(t)?, signed)?;
            numbers::congruent(terms, get(t)?, signed, e, get(wraps)?)
        }
        WordRule::Convert { t, signed, wraps } => {
            let e = number(terms, get(t)?, !signed)?;
            numbers::congruent(terms, get(t)?, signed, e, get(wraps)?)
        }
        WordRule::Compare { t, signed, holds } => {
            let (t, f) = (get(t)?, numbers::condition(terms, get(t)?, signed)?);
            Ok(if holds { clause!(terms, (Not t) or f) } else { clause!(terms, t or (Not f)) })
        }
        WordRule::Expand { t } => bits::expand(terms, get(t)?),
        WordRule::Split { t, signed, ref cuts } => bits::split(terms, get(t)?, signed, cuts),
        WordRule::Slice { t } => bits::slice(terms, get(t)?),
        WordRule::Mask { t, clause } => bits::mask(terms, get(t)?, clause),
        _ => refuse!(Version, "a rule that this release does not know"),
    }
}

fn misfit<T>(terms: &Terms, t: Term) -> Result<T> {
    refuse!(Proof, "the rule does not apply to {}", terms.sketch(t))
}

fn width(terms: &Terms, t: Term) -> Result<u32> {
    terms.width(t).map_or_else(|| misfit(terms, t), Ok)
}

/// The operator of words that `t` applies, and its arguments.
fn application(terms: &Terms, t: Term) -> Result<(WordOp, Vec<Term>)> {
    terms.word_op(t).map_or_else(|| misfit(terms, t), |op| Ok((op.clone(), terms.args(t).to_vec())))
}

fn power(exponent: u32) -> IBig {
    IBig::ONE << exponent as usize
}

fn int(terms: &mut Terms, value: impl Into<IBig>) -> Result<Term> {
    terms.numeral(&value.into().into(), INT)
}

/// `sbv_to_int(x)` or `ubv_to_int(x)`
fn number(terms: &mut Terms, x: Term, signed: bool) -> Result<Term> {
    terms.word(if signed { WordOp::SbvToInt } else { WordOp::UbvToInt }, vec![x])
}

/// The same, but for a literal the numeral with that value.
fn operand(terms: &mut Terms, x: Term, signed: bool) -> Result<Term> {
    let w = width(terms, x)?;
    match terms.bits(x)? {
        Some(value) if signed && value >= power(w - 1) => int(terms, value - power(w)),
        Some(value) => int(terms, value),
        None => number(terms, x, signed),
    }
}
