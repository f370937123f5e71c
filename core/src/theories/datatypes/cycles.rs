//! The lemmas against a value that is part of itself.
//!
//! A cycle runs through terms of any partitions. Its lemma follows the same way from one term by selectors, and leaves
//! the equalities between the two to congruence, which can be interpolated.

use super::rules::DatatypeRule;
use super::values::shape_of;
use crate::budget::{Budget, Stop};
use crate::terms::TermId;
use crate::theories::model::{Access, Candidate, Cycle, Ground, Refinement, Valuation};

const NO_INDEX: Stop =
    Stop::Incomplete("a datatype holds itself in a constant array whose indexes have a declared sort in them");

/// Adds the new instances that the model's cycles call for. Returns whether it has no cycle.
pub(super) fn break_cycles(
    candidate: &mut Candidate,
    refinement: &mut Refinement,
    budget: &Budget,
) -> Result<bool, Stop> {
    for term in candidate.observed() {
        let terms = &candidate.ground.terms;
        if terms.datatype(terms.sort(term)).is_some_and(|datatype| datatype.is_recursive) {
            candidate.value(term);
        }
    }
    let cycles = std::mem::take(&mut candidate.valuation().1.cycles);
    for cycle in &cycles {
        let rules = rules_against(candidate, cycle, budget.options().theories.few_indexes)?;
        refinement.instances.extend(rules.into_iter().filter(|&rule| !candidate.has(rule)).map(Into::into));
    }
    Ok(cycles.is_empty())
}

fn rules_against(candidate: &mut Candidate, cycle: &Cycle, few_indexes: u32) -> Result<Vec<DatatypeRule>, Stop> {
    let (ground, valuation) = candidate.valuation();
    let mut rules = Vec::new();
    // Where the constructor was only the valuation's choice, the search has to make one first.
    for &(term, _) in cycle.iter().filter(|hop| ground.terms.is_data(hop.0)) {
        let shape = shape_of(valuation, ground, term).expect("it has a field");
        if shape.affirmed.is_none() && ground.terms.datatype_of(term).constructors.len() > 1 {
            rules.push(DatatypeRule::Cases { t: shape.witness });
        }
    }
    if !rules.is_empty() {
        return Ok(rules);
    }
    // The plainest term is the likeliest to be shared.
    let starts = (0..cycle.len()).filter(|&position| ground.terms.is_data(cycle[position].0));
    let start = starts.min_by_key(|&position| cycle[position].0).expect("no array holds itself but in a datatype");
    let t = cycle[start].0;
    let mut part = t;
    for &(term, access) in cycle[start..].iter().chain(&cycle[..start]) {
        part = match access {
            Access::Operator(selector) => {
                if ground.terms.datatype_of(part).constructors.len() == 1 {
                    rules.push(DatatypeRule::Cases { t: part });
                }
                ground.terms.apply(selector, &[part])
            }
            Access::Cell(index) => {
                let index = plain_index(valuation, ground, index, few_indexes);
                ground.terms.select(part, index)
            }
            Access::Default => {
                let index = valuation.unread_index(ground, term).ok_or(NO_INDEX)?;
                ground.terms.select(part, index)
            }
            Access::Index => unreachable!("no array is held by its indexes"),
        };
    }
    rules.push(DatatypeRule::Acyclic { t, part });
    Ok(rules)
}

/// A term without symbols for the value of an index of a small sort, or else the index itself. A lemma about the former
/// belongs to any partition, and there are only so many.
fn plain_index(valuation: &mut Valuation, ground: &mut Ground, index: TermId, few_indexes: u32) -> TermId {
    let value = valuation.of(ground, index);
    if valuation.values.cardinality(ground.terms.sort(index)).is_none_or(|size| size > few_indexes) {
        return index;
    }
    valuation.values.spell(value, &mut ground.terms).unwrap_or(index)
}
