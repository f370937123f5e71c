//! Programs whose verdicts are known.

use std::fs;
use std::path::Path;

use maxdiff_horn::{Options, Verdict};

use crate::{solve_and_check, with_engine, with_given};

const TWO_COUNTERS: &str = include_str!("../../horn/two-counters.smt2");

const FILL: &str = "
    (declare-fun fill ((Array Int Int) Int Int) Bool)
    (assert (forall ((a (Array Int Int)) (n Int)) (fill a 0 n)))
    (assert (forall ((a (Array Int Int)) (i Int) (n Int)) (=> (and (fill a i n) (< i n)) (fill (store a i 0) (+ i 1) n))))
    (assert (forall ((a (Array Int Int)) (i Int) (n Int) (k Int))
      (=> (and (fill a i n) (>= i n) (<= 0 k) (< k n)) (= (select a k) 0))))
    (check-sat)";

#[test]
fn each_program_gets_its_status_and_the_same_bytes_again() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("horn")).unwrap() {
        let script = fs::read_to_string(entry.unwrap().path()).unwrap();
        let answer = solve_and_check(&script, Options::default());
        assert!(script.contains(&format!("(set-info :status {})", answer.status())), "{answer:?}\n{script}");
        assert_eq!(solve_and_check(&script, Options::default()).certificate, answer.certificate, "{script}");
    }
}

#[test]
fn each_engine_answers_on_its_own() {
    for (engine, script, verdict) in [
        ("pdr", TWO_COUNTERS, Verdict::Safe),
        ("pdr", include_str!("../../horn/recursion-bug.smt2"), Verdict::Unsafe),
        ("interpolants", include_str!("../../horn/recursion-safe.smt2"), Verdict::Safe),
        ("guess", TWO_COUNTERS, Verdict::Safe),
        ("images", include_str!("../../horn/rounds.smt2"), Verdict::Safe),
        ("bmc", include_str!("../../horn/recursion-bug.smt2"), Verdict::Unsafe),
        ("bmc", include_str!("../../horn/deep-bug.smt2"), Verdict::Unsafe),
        ("simulation", include_str!("../../horn/phases-bug.smt2"), Verdict::Unsafe),
    ] {
        assert_eq!(solve_and_check(script, with_engine(engine)).verdict, verdict, "{engine}");
    }
}

#[test]
fn a_printed_model_is_certified_when_it_is_given() {
    let model = solve_and_check(TWO_COUNTERS, Options::default()).model.unwrap();
    assert_eq!(solve_and_check(TWO_COUNTERS, with_given(&model)).statistics.engine, Some("given"));
}

#[test]
fn a_quantified_invariant_is_certified_when_it_is_given() {
    let given = "(define-fun fill ((a (Array Int Int)) (i Int) (n Int)) Bool
                   (forall ((k Int)) (=> (and (<= 0 k) (< k i)) (= (select a k) 0))))";
    let answer = solve_and_check(FILL, with_given(given));
    assert_eq!((answer.verdict, answer.statistics.engine), (Verdict::Safe, Some("given")));
}

#[test]
fn the_search_goes_on_from_the_inductive_part_of_what_is_given() {
    let given = "(define-fun loop ((i Int) (j Int) (n Int)) Bool (and (= j (* 2 i)) (<= i 3)))";
    let answer = solve_and_check(TWO_COUNTERS, with_given(given));
    assert_eq!(answer.verdict, Verdict::Safe);
    assert!(answer.warnings[0].starts_with("the given invariants break clause 2 with i = 3, j = 6"), "{answer:?}");
    assert!(answer.warnings[0].ends_with("1 of their 2 conjuncts are inductive"), "{answer:?}");
}

#[test]
fn a_bug_that_needs_a_division_by_zero_is_unknown() {
    let script = "(declare-fun P (Int) Bool) (assert (P (div 1 0))) (assert (not (P 5))) (check-sat)";
    assert!(matches!(solve_and_check(script, Options::default()).verdict, Verdict::Unknown(_)));
}
