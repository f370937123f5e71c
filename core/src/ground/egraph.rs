//! Congruence closure with explanations (Nieuwenhuis and Oliveras, *Fast Congruence Closure and Extensions*, 2007).

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::search::{Assignment, Cause, Lit};
use crate::terms::{TermId, Terms};

/// The cause of an equality whose sides are in one class.
pub(super) const SAME_CLASS: Cause = Cause { premise: None, note: u32::MAX };

/// An edge of the proof forest: an equality that is true, or else a congruence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: TermId,
    pub(super) to: TermId,
    pub(super) equality: Option<Lit>,
}

struct Node {
    present: bool,
    root: TermId,
    /// The members of a class form a ring.
    next: TermId,
    size: u32,
    /// The applications that have it as an argument.
    parents: Vec<TermId>,
    /// The equality atoms of which it is a side, with their other sides.
    equalities: Vec<(TermId, Lit)>,
    edge: Option<Edge>,
    visited: u64,
    explained: u64,
}

enum Change {
    Merged { absorbed: TermId, edge: Edge },
    Inserted { hash: u64, application: TermId },
}

#[derive(Default)]
pub(super) struct EGraph {
    /// By term.
    nodes: Vec<Node>,
    /// Applications under the hash of their operator and their arguments' roots. Outdated entries are harmless.
    signatures: HashTable<(u64, TermId)>,
    queue: Vec<Edge>,
    changes: Vec<Change>,
    level_starts: Vec<usize>,
    clock: u64,
    /// Numeric applications that congruence has made equal, which arithmetic has to hear of.
    pub(super) news: Vec<(TermId, TermId)>,
}

impl EGraph {
    fn node(&mut self, term: TermId) -> &mut Node {
        &mut self.nodes[term.index()]
    }

    pub(super) fn contains(&self, term: TermId) -> bool {
        self.nodes.get(term.index()).is_some_and(|node| node.present)
    }

    #[inline]
    pub(super) fn root(&self, term: TermId) -> TermId {
        self.nodes.get(term.index()).map_or(term, |node| node.root)
    }

    pub(super) fn add_term(&mut self, term: TermId) {
        self.nodes.extend((self.nodes.len()..=term.index()).map(TermId::new).map(|own| Node {
            present: false,
            root: own,
            next: own,
            size: 1,
            parents: Vec::new(),
            equalities: Vec::new(),
            edge: None,
            visited: 0,
            explained: 0,
        }));
        self.node(term).present = true;
    }

    /// Subjects a term to congruence. Only at level 0, since its entry must not be undone.
    pub(super) fn add_application(&mut self, terms: &Terms, application: TermId) {
        debug_assert!(self.level_starts.is_empty());
        self.add_term(application);
        for &arg in terms.args(application) {
            self.add_term(arg);
            self.node(arg).parents.push(application);
        }
        self.look_up(terms, application);
    }

    /// From now on `equality` is propagated when a merge makes its sides equal.
    pub(super) fn add_equality(&mut self, a: TermId, b: TermId, equality: Lit) {
        for (own, other) in [(a, b), (b, a)] {
            self.add_term(own);
            self.node(own).equalities.push((other, equality));
        }
    }

    pub(super) fn assert_equal(&mut self, from: TermId, to: TermId, equality: Lit) {
        self.queue.push(Edge { from, to, equality: Some(equality) });
    }

    fn look_up(&mut self, terms: &Terms, application: TermId) {
        let mut hasher = FxHasher::default();
        terms.op(application).hash(&mut hasher);
        terms.args(application).iter().for_each(|&arg| self.root(arg).hash(&mut hasher));
        let hash = hasher.finish();
        let congruent = |&(other_hash, other): &(u64, TermId)| {
            other_hash == hash
                && terms.op(other) == terms.op(application)
                && terms.sort(other) == terms.sort(application)
                && terms.args(other).len() == terms.args(application).len()
                && terms.args(other).iter().zip(terms.args(application)).all(|(&a, &b)| self.root(a) == self.root(b))
        };
        if let Some(&(_, other)) = self.signatures.find(hash, congruent) {
            self.queue.push(Edge { from: application, to: other, equality: None });
        } else {
            self.signatures.insert_unique(hash, (hash, application), |entry| entry.0);
            self.changes.push(Change::Inserted { hash, application });
        }
    }

