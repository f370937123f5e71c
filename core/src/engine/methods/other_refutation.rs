//! Interpolates a refutation in the other encoding of bit-vectors. A short refutation over integers can have long
//! interpolants, and so can one over bits.

use std::sync::Arc;

use crate::budget::{Budget, Stop};
use crate::engine::task::{Role, Solution, Task};
use crate::engine::{Refutation, table};
use crate::options::Options;
use crate::statistics::Statistics;
use crate::theories::Encoding;
use crate::theories::bit_vectors::prospects;

/// Where all operators are linear, a refutation over integers is the better one.
pub(in crate::engine) fn applies(task: Task, options: &Options) -> bool {
    let Refutation { terms, assertions, strategy, .. } = task.refutation;
    prospects(terms, assertions, options)
        .is_some_and(|circuit| circuit.has_bit_operators || strategy.encoding == Encoding::Bits)
}

/// `other` keeps the refutation for the next turn.
pub(in crate::engine) fn solve(
    task: Task,
    other: &mut Option<Arc<Refutation>>,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    let refutation = match other {
        Some(refutation) => refutation,
        None => other.insert(Arc::new(refute_again(task.refutation, budget, statistics)?)),
    };
    let solution = table::solve(Task { refutation, role: Role::OtherRefutation, ..task }, budget, statistics)?;
    Ok(Solution { refutation: Some(Arc::clone(refutation)), ..solution })
}

fn refute_again(given: &Refutation, budget: &mut Budget, statistics: &mut Statistics) -> Result<Refutation, Stop> {
    let mut search = given.fresh_search();
    search.strategy.encoding = given.strategy.encoding.other();
    let other = search.refute(&given.terms, &given.assertions, budget, statistics)?;
    // The first encoding may win even though the other had the head start.
    if other.strategy.encoding == given.strategy.encoding { Err(Stop::NotApplicable) } else { Ok(other) }
}
