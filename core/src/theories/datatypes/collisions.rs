//! Finds the classes that have one value although the model needs them apart, and what will part or merge them.

use crate::terms::{Map, Op, Set, TermId};
use crate::theories::DatatypeRule;
use crate::theories::model::{Candidate, Refinement};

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
pub(super) fn separate(candidate: &mut Candidate, needs: &mut Refinement) -> Remedy {
    let disequalities = candidate.ground.disequalities();
    let (mut pairs, mut seen) = (collisions(candidate, &disequalities), Set::default());
    let (unequal, mut remedy) = (Set::from_iter(disequalities), Remedy::None);
    let (ground, valuation) = candidate.valuation();
    while let Some((a, b)) = pairs.pop() {
        if ground.class(a) == ground.class(b) || !seen.insert((ground.class(a), ground.class(b))) {
            continue;
        }
        let Some(datatype) = ground.terms.datatype(ground.terms.sort(a)) else {
            match unequal.contains(&[a.min(b), a.max(b)]) {
                true => remedy = remedy.max(Remedy::Arrays),
                false => needs.comparisons.push((a, b)),
            }
            continue;
        };
        let shapes = [a, b].map(|term| valuation.shape(ground, term).map(|it| (it.witness, it.affirmed, it.built)));
        match shapes {
            [Some((.., Some(a))), Some((.., Some(b)))] => pairs.extend(ground.terms.differing_arguments(a, b)),
            [None, _] | [_, None] if datatype.is_recursive => remedy = Remedy::Spread,
            _ => {
                for (term, shape) in [a, b].into_iter().zip(shapes) {
                    let (t, affirmed, None) = shape.unwrap_or((term, None, None)) else { continue };
                    let cases = affirmed.map_or(datatype.positions(), |k| k..k + 1);
                    needs.instances.extend(affirmed.is_none().then(|| DatatypeRule::Cases { t }.into()));
                    needs.instances.extend(cases.map(|k| DatatypeRule::Rebuild { t, k }.into()));
                }
            }
        }
    }
    remedy
}

/// The pairs of terms with one value that a disequality, an array or a function tells apart.
fn collisions(candidate: &mut Candidate, disequalities: &[[TermId; 2]]) -> Vec<(TermId, TermId)> {
    let mut pairs = Vec::new();
    for &[a, b] in disequalities {
        if candidate.ground.terms.is_data(a) && candidate.value(a) == candidate.value(b) {
            pairs.push((a, b));
        }
    }
    let (mut indexes, mut results) = (Map::default(), Map::default());
    for application in candidate.ground.applications().to_vec() {
        let terms = &candidate.ground.terms;
        let (op, args) = (terms.op(application), terms.args(application));
        let has_data = |&arg: &TermId| terms.has_data(terms.sort(arg));
        let is_free = match op {
            Op::Select if has_data(&args[1]) => {
                let (sort, index) = (terms.sort(args[0]), args[1]);
                pairs.push((*indexes.entry((sort, candidate.value(index))).or_insert(index), index));
                continue;
            }
            Op::Apply(_) => true,
            Op::Witness => candidate.given_witnesses.contains(&application),
            // On the values of other constructors.
            Op::Selector(..) => terms.datatype_of(args[0]).constructors.len() > 1,
            _ => false,
        };
        if is_free && args.iter().any(has_data) {
            let mut values = args.to_vec();
            values.iter_mut().for_each(|arg| *arg = candidate.value(*arg));
            let other = *results.entry((op, values)).or_insert(application);
            if other != application && candidate.value(other) != candidate.value(application) {
                pairs.extend(candidate.ground.terms.differing_arguments(other, application));
            }
        }
    }
    pairs
}
