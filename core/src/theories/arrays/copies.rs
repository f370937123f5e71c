//! Cuts a chain that runs through many assertions, at an index that they hand on from one copy to the next.
//!
//! Taken whole, such a chain compares each write with the last copy, and so each of its disequalities has a reason as
//! long as the trace. The pieces read each array at the copy of its own time.

use crate::terms::{Map, Op, TermId};
use crate::theories::model::Ground;
use crate::theories::{Chain, ChainEnd, Link, LinkKind};

/// The constants that equal one constant in the present model, ascending by the assertion that has them first.
struct Copies {
    original: TermId,
    by_assertion: Vec<(u32, TermId)>,
}

impl Copies {
    fn of(ground: &mut Ground, original: TermId) -> Self {
        let mut by_assertion = Vec::new();
        for member in ground.class_members(original) {
            if ground.terms.is_constant(member) {
                by_assertion.push((ground.first_assertion(member), member));
            }
        }
        by_assertion.sort_unstable();
        Self { original, by_assertion }
    }

    /// The latest copy that exists by this assertion, or else the first.
    fn latest(&self, assertion: u32) -> TermId {
        let existing = self.by_assertion.partition_point(|&(first, _)| first <= assertion);
        self.by_assertion[existing.saturating_sub(1)].1
    }
}

/// Chains that together imply this one, unless its index has fewer than `fewest` copies along it.
pub(super) fn cut_at_copies(ground: &mut Ground, chain: &Chain, fewest: usize) -> Option<Vec<Chain>> {
    if chain.links.len() < fewest {
        return None;
    }
    let index = chain.index(&ground.terms);
    let mut copies = Vec::new();
    for term in ground.terms.subterms(&[index]) {
        // A copy of an `ite` term or of a read would need lemmas of its own.
        if ground.terms.op(term) == Op::Ite || ground.terms.is_array(term) {
            return None;
        }
        if ground.terms.is_constant(term) {
            copies.push(Copies::of(ground, term));
        }
    }
    if copies.iter().all(|copies| copies.by_assertion.len() < fewest) {
        return None;
    }

    let mut pieces = Vec::new();
    let (mut read, mut links) = (chain.read, Vec::<Link>::new());
    let last_write = chain.links.iter().rposition(|link| link.kind != LinkKind::Equality)?;
    for (position, &link) in chain.links.iter().enumerate() {
        links.push(link);
        let has_write = links.iter().any(|link| link.kind != LinkKind::Equality);
        if position >= last_write || !has_write || !ground.terms.is_constant(link.to) {
            continue;
        }
        let assertion = ground.first_assertion(link.to);
        let mut images = Map::from_iter(copies.iter().map(|copies| (copies.original, copies.latest(assertion))));
        let local_index = ground.terms.rewrite(index, &mut images, |terms, term, args| terms.with_args(term, args));
        let end = ground.terms.select(link.to, local_index);
        pieces.push(Chain { read, links: std::mem::take(&mut links), end: ChainEnd::Read(end) });
        read = end;
    }
    pieces.push(Chain { read, links, end: chain.end });
    (pieces.len() >= fewest).then_some(pieces)
}
