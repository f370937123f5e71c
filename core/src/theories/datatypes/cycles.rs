//! The lemmas against a value that is part of itself.
//!
//! A cycle runs through terms of any partitions. Its lemma follows the same way from one term by selectors, and leaves
//! the equalities between the two to congruence, which can be interpolated.

use crate::budget::Stop;
use crate::terms::Op;
use crate::theories::DatatypeRule;
use crate::theories::model::{Candidate, Cycle, Refinement, Way};

const NO_INDEX: Stop =
    Stop::Incomplete("a datatype holds itself in a constant array whose indexes have a declared sort in them");

/// Adds the new instances that the model's cycles call for. Returns whether it has no cycle.
pub(super) fn break_cycles(candidate: &mut Candidate, needs: &mut Refinement) -> Result<bool, Stop> {
    for term in candidate.observed() {
        let terms = &candidate.ground.terms;
        if terms.datatype(terms.sort(term)).is_some_and(|datatype| datatype.is_recursive) {
            candidate.value(term);
        }
    }
    let cycles = std::mem::take(&mut candidate.valuation().1.cycles);
    for cycle in &cycles {
        let rules = rules_against(candidate, cycle)?;
        needs.instances.extend(rules.into_iter().filter(|&rule| !candidate.has(rule)).map(Into::into));
    }
    Ok(cycles.is_empty())
}

fn rules_against(candidate: &mut Candidate, cycle: &Cycle) -> Result<Vec<DatatypeRule>, Stop> {
    let (ground, valuation) = candidate.valuation();
    let mut rules = Vec::new();
    // Where the constructor was only the valuation's choice, the search has to make one first.
    for &(term, _) in cycle.iter().filter(|hop| ground.terms.is_data(hop.0)) {
        let shape = valuation.shape(ground, term).expect("it has a field");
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
    for &(term, way) in cycle[start..].iter().chain(&cycle[..start]) {
        let (op, index) = match way {
            Way::Field(selector) => (selector, None),
            Way::Cell(index) => (Op::Select, Some(valuation.plain_index(ground, index))),
            Way::Default => (Op::Select, Some(valuation.unread_index(ground, term).ok_or(NO_INDEX)?)),
            Way::Index => unreachable!("no array is held by its indexes"),
        };
        if index.is_none() && ground.terms.datatype_of(part).constructors.len() == 1 {
            rules.push(DatatypeRule::Cases { t: part });
        }
        part = ground.terms.apply(op, &Vec::from_iter([part].into_iter().chain(index)));
    }
    rules.push(DatatypeRule::Acyclic { t, part });
    Ok(rules)
}
