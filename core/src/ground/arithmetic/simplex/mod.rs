//! Exact simplex with bounds (Dutertre and de Moura, *A Fast Linear-Arithmetic Solver for DPLL(T)*, 2006).
//!
//! A sum has a row only while it has a bound, so the many atoms without a value cost the pivots nothing.

mod moves;
mod tableau;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::DeltaRational;
use crate::ground::search::Lit;
use crate::terms::{Map, Number, index_type};

index_type! {
    /// A variable of the tableau: a leaf, or a sum of leaves.
    Column
}

pub(super) type Row = Vec<(Column, Number)>;

/// Bounds that contradict each other. A weight is positive for an upper bound and negative for a lower one.
pub(super) type Conflict = Vec<(Lit, Number)>;

/// Which bound of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    pub(super) fn opposite(self) -> Self {
        if self == Self::Upper { Self::Lower } else { Self::Upper }
    }

    /// The side on which `factor · x` is bounded if `x` is bounded on this one.
    pub(super) fn times(self, factor: &Number) -> Self {
        if factor.is_negative() { self.opposite() } else { self }
    }

    pub(super) fn sign(self) -> Number {
        if self == Self::Upper { Number::ONE } else { Number::MINUS_ONE }
    }

    /// Whether `value` breaks a bound on this side at `limit`.
    #[inline]
    pub(super) fn is_beyond(self, value: &DeltaRational, limit: &DeltaRational) -> bool {
        if self == Self::Upper { value > limit } else { value < limit }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// Always within its bounds.
    Nonbasic,
    Basic,
    /// A sum without bounds, left out of the tableau.
    Dormant,
}

pub(super) struct Variable {
    pub(super) state: State,
    pub(super) integer: bool,
    /// The sum of leaves that it stands for; empty for a leaf.
    pub(super) definition: Row,
    /// Outdated while it is dormant.
    value: DeltaRational,
    /// Positions among the bounds: the lower one, then the upper.
    bounds: [Option<u32>; 2],
    /// While basic: its value in terms of nonbasic variables, ascending.
    pub(super) row: Row,
    /// While nonbasic: the basic variables whose rows have it.
    pub(super) users: Vec<Column>,
    queued: bool,
}

pub(super) struct Bound {
    pub(super) value: DeltaRational,
    pub(super) reason: Lit,
    column: Column,
    side: Side,
    previous: Option<u32>,
}

#[derive(Default)]
pub(super) struct Simplex {
    pub(super) variables: Vec<Variable>,
    bounds: Vec<Bound>,
    level_starts: Vec<usize>,
    /// Includes every basic variable that is outside its bounds.
    suspects: BinaryHeap<Reverse<Column>>,
    spare_row: Row,
    /// The entries that have been written since the tableau was last measured.
    rewritten: usize,
    pub(super) pivots: u64,
}

fn coefficient(row: &Row, column: Column) -> &Number {
    &row[row.binary_search_by_key(&column, |entry| entry.0).expect("a user's row has the column")].1
}

impl Simplex {
    pub(super) fn variable(&self, column: Column) -> &Variable {
        &self.variables[column.index()]
    }

    fn variable_mut(&mut self, column: Column) -> &mut Variable {
        &mut self.variables[column.index()]
    }

    pub(super) fn add_variable(&mut self, definition: Row, integer: bool) -> Column {
        let state = if definition.is_empty() { State::Nonbasic } else { State::Dormant };
        let (value, row, users) = Default::default();
        self.variables.push(Variable {
            state,
            integer,
            definition,
            value,
            bounds: [None; 2],
            row,
            users,
            queued: false,
        });
        Column::new(self.variables.len() - 1)
    }

    #[inline]
    pub(super) fn bound(&self, column: Column, side: Side) -> Option<&Bound> {
        self.variable(column).bounds[side as usize].map(|position| &self.bounds[position as usize])
    }

    pub(super) fn is_fixed(&self, column: Column) -> bool {
        matches!(Side::BOTH.map(|side| self.bound(column, side)), [Some(a), Some(b)] if a.value == b.value)
    }

    pub(super) fn is_at_bound(&self, column: Column, side: Side) -> bool {
        self.bound(column, side).is_some_and(|bound| bound.value == self.variable(column).value)
    }

    /// The side of the bound that `value` breaks, if it breaks one.
    #[inline]
    pub(super) fn excess(&self, column: Column, value: &DeltaRational) -> Option<Side> {
        let breaks = |&side: &Side| self.bound(column, side).is_some_and(|bound| side.is_beyond(value, &bound.value));
        Side::BOTH.into_iter().find(breaks)
    }

    pub(super) fn value(&self, column: Column) -> DeltaRational {
        let variable = self.variable(column);
        if variable.state == State::Dormant { self.evaluate(&variable.definition) } else { variable.value.clone() }
    }

    /// The value of a sum of leaves.
    pub(super) fn evaluate(&self, sum: &[(Column, Number)]) -> DeltaRational {
        let mut total = DeltaRational::default();
        sum.iter().for_each(|(column, factor)| total.add_multiple(factor, &self.variable(*column).value));
        total
    }

