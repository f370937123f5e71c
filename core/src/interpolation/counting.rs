//! The one fact that many writes give: `n` of them leave two arrays equal in all but `n` cells.
//!
//! When a refutation counts on that, it is a pigeonhole argument, and its own interpolant is exponentially large.

use super::{Layout, Partition};
use crate::algebra::Algebra;
use crate::arrays::MANY_WRITES;
use crate::axioms::{Axiom, LinkKind};
use crate::proof::{Proof, Rule};
use crate::terms::{Op, TermId};

/// For two partitions: a guess at the interpolant, from the longest run of one side's writes between shared arrays
/// that a chain passes. Also tells whether the writes are the first partition's.
pub(crate) fn count_of_writes(
    algebra: &mut Algebra,
    layout: &mut Layout,
    proof: &Proof<Axiom>,
) -> Option<(TermId, bool)> {
    let (terms, cut, mut runs) = (&algebra.terms, Partition(0), Vec::new());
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
    let (a, mut b) = (algebra.normalise(a), algebra.normalise(b));
    for _ in 0..writes {
        let name = algebra.diff(a, b);
        b = algebra.terms.patch(a, b, name);
    }
    let agree = algebra.terms.apply(Op::Eq, &[a, b]);
    Some((if is_first { agree } else { algebra.not(agree) }, is_first))
}
