//! Exact simplex with bounds (Dutertre and de Moura, *A Fast Linear-Arithmetic Solver for DPLL(T)*, 2006).
//!
//! A sum has a row only while it has a bound, so the many atoms without a value cost the pivots nothing.

mod moves;
mod row_sums;
mod tableau;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::DeltaRational;
use crate::ground::search::Lit;
use crate::terms::{Linear, Number, index_type};

index_type! {
    /// A variable of the tableau: a leaf, or a sum of leaves.
    Column
}

/// A sum of columns with coefficients, ascending.
pub(super) type Row = Vec<(Column, Number)>;

/// Bounds that contradict each other. A weight is positive for an upper bound and negative for a lower one.
pub(super) type BoundConflict = Vec<(Lit, Number)>;

/// Which bound of a variable, or which direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BoundSide {
    Lower,
    Upper,
}

impl BoundSide {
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

    /// Whether `value` violates a bound on this side at `limit`.
    #[inline]
    pub(super) fn is_beyond(self, value: &DeltaRational, limit: &DeltaRational) -> bool {
        if self == Self::Upper { value > limit } else { value < limit }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BasisStatus {
    /// Always within its bounds.
    Nonbasic,
    Basic,
    /// A sum without bounds, left out of the tableau.
    Inactive,
}

pub(super) struct TableauVar {
    pub(super) status: BasisStatus,
    pub(super) is_integer: bool,
    /// The sum of leaves that it stands for; empty for a leaf.
    pub(super) definition: Row,
    /// Outdated while it is inactive.
    value: DeltaRational,
    /// Positions in the stack of bounds: the lower one, then the upper.
    bounds: [Option<u32>; 2],
    /// While basic: its value in terms of nonbasic variables.
    pub(super) row: Row,
    /// While nonbasic: the basic variables whose rows have it.
    pub(super) dependents: Vec<Column>,
    is_queued: bool,
    /// Whether it is among those that have changed since the last model.
    has_changed: bool,
    /// The last check in which it has left the basis.
    left_basis_in: u64,
}

impl TableauVar {
    pub(super) fn is_leaf(&self) -> bool {
        self.definition.is_empty()
    }

    pub(super) fn has_bound(&self) -> bool {
        self.bounds != [None; 2]
    }
}

pub(super) struct AssertedBound {
    pub(super) value: DeltaRational,
    pub(super) reason: Lit,
    column: Column,
    side: BoundSide,
    /// The position of the bound that it replaces.
    previous: Option<u32>,
}

#[derive(Default)]
pub(super) struct Simplex {
    variables: Vec<TableauVar>,
    bounds: Vec<AssertedBound>,
    /// Where each decision level starts in `bounds`.
    level_starts: Vec<usize>,
    /// Includes every basic variable that violates a bound.
    queue: BinaryHeap<Reverse<Column>>,
    /// The variables that have moved or become active since the last model, with their values in it.
    changed: Vec<(Column, DeltaRational)>,
    /// A buffer, kept to save allocations.
    spare_row: Row,
    /// The entries that have been written since the fill-in was last measured.
    entries_written: usize,
    checks: u64,
    pub(super) pivots: u64,
}

fn coefficient(row: &Row, column: Column) -> &Number {
    let position = row.binary_search_by_key(&column, |entry| entry.0).expect("a dependent's row has the column");
    &row[position].1
}

impl Simplex {
    pub(super) fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.variables.len()).map(Column::new)
    }

    pub(super) fn variable(&self, column: Column) -> &TableauVar {
        &self.variables[column.index()]
    }

    fn variable_mut(&mut self, column: Column) -> &mut TableauVar {
        &mut self.variables[column.index()]
    }

    pub(super) fn add_variable(&mut self, definition: Row, is_integer: bool) -> Column {
        self.variables.push(TableauVar {
            status: if definition.is_empty() { BasisStatus::Nonbasic } else { BasisStatus::Inactive },
            is_integer,
            definition,
            value: DeltaRational::default(),
            bounds: [None; 2],
            row: Vec::new(),
            dependents: Vec::new(),
            is_queued: false,
            has_changed: false,
            left_basis_in: 0,
        });
        Column::new(self.variables.len() - 1)
    }

    /// A variable in terms of leaves.
    pub(super) fn sum_of(&self, column: Column) -> Linear<Column> {
        match &self.variable(column).definition[..] {
            [] => Linear::leaf(column),
            definition => Linear { monomials: definition.to_vec(), constant: Number::ZERO },
        }
    }

    #[inline]
    pub(super) fn bound(&self, column: Column, side: BoundSide) -> Option<&AssertedBound> {
        self.variable(column).bounds[side as usize].map(|position| &self.bounds[position as usize])
    }

