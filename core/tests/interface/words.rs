//! Bit-vectors: how they are read and printed, what they mean, and their interpolants.

use maxdiff::ErrorKind::{Limit, Partition, Sort, Syntax, UnknownName};
use maxdiff::{Op, Solver, SortKind, Status, Theory, WordOp};

use crate::{PAIR, answers, assert_fails, interpolant, run, run_with};

const BYTES: &str = "(declare-const x (_ BitVec 8)) (declare-const y (_ BitVec 8)) (declare-const z (_ BitVec 8))";

#[test]
fn each_spelling_has_its_value() {
    for (term, value) in [
        ("(_ bv258 8)", "#x02"),
        ("#xAb", "#xab"),
        ("(concat #b1 #b0 #b1)", "#b101"),
        ("((_ zero_extend 1) #xff)", "(_ bv255 9)"),
        ("((_ sign_extend 4) #x8)", "#xf8"),
        ("((_ extract 5 2) #x3c)", "#xf"),
        ("((_ repeat 3) #b10)", "#b101010"),
        ("((_ rotate_left 9) #x81)", "#x03"),
        ("(bvadd #x1 #x2 #xf)", "#x2"),
        ("(bvsub #x1 #x2 #x3)", "#xc"),
        ("(bvudiv #x5 #x0)", "#xf"),
        ("(bvurem #x5 #x0)", "#x5"),
        ("(bvsdiv #xb #x0)", "#x1"),
        ("(bvsdiv #x9 #x2)", "#xd"),
        ("(bvsrem #x9 #x2)", "#xf"),
        ("(bvsmod #x9 #x2)", "#x1"),
        ("(bvashr #x8 #x9)", "#xf"),
        ("(bvcomp #x1 #x1)", "#b1"),
        ("(bvsdivo #x8 #xf)", "true"),
        ("(bvumulo #x4 #x4)", "true"),
        ("(bv2nat #xf)", "15"),
        ("(sbv_to_int #xf)", "(- 1)"),
        ("((_ int2bv 4) (- 3))", "#xd"),
    ] {
        assert_eq!(answers(format!("(check-sat) (get-value ({term}))"))[1], format!("(({term} {value}))"));
    }
}

#[test]
fn an_error_names_its_cause() {
    for (command, kind, words) in [
        ("(declare-const w (_ BitVec 0))", Sort, "at least one bit"),
        ("(declare-const w (_ BitVec 16385))", Limit, "limit of 16384"),
        ("(assert (= x ((_ repeat 3000) x)))", Limit, "24000 bits"),
        ("(assert (= x #b012))", Syntax, "#b012 is not a bit-vector"),
        ("(assert (= x (bvadd x #x1)))", Sort, "argument 2 of bvadd has the sort (_ BitVec 4), not (_ BitVec 8)"),
        ("(assert (bvult x 1))", Sort, "argument 2 of bvult has the sort Int"),
        ("(assert (bvult x y z))", Sort, "takes 2 arguments"),
        ("(assert (= x ((_ extract 8 1) x)))", Sort, "does not fit a bit-vector of 8 bits"),
        ("(assert (= x ((_ extract 1 2) x)))", Sort, "HIGH >= LOW"),
        ("(assert (= x (extract 7 0 x)))", UnknownName, "(_ extract INDEX...)"),
        ("(assert (= x (bvad x x)))", UnknownName, "did you mean bvadd?"),
        ("(assert false) (check-sat) (get-interpolant (A))", Partition, "or has that name"),
    ] {
        assert_fails(&format!("{BYTES} {command}"), kind, words);
    }
}

#[test]
fn a_declaration_shadows_an_operator_of_words() {
    assert_eq!(answers("(declare-fun concat (Int) Int) (assert (= (concat 1) 2)) (check-sat)"), ["sat"]);
}

#[test]
fn interpolants_stay_at_the_level_of_words() {
    assert_eq!(interpolant(BYTES, "(and (bvult x y) (bvule y z))", "(bvule z x)"), "(bvult x z)");
    assert_eq!(interpolant(BYTES, "(and (bvslt x y) (bvsle y z))", "(bvsle z x)"), "(bvslt x z)");
    assert_eq!(interpolant(BYTES, "(= x (bvshl y #x01))", "(= x (bvor z #x01))"), "(= ((_ extract 0 0) x) #b0)");
    assert_eq!(interpolant(BYTES, "(= x (bvshl y #x01))", "(= x (bvadd z z #x01))"), "(= ((_ extract 0 0) x) #b0)");
}

#[test]
fn bits_are_put_back_together() {
    let declarations = format!("(set-option :prefer-bits true) {BYTES}");
    let (a, b) = ("(= x (bvor y #x3c))", "(and (= z (bvnot x)) (distinct (bvand z #x3c) #x00))");
    assert_eq!(interpolant(&declarations, a, b), "(= ((_ extract 5 2) x) #xf)");
}

