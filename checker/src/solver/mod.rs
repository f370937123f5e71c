//! Has Z3 decide each implication as a ground query. An array sort is a free sort and every array operator a free
//! function, so Z3 knows of arrays only what the instances say.
//!
//! The recorded steps break a query into small ones. They are hints: where Z3 does not confirm them, it gets the whole.

mod encode;
mod hints;
mod stepwise;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use maxdiff_certs::{Implication, SortId};
use z3::Sort;

use crate::claim::Claim;
use crate::error::{Result, refuse};
use crate::replay::Replay;
use crate::rules::arrays;
use crate::terms::Terms;
pub(crate) use encode::{Answer, Encoder, builtin_sort};

/// `None` if every implication holds, and the reason if Z3 leaves one undecided.
pub(crate) fn check(
    terms: &mut Terms,
    claim: &Claim,
    implications: &[Implication],
    deadline: Option<Instant>,
) -> Result<Option<String>> {
    let (mut replay, mut queries) = (Replay::new(terms, claim), Vec::new());
    for (position, implication) in implications.iter().enumerate() {
        let terms = &mut *replay.terms;
        let instances = arrays::clauses(terms, &claim.table, &implication.instances);
        let mut clauses = instances.map_err(|error| error.at(format_args!("partition {}", position + 1)))?;
        clauses.extend(claim.premises(position).map(|premise| vec![terms.lit(premise)]));
        clauses.extend(claim.interpolants.get(position).map(|&goal| vec![!terms.lit(goal)]));
        queries.push((clauses, hints::inferences(&mut replay, claim, position, implication).unwrap_or_default()));
    }
    let free = |id: SortId| builtin_sort(id).unwrap_or_else(|| Sort::uninterpreted(format!("S{}", id.0).into()));
    let mut encoder = Encoder::new(terms, terms.sorts.ids().map(free).collect(), |_, _, _| None);
    let background: Vec<_> = claim.query.background.iter().map(|&formula| vec![terms.lit(formula)]).collect();
    if stepwise::refutes_all(&mut encoder, &background, &queries, deadline)? {
        return Ok(None);
    }
    let mut undecided = None;
    for (query, partition) in queries.chunks(1).zip(1..) {
        if stepwise::refutes_all(&mut encoder, &background, query, deadline)? {
            continue;
        }
        let is_late = deadline.is_some_and(|deadline| deadline < Instant::now() + Duration::from_secs(1));
        debug_assert!(query[0].1.is_empty() || is_late, "Z3 confirms all steps that replay accepts");
        match encoder.solve(&[&query[0].0[..], &background].concat(), deadline)? {
            Answer::Unsatisfiable => {}
            Answer::Satisfiable => refuse!(Counterexample, "partition {partition}: Z3 refutes the implication"),
            Answer::Unknown(reason) => _ = undecided.get_or_insert(format!("partition {partition}: {reason}")),
        }
    }
    Ok(undecided)
}
