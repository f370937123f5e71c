//! Puts queries to `maxdiff`. An `Smt` is one incremental solver, whose work counts on a clock.

mod bridge;
mod readable;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use maxdiff::{Error, Guess, Reason, Status, Strength, Term as SmtTerm, Theory};

pub(crate) use bridge::Bridge;

use crate::clock::{Clock, Stop};
use crate::terms::{Set, Term, Terms};

/// The work that a query costs beyond what `maxdiff` counts, in steps.
const WORK_PER_QUERY: u64 = 4;
/// The same for making a solver.
const WORK_PER_SOLVER: u64 = 60;

/// Has the work of a solver's queries count on a clock, which may also stop them.
pub(crate) struct Meter {
    clock: Clock,
    /// What the solver has reported while its queries ran, and what has been charged for those that have ended.
    reported: Arc<AtomicU64>,
    charged: u64,
}

impl Meter {
    pub(crate) fn attach(solver: &mut maxdiff::Solver, clock: &Clock) -> Self {
        let meter = Self { clock: clock.clone(), reported: Arc::default(), charged: solver.work() };
        let (clock, reported) = (clock.clone(), Arc::clone(&meter.reported));
        solver.set_progress_callback(move |steps| {
            reported.fetch_add(steps, Ordering::Relaxed);
            if clock.spend(steps).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        meter
    }

    /// Charges what the last query has not reported, and `extra`. Fails if the clock has stopped.
    pub(crate) fn settle(&mut self, solver: &maxdiff::Solver, extra: u64) -> Result<(), Stop> {
        let unreported = (solver.work() - self.charged).saturating_sub(self.reported.swap(0, Ordering::Relaxed));
        self.charged = solver.work();
        self.clock.spend(unreported + extra)
    }
}

pub(crate) struct Smt {
    bridge: Bridge,
    meter: Meter,
    /// Those of the last check.
    assumptions: Vec<(Term, SmtTerm)>,
}

impl Smt {
    pub(crate) fn new(clock: &Clock) -> Result<Self, Stop> {
        Self::over(Bridge::new(), clock)
    }

    fn over(mut bridge: Bridge, clock: &Clock) -> Result<Self, Stop> {
        clock.spend(WORK_PER_SOLVER)?;
        let meter = Meter::attach(&mut bridge.solver, clock);
        Ok(Self { bridge, meter, assumptions: Vec::new() })
    }

    /// A solver with one assertion.
    pub(crate) fn with(clock: &Clock, terms: &Terms, formula: Term) -> Result<Self, Stop> {
        let mut smt = Self::new(clock)?;
        smt.assert(terms, formula)?;
        Ok(smt)
    }

    /// Asserts a formula for good.
    pub(crate) fn assert(&mut self, terms: &Terms, formula: Term) -> Result<(), Stop> {
        let formula = self.bridge.export(terms, formula)?;
        self.bridge.solver.assert(formula)?;
        Ok(())
    }

    /// Whether the assertions and the assumptions, which may be any formulas, can all hold.
    pub(crate) fn is_sat(&mut self, terms: &Terms, assumptions: &[Term]) -> Result<bool, Stop> {
        self.is_sat_within(terms, assumptions, None)?.ok_or(Stop::Limit(Reason::ResourceLimit))
    }

    /// Like `is_sat`, with `None` if it takes more work than `allowance`.
    pub(crate) fn is_sat_within(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        allowance: Option<u64>,
    ) -> Result<Option<bool>, Stop> {
        let exported = self.bridge.export_all(terms, assumptions)?;
        self.meter.settle(&self.bridge.solver, assumptions.len() as u64 / 8)?;
        self.assumptions.clear();
        self.assumptions.extend(assumptions.iter().copied().zip(exported.iter().copied()));
        self.bridge.solver.set_resource_limit(allowance);
        let status = self.bridge.solver.check_assuming(&exported);
        self.bridge.solver.set_resource_limit(None);
        match self.settle(terms, status)? {
            Status::Unknown(Reason::ResourceLimit) => Ok(None),
            Status::Unknown(reason) => Err(Stop::GaveUp(reason.to_string())),
            status => Ok(Some(status == Status::Sat)),
        }
    }

    /// Charges a query. If the clock has stopped it, that is the reason.
    fn settle<T>(&mut self, terms: &Terms, outcome: Result<T, Error>) -> Result<T, Stop> {
        self.meter.settle(&self.bridge.solver, WORK_PER_QUERY + terms.take_work())?;
        Ok(outcome?)
    }

    /// After an unsatisfiable check: assumptions that suffice for that, in the order given.
    pub(crate) fn failed_assumptions(&mut self, terms: &Terms) -> Result<Vec<Term>, Stop> {
        let failed = self.bridge.solver.failed_assumptions();
        let failed: Set<_> = self.settle(terms, failed)?.into_iter().collect();
        Ok(self.assumptions.iter().filter(|(_, theirs)| failed.contains(theirs)).map(|&(own, _)| own).collect())
    }

    /// After a satisfiable check: the value of any term.
    pub(crate) fn value(&mut self, terms: &mut Terms, term: Term) -> Result<Term, Stop> {
        let theirs = self.bridge.export(terms, term)?;
        let value = self.bridge.solver.value(theirs)?;
        self.meter.settle(&self.bridge.solver, 1)?;
        Ok(self.bridge.import(terms, value)?)
    }

    pub(crate) fn values(&mut self, terms: &mut Terms, list: &[Term]) -> Result<Vec<Term>, Stop> {
        // A declaration after the first value would make the solver copy its signature again.
        self.bridge.export_all(terms, list)?;
        list.iter().map(|&term| self.value(terms, term)).collect()
    }

    pub(crate) fn is_true(&mut self, terms: &mut Terms, formula: Term) -> Result<bool, Stop> {
        Ok(self.value(terms, formula)? == Term::TRUE)
    }

    /// After a satisfiable check, for a formula that is true in the model: literals over `keep` that are true there too,
    /// and under which the other variables can be chosen so that the formula holds.
    pub(crate) fn project(&mut self, terms: &mut Terms, formula: Term, keep: &[Term]) -> Result<Vec<Term>, Stop> {
        let (formula, keep) = (self.bridge.export(terms, formula)?, self.bridge.export_all(terms, keep)?);
        let literals = self.bridge.solver.project(formula, &keep);
        let literals = self.settle(terms, literals)?;
        let literals = self.bridge.import_all(terms, &literals)?;
        let cube = terms.and(&literals);
        Ok(terms.conjuncts(cube))
    }
}

/// Guesses what states have in common, by the method of `maxdiff`'s strength `general`.
impl Smt {
    /// `variables` are Boolean or numeric, and `hints` are atoms over them.
    pub(crate) fn begin_guess(&mut self, terms: &Terms, variables: &[Term], hints: &[Term]) -> Result<Guess, Stop> {
        let (variables, hints) = (self.bridge.export_all(terms, variables)?, self.bridge.export_all(terms, hints)?);
        let guess = self.bridge.solver.begin_guess(&variables, &hints);
        self.settle(terms, guess)
    }

    /// Adds a state. Returns formulas that hold in all so far.
    pub(crate) fn weaken_guess(
        &mut self,
        terms: &mut Terms,
        guess: &mut Guess,
        state: &[Term],
    ) -> Result<Vec<Term>, Stop> {
        let state = self.bridge.export_all(terms, state)?;
        let facts = self.bridge.solver.weaken_guess(guess, &state);
        let facts = self.settle(terms, facts)?;
        Ok(self.bridge.import_all(terms, &facts)?)
    }
}

/// An interpolant for each cut of a sequence of formulas, or `None` if they can all hold. Interpolants may have `@diff`.
pub(crate) fn interpolate(
    clock: &Clock,
    terms: &mut Terms,
    sequence: &[Term],
    strength: Strength,
) -> Result<Option<Vec<Term>>, Stop> {
    interpolate_in(Theory::SmtLib, clock, terms, sequence, strength)
}

/// The same in any theory of arrays.
pub(crate) fn interpolate_in(
    theory: Theory,
    clock: &Clock,
    terms: &mut Terms,
    sequence: &[Term],
    strength: Strength,
) -> Result<Option<Vec<Term>>, Stop> {
    let mut smt = Smt::over(Bridge::with_theory(theory), clock)?;
    smt.bridge.solver.set_strength(strength);
    let mut partitions = Vec::new();
    for formula in smt.bridge.export_all(terms, sequence)? {
        partitions.push([smt.bridge.solver.assert(formula)?]);
    }
    if smt.is_sat(terms, &[])? {
        return Ok(None);
    }
    let answer = smt.bridge.solver.interpolate_sequence(&partitions);
    let answer = smt.settle(terms, answer)?;
    Ok(Some(smt.bridge.import_all(terms, &answer.terms)?))
}
