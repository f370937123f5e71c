//! Gaussian elimination modulo 2^w (Howell, *Spans in the Module (Z_m)^s*, 1986).
//!
//! An even coefficient has no inverse, so a row's leading coefficient is a power of two. The multiple of a row in which
//! that vanishes is inserted too. Two forms then have one remainder just if the equations make them equal.

use super::forms::{odd_inverse, reduced};
use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Map, Number, TermId};

/// The equation `form = 0`.
pub(super) struct EchelonRow {
    pub(super) form: Linear,
    /// It is the sum of the given equations, by their positions, with these weights.
    pub(super) weights: Linear<usize>,
}

impl EchelonRow {
    fn scaled(&self, factor: &Number, width: u32) -> Self {
        let (form, weights) = (self.form.clone().scaled(factor), self.weights.clone().scaled(factor));
        Self { form: reduced(form, width), weights: reduced(weights, width) }
    }

    fn plus(&self, factor: &Number, other: &Self, width: u32) -> Self {
        let (form, weights) = (self.form.plus(factor, &other.form), self.weights.plus(factor, &other.weights));
        Self { form: reduced(form, width), weights: reduced(weights, width) }
    }

    /// The exponent of the greatest power of two that divides the coefficient of the last leaf.
    fn exponent(&self) -> u32 {
        let (_, coefficient) = self.form.monomials.last().expect("the row has a leaf");
        (0..).find(|&position| coefficient.bit(position)).expect("no coefficient is zero")
    }

    fn size(&self) -> u64 {
        (1 + self.form.monomials.len() + self.weights.monomials.len()) as u64
    }
}

pub(super) struct Echelon {
    width: u32,
    /// By their last leaves.
    rows: Map<TermId, EchelonRow>,
}

impl Echelon {
    pub(super) fn new(width: u32) -> Self {
        Self { width, rows: Map::default() }
    }

    /// Adds the equation `form = 0`. Returns a false equation without leaves, if one follows.
    pub(super) fn insert(
        &mut self,
        form: Linear,
        position: usize,
        budget: &mut Budget,
    ) -> Result<Option<EchelonRow>, Stop> {
        let width = self.width;
        let mut pending = vec![EchelonRow { form: reduced(form, width), weights: Linear::leaf(position) }];
        while let Some(row) = pending.pop() {
            budget.spend(row.size())?;
            let Some((leaf, coefficient)) = row.form.monomials.last() else {
                if row.form.constant.is_zero() {
                    continue;
                }
                return Ok(Some(row));
            };
            let exponent = row.exponent();
            if let Some(pivot) = self.rows.get(leaf)
                && pivot.exponent() <= exponent
            {
                pending.push(row.plus(&-&coefficient.high_bits(pivot.exponent()), pivot, width));
                continue;
            }
            let pivot = row.scaled(&odd_inverse(&coefficient.high_bits(exponent), width), width);
            if exponent > 0 {
                pending.push(pivot.scaled(&Number::power_of_two(width - exponent), width));
            }
            pending.extend(self.rows.insert(*leaf, pivot));
        }
        Ok(None)
    }

    /// What is left of a form when as much of each row as possible is taken from it.
    pub(super) fn remainder(&self, form: &Linear, budget: &mut Budget) -> Result<Linear, Stop> {
        self.divide(form, budget, |_, _| {})
    }

    /// The weights with which the given equations add up to a form without remainder.
    pub(super) fn weights(&self, form: &Linear, budget: &mut Budget) -> Result<Linear<usize>, Stop> {
        let mut weights = Vec::new();
        self.divide(form, budget, |row, quotient| {
            weights.extend(row.weights.monomials.iter().map(|(position, weight)| (*position, weight * quotient)));
        })?;
        budget.spend(weights.len() as u64)?;
        Ok(reduced(Linear::collect(weights, Number::ZERO), self.width))
    }

    /// The remainder. `note` gets each row that is taken from the form, and how many times.
    fn divide(
        &self,
        form: &Linear,
        budget: &mut Budget,
        mut note: impl FnMut(&EchelonRow, &Number),
    ) -> Result<Linear, Stop> {
        let (mut rest, mut left_over) = (reduced(form.clone(), self.width), Vec::new());
        while let Some((leaf, coefficient)) = rest.monomials.last() {
            budget.spend(1)?;
            if let Some(row) = self.rows.get(leaf)
                && coefficient.bits() > row.exponent() as usize
            {
                budget.spend(rest.monomials.len() as u64 / 4)?;
                let quotient = coefficient.high_bits(row.exponent());
                note(row, &quotient);
                rest = reduced(rest.plus(&-&quotient, &row.form), self.width);
            } else {
                left_over.extend(rest.monomials.pop());
            }
        }
        Ok(Linear::collect(left_over, rest.constant))
    }
}
