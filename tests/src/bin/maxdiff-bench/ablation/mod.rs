//! What each heuristic earns: maxdiff without it, against maxdiff as it is.
//!
//! A base run of each file tells which heuristics act on it, and only those are turned off for it.

mod journal;
mod summary;

use std::fs::{self, File};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use clap::Args;
use maxdiff_tests::process;

use crate::compare::group;
use crate::measure::{Solver, assess, text};
use crate::{Result, STACK_BYTES, seconds};
use journal::{Journal, Outcome, Trial};

/// Added to each limit, since a process takes a moment to start, and to print its statistics when its time is up.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Args)]
pub struct Settings {
    /// Folders of .smt2 files
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// The heuristics to turn off [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = heuristic)]
    only: Vec<&'static str>,
    /// How many runs go on at once, each on one thread
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// A rerun may take so many times as long as the base run, and a second more
    #[arg(long, value_name = "N", default_value = "4")]
    slowdown: u32,
    /// The limit for a rerun of a file that the base run did not answer; 0 skips those
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    unanswered: Duration,
}

fn heuristic(name: &str) -> Result<&'static str> {
    let unknown = || format!("expected one of {}", Vec::from_iter(maxdiff::heuristics()).join(", ")).into();
    maxdiff::heuristics().find(|&known| known == name).ok_or_else(unknown)
}

pub fn run(maxdiff: &Solver, settings: &Settings, timeout: Duration, out: &Path) -> Result<()> {
    let mut files = Vec::new();
    for folder in &settings.folders {
        files.extend(group(folder)?.1);
    }
    let heuristics = if settings.only.is_empty() { maxdiff::heuristics().collect() } else { settings.only.clone() };
    let conditions = format!("{} {timeout:?} {} {:?}", maxdiff.fingerprint(), settings.slowdown, settings.unanswered);
    let mut journal = Journal::open(&out.join("ablation.jsonl"), &conditions)?;

    let base_runs = files.iter().map(|file| (Trial::base(file), timeout)).collect();
    run_missing(maxdiff, base_runs, settings.jobs, &mut journal)?;

    let mut reruns = Vec::new();
    for &heuristic in &heuristics {
        for file in &files {
            let base = journal.get(&Trial::base(file)).expect("each file has had its base run");
            let limit = match base.answers {
                Some(_) => base.wall_time * settings.slowdown + GRACE,
                None => settings.unanswered,
            };
            if base.uses(heuristic) && !limit.is_zero() {
                reruns.push((Trial::without(heuristic, file), limit.min(timeout)));
            }
        }
    }
    run_missing(maxdiff, reruns, settings.jobs, &mut journal)?;

    let table = summary::table(&journal, &heuristics, &files);
    print!("{table}");
    fs::write(out.join("ablation.md"), table)?;
    eprintln!("wrote ablation.md and ablation.jsonl in {}", out.display());
    match &summary::defects(&journal, &heuristics, &files)[..] {
        [] => Ok(()),
        defects => Err(defects.join("\n").into()),
    }
}

/// Runs the trials that the journal lacks, each within its limit.
fn run_missing(
    maxdiff: &Solver,
    mut trials: Vec<(Trial, Duration)>,
    jobs: NonZeroUsize,
    journal: &mut Journal,
) -> Result<()> {
    trials.retain(|(trial, _)| journal.get(trial).is_none());
    let (next, journal) = (AtomicUsize::new(0), Mutex::new(journal));
    let work = || -> Result<()> {
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some((trial, limit)) = trials.get(position) else { return Ok(()) };
            let outcome = run_trial(maxdiff, trial, *limit)?;
            eprintln!("[{}/{}] {trial} {:.3} s", position + 1, trials.len(), outcome.cpu_time.as_secs_f64());
            journal.lock().expect("no worker panics").add(trial.clone(), outcome)?;
        }
    };
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let workers = (0..jobs.get()).map(start).collect::<std::io::Result<Vec<_>>>()?;
        workers.into_iter().try_for_each(|worker| worker.join().expect("no worker panics"))
    })
}

fn run_trial(maxdiff: &Solver, trial: &Trial, limit: Duration) -> Result<Outcome> {
    let folder = tempfile::tempdir()?;
    let (output, statistics) = (folder.path().join("output"), folder.path().join("statistics"));
    let mut command = maxdiff.on(&trial.file);
    command.args(["--stats", "--quiet", "--timeout", &limit.as_secs_f64().to_string()]);
    if let Some(heuristic) = &trial.without {
        command.args(["--without", heuristic]);
    }
    command.env("RAYON_NUM_THREADS", "1").stderr(File::create(&statistics)?);
    let run = process::run(&mut command, &output, limit + GRACE).map_err(|error| format!("{trial}: {error}"))?;

    let statistics = text(&statistics)?;
    let line = |name| statistics.lines().find_map(|line| line.strip_prefix(name)).map(str::trim);
    let defect = match run.status {
        Some(status) if !matches!(status.code(), Some(0 | 1)) => Some(status.to_string()),
        _ => line("fault ").map(|place| format!("a fault at {place}")),
    };
    Ok(Outcome {
        answers: assess(&run, &text(&trial.file)?, &text(&output)?).answers.ok(),
        wall_time: run.time,
        cpu_time: run.cpu_time,
        work: line("work ").and_then(|count| count.parse().ok()).unwrap_or(0),
        heuristics: line("heuristics ").unwrap_or_default().split_whitespace().map(str::to_owned).collect(),
        defect,
    })
}
