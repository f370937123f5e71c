//! Runs the interpolator on a problem and verifies all that it says.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use maxdiff_certs::format2::{self, Versioned};
use maxdiff_check::{Method, Options, Verdict};

use super::Problem;
use crate::dag::Dag;
use crate::sexp::{Sexp, atom, call, parse, sexp};
use crate::signature::word_width;
use crate::{oracle, process};

/// Resource limits end a long search. This only keeps a loop that counts no steps from blocking the tests.
const HANG: Duration = Duration::from_secs(600);

/// A right answer, and what confirms it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// The formulas hold in the model, and Z3 agrees.
    Sat,
    /// The checker accepts the interpolants, which needed no array axiom, and Z3 agrees.
    Unsat,
    /// The same, with array axioms.
    UnsatByArrays,
    /// The formulas hold in the model only if the free sort is finite, which Z3's arrays do not allow for.
    SatIfFinite,
    /// The model or the certificate is right, and Z3 gave up on the status.
    BeyondZ3,
    /// Replay accepts the interpolants, and the Z3 method leaves them undecided.
    OnlyReplayed,
    /// The problem is nonlinear, and the answer is `unknown` for that reason.
    GivenUp,
    /// The problem is nonlinear, Z3 agrees that it is unsatisfiable, and the query fails with a reason.
    NotInterpolated,
}

/// A wrong or missing answer.
#[derive(Clone, Debug)]
pub struct Fault {
    /// A few words, which stay the same while the problem shrinks.
    pub kind: &'static str,
    /// The evidence.
    pub detail: String,
}

fn fault<T>(kind: &'static str, detail: impl ToString) -> Result<T, Fault> {
    Err(Fault { kind, detail: detail.to_string() })
}

/// Judges the binary `maxdiff` on a problem. Its files are left in `folder`.
pub fn judge(maxdiff: &Path, problem: &Problem, folder: &Path) -> Result<Outcome, Fault> {
    let (formulas, script) = (problem.formulas(), problem.script());
    let expected = oracle::satisfiable(&problem.signature, &formulas);
    let answers = answers(maxdiff, &script, &[], folder)?;
    let errors = fs::read_to_string(folder.join("stderr")).unwrap_or_default();
    let is_beyond = |answer: &Sexp| ["nonlinear terms", "mixes"].iter().any(|words| answer.to_string().contains(words));
    let (is_sat, outcome) = match answers.first().map_or("", Sexp::head) {
        "unknown" if problem.is_nonlinear && errors.contains("nonlinear terms") => return Ok(Outcome::GivenUp),
        "unsat" if problem.is_nonlinear && answers.get(1).is_some_and(is_beyond) => (false, Outcome::NotInterpolated),
        "sat" => (true, model(maxdiff, problem, folder)?),
        "unsat" => {
            answers.get(1).map_or(Ok(()), |answer| second_opinion(problem, answer))?;
            (false, certificate(&script, answers.get(1), folder)?)
        }
        "unknown" => return fault("unknown", errors),
        _ => return fault("no-status", Sexp::List(answers.into())),
    };
    certified_status(maxdiff, problem, if is_sat { "sat" } else { "unsat" }, folder)?;
    match expected {
        None => Ok(Outcome::BeyondZ3),
        Some(expected) if expected == is_sat || outcome == Outcome::SatIfFinite => Ok(outcome),
        Some(_) => fault("z3-disagrees", format!("with {outcome:?}")),
    }
}

fn answers(maxdiff: &Path, script: &str, flags: &[&str], folder: &Path) -> Result<Vec<Sexp>, Fault> {
    let [input, output, errors] = ["problem.smt2", "stdout", "stderr"].map(|name| folder.join(name));
    fs::write(&input, format!("(set-option :reproducible-resource-limit 3000000)\n{script}"))
        .expect("a writable folder");
    let mut command = Command::new(maxdiff);
    command.arg(&input).arg("--certs").arg(folder).stderr(File::create(&errors).expect("a writable folder"));
    let run = process::run(command.args(flags).env("RUST_BACKTRACE", "0"), &output, HANG).expect("maxdiff starts");
    let [output, errors] = [output, errors].map(|path| fs::read_to_string(path).expect("UTF-8"));
    match run.status.map(|status| status.code()) {
        None => fault("hang", output),
        Some(Some(0 | 1)) if errors.contains("need more than") => fault("widened", errors),
        Some(Some(0 | 1)) => parse(&output).map_or_else(|| fault("unbalanced-answer", &output), Ok),
        Some(_) => fault("crash", errors),
    }
}

