//! The command, as a user calls it.
#![cfg(feature = "command")]

use assert_cmd::Command;

const COUNTER: &str = "
    (declare-fun inv (Int) Bool)
    (assert (inv 0))
    (assert (forall ((i Int)) (=> (and (inv i) (< i 2)) (inv (+ i 1)))))";

/// The exit code, standard output and standard error.
fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_maxdiff-horn")).args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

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
        ("(exists ((x Int)) (inv x))", "a quantifier is existential in effect"),
        ("(= (inv 1) (forall ((x Int)) (inv x)))", "a quantifier may stand only under"),
    ] {
        let (code, output, _) = run(&[], &format!("{COUNTER}\n(assert {clause}) (check-sat)"));
        assert_eq!(code, 1);
        assert!(output.starts_with(&format!("(error \"stdin:5:1: {message}")), "{output}");
    }
}

#[test]
fn rules_that_would_mean_another_question_are_refused() {
    for (commands, message) in [
        ("(query (not (P 7)))", "a query has a negated predicate"),
        ("(declare-const b Bool) (rule (=> (and (P 0) b) (P 1))) (query (P 1))", "b is Boolean"),
        ("(rule (P 1) 0) (query (P 1))", "expected (rule TERM)"),
    ] {
        let (code, output, _) = run(&[], &format!("(declare-rel P (Int)) (rule (P 0) start) {commands}"));
        assert!(code == 1 && output.starts_with("(error") && output.contains(message), "{output}");
    }
}

#[test]
fn the_reason_for_unknown_goes_to_standard_error() {
    let script = "(declare-fun inv (Int) Bool) (assert (inv 0)) (assert (forall ((i Int)) (=> (inv i) (inv (+ i 1)))))
                  (assert (not (inv 1000000))) (check-sat)";
    let expected =
        (0, "unknown\n".to_owned(), "maxdiff-horn: unknown, because the resource limit was reached\n".to_owned());
    assert_eq!(run(&["--resource-limit", "2000"], script), expected);
}
