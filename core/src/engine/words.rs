//! What a query needs beyond the methods if it has words.

use super::methods::{Solution, Task};
use super::refutation::refute;
use super::{Refutation, schedule};
use crate::budget::{Budget, Statistics, Stop};
use crate::interpolation::Outline;
use crate::terms::{TermId, Terms};
use crate::words::{prospects, restate, restate_atoms};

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
    let Refutation { terms, theory, language, assertions, work, .. } = task.refutation;
    if !prospects(terms, assertions).is_some_and(|it| it.has_bit_operators || terms.is_bitwise) {
        return Ok((schedule::automatic(task, budget, statistics)?, None));
    }
    let (mut allowance, mut other, mut failures) = (FIRST_ALLOWANCE + PATIENCE * work, None, [None, None]);
    loop {
        for is_own in [true, false] {
            let attempt = |budget: &mut Budget| {
                if !is_own && other.is_none() {
                    let mut flipped = terms.clone();
                    (flipped.is_bitwise, flipped.prefers_bits) = (!terms.is_bitwise, false);
                    other = Some(refute(&flipped, *theory, *language, assertions, budget, statistics)?);
                }
                let refutation = other.as_deref().filter(|_| !is_own).unwrap_or(task.refutation);
                if !is_own && refutation.terms.is_bitwise == terms.is_bitwise {
                    return Err(Stop::Incomplete("the other search is the slower one"));
                }
                schedule::automatic(Task { refutation, ..task }, budget, statistics)
            };
            let (failure, is_alone) = (usize::from(!is_own), failures[usize::from(is_own)].is_some());
            match failures[failure]
                .is_none()
                .then(|| budget.attempt(if is_alone { u64::MAX } else { allowance }, attempt))
            {
                Some(Ok(Some(solution))) => return Ok((solution, other.filter(|_| !is_own))),
                Some(Err(stop @ Stop::Incomplete(_))) => failures[failure] = Some(stop),
                Some(Err(stop)) => return Err(stop),
                Some(Ok(None)) | None => {}
            }
        }
        if let [Some(stop), Some(_)] = failures {
            return Err(stop);
        }
        allowance = allowance.saturating_mul(ALLOWANCE_GROWTH);
    }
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
