//! Words for the oracle: their values on machine integers, and the newer operators in terms that any Z3 reads.

use crate::sexp::{Sexp, sexp};
use crate::signature::{Signature, indexes, literal, word_width};

/// A word of at most 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Word {
    width: u32,
    unsigned: i128,
}

/// What an operator of words gives.
pub(super) enum Answer {
    Word(Word),
    Truth(bool),
    Number(i128),
}

impl Word {
    pub(super) fn new(value: i128, width: u32) -> Self {
        Self { width, unsigned: value.rem_euclid(1 << width) }
    }

    /// The word that a literal spells.
    pub(super) fn read(term: &Sexp) -> Option<Self> {
        literal(term).map(|(value, width)| Self::new(value, width))
    }

    fn signed(self) -> i128 {
        self.unsigned - (self.unsigned >> (self.width - 1) << self.width)
    }
}

/// The value of the operator of `term` on these words.
pub(super) fn apply(term: &Sexp, args: &[Word]) -> Option<Answer> {
    let (first, last) = (*args.first()?, *args.last()?);
    let (width, a, b, x, y) = (first.width, first.unsigned, last.unsigned, first.signed(), last.signed());
    let word = |value, width| Some(Answer::Word(Word::new(value, width)));
    let truth = |holds| Some(Answer::Truth(holds));
    let overflows = |exact: i128| truth(Word::new(exact, width).signed() != exact);
    let (shift, (name, numbers)) = (b.min(width.into()) as u32, indexes(term));
    let rotated = |n: u32| a << n | a >> (width - n);
    let value = match (name, &numbers[..]) {
        ("concat", _) => return word(a << last.width | b, width + last.width),
        ("extract", &[high, low]) => return word(a >> low, high - low + 1),
        ("zero_extend", &[n]) => return word(a, width + n),
        ("sign_extend", &[n]) => return word(x, width + n),
        ("repeat", &[n]) => return word((0..n).fold(0, |all, _| all << width | a), width * n),
        ("bvcomp", _) => return word((a == b).into(), 1),
        ("ubv_to_int", _) => return Some(Answer::Number(a)),
        ("sbv_to_int", _) => return Some(Answer::Number(x)),
        ("rotate_left", &[n]) => rotated(n % width),
        ("rotate_right", &[n]) => rotated((width - n % width) % width),
        ("bvnot", _) => !a,
        ("bvneg", _) => -a,
        ("bvadd", _) => args.iter().map(|arg| arg.unsigned).sum(),
        ("bvsub", _) => a - b,
        ("bvmul", _) => x * y,
        ("bvudiv", _) => a.checked_div(b).unwrap_or(-1),
        ("bvurem", _) => a.checked_rem(b).unwrap_or(a),
        ("bvsdiv", _) => x.checked_div(y).unwrap_or(if x < 0 { 1 } else { -1 }),
        ("bvsrem", _) => x.checked_rem(y).unwrap_or(x),
        ("bvsmod", _) => x.checked_rem(y).map_or(x, |rest| (rest + y) % y),
        ("bvand", _) => a & b,
        ("bvor", _) => a | b,
        ("bvxor", _) => a ^ b,
        ("bvnand", _) => !(a & b),
        ("bvnor", _) => !(a | b),
        ("bvxnor", _) => !(a ^ b),
        ("bvshl", _) => a << shift,
        ("bvlshr", _) => a >> shift,
        ("bvashr", _) => x >> shift,
        ("bvult" | "bvusubo", _) => return truth(a < b),
        ("bvule", _) => return truth(a <= b),
        ("bvugt", _) => return truth(a > b),
        ("bvuge", _) => return truth(a >= b),
        ("bvslt", _) => return truth(x < y),
        ("bvsle", _) => return truth(x <= y),
        ("bvsgt", _) => return truth(x > y),
        ("bvsge", _) => return truth(x >= y),
        ("bvuaddo", _) => return truth((a + b) >> width != 0),
        ("bvumulo", _) => return truth(a.checked_mul(b).is_none_or(|exact| exact >> width != 0)),
        ("bvnego", _) => return overflows(-x),
        ("bvsaddo", _) => return overflows(x + y),
        ("bvssubo", _) => return overflows(x - y),
        ("bvsmulo", _) => return overflows(x * y),
        ("bvsdivo", _) => return overflows(x.checked_div(y).unwrap_or(0)),
        _ => return None,
    };
    word(value, width)
}

/// The same term for Z3 4.8, if that lacks its operator. Its arguments are names.
pub(super) fn for_older_z3(signature: &Signature, term: &Sexp) -> Option<Sexp> {
    let (a, b, (name, numbers)) = (term.args().first()?, term.args().last()?, indexes(term));
    if name == "int_to_bv" {
        return Some(sexp(&format!("((_ int2bv {}) {a})", numbers[0])));
    }
    let width = word_width(&signature.sort(a))?;
    let changed_by_width = |op: &str, extension: &str| {
        let wide = |word: &dyn std::fmt::Display| format!("((_ {extension}_extend {width}) {word})");
        format!("(distinct ({op} {} {}) {})", wide(a), wide(b), wide(&format!("({op} {a} {b})")))
    };
    let (zero, least) = (format!("(_ bv0 {width})"), format!("(bvshl (_ bv1 {width}) (_ bv{} {width}))", width - 1));
    Some(sexp(&match name {
        "ubv_to_int" => format!("(bv2nat {a})"),
        "sbv_to_int" => format!("(ite (bvslt {a} {zero}) (- (bv2nat (bvneg {a}))) (bv2nat {a}))"),
        "bvuaddo" | "bvusubo" | "bvumulo" => changed_by_width(&format!("bv{}", &name[3..6]), "zero"),
        "bvsaddo" | "bvssubo" | "bvsmulo" => changed_by_width(&format!("bv{}", &name[3..6]), "sign"),
        "bvnego" => format!("(= {a} {least})"),
        "bvsdivo" => format!("(and (= {a} {least}) (= {b} (bvnot {zero})))"),
        _ => return None,
    }))
}
