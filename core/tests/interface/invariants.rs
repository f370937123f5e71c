//! The strength `general`: what it finds, and that it keeps to its limits.

use maxdiff::{ErrorKind, Interpreter, Reason};

use crate::{Transcript, answers};

/// Four steps of a loop in which each of many variables gains the next one.
fn wide_loop(variables: usize, options: &str) -> String {
    let all = |text: &dyn Fn(usize) -> String| (0..variables).map(text).collect::<Vec<_>>().join(" ");
    let mut script = String::from("(set-option :interpolant-strength general)");
    for time in 0..=4 {
        script += &all(&|k| format!("(declare-const x{k}_{time} Int)"));
    }
    script += &format!("(assert (and {}))", all(&|k| format!("(= x{k}_0 0)")));
    for (now, next) in (0..4).zip(1..) {
        let update = |k| format!("(= x{k}_{next} (+ x{k}_{now} x{}_{now} 1))", (k + 1) % variables);
        script += &format!("(assert (and {}))", all(&update));
    }
    script + &format!("(assert (< x0_4 0)) (check-sat) {options} (get-interpolants)")
}

/// The errors of a script, and the work that it has counted.
fn errors_and_work(script: &str) -> (Vec<ErrorKind>, u64) {
    let (mut interpreter, mut transcript) = (Interpreter::new(), Transcript::default());
    interpreter.run("test", script.as_bytes(), Vec::new(), &mut transcript).unwrap();
    (transcript.errors.iter().map(|error| error.kind()).collect(), interpreter.statistics().work)
}

#[test]
fn a_loop_over_many_variables_keeps_to_the_resource_limit() {
    let (_, work_of_check) = errors_and_work(&wide_loop(1000, "(exit)"));
    for limit in [2_000, 50_000] {
        let option = format!("(set-option :reproducible-resource-limit {limit})");
        let (errors, work) = errors_and_work(&wide_loop(1000, &option));
        assert_eq!(errors, [ErrorKind::Stopped(Reason::ResourceLimit)]);
        assert!(work - work_of_check < limit + 5_000, "{work} after {work_of_check}");
    }
}

#[test]
fn a_loop_over_many_variables_gets_interpolants_when_the_search_for_an_invariant_gives_up() {
    let (errors, work) = errors_and_work(&wide_loop(1000, "(set-option :reproducible-resource-limit 1000000)"));
    assert!(errors.is_empty(), "{errors:?} after {work}");
}

/// The interpolant in the middle of four steps of a loop over the constant array `a`, the array `b` and the index `i`.
/// In the formulas, `#` stands for the present time and `@` for the next.
fn array_invariant(logic: &str, entry: &str, step: &str, exit: &str) -> String {
    let at = |text: &str, time: usize| text.replace('#', &time.to_string()).replace('@', &(time + 1).to_string());
    let mut script = format!("(set-option :interpolant-strength general) (set-logic {logic})");
    script += "(declare-const a (Array Int Int)) (declare-const base Int)";
    for time in 0..=4 {
        script += &at("(declare-const b# (Array Int Int)) (declare-const i# Int)", time);
    }
    script += &at(&format!("(assert {entry})"), 0);
    for time in 0..4 {
        script += &at(&format!("(assert {step})"), time);
    }
    script += &at(&format!("(assert {exit}) (check-sat) (get-interpolants)"), 4);
    answers(script).remove(1)
}

#[test]
fn a_downward_copy_gets_a_bound_on_the_diff() {
    let step = "(and (>= i# 0) (= b@ (store b# i# (select a i#))) (= i@ (- i# 1)))";
    let answer = array_invariant("QF_ARDLIA", "(<= (diff a b#) i#)", step, "(and (< i# 0) (distinct a b#))");
    assert!(answer.contains("(or (= a b2) (<= (diff a b2) i2)) (or (= a b3) (<= (diff a b3) i3))"), "{answer}");
}

#[test]
fn the_diff_is_compared_with_the_indexes_that_the_loop_uses() {
    let step = "(and (= b@ (store b# (+ base i#) (select a (+ base i#)))) (= i@ (- i# 1)))";
    let answer =
        array_invariant("QF_ARDLIA", "(<= (diff a b#) (+ base i#))", step, "(and (< (+ base i#) 0) (distinct a b#))");
    assert!(answer.contains("(or (= a b2) (>= (+ base i2) (diff a b2)))"), "{answer}");
}

#[test]
fn clearing_an_array_gets_a_bound_on_its_length() {
    let step = "(and (>= i# 0) (= b@ (store b# i# (as undef Int))) (= i@ (- i# 1)))";
    let exit = "(and (< i# 0) (distinct b# (as empty (Array Int Int))))";
    let answer = array_invariant("QF_ARDLIA", "(<= (len b#) i#)", step, exit);
    assert!(answer.contains("(<= (len b2) i2)") && answer.contains("(<= (len b3) i3)"), "{answer}");
}
