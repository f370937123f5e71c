//! What standard error shows on a terminal only: source lines and progress.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::diagnostics::note;
use crate::Error;

/// How long one piece of work takes before it is shown.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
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
    pub fn open() -> Self {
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
            && activity.started.elapsed() >= PROGRESS_DELAY
        {
            let seconds = activity.started.elapsed().as_secs();
            let _ = write!(io::stderr(), "{CLEAR_LINE}{spinner} {} for {seconds} s", activity.doing);
            activity.shown = true;
        }
    }
}
