//! For an incremental search: ties each new read to an earlier one a few writes below it.
//!
//! A client that checks one cell after each step of a trace then needs one short chain a check, and no model.

use crate::terms::{Map, Op, TermId, Terms};
use crate::theories::{Chain, ChainEnd, Link, LinkKind};

#[derive(Default)]
pub(super) struct Steps {
    /// By array constant: an older array, or a write, that it is somewhere said to equal.
    sources: Map<TermId, TermId>,
    /// By array and index.
    reads: Map<[TermId; 2], TermId>,
}

impl Steps {
    /// Takes note of new terms, and gives the chains for the reads among them that have at most `longest` links.
    pub(super) fn chains(&mut self, terms: &Terms, fresh: &[TermId], longest: usize) -> Vec<Chain> {
        for &term in fresh {
            if let (Op::Eq, &[a, b]) = (terms.op(term), terms.args(term))
                && terms.is_array(a)
            {
                let (older, newer) = (a.min(b), a.max(b));
                if terms.is_constant(newer) {
                    self.sources.entry(newer).or_insert(older);
                } else if terms.is_constant(older) {
                    self.sources.entry(older).or_insert(newer);
                }
            }
        }
        let reads = || fresh.iter().copied().filter(|&term| terms.op(term) == Op::Select);
        let chains = reads().filter_map(|read| self.chain(terms, read, longest)).collect();
        self.reads.extend(reads().map(|read| (terms.unpack(read), read)));
        chains
    }

    fn chain(&self, terms: &Terms, read: TermId, longest: usize) -> Option<Chain> {
        let ([mut from, index], mut links) = (terms.unpack(read), Vec::new());
        while links.len() < longest {
            let (to, kind) = match (terms.op(from), terms.args(from)) {
                (Op::Store, &[below, at, _]) if at != index => (below, LinkKind::Store(from)),
                _ => (*self.sources.get(&from)?, LinkKind::Equality),
            };
            links.push(Link { from, to, kind });
            if let Some(&earlier) = self.reads.get(&[to, index]) {
                return Some(Chain { read, links, end: ChainEnd::Read(earlier) });
            }
            from = to;
        }
        None
    }
}
