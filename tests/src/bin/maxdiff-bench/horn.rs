//! What each heuristic and engine of maxdiff-horn earns: the solver without it, against the solver as it is.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use clap::Args;
use maxdiff_tests::process;

use crate::Result;
use crate::compare::group;
use crate::measure::text;
use crate::table::geometric_mean;

#[derive(Args)]
pub struct Settings {
    /// Folders of .smt2 files
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// The heuristics and engines to turn off [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// The limit on a run's processor time. A file counts if all heuristics together settle it in half of that
    #[arg(long, value_name = "SECONDS", default_value = "1")]
    cpu_limit: u32,
}

/// A run that has given a verdict.
struct Settled {
    status: String,
    seconds: f64,
}

struct Runner<'a> {
    program: &'a Path,
    cpu_limit: u32,
    timeout: Duration,
}

impl Runner<'_> {
    /// A run with all on, if the file counts. The first run only warms the caches.
    fn base_run(&self, file: &Path) -> Result<Option<Settled>> {
        match self.solve(file, None)? {
            Some(first) if 2.0 * first.seconds <= f64::from(self.cpu_limit) => self.solve(file, None),
            _ => Ok(None),
        }
    }

    fn solve(&self, file: &Path, without: Option<&str>) -> Result<Option<Settled>> {
        let output = tempfile::NamedTempFile::new()?;
        let mut command = Command::new("sh");
        command.args(["-c", &format!("ulimit -c 0 && ulimit -t {} && exec \"$@\"", self.cpu_limit), "sh"]);
        command.arg(self.program).arg(file).args(without.map(|name| format!("--without={name}"))).stderr(Stdio::null());
        let run = process::run(&mut command, output.path(), self.timeout)?;
        if let Some(code @ 1..) = run.status.and_then(|status| status.code()) {
            return Err(format!("{command:?} has ended with the exit code {code}").into());
        }
        let status = text(output.path())?.lines().next().unwrap_or_default().to_owned();
        let is_settled = ["sat", "unsat"].contains(&status.as_str());
        Ok(is_settled.then_some(Settled { status, seconds: run.cpu_time.as_secs_f64() }))
    }
}

/// What turning one heuristic or engine off has done.
struct Effect<'a> {
    name: &'a str,
    lost: usize,
    /// Of the time without it to the time with it, on each file that is not lost.
    ratios: Vec<f64>,
}

/// `program` is maxdiff-horn.
pub fn run(program: &Path, settings: &Settings, timeout: Duration, out: &Path) -> Result<()> {
    let mut files = Vec::new();
    for folder in &settings.folders {
        files.extend(group(folder)?.1);
    }
    let mut names: Vec<&str> = settings.only.iter().map(String::as_str).collect();
    if names.is_empty() {
        names = Vec::from_iter(maxdiff_horn::heuristics().chain(maxdiff_horn::engines()));
    }
    let mut effects: Vec<_> = names.into_iter().map(|name| Effect { name, lost: 0, ratios: Vec::new() }).collect();

    // A machine's speed drifts, so all runs on one file follow each other.
    let runner = Runner { program, cpu_limit: settings.cpu_limit, timeout };
    let mut counted = 0;
    for file in &files {
        let Some(base) = runner.base_run(file)? else {
            eprintln!("{} does not count", file.display());
            continue;
        };
        counted += 1;
        for Effect { name, lost, ratios } in &mut effects {
            match runner.solve(file, Some(name))? {
                Some(run) if run.status == base.status => ratios.push(run.seconds / base.seconds),
                Some(_) => return Err(format!("without {name}, {} gets another status", file.display()).into()),
                None => {
                    eprintln!("without {name}, {} is lost", file.display());
                    *lost += 1;
                }
            }
        }
    }

    let mut table = format!("{counted} of {} files count.\n\n", files.len());
    table += "| Without | Lost | Time | At most |\n|---|--:|--:|--:|\n";
    for Effect { name, lost, ratios } in effects {
        let most = ratios.iter().copied().fold(0.0, f64::max);
        table += &format!("| `{name}` | {lost} | {} | {most:.1} |\n", geometric_mean(ratios));
    }
    print!("{table}");
    fs::write(out.join("horn-ablation.md"), table)?;
    Ok(())
}
