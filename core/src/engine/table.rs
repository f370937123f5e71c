//! The rows of the portfolio that interpolate: each method, when it applies, and the work that it may cost.

use super::methods::{cellwise, counting, direct, enumeration, halves, inductive, outlined, paper, postconditions};
use super::shrink::shrink;
use super::task::{Role, Solution, Task};
use super::{Method, Refutation, Strength};
use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, Options, PortfolioOptions};
use crate::portfolio::{MethodRow, OnExhaustion, Portfolio, Turn};
use crate::proof::Rule;
use crate::statistics::Statistics;
use crate::terms::Theory;
use crate::theories::Axiom;

/// A task, and what its methods keep from one turn to the next.
pub(super) struct Problem<'a> {
    task: Task<'a>,
    pub(super) statistics: &'a mut Statistics,
    /// The work that small interpolants are worth, before they are taken as they come.
    patience: u64,
    /// See [`is_hard_to_shrink`].
    is_hard_to_shrink: bool,
}

pub(super) fn table<'a>() -> [MethodRow<Problem<'a>, Solution>; 9] {
    [
        MethodRow {
            switch: Some(Heuristic::Inductive),
            applies: |it, _| it.is_automatic() && it.task.role == Role::Query && it.task.strength == Strength::General,
            delay: |_, _| 0,
            // Its search for an invariant has an allowance that depends on the loop.
            allowance: |_, _, _| u64::MAX,
            on_exhaustion: OnExhaustion::GiveUp,
            run: |it, _, budget| inductive::solve(it.task, budget, it.statistics),
        },
        MethodRow {
            switch: Some(Heuristic::Direct),
            applies: |it, _| it.is_automatic(),
            delay: |_, _| 0,
            allowance: |it, options, turn| it.direct_allowance(options, turn),
            on_exhaustion: OnExhaustion::Restart,
            run: |it, turns, budget| it.interpolate_and_shrink(turns, budget, direct::solve),
        },
        MethodRow {
            switch: Some(Heuristic::Postconditions),
            applies: |it, options| it.can_be_executed(options),
            delay: |_, _| 0,
            allowance: |it, options, turn| it.patience_left(options, turn),
            on_exhaustion: OnExhaustion::Restart,
            run: |it, turns, budget| it.interpolate_and_shrink(turns, budget, postconditions::solve),
        },
        MethodRow {
            switch: Some(Heuristic::Outlined),
            applies: |it, _| can_be_outlined(it.task),
            delay: |it, options| it.outlining_delay(options),
            allowance: |it, options, turn| grown(it.patience.saturating_mul(2), options, turn.number),
            on_exhaustion: OnExhaustion::Restart,
            run: |it, _, budget| outlined::solve(it.task, budget, it.statistics),
        },
        MethodRow {
            switch: Some(Heuristic::Cellwise),
            applies: |it, options| it.is_automatic() && cellwise::applies(it.task, options),
            delay: |_, _| 0,
            allowance: |it, options, _| {
                let per_partition = options.portfolio.first_allowance + it.task.refutation.work;
                options.portfolio.cellwise_patience * it.task.parts.len() as u64 * per_partition
            },
            on_exhaustion: OnExhaustion::GiveUp,
            run: |it, _, budget| cellwise::solve(it.task, budget, it.statistics),
        },
        MethodRow {
            switch: Some(Heuristic::Counting),
            applies: |it, _| it.is_automatic() && it.is_pair(),
            delay: |_, _| 0,
            allowance: |it, options, _| counting::allowance(it.task, options),
            on_exhaustion: OnExhaustion::GiveUp,
            run: |it, _, budget| counting::solve(it.task, budget, it.statistics),
        },
        MethodRow {
            switch: Some(Heuristic::Halves),
            applies: |it, _| !it.is_pair(),
            delay: |_, _| 0,
            allowance: |it, options, turn| it.patience_left(options, turn),
            on_exhaustion: OnExhaustion::Restart,
            run: |it, _, budget| halves::solve(it.task, budget, it.statistics),
        },
        MethodRow {
            switch: Some(Heuristic::Paper),
            applies: |it, _| it.is_pair(),
            delay: |_, _| 0,
            allowance: |it, options, turn| it.patience_left(options, turn),
            on_exhaustion: OnExhaustion::Restart,
            run: |it, turns, budget| {
                it.interpolate_and_shrink(turns, budget, |task, budget, statistics| {
                    paper::solve(task, turns as usize, budget, statistics)
                })
            },
        },
        MethodRow {
            switch: Some(Heuristic::Enumeration),
            applies: |it, _| it.is_automatic() && it.is_pair() && enumeration::applies(it.task),
            delay: |it, options| it.enumeration_allowance(options),
            allowance: |it, options, turn| grown(it.enumeration_allowance(options), options, turn.number),
            on_exhaustion: OnExhaustion::Restart,
            run: |it, turns, budget| {
                it.interpolate_and_shrink(turns, budget, |task, budget, statistics| {
                    enumeration::solve(task, turns, budget, statistics)
                })
            },
        },
    ]
}

/// Runs the table on a further task, which a method needs solved for its own. The interpolants are not yet proved.
pub(super) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let mut problem = Problem::new(task, budget.options(), statistics);
    Portfolio::new(&table()).run(&mut problem, budget)
}

/// Outlined interpolants stay in their normal form, whose comparisons are of differences. A total order has none.
fn can_be_outlined(task: Task) -> bool {
    task.method == Method::Automatic && task.role == Role::Query && task.refutation.language != Theory::To
}

