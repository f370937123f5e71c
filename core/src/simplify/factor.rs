//! Turns `(p ∨ q) ∧ (p ∨ r)` into `p ∨ (q ∧ r)`, and likewise with `∧` and `∨` exchanged.

use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::rewrite::{Rewriter, dual};
use crate::terms::{Map, Op, TermId, Terms};

/// The junction of normal parts, with what they have in common taken out, the commonest first.
pub(super) fn factored_junction(
    rewriter: &mut Rewriter,
    op: Op,
    mut parts: Vec<TermId>,
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    while let Some(factor) = commonest_factor(&rewriter.terms, op, &parts)
        && budget.allows(Heuristic::Factoring)
    {
        budget.spend(parts.len() as u64 / 64)?;
        let terms = &rewriter.terms;
        let (group, others): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|&part| factors(terms, op, part).contains(&factor));
        parts = others;
        parts.push(factored_group(rewriter, op, &group));
    }
    Ok(rewriter.junction(op, &parts))
}

/// What can be taken out of a part of a junction, ascending.
fn factors(terms: &Terms, op: Op, part: TermId) -> &[TermId] {
    if terms.op(part) == dual(op) { terms.args(part) } else { &[] }
}

/// Of those that several parts have.
fn commonest_factor(terms: &Terms, op: Op, parts: &[TermId]) -> Option<TermId> {
    let mut counts: Map<TermId, u32> = Map::default();
    for &factor in parts.iter().flat_map(|&part| factors(terms, op, part)) {
        *counts.entry(factor).or_default() += 1;
    }
    let (factor, count) = counts.into_iter().max_by_key(|&(factor, count)| (count, factor))?;
    (count > 1).then_some(factor)
}

/// The junction of some parts, with all that they have in common taken out.
fn factored_group(rewriter: &mut Rewriter, op: Op, group: &[TermId]) -> TermId {
    let mut common = rewriter.terms.args(group[0]).to_vec();
    common.retain(|factor| group.iter().all(|&part| rewriter.terms.args(part).binary_search(factor).is_ok()));
    let mut rests = Vec::new();
    for &part in group {
        let mut rest = rewriter.terms.args(part).to_vec();
        rest.retain(|factor| common.binary_search(factor).is_err());
        rests.push(rewriter.junction(dual(op), &rest));
    }
    common.push(rewriter.junction(op, &rests));
    rewriter.junction(dual(op), &common)
}
