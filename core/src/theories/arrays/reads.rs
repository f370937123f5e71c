//! Finds the chains that a candidate model violates.

use super::graph::{ArrayGraph, ReachedClass};
use crate::terms::{Op, TermId};
use crate::theories::model::{Ground, Refinement};
use crate::theories::{Chain, ChainEnd, Link, LinkKind};

impl ArrayGraph {
    /// Finds the reads that disagree although their arrays agree at their index. Returns the work done.
    pub(super) fn check(&self, ground: &mut Ground, refinement: &mut Refinement) -> u64 {
        let has_constant = self.classes.iter().any(|class| class.constant.is_some() && class.is_linked());
        let mut reached = vec![false; self.classes.len()];
        // By class: its first read at the present index.
        let mut read_in = vec![None; self.classes.len()];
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
                    refinement.comparisons.push((ground.terms.args(other)[1], ground.terms.args(read)[1]));
                }
            }
            let searches: Vec<_> = reads.iter().map(|read| self.explore(read.0, Some(index), &mut reached)).collect();
            for visits in searches {
                self.check_visits(ground, &visits, &read_in, &mut refinement.chains);
                for visit in &visits {
                    reached[visit.class] = false;
                    read_in[visit.class] = None;
                }
                work += visits.len() as u64;
            }
        }
        work / 8
    }

    /// The chain from a read of one constant array to another that writes connect it to.
    pub(super) fn chain_to_constant(&self, ground: &Ground, read: TermId, constant: TermId) -> Chain {
        let array = ground.terms.args(read)[0];
        let [start, end] = [array, constant].map(|array| self.positions[&ground.class(array)]);
        let visits = self.explore(start, None, &mut vec![false; self.classes.len()]);
        let last = visits.iter().position(|visit| visit.class == end).expect("writes connect the two");
        let mut read_in = vec![None; self.classes.len()];
        read_in[start] = Some(read);
        let (_, links) = path_from_nearest_read(&visits, &read_in, last);
        Chain { read, links: join(array, links, constant), end: ChainEnd::Constant(constant) }
    }

    /// Compares each read with the nearest one before it. A constant array comes last: a chain that passes through
    /// it says more about the two arrays at its ends.
    fn check_visits(
        &self,
        ground: &mut Ground,
        visits: &[ReachedClass],
        read_in: &[Option<TermId>],
        chains: &mut Vec<Chain>,
    ) {
        let path_to = |end| path_from_nearest_read(visits, read_in, end);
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
                let (read, links) = match read_in[visit.class] {
                    Some(read) => (read, Vec::new()),
                    None => path_to(position),
                };
                let filling = ground.terms.filling(constant);
                if ground.value(read) != ground.value(filling) {
                    let links = join(ground.terms.args(read)[0], links, constant);
                    chains.push(Chain { read, links, end: ChainEnd::Constant(constant) });
                }
            }
        }
    }
}

/// The nearest read on the way back from a visit, and the links from there to the visit.
fn path_from_nearest_read(visits: &[ReachedClass], read_in: &[Option<TermId>], end: usize) -> (TermId, Vec<Link>) {
    let (mut links, mut at) = (Vec::new(), end);
    while let Some((before, link)) = visits[at].source {
        links.push(link);
        at = before;
        if read_in[visits[at].class].is_some() {
            break;
        }
    }
    links.reverse();
    (read_in[visits[at].class].expect("a search starts at a read"), links)
}

/// Puts equalities between links that meet only in a class.
fn join(start: TermId, links: Vec<Link>, end: TermId) -> Vec<Link> {
    let (mut joined, mut at) = (Vec::new(), start);
    for link in links {
        if at != link.from {
            joined.push(Link { from: at, to: link.from, kind: LinkKind::Equality });
        }
        joined.push(link);
        at = link.to;
    }
    if at != end {
        joined.push(Link { from: at, to: end, kind: LinkKind::Equality });
    }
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
