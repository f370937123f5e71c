//! The limits on input, and the budget that keeps time and memory in proportion to it.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::{Result, refuse, require};

/// The size of the largest certificate or problem that the checker reads: 256 MiB.
pub const MAX_BYTES: usize = 1 << 28;

/// A bound, and what it counts.
pub(crate) struct Limit(pub(crate) usize, pub(crate) &'static str);

pub(crate) const BYTES: Limit = Limit(MAX_BYTES, "bytes in a file");
pub(crate) const TOKENS: Limit = Limit(1 << 26, "tokens in a script");
pub(crate) const NESTING: Limit = Limit(1_000_000, "nested parentheses");
pub(crate) const NUMERAL_DIGITS: Limit = Limit(10_000, "digits in a numeral");
pub(crate) const VALUE_DIGITS: Limit = Limit(100_000, "digits in a number");
pub(crate) const TERMS: Limit = Limit(5_000_000, "distinct terms");
pub(crate) const DISTINCT: Limit = Limit(2_000, "arguments of distinct");
pub(crate) const SORT_NESTING: Limit = Limit(100, "nested sorts");
pub(crate) const SORT_NODES: Limit = Limit(10_000, "nodes in a sort");
pub(crate) const DIFF_ITERATIONS: Limit = Limit(1_000, "iterations of diff");

impl Limit {
    pub(crate) fn admit(&self, amount: usize) -> Result<()> {
        require!(amount <= self.0, Limit, "past the limit of {} {}", self.0, self.1);
        Ok(())
    }
}

/// What is left to spend. A few bytes can stand for a large clause or number, so size alone bounds nothing.
///
/// One thread spends a budget. The counters are atomic only so that a finished problem can be shared.
pub(crate) struct Budget {
    work: AtomicUsize,
    space: AtomicUsize,
}

impl Budget {
    pub(crate) fn for_input(bytes: usize) -> Self {
        Self { work: bytes.saturating_mul(256).saturating_add(1 << 27).into(), space: (1 << 29).into() }
    }

    /// As much as is left of this one, for work whose failure must not use it up.
    #[cfg(feature = "z3")]
    pub(crate) fn duplicate(&self) -> Self {
        Self { work: self.work.load(Relaxed).into(), space: self.space.load(Relaxed).into() }
    }

    /// Pays for about this many small operations.
    pub(crate) fn spend(&self, operations: usize) -> Result<()> {
        take(&self.work, operations, "work for input of this size")
    }

    /// Pays for storing this many bytes.
    pub(crate) fn keep(&self, bytes: usize) -> Result<()> {
        take(&self.space, bytes, "512 MiB of clauses, numbers and text")
    }
}

fn take(counter: &AtomicUsize, amount: usize, what: &str) -> Result<()> {
    let Some(left) = counter.load(Relaxed).checked_sub(amount) else { refuse!(Limit, "past the limit of {what}") };
    counter.store(left, Relaxed);
    Ok(())
}