fn model(maxdiff: &Path, problem: &Problem, folder: &Path) -> Result<Outcome, Fault> {
    let formulas = problem.formulas();
    let open = oracle::open_terms(&problem.signature, &formulas);
    let open: String = open.iter().map(|term| format!(" {term}")).collect();
    match &answers(maxdiff, &format!("{}(get-model)\n(get-value (true{open}))\n", problem.check()), &[], folder)?[..] {
        [_, model, values] if model.head() != "error" && values.head() != "error" => {
            match oracle::check_model(&problem.signature, &formulas, model, values.items()) {
                Ok(None) => Ok(Outcome::Sat),
                Ok(Some(_)) => Ok(Outcome::SatIfFinite),
                Err(reason) => fault("wrong-model", format!("{reason} in {model} {values}")),
            }
        }
        answers => fault("no-model", Sexp::List(answers.into())),
    }
}

/// Has the check certified, and replay confirm its status.
fn certified_status(maxdiff: &Path, problem: &Problem, status: &str, folder: &Path) -> Result<(), Fault> {
    let script = problem.check();
    let answers = answers(maxdiff, &script, &["--certify-checks"], folder)?;
    let Ok(bytes) = fs::read(folder.join("problem-001.cert")) else {
        let errors = fs::read_to_string(folder.join("stderr")).unwrap_or_default();
        return fault("status-not-certified", format!("{} {errors}", Sexp::List(answers.into())));
    };
    let problem = maxdiff_check::Problem::read(script.as_bytes(), None).or_else(|e| fault("checker-cannot-read", e))?;
    match maxdiff_check::check(&bytes, &Options::default().problem(&problem).method(Method::Replay)) {
        Verdict::Valid(verified) if verified == status => Ok(()),
        verdict => fault("status-refused", format!("{status}: {verdict:?}")),
    }
}

/// The checker knows the theories of format 2 by its rules alone, so Z3's own give a second opinion on each implication.
fn second_opinion(problem: &Problem, answer: &Sexp) -> Result<(), Fault> {
    let sorts = problem.signature.sorts(&problem.formulas());
    let has_words = sorts.iter().any(|sort| word_width(sort).is_some());
    if answer.head() == "error" || !(has_words || problem.is_nonlinear || !problem.signature.datatypes.is_empty()) {
        return Ok(());
    }
    let Some(interpolants) = answer.items().iter().map(Sexp::without_lets).collect::<Option<Vec<_>>>() else {
        return Ok(());
    };
    if has_words && !sorts.contains(&atom("Int")) && problem.signature.sorts(&interpolants).contains(&atom("Int")) {
        return fault("integers-among-words", answer);
    }
    let mut roots = Vec::new();
    for (partition, &children) in problem.children.iter().enumerate() {
        let own = problem.conjuncts.iter().filter(|(home, _)| home.is_none_or(|home| home == partition));
        let mut formulas = roots.split_off(roots.len() - children);
        formulas.extend(own.map(|(_, formula)| formula.clone()));
        formulas.extend(interpolants.get(partition).map(|goal| call("not", [goal.clone()])));
        roots.extend(interpolants.get(partition).cloned());
        if oracle::satisfiable(&problem.signature, &formulas) == Some(true) {
            return fault("z3-refutes-an-interpolant", format!("at P{partition} in {answer}"));
        }
    }
    Ok(())
}

fn certificate(script: &str, answer: Option<&Sexp>, folder: &Path) -> Result<Outcome, Fault> {
    let (Some(answer), Ok(bytes)) = (answer, fs::read(folder.join("problem-001.cert"))) else {
        let reason = answer.map(Sexp::to_string).unwrap_or_default();
        return fault(if reason.contains("limit") { "interpolation-limit" } else { "no-interpolant" }, reason);
    };
    let problem = maxdiff_check::Problem::read(script.as_bytes(), None).or_else(|e| fault("checker-cannot-read", e))?;
    let options = Options::default().problem(&problem).timeout(HANG);
    let (mut verified, mut is_undecided) = (String::new(), false);
    for (method, kind) in [(Method::Replay, "replay-refuses"), (Method::Z3, "z3-method-refuses")] {
        match maxdiff_check::check(&bytes, &options.method(method)) {
            Verdict::Valid(interpolants) => verified = interpolants,
            Verdict::Undecided(_) if method == Method::Z3 => is_undecided = true,
            verdict => return fault(kind, format!("{verdict:?}")),
        }
    }
    let mut dag = Dag::default();
    if dag.add_all(answer.items()) != dag.add_all(sexp(&verified).items()) {
        return fault("printed-other-interpolants", format!("{answer} were printed, and {verified} verified"));
    }
    if is_undecided {
        return Ok(Outcome::OnlyReplayed);
    }
    let certificate = match format2::decode(&bytes).expect("the checker decoded it") {
        Versioned::One(certificate) => certificate.into(),
        Versioned::Two(certificate) => certificate,
        _ => unreachable!("there are two formats"),
    };
    let mut instances = certificate.implications.iter().flat_map(|implication| &implication.instances);
    let needs_arrays = instances.any(|instance| matches!(instance, format2::Instance::Array(_)));
    Ok(if needs_arrays { Outcome::UnsatByArrays } else { Outcome::Unsat })
}
