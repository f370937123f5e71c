//! Programs whose verdicts are known.

use std::fs;
use std::path::Path;

use maxdiff_horn::{Options, Verdict};
use maxdiff_tests::sexp::parse;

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

#[test]
fn a_bug_that_needs_two_elements_of_a_free_sort_is_unknown_with_one_warning() {
    let script = "(declare-sort U 0) (declare-fun P (U U) Bool) (assert (forall ((u U) (v U)) (P u v)))
                  (assert (forall ((u U) (v U)) (=> (P u v) (= u v)))) (check-sat)";
    let answer = solve_and_check(script, Options::default());
    assert!(matches!(answer.verdict, Verdict::Unknown(_)) && answer.warnings.len() == 1, "{answer:?}");
}

#[test]
fn no_verdict_needs_a_heuristic() {
    for name in maxdiff_horn::heuristics() {
        let mut options = Options::default();
        options.without = vec![name.to_owned()];
        for (script, verdict) in [
            (include_str!("../../horn/recursion-safe.smt2"), Verdict::Safe),
            (include_str!("../../horn/records-bug.smt2"), Verdict::Unsafe),
        ] {
            assert_eq!(solve_and_check(script, options.clone()).verdict, verdict, "without {name}");
        }
    }
}

/// CHC-COMP's validator puts each predicate's definition in the place of its declaration, and drops all other definitions.
#[test]
fn z3_confirms_a_model_as_chc_comps_validator_asks_it() {
    for script in [TWO_COUNTERS, include_str!("../../horn/korn.smt2"), include_str!("../../horn/tricera.smt2")] {
        let model = parse(&solve_and_check(script, Options::default()).model.unwrap()).unwrap();
        let (mut definitions, mut clauses) = (String::new(), String::new());
        for command in parse(script).unwrap() {
            match command.items() {
                [word, name, ..] if word.to_string() == "declare-fun" => {
                    let definition = model[0].items().iter().find(|definition| definition.items()[1] == *name);
                    definitions += &definition.unwrap().to_string();
                }
                [word, clause] if word.to_string() == "assert" => clauses += &format!(" {clause}"),
                _ => {}
            }
        }
        let validator = z3::Solver::new();
        validator.from_string(format!("{definitions} (assert (not (and{clauses})))"));
        assert_eq!(validator.check(), z3::SatResult::Unsat, "{script}");
    }
}
