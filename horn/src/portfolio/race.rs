//! Keeps the engines' threads in step by counted work, so that the outcome is the same on any number of cores.
//!
//! Each engine has a *time*: when it starts, plus its work times its weight. None may run far ahead of the slowest, so the
//! cores go to those behind. The result with the earliest time counts, once every other engine has passed that time. A
//! message is read only when all engines have passed the time at which it was sent.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use maxdiff::Reason;

use crate::clock::{Limits, Stop};

/// An engine may be ahead of the slowest by this much time, and by this share of the slowest's time.
const LEAD: u64 = 1_500;
const LEAD_SHARE: u64 = 8;
/// How long the referee waits before it looks at the limits again.
const PATIENCE: Duration = Duration::from_millis(20);
/// The time of an engine that has ended.
const ENDED: u64 = u64::MAX;

/// The engines of one problem. They end with an `R`, and send each other an `M`.
pub(super) struct Race<R, M> {
    state: Mutex<State<R, M>>,
    /// One for each engine, and last the referee's.
    signals: Vec<Condvar>,
}

struct State<R, M> {
    /// By engine: a time that it has reached.
    times: Vec<u64>,
    /// By engine, and last the referee: the time that all engines must reach before it goes on, if it is waiting.
    awaited: Vec<Option<u64>>,
    /// Those that the referee has not taken yet, each with its time and its engine.
    results: Vec<(u64, usize, R)>,
    messages: Vec<(u64, usize, Arc<M>)>,
    /// While the referee examines a result, the engines rest.
    is_paused: bool,
    is_over: bool,
}

impl<R, M> State<R, M> {
    fn slowest(&self) -> u64 {
        self.times.iter().copied().min().unwrap_or(ENDED)
    }

    /// The position of the earliest result.
    fn earliest_result(&self) -> Option<usize> {
        (0..self.results.len()).min_by_key(|&position| (self.results[position].0, self.results[position].1))
    }

    /// Whether an engine at this time can no longer be the first.
    fn is_beaten(&self, time: u64) -> bool {
        self.is_paused || self.results.iter().any(|result| result.0 < time)
    }
}

/// The time that all engines must have reached before one goes on at `time`.
fn horizon(time: u64) -> u64 {
    time.saturating_sub(LEAD + time / LEAD_SHARE)
}

impl<R, M> Race<R, M> {
    pub(super) fn new(starts: Vec<u64>) -> Self {
        let waiters = starts.len() + 1;
        let state = State {
            times: starts,
            awaited: vec![None; waiters],
            results: Vec::new(),
            messages: Vec::new(),
            is_paused: false,
            is_over: false,
        };
        Self { state: Mutex::new(state), signals: (0..waiters).map(|_| Condvar::new()).collect() }
    }

    fn lock(&self) -> MutexGuard<'_, State<R, M>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Wakes those who have waited for the slowest engine long enough.
    fn wake(&self, state: &mut State<R, M>) {
        let slowest = state.slowest();
        for (awaited, signal) in state.awaited.iter_mut().zip(&self.signals) {
            if awaited.take_if(|time| *time <= slowest).is_some() {
                signal.notify_one();
            }
        }
    }

    fn wake_all(&self) {
        self.signals.iter().for_each(Condvar::notify_one);
    }

    /// Notes an engine's time, and returns once it may go on. All engines have then reached the horizon of that time.
    pub(super) fn keep_pace(&self, engine: usize, time: u64) -> Result<(), Stop> {
        let mut state = self.lock();
        state.times[engine] = time;
        self.wake(&mut state);
        // One that has had to wait goes on only when it has room for a while.
        let mut needed = horizon(time);
        while !state.is_over && (state.is_beaten(time) || state.slowest() < needed) {
            needed = horizon(time).midpoint(time);
            if !state.is_beaten(time) {
                state.awaited[engine] = Some(needed);
                self.wake(&mut state);
                if state.awaited[engine].is_none() {
                    continue;
                }
            }
            state = self.signals[engine].wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        if state.is_over { Err(Stop::Limit(Reason::Cancelled)) } else { Ok(()) }
    }

    pub(super) fn send(&self, engine: usize, time: u64, message: M) {
        self.lock().messages.push((time, engine, Arc::new(message)));
    }

    /// The other engines' messages from the time `since` up to the horizon of `time`, which becomes the new `since`.
    pub(super) fn receive(&self, engine: usize, time: u64, since: &mut u64) -> Result<Vec<Arc<M>>, Stop> {
        self.keep_pace(engine, time)?;
        let period = *since..horizon(time).max(*since);
        *since = period.end;
        let is_new = |message: &&(u64, usize, _)| period.contains(&message.0) && message.1 != engine;
        let mut messages: Vec<_> = self.lock().messages.iter().filter(is_new).cloned().collect();
        messages.sort_by_key(|&(time, sender, _)| (time, sender));
        Ok(messages.into_iter().map(|(_, _, message)| message).collect())
    }

    /// Ends an engine. Its result holds the others back only if it `may_win`.
    pub(super) fn finish(&self, engine: usize, time: u64, result: R, may_win: bool) {
        let mut state = self.lock();
        state.times[engine] = ENDED;
        state.results.push((if may_win { time } else { ENDED }, engine, result));
        self.wake(&mut state);
        self.signals[self.signals.len() - 1].notify_one();
    }

    /// For the referee: the next result in the order of time, with its engine. `None` when all have been taken.
    pub(super) fn next_result(&self, limits: &Limits) -> Result<Option<(usize, R)>, Stop> {
        let referee = self.signals.len() - 1;
        let mut state = self.lock();
        if std::mem::take(&mut state.is_paused) {
            self.wake_all();
        }
        loop {
            limits.check()?;
            let earliest = state.earliest_result();
            let needed = earliest.map_or(ENDED, |position| state.results[position].0.saturating_add(1));
            if state.slowest() >= needed {
                state.is_paused = true;
                return Ok(earliest
                    .map(|position| state.results.remove(position))
                    .map(|(_, engine, result)| (engine, result)));
            }
            state.awaited[referee] = Some(needed);
            state = self.signals[referee].wait_timeout(state, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    /// Has every engine stop at its next look at the clock.
    pub(super) fn end(&self) {
        self.lock().is_over = true;
        self.wake_all();
    }
}
