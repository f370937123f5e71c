//! Finds the integer directions in which the present bounds are thinnest, by reducing a lattice basis (Lenstra,
//! *Integer Programming with a Fixed Number of Variables*, 1983). Branches along those have few cases.

use super::simplex::{BoundSide, Column, Simplex};
use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Number};

type Matrix = Vec<Vec<Number>>;

/// In the norm, any constraint outweighs a leaf by itself, and an equality any other constraint, by so many bits.
const DOMINANCE_BITS: usize = 20;

fn identity(size: usize) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| i64::from(i == j).into()).collect()).collect()
}

/// `vector += factor·other`
fn add_multiple(vector: &mut [Number], factor: &Number, other: &[Number]) {
    for (own, other) in vector.iter_mut().zip(other) {
        *own += &(factor * other);
    }
}

impl Simplex {
    /// Of the integer sums around a leaf whose values are fractional, one in which the bounds leave little room. There
    /// is none if the part of the problem around that leaf is large.
    pub(super) fn thinnest_direction(
        &mut self,
        leaf: Column,
        budget: &mut Budget,
    ) -> Result<Option<Linear<Column>>, Stop> {
        let bounded = self.bounded_around(leaf);
        let mut leaves = Vec::new();
        for &column in &bounded {
            leaves.extend(self.sum_of(column).keys());
        }
        leaves.sort_unstable_by_key(|&leaf| (self.variable(leaf).is_integer, leaf));
        leaves.dedup();
        let limits = &budget.options().ground;
        if leaves.len() > limits.most_lattice_leaves || bounded.len() > limits.most_lattice_rows {
            return Ok(None);
        }
        let model = leaves.iter().map(|&leaf| (leaf, self.value(leaf))).collect();
        let mut widths = Vec::new();
        for &column in &bounded {
            if let Some(width) = self.width(column, limits.optimisation_steps) {
                widths.push((self.sum_of(column), width));
            }
        }
        self.restore(model);
        budget.spend((bounded.len() * bounded.len()) as u64)?;

        let mut gram = gram_matrix(&leaves, &widths);
        while leaves.first().is_some_and(|&leaf| !self.variable(leaf).is_integer) {
            leaves.remove(0);
            eliminate_first_variable(&mut gram);
        }
        for factors in thin_directions(&gram, budget)? {
            let sum = Linear::collect(leaves.iter().copied().zip(factors).collect(), Number::ZERO);
            if !self.evaluate(&sum.monomials).is_integer() {
                return Ok(Some(sum));
            }
        }
        Ok(None)
    }

    /// The distance between the least and the greatest value of a variable with a bound, if so many steps of the
    /// simplex find both. This moves the model.
    fn width(&mut self, column: Column, steps: u32) -> Option<Number> {
        let [least, greatest] = BoundSide::BOTH.map(|side| self.extreme_value(column, side, steps));
        Some(&greatest? - &least?)
    }

    fn extreme_value(&mut self, column: Column, side: BoundSide, steps: u32) -> Option<Number> {
        if let Some(bound) = self.bound(column, side) {
            return Some(bound.value.real.clone());
        }
        if self.optimise(column, side, steps) { Some(self.value(column).real) } else { None }
    }
}

/// The Gram matrix of a norm in which the feasible region is round: each constraint counts inversely to its width,
/// which is rounded to a power of two.
fn gram_matrix(leaves: &[Column], widths: &[(Linear<Column>, Number)]) -> Matrix {
    let widest_bits = widths.iter().map(|(_, width)| width.ceil().bits()).max().unwrap_or(0);
    let mut gram = identity(leaves.len());
    for (sum, width) in widths {
        let dominance = if width.is_zero() { 2 * DOMINANCE_BITS } else { DOMINANCE_BITS };
        let weight = Number::power_of_two(2 * (dominance + widest_bits - width.ceil().bits()) as u32);
        let factors: Vec<_> = leaves.iter().map(|&leaf| sum.coefficient(leaf).cloned().unwrap_or_default()).collect();
        for (row, factor) in gram.iter_mut().zip(&factors) {
            add_multiple(row, &(factor * &weight), &factors);
        }
    }
    gram
}

/// The Schur complement: the norm of the other variables when the first, a real one, takes the value that serves best.
fn eliminate_first_variable(gram: &mut Matrix) {
    let first_row = gram.remove(0);
    for row in gram {
        let factor = &row.remove(0) / &first_row[0];
        add_multiple(row, &-&factor, &first_row[1..]);
    }
}

