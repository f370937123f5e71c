//! Finds the chains that a candidate model violates.

use crate::terms::{Op, TermId};
use crate::theories::model::{Graph, Ground, Visit};
use crate::theories::{Chain, ChainEnd, Link, LinkKind};

/// What is wrong with the model.
#[derive(Default)]
pub(super) struct Faults {
    pub(super) chains: Vec<Chain>,
    /// Indexes with one value at which one class has two.
    pub(super) indexes: Vec<(TermId, TermId)>,
}

impl Graph {
    /// Finds the reads that disagree although their arrays agree at their index. Returns the work done.
    pub(super) fn check(&self, ground: &mut Ground, faults: &mut Faults) -> u64 {
        let has_constant = self.classes.iter().any(|class| class.constant.is_some() && class.is_linked());
        let (mut reached, mut read_in) = (vec![false; self.classes.len()], vec![None; self.classes.len()]);
        let mut work = 0;
        for (index, reads) in &self.reads {
            let first = ground.value(reads[0].1);
            let unanimous = reads[1..].iter().all(|&(_, read)| ground.value(read) == first);
            if unanimous && !has_constant && reads.iter().all(|read| self.classes[read.0].constant.is_none()) {
                continue;
            }
            for &(class, read) in reads {
                let other = *read_in[class].get_or_insert(read);
                if ground.value(other) != ground.value(read) {
                    faults.indexes.push((ground.terms.args(other)[1], ground.terms.args(read)[1]));
                }
            }
            let searches: Vec<_> = reads.iter().map(|read| self.explore(read.0, Some(index), &mut reached)).collect();
            for visits in searches {
                self.check_visits(ground, &visits, &read_in, &mut faults.chains);
                visits.iter().for_each(|visit| (reached[visit.class], read_in[visit.class]) = (false, None));
                work += visits.len() as u64;
            }
        }
        work / 8
    }

    /// Compares each read with the nearest one before it. A constant array comes last: a chain that passes through
    /// it says more about the two arrays at its ends.
    fn check_visits(&self, ground: &mut Ground, visits: &[Visit], read_in: &[Option<TermId>], chains: &mut Vec<Chain>) {
        let path_to = |end: usize| {
            let (mut links, mut at) = (Vec::new(), end);
            while let Some((before, link)) =
                visits[at].source.filter(|_| at == end || read_in[visits[at].class].is_none())
            {
                links.push(link);
                at = before;
            }
            links.reverse();
            (read_in[visits[at].class].expect("a search starts at a read"), links)
        };
        let known = chains.len();
        for (position, visit) in visits.iter().enumerate().skip(1) {
            if let Some(other) = read_in[visit.class] {
                let (read, links) = path_to(position);
                if ground.value(read) != ground.value(other) {
                    chains.push(between_reads(ground, read, links, other));
                }
            }
        }
        if chains.len() > known {
            return;
        }
        for (position, visit) in visits.iter().enumerate() {
            if let Some(constant) = self.classes[visit.class].constant {
                let (read, links) = read_in[visit.class].map_or_else(|| path_to(position), |read| (read, Vec::new()));
                let filling = ground.terms.filling(constant);
                if ground.value(read) != ground.value(filling) {
                    let links = join(ground.terms.args(read)[0], links, constant);
                    chains.push(Chain { read, links, end: ChainEnd::Constant(constant) });
                }
            }
        }
    }
}

/// Puts equalities between links that meet only in a class.
fn join(start: TermId, links: Vec<Link>, end: TermId) -> Vec<Link> {
    let equality = |from, to| (from != to).then_some(Link { from, to, kind: LinkKind::Equality });
    let (mut joined, mut at) = (Vec::new(), start);
    for link in links {
        joined.extend(equality(at, link.from).into_iter().chain([link]));
        at = link.to;
    }
    joined.extend(equality(at, end));
    joined
}

/// Starts at the later read, and at one that is not a write's own: other chains will ask the same of its index.
fn between_reads(ground: &Ground, mut read: TermId, mut links: Vec<Link>, mut other: TermId) -> Chain {
    let terms = &ground.terms;
    let rank = |read: TermId| {
        let [array, index] = terms.unpack(read);
        (terms.op(array) != Op::Store || terms.args(array)[1] != index, index, read)
    };
    if rank(read) < rank(other) {
        (read, other) = (other, read);
        links = links.into_iter().rev().map(|link| Link { from: link.to, to: link.from, kind: link.kind }).collect();
    }
    Chain { read, links: join(terms.args(read)[0], links, terms.args(other)[0]), end: ChainEnd::Read(other) }
}
