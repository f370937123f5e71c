//! Runs independent jobs on all cores, so that neither their outcomes nor the work counted depend on the threads.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::budget::{Budget, Stop};

/// The threads of this process, unless the system refuses to start them.
///
/// A child of `fork` inherits its parent's pool but not the threads in it, so each process starts its own.
fn pool() -> Option<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let process = std::process::id();
    let lock = || POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((owner, pool)) = *lock()
        && owner == process
    {
        return Some(pool);
    }
    // The lock is free meanwhile, so that a `fork` by another thread is unlikely to copy it locked.
    let started = ThreadPoolBuilder::new().build().ok()?;
    let mut slot = lock();
    if slot.is_none_or(|(owner, _)| owner != process) {
        *slot = Some((process, Box::leak(Box::new(started))));
    }
    slot.map(|(_, pool)| pool)
}

/// The outcome of `job` for each item in order, or the first failure in that order. The work of all is charged to the
/// budget. Without `is_worth_threads` they run one after the other, to the same effect.
pub(crate) fn map<I: Sync, T: Send>(
    items: &[I],
    is_worth_threads: bool,
    budget: &mut Budget,
    job: impl Fn(&I, &mut Budget) -> Result<T, Stop> + Sync,
) -> Result<Vec<T>, Stop> {
    // Each job starts from the same budget, so its course does not depend on the others.
    let shared = budget.clone();
    let run = |item: &I| {
        let mut own = shared.clone();
        let outcome = job(item, &mut own);
        (outcome, own.spent() - shared.spent())
    };
    let pool = if is_worth_threads && items.len() > 1 { pool() } else { None };
    let mut ahead = Vec::new();
    if let Some(pool) = pool {
        // No job starts once those that have ended have used up the budget, or one before it has failed.
        let (total, first_failure) = (AtomicU64::new(0), AtomicUsize::new(usize::MAX));
        let run_if_needed = |(position, item): (usize, &I)| {
            if total.load(Ordering::Relaxed) > shared.left() || first_failure.load(Ordering::Relaxed) < position {
                return None;
            }
            let (outcome, work) = run(item);
            if outcome.is_err() {
                first_failure.fetch_min(position, Ordering::Relaxed);
            }
            total.fetch_add(work, Ordering::Relaxed);
            Some((outcome, work))
        };
        ahead = pool.install(|| items.par_iter().enumerate().with_max_len(1).map(run_if_needed).collect());
    }
    // The jobs that no thread has run are run here, as far as they are needed.
    ahead.resize_with(items.len(), || None);
    let mut outcomes = Vec::with_capacity(items.len());
    for (item, done) in items.iter().zip(ahead) {
        let (outcome, work) = done.unwrap_or_else(|| run(item));
        budget.spend(work)?;
        outcomes.push(outcome?);
    }
    Ok(outcomes)
}
