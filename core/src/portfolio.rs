//! The one loop that chooses among methods: a table of them goes in, and the answer of the first to succeed comes out.
//!
//! It goes down the table again and again, and gives each method that applies its allowance of work. Work is counted and
//! never timed, so the same method wins on every run. `solver::encodings` has the rows that decide formulas, and
//! `engine::table` those that interpolate.

use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, Options};

/// A row of a table: one way to an answer `A` of a problem `P`.
pub(crate) struct MethodRow<P, A> {
    /// Its off switch. Only a method that the others fall back on has none.
    pub(crate) switch: Option<Heuristic>,
    /// Asked once, when the loop first comes to the row.
    pub(crate) applies: fn(&mut P, &Options) -> bool,
    /// The work that the other methods may do before its first turn.
    pub(crate) delay: fn(&P, &Options) -> u64,
    /// The work that a turn may cost.
    pub(crate) allowance: fn(&P, &Options, Turn) -> u64,
    pub(crate) on_exhaustion: OnExhaustion,
    /// Takes a turn, given the number of its earlier ones.
    pub(crate) run: fn(&mut P, u32, &mut Budget) -> Result<A, Stop>,
}

/// When a method gets a turn.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    /// The number of its earlier turns.
    pub(crate) number: u32,
    /// The work of all methods so far.
    pub(crate) spent: u64,
}

/// What becomes of a method whose allowance runs out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnExhaustion {
    /// It pauses, and goes on in its next turn.
    Resume,
    /// It starts anew in its next turn.
    Restart,
    /// It gets no further turn.
    GiveUp,
}

/// Where a method stands in one run of its table.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// It has not been asked yet whether it applies.
    Unseen,
    Live {
        turns: u32,
    },
    Retired,
}

/// The progress of a table's methods on one problem.
pub(crate) struct Portfolio<'a, P, A> {
    methods: &'a [MethodRow<P, A>],
    /// By method.
    standings: Vec<Standing>,
    /// The method whose turn it is.
    position: usize,
    /// The work of all turns so far.
    spent: u64,
    /// What to report if every method retires.
    failure: Stop,
}

impl<'a, P, A> Portfolio<'a, P, A> {
    pub(crate) fn new(methods: &'a [MethodRow<P, A>]) -> Self {
        let failure = Stop::Incomplete("no method that is turned on applies");
        Self { methods, standings: vec![Standing::Unseen; methods.len()], position: 0, spent: 0, failure }
    }

    /// Runs the methods in turn until one answers, all have retired, or the budget is spent.
    pub(crate) fn run(&mut self, problem: &mut P, budget: &mut Budget) -> Result<A, Stop> {
        while self.standings.iter().any(|&standing| standing != Standing::Retired) {
            if let Some(turns) = self.admit(problem, budget.options()) {
                let start = budget.spent();
                let outcome = self.take_turn(problem, turns, budget);
                self.spent += budget.spent() - start;
                match outcome {
                    Ok(Some(answer)) => return Ok(answer),
                    Ok(None) => self.note_exhaustion(turns),
                    Err(stop) => self.retire(stop, budget.options())?,
                }
            }
            self.position = (self.position + 1) % self.methods.len();
        }
        Err(self.failure.clone())
    }

    /// Retires the method that has had the last turn, because it failed or its answer was of no use. A limit of the whole
    /// query is handed back, since no other method could go on.
    pub(crate) fn retire(&mut self, stop: Stop, options: &Options) -> Result<(), Stop> {
        match stop {
            Stop::Timeout | Stop::Cancelled | Stop::ResourceLimit => return Err(stop),
            Stop::NotApplicable => {}
            Stop::Incomplete(_) if matches!(self.failure, Stop::Fault(_)) => {}
            Stop::Incomplete(_) => self.failure = stop,
            Stop::Fault(place) => {
                options.record_fault(place);
                self.failure = stop;
            }
        }
        self.standings[self.position] = Standing::Retired;
        Ok(())
    }

    /// If the present method gets a turn now, the number of its earlier ones.
    fn admit(&mut self, problem: &mut P, options: &Options) -> Option<u32> {
        let method = &self.methods[self.position];
        if self.standings[self.position] == Standing::Unseen {
            let is_off = method.switch.is_some_and(|switch| options.is_off(switch));
            let applies = !is_off && (method.applies)(problem, options);
            self.standings[self.position] = if applies { Standing::Live { turns: 0 } } else { Standing::Retired };
        }
        let Standing::Live { turns } = self.standings[self.position] else { return None };
        if turns == 0 && self.must_wait(problem, options) {
            return None;
        }
        if let Some(switch) = method.switch {
            options.record_use(switch);
        }
        Some(turns)
    }

