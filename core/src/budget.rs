//! What a query may spend, and what it spent.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a query has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Timeout,
    Cancelled,
    ResourceLimit,
    /// The method does not reach this problem, for the reason given.
    Incomplete(&'static str),
}

impl Stop {
    /// One of the engine's checks of its own work has failed.
    pub(crate) const FAULT: Self = Self::Incomplete("an internal check failed; please report this problem");
}

/// The limits of one query. A clone has the same limits, and counts its own work from there on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    work_limit: Option<u64>,
    cancelled: Arc<AtomicBool>,
    work: u64,
    /// The work at which a job that can be resumed has to pause.
    end_of_turn: Option<u64>,
    next_look_at_clock: u64,
}

impl Budget {
    /// Work is counted in steps that are the same on every run, of very roughly a microsecond each.
    pub(crate) fn new(deadline: Option<Instant>, work_limit: Option<u64>, cancelled: Arc<AtomicBool>) -> Self {
        Self { deadline, work_limit, cancelled, work: 0, end_of_turn: None, next_look_at_clock: 0 }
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
            if self.cancelled.load(Ordering::Relaxed) {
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

/// The method that found some interpolants, with the rounds of the paper's loop that it took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Direct,
    Halves { rounds: u64 },
    Counting,
    Cellwise,
    Paper { rounds: u64 },
    Outlined,
    Inductive,
}

impl Way {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Halves { .. } => "halves",
            Self::Counting => "counting",
            Self::Cellwise => "cellwise",
            Self::Paper { .. } => "paper",
            Self::Outlined => "outlined",
            Self::Inductive => "inductive",
        }
    }

    pub(crate) fn rounds(self) -> u64 {
        if let Self::Halves { rounds } | Self::Paper { rounds } = self { rounds } else { 0 }
    }
}

/// Totals over any number of queries.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) search_time: Duration,
    pub(crate) interpolation_time: Duration,
    pub(crate) simplification_time: Duration,
    pub(crate) certification_time: Duration,
    pub(crate) decisions: u64,
    pub(crate) conflicts: u64,
    pub(crate) pivots: u64,
    /// Array axiom instances given to the search.
    pub(crate) instances_tried: u64,
    /// Those that its refutations use.
    pub(crate) instances_used: u64,
    /// Distinct differences of arrays in the interpolants.
    pub(crate) diff_names: u64,
    /// By the name of a method: the queries that it answered.
    pub(crate) answers: BTreeMap<&'static str, u64>,
    /// Of the paper's loop, in those answers.
    pub(crate) rounds: u64,
}

impl Statistics {
    /// Adds the times and counts of a part of a query.
    pub(crate) fn add(&mut self, other: &Self) {
        self.add_counts_between(&Self::default(), other);
        self.instances_used += other.instances_used;
        self.search_time += other.search_time;
        self.interpolation_time += other.interpolation_time;
        self.simplification_time += other.simplification_time;
    }

    /// Adds what a search has counted from one of its reports to a later one.
    pub(crate) fn add_counts_between(&mut self, earlier: &Self, later: &Self) {
        self.decisions += later.decisions - earlier.decisions;
        self.conflicts += later.conflicts - earlier.conflicts;
        self.pivots += later.pivots - earlier.pivots;
        self.instances_tried += later.instances_tried - earlier.instances_tried;
    }
}

/// Runs a job and adds its duration to a total.
pub(crate) fn timed<T>(total: &mut Duration, job: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = job();
    *total += start.elapsed();
    result
}
