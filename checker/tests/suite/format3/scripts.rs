//! Which assertions, clauses and rules of a script a certificate is about.

use maxdiff_certs::Theory;
use maxdiff_check::{ErrorKind, Problem};

use super::builder::{Builder, Built, Formula};

const DECLARATIONS: &str = "(declare-fun P (Int) Bool) (declare-fun Q (Int) Bool) (declare-const n Int)";
const RELATIONS: &str = "(declare-rel P (Int)) (declare-rel Q (Int)) (declare-var x Int) (declare-var y Int)";

/// A claim that needs all formulas of its problem.
fn safe(clauses: &[Formula]) -> Built {
    Builder::new().model(clauses, &[("(P z)", &[]), ("(Q z)", &[])], &vec![""; clauses.len()])
}

fn script(commands: &str) -> String {
    format!("{DECLARATIONS} {commands} (check-sat)")
}

/// Why each command that is skipped is.
fn skips(script: &str) -> String {
    Problem::survey(script.as_bytes(), None).unwrap().skipped().iter().map(|skip| format!("{skip}\n")).collect()
}

#[track_caller]
fn assert_reads(assertion: &str, clause: Formula) {
    let text = script(&format!("(assert {assertion})"));
    assert!(safe(&[clause]).is_about(&text) && skips(&text).is_empty(), "{}", skips(&text));
}

#[test]
fn a_check_is_about_the_assertions_in_scope_and_then_its_assumptions() {
    let text = "(declare-const p Bool) (declare-const q Bool) (assert p) (push 1) (assert (not p)) (check-sat) (pop 1)
                (check-sat-assuming (q (not q))) (assert q)";
    let is_asked = |assertions: &[&str]| Builder::new().unsatisfiable(assertions).is_about(text);
    assert!(is_asked(&["p", "(not p)"]) && is_asked(&["p", "q", "(not q)"]));
    for other in [&["p"][..], &[], &["(not p)", "p"], &["p", "q"], &["q", "(not q)"], &["(and (and true p) (not p))"]] {
        assert!(!is_asked(other), "{other:?}");
    }
    assert!(!Builder::of(Theory::MaxdiffLia).unsatisfiable(&["p", "(not p)"]).is_about(text));
    assert!(Builder::new().satisfiable(&[], &[], &[]).is_about("(check-sat)"));
}

#[test]
fn a_model_needs_every_formula_and_a_refutation_does_not() {
    let (sat, unsat) = (Builder::new().satisfiable(&["true"], &[], &[]), Builder::new().unsatisfiable(&["true"]));
    let hidden = ["(assert (selcet 1))", "(assert (exists ((x Int)) false))", "(define-fun-rec f () Int (+ f 1))"];
    for command in hidden.into_iter().chain(["(define-funs-rec ((f () Int)) ((+ f 1)))"]) {
        let text = format!("(assert true) {command} (check-sat)");
        assert!(!sat.is_about(&text) && !safe(&[("", "true")]).is_about(&text) && unsat.is_about(&text), "{command}");
    }
    assert!(sat.is_about("(assert true) (push 1) (assert (selcet 1)) (pop 1) (check-sat)"));
    for commands in ["(assert-soft false) (check-sat)", "(check-sat false)", "(check-sat-assuming ((selcet 1)))"] {
        assert!(!sat.is_about(&format!("(assert true) {commands}")), "{commands}");
    }
}

#[test]
fn a_model_of_assertions_chooses_free_sorts_and_keeps_datatypes() {
    let claim = |sorts: Builder| sorts.with("d", "D").satisfiable(&["true"], &[], &[]);
    let (free, one) = (claim(Builder::new()), claim(Builder::new().datatype("D", "((only))")));
    let text = |declaration| format!("{declaration} (assert true) (check-sat)");
    assert!(free.is_about(&text("(declare-sort D 0)")) && one.is_about(&text("(declare-sort D 0)")));
    assert!(one.is_about(&text("(declare-datatype D ((only)))")));
    assert!(!one.is_about(&text("(declare-datatype D ((only) (other)))")) && !one.is_about(&text("")));
    assert!(!free.is_about(&text("(declare-datatype D ((only)))")));
    assert!(!free.is_about(&text("(declare-datatype D ((only))) (declare-sort D 0)")));

    // A free sort with one value would refute these, which have a model.
    let sorts = || Builder::new().datatype("D", "((only))").with("d e", "D");
    let text = "(declare-sort D 0) (declare-const d D) (declare-const e D) (assert (distinct d e)) (check-sat)";
    assert!(!sorts().unsatisfiable(&["(distinct d e)"]).is_about(text));
    assert!(!sorts().derivation(&[("", "(distinct d e)")], &[(0, "", &[], "false")]).is_about(text));
}

