//! What a skipped command does to the queries after it.

use maxdiff_certs::Theory::{MaxdiffLia, SmtLib};
use maxdiff_check::{Axd, ErrorKind, Problem, Verdict};

use crate::builder::{Builder, assert_refused};

/// A script with commands on line 1, before the assertions on line 3, and before the query on line 5.
fn script(start: &str, before: &str, after: &str) -> String {
    format!(
        "{start}
         (set-logic QF_ARDLIA) (declare-const a (Array Int Int)) (declare-const x Int) (declare-const p Bool)
         {before}
         (assert (! (< (len a) x) :named A)) (assert (! (not A) :named B)) (check-sat)
         {after}
         (get-interpolants A B)"
    )
}

fn verdict(script: &str) -> Verdict {
    Builder::new(MaxdiffLia).echoing("(< (len a) x)").against(script)
}

#[track_caller]
fn assert_warnings(script: &str, lines: &[usize]) {
    assert!(matches!(verdict(script), Verdict::Valid(_)), "{script}\n{:?}", verdict(script));
    let problem = Problem::read(script.as_bytes(), None).unwrap();
    let starts = lines.iter().map(|line| format!("skipped the command at line {line},"));
    let fits = problem.skipped().iter().zip(starts).all(|(skip, start)| skip.to_string().starts_with(&start));
    assert!(fits && problem.skipped().len() == lines.len(), "{script}\n{:?}", problem.skipped());
}

#[track_caller]
fn assert_blames(script: &str, reason: &str) {
    let Verdict::Invalid(error) = verdict(script) else { panic!("accepted:\n{script}") };
    assert!(error.to_string().contains(reason), "{script}\n{error}");
}

#[test]
fn commands_without_effect_are_no_skips() {
    let commands = "(set-option :proof-transformation LU) (set-option :produce-models 1) (set-option :timeout 10) \
        (set-info :status unsat) (echo \"(pop 1)\") (get-info :name) (simplify (+ x 0)) \
        (check-sat) (get-model) (get-value (x (len a)))";
    assert_warnings(&script("", commands, "(get-unsat-core) (push 1) (declare-const y Int)"), &[]);
}

#[test]
fn a_skip_that_cannot_matter_is_a_warning() {
    for command in [
        "(set-option :frobnicate true)",
        "(set-option :print-success maybe)",
        "(set-option :global-declarations yes)",
        "(get-objectives)",
        ")",
        "(assert (> (str.len x) 0))",
        "(assert (! (forall ((n Int)) p) :named C))",
        "(declare-const x Int)",
        "(declare-const y (_ FloatingPoint 8 24))",
        "(define-fun-rec f ((n Int)) Int (f n))",
        "(define-funs-rec ((f ((x Int)) Int)) ((f x)))",
        "(declare-datatypes ((List 0)) (((cons (head Int) (tail List)))))",
        "(set-logic QF_ARDLIA)",
        "(check-sat-assuming (nothing))",
        "(get-interpolants X Y)",
        "(push 1) (define-fun len ((n Int)) Int nothing) (pop 1)",
        "(push 1) (declare-const x Bool) (pop 1)",
    ] {
        assert_warnings(&script("", command, ""), &[3]);
    }
    assert_warnings(&script("", "", "(get-model)"), &[5]);
    assert_warnings(&(script("", "", "") + "\n(get-value (x)) \n(frobnicate)\n(assert ("), &[7, 8, 9]);
    assert_warnings(&script("(pop 1) (reset)", "", ""), &[1]);
}

#[test]
fn what_a_skip_would_have_bound_is_unusable() {
    for command in [
        "(define-fun len ((b (Array Int Int))) Int nothing)",
        "(define-fun len ((b (Array Int Int))) Int nothing) (declare-const len Int)",
        "(declare-fun len (Nothing) Int)",
        "(declare-fun len)",
        "(define-fun-rec len ((b (Array Int Int))) Int 0)",
        "(define-funs-rec ((f () Int) (len ((b (Array Int Int))) Int)) (0 0))",
        "(declare-datatype Box ((box (len Nothing))))",
        "(declare-datatypes () ((Box (box (len Int)))))",
        "(declare-const x Real)",
        "(push 1) (declare-const x Int)",
        "(assert (and (! p :named len) (! p :named len)))",
        "(define-const x Int 0)",
        "(declare-fun < (Int Int) Bool)",
        "(assert (and nothing (! p :named A)))",
        "(check-sat-assuming ((! p :named B) nothing))",
        "(get-value ((! 0 :named x)))",
        "(set-option :global-declarations true) (push 1) (declare-fun len (Nothing) Int) (pop 1)",
        "(set-option :global-declarations 1) (push 1) (declare-fun len ((Array Int Int)) Int) (pop 1)",
        "(set-option :global-decls true) (push 1) (declare-fun len ((Array Int Int)) Int) (pop 1)",
    ] {
        assert_blames(&script("", command, ""), "the command at line 3");
    }
    for command in ["(declare-datatype Int ())", "(define-sort Int () Real)", "(declare-sort Array x)"] {
        let start = format!("(set-logic QF_ARDLIA) {command}");
        assert_blames(&script(&start, "", ""), "the command at line 1");
    }
    // The first is a partition's name, and the others are needed to print the interpolant.
    for command in ["(assert (! p :named A))", "(declare-fun x (Int) Int)"] {
        assert_blames(&script("", "", command), "the command at line 5");
    }
    assert_blames(&script("", "", "(declare-fun < (Int Int) Bool)"), "< is unusable");
}

