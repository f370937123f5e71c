//! Counts work, and stops it at the limits.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

use maxdiff::{ErrorKind, Reason};

use crate::heuristics::Heuristic;
use crate::portfolio::Lane;
use crate::tuning::STEPS_BETWEEN_LOOKS;

/// Why work ends without a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// A limit was reached, or another engine has answered.
    Limit(Reason),
    /// The method does not reach this problem, for the reason given.
    GaveUp(String),
}

impl Stop {
    pub(crate) fn gave_up(why: &str) -> Self {
        Self::GaveUp(why.to_owned())
    }

    /// A check of the solver's own work has failed. That is a bug, so tests fail on it.
    #[track_caller]
    pub(crate) fn fault(what: &str) -> Self {
        debug_assert!(false, "{what}");
        Self::GaveUp(format!("an internal check failed: {what}"))
    }
}

impl From<maxdiff::Error> for Stop {
    fn from(error: maxdiff::Error) -> Self {
        let is_expected = matches!(error.kind(), ErrorKind::Stopped(_) | ErrorKind::Limit | ErrorKind::Unsupported);
        if is_expected { Self::gave_up(error.message()) } else { Self::fault(error.message()) }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit(reason) => reason.fmt(f),
            Self::GaveUp(why) => f.write_str(why),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) deadline: Option<Instant>,
    /// For each clock, in steps.
    pub(crate) work: Option<u64>,
    pub(crate) cancelled: Arc<AtomicBool>,
    /// The heuristics that are turned off.
    pub(crate) without: Vec<Heuristic>,
}

impl Limits {
    /// Whether the work has been cancelled, or the time is up.
    pub(crate) fn reached(&self) -> Option<Reason> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Some(Reason::Cancelled);
        }
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Reason::Timeout)
    }

    /// Fails if a limit is `reached`.
    pub(crate) fn check(&self) -> Result<(), Stop> {
        self.reached().map_or(Ok(()), |reason| Err(Stop::Limit(reason)))
    }
}

/// The work of one thread, in steps that are the same on every run. A clone counts on the same clock.
#[derive(Clone)]
pub(crate) struct Clock(Arc<Tally>);

struct Tally {
    limits: Limits,
    /// Of an engine in a race.
    lane: Option<Lane>,
    work: AtomicU64,
    next_look: AtomicU64,
}

impl Clock {
    pub(crate) fn new(limits: Limits, lane: Option<Lane>) -> Self {
        Self(Arc::new(Tally { limits, lane, work: AtomicU64::new(0), next_look: AtomicU64::new(0) }))
    }

    /// A clock for work that may be left undone. It has its own allowance, and no engine waits for it.
    pub(crate) fn aside(&self, allowance: u64) -> Self {
        Self::new(Limits { work: Some(allowance), ..self.0.limits.clone() }, None)
    }

    pub(crate) fn work(&self) -> u64 {
        self.0.work.load(Ordering::Relaxed)
    }

    pub(crate) fn allows(&self, heuristic: Heuristic) -> bool {
        !self.0.limits.without.contains(&heuristic)
    }

    pub(crate) fn lane(&self) -> Option<&Lane> {
        self.0.lane.as_ref()
    }

    /// Counts work, and waits if this engine is too far ahead of the others. Once it has failed it always does.
    pub(crate) fn spend(&self, steps: u64) -> Result<(), Stop> {
        let Tally { limits, lane, work, next_look } = &*self.0;
        let total = work.fetch_add(steps, Ordering::Relaxed) + steps;
        if total < next_look.load(Ordering::Relaxed) {
            return Ok(());
        }
        limits.check()?;
        if limits.work.is_some_and(|limit| total > limit) {
            return Err(Stop::Limit(Reason::ResourceLimit));
        }
        if let Some(lane) = lane {
            lane.keep_pace(total)?;
        }
        next_look.store(total + STEPS_BETWEEN_LOOKS, Ordering::Relaxed);
        Ok(())
    }
}
