//! Executes a straight-line trace symbolically. Where equalities define all local constants, putting their values in their
//! places gives the strongest interpolants, which are no larger than the trace and name no diff.

use crate::budget::{Budget, Stop};
use crate::engine::Refutation;
use crate::engine::task::{Solution, Task, instances_to_recall};
use crate::interpolation::{Layout, Partition};
use crate::options::{Heuristic, Options};
use crate::rewrite::Rewriter;
use crate::simplify::eliminate_locals;
use crate::statistics::{Statistics, timed};
use crate::terms::{Op, Set, TermId, Terms, Theory};
use crate::theories::owner_of;

/// Whether the trace is short, has a sort that a theory owns, such as an array, and has an equality for each symbol that
/// its last partition lacks. Substitution could lead out of a language of orders or differences.
pub(in crate::engine) fn applies(task: Task, options: &Options) -> bool {
    let Refutation { terms, formulas, language, .. } = task.refutation;
    if matches!(language, Theory::To | Theory::Idl) || task.parts.len() > options.portfolio.most_executed_partitions {
        return false;
    }
    let subterms = terms.subterms(formulas);
    if !subterms.iter().any(|&term| owner_of(terms, terms.sort(term)).is_some()) {
        return false;
    }
    let root = &task.parts[task.parts.len() - 1];
    let background = task.query(formulas).background;
    let at_the_end: Vec<_> = root.assertions.iter().chain(&background).map(|&position| formulas[position]).collect();
    let kept = terms.subterms(&at_the_end).into_iter().chain(equated_terms(terms, formulas));
    let known: Set<_> = kept.map(|term| terms.op(term)).collect();
    subterms.into_iter().map(|term| terms.op(term)).all(|op| !matches!(op, Op::Apply(_)) || known.contains(&op))
}

/// The sides of the equalities among the formulas' conjuncts. For numbers, their leaves; for writes, the array below them.
fn equated_terms(terms: &Terms, formulas: &[TermId]) -> Vec<TermId> {
    let conjunctions = terms.subterms_unless(formulas, |term| terms.op(term) != Op::And);
    let mut equated = Vec::new();
    for &conjunct in conjunctions.into_iter().flat_map(|conjunction| terms.args(conjunction)).chain(formulas) {
        if terms.op(conjunct) == Op::Eq {
            for &side in terms.args(conjunct) {
                equated.extend(terms.linear(writes_and_base(terms, side).1).keys());
            }
        }
    }
    equated
}

/// The writes that are nested in a term, outermost first, and what is below them.
fn writes_and_base(terms: &Terms, mut term: TermId) -> (Vec<TermId>, TermId) {
    let mut stores = Vec::new();
    while terms.op(term) == Op::Store {
        stores.push(term);
        term = terms.args(term)[0];
    }
    (stores, term)
}

/// The interpolants have yet to be shrunk.
pub(in crate::engine) fn solve(task: Task, budget: &mut Budget, statistics: &mut Statistics) -> Result<Solution, Stop> {
    let Refutation { formulas, proof, .. } = task.refutation;
    let mut rewriter = task.rewriter(budget.options());
    let mut layout = task.layout(&rewriter.terms, formulas);
    // By cut: its postcondition, in which an array that the trace begins with may still be local.
    let (mut states, mut interpolants) = (Vec::new(), Vec::new());
    timed(&mut statistics.interpolation_time, || {
        for (position, part) in task.parts[..task.parts.len() - 1].iter().enumerate() {
            let cut = Partition::new(position);
            let mut conjuncts: Vec<_> = part.children.iter().map(|&child| states[child]).collect();
            conjuncts.extend(part.assertions.iter().map(|&assertion| formulas[assertion]));
            let state = rewriter.terms.apply(Op::And, &conjuncts);

            let mut locals = Set::from_iter(rewriter.terms.subterms(&[state]));
            locals.retain(|&term| !layout.is_shared(&rewriter.terms, term, cut));
            let state = eliminate_locals(&mut rewriter, state, |term| locals.contains(&term), budget)?;
            states.push(state);
            interpolants.push(without_local_arrays(&mut rewriter, &mut layout, cut, state, budget)?);
        }
        Ok(())
    })?;
    let solution = Solution::new(rewriter, interpolants, formulas.clone(), Heuristic::Postconditions);
    Ok(Solution { recalled: instances_to_recall(proof), ..solution })
}

/// Replaces each conjunct `a = store(… store(b, i, x) …)`, where `b` is local, by what it says of the written cells of `a`.
/// That loses nothing if no other conjunct has `b`. Fails if a local symbol is left.
fn without_local_arrays(
    rewriter: &mut Rewriter,
    layout: &mut Layout,
    cut: Partition,
    state: TermId,
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    if layout.is_shared(&rewriter.terms, state, cut) {
        return Ok(state);
    }
    let conjuncts = if rewriter.terms.op(state) == Op::And { rewriter.terms.args(state).to_vec() } else { vec![state] };
    let (mut kept, mut local_arrays) = (Vec::new(), Set::default());
    for conjunct in conjuncts {
        let terms = &rewriter.terms;
        if layout.is_shared(terms, conjunct, cut) {
            kept.push(conjunct);
            continue;
        }
        let (Op::Eq, &[a, b]) = (terms.op(conjunct), terms.args(conjunct)) else { return Err(Stop::NotApplicable) };
        let (array, written) = if layout.is_shared(terms, a, cut) { (a, b) } else { (b, a) };
        let (stores, base) = writes_and_base(terms, written);
        if !terms.is_constant(base) || layout.is_shared(terms, base, cut) || !local_arrays.insert(base) {
            return Err(Stop::NotApplicable);
        }
        budget.spend((stores.len() * stores.len()) as u64 / 16)?;
        kept.extend(written_cells(rewriter, array, &stores));
    }
    let projected = rewriter.and(&kept);
    if layout.is_shared(&rewriter.terms, projected, cut) { Ok(projected) } else { Err(Stop::NotApplicable) }
}

/// That the array has, at the index of each of some nested writes, what they leave there.
fn written_cells(rewriter: &mut Rewriter, array: TermId, stores: &[TermId]) -> Vec<TermId> {
    // No such cell depends on what is below the writes, so the array itself can stand there.
    let mut rewritten = array;
    for &store in stores.iter().rev() {
        let [_, index, cell] = rewriter.terms.unpack(store);
        rewritten = rewriter.terms.apply(Op::Store, &[rewritten, index, cell]);
    }
    let mut equalities = Vec::new();
    for &store in stores.iter().rev() {
        let index = rewriter.terms.args(store)[1];
        let [cell, value] = [array, rewritten].map(|it| rewriter.select(it, index));
        equalities.push(rewriter.equal(cell, value));
    }
    equalities
}
