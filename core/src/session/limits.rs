//! What each query may spend.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::options::Options;
use crate::progress::{Callback, Progress};

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    /// For everything together.
    pub(crate) deadline: Option<Instant>,
    /// For each query.
    pub(crate) timeout: Option<Duration>,
    /// For each query.
    pub(crate) resources: Option<u64>,
    pub(crate) cancelled: Arc<AtomicBool>,
    pub(crate) options: Arc<Options>,
    pub(crate) progress: Option<Callback>,
}

impl Limits {
    /// For a query that starts now.
    pub(crate) fn budget(&self) -> Budget {
        let own = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let deadline = own.into_iter().chain(self.deadline).min();
        let mut budget = Budget::new(Arc::clone(&self.options), deadline, self.resources, Arc::clone(&self.cancelled));
        budget.progress = Progress::new(self.progress.clone());
        budget
    }

    /// For reading. It lasts a moment longer than the deadline, so that a script can ask why it got `unknown`.
    pub(crate) fn reading_budget(&self) -> Budget {
        let deadline = self.deadline.and_then(|deadline| deadline.checked_add(Duration::from_millis(250)));
        Budget::new(Arc::clone(&self.options), deadline, None, Arc::clone(&self.cancelled))
    }
}