    /// Whether its two bounds are equal.
    pub(super) fn is_fixed(&self, column: Column) -> bool {
        match (self.bound(column, BoundSide::Lower), self.bound(column, BoundSide::Upper)) {
            (Some(lower), Some(upper)) => lower.value == upper.value,
            _ => false,
        }
    }

    /// Whether it has been fixed at level 0.
    pub(super) fn is_fixed_at_root(&self, column: Column) -> bool {
        let end_of_root = self.level_starts.first().copied().unwrap_or(self.bounds.len());
        self.is_fixed(column) && self.variable(column).bounds.iter().flatten().all(|&at| (at as usize) < end_of_root)
    }

    pub(super) fn is_at_bound(&self, column: Column, side: BoundSide) -> bool {
        self.bound(column, side).is_some_and(|bound| bound.value == self.variable(column).value)
    }

    /// The side of the variable's bound that `value` violates, if it violates one.
    #[inline]
    pub(super) fn violated_side(&self, column: Column, value: &DeltaRational) -> Option<BoundSide> {
        let is_violated =
            |&side: &BoundSide| self.bound(column, side).is_some_and(|bound| side.is_beyond(value, &bound.value));
        BoundSide::BOTH.into_iter().find(is_violated)
    }

    pub(super) fn value(&self, column: Column) -> DeltaRational {
        let variable = self.variable(column);
        match variable.status {
            BasisStatus::Inactive => self.evaluate(&variable.definition),
            _ => variable.value.clone(),
        }
    }

    /// The value of a sum of leaves.
    pub(super) fn evaluate(&self, sum: &[(Column, Number)]) -> DeltaRational {
        let mut total = DeltaRational::default();
        for (column, factor) in sum {
            total.add_multiple(factor, &self.variable(*column).value);
        }
        total
    }

    /// The value of a sum of leaves and a constant.
    pub(super) fn evaluate_form(&self, form: &Linear<Column>) -> DeltaRational {
        let mut value = self.evaluate(&form.monomials);
        value.real += &form.constant;
        value
    }

    /// A sum of leaves in terms of nonbasic variables.
    pub(super) fn expand(&self, sum: &[(Column, Number)]) -> Row {
        let mut entries = Vec::new();
        for (column, factor) in sum {
            let variable = self.variable(*column);
            if variable.status == BasisStatus::Basic {
                entries.extend(variable.row.iter().map(|(nonbasic, weight)| (*nonbasic, weight * factor)));
            } else {
                entries.push((*column, factor.clone()));
            }
        }
        Linear::collect(entries, Number::ZERO).monomials
    }

    /// The coefficient of the nonbasic `column` in the row of `dependent`.
    pub(super) fn factor(&self, dependent: Column, column: Column) -> &Number {
        coefficient(&self.variable(dependent).row, column)
    }

    /// The variables that move when a nonbasic one does, each with its rate: its dependents, and then itself.
    pub(super) fn moved_by(&self, column: Column) -> impl Iterator<Item = (Column, &Number)> {
        let dependents = self.variable(column).dependents.iter();
        dependents.map(move |&dependent| (dependent, self.factor(dependent, column))).chain([(column, &Number::ONE)])
    }

    /// Adds a bound. Returns whether it is tighter than the one before.
    pub(super) fn assert(
        &mut self,
        column: Column,
        side: BoundSide,
        value: &DeltaRational,
        reason: Lit,
    ) -> Result<bool, BoundConflict> {
        if self.bound(column, side).is_some_and(|old| !side.is_beyond(&old.value, value)) {
            return Ok(false);
        }
        if let Some(opposite) = self.bound(column, side.opposite())
            && side.is_beyond(&opposite.value, value)
        {
            return Err(vec![(opposite.reason, side.opposite().sign()), (reason, side.sign())]);
        }
        let position = self.bounds.len() as u32;
        let previous = self.variable_mut(column).bounds[side as usize].replace(position);
        self.bounds.push(AssertedBound { value: value.clone(), reason, column, side, previous });
        if self.variable(column).status == BasisStatus::Inactive {
            self.activate(column);
        }
        if side.is_beyond(&self.variable(column).value, value) {
            match self.variable(column).status {
                BasisStatus::Nonbasic => self.shift(column, &value.minus(&self.variable(column).value)),
                _ => self.enqueue(column),
            }
        }
        Ok(true)
    }

    /// Gives an inactive sum its row.
    fn activate(&mut self, column: Column) {
        let row = self.expand(&self.variable(column).definition);
        let value = self.value(column);
        for &(nonbasic, _) in &row {
            self.variable_mut(nonbasic).dependents.push(column);
        }
        self.entries_written += row.len();
        self.note_change(column);
        let variable = self.variable_mut(column);
        variable.status = BasisStatus::Basic;
        variable.row = row;
        variable.value = value;
    }

