//! Rewrites the rows.

use super::{Column, Row, Simplex, State, coefficient};
use crate::terms::Number;

/// The tableau is measured once so many entries have been written for each variable,
const PATIENCE_WITH_FILL: usize = 8;
/// and built anew if it has this many times the entries of its definitions.
const TOLERATED_FILL: usize = 4;

impl Simplex {
    pub(super) fn pivot(&mut self, leaving: Column, entering: Column) {
        self.pivots += 1;
        let mut row = std::mem::take(&mut self.variable_mut(leaving).row);
        let position = row.binary_search_by_key(&entering, |entry| entry.0).expect("it was chosen from this row");
        let inverse = &Number::MINUS_ONE / &row.remove(position).1;
        for (column, factor) in &mut row {
            *factor = &*factor * &inverse;
            self.remove_user(*column, leaving);
        }
        row.insert(row.partition_point(|entry| entry.0 < leaving), (leaving, -&inverse));
        self.variable_mut(leaving).state = State::Nonbasic;
        for user in std::mem::take(&mut self.variable_mut(entering).users) {
            if user != leaving {
                self.substitute(user, entering, &row);
            }
        }
        if self.is_idle(entering) {
            self.variable_mut(entering).state = State::Dormant;
        } else {
            row.iter().for_each(|entry| self.variable_mut(entry.0).users.push(entering));
            let variable = self.variable_mut(entering);
            (variable.state, variable.row) = (State::Basic, row);
            self.suspect(entering);
        }
    }

    /// Replaces `column` by `replacement` in the row of `user`.
    fn substitute(&mut self, user: Column, column: Column, replacement: &Row) {
        let mut old = std::mem::take(&mut self.variable_mut(user).row);
        let mut new = std::mem::take(&mut self.spare_row);
        let factor = coefficient(&old, column).clone();
        let mut own = old.drain(..).filter(|entry| entry.0 != column).peekable();
        for (other, weight) in replacement {
            while let Some(entry) = own.next_if(|entry| entry.0 < *other) {
                new.push(entry);
            }
            let product = weight * &factor;
            match own.next_if(|entry| entry.0 == *other).map(|entry| &entry.1 + &product) {
                Some(sum) if sum.is_zero() => self.remove_user(*other, user),
                Some(sum) => new.push((*other, sum)),
                None => {
                    self.variable_mut(*other).users.push(user);
                    new.push((*other, product));
                }
            }
        }
        new.extend(own);
        self.rewritten += new.len();
        self.variable_mut(user).row = new;
        self.spare_row = old;
    }

    /// Returns to the rows of the definitions if pivots have filled the tableau in. The values stay where they can.
    pub(super) fn thin_out(&mut self) {
        if self.rewritten < PATIENCE_WITH_FILL * self.variables.len() {
            return;
        }
        self.rewritten = 0;
        let columns = (0..self.variables.len()).map(Column::new);
        let active = || columns.clone().filter(|&column| !self.is_idle(column)).map(|column| self.variable(column));
        let (filled, sparse): (usize, usize) =
            (active().map(|own| own.row.len()).sum(), active().map(|own| own.definition.len().max(1)).sum());
        if filled < TOLERATED_FILL * sparse {
            return;
        }
        for column in columns.clone() {
            let nearest = self.excess(column, &self.variable(column).value).and_then(|side| self.bound(column, side));
            let nearest = nearest.map(|bound| bound.value.clone());
            let variable = self.variable_mut(column);
            (variable.row, variable.users) = Default::default();
            variable.state = if variable.definition.is_empty() { State::Nonbasic } else { State::Dormant };
            variable.value = nearest.unwrap_or_else(|| std::mem::take(&mut variable.value));
        }
        for column in columns {
            if self.variable(column).state == State::Dormant && !self.is_idle(column) {
                self.wake(column);
                self.suspect(column);
            }
        }
    }
}
