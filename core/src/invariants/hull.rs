//! The least lattice through some points, as equalities and congruences (Karr 1976; Granger 1991).

use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Map, Number, TermId};

/// A value for each leaf.
pub(super) type Point = Map<TermId, Number>;

/// The first point, plus all integer combinations of some directions.
pub(super) struct Hull {
    /// Each leaf with its value at the first point, ascending.
    origin: Vec<(TermId, Number)>,
    /// The directions, in echelon form, each under its first leaf.
    directions: Map<TermId, Linear>,
}

/// Forms that describe a lattice.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Constraints {
    /// Those that are zero on it.
    pub(super) zeros: Vec<Linear>,
    /// Those that are integers on it: a point's coordinate along each direction.
    pub(super) integers: Vec<Linear>,
}

impl Hull {
    pub(super) fn new(leaves: &[TermId], point: &Point) -> Self {
        debug_assert!(leaves.is_sorted());
        Self { origin: leaves.iter().map(|leaf| (*leaf, point[leaf].clone())).collect(), directions: Map::default() }
    }

    /// Reduces the point's offset from the origin by the directions, with Euclid's algorithm on the first coefficients.
    /// What is left is a new direction.
    pub(super) fn add(&mut self, point: &Point, budget: &mut Budget) -> Result<(), Stop> {
        let offsets = self.origin.iter().map(|(leaf, start)| (*leaf, &point[leaf] - start));
        let mut offset = Linear::collect(offsets.collect(), Number::ZERO);
        while let Some((leaf, length)) = offset.monomials.first().cloned() {
            let Some(direction) = self.directions.get_mut(&leaf) else {
                self.directions.insert(leaf, offset);
                break;
            };
            budget.spend(1 + (offset.monomials.len() + direction.monomials.len()) as u64 / 8)?;
            let quotient = (&length / &direction.monomials[0].1).floor();
            offset = offset.plus(&-&quotient, direction);
            if offset.coefficient(leaf).is_some() {
                std::mem::swap(direction, &mut offset);
            }
        }
        Ok(())
    }

    /// Goes through the leaves in order. What the earlier directions do not explain of a leaf's offset is a multiple of
    /// its own direction, if it has one, and otherwise zero.
    pub(super) fn constraints(&self, budget: &mut Budget) -> Result<Constraints, Stop> {
        let (mut zeros, mut coordinates) = (Vec::new(), Vec::new());
        let mut earlier_directions: Vec<&Linear> = Vec::new();
        for (leaf, start) in &self.origin {
            let mut unexplained = Linear::leaf(*leaf).shifted(&-start);
            let mut work = earlier_directions.len();
            for (coordinate, direction) in coordinates.iter().zip(&earlier_directions) {
                if let Some(length) = direction.coefficient(*leaf) {
                    unexplained = unexplained.plus(&-length, coordinate);
                    work += unexplained.monomials.len();
                }
            }
            budget.spend(work as u64 / 8)?;
            match self.directions.get(leaf) {
                Some(direction) => {
                    coordinates.push(unexplained.scaled(&(&Number::ONE / &direction.monomials[0].1)));
                    earlier_directions.push(direction);
                }
                None => zeros.push(unexplained),
            }
        }
        Ok(Constraints { zeros, integers: coordinates })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_on_a_line_give_its_equation_and_their_spacing() {
        let ([x, y], budget) = ([TermId(5), TermId(6)], &mut Budget::default());
        let point = |a: i64, b: i64| Point::from_iter([(x, a.into()), (y, b.into())]);
        let mut hull = Hull::new(&[x, y], &point(1, 0));
        hull.add(&point(7, 18), budget).unwrap();
        hull.add(&point(-3, -12), budget).unwrap();
        let half = &Number::ONE / &Number::from(2);
        let line = Linear::collect(vec![(x, (-3).into()), (y, Number::ONE)], 3.into());
        let spacing = Linear::leaf(x).shifted(&Number::MINUS_ONE).scaled(&half);
        assert_eq!(hull.constraints(budget), Ok(Constraints { zeros: vec![line], integers: vec![spacing] }));
    }
}
