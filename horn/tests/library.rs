//! What only a caller of the library meets.

use std::io::{self, Read};

use maxdiff_horn::{Canceller, ErrorKind, Event, Options, Script, Verdict, solve};

const COUNTER: &str = "
    (declare-fun inv (Int) Bool)
    (assert (inv 0))
    (assert (forall ((i Int)) (=> (and (inv i) (< i 2)) (inv (+ i 1)))))
    (assert (not (inv 3)))";

fn with_given(definitions: &str) -> Options {
    let mut options = Options::default();
    options.given = Some(definitions.to_owned());
    options
}

/// Cancels the work once it is read, and has no text.
struct Tripwire(Canceller);

impl Read for Tripwire {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.cancel();
        Ok(0)
    }
}

#[test]
fn reading_a_formula_of_exponential_size_can_be_cancelled() {
    let mut definitions = "(declare-fun P (Int) Bool) (define-fun f0 () Bool (forall ((x Int)) (P x)))".to_owned();
    for level in 0..60 {
        definitions += &format!("(define-fun f{} () Bool (or (not (not f{level})) f{level}))", level + 1);
    }
    let options = Options::default();
    let input =
        definitions.as_bytes().chain(Tripwire(options.canceller.clone())).chain(&b"(assert f60) (check-sat)"[..]);
    let mut script = Script::new("script", input, &options);
    let Ok(Some(Event::Answer(answer))) = script.next_event() else { panic!("there is no answer") };
    assert_eq!(answer.verdict, Verdict::Unknown("the work was cancelled".to_owned()));
    assert_eq!(script.next_event(), Ok(None));
}

#[test]
fn an_unknown_engine_or_heuristic_is_an_error() {
    let (mut with_engine, mut without_heuristic) = (Options::default(), Options::default());
    with_engine.engines = vec!["magic".to_owned()];
    without_heuristic.without = vec!["magic".to_owned()];
    for options in [with_engine, without_heuristic] {
        assert_eq!(solve(COUNTER, &options).unwrap_err().kind(), ErrorKind::UnknownName);
    }
}

#[test]
fn solve_warns_of_what_it_leaves_unanswered() {
    let warnings = |commands| solve(&format!("{COUNTER} {commands}"), &Options::default()).unwrap().warnings.concat();
    assert_eq!(warnings("(check-sat) (get-model)"), "");
    assert_eq!(warnings("(check-sat) (check-sat)"), "only the first question of the script is answered");
    assert!(warnings("(check-sat) (assert)").starts_with("the script is not read to its end"));
}

#[test]
fn the_warnings_say_what_became_of_the_given_invariants() {
    let script = format!("(declare-fun other () Bool) {COUNTER}");
    for (given, warning) in [
        ("(define-fun invv ((i Int)) Bool (<= i 2))", "the given invariants define no predicate of the script"),
        ("(define-fun other () Bool true)", "the given invariants do not define inv, which is taken to be true"),
        ("(define-fun inv ((i Int)) Bool (exists ((k Int)) (<= i k 2)))", "the remaining invariants break clause 3"),
        ("(define-fun inv ((i Int)) Bool (forall ((k Int)) (=> (< k i) (< k 9))))", "the given invariants may break"),
    ] {
        let answer = solve(&script, &with_given(given)).unwrap();
        assert_eq!(answer.verdict, Verdict::Safe);
        assert!(answer.warnings.iter().any(|other| other.starts_with(warning)), "{:?}", answer.warnings);
    }
}

#[test]
fn a_given_invariant_may_be_of_a_predicate_that_is_declared_later() {
    let text = format!(
        "{COUNTER} (check-sat) (declare-fun late (Int) Bool) (assert (late 1)) (assert (not (late 2))) (check-sat)"
    );
    let given = "(define-fun inv ((i Int)) Bool (<= i 2)) (define-fun late ((i Int)) Bool (= i 1))";
    let mut script = Script::new("script", text.as_bytes(), &with_given(given));
    let mut engines = Vec::new();
    while let Some(event) = script.next_event().unwrap() {
        if let Event::Answer(answer) = event {
            engines.push(answer.statistics.engine);
        }
    }
    assert_eq!(engines, [Some("given"); 2]);
}
