//! No failed command makes a later one answer another question.

use maxdiff::ErrorKind::{Partition, Redeclared, State, UnknownName};
use maxdiff::{ErrorKind, Theory};

use crate::{answers, assert_fails, run, run_with};

/// The script's last command fails with this kind of error and these words.
#[track_caller]
fn assert_refused(script: &str, kind: ErrorKind, words: &str) {
    let transcript = run(script);
    let last = transcript.errors.last().expect("something fails");
    assert!(last.kind() == kind && last.message().contains(words), "{script}: {last}");
    assert!(transcript.lines.last().unwrap().starts_with("(error") && transcript.certificates.is_empty());
}

const ARRAY: &str = "(set-logic QF_ARDLIA) (declare-const m (Array Int Int))";
const DOUBT: &str = "cannot be used: the command that would have defined it failed on line 2";

#[test]
fn a_name_that_failed_to_be_bound_does_not_fall_back() {
    for broken in [
        "(define-fun len ((v (Array Int Int))) Int (oops v))",
        "(declare-fun len ((Array Int Int)) Nat)",
        "(declare-fn len ((Array Int Int)) Int)",
        "(DECLARE-FUN len ((Array Int Int)) Int)",
        "(declare-rel len ((Array Int Int)))",
        "(define-fun-rec len ((v (Array Int Int))) Int 0)",
        "(define-funs-rec ((f () Int) (len ((v (Array Int Int))) Int)) (0 0))",
        "(declare-datatype Row ((row (len Nat))))",
        "(declare-datatypes ((Row 1)) ((par (T) ((row (len Nat))))))",
        "(assert (! oops :named len))",
        "(echo \"a\" (declare-fun len ((Array Int Int)) Int))",
    ] {
        assert_refused(&format!("{ARRAY}\n{broken}\n(assert (< (len m) 0))"), UnknownName, DOUBT);
        let scoped = run(format!("{ARRAY} (push) {broken} (pop) (assert (< (len m) 0)) (check-sat)"));
        assert_eq!((scoped.errors.len(), &*scoped.lines[1]), (1, "unsat"));
    }
    assert_refused("\n(define-sort Int () Nat)\n(declare-const n Int)", UnknownName, DOUBT);
    assert_refused("(set-logic QF_LIA)\n(define-fun abs ((n Int)) Int n)\n(assert (< (abs 1) 0))", UnknownName, DOUBT);
    let global = "(set-option :global-declarations true) (push)\n(declare-fun len () Nat) (pop)";
    assert_refused(&format!("{ARRAY} {global} (assert (< (len m) 0))"), UnknownName, DOUBT);
}

#[test]
fn a_command_past_a_limit_spoils_its_name_too() {
    let deep = format!("{}0{}", "(- ".repeat(1_000_001), ")".repeat(1_000_001));
    let script = format!("{ARRAY}\n(define-fun len ((v (Array Int Int))) Int {deep})\n(assert (< (len m) 0))");
    assert!(run(script).errors[1].message().contains(DOUBT));
}

#[test]
fn a_second_meaning_leaves_a_name_in_doubt_and_a_repetition_does_not() {
    for (first, second, usage) in [
        ("(declare-fun g (Real) Bool)", "(declare-fun g (Int) Bool)", "(assert (g 1))"),
        ("(define-const c Bool true)", "(define-const c Bool false)", "(assert c)"),
        ("(define-sort S () Int)", "(define-sort S () Real)", "(declare-const s S)"),
        ("(declare-sort S 0)", "(define-sort S () Bool)", "(declare-const s S)"),
    ] {
        assert_refused(&format!("{first}\n{second}\n{usage}"), UnknownName, DOUBT);
        assert_fails(&format!("{first} {first} {usage}"), Redeclared, "already declared");
        assert_fails(&format!("{first} (push) {second} (pop) {usage}"), Redeclared, "already declared");
    }
    let twice = "(assert (! false :named A)) (assert (! true :named B))\n(assert (! true :named A))";
    assert_refused(&format!("{twice} (check-sat) (get-interpolants A B)"), UnknownName, DOUBT);
}

#[test]
fn a_corrected_command_or_a_binder_may_take_the_name() {
    let broken = "\n(declare-const n Nat)";
    assert_fails(&format!("{broken} (declare-const n Int) (assert (< n 0))"), UnknownName, "unknown sort Nat");
    assert_fails(&format!("{broken} (assert (let ((n 1)) (< n 0)))"), UnknownName, "unknown sort Nat");
    assert_refused(&format!("{broken} (push) (declare-const n Int) (pop) (assert (< n 0))"), UnknownName, DOUBT);
}