    /// A sum of leaves in terms of nonbasic variables.
    pub(super) fn expand(&self, sum: &[(Column, Number)]) -> Row {
        let mut entries = Vec::new();
        for (column, factor) in sum {
            match self.variable(*column).state {
                State::Basic => entries.extend(self.variable(*column).row.iter().map(|(c, a)| (*c, a * factor))),
                _ => entries.push((*column, factor.clone())),
            }
        }
        crate::terms::Linear::collect(entries, Number::ZERO).monomials
    }

    /// The factor of the nonbasic `column` in the row of `user`.
    pub(super) fn factor(&self, user: Column, column: Column) -> &Number {
        coefficient(&self.variable(user).row, column)
    }

    /// Adds a bound. Returns whether it is tighter than the one before.
    pub(super) fn assert(
        &mut self,
        column: Column,
        side: Side,
        value: &DeltaRational,
        reason: Lit,
    ) -> Result<bool, Conflict> {
        if self.bound(column, side).is_some_and(|old| !side.is_beyond(&old.value, value)) {
            return Ok(false);
        }
        if let Some(other) = self.bound(column, side.opposite()).filter(|other| side.is_beyond(&other.value, value)) {
            return Err(vec![(other.reason, side.opposite().sign()), (reason, side.sign())]);
        }
        let position = self.bounds.len() as u32;
        let previous = self.variable_mut(column).bounds[side as usize].replace(position);
        self.bounds.push(Bound { value: value.clone(), reason, column, side, previous });
        if self.variable(column).state == State::Dormant {
            self.wake(column);
        }
        if side.is_beyond(&self.variable(column).value, value) {
            match self.variable(column).state {
                State::Nonbasic => self.shift(column, &value.minus(&self.variable(column).value)),
                _ => self.suspect(column),
            }
        }
        Ok(true)
    }

    fn wake(&mut self, column: Column) {
        let (row, value) = (self.expand(&self.variable(column).definition), self.value(column));
        row.iter().for_each(|entry| self.variable_mut(entry.0).users.push(column));
        self.rewritten += row.len();
        let variable = self.variable_mut(column);
        (variable.state, variable.row, variable.value) = (State::Basic, row, value);
    }

    /// Whether the tableau can do without this basic variable.
    pub(super) fn is_idle(&self, column: Column) -> bool {
        let variable = self.variable(column);
        variable.bounds == [None; 2] && !variable.definition.is_empty()
    }

    fn retire(&mut self, column: Column) {
        self.variable_mut(column).state = State::Dormant;
        for (other, _) in std::mem::take(&mut self.variable_mut(column).row) {
            self.remove_user(other, column);
        }
    }

    fn remove_user(&mut self, column: Column, user: Column) {
        let users = &mut self.variable_mut(column).users;
        if let Some(position) = users.iter().rposition(|&other| other == user) {
            users.swap_remove(position);
        }
    }

    fn suspect(&mut self, column: Column) {
        if !std::mem::replace(&mut self.variable_mut(column).queued, true) {
            self.suspects.push(Reverse(column));
        }
    }

    /// Moves a nonbasic variable, and with it the basic ones.
    pub(super) fn shift(&mut self, column: Column, step: &DeltaRational) {
        self.variable_mut(column).value.add_multiple(&Number::ONE, step);
        let mut users = std::mem::take(&mut self.variable_mut(column).users);
        users.retain(|&user| {
            if self.is_idle(user) {
                self.retire(user);
                return false;
            }
            let variable = self.variable_mut(user);
            variable.value.add_multiple(coefficient(&variable.row, column), step);
            if self.excess(user, &self.variable(user).value).is_some() {
                self.suspect(user);
            }
            true
        });
        self.variable_mut(column).users = users;
    }

    /// Returns to a model in which these leaves had these values, and all others those of now.
    pub(super) fn restore(&mut self, values: Map<Column, DeltaRational>) {
        let columns = (0..self.variables.len()).map(Column::new);
        for column in columns.clone() {
            if let Some(value) = values.get(&column) {
                self.variable_mut(column).value = value.clone();
            }
        }
        for column in columns {
            if self.variable(column).state != State::Dormant && !self.variable(column).definition.is_empty() {
                self.variable_mut(column).value = self.evaluate(&self.variable(column).definition);
            }
        }
    }

    pub(super) fn push_level(&mut self) {
        self.level_starts.push(self.bounds.len());
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        let start = self.level_starts[level as usize];
        self.level_starts.truncate(level as usize);
        for bound in self.bounds.drain(start..).rev() {
            self.variables[bound.column.index()].bounds[bound.side as usize] = bound.previous;
        }
        if level == 0 {
            self.thin_out();
        }
    }

    /// A δ at which every bound holds.
    pub(super) fn delta(&self) -> Number {
        let mut delta = Number::ONE;
        for bound in &self.bounds {
            let value = &self.variable(bound.column).value;
            if bound.side == Side::Upper {
                value.keep_below(&bound.value, &mut delta)
            } else {
                bound.value.keep_below(value, &mut delta)
            }
        }
        delta
    }
}
