//! Puts single bits back together: a junction of the bits of a slice becomes one equation.

use std::collections::BTreeMap;

use crate::terms::{Number, Op, TermId, Terms, WordOp};

/// What a literal compares a bit with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Partner {
    Constant,
    /// The bit of this bit-vector whose position is higher by so much, or its negation.
    Word {
        vector: TermId,
        distance: i64,
        is_negated: bool,
    },
}

/// The bit-vector and the position, if the term is one bit of a bit-vector.
fn position(terms: &Terms, slice: TermId) -> Option<(TermId, u32)> {
    match terms.bit_vector_op(slice) {
        _ if terms.width(slice) != 1 || terms.bits(slice).is_some() => None,
        Some(WordOp::Extract(_, low)) => Some((terms.args(slice)[0], low.into())),
        _ => Some((slice, 0)),
    }
}

/// The bit and its value, if an atom gives it one.
fn valued_bit(terms: &Terms, atom: TermId) -> Option<((TermId, u32), bool)> {
    let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
    [(a, b), (b, a)].into_iter().find_map(|(slice, value)| Some((position(terms, slice)?, terms.bits(value)?.is_one())))
}

/// What a formula with this truth value says of one bit: its partner, and the value of a constant one.
fn comparison(terms: &Terms, formula: TermId, holds: bool) -> Option<((TermId, u32), Partner, bool)> {
    let literal = terms.signed_atom(formula);
    let (atom, holds) = (literal.atom(), holds == literal.is_positive());
    if let Some((bit, value)) = valued_bit(terms, atom) {
        return Some((bit, Partner::Constant, value == holds));
    }
    let (op @ (Op::Eq | Op::Xor), &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
    let side = |side| valued_bit(terms, side).or_else(|| Some((position(terms, side)?, true)));
    let (a, b) = (side(a)?, side(b)?);
    let ((own, first), ((vector, at), second)) = (a.min(b), a.max(b));
    let is_negated = (first == second) != (holds == (op == Op::Eq));
    Some((own, Partner::Word { vector, distance: i64::from(at) - i64::from(own.1), is_negated }, false))
}

/// The arguments of an `and` or an `or`, with one for each run of neighbouring bits.
pub(super) fn regroup(terms: &mut Terms, op: Op, args: Vec<TermId>) -> Vec<TermId> {
    // By bit-vector and partner, and then by the bit's position: its value, and the position of its argument.
    let (mut groups, mut kept) = (BTreeMap::<_, BTreeMap<_, _>>::new(), Vec::new());
    for (place, arg) in args.into_iter().enumerate() {
        if let Some(((vector, at), partner, value)) = comparison(terms, arg, op == Op::And) {
            groups.entry((vector, partner)).or_default().entry(at).or_insert((value, place));
        }
        kept.push(Some(arg));
    }
    for ((vector, partner), bits) in groups {
        for run in Vec::from_iter(bits).chunk_by(|a, b| a.0 + 1 == b.0).filter(|run| run.len() > 1) {
            let (low, width) = (run[0].0, run.len() as u32);
            let other = match partner {
                Partner::Constant => {
                    let digit = |high: Number, bit: &(_, (bool, _))| &(&high + &high) + &i64::from(bit.1.0).into();
                    terms.bit_vector_literal(&run.iter().rev().fold(Number::ZERO, digit), width)
                }
                Partner::Word { vector, distance, is_negated } => {
                    let low = (i64::from(low) + distance) as u32;
                    let slice = terms.slice(vector, low, low + width);
                    if is_negated { terms.bit_vector(WordOp::Not, &[slice]) } else { slice }
                }
            };
            let own = terms.slice(vector, low, low + width);
            let equation = terms.apply(Op::Eq, &[own, other]);
            run.iter().for_each(|&(_, (_, place))| kept[place] = None);
            kept[run[0].1.1] = Some(if op == Op::And { equation } else { terms.apply(Op::Not, &[equation]) });
        }
    }
    kept.into_iter().flatten().collect()
}

/// `(= x #b1)` or `(= x #b0)`, for any literal that gives a bit-vector of one bit a value.
pub(super) fn bit_equation(terms: &mut Terms, formula: TermId) -> Option<TermId> {
    let ((vector, at), Partner::Constant, value) = comparison(terms, formula, true)? else { return None };
    let sides = [terms.slice(vector, at, at + 1), terms.bit_vector_literal(&i64::from(value).into(), 1)];
    Some(terms.apply(Op::Eq, &sides))
}
