//! The rules of products hold for all small numbers.

use maxdiff_certs::Theory::MaxdiffIdl;
use maxdiff_check::ErrorKind::{Language, Limit, Proof, Term};
use maxdiff_check::Verdict;

use super::builder::Builder;
use super::values::{Value, holds, integers};
use crate::builder::{assert_refused, valid};

fn always(clause: &str) -> bool {
    let reals = || [-2.0, -1.0, -0.5, 0.0, 0.25, 1.0, 4.0].map(Value::Number).to_vec();
    holds(clause, &[("x", integers(4)), ("y", integers(4)), ("z", integers(4)), ("u", reals()), ("v", reals())])
}

#[test]
fn the_usual_lemmas_hold() {
    for rule in [
        "product division t (div x y) clause 0",
        "product division t (div x y) clause 1",
        "product division t (div x y) clause 2",
        "product division t (div x 0) clause 2",
        "product division t (/ u v) clause 0",
        "polynomial (1 (> x 0) (> y 0)) (1 (<= (* x y) 0))",
        "polynomial ((- y) (= x 0)) (1 (> (* x y) 0))",
        "polynomial (1 (<= x y) (>= z 0)) (1 (not (<= (* x z) (* y z))))",
        "polynomial (1 (>= x 2) (>= y 3)) (1 (< (* x y) (- (+ (* 3 x) (* 2 y)) 6)))",
        "polynomial (1 (> (* x (+ y z)) (+ (* z x) (* x y))))",
        "polynomial (1 (< u v) (< u v)) (2.0 (< (/ (* (- u v) (- u v)) 2.0) 0.0))",
        "polynomial (1 (>= u 0.0) (>= x 0)) (1 (< (* u (to_real x)) 0.0))",
        "polynomial (1 (< (* x (* (div x y) x)) (* (div x y) x x)))",
    ] {
        let clause = Builder::new().clause(&format!("({rule})")).unwrap();
        assert!(always(&clause), "{rule}: {clause}");
        assert!(matches!(Builder::new().using(&format!("({rule})")), Verdict::Valid(_)), "{rule}");
    }
}

#[test]
fn each_sum_that_is_accepted_holds() {
    let facts = |term: &str| {
        let each = |relation| [format!("({relation} {term} 0)"), format!("(not ({relation} {term} 0))")];
        Vec::from_iter(["<", "<=", "=", ">=", ">"].into_iter().flat_map(each))
    };
    let (mut accepted, mut refused) = (0, 0);
    for (a, b) in facts("x").iter().flat_map(|a| facts("(- y 1)").into_iter().map(move |b| (a, b))) {
        for c in ["(- (* x y) x)", "(+ (* x (- y 1)) 1)"].into_iter().flat_map(facts) {
            for factor in ["1", "-1", "0"] {
                let rule = format!("(polynomial ({factor} {a} {b}) (1 {c}))");
                if let Ok(clause) = Builder::new().clause(&rule) {
                    assert!(always(&clause), "{rule}: {clause}");
                    accepted += 1;
                } else {
                    refused += 1;
                }
            }
        }
    }
    assert!(accepted > 400 && refused > 400, "{accepted} and {refused}");
}

#[test]
fn a_sum_that_is_no_contradiction_is_refused() {
    for (rule, kind, reason) in [
        ("polynomial", Proof, "no contradiction"),
        ("polynomial (-1)", Proof, "not a positive constant"),
        ("polynomial (0)", Proof, "not a positive constant"),
        ("polynomial (1 (>= x 0) (> y 0)) (1 (<= (* x y) 0))", Proof, "no contradiction"),
        ("polynomial (y (> x 0)) (1 (<= (* x y) 0))", Proof, "not a positive constant"),
        ("polynomial (1 (> x 0) (> y 0)) (1 (<= (* x x) 0))", Proof, "do not cancel"),
        ("polynomial (1 (< (* y (div x y)) x))", Proof, "do not cancel"),
        ("polynomial (1 (< (* v (/ u v)) u))", Proof, "do not cancel"),
        ("polynomial (1 (> x 0)) (1 (< x 1))", Proof, "no contradiction"),
        ("polynomial (1 (not (= x x)))", Proof, "does not deny a comparison"),
        ("polynomial (p (= x 0))", Term, "not a number"),
        ("product division t (mod x y) clause 0", Proof, "no clause 0"),
        ("product division t (div x y) clause 3", Proof, "no clause 3"),
        ("product division t (/ u v) clause 1", Proof, "no clause 1"),
    ] {
        assert_refused(Builder::new().using(&format!("({rule})")), kind, reason);
    }
}

#[test]
fn a_nonlinear_term_is_a_leaf_without_a_definition() {
    for (step, reason) in [
        ("(definition (div x y) 0)", "no definition"),
        ("(definition (mod x y) 0)", "no definition"),
        ("(farkas ((< (* x y) (+ x y)) 1))", "does not cancel"),
        ("(farkas ((< (* x y) (* y x)) 1))", "does not cancel"),
    ] {
        assert_refused(Builder::new().using(step), Proof, reason);
    }
}

/// Refutes that `(op y x)` differs from `(op y 2)` where `x` is 2.
pub fn substitution(op: &str) -> Builder {
    let differs = format!("(not (= ({op} y x) ({op} y 2)))");
    let congruence = format!("(congruence ({op} y x) ({op} y 2))");
    let steps = [&congruence, "(assume (= x 2))", &format!("(assume {differs})"), "(resolve 0 1 2)"];
    Builder::new().refuting(&["(= x 2)", &differs], &steps)
}

#[test]
fn congruence_ties_a_nonlinear_term_to_a_linear_one() {
    for op in ["*", "div", "mod"] {
        assert_eq!(substitution(op).verdict(), valid("(false)"));
    }
}

#[test]
fn an_interpolant_is_nonlinear_only_if_the_problem_is() {
    assert_refused(Builder::new().echoing("(= x 0)").claiming("(= (* x x) 0)").verdict(), Language, "nonlinear");
    assert_eq!(Builder::of(MaxdiffIdl).echoing("(= (* x x) 0)").verdict(), valid("((= (* x x) 0))"));
}

#[test]
fn a_polynomial_is_limited() {
    let power = format!("(polynomial (1 (< (* {}) 0)))", "x ".repeat(1_001));
    assert_refused(Builder::new().using(&power), Limit, "1000 leaves in a monomial");
    let sums: String = (0..17).map(|n| format!("(+ x{n} y{n})")).collect();
    assert_refused(Builder::new().using(&format!("(polynomial (1 (< (* {sums}) 0)))")), Limit, "100000 monomials");
}
