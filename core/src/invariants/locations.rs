//! Reads off a loop's formulas the places in the program, and what its invariant might speak of at each.

use std::collections::BTreeMap;

use super::Unrolling;
use super::vocabulary::Vocabulary;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::rewrite::Rewriter;
use crate::simplify::eliminate_locals;
use crate::terms::{Linear, Op, Set, SortId, TermId, Terms};

/// A place in the program, and what may be said there.
pub(super) struct ControlLocation {
    /// Holds where the program is at this place.
    pub(super) guard: TermId,
    pub(super) vocabulary: Vocabulary,
    /// The comparisons that the loop or its exit make of its leaves.
    pub(super) tests: Vec<TermId>,
    /// Its variables that are arrays, ascending.
    pub(super) arrays: Vec<TermId>,
    /// The numeric indexes, over its variables, at which the loop or its exit read or write.
    pub(super) indexes: Vec<TermId>,
}

/// The terms in the loop and in its exit that speak of one state alone, as they would be said at time 0.
#[derive(Default)]
struct Mentions {
    atoms: Vec<TermId>,
    indexes: Vec<TermId>,
}

pub(super) fn locations(
    rewriter: &mut Rewriter,
    unrolling: &Unrolling,
    budget: &mut Budget,
) -> Result<Vec<ControlLocation>, Stop> {
    let mentions = Mentions::find(rewriter, unrolling, budget)?;
    let mut locations = Vec::new();
    for (guard, variables) in variables_by_guard(&rewriter.terms, unrolling, budget)? {
        locations.push(ControlLocation::new(&rewriter.terms, guard, &variables, &mentions, budget)?);
    }
    Ok(locations)
}

impl ControlLocation {
    fn new(
        terms: &Terms,
        guard: TermId,
        variables: &Set<TermId>,
        mentions: &Mentions,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (tests, mut atoms): (Vec<_>, Vec<_>) = only_over(terms, &mentions.atoms, variables, budget)?
            .iter()
            .partition(|&&atom| terms.is_numeric_atom(atom));
        let compared: Vec<_> =
            tests.iter().map(|&test| terms.difference(terms.args(test)[0], terms.args(test)[1])).collect();
        let mut leaves: Vec<_> = compared.iter().flat_map(Linear::keys).collect();
        let mut arrays = Vec::new();
        for &variable in variables {
            if terms.sort(variable) == SortId::BOOL {
                atoms.push(variable);
            } else if terms.sort(variable).is_numeric() {
                leaves.push(variable);
            } else if terms.is_array(variable) {
                arrays.push(variable);
            }
        }
        arrays.sort_unstable();

        let mut vocabulary = Vocabulary::new(leaves, atoms);
        vocabulary.add_usual_templates(&compared, budget)?;
        let indexes = only_over(terms, &mentions.indexes, variables, budget)?;
        Ok(Self { guard, vocabulary, tests, arrays, indexes })
    }
}

/// Those of the candidates that have no constants but `variables`.
fn only_over(
    terms: &Terms,
    candidates: &[TermId],
    variables: &Set<TermId>,
    budget: &mut Budget,
) -> Result<Vec<TermId>, Stop> {
    let subterms = terms.subterms(candidates);
    budget.spend(subterms.len() as u64 / 8)?;
    let foreign = foreign_terms(terms, &subterms, |constant| variables.contains(&constant));
    Ok(candidates.iter().copied().filter(|candidate| !foreign.contains(candidate)).collect())
}

/// Those of the subterms, each after its arguments, that have a constant which is not allowed.
fn foreign_terms(terms: &Terms, subterms: &[TermId], is_allowed: impl Fn(TermId) -> bool) -> Set<TermId> {
    let mut foreign = Set::default();
    for &term in subterms {
        if (terms.is_constant(term) && !is_allowed(term)) || terms.args(term).iter().any(|arg| foreign.contains(arg)) {
            foreign.insert(term);
        }
    }
    foreign
}

