//! Attempts to derive `false` from clauses that have a model, each beside its honest twin.

use maxdiff_certs::Step;
use maxdiff_certs::format3::Claim;
use maxdiff_check::ErrorKind::*;
use maxdiff_check::{Method, Options, check};

use super::builder::{Builder, Built, Formula};
use crate::builder::assert_refused;

const COUNTER: [Formula; 3] = [("", "(P 0)"), ("x", "(=> (P x) (P (+ x 1)))"), ("x", "(=> (P x) (distinct x 1))")];

fn derive(clauses: &[Formula], steps: &[(u32, &str, &[u32], &str)]) -> Built {
    Builder::new().derivation(clauses, steps)
}

#[test]
fn each_fact_must_follow() {
    let counter = |value, premises, fact| {
        derive(&COUNTER, &[(0, "", &[], "(P 0)"), (1, value, premises, fact), (2, "1", &[1], "false")])
    };
    counter("0", &[0], "(P 1)").proves("unsat");
    counter("0", &[0], "(P 1)").with_rules().proves("sat");
    counter("0", &[], "(P 1)").does_not_follow();
    counter("1", &[0], "(P 1)").does_not_follow();
    counter("0", &[0], "(P 0)").does_not_follow();
    counter("0", &[0], "(< 0 1)").is_refused(Shape, "is no fact");
}

#[test]
fn the_last_fact_is_false() {
    derive(&COUNTER, &[]).is_refused(Shape, "does not end in false");
    derive(&COUNTER, &[(0, "", &[], "(P 0)")]).is_refused(Shape, "does not end in false");
    derive(&COUNTER, &[(3, "", &[], "false")]).is_refused(Dangling, "clause 3");
}

#[test]
fn a_derivation_has_no_cycle() {
    let clauses = [("", "(=> p q)"), ("", "(=> q p)"), ("", "(not p)")];
    derive(&clauses, &[(2, "", &[0], "false")]).is_refused(Dangling, "the fact of step 0");
    derive(&clauses, &[(0, "", &[1], "q"), (1, "", &[0], "p"), (2, "", &[1], "false")]).is_refused(Dangling, "step 1");
}

#[test]
fn each_variable_has_one_value_of_its_sort() {
    let between = [("x", "(not (and (< 0 x) (< x 1)))")];
    derive(&between, &[(0, "1/2", &[], "false")]).is_refused(Term, "does not apply to (Int Real)");
    derive(&between, &[(0, "", &[], "false")]).is_refused(Shape, "one value for each variable");
    derive(&between, &[(0, "0 1", &[], "false")]).is_refused(Shape, "one value for each variable");
    derive(&[("x x", "true")], &[(0, "0 1", &[], "false")]).is_refused(Name, "x is bound twice");
}

#[test]
fn no_variable_outlives_its_step() {
    derive(&[("x", "true")], &[(0, "(+ x 1)", &[], "false")]).is_refused(Name, "has the variable x");
    // P holds of 0 and not of 1. The x of the first fact would be taken for the second step's.
    let clauses = [("x", "(=> (= x 0) (P x))"), ("x", "(=> (= x 1) (not (P x)))")];
    derive(&clauses, &[(0, "0", &[], "(P x)"), (1, "1", &[0], "false")]).is_refused(Name, "has the variable x");
    derive(&[("p", "true")], &[(0, "true", &[], "p"), (0, "false", &[0], "false")]).is_refused(Name, "the variable p");
}

#[test]
fn a_bug_does_not_depend_on_division_by_zero() {
    let claim = |value| derive(&[("x", "(distinct x (div 1 0))")], &[(0, value, &[], "false")]);
    claim("(div 1 0)").proves("unsat");
    claim("0").does_not_follow();
}

#[test]
fn false_has_no_negation_to_assume() {
    let mut built = derive(&[("", "false")], &[(0, "", &[], "false")]);
    if let Claim::Derivation { steps, .. } = &mut built.0.claim {
        steps[0].proof.steps.push(Step::NegatedGoal);
    }
    let verdict = check(&built.bytes(), &Options::default().method(Method::Replay));
    assert_refused(verdict, Proof, "fact 1: step 0: the goal is false");
}
