//! What the command prints, for good input and for bad.

use std::fs;

use crate::{COUNTER, ENDLESS, names_in, run};

#[test]
fn a_model_is_printed_once_in_the_scripts_names() {
    let script = format!("{COUNTER} (assert (forall ((i Int)) (=> (inv i) (<= i 2)))) (check-sat) (get-model)");
    let expected = "sat\n(\n  (define-fun inv ((i Int)) Bool\n    (<= i 2))\n)\n";
    assert_eq!(run(&["--engines", "pdr"], &script).1, expected);
    assert_eq!(run(&["--engines", "pdr", "--model"], &script).1, expected);
}

#[test]
fn a_trace_has_each_step_with_its_values() {
    let expected = "unsat
step 1: (inv 0) by clause 1
step 2: (inv 1) by clause 2 from step 1 with i = 0
step 3: false by clause 3 from step 2
";
    assert_eq!(run(&["--trace"], &format!("{COUNTER} (assert (not (inv 1))) (check-sat)")).1, expected);
}

#[test]
fn each_question_gets_an_answer_and_a_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let script =
        format!("{COUNTER} (push) (assert (not (inv 2))) (check-sat) (pop) (assert (not (inv 3))) (check-sat)");
    assert_eq!(run(&["--certs", folder.path().to_str().unwrap()], &script).1, "unsat\nsat\n");
    assert!(folder.path().join("stdin-002.cert").exists());

    let rules = "(declare-rel P (Int)) (declare-var x Int) (rule (P 1)) (query (and (P x) (> x 1))) (query P)";
    assert_eq!(run(&[], rules).1, "unsat\nsat\n");
}

#[test]
fn what_is_not_horn_gets_an_error_that_says_where() {
    for (clause, message) in [
        ("(or (inv 1) (inv 2))", "clause 3 is not Horn: it has two predicates in its head"),
        ("(inv (ite (inv 1) 1 2))", "clause 3 is not Horn: a predicate stands inside a term"),
        ("(exists ((x Int)) (inv x))", "clause 3 is not Horn: it has exists in its head"),
        (
            "(=> (forall ((x Int)) (inv x)) false)",
            "clause 3 is not Horn: it has exists in its head, or forall in its body",
        ),
        ("(= (inv 1) (forall ((x Int)) (inv x)))", "clause 3 is not Horn: a quantifier may stand only under"),
    ] {
        let (code, output, _) = run(&[], &format!("{COUNTER}\n(assert {clause}) (check-sat)"));
        assert_eq!(code, 1);
        assert!(output.starts_with(&format!("(error \"stdin:5:1: {message}")), "{output}");
    }
}

#[test]
fn a_clause_is_numbered_among_those_in_scope() {
    let script = format!("{COUNTER} (push 2) (assert (inv 5)) (pop) (assert (exists ((x Int)) (inv x)))");
    assert!(run(&[], &script).1.contains("clause 3 is not Horn"));
    assert!(run(&[], "(push 2) (pop) (pop 2)").1.contains("cannot pop more levels than are pushed"));
}

#[test]
fn a_surplus_argument_is_an_error() {
    for command in ["(check-sat (not (inv 0)))", "(get-model inv)", "(push 1 2)", "(pop 0 1)", "(declare-sort U 0 1)"] {
        let (code, output, _) = run(&[], &format!("{COUNTER}\n{command} (check-sat)"));
        assert!(code == 1 && output.starts_with("(error \"stdin:5:1: expected ("), "{output}");
    }
}

#[test]
fn pop_frees_the_names_of_definitions_unless_they_are_global() {
    let question = |value| format!("(define-const c Int {value}) (assert (! (not (inv c)) :named goal)) (check-sat)");
    let script = format!("{COUNTER} (push 2) {} (pop) {} (pop) {}", question(1), question(7), question(2));
    assert_eq!(run(&[], &script).1, "unsat\nsat\nunsat\n");

    let script = format!("{COUNTER} (push) (define-const c Int 1) (pop) (assert (not (inv c))) (check-sat)");
    assert!(run(&[], &script).1.contains("unknown symbol c"));
    assert_eq!(run(&[], &format!("(set-option :global-declarations true) {script}")).1, "unsat\n");
}

