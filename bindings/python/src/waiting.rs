//! Runs long work on a thread of its own, so that the caller can release Python's lock and still see Ctrl-C.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use maxdiff::Canceller;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

const POLL: Duration = Duration::from_millis(20);

/// A solver or an interpreter that Python's threads take turns with.
pub struct Shared<S> {
    state: Mutex<S>,
    pub canceller: Canceller,
}

impl<S: Send> Shared<S> {
    pub fn new(canceller: Canceller, state: S) -> Self {
        Self { state: Mutex::new(state), canceller }
    }

    /// For short work.
    pub fn lock(&self, py: Python) -> PyResult<MutexGuard<'_, S>> {
        self.state.lock_py_attached(py).map_err(|_| broken(py))
    }

    /// For long work. If a signal handler raises, the work is cancelled and the state is left ready for more.
    pub fn run<T: Send>(&self, py: Python, job: impl FnOnce(&mut S) -> T + Send) -> PyResult<T> {
        let outcome = py.detach(|| {
            thread::scope(|scope| {
                let (sender, receiver) = mpsc::channel();
                let worker =
                    scope.spawn(move || self.state.lock().map(|mut state| sender.send(job(&mut state))).is_ok());
                let outcome = wait(&receiver);
                if outcome.is_err() {
                    // Again and again, since another thread's work may come first and use a cancellation up.
                    self.canceller.cancel();
                    while let Err(RecvTimeoutError::Timeout) = receiver.recv_timeout(POLL) {
                        self.canceller.cancel();
                    }
                    self.canceller.withdraw();
                }
                let _panic_is_reported_below = worker.join();
                outcome
            })
        });
        outcome?.ok_or_else(|| broken(py))
    }
}

/// For work that cannot be cancelled. If a signal handler raises, it is left to end by itself.
pub fn abandonable<T: Send + 'static>(py: Python, job: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || drop(sender.send(job())));
    py.detach(move || wait(&receiver))?.ok_or_else(|| broken(py))
}

/// `None` if the worker has ended without a result.
fn wait<T>(receiver: &Receiver<T>) -> PyResult<Option<T>> {
    loop {
        match receiver.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
            received => return Ok(received.ok()),
        }
    }
}

fn broken(py: Python) -> PyErr {
    crate::errors::exception(py, "Error", ("an internal fault has ended this work; please report the problem",))
}
