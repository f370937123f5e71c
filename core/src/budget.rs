//! What a query may spend, and on which heuristics.

use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::options::{Heuristic, Options};
use crate::progress::Progress;

/// Why a query has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Timeout,
    Cancelled,
    ResourceLimit,
    /// A method that guesses has found that the problem is not of its kind.
    NotApplicable,
    /// The method does not reach this problem, for the reason given.
    Incomplete(&'static str),
    /// One of the engine's checks of its own work has failed, at this place in the source. That is a bug.
    Fault(&'static Location<'static>),
}

impl Stop {
    /// A fault at the caller's place. In a release build the portfolio records it and goes on with the next method.
    /// Tests are built with debug assertions, so each of them fails on a fault.
    #[track_caller]
    pub(crate) fn fault() -> Self {
        debug_assert!(false, "an internal check failed at {}", Location::caller());
        Self::Fault(Location::caller())
    }
}

/// The limits and the options of one query. A clone has the same limits, and counts its own work from there on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    options: Arc<Options>,
    deadline: Option<Instant>,
    work_limit: Option<u64>,
    cancelled: Arc<AtomicBool>,
    work: u64,
    /// The work at which a job that can be resumed has to pause.
    end_of_turn: Option<u64>,
    next_look_at_clock: u64,
    pub(crate) progress: Progress,
}

impl Budget {
    /// Work is counted in steps that are the same on every run, of very roughly a microsecond each.
    pub(crate) fn new(
        options: Arc<Options>,
        deadline: Option<Instant>,
        work_limit: Option<u64>,
        cancelled: Arc<AtomicBool>,
    ) -> Self {
        Self {
            options,
            deadline,
            work_limit,
            cancelled,
            work: 0,
            end_of_turn: None,
            next_look_at_clock: 0,
            progress: Progress::default(),
        }
    }

    pub(crate) fn options(&self) -> &Arc<Options> {
        &self.options
    }

    /// See [`Options::allows`].
    pub(crate) fn allows(&self, heuristic: Heuristic) -> bool {
        self.options.allows(heuristic)
    }

    /// Records a fault that no portfolio will see, for `--stats`.
    pub(crate) fn note(&self, stop: &Stop) {
        if let Stop::Fault(place) = stop {
            self.options.record_fault(place);
        }
    }

    /// The work so far.
    pub(crate) fn spent(&self) -> u64 {
        self.work
    }

    /// The work that the limit still allows.
    pub(crate) fn left(&self) -> u64 {
        self.work_limit.unwrap_or(u64::MAX).saturating_sub(self.work)
    }

    /// Counts work, and fails once a limit is reached.
    #[inline]
    pub(crate) fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.work += work;
        if self.work_limit.is_some_and(|limit| self.work > limit) {
            return Err(Stop::ResourceLimit);
        }
        if self.work >= self.next_look_at_clock {
            if self.cancelled.load(Ordering::Relaxed) || self.progress.report(self.work).is_break() {
                return Err(Stop::Cancelled);
            }
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Stop::Timeout);
            }
            self.next_look_at_clock = self.work + 256;
        }
        Ok(())
    }

    /// Lets a job run for about `length` more work. `None` means that it has paused, and can be resumed.
    pub(crate) fn turn<T>(
        &mut self,
        length: u64,
        job: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.end_of_turn = Some(self.work.saturating_add(length));
        let result = job(self);
        self.end_of_turn = None;
        match result {
            Err(Stop::ResourceLimit) => self.spend(0).map(|()| None),
            other => other.map(Some),
        }
    }

    /// Runs a job that cannot be resumed to its end, even if the present turn is over by then.
    pub(crate) fn without_pauses<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let end_of_turn = self.end_of_turn.take();
        let result = job(self);
        self.end_of_turn = end_of_turn;
        result
    }

    /// Fails if a [`Self::turn`] is over. Only for a place from which the job can be resumed.
    #[inline]
    pub(crate) fn offer_pause(&self) -> Result<(), Stop> {
        if self.end_of_turn.is_some_and(|end| self.work >= end) { Err(Stop::ResourceLimit) } else { Ok(()) }
    }

    /// Runs an optional job with at most `allowance` more work. `None` means that this was not enough.
    pub(crate) fn attempt<T>(
        &mut self,
        allowance: u64,
        job: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.work_limit;
        self.work_limit = Some(self.work.saturating_add(allowance).min(outer.unwrap_or(u64::MAX)));
        let result = job(self);
        self.work = self.work.min(self.work_limit.unwrap_or(u64::MAX).saturating_add(1));
        self.work_limit = outer;
        match result {
            Err(Stop::ResourceLimit) => self.spend(0).map(|()| None),
            other => other.map(Some),
        }
    }
}
