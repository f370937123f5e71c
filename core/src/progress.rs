//! Tells a caller how much work a running query has done.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

/// Takes the work since its last call, and says whether to go on.
#[derive(Clone)]
pub(crate) struct Callback(pub(crate) Arc<dyn Fn(u64) -> ControlFlow<()> + Send + Sync>);

impl fmt::Debug for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

/// The reports of one query.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    callback: Option<Callback>,
    reported: u64,
}

/// A copy of a budget may run on another thread, and reports nothing. So the calls are the same on every run.
impl Clone for Progress {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Progress {
    pub(crate) fn new(callback: Option<Callback>) -> Self {
        Self { callback, reported: 0 }
    }

    /// `work` is the query's total so far.
    pub(crate) fn report(&mut self, work: u64) -> ControlFlow<()> {
        match &self.callback {
            Some(callback) if work > self.reported => {
                let new_work = work - self.reported;
                self.reported = work;
                (callback.0)(new_work)
            }
            _ => ControlFlow::Continue(()),
        }
    }
}
