//! Makes interpolants small by proving the implications between them.

use super::methods::{Solution, Task};
use crate::budget::{Budget, Stop};
use crate::certify::Query;
use crate::interpolation::Labelling;
use crate::rewrite::Rewriter;
use crate::simplify::{Usage, present, simplify, simplify_roughly};
use crate::statistics::{Statistics, timed};
use crate::terms::{Map, Op, TermId};

/// Only answers up to this size are worth a proof for each patch that they might do without.
const LARGEST_POLISHED: usize = 60;
const WORK_PER_PATCH: u64 = 3000;
/// The implications around an interpolant that has lost this much in size are worth a second proof,
const GREAT_GAIN: usize = 60;
/// unless the first cost more than this for each unit of size that is left.
const WORK_PER_SIZE: u64 = 600;

/// The solution with its interpolants in their final form.
pub(super) fn shrink(
    task: Task,
    mut raw: Solution,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    timed(&mut statistics.simplification_time, || {
        let query = Query { products: &raw.products, ..Query::new(task.refutation.theory, task.parts, &raw.cores) };
        let small = prune_all(&mut raw.rewriter, &query, raw.interpolants, task.labelling, budget)?;
        Ok(Solution { interpolants: present(&mut raw.rewriter, &small), ..raw })
    })
}

/// From the root down, each proof weakens the children's interpolants to what it used, and strengthens the partition's
/// own to what it showed. A labelling for strong or for weak interpolants allows only the one or the other.
fn prune_all(
    rewriter: &mut Rewriter,
    query: &Query,
    mut interpolants: Vec<TermId>,
    labelling: Labelling,
    budget: &mut Budget,
) -> Result<Vec<TermId>, Stop> {
    for interpolant in &mut interpolants {
        *interpolant = simplify_roughly(rewriter, *interpolant, budget)?;
    }
    let before = interpolants.clone();
    let mut costs = vec![0; query.parts.len()];
    for partition in (0..query.parts.len()).rev() {
        let start = budget.spent();
        prune_around(rewriter, query, partition, &mut interpolants, labelling, budget)?;
        costs[partition] = budget.spent() - start;
    }
    let size = |formula: TermId| rewriter.terms.size(&[formula]);
    let is_due = |&partition: &usize| {
        let cuts = query.parts[partition].children.iter().copied().chain([partition]).filter(|&cut| cut < before.len());
        let has_shrunk =
            |cut: usize| before[cut] != interpolants[cut] && size(before[cut]) >= size(interpolants[cut]) + GREAT_GAIN;
        cuts.clone().any(has_shrunk)
            && costs[partition] <= WORK_PER_SIZE * cuts.map(|cut| size(interpolants[cut]) as u64).sum::<u64>()
    };
    let due: Vec<_> = (0..query.parts.len()).rev().filter(is_due).collect();
    // The second round must not use up the allowance, and so lose what the first has found.
    budget.attempt(budget.left() / 2, |budget| {
        due.iter()
            .try_for_each(|&partition| prune_around(rewriter, query, partition, &mut interpolants, labelling, budget))
    })?;
    if rewriter.terms.size(&interpolants) <= LARGEST_POLISHED {
        drop_patches(rewriter, query, &mut interpolants, budget)?;
    }
    Ok(interpolants)
}

/// Proves the implication at a partition, and keeps of its interpolants what that needed.
fn prune_around(
    rewriter: &mut Rewriter,
    query: &Query,
    partition: usize,
    interpolants: &mut [TermId],
    labelling: Labelling,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let mut around = query.parts[partition].children.iter().chain([&partition]);
    if !around.any(|&cut| interpolants.get(cut).is_some_and(|&own| rewriter.terms.is_junction(own))) {
        return Ok(());
    }
    let claim = query.essential_implication(partition, interpolants);
    let (formulas, proved) = (claim.formulas(), claim.definitions(&rewriter.terms, query.theory, budget)?);
    let copies = proved.terms.subterms(&proved.formulas);
    let originals: Map<_, _> = copies.into_iter().zip(rewriter.terms.subterms(&formulas)).collect();
    let usage = Usage::new(&rewriter.terms, &formulas, &proved.proof, |copy| originals.get(&copy).copied());
    let weakened = query.parts[partition].children.iter().filter(|_| labelling != Labelling::Last);
    let strengthened = (claim.goal.is_some() && labelling != Labelling::First).then_some(&partition);
    for &cut in weakened.chain(strengthened) {
        let pruned = usage.prune(rewriter, interpolants[cut], cut != partition);
        if pruned != interpolants[cut] {
            interpolants[cut] = simplify(rewriter, pruned, budget)?;
        }
    }
    Ok(())
}

/// Leaves out each `store(b, i, a[i])` that the implications hold without: one below a bound on the diff, say.
fn drop_patches(
    rewriter: &mut Rewriter,
    query: &Query,
    interpolants: &mut Vec<TermId>,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let terms = &rewriter.terms;
    let is_patch = |&term: &TermId| match (terms.op(term), terms.args(term)) {
        (Op::Store, &[_, index, cell]) => {
            !terms.op(index).is_difference() && terms.op(cell) == Op::Select && terms.args(cell)[1] == index
        }
        _ => false,
    };
    // Outermost first, so that the others are still there when their turn comes.
    for patch in terms.subterms(interpolants).into_iter().rev().filter(is_patch).collect::<Vec<_>>() {
        let mut images = Map::from_iter([(patch, rewriter.terms.args(patch)[0])]);
        let mut without = |&interpolant: &TermId| {
            let replaced =
                rewriter.terms.rewrite(interpolant, &mut images, |terms, term, args| terms.with_args(term, args));
            rewriter.normalise(replaced)
        };
        let plainer: Vec<_> = interpolants.iter().map(&mut without).collect();
        let all_hold = budget.attempt(WORK_PER_PATCH, |budget| {
            (0..query.parts.len()).try_fold(true, |all, partition| {
                Ok(all
                    && query.essential_implication(partition, &plainer).holds(&rewriter.terms, query.theory, budget)?)
            })
        });
        if all_hold? == Some(true) {
            *interpolants = plainer;
        }
    }
    Ok(())
}
