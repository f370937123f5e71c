//! Ends the process with `unknown` when it uses too much memory, or outlives its time limit.
//!
//! The solver keeps to the time limit by itself, except while a read or a write blocks.

use std::io::{self, Write};
use std::process::exit;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use maxdiff::Reason;
use maxdiff::command::certificates::WRITING;
use maxdiff::command::diagnostics::{self, note};

const INTERVAL: Duration = Duration::from_millis(25);
/// How long after the time limit the solver may take to answer by itself.
const GRACE: Duration = Duration::from_millis(500);

/// Set from a status until the next question. An `unknown` then could be taken for the answer to the same question.
static HAS_ANSWERED: Mutex<bool> = Mutex::new(false);

/// It never returns once the watchdog has given up, so that no question gets two answers.
pub fn set_answered(has_answered: bool) {
    *lock_has_answered() = has_answered;
}

fn lock_has_answered() -> MutexGuard<'static, bool> {
    HAS_ANSWERED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `mebibytes` is 0 for no limit.
pub fn start(timeout: Option<Duration>, mebibytes: usize) {
    let started = Instant::now();
    thread::spawn(move || {
        loop {
            thread::sleep(INTERVAL);
            if timeout.is_some_and(|timeout| started.elapsed() > timeout.saturating_add(GRACE)) {
                give_up(&Reason::Timeout.to_string());
            }
            if mebibytes > 0 && memory_stats::memory_stats().is_some_and(|used| used.physical_mem >> 20 >= mebibytes) {
                give_up(&format!("the memory limit of {mebibytes} MiB was reached"));
            }
        }
    });
}

fn give_up(reason: &str) -> ! {
    let _no_certificate_is_half_written = WRITING.lock();
    let has_answered = lock_has_answered();
    if *has_answered {
        note(format_args!("maxdiff-horn: stopped, because {reason}"));
        diagnostics::flush();
        exit(crate::FAILED);
    }
    note(format_args!("maxdiff-horn: unknown, because {reason}"));
    diagnostics::flush();
    // Standard output may be what blocks. Its lock is kept, so that nothing follows the answer.
    thread::spawn(|| {
        let mut output = io::stdout().lock();
        let _ = writeln!(output, "unknown");
        exit(0)
    });
    thread::sleep(GRACE);
    exit(crate::FAILED)
}
