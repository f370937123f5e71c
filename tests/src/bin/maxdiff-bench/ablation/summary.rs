//! The table of an ablation, and the runs that show a bug.

use std::path::PathBuf;

use super::journal::{Journal, Outcome, Trial};
use crate::table::geometric_mean;

const HEADER: &str = "\
| Without | Acts on | Lost | Gained | Time | Work | Size |
|---|--:|--:|--:|--:|--:|--:|
";

const LEGEND: &str = "\
An answer is lost if the rerun does not give it within its limit. The ratios compare reruns with base runs on the files
that both answer, so above 1 the heuristic helps. Time is total CPU time. Work and size are geometric means over the
number of files in parentheses.
";

pub fn table(journal: &Journal, heuristics: &[&str], files: &[PathBuf]) -> String {
    let rows: String = heuristics.iter().map(|heuristic| row(journal, heuristic, files)).collect();
    let base_runs = files.iter().filter_map(|file| journal.get(&Trial::base(file)));
    let answered = base_runs.filter(|base| base.answers.is_some()).count();
    format!("{HEADER}{rows}\nThe base runs answer {answered} of {} files.\n{LEGEND}", files.len())
}

fn row(journal: &Journal, heuristic: &str, files: &[PathBuf]) -> String {
    let (mut acts_on, mut lost, mut gained) = (0, 0, 0);
    let mut answered_by_both: Vec<[&Outcome; 2]> = Vec::new();
    for file in files {
        let Some(base) = journal.get(&Trial::base(file)) else { continue };
        acts_on += usize::from(base.uses(heuristic));
        let Some(rerun) = journal.get(&Trial::without(heuristic, file)) else { continue };
        match (&base.answers, &rerun.answers) {
            (Some(_), Some(_)) => answered_by_both.push([base, rerun]),
            (Some(_), None) => lost += 1,
            (None, Some(_)) => gained += 1,
            (None, None) => {}
        }
    }

    let total_time = |side: usize| answered_by_both.iter().map(|pair| pair[side].cpu_time.as_secs_f64()).sum::<f64>();
    let time = if total_time(0) > 0.0 { format!("{:.2}", total_time(1) / total_time(0)) } else { String::new() };
    let work = mean_ratio(&answered_by_both, |outcome| outcome.work as f64);
    let size = mean_ratio(&answered_by_both, |outcome| outcome.answers.as_ref().map_or(0.0, |it| it.size as f64));
    format!("| {heuristic} | {acts_on} | {lost} | {gained} | {time} | {work} | {size} |\n")
}

/// Over the pairs of a base run and a rerun in which neither measure is zero.
fn mean_ratio(pairs: &[[&Outcome; 2]], measure: impl Fn(&Outcome) -> f64) -> String {
    let measures = pairs.iter().map(|pair| pair.map(&measure));
    geometric_mean(measures.filter(|pair| !pair.contains(&0.0)).map(|[base, rerun]| rerun / base).collect())
}

/// A line for each run that crashed, failed an internal check, or contradicts its base run.
pub fn defects(journal: &Journal, heuristics: &[&str], files: &[PathBuf]) -> Vec<String> {
    let mut defects = Vec::new();
    for file in files {
        let base_answers = journal.get(&Trial::base(file)).and_then(|base| base.answers.as_ref());
        let reruns = heuristics.iter().map(|heuristic| Trial::without(heuristic, file));
        for trial in [Trial::base(file)].into_iter().chain(reruns) {
            let Some(outcome) = journal.get(&trial) else { continue };
            if let Some(defect) = &outcome.defect {
                defects.push(format!("{trial}: {defect}"));
            }
            if let (Some(base), Some(own)) = (base_answers, &outcome.answers)
                && base.statuses != own.statuses
            {
                defects.push(format!("{trial}: disagrees with the base run on satisfiability"));
            }
        }
    }
    defects
}
