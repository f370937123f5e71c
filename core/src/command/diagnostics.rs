//! Writes lines to standard error without ever waiting long for it, because many clients never read that pipe.
//!
//! A thread does the writing. The caller waits for each line, which keeps it in order with the answers, but only until
//! one takes too long. From then until the thread has caught up, lines queue, and past a bound they are dropped.

use std::fmt;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How long the caller waits for one line, and for all that are queued when the process ends.
const WAIT_FOR_LINE: Duration = Duration::from_millis(100);
const WAIT_AT_EXIT: Duration = Duration::from_secs(1);
const LONGEST_QUEUE: usize = 10_000;

struct Queue {
    /// To the thread, which starts with the first line, and from it, a signal for each line written.
    channels: Option<(Sender<String>, Receiver<()>)>,
    unwritten: usize,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue { channels: None, unwritten: 0 });

/// Writes a line. Unlike `eprintln!`, it neither panics nor blocks if nobody is listening.
pub fn note(line: fmt::Arguments) {
    let mut queue = lock();
    queue.wait(Duration::ZERO);
    let was_idle = queue.unwritten == 0;
    if queue.unwritten < LONGEST_QUEUE {
        let (lines, _) = queue.channels.get_or_insert_with(start);
        if lines.send(format!("{line}\n")).is_ok() {
            queue.unwritten += 1;
        }
    }
    if was_idle {
        queue.wait(WAIT_FOR_LINE);
    }
}

/// Gives queued lines a last chance.
pub fn flush() {
    lock().wait(WAIT_AT_EXIT);
}

fn lock() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn start() -> (Sender<String>, Receiver<()>) {
    let (lines, pending) = mpsc::channel::<String>();
    let (written, signals) = mpsc::channel();
    thread::spawn(move || {
        for line in pending {
            let _ = io::stderr().write_all(line.as_bytes());
            let _ = written.send(());
        }
    });
    (lines, signals)
}

impl Queue {
    fn wait(&mut self, longest: Duration) {
        let (Some((_, signals)), started) = (&self.channels, Instant::now()) else { return };
        while self.unwritten > 0 && signals.recv_timeout(longest.saturating_sub(started.elapsed())).is_ok() {
            self.unwritten -= 1;
        }
    }
}
