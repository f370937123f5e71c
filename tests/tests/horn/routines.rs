//! Array programs whose invariants speak of all cells.

use std::fs;
use std::path::Path;

use maxdiff_horn::{Options, Verdict};

use crate::{solve_and_check, with_engine, with_given};

const MAXIMUM: &str = include_str!("../../horn/maximum.smt2");

fn routine(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("routines").join(name)).unwrap()
}

fn ranges_without(heuristic: &str) -> Options {
    let mut options = with_engine("ranges");
    options.without = vec![heuristic.to_owned()];
    options
}

#[test]
fn each_routine_is_proved_and_its_printed_model_is_certified_when_it_is_given() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("routines")).unwrap() {
        let script = fs::read_to_string(entry.unwrap().path()).unwrap();
        let answer = solve_and_check(&script, with_engine("ranges"));
        assert_eq!(answer.verdict, Verdict::Safe, "{script}");
        let again = solve_and_check(&script, with_given(&answer.model.unwrap()));
        assert_eq!(again.statistics.engine, Some("given"), "{script}");
    }
}

#[test]
fn each_source_of_candidates_has_a_routine_that_needs_it() {
    for (heuristic, name) in
        [("pass-facts", "previous.smt2"), ("goal-facts", "lomuto.smt2"), ("wide-round", "binary-search.smt2")]
    {
        let answer = solve_and_check(&routine(name), ranges_without(heuristic));
        assert!(matches!(answer.verdict, Verdict::Unknown(_)), "{name} without {heuristic}");
    }
}

#[test]
fn a_model_has_only_the_conjuncts_that_its_proof_needs() {
    let model = solve_and_check(MAXIMUM, with_engine("ranges")).model.unwrap();
    assert!(
        model.ends_with("Bool\n    (forall ((k Int)) (=> (and (<= 0 k) (< k i)) (<= (select a k) max))))\n)"),
        "{model}"
    );

    let script = routine("bubble-sort.smt2");
    let [short, long] = [with_engine("ranges"), ranges_without("minimisation")]
        .map(|options| solve_and_check(&script, options).model.unwrap().len());
    assert!(short < long, "{short} and {long}");
}

#[test]
fn slicing_keeps_a_parameter_that_names_a_cell() {
    let script = "
        (declare-fun scan ((Array Int Int) Int Int Int) Bool)
        (assert (forall ((s (Array Int Int)) (end Int) (size Int))
          (=> (and (<= 0 end) (< end size) (= (select s end) 10)) (scan s end size 0))))
        (assert (forall ((s (Array Int Int)) (end Int) (size Int) (i Int))
          (=> (and (scan s end size i) (distinct (select s i) 10)) (scan s end size (+ i 1)))))
        (assert (forall ((s (Array Int Int)) (end Int) (size Int) (i Int)) (=> (scan s end size i) (< i size))))
        (check-sat)";
    assert_eq!(solve_and_check(script, Options::default()).verdict, Verdict::Safe);
}
