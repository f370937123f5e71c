//! The least lattice through some points, as equalities and congruences (Karr 1976; Granger 1991).

use crate::terms::{Linear, Map, Number, TermId};

/// A value for each leaf.
pub(super) type Point = Map<TermId, Number>;

pub(super) struct Hull {
    /// Each leaf with its value at the first point, ascending.
    origin: Vec<(TermId, Number)>,
    /// The lattice's directions, each under its first leaf.
    directions: Map<TermId, Linear>,
}

impl Hull {
    pub(super) fn new(leaves: &[TermId], point: &Point) -> Self {
        debug_assert!(leaves.is_sorted());
        Self { origin: leaves.iter().map(|leaf| (*leaf, point[leaf].clone())).collect(), directions: Map::default() }
    }

    /// Keeps the directions in echelon form, by Euclid's algorithm.
    pub(super) fn add(&mut self, point: &Point) {
        let offsets = self.origin.iter().map(|(leaf, start)| (*leaf, &point[leaf] - start));
        let mut offset = Linear::collect(offsets.collect(), Number::ZERO);
        while let Some((leaf, length)) = offset.monomials.first().cloned() {
            let Some(direction) = self.directions.get_mut(&leaf) else {
                self.directions.insert(leaf, offset);
                return;
            };
            offset = offset.plus(&-&(&length / &direction.monomials[0].1).floor(), direction);
            if offset.coefficient(leaf).is_some() {
                std::mem::swap(direction, &mut offset);
            }
        }
    }

    /// The forms that are zero on the lattice, and those that are integers there.
    pub(super) fn constraints(&self) -> (Vec<Linear>, Vec<Linear>) {
        let (mut zeros, mut coordinates) = (Vec::new(), Vec::<(Linear, &Linear)>::new());
        for (leaf, start) in &self.origin {
            let mut rest = Linear::leaf(*leaf).shifted(&-start);
            for (coordinate, direction) in &coordinates {
                if let Some(length) = direction.coefficient(*leaf) {
                    rest = rest.plus(&-length, coordinate);
                }
            }
            match self.directions.get(leaf) {
                Some(direction) => {
                    coordinates.push((rest.scaled(&(&Number::ONE / &direction.monomials[0].1)), direction))
                }
                None => zeros.push(rest),
            }
        }
        (zeros, coordinates.into_iter().map(|coordinate| coordinate.0).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_on_a_line_give_its_equation_and_their_spacing() {
        let [x, y] = [TermId(5), TermId(6)];
        let point = |a: i64, b: i64| Point::from_iter([(x, a.into()), (y, b.into())]);
        let mut hull = Hull::new(&[x, y], &point(1, 0));
        hull.add(&point(7, 18));
        hull.add(&point(-3, -12));
        let half = &Number::ONE / &Number::from(2);
        let line = Linear::collect(vec![(x, (-3).into()), (y, Number::ONE)], 3.into());
        assert_eq!(hull.constraints(), (vec![line], vec![Linear::leaf(x).shifted(&Number::MINUS_ONE).scaled(&half)]));
    }
}
