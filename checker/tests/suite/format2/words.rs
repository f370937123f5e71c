//! The rules of words hold for every value at widths 1 to 4, and apply to nothing else than they should.

use maxdiff_certs::format2::{Op, WordOp};
use maxdiff_check::ErrorKind::{Language, Limit, NotShared, Proof, Term};

use super::builder::Builder;
use super::values::{holds, integers, words};
use crate::builder::{assert_refused, valid};

pub const ARITHMETIC: &str = "bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod bvor bvxor";
pub const EXPANDED: &str = "bvnand bvnor bvxnor bvcomp bvshl bvlshr bvashr";
pub const PREDICATES: &str =
    "= bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo";

/// `x` and `y` have the width `w`, and `z1` to `z4` the widths 1 to 4.
fn builder(w: u32) -> Builder {
    (1..=4).fold(Builder::new().with("x y", &format!("W{w}")), |b, v| b.with(&format!("z{v}"), &format!("W{v}")))
}

/// A symbol, and each literal of its width.
fn operands(symbol: &str, w: u32) -> Vec<String> {
    (0..1 << w).map(|bits| format!("#b{bits:00$b}", w as usize)).chain([symbol.to_owned()]).collect()
}

/// Each operator on two symbols, and on a symbol and each literal.
fn applications(operators: &str, w: u32) -> Vec<String> {
    let pairs = operands("x", w).into_iter().map(|a| format!("{a} y"));
    let pairs: Vec<String> = pairs.chain(operands("x", w).into_iter().map(|b| format!("x {b}"))).collect();
    operators.split(' ').flat_map(|op| pairs.iter().map(move |pair| format!("({op} {pair})"))).collect()
}

fn ranges(w: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..w).flat_map(|high| (0..=high).map(move |low| (high, low)))
}

/// `k` reaches every number of wraps that a product can have.
#[track_caller]
fn assert_holds(w: u32, rule: &str) {
    let clause = builder(w).clause(&format!("(word {rule})")).unwrap_or_else(|error| panic!("{rule}: {error}"));
    let wraps = integers(if rule.contains("bvmul") { 1 << w } else { 3 });
    let mut domains = vec![("x", words(w)), ("y", words(w)), ("k", wraps), ("n", integers(40))];
    domains.extend(["z1", "z2", "z3", "z4"].into_iter().zip((1..=4).map(words)));
    assert!(holds(&clause, &domains), "{rule} at width {w}: {clause}");
}

fn widths_and_signs() -> impl Iterator<Item = (u32, bool)> {
    (1..=4).flat_map(|w| [(w, false), (w, true)])
}

#[test]
fn the_number_of_a_word() {
    for (w, signed) in widths_and_signs() {
        for t in operands("x", w) {
            assert_holds(w, &format!("range t {t} signed {signed} upper true"));
            assert_holds(w, &format!("range t {t} signed {signed} upper false"));
            assert_holds(w, &format!("inverse t {t} signed {signed}"));
            assert_holds(w, &format!("convert t {t} signed {signed} wraps k"));
            for cuts in (1..1 << (w - 1)).map(|set| Vec::from_iter((1..w).filter(|cut| set >> (cut - 1) & 1 == 1))) {
                assert_holds(w, &format!("split t {t} signed {signed} cuts {}", format!("{cuts:?}").replace(' ', "")));
            }
        }
    }
}

#[test]
fn values() {
    for (w, signed) in widths_and_signs() {
        let mut all = applications(ARITHMETIC, w);
        all.extend([format!("((_ int_to_bv {w}) n)"), "(bvadd x y x)".to_owned()]);
        for a in operands("x", w) {
            all.extend([format!("(bvneg {a})"), format!("(bvnot {a})")]);
            all.extend((1..=4).flat_map(|v| [format!("(concat {a} z{v})"), format!("(concat z{v} {a})")]));
            all.extend((0..=2).flat_map(|n| ["zero", "sign"].map(|kind| format!("((_ {kind}_extend {n}) {a})"))));
            all.extend(ranges(w).map(|(high, low)| format!("((_ extract {high} {low}) {a})")));
            all.extend((a != "x").then_some(a));
        }
        all.iter().for_each(|t| assert_holds(w, &format!("value t {t} signed {signed} wraps k")));
    }
}

#[test]
fn comparisons() {
    for (w, signed) in widths_and_signs() {
        let negations = operands("x", w).into_iter().map(|a| format!("(bvnego {a})"));
        for t in applications(PREDICATES, w).into_iter().chain(negations) {
            assert_holds(w, &format!("compare t {t} signed {signed} holds true"));
            assert_holds(w, &format!("compare t {t} signed {signed} holds false"));
        }
    }
}