#[test]
fn a_later_check_takes_to_bits_too() {
    let words = BYTES.replace('8', "32");
    let law = "(distinct (bvxor (bvxor x y) z) (bvxor x (bvxor z y)))";
    let script = format!("{words} (check-sat) (push 1) (assert {law}) (check-sat) (pop 1) (check-sat)");
    assert_eq!(answers(script), ["sat", "unsat", "sat"]);
}

#[test]
fn the_number_that_the_search_does_not_use_is_tied_to_the_one_that_it_does() {
    let mixed =
        "(assert (bvult x y)) (assert (bvult y z)) (assert (bvule z #x10)) (assert (bvslt (bvadd x #x01) #x00))";
    assert_eq!(answers(format!("{BYTES} {mixed} (check-sat)")), ["unsat"]);
}

#[test]
fn words_of_4096_bits_are_no_harder() {
    let declarations = BYTES.replace('8', "4096");
    interpolant(&declarations, "(and (bvult x y) (= z (bvadd x (_ bv1 4096))))", "(bvule z x)");
}

#[test]
fn writes_can_cover_every_index() {
    let status = |width: u32| {
        let sort = format!("(Array (_ BitVec {width}) Int)");
        let declarations = format!("(declare-const i (_ BitVec {width})) (declare-const j (_ BitVec {width}))");
        answers(format!(
            "{declarations} (assert (= (store (store ((as const {sort}) 0) i 1) j 1) ((as const {sort}) 1))) (check-sat)"
        ))
    };
    assert_eq!([status(1), status(2), status(64)].concat(), ["sat", "unsat", "unsat"]);
}

#[test]
fn bitwuzlas_query_names_the_first_partition() {
    let assertions =
        "(assert (! (bvult x y) :named a)) (assert (! (bvule z x) :named b)) (assert (! (bvule y z) :named c))";
    assert_eq!(answers(format!("{BYTES} {assertions} (check-sat) (get-interpolant (a c))"))[1], "(bvult x z)");
}

#[test]
fn only_a_problem_with_words_gets_format_2() {
    let words = format!(
        "{BYTES} (assert (! (bvult x y) :named A)) (assert (! (bvult y x) :named B)) (check-sat) (get-interpolants A B)"
    );
    let unused = format!("(declare-const w (_ BitVec 8)) {PAIR}");
    assert_eq!([words, unused].map(|script| run(script).certificates[0][8]), [2, 1]);
}

#[test]
fn the_library_builds_and_inspects_words() {
    let mut solver = Solver::new(Theory::SmtLib);
    let sort = solver.word_sort(12).unwrap();
    let (x, minus_two) = (solver.declare_const("x", sort).unwrap(), solver.number("-2", sort).unwrap());
    let tripled = solver.apply(Op::Word(WordOp::Add), &[x, x, x]).unwrap();
    let formula = solver.apply(Op::Eq, &[tripled, minus_two]).unwrap();
    assert_eq!(solver.print(formula).unwrap(), "(= (bvadd x x x) #xffe)");
    assert_eq!(solver.sort_kind(sort), Ok(SortKind::Word { width: 12 }));
    assert_eq!([tripled, minus_two].map(|term| solver.op(term).unwrap()), [Op::Word(WordOp::Add), Op::Bits]);
    assert_eq!(solver.apply(Op::Word(WordOp::Extract(12, 0)), &[x]).unwrap_err().kind(), Sort);
    solver.assert(formula).unwrap();
    assert_eq!(solver.check(), Status::Sat);
    let value = solver.value(x).unwrap();
    assert_eq!(solver.to_number::<u32>(value), Ok(Some(2730)));
}

#[test]
fn the_derivation_of_a_lemma_stops_at_the_resource_limit() {
    // The search takes this identity as one lemma. Only its certificate goes through the bits.
    let (odd, even) = ("01".repeat(256), "10".repeat(256));
    let script = format!(
        "(set-option :reproducible-resource-limit 100000) (declare-const x (_ BitVec 512))
        (assert (distinct (bvxor ((_ rotate_left 1) x) #b{odd}) ((_ rotate_left 1) (bvxor x #b{even})))) (check-sat)"
    );
    assert_eq!(answers(&script), ["unsat"]);
    let transcript = run_with(|interpreter| interpreter.set_certify_checks(true), &script);
    assert_eq!(transcript.lines, ["unknown"]);
    assert!(transcript.warnings[0].contains("resource limit"), "{:?}", transcript.warnings);
    assert!(transcript.certificates.is_empty());
}
