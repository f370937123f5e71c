//! What standard error shows besides warnings: statistics anywhere; source lines and progress on a terminal only.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use maxdiff::{Error, Statistics};

use crate::diagnostics::note;

/// How long one piece of work takes before it is shown.
const PATIENCE: Duration = Duration::from_secs(1);
const CLEAR_LINE: &str = "\r\x1b[K";

struct Activity {
    doing: String,
    started: Instant,
    shown: bool,
}

pub struct Console {
    /// Shared with the thread that draws it, if standard error is a terminal.
    activity: Option<Arc<Mutex<Option<Activity>>>>,
    steps: u64,
}

impl Console {
    pub fn new() -> Self {
        let activity = io::stderr().is_terminal().then(Arc::default);
        if let Some(activity) = activity.clone() {
            thread::spawn(move || draw(&activity));
        }
        Self { activity, steps: 0 }
    }

    pub fn set_activity(&mut self, doing: Option<&str>) {
        let Some(activity) = &self.activity else { return };
        self.steps += u64::from(doing.is_some());
        let describe = |doing| format!("query {}: {doing}", self.steps);
        let new = doing.map(|doing| Activity { doing: describe(doing), started: Instant::now(), shown: false });
        let old = std::mem::replace(&mut *activity.lock().unwrap_or_else(PoisonError::into_inner), new);
        if old.is_some_and(|old| old.shown) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }

    pub fn show_source(&self, error: &Error) {
        let (Some(_), Some(place)) = (&self.activity, error.location()) else { return };
        let harmless = |text: &str| text.replace(char::is_control, " ");
        let (before, after, line) = (harmless(&place.before), harmless(&place.after), place.line.to_string());
        let (margin, indent) = (" ".repeat(line.len()), " ".repeat(before.chars().count()));
        note(format_args!(" {line} | {before}{after}\n {margin} | {indent}^"));
    }
}

fn draw(activity: &Mutex<Option<Activity>>) {
    for spinner in ['|', '/', '-', '\\'].into_iter().cycle() {
        thread::sleep(Duration::from_millis(200));
        if let Some(activity) = &mut *activity.lock().unwrap_or_else(PoisonError::into_inner)
            && activity.started.elapsed() >= PATIENCE
        {
            let seconds = activity.started.elapsed().as_secs();
            let _ = write!(io::stderr(), "{CLEAR_LINE}{spinner} {} for {seconds} s", activity.doing);
            activity.shown = true;
        }
    }
}

pub fn show_statistics(totals: &Statistics, elapsed: Duration) {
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
