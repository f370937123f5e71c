//! Makes interpolants small by proving the implications between them, and keeping only what the proofs use.

use std::sync::Arc;

use super::task::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::certify::Query;
use crate::interpolation::Labelling;
use crate::options::{Heuristic, PortfolioOptions};
use crate::rewrite::Rewriter;
use crate::simplify::{Usage, present, simplify, simplify_roughly};
use crate::statistics::{Statistics, timed};
use crate::terms::{Map, Op, TermId, Terms};

/// The solution with its interpolants in their final form.
pub(super) fn shrink(
    task: Task,
    mut solution: Solution,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    timed(&mut statistics.simplification_time, || {
        let query = Query { recalled: &solution.recalled, ..task.query(&solution.cores) };
        let (rewriter, interpolants) = (&mut solution.rewriter, solution.interpolants);
        let mut shrinker = Shrinker { rewriter, query, interpolants, labelling: task.labelling() };
        shrinker.run(budget)?;
        let interpolants = present(shrinker.rewriter, &shrinker.interpolants);
        Ok(Solution { interpolants, ..solution })
    })
}

struct Shrinker<'a> {
    rewriter: &'a mut Rewriter,
    query: Query<'a>,
    interpolants: Vec<TermId>,
    labelling: Labelling,
}

impl Shrinker<'_> {
    fn run(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let options = Arc::clone(budget.options());
        for interpolant in &mut self.interpolants {
            *interpolant = simplify_roughly(self.rewriter, *interpolant, budget)?;
        }

        let mut costs = vec![0; self.query.parts.len()];
        let mut before = self.interpolants.clone();
        let all: Vec<_> = (0..self.query.parts.len()).rev().collect();
        self.prune_in_turn(&all, &mut costs, budget)?;

        for _ in 1..options.portfolio.pruning_rounds {
            let mut due = all.clone();
            due.retain(|&partition| {
                self.deserves_second_pruning(partition, &before, costs[partition], &options.portfolio)
            });
            if due.is_empty() || !budget.allows(Heuristic::SecondPruning) {
                break;
            }
            before.clone_from(&self.interpolants);
            // A later round must not use up the allowance, and so lose what the first has found.
            let finished = budget.attempt(budget.left() / 2, |budget| self.prune_in_turn(&due, &mut costs, budget))?;
            let [old_size, size] = [&before, &self.interpolants].map(|formulas| self.rewriter.terms.size(formulas));
            let gain = old_size.saturating_sub(size);
            if finished.is_none() || gain * options.portfolio.pruning_gain_divisor < old_size {
                break;
            }
        }

        if self.rewriter.terms.size(&self.interpolants) <= options.portfolio.largest_polished {
            self.drop_writes(budget)?;
        }
        Ok(())
    }

    /// Prunes around each of the partitions, and notes in `costs` the work that this takes.
    fn prune_in_turn(&mut self, partitions: &[usize], costs: &mut [u64], budget: &mut Budget) -> Result<(), Stop> {
        for &partition in partitions {
            let start = budget.spent();
            self.prune_around(partition, budget)?;
            costs[partition] = budget.spent() - start;
        }
        Ok(())
    }

    /// The cuts whose interpolants occur in the implication at a partition: its children's, then its own.
    fn cuts_around(&self, partition: usize) -> Vec<usize> {
        let mut cuts = self.query.parts[partition].children.clone();
        if partition < self.interpolants.len() {
            cuts.push(partition);
        }
        cuts
    }

    fn deserves_second_pruning(
        &self,
        partition: usize,
        before: &[TermId],
        cost: u64,
        options: &PortfolioOptions,
    ) -> bool {
        let cuts = self.cuts_around(partition);
        let size = |formula: TermId| self.rewriter.terms.size(&[formula]);
        let has_lost_much = |&cut: &usize| {
            before[cut] != self.interpolants[cut]
                && size(before[cut]) >= size(self.interpolants[cut]) + options.great_gain
        };
        if !cuts.iter().any(has_lost_much) {
            return false;
        }
        let size_left: usize = cuts.iter().map(|&cut| size(self.interpolants[cut])).sum();
        cost <= options.second_pruning_work_per_size * size_left as u64
    }

    /// Proves the implication at a partition. That weakens the children's interpolants to what the proof has used, and
    /// strengthens the partition's own to what it has shown. Strong interpolants are only strengthened, and weak ones
    /// only weakened.
    fn prune_around(&mut self, partition: usize, budget: &mut Budget) -> Result<(), Stop> {
        let (terms, cuts) = (&self.rewriter.terms, self.cuts_around(partition));
        if !cuts.iter().any(|&cut| terms.is_junction(self.interpolants[cut])) || !budget.allows(Heuristic::Pruning) {
            return Ok(());
        }
        let implication = self.query.implication_of_cores(partition, &self.interpolants);
        let formulas = implication.formulas();
        let proved = implication.definitions_used(terms, budget)?;
        // The proof is in an arena of its own, where the copies of the formulas have their subterms in the same order.
        let copies = proved.terms.subterms(&proved.formulas);
        let originals: Map<_, _> = copies.into_iter().zip(terms.subterms(&formulas)).collect();
        let usage = Usage::new(terms, &formulas, &proved.proof, |copy| originals.get(&copy).copied());
        for cut in cuts {
            let is_premise = cut != partition;
            let forbidding_labelling = if is_premise { Labelling::Last } else { Labelling::First };
            if self.labelling == forbidding_labelling {
                continue;
            }
            let pruned = usage.prune(self.rewriter, self.interpolants[cut], is_premise);
            if pruned != self.interpolants[cut] {
                self.interpolants[cut] = simplify(self.rewriter, pruned, budget)?;
            }
        }
        Ok(())
    }

    /// Leaves out each `store(b, i, a[i])` that the implications hold without: one below a bound on the diff, say.
    fn drop_writes(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let terms = &self.rewriter.terms;
        let mut writes = terms.subterms(&self.interpolants);
        writes.retain(|&term| copies_a_cell(terms, term));
        if writes.is_empty() || !budget.allows(Heuristic::DropWrites) {
            return Ok(());
        }
        // Outermost first, so that the others are still there when their turn comes.
        for write in writes.into_iter().rev() {
            let plainer = self.without(write);
            let allowance = budget.options().portfolio.work_per_dropped_write;
            if budget.attempt(allowance, |budget| self.are_interpolants(&plainer, budget))? == Some(true) {
                self.interpolants = plainer;
            }
        }
        Ok(())
    }

    /// The interpolants with the array that a write changes in the place of that write.
    fn without(&mut self, write: TermId) -> Vec<TermId> {
        let mut images = Map::from_iter([(write, self.rewriter.terms.args(write)[0])]);
        let mut plainer = Vec::new();
        for &interpolant in &self.interpolants {
            let replaced = self.rewriter.terms.rewrite(interpolant, &mut images, Terms::with_args);
            plainer.push(self.rewriter.normalise(replaced));
        }
        plainer
    }

    fn are_interpolants(&self, formulas: &[TermId], budget: &mut Budget) -> Result<bool, Stop> {
        for partition in 0..self.query.parts.len() {
            if !self.query.implication_of_cores(partition, formulas).holds(&self.rewriter.terms, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether the term is `store(b, i, a[i])`, where `i` is no diff.
fn copies_a_cell(terms: &Terms, term: TermId) -> bool {
    let (Op::Store, &[_, index, cell]) = (terms.op(term), terms.args(term)) else { return false };
    !terms.op(index).is_difference() && terms.op(cell) == Op::Select && terms.args(cell)[1] == index
}
