//! Moves the model, within the bounds, to where terms that are to differ do.

use super::Arithmetic;
use super::simplex::{Column, Side};
use crate::budget::{Budget, Stop};
use crate::terms::{Map, Number, TermId, Terms};

/// A move among many disequalities is at most this long, and one in so many is made at random.
const LONGEST_MOVE: i64 = 128;
const NOISE: usize = 50;

impl Arithmetic {
    /// A number below `bound`, which is the same on every run.
    fn random(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 33) as usize % bound
    }

    /// Tries to make two terms differ.
    pub(in crate::ground) fn separate(&mut self, terms: &Terms, a: TermId, b: TermId) -> bool {
        let difference = self.form(terms, a).clone().minus(self.form(terms, b));
        for (column, _) in self.simplex.expand(&difference.monomials).into_iter().rev() {
            if self.simplex.is_fixed(column) {
                continue;
            }
            // Steps of varying length, or the next term to move would land on this one.
            let long = 2 + self.random(16 + 4 * self.leaves.len()) as i64;
            let unit = self.simplex.integral_step(column);
            if [long, -long, 1, -1].into_iter().any(|length| self.simplex.try_shift(column, &unit * &length.into())) {
                return true;
            }
        }
        false
    }

    /// The whole steps that the bounds allow a nonbasic variable.
    fn steps(&self, column: Column) -> [i64; 2] {
        let (simplex, mut steps) = (&self.simplex, [-LONGEST_MOVE, LONGEST_MOVE]);
        let users = simplex.variable(column).users.iter().map(|&user| (user, simplex.factor(user, column)));
        for (moved, factor) in users.chain([(column, &Number::ONE)]) {
            for side in Side::BOTH {
                let room = |limit: &Number| (&(limit - &simplex.value(moved).real) / factor).abs().floor().to_i64();
                if let Some(room) = simplex.bound(moved, side.times(factor)).and_then(|bound| room(&bound.value.real)) {
                    steps = if side == Side::Upper {
                        [steps[0], steps[1].min(room)]
                    } else {
                        [steps[0].max(-room), steps[1]]
                    };
                }
            }
        }
        steps
    }

    /// Tries to make all these pairs differ where room is short: each move takes a variable of an equal pair to where
    /// the fewest are equal (Minton et al., *Minimizing Conflicts*, 1992). Ends when the budget does.
    pub(in crate::ground) fn separate_all(
        &mut self,
        terms: &Terms,
        pairs: &[[TermId; 2]],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (mut gaps, mut movers, mut uses) = (Vec::new(), Vec::new(), Map::<_, Vec<_>>::default());
        for &[a, b] in pairs {
            budget.spend(1)?;
            let difference = self.form(terms, a).clone().minus(self.form(terms, b));
            let mut row = self.simplex.expand(&difference.monomials);
            row.retain(|entry| !self.simplex.is_fixed(entry.0));
            row.iter().for_each(|(column, factor)| uses.entry(*column).or_default().push((gaps.len(), factor.clone())));
            gaps.push(&self.simplex.evaluate(&difference.monomials).real + &difference.constant);
            movers.push(row);
        }
        let mut suspects: Vec<_> = (0..gaps.len()).filter(|&pair| gaps[pair].is_zero()).collect();
        while !suspects.is_empty() {
            let position = self.random(suspects.len());
            let pair = suspects[position];
            if !gaps[pair].is_zero() {
                suspects.swap_remove(position);
                continue;
            } else if movers[pair].is_empty() {
                break;
            }
            let column = movers[pair][self.random(movers[pair].len())].0;
            let ([low, high], uses) = (self.steps(column), &uses[&column]);
            budget.spend(1 + (uses.len() + (high - low) as usize) as u64 / 32)?;
            let mut clashes = vec![0; (high - low + 1) as usize];
            let closing = uses.iter().filter_map(|(pair, factor)| (&-&gaps[*pair] / factor).to_i64());
            closing.filter(|step| (low..=high).contains(step)).for_each(|step| clashes[(step - low) as usize] += 1);
            let (start, is_noisy) = (self.random(clashes.len()), self.random(NOISE) == 0);
            let best =
                (start..clashes.len()).chain(0..start).min_by_key(|&step| if is_noisy { 0 } else { clashes[step] });
            let step = Number::from(low + best.unwrap_or(start) as i64);
            if !step.is_zero() && self.simplex.try_shift(column, step.clone()) {
                for (pair, factor) in uses {
                    gaps[*pair] += &(factor * &step);
                    suspects.extend(gaps[*pair].is_zero().then_some(pair));
                }
            }
        }
        Ok(())
    }
}
