//! Finds the integer directions in which the present bounds leave least room, by reducing a lattice basis (Lenstra,
//! *Integer Programming with a Fixed Number of Variables*, 1983). Branches along those have few cases.

use crate::budget::{Budget, Stop};
use crate::terms::Number;

type Vector = Vec<Number>;

fn subtract(vector: &mut [Number], factor: &Number, other: &[Number]) {
    vector.iter_mut().zip(other).for_each(|(own, other)| *own += &-&(factor * other));
}

/// From the Gram matrix of a norm in which the region is round: integer sums of the variables that together determine
/// them, those with the least room first. This is the reduction of Lenstra, Lenstra and Lovász.
pub(super) fn thin_directions(gram: &[Vector], budget: &mut Budget) -> Result<Vec<Vector>, Stop> {
    let size = gram.len();
    // Gram and Schmidt's coefficients, and their squared lengths.
    let (mut mu, mut lengths) = (vec![vec![Number::ZERO; size]; size], Vec::<Number>::new());
    for i in 0..size {
        budget.spend((i * i) as u64)?;
        for j in 0..=i {
            let rest = (0..j).fold(gram[i][j].clone(), |rest, k| &rest - &(&(&mu[i][k] * &mu[j][k]) * &lengths[k]));
            if j < i { mu[i][j] = &rest / &lengths[j] } else { lengths.push(rest) }
        }
        mu[i][i] = Number::ONE;
    }
    let mut sums: Vec<Vector> = (0..size).map(|i| (0..size).map(|j| i64::from(i == j).into()).collect()).collect();
    let (half, mut k) = (&Number::ONE / &2.into(), 1);
    while k < size {
        budget.spend((size * (4 + lengths[k].bits() / 32)) as u64)?;
        for j in (0..k).rev() {
            let times = (&mu[k][j] + &half).floor();
            if !times.is_zero() {
                let (earlier, later) = mu.split_at_mut(k);
                subtract(&mut later[0], &times, &earlier[j]);
                let (earlier, later) = sums.split_at_mut(k);
                subtract(&mut earlier[j], &-&times, &later[0]);
            }
        }
        let old = mu[k][k - 1].clone();
        let length = &lengths[k] + &(&(&old * &old) * &lengths[k - 1]);
        if &length * &4.into() >= &lengths[k - 1] * &3.into() {
            k += 1;
            continue;
        }
        let new = &(&old * &lengths[k - 1]) / &length;
        lengths[k] = &(&lengths[k - 1] * &lengths[k]) / &length;
        lengths[k - 1] = length;
        sums.swap(k - 1, k);
        mu.swap(k - 1, k);
        (mu[k - 1][k - 1], mu[k - 1][k], mu[k][k - 1], mu[k][k]) =
            (Number::ONE, Number::ZERO, new.clone(), Number::ONE);
        for row in &mut mu[k + 1..] {
            let second = &row[k - 1] - &(&old * &row[k]);
            (row[k - 1], row[k]) = (&row[k] + &(&new * &second), second);
        }
        k = (k - 1).max(1);
    }
    sums.reverse();
    Ok(sums)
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
