//! How a script writes words.

use dashu_int::IBig;
use maxdiff_certs::format2::WordOp::{self, *};

use super::sexp::Sexp;
use crate::error::{Result, refuse, require};
use crate::limits;
use crate::terms::numbers::is_digits;
use crate::terms::words::WIDTH;
use crate::terms::{Term, Terms, term};

/// `#b0101` or `#x0aF`
pub(super) fn literal(terms: &mut Terms, word: &str) -> Result<Term> {
    let (bits, digits) = match word.split_at_checked(2) {
        Some(("#b", digits)) => (1, digits),
        Some(("#x", digits)) => (4, digits),
        _ => refuse!(Script, "not a word: {word}"),
    };
    WIDTH.admit(digits.len() * bits)?;
    let value = IBig::from_str_radix(digits, 1 << bits).ok().filter(|_| digits.chars().all(|c| c.is_ascii_hexdigit()));
    let Some(value) = value else { refuse!(Script, "not a word: {word}") };
    terms.word_literal((digits.len() * bits) as u32, value)
}

/// `((_ name indexes...) args...)`
pub(super) fn indexed(terms: &mut Terms, name: &str, indexes: &[Sexp], args: Vec<Term>) -> Result<Term> {
    let index = |form: &Sexp| {
        let index = form.count()?;
        require!(index <= u32::MAX.into(), Script, "the index {index} is too large");
        Ok(index as u32)
    };
    let digits = name.strip_prefix("bv").filter(|digits| is_digits(digits) && args.is_empty());
    let op = match (name, digits, &indexes.iter().map(index).collect::<Result<Vec<_>>>()?[..]) {
        (_, Some(digits), &[width]) => {
            limits::NUMERAL_DIGITS.admit(digits.len())?;
            return terms.word_literal(width, terms.budget.number(digits)?.floor());
        }
        ("extract", _, &[high, low]) => Extract(high, low),
        ("zero_extend", _, &[n]) => ZeroExtend(n),
        ("sign_extend", _, &[n]) => SignExtend(n),
        ("repeat", _, &[n]) => Repeat(n),
        ("rotate_left", _, &[n]) => RotateLeft(n),
        ("rotate_right", _, &[n]) => RotateRight(n),
        ("int_to_bv" | "int2bv" | "nat2bv", _, &[width]) => IntToBv(width),
        _ => refuse!(Script, "unknown function (_ {name} ...)"),
    };
    terms.word(op, args)
}

/// The operators that are no more than other ways to write a term.
pub(super) const ABBREVIATIONS: [&str; 3] = ["bvite", "bvredor", "bvredand"];

pub(super) fn abbreviation(terms: &mut Terms, name: &str, args: &[Term]) -> Result<Term> {
    let widths: Option<Vec<u32>> = args.iter().map(|&arg| terms.width(arg)).collect();
    Ok(match (name, args, widths.as_deref()) {
        ("bvite", &[c, a, b], Some([1, ..])) => term!(terms, (Ite (Eq c { terms.word_literal(1, IBig::ONE)? }) a b)),
        ("bvredor", &[a], Some(&[w])) => term!(terms, ([Not] ([Comp] a { terms.word_literal(w, IBig::ZERO)? }))),
        ("bvredand", &[a], Some(&[w])) => term!(terms, ([Comp] a { terms.word_literal(w, IBig::NEG_ONE)? })),
        _ => refuse!(Term, "{name} does not apply to these arguments"),
    })
}

/// `(op args...)`, nested to the left where the operator allows more than two.
pub(super) fn chain(terms: &mut Terms, op: WordOp, args: Vec<Term>) -> Result<Term> {
    match (&op, &args[..]) {
        (Concat | Sub | Mul | And | Or | Xor, [first, rest @ ..]) if !rest.is_empty() => {
            rest.iter().try_fold(*first, |left, &right| terms.word(op.clone(), vec![left, right]))
        }
        _ => terms.word(op, args),
    }
}
