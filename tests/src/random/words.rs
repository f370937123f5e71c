//! Random terms with the operators of words, and contradictions between words.

use super::terms::Terms;
use crate::sexp::{Sexp, atom, call, sexp};
use crate::signature::{numeral, word_sort, word_width};

/// Most are short, so that every case of an operator comes up.
pub(super) const WIDTHS: [u32; 14] = [1, 2, 2, 3, 3, 4, 4, 4, 5, 8, 8, 16, 32, 64];

/// Up to this width, words are multiplied, divided and shifted by variables.
const WIDEST_NONLINEAR: u32 = 4;
/// Up to this width, the bits of two variables are combined.
const WIDEST_BITWISE: u32 = 8;

pub(super) const WORDS: &[&str] = &[
    "(bvult x y) (bvule y z) (bvult z t) (bvule t x)",
    "(bvslt x y) (= z (bvadd x 1)) (bvslt y z)",
    "(bvsle 0 x) (bvslt x y) (bvult y z) (bvule z x)",
    "(= y (bvadd x 1)) (= z (bvadd y 1)) (= t (bvsub z 2)) (distinct t x)",
    "(= z (bvadd x y)) (= t (bvsub z y)) (distinct t x)",
    "(= x (bvmul 2 y)) (= x (bvadd (bvshl z 1) 1))",
    "(= z (bvadd x y)) (bvult z x) (not (bvuaddo x y))",
    "(= z (bvand x 6)) (= t (bvor y 1)) (= z t)",
    "(= z (bvand x y)) (= t (bvor x y)) (bvult t z)",
    "(= z (bvxor x 5)) (= t (bvxor z 5)) (distinct t x)",
    "(= y (bvnot x)) (= z (bvadd y 1)) (distinct z (bvneg x))",
    "(= y (bvurem x 3)) (= z (bvudiv x 3)) (distinct x (bvadd y (bvmul z 3)))",
    "(= y (bvashr x 1)) (bvslt x 0) (bvsle 0 y)",
    "(= y ((_ rotate_left 1) x)) (= z ((_ rotate_right 1) y)) (distinct x z)",
];

pub(super) const WORD_INDEXES: &[&str] = &[
    "(= b (store a i v)) (bvule i k) (bvule k j) (bvule j i) (distinct (select b j) v)",
    "(= b (store a i v)) (= j (bvadd i 1)) (distinct (select a j) (select b j))",
    "(= b (store (store a i v) j w)) (bvslt i k) (bvsle j i) (distinct (select a k) (select b k))",
];

impl Terms {
    pub(super) fn word_literal(&mut self, sort: &Sexp, width: u32) -> Sexp {
        let half = 1i64.wrapping_shl(width - 1);
        let edge = self.pick(&[0, 0, 0, half]);
        numeral(if self.chance(15) { self.rng.i64(..) } else { edge.wrapping_add(self.rng.i64(-2..5)) }, sort)
    }

    pub(super) fn word_sort(&mut self) -> Option<Sexp> {
        self.sort(|sort| word_width(sort).is_some())
    }

    /// A second argument, which is a variable only up to a width.
    fn operand(&mut self, sort: &Sexp, depth: u8, widest: u32) -> Sexp {
        let width = word_width(sort).expect("this is a word's sort");
        if width <= widest && self.chance(60) { self.term(sort, depth) } else { self.word_literal(sort, width) }
    }

    /// A word of any width, made from one that has a sort of the problem.
    fn resized(&mut self, width: u32, depth: u8) -> Sexp {
        let sort = self.word_sort().expect("the problem has words");
        let (own, word) = (word_width(&sort).expect("this is a word's sort"), self.term(&sort, depth));
        sexp(&if own >= width {
            let low = self.rng.u32(..=own - width);
            format!("((_ extract {} {low}) {word})", low + width - 1)
        } else if width.is_multiple_of(own) && width <= 8 * own && self.chance(25) {
            format!("((_ repeat {}) {word})", width / own)
        } else {
            format!("((_ {} {}) {word})", self.pick(&["zero_extend", "sign_extend"]), width - own)
        })
    }

    pub(super) fn word(&mut self, sort: &Sexp, width: u32, depth: u8) -> Sexp {
        let (names, widest): (&[&str], _) = match self.rng.u8(..24) {
            0..7 => (&["bvadd", "bvadd", "bvsub"], u32::MAX),
            7..10 => (&["bvmul", "bvmul", "bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod"], WIDEST_NONLINEAR),
            10..12 => (&["bvshl", "bvlshr", "bvashr"], WIDEST_NONLINEAR),
            12..15 => (&["bvand", "bvand", "bvor", "bvor", "bvxor", "bvnand", "bvnor", "bvxnor"], WIDEST_BITWISE),
            15..17 => return call(self.pick(&["bvnot", "bvneg"]), [self.term(sort, depth)]),
            17 => {
                let (op, n) = (self.pick(&["rotate_left", "rotate_right"]), self.rng.u32(..width + 2));
                return sexp(&format!("((_ {op} {n}) {})", self.term(sort, depth)));
            }
            18..20 if width > 1 => {
                let low = self.rng.u32(1..width);
                return call("concat", [width - low, low].map(|part| self.resized(part, depth)));
            }
            18..20 => {
                let compared = self.word_sort().unwrap_or_else(|| word_sort(1));
                return call("bvcomp", [(); 2].map(|()| self.term(&compared, depth)));
            }
            20..22 if self.sorts.contains(&atom("Int")) => {
                return sexp(&format!("((_ int_to_bv {width}) {})", self.term(&atom("Int"), depth)));
            }
            _ => return self.resized(width, depth),
        };
        call(self.pick(names), [self.term(sort, depth), self.operand(sort, depth, widest)])
    }

    pub(super) fn word_predicate(&mut self, sort: &Sexp, depth: u8) -> Sexp {
        let (names, widest): (&[&str], _) = match self.rng.u8(..20) {
            0 => return call("bvnego", [self.term(sort, depth)]),
            1 => (&["bvumulo", "bvsmulo"], WIDEST_NONLINEAR),
            2..4 => (&["bvuaddo", "bvsaddo", "bvusubo", "bvssubo", "bvsdivo"], u32::MAX),
            _ => (&["bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt", "bvsge"], u32::MAX),
        };
        call(self.pick(names), [self.term(sort, depth), self.operand(sort, depth, widest)])
    }
}
