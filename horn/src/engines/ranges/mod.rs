//! Finds invariants that say a fact of all cells in a range. It guesses many, and keeps those that are inductive.
//!
//! The clauses are read as a `program` whose loops have `counters`. Facts come from two sides. Forwards, `entries` has
//! what holds when a loop starts, and `iterations` what one pass establishes, said of all passes so far. Backwards,
//! `goals` has what the queries forbid, and `restrictions` says that of the cells that a loop has passed. Then `prune`
//! keeps what is inductive, for one nest of loops after the other, so that each builds on what is proved before it.
//!
//! Ranges from counters, and facts carried from loop to loop, are from Fedyukovich, Prabhu, Madhukar and Gupta,
//! *Quantified Invariants via Syntax-Guided Synthesis* (CAV 2019).

mod candidates;
mod cells;
mod counters;
mod cubes;
mod entries;
mod goals;
mod image;
mod iterations;
mod neighbours;
mod paths;
mod program;
mod proposal;
mod prune;
mod restrictions;

use std::sync::Arc;

use candidates::SharedVariables;
use goals::Goals;
use program::Program;
use proposal::{Breadth, Proposal};
use prune::Pruner;

use super::guess::{self, Stage};
use crate::clauses::System;
use crate::clock::Stop;
use crate::heuristics::Heuristic;
use crate::induction::Induction;
use crate::instantiate::Effort;
use crate::portfolio::Context;
use crate::terms::{Op, Terms};
use crate::tuning::{WORK_PER_BIT_VECTOR_QUERY, WORK_PER_CANDIDATE_QUERY};
use crate::witness::{Model, Witness};

/// One attempt: how far numbers are guessed first, how many candidates are proposed, and how many instances are made.
struct Round(Option<Stage>, Breadth, Effort);

const ROUNDS: [Round; 3] = [
    Round(Some(Stage::Nothing), Breadth::Sweeps, Effort::Indexes),
    Round(None, Breadth::AllVariables, Effort::Indexes),
    Round(Some(Stage::BooleansAndTests), Breadth::InnerLoops, Effort::Neighbours),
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
    let mut shared = SharedVariables::default();
    let mut proved = Model::trivial(&system);
    let has_bit_vectors = has_bit_vector_indexes(&context.terms, &system);
    let allowance = if has_bit_vectors { WORK_PER_BIT_VECTOR_QUERY } else { WORK_PER_CANDIDATE_QUERY };
    for Round(stage, breadth, effort) in ROUNDS {
        if breadth != Breadth::Sweeps && !context.clock.allows(Heuristic::WideRound) {
            break;
        }
        // What is guessed of bit-vectors speaks of their numbers, which slows every query down. So that comes last.
        if let Some(stage) = stage
            && (breadth == Breadth::InnerLoops || !has_bit_vectors)
        {
            guess::share_stage(context, stage)?;
        }
        let Context { terms, clock, known, .. } = &mut *context;
        for predicate in system.predicates() {
            proved.strengthen(predicate, known.invariant(predicate).iter().cloned());
        }
        let mut program = Program::new(terms, clock, &system, &proved)?;
        program.find_sweeps(terms);
        let goals = Goals::find(terms, clock, &program)?;
        for nest in &program.nests {
            let proposal = Proposal::new(terms, &mut shared, clock, &program, nest);
            let candidates = proposal.candidates(&proved, &goals, breadth)?;
            let pruner = Pruner { system: &system, clock, proved: &proved, effort, allowance };
            let survivors = pruner.prune(terms, candidates)?;
            let mut invariants = Vec::new();
            for &predicate in nest {
                let own = survivors.iter().filter(|(own, _)| *own == predicate).map(|(_, conjunct)| conjunct.clone());
                invariants.push((predicate, pruner.irredundant(terms, predicate, own.collect())?));
            }
            for (predicate, conjuncts) in invariants {
                proved.strengthen(predicate, conjuncts);
            }
        }
        if let Some(model) = Induction::new(&system, clock).needed(terms, &proved)? {
            *known = Model::trivial(&system);
            return Ok(Witness::Safe(model));
        }
    }
    Err(Stop::gave_up("the facts guessed about ranges of cells are too weak"))
}

fn has_bit_vector_indexes(terms: &Terms, system: &System) -> bool {
    let mut arrays =
        system.parameters.iter().flatten().filter_map(|&parameter| terms.array_parts(terms.sort(parameter)));
    arrays.any(|(index, _)| terms.width(index).is_some())
}
