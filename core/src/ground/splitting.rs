//! Has equalities of numbers assert their bounds through two comparisons.
//!
//! A Farkas lemma uses an equality in one direction only. Once that direction is an atom, a learned clause can say
//! `x ≥ 5` in place of `x = 5`, and so covers `x = 6` as well. That gains something only where `x` has several equalities.

use super::kernel::Kernel;
use super::search::Lit;
use super::theories::GroundLemma;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::proof::Literal;
use crate::terms::{Number, Terms};

pub(super) fn split_equalities<A>(kernel: &mut Kernel<A>, terms: &mut Terms, budget: &mut Budget) -> Result<(), Stop> {
    let vars = kernel.arithmetic().equalities_to_split();
    budget.spend(kernel.var_count() as u64 / 64)?;
    if vars.is_empty()
        || !budget.allows(Heuristic::EqualitySplitting)
        || !kernel.search.return_to_root(terms, budget)?
    {
        return Ok(());
    }
    for var in vars {
        if kernel.search.assignment.is_assigned(var) {
            continue;
        }
        budget.spend(4)?;
        let (equality, [a, b]) = (Lit::new(var, true), terms.unpack(kernel.atom(var)));
        for (smaller, greater, weight) in [(a, b, Number::MINUS_ONE), (b, a, Number::ONE)] {
            let less = Literal::less(terms, smaller, greater);
            let less = kernel.theory_literal(terms, less);
            kernel.search.add_lemma(GroundLemma::Farkas(vec![(equality, weight), (less, Number::ONE)]));
        }
        kernel.arithmetic_mut().split_equality(var);
    }
    Ok(())
}
