//! The interpolation query in each spelling: the shape of its answer, and what its certificate says was asked.

use maxdiff::ErrorKind::{Partition, State, Syntax, UnknownName};
use maxdiff::Method;
use maxdiff_certs::decode;

use crate::{PAIR, assert_fails, assert_separates, inside, run, run_with};

const SYMBOLS: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int)";

/// The number of formulas and the children of each partition, and the number of background formulas.
fn shape(certificate: &[u8]) -> (Vec<(usize, Vec<u32>)>, usize) {
    let certificate = decode(certificate).unwrap();
    let partitions = certificate.partitions.into_iter().map(|partition| (partition.formulas.len(), partition.children));
    (partitions.collect(), certificate.background.len())
}

#[test]
fn a_pair_gets_a_list_of_one_interpolant() {
    let transcript = run(PAIR);
    assert_eq!(transcript.lines[0], "unsat");
    assert!(!transcript.lines[1].contains('y'));
    assert_separates(SYMBOLS, "(< x y z)", inside(&transcript.lines[1]), "(< z x)");
    assert_eq!(transcript.certificates, run(PAIR).certificates);
}

#[test]
fn partitions_are_grouped_nested_or_left_as_background() {
    let script = format!(
        "{SYMBOLS} (assert (! (< 0 x) :named A)) (assert (! (< x y) :named B)) (assert (! (< y z) :named C))
        (assert (! (< z 9) :named D)) (check-sat-assuming ((< z 2)))
        (get-interpolants A B C D) (get-interpolants (and C A A) B) (get-interpolants A (B (C) D) (and))
        (declare-const later Int) (get-interpolants A A)"
    );
    let transcript = run(script);
    assert_eq!(transcript.errors, []);
    assert_eq!(
        transcript.certificates.iter().map(|bytes| shape(bytes)).collect::<Vec<_>>(),
        [
            (vec![(1, vec![]), (1, vec![0]), (1, vec![1]), (1, vec![2])], 1),
            (vec![(2, vec![]), (1, vec![0])], 2),
            (vec![(1, vec![]), (1, vec![]), (1, vec![]), (1, vec![1, 2]), (0, vec![0, 3])], 1),
            (vec![(1, vec![]), (1, vec![0])], 4),
        ]
    );
}

#[test]
fn a_query_that_cannot_be_answered_gets_one_error() {
    for (rest, kind, words) in [
        ("(get-interpolants ())", Partition, "hold no partition"),
        ("(assert true) (get-interpolants A)", State, "use check-sat first"),
        ("(compute-interpolant)", Syntax, "expected (compute-interpolant A B ...)"),
        ("(compute-interpolant (interp A B) B)", Syntax, "expected (interp FORMULA)"),
        ("(compute-interpolant (not (interp A)) B)", UnknownName, "unknown symbol interp"),
        ("(get-interpolants A (B))", Partition, "form 2 trees"),
        ("(get-interpolants A b)", Partition, "no assertion in scope is named b; did you mean B"),
        ("(get-interpolants A (and (not B)))", Partition, "is no name"),
        ("(assert (not (! (= x y) :named N))) (check-sat) (get-interpolants A N)", Partition, "named N"),
        ("(get-interpolant (g))", Partition, "in the group g"),
        ("(assert true) (get-interpolants A B)", State, "use check-sat first"),
        (
            "(reset) (assert (! true :named A)) (assert (! true :named B)) (check-sat) (get-interpolants A B)",
            State,
            "satisfiable",
        ),
    ] {
        assert_fails(&format!("{PAIR} {rest}"), kind, words);
    }
    let stopped = run(format!("{PAIR} (set-option :reproducible-resource-limit 1) (get-interpolants B A)"));
    assert_eq!((stopped.lines.len(), stopped.certificates.len()), (3, 1));
    assert_eq!(stopped.errors[0].kind(), maxdiff::ErrorKind::Stopped(maxdiff::Reason::ResourceLimit));
}

#[test]
fn z3s_spelling_ignores_the_assertions_and_gets_a_term() {
    let queries = "(get-interpolant (< x y z) (< z x)) (get-interpolant (< x y) true)";
    let transcript = run(format!("{SYMBOLS} (assert (! false :named F)) (check-sat) {queries} (get-unsat-core)"));
    assert_separates(SYMBOLS, "(< x y z)", &transcript.lines[1], "(< z x)");
    assert_eq!(transcript.lines[2..], ["sat", "(F)"]);
    assert_eq!(transcript.certificates.len(), 1);
    assert_eq!(shape(&transcript.certificates[0]), (vec![(1, vec![]), (1, vec![0])], 0));
}

#[test]
fn cvc5s_spelling_gets_a_definition() {
    let queries = "(get-interpolant |my I| (<= x z)) (get-interpolant J (< z x))";
    let transcript = run(format!("{SYMBOLS} (assert (< x y)) (assert (< y z)) {queries}"));
    assert!(transcript.lines[0].starts_with("(define-fun |my I| () Bool "));
    assert_separates(&format!("{SYMBOLS} {}", transcript.lines[0]), "(< x y z)", "|my I|", "(> x z)");
    assert_eq!(transcript.lines[1], "fail");
    assert_eq!(shape(&transcript.certificates[0]), (vec![(2, vec![]), (1, vec![0])], 0));
}

