//! Chooses the variables that move: to satisfy the bounds, or to reach an optimum.

use std::cmp::Reverse;

use super::{BasisStatus, BoundConflict, BoundSide, Column, DeltaRational, Simplex};
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::terms::Number;

impl Simplex {
    /// Brings every variable within its bounds, or returns the conflict that prevents it.
    pub(in crate::ground::arithmetic) fn check(&mut self, budget: &mut Budget) -> Result<Option<BoundConflict>, Stop> {
        if self.level_starts.is_empty() {
            self.rebuild_if_dense(budget.options());
        }
        let (mut repeated_pivots, mut moves) = (0, 0_u64);
        self.checks += 1;
        while let Some((basic, side)) = self.next_violation() {
            let uses_bland = repeated_pivots >= budget.options().ground.pivots_before_bland;
            let Some((entering, factor)) = self.choose_entering(basic, side, uses_bland) else {
                return Ok(Some(self.conflict_of_row(basic, side)));
            };
            moves += 1;
            let is_slow = moves >= budget.options().ground.moves_before_row_sums && moves.is_power_of_two();
            if is_slow && budget.allows(Heuristic::RowSums) {
                let conflict = self.conflict_by_row_sums(basic, side, budget)?;
                if conflict.is_some() {
                    return Ok(conflict);
                }
            }
            let entering = *entering;
            let target = &self.bound(basic, side).expect("it is violated").value;
            let step = target.minus(&self.variable(basic).value).divided(factor);
            let row_length = self.variable(basic).row.len();
            let pivot_work = row_length * (1 + factor.bits() / 16) * self.variable(entering).dependents.len();
            // Moves that push other rows further out could go round in a circle, so their number is bounded.
            let ignores_violated = moves <= self.variables.len() as u64;
            let avoids_pivot = row_length > budget.options().ground.long_row
                && self.can_shift_within_bounds(entering, &step, ignores_violated)
                && budget.allows(Heuristic::PivotAvoidance);
            self.shift(entering, &step);
            if !avoids_pivot {
                budget.spend(2 + pivot_work as u64 / 24)?;
                self.pivot(basic, entering);
                let last_left = std::mem::replace(&mut self.variables[basic.index()].left_basis_in, self.checks);
                repeated_pivots += u32::from(last_left == self.checks);
            }
        }
        self.keep_model();
        Ok(None)
    }

    /// The first basic variable that violates a bound, and on which side.
    fn next_violation(&mut self) -> Option<(Column, BoundSide)> {
        while let Some(&Reverse(column)) = self.queue.peek() {
            let variable = self.variable(column);
            if variable.status == BasisStatus::Basic
                && let Some(side) = self.violated_side(column, &variable.value)
            {
                return Some((column, side));
            }
            self.queue.pop();
            self.variable_mut(column).is_queued = false;
        }
        None
    }

    /// An entry of the row that has slack to bring `basic` back from beyond `side`. Bland's rule takes the first, and
    /// ensures termination. Otherwise it is one whose pivot changes little.
    fn choose_entering(&self, basic: Column, side: BoundSide, uses_bland: bool) -> Option<&(Column, Number)> {
        let has_slack =
            |(column, factor): &&(Column, Number)| !self.is_at_bound(*column, side.opposite().times(factor));
        let mut candidates = self.variable(basic).row.iter().filter(has_slack);
        let cost = |(column, factor): &&(Column, Number)| {
            let variable = self.variable(*column);
            (!factor.is_unit(), variable.bounds.iter().flatten().count(), variable.dependents.len())
        };
        if uses_bland { candidates.next() } else { candidates.min_by_key(cost) }
    }

