//! What the operators of words compute in the integers.

use maxdiff_certs::Op;
use maxdiff_certs::format2::WordOp;

use super::{application, int, misfit, number, operand, power, width};
use crate::error::Result;
use crate::rules::{Clause, clause};
use crate::terms::{Term, Terms, term};

/// The least and the greatest number of a word as wide as `t`.
fn bounds(terms: &mut Terms, t: Term, signed: bool) -> Result<(Term, Term)> {
    let w = width(terms, t)?;
    let min = if signed { -power(w - 1) } else { 0.into() };
    Ok((int(terms, min.clone())?, int(terms, min + power(w) - 1)?))
}

/// `N(t) ≤ max`, or `min ≤ N(t)`
pub(super) fn range(terms: &mut Terms, t: Term, signed: bool, upper: bool) -> Result<Clause> {
    let ((min, max), n) = (bounds(terms, t, signed)?, number(terms, t, signed)?);
    Ok(if upper { clause!(terms, (Le n max)) } else { clause!(terms, (Le min n)) })
}

/// `t = int_to_bv(N(t))`
pub(super) fn inverse(terms: &mut Terms, t: Term, signed: bool) -> Result<Clause> {
    let w = width(terms, t)?;
    Ok(clause!(terms, (Eq t ([WordOp::IntToBv(w)] { number(terms, t, signed)? }))))
}

/// `min ≤ r ≤ max → N(t) = r`, where `r` is `e - 2^w·wraps`, and `e` is congruent to `N(t)` modulo `2^w`
pub(super) fn congruent(terms: &mut Terms, t: Term, signed: bool, e: Term, wraps: Term) -> Result<Clause> {
    let ((min, max), n) = (bounds(terms, t, signed)?, number(terms, t, signed)?);
    let r = term!(terms, (Sub e (Mul { int(terms, power(width(terms, t)?))? } wraps)));
    Ok(clause!(terms, (Not (Le min r)) or (Not (Le r max)) or (Eq n r)))
}

fn operands(terms: &mut Terms, words: &[Term], signed: bool) -> Result<Vec<Term>> {
    words.iter().map(|&word| operand(terms, word, signed)).collect()
}

/// A term that is congruent to both numbers of `t` modulo `2^w`.
pub(super) fn value(terms: &mut Terms, t: Term, signed: bool) -> Result<Term> {
    use WordOp::*;
    let (op, words) = application(terms, t)?;
    let numbers = match op {
        Literal(..) => return operand(terms, t, signed),
        IntToBv(_) => return Ok(words[0]),
        ZeroExtend(_) | Udiv | Urem => operands(terms, &words, false)?,
        SignExtend(_) | Sdiv | Srem | Smod => operands(terms, &words, true)?,
        _ => operands(terms, &words, signed)?,
    };
    let (zero, one, minus_one) = (int(terms, 0)?, int(terms, 1)?, int(terms, -1)?);
    Ok(match (&op, &numbers[..]) {
        (Neg | Sub, _) => terms.apply(Op::Sub, numbers)?,
        (Add, _) => terms.apply(Op::Add, numbers)?,
        (Mul, _) => terms.apply(Op::Mul, numbers)?,
        (Not, &[a]) => term!(terms, (Sub minus_one a)),
        (Concat, &[a, _]) => {
            let (shift, low) = (int(terms, power(width(terms, words[1])?))?, operand(terms, words[1], false)?);
            term!(terms, (Add (Mul shift a) low))
        }
        (Extract(_, 0) | ZeroExtend(_) | SignExtend(_), &[a]) => a,
        (&Extract(_, low), &[a]) => term!(terms, (Div a { int(terms, power(low))? })),
        (Or | Xor, &[a, b]) => {
            let (k, both) = (int(terms, if op == Or { 1 } else { 2 })?, terms.word(And, words)?);
            term!(terms, (Sub (Add a b) (Mul k { operand(terms, both, signed)? })))
        }
        (Udiv, &[a, b]) => term!(terms, (Ite (Eq b zero) minus_one (Div a b))),
        (Urem, &[a, b]) => term!(terms, (Ite (Eq b zero) a (Mod a b))),
        (Sdiv, &[a, b]) => {
            let by_zero = term!(terms, (Ite (Lt a zero) one minus_one));
            term!(terms, (Ite (Eq b zero) by_zero (Ite (Lt a zero) (Sub (Div (Sub a) b)) (Div a b))))
        }
        (Srem, &[a, b]) => term!(terms, (Ite (Eq b zero) a (Ite (Lt a zero) (Sub (Mod (Sub a) b)) (Mod a b)))),
        (Smod, &[a, b]) => term!(terms, (Ite (Eq b zero) a (Ite (Lt b zero) (Sub (Mod (Sub a) b)) (Mod a b)))),
        _ => return misfit(terms, t),
    })
}

/// A formula over numbers that is equivalent to the atom `t`.
pub(super) fn condition(terms: &mut Terms, t: Term, signed: bool) -> Result<Term> {
    use WordOp::*;
    if let (Op::Eq, &[a, b]) = (terms.op(t), terms.args(t)) {
        return Ok(term!(terms, (Eq { operand(terms, a, signed)? } { operand(terms, b, signed)? })));
    }
    let (op, words) = application(terms, t)?;
    let signed = matches!(op, Slt | Sle | Sgt | Sge | Saddo | Ssubo | Smulo | Nego | Sdivo);
    let (numbers, (min, max)) =
        (operands(terms, &words, signed)?, bounds(terms, *words.first().unwrap_or(&t), signed)?);
    let out = |terms: &mut Terms, op: Op| -> Result<Term> {
        let x = terms.apply(op, numbers.clone())?;
        Ok(if signed { term!(terms, (Or (Lt x min) (Lt max x))) } else { term!(terms, (Lt max x)) })
    };
    Ok(match (op, &numbers[..]) {
        (Ult | Slt | Usubo, &[a, b]) | (Ugt | Sgt, &[b, a]) => term!(terms, (Lt a b)),
        (Ule | Sle, &[a, b]) | (Uge | Sge, &[b, a]) => term!(terms, (Le a b)),
        (Uaddo | Saddo, _) => out(terms, Op::Add)?,
        (Ssubo, _) => out(terms, Op::Sub)?,
        (Umulo | Smulo, _) => out(terms, Op::Mul)?,
        (Nego, &[a]) => term!(terms, (Eq a min)),
        (Sdivo, &[a, b]) => term!(terms, (And (Eq a min) (Eq b { int(terms, -1)? }))),
        _ => return misfit(terms, t),
    })
}
