//! What queries have spent.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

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
    /// The steps that the budgets of the queries have counted.
    pub(crate) work: u64,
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
