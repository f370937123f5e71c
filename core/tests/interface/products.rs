//! Products of variables and division by a variable: what is decided, what is interpolated, and what is given up.

use crate::{answers, assert_separates, interpolant, run};

fn declarations(sort: &str) -> String {
    ["a", "b", "c", "d", "n"].map(|name| format!("(declare-const {name} {sort})")).concat()
}

/// The status of a formula. A model is checked.
fn status(sort: &str, formula: &str) -> String {
    answers(format!("(set-option :model-check-mode true) {} (assert {formula}) (check-sat)", declarations(sort)))
        .concat()
}

#[test]
fn the_laws_of_products_are_known() {
    for law in [
        "(>= (* a a) 0)",
        "(>= (* (- a b) (- a b)) 0)",
        "(=> (= (* a b) 0) (or (= a 0) (= b 0)))",
        "(=> (and (< a 0) (> b 0) (< c 0)) (> (* a b c) 0))",
        "(= (* a (+ b c)) (+ (* c a) (* b a)))",
        "(= (* (* a b) c) (* a (* c b)))",
        "(= (* (+ a b) (- a b)) (- (* a a) (* b b)))",
        "(=> (and (< a b) (> c 0)) (< (* a c) (* c b)))",
        "(=> (and (<= 0 a) (< a b)) (< (* a a) (* b b)))",
        "(=> (and (<= 2 a 5) (<= 3 b 7)) (<= 6 (* a b) 35))",
    ] {
        assert_eq!(["Int", "Real"].map(|sort| status(sort, &format!("(not {law})"))), ["unsat"; 2], "{law}");
    }
    for (sort, law) in [
        ("Int", "(=> (and (<= 0 a) (< a c) (<= 0 b) (< b n)) (< (+ (* a n) b) (* c n)))"),
        ("Int", "(=> (> b 0) (= (div (* a b) b) a))"),
        ("Int", "(=> (distinct b 0) (= a (+ (* (div a b) b) (mod a b))))"),
        ("Int", "(=> (and (>= a 0) (> b 0)) (<= (div a b) a))"),
        ("Int", "(distinct (* a a) 7)"),
        ("Real", "(=> (distinct b 0) (= (* (/ a b) b) a))"),
    ] {
        assert_eq!(status(sort, &format!("(not {law})")), "unsat", "{law}");
    }
}

#[test]
fn a_model_obeys_the_true_operators() {
    assert_eq!(status("Int", "(and (< 1 a b) (= (* a b) 221))"), "sat");
    assert_eq!(status("Int", "(and (< 1 a b) (= (+ (* a a) (* b b)) (* c c)) (< 0 c 20))"), "sat");
    assert_eq!(status("Int", "(and (= (div a b) (- 3)) (= (mod a b) 4) (< b 0))"), "sat");
    assert_eq!(status("Real", "(and (< 0 a 1) (= (* a b) 3) (= (/ c a) 7))"), "sat");
}

#[test]
fn division_by_zero_is_some_function_however_the_zero_is_written() {
    assert_eq!(status("Int", "(and (= b 0) (distinct (div a b) (div a 0)))"), "unsat");
    let formulas = "(assert (and (= a 1) (= b 0) (= (mod a b) 9) (= c 2) (= (mod 5 c) 1)))";
    let model = answers(format!("{} {formulas} (check-sat) (get-model)", declarations("Int")));
    assert!(model.contains(&"(define-fun @mod0 ((.x1 Int)) Int (ite (= .x1 1) 9 0))".to_owned()), "{model:?}");
    assert_eq!(answers(format!("{} {formulas} (check-sat)", model[2..model.len() - 1].concat())), ["sat"]);
}

#[test]
fn what_is_out_of_reach_is_unknown_with_its_reason() {
    for (sort, formula) in [("Real", "(= (* a a) 2)"), ("Int", "(and (> b 0) (= (* a a) (* 2 b b)))")] {
        let transcript = run(format!("{} (assert {formula}) (check-sat)", declarations(sort)));
        assert_eq!(transcript.lines, ["unknown"]);
        assert!(transcript.warnings[0].contains("nonlinear terms"), "{:?}", transcript.warnings);
    }
    let squares = "(let ((a (* (+ a 1) (+ a b)))) ".repeat(40) + "(= a c 3)" + &")".repeat(40);
    assert_ne!(run(format!("{} (assert {squares}) (check-sat)", declarations("Real"))).lines, ["unsat"]);
}

#[test]
fn a_product_that_plays_no_part_gets_no_lemma() {
    let formulas = "(assert (and (= (* a a) (* 2 b b)) (> (div c b) 0) (< d n))) (assert (< n d))";
    let lines = answers(format!("{} {formulas} (check-sat) (get-info :all-statistics)", declarations("Int")));
    assert!(lines[0] == "unsat" && lines.concat().contains(":instances-tried 0"), "{lines:?}");
}

#[test]
fn an_interpolant_has_a_product_only_where_it_needs_one() {
    let integers = declarations("Int");
    assert_eq!(interpolant(&integers, "(= a (* b b))", "(< a 0)"), "(>= a 0)");
    assert_eq!(interpolant(&integers, "(and (> n 0) (= a (mod b n)))", "(>= a n)"), "(> n a)");
    let between = interpolant(&integers, "(and (> n 0) (<= a b) (= d (* a n)))", "(and (<= b c) (< (* c n) d))");
    assert!(between.contains("(* n b)"), "{between}");
}

#[test]
fn an_invariant_with_a_product_is_carried_along_a_trace() {
    let (steps, mut declared) = (30, "(declare-const n Int)".to_owned());
    declared.extend((0..=steps).map(|k| format!("(declare-const i{k} Int) (declare-const s{k} Int)")));
    let step = |k: usize| format!("(and (= i{} (+ i{k} 1)) (= s{} (+ s{k} n)))", k + 1, k + 1);
    let mut formulas = vec!["(= s0 (* i0 n))".to_owned()];
    formulas.extend((0..steps).map(step).chain([format!("(distinct s{steps} (* n i{steps}))")]));
    let assertions: String = formulas.iter().map(|formula| format!("(assert {formula})")).collect();
    let lines =
        answers(format!("(set-option :print-terms-cse false) {declared} {assertions} (check-sat) (get-interpolants)"));
    assert!(lines[1].contains("(* i15 n)") || lines[1].contains("(* n i15)"), "{}", lines[1]);
    assert_separates(&declared, &formulas[..2].join(" "), "(= s1 (* i1 n))", &formulas[2..].join(" "));
}