/// A lattice basis during the reduction of Lenstra, Lenstra and Lovász.
struct LatticeBasis {
    /// The Gram-Schmidt coefficients.
    mu: Matrix,
    /// The squared lengths of the orthogonalised vectors.
    lengths: Vec<Number>,
    /// The dual basis: for each vector, its coordinate as a sum of the variables.
    dual: Matrix,
}

impl LatticeBasis {
    fn new(gram: &[Vec<Number>], budget: &mut Budget) -> Result<Self, Stop> {
        let mut mu = identity(gram.len());
        let mut lengths: Vec<Number> = Vec::new();
        for i in 0..gram.len() {
            budget.spend((i * i) as u64)?;
            for j in 0..=i {
                let mut product = gram[i][j].clone();
                for (k, length) in lengths.iter().enumerate().take(j) {
                    product += &-&(&(&mu[i][k] * &mu[j][k]) * length);
                }
                if j < i {
                    mu[i][j] = &product / &lengths[j];
                } else {
                    lengths.push(product);
                }
            }
        }
        Ok(Self { mu, lengths, dual: identity(gram.len()) })
    }

    /// Subtracts the nearest integer multiples of the earlier vectors from vector `k`.
    fn size_reduce(&mut self, k: usize) {
        let half = &Number::ONE / &2.into();
        for j in (0..k).rev() {
            let times = (&self.mu[k][j] + &half).floor();
            if !times.is_zero() {
                let (earlier, later) = self.mu.split_at_mut(k);
                add_multiple(&mut later[0], &-&times, &earlier[j]);
                let (earlier, later) = self.dual.split_at_mut(k);
                add_multiple(&mut earlier[j], &times, &later[0]);
            }
        }
    }

    /// Swaps vector `k` with the one before, unless the two meet Lovász's condition. Returns whether it did.
    fn swap_if_shorter(&mut self, k: usize) -> bool {
        let old_mu = self.mu[k][k - 1].clone();
        let new_length = &self.lengths[k] + &(&(&old_mu * &old_mu) * &self.lengths[k - 1]);
        if &new_length * &4.into() >= &self.lengths[k - 1] * &3.into() {
            return false;
        }
        let new_mu = &(&old_mu * &self.lengths[k - 1]) / &new_length;
        self.lengths[k] = &(&self.lengths[k - 1] * &self.lengths[k]) / &new_length;
        self.lengths[k - 1] = new_length;
        self.dual.swap(k - 1, k);
        self.mu.swap(k - 1, k);
        self.mu[k - 1][k - 1] = Number::ONE;
        self.mu[k - 1][k] = Number::ZERO;
        self.mu[k][k - 1] = new_mu.clone();
        self.mu[k][k] = Number::ONE;
        for row in &mut self.mu[k + 1..] {
            let second = &row[k - 1] - &(&old_mu * &row[k]);
            row[k - 1] = &row[k] + &(&new_mu * &second);
            row[k] = second;
        }
        true
    }
}

/// Integer sums of the variables that together determine them, the thinnest under this norm first.
fn thin_directions(gram: &[Vec<Number>], budget: &mut Budget) -> Result<Matrix, Stop> {
    let mut basis = LatticeBasis::new(gram, budget)?;
    let mut k = 1;
    while k < gram.len() {
        budget.spend((gram.len() * (4 + basis.lengths[k].bits() / 32)) as u64)?;
        basis.size_reduce(k);
        k = if basis.swap_if_shorter(k) { (k - 1).max(1) } else { k + 1 };
    }
    basis.dual.reverse();
    Ok(basis.dual)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thin_strip_is_crossed_first() {
        // The norm (1000·(3x - 7y))² + x² + y².
        let gram = [[9_000_001, -21_000_000], [-21_000_000, 49_000_001]].map(|row| row.map(Number::from).to_vec());
        let sums = thin_directions(&gram, &mut Budget::default()).unwrap();
        assert_eq!(sums[0].iter().map(Number::abs).collect::<Vec<_>>(), [3.into(), 7.into()]);
        let determinant = &(&sums[0][0] * &sums[1][1]) - &(&sums[0][1] * &sums[1][0]);
        assert!(determinant.is_unit());
    }
}
