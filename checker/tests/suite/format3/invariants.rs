//! Attempts to pass clauses that have no model for safe, each beside its honest twin.

use maxdiff_certs::Theory;
use maxdiff_check::ErrorKind::*;

use super::builder::{Builder, Built, Formula};

const COUNTER: [Formula; 3] = [("", "(P 0)"), ("x", "(=> (P x) (P (+ x 1)))"), ("x", "(=> (P x) (<= 0 x))")];
const PROOFS: [&str; 3] = ["(fold 0 (0) ())", "(unfold 0 (x) 0 ()) (fold 0 ((+ x 1)) ())", "(unfold 0 (x) 0 ())"];

fn model(clauses: &[Formula], invariants: &[(&str, &[Formula])], proofs: &[&str]) -> Built {
    Builder::new().model(clauses, invariants, proofs)
}

#[test]
fn each_clause_must_follow() {
    let counter = |invariant, proofs| model(&COUNTER, &[("(P y)", &[("", invariant)])], proofs);
    counter("(<= 0 y)", &PROOFS).proves("sat");
    counter("(<= 0 y)", &PROOFS).with_rules().proves("unsat");
    for wrong in ["(< 0 y)", "(= 0 y)", "true"] {
        counter(wrong, &PROOFS).does_not_follow();
    }
    counter("true", &PROOFS[..2]).is_refused(Shape, "not one proof for each clause");
}

#[test]
fn each_predicate_has_one_invariant() {
    let (clauses, proofs) = ([("", "(P 0)"), ("", "(not (P 0))")], ["(fold 0 (0))", "(unfold 1 (0) 0 ())"]);
    model(&clauses, &[("(P x)", &[]), ("(P y)", &[("", "false")])], &proofs).is_refused(Name, "defined twice");
    model(&[("", "(=> (Q 0) (Q 0))")], &[], &[""]).is_refused(Name, "Q has no invariant");
    model(&[("p", "(=> p p)")], &[], &[""]).proves("sat");
    for head in ["(f x)", "(< x y)", "false"] {
        model(&[], &[(head, &[])], &[]).is_refused(Name, "is not a predicate");
    }
    model(&[], &[("(P (+ x 0))", &[])], &[]).is_refused(Name, "not a declared constant");
}

#[test]
fn an_invariant_mentions_no_predicate_and_no_free_constant() {
    let (clause, proof) = ([("x", "false")], ["(unfold 0 (0) 0 ()) (fold 0 (0) ())"]);
    model(&clause, &[("(P y)", &[("", "(not (P y))")])], &proof).is_refused(Name, "mentions (P y)");
    model(&clause, &[("(P y)", &[("", "(Q y)")]), ("(Q y)", &[])], &proof).is_refused(Name, "mentions (Q y)");
    // With the clauses' own x in it, this invariant would be another in each clause.
    let clauses = [("x", "(P x)"), ("x", "(not (P (+ x 1)))")];
    let proofs = ["(fold 0 (x) ())", "(unfold 0 ((+ x 1)) 0 ())"];
    model(&clauses, &[("(P y)", &[("", "(= y x)")])], &proofs).is_refused(Name, "mentions x");
    model(&[], &[("(P y)", &[("k", "true"), ("", "(= y k)")])], &[]).is_refused(Name, "mentions k");
}

#[test]
fn no_variable_is_bound_twice_and_no_predicate_at_all() {
    model(&[], &[("(P y)", &[("y", "(= y 0)")])], &[]).is_refused(Name, "y is bound twice");
    model(&[("x x", "true")], &[], &[""]).is_refused(Name, "x is bound twice");
    model(&[("P", "(P 0)")], &[("(P y)", &[])], &["(fold 0 (0))"]).is_refused(Term, "P does not apply");
    model(&[("p", "p")], &[("p", &[])], &["(fold 0 ())"]).is_refused(Name, "a clause binds p");
}

#[test]
fn substitution_captures_nothing() {
    // P(y) says that every k is y, which is false. It would be true of k, were that captured.
    let all_equal: &[(&str, &[Formula])] = &[("(P y)", &[("k", "(= y k)")])];
    model(&[("k", "(P k)")], all_equal, &["(fold 0 (k) (m))"]).does_not_follow();
    model(&[("k", "(not (P k))")], all_equal, &["(unfold 0 (k) 0 ((+ k 1)))"]).proves("sat");
    // The predicate p is also the variable of its own conjunct, and only that is replaced.
    model(&[("", "false")], &[("p", &[("p", "(not p)")])], &["(unfold 0 () 0 (true))"]).does_not_follow();
}

#[test]
fn a_folding_has_fresh_constants() {
    let all_equal: &[(&str, &[Formula])] = &[("(P y)", &[("k", "(= y k)")])];
    let stale = |clause, proof| model(&[("x", clause)], all_equal, &[proof]).is_refused(Name, "is not fresh");
    stale("(P x)", "(fold 0 (x) (x))");
    stale("(=> (= x 0) (P 0))", "(fold 0 (0) (x))");
    stale("(=> (= n 0) (P 0))", "(fold 0 (0) (n))");
    stale("false", "(fold 0 (m) (m)) (unfold 0 (m) 0 ((+ m 1)))");
    stale("false", "(fold 0 (m) (n)) (fold 0 (n) (m))");
    stale("false", "(fold 0 (0) (m)) (fold 0 (1) (m))");
    let invariants: &[(&str, &[Formula])] = &[("p", &[]), ("q", &[("r", "r")])];
    model(&[("", "q")], invariants, &["(fold 0 ()) (fold 1 () (p))"]).is_refused(Name, "p is not fresh");
    let all_pairs: &[(&str, &[Formula])] = &[("p", &[("k l", "(= k l)")])];
    model(&[("", "p")], all_pairs, &["(fold 0 () (m m))"]).is_refused(Name, "m is bound twice");
    model(&[("", "p")], all_pairs, &["(fold 0 () (m n))"]).does_not_follow();
}

#[test]
fn a_folding_has_every_conjunct() {
    let invariant: &[(&str, &[Formula])] =
        &[("(P y)", &[("k", "(=> (< k 0) (< k y))"), ("k", "(=> (< 5 k) (< y k))")])];
    let claim = |clause, proof| model(&[("", clause)], invariant, &[proof]);
    claim("(P 3)", "(fold 0 (3) (m) (m))").proves("sat");
    claim("(P 9)", "(fold 0 (9) (m) (m))").does_not_follow();
    claim("(P 9)", "(fold 0 (9) (m))").is_refused(Shape, "each conjunct");
    claim("(P 9)", "(fold 0 (9) (m) ())").is_refused(Term, "the right sort");
    claim("(P 9)", "(fold 0 (9 6) () ())").is_refused(Term, "the right sort");
    claim("(P 9)", "(fold 0 (9) (m) (u))").is_refused(Term, "the right sort");
    claim("false", "(unfold 0 (9) 1 (11/2))").is_refused(Term, "the right sort");
    claim("false", "(unfold 0 (9) 2 (1))").is_refused(Dangling, "conjunct 2");
}

#[test]
fn what_the_theory_leaves_open_stays_open() {
    let claim = |clause| model(&[("", clause)], &[("(P y)", &[("", "(= y (div 1 0))")])], &["(fold 0 ((div 1 0)) ())"]);
    claim("(P (div 1 0))").proves("sat");
    claim("(P 0)").does_not_follow();
    Builder::of(Theory::MaxdiffLia).model(&[], &[], &[]).is_refused(Theory, "SMT-LIB's arrays");
}
