//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, ValueEnum, ValueHint};
use maxdiff::{Method, Strength, Theory};

const EXAMPLES: &str = "\
Examples:
  maxdiff problem.smt2                        answer a script
  maxdiff problem.smt2 --certs out            and write out/problem-001.cert, ...
  maxdiff-check out --problem problem.smt2    check those certificates
  maxdiff --axd QF_LIA pair.smt2              read AXDInterpolator's input
  maxdiff                                     answer commands from a pipe, one by one

Environment, for a client that fixes the command line:
  MAXDIFF_CERTS=DIR        like --certs, with a stem of its own for each process
  MAXDIFF_TRANSCRIPT=DIR   like --transcript DIR/STEM.smt2

Flags that clients pass to SMTInterpol, MathSAT and Z3, such as -smt2 and -version, are accepted.

A script:
  (declare-const x Int) (declare-const y Int) (declare-const z Int)
  (assert (! (< x y z) :named A))
  (assert (! (< z x) :named B))
  (check-sat)
  (get-interpolants A B)

Exit code: 0, 1 if a command failed, 2 for a wrong call.";

/// An interpolating SMT solver for arrays, arithmetic, bit-vectors and datatypes, with a certificate for each answer.
#[derive(Parser)]
#[command(name = "maxdiff", version, args_override_self = true, after_help = EXAMPLES)]
pub struct Arguments {
    /// An SMT-LIB 2.6 script [default: standard input]
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    /// Write STEM-001.cert, STEM-002.cert, ... here, one for each answered query, in place of earlier ones
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub certs: Option<PathBuf>,

    /// With --certs, also write a certificate for each check-sat and check-sat-assuming, in the same numbering
    #[arg(long)]
    pub certify_checks: bool,

    /// Save the commands here as they arrive, for maxdiff-check --problem
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub transcript: Option<PathBuf>,

    /// Read AXDInterpolator's input: two assertions, and symbols such as diffInt
    #[arg(long, value_name = "THEORY", ignore_case = true)]
    pub axd: Option<AxdTheory>,

    /// Bound the whole run; 0 is no bound
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Bound each check and interpolation; 0 is no bound
    #[arg(short = 't', long, value_name = "MILLISECONDS")]
    pub query_timeout: Option<u64>,

    /// Print no warnings
    #[arg(short, long)]
    pub quiet: bool,

    /// Which interpolants to prefer
    #[arg(long, default_value = "small")]
    pub strength: StrengthName,

    /// How to find interpolants
    #[arg(long, value_enum, default_value = "auto")]
    pub method: MethodName,

    /// Write interpolants without bvmul, (- x y z), @diff and the other operators that Theta cannot read
    #[arg(long)]
    pub basic_operators: bool,

    /// Turn off methods or heuristics, to measure what they earn; --stats names those that a run used
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub without: Vec<String>,

    /// Break long answers into indented lines
    #[arg(long)]
    pub pretty: bool,

    /// Say on standard error where the time went, and how many names and instances were needed
    #[arg(long)]
    pub stats: bool,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 20 or 0.5")
}

#[derive(Clone, Copy, ValueEnum)]
pub enum AxdTheory {
    #[value(name = "QF_TO")]
    To,
    #[value(name = "QF_IDL")]
    Idl,
    #[value(name = "QF_LIA", alias = "QF_UTVPI")]
    Lia,
    #[value(name = "QF_LRA")]
    Lra,
}

impl From<AxdTheory> for Theory {
    fn from(theory: AxdTheory) -> Self {
        match theory {
            AxdTheory::To => Self::MaxdiffTo,
            AxdTheory::Idl => Self::MaxdiffIdl,
            AxdTheory::Lia => Self::MaxdiffLia,
            AxdTheory::Lra => Self::MaxdiffLra,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StrengthName {
    Strong,
    Small,
    Weak,
    General,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MethodName {
    /// Whichever method suits the query
    Auto,
    /// The paper's loop alone
    Paper,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Auto => Self::Automatic,
            MethodName::Paper => Self::Paper,
        }
    }
}

impl From<StrengthName> for Strength {
    fn from(name: StrengthName) -> Self {
        match name {
            StrengthName::Strong => Self::Strong,
            StrengthName::Small => Self::Small,
            StrengthName::Weak => Self::Weak,
            StrengthName::General => Self::General,
        }
    }
}
