//! Follows a linear system forwards, symbolically, until each new image is covered by the earlier ones.
//!
//! An image keeps the short conjuncts that substitution leaves without local variables. That is nearly exact for a
//! protocol of a few rounds, where searching backwards meets very many cases.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::clauses::{Clause, System};
use crate::clock::Stop;
use crate::induction::Induction;
use crate::portfolio::Context;
use crate::smt::Smt;
use crate::terms::{Set, Substitution, Term, Terms, substitution};
use crate::tuning::{LARGEST_IMAGE_CONJUNCT, MOST_IMAGES};
use crate::witness::{Conjunct, Model, Witness};

pub(super) fn applies(_: &Terms, system: &System) -> bool {
    !system.parameters.is_empty() && system.is_linear()
}

pub(super) fn solve(context: &mut Context) -> Result<Witness, Stop> {
    let system = Arc::clone(&context.system);
    let mut reachable = Model::trivial(&system);
    for (predicate, images) in system.predicates().zip(images(context)?) {
        reachable.strengthen(predicate, [Conjunct::ground(context.terms.or(&images))]);
    }
    if reachable.invariants.iter().all(Vec::is_empty) {
        return Err(Stop::gave_up("the images do not converge"));
    }

    // What the images have dropped of the last step is often just what the queries ask for.
    let (terms, mut model) = (&mut context.terms, reachable.clone());
    for query in system.clauses.iter().filter(|clause| clause.head.is_none()) {
        if let [atom] = &query.body[..]
            && terms.variables(&[query.constraint]).iter().all(|variable| atom.arguments.contains(variable))
        {
            model.strengthen(atom.predicate, [Conjunct::ground(terms.not(query.constraint))]);
        }
    }
    let mut induction = Induction::new(&system, &context.clock);
    for clause in 0..system.clauses.len() {
        if !induction.broken_goals(&mut context.terms, clause, &model)?.is_empty() {
            context.share(reachable);
            return Err(Stop::gave_up("the images are too coarse"));
        }
    }
    Ok(Witness::Safe(model))
}

/// By predicate: formulas whose disjunctions are inductive.
fn images(context: &mut Context) -> Result<Vec<Vec<Term>>, Stop> {
    let Context { terms, system, clock, .. } = context;
    let mut images = vec![Vec::new(); system.parameters.len()];
    let mut smt = Smt::new(clock)?;
    let facts = system.clauses.iter().filter(|clause| clause.body.is_empty());
    let mut pending: VecDeque<_> = facts.map(|clause| (clause, Term::TRUE)).collect();
    while let Some((clause, source)) = pending.pop_front() {
        let Some(predicate) = clause.head_predicate() else { continue };
        let mut image = image(terms, system, clause, source);
        let earlier = &mut images[predicate.0];
        let covered = terms.or(earlier);
        let uncovered = terms.not(covered);
        if !smt.is_sat(terms, &[image, uncovered])? {
            continue;
        }
        if earlier.len() == MOST_IMAGES {
            image = Term::TRUE;
        }
        earlier.push(image);
        let uses = system.clauses.iter().filter(|clause| clause.body.iter().any(|atom| atom.predicate == predicate));
        pending.extend(uses.map(|clause| (clause, image)));
    }
    Ok(images)
}

/// A formula that holds of all that a clause derives from premises that satisfy `source`.
fn image(terms: &mut Terms, system: &System, clause: &Clause, source: Term) -> Term {
    let parameters = clause.head_predicate().map_or(&[][..], |predicate| system.parameters(predicate));
    let results = terms.variables_like(parameters);
    let body: Vec<_> = clause.body.iter().map(|atom| &atom.arguments).collect();
    let relation = clause.relation(terms, &body, &results, &mut Substitution::default());
    let formula = terms.and(&[source, relation]);

    let kept: Set<_> = results.iter().copied().collect();
    let formula = terms.eliminate(formula, |variable| !kept.contains(&variable), &mut []);
    let mut conjuncts = terms.conjuncts(formula);
    conjuncts.retain(|&conjunct| {
        let subterms = terms.subterms(&[conjunct]);
        subterms.len() <= LARGEST_IMAGE_CONJUNCT
            && subterms.iter().all(|term| !terms.is_variable(*term) || kept.contains(term))
    });
    let image = terms.and(&conjuncts);
    terms.substitute(image, &mut substitution(&results, parameters))
}
