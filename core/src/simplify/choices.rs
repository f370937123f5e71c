//! Takes the branch of each *choice*, an `ite` term of a sort with cases, whose condition its neighbours decide.
//!
//! A verifier reads a heap as `(ite valid cell nothing)` and then tests the result, which tells that it was valid.

use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, Set, TermId, Terms};

/// By atom: the truth that it may be taken to have.
type Truths = Map<TermId, bool>;

fn is_choice(terms: &Terms, term: TermId) -> bool {
    terms.op(term) == Op::Ite && terms.has_cases(term)
}

/// An equivalent normal formula.
pub(super) fn take_branches(rewriter: &mut Rewriter, formula: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    let (mut with_choices, mut images) = (Set::default(), Map::default());
    for term in rewriter.terms.subterms(&[formula]) {
        let args = rewriter.terms.args(term);
        if !is_choice(&rewriter.terms, term) && !args.iter().any(|arg| with_choices.contains(arg)) {
            continue;
        }
        with_choices.insert(term);
        if rewriter.terms.is_junction(term) && budget.allows(Heuristic::TakeBranches) {
            let args: Vec<_> = args.iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
            let junction = rewriter.rebuild(term, &args);
            images.insert(term, take_branches_within(rewriter, junction, budget)?);
        }
    }
    Ok(*images.get(&formula).unwrap_or(&formula))
}

/// Decides the choices in a junction by its own arguments. No argument decides a choice that is inside it.
fn take_branches_within(rewriter: &mut Rewriter, junction: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    let terms = &rewriter.terms;
    let has_literal = terms.is_junction(junction) && terms.args(junction).iter().any(|&arg| !terms.is_junction(arg));
    if !has_literal {
        return Ok(junction);
    }
    let mut truths = Truths::default();
    for &arg in terms.args(junction) {
        let literal = terms.signed_atom(arg);
        truths.insert(literal.atom(), literal.is_positive() == (terms.op(junction) == Op::And));
    }

    let subterms = terms.subterms(&[junction]);
    budget.spend(subterms.len() as u64 / 4)?;
    let mut images = Map::default();
    for term in subterms {
        let terms = &rewriter.terms;
        let args: Vec<_> = terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
        if is_choice(terms, term)
            && let Some(condition) = truth(terms, terms.args(term)[0], &truths)
        {
            images.insert(term, if condition { args[1] } else { args[2] });
        } else if args != terms.args(term) {
            images.insert(term, rewriter.rebuild(term, &args));
        }
    }
    Ok(*images.get(&junction).unwrap_or(&junction))
}

/// Of a literal, or of a junction of literals.
fn truth(terms: &Terms, formula: TermId, truths: &Truths) -> Option<bool> {
    if !terms.is_junction(formula) {
        return truth_of_literal(terms, formula, truths);
    }
    let neutral = terms.op(formula) == Op::And;
    let mut all_are_neutral = true;
    for &arg in terms.args(formula) {
        match truth_of_literal(terms, arg, truths) {
            Some(truth) if truth != neutral => return Some(truth),
            Some(_) => {}
            None => all_are_neutral = false,
        }
    }
    all_are_neutral.then_some(neutral)
}

fn truth_of_literal(terms: &Terms, literal: TermId, truths: &Truths) -> Option<bool> {
    let literal = terms.signed_atom(literal);
    Some(*truths.get(&literal.atom())? == literal.is_positive())
}
