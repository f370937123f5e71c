//! Finds a sum to branch on in the Hermite normal form of some constraints (Dillig, Dillig and Aiken, *Cuts from
//! Proofs*, 2009). Both cases of such a cut are refuted by Farkas lemmas, so proofs need no rule for it.

use super::simplex::{Column, Simplex};
use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Map, Number, Set};

/// The rows that are still to be brought into normal form, under a unimodular change of variables.
struct HermiteForm {
    /// The next one is the last.
    rows: Vec<Linear<Column>>,
    /// The sum of leaves that each variable of the rows stands for, unless that is the leaf itself.
    basis: Map<Column, Linear<Column>>,
}

impl HermiteForm {
    fn meaning(&self, key: Column) -> Linear<Column> {
        self.basis.get(&key).cloned().unwrap_or_else(|| Linear::leaf(key))
    }

    /// Replaces `key` by `key + change` in every row.
    fn substitute(&mut self, key: Column, change: &Linear<Column>) {
        for row in &mut self.rows {
            if let Some(factor) = row.coefficient(key) {
                *row = row.plus(factor, change);
            }
        }
    }

    /// A step of Euclid's algorithm: changes the variables so that all coefficients of `row` become their remainders by
    /// the least.
    fn reduce(&mut self, row: &Linear<Column>) -> Linear<Column> {
        let (key, least) = row.monomials.iter().min_by_key(|(_, factor)| factor.abs()).expect("it is not constant");
        let mut change = Vec::new();
        let mut meaning = self.meaning(*key);
        for (other, factor) in &row.monomials {
            if other != key {
                let quotient = (factor / least).floor();
                meaning = meaning.plus(&quotient, &self.meaning(*other));
                change.push((*other, -&quotient));
            }
        }
        let change = Linear::collect(change, Number::ZERO);
        self.basis.insert(*key, meaning);
        self.substitute(*key, &change);
        row.plus(least, &change)
    }
}

impl Simplex {
    /// Those of the `candidates` that share leaves with the leaf `seed`, directly or through each other.
    pub(super) fn connected(&self, seed: Column, candidates: impl Iterator<Item = Column>) -> Vec<Column> {
        let mut by_leaf: Map<Column, Vec<Column>> = Map::default();
        for column in candidates {
            for leaf in self.sum_of(column).keys() {
                by_leaf.entry(leaf).or_default().push(column);
            }
        }
        let mut found = Vec::new();
        let mut seen = Set::default();
        let mut leaves = vec![seed];
        while let Some(leaf) = leaves.pop() {
            for column in by_leaf.remove(&leaf).unwrap_or_default() {
                if seen.insert(column) {
                    found.push(column);
                    leaves.extend(self.sum_of(column).keys());
                }
            }
        }
        found
    }

    /// A sum of integer leaves whose value is fractional, in the span of as few of the first `columns` as possible.
    pub(super) fn cut(&self, columns: &[Column], budget: &mut Budget) -> Result<Option<Linear<Column>>, Stop> {
        let rows = columns.iter().rev().map(|&column| self.sum_of(column)).collect();
        let mut hermite = HermiteForm { rows, basis: Map::default() };
        while let Some(mut row) = hermite.rows.pop() {
            budget.spend(1 + hermite.rows.len() as u64 / 4)?;
            // A row with a real leaf only serves to eliminate that leaf.
            if let Some((real, factor)) = row.monomials.iter().find(|(leaf, _)| !self.variable(*leaf).is_integer) {
                hermite.substitute(*real, &row.clone().scaled(&(&Number::MINUS_ONE / factor)));
                continue;
            }
            while row.monomials.len() > 1 {
                budget.spend((row.monomials.len() + hermite.rows.len() / 4) as u64)?;
                row = hermite.reduce(&row);
            }
            let Some(&(key, _)) = row.monomials.first() else { continue };
            let sum = hermite.meaning(key);
            if !self.evaluate(&sum.monomials).is_integer() {
                return Ok(Some(sum));
            }
            for other in &mut hermite.rows {
                other.remove(key);
            }
        }
        Ok(None)
    }
}
