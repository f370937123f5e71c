//! Reads off the log which assertions an entry rests on, without building a proof.

use crate::budget::{Budget, Stop};
use crate::ground::kernel::{Justification, Kernel};
use crate::ground::partial_sums::equalities_behind;
use crate::ground::search::{EntryId, LogEntry, TheoryLemma};
use crate::ground::theories::GroundLemma;
use crate::proof::Rule;
use crate::terms::{Set, Terms};

/// The positions of those assertions, ascending. The log is complete.
///
/// An entry leaves out, without saying so, the literals that units refute. Each such literal comes from an input clause
/// or a lemma, so following every unit against those misses none. It may find a few more than a proof would use.
pub(in crate::ground) fn used_assertions<A>(
    kernel: &Kernel<A>,
    terms: &Terms,
    goal: EntryId,
    budget: &mut Budget,
) -> Result<Vec<usize>, Stop> {
    let log = &kernel.search.log;
    let mut positions = Vec::new();
    let mut seen = Set::default();
    let mut stack = vec![goal];
    while let Some(id) = stack.pop() {
        if !seen.insert(id) {
            continue;
        }
        let clause = match log.entry(id) {
            LogEntry::Resolution(first, links) => {
                budget.spend(1 + links.len() as u64 / 16)?;
                stack.push(first);
                stack.extend(links.iter().map(|&(_, premise)| premise));
                continue;
            }
            LogEntry::Input(justification, lits) => {
                if let Justification::Rule(Rule::Assume(position)) = kernel.justification(justification) {
                    positions.push(*position);
                }
                lits.to_vec()
            }
            LogEntry::Lemma(lemma) => {
                let mut clause = lemma.clause();
                if let GroundLemma::Farkas(weights) = lemma {
                    clause.extend(equalities_behind(kernel, terms, weights).map(|(equality, _)| !equality));
                }
                clause
            }
        };
        budget.spend(1 + clause.len() as u64 / 4)?;
        stack.extend(clause.into_iter().filter_map(|lit| log.unit_before(!lit, goal)));
    }
    positions.sort_unstable();
    positions.dedup();
    Ok(positions)
}
