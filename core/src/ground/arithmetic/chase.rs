//! Looks for a conflict by adding up rows, without a pivot.
//!
//! Along a chain of equalities the simplex would pivot once for each, and write a longer row each time.

use super::DeltaRational;
use super::simplex::{Column, Conflict, Side, Simplex};
use crate::terms::{Map, Number, Set};

impl Simplex {
    /// How much a variable times a weight can still grow, if it has a bound that way.
    fn room_of(&self, column: Column, weight: &Number) -> Option<DeltaRational> {
        let mut room = DeltaRational::default();
        room.add_multiple(weight, &self.bound(column, Side::Upper.times(weight))?.value.minus(&self.value(column)));
        Some(room)
    }

    /// For a basic variable that is beyond its bound on `side`: cancels each entry of its row that has room by the row
    /// that leaves it least. Returns the conflict, if that ends in one, and the entries that it added up.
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
                let rows = users.map(|&user| (user, weight / self.factor(user, column)));
                next = rows
                    .filter_map(|(user, weight)| Some((self.room_of(user, &weight)?, (user, weight))))
                    .min()
                    .map(|own| own.1);
                let Some((user, _)) = next else { return (None, work) };
                used.insert(user);
            }
        }
        weights.extend(sum.into_iter().filter(|entry| !entry.1.is_zero()));
        weights.sort_unstable_by_key(|entry| entry.0);
        let mut room = DeltaRational::default();
        for (column, weight) in &weights {
            room.add_multiple(&Number::ONE, &self.room_of(*column, weight).expect("each was taken for its bound"));
        }
        if room >= DeltaRational::default() {
            return (None, work);
        }
        let reason =
            |(column, weight): (Column, Number)| Some((self.bound(column, Side::Upper.times(&weight))?.reason, weight));
        (weights.into_iter().map(reason).collect(), work)
    }
}
