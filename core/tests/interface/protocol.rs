//! The commands that a model checker sends, and the state that they leave.

use maxdiff::ErrorKind::{State, Syntax, UnknownName};
use maxdiff::Theory;

use crate::{PAIR, answers, assert_fails, pigeons, run, run_with};

#[test]
fn success_is_printed_on_request() {
    let script = "(declare-const p Bool) (set-option :print-success true) (set-info :x (y)) (push 1) (assert p)
        (echo \"a \"\"b\"\"\") (set-option :print-success false) (pop 1)
        (set-option :print-success true) (exit) (echo \"too late\")";
    assert_eq!(answers(script), ["success", "success", "success", "success", "\"a \"\"b\"\"\"", "success", "success"]);
}

#[test]
fn options_are_remembered_or_unsupported() {
    for (option, default, given, kept) in [
        (":produce-interpolants", "true", "0", "false"),
        (":timeout", "0", "1500", "1500"),
        (":reproducible-resource-limit", "0", "7", "7"),
        (":interpolant-strength", "small", "weak", "weak"),
        (":global-declarations", "false", "true", "true"),
        (":diagnostic-output-channel", "\"stderr\"", "\"stdout\"", "\"stdout\""),
    ] {
        let get = format!("(get-option {option})");
        assert_eq!(
            answers(format!("{get} (set-option {option} {given}) {get} (reset) {get}")),
            [default, kept, default]
        );
    }
    let unknown = "(set-option :continue-on-error false) (get-option :x) (get-info :x) (get-proof)
        (set-option :regular-output-channel \"file\")";
    assert_eq!(answers(unknown), ["unsupported"; 5]);
    assert!(run("(set-option :timout 5)").warnings[0].contains("did you mean :timeout"));
    assert_fails("(set-option :print-success yes)", Syntax, "expected true or false");
}

#[test]
fn information_is_given() {
    let lines = answers("(push 3) (get-info :name) (get-info :error-behavior) (get-info :assertion-stack-levels)");
    assert_eq!(lines, ["(:name \"maxdiff\")", "(:error-behavior continued-execution)", "(:assertion-stack-levels 3)"]);
    assert_fails("(get-info :reason-unknown)", State, "did not give unknown");
}

#[test]
fn pop_forgets_assertions_and_names() {
    let script = "(declare-const p Bool) (assert p) (push 1000000000000) (declare-sort U 0) (declare-const q Bool)
        (assert (! (not p) :named N)) (check-sat) (pop 1) (check-sat)
        (declare-sort U 1) (declare-const q Int) (assert (! false :named N)) (push) (check-sat)
        (pop 1000000000000) (check-sat) (get-assertions)";
    assert_eq!(answers(script), ["unsat", "sat", "unsat", "sat", "(p)"]);
    assert_fails("(push 2) (pop 3) (pop 2)", State, "cannot pop 3 of the 2 levels");
}

#[test]
fn global_declarations_outlive_pop_and_reset_assertions() {
    let script = "(set-option :global-declarations true) (push) (declare-sort U 0) (declare-const u U) (push)
        (define-fun is-u ((v U)) Bool (= u v)) (assert false) (pop 2) (assert (not (is-u u))) (get-assertions)
        (reset-assertions) (assert (is-u u)) (get-assertions)";
    assert_eq!(answers(script), ["((not (= u u)))", "((= u u))"]);
    assert_fails("(declare-const p Bool) (reset-assertions) (assert p)", UnknownName, "unknown symbol p");
}

#[test]
fn the_logic_is_set_once_until_reset() {
    assert_fails("(set-logic QF_LIA) (set-logic QF_LRA)", State, "set-logic comes once");
    let script = "(set-logic QF_LIA) (declare-const x Int) (reset) (set-logic QF_LRA) (declare-const x Real)";
    assert_eq!(answers(format!("{script} (assert (= x 1)) (get-assertions)")), ["((= x 1.0))"]);
}

#[test]
fn terms_are_given_back() {
    let statistics = "(get-info :all-statistics)";
    let fresh = "(get-interpolant (< w 1) (> w 2))";
    let lines = run(format!(
        "(declare-const w Int) {statistics} (push) {PAIR} (pop) {statistics}
        (assert (and (< 1 2) 3)) {statistics} {fresh} {statistics}"
    ))
    .lines;
    let counts: Vec<_> = lines.iter().filter_map(|line| Some(line.split_once(":terms ")?.1)).collect();
    assert_eq!(counts, ["3)"; 4]);
}

#[test]
fn a_failed_command_has_no_effect() {
    let transcript =
        run("(declare-const p Bool) (assert (and (! p :named n) 1)) (declare-const n Int) (get-assertions)");
    assert_eq!((transcript.errors.len(), &*transcript.lines[1]), (1, "()"));
}

#[test]
fn an_unread_assertion_turns_sat_into_unknown_while_in_scope() {
    for broken in ["(assert (forall ((i Int)) false))", "(asert false)", "(declare-const p Bool (assert false))"] {
        let script = format!(
            "(push) {broken} (push) (check-sat) (get-info :reason-unknown) (assert false) (check-sat)
            (pop) (check-sat) (pop) (check-sat)"
        );
        assert_eq!(run(script).lines[1..], ["unknown", "(:reason-unknown incomplete)", "unsat", "unknown", "sat"]);
    }
}

#[test]
fn assumptions_last_for_one_check_and_show_in_the_core() {
    let script = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
        (assert (! (or p q) :named |a b|)) (assert (! (or r q) :named c)) (assert (not q))
        (check-sat-assuming (r (not p))) (get-unsat-core) (get-unsat-assumptions) (check-sat)";
    assert_eq!(answers(script), ["unsat", "(|a b|)", "((not p))", "sat"]);
}

#[test]
fn limits_give_unknown_with_the_reason_and_the_script_goes_on() {
    for (option, reason) in [(":timeout 20", "timeout"), (":reproducible-resource-limit 20000", "resourceout")] {
        let transcript = run(format!(
            "(push) {} (set-option {option}) (check-sat) (get-info :reason-unknown) (pop)
            (set-option :timeout 0) (check-sat)",
            pigeons(14)
        ));
        assert_eq!(transcript.lines, ["unknown", &format!("(:reason-unknown {reason})"), "sat"]);
        assert!(transcript.warnings[0].contains("limit was reached"));
    }
}

#[test]
fn the_resource_limit_stops_at_the_same_point_on_every_run() {
    let script =
        pigeons(14) + "(set-option :reproducible-resource-limit 200000) (check-sat) (get-info :all-statistics)";
    let lines = answers(&script);
    assert_eq!(lines[0], "unknown");
    assert_eq!(lines, answers(&script));
}

#[test]
fn a_logic_that_is_too_narrow_is_widened_with_one_warning() {
    let script = "(declare-const i Int) (assert (> i 0)) (check-sat) (assert (> (* 2 i) 3)) (check-sat) (check-sat)";
    let transcript = run(format!("(set-logic QF_ARDTO) {script}"));
    assert_eq!(transcript.lines, ["sat"; 3]);
    assert_eq!(transcript.warnings, ["the formulas need more than QF_ARDTO; interpolants may use all of QF_ARDLIA"]);
}

#[test]
fn axd_input_is_answered_once_with_or_without_check_sat() {
    let axd = |script: String| run_with(|interpreter| interpreter.set_axd(Some(Theory::MaxdiffLia)), script);
    let symbols = "(declare-fun a () (Array Int Int)) (declare-fun b () (Array Int Int)) (declare-fun i () Int)
        (declare-fun j () Int) (declare-fun k () Int) (declare-fun v () Int)";
    let first = "(= b (store a i v))";
    let second = "(and (< j k) (distinct (select a j) (select b j)) (distinct (select a k) (select b k)))";
    for end in ["", "(check-sat)", "(check-sat) (exit)", "(exit)"] {
        let transcript = axd(format!("{symbols} (assert {first}) (assert {second}) {end}"));
        let [status, interpolant] = &transcript.lines[..] else { panic!("{:?}", transcript.lines) };
        assert_eq!((&**status, transcript.certificates.len()), ("unsat", 1));
        assert!(interpolant.contains("(diffInt ") && !interpolant.contains("(_ diff"), "{interpolant}");
        let interpolant = crate::inside(interpolant);
        for (a, b) in [(first, &*format!("(not {interpolant})")), (interpolant, second)] {
            assert_eq!(axd(format!("{symbols} (assert {a}) (assert {b})")).lines[0], "unsat");
        }
        assert_eq!(axd(format!("{symbols} (assert {first}) (assert true) {end}")).lines, ["sat"]);
        assert_eq!(axd(format!("{symbols} (assert {first}) {end}")).errors.len(), 1);
    }
}
