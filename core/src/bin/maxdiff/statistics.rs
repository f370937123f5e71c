//! What `--stats` shows.

use std::time::Duration;

use maxdiff::Statistics;
use maxdiff::command::diagnostics::note;

pub fn show(totals: &Statistics, elapsed: Duration) {
    let stages = [
        ("search", totals.search_time),
        ("interpolation", totals.interpolation_time),
        ("simplification", totals.simplification_time),
        ("certification", totals.certification_time),
    ];
    let rest = elapsed.saturating_sub(stages.iter().map(|stage| stage.1).sum());
    for (name, time) in stages.into_iter().chain([("input and output", rest), ("total", elapsed)]) {
        note(format_args!("{name:<18}{:>10.3} s", time.as_secs_f64()));
    }
    for (name, count) in [
        ("decisions", totals.decisions),
        ("conflicts", totals.conflicts),
        ("pivots", totals.pivots),
        ("instances tried", totals.instances_tried),
        ("instances used", totals.instances_used),
        ("diff names", totals.diff_names),
    ] {
        note(format_args!("{name:<18}{count:>10}"));
    }
    for (method, count) in &totals.methods {
        note(format_args!("method {method:<11}{count:>10}"));
    }
    note(format_args!("{:<18}{:>10}", "rounds", totals.rounds));
    note(format_args!("{:<18}{:>10}", "work", totals.work));
    note(format_args!("{:<18}{}", "heuristics", totals.heuristics.join(" ")));
    for place in &totals.faults {
        note(format_args!("{:<18}{place}", "fault"));
    }
}
