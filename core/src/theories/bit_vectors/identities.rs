//! Finds identities that let congruence do what arithmetic would do slowly.

use super::apart::split_offset;
use super::bit_lemmas::BitLemma;
use super::modular::LinearCombination;
use crate::terms::{Map, Op, Set, TermId, Terms, WordOp};
use crate::theories::model::Candidate;

/// A memory of bytes holds a value as slices, and a load joins the bytes again. For each load, and each value that the
/// terms cut alike: that the value is its slices, joined as the load joins them.
pub(super) fn rejoined_slices(terms: &mut Terms, fresh: &[TermId]) -> Vec<BitLemma> {
    let is_concat = |term: &TermId| terms.bit_vector_op(*term) == Some(WordOp::Concat);
    let concats: Vec<_> = fresh.iter().copied().filter(is_concat).collect();
    if concats.is_empty() || !fresh.iter().any(|&term| terms.op(term) == Op::Select) {
        return Vec::new();
    }
    let inner: Set<_> = concats.iter().flat_map(|&concat| terms.args(concat)).copied().collect();
    let (mut slices, mut values) = (Set::default(), Vec::new());
    for &term in fresh {
        if let Some(WordOp::Extract(high, low)) = terms.bit_vector_op(term) {
            let value = terms.args(term)[0];
            slices.insert((value, u32::from(low), u32::from(high) + 1));
            if low == 0 {
                values.push(value);
            }
        }
    }
    let (mut lemmas, mut shapes) = (Vec::new(), Set::default());
    for load in concats.into_iter().filter(|concat| !inner.contains(concat)) {
        let Some(parts) = layout(terms, load) else { continue };
        if !shapes.insert(parts.clone()) {
            continue;
        }
        for &value in &values {
            let is_cut_alike = parts.iter().all(|part| part.is_concat || slices.contains(&(value, part.low, part.end)));
            if terms.sort(value) == terms.sort(load) && is_cut_alike {
                let joined = join(terms, value, &parts);
                lemmas.push(BitLemma::SameWires { a: value, b: joined });
            }
        }
    }
    lemmas
}

/// A part of a nest of `concat`s, with the bits that it has there.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Part {
    is_concat: bool,
    low: u32,
    end: u32,
}

/// The parts of a load, each before its low and then its high half. `None` if one is a literal or is computed.
fn layout(terms: &Terms, load: TermId) -> Option<Vec<Part>> {
    let (mut parts, mut pending) = (Vec::new(), vec![(load, 0)]);
    while let Some((term, low)) = pending.pop() {
        let is_concat = terms.bit_vector_op(term) == Some(WordOp::Concat);
        if is_concat {
            let [high_half, low_half] = terms.unpack(term);
            pending.extend([(high_half, low + terms.width(low_half)), (low_half, low)]);
        } else if !matches!(terms.op(term), Op::Select | Op::Apply(_)) {
            return None;
        }
        parts.push(Part { is_concat, low, end: low + terms.width(term) });
    }
    Some(parts)
}

fn join(terms: &mut Terms, value: TermId, parts: &[Part]) -> TermId {
    let mut built = Vec::new();
    for part in parts.iter().rev() {
        let term = if part.is_concat {
            let halves = built.split_off(built.len() - 2);
            terms.bit_vector(WordOp::Concat, &halves)
        } else {
            terms.slice(value, part.low, part.end)
        };
        built.push(term);
    }
    built[0]
}

/// For the equalities `x = y + c` that hold in the model: that each such `x` is an offset from the start of its chain.
/// Nothing, unless a chain has at least `long_chain` links. The lemmas mix partitions. Each goes back by at most
/// that many links, to the conclusion of an earlier one.
pub(super) fn offsets_from_start(candidate: &mut Candidate, long_chain: usize) -> Vec<LinearCombination> {
    let ground = &mut candidate.ground;
    // By base: the terms that equal an offset from it, each with that sum.
    let mut successors: Map<TermId, Vec<(TermId, TermId)>> = Map::default();
    let (mut defined, mut bases) = (Set::default(), Vec::new());
    for equality in ground.terms.subterms(&candidate.formulas) {
        let (Op::Eq, &[a, b]) = (ground.terms.op(equality), ground.terms.args(equality)) else { continue };
        for (own, sum) in [(a, b), (b, a)] {
            if let Some((base, _)) = split_offset(&ground.terms, sum)
                && ground.terms.is_constant(own)
                && ground.class(own) == ground.class(sum)
                && defined.insert(own)
            {
                successors.entry(base).or_default().push((own, sum));
                bases.push(base);
            }
        }
    }
    if defined.len() < long_chain {
        return Vec::new();
    }

    let mut pending = Vec::new();
    for start in bases.into_iter().filter(|base| !defined.contains(base)) {
        for (term, offset) in successors.remove(&start).unwrap_or_default() {
            pending.push(ChainMember { term, offset, distance: 1, reasons: vec![[term, offset]] });
        }
    }
    let (mut lemmas, mut longest) = (Vec::new(), 0);
    while let Some(member) = pending.pop() {
        longest = longest.max(member.distance);
        for (term, sum) in successors.remove(&member.term).unwrap_or_default() {
            let offset = ground.terms.merged_offsets(sum, member.offset);
            let mut reasons = [&member.reasons[..], &[[term, sum]]].concat();
            lemmas.push(LinearCombination::sum(&mut ground.terms, &reasons, [term, offset]));
            if reasons.len() >= long_chain {
                reasons = vec![[term, offset]];
            }
            pending.push(ChainMember { term, offset, distance: member.distance + 1, reasons });
        }
    }
    if longest >= long_chain { lemmas } else { Vec::new() }
}

/// A term in a chain of offsets.
struct ChainMember {
    term: TermId,
    /// The offset from the chain's start that it equals.
    offset: TermId,
    /// The links from the start.
    distance: usize,
    /// The sides of the equalities that add up to that of the term and its offset.
    reasons: Vec<[TermId; 2]>,
}
