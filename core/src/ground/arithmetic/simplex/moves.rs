//! Which variable moves: to repair a bound, or to reach an extreme.

use std::cmp::Reverse;

use super::{Column, Conflict, DeltaRational, Side, Simplex, State};
use crate::budget::{Budget, Stop};
use crate::terms::Number;

/// After this many pivots in one check Bland's rule takes over, which ends.
const PIVOTS_BEFORE_BLAND: u32 = 200;
/// After so many moves in one check, and each time they have doubled, a conflict is looked for without pivots.
const MOVES_BEFORE_CHASE: u64 = 64;
/// A pivot on a longer row is avoided where moving one variable does as well.
const LONG_ROW: usize = 24;

impl Simplex {
    /// Brings every variable within its bounds, or finds that it cannot be done.
    pub(in crate::ground::arithmetic) fn check(&mut self, budget: &mut Budget) -> Result<Option<Conflict>, Stop> {
        let (mut pivots, mut moves) = (0, 0_u64);
        while let Some((basic, side)) = self.next_violation() {
            let Some((entering, factor)) = self.choose_entering(basic, side, pivots >= PIVOTS_BEFORE_BLAND) else {
                return Ok(Some(self.blocked_row(basic, side)));
            };
            moves += 1;
            if moves >= MOVES_BEFORE_CHASE && moves.is_power_of_two() {
                let (conflict, work) = self.chase(basic, side);
                budget.spend(work as u64 / 16)?;
                if conflict.is_some() {
                    return Ok(conflict);
                }
            }
            let target = &self.bound(basic, side).expect("it is exceeded").value;
            let step = target.minus(&self.variable(basic).value).divided(factor);
            let size = self.variable(basic).row.len() * (1 + factor.bits() / 16);
            let (entering, users) = (*entering, self.variable(*entering).users.len());
            let suffices = self.variable(basic).row.len() > LONG_ROW && self.can_absorb(entering, &step);
            self.shift(entering, &step);
            if !suffices {
                budget.spend((2 + size * users / 24) as u64)?;
                self.pivot(basic, entering);
                pivots += 1;
            }
        }
        Ok(None)
    }

    /// From a model, moves a variable that has a bound as far to one side as it can go. Returns whether it got to an
    /// end within so many steps.
    pub(in crate::ground::arithmetic) fn optimise(&mut self, column: Column, side: Side, steps: u32) -> bool {
        for _ in 0..steps {
            let own = [(column, Number::ONE)];
            let row = if self.variable(column).state == State::Basic { &self.variable(column).row[..] } else { &own };
            let mut moves = row.iter().map(|(other, factor)| (*other, side.times(factor)));
            let Some((entering, direction)) = moves.find(|&(other, side)| !self.is_at_bound(other, side)) else {
                return true;
            };
            let users = self.variable(entering).users.iter().map(|&user| (user, self.factor(user, entering)));
            let stops = users.chain([(entering, &Number::ONE)]).filter_map(|(moved, factor)| {
                let limit = &self.bound(moved, direction.times(factor))?.value;
                Some((limit.minus(&self.variable(moved).value).divided(factor), moved))
            });
            let nearest = if direction == Side::Upper { stops.min() } else { stops.max() };
            let Some((step, blocker)) = nearest else { return false };
            self.shift(entering, &step);
            if blocker != entering {
                self.pivot(blocker, entering);
            }
        }
        false
    }

    /// The first basic variable that is beyond a bound, and on which side.
    fn next_violation(&mut self) -> Option<(Column, Side)> {
        while let Some(&Reverse(column)) = self.suspects.peek() {
            let variable = self.variable(column);
            if let Some(side) = self.excess(column, &variable.value).filter(|_| variable.state == State::Basic) {
                return Some((column, side));
            }
            self.suspects.pop();
            self.variable_mut(column).queued = false;
        }
        None
    }

    /// An entry of the row that has room to bring `basic` back from beyond `side`: the first by Bland's rule, and
    /// otherwise one whose pivot changes little.
    fn choose_entering(&self, basic: Column, side: Side, by_bland: bool) -> Option<&(Column, Number)> {
        let has_room = |(column, factor): &&(Column, Number)| !self.is_at_bound(*column, side.opposite().times(factor));
        let mut candidates = self.variable(basic).row.iter().filter(has_room);
        let cost = |(column, factor): &&(Column, Number)| {
            let variable = self.variable(*column);
            (!factor.is_unit(), variable.bounds.iter().flatten().count(), variable.users.len())
        };
        if by_bland { candidates.next() } else { candidates.min_by_key(cost) }
    }

    /// The bounds that keep every entry of the row from bringing `basic` back, and the one that it breaks.
    fn blocked_row(&self, basic: Column, side: Side) -> Conflict {
        let reason = |column, side| self.bound(column, side).expect("it is at this bound, or beyond it").reason;
        let obstacles =
            self.variable(basic).row.iter().map(|(column, factor)| {
                (reason(*column, side.opposite().times(factor)), factor * &side.opposite().sign())
            });
        obstacles.chain([(reason(basic, side), side.sign())]).collect()
    }

    /// Whether a nonbasic variable can move by `step` and leave itself and all its rows within their bounds. No pivot
    /// is needed then, and the tableau stays sparse.
    fn can_absorb(&self, column: Column, step: &DeltaRational) -> bool {
        let stays_within = |moved: Column, factor: &Number| {
            let mut value = self.variable(moved).value.clone();
            value.add_multiple(factor, step);
            self.excess(moved, &value).is_none()
        };
        let mut bounded = self.variable(column).users.iter().filter(|&&user| self.variable(user).bounds != [None; 2]);
        stays_within(column, &Number::ONE) && bounded.all(|&user| stays_within(user, self.factor(user, column)))
    }
}
