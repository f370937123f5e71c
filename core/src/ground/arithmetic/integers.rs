//! Makes the model integral: by small repairs, by branching on a leaf, or by a cut.
//!
//! A cut is a branch on a sum, taken from the Hermite normal form of the tightest constraints (Dillig, Dillig and Aiken,
//! *Cuts from Proofs*, 2009). Both of its cases are refuted by Farkas lemmas, so proofs need no rule for it.

use super::lattice::thin_directions;
use super::simplex::{Column, Side, Simplex, State};
use super::{Arithmetic, DeltaRational};
use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Map, Number, Set};

/// A repair moves a variable by at most this much.
const LONGEST_REPAIR: i64 = 16;
/// Cuts from inequalities with longer coefficients than this do more harm than good.
const LONGEST_CUT_BITS: usize = 24;
const MOST_CUT_ROWS: usize = 200;
/// After this many branches, runs of them follow a reduced lattice, if it has no more leaves and rows than this.
const BRANCHES_BEFORE_REDUCTION: u64 = 200;
const LARGEST_LATTICE: (usize, usize) = (16, 120);
/// Reduction has this much work for each branch that was made without it.
const REDUCTION_PER_BRANCH: u64 = 300;
const LONGEST_MEASUREMENT: u32 = 50;

/// A case split on `form ≤ 0`, and the case to try first.
pub(in crate::ground) struct Branch {
    pub(in crate::ground) form: Linear,
    pub(in crate::ground) below: bool,
}

impl Simplex {
    /// The least step of a nonbasic variable that moves every integer by an integer.
    pub(super) fn integral_step(&self, column: Column) -> Number {
        let users = self.variable(column).users.iter().filter(|&&user| self.variable(user).integer);
        users.fold(Number::ONE, |step, &user| step.lcm(&self.factor(user, column).denominator()))
    }

    /// Moves a nonbasic variable unless that breaks a bound or makes an integer fractional.
    pub(super) fn try_shift(&mut self, column: Column, step: Number) -> bool {
        let step = DeltaRational::from(step);
        let allows = |moved: Column, factor: &Number| {
            let mut value = self.value(moved);
            let was_integer = self.variable(moved).integer && value.is_integer();
            value.add_multiple(factor, &step);
            self.excess(moved, &value).is_none() && (!was_integer || value.is_integer())
        };
        let mut users = self.variable(column).users.iter().filter(|&&user| !self.is_idle(user));
        let allowed = allows(column, &Number::ONE) && users.all(|&user| allows(user, self.factor(user, column)));
        if allowed {
            self.shift(column, &step);
        }
        allowed
    }

    fn is_fractional(&self, column: Column) -> bool {
        let variable = self.variable(column);
        variable.integer && variable.state != State::Dormant && !self.value(column).is_integer()
    }

    /// Tries to make one variable integral by moving one nonbasic variable.
    fn repair(&mut self, column: Column) -> bool {
        let value = self.value(column).real;
        if self.variable(column).state == State::Nonbasic {
            return [value.floor(), value.ceil()].iter().any(|target| self.try_shift(column, target - &value));
        }
        for (other, factor) in self.variable(column).row.clone() {
            let steps: Vec<Number> = if self.variable(other).integer {
                let longest = factor.denominator().to_i64().map_or(0, |period| (period - 1).min(LONGEST_REPAIR));
                let steps = (1..=longest).flat_map(|length| [length, -length]).map(Number::from);
                steps.filter(|step| (&value + &(step * &factor)).is_integer()).collect()
            } else {
                [value.floor(), value.ceil()].iter().map(|target| &(target - &value) / &factor).collect()
            };
            if steps.into_iter().any(|step| self.try_shift(other, step)) {
                return true;
            }
        }
        false
    }

    /// How much a bounded variable can move, least for one between two bounds: a branch along it has few cases.
    fn room(&self, column: Column) -> Option<(bool, Number)> {
        match Side::BOTH.map(|side| self.bound(column, side).map(|bound| &bound.value.real)) {
            [Some(low), Some(high)] => Some((false, high - low)),
            [low, high] => Some((true, (low.or(high)? - &self.value(column).real).abs())),
        }
    }

    fn sum_of(&self, column: Column) -> Linear<Column> {
        match &self.variable(column).definition[..] {
            [] => Linear::leaf(column),
            definition => Linear { monomials: definition.to_vec(), constant: Number::ZERO },
        }
    }

    /// Those of the constrained variables that share leaves with `seed`, directly or through each other.
    fn connected(&self, seed: Column, constrained: impl Iterator<Item = Column>) -> Vec<Column> {
        let mut by_leaf: Map<Column, Vec<Column>> = Map::default();
        for column in constrained {
            self.sum_of(column).keys().for_each(|leaf| by_leaf.entry(leaf).or_default().push(column));
        }
        let (mut found, mut seen, mut leaves) = (Vec::new(), Set::default(), vec![seed]);
        while let Some(leaf) = leaves.pop() {
            for column in by_leaf.remove(&leaf).into_iter().flatten().filter(|&column| seen.insert(column)) {
                found.push(column);
                leaves.extend(self.sum_of(column).keys());
            }
        }
        found
    }

