//! From text to terms: what is accepted and as what, and what is refused and why.

use maxdiff::ErrorKind::{Redeclared, Sort, Syntax, UnknownName, Unsupported};

use crate::{answers, assert_fails, inside, run};

const SYMBOLS: &str = "(declare-const p Bool) (declare-const q Bool) (declare-const x Int) (declare-const y Int)
    (declare-const r Real) (declare-const a (Array Int Int)) (declare-fun f (Real) Real)";

#[track_caller]
fn assert_reads(preamble: &str, written: &str, read: &str) {
    let lines = answers(format!("{preamble} (assert {written}) (get-assertions)"));
    assert_eq!(inside(&lines[0]), read);
}

#[test]
fn chains_are_split_and_nothing_is_simplified() {
    for (written, read) in [
        ("(< x y 3)", "(and (< x y) (< y 3))"),
        ("(= p q true)", "(and (= p q) (= q true))"),
        ("(distinct x y 3)", "(distinct x y 3)"),
        ("(xor p q p)", "(xor (xor p q) p)"),
        ("(implies p q p)", "(=> p (=> q p))"),
        ("(iff p (and q))", "(= p (and q))"),
        ("(= (div x 2 3) (- x y 1) (+ x))", "(and (= (div (div x 2) 3) (- x y 1)) (= (- x y 1) (+ x)))"),
        ("(= (* (+ 1 1) x 3) (mod x 0))", "(= (* (+ 1 1) x 3) (mod x 0))"),
        ("((_ divisible 3) (abs |x|))", "((_ divisible 3) (abs x))"),
        ("(< -1 (as x Int))", "(< (- 1) x)"),
        ("(= a ((as const (Array Int Int)) (@diff a a)))", "(= a ((as const (Array Int Int)) (@diff a a)))"),
        ("(! (not p) :weight 3 :pattern (x) :flag)", "(not p)"),
    ] {
        assert_reads(SYMBOLS, written, read);
    }
}

#[test]
fn integers_become_reals_where_those_are_expected() {
    for (written, read) in [
        ("(< r 1)", "(< r 1.0)"),
        ("(< r (- 1))", "(< r (to_real (- 1)))"),
        ("(< x y -2.50)", "(and (< (to_real x) (to_real y)) (< (to_real y) (- (/ 5.0 2.0))))"),
        ("(= (f x) (ite p 1 r))", "(= (f (to_real x)) (ite p 1.0 r))"),
        ("(is_int (/ x 3))", "(is_int (/ (to_real x) 3.0))"),
        ("(= (to_real 1) (to_real r))", "(= (to_real 1) r)"),
    ] {
        assert_reads(SYMBOLS, written, read);
    }
    assert_reads("(set-logic QF_LRA) (declare-const r Real)", "(< r (- 1))", "(< r (- 1.0))");
}

#[test]
fn binders_and_definitions_are_expanded() {
    assert_reads(SYMBOLS, "(let ((x y) (y x)) (< x (let ((x 1)) x) x y))", "(and (< y 1) (< 1 y) (< y x))");
    assert_reads(SYMBOLS, "(and (! p :named n) (not n))", "(and p (not p))");
    let definitions = "(define-const two Int 2) (define-fun times ((x Int) (y Int)) Int (* x y))
        (define-fun swapped ((x Int) (y Int)) Int (times y x)) (define-fun plus-x ((y Int)) Int (+ x y))";
    let preamble = format!("{SYMBOLS} {definitions}");
    assert_reads(&preamble, "(= (swapped two y) (let ((x 5)) (plus-x x)))", "(= (* y 2) (+ x 5))");
    assert_reads(&preamble, "(= (swapped x y) 0)", "(= (* y x) 0)");

    let sorts = "(declare-sort Box 1) (define-sort Row (T) (Array Int (Box T))) (define-sort Grid () (Row (Row Bool)))";
    let wrong = format!("{sorts} (declare-const g Grid) (assert g)");
    assert_fails(&wrong, Sort, "has the sort (Array Int (Box (Array Int (Box Bool)))), not Bool");
}

#[test]
fn users_names_shadow_what_the_logic_lacks() {
    let order = "(set-logic QF_UF) (declare-sort Int 0) (declare-const i Int) (declare-fun <= (Int Int) Bool)";
    assert_eq!(answers(format!("{order} (assert (not (<= i i))) (check-sat)")), ["sat"]);
    assert_reads("(set-logic QF_LRA) (define-fun abs ((r Real)) Real r)", "(= (abs 1) 1)", "(= 1.0 1.0)");
    assert_reads("(declare-const -1 Bool)", "-1", "|-1|");
    assert_fails("(set-logic QF_LIA) (declare-fun + () Int)", Redeclared, "+ is a symbol of the theory");
    assert_fails("(declare-const |and| Int)", Redeclared, "and is a symbol of the theory");
}

#[test]
fn each_theory_of_arrays_has_its_own_symbols() {
    let maxdiff = "(set-logic QF_ARDLIA) (declare-const a (Array Int Int))";
    let all = "(= ((_ diff 2) a (as empty (Array Int Int))) (+ (len a) (diff a a) (as undef Int)))";
    assert_reads(maxdiff, all, all);
    assert_fails(&format!("{maxdiff} (assert (= (@diff a a) 0))"), Unsupported, "SMT-LIB's arrays");
    assert_fails(&format!("{maxdiff} (assert (= a empty))"), UnknownName, "(as empty SORT)");
    assert_fails(&format!("{maxdiff} (assert (= 0 ((_ diff 0) a a)))"), Syntax, "at least 1");
    assert_fails(&format!("{maxdiff} (declare-const b (Array Real Int))"), Sort, "index sort of an array is Int");
    assert_fails(&format!("{SYMBOLS} (assert (= (diff a a) 0))"), Unsupported, "QF_ARDLIA");
    assert!(run("(set-logic qf_ardlia)").warnings[0].contains("did you mean QF_ARDLIA"));
}

