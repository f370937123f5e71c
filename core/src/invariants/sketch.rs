//! Reads off a loop's formulas what its invariant might speak of.

use std::collections::BTreeMap;

use super::Unrolling;
use super::region::{Template, Vocabulary};
use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::simplify::eliminate_locals;
use crate::terms::{Linear, Number, Op, Set, SortId, TermId, Terms};

/// Among no more leaves than this, the sum and the difference of each pair get bounds.
const FEW_LEAVES: usize = 7;
/// Of a loop with more numerals, each bounds only the sums that it is compared with.
const FEW_NUMERALS: usize = 8;

/// A place in the program, and what may be said there. All is about the first state.
pub(super) struct Location {
    pub(super) guard: TermId,
    pub(super) vocabulary: Vocabulary,
    /// The comparisons that the loop or its exit make of its leaves.
    pub(super) tests: Vec<TermId>,
}

/// A Boolean of the state that some conjunction sets is taken for a location, and the state that is set with it for its
/// variables. What belongs to none is spoken of under the guard `true`.
fn variables(terms: &Terms, unrolling: &Unrolling) -> BTreeMap<TermId, Set<TermId>> {
    let (first, next) = (&unrolling.states[0], &unrolling.states[1]);
    let earlier = |term: &TermId| next.iter().position(|own| own == term).map(|position| first[position]);
    let is_datum = |own: &TermId| terms.sort(*own) != SortId::BOOL;
    let constant = first.iter().zip(next).filter(|(now, then)| now == then).map(|pair| *pair.0);
    let mut locations: BTreeMap<_, Set<_>> = BTreeMap::new();
    for conjunction in terms.subterms(&unrolling.step).into_iter().filter(|&term| terms.op(term) == Op::And) {
        for guard in terms.args(conjunction).iter().filter_map(earlier) {
            let set = terms.subterms(&[conjunction]).into_iter().filter_map(|term| earlier(&term));
            locations.entry(guard).or_insert_with(|| constant.clone().collect()).extend(set.filter(is_datum));
        }
    }
    let rest = first.iter().filter(|own| locations.values().all(|set| !set.contains(own))).copied().collect();
    locations.insert(TermId::TRUE, rest);
    locations
}

/// The atoms of the formulas that speak of one state alone, as they would be said of the first.
fn atoms(rewriter: &mut Rewriter, unrolling: &Unrolling, budget: &mut Budget) -> Result<Vec<TermId>, Stop> {
    let (mut found, last) = (Vec::new(), unrolling.before_exit());
    for (formulas, times) in [(&unrolling.step, [0, 1]), (&unrolling.exit, [last, last + 1])] {
        let states = times.map(|time| Set::from_iter(unrolling.states[time].iter().copied()));
        let whole = rewriter.terms.apply(Op::And, formulas);
        let is_local = |constant| states.iter().all(|state| !state.contains(&constant));
        let plain = eliminate_locals(rewriter, whole, is_local, budget)?;
        for (time, state) in times.into_iter().zip(states) {
            let mut foreign = Set::default();
            for term in rewriter.terms.subterms(&[plain]) {
                let terms = &mut rewriter.terms;
                if terms.args(term).iter().any(|arg| foreign.contains(arg))
                    || (terms.is_constant(term) && !state.contains(&term))
                {
                    foreign.insert(term);
                } else if terms.is_numeric_atom(term)
                    || (terms.sort(term) == SortId::BOOL && terms.is_application(term))
                {
                    let moved = unrolling.moved(terms, term, time, 0);
                    let normal = rewriter.normalise(moved);
                    found.push(rewriter.terms.signed_atom(normal).atom());
                }
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

pub(super) fn locations(
    rewriter: &mut Rewriter,
    unrolling: &Unrolling,
    budget: &mut Budget,
) -> Result<Vec<Location>, Stop> {
    let (atoms, terms) = (atoms(rewriter, unrolling, budget)?, &rewriter.terms);
    let mut locations = Vec::new();
    for (guard, variables) in variables(terms, unrolling) {
        let is_own = |&atom: &TermId| {
            terms.subterms(&[atom]).iter().all(|&term| !terms.is_constant(term) || variables.contains(&term))
        };
        let (tests, mut others): (Vec<_>, Vec<_>) =
            atoms.iter().copied().filter(is_own).partition(|&atom| terms.is_numeric_atom(atom));
        others.extend(variables.iter().filter(|&&own| terms.sort(own) == SortId::BOOL));
        others.sort_unstable();
        others.dedup();
        let forms: Vec<_> =
            tests.iter().map(|&test| terms.difference(terms.args(test)[0], terms.args(test)[1])).collect();
        let numeric = variables.iter().copied().filter(|&own| terms.sort(own).is_numeric());
        let mut leaves: Vec<_> = forms.iter().flat_map(Linear::keys).chain(numeric).collect();
        leaves.sort_unstable();
        leaves.dedup();
        let vocabulary = Vocabulary { templates: templates(&leaves, &forms), leaves, atoms: others };
        locations.push(Location { guard, vocabulary, tests });
    }
    Ok(locations)
}

/// `tests` are the forms that are compared with zero.
fn templates(leaves: &[TermId], tests: &[Linear]) -> Vec<Template> {
    let mut numerals: Vec<_> = tests.iter().map(|form| form.constant.abs()).collect();
    numerals.sort_unstable();
    numerals.dedup();
    numerals.retain(|_| tests.len() <= FEW_NUMERALS);
    let mut templates = Vec::new();
    for (position, &leaf) in leaves.iter().enumerate() {
        add_templates(&mut templates, Linear::leaf(leaf));
        for numeral in &numerals {
            add_templates(&mut templates, Linear::leaf(leaf).shifted(&-numeral));
        }
        for &other in leaves[..position].iter().filter(|_| leaves.len() <= FEW_LEAVES) {
            for sign in [Number::ONE, Number::MINUS_ONE] {
                add_templates(&mut templates, Linear::leaf(other).plus(&sign, &Linear::leaf(leaf)));
            }
        }
    }
    for form in tests {
        add_templates(&mut templates, form.clone());
        add_templates(&mut templates, Linear { constant: Number::ZERO, ..form.clone() });
    }
    templates
}

/// Proposes that a form stays near zero, or on one side of it.
pub(super) fn add_templates(templates: &mut Vec<Template>, form: Linear) {
    for mut sum in [form.clone(), form.negated()] {
        let middle = -&std::mem::take(&mut sum.constant);
        let position = templates.iter().position(|template| template.sum == sum).unwrap_or_else(|| {
            templates.push(Template { sum, bounds: Vec::new() });
            templates.len() - 1
        });
        let bounds = &mut templates[position].bounds;
        bounds.extend([-1, 0, 1].map(|offset| &middle + &offset.into()));
        bounds.sort_unstable_by(|a, b| b.cmp(a));
        bounds.dedup();
    }
}
