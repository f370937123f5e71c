//! Gaussian elimination of the equalities that hold before any decision.
//!
//! A trace is mostly such equalities, and the simplex never sees them. They return, with their weights, only in the
//! lemmas that a refutation uses, so the proof speaks of the formulas as they were written.

use std::collections::BTreeMap;

use crate::ground::search::Lit;
use crate::terms::{Linear, Map, Number, TermId};

/// A longer equation is left to the simplex, or a running total would grow by a leaf at each step.
const LONGEST_FORM: usize = 100;

/// `form = 0`, where `form` is the literal's own form less multiples of earlier equations.
struct Equation {
    form: Linear,
    /// The leaf that it eliminates, which no later equation has.
    leaf: TermId,
    lit: Lit,
    subtracted: Vec<(usize, Number)>,
}

#[derive(Default)]
pub(super) struct Elimination {
    equations: Vec<Equation>,
    eliminated: Map<TermId, usize>,
}

impl Elimination {
    /// An equal form without eliminated leaves, and the multiples of equations that were subtracted.
    fn reduce_tracing(&self, mut form: Linear) -> (Linear, Vec<(usize, Number)>) {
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

    pub(super) fn reduce(&self, form: Linear) -> Linear {
        self.reduce_tracing(form).0
    }

    /// Uses `form = 0` to eliminate its newest leaf that `is_unused`, and that this leaves free to be an integer if
    /// it has to be one. Returns the work done.
    pub(super) fn add(
        &mut self,
        form: Linear,
        lit: Lit,
        is_integer: impl Fn(TermId) -> bool,
        is_unused: impl Fn(TermId) -> bool,
    ) -> u64 {
        let (form, subtracted) = self.reduce_tracing(form);
        let mut unused = form.monomials.iter().rev().filter(|monomial| is_unused(monomial.0));
        let leaf = if form.keys().all(&is_integer) {
            let content = form.content().gcd(&form.constant);
            unused.find(|monomial| monomial.1.abs() == content)
        } else {
            unused.find(|monomial| !is_integer(monomial.0))
        };
        let leaf = leaf.map(|monomial| monomial.0).filter(|_| form.monomials.len() <= LONGEST_FORM);
        let work = 1 + (subtracted.len() * (4 + form.monomials.len()) / 16) as u64;
        if let Some(leaf) = leaf {
            self.eliminated.insert(leaf, self.equations.len());
            self.equations.push(Equation { form, leaf, lit, subtracted });
        }
        work
    }

    pub(super) fn len(&self) -> usize {
        self.equations.len()
    }

    /// The equalities that cancel every leaf of `form`, which reduces to a constant.
    pub(super) fn cancel(&self, form: Linear) -> Descent<'_> {
        let (rest, subtracted) = self.reduce_tracing(form);
        debug_assert!(rest.is_constant());
        Descent { equations: &self.equations, open: BTreeMap::from_iter(subtracted) }
    }
}

/// Yields equalities with their weights, from the latest to the earliest.
pub(in crate::ground) struct Descent<'a> {
    equations: &'a [Equation],
    /// By position: the multiple of each equation that is still to be subtracted.
    open: BTreeMap<usize, Number>,
}

impl Descent<'_> {
    /// The position of the next equality among all that were eliminated, and its literal.
    pub(in crate::ground) fn peek(&self) -> Option<(usize, Lit)> {
        self.open.last_key_value().map(|(&position, _)| (position, self.equations[position].lit))
    }

    /// The weighted sum of the equalities that are still to come, if it has at most so many leaves.
    pub(in crate::ground) fn rest(&self, most_leaves: usize) -> Option<Linear> {
        let open = self.open.iter().map(|(&position, factor)| (&self.equations[position].form, factor));
        let is_narrow = open.len() <= most_leaves && open.clone().all(|own| own.0.monomials.len() <= most_leaves);
        is_narrow.then(|| open.fold(Linear::default(), |sum, (form, factor)| sum.plus(&-factor, form)))
    }
}

impl Iterator for Descent<'_> {
    type Item = (Lit, Number);

    fn next(&mut self) -> Option<Self::Item> {
        let (position, factor) = self.open.pop_last()?;
        let equation = &self.equations[position];
        for (earlier, multiple) in &equation.subtracted {
            let open = self.open.entry(*earlier).or_default();
            *open += &-&(&factor * multiple);
            if open.is_zero() {
                self.open.remove(earlier);
            }
        }
        Some((equation.lit, -&factor))
    }
}
