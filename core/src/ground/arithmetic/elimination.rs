//! Gaussian elimination of the equalities that hold at level 0.
//!
//! A trace is mostly such equalities, and the simplex never sees them. They return, with their weights, only in the
//! lemmas that a refutation uses, so the proof speaks of the formulas as they were written.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stop};
use crate::ground::search::Lit;
use crate::options::Heuristic;
use crate::terms::{Linear, Map, Number, TermId};

/// Positions of equations, each with a factor.
type Multiples = Vec<(usize, Number)>;

/// `form = 0`, where `form` is the literal's own form less the `subtracted` multiples of earlier equations.
struct SolvedEquation {
    form: Linear,
    /// The leaf that it eliminates, which no later equation has.
    leaf: TermId,
    lit: Lit,
    subtracted: Multiples,
}

#[derive(Default)]
pub(super) struct Elimination {
    equations: Vec<SolvedEquation>,
    /// By leaf: the position of the equation that eliminates it.
    eliminated: Map<TermId, usize>,
}

impl Elimination {
    /// An equal form without eliminated leaves, and the multiples of equations that were subtracted.
    fn reduce_with_multiples(&self, mut form: Linear) -> (Linear, Multiples) {
        let mut subtracted = Vec::new();
        while let Some(&earliest) = form.keys().filter_map(|leaf| self.eliminated.get(&leaf)).min() {
            let equation = &self.equations[earliest];
            let coefficient = |form: &Linear| form.coefficient(equation.leaf).expect("both have the leaf").clone();
            let factor = &coefficient(&form) / &coefficient(&equation.form);
            form = form.plus(&-&factor, &equation.form);
            subtracted.push((earliest, factor));
        }
        (form, subtracted)
    }

    /// An equal form without eliminated leaves.
    pub(super) fn reduce(&self, form: Linear) -> Linear {
        self.reduce_with_multiples(form).0
    }

    /// Uses `form = 0` to eliminate a leaf that `is_unused`, if it has a suitable one.
    pub(super) fn add(
        &mut self,
        form: Linear,
        lit: Lit,
        is_integer: impl Fn(TermId) -> bool,
        is_unused: impl Fn(TermId) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (form, subtracted) = self.reduce_with_multiples(form);
        let work = 1 + (subtracted.len() * (4 + form.monomials.len()) / 16) as u64;
        if form.monomials.len() <= budget.options().ground.longest_eliminated_equation
            && let Some(leaf) = solvable_leaf(&form, is_integer, is_unused)
            && budget.allows(Heuristic::EqualityElimination)
        {
            self.eliminated.insert(leaf, self.equations.len());
            self.equations.push(SolvedEquation { form, leaf, lit, subtracted });
        }
        budget.spend(work)
    }

    pub(super) fn len(&self) -> usize {
        self.equations.len()
    }

    /// The equalities that cancel every leaf of `form`, which reduces to a constant.
    pub(super) fn cancel(&self, form: Linear) -> BackSubstitution<'_> {
        let (rest, subtracted) = self.reduce_with_multiples(form);
        debug_assert!(rest.is_constant());
        BackSubstitution {
            equations: &self.equations,
            eliminated: &self.eliminated,
            remaining: BTreeMap::from_iter(subtracted),
        }
    }
}

/// The newest unused leaf that `form = 0` can be solved for: a real one, or an integer whose solution is an integer
/// whatever the other leaves are.
fn solvable_leaf(
    form: &Linear,
    is_integer: impl Fn(TermId) -> bool,
    is_unused: impl Fn(TermId) -> bool,
) -> Option<TermId> {
    let mut unused = form.monomials.iter().rev().filter(|&&(leaf, _)| is_unused(leaf));
    let (leaf, _) = if form.keys().all(&is_integer) {
        let divisor = form.content().gcd(&form.constant);
        unused.find(|(_, factor)| factor.abs() == divisor)?
    } else {
        unused.find(|&&(leaf, _)| !is_integer(leaf))?
    };
    Some(*leaf)
}

/// Turns multiples of solved equations into multiples of the equalities as written. It yields those with their
/// weights, from the latest to the earliest.
pub(in crate::ground) struct BackSubstitution<'a> {
    equations: &'a [SolvedEquation],
    eliminated: &'a Map<TermId, usize>,
    /// By position: the multiple of each equation that is still to be subtracted.
    remaining: BTreeMap<usize, Number>,
}

impl BackSubstitution<'_> {
    /// The position of the next equality among all that were eliminated, and its literal.
    pub(in crate::ground) fn peek(&self) -> Option<(usize, Lit)> {
        self.remaining.last_key_value().map(|(&position, _)| (position, self.equations[position].lit))
    }

    /// Whether the leaf is eliminated by an equality that is later than all those still to come.
    pub(in crate::ground) fn has_passed(&self, leaf: TermId) -> bool {
        let Some(position) = self.eliminated.get(&leaf) else { return false };
        self.remaining.last_key_value().is_none_or(|(next, _)| position > next)
    }

    /// The weighted sum of the equalities that are still to come, if it is cheap to compute: if it takes at most
    /// `limit` equations of at most `limit` leaves.
    pub(in crate::ground) fn remaining_sum(&self, limit: usize) -> Option<Linear> {
        if self.remaining.len() > limit {
            return None;
        }
        let mut sum = Linear::default();
        for (&position, factor) in &self.remaining {
            let form = &self.equations[position].form;
            if form.monomials.len() > limit {
                return None;
            }
            sum = sum.plus(&-factor, form);
        }
        Some(sum)
    }
}

impl Iterator for BackSubstitution<'_> {
    type Item = (Lit, Number);

    fn next(&mut self) -> Option<Self::Item> {
        let (position, factor) = self.remaining.pop_last()?;
        let equation = &self.equations[position];
        for (earlier, multiple) in &equation.subtracted {
            let remaining = self.remaining.entry(*earlier).or_default();
            *remaining += &-&(&factor * multiple);
            if remaining.is_zero() {
                self.remaining.remove(earlier);
            }
        }
        Some((equation.lit, -&factor))
    }
}
