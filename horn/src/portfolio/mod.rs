//! A canonical system goes in; the engines run on it side by side, and their witnesses come out in a fixed order.

mod race;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use race::Race;

use crate::clauses::System;
use crate::clock::{Clock, Limits, Stop};
use crate::engines::Engine;
use crate::induction::Induction;
use crate::minimise::minimised;
use crate::terms::{Parcel, Terms};
use crate::witness::{Model, Witness};

/// A witness, with the terms that it needs in another engine's arena.
struct Packed {
    witness: Witness,
    parcel: Parcel,
}

impl Packed {
    fn new(terms: &Terms, common: usize, mut witness: Witness) -> Self {
        let roots: Vec<_> = witness.terms_mut().into_iter().map(|term| *term).collect();
        Self { parcel: Parcel::pack(terms, &roots, common), witness }
    }

    fn unpack(&self, terms: &mut Terms) -> Witness {
        let (copy, mut witness) = (self.parcel.unpack(terms), self.witness.clone());
        for term in witness.terms_mut() {
            *term = copy(*term);
        }
        witness
    }
}

/// How an engine has ended, after how much work.
struct Ending {
    /// The outer error is a panic.
    outcome: thread::Result<Result<Packed, Stop>>,
    work: u64,
}

/// An engine's place in the race.
#[derive(Clone)]
pub(crate) struct Lane {
    race: Arc<Race<Ending, Packed>>,
    position: usize,
    engine: &'static Engine,
}

impl Lane {
    fn time(&self, work: u64) -> u64 {
        self.engine.start + work * self.engine.weight
    }

    pub(crate) fn keep_pace(&self, work: u64) -> Result<(), Stop> {
        self.race.keep_pace(self.position, self.time(work))
    }
}

/// What one engine works with.
pub(crate) struct Context {
    /// The engine's own. It may add sorts, but no witness or shared invariant may have one of those.
    pub(crate) terms: Terms,
    pub(crate) system: Arc<System>,
    pub(crate) clock: Clock,
    /// The invariants that it has shared or received. They are inductive, and are added to the model that it returns.
    pub(crate) known: Model,
    /// The number of terms that all engines have in common.
    common: usize,
    /// The time up to which it has received.
    received: u64,
}

impl Context {
    /// For an engine that runs another on a system of its own, such as an abstraction. Its work counts on `clock`.
    #[expect(dead_code, reason = "no engine has an abstraction yet")]
    pub(crate) fn alone(terms: Terms, system: System, clock: &Clock) -> Self {
        let known = Model::trivial(&system);
        Self { terms, system: Arc::new(system), clock: clock.clone(), known, common: 0, received: 0 }
    }

    fn lane(&self) -> Option<Lane> {
        if self.common == 0 { None } else { self.clock.lane().cloned() }
    }

    fn learn(&mut self, invariants: &Model) {
        for predicate in self.system.predicates() {
            self.known.strengthen(predicate, invariants.invariant(predicate).iter().cloned());
        }
    }

    /// Tells the other engines of invariants that are inductive together with those `known`.
    pub(crate) fn share(&mut self, invariants: Model) {
        self.learn(&invariants);
        if let Some(lane) = self.lane() {
            let message = Packed::new(&self.terms, self.common, Witness::Safe(invariants));
            lane.race.send(lane.position, lane.time(self.clock.work()), message);
        }
    }

    /// The invariants that other engines have shared since the last call.
    pub(crate) fn receive(&mut self) -> Result<Vec<Model>, Stop> {
        let Some(lane) = self.lane() else { return Ok(Vec::new()) };
        let mut news = Vec::new();
        for message in lane.race.receive(lane.position, lane.time(self.clock.work()), &mut self.received)? {
            if let Witness::Safe(invariants) = message.unpack(&mut self.terms) {
                self.learn(&invariants);
                news.push(invariants);
            }
        }
        Ok(news)
    }

    /// Adds to a model what it needs of the known invariants.
    fn complete(&mut self, model: Model) -> Result<Model, Stop> {
        if self.known.invariants.iter().all(Vec::is_empty) {
            return Ok(model);
        }
        let mut whole = model;
        for predicate in self.system.predicates() {
            whole.strengthen(predicate, self.known.invariant(predicate).iter().cloned());
        }
        let needed = Induction::new(&self.system, &self.clock).needed(&mut self.terms, &whole)?;
        needed.ok_or_else(|| Stop::gave_up("an engine's invariants could not be confirmed"))
    }
}

/// The engines that are running. Dropping it stops them.
pub(crate) struct Portfolio {
    race: Arc<Race<Ending, Packed>>,
    engines: Vec<&'static Engine>,
    limits: Limits,
}

/// What an engine has found.
pub(crate) struct Finding {
    pub(crate) engine: &'static str,
    pub(crate) work: u64,
    pub(crate) witness: Result<Witness, Stop>,
}

impl Portfolio {
    pub(crate) fn start(terms: &Terms, system: System, engines: Vec<&'static Engine>, limits: &Limits) -> Self {
        let race = Arc::new(Race::new(engines.iter().map(|engine| engine.start).collect()));
        let (terms, system) = (Arc::new(Mutex::new(terms.clone())), Arc::new(system));
        for (position, &engine) in engines.iter().enumerate() {
            let lane = Lane { race: Arc::clone(&race), position, engine };
            let (terms, system, limits) = (Arc::clone(&terms), Arc::clone(&system), limits.clone());
            let job = move || {
                let clock = Clock::new(limits, Some(lane.clone()));
                let copy_terms = || terms.lock().unwrap_or_else(PoisonError::into_inner).clone();
                let outcome = catch_unwind(AssertUnwindSafe(|| run(engine, copy_terms, system, &clock)));
                let (may_win, work) = (matches!(outcome, Ok(Ok(_))), clock.work());
                lane.race.finish(position, lane.time(work), Ending { outcome, work }, may_win);
            };
            if let Err(error) = thread::Builder::new().name(engine.name.to_owned()).spawn(job) {
                let outcome = Ok(Err(Stop::GaveUp(format!("cannot start a thread: {error}"))));
                race.finish(position, engine.start, Ending { outcome, work: 0 }, false);
            }
        }
        Self { race, engines, limits: limits.clone() }
    }

    /// The next witness in the order of counted work, in `terms`. Then come the reasons of the engines that have none.
    pub(crate) fn next(&mut self, terms: &mut Terms) -> Result<Option<Finding>, Stop> {
        let Some((position, Ending { outcome, work })) = self.race.next_result(&self.limits)? else { return Ok(None) };
        let witness = match outcome {
            Ok(packed) => packed.map(|packed| packed.unpack(terms)),
            Err(_) => Err(Stop::fault("an engine has panicked")),
        };
        Ok(Some(Finding { engine: self.engines[position].name, work, witness }))
    }
}

impl Drop for Portfolio {
    fn drop(&mut self) {
        self.race.end();
    }
}

fn run(engine: &Engine, copy_terms: impl Fn() -> Terms, system: Arc<System>, clock: &Clock) -> Result<Packed, Stop> {
    // Until its turn has come, an engine takes neither time nor memory.
    clock.spend(0)?;
    let terms = copy_terms();
    let (known, common) = (Model::trivial(&system), terms.len());
    let mut context = Context { terms, system, clock: clock.clone(), known, common, received: 0 };
    let witness = match (engine.run)(&mut context)? {
        Witness::Safe(model) => {
            let model = context.complete(model)?;
            Witness::Safe(minimised(&mut context.terms, clock, &context.system, model))
        }
        derivation => derivation,
    };
    Ok(Packed::new(&context.terms, common, witness))
}
