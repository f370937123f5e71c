//! The methods that seldom get their turn, on random problems with those before them turned off.

use maxdiff::{Interpreter, Observer};
use maxdiff_check::{Method, Options, Problem, Verdict};
use maxdiff_tests::random::{generate, generate_with_datatypes, generate_with_words};

use crate::support::seeds;

#[derive(Default)]
struct Certificates(Vec<Vec<u8>>);

impl Observer for Certificates {
    fn certificate(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        self.0.push(bytes.to_vec());
        Ok(())
    }
}

/// The method may give up, but what it answers must be valid, and it must answer often.
fn verify(method: &str, earlier: &[&str]) {
    let (seeds, mut answered) = (seeds("MAXDIFF_PROBLEMS", 300), 0);
    for seed in seeds.clone() {
        let script = [generate, generate_with_words, generate_with_datatypes][seed as usize % 3](seed).script();
        let (mut interpreter, mut certificates) = (Interpreter::new(), Certificates::default());
        interpreter.set_certify(true);
        assert!(earlier.iter().all(|name| interpreter.disable_heuristic(name)));
        let limited = format!("(set-option :reproducible-resource-limit 100000)\n{script}");
        println!("seed {seed}");
        interpreter.run("random", limited.as_bytes(), std::io::sink(), &mut certificates).unwrap();
        if let Some(bytes) = certificates.0.first() {
            let problem = Problem::read(script.as_bytes(), None).unwrap();
            let verdict = maxdiff_check::check(bytes, &Options::default().problem(&problem).method(Method::Replay));
            assert!(matches!(verdict, Verdict::Valid(_)), "{verdict:?} for\n{script}");
            answered += u64::from(interpreter.statistics().heuristics.contains(&method));
        }
    }
    println!("{method} has answered {answered} of {seeds:?}");
    assert!(5 * answered > seeds.end - seeds.start);
}

#[test]
fn enumerated_projections_are_interpolants() {
    verify("enumeration", &["direct", "outlined", "cellwise", "counting", "paper"]);
}

#[test]
fn outlined_interpolants_are_proved() {
    verify("outlined", &["direct", "cellwise", "counting", "halves", "paper", "enumeration"]);
}
