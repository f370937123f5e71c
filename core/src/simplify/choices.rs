//! Takes the branch of each `ite` of a datatype whose condition its neighbours decide.
//!
//! A verifier reads a heap as `(ite valid cell nothing)` and then tests the result, which tells that it was valid.

use crate::algebra::Algebra;
use crate::budget::{Budget, Stop};
use crate::terms::{Map, Op, Set, TermId, Terms};

fn is_choice(terms: &Terms, term: TermId) -> bool {
    terms.op(term) == Op::Ite && terms.is_data(term)
}

/// An equivalent normal formula.
pub(super) fn take_branches(algebra: &mut Algebra, formula: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    let (mut with_choices, mut images) = (Set::default(), Map::default());
    for term in algebra.terms.subterms(&[formula]) {
        let args = algebra.terms.args(term);
        if is_choice(&algebra.terms, term) || args.iter().any(|arg| with_choices.contains(arg)) {
            with_choices.insert(term);
            if algebra.terms.is_junction(term) {
                let args: Vec<_> = args.iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
                let junction = algebra.rebuild(term, &args);
                images.insert(term, within(algebra, junction, budget)?);
            }
        }
    }
    Ok(*images.get(&formula).unwrap_or(&formula))
}

/// Decides the choices in a junction by its own arguments. No argument decides a choice that is inside it.
fn within(algebra: &mut Algebra, junction: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    let holds = algebra.terms.op(junction) == Op::And;
    let mut truths = Map::default();
    for &arg in algebra.terms.args(junction).iter().filter(|_| algebra.terms.is_junction(junction)) {
        let literal = algebra.terms.signed_atom(arg);
        truths.insert(literal.atom(), literal.is_positive() == holds);
    }
    if truths.keys().all(|&atom| algebra.terms.is_junction(atom)) {
        return Ok(junction);
    }
    let (order, mut images) = (algebra.terms.subterms(&[junction]), Map::default());
    budget.spend(order.len() as u64 / 4)?;
    for term in order {
        let args: Vec<_> = algebra.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
        let decided =
            is_choice(&algebra.terms, term).then(|| truth(&algebra.terms, algebra.terms.args(term)[0], &truths));
        if let Some(condition) = decided.flatten() {
            images.insert(term, args[if condition { 1 } else { 2 }]);
        } else if args != algebra.terms.args(term) {
            images.insert(term, algebra.rebuild(term, &args));
        }
    }
    Ok(*images.get(&junction).unwrap_or(&junction))
}

/// Of a literal, or of a junction of literals.
fn truth(terms: &Terms, formula: TermId, truths: &Map<TermId, bool>) -> Option<bool> {
    let of = |&part: &TermId| {
        let literal = terms.signed_atom(part);
        truths.get(&literal.atom()).map(|&truth| truth == literal.is_positive())
    };
    if !terms.is_junction(formula) {
        return of(&formula);
    }
    let (neutral, mut parts) = (terms.op(formula) == Op::And, terms.args(formula).iter().map(of));
    if parts.clone().any(|part| part == Some(!neutral)) {
        Some(!neutral)
    } else {
        parts.all(|it| it.is_some()).then_some(neutral)
    }
}