#[test]
fn clauses_are_compared_up_to_the_names_of_their_variables() {
    let text = script("(assert (forall ((x Int) (y Int) (unused Real)) (=> (P x) (Q (+ y n)))))");
    assert!(safe(&[("i j", "(=> (P i) (Q (+ j n)))")]).is_about(&text));
    assert!(safe(&[("x y k", "(=> (P y) (Q (+ x n)))")]).is_about(&text));
    for other in [("x", "(=> (P x) (Q (+ x n)))"), ("x", "(=> (P x) (Q (+ y n)))"), ("x y n", "(=> (P x) (Q (+ y n)))")]
    {
        assert!(!safe(&[other]).is_about(&text), "{other:?}");
    }
    assert!(!safe(&[("x y", "(=> (P x) (Q (+ y n)))")]).with_rules().is_about(&text));
    assert!(!Builder::new().unsatisfiable(&["(P n)"]).is_about(&script("(assert (forall ((n Int)) (P n)))")));
    assert!(!safe(&[("x", "(= x x)")]).is_about("(assert (forall ((x Real)) (= x x))) (check-sat)"));
}

#[test]
fn no_clause_may_be_missing() {
    let text = script("(assert (P 0)) (assert (forall ((x Int)) (not (P x))))");
    assert!(safe(&[("", "(P 0)"), ("x", "(not (P x))")]).is_about(&text));
    assert!(!safe(&[("", "(P 0)")]).is_about(&text) && !safe(&[("x", "(not (P x))")]).is_about(&text));
}

#[test]
fn universal_quantifiers_move_to_the_front() {
    assert_reads("(not (exists ((x Int)) (P x)))", ("x", "(not (P x))"));
    assert_reads("(=> (exists ((x Int)) (P x)) (forall ((x Int)) (Q x)))", ("x y", "(=> (P x) (Q y))"));
    assert_reads("(forall ((x Int)) (or (P x) (forall ((x Int)) (Q x)) (Q x)))", ("x y", "(or (P x) (Q y) (Q x))"));
    assert_reads("(not (=> (forall ((x Int)) (P x)) false))", ("x", "(not (=> (P x) false))"));
    assert_reads("(let ((m n)) (forall ((n Int)) (= m n)))", ("x", "(= n x)"));
    assert_reads("(let ((all (forall ((x Int)) (P x)))) (or all all))", ("x y", "(or (P x) (P y))"));
    assert_reads("(! (forall ((x Int)) (! (P x) :weight 0 :qid q :pattern ((P x)))) :named c)", ("x", "(P x)"));
}

#[test]
fn each_use_of_a_definition_has_variables_of_its_own() {
    let definitions = "(define-fun all ((y Int) (also Bool)) Bool (forall ((x Int)) (or (< x y) also)))";
    let text = |assertion| script(&format!("{definitions} (assert {assertion})"));
    let twice = text("(or (all 0 false) (all 1 false))");
    assert!(safe(&[("x y", "(or (or (< x 0) false) (or (< y 1) false))")]).is_about(&twice));
    assert!(!safe(&[("x", "(or (or (< x 0) false) (or (< x 1) false))")]).is_about(&twice));
    let nested = text("(forall ((x Int)) (all x (all x false)))");
    assert!(safe(&[("x y z", "(or (< y x) (or (< z x) false))")]).is_about(&nested));
}

#[test]
fn any_other_quantifier_is_skipped() {
    let all = "(forall ((x Int)) (P x))";
    for assertion in [
        "(exists ((x Int)) (P x))".to_owned(),
        format!("(not {all})"),
        format!("(=> {all} (Q 0))"),
        format!("(=> true {all} (Q 0))"),
        format!("(= {all} (Q 0))"),
        format!("(xor {all} (Q 0))"),
        format!("(ite {all} true false)"),
        format!("(P (ite {all} 0 1))"),
        format!("(let ((all {all})) (=> all all))"),
        format!("(forall ((y Int)) (=> {all} (Q y)))"),
    ] {
        assert!(skips(&script(&format!("(assert {assertion})"))).contains("not universal in effect"), "{assertion}");
    }
    for (commands, reason) in [
        ("(assert (forall () true))", "cannot read this forall"),
        ("(assert (forall ((x Int) (x Int)) true))", "x is bound twice"),
        ("(assert (forall ((x Int)) x))", "does not apply to (Int Int)"),
        ("(assert (forall ((x Int)) (! (P x) :named leak)))", "depends on a parameter"),
        ("(assert (! (forall ((x Int)) (P x)) :named n))", "n is already declared"),
        ("(assert (! (forall ((x Int)) (P x)) :named c)) (assert c)", "c is unusable"),
        ("(check-sat-assuming ((forall ((x Int)) (P x))))", "an assumption has a quantifier"),
        ("(assert (forall ((x Int)) (P x))) (get-interpolant true false)", "cannot read this forall"),
    ] {
        assert!(skips(&script(commands)).contains(reason), "{commands}: {}", skips(&script(commands)));
    }
}

