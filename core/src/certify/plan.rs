//! What to prove for a certificate, or in place of one, and proving it on all cores.

use rayon::prelude::*;

use super::implication::{Claim, Proved, Query};
use crate::budget::{Budget, Stop};
use crate::terms::{Op, TermId, Terms};

/// Below this size of a query, starting threads costs more than it saves.
const TERMS_WORTH_THREADS: usize = 6000;
/// In a partition with this many rewritten assertions, the search is much shorter on their cores.
const REWRITTEN_WORTH_LEMMAS: usize = 3;

/// An assertion as the user wrote it.
pub(crate) struct Assertion {
    pub(crate) formula: TermId,
    /// Whether its essence is more than a selection of its parts.
    pub(crate) is_rewritten: bool,
}

/// The evidence for one implication. Each lemma proves a premise of the main claim from an assertion.
pub(super) struct Evidence {
    pub(super) lemmas: Vec<Proved>,
    pub(super) main: Proved,
}

pub(super) fn prove_all(
    terms: &mut Terms,
    query: &Query,
    assertions: &[Assertion],
    interpolants: &[TermId],
    budget: &Budget,
) -> Result<Vec<Evidence>, Stop> {
    let (mut claims, mut counts) = (Vec::new(), Vec::new());
    for partition in 0..query.parts.len() {
        let uses_lemmas = query.guide.is_some()
            || query.needed(partition).filter(|&position| assertions[position].is_rewritten).count()
                >= REWRITTEN_WORTH_LEMMAS;
        let mut lemmas = Vec::new();
        let main = query.implication(partition, interpolants, |position| {
            let assertion = assertions[position].formula;
            if !uses_lemmas || !assertions[position].is_rewritten {
                return assertion;
            }
            // A new term, which the lemma's proof can meet only as its goal.
            let (known, mut goal) = (terms.len(), query.cores[position]);
            while goal.index() < known {
                goal = terms.apply(Op::And, &[goal]);
            }
            lemmas.push(Claim::lemma(assertion, goal));
            goal
        });
        counts.push(lemmas.len());
        claims.extend([main].into_iter().chain(lemmas));
    }
    let mut proved =
        on_all_cores(terms, &claims, |claim| claim.prove(terms, query.theory, &mut budget.clone()))?.into_iter();
    let evidence = |count| Some(Evidence { main: proved.next()?, lemmas: proved.by_ref().take(count).collect() });
    Ok(counts.into_iter().filter_map(evidence).collect())
}

/// Proves every implication from the cores, and keeps no evidence.
pub(crate) fn confirm(terms: &Terms, query: &Query, interpolants: &[TermId], budget: &Budget) -> Result<(), Stop> {
    let claims: Vec<_> =
        (0..query.parts.len()).map(|partition| query.essential_implication(partition, interpolants)).collect();
    let holds = on_all_cores(terms, &claims, |claim| claim.holds(terms, query.theory, &mut budget.clone()))?;
    if holds.contains(&false) { Err(Stop::Incomplete("an implication does not hold")) } else { Ok(()) }
}

/// The outcomes in order, or the first failure in that order.
fn on_all_cores<T: Send>(
    terms: &Terms,
    claims: &[Claim],
    job: impl Fn(&Claim) -> Result<T, Stop> + Sync + Send,
) -> Result<Vec<T>, Stop> {
    if terms.len() < TERMS_WORTH_THREADS {
        return claims.iter().map(job).collect();
    }
    claims.par_iter().with_max_len(1).map(job).collect::<Vec<_>>().into_iter().collect()
}
