//! Propagates bounds along the rows that define sums: if all variables of `a1·x1 + … + an·xn - sum = 0` but one are
//! bounded, so is that one. The new bound is not kept. It only gives atoms their values.

use super::simplex::{BoundSide, Column, Simplex};
use super::{Arithmetic, DeltaRational, Farkas};
use crate::ground::search::{Assignment, Cause, Lit};
use crate::options::Options;
use crate::terms::Number;

/// How a literal was implied.
#[derive(Clone, Copy)]
struct RowImplication {
    sum: Column,
    /// All other terms of the row were bounded on this side.
    side: BoundSide,
    /// The number of asserted bounds at that time.
    time: usize,
}

#[derive(Default)]
pub(super) struct RowBounds {
    is_started: bool,
    /// The columns whose bounds have become tighter since the last propagation.
    tightened: Vec<Column>,
    implications: Vec<RowImplication>,
    /// Where each decision level starts in `implications`.
    level_starts: Vec<usize>,
}

impl RowBounds {
    pub(super) fn note_tighter_bound(&mut self, column: Column) {
        if self.is_started {
            self.tightened.push(column);
        }
    }

    pub(super) fn push_level(&mut self) {
        self.level_starts.push(self.implications.len());
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        self.implications.truncate(self.level_starts[level as usize]);
        self.level_starts.truncate(level as usize);
        self.tightened.clear();
    }
}

impl Simplex {
    /// The terms of a sum's defining row, which add up to zero.
    fn row_terms(&self, sum: Column) -> impl Iterator<Item = (Column, &Number)> {
        let leaves = self.variable(sum).definition.iter().map(|(leaf, factor)| (*leaf, factor));
        leaves.chain([(sum, &Number::MINUS_ONE)])
    }
}

impl Arithmetic {
    /// From now on each tighter bound is propagated along its rows.
    pub(in crate::ground) fn start_row_propagation(&mut self) {
        self.row_bounds.is_started = true;
    }

    pub(in crate::ground) fn propagate_rows(&mut self, assignment: &mut Assignment, options: &Options, work: &mut u64) {
        let mut sums = Vec::new();
        for column in self.row_bounds.tightened.drain(..) {
            if self.simplex.variable(column).is_leaf() {
                sums.extend(&self.columns[column.index()].sums);
            } else {
                sums.push(column);
            }
        }
        sums.sort_unstable();
        sums.dedup();
        for sum in sums {
            let length = self.simplex.variable(sum).definition.len();
            if length <= options.ground.longest_propagated_row {
                *work += length as u64;
                for side in BoundSide::BOTH {
                    self.propagate_row(sum, side, assignment);
                }
            }
        }
    }

    /// From the bounds of the row's terms on one side.
    fn propagate_row(&mut self, sum: Column, side: BoundSide, assignment: &mut Assignment) {
        let simplex = &self.simplex;
        let bound_of = |column, factor| simplex.bound(column, side.times(factor));
        let mut unbounded = simplex.row_terms(sum).filter(|&(column, factor)| bound_of(column, factor).is_none());
        let only_target = unbounded.next().map(|(column, _)| column);
        if unbounded.next().is_some() {
            return;
        }
        let mut total = DeltaRational::default();
        for (column, factor) in simplex.row_terms(sum) {
            if let Some(bound) = bound_of(column, factor) {
                total.add_multiple(factor, &bound.value);
            }
        }
        for (target, factor) in simplex.row_terms(sum) {
            if only_target.is_some_and(|only| only != target) {
                continue;
            }
            let mut others = total.clone();
            if let Some(own) = bound_of(target, factor) {
                others.add_multiple(&-factor, &own.value);
            }
            let (target_side, limit) = (side.times(factor).opposite(), others.divided(&-factor));
            if simplex.bound(target, target_side).is_some_and(|old| !target_side.is_beyond(&old.value, &limit)) {
                continue;
            }
            for &var in &self.columns[target.index()].atoms {
                if !assignment.is_assigned(var)
                    && let Some(truth) = self.atom(var).and_then(|atom| atom.truth_under(target_side, &limit))
                {
                    let note = self.row_bounds.implications.len() as u32;
                    self.row_bounds.implications.push(RowImplication { sum, side, time: simplex.time() });
                    assignment.imply(Lit::new(var, truth), Cause { premise: None, note });
                }
            }
        }
    }

    /// The lemma behind a literal that a row has implied.
    pub(super) fn explain_by_row(&self, implied: Lit, note: u32) -> Farkas {
        let RowImplication { sum, side, time } = self.row_bounds.implications[note as usize];
        let target = self.atom(implied.var()).expect("it is an atom of arithmetic").column;
        let mut conflict = Vec::new();
        for (column, factor) in self.simplex.row_terms(sum) {
            let reason =
                if column == target { !implied } else { self.simplex.reason_at(column, side.times(factor), time) };
            conflict.push((reason, factor * &side.sign()));
        }
        self.farkas(conflict)
    }
}
