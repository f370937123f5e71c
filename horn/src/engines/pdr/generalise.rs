//! Makes a blocked cube as large as it can be, so that its lemma says much.

use std::sync::Arc;

use maxdiff::Strength;

use super::frames::Frames;
use crate::clauses::Predicate;
use crate::clock::{Clock, Stop};
use crate::engines::blocking::{Attempt, Blocked, Cube, INFINITE};
use crate::smt::interpolate;
use crate::terms::{Inequality, Linear, Number, Op, Sort, Term, Terms, is_positive, substitution};
use crate::tuning::{FEW_INEQUALITIES, MOST_CORRECTIONS, PASSES_PER_COUNTEREXAMPLE};

/// The state of generalising one cube at one level.
pub(super) struct Generaliser<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) frames: &'a mut Frames,
    pub(super) predicate: Predicate,
    pub(super) level: usize,
    /// The largest cube so far.
    pub(super) blocked: Blocked,
}

/// The literals in ascending order, without `true`.
pub(super) fn cube(mut literals: Vec<Term>) -> Cube {
    literals.retain(|&literal| literal != Term::TRUE);
    literals.sort_unstable();
    literals.dedup();
    literals
}

impl Generaliser<'_> {
    fn attempt(&mut self, cube: &[Term]) -> Result<Attempt, Stop> {
        self.frames.block(self.terms, Some(self.predicate), cube, self.level, true)
    }

    /// Drops each literal without which the cube is still blocked, by induction.
    pub(super) fn drop_literals(&mut self) -> Result<(), Stop> {
        for literal in self.blocked.cube.clone().into_iter().rev() {
            let mut smaller = self.blocked.cube.clone();
            smaller.retain(|&other| other != literal);
            if smaller.len() < self.blocked.cube.len()
                && !smaller.is_empty()
                && let Attempt::Blocked(blocked) = self.attempt(&smaller)?
            {
                self.blocked = blocked;
            }
        }
        Ok(())
    }

    /// Replaces inequalities by their sums, as Farkas's lemma does in an interpolant.
    pub(super) fn add_inequalities(&mut self) -> Result<(), Stop> {
        for sort in [Sort::INT, Sort::REAL] {
            let all = self.inequalities(sort);
            if all.len() < 2 || self.try_sum(&all, MOST_CORRECTIONS)? || all.len() == 2 || all.len() > FEW_INEQUALITIES
            {
                continue;
            }
            for (position, &first) in all.iter().enumerate() {
                for &second in &all[..position] {
                    if [first, second].iter().all(|literal| self.blocked.cube.contains(literal)) {
                        self.try_sum(&[first, second], 0)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn inequalities(&self, sort: Sort) -> Vec<Term> {
        let is_inequality = |&literal: &Term| {
            let (atom, _) = self.terms.signed_atom(literal);
            matches!(self.terms.op(atom), Op::Le | Op::Lt) && self.terms.sort(self.terms.args(atom)[0]) == sort
        };
        self.blocked.cube.iter().copied().filter(is_inequality).collect()
    }

    /// Looks for positive multiples of some of the cube's inequalities whose sum can take their place.
    fn try_sum(&mut self, literals: &[Term], corrections: usize) -> Result<bool, Stop> {
        let parts: Vec<_> = literals.iter().filter_map(|&literal| self.terms.inequality(literal)).collect();
        let mut coefficients = vec![Number::ONE; parts.len()];
        let mut counterexamples = Vec::new();
        loop {
            let multiples = parts.iter().zip(&coefficients).map(|(part, factor)| part.form.clone().scaled(factor));
            let form = multiples.fold(Linear::default(), Linear::plus);
            if form.monomials.is_empty() {
                return Ok(false);
            }
            let sum = self.terms.compare(Inequality { form, is_strict: parts.iter().any(|part| part.is_strict) });
            let others = self.blocked.cube.iter().copied().filter(|literal| !literals.contains(literal));
            let rule = match self.attempt(&cube(others.chain([sum]).collect()))? {
                Attempt::Blocked(blocked) => {
                    self.blocked = blocked;
                    return Ok(true);
                }
                Attempt::Derived { .. } if counterexamples.len() == corrections => return Ok(false),
                Attempt::Derived { rule } => rule,
            };
            counterexamples.push(self.values_at_head(rule, &parts)?);
            if !correct(&mut coefficients, &counterexamples) {
                return Ok(false);
            }
        }
    }

    /// The value of each form at the fact that a clause's solver has found.
    fn values_at_head(&mut self, rule: usize, parts: &[Inequality]) -> Result<Vec<Number>, Stop> {
        let (terms, rule) = (&mut *self.terms, &mut self.frames.rules[rule]);
        let sums: Vec<_> =
            parts.iter().map(|it| terms.sum(it.form.clone(), terms.sort(it.form.monomials[0].0))).collect();
        let sums = rule.of_head(terms, &sums);
        let values = rule.smt.values(terms, &sums)?;
        Ok(values.into_iter().map(|value| terms.number(value).cloned().unwrap_or_default()).collect())
    }

    /// Replaces the cube by the negation of an interpolant between it and what the clauses derive from the frame below.
    pub(super) fn interpolate(&mut self, clock: &Clock) -> Result<(), Stop> {
        let (terms, system) = (&mut *self.terms, Arc::clone(&self.frames.system));
        let parameters = system.parameters(self.predicate);
        let results: Vec<_> = parameters.iter().map(|&parameter| terms.copy(parameter, usize::MAX)).collect();
        let inside = terms.and(&self.blocked.cube);
        let mentioned = terms.variables(&[inside]);

        let mut cases = Vec::new();
        for position in self.frames.definitions(Some(self.predicate), self.level) {
            let clause = &system.clauses[position];
            let mut parts = terms.equalities(&results, clause.head_arguments());
            let mut is_mentioned = parameters.iter().map(|parameter| mentioned.contains(parameter));
            parts.retain(|_| is_mentioned.next() == Some(true));
            parts.push(clause.constraint);
            for (at, atom) in clause.body.iter().enumerate() {
                let mut lemmas: Vec<_> = self.frames.frame(atom.predicate, self.level - 1).collect();
                if atom.predicate == self.predicate {
                    lemmas.push(terms.not(inside));
                }
                parts.extend(lemmas.into_iter().map(|lemma| self.frames.rules[position].body[at].of(terms, lemma)));
            }
            cases.push(terms.and(&parts));
        }
        let sequence = [terms.or(&cases), terms.substitute(inside, &mut substitution(parameters, &results))];
        // There is none if the cube is blocked only by instances of another engine's invariants.
        if let Some(interpolants) = interpolate(clock, terms, &sequence, Strength::Small)? {
            let interpolant = terms.substitute(interpolants[0], &mut substitution(&results, parameters));
            let outside = terms.not(interpolant);
            self.blocked = Blocked { cube: cube(terms.conjuncts(outside)), level: self.level };
        }
        Ok(())
    }

    /// Raises the lemma's level as far as it holds, up to `top`.
    pub(super) fn raise(&mut self, top: usize) -> Result<(), Stop> {
        while self.level < top && self.blocked.level != INFINITE {
            self.level += 1;
            match self.attempt(&self.blocked.cube.clone())? {
                Attempt::Blocked(blocked) => self.blocked = blocked,
                Attempt::Derived { .. } => break,
            }
        }
        Ok(())
    }
}

/// Raises coefficients until the sum is positive at each counterexample, as a perceptron does. Each counterexample has the
/// value of each part. Returns whether that has succeeded.
fn correct(coefficients: &mut [Number], counterexamples: &[Vec<Number>]) -> bool {
    for _ in 0..PASSES_PER_COUNTEREXAMPLE * counterexamples.len() {
        let sum = |values: &[Number]| values.iter().zip(&*coefficients).fold(Number::ZERO, |sum, (a, b)| sum + a * b);
        let Some(values) = counterexamples.iter().find(|values| !is_positive(&sum(values))) else { return true };
        let gain = values.iter().filter(|value| is_positive(value)).fold(Number::ZERO, |gain, value| gain + value);
        if gain.is_zero() {
            return false;
        }
        let step = Number::from((-sum(values) / gain).floor()) + Number::ONE;
        for (coefficient, _) in coefficients.iter_mut().zip(values).filter(|(_, value)| is_positive(value)) {
            *coefficient += &step;
        }
    }
    false
}
