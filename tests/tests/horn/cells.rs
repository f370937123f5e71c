//! The engines `cells` and `diff`, each without the other engines for arrays.

use std::fs;
use std::path::{Path, PathBuf};

use maxdiff_horn::{Options, Verdict};

use crate::{solve_and_check, with_engine};

const FIGURE_1: &str = include_str!("../../certificates/format-3/figure-1.smt2");

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cells")
}

fn program(name: &str) -> String {
    fs::read_to_string(folder().join(name)).unwrap()
}

/// Watched cells, on top of the numeric invariants.
fn watching() -> Options {
    let mut options = Options::default();
    options.engines = vec!["cells".to_owned(), "guess".to_owned()];
    options.resource_limit = Some(60_000);
    options
}

fn is_unknown(script: &str, options: Options) -> bool {
    matches!(solve_and_check(script, options).verdict, Verdict::Unknown(_))
}

#[test]
fn watched_cells_prove_each_program() {
    for entry in fs::read_dir(folder()).unwrap() {
        let script = fs::read_to_string(entry.unwrap().path()).unwrap();
        let answer = solve_and_check(&script, watching());
        assert_eq!((answer.verdict, answer.statistics.engine), (Verdict::Safe, Some("cells")), "{script}");
    }
}

#[test]
fn each_heuristic_of_watched_cells_has_a_program_that_needs_it() {
    for (heuristic, name) in
        [("widening", "undo.smt2"), ("turning-literals", "sum.smt2"), ("read-order", "palindrome.smt2")]
    {
        let mut options = watching();
        options.without = vec![heuristic.to_owned()];
        assert!(is_unknown(&program(name), options), "{name} without {heuristic}");
    }
}

#[test]
fn a_bug_is_left_to_the_other_engines() {
    for (name, right, wrong) in [
        ("dutch-flag.smt2", "(ite (< k high)", "(ite (<= k high)"),
        ("indirect.smt2", "(< t m)", "(<= t m)"),
        ("sum.smt2", "(<= 0 x 255)", "(<= 0 x 256)"),
        ("copy-reversed.smt2", "(>= i 0)", "(> i 0)"),
    ] {
        let script = program(name).replace(right, wrong).replace("(< i 0)", "(<= i 0)");
        assert!(is_unknown(&script, watching()) && is_unknown(&script, with_engine("diff")), "{script}");
        assert_eq!(solve_and_check(&script, Options::default()).verdict, Verdict::Unsafe, "{script}");
    }
}

#[test]
fn an_interpolant_with_diff_proves_figure_1() {
    let answer = solve_and_check(FIGURE_1, with_engine("diff"));
    insta::assert_snapshot!(answer.model.unwrap(), @r"
    (
      (define-fun loop ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int)) Bool
        (forall ((k Int)) (=> (and (<= 0 k) (< k i) (< k n)) (= (select b k) (select a k)))))
    )
    ");
}

#[test]
fn an_interpolant_with_diff_is_handed_on_to_a_later_loop() {
    assert_eq!(solve_and_check(&program("copy-reversed.smt2"), with_engine("diff")).verdict, Verdict::Safe);
}

/// Projection puts elements of the free sort into the cubes, and so into later queries.
#[test]
fn cells_of_a_free_sort_are_watched() {
    let script = "(set-logic HORN) (declare-sort U 0)
        (declare-fun L ((Array Int U) Int Int U) Bool)
        (declare-fun M ((Array Int U) Int Int U) Bool)
        (assert (forall ((a (Array Int U)) (n Int) (e U)) (L a 0 n e)))
        (assert (forall ((a (Array Int U)) (i Int) (n Int) (e U))
          (=> (and (L a i n e) (< i n)) (L (store a i e) (+ i 2) n e))))
        (assert (forall ((a (Array Int U)) (i Int) (n Int) (e U) (u U))
          (=> (and (L a i n e) (>= i n) (distinct u (select a 0))) (M a 0 n e))))
        (assert (forall ((a (Array Int U)) (i Int) (n Int) (e U) (u U)) (=> (and (M a i n e) (< i n)) (M a (+ i 1) n u))))
        (assert (forall ((a (Array Int U)) (i Int) (n Int) (e U) (k Int))
          (=> (and (M a i n e) (<= 0 k) (< k n)) (= (select a k) e))))
        (check-sat)";
    let Verdict::Unknown(reason) = solve_and_check(script, with_engine("cells")).verdict else {
        panic!("no verdict is due")
    };
    assert!(reason.contains("a query seems reachable"), "{reason}");
}
