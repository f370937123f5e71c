//! Has Z3 confirm a refutation one small inference at a time, whoever suggested them. A model of the premises satisfies
//! the equation of every term, and then every clause that Z3 confirms.

use std::time::Instant;

use foldhash::HashSet;
use z3::ast::Bool;

use super::encode::{Answer, Encoder, ask};
use crate::error::Result;
use crate::rules::Clause;
use crate::terms::Term;

/// How many inferences go into one call of Z3. Each call has a fixed cost, and a large one is slow for its size.
const BATCH: usize = 40;

/// A claim that a clause follows from those of earlier inferences and the equations of some terms.
pub(super) struct Inference {
    pub(super) clause: Clause,
    pub(super) earlier: Vec<usize>,
    /// Arguments first.
    pub(super) opened: Vec<Term>,
}

/// Whether, for each list of premises, Z3 confirms that the inferences refute them with the background.
pub(super) fn refutes_all(
    encoder: &mut Encoder,
    background: &[Clause],
    queries: &[(Vec<Clause>, Vec<Inference>)],
    deadline: Option<Instant>,
) -> Result<bool> {
    let background: HashSet<&Clause> = background.iter().collect();
    // For each inference that is not confirmed yet, a formula that is satisfiable if it is wrong.
    let mut doubts = Vec::new();
    let dispel = |doubts: Vec<Bool>| matches!(ask(&[Bool::or(&doubts)], deadline), Answer::Unsatisfiable);
    for (premises, inferences) in queries {
        if !inferences.last().is_some_and(|last| last.clause.is_empty()) {
            return Ok(false);
        }
        let premises: HashSet<&Clause> = premises.iter().collect();
        for (number, Inference { clause, earlier, opened }) in inferences.iter().enumerate() {
            if premises.contains(clause) || background.contains(clause) {
                continue;
            }
            let mut parts = encoder.equations(opened)?;
            for known in earlier.iter().filter_map(|&position| inferences[..number].get(position)) {
                parts.push(Bool::or(&encoder.literals(&known.clause)?));
            }
            parts.extend(encoder.literals(clause)?.iter().map(Bool::not));
            doubts.push(Bool::and(&parts));
            if doubts.len() == BATCH {
                encoder.forget();
                if !dispel(std::mem::take(&mut doubts)) {
                    return Ok(false);
                }
            }
        }
    }
    Ok(dispel(doubts))
}