#[test]
fn a_variable_over_a_users_function_does_not_uncover_the_theorys() {
    let formula = "(assert (let ((len 1)) (< (len m) len)))";
    assert_fails(&format!("{ARRAY} (declare-fun len ((Array Int Int)) Int) {formula}"), ErrorKind::Sort, "a constant");
    assert_eq!(answers(format!("{ARRAY} {formula} (check-sat)")), ["sat"]);
}

#[test]
fn assumptions_end_with_the_next_check_or_assertion_even_if_that_fails() {
    let checked = "(declare-const p Bool) (declare-const q Bool) (assert (! (=> p q) :named A))
        (assert (! (not q) :named B)) (check-sat-assuming (p))";
    for broken in ["(check-sat-assuming (r))", "(check-sat q)", "(chek-sat)", "(check-sat-using smt)", "(assert r)"] {
        assert_refused(&format!("{checked} {broken} (get-interpolants A B)"), State, "use check-sat first");
    }
    for harmless in ["(get-model)", "(set-option :timeout soon)", "(get-interpolants A C)"] {
        assert_eq!(run(format!("{checked} {harmless} (get-interpolants A B)")).certificates.len(), 1);
    }
}

#[test]
fn a_name_that_failed_does_not_select_cvc5s_spelling() {
    let script = "(declare-const p Bool) (assert (! p :named B))\n(assert (! (not r) :named A)) (get-interpolant A B)";
    assert_refused(script, UnknownName, DOUBT);
}

#[test]
fn a_near_miss_that_selects_cvc5s_spelling_gets_a_warning() {
    let script = "(declare-const i Int) (define-fun first () Bool (< i 0)) (assert (! (> i 0) :named second))";
    let warnings = |query| run(format!("{script} {query}")).warnings;
    assert!(warnings("(get-interpolant frist (> i 0))")[0].ends_with("cvc5's spelling; did you mean first?"));
    assert!(warnings("(get-interpolant A second)")[0].starts_with("A is not in scope"));
    assert_eq!(warnings("(get-interpolant I (>= i 0))"), [""; 0]);
}

#[test]
fn a_third_assertion_that_failed_is_no_pair_for_axd() {
    let script = "(assert false) (assert oops) (assert true)";
    let transcript = run_with(|interpreter| interpreter.set_axd(Some(Theory::MaxdiffLia)), script);
    assert_eq!((transcript.errors[1].kind(), transcript.certificates.len()), (Partition, 0));
}

#[test]
fn no_answer_is_printed_with_a_name_that_means_something_else() {
    let orphan = "(push) (declare-const k Int) (set-option :global-declarations true) (define-const kept Int k) (pop)";
    for (rest, kind, words) in [
        ("(get-interpolant (< kept 0) (> kept 0))", UnknownName, "popped"),
        ("(define-const k Int 3) (get-interpolant (< kept 0) (> kept 0))", UnknownName, "popped"),
        ("(declare-const k Int) (get-interpolant (< kept k 0) (> k 0))", Redeclared, "two symbols called k"),
    ] {
        assert_refused(&format!("{orphan} {rest}"), kind, words);
    }
    let zeros = "(declare-const m (Array Int Int)) (assert (= m ((as const (Array Int Int)) 0)))";
    for hiding in ["(declare-sort Int 0)", "(define-sort Int () Real)", "(declare-sort Array 2)"] {
        assert_refused(&format!("{zeros} {hiding} (get-assertions)"), Redeclared, "the answer needs a sort");
    }
    assert_refused(&format!("{zeros}\n(declare-const m Int) (get-assertions)"), UnknownName, DOUBT);
    let spelt = run(format!("{ARRAY} (assert (< 0 (len m))) (declare-fun len () Nat) (get-assertions)"));
    assert_eq!(spelt.lines[1], "((< 0 ((_ diff 1) m (as empty (Array Int Int)))))");
}

#[test]
fn an_integer_interpolant_reads_back_where_numerals_are_real() {
    let symbols = "(set-logic QF_ARDLRA) (declare-const n Int) (declare-const j Int) (declare-const k Int)";
    let (even, odd) = ("(= n (+ j j))", "(= (+ n (to_int 1)) (+ k k))");
    let interpolant = &answers(format!("{symbols} (get-interpolant {even} {odd})"))[0];
    crate::assert_separates(symbols, even, interpolant, odd);
}
