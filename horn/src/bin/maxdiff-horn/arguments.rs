//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Parser, ValueHint};

const EXAMPLES: &str = "\
Examples:
  maxdiff-horn program.smt2 --model --certs out       decide, print the invariants, write out/program-001.cert
  maxdiff-check out --problem program.smt2 --strict   check that certificate
  maxdiff-horn program.smt2 --trace                   print a bug step by step
  maxdiff-horn program.smt2 --given model.smt2        certify another solver's invariants

A safe program is sat if the script asks with check-sat, and unsat if it asks with query.

Under the name eld, or with Eldarica's flags -hsmt, -horn, -in, -t:SECONDS and -ssol, it is the Solidity compiler's solver.

Environment, for a client that fixes the command line:
  MAXDIFF_CERTS=DIR        like --certs, with a stem of its own for each process
  MAXDIFF_TRANSCRIPT=DIR   like --transcript DIR/STEM.smt2

Exit code: 0 for any answer, unknown too; 1 for bad input; 2 for a wrong call.";

/// Decides whether a program, given as Horn clauses, is safe, and certifies the verdict.
#[derive(Parser)]
#[command(name = "maxdiff-horn", version, args_override_self = true, after_help = EXAMPLES)]
pub struct Arguments {
    /// Clauses in CHC-COMP's format, or as Z3's rules [default: standard input]
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    /// Print the invariants of a safe program
    #[arg(long)]
    pub model: bool,

    /// Leave out of a printed model what the Solidity compiler cannot read
    #[arg(long)]
    pub solidity: bool,

    /// Print the derivation of a bug
    #[arg(long)]
    pub trace: bool,

    /// Write STEM-001.cert, STEM-002.cert, ... here, numbered as the questions, in place of earlier ones
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub certs: Option<PathBuf>,

    /// Save the commands here as they arrive, for maxdiff-check --problem
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub transcript: Option<PathBuf>,

    /// Certify these define-funs if they are a model, and otherwise search on from their inductive conjuncts
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub given: Option<PathBuf>,

    /// Bound the whole run; 0 is no bound
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Bound the memory in use; 0 is no bound
    #[arg(long, value_name = "MEBIBYTES", default_value = "4096")]
    pub memory: usize,

    /// Bound the work of each engine, the same on every machine; a step takes very roughly a microsecond
    #[arg(long, value_name = "STEPS")]
    pub resource_limit: Option<u64>,

    /// Run only these engines
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = PossibleValuesParser::new(maxdiff_horn::engines()))]
    pub engines: Vec<String>,

    /// Turn off heuristics or engines, to measure what they earn
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = switches(), hide_possible_values = true)]
    pub without: Vec<String>,

    /// Print no warnings
    #[arg(short, long)]
    pub quiet: bool,

    /// Say on standard error which engine answered, and where the time went
    #[arg(long)]
    pub stats: bool,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,
}

fn switches() -> PossibleValuesParser {
    PossibleValuesParser::new(maxdiff_horn::heuristics().chain(maxdiff_horn::engines()))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 20 or 0.5")
}
