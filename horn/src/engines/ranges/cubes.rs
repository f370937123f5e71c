//! Removes local variables from a conjunction of literals. What is left follows from it, and may say less.

use dashu_base::Signed;

use super::memory::{reads, without_aliasing};
use crate::terms::{Inequality, Op, Substitution, Term, Terms};
use crate::tuning::MOST_COMBINATIONS;

/// Substitutes for each local variable that a literal defines, in `literals` and in `others`. Earlier literals go first.
pub(super) fn solve_locals(
    terms: &mut Terms,
    literals: &mut Vec<Term>,
    others: &mut [Term],
    is_local: &impl Fn(Term) -> bool,
) {
    let mut position = 0;
    while position < literals.len() {
        let Some(solution) = solution(terms, literals[position], is_local) else {
            position += 1;
            continue;
        };
        literals.remove(position);
        let mut images = Substitution::from_iter([solution]);
        for term in literals.iter_mut().chain(others.iter_mut()) {
            *term = terms.substitute(*term, &mut images);
        }
    }
    for term in literals.iter_mut().chain(others) {
        *term = without_aliasing(terms, *term);
    }
    let all = terms.and(literals);
    *literals = terms.conjuncts(all);
}

/// A local variable that a literal defines, and its value.
fn solution(terms: &mut Terms, literal: Term, is_local: &impl Fn(Term) -> bool) -> Option<(Term, Term)> {
    let (atom, is_positive) = terms.signed_atom(literal);
    if terms.is_variable(atom) && is_local(atom) {
        return Some((atom, Term::from_bool(is_positive)));
    }
    let (Op::Eq, &[a, b], true) = (terms.op(atom), terms.args(atom), is_positive) else { return None };
    for variable in terms.variables(&[atom]).into_iter().rev().filter(|&variable| is_local(variable)) {
        let (pattern, target) = if variable == b { (b, a) } else { (a, b) };
        if let Some(value) = terms.solve_for(variable, pattern, target) {
            return Some((variable, value));
        }
    }
    None
}

/// Puts a new variable in place of each of these terms.
pub(super) fn forget(terms: &mut Terms, literals: &[Term], forgotten: &[Term]) -> Vec<Term> {
    let variables = terms.variables_like(forgotten);
    terms.substitute_all(literals, &mut forgotten.iter().copied().zip(variables).collect())
}

/// Literals without local variables that follow from `literals`. New variables count as local.
pub(super) fn project(terms: &mut Terms, mut literals: Vec<Term>, kept: &[Term]) -> Vec<Term> {
    let is_local = |variable| !kept.contains(&variable);
    let has_local = |terms: &Terms, term| terms.variables(&[term]).into_iter().any(is_local);
    solve_locals(terms, &mut literals, &mut [], &is_local);

    let mut local_reads: Vec<_> = reads(terms, &literals).iter().map(|cell| cell.term(terms)).collect();
    local_reads.retain(|&read| has_local(terms, read));
    literals = forget(terms, &literals, &local_reads);
    let mut remainders = terms.subterms(&literals);
    remainders.retain(|&term| terms.op(term) == Op::Mod && has_local(terms, term));
    for &remainder in &remainders {
        let (zero, divisor) = (terms.int(0), terms.args(remainder)[1]);
        literals.extend([terms.at_most(zero, remainder), terms.less(remainder, divisor)]);
    }
    literals = forget(terms, &literals, &remainders);
    solve_locals(terms, &mut literals, &mut [], &is_local);

    for variable in terms.variables(&literals) {
        if is_local(variable) && terms.sort(variable).is_numeric() {
            combine_bounds(terms, &mut literals, variable);
        }
    }
    literals.retain(|&literal| !has_local(terms, literal));
    let all = terms.and(&literals);
    terms.conjuncts(all)
}

/// Replaces the bounds on a variable by the sum of each lower and each upper one (Fourier and Motzkin).
fn combine_bounds(terms: &mut Terms, literals: &mut Vec<Term>, variable: Term) {
    let (mut lower, mut upper, mut rest) = (Vec::new(), Vec::new(), Vec::new());
    for &literal in literals.iter() {
        let bound = terms.inequality(literal);
        let coefficient = bound.as_ref().and_then(|bound| bound.form.coefficient(variable).cloned());
        match (bound, coefficient) {
            (Some(bound), Some(coefficient)) if coefficient.is_negative() => lower.push((bound, -coefficient)),
            (Some(bound), Some(coefficient)) => upper.push((bound, coefficient)),
            _ => rest.push(literal),
        }
    }
    if lower.len() * upper.len() <= MOST_COMBINATIONS {
        for (low, low_factor) in &lower {
            for (high, high_factor) in &upper {
                let form = low.form.clone().scaled(high_factor).plus(high.form.clone().scaled(low_factor));
                rest.push(terms.compare(Inequality { form, is_strict: low.is_strict || high.is_strict }));
            }
        }
    }
    *literals = rest;
}
