//! Moves the model, within the bounds, to where terms that are to differ do. Each success saves a case split.

use super::Arithmetic;
use super::simplex::{BoundSide, Column, Row, Simplex};
use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Map, Number, TermId, Terms};

/// A linear congruential generator, which gives the same numbers on every run.
#[derive(Default)]
pub(super) struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

/// The differences of pairs of terms, by the positions of the pairs.
#[derive(Default)]
struct Differences {
    values: Vec<Number>,
    /// Each in terms of the nonbasic variables that can move.
    rows: Vec<Row>,
    /// By nonbasic variable: the differences that it moves, each with its rate.
    moved_by: Map<Column, Vec<(usize, Number)>>,
}

impl Simplex {
    /// The least step of a nonbasic variable that moves every integer by an integer.
    fn integral_step(&self, column: Column) -> Number {
        let integers = self.moved_by(column).filter(|&(moved, _)| self.variable(moved).is_integer);
        integers.fold(Number::ONE, |step, (_, rate)| step.lcm(&rate.denominator()))
    }

    /// The least and the greatest integer step that the bounds allow a nonbasic variable, of at most this length.
    fn step_range(&self, column: Column, longest: i64) -> (i64, i64) {
        let (mut least, mut greatest) = (-longest, longest);
        for (moved, rate) in self.moved_by(column) {
            for direction in BoundSide::BOTH {
                let Some(bound) = self.bound(moved, direction.times(rate)) else { continue };
                let distance = &(&bound.value.real - &self.value(moved).real) / rate;
                let Some(length) = distance.abs().floor().to_i64() else { continue };
                match direction {
                    BoundSide::Lower => least = least.max(-length),
                    BoundSide::Upper => greatest = greatest.min(length),
                }
            }
        }
        (least, greatest)
    }
}

impl Arithmetic {
    fn difference(&mut self, terms: &Terms, a: TermId, b: TermId) -> Linear<Column> {
        self.form(terms, a).clone().minus(self.form(terms, b))
    }

    /// Tries to make two equal terms differ by moving one variable. Returns whether it did.
    pub(in crate::ground) fn separate(&mut self, terms: &Terms, a: TermId, b: TermId) -> bool {
        let difference = self.difference(terms, a, b);
        for (column, _) in self.simplex.expand(&difference.monomials).into_iter().rev() {
            if self.simplex.is_fixed(column) {
                continue;
            }
            // The length varies, or the next term to move would land on this one.
            let long = 2 + self.random.below(16 + 4 * self.column_of_leaf.len()) as i64;
            let unit = self.simplex.integral_step(column);
            for length in [long, -long, 1, -1] {
                if self.simplex.try_shift(column, &unit * &length.into()) {
                    return true;
                }
            }
        }
        false
    }

    /// A local search that tries to make all these pairs differ. Each move takes a variable of an equal pair to where
    /// the fewest pairs are equal (Minton et al., *Minimizing Conflicts*, 1992). It may run until the budget ends.
    pub(in crate::ground) fn separate_by_min_conflicts(
        &mut self,
        terms: &Terms,
        pairs: &[[TermId; 2]],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut differences = self.differences(terms, pairs, budget)?;
        let mut maybe_equal: Vec<_> = (0..pairs.len()).filter(|&pair| differences.values[pair].is_zero()).collect();
        while !maybe_equal.is_empty() {
            let position = self.random.below(maybe_equal.len());
            let pair = maybe_equal[position];
            if !differences.values[pair].is_zero() {
                maybe_equal.swap_remove(position);
                continue;
            }
            let row = &differences.rows[pair];
            if row.is_empty() {
                break;
            }
            let column = row[self.random.below(row.len())].0;
            let step = self.least_conflicting_step(column, &differences, budget)?;
            if step.is_zero() || !self.simplex.try_shift(column, step.clone()) {
                continue;
            }
            for (pair, rate) in &differences.moved_by[&column] {
                differences.values[*pair] += &(rate * &step);
                if differences.values[*pair].is_zero() {
                    maybe_equal.push(*pair);
                }
            }
        }
        Ok(())
    }

    fn differences(&mut self, terms: &Terms, pairs: &[[TermId; 2]], budget: &mut Budget) -> Result<Differences, Stop> {
        let mut differences = Differences::default();
        for (pair, &[a, b]) in pairs.iter().enumerate() {
            budget.spend(1)?;
            let difference = self.difference(terms, a, b);
            let mut row = self.simplex.expand(&difference.monomials);
            row.retain(|&(column, _)| !self.simplex.is_fixed(column));
            for (column, rate) in &row {
                differences.moved_by.entry(*column).or_default().push((pair, rate.clone()));
            }
            differences.values.push(self.simplex.evaluate_form(&difference).real);
            differences.rows.push(row);
        }
        Ok(differences)
    }

    /// The step of a variable after which the fewest pairs are equal. Ties, and now and then the step, are random.
    fn least_conflicting_step(
        &mut self,
        column: Column,
        differences: &Differences,
        budget: &mut Budget,
    ) -> Result<Number, Stop> {
        let (least, greatest) = self.simplex.step_range(column, budget.options().ground.min_conflicts_longest_step);
        let moved = &differences.moved_by[&column];
        let mut equal_pairs = vec![0; (greatest - least + 1) as usize];
        budget.spend(1 + (moved.len() + equal_pairs.len()) as u64 / 32)?;
        for (pair, rate) in moved {
            if let Some(step) = (&-&differences.values[*pair] / rate).to_i64()
                && (least..=greatest).contains(&step)
            {
                equal_pairs[(step - least) as usize] += 1;
            }
        }
        let start = self.random.below(equal_pairs.len());
        let is_random_walk = self.random.below(budget.options().ground.min_conflicts_noise) == 0;
        let offset = if is_random_walk {
            start
        } else {
            (start..equal_pairs.len()).chain(0..start).min_by_key(|&offset| equal_pairs[offset]).unwrap_or(start)
        };
        Ok(Number::from(least + offset as i64))
    }
}
