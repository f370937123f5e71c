//! Tests of what a user meets: the input language, the protocol, the command line and the library.

mod abbreviations;
#[cfg(feature = "command")]
mod clients;
#[cfg(feature = "command")]
mod command_line;
mod datatypes;
mod failures;
mod heuristics;
mod incremental;
mod invariants;
mod language;
mod library;
mod limits;
mod models;
mod printing;
mod products;
mod projection;
mod protocol;
mod queries;
mod words;

use std::io;

use maxdiff::{Error, ErrorKind, Interpreter, Observer};

/// `x < y < z` against `z < x`.
const PAIR: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int)
    (assert (! (< x y z) :named A)) (assert (! (< z x) :named B)) (check-sat) (get-interpolants A B)";

/// All that a script gave.
#[derive(Default)]
struct Transcript {
    lines: Vec<String>,
    errors: Vec<Error>,
    warnings: Vec<String>,
    certificates: Vec<Vec<u8>>,
}

impl Observer for Transcript {
    fn certificate(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.certificates.push(bytes.to_vec());
        Ok(())
    }

    fn warning(&mut self, message: &str) {
        self.warnings.push(message.to_owned());
    }

    fn error(&mut self, error: &Error) {
        self.errors.push(error.clone());
    }
}

fn run_with(configure: impl FnOnce(&mut Interpreter), script: impl AsRef<[u8]>) -> Transcript {
    let (mut interpreter, mut transcript, mut output) = (Interpreter::new(), Transcript::default(), Vec::new());
    interpreter.set_certify(true);
    configure(&mut interpreter);
    let failures = interpreter.run("test", script.as_ref(), &mut output, &mut transcript).unwrap();
    assert_eq!(failures, transcript.errors.len() as u64);
    transcript.lines = String::from_utf8(output).unwrap().lines().map(str::to_owned).collect();
    transcript
}

fn run(script: impl AsRef<[u8]>) -> Transcript {
    run_with(|_| {}, script)
}

/// The answers of a script in which nothing fails.
#[track_caller]
fn answers(script: impl AsRef<[u8]>) -> Vec<String> {
    let transcript = run(script);
    assert_eq!(transcript.errors, []);
    transcript.lines
}

/// The script has one error, of this kind and with these words.
#[track_caller]
fn assert_fails(script: &str, kind: ErrorKind, words: &str) {
    let (errors, shown) = (run(script).errors, script.get(..300).unwrap_or(script));
    assert!(
        matches!(&errors[..], [error] if error.kind() == kind && error.to_string().contains(words)),
        "{shown}: {errors:?}"
    );
}

/// The text between a list's parentheses.
fn inside(list: &str) -> &str {
    &list[1..list.len() - 1]
}

/// `a` implies `interpolant`, which contradicts `b`.
#[track_caller]
fn assert_separates(declarations: &str, a: &str, interpolant: &str, b: &str) {
    let checks = format!("(check-sat-assuming ({a} (not {interpolant}))) (check-sat-assuming ({interpolant} {b}))");
    assert_eq!(answers(format!("{declarations} {checks}")), ["unsat", "unsat"], "{interpolant}");
}

/// The interpolant of two formulas, which is checked.
#[track_caller]
fn interpolant(declarations: &str, a: &str, b: &str) -> String {
    let script = format!(
        "{declarations} (assert (! {a} :named A)) (assert (! {b} :named B)) (check-sat) (get-interpolants A B)"
    );
    let interpolant = inside(&answers(script)[1]).to_owned();
    assert_separates(declarations, a, &interpolant, b);
    interpolant
}

/// Asserts that `holes + 1` pigeons sit in different holes, which takes any resolution proof very long to refute.
fn pigeons(holes: usize) -> String {
    let mut script = String::new();
    for pigeon in 0..=holes {
        let places: Vec<_> = (0..holes).map(|hole| format!("p{pigeon}_{hole}")).collect();
        script.extend(places.iter().map(|place| format!("(declare-const {place} Bool)")));
        script += &format!("(assert (or {}))\n", places.join(" "));
        for (hole, place) in places.iter().enumerate() {
            script.extend((0..pigeon).map(|other| format!("(assert (not (and {place} p{other}_{hole})))")));
        }
    }
    script
}
