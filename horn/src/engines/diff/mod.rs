//! Takes invariants about all cells from interpolants with `diff`, as Ghilardi, Gianola and Kapur propose in Figure 1 of
//! *Interpolation and Amalgamation for Arrays with MaxDiff* (2021).
//!
//! `finite` restates each loop in the paper's theory. For two of its arrays, the question is the paper's: can they differ
//! when the loop ends? If a short unrolling says no, its general interpolants, such as `A = B ∨ diff(A, B) ≤ r`, become
//! candidates with `forall`. They are handed on to the later predicates, and those that are inductive are shared.

mod finite;

use std::sync::Arc;

use finite::{FiniteLoop, is_scalar_over};
use maxdiff::{Strength, Theory};

use super::guess::{self, Stage};
use super::strides::Strides;
use crate::clauses::{Atom, Predicate, System};
use crate::clock::{Clock, Stop};
use crate::induction::Induction;
use crate::portfolio::Context;
use crate::smt::interpolate_in;
use crate::terms::{Op, Set, Sort, Substitution, Term, Terms, substitution};
use crate::tuning::{MOST_FINITE_ARRAYS, UNROLLED_PASSES};
use crate::witness::{Conjunct, Model, Witness};

pub(super) fn applies(terms: &Terms, system: &System) -> bool {
    let has_arrays = |predicate| system.parameters(predicate).iter().any(|&parameter| terms.is_array(parameter));
    let has_loop = |predicate| system.clauses.iter().any(|clause| clause.is_loop_of(predicate));
    system.predicates().any(|predicate| has_arrays(predicate) && has_loop(predicate))
}

pub(super) fn solve(context: &mut Context) -> Result<Witness, Stop> {
    let system = Arc::clone(&context.system);
    let Context { terms, clock, .. } = context;
    let mut candidates = Model::trivial(&system);
    for (predicate, strides) in system.predicates().zip(Strides::of_all(terms, clock, &system)?) {
        let Some(finite) = FiniteLoop::new(terms, &system, predicate, &strides) else { continue };
        let mut at_end = finite.at_end(terms);
        for candidate in loop_candidates(terms, clock, &system, predicate, &finite)? {
            let result = candidate.substituted(terms, &mut at_end);
            hand_on(terms, clock, &system, predicate, result, &mut candidates)?;
            candidates.strengthen(predicate, [candidate]);
        }
    }
    if candidates.invariants.iter().flatten().all(Conjunct::is_ground) {
        return Err(Stop::gave_up("no interpolant says that a loop makes two arrays equal"));
    }

    guess::share_stage(context, Stage::Nothing)?;
    for predicate in system.predicates() {
        candidates.strengthen(predicate, context.known.invariant(predicate).iter().cloned());
    }
    let mut induction = Induction::new(&system, &context.clock);
    induction.weaken(&mut context.terms, &mut candidates)?;
    if let Some(model) = induction.needed(&mut context.terms, &candidates)? {
        return Ok(Witness::Safe(model));
    }
    context.share(candidates);
    Err(Stop::gave_up("the interpolants with diff are too weak"))
}

/// That the counter stays beyond its first value, and what interpolants say of each pair of the loop's finite arrays.
fn loop_candidates(
    terms: &mut Terms,
    clock: &Clock,
    system: &System,
    predicate: Predicate,
    finite: &FiniteLoop,
) -> Result<Vec<Conjunct>, Stop> {
    let counter = finite.counter.parameter;
    let starts = first_values(terms, system, predicate, counter);
    let mut candidates: Vec<_> =
        starts.iter().map(|&start| Conjunct::ground(finite.is_from(terms, start, counter))).collect();
    let exit = exit_test(terms, system, predicate);
    let arrays: Vec<_> = finite.accesses.iter().map(|access| access.finite).take(MOST_FINITE_ARRAYS).collect();
    for (position, &a) in arrays.iter().enumerate() {
        for &b in &arrays[..position] {
            if terms.sort(a) != terms.sort(b) {
                continue;
            }
            let interpolant = interpolant(terms, clock, finite, [a, b], exit)?;
            for formula in terms.conjuncts(interpolant) {
                candidates.extend(starts.iter().filter_map(|&start| finite.quantified(terms, formula, [a, b], start)));
            }
        }
    }
    Ok(candidates)
}