    /// Merges all that is due. Fails with an equality that is false although its sides are now equal.
    pub(super) fn propagate(&mut self, terms: &Terms, assignment: &mut Assignment, work: &mut u64) -> Result<(), Lit> {
        while let Some(mut edge) = self.queue.pop() {
            if self.nodes[self.root(edge.from).index()].size > self.nodes[self.root(edge.to).index()].size {
                (edge.from, edge.to) = (edge.to, edge.from);
            }
            let (absorbed, root) = (self.root(edge.from), self.root(edge.to));
            if absorbed == root {
                continue;
            }
            if edge.equality.is_none() && terms.sort(root).is_numeric() {
                self.news.push((edge.from, edge.to));
            }
            self.link(edge);
            self.changes.push(Change::Merged { absorbed, edge });
            self.relabel(absorbed, root);
            let (mut member, mut violated) = (absorbed, None);
            for _ in 0..self.node(absorbed).size {
                for &(other, equality) in &self.nodes[member.index()].equalities {
                    match assignment.value(equality) {
                        Some(false) if self.root(other) == root => violated = Some(equality),
                        None if self.root(other) == root => assignment.imply(equality, SAME_CLASS),
                        _ => {}
                    }
                }
                for position in 0..self.node(member).parents.len() {
                    self.look_up(terms, self.nodes[member.index()].parents[position]);
                }
                *work += 4 + 4 * self.node(member).parents.len() as u64 + self.node(member).equalities.len() as u64;
                member = self.node(member).next;
            }
            self.node(root).size += self.node(absorbed).size;
            self.swap_rings(absorbed, root);
            if let Some(equality) = violated {
                return Err(equality);
            }
        }
        Ok(())
    }

    fn relabel(&mut self, class: TermId, root: TermId) {
        let mut member = class;
        for _ in 0..self.node(class).size {
            self.node(member).root = root;
            member = self.node(member).next;
        }
    }

    /// Joins two rings, or parts them again.
    fn swap_rings(&mut self, a: TermId, b: TermId) {
        let next = self.node(a).next;
        self.node(a).next = std::mem::replace(&mut self.node(b).next, next);
    }

    /// Adds an edge to the forest, turning round the path from its start to the root of that tree.
    fn link(&mut self, mut edge: Edge) {
        while let Some(old) = self.node(edge.from).edge.replace(edge) {
            edge = Edge { from: old.to, to: old.from, equality: old.equality };
        }
    }

    pub(super) fn push_level(&mut self) {
        self.level_starts.push(self.changes.len());
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        let start = self.level_starts[level as usize];
        self.level_starts.truncate(level as usize);
        self.queue.clear();
        self.news.clear();
        while self.changes.len() > start {
            match self.changes.pop().expect("the loop's condition") {
                Change::Merged { absorbed, edge } => {
                    let root = self.root(absorbed);
                    self.swap_rings(absorbed, root);
                    self.node(root).size -= self.node(absorbed).size;
                    self.relabel(absorbed, absorbed);
                    let forwards = self.node(edge.from).edge.is_some_and(|now| now.to == edge.to);
                    self.node(if forwards { edge.from } else { edge.to }).edge = None;
                }
                Change::Inserted { hash, application } => {
                    if let Ok(entry) = self.signatures.find_entry(hash, |&entry| entry == (hash, application)) {
                        entry.remove();
                    }
                }
            }
        }
    }

    /// The edges that make `a` and `b` equal, with those that the congruences among them rest on.
    pub(super) fn explain(&mut self, terms: &Terms, a: TermId, b: TermId) -> Vec<Edge> {
        self.clock += 1;
        let (stamp, mut edges, mut pairs) = (self.clock, Vec::new(), vec![(a, b)]);
        while let Some((a, b)) = pairs.pop() {
            let meeting = self.common_ancestor(a, b);
            for mut term in [a, b] {
                while term != meeting {
                    let edge = self.node(term).edge.expect("an ancestor lies above");
                    if std::mem::replace(&mut self.node(term).explained, stamp) != stamp {
                        edges.push(edge);
                        if edge.equality.is_none() {
                            pairs.extend(terms.differing_arguments(edge.from, edge.to));
                        }
                    }
                    term = edge.to;
                }
            }
        }
        edges
    }

    fn common_ancestor(&mut self, a: TermId, b: TermId) -> TermId {
        debug_assert_eq!(self.root(a), self.root(b));
        self.clock += 1;
        let (stamp, mut climbers) = (self.clock, [Some(a), Some(b)]);
        loop {
            for climber in &mut climbers {
                let Some(term) = *climber else { continue };
                if std::mem::replace(&mut self.node(term).visited, stamp) == stamp {
                    return term;
                }
                *climber = self.node(term).edge.map(|edge| edge.to);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ground::search::Var;
    use crate::terms::{Op, SortId};

    #[test]
    fn congruence_follows_an_equality_and_goes_with_it() {
        let (mut terms, mut egraph) = (Terms::default(), EGraph::default());
        let [a, b] = [0, 1].map(|n| terms.make(Op::Variable(n), &[], SortId::INT));
        let [fa, fb] = [a, b].map(|arg| terms.make(Op::Separator(0), &[arg], SortId::BOOL));
        [fa, fb].into_iter().for_each(|application| egraph.add_application(&terms, application));
        egraph.push_level();
        let equality = Lit::new(Var::new(0), true);
        egraph.assert_equal(a, b, equality);
        egraph.propagate(&terms, &mut Assignment::default(), &mut 0).unwrap();
        let reasons: Vec<_> = egraph.explain(&terms, fa, fb).iter().map(|edge| edge.equality).collect();
        assert_eq!(reasons, [None, Some(equality)]);
        egraph.backtrack(0);
        assert_ne!(egraph.root(fa), egraph.root(fb));
    }
}
