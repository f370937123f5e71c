//! The choices and the figures that a `Solver` and an `Interpreter` have in common.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::options::Heuristic;
use crate::session::Context;
use crate::{engine, terms};

/// The theory of arrays and, for the paper's, the language that interpolants keep to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Theory {
    /// SMT-LIB's arrays, with any index sort, constant arrays and `@diff`.
    #[default]
    SmtLib,
    /// `QF_ARDTO`: maxdiff arrays whose integer indexes are only compared.
    MaxdiffTo,
    /// `QF_ARDIDL`: maxdiff arrays over integer difference logic.
    MaxdiffIdl,
    /// `QF_ARDLIA`: maxdiff arrays over linear integer arithmetic.
    MaxdiffLia,
    /// `QF_ARDLRA`: maxdiff arrays over linear real arithmetic.
    MaxdiffLra,
}

impl Theory {
    pub(super) fn inner(self) -> terms::Theory {
        match self {
            Self::SmtLib => terms::Theory::SmtLib,
            Self::MaxdiffTo => terms::Theory::To,
            Self::MaxdiffIdl => terms::Theory::Idl,
            Self::MaxdiffLia => terms::Theory::Lia,
            Self::MaxdiffLra => terms::Theory::Lra,
        }
    }
}

/// Which of the many interpolants to prefer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strength {
    /// Close to what the earlier partitions say.
    Strong,
    /// Short.
    #[default]
    Small,
    /// Close to the negation of what the later partitions say.
    Weak,
    /// For an unrolled loop, an inductive invariant at every cut if one is found. Otherwise as [`Self::Small`].
    General,
}

impl Strength {
    pub(super) fn inner(self) -> engine::Strength {
        match self {
            Self::Strong => engine::Strength::Strong,
            Self::Small => engine::Strength::Small,
            Self::Weak => engine::Strength::Weak,
            Self::General => engine::Strength::General,
        }
    }
}

/// How interpolants are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// By whichever method suits the query.
    #[default]
    Automatic,
    /// By the paper's loop alone, which names diffs until each side can instantiate the axioms at its own terms.
    Paper,
}

impl Method {
    pub(super) fn inner(self) -> engine::Method {
        match self {
            Self::Automatic => engine::Method::Automatic,
            Self::Paper => engine::Method::Paper,
        }
    }
}

/// The names of the methods and heuristics that can be turned off, to measure what they earn. A later release may have
/// others.
pub fn heuristics() -> impl Iterator<Item = &'static str> {
    Heuristic::ALL.iter().map(|heuristic| heuristic.name())
}

/// Stops a solver or an interpreter from another thread.
///
/// ```
/// use maxdiff::{Reason, Solver, Status, Theory};
///
/// let mut solver = Solver::new(Theory::SmtLib);
/// let canceller = solver.canceller();
/// std::thread::spawn(move || canceller.cancel()).join().unwrap();
/// assert_eq!(solver.check(), Status::Unknown(Reason::Cancelled));
/// assert_eq!(solver.check(), Status::Sat);
/// ```
#[derive(Clone, Debug)]
pub struct Canceller(pub(super) Arc<AtomicBool>);

impl Canceller {
    /// Stops the query or script that is running, or else the next one. Those after it run as usual.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Takes back a [`cancel`](Self::cancel) that came too late for its query, so that it does not stop the next.
    pub fn withdraw(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// Totals over all queries so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Spent deciding satisfiability.
    pub search_time: Duration,
    /// Spent turning refutations into interpolants.
    pub interpolation_time: Duration,
    /// Spent simplifying interpolants.
    pub simplification_time: Duration,
    /// Spent proving the final interpolants, and on certificates.
    pub certification_time: Duration,
    /// Decisions of the search.
    pub decisions: u64,
    /// Conflicts of the search.
    pub conflicts: u64,
    /// Pivots of the simplex.
    pub pivots: u64,
    /// Instances of array axioms given to the search.
    pub instances_tried: u64,
    /// Those that its refutations use.
    pub instances_used: u64,
    /// Distinct differences of arrays in the interpolants.
    pub diff_names: u64,
    /// The name of each method that has answered, as in the manual's page on the algorithm, and how often it did.
    pub methods: Vec<(&'static str, u64)>,
    /// Rounds of the paper's loop in those answers.
    pub rounds: u64,
    /// The work of all queries, in the steps of [`Solver::set_resource_limit`](super::Solver::set_resource_limit).
    pub work: u64,
    /// The [heuristics] that have been used.
    pub heuristics: Vec<&'static str>,
    /// The place in the source of each internal check that has failed. Each is a bug, even if another method answered.
    pub faults: Vec<String>,
}

impl Statistics {
    pub(super) fn of(context: &Context) -> Self {
        let totals = &context.statistics;
        Self {
            search_time: totals.search_time,
            interpolation_time: totals.interpolation_time,
            simplification_time: totals.simplification_time,
            certification_time: totals.certification_time,
            decisions: totals.decisions,
            conflicts: totals.conflicts,
            pivots: totals.pivots,
            instances_tried: totals.instances_tried,
            instances_used: totals.instances_used,
            diff_names: totals.diff_names,
            methods: totals.answers.iter().map(|(&name, &count)| (name, count)).collect(),
            rounds: totals.rounds,
            work: totals.work,
            heuristics: context.limits.options.used().map(Heuristic::name).collect(),
            faults: context.limits.options.faults(),
        }
    }
}
