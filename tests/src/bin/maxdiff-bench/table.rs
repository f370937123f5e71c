//! The results as text.

use std::path::PathBuf;

use crate::measure::{Measurement, Solver};

/// A problem is hard if one of two solvers takes this long.
const HARD_SECONDS: f64 = 1.0;

const HEADER: &str = "\
| Problems | Solver | Solved | Total time | Peak memory | Speed-up | Hard speed-up | Size ratio |
|---|---|--:|--:|--:|--:|--:|--:|
";

const LEGEND: &str = "
A time-out counts as the limit. The last three columns compare maxdiff with the peer of that row, as geometric means
over the number of problems in parentheses: those that both solve, or for the hard speed-up those that one solves and
one takes a second or more on. Size counts the arguments and leaves in the shared DAG of a query's interpolants.
";

/// Markdown, with a line for each group of problems and each solver. The first solver is maxdiff.
pub fn summary(solvers: &[Solver], groups: &[(&str, &[Vec<Measurement>])]) -> String {
    let mut table = HEADER.to_owned();
    for (group, rows) in groups {
        for (column, Solver { name, .. }) in solvers.iter().enumerate() {
            let runs = || rows.iter().map(|row| &row[column]);
            let solved = runs().filter(|run| run.answers.is_ok()).count();
            let seconds: f64 = runs().map(|run| run.seconds).sum();
            let peak = runs().map(|run| run.megabytes).fold(0.0, f64::max);
            let ratios = [speed_up, hard_speed_up, size_ratio].map(|ratio| {
                geometric_mean(
                    rows.iter().filter(|_| column > 0).filter_map(|row| ratio(&row[0], &row[column])).collect(),
                )
            });
            let (total, ratios) = (rows.len(), ratios.join(" | "));
            table +=
                &format!("| {group} | {name} | {solved} of {total} | {seconds:.2} s | {peak:.0} MB | {ratios} |\n");
        }
    }
    table + if solvers.len() > 1 { LEGEND } else { "" }
}

fn speed_up(ours: &Measurement, theirs: &Measurement) -> Option<f64> {
    (ours.answers.is_ok() && theirs.answers.is_ok()).then(|| theirs.seconds / ours.seconds)
}

fn hard_speed_up(ours: &Measurement, theirs: &Measurement) -> Option<f64> {
    let runs = [ours, theirs];
    let counts = runs.iter().all(|run| run.answers.is_ok() || run.timed_out)
        && runs.iter().any(|run| run.answers.is_ok())
        && runs.iter().any(|run| run.seconds >= HARD_SECONDS);
    counts.then(|| theirs.seconds / ours.seconds)
}

fn size_ratio(ours: &Measurement, theirs: &Measurement) -> Option<f64> {
    let size = |run: &Measurement| Some(run.answers.as_ref().ok().filter(|answers| answers.size > 0)?.size as f64);
    Some(size(ours)? / size(theirs)?)
}

pub fn geometric_mean(ratios: Vec<f64>) -> String {
    let logarithms: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
    match ratios.len() {
        0 => String::new(),
        count => format!("{:.2} ({count})", (logarithms / count as f64).exp()),
    }
}

/// Tab-separated values, with a line for each run.
pub fn runs(solvers: &[Solver], files: &[PathBuf], rows: &[Vec<Measurement>]) -> String {
    let mut table = "file\tsolver\tseconds\tmegabytes\tsize\toutcome\n".to_owned();
    for (file, row) in files.iter().zip(rows) {
        for (Solver { name, .. }, Measurement { seconds, megabytes, answers, .. }) in solvers.iter().zip(row) {
            let outcome = match answers {
                Ok(answers) => format!("{}\tsolved", answers.size),
                Err(reason) => format!("\t{}", reason.replace(char::is_whitespace, " ")),
            };
            table += &format!("{}\t{name}\t{seconds:.4}\t{megabytes:.1}\t{outcome}\n", file.display());
        }
    }
    table
}
