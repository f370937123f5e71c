//! Makes the model integral: by patching it, or else by branching on a leaf or on a sum.

use super::Arithmetic;
use super::simplex::{BasisStatus, BoundSide, Column, Simplex};
use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, Options};
use crate::terms::{Linear, Number};

/// Branches on leaves keep interpolants simple, and cuts end what those cannot. So in each cycle of this many
/// branches, which are all around one leaf, each tries another kind of sum.
const CYCLE: u64 = 4;

/// A case split on `form ≤ 0`.
pub(in crate::ground) struct IntegerBranch {
    pub(in crate::ground) form: Linear,
    /// Whether to try that case first.
    pub(in crate::ground) prefers_true: bool,
}

#[derive(Default)]
pub(super) struct BranchingHistory {
    /// The branches on leaves and cuts. They earn lattice reduction its allowance.
    plain_branches: u64,
    /// What lattice reduction has cost.
    lattice_work: u64,
    /// For how many more branches in a row it is to be done.
    lattice_streak: u64,
}

impl Simplex {
    fn is_fractional(&self, column: Column) -> bool {
        let variable = self.variable(column);
        variable.is_integer && variable.status != BasisStatus::Inactive && !self.value(column).is_integer()
    }

    /// Tries to make a variable integral by moving one nonbasic variable. Returns whether it did.
    fn patch(&mut self, column: Column, options: &Options) -> bool {
        let value = self.value(column).real;
        let gaps = [&value.floor() - &value, &value.ceil() - &value];
        if self.variable(column).status == BasisStatus::Nonbasic {
            return gaps.into_iter().any(|gap| self.try_shift(column, gap));
        }
        for (nonbasic, factor) in self.variable(column).row.clone() {
            let steps = if self.variable(nonbasic).is_integer {
                integer_steps_to_integer(&value, &factor, options.ground.longest_patch)
            } else {
                gaps.iter().map(|gap| gap / &factor).collect()
            };
            if steps.into_iter().any(|step| self.try_shift(nonbasic, step)) {
                return true;
            }
        }
        false
    }

    /// Orders bounded variables by how far they can move: those between two bounds first, by the distance of the
    /// bounds, and then the others, by their slack.
    fn looseness(&self, column: Column) -> (bool, Number) {
        match BoundSide::BOTH.map(|side| self.bound(column, side).map(|bound| &bound.value.real)) {
            [Some(lower), Some(upper)] => (false, upper - lower),
            [Some(only), None] | [None, Some(only)] => (true, (only - &self.value(column).real).abs()),
            [None, None] => unreachable!("it has a bound"),
        }
    }

    /// The bounded variables that are connected to a leaf.
    pub(super) fn bounded_around(&self, leaf: Column) -> Vec<Column> {
        self.connected(leaf, self.columns().filter(|&column| self.variable(column).has_bound()))
    }

    /// A cut from the tightest constraints around a leaf, unless its coefficients are large.
    fn cut_from_inequalities(
        &self,
        leaf: Column,
        puts_sums_first: bool,
        budget: &mut Budget,
    ) -> Result<Option<Linear<Column>>, Stop> {
        let mut columns = self.bounded_around(leaf);
        columns.sort_by_cached_key(|&column| {
            (puts_sums_first && self.variable(column).is_leaf(), self.looseness(column), column)
        });
        columns.truncate(budget.options().ground.most_cut_rows);
        let Some(cut) = self.cut(&columns, budget)? else { return Ok(None) };
        let is_small = cut.monomials.iter().all(|(_, factor)| factor.bits() <= budget.options().ground.most_cut_bits);
        Ok(is_small.then_some(cut))
    }
}

/// The integers `step`, shortest first, that make `value + step·factor` an integer.
fn integer_steps_to_integer(value: &Number, factor: &Number, longest: i64) -> Vec<Number> {
    let Some(period) = factor.denominator().to_i64() else { return Vec::new() };
    let steps = (1..period.min(longest + 1)).flat_map(|length| [length, -length]).map(Number::from);
    steps.filter(|step| (value + &(step * factor)).is_integer()).collect()
}