    /// Whether it is a sum without bounds. The tableau can do without the row of such a variable.
    pub(super) fn is_unbounded_sum(&self, column: Column) -> bool {
        let variable = self.variable(column);
        !variable.has_bound() && !variable.is_leaf()
    }

    fn deactivate(&mut self, column: Column) {
        self.variable_mut(column).status = BasisStatus::Inactive;
        for (nonbasic, _) in std::mem::take(&mut self.variable_mut(column).row) {
            self.remove_dependent(nonbasic, column);
        }
    }

    fn remove_dependent(&mut self, column: Column, dependent: Column) {
        let dependents = &mut self.variable_mut(column).dependents;
        if let Some(position) = dependents.iter().rposition(|&other| other == dependent) {
            dependents.swap_remove(position);
        }
    }

    /// Has the next check look at a basic variable.
    fn enqueue(&mut self, column: Column) {
        let variable = self.variable_mut(column);
        if !variable.is_queued {
            variable.is_queued = true;
            self.queue.push(Reverse(column));
        }
    }

    /// Moves a nonbasic variable, and its dependents with it. Those that are unbounded sums lose their rows instead.
    pub(super) fn shift(&mut self, column: Column, step: &DeltaRational) {
        self.note_change(column);
        self.variable_mut(column).value.add_multiple(&Number::ONE, step);
        let mut dependents = std::mem::take(&mut self.variable_mut(column).dependents);
        let mut kept = 0;
        for position in 0..dependents.len() {
            let dependent = dependents[position];
            if self.is_unbounded_sum(dependent) {
                self.deactivate(dependent);
                continue;
            }
            self.note_change(dependent);
            let variable = self.variable_mut(dependent);
            variable.value.add_multiple(coefficient(&variable.row, column), step);
            if self.violated_side(dependent, &self.variable(dependent).value).is_some() {
                self.enqueue(dependent);
            }
            dependents[kept] = dependent;
            kept += 1;
        }
        dependents.truncate(kept);
        self.variable_mut(column).dependents = dependents;
    }

    #[inline]
    fn note_change(&mut self, column: Column) {
        let variable = &mut self.variables[column.index()];
        if !variable.has_changed {
            variable.has_changed = true;
            self.changed.push((column, variable.value.clone()));
        }
    }

    /// Takes the present values for the model to which a backtrack returns.
    pub(super) fn keep_model(&mut self) {
        for (column, _) in self.changed.drain(..) {
            self.variables[column.index()].has_changed = false;
        }
    }

    /// Gives every variable its value in the last model. That satisfies the bounds of all levels but the last.
    fn return_to_model(&mut self) {
        // The values of sums follow from those of the leaves, so a sum that was inactive then gets its value too.
        for (column, value) in &mut self.changed {
            let variable = &mut self.variables[column.index()];
            if variable.is_leaf() {
                std::mem::swap(&mut variable.value, value);
            }
        }
        for position in 0..self.changed.len() {
            let column = self.changed[position].0;
            let variable = self.variable(column);
            if variable.status != BasisStatus::Inactive && !variable.is_leaf() {
                self.variable_mut(column).value = self.evaluate(&variable.definition);
            }
        }
        self.keep_model();
    }

    /// Returns to a model in which these leaves had these values, and all other leaves their present ones.
    pub(super) fn restore(&mut self, leaves: Vec<(Column, DeltaRational)>) {
        self.keep_model();
        for (leaf, value) in leaves {
            self.variable_mut(leaf).value = value;
        }
        for column in self.columns() {
            let variable = self.variable(column);
            if variable.status != BasisStatus::Inactive && !variable.is_leaf() {
                self.variable_mut(column).value = self.evaluate(&variable.definition);
            }
        }
    }

    /// Only with all bounds satisfied, unless no check comes before the level is undone.
    pub(super) fn push_level(&mut self) {
        self.keep_model();
        self.level_starts.push(self.bounds.len());
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        let start = self.level_starts[level as usize];
        self.level_starts.truncate(level as usize);
        for bound in self.bounds.drain(start..).rev() {
            self.variables[bound.column.index()].bounds[bound.side as usize] = bound.previous;
        }
        self.return_to_model();
    }

    /// A δ at which every bound holds.
    pub(super) fn delta(&self) -> Number {
        let mut delta = Number::ONE;
        for bound in &self.bounds {
            let value = &self.variable(bound.column).value;
            match bound.side {
                BoundSide::Lower => bound.value.keep_below(value, &mut delta),
                BoundSide::Upper => value.keep_below(&bound.value, &mut delta),
            }
        }
        delta
    }
}
