//! The `maxdiff-check` command.

#[path = "inspect/batch.rs"]
mod batch;
#[path = "inspect/views.rs"]
mod views;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use maxdiff_check::{Axd, Error, MAX_BYTES, Method, Options, Problem, Verdict};

const SUCCESS: u8 = 0;
const INVALID: u8 = 1;
const WRONG_CALL: u8 = 2;
const UNDECIDED: u8 = 3;

/// Checks the certificates of the maxdiff interpolator.
#[derive(Parser)]
#[command(version, arg_required_else_help = true, after_help = include_str!("inspect/help.txt"))]
struct Arguments {
    /// Certificates, binary or JSON, and folders of .cert files
    #[arg(value_name = "CERT", required_unless_present = "view", conflicts_with = "view")]
    certs: Vec<PathBuf>,
    /// Confirm that each certificate is about a query of this SMT-LIB script
    #[arg(long, value_name = "FILE", conflicts_with = "view")]
    problem: Option<PathBuf>,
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

/// An exit code, and the message for standard error.
struct Failure(u8, String);

fn main() -> ExitCode {
    ExitCode::from(run(&Arguments::parse()).unwrap_or_else(|Failure(code, message)| {
        note(message);
        code
    }))
}

fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let mut options = Options::default().method(arguments.method.unwrap_or_default());
    options = arguments.timeout.map_or(options, |timeout| options.timeout(timeout));
    options = arguments.axd.map_or(options, |axd| options.axd(axd));
    if arguments.certs.is_empty() {
        return arguments.views.run(&options);
    }
    let files = batch::certificates(&arguments.certs).map_err(|message| Failure(WRONG_CALL, message))?;
    let Some(path) = &arguments.problem else {
        note("no --problem given, so the formulas in the certificates were not compared with any file");
        return check_all(&files, &options);
    };
    check_all(&files, &options.problem(&load(path, |bytes| Problem::read(bytes, arguments.axd))?))
}

fn check_all(files: &[PathBuf], options: &Options) -> Result<u8, Failure> {
    let (mut valid, mut invalid, mut undecided, mut written) = (0, 0, 0, Ok(()));
    let work = |path: &Path| read(path).map(|bytes| maxdiff_check::check(&bytes, options));
    batch::in_order(files, work, |path, verdict| {
        let path = path.display().to_string().replace(char::is_control, "?");
        let (count, lines) = match verdict {
            Ok(Verdict::Valid(interpolants)) => (&mut valid, format!("valid {path}\n{interpolants}\n")),
            Ok(Verdict::Invalid(error)) => (&mut invalid, format!("invalid {path}: {error}\n")),
            Ok(Verdict::Undecided(reason)) => (&mut undecided, format!("undecided {path}: {reason}\n")),
            Err(_) => (&mut invalid, format!("invalid {path}: the file cannot be read\n")),
        };
        *count += 1;
        if written.is_ok() {
            written = print(lines);
        }
    });
    written?;
    if files.len() > 1 {
        note(format_args!("{} certificates: {valid} valid, {invalid} invalid, {undecided} undecided", files.len()));
    }
    Ok(match invalid {
        0 if valid == files.len() => SUCCESS,
        0 => UNDECIDED,
        _ => INVALID,
    })
}

/// Reads at most one byte more than the library accepts, so that an endless file is refused too.
fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let result = File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    result.map(|_| bytes).map_err(|error| Failure(WRONG_CALL, format!("{}: {error}", path.display())))
}

fn load<T>(path: &Path, interpret: impl FnOnce(&[u8]) -> Result<T, Error>) -> Result<T, Failure> {
    interpret(&read(path)?).map_err(|error| Failure(INVALID, format!("{}: {error}", path.display())))
}

/// A closed pipe is no failure: the work goes on, so the exit code keeps its meaning.
fn print(text: impl AsRef<str>) -> Result<(), Failure> {
    match io::stdout().write_all(text.as_ref().as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure(WRONG_CALL, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn note(message: impl Display) {
    _ = writeln!(io::stderr(), "maxdiff-check: {message}");
}
