//! Looks for a conflict among the rows that are at their bounds or beyond, without a pivot.
//!
//! Along a chain of equalities the simplex would pivot once for each, and write a longer row each time.

use super::simplex::{Column, Conflict, Side, Simplex};
use crate::terms::{Map, Number, Set};

impl Simplex {
    fn has_no_room(&self, column: Column, side: Side) -> bool {
        self.bound(column, side).is_some_and(|bound| !side.is_beyond(&bound.value, &self.value(column)))
    }

    /// For a basic variable that is beyond its bound on `side`: cancels each entry of its row that has room by a row
    /// that keeps it from moving. Returns the conflict, if that ends in one, and the entries that it added up.
    pub(super) fn chase(&self, basic: Column, side: Side) -> (Option<Conflict>, usize) {
        let mut sum: Map<Column, Number> = Map::default();
        let (mut used, mut weights, mut unseen, mut work) = (Set::from_iter([basic]), Vec::new(), Vec::new(), 0);
        let mut next = Some((basic, side.sign()));
        while let Some((row, weight)) = next.take() {
            for (column, factor) in &self.variable(row).row {
                *sum.entry(*column).or_default() += &-&(factor * &weight);
                unseen.push(*column);
            }
            work += self.variable(row).row.len();
            weights.push((row, weight));
            while let Some(column) = unseen.pop_if(|_| next.is_none()) {
                let weight = &sum[&column];
                if weight.is_zero() || self.is_at_bound(column, Side::Upper.times(weight)) {
                    continue;
                }
                let users = self.variable(column).users.iter().filter(|user| !used.contains(*user));
                let mut rows = users.map(|&user| (user, weight / self.factor(user, column)));
                next = rows.find(|(user, weight)| self.has_no_room(*user, Side::Upper.times(weight)));
                let Some((user, _)) = next else { return (None, work) };
                used.insert(user);
            }
        }
        weights.extend(sum.into_iter().filter(|entry| !entry.1.is_zero()));
        weights.sort_unstable_by_key(|entry| entry.0);
        let reason =
            |(column, weight): (Column, Number)| Some((self.bound(column, Side::Upper.times(&weight))?.reason, weight));
        (weights.into_iter().map(reason).collect(), work)
    }
}
