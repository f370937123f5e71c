//! The benchmark: maxdiff beside other interpolators, how its costs grow with the input, and what its heuristics earn.

mod ablation;
mod checking;
mod compare;
mod growth;
mod horn;
mod ic3;
mod measure;
mod plot;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs, thread};

use clap::{Parser, Subcommand};

use measure::Solver;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Answers are walked recursively, and a `let` for each shared subterm nests them deeply.
const STACK_BYTES: usize = 1 << 30;

/// Measures maxdiff. Each run is a whole process, and but for an ablation one runs at a time.
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    mode: Mode,
    /// The command for maxdiff [default: the binary beside this one]
    #[arg(long, global = true, value_name = "COMMAND")]
    maxdiff: Option<String>,
    /// The time limit for one run
    #[arg(long, global = true, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,
    /// The folder for the results and the generated problems
    #[arg(long, global = true, value_name = "DIR", default_value = "target/bench")]
    out: PathBuf,
}

#[derive(Subcommand)]
enum Mode {
    /// Runs maxdiff and its peers on each problem, and writes table.md, runs.tsv and cactus.svg
    Compare {
        /// Folders of .smt2 files, each a group in the table [default: generated traces]
        folders: Vec<PathBuf>,
        /// Another solver, which gets the file as its last argument; may be repeated
        #[arg(long, value_name = "NAME=COMMAND", value_parser = peer)]
        peer: Vec<Solver>,
        /// A solver of which only the answers to the checks are asked; may be repeated
        #[arg(long, value_name = "NAME=COMMAND", value_parser = peer)]
        decider: Vec<Solver>,
    },
    /// Checks each problem's certificates by several methods, and writes checking.md
    Checking {
        /// Folders of .smt2 files, each a group in the table
        #[arg(required = true)]
        folders: Vec<PathBuf>,
        /// The checker's methods; each total time is also given as a ratio to the first's
        #[arg(long, value_delimiter = ',', default_value = "replay,verified,z3")]
        methods: Vec<String>,
    },
    /// Runs maxdiff on ever longer traces and scripts, and writes growth.md
    Growth(growth::Sizes),
    /// Replays the small checks of IC3 through the libraries of maxdiff and Z3, and writes ic3.md
    Ic3(ic3::Length),
    /// Turns off each heuristic in turn, and writes ablation.md; the same call goes on after an interruption
    Ablation(ablation::Settings),
    /// Turns off each heuristic and engine of maxdiff-horn in turn, and writes horn-ablation.md
    HornAblation {
        #[command(flatten)]
        settings: horn::Settings,
        /// The solver [default: the binary beside this one]
        #[arg(long, value_name = "FILE")]
        program: Option<PathBuf>,
    },
}

fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

fn peer(text: &str) -> Result<Solver> {
    let (name, command) = text.split_once('=').ok_or("expected NAME=COMMAND")?;
    Solver::new(name, command)
}

fn run(arguments: Arguments) -> Result<()> {
    let maxdiff = match &arguments.maxdiff {
        Some(command) => Solver::new("maxdiff", command)?,
        None => Solver::new(
            "maxdiff",
            &shlex::try_quote(&env::current_exe()?.with_file_name("maxdiff").to_string_lossy())?,
        )?,
    };
    fs::create_dir_all(&arguments.out).map_err(|error| format!("{}: {error}", arguments.out.display()))?;
    match arguments.mode {
        Mode::Compare { folders, peer, mut decider } => {
            decider.iter_mut().for_each(|solver| solver.only_decides = true);
            compare::run(&[vec![maxdiff], peer, decider].concat(), folders, arguments.timeout, &arguments.out)
        }
        Mode::Checking { folders, methods } => {
            checking::run(&maxdiff, &folders, &methods, arguments.timeout, &arguments.out)
        }
        Mode::Ablation(settings) => ablation::run(&maxdiff, &settings, arguments.timeout, &arguments.out),
        Mode::HornAblation { settings, program } => {
            let program = program.unwrap_or(env::current_exe()?.with_file_name("maxdiff-horn"));
            horn::run(&program, &settings, arguments.timeout, &arguments.out)
        }
        Mode::Ic3(length) => ic3::run(&length, &arguments.out),
        Mode::Growth(sizes) => growth::run(maxdiff, &sizes, arguments.timeout, &arguments.out),
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| run(arguments)).expect("a thread starts");
    match worker.join().expect("the benchmark does not panic") {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("maxdiff-bench: {error}");
            ExitCode::FAILURE
        }
    }
}
