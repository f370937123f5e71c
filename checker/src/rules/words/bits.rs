//! What the operators of words do to bits.

use dashu_int::IBig;
use maxdiff_certs::Op;
use maxdiff_certs::format2::WordOp::{self, *};

use super::{application, int, misfit, number, operand, power, width};
use crate::error::{Result, require};
use crate::rules::{Clause, clause};
use crate::terms::{Term, Terms, term};

/// `x[high:low]`, where `low ≤ high` and `x` has those bits
fn part(terms: &mut Terms, x: Term, high: u32, low: u32) -> Result<Term> {
    match terms.bits(x)? {
        _ if high - low + 1 == width(terms, x)? => Ok(x),
        Some(value) => terms.word_literal(high - low + 1, value >> low as usize),
        None => terms.word(Extract(high, low), vec![x]),
    }
}

/// `count` copies of the top bit of `x`
fn signs(terms: &mut Terms, x: Term, count: u32) -> Result<Term> {
    let top = width(terms, x)? - 1;
    Ok(term!(terms, ([SignExtend(count - 1)] { part(terms, x, top, top)? })))
}

fn zeros(terms: &mut Terms, count: u32) -> Result<Term> {
    terms.word_literal(count, IBig::ZERO)
}

/// `t = x`, where `x` defines the operator of `t` by more basic ones
pub(super) fn expand(terms: &mut Terms, t: Term) -> Result<Clause> {
    let ((op, args), w) = (application(terms, t)?, width(terms, t)?);
    let x = match (&op, &args[..]) {
        (Nand, &[a, b]) => term!(terms, ([Not] ([And] a b))),
        (Nor, &[a, b]) => term!(terms, ([Not] ([Or] a b))),
        (Xnor, &[a, b]) => term!(terms, ([Not] ([Xor] a b))),
        (Comp, &[a, b]) => term!(terms, (Ite (Eq a b) { terms.word_literal(1, IBig::ONE)? } { zeros(terms, 1)? })),
        (Repeat(1), &[a]) => a,
        (&Repeat(n), &[a]) => term!(terms, ([Concat] ([Repeat(n - 1)] a) a)),
        (&RotateLeft(n) | &RotateRight(n), &[a]) if n.is_multiple_of(w) => a,
        (&RotateLeft(n) | &RotateRight(n), &[a]) => {
            let k = if op == RotateLeft(n) { n % w } else { w - n % w };
            term!(terms, ([Concat] { part(terms, a, w - 1 - k, 0)? } { part(terms, a, w - 1, w - k)? }))
        }
        (Shl | Lshr | Ashr, &[a, b]) => match terms.bits(b)? {
            Some(amount) => shifted(terms, op, a, amount.try_into().unwrap_or(w))?,
            None => {
                let all_the_way = term!(terms, ([op] a { terms.word_literal(w, w.into())? }));
                return Ok(clause!(terms, (Lt { number(terms, b, false)? } { int(terms, w)? }) or (Eq t all_the_way)));
            }
        },
        _ => return misfit(terms, t),
    };
    Ok(clause!(terms, (Eq t x)))
}

/// `a` shifted by `k` bits.
fn shifted(terms: &mut Terms, shift: WordOp, a: Term, k: u32) -> Result<Term> {
    let w = width(terms, a)?;
    Ok(match shift {
        _ if k == 0 => a,
        Ashr if k >= w => signs(terms, a, w)?,
        _ if k >= w => zeros(terms, w)?,
        Shl => term!(terms, ([Concat] { part(terms, a, w - 1 - k, 0)? } { zeros(terms, k)? })),
        Lshr => term!(terms, ([ZeroExtend(k)] { part(terms, a, w - 1, k)? })),
        _ => term!(terms, ([SignExtend(k)] { part(terms, a, w - 1, k)? })),
    })
}

/// `N(t) = Σ 2^ck · (the number of the slice of t from ck)`, of which only the last can be signed
pub(super) fn split(terms: &mut Terms, t: Term, signed: bool, cuts: &[u32]) -> Result<Clause> {
    let (w, mut summands) = (width(terms, t)?, Vec::new());
    let edges = [&[0], cuts, &[w]].concat();
    require!(!cuts.is_empty() && edges.is_sorted_by(|a, b| a < b), Proof, "the cuts do not ascend within the word");
    for (&low, &end) in edges.iter().zip(&edges[1..]) {
        let slice = part(terms, t, end - 1, low)?;
        summands.push(term!(terms, (Mul { int(terms, power(low))? } { operand(terms, slice, signed && end == w)? })));
    }
    Ok(clause!(terms, (Eq { number(terms, t, signed)? } { terms.apply(Op::Add, summands)? })))
}

/// `t = x`, where `t` is an `extract`, and `x` takes the same bits from the arguments of its argument
pub(super) fn slice(terms: &mut Terms, t: Term) -> Result<Clause> {
    let (Some(&Extract(h, l)), &[y]) = (terms.word_op(t), terms.args(t)) else { return misfit(terms, t) };
    if terms.bits(y)?.is_some() || terms.sort(y) == terms.sort(t) {
        return Ok(clause!(terms, (Eq t { part(terms, y, h, l)? })));
    }
    // The last argument has the lowest bits.
    let (op, args) = application(terms, y)?;
    let (first, last) = (args[0], args[args.len() - 1]);
    let v = width(terms, last)?;
    let x = match op {
        Extract(_, j) => part(terms, last, h + j, l + j)?,
        Concat | ZeroExtend(_) | SignExtend(_) if h < v => part(terms, last, h, l)?,
        Concat if l >= v => part(terms, first, h - v, l - v)?,
        ZeroExtend(_) if l >= v => zeros(terms, h - l + 1)?,
        SignExtend(_) if l >= v => signs(terms, last, h - l + 1)?,
        Not => term!(terms, ([op] { part(terms, last, h, l)? })),
        And | Or | Xor => term!(terms, ([op] { part(terms, first, h, l)? } { part(terms, last, h, l)? })),
        _ => return misfit(terms, t),
    };
    Ok(clause!(terms, (Eq t x)))
}

/// `t ≤ a`, `t ≤ b` and `a + b ≤ t + max` of the unsigned numbers, where `t` is `bvand(a, b)`
pub(super) fn mask(terms: &mut Terms, t: Term, case: u32) -> Result<Clause> {
    let (Some(And), &[a, b], 0..=2) = (terms.word_op(t), terms.args(t), case) else { return misfit(terms, t) };
    let (both, a, b) = (operand(terms, t, false)?, operand(terms, a, false)?, operand(terms, b, false)?);
    Ok(match case {
        0 => clause!(terms, (Le both a)),
        1 => clause!(terms, (Le both b)),
        _ => clause!(terms, (Le (Add a b) (Add both { int(terms, power(width(terms, t)?) - 1)? }))),
    })
}
