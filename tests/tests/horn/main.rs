//! The solver of Horn clauses, through the checker and against Spacer.

mod cells;
mod examples;
mod random;
mod random_loops;
mod routines;

use maxdiff_check::{Method, Problem, check};
use maxdiff_horn::{Answer, Options, Verdict, solve};

/// Solves a script. If it gets a verdict, the checker must confirm that very answer to that very script.
fn solve_and_check(script: &str, mut options: Options) -> Answer {
    options.certify = true;
    options.resource_limit.get_or_insert(500_000);
    let answer = solve(script, &options).unwrap_or_else(|error| panic!("{error}\n{script}"));
    if !matches!(answer.verdict, Verdict::Unknown(_)) {
        let problem = Problem::read(script.as_bytes(), None).unwrap();
        let checking = maxdiff_check::Options::default().method(Method::Replay).problem(&problem);
        let verdict = check(answer.certificate.as_ref().unwrap(), &checking);
        assert_eq!(verdict, maxdiff_check::Verdict::Valid(answer.status().to_owned()), "{script}");
    }
    answer
}

fn with_engine(name: &str) -> Options {
    let mut options = Options::default();
    options.engines = vec![name.to_owned()];
    options
}

fn with_given(definitions: &str) -> Options {
    let mut options = Options::default();
    options.given = Some(definitions.to_owned());
    options
}
