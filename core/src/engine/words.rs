//! What a query needs beyond the methods if it has words.

use super::methods::{Solution, Task};
use super::refutation::refute;
use super::turns::Turns;
use super::{Refutation, schedule};
use crate::budget::{Budget, Stop};
use crate::interpolation::Outline;
use crate::statistics::Statistics;
use crate::terms::{TermId, Terms};
use crate::theories::bit_vectors::{prospects, restate, restate_atoms};

/// The work that a refutation gets before the other is tried, beyond so many times what it has cost.
const FIRST_ALLOWANCE: u64 = 1_500_000;
const PATIENCE: u64 = 10;
const ALLOWANCE_GROWTH: u64 = 4;

/// A short refutation over numbers can have long interpolants, and so can one over bits. Where either is likely, the two
/// take turns. Returns the other refutation too, if the solution is of that one.
pub(super) fn with_either_refutation(
    task: Task,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<(Solution, Option<Box<Refutation>>), Stop> {
    let Refutation { terms, assertions, work, .. } = task.refutation;
    if !prospects(terms, assertions).is_some_and(|it| it.has_bit_operators || terms.is_bitwise) {
        return Ok((schedule::automatic(task, budget, statistics)?, None));
    }
    let (mut allowance, mut other) = (FIRST_ALLOWANCE + PATIENCE * work, None);
    let (mut as_given, mut as_flipped) = (Turns::default(), Turns::default());
    let beside = |rival: &Turns, allowance| if rival.failure.is_some() { u64::MAX } else { allowance };
    loop {
        let given = |budget: &mut Budget| schedule::automatic(task, budget, statistics);
        if let Some(solution) = as_given.attempt(budget, beside(&as_flipped, allowance), given)? {
            return Ok((solution, None));
        }
        let flipped = |budget: &mut Budget| {
            let refutation = match &other {
                Some(refutation) => refutation,
                None => other.insert(refute_flipped(task.refutation, budget, statistics)?),
            };
            schedule::automatic(Task { refutation, ..task }, budget, statistics)
        };
        if let Some(solution) = as_flipped.attempt(budget, beside(&as_given, allowance), flipped)? {
            return Ok((solution, other));
        }
        if let (Some(stop), Some(_)) = (&as_given.failure, &as_flipped.failure) {
            return Err(stop.clone());
        }
        allowance = allowance.saturating_mul(ALLOWANCE_GROWTH);
    }
}

/// A refutation over bits for one over numbers, and the reverse.
fn refute_flipped(
    given: &Refutation,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Box<Refutation>, Stop> {
    let mut terms = given.terms.clone();
    (terms.is_bitwise, terms.prefers_bits) = (!given.terms.is_bitwise, false);
    let other = refute(&terms, given.theory, given.language, &given.assertions, budget, statistics)?;
    if other.terms.is_bitwise == given.terms.is_bitwise {
        return Err(Stop::Incomplete("the other search is the slower one"));
    }
    Ok(other)
}

/// The interpolants, with words in the place of their numbers. An outline is changed alike, and so still fits them.
pub(super) fn in_words(
    terms: &mut Terms,
    interpolants: &[TermId],
    outline: Option<&mut Outline>,
) -> Result<Vec<TermId>, Stop> {
    let Some(outline) = outline else { return restate(terms, interpolants) };
    let images = restate_atoms(terms, &outline.formulas_mut().map(|formula| *formula).collect::<Vec<_>>())?;
    let image = |formula: &TermId| *images.get(formula).unwrap_or(formula);
    outline.formulas_mut().for_each(|formula| *formula = image(formula));
    Ok(interpolants.iter().map(image).collect())
}
