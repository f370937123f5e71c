//! For a sequence whose reason is a fact about every cell of a table, which later steps read at indexes of their own.
//!
//! With those indexes taken as shared, an interpolant is short, and holds for all of them. The table's diffs then stand
//! in for the quantifier. That keeps only what is said of one cell at a time, so the result is a guess.

use super::halves::Smaller;
use super::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::certify::Query;
use crate::engine::refutation::{Refutation, refute};
use crate::interpolation::{Part, Partition, Tables};
use crate::proof::Rule;
use crate::simplify::{present, simplify};
use crate::statistics::{Statistics, Way};
use crate::terms::{Op, TermId, Terms};
use crate::theories::Axiom;

/// With fewer reads at later indexes, the other methods do well.
const MANY_INDEXES: usize = 4;

/// Goes backwards, so that each cut faces only the indexes of one step, and one more for all later steps.
pub(crate) fn solve(
    task: Task,
    budget: &mut Budget,
    statistics: &mut Statistics,
    smaller: Smaller,
) -> Result<Solution, Stop> {
    let Refutation { terms, formulas, .. } = task.refutation;
    let (tables, mut layout) = (Tables::guess(terms, formulas), task.layout(terms, formulas));
    let mut indexes = indexes_read(task, &tables);
    indexes.retain(|&index| !layout.is_shared(terms, index, Partition::new(0)));
    if indexes.len() < MANY_INDEXES || task.parts[1..].iter().any(|part| part.children.len() != 1) {
        return Err(Stop::Incomplete("no table is read at many indexes"));
    }
    let (mut rewriter, mut interpolants, mut next) = (task.rewriter(), Vec::new(), TermId::FALSE);
    for cut in (0..task.parts.len() - 1).rev().map(Partition::new) {
        let (formulas, mut pair) = pair_at(task, &mut rewriter.terms, cut, next);
        let Refutation { theory, language, .. } = *task.refutation;
        let mut own = refute(&rewriter.terms, theory, language, &formulas, budget, statistics)?;
        // A formula that no proof uses makes the first side a user of the index.
        for index in own.terms.import(&rewriter.terms, &indexes) {
            let trivial = own.terms.apply(Op::Eq, &[index, index]);
            pair[0].assertions.push(own.formulas.len());
            own.formulas.push(trivial);
            own.assertions.push(trivial);
        }
        let found = smaller(Task { refutation: &own, parts: &pair, ..task }, budget, statistics)?;
        let open = rewriter.terms.import(&found.rewriter.terms, &found.interpolants)[0];
        let open = rewriter.normalise(open);
        let one_cell = tables.at_one_cell(&mut rewriter, &mut layout, cut, open);
        next = simplify(&mut rewriter, one_cell, budget)?;
        let closed = tables.at_every_cell(&mut rewriter, &mut layout, cut, next);
        interpolants.push(simplify(&mut rewriter, closed, budget)?);
    }
    interpolants.reverse();
    let interpolants = present(&mut rewriter, &interpolants);
    Solution::new(rewriter, interpolants, formulas.clone(), Way::Cellwise).proved(task, budget)
}

/// The partitions up to the cut, against the one after it and the negation of what that has to imply.
fn pair_at(task: Task, terms: &mut Terms, cut: Partition, goal: TermId) -> (Vec<TermId>, [Part; 2]) {
    let Task { refutation: Refutation { formulas, theory, .. }, parts, .. } = task;
    let of = |parts: &[Part]| parts.iter().flat_map(|part| part.assertions.clone()).collect::<Vec<_>>();
    let (before, after) = (of(&parts[..=cut.index()]), of(&parts[cut.index() + 1..][..1]));
    let background = Query::new(*theory, parts, formulas).background;
    let positions = background.iter().chain(&before).chain(&after);
    let own: Vec<_> = positions.map(|&position| formulas[position]).chain([terms.apply(Op::Not, &[goal])]).collect();
    let middle = background.len() + before.len();
    let pair = [
        Part { assertions: (background.len()..middle).collect(), children: Vec::new() },
        Part { assertions: (middle..own.len()).collect(), children: vec![0] },
    ];
    (own, pair)
}

/// The indexes at which the refutation's chains begin to read a table, without repeats.
fn indexes_read(task: Task, tables: &Tables) -> Vec<TermId> {
    let Refutation { terms, proof, .. } = task.refutation;
    let mut indexes = Vec::new();
    for step in proof {
        if let Rule::Axiom(Axiom::Chain(chain)) = &step.rule {
            let [array, index] = terms.unpack(chain.read);
            indexes.extend(tables.has(array).then_some(index));
        }
    }
    indexes.sort_unstable();
    indexes.dedup();
    indexes
}