#[test]
fn an_error_names_its_cause() {
    for (command, kind, words) in [
        ("(assert (forall ((i Int)) true))", Unsupported, "quantifiers"),
        ("(declare-const d Float64)", Unsupported, "floating-point"),
        ("(assert (= \"a\" \"b\"))", Unsupported, "strings"),
        ("(assert (= (^ x y) 1))", Unsupported, "powers"),
        ("(assert (= (rem x y) 1))", Unsupported, "the divisor of rem must be constant"),
        ("(ASSERT p)", UnknownName, "did you mean assert (capitals matter)?"),
        ("(chek-sat)", UnknownName, "did you mean check-sat?"),
        ("(assert (= (selcet a 1) 1))", UnknownName, "did you mean select?"),
        ("(assert (LET ((s p)) s))", UnknownName, "did you mean let (capitals matter)?"),
        ("(assert True)", UnknownName, "did you mean true"),
        ("(declare-const i int)", UnknownName, "did you mean Int"),
        ("(assert (not\u{a0}p q))", UnknownName, "U+00A0"),
        ("(assert (! p :NAMED n))", Syntax, "did you mean :named"),
        ("(assert (= r 1e3))", Syntax, "1e3 is not a number"),
        ("(assert (p))", Sort, "stands without parentheses"),
        ("(assert (and not p))", Sort, "is a parenthesis missing?"),
        ("(assert (let (s p) s))", Syntax, "expected a binding"),
        ("(assert (let ((s p) (s q)) s))", Redeclared, "bound twice"),
        ("(assert p q)", Syntax, "expected (assert TERM)"),
        ("(assert x)", Sort, "the assertion has the sort Int, not Bool"),
        ("(assert (not p q))", Sort, "not takes 1 argument, not 2"),
        ("(assert (= (select x 1) 1))", Sort, "not that of an array"),
        ("(assert (= (div r 2) 1))", Sort, "argument 1 of div has the sort Real, not Int"),
        ("(assert (as p Int))", Sort, "has the sort Bool, not Int"),
        ("(assert ((_ divisible 0) x))", Sort, "positive numeral"),
        ("(declare-const p Int)", Redeclared, "p is already declared"),
        ("(declare-const let Int)", Syntax, "write |let|"),
        ("(define-fun g ((i Int)) Bool (! (= i 0) :named n))", Syntax, "cannot hold a parameter"),
        ("check-sat", Syntax, "expected a command in parentheses"),
    ] {
        assert_fails(&format!("{SYMBOLS} {command}"), kind, words);
    }
}

#[test]
fn an_error_names_its_place() {
    let transcript = run("(declare-const |é\"| Int)\n; a comment\n(assert (and true\n\t|é\"| false))\n(assert |\"|)");
    assert_eq!(
        transcript.lines,
        [
            r#"(error "test:4:2: argument 2 of and has the sort Int, not Bool")"#,
            r#"(error "test:5:9: unknown symbol |""|")"#,
        ]
    );
    let place = transcript.errors[0].location().unwrap();
    assert_eq!((&*place.before, &*place.after), ("\t", "|é\"| false))"));
}

#[test]
fn files_as_people_save_them_read_as_the_clean_one() {
    let clean = "; café\n(declare-const |é\nx| Bool)\n(assert |é\nx|)\n(get-assertions)\n(oops)";
    let expected = run(clean).lines;
    assert_eq!(expected[..2], ["(|é", "x|)"]);
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    for saved in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.replace('\n', "\r").chars().map(|c| c as u8).collect(),
    ] {
        assert_eq!(run(saved).lines, expected);
    }
}

#[test]
fn no_damage_to_a_script_causes_a_panic() {
    let script = format!(
        "{SYMBOLS} (declare-sort U 1) (define-sort S (T) (U T)) (define-fun g ((i Int) (s (S Int))) Real (/ i 2))
        (push 2) (assert (! (let ((z (store a -1 (@diff a a)))) (= z ((as const (Array Int Int)) 2))) :named A))
        (assert (! (and ((_ divisible 2) x) (= (as @0 (U Int)) (as @1 (U Int)))) :interpolation-group g)) (check-sat)
        (get-interpolants A ((and A)) A) (get-interpolant (g)) (get-value (x)) (pop 1) (set-option :timeout 0)"
    );
    let spaced = script.replace('(', " ( ").replace(')', " ) ");
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    let mut failures = 0;
    for position in 0..tokens.len() {
        for replacement in ["", "()", "(as)", "(_)", "(!)", "0", ":k", "||", tokens[position * 7 % tokens.len()]] {
            let mut damaged = tokens.clone();
            damaged[position] = replacement;
            let transcript = run(damaged.join(" "));
            assert!(transcript.errors.iter().all(|error| error.location().is_some()));
            failures += transcript.errors.len();
        }
    }
    assert!(failures > tokens.len());
}