#[test]
fn expansions_and_masks() {
    for w in 1..=4 {
        let mut all = applications(EXPANDED, w);
        for a in operands("x", w) {
            all.extend((1..=3).map(|n| format!("((_ repeat {n}) {a})")));
            all.extend((0..=9).flat_map(|n| ["left", "right"].map(|side| format!("((_ rotate_{side} {n}) {a})"))));
        }
        all.iter().for_each(|t| assert_holds(w, &format!("expand t {t}")));
        for t in applications("bvand", w) {
            (0..3).for_each(|clause| assert_holds(w, &format!("mask t {t} clause {clause}")));
        }
    }
}

#[test]
fn slices() {
    for w in 1..=4 {
        // Each word with its width, and the bit that no proper slice may cross.
        let mut all: Vec<_> = applications("bvand bvor bvxor", w).into_iter().map(|y| (y, w, 0)).collect();
        for a in operands("x", w) {
            all.push((format!("(bvnot {a})"), w, 0));
            all.extend(ranges(w).map(|(high, low)| (format!("((_ extract {high} {low}) {a})"), high - low + 1, 0)));
            for v in 1..=4 {
                all.extend([(format!("(concat {a} z{v})"), w + v, v), (format!("(concat z{v} {a})"), w + v, w)]);
                all.extend(["zero", "sign"].map(|kind| (format!("((_ {kind}_extend {v}) {a})"), w + v, w)));
            }
            all.extend((a != "x").then_some((a, w, 0)));
        }
        for (y, width, seam) in all {
            for (high, low) in ranges(width) {
                let rule = format!("slice t ((_ extract {high} {low}) {y})");
                if low < seam && seam <= high && high - low + 1 < width {
                    assert_eq!(builder(w).clause(&format!("(word {rule})")).unwrap_err().kind(), Proof);
                } else {
                    assert_holds(w, &rule);
                }
            }
        }
    }
}

#[test]
fn the_values_tell_a_wrong_clause() {
    let domains = [("x", words(3)), ("y", words(3))];
    assert!(!holds("(= (ubv_to_int (bvadd x y)) (+ (ubv_to_int x) (ubv_to_int y)))", &domains));
    assert!(!holds("(= (bvsrem x y) (bvsmod x y))", &domains));
    assert!(!holds("(= (bvlshr x y) (bvashr x y))", &domains));
}

#[test]
fn clauses_are_built_as_written() {
    for (rule, clause) in [
        ("range t x signed true upper false", "(<= (- 8) (sbv_to_int x))"),
        ("compare t (bvsge x #b1110) signed false holds false", "(or (bvsge x #xe) (not (<= (- 2) (sbv_to_int x))))"),
        ("expand t (bvshl x #b0001)", "(= (bvshl x #x1) (concat ((_ extract 2 0) x) #b0))"),
        ("split t #b1101 signed true cuts [2]", "(= (sbv_to_int #xd) (+ (* 1 1) (* 4 (- 1))))"),
        (
            "value t (bvmul #b0011 x) signed false wraps 0",
            "(let ((t!1 (- (* 3 (ubv_to_int x)) (* 16 0)))) \
             (or (not (<= 0 t!1)) (not (<= t!1 15)) (= (ubv_to_int (bvmul #x3 x)) t!1)))",
        ),
    ] {
        assert_eq!(builder(4).clause(&format!("(word {rule})")).unwrap(), clause);
    }
}

#[test]
fn an_instance_of_another_form_is_refused() {
    for (rule, kind) in [
        ("range t n signed false upper true", Proof),
        ("inverse t p signed false", Proof),
        ("value t x signed false wraps 0", Proof),
        ("value t (bvand x y) signed false wraps 0", Proof),
        ("value t (ubv_to_int x) signed false wraps 0", Proof),
        ("value t (bvadd x y) signed false wraps 1/2", Term),
        ("convert t x signed false wraps u", Term),
        ("compare t (= n k) signed false holds true", Proof),
        ("compare t (not (bvult x y)) signed false holds true", Proof),
        ("compare t (bvcomp x y) signed false holds true", Proof),
        ("compare t #b01 signed false holds true", Proof),
        ("expand t (bvadd x y)", Proof),
        ("split t x signed false cuts []", Proof),
        ("split t x signed false cuts [0]", Proof),
        ("split t x signed false cuts [4]", Proof),
        ("split t x signed false cuts [2,2]", Proof),
        ("split t x signed false cuts [3,1]", Proof),
        ("slice t (bvnot x)", Proof),
        ("slice t ((_ extract 2 1) x)", Proof),
        ("slice t ((_ extract 2 1) (bvadd x y))", Proof),
        ("slice t ((_ extract 2 1) ((_ int_to_bv 4) n))", Proof),
        ("mask t (bvor x y) clause 0", Proof),
        ("mask t (bvand x y) clause 3", Proof),
    ] {
        assert_refused(builder(4).using(&format!("(word {rule})")), kind, "instance 0");
    }
}