    /// The bounds that keep every entry of the row from bringing `basic` back, and the one that it violates.
    fn conflict_of_row(&self, basic: Column, side: BoundSide) -> BoundConflict {
        let reason = |column, side| self.bound(column, side).expect("it is at this bound, or beyond it").reason;
        let row = &self.variable(basic).row;
        let mut conflict = Vec::with_capacity(row.len() + 1);
        for (column, factor) in row {
            conflict.push((reason(*column, side.opposite().times(factor)), factor * &side.opposite().sign()));
        }
        conflict.push((reason(basic, side), side.sign()));
        conflict
    }

    /// Whether a nonbasic variable can move by `step` and leave itself and its dependents within their bounds. No
    /// pivot is needed then, and the tableau stays sparse. With `ignores_violated`, the dependents that are beyond their
    /// bounds already do not count. Their turns are still to come, so a chain is repaired from one end to the other.
    fn can_shift_within_bounds(&self, column: Column, step: &DeltaRational, ignores_violated: bool) -> bool {
        let stays_within = |moved: Column, rate: &Number| {
            let mut value = self.variable(moved).value.clone();
            if ignores_violated && self.violated_side(moved, &value).is_some() {
                return true;
            }
            value.add_multiple(rate, step);
            self.violated_side(moved, &value).is_none()
        };
        let dependents = self.variable(column).dependents.iter().copied();
        let mut bounded = dependents.filter(|&dependent| self.variable(dependent).has_bound());
        stays_within(column, &Number::ONE) && bounded.all(|moved| stays_within(moved, self.factor(moved, column)))
    }

    /// Moves a nonbasic variable, unless that violates a bound or makes an integer fractional. Returns whether it did.
    pub(in crate::ground::arithmetic) fn try_shift(&mut self, column: Column, step: Number) -> bool {
        let step = DeltaRational::from(step);
        let is_harmless = |moved: Column, rate: &Number| {
            let mut value = self.value(moved);
            let was_integral = self.variable(moved).is_integer && value.is_integer();
            value.add_multiple(rate, &step);
            self.violated_side(moved, &value).is_none() && (!was_integral || value.is_integer())
        };
        let dependents = self.variable(column).dependents.iter().copied();
        let mut needed = dependents.filter(|&dependent| !self.is_unbounded_sum(dependent));
        let is_possible =
            is_harmless(column, &Number::ONE) && needed.all(|moved| is_harmless(moved, self.factor(moved, column)));
        if is_possible {
            self.shift(column, &step);
            self.keep_model();
        }
        is_possible
    }

    /// The primal simplex: from a model, moves a variable that has a bound as far to one side as it can go. Returns
    /// whether it has reached an optimum within so many steps.
    pub(in crate::ground::arithmetic) fn optimise(&mut self, column: Column, side: BoundSide, steps: u32) -> bool {
        for _ in 0..steps {
            let Some((entering, direction)) = self.improving_move(column, side) else { return true };
            let Some((step, blocker)) = self.ratio_test(entering, direction) else { return false };
            self.shift(entering, &step);
            if blocker != entering {
                self.pivot(blocker, entering);
            }
        }
        false
    }

    /// A nonbasic variable that has slack in a direction which moves `column` towards `side`.
    fn improving_move(&self, column: Column, side: BoundSide) -> Option<(Column, BoundSide)> {
        let variable = self.variable(column);
        let itself = [(column, Number::ONE)];
        let row = if variable.status == BasisStatus::Basic { &variable.row[..] } else { &itself };
        let mut moves = row.iter().map(|(nonbasic, factor)| (*nonbasic, side.times(factor)));
        moves.find(|&(nonbasic, direction)| !self.is_at_bound(nonbasic, direction))
    }

    /// How far a nonbasic variable can move in a direction, and whose bound stops it, if any does.
    fn ratio_test(&self, column: Column, direction: BoundSide) -> Option<(DeltaRational, Column)> {
        let stops = self.moved_by(column).filter_map(|(moved, rate)| {
            let limit = &self.bound(moved, direction.times(rate))?.value;
            Some((limit.minus(&self.variable(moved).value).divided(rate), moved))
        });
        if direction == BoundSide::Upper { stops.min() } else { stops.max() }
    }
}