    /// How far apart the values of a variable with a bound can be, if they cannot be any distance. Moves the model.
    fn width(&mut self, column: Column) -> Option<Number> {
        let [low, high] = Side::BOTH.map(|side| match self.bound(column, side) {
            Some(bound) => Some(bound.value.real.clone()),
            None => self.optimise(column, side, LONGEST_MEASUREMENT).then(|| self.value(column).real),
        });
        Some(&high? - &low?)
    }

    /// Of the integer sums with a fractional value around a leaf, one in which the bounds leave little room.
    fn thinnest(&mut self, leaf: Column, budget: &mut Budget) -> Result<Option<Linear<Column>>, Stop> {
        let columns = (0..self.variables.len()).map(Column::new);
        let bounded = self.connected(leaf, columns.filter(|&column| self.room(column).is_some()));
        let mut leaves: Vec<_> =
            bounded.iter().flat_map(|&column| self.sum_of(column).monomials).map(|own| own.0).collect();
        leaves.sort_unstable_by_key(|&leaf| (self.variable(leaf).integer, leaf));
        leaves.dedup();
        if leaves.len() > LARGEST_LATTICE.0 || bounded.len() > LARGEST_LATTICE.1 {
            return Ok(None);
        }
        let saved: Vec<_> = leaves.iter().map(|&leaf| self.value(leaf)).collect();
        let widths: Vec<_> =
            bounded.iter().filter_map(|&column| Some((self.sum_of(column), self.width(column)?))).collect();
        self.restore(leaves.iter().copied().zip(saved).collect());
        budget.spend((bounded.len() * bounded.len()) as u64)?;
        // Each row counts inversely to its width, rounded to a power of two, and each leaf by itself very little.
        let scale = widths.iter().map(|own| own.1.ceil().bits()).max().unwrap_or(0) + 20;
        let mut gram: Vec<Vec<Number>> =
            leaves.iter().map(|a| leaves.iter().map(|b| i64::from(a == b).into()).collect()).collect();
        for (sum, width) in &widths {
            let weight =
                Number::power_of_two(2 * (scale + if width.is_zero() { 20 } else { 0 } - width.ceil().bits()) as u32);
            let factors: Vec<_> =
                leaves.iter().map(|&leaf| sum.coefficient(leaf).cloned().unwrap_or_default()).collect();
            for (row, a) in gram.iter_mut().zip(&factors) {
                row.iter_mut().zip(&factors).for_each(|(entry, b)| *entry += &(&(a * b) * &weight));
            }
        }
        // A real leaf takes whatever value serves best.
        while leaves.first().is_some_and(|&leaf| !self.variable(leaf).integer) {
            let (_, first) = (leaves.remove(0), gram.remove(0));
            for row in &mut gram {
                let factor = &row.remove(0) / &first[0];
                row.iter_mut().zip(&first[1..]).for_each(|(entry, other)| *entry += &-&(&factor * other));
            }
        }
        let sum = |factors: Vec<Number>| Linear::collect(leaves.iter().copied().zip(factors).collect(), Number::ZERO);
        Ok(thin_directions(&gram, budget)?.into_iter().map(sum).find(|sum| !self.evaluate(&sum.monomials).is_integer()))
    }

    /// An integer sum in the span of as few of the first `rows` as possible, whose value is fractional.
    pub(super) fn cut(
        &self,
        mut rows: Vec<Linear<Column>>,
        budget: &mut Budget,
    ) -> Result<Option<Linear<Column>>, Stop> {
        // A unimodular change of variables: each key of a row stands for this sum of leaves.
        let mut basis: Map<Column, Linear<Column>> = Map::default();
        rows.reverse();
        while let Some(mut row) = rows.pop() {
            budget.spend(1 + rows.len() as u64 / 4)?;
            if let Some(real) = row.keys().find(|&key| !self.variable(key).integer) {
                let own = row.coefficient(real).expect("it was found there");
                substitute(&mut rows, real, &row.clone().scaled(&(&Number::MINUS_ONE / own)));
                continue;
            }
            // Euclid's algorithm on the coefficients, until one variable is left.
            while row.monomials.len() > 1 {
                budget.spend((row.monomials.len() + rows.len() / 4) as u64)?;
                let (key, least) = row.monomials.iter().min_by_key(|entry| entry.1.abs()).expect("it has two").clone();
                let others = row.monomials.iter().filter(|entry| entry.0 != key);
                let quotients = others.map(|(other, factor)| (*other, -&(factor / &least).floor()));
                let change = Linear::collect(quotients.collect(), Number::ZERO);
                let sum_of = |key| basis.get(&key).cloned().unwrap_or_else(|| Linear::leaf(key));
                let sum = change.monomials.iter().fold(sum_of(key), |sum, (other, q)| sum.plus(&-q, &sum_of(*other)));
                basis.insert(key, sum);
                row = row.plus(&least, &change);
                substitute(&mut rows, key, &change);
            }
            let Some(&(key, _)) = row.monomials.first() else { continue };
            let sum = basis.remove(&key).unwrap_or_else(|| Linear::leaf(key));
            if !self.evaluate(&sum.monomials).is_integer() {
                return Ok(Some(sum));
            }
            rows.iter_mut().for_each(|other| _ = other.remove(key));
        }
        Ok(None)
    }
}

