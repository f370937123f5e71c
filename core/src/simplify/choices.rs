//! Takes the branch of each `ite` of a sort with cases whose condition its neighbours decide.
//!
//! A verifier reads a heap as `(ite valid cell nothing)` and then tests the result, which tells that it was valid.

use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, Set, TermId, Terms};

fn is_choice(terms: &Terms, term: TermId) -> bool {
    terms.op(term) == Op::Ite && terms.has_cases(term)
}

/// An equivalent normal formula.
pub(super) fn take_branches(rewriter: &mut Rewriter, formula: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    let (mut with_choices, mut images) = (Set::default(), Map::default());
    for term in rewriter.terms.subterms(&[formula]) {
        let args = rewriter.terms.args(term);
        if is_choice(&rewriter.terms, term) || args.iter().any(|arg| with_choices.contains(arg)) {
            with_choices.insert(term);
            if rewriter.terms.is_junction(term) {
                let args: Vec<_> = args.iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
                let junction = rewriter.rebuild(term, &args);
                images.insert(term, within(rewriter, junction, budget)?);
            }
        }
    }
    Ok(*images.get(&formula).unwrap_or(&formula))
}

/// Decides the choices in a junction by its own arguments. No argument decides a choice that is inside it.
fn within(rewriter: &mut Rewriter, junction: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    let holds = rewriter.terms.op(junction) == Op::And;
    let mut truths = Map::default();
    for &arg in rewriter.terms.args(junction).iter().filter(|_| rewriter.terms.is_junction(junction)) {
        let literal = rewriter.terms.signed_atom(arg);
        truths.insert(literal.atom(), literal.is_positive() == holds);
    }
    if truths.keys().all(|&atom| rewriter.terms.is_junction(atom)) {
        return Ok(junction);
    }
    let (order, mut images) = (rewriter.terms.subterms(&[junction]), Map::default());
    budget.spend(order.len() as u64 / 4)?;
    for term in order {
        let args: Vec<_> = rewriter.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
        let decided =
            is_choice(&rewriter.terms, term).then(|| truth(&rewriter.terms, rewriter.terms.args(term)[0], &truths));
        if let Some(condition) = decided.flatten() {
            images.insert(term, args[if condition { 1 } else { 2 }]);
        } else if args != rewriter.terms.args(term) {
            images.insert(term, rewriter.rebuild(term, &args));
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
