//! Looks for a conflict by adding up rows, without a pivot.
//!
//! Along a chain of equalities the simplex would pivot once for each, and write a longer row each time. Here each row
//! is taken as the equation `basic - row = 0`. If in a sum of such equations no variable has enough slack to make up
//! for a violated bound, their bounds are in conflict.

use super::{BoundConflict, BoundSide, Column, DeltaRational, Simplex};
use crate::budget::{Budget, Stop};
use crate::terms::{Map, Number, Set};

/// A weighted sum of the equations of rows.
#[derive(Default)]
struct RowSum {
    /// The weight of each row, which is that of its basic variable.
    basic: Vec<(Column, Number)>,
    rows: Set<Column>,
    nonbasic: Map<Column, Number>,
    /// The nonbasic variables whose weights have changed since they were looked at.
    changed: Vec<Column>,
    entries_added: usize,
}

impl RowSum {
    fn add_row(&mut self, simplex: &Simplex, basic: Column, weight: Number) {
        let row = &simplex.variable(basic).row;
        for (column, factor) in row {
            *self.nonbasic.entry(*column).or_default() += &-&(factor * &weight);
            self.changed.push(*column);
        }
        self.entries_added += row.len();
        self.rows.insert(basic);
        self.basic.push((basic, weight));
    }

    /// Cancels each nonbasic variable that has slack by adding a further row. Returns whether that was possible.
    fn cancel_slack(&mut self, simplex: &Simplex) -> bool {
        while let Some(column) = self.changed.pop() {
            let weight = &self.nonbasic[&column];
            if weight.is_zero() || simplex.is_at_bound(column, BoundSide::Upper.times(weight)) {
                continue;
            }
            let Some((basic, row_weight)) = self.tightest_cancelling_row(simplex, column) else { return false };
            self.add_row(simplex, basic, row_weight);
        }
        true
    }

    /// Of the unused rows that can cancel `column`, the one that adds the least slack, with its weight.
    fn tightest_cancelling_row(&self, simplex: &Simplex, column: Column) -> Option<(Column, Number)> {
        let unused = simplex.variable(column).dependents.iter().filter(|basic| !self.rows.contains(*basic));
        let candidates = unused.filter_map(|&basic| {
            let weight = &self.nonbasic[&column] / simplex.factor(basic, column);
            Some((simplex.slack(basic, &weight)?, basic, weight))
        });
        candidates.min().map(|(_, basic, weight)| (basic, weight))
    }
}

impl Simplex {
    /// How much a variable times a weight can still grow, if it has a bound that way.
    fn slack(&self, column: Column, weight: &Number) -> Option<DeltaRational> {
        let bound = self.bound(column, BoundSide::Upper.times(weight))?;
        let mut slack = DeltaRational::default();
        slack.add_multiple(weight, &bound.value.minus(&self.value(column)));
        Some(slack)
    }

    /// Starts from the row of a basic variable that violates its bound on `side`.
    pub(super) fn conflict_by_row_sums(
        &self,
        basic: Column,
        side: BoundSide,
        budget: &mut Budget,
    ) -> Result<Option<BoundConflict>, Stop> {
        let mut sum = RowSum::default();
        sum.add_row(self, basic, side.sign());
        let is_cancelled = sum.cancel_slack(self);
        budget.spend(sum.entries_added as u64 / 16)?;
        if !is_cancelled {
            return Ok(None);
        }
        let mut weights = sum.basic;
        weights.extend(sum.nonbasic.into_iter().filter(|(_, weight)| !weight.is_zero()));
        weights.sort_unstable_by_key(|&(column, _)| column);
        let mut total_slack = DeltaRational::default();
        let mut conflict = Vec::new();
        for (column, weight) in weights {
            total_slack.add_multiple(&Number::ONE, &self.slack(column, &weight).expect("it was kept for its bound"));
            let bound = self.bound(column, BoundSide::Upper.times(&weight)).expect("it has slack");
            conflict.push((bound.reason, weight));
        }
        Ok((total_slack < DeltaRational::default()).then_some(conflict))
    }
}
