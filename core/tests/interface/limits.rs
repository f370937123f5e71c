//! Depth costs no stack, and past each limit there is an error.

use std::time::{Duration, Instant};

use maxdiff::ErrorKind::{self, Limit};
use maxdiff::Reason;

use crate::{answers, assert_fails, run, run_with};

const DEEP: usize = 100_000;

/// Definitions f0 to f`n`, each twice as large as the one before once expanded.
pub fn doubling(n: usize) -> String {
    let step = |k| format!("(define-fun f{} ((x Int)) Int (f{k} (f{k} x)))\n", k + 1);
    "(declare-fun g (Int) Int) (define-fun f0 ((x Int)) Int (g x))\n".to_owned() + &(0..n).map(step).collect::<String>()
}

#[test]
fn deep_terms_are_read_solved_and_printed() {
    let lets = "(let ((p (not p))) ".repeat(DEEP) + "p" + &")".repeat(DEEP);
    let negations = "(not ".repeat(DEEP) + "p" + &")".repeat(DEEP);
    let lines = answers(format!(
        "(declare-const p Bool) (assert (! {lets} :named A)) (get-assertions) (check-sat) (get-value ({negations}))
        (assert (! (not p) :named B)) (check-sat) (get-interpolants A B)"
    ));
    assert!(lines[0] == format!("({negations})") && lines[2] == format!("(({negations} true))"));
    assert_eq!(lines[3..], ["unsat", "(p)"]);
}

#[test]
fn deep_definitions_bindings_and_partitions_are_read() {
    let bound = "(let ((p ".repeat(DEEP) + "q" + &")) (! (not p) :k))".repeat(DEEP);
    let chain: String = (0..DEEP).map(|k| format!("(define-fun f{} ((q Bool)) Bool (not (f{k} q)))", k + 1)).collect();
    let script = format!("(define-fun f0 ((q Bool)) Bool {bound}) {chain} (assert (f{DEEP} true)) (get-assertions)");
    assert_eq!(answers(script)[0].matches("(not ").count(), 2 * DEEP);
    let tree = "(".repeat(DEEP) + &")".repeat(DEEP);
    assert_fails(&format!("(get-interpolants {tree})"), ErrorKind::Partition, "hold no partition");
}

#[test]
fn numbers_are_bounded() {
    let longest = "9".repeat(10_000);
    assert_eq!(answers(format!("(assert (< 0 {longest})) (get-assertions)")), [format!("((< 0 {longest}))")]);
    assert_fails(&format!("(assert (< 0 {longest}9))"), Limit, "10000 digits");
    let squares = "(let ((n (* n n))) ".repeat(64) + "(< 0 n)" + &")".repeat(64);
    assert_fails(&format!("(define-const n Int 3) (assert {squares})"), Limit, "100000 digits");
    let product = " n".repeat(DEEP);
    assert_fails(&format!("(define-const n Int {longest}) (assert (< 0 (*{product})))"), Limit, "100000 digits");
}

#[test]
fn sorts_are_bounded() {
    let nested = |depth| format!("(declare-const a {}Int{})", "(Array Int ".repeat(depth), ")".repeat(depth));
    assert_eq!(run(nested(100)).errors, []);
    assert_fails(&nested(101), Limit, "100 levels");
    assert_fails(&nested(DEEP), Limit, "100 levels");
    let doubled: String = (0..13).map(|k| format!("(define-sort S{} () (Array S{k} S{k}))", k + 1)).collect();
    assert_fails(&format!("(define-sort S0 () Int) {doubled}"), Limit, "10000 parts");
}

#[test]
fn operators_that_stand_for_many_terms_are_bounded() {
    assert_fails(&format!("(assert (distinct{}))", " 1".repeat(2_001)), Limit, "2000 arguments");
    let diff = |n| format!("(set-logic QF_ARDTO) (declare-const a (Array Int Int)) (assert (= 0 ((_ diff {n}) a a)))");
    assert_eq!(run(diff(1_000_u64)).errors, []);
    assert_fails(&diff(1_001), Limit, "limit of 1000");
    assert_fails(&diff(1 << 32), Limit, "limit of 1000");
}

#[test]
fn the_time_limit_holds_while_definitions_are_expanded() {
    let started = Instant::now();
    let script = doubling(16) + &"(push) (assert (= (f16 0) (f16 1) (f16 2))) (pop)".repeat(10_000);
    let transcript = run_with(|interpreter| interpreter.set_timeout(Some(Duration::from_millis(50))), script);
    let kinds: Vec<_> = transcript.errors.iter().map(|error| error.kind()).collect();
    assert_eq!(kinds, [ErrorKind::Stopped(Reason::Timeout)]);
    assert!(started.elapsed() < Duration::from_secs(10));
}