#[test]
fn ill_sorted_words_are_refused() {
    let terms = "(bvadd x), (bvadd x z3), (bvmul x y x), (bvnot n), ((_ extract 4 0) x), ((_ extract 1 2) x), \
        ((_ repeat 0) x), ((_ int_to_bv 0) n), ((_ int_to_bv 4) x), (ubv_to_int n), (bvult x z1), (concat x), (#b1 x)";
    for t in terms.split(", ") {
        assert_refused(builder(4).echoing(&format!("(= {t} {t})")).verdict(), Term, "term ");
    }
    for t in ["((_ zero_extend 16381) x)", "((_ repeat 4294967295) x)", "((_ sign_extend 4294967295) x)"] {
        assert_refused(builder(4).echoing(&format!("(= {t} {t})")).verdict(), Limit, "16384 bits");
    }
    assert_refused(builder(0).echoing("p").verdict(), Term, "at least one bit");
    let literal = |digits: &str| builder(4).operator("c", Op::Word(WordOp::Literal(4, digits.to_owned())));
    for digits in ["16", "-1", "2/1", "", "0x1"] {
        assert_refused(literal(digits).echoing("(= x c)").verdict(), Term, "term ");
    }
    let steps = ["(assume (not (= c #b0111)))", "(transitivity c)", "(resolve 0 1)"];
    assert_eq!(literal("007").refuting(&["(not (= c #b0111))"], &steps).verdict(), valid("(false)"));
}

/// Refutes `(bvult x 0)`, or tries the same steps on another atom.
pub fn below_zero(w: u32, atom: &str, signed: bool) -> Builder {
    let number = if signed { "(sbv_to_int x)" } else { "(ubv_to_int x)" };
    let steps = [
        &format!("(assume ({atom} x zero))"),
        &format!("(word compare t ({atom} x zero) signed {signed} holds true)"),
        &format!("(word range t x signed {signed} upper false)"),
        &format!("(farkas ((< {number} 0) 1) ((<= 0 {number}) 1))"),
        "(resolve 3 2 1 0)",
    ];
    let zero = Op::Word(WordOp::Literal(w, "0".to_owned()));
    builder(w).operator("zero", zero).refuting(&[&format!("({atom} x zero)")], &steps)
}

#[test]
fn a_proof_holds_at_any_width_and_its_forgery_at_none() {
    for w in [1, 32, 4096, 16_384] {
        assert_eq!(below_zero(w, "bvult", false).verdict(), valid("(false)"));
        assert_refused(below_zero(w, "bvslt", true).verdict(), Proof, "step 4");
    }
}

#[test]
fn operators_of_other_indexes_or_widths_are_not_congruent() {
    for (a, b) in
        [("((_ extract 1 0) x)", "((_ extract 2 1) x)"), ("#b01", "#b10"), ("(ubv_to_int x)", "(ubv_to_int z1)")]
    {
        let (formula, congruence) = (format!("(not (= {a} {b}))"), format!("(congruence {a} {b})"));
        let forged = builder(4).refuting(&[&formula], &[&format!("(assume {formula})"), &congruence, "(resolve 0 1)"]);
        assert_refused(forged.verdict(), Proof, "do not apply one operator");
    }
}

#[test]
fn an_interpolant_keeps_to_shared_words() {
    let claim = |formula: &str, interpolant: &str| builder(4).echoing(formula).claiming(interpolant).verdict();
    assert_refused(claim("(bvult x #b0011)", "(bvult y #b0011)"), NotShared, "uses y");
    assert_refused(claim("(bvult x #b0011)", "(< (ubv_to_int x) 3)"), Language, "integers");
    assert_refused(claim("(bvult x #b0011)", "(bvult x ((_ int_to_bv 4) 3))"), Language, "integers");
    assert_eq!(builder(4).echoing("(< (ubv_to_int x) 3)").verdict(), valid("((< (ubv_to_int x) 3))"));
}