#[test]
fn quantifiers_cannot_exhaust_the_stack_or_the_memory() {
    let nested = |depth| format!("(assert {}true{})", "(forall ((x Int)) ".repeat(depth), ")".repeat(depth));
    assert_eq!(skips(&nested(500)), "");
    let doubled = format!("{}a{}", "(let ((a (or a a))) ".repeat(60), ")".repeat(60));
    let doubled = format!("(assert (let ((a (forall ((x Int)) (< x 0)))) {doubled}))");
    for text in [nested(100_000), doubled] {
        assert_eq!(Problem::survey(text.as_bytes(), None).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn neighbouring_datatypes_may_be_declared_in_any_order() {
    let [a, b, c] = ["((A 0)) (((a (B Int))))", "((B 0)) (((b (first A))))", "((C 0)) (((c (second B))))"];
    let declare =
        |datatypes: &[&str]| String::from_iter(datatypes.iter().map(|it| format!("(declare-datatypes {it})\n")));
    let a_alone = "((A 0)) (((a)))";
    for order in [[a, b, c], [c, b, a_alone], [b, c, a_alone]] {
        assert_eq!(skips(&declare(&order)), "");
    }
    assert!(skips(&declare(&[c, a_alone])).contains("line 1, column 1: unknown sort B"));
    assert!(skips(&format!("{} (push 1) {}", declare(&[b]), declare(&[a_alone]))).contains("unknown sort A"));
    // The Int in the first is the theory's.
    let shadowed = declare(&["((A 0)) (((a (size Int))))", "((Int 0)) (((zero)))"]);
    assert_eq!(skips(&format!("{shadowed} (assert (= (a 1) (a 2)))")), "");
}

#[test]
fn a_query_is_about_the_rules_so_far() {
    let text = format!(
        "(set-option :fp.engine spacer) {RELATIONS} (rule (P x) start) (query P :print-certificate true)
         (rule (forall ((z Int)) (=> (and (P x) (< x z)) (Q z)))) (query (and (Q y) (< y 0))) (get-model)"
    );
    assert_eq!(skips(&text), "");
    let rules = [("x", "(P x)"), ("x z", "(=> (and (P x) (< x z)) (Q z))"), ("y", "(not (and (Q y) (< y 0)))")];
    let first = safe(&[rules[0], ("k", "(not (P k))")]);
    assert!(safe(&rules).with_rules().is_about(&text) && first.clone().with_rules().is_about(&text));
    assert!(!first.is_about(&text) && !safe(&[rules[0], rules[2]]).with_rules().is_about(&text));
    assert!(!safe(&[("", "(P x)"), ("k", "(not (P k))")]).with_rules().is_about(&text));
    // In an assertion such a variable is a constant, as it is for Z3.
    let asserted = format!("{RELATIONS} (assert (P x)) (check-sat)");
    assert!(safe(&[("", "(P x)")]).is_about(&asserted) && !safe(&[("x", "(P x)")]).is_about(&asserted));
}

#[test]
fn rules_that_mean_something_else_to_z3_are_skipped() {
    assert_eq!(skips(&format!("{RELATIONS} (rule (=> (or (P x) (Q x)) (and (P y) (not (not (Q y))))))")), "");
    for (commands, reason) in [
        ("(rule (=> (not (P x)) (Q x)))", "not a Horn clause"),
        ("(rule (or (P x) (Q x)))", "not a Horn clause"),
        ("(rule (=> (= (P x) false) (Q x)))", "not a Horn clause"),
        ("(rule (=> (P x) false))", "not a Horn clause"),
        ("(rule (=> (P x) (and (Q x) (< 0 x))))", "not a Horn clause"),
        ("(rule (and (P 0) false))", "not a Horn clause"),
        ("(declare-const input Bool) (rule (=> input (Q 0)))", "over symbols from declare-rel"),
        ("(rule (P x) 0)", "cannot read the command rule"),
        ("(query (not (P x)))", "not a Horn clause"),
        ("(query Q P)", "cannot read the command query"),
        ("(assert (P 0))", "a query has assertions"),
        ("(assert (selcet 0))", "a query has assertions"),
        ("(push 1) (rule (P x)) (pop 1)", "cannot follow push"),
        ("(reset-assertions)", "Z3 keeps its rules"),
    ] {
        let text = format!("{RELATIONS} {commands} (query Q)");
        assert!(skips(&text).contains(reason), "{commands}: {}", skips(&text));
        let is_harmless = commands.starts_with("(query");
        assert_eq!(safe(&[("x", "(not (Q x))")]).with_rules().is_about(&text), is_harmless, "{commands}");
    }
}