    /// A method waits for its delay to pass, but only while one with a shorter delay is left.
    fn must_wait(&self, problem: &P, options: &Options) -> bool {
        let delay = (self.methods[self.position].delay)(problem, options);
        self.spent < delay && self.others().any(|other| (other.delay)(problem, options) < delay)
    }

    /// The methods that have not retired, but for the present one.
    fn others(&self) -> impl Iterator<Item = &MethodRow<P, A>> {
        let is_other = |&position: &usize| position != self.position && self.standings[position] != Standing::Retired;
        (0..self.methods.len()).filter(is_other).map(|position| &self.methods[position])
    }

    /// `None` if the allowance runs out. The last method left needs none, unless it would give up.
    fn take_turn(&self, problem: &mut P, turns: u32, budget: &mut Budget) -> Result<Option<A>, Stop> {
        let method = &self.methods[self.position];
        let is_last_resort = method.on_exhaustion != OnExhaustion::GiveUp && self.others().next().is_none();
        let turn = Turn { number: turns, spent: self.spent };
        let allowance = if is_last_resort { u64::MAX } else { (method.allowance)(problem, budget.options(), turn) };
        let job = |budget: &mut Budget| (method.run)(problem, turns, budget);
        match method.on_exhaustion {
            OnExhaustion::Resume => budget.turn(allowance, job),
            OnExhaustion::Restart | OnExhaustion::GiveUp => budget.attempt(allowance, job),
        }
    }

    fn note_exhaustion(&mut self, turns: u32) {
        self.standings[self.position] = match self.methods[self.position].on_exhaustion {
            OnExhaustion::GiveUp => Standing::Retired,
            OnExhaustion::Resume | OnExhaustion::Restart => Standing::Live { turns: turns + 1 },
        };
    }
}

#[cfg(test)]
mod tests {
    use std::panic::Location;

    use super::*;

    /// The problem is a log of the turns taken.
    type LoggingRow = MethodRow<Vec<&'static str>, &'static str>;
    type Run = fn(&mut Vec<&'static str>, u32, &mut Budget) -> Result<&'static str, Stop>;

    fn row(run: Run) -> LoggingRow {
        MethodRow {
            switch: None,
            applies: |_, _| true,
            delay: |_, _| 0,
            allowance: |_, _, turn| 10 << turn.number,
            on_exhaustion: OnExhaustion::Restart,
            run,
        }
    }

    fn cost(
        log: &mut Vec<&'static str>,
        name: &'static str,
        work: u64,
        budget: &mut Budget,
    ) -> Result<&'static str, Stop> {
        log.push(name);
        budget.spend(work).map(|()| name)
    }

    #[test]
    fn methods_take_turns_with_growing_allowances_and_a_delayed_one_joins_later() {
        let dear = row(|log, _, budget| cost(log, "dear", 1000, budget));
        let late = MethodRow { delay: |_, _| 25, ..row(|log, _, budget| cost(log, "late", 15, budget)) };
        let mut log = Vec::new();
        assert_eq!(Portfolio::new(&[dear, late]).run(&mut log, &mut Budget::default()), Ok("late"));
        assert_eq!(log, ["dear", "dear", "late", "dear", "late"]);
    }

    #[test]
    fn a_fault_is_recorded_and_the_next_method_answers() {
        let faulty = row(|_, _, _| Err(Stop::Fault(Location::caller())));
        let sound = MethodRow { delay: |_, _| u64::MAX, ..row(|log, _, budget| cost(log, "sound", 1000, budget)) };
        let (mut log, mut budget) = (Vec::new(), Budget::default());
        assert_eq!(Portfolio::new(&[faulty, sound]).run(&mut log, &mut budget), Ok("sound"));
        assert_eq!(log, ["sound"]);
        assert!(matches!(&budget.options().faults()[..], [place] if place.contains("portfolio.rs")));
    }

    #[test]
    fn the_reason_of_a_method_that_applied_is_reported() {
        let table = [row(|_, _, _| Err(Stop::Incomplete("a corner"))), row(|_, _, _| Err(Stop::NotApplicable))];
        let outcome = Portfolio::new(&table).run(&mut Vec::new(), &mut Budget::default());
        assert_eq!(outcome, Err(Stop::Incomplete("a corner")));
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "an internal check failed")]
    fn a_fault_fails_the_test_that_meets_it() {
        Stop::fault();
    }
}
