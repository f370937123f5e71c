//! Linear equations modulo 2^w: a model's classes go in, and lemmas for the equalities that they imply come out.
//!
//! Over integers a product with a large factor can wrap around in very many ways, and branching goes through them. Modulo
//! 2^w it is linear, so elimination decides which equalities follow.

mod echelon;
mod forms;
mod lemma;
#[cfg(test)]
mod tests;

pub(super) use forms::odd_inverse;
pub(crate) use forms::{equation, linear_form, term_of};
pub(crate) use lemma::LinearCombination;

use std::collections::BTreeMap;

use self::echelon::Echelon;
use self::forms::{Forms, is_linear};
use crate::budget::{Budget, Stop};
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, TermId, Terms, View, WordOp};
use crate::theories::model::Candidate;

/// Whether the term multiplies by a literal of at least this magnitude.
pub(super) fn has_large_factor(terms: &Terms, term: TermId, least: i64) -> bool {
    let is_large = |factor: &Number| View::Signed.wrap(factor, terms.width(term)).abs() >= Number::from(least);
    terms.bit_vector_op(term) == Some(WordOp::Mul)
        && terms.args(term).iter().any(|&arg| terms.bits(arg).is_some_and(is_large))
}

/// The bit-vectors of one width that a model depends on.
#[derive(Default)]
struct Members {
    all: Vec<TermId>,
    /// Those that something other than a linear operator looks at.
    observed: Vec<TermId>,
}

/// Lemmas for the equalities that follow from the model's own, and that it lacks. `vectors` are all that the search knows.
pub(super) fn implied_equalities(
    candidate: &mut Candidate,
    vectors: &[TermId],
    budget: &mut Budget,
) -> Result<Vec<LinearCombination>, Stop> {
    let mut lemmas = Vec::new();
    for (width, members) in members_by_width(candidate, vectors) {
        lemmas.extend(implied_in_width(candidate, width, &members, budget)?);
    }
    Ok(lemmas)
}

/// For each width that has a linear application.
fn members_by_width(candidate: &Candidate, vectors: &[TermId]) -> BTreeMap<u32, Members> {
    let (ground, terms) = (&candidate.ground, &candidate.ground.terms);
    let mut by_width: BTreeMap<u32, Members> = BTreeMap::new();
    let mut observed = ground.disequalities().concat();
    for &application in ground.applications() {
        if is_linear(terms, application) {
            let members = by_width.entry(terms.width(application)).or_default();
            members.all.push(application);
            members.all.extend(terms.args(application));
        } else {
            observed.extend(terms.args(application));
        }
    }
    let literals = vectors.iter().copied().filter(|&vector| terms.bits(vector).is_some());
    for term in observed.into_iter().chain(literals) {
        if let Some(members) = by_width.get_mut(&terms.width(term)) {
            members.all.push(term);
            members.observed.push(term);
        }
    }
    for list in by_width.values_mut().flat_map(|members| [&mut members.all, &mut members.observed]) {
        list.sort_unstable();
        list.dedup();
    }
    by_width
}

fn implied_in_width(
    candidate: &mut Candidate,
    width: u32,
    members: &Members,
    budget: &mut Budget,
) -> Result<Vec<LinearCombination>, Stop> {
    let forms = Forms::of(&candidate.ground.terms, &members.all);
    budget.spend(forms.size() / 2)?;

    // Each member equals the first of its class.
    let (mut echelon, mut premises, mut firsts) = (Echelon::new(width), Vec::new(), Map::default());
    for &member in &members.all {
        let first = *firsts.entry(candidate.class(member)).or_insert(member);
        if first == member {
            continue;
        }
        premises.push([first, member]);
        let difference = forms.get(first).minus(forms.get(member));
        if let Some(contradiction) = echelon.insert(difference, premises.len() - 1, budget)? {
            let terms = &mut candidate.ground.terms;
            let sides = [&contradiction.form.constant, &Number::ZERO].map(|it| terms.bit_vector_literal(it, width));
            return Ok(vec![lemma(terms, &premises, &contradiction.weights, sides)]);
        }
    }

    // Terms with one remainder are equal. A constant remainder is that of its literal.
    let (mut lemmas, mut by_remainder) = (Vec::new(), Map::default());
    for &term in &members.observed {
        let remainder = echelon.remainder(forms.get(term), budget)?;
        let other = if remainder.is_constant() {
            candidate.ground.terms.bit_vector_literal(&remainder.constant, width)
        } else {
            *by_remainder.entry(remainder).or_insert(term)
        };
        if candidate.class(other) != candidate.class(term) {
            let terms = &mut candidate.ground.terms;
            let difference = forms.get(term).minus(&linear_form(terms, other));
            let weights = echelon.weights(&difference, budget)?;
            lemmas.push(lemma(terms, &premises, &weights, [term, other]));
        }
    }
    Ok(lemmas)
}

/// The lemma that `a = b`, where `a − b` is the weighted sum of the differences of the premises' sides.
/// Each premise has its older side first.
fn lemma(
    terms: &mut Terms,
    premises: &[[TermId; 2]],
    weights: &Linear<usize>,
    [a, b]: [TermId; 2],
) -> LinearCombination {
    let mut weighted = Vec::new();
    for (position, weight) in &weights.monomials {
        let [left, right] = premises[*position];
        debug_assert!(left < right, "an atom has its older side first");
        weighted.push((Literal::equal(terms, left, right).atom(), if a < b { weight.clone() } else { -weight }));
    }
    LinearCombination { premises: weighted, conclusion: Literal::equal(terms, a, b).atom() }
}