/// An allowance after some turns.
fn grown(allowance: u64, options: &Options, turns: u32) -> u64 {
    allowance.saturating_mul(options.portfolio.allowance_growth.saturating_pow(turns))
}

impl<'a> Problem<'a> {
    pub(super) fn new(task: Task<'a>, options: &Options, statistics: &'a mut Statistics) -> Self {
        // Patience only decides when `outlined` takes over. Where that cannot, it is unlimited.
        if !can_be_outlined(task) {
            return Self { task, statistics, patience: u64::MAX, is_hard_to_shrink: false };
        }
        let is_hard_to_shrink = is_hard_to_shrink(task, options);
        let patience = if is_hard_to_shrink {
            2 * options.portfolio.first_allowance + task.refutation.work
        } else {
            patience(task, options)
        };
        Self { task, statistics, patience, is_hard_to_shrink }
    }

    fn is_automatic(&self) -> bool {
        self.task.method == Method::Automatic
    }

    fn is_pair(&self) -> bool {
        self.task.parts.len() == 2
    }

    /// The methods for small interpolants share the patience. Once `outlined` has had its turn, each gets more of its own.
    fn patience_left(&self, options: &Options, turn: Turn) -> u64 {
        if turn.spent < self.patience { self.patience - turn.spent } else { grown(self.patience, options, turn.number) }
    }

    /// With no delay, `outlined` still comes after the first turns of the rows above it.
    fn outlining_delay(&self, options: &Options) -> u64 {
        let was_search_long = self.task.refutation.work >= options.portfolio.long_search;
        if self.is_hard_to_shrink && was_search_long && options.allows(Heuristic::EarlyOutline) {
            0
        } else {
            self.patience
        }
    }

    fn can_be_executed(&self, options: &Options) -> bool {
        self.is_automatic()
            && self.task.role == Role::Query
            && !options.is_off(Heuristic::Postconditions)
            && postconditions::applies(self.task, options)
    }

    /// The first turn of `direct` is short if `postconditions` can take over.
    fn direct_allowance(&self, options: &Options, turn: Turn) -> u64 {
        let patience = self.patience_left(options, turn);
        if turn.number > 0 || !self.can_be_executed(options) {
            return patience;
        }
        let one_search = explained_work(self.task, &options.portfolio) + self.task.refutation.work;
        patience.min(options.portfolio.patience_before_postconditions * one_search)
    }

    /// The work that `enumeration` waits for, and then gets.
    fn enumeration_allowance(&self, options: &Options) -> u64 {
        let options = &options.portfolio;
        options.enumeration_delay + options.enumeration_patience * self.task.refutation.work
    }

    /// Runs `interpolate`, and shrinks what it finds. The first step gets only the work that the refutation's size
    /// explains, since partial interpolants that cost more are exploding. Past that, the whole turn counts as used up.
    fn interpolate_and_shrink(
        &mut self,
        turns: u32,
        budget: &mut Budget,
        interpolate: impl FnOnce(Task, &mut Budget, &mut Statistics) -> Result<Solution, Stop>,
    ) -> Result<Solution, Stop> {
        let allowance = grown(explained_work(self.task, &budget.options().portfolio), budget.options(), turns);
        match budget.attempt(allowance, |budget| interpolate(self.task, budget, self.statistics))? {
            Some(solution) => shrink(self.task, solution, budget, self.statistics),
            None => Err(Stop::ResourceLimit),
        }
    }
}

/// The work of interpolating that the sizes of the terms, the refutation and the tree explain.
fn explained_work(task: Task, options: &PortfolioOptions) -> u64 {
    let (terms, steps, parts) = (task.refutation.terms.len(), task.refutation.proof.len(), task.parts.len());
    // Two cuts cost about one unit of work for each step. In a trace, the lemmas of each partition span all before it.
    let per_step = options.work_per_node + parts.min(options.most_busy_cuts) / 2;
    options.first_allowance + (options.work_per_node * terms + steps * per_step + parts * parts) as u64
}

/// Whether the refutation is long and the partitions share many of their symbols. Shrinking rarely ends then.
fn is_hard_to_shrink(task: Task, options: &Options) -> bool {
    let Refutation { terms, formulas, proof, .. } = task.refutation;
    // The interpolants of chains can explode, and outlining does not help against that.
    let has_chain = proof.iter().any(|step| matches!(step.rule, Rule::Axiom(Axiom::Chain(_))));
    !has_chain && proof.len() > options.portfolio.long_proof && task.layout(terms, formulas).is_wide(options)
}

/// The work that small interpolants are worth, before `outlined` takes them as they come.
fn patience(task: Task, options: &Options) -> u64 {
    let Refutation { terms, formulas, work, .. } = task.refutation;
    // Without arrays, shrinking costs about one search for each partition.
    let has_arrays = terms.subterms(formulas).into_iter().any(|term| terms.is_array(term));
    let most = options.portfolio.shrinking_patience;
    let searches = if has_arrays { most } else { most.min(2 + task.parts.len() as u64) };
    let one_search = explained_work(task, &options.portfolio) + work;
    let ceiling = options.portfolio.longest_shrinking.max(options.portfolio.allowance_growth * work);
    ceiling.min(searches * one_search)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_this_table() {
        let manual = include_str!("../../../docs/algorithm.md");
        let (_, after) = manual.split_once("The rows that interpolate").unwrap();
        let rows = after.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with('|'));
        let documented: Vec<_> = rows.map(|row| row.split('`').nth(1).unwrap()).collect();
        assert_eq!(documented, super::table().map(|row| row.switch.unwrap().name()));
    }
}
