//! What `--strict` accepts, against what the parsers of Z3 and cvc5 make of the same bytes.
//!
//! The solvers get each script with a probe in place of each query. The probe of a formula asks whether it differs from
//! the checker's text for it. That of the assertions asks whether they can hold, as does the script that `--query` prints.

use std::io;

use maxdiff::{Interpreter, Observer};
use maxdiff_check::{ErrorKind, Problem, Verdict, examine};
use maxdiff_tests::scripts::solvers::Solver;
use maxdiff_tests::scripts::tangled::{Command, bytes, generate};

use super::{Tally, replaying};
use crate::support::seeds;

#[derive(Default)]
struct Certificates(Vec<Vec<u8>>);

impl Observer for Certificates {
    fn certificate(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.push(bytes.to_vec());
        Ok(())
    }
}

/// A script in which the checker skips nothing, and what the solvers are asked about it.
struct Trial {
    seed: u64,
    is_ambiguous: bool,
    /// The script with its probes.
    probed: Vec<u8>,
    /// The number of probes of formulas, which come before that of the assertions.
    formulas: usize,
    /// The assertions as `--query` prints them, and a check.
    plain: Vec<u8>,
}

/// The checker's reading of one query: the certificate that it accepts, and the interpolant that it prints.
type Reading = (Vec<u8>, String);

/// The reading of each query, or why one has none.
fn readings(script: &[u8], problem: &Problem) -> Result<Vec<Reading>, Option<maxdiff_check::Error>> {
    let (mut interpreter, mut certificates) = (Interpreter::new(), Certificates::default());
    interpreter.set_certify(true);
    interpreter.resume("script", script, &mut io::sink(), &mut certificates).unwrap();
    if certificates.0.len() != problem.queries().len() {
        return Err(None);
    }
    let read = |certificate: Vec<u8>| {
        let mut finding = examine(&certificate, &replaying(problem));
        match finding.verdict {
            Verdict::Invalid(error) => Err(Some(error)),
            _ => Ok((certificate, finding.interpolants.remove(0))),
        }
    };
    certificates.0.into_iter().map(read).collect()
}

impl Trial {
    fn new(seed: u64, wants_ambiguous: bool, tally: &mut Tally) -> Option<Self> {
        let commands = generate(seed);
        let script = bytes(&commands.iter().map(Command::text).collect::<String>());
        let problem = Problem::survey(&script, None).unwrap();
        if !problem.skipped().is_empty() {
            tally.count("refused for a skip");
            return None;
        }
        let is_ambiguous = !problem.ambiguities().is_empty();
        tally.count(if is_ambiguous { "refused as ambiguous" } else { "accepted" });
        if is_ambiguous && !wants_ambiguous {
            return None;
        }
        let readings = match readings(&script, &problem) {
            Ok(readings) => readings,
            Err(_) if is_ambiguous => return None,
            Err(Some(error)) if error.kind() == ErrorKind::Name => {
                tally.count("accepted, but an interpolant cannot be printed");
                return None;
            }
            Err(error) => {
                let script = String::from_utf8_lossy(&script);
                tally.faults.push(format!("seed {seed}: the interpolator reads otherwise: {error:?}\n{script}"));
                return None;
            }
        };
        let (mut probed, mut interpolants) = (String::new(), readings.iter().map(|reading| &reading.1));
        for command in &commands {
            probed += &match command {
                Command::Plain(text) => text.clone(),
                Command::Formula(formula) => {
                    let question = format!("(assert (distinct {formula} {}))", interpolants.next().unwrap());
                    format!("(echo \"probe\") (push 1) {question} (check-sat) (pop 1)\n")
                }
                Command::Assertions => "(echo \"probe\") (check-sat)\n".to_owned(),
            };
        }
        // The last assertion of that query is the negated goal.
        let query = maxdiff_check::query(&readings.last().unwrap().0).unwrap();
        let plain = query[..query.rfind("(assert ").unwrap()].replace("(set-option :produce-interpolants true)", "");
        let plain = (plain + "(check-sat)").into_bytes();
        Some(Self { seed, is_ambiguous, probed: bytes(&probed), formulas: readings.len() - 1, plain })
    }

    /// Compares a solver's output for the probed script with the checker's reading.
    fn judge(&self, solver: Solver, output: &str, plain_output: &str, tally: &mut Tally) {
        let expected = plain_output.trim_end();
        // Z3 goes on with the meaning that it has. After a reset, that may be the same.
        let has_reset = self.probed.windows(6).any(|bytes| bytes == b"(reset");
        let keeps_own = output.contains("builtin symbol") || (output.contains("already") && !has_reset);
        let mut differs = keeps_own && matches!(solver, Solver::Z3);
        // A solver that refuses an assertion says so, and its later statuses tell nothing.
        let mut has_refused = false;
        for (number, part) in output.replace("\"probe\"", "probe").split("probe\n").enumerate() {
            let status = part.lines().next().filter(|line| ["sat", "unsat"].contains(line));
            let outcome = match status {
                _ if number == 0 => None,
                Some(status) if number <= self.formulas => Some(status == "unsat"),
                Some(status) if !has_refused && ["sat", "unsat"].contains(&expected) => Some(status == expected),
                _ => None,
            };
            has_refused |= part.contains("(error");
            differs |= outcome == Some(false);
            if outcome == Some(true) && !self.is_ambiguous {
                tally.count(["queries that Z3 reads alike", "queries that cvc5 reads alike"][solver as usize]);
            }
        }
        if self.is_ambiguous && differs {
            tally.count(["ambiguous, and Z3 reads otherwise", "ambiguous, and cvc5 reads otherwise"][solver as usize]);
        } else if differs {
            let script = String::from_utf8_lossy(&self.probed);
            tally.faults.push(format!("seed {}: {solver:?} reads otherwise\n{script}\n{output}", self.seed));
        } else if has_refused && !self.is_ambiguous {
            tally
                .count(["accepted, and Z3 refuses a command", "accepted, and cvc5 refuses a command"][solver as usize]);
        }
        if plain_output.contains("(error") {
            let plain = String::from_utf8_lossy(&self.plain);
            tally.faults.push(format!("seed {}: {solver:?} refuses the plain script\n{plain}\n{expected}", self.seed));
        }
    }
}

#[test]
#[ignore = "needs the z3 command and cvc5 from PyPI, which `make test` installs"]
fn what_strict_accepts_is_read_alike_by_z3_and_cvc5() {
    let (seeds, mut tally) = (seeds("MAXDIFF_SCRIPTS", 400), Tally::default());
    for batch in seeds.clone().collect::<Vec<_>>().chunks(200) {
        let is_first = batch[0] == seeds.start;
        let trials: Vec<Trial> = batch.iter().filter_map(|&seed| Trial::new(seed, is_first, &mut tally)).collect();
        let scripts: Vec<_> = trials.iter().flat_map(|trial| [trial.probed.clone(), trial.plain.clone()]).collect();
        for solver in [Solver::Z3, Solver::Cvc5] {
            for (trial, outputs) in trials.iter().zip(solver.run(&scripts).chunks(2)) {
                trial.judge(solver, &outputs[0], &outputs[1], &mut tally);
            }
        }
    }
    let wanted = [
        ("accepted", 4),
        ("queries that Z3 reads alike", 2),
        ("queries that cvc5 reads alike", 2),
        ("ambiguous, and Z3 reads otherwise", seeds.end - seeds.start),
    ];
    tally.finish(seeds.end - seeds.start, &wanted);
}