impl Arithmetic {
    /// Case splits that exclude the current model; none if it is integral or could be made so.
    pub(in crate::ground) fn branches(&mut self, budget: &mut Budget) -> Result<Vec<IntegerBranch>, Stop> {
        budget.spend(self.columns.len() as u64 / 100)?;
        let fractional = self.fractional_after_patching(budget.options());
        let leaves: Vec<_> = fractional.iter().filter(|&&column| self.simplex.variable(column).is_leaf()).collect();
        if leaves.is_empty() {
            return Ok(Vec::new());
        }
        // An integer at a fractional bound: the branch just rounds that bound.
        let is_at_bound =
            |&&column: &&Column| BoundSide::BOTH.iter().any(|&side| self.simplex.is_at_bound(column, side));
        let at_bounds: Vec<_> = fractional.iter().filter(is_at_bound).collect();
        if !at_bounds.is_empty() {
            return Ok(at_bounds.into_iter().map(|&column| self.branch_on(&self.simplex.sum_of(column))).collect());
        }
        let leaf = *leaves[(self.branching.plain_branches / CYCLE) as usize % leaves.len()];
        let sum = match self.sum_from_lattice(leaf, budget)? {
            Some(sum) => sum,
            None => self.cut_or_leaf(leaf, budget)?,
        };
        Ok(vec![self.branch_on(&sum)])
    }

    /// The integer variables that have fractional values, the nonbasic ones first.
    fn fractional_after_patching(&mut self, options: &Options) -> Vec<Column> {
        let simplex = &mut self.simplex;
        let mut fractional: Vec<_> = simplex.columns().filter(|&column| simplex.is_fractional(column)).collect();
        fractional.sort_by_key(|&column| simplex.variable(column).status == BasisStatus::Basic);
        for &column in &fractional {
            if simplex.is_fractional(column) && options.allows(Heuristic::IntegerPatching) {
                simplex.patch(column, options);
            }
        }
        fractional.retain(|&column| simplex.is_fractional(column));
        fractional
    }

    /// Once plain branches have failed for long, streaks of branches follow a reduced lattice basis.
    fn sum_from_lattice(&mut self, leaf: Column, budget: &mut Budget) -> Result<Option<Linear<Column>>, Stop> {
        let history = &mut self.branching;
        let limits = &budget.options().ground;
        let earning_branches = history.plain_branches.saturating_sub(limits.branches_before_lattice);
        let is_due =
            history.lattice_streak > 0 || earning_branches * limits.lattice_work_per_branch > history.lattice_work;
        if !is_due || !budget.allows(Heuristic::LatticeBranching) {
            return Ok(None);
        }
        let spent = budget.spent();
        let sum = self.simplex.thinnest_direction(leaf, budget)?;
        history.lattice_work += budget.spent() - spent + self.columns.len() as u64 / 8;
        let streak = if history.lattice_streak > 0 { history.lattice_streak } else { history.plain_branches / CYCLE };
        history.lattice_streak = if sum.is_some() { streak.saturating_sub(1) } else { 0 };
        Ok(sum)
    }

    /// What to branch on around a fractional leaf. A cut from the equalities is always tried: without it, branching
    /// need not end.
    fn cut_or_leaf(&mut self, leaf: Column, budget: &mut Budget) -> Result<Linear<Column>, Stop> {
        let simplex = &self.simplex;
        let (cycle, turn) = (self.branching.plain_branches / CYCLE, self.branching.plain_branches % CYCLE);
        self.branching.plain_branches += 1;
        if turn == 2
            && budget.allows(Heuristic::InequalityCuts)
            && let Some(cut) = simplex.cut_from_inequalities(leaf, cycle % 2 == 0, budget)?
        {
            return Ok(cut);
        }
        let mut equalities = simplex.connected(leaf, simplex.columns().filter(|&column| simplex.is_fixed(column)));
        // A cut from the equalities of level 0 alone holds whatever the decisions are.
        equalities.sort_by_key(|&column| !simplex.is_fixed_at_root(column));
        if turn >= 2 {
            // The cut then takes the leaf to its next value at which the equalities have an integer solution.
            equalities.push(leaf);
        }
        Ok(simplex.cut(&equalities, budget)?.unwrap_or_else(|| Linear::leaf(leaf)))
    }

    /// The case that is nearer to zero comes first.
    fn branch_on(&self, sum: &Linear<Column>) -> IntegerBranch {
        let floor = self.simplex.evaluate(&sum.monomials).floor();
        let leaf = |column: Column| self.columns[column.index()].leaf.expect("sums are over leaves");
        let monomials = sum.monomials.iter().map(|(column, factor)| (leaf(*column), factor.clone())).collect();
        IntegerBranch { prefers_true: !floor.is_negative(), form: Linear::collect(monomials, -&floor) }
    }
}
