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

/// The names of the programs in a folder below `routines`.
fn names(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("routines").join(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| format!("{folder}/{}", entry.unwrap().file_name().display())).collect();
    names.retain(|name| name.ends_with(".smt2"));
    names.sort();
    assert!(!names.is_empty());
    names
}

#[test]
fn each_routine_is_proved_and_its_printed_model_is_certified_when_it_is_given() {
    for name in names(".") {
        let answer = solve_and_check(&routine(&name), with_engine("ranges"));
        assert_eq!(answer.verdict, Verdict::Safe, "{name}");
        let again = solve_and_check(&routine(&name), with_given(&answer.model.unwrap()));
        assert_eq!(again.statistics.engine, Some("given"), "{name}");
    }
}

#[test]
fn the_bugs_of_their_twins_are_found() {
    for name in names("bugs") {
        assert_eq!(solve_and_check(&routine(&name), Options::default()).verdict, Verdict::Unsafe, "{name}");
    }
}

#[test]
fn minimising_spends_nothing_of_an_engines_allowance() {
    let script = routine("bubble-sort.smt2");
    let [with, without] = [with_engine("ranges"), ranges_without("minimisation")]
        .map(|options| solve_and_check(&script, options).statistics.work);
    assert_eq!(with, without);
}

#[test]
fn each_source_of_candidates_has_a_routine_that_needs_it() {
    for (heuristic, name) in [
        ("pass-facts", "previous.smt2"),
        ("query-facts", "lomuto.smt2"),
        ("wide-round", "binary-search.smt2"),
        ("stored-counters", "stored-counter.smt2"),
    ] {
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
