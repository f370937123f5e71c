//! Constant arrays that writes connect hold the same value, unless the writes cover every index.

use super::graph::ArrayGraph;
use super::plugin::is_separated_lazily;
use super::unwritten::{FirstUnwritten, index_above};
use crate::budget::{Budget, Stop};
use crate::ground::Value;
use crate::options::Heuristic;
use crate::terms::{Number, Op, Set, Sort, SortId, TermId, Terms};
use crate::theories::model::{Candidate, Refinement, is_finite, nth_index_term};
use crate::theories::{ArrayRule, Axiom};

/// Has connected constant arrays with different values read at one more index.
pub(super) fn check_constants(
    candidate: &mut Candidate,
    graph: &ArrayGraph,
    members: &[TermId],
    may_mix_partitions: bool,
    refinement: &mut Refinement,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut constants = members.to_vec();
    constants.retain(|&term| candidate.ground.terms.op(term) == Op::Const);
    let Some((_, all_but_last)) = constants.split_last() else { return Ok(()) };
    // Unless the index is made to be unwritten, it is chosen by the values of a model that needs no other lemma.
    let has_values = refinement.is_empty();
    let mut reached = vec![false; graph.classes.len()];
    for &first in all_but_last {
        let ground = &mut candidate.ground;
        let component = graph.explore(graph.positions[&ground.class(first)], None, &mut reached);
        let classes: Set<_> = component.iter().map(|visit| visit.class).collect();
        let mut connected = constants.clone();
        connected.retain(|&other| classes.contains(&graph.positions[&ground.class(other)]));
        let fillings: Set<_> = connected.iter().map(|&array| ground.value(ground.terms.args(array)[0])).collect();
        if fillings.len() <= 1 {
            continue;
        }
        let (index_sort, _) = ground.terms.parts_of(first);
        if may_mix_partitions && read_where_unwritten(candidate, graph, members, &connected, refinement, budget) {
            continue;
        }
        if !has_values {
            continue;
        }
        let indexes = indexes_to_try(candidate, graph, index_sort, &connected);
        for &a in &connected {
            for &i in &indexes {
                if !candidate.has(ArrayRule::ReadConstant { a, i }) {
                    refinement.add(ArrayRule::ReadConstant { a, i });
                }
            }
        }
        if refinement.is_empty() && !close_sort(candidate, index_sort, graph.reads.len()) {
            return Err(Stop::Incomplete(
                "constant arrays are connected by writes, and too few of their indexes can be named",
            ));
        }
    }
    Ok(())
}

/// Where the writes are many, has the constant arrays read at an index that is made from theirs. Returns whether it does.
fn read_where_unwritten(
    candidate: &mut Candidate,
    graph: &ArrayGraph,
    members: &[TermId],
    constants: &[TermId],
    refinement: &mut Refinement,
    budget: &Budget,
) -> bool {
    let terms = &mut candidate.ground.terms;
    let stores = members.iter().filter(|&&term| terms.op(term) == Op::Store);
    let mut written: Vec<_> = stores.map(|&store| terms.args(store)[1]).collect();
    written.sort_unstable();
    written.dedup();
    let unknown = written.iter().filter(|&&index| terms.number(index).is_none() && terms.bits(index).is_none());
    if unknown.count() < budget.options().theories.many_unknown_indexes {
        return false;
    }
    let Some((i, lemmas)) = unwritten_index(candidate, constants, &written) else { return false };
    let a = constants[0];
    if candidate.has(ArrayRule::ReadConstant { a, i }) || !budget.allows(Heuristic::UnwrittenIndex) {
        return false;
    }
    refinement.derived.extend(lemmas);
    refinement.add(ArrayRule::ReadConstant { a, i });
    // With the chains at hand, the search need not find a value for the index first.
    let ground = &mut candidate.ground;
    let read = ground.terms.select(a, i);
    refinement.chains.extend(constants[1..].iter().map(|&other| graph.chain_to_constant(ground, read, other)));
    true
}

