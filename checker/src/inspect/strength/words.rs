//! The operators of words as Z3's.

use maxdiff_certs::format2::WordOp::{self, *};
use z3::ast::{BV, Dynamic};

pub(super) fn operator(op: &WordOp, args: &[Dynamic]) -> Option<Dynamic> {
    let words: Vec<BV> = args.iter().filter_map(Dynamic::as_bv).collect();
    let w = words.first().map_or(0, BV::get_size);
    let number = |value: u32| BV::from_u64(value.into(), w);
    // Whether an operation has another result in twice the width.
    let overflows = |extend: fn(&BV, u32) -> BV, operate: fn(&BV, &BV) -> BV| -> Dynamic {
        let (a, b) = (&words[0], &words[1]);
        extend(&operate(a, b), w).eq(operate(&extend(a, w), &extend(b, w))).not().into()
    };
    Some(match (op, &words[..]) {
        (Literal(width, digits), _) => BV::from_str(*width, digits)?.into(),
        (IntToBv(width), _) => BV::from_int(&args[0].as_int()?, *width).into(),
        (UbvToInt | SbvToInt, [a]) => a.to_int(*op == SbvToInt).into(),
        (Concat, [a, b]) => a.concat(b).into(),
        (Extract(high, low), [a]) => a.extract(*high, *low).into(),
        (ZeroExtend(n), [a]) => a.zero_ext(*n).into(),
        (SignExtend(n), [a]) => a.sign_ext(*n).into(),
        (Repeat(n), [a]) => (1..*n).fold(a.clone(), |copies, _| copies.concat(a)).into(),
        (RotateLeft(n), [a]) => a.bvrotl(number(n % w)).into(),
        (RotateRight(n), [a]) => a.bvrotr(number(n % w)).into(),
        (Not, [a]) => a.bvnot().into(),
        (Neg, [a]) => a.bvneg().into(),
        (Add, [a, rest @ ..]) => rest.iter().fold(a.clone(), |sum, b| sum.bvadd(b)).into(),
        (Sub, [a, b]) => a.bvsub(b).into(),
        (Mul, [a, b]) => a.bvmul(b).into(),
        (Udiv, [a, b]) => a.bvudiv(b).into(),
        (Urem, [a, b]) => a.bvurem(b).into(),
        (Sdiv, [a, b]) => a.bvsdiv(b).into(),
        (Srem, [a, b]) => a.bvsrem(b).into(),
        (Smod, [a, b]) => a.bvsmod(b).into(),
        (And, [a, b]) => a.bvand(b).into(),
        (Or, [a, b]) => a.bvor(b).into(),
        (Xor, [a, b]) => a.bvxor(b).into(),
        (Nand, [a, b]) => a.bvnand(b).into(),
        (Nor, [a, b]) => a.bvnor(b).into(),
        (Xnor, [a, b]) => a.bvxnor(b).into(),
        (Shl, [a, b]) => a.bvshl(b).into(),
        (Lshr, [a, b]) => a.bvlshr(b).into(),
        (Ashr, [a, b]) => a.bvashr(b).into(),
        (Comp, [a, b]) => a.eq(b).ite(&BV::from_u64(1, 1), &BV::from_u64(0, 1)).into(),
        (Ult | Usubo, [a, b]) | (Ugt, [b, a]) => a.bvult(b).into(),
        (Ule, [a, b]) | (Uge, [b, a]) => a.bvule(b).into(),
        (Slt, [a, b]) | (Sgt, [b, a]) => a.bvslt(b).into(),
        (Sle, [a, b]) | (Sge, [b, a]) => a.bvsle(b).into(),
        (Nego, [a]) => a.eq(number(1).bvshl(number(w - 1))).into(),
        (Uaddo, _) => overflows(BV::zero_ext, |a, b| a.bvadd(b)),
        (Saddo, _) => overflows(BV::sign_ext, |a, b| a.bvadd(b)),
        (Ssubo, _) => overflows(BV::sign_ext, |a, b| a.bvsub(b)),
        (Umulo, _) => overflows(BV::zero_ext, |a, b| a.bvmul(b)),
        (Smulo, _) => overflows(BV::sign_ext, |a, b| a.bvmul(b)),
        (Sdivo, _) => overflows(BV::sign_ext, |a, b| a.bvsdiv(b)),
        _ => return None,
    })
}