/// An interpolant over the loop's state that shows two finite arrays to be equal at the exit, or `true` if they may differ.
fn interpolant(
    terms: &mut Terms,
    clock: &Clock,
    finite: &FiniteLoop,
    pair: [Term; 2],
    exit: Term,
) -> Result<Term, Stop> {
    // At first no cell lies beyond the present one, so the arrays agree there.
    let last_difference = terms.apply(Op::Diff, &pair, Sort::INT);
    let mut sequence = vec![terms.at_most(last_difference, finite.remaining)];
    let mut states = vec![finite.state()];
    for pass in 0..UNROLLED_PASSES {
        let next = terms.variables_like(&states[0]);
        let transition = finite.pass(terms, &next);
        sequence.push(terms.substitute(transition, &mut substitution(&states[0], &states[pass])));
        states.push(next);
    }
    let (zero, are_equal) = (terms.int(0), terms.equal(pair[0], pair[1]));
    let failure = [exit, terms.less(finite.remaining, zero), terms.not(are_equal)];
    let failure = terms.and(&failure);
    sequence.push(terms.substitute(failure, &mut substitution(&states[0], &states[UNROLLED_PASSES])));

    Ok(match interpolate_in(Theory::MaxdiffLia, clock, terms, &sequence, Strength::General)? {
        Some(interpolants) => terms.substitute(interpolants[1], &mut substitution(&states[1], &states[0])),
        None => Term::TRUE,
    })
}

/// That one of the clauses which leave the predicate's loop applies, as far as the scalar parameters tell.
fn exit_test(terms: &mut Terms, system: &System, predicate: Predicate) -> Term {
    let mut exits = Vec::new();
    for clause in system.clauses.iter().filter(|clause| !clause.is_loop_of(predicate)) {
        if clause.body.iter().any(|atom| atom.predicate == predicate) {
            let mut tests = terms.conjuncts(clause.constraint);
            tests.retain(|&test| is_scalar_over(terms, system.parameters(predicate), test));
            exits.push(terms.and(&tests));
        }
    }
    terms.or(&exits)
}

/// What the clauses that enter a predicate's loop set a counter to, said of the other parameters.
fn first_values(terms: &mut Terms, system: &System, predicate: Predicate, counter: Term) -> Vec<Term> {
    let mut values = Vec::new();
    for clause in system.clauses.iter().filter(|clause| !clause.is_loop_of(predicate)) {
        let Some(head) = clause.head.as_ref().filter(|head| head.predicate == predicate) else { continue };
        let mut images = Substitution::default();
        for (&parameter, &argument) in system.parameters(predicate).iter().zip(&head.arguments) {
            if parameter != counter && terms.is_variable(argument) {
                images.insert(argument, parameter);
            }
        }
        let value = system.binding(head)[&counter];
        if terms.variables(&[value]).iter().all(|variable| images.contains_key(variable)) {
            values.push(terms.substitute(value, &mut images));
        }
    }
    values
}

/// Makes a conjunct about one predicate a candidate for each later one to which the clauses hand its parameters.
fn hand_on(
    terms: &mut Terms,
    clock: &Clock,
    system: &System,
    origin: Predicate,
    conjunct: Conjunct,
    candidates: &mut Model,
) -> Result<(), Stop> {
    let (mut pending, mut seen) = (vec![(origin, conjunct)], Set::from_iter([origin]));
    while let Some((predicate, conjunct)) = pending.pop() {
        clock.spend(1 + terms.take_work())?;
        for clause in &system.clauses {
            if let Some(head) = &clause.head
                && clause.body.iter().any(|atom| atom.predicate == predicate)
                && !seen.contains(&head.predicate)
                && let Some(later) = said_of_head(terms, system, head, &conjunct)
            {
                seen.insert(head.predicate);
                candidates.strengthen(head.predicate, [later.clone()]);
                pending.push((head.predicate, later));
            }
        }
    }
    Ok(())
}

/// A conjunct over the parameters of a head's predicate, if each of its free variables is an argument there.
fn said_of_head(terms: &mut Terms, system: &System, head: &Atom, conjunct: &Conjunct) -> Option<Conjunct> {
    let mut images = substitution(&head.arguments, system.parameters(head.predicate));
    images.retain(|&argument, _| terms.is_variable(argument));
    let is_available = |variable: &Term| images.contains_key(variable) || conjunct.variables.contains(variable);
    if !terms.variables(&[conjunct.formula]).iter().all(is_available) {
        return None;
    }
    Some(conjunct.substituted(terms, &mut images))
}