/// An index that is none of the written ones, and the lemmas that say so. `None` if too few indexes can be named.
fn unwritten_index(
    candidate: &mut Candidate,
    constants: &[TermId],
    written: &[TermId],
) -> Option<(TermId, Vec<Axiom>)> {
    let ground = &mut candidate.ground;
    let sort = ground.terms.sort(written[0]);
    if sort == SortId::INT {
        return Some(index_above(&mut ground.terms, written));
    }
    let fillings: Vec<_> = constants.iter().map(|&array| ground.value(ground.terms.args(array)[0])).collect();
    let other = constants[fillings.iter().position(|filling| *filling != fillings[0])?];
    let terms = &mut ground.terms;
    let choices = (0..=written.len() as u32).map(|n| nth_index(terms, other, n)).collect::<Option<Vec<_>>>()?;
    let lemma =
        FirstUnwritten { written: written.to_vec(), choices, constant: constants[0], mark: terms.filling(other) };
    Some((lemma.index(terms), vec![Axiom::Unwritten(lemma)]))
}

/// One of the different terms without symbols for the indexes of an array.
fn nth_index(terms: &mut Terms, array: TermId, n: u32) -> Option<TermId> {
    let (sort, _) = terms.parts_of(array);
    if is_separated_lazily(terms, sort) {
        nth_index_term(terms, array, n)
    } else {
        nth_closed_term(terms, sort, n.into())
    }
}

/// A number that is not written at, or a value that has not been tried or, for other sorts, every index there is.
fn indexes_to_try(candidate: &mut Candidate, graph: &ArrayGraph, sort: SortId, constants: &[TermId]) -> Vec<TermId> {
    if sort.is_numeric() {
        let unread = (0..).map(Number::from).find(|n| !graph.reads.contains_key(&Value::Number(n.clone().into())));
        return vec![candidate.ground.terms.numeral(unread.expect("there are finitely many reads"), sort)];
    }
    for n in 0.. {
        let Some(i) = nth_index(&mut candidate.ground.terms, constants[0], n) else { break };
        if constants.iter().any(|&a| !candidate.has(ArrayRule::ReadConstant { a, i })) {
            return vec![i];
        }
    }
    let mut indexes = if sort == SortId::BOOL { vec![TermId::TRUE, TermId::FALSE] } else { candidate.observed() };
    let mut classes = Set::default();
    indexes.retain(|&term| candidate.ground.terms.sort(term) == sort && classes.insert(candidate.class(term)));
    if indexes.is_empty() {
        indexes.push(candidate.ground.terms.apply(Op::Witness, &constants[..2]));
    }
    indexes
}

/// Has the model give a sort no values but the indexes that are read. Returns whether that is possible.
fn close_sort(candidate: &mut Candidate, sort: SortId, read_indexes: usize) -> bool {
    let terms = &candidate.ground.terms;
    match terms.sort_kind(sort) {
        Sort::Free { .. } if !candidate.closed_sorts.contains(&sort) => {
            candidate.closed_sorts.push(sort);
            candidate.valuation.is_none()
        }
        _ if is_separated_lazily(terms, sort) => is_finite(terms, sort),
        Sort::Array { .. } => match &mut candidate.valuation {
            Some(valuation) => valuation.values.cardinality(sort) == Some(read_indexes as u32),
            None => false,
        },
        _ => true,
    }
}

/// One of the different terms without symbols, if the sort has numerals or literals, or is built from one that has.
fn nth_closed_term(terms: &mut Terms, sort: SortId, n: i64) -> Option<TermId> {
    if sort.is_numeric() {
        return Some(terms.numeral(n.into(), sort));
    }
    if let Some(width) = sort.width() {
        let fits = n >> width.min(63) == 0;
        return fits.then(|| terms.bit_vector_literal(&n.into(), width));
    }
    let (index, element) = terms.array_parts(sort)?;
    if element == SortId::BOOL {
        let empty_set = terms.make(Op::Const, &[TermId::FALSE], sort);
        let member = nth_closed_term(terms, index, n)?;
        return Some(terms.apply(Op::Store, &[empty_set, member, TermId::TRUE]));
    }
    let filling = nth_closed_term(terms, element, n)?;
    Some(terms.make(Op::Const, &[filling], sort))
}
