//! Finds the classes that have one value although the model needs them apart, and what will part or merge them.

use super::rules::DatatypeRule;
use super::values::shape_of;
use crate::terms::{Map, Op, Set, TermId};
use crate::theories::model::{Candidate, Ground, Refinement, Valuation};

/// What the collisions call for, besides lemmas and comparisons.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remedy {
    None,
    /// Arrays that are said to differ have one value, which their own theory will find.
    Arrays,
    /// A term that may have any of infinitely many values was given an unlucky one.
    Spread,
}

/// Follows each collision down through equal constructors to its cause.
pub(super) fn separate(candidate: &mut Candidate, refinement: &mut Refinement) -> Remedy {
    let disequalities = candidate.ground.disequalities();
    let mut pairs = collisions(candidate, &disequalities);
    let unequal = Set::from_iter(disequalities);
    let mut seen = Set::default();
    let mut remedy = Remedy::None;
    let (ground, valuation) = candidate.valuation();
    while let Some((a, b)) = pairs.pop() {
        if ground.class(a) == ground.class(b) || !seen.insert((ground.class(a), ground.class(b))) {
            continue;
        }
        let Some(datatype) = ground.terms.datatype(ground.terms.sort(a)) else {
            if unequal.contains(&[a.min(b), a.max(b)]) {
                remedy = remedy.max(Remedy::Arrays);
            } else {
                refinement.comparisons.push((a, b));
            }
            continue;
        };
        let is_free = [a, b].into_iter().any(|term| shape_of(valuation, ground, term).is_none());
        let built = [a, b].map(|term| shape_of(valuation, ground, term)?.built);
        if let [Some(a), Some(b)] = built {
            pairs.extend(ground.terms.differing_arguments(a, b));
        } else if is_free && datatype.is_recursive {
            remedy = Remedy::Spread;
        } else {
            split(valuation, ground, a, refinement);
            split(valuation, ground, b, refinement);
        }
    }
    remedy
}

/// Asks for the instances that put the application of a constructor into a term's class, unless it has one.
fn split(valuation: &mut Valuation, ground: &Ground, term: TermId, refinement: &mut Refinement) {
    let (t, affirmed) = match shape_of(valuation, ground, term) {
        Some(shape) if shape.built.is_some() => return,
        Some(shape) => (shape.witness, shape.affirmed),
        None => (term, None),
    };
    if let Some(k) = affirmed {
        return refinement.add(DatatypeRule::Rebuild { t, k });
    }
    refinement.add(DatatypeRule::Cases { t });
    for k in ground.terms.datatype_of(t).positions() {
        refinement.add(DatatypeRule::Rebuild { t, k });
    }
}

/// The pairs of terms with one value that a disequality, an array or a function tells apart.
fn collisions(candidate: &mut Candidate, disequalities: &[[TermId; 2]]) -> Vec<(TermId, TermId)> {
    let mut pairs = Vec::new();
    for &[a, b] in disequalities {
        if candidate.ground.terms.is_data(a) && candidate.value(a) == candidate.value(b) {
            pairs.push((a, b));
        }
    }
    // By sort and value, the first index; and by operator and values, the first application.
    let mut indexes = Map::default();
    let mut results = Map::default();
    for application in candidate.ground.applications().to_vec() {
        let terms = &candidate.ground.terms;
        let (op, args) = (terms.op(application), terms.args(application));
        let has_data = |&arg: &TermId| terms.has_data(terms.sort(arg));
        let is_free = match op {
            Op::Select if has_data(&args[1]) => {
                let (sort, index) = (terms.sort(args[0]), args[1]);
                let first = *indexes.entry((sort, candidate.value(index))).or_insert(index);
                pairs.push((first, index));
                continue;
            }
            // It is free on the values of other constructors.
            Op::Selector(..) => terms.datatype_of(args[0]).constructors.len() > 1,
            _ => candidate.is_free_application(application),
        };
        if is_free && args.iter().any(has_data) {
            let values = candidate.argument_values(application);
            let other = *results.entry((op, values)).or_insert(application);
            if other != application && candidate.value(other) != candidate.value(application) {
                pairs.extend(candidate.ground.terms.differing_arguments(other, application));
            }
        }
    }
    pairs
}
