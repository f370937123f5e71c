//! Finds invariants that say a fact of all cells in a range. It guesses many, and keeps those that are inductive.
//!
//! The clauses are read as a `program` whose loops have `counters`. Facts come from two sides. Forwards, `entries` has
//! what holds when a loop starts, and `iterations` what one pass establishes, said of all passes so far. Backwards,
//! `properties` has what the queries forbid, and `restrictions` says that of the cells that a loop has passed. Then `prune`
//! keeps what is inductive, for one nest of loops after the other, so that each builds on what is proved before it.
//!
//! Ranges from counters, and facts carried from loop to loop, are from Fedyukovich, Prabhu, Madhukar and Gupta,
//! *Quantified Invariants via Syntax-Guided Synthesis* (CAV 2019).

mod candidates;
mod counters;
mod cubes;
mod entries;
mod iterations;
mod memory;
mod neighbours;
mod paths;
mod postcondition;
mod program;
mod properties;
mod proposal;
mod prune;
mod restrictions;
mod stored;

use std::sync::Arc;

use candidates::SharedVariables;
use program::Program;
use properties::Properties;
use proposal::{Breadth, Proposal};
use prune::Pruner;
use stored::StoredCounters;

use super::guess::{self, Stage};
use crate::clauses::System;
use crate::clock::{Clock, Stop};
use crate::heuristics::Heuristic;
use crate::induction::Induction;
use crate::instantiate::Effort;
use crate::portfolio::Context;
use crate::terms::{Op, Terms};
use crate::tuning::{WORK_PER_BIT_VECTOR_QUERY, WORK_PER_CANDIDATE_QUERY};
use crate::witness::{Model, Witness};

/// One attempt. Each builds on what the earlier ones have proved.
struct Round {
    /// How far the engine `guess` is run first, where indexes are integers and where they are bit-vectors. It speaks of the
    /// numbers of bit-vectors, which slows every later query down.
    guess_for_integers: Option<Stage>,
    guess_for_bit_vectors: Option<Stage>,
    breadth: Breadth,
    effort: Effort,
}

const ROUNDS: [Round; 3] = [
    Round {
        guess_for_integers: Some(Stage::Nothing),
        guess_for_bit_vectors: None,
        breadth: Breadth::Sweeps,
        effort: Effort::Indexes,
    },
    Round {
        guess_for_integers: None,
        guess_for_bit_vectors: None,
        breadth: Breadth::AllVariables,
        effort: Effort::Indexes,
    },
    Round {
        guess_for_integers: Some(Stage::BooleansAndTests),
        guess_for_bit_vectors: Some(Stage::BooleansAndTests),
        breadth: Breadth::InnerLoops,
        effort: Effort::Neighbours,
    },
];

/// Whether some clause that derives a fact reads or writes at an index that is a number, but no numeral.
pub(super) fn applies(terms: &Terms, system: &System) -> bool {
    let rules = system.clauses.iter().filter(|clause| clause.head.is_some());
    let mut accesses = terms.subterms(&rules.flat_map(|clause| clause.roots()).collect::<Vec<_>>());
    accesses.retain(|&term| matches!(terms.op(term), Op::Select | Op::Store));
    let mut indexes = accesses.iter().map(|&access| terms.args(access)[1]);
    indexes.any(|index| terms.is_integral(terms.sort(index)) && !terms.variables(&[index]).is_empty())
}

pub(super) fn solve(context: &mut Context) -> Result<Witness, Stop> {
    let system = Arc::clone(&context.system);
    let has_bit_vectors = has_bit_vector_indexes(&context.terms, &system);
    let mut progress = Progress {
        system: &system,
        stored: StoredCounters::find(&mut context.terms, &context.clock, &system),
        shared: SharedVariables::default(),
        proved: Model::trivial(&system),
        allowance: if has_bit_vectors { WORK_PER_BIT_VECTOR_QUERY } else { WORK_PER_CANDIDATE_QUERY },
    };
    let rounds = if context.clock.allows(Heuristic::WideRound) { &ROUNDS[..] } else { &ROUNDS[..1] };
    for round in rounds {
        if let Some(stage) = if has_bit_vectors { round.guess_for_bit_vectors } else { round.guess_for_integers } {
            guess::share_stage(context, stage)?;
        }
        let Context { terms, clock, known, .. } = &mut *context;
        for predicate in system.predicates() {
            progress.proved.strengthen(predicate, known.invariant(predicate).iter().cloned());
        }
        progress.run(terms, clock, round)?;
        if let Some(model) = Induction::new(&system, clock).needed(terms, &progress.proved)? {
            // The model has what it needs of the known invariants, so the portfolio has nothing to add.
            *known = Model::trivial(&system);
            return Ok(Witness::Safe(model));
        }
    }
    Err(Stop::gave_up("the facts guessed about ranges of cells are too weak"))
}

struct Progress<'a> {
    system: &'a System,
    stored: StoredCounters,
    shared: SharedVariables,
    proved: Model,
    /// For each query about candidates, in steps.
    allowance: u64,
}

impl Progress<'_> {
    /// Adds to what is proved, for one nest after the other.
    fn run(&mut self, terms: &mut Terms, clock: &Clock, round: &Round) -> Result<(), Stop> {
        let known = self.stored.as_parameters(terms, &self.proved);
        let program = Program::new(terms, clock, &self.stored.system, &known)?;
        let properties = Properties::find(terms, clock, &program)?;
        for nest in &program.nests {
            let known = self.stored.as_parameters(terms, &self.proved);
            let proposal = Proposal::new(terms, &mut self.shared, clock, &program, nest);
            let mut candidates = proposal.candidates(&known, &properties, round.breadth)?;
            for (_, candidate) in &mut candidates {
                *candidate = self.stored.as_cells(terms, candidate);
            }

            let (system, proved) = (self.system, &self.proved);
            let pruner = Pruner { system, clock, proved, effort: round.effort, allowance: self.allowance };
            let survivors = pruner.prune(terms, candidates)?;
            let mut invariants = Vec::new();
            for &predicate in nest {
                let own = survivors.iter().filter(|(own, _)| *own == predicate).map(|(_, conjunct)| conjunct.clone());
                invariants.push((predicate, pruner.irredundant(terms, predicate, own.collect())?));
            }
            for (predicate, conjuncts) in invariants {
                self.proved.strengthen(predicate, conjuncts);
            }
        }
        Ok(())
    }
}

fn has_bit_vector_indexes(terms: &Terms, system: &System) -> bool {
    let mut arrays =
        system.parameters.iter().flatten().filter_map(|&parameter| terms.array_parts(terms.sort(parameter)));
    arrays.any(|(index, _)| terms.width(index).is_some())
}