/// The guard and the variables of each location.
///
/// A Boolean of the state that some conjunction of the step sets is taken for a guard. Its variables are those that the
/// conjunction sets too, and those that never change. The rest of the state is spoken of under the guard `true`.
fn variables_by_guard(
    terms: &Terms,
    unrolling: &Unrolling,
    budget: &mut Budget,
) -> Result<BTreeMap<TermId, Set<TermId>>, Stop> {
    let state = &unrolling.states[0];
    let one_step_earlier = |term: TermId| unrolling.counterpart(term, 1, 0);
    let unchanging: Vec<_> =
        state.iter().copied().filter(|&variable| one_step_earlier(variable) == Some(variable)).collect();

    let mut locations: BTreeMap<_, Set<_>> = BTreeMap::new();
    for conjunction in terms.subterms(&unrolling.step).into_iter().filter(|&term| terms.op(term) == Op::And) {
        let guards: Vec<_> = terms.args(conjunction).iter().copied().filter_map(one_step_earlier).collect();
        if guards.is_empty() || !budget.allows(Heuristic::InvariantLocations) {
            continue;
        }
        let subterms = terms.subterms(&[conjunction]);
        budget.spend(subterms.len() as u64 / 8)?;
        let mut assigned: Vec<_> = subterms.into_iter().filter_map(one_step_earlier).collect();
        assigned.retain(|&variable| terms.sort(variable) != SortId::BOOL);
        for guard in guards {
            budget.spend((unchanging.len() + assigned.len()) as u64 / 8)?;
            locations.entry(guard).or_default().extend(unchanging.iter().chain(&assigned));
        }
    }

    let placed: Set<_> = locations.values().flatten().copied().collect();
    locations.insert(TermId::TRUE, state.iter().copied().filter(|variable| !placed.contains(variable)).collect());
    Ok(locations)
}

impl Mentions {
    fn find(rewriter: &mut Rewriter, unrolling: &Unrolling, budget: &mut Budget) -> Result<Self, Stop> {
        let mut mentions = Self::default();
        for (formulas, start) in [(&unrolling.step, 0), (&unrolling.exit, unrolling.exit_time())] {
            let times = [start, start + 1];
            let whole = rewriter.terms.apply(Op::And, formulas);
            let is_local = |constant| times.iter().all(|&time| !unrolling.is_in_state(constant, time));
            let formula = eliminate_locals(rewriter, whole, is_local, budget)?;
            for time in times {
                mentions.add(rewriter, unrolling, formula, time, budget)?;
            }
        }
        for terms in [&mut mentions.atoms, &mut mentions.indexes] {
            terms.sort_unstable();
            terms.dedup();
        }
        Ok(mentions)
    }

    /// Adds what a formula says of the state at one time alone.
    fn add(
        &mut self,
        rewriter: &mut Rewriter,
        unrolling: &Unrolling,
        formula: TermId,
        time: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let subterms = rewriter.terms.subterms(&[formula]);
        let foreign = foreign_terms(&rewriter.terms, &subterms, |constant| unrolling.is_in_state(constant, time));
        let mut at_time_0 = |rewriter: &mut Rewriter, term| {
            let moved = unrolling.moved(&mut rewriter.terms, term, time, 0, budget)?;
            Ok(rewriter.normalise(moved))
        };
        for term in subterms {
            if is_atom(&rewriter.terms, term) && !foreign.contains(&term) {
                let literal = at_time_0(rewriter, term)?;
                self.atoms.push(rewriter.terms.signed_atom(literal).atom());
            }
            if let Some(index) = numeric_index(&rewriter.terms, term)
                && !foreign.contains(&index)
            {
                self.indexes.push(at_time_0(rewriter, index)?);
            }
        }
        Ok(())
    }
}

/// Whether the term compares numbers or applies a predicate.
fn is_atom(terms: &Terms, term: TermId) -> bool {
    terms.is_numeric_atom(term) || (terms.sort(term) == SortId::BOOL && terms.is_application(term))
}

/// The index of a read or a write, if it is a number.
fn numeric_index(terms: &Terms, access: TermId) -> Option<TermId> {
    match (terms.op(access), terms.args(access)) {
        (Op::Select | Op::Store, &[_, index, ..]) if terms.sort(index).is_numeric() => Some(index),
        _ => None,
    }
}