/// Replaces `key` by `key + change` in every row.
fn substitute(rows: &mut [Linear<Column>], key: Column, change: &Linear<Column>) {
    for row in rows {
        if let Some(factor) = row.coefficient(key) {
            *row = row.plus(factor, change);
        }
    }
}

impl Arithmetic {
    /// Case splits that exclude the current model; none if it is integral or could be made so.
    pub(in crate::ground) fn branches(&mut self, budget: &mut Budget) -> Result<Vec<Branch>, Stop> {
        let columns = || (0..self.columns.len()).map(Column::new);
        let simplex = &mut self.simplex;
        budget.spend(self.columns.len() as u64 / 100)?;
        let mut fractional: Vec<_> = columns().filter(|&column| simplex.is_fractional(column)).collect();
        fractional.sort_by_key(|&column| simplex.variable(column).state == State::Basic);
        for &column in &fractional {
            if simplex.is_fractional(column) {
                simplex.repair(column);
            }
        }
        let simplex = &self.simplex;
        fractional.retain(|&column| simplex.is_fractional(column));
        let leaves: Vec<_> = fractional.iter().filter(|&&column| self.columns[column.index()].1.is_some()).collect();
        if leaves.is_empty() {
            return Ok(Vec::new());
        }
        // A fractional bound on an integer can be rounded at once.
        let is_tight = |&column: &Column| Side::BOTH.into_iter().any(|side| simplex.is_at_bound(column, side));
        let mut sums: Vec<_> = fractional.iter().copied().filter(is_tight).map(|c| simplex.sum_of(c)).collect();
        let leaf = *leaves[(self.branches / 4) as usize % leaves.len()];
        let earned = self.branches.saturating_sub(BRANCHES_BEFORE_REDUCTION) * REDUCTION_PER_BRANCH;
        if sums.is_empty() && (self.reduction_streak > 0 || earned > self.reduction_work) {
            let start = budget.spent();
            sums.extend(self.simplex.thinnest(leaf, budget)?);
            self.reduction_work += budget.spent() - start + self.columns.len() as u64 / 8;
            let streak = if self.reduction_streak > 0 { self.reduction_streak } else { self.branches / 4 };
            self.reduction_streak = if sums.is_empty() { 0 } else { streak - 1 };
        }
        let simplex = &self.simplex;
        if sums.is_empty() {
            let sums_of = |columns: Vec<Column>| columns.into_iter().map(|c| simplex.sum_of(c)).collect::<Vec<_>>();
            let mut rows = sums_of(simplex.connected(leaf, columns().filter(|&column| simplex.is_fixed(column))));
            let mut cut = None;
            // Branches on leaves keep interpolants simple, and cuts end what those cannot: take turns.
            if self.branches % 4 == 2 {
                let mut bounded = simplex.connected(leaf, columns().filter(|&column| simplex.room(column).is_some()));
                let leaves_wait = self.branches % 8 == 2;
                bounded
                    .sort_by_cached_key(|&c| (leaves_wait && self.columns[c.index()].1.is_some(), simplex.room(c), c));
                bounded.truncate(MOST_CUT_ROWS);
                cut = simplex.cut(sums_of(bounded), budget)?;
                cut.take_if(|sum| sum.monomials.iter().any(|entry| entry.1.bits() > LONGEST_CUT_BITS));
            }
            if cut.is_none() {
                cut = simplex.cut(rows.clone(), budget)?;
            }
            if cut.is_none() && self.branches % 4 >= 2 {
                rows.push(Linear::leaf(leaf));
                cut = simplex.cut(rows, budget)?;
            }
            sums.push(cut.unwrap_or_else(|| Linear::leaf(leaf)));
            self.branches += 1;
        }
        Ok(sums.iter().map(|sum| self.branch_on(sum)).collect())
    }

    fn branch_on(&self, sum: &Linear<Column>) -> Branch {
        let floor = self.simplex.evaluate(&sum.monomials).floor();
        let leaf = |column: Column| self.columns[column.index()].1.expect("sums are over leaves");
        let monomials = sum.monomials.iter().map(|(column, factor)| (leaf(*column), factor.clone())).collect();
        Branch { below: !floor.is_negative(), form: Linear::collect(monomials, -&floor) }
    }
}
