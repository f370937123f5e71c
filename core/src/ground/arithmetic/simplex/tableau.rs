//! Rewrites the rows.

use super::{BasisStatus, Column, Row, Simplex, coefficient};
use crate::options::{Heuristic, Options};
use crate::terms::Number;

impl Simplex {
    pub(super) fn pivot(&mut self, leaving: Column, entering: Column) {
        self.pivots += 1;
        let row = self.solve_row_for(leaving, entering);
        self.variable_mut(leaving).status = BasisStatus::Nonbasic;
        for dependent in std::mem::take(&mut self.variable_mut(entering).dependents) {
            if dependent != leaving {
                self.substitute(dependent, entering, &row);
            }
        }
        if self.is_unbounded_sum(entering) {
            self.variable_mut(entering).status = BasisStatus::Inactive;
            return;
        }
        for &(nonbasic, _) in &row {
            self.variable_mut(nonbasic).dependents.push(entering);
        }
        let variable = self.variable_mut(entering);
        variable.status = BasisStatus::Basic;
        variable.row = row;
        self.enqueue(entering);
    }

    /// Takes the row of `basic` out of the tableau, and turns it into one for `column`.
    fn solve_row_for(&mut self, basic: Column, column: Column) -> Row {
        let mut row = std::mem::take(&mut self.variable_mut(basic).row);
        let position = row.binary_search_by_key(&column, |entry| entry.0).expect("it was chosen from this row");
        let (_, pivot) = row.remove(position);
        let scale = &Number::MINUS_ONE / &pivot;
        for (other, factor) in &mut row {
            *factor = &*factor * &scale;
            self.remove_dependent(*other, basic);
        }
        row.insert(row.partition_point(|entry| entry.0 < basic), (basic, -&scale));
        row
    }

    /// Replaces `column` by `replacement` in the row of `basic`, by merging the two rows.
    fn substitute(&mut self, basic: Column, column: Column, replacement: &Row) {
        let mut old_row = std::mem::take(&mut self.variable_mut(basic).row);
        let mut new_row = std::mem::take(&mut self.spare_row);
        let factor = coefficient(&old_row, column).clone();
        let mut old_entries = old_row.drain(..).filter(|entry| entry.0 != column).peekable();
        for (other, weight) in replacement {
            while let Some(entry) = old_entries.next_if(|entry| entry.0 < *other) {
                new_row.push(entry);
            }
            let product = weight * &factor;
            if let Some((_, old_weight)) = old_entries.next_if(|entry| entry.0 == *other) {
                let sum = &old_weight + &product;
                if sum.is_zero() {
                    self.remove_dependent(*other, basic);
                } else {
                    new_row.push((*other, sum));
                }
            } else {
                self.variable_mut(*other).dependents.push(basic);
                new_row.push((*other, product));
            }
        }
        new_row.extend(old_entries);
        self.entries_written += new_row.len();
        self.variable_mut(basic).row = new_row;
        self.spare_row = old_row;
    }

    /// Returns to the rows of the definitions if pivots have filled the tableau in.
    pub(super) fn rebuild_if_dense(&mut self, options: &Options) {
        if self.entries_written < options.ground.fill_in_interval * self.variables.len() {
            return;
        }
        self.entries_written = 0;
        let (mut present_entries, mut original_entries) = (0, 0);
        for column in self.columns().filter(|&column| !self.is_unbounded_sum(column)) {
            present_entries += self.variable(column).row.len();
            original_entries += self.variable(column).definition.len().max(1);
        }
        let is_dense = present_entries > 0 && present_entries >= options.ground.tolerated_fill_in * original_entries;
        if is_dense && options.allows(Heuristic::TableauRebuild) {
            self.rebuild();
        }
    }

    /// Makes every leaf nonbasic, at the value within its bounds that is nearest to its present one.
    fn rebuild(&mut self) {
        for column in self.columns() {
            if let Some(side) = self.violated_side(column, &self.variable(column).value) {
                self.variable_mut(column).value = self.bound(column, side).expect("it is violated").value.clone();
            }
            let variable = self.variable_mut(column);
            variable.row = Vec::new();
            variable.dependents = Vec::new();
            variable.status = if variable.is_leaf() { BasisStatus::Nonbasic } else { BasisStatus::Inactive };
        }
        for column in self.columns() {
            let variable = self.variable(column);
            if !variable.is_leaf() && variable.has_bound() {
                self.activate(column);
                self.enqueue(column);
            }
        }
    }
}
