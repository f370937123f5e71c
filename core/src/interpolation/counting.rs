//! The one fact that many writes give: `n` of them leave two arrays equal in all but `n` cells.
//!
//! When a refutation counts on that, it is a pigeonhole argument, and its own interpolant is exponentially large.

use super::{Layout, Partition};
use crate::options::Options;
use crate::proof::{Proof, Rule};
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, TermId, Terms};
use crate::theories::{Axiom, Chain, LinkKind};

/// The one cut between two partitions.
const CUT: Partition = Partition(0);

/// A part of a chain that leads from one shared array to the next, through writes that only one partition can state.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LocalWrites {
    count: usize,
    from: TermId,
    to: TermId,
    is_in_first_partition: bool,
}

/// For two partitions: a guess at the interpolant, from the most writes of one side between shared arrays that a chain
/// passes. Also tells whether the writes are the first partition's.
pub(crate) fn count_of_writes(
    rewriter: &mut Rewriter,
    layout: &mut Layout,
    proof: &Proof<Axiom>,
    options: &Options,
) -> Option<(TermId, bool)> {
    let mut found = Vec::new();
    let equated = shared_equals(&rewriter.terms, layout, proof);
    for step in proof {
        if let Rule::Axiom(Axiom::Chain(chain)) = &step.rule {
            found.extend(local_writes(&rewriter.terms, layout, &equated, chain));
        }
    }
    let most = found.into_iter().max()?;
    if most.count < options.theories.many_writes {
        return None;
    }
    let (a, b) = (rewriter.normalise(most.from), rewriter.normalise(most.to));
    // The count is proved by patching the array that the writes begin with.
    let (a, b) = if rewriter.terms.op(a) == Op::Const { (b, a) } else { (a, b) };
    let (_, agree_elsewhere) = diff_names(rewriter, a, b, most.count);
    Some((rewriter.signed(agree_elsewhere, most.is_in_first_partition), most.is_in_first_partition))
}

/// By array: the next shared one on a path of equalities that begins or ends with it.
fn shared_equals(terms: &Terms, layout: &mut Layout, proof: &Proof<Axiom>) -> Map<TermId, TermId> {
    let mut equated = Map::default();
    for step in proof {
        if let Rule::Transitivity(path) = &step.rule
            && terms.is_array(path[0])
        {
            let shared: Vec<_> = path.iter().copied().filter(|&array| layout.is_shared(terms, array, CUT)).collect();
            if let (Some(&first), Some(&last)) = (shared.first(), shared.last()) {
                equated.insert(path[0], first);
                equated.insert(path[path.len() - 1], last);
            }
        }
    }
    equated
}

fn local_writes(terms: &Terms, layout: &mut Layout, equated: &Map<TermId, TermId>, chain: &Chain) -> Vec<LocalWrites> {
    let mut found = Vec::new();
    let (mut from, mut writes) = (terms.args(chain.read)[0], Vec::new());
    for link in &chain.links {
        if let LinkKind::Store(store) = link.kind {
            writes.push(store);
        }
        let changes_sides = layout.common_partitions(terms, [link.from, link.to]).is_empty();
        let to = match equated.get(&link.from) {
            _ if layout.is_shared(terms, link.to, CUT) => link.to,
            Some(&between) if changes_sides => between,
            _ => continue,
        };
        if layout.is_shared(terms, from, CUT)
            && let &[only] = layout.common_partitions(terms, writes.iter().copied())
        {
            found.push(LocalWrites { count: writes.len(), from, to, is_in_first_partition: only == CUT });
        }
        from = to;
        writes.clear();
    }
    found
}

/// The first `count` iterated diffs of two arrays, and the formula that says that they differ nowhere else.
pub(super) fn diff_names(rewriter: &mut Rewriter, a: TermId, mut b: TermId, count: usize) -> (Vec<TermId>, TermId) {
    let mut names = Vec::new();
    for _ in 0..count {
        let name = rewriter.diff(a, b);
        names.push(name);
        b = rewriter.terms.patch(a, b, name);
    }
    (names, rewriter.terms.apply(Op::Eq, &[a, b]))
}
