//! Has Z3 decide each implication as a ground query. Arrays, words and datatypes are free sorts, and their operators
//! and nonlinear arithmetic free functions, so Z3 knows of them only what the instances say.
//!
//! The recorded steps break a query into small ones. They are hints: unless Z3 confirms them all, it gets the whole.

mod encode;
mod hints;
mod stepwise;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use crate::claim::{Claim, Obligation};
use crate::error::{Result, refuse};
use crate::rules;
use crate::terms::Terms;
pub(crate) use encode::{Answer, Encoder, interpret, plain_sort};

/// `None` if every implication holds, and the reason if Z3 leaves one undecided.
pub(crate) fn check(terms: &mut Terms, claim: &Claim, deadline: Option<Instant>) -> Result<Option<String>> {
    let mut queries = Vec::new();
    for (position, inferences) in hints::all(terms, claim).into_iter().enumerate() {
        let Obligation { premises, goal, proof } = &claim.obligations[position];
        let instances = rules::instances(terms, &claim.table, &proof.instances);
        let mut clauses = instances.map_err(|error| error.at(claim.place(position)))?;
        clauses.extend(premises.iter().map(|&premise| vec![terms.lit(premise)]));
        clauses.extend(goal.map(|goal| vec![!terms.lit(goal)]));
        queries.push((clauses, inferences));
    }
    let mut encoder = Encoder::new(terms, terms.sorts.ids().map(plain_sort).collect(), &|_, _, _| None);
    let background: Vec<_> = claim.background().iter().map(|&formula| vec![terms.lit(formula)]).collect();
    if stepwise::refutes_all(&mut encoder, &background, &queries, deadline)? {
        return Ok(None);
    }
    let is_late = deadline.is_some_and(|deadline| deadline < Instant::now() + Duration::from_secs(1));
    debug_assert!(is_late || queries.iter().any(|query| query.1.is_empty()), "Z3 confirms the steps that replay");
    let mut undecided = None;
    for (position, (clauses, _)) in queries.iter().enumerate() {
        let place = claim.place(position);
        match encoder.solve(&[&clauses[..], &background].concat(), deadline)? {
            Answer::Unsatisfiable => {}
            Answer::Satisfiable => refuse!(Counterexample, "{place}: Z3 refutes the implication"),
            Answer::Unknown(reason) => _ = undecided.get_or_insert(format!("{place}: {reason}")),
        }
    }
    Ok(undecided)
}
