//! Which method is tried when. Each has an allowance of work, and the next takes over when that runs out.

use super::Refutation;
use super::methods::{Solution, Task, cellwise, counting, direct, halves, inductive, outlined, paper};
use super::shrink::shrink;
use super::turns::Turns;
use crate::budget::{Budget, Stop};
use crate::proof::Rule;
use crate::statistics::{Statistics, Way};
use crate::theories::Axiom;
use crate::theories::nonlinear::Products;

/// The work that a first attempt may cost, beyond what the size of the problem explains.
const FIRST_ALLOWANCE: u64 = 60_000;
const ALLOWANCE_GROWTH: u64 = 3;
/// What confirming a count of writes may cost, for each step of the refutation.
const COUNTING_PER_STEP: u64 = 2000;
/// Speaking of every cell may cost this many times the search, for each partition.
const CELLWISE_PATIENCE: u64 = 5;
/// Shrinking makes the interpolants of a trace ten to a hundred times smaller. It may cost this many times the search,
/// or without arrays about once for each partition,
const TRACE_PATIENCE: u64 = 25;
/// and no more than some seconds unless the search took as long.
const LONGEST_WAIT: u64 = 12_000_000;
/// Where the cuts are wide and the refutation has more steps than this, shrinking gains little and takes long.
const LONG_PROOF: usize = 200;

fn first_allowance(task: Task) -> u64 {
    let (terms, steps) = (task.refutation.terms.len(), task.refutation.proof.len());
    let parts = task.parts.len();
    FIRST_ALLOWANCE + (4 * terms + steps * (4 + parts.min(16) / 2) + parts * parts / 4) as u64
}

/// One invariant at every cut of a loop, if there are both.
pub(super) fn general(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Option<Solution>, Stop> {
    match inductive::solve(task, budget, statistics, small) {
        Err(Stop::Incomplete(_) | Stop::Fault(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Small interpolants if they come at a fair price, and otherwise outlined ones.
pub(super) fn automatic(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let Refutation { terms, formulas, work, proof, .. } = task.refutation;
    // The interpolants of chains can explode, and the other methods are there for that.
    let has_chain = proof.iter().any(|step| matches!(step.rule, Rule::Axiom(Axiom::Chain(_))));
    let is_wide = !has_chain && proof.len() > LONG_PROOF && task.layout(terms, formulas).is_wide();
    let has_arrays = terms.subterms(formulas).into_iter().any(|term| terms.is_array(term));
    let patience = if has_arrays { TRACE_PATIENCE } else { TRACE_PATIENCE.min(2 + task.parts.len() as u64) };
    let mut allowance = match is_wide {
        true => 2 * FIRST_ALLOWANCE + work,
        false => (patience * (first_allowance(task) + work)).min(LONGEST_WAIT.max(3 * work)),
    };
    let mut by_outline = Turns::default();
    loop {
        match budget.attempt(allowance, |budget| small(task, budget, statistics)) {
            Ok(None) => {}
            Ok(Some(solution)) => return Ok(solution),
            // An outline needs no second search.
            Err(stop) if stop == Products::GIVEN_UP => return outlined::solve(task, budget, statistics),
            Err(stop) => return Err(stop),
        }
        if let Some(solution) =
            by_outline.attempt(budget, 2 * allowance, |budget| outlined::solve(task, budget, statistics))?
        {
            return Ok(solution);
        }
        allowance = allowance.saturating_mul(ALLOWANCE_GROWTH * ALLOWANCE_GROWTH);
    }
}

fn small(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let mut allowance = first_allowance(task);
    let (mut directly, mut by_paper) = (Turns::default(), Turns::default());
    for turn in 0.. {
        if let Some(raw) = directly.attempt(budget, allowance, |budget| direct::solve(task, budget, statistics))? {
            return shrink(task, raw, budget, statistics);
        }
        if turn == 0
            && let Some(solution) = by_guessing(task, budget, statistics)?
        {
            return Ok(solution);
        }
        if task.parts.len() > 2 {
            return halves::solve(task, budget, statistics, small);
        }
        if let Some(raw) = by_paper.attempt(budget, allowance, |budget| paper::solve(task, turn, budget, statistics))? {
            return shrink(task, raw, budget, statistics);
        }
        if directly.failure.is_some() && by_paper.failure.is_some() {
            break;
        }
        allowance = allowance.saturating_mul(ALLOWANCE_GROWTH);
    }
    Err(by_paper.failure.unwrap_or_else(Stop::fault))
}

/// The methods that guess interpolants of a certain shape. They soon see whether they apply.
fn by_guessing(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Option<Solution>, Stop> {
    let Task { refutation: Refutation { proof, work, .. }, parts, .. } = task;
    let allowance = CELLWISE_PATIENCE * parts.len() as u64 * (FIRST_ALLOWANCE + work);
    let found =
        Turns::default().attempt(budget, allowance, |budget| cellwise::solve(task, budget, statistics, small))?;
    if found.is_some() || parts.len() > 2 {
        return Ok(found);
    }
    let allowance = COUNTING_PER_STEP * proof.len() as u64;
    Turns::default().attempt(budget, allowance, |budget| counting::solve(task, budget, statistics))
}

/// The paper's loop alone. It knows only pairs, so a tree is cut in halves.
pub(super) fn paper_only(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    if task.parts.len() > 2 {
        let solution = halves::solve(task, budget, statistics, paper_only)?;
        return Ok(Solution { way: Way::Paper { rounds: solution.way.rounds() }, ..solution });
    }
    let (mut allowance, mut turn) = (first_allowance(task), 0);
    loop {
        if let Some(raw) = budget.attempt(allowance, |budget| paper::solve(task, turn, budget, statistics))? {
            return shrink(task, raw, budget, statistics);
        }
        (allowance, turn) = (allowance.saturating_mul(ALLOWANCE_GROWTH), turn + 1);
    }
}
