//! The `maxdiff-check` command.

mod command;
#[path = "inspect/views.rs"]
mod views;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{ArgGroup, Parser};
use command::audit::Audit;
use command::batch::{self, Links};
use command::inputs::Inputs;
use command::io::{Failure, note};
use command::report::Report;
use command::scripts::{Reading, Scripts};
use maxdiff_check::{Axd, Method, Options};

/// Checks the certificates of the maxdiff interpolator.
#[derive(Parser)]
#[command(version, arg_required_else_help = true, after_help = include_str!("command/help.txt"))]
#[command(group(ArgGroup::new("scripts").args(["problem", "problems"])))]
struct Arguments {
    /// Certificates, binary or JSON, and folders of .cert files
    #[arg(value_name = "CERT", required_unless_present = "view", conflicts_with = "view")]
    certs: Vec<PathBuf>,
    /// Confirm that each certificate is about a query of this SMT-LIB script
    #[arg(long, value_name = "FILE", conflicts_with = "view")]
    problem: Option<PathBuf>,
    /// The same with STEM.smt2, in or below DIR, for each STEM-NNN.cert
    #[arg(long, value_name = "DIR", conflicts_with = "view")]
    problems: Option<PathBuf>,
    /// Fail if solvers could read a script differently, a command was skipped, or a query lacks its one certificate
    #[arg(long, requires = "scripts", conflicts_with = "view")]
    strict: bool,
    /// Also write the verdicts, with what they are about, as JSON
    #[arg(long, value_name = "FILE", conflicts_with = "view")]
    report: Option<PathBuf>,
    /// Also write each implication as an SMT-LIB script that any solver can refute
    #[arg(long, value_name = "DIR", conflicts_with = "view")]
    obligations: Option<PathBuf>,
    /// Read and write AXDInterpolator's spelling: QF_TO, QF_IDL, QF_LIA or QF_LRA
    #[arg(long, value_name = "THEORY", value_parser = axd, conflicts_with = "view")]
    axd: Option<Axd>,
    /// z3, replay, both or verified [default: z3, or replay in a build without Z3]
    #[arg(long, value_parser = method, conflicts_with = "view")]
    method: Option<Method>,
    /// The time that Z3 may take for one certificate [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    views: views::Views,
}

fn axd(name: &str) -> Result<Axd, &'static str> {
    match name {
        "QF_TO" => Ok(Axd::To),
        "QF_IDL" => Ok(Axd::Idl),
        "QF_LIA" | "QF_UTVPI" => Ok(Axd::Lia),
        "QF_LRA" => Ok(Axd::Lra),
        _ => Err("expected QF_TO, QF_IDL, QF_LIA or QF_LRA"),
    }
}

fn method(name: &str) -> Result<Method, &'static str> {
    match name {
        "replay" => Ok(Method::Replay),
        "verified" => Ok(Method::Verified),
        #[cfg(feature = "z3")]
        "z3" => Ok(Method::Z3),
        #[cfg(feature = "z3")]
        "both" => Ok(Method::Both),
        #[cfg(not(feature = "z3"))]
        "z3" | "both" => Err("this checker was built without Z3"),
        _ => Err("expected z3, replay, both or verified"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a positive number")
}

fn main() -> ExitCode {
    ExitCode::from(run(&Arguments::parse()).unwrap_or_else(|Failure(code, message)| {
        note(message);
        code
    }))
}

/// The files that need protection, which none do if nothing is written.
fn inputs(arguments: &Arguments) -> Inputs {
    let mut inputs = Inputs::default();
    if arguments.report.is_some() || arguments.obligations.is_some() {
        for path in &arguments.certs {
            inputs.add(path, "cert", Links::Ignored);
        }
        for path in arguments.problem.iter().chain(&arguments.problems) {
            inputs.add(path, "smt2", Links::Followed);
        }
    }
    inputs
}

fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let method = arguments.method.unwrap_or_default();
    let mut options = Options::default().method(method);
    options = arguments.timeout.map_or(options, |timeout| options.timeout(timeout));
    options = arguments.axd.map_or(options, |axd| options.axd(axd));
    if arguments.certs.is_empty() {
        return arguments.views.run(&options);
    }
    let inputs = inputs(arguments);
    let report = arguments.report.as_deref().map(|path| Report::create(path, &inputs)).transpose()?;
    let files = batch::certificates(&arguments.certs)?;
    let reading = Reading { axd: arguments.axd, is_strict: arguments.strict };
    let scripts = match (&arguments.problem, &arguments.problems) {
        (Some(file), _) => Scripts::one(file, reading)?,
        (_, Some(folder)) => Scripts::suite(folder, &files, reading)?,
        (None, None) => {
            note("no --problem given, so the formulas in the certificates were not compared with any file");
            Scripts::None
        }
    };
    if let Some(folder) = &arguments.obligations {
        views::write_obligations(&files, folder, &inputs)?;
    }
    Audit { scripts: &scripts, options, method, is_strict: arguments.strict }.run(&files, report)
}
