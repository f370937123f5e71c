//! Runs solvers on files, and reads what they answered.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use maxdiff_tests::dag::Dag;
use maxdiff_tests::process::{self, Run};
use maxdiff_tests::transcript;
use serde::{Deserialize, Serialize};

use crate::Result;

#[derive(Clone)]
pub struct Solver {
    pub name: String,
    command: Vec<String>,
    /// Whether it may leave the queries unanswered.
    pub only_decides: bool,
}

impl Solver {
    /// `command` is split into words as by a shell.
    pub fn new(name: &str, command: &str) -> Result<Self> {
        let command =
            shlex::split(command).filter(|words| !words.is_empty()).ok_or(format!("{name} has no command"))?;
        Ok(Self { name: name.to_owned(), command, only_decides: false })
    }

    /// A digest of the command, and of each file that it names, such as the program.
    pub fn fingerprint(&self) -> blake3::Hash {
        let mut hasher = blake3::Hasher::new();
        for word in &self.command {
            hasher.update(word.as_bytes()).update(&fs::read(word).unwrap_or_default());
        }
        hasher.finalize()
    }

    /// The command that solves `file`.
    pub fn on(&self, file: &Path) -> Command {
        let mut child = Command::new(&self.command[0]);
        child.args(&self.command[1..]).arg(file).stderr(Stdio::null());
        child
    }
}

pub struct Measurement {
    pub seconds: f64,
    pub megabytes: f64,
    pub timed_out: bool,
    /// The reason, if some check or query has no answer.
    pub answers: std::result::Result<Answers, String>,
}

#[derive(Serialize, Deserialize)]
pub struct Answers {
    pub statuses: Vec<String>,
    /// The arguments and leaves in the DAG of each query's interpolants, added up.
    pub size: usize,
}

/// For each file, a measurement of each solver.
///
/// No output is read until all runs are over, because a child's peak memory is never reported below this process's.
pub fn measure(solvers: &[Solver], files: &[PathBuf], limit: Duration) -> Result<Vec<Vec<Measurement>>> {
    let outputs = tempfile::tempdir()?;
    let mut runs = Vec::new();
    for (row, file) in files.iter().enumerate() {
        let mut of_file = Vec::new();
        for (column, solver @ Solver { name, command, .. }) in solvers.iter().enumerate() {
            let output = outputs.path().join(format!("{row}-{column}"));
            let mut child = solver.on(file);
            let run = process::run(&mut child, &output, limit).map_err(|error| format!("{}: {error}", command[0]))?;
            eprintln!("[{}/{}] {} {name} {:.3} s", row + 1, files.len(), file.display(), run.time.as_secs_f64());
            of_file.push((run, output));
        }
        runs.push(of_file);
    }
    let assess_all = |(file, runs): (&PathBuf, Vec<(Run, PathBuf)>)| {
        let script = text(file)?;
        let checks_only = script.replace("(get-interpolant", "(no-interpolant");
        let script_of = |solver: &Solver| if solver.only_decides { &checks_only } else { &script };
        runs.iter()
            .zip(solvers)
            .map(|((run, output), solver)| Ok(assess(run, script_of(solver), &text(output)?)))
            .collect()
    };
    files.iter().zip(runs).map(assess_all).collect()
}

pub fn text(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub fn assess(run: &Run, script: &str, output: &str) -> Measurement {
    let checks = match run.status {
        None => Err("timeout".to_owned()),
        Some(status) if !matches!(status.code(), Some(0 | 1)) => Err(status.to_string()),
        Some(_) => transcript::read(script, output),
    };
    let answers = checks.map(|checks| {
        let sizes = checks.iter().flat_map(|check| &check.interpolants).map(|interpolants| {
            let mut dag = Dag::default();
            dag.add_all(interpolants.items());
            dag.size()
        });
        Answers { size: sizes.sum(), statuses: checks.into_iter().map(|check| check.status).collect() }
    });
    let megabytes = run.bytes as f64 / f64::from(1 << 20);
    Measurement { seconds: run.time.as_secs_f64(), megabytes, timed_out: run.status.is_none(), answers }
}

/// Writes a generated problem, without holding it in memory.
pub fn generate(path: PathBuf, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<PathBuf> {
    path.parent().map(fs::create_dir_all).transpose()?;
    let mut file = BufWriter::new(File::create(&path)?);
    write(&mut file)?;
    file.flush()?;
    Ok(path)
}