#[test]
fn after_a_command_that_could_have_done_anything_everything_is_unusable() {
    for command in [
        "(pop 1)",
        "(push x)",
        "(push 1 1)",
        "(push 99999999999999999999)",
        "(reset now)",
        "(reset-assertions 0)",
        "(exit 0)",
        "(include \"other.smt2\")",
        "(check-sat-using smt)",
        "(declare-fun (len) Int)",
        "pop",
        "()",
        "(set-logic QF_ALIA)",
        "(set-info :source |a\\|)",
    ] {
        assert_blames(&script("", "", command), "unclear: skipped the command at line 5");
    }
    assert_blames(&script("(declare-const y Int)", "", ""), "unclear: skipped the command at line 2");
}

#[test]
fn assumptions_last_as_long_as_their_check() {
    let mut b = Builder::new(MaxdiffLia).echoing("(< (len a) x)");
    b.cert.background = b.terms(&["p"]);
    assert!(matches!(b.against(script("", "", "(check-sat-assuming (p)) (push 1)")), Verdict::Valid(_)));
    for after in ["(check-sat-assuming (nothing))", "(check-sat p)", "(push 1) (pop 1)", "(assert nothing)"] {
        let script = script("", "", &format!("(check-sat-assuming (p)) {after}"));
        assert_refused(b.against(&script), ErrorKind::Script, "the assumptions are unusable");
    }
}

#[test]
fn a_global_name_ends_with_the_names_that_it_uses() {
    let global = "(set-option :global-declarations true)";
    for before in [
        format!("(push 1) (declare-const y Int) {global} (define-const old Int y) (pop 1) (declare-const y Int)"),
        format!("(push 1) (declare-sort U 0) {global} (declare-const old U) (pop 1) (declare-sort U 0)"),
        format!("(push 1) (declare-const y Int) {global} (define-const z Int y) (define-const old Int z) (pop 1)"),
    ] {
        let script = format!("{before} (get-interpolant (= old old) false)");
        assert!(Problem::read(script.as_bytes(), None).unwrap_err().to_string().contains("old is unusable"));
    }
    assert_warnings(&script("", &format!("{global} (push 1) (define-const y Int x) (pop 1)"), "(simplify y)"), &[]);
}

#[test]
fn no_skip_changes_the_question() {
    for (commands, reason) in [
        ("(assert (! nothing :named A)) (assert p) (get-interpolant A p)", "A is unusable"),
        ("(assert p) (assert nothing) (assert (not p)) (get-interpolants)", "a partition is missing"),
        ("(assert (! p :interpolation-group g)) (get-interpolant (g h))", "no assertion is in the group h"),
        ("(declare-fun interp (Nothing) Bool) (compute-interpolant (interp p) p)", "interp is unusable"),
        ("(declare-const é Bool) (declare-const é Bool) (get-interpolant é p)", "é is unusable"),
        ("(assert (! p :named A B)) (get-interpolant A p)", "expected a keyword"),
        ("(declare-fun ! (Bool) Bool) (get-interpolant (|!| p) p)", "reserved word"),
    ] {
        let script = format!("(declare-const p Bool) {commands}");
        assert_refused(Builder::new(SmtLib).echoing("p").against(script), ErrorKind::Script, reason);
    }
    let axd = "(assert true) (assert nothing) (assert false) (check-sat)";
    assert!(Problem::read(axd.as_bytes(), Some(Axd::Lia)).unwrap_err().to_string().contains("a partition is missing"));
    assert_blames(
        &script("", "(declare-fun len ((Array Int Int)) Int)", "").replace("(len a)", "(let ((len 0)) (len a))"),
        "a binder hides",
    );
}
