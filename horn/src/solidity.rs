//! Cuts a model down to what the Solidity compiler can read.
//!
//! The compiler only shows invariants, so it takes a partial model. But it drops the verdict, or aborts, at a term that it
//! does not know. Each conjunct that is left still holds of every fact that the clauses derive.

use maxdiff::{Error, Op, Solver, SortKind, Term};

use crate::certify::ProvedModel;
use crate::terms::Map;
use crate::tuning::LARGEST_SOLIDITY_CONJUNCT;

/// Drops the conjuncts that the compiler cannot read, and returns how many there were.
pub(crate) fn abridge(solver: &Solver, model: &mut ProvedModel) -> Result<usize, Error> {
    let mut dropped = 0;
    for invariant in &mut model.invariants {
        for (variables, formula) in std::mem::take(&mut invariant.conjuncts) {
            if is_readable(solver, formula)? {
                invariant.conjuncts.push((variables, formula));
            } else {
                dropped += 1;
            }
        }
    }
    Ok(dropped)
}

fn is_readable(solver: &Solver, formula: Term) -> Result<bool, Error> {
    let mut tree_sizes: Map<Term, usize> = Map::default();
    for term in solver.subterms(formula)? {
        let has_known_sort = matches!(
            solver.sort_kind(solver.sort(term)?)?,
            SortKind::Bool | SortKind::Int | SortKind::Array { .. } | SortKind::Datatype { .. }
        );
        let tree_size = 1 + solver.args(term)?.iter().map(|arg| tree_sizes[arg]).sum::<usize>();
        if !has_known_sort || matches!(solver.op(term)?, Op::Tester(_)) || tree_size > LARGEST_SOLIDITY_CONJUNCT {
            return Ok(false);
        }
        tree_sizes.insert(term, tree_size);
    }
    Ok(true)
}