#[test]
fn mathsats_spelling_takes_groups_against_the_rest() {
    let transcript = run(format!(
        "{SYMBOLS} (assert (! (< x y) :interpolation-group g1)) (assert (< z x))
        (assert (! (< y z) :interpolation-group g2)) (check-sat) (get-interpolant (g2 g1)) (get-interpolant (g1))"
    ));
    assert_separates(SYMBOLS, "(< x y z)", &transcript.lines[1], "(< z x)");
    assert_separates(SYMBOLS, "(< x y)", &transcript.lines[2], "(< y z x)");
    assert_eq!(shape(&transcript.certificates[1]), (vec![(1, vec![]), (2, vec![0])], 0));
}

#[test]
fn one_partition_has_no_interpolants_and_no_certificate() {
    let transcript = run("(assert (! false :named A)) (check-sat) (get-interpolants A) (get-interpolants)
        (compute-interpolant A) (compute-interpolant true)");
    assert_eq!(transcript.lines, ["unsat", "()", "()", "unsat", "sat"]);
    assert_eq!(transcript.certificates.len(), 0);
}

#[test]
fn without_names_each_assertion_is_a_partition() {
    let script = format!("{SYMBOLS} (assert (< x y)) (assert (! (< y z) :named B)) (assert (< z 0))");
    let transcript = run(format!("{script} (check-sat-assuming ((> x 0))) (get-interpolants)"));
    assert_eq!(shape(&transcript.certificates[0]), (vec![(1, vec![]), (1, vec![0]), (1, vec![1])], 1));
    let shifted = run(format!("{script} (assert oops) (assert false) (check-sat) (get-interpolants)"));
    assert_eq!((shifted.errors[1].kind(), shifted.certificates.len()), (Partition, 0));
}

#[test]
fn z3s_older_spellings_get_a_line_for_each_interpolant() {
    let formulas = "(< x y) (< y z) (< z x)";
    let transcript = run(format!("{SYMBOLS} (compute-interpolant {formulas}) (get-interpolant {formulas})"));
    let [status, first, second, rest @ ..] = &transcript.lines[..] else { panic!("{:?}", transcript.lines) };
    assert_eq!((&**status, rest), ("unsat", &transcript.lines[1..3]));
    assert_separates(SYMBOLS, "(< x y)", first, "(< y z x)");
    assert_separates(SYMBOLS, &format!("{first} (< y z)"), second, "(< z x)");
    assert_eq!(shape(&transcript.certificates[0]), (vec![(1, vec![]), (1, vec![0]), (1, vec![1])], 0));
    assert_eq!(transcript.certificates[0], transcript.certificates[1]);
}

#[test]
fn marks_make_a_tree() {
    for (pattern, parts) in [
        ("(interp (< x y)) (< y x)", vec![(1, vec![]), (1, vec![0])]),
        ("(interp (and (< x y) (< y x)))", vec![(1, vec![]), (0, vec![0])]),
        (
            "(and (< z x) (interp (and (< 0 z) (interp (< x y)) (and true true))) (and (interp (< y z)) true))",
            vec![(1, vec![]), (2, vec![0]), (1, vec![]), (2, vec![1, 2])],
        ),
    ] {
        let transcript = run(format!("{SYMBOLS} (get-interpolant {pattern})"));
        assert_eq!(transcript.lines.len(), parts.len() - 1);
        assert_eq!(shape(&transcript.certificates[0]), (parts, 0));
    }
    let own = run("(declare-fun interp (Bool) Bool) (compute-interpolant (interp false) true)");
    assert_eq!(own.lines, ["sat"]);
}

#[test]
fn a_half_may_use_background_that_the_first_refutation_did_not() {
    let script = "
        (declare-const p0 Bool) (declare-const p1 Bool) (declare-const p2 Bool)
        (declare-const p3 Bool) (declare-const p4 Bool) (declare-const p5 Bool)
        (assert (or p4 p5)) (assert (or (not p3) p4)) (assert (or p1 p3)) (assert (or (not p4) p5))
        (assert (! (and (or p5 (not p4)) (or p3 (not p3)) (or (not p5) (not p1))) :named A))
        (assert (! (and (or p2 p0) (or (not p0) (not p5)) (or p0 p1)) :named B))
        (assert (! (and (or p1 p0) (or (not p0) (not p4)) (or p0 (not p1))) :named C))
        (assert (! (and (or p0 (not p3)) (or (not p4) p1) (or p4 p1)) :named D))
        (check-sat) (get-interpolants A B C D)";
    let transcript = run_with(|interpreter| interpreter.set_method(Method::Paper), script);
    assert_eq!(transcript.errors, []);
    assert_eq!(transcript.certificates.len(), 1);
}