#[test]
fn rules_that_would_mean_another_question_are_refused() {
    for (commands, message) in [
        ("(query (not (P 7)))", "a query has a negated predicate"),
        ("(declare-const b Bool) (rule (=> (and (P 0) b) (P 1))) (query (P 1))", "b is Boolean"),
        ("(rule (P 1) 0) (query (P 1))", "expected (rule TERM)"),
        ("(query (P 1) 0)", "expected (query TERM"),
        ("(declare-rel Q (Int) interval_relation)", "expected (declare-rel NAME (SORT...))"),
        ("(rule (=> (P 0) true)) (query (P 1))", "clause 2 is not Horn: the head of a rule must be a predicate"),
        ("(rule (=> (not (P 1)) (P 1))) (query (P 1))", "clause 2 is not Horn: it has two predicates in its head"),
        ("(rule (=> (ite (> 1 0) (P 0) (P 2)) (P 1))) (query (P 1))", "a predicate may stand only under"),
        ("(push) (query (P 0))", "query cannot stand between push and pop"),
    ] {
        let (code, output, _) = run(&[], &format!("(declare-rel P (Int)) (rule (P 0) start) {commands}"));
        assert!(code == 1 && output.starts_with("(error") && output.contains(message), "{output}");
    }
}

#[test]
fn the_reason_for_unknown_goes_to_standard_error() {
    let expected =
        (0, "unknown\n".to_owned(), "maxdiff-horn: unknown, because the resource limit was reached\n".to_owned());
    assert_eq!(run(&["--resource-limit", "2000"], &format!("{ENDLESS} (check-sat)")), expected);
}

#[test]
fn a_certificate_has_the_number_of_its_question() {
    let folder = tempfile::tempdir().unwrap();
    let script = format!("(push) {ENDLESS} (check-sat) (pop) (check-sat)");
    let arguments = ["--resource-limit", "2000", "--certs", folder.path().to_str().unwrap()];
    assert_eq!(run(&arguments, &script).1, "unknown\nsat\n");
    assert_eq!(names_in(folder.path()), ["stdin-002.cert"]);
}

#[test]
fn get_model_prints_a_model_of_the_clauses_in_scope_or_warns() {
    let models = |arguments: &[&str], commands: &str| {
        let (code, output, warnings) = run(arguments, &format!("{COUNTER} {commands}"));
        assert_eq!(code, 0);
        (output.matches("define-fun").count(), warnings.matches("there is no model").count())
    };
    assert_eq!(models(&[], "(check-sat) (get-model) (get-model)"), (2, 0));
    assert_eq!(models(&["--model"], "(check-sat) (get-model) (get-model)"), (2, 0));
    assert_eq!(models(&[], "(get-model) (check-sat)"), (0, 1));
    assert_eq!(models(&[], "(assert (not (inv 1))) (check-sat) (get-model)"), (0, 1));
    assert_eq!(models(&[], "(check-sat) (assert (not (inv 7))) (get-model)"), (0, 1));
}

#[test]
fn a_script_that_asks_nothing_is_not_passed_over() {
    let (code, output, _) = run(&[], "(declare-rel P (Int)) (rule (P 0))");
    assert!(code == 1 && output.contains("the script has rules, but no query"), "{output}");
    for script in ["", "(set-logic HORN) (declare-fun P (Int) Bool)"] {
        let (code, output, _) = run(&[], script);
        assert!(code == 1 && output.contains("the script has no check-sat and no query"), "{output}");
    }

    let folder = tempfile::tempdir().unwrap();
    let (_, output, warnings) = run(&["--certs", folder.path().to_str().unwrap()], COUNTER);
    assert!(output == "sat\n" && warnings.contains("the script has no check-sat"), "{warnings}");
}

#[test]
fn an_error_in_the_given_invariants_names_their_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("invariants.smt2");
    fs::write(&path, "(define-fun inv ((i Int)) Bool (<= j 2))").unwrap();
    let (code, output, _) = run(&["--given", path.to_str().unwrap()], COUNTER);
    assert!(code == 1 && output.contains("invariants.smt2:1:36: "), "{output}");
}

#[test]
fn an_unknown_engine_or_heuristic_is_a_wrong_call() {
    for flag in ["--engines", "--without"] {
        assert_eq!(run(&[flag, "magic"], COUNTER).0, 2);
    }
}

#[test]
fn statistics_name_the_engine_and_leave_the_answer_alone() {
    let script = format!("{COUNTER} (assert (not (inv 2))) (check-sat)");
    let (code, output, statistics) = run(&["--stats", "--engines", "bmc"], &script);
    assert_eq!((code, output.as_str()), (0, "unsat\n"));
    assert!(statistics.lines().any(|line| line.split_whitespace().eq(["engine", "bmc"])), "{statistics}");
    assert!(statistics.lines().last().unwrap().starts_with("total"), "{statistics}");
}
