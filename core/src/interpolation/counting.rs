//! The one fact that many writes give: `n` of them leave two arrays equal in all but `n` cells.
//!
//! When a refutation counts on that, it is a pigeonhole argument, and its own interpolant is exponentially large.

use super::{Layout, Partition};
use crate::proof::{Proof, Rule};
use crate::rewrite::Rewriter;
use crate::terms::{Op, TermId};
use crate::theories::arrays::MANY_WRITES;
use crate::theories::{Axiom, LinkKind};

/// For two partitions: a guess at the interpolant, from the longest run of one side's writes between shared arrays
/// that a chain passes. Also tells whether the writes are the first partition's.
pub(crate) fn count_of_writes(
    rewriter: &mut Rewriter,
    layout: &mut Layout,
    proof: &Proof<Axiom>,
) -> Option<(TermId, bool)> {
    let (terms, cut, mut runs) = (&rewriter.terms, Partition(0), Vec::new());
    for step in proof {
        let Rule::Axiom(Axiom::Chain(chain)) = &step.rule else { continue };
        let (mut start, mut writes) = (terms.args(chain.read)[0], Vec::new());
        for link in &chain.links {
            if let LinkKind::Store(store) = link.kind {
                writes.push(store);
            }
            if layout.is_shared(terms, link.to, cut) {
                if let (true, &[side]) =
                    (layout.is_shared(terms, start, cut), layout.common_partitions(terms, writes.clone()))
                {
                    runs.push((writes.len(), start, link.to, side == cut));
                }
                (start, writes) = (link.to, Vec::new());
            }
        }
    }
    let (writes, a, b, is_first) = runs.into_iter().max().filter(|run| run.0 >= MANY_WRITES)?;
    let (a, b) = (rewriter.normalise(a), rewriter.normalise(b));
    let (_, agree) = named_cells(rewriter, a, b, writes);
    Some((if is_first { agree } else { rewriter.not(agree) }, is_first))
}

/// The first `count` iterated diffs of two arrays, and the formula that says that they differ nowhere else.
pub(super) fn named_cells(rewriter: &mut Rewriter, a: TermId, mut b: TermId, count: usize) -> (Vec<TermId>, TermId) {
    let mut names = Vec::new();
    for _ in 0..count {
        let name = rewriter.diff(a, b);
        names.push(name);
        b = rewriter.terms.patch(a, b, name);
    }
    (names, rewriter.terms.apply(Op::Eq, &[a, b]))
}
