//! Congruence closure with explanations (Nieuwenhuis and Oliveras, *Fast Congruence Closure and Extensions*, 2007).

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::congruent_atoms::{AtomChange, CongruentAtoms, EqualityAtom};
use super::search::{Assignment, Cause, Lit};
use crate::options::{Heuristic, Options};
use crate::terms::{Map, SortId, TermId, Terms};

/// The cause of an equality whose sides are in one class.
pub(super) const SAME_CLASS: Cause = Cause { premise: None, note: u32::MAX };

/// An edge of the proof forest: an equality that is true, or else a congruence.
#[derive(Clone, Copy, Debug)]
pub(super) struct ProofEdge {
    pub(super) from: TermId,
    pub(super) to: TermId,
    pub(super) equality: Option<Lit>,
}

struct ENode {
    /// Whether the term has been added. Others only fill the table.
    is_present: bool,
    root: TermId,
    /// The members of a class form a ring.
    next: TermId,
    /// Of its class, while it is the root.
    size: u32,
    /// Of its class, while it is the root: how many congruences at level 0 its merges may rest on, one below the other.
    depth: u32,
    /// The applications that have it as an argument.
    parents: Vec<TermId>,
    /// The equality atoms of which it is a side, with their other sides.
    equalities: Vec<(TermId, Lit)>,
    /// To its parent in the proof forest.
    forest_edge: Option<ProofEdge>,
    /// The time of the last search for a common ancestor that came by.
    visited: u64,
    /// The time of the last explanation that took its edge.
    explained: u64,
}

impl ENode {
    fn singleton(term: TermId) -> Self {
        Self {
            is_present: false,
            root: term,
            next: term,
            size: 1,
            depth: 0,
            parents: Vec::new(),
            equalities: Vec::new(),
            forest_edge: None,
            visited: 0,
            explained: 0,
        }
    }
}

/// A change that a backtrack takes back.
enum Undo {
    Merged { absorbed: TermId, edge: ProofEdge },
    Inserted { hash: u64, application: TermId },
    Atom(AtomChange),
}

#[derive(Default)]
pub(super) struct EGraph {
    /// By term.
    nodes: Vec<ENode>,
    /// Applications under the hash of their operator and their arguments' roots. Outdated entries are harmless.
    signatures: HashTable<(u64, TermId)>,
    pub(super) atoms: CongruentAtoms,
    /// The merges that are due.
    queue: Vec<ProofEdge>,
    undo_log: Vec<Undo>,
    /// Where each decision level starts in `undo_log`.
    level_starts: Vec<usize>,
    clock: u64,
    /// Numeric applications that congruence has made equal, which arithmetic has to hear of.
    pub(super) new_numeric_equalities: Vec<(TermId, TermId)>,
    /// Whether merges keep `atoms` up to date. Equalities of numbers take part only if there is an application.
    pub(super) finds_congruent_atoms: bool,
    /// Congruent applications at level 0 that are left to a lemma, so that explanations stop there.
    pub(super) deep_congruences: Vec<(TermId, TermId)>,
}

impl EGraph {
    fn node(&mut self, term: TermId) -> &mut ENode {
        &mut self.nodes[term.index()]
    }

    pub(super) fn contains(&self, term: TermId) -> bool {
        self.nodes.get(term.index()).is_some_and(|node| node.is_present)
    }

    #[inline]
    pub(super) fn root(&self, term: TermId) -> TermId {
        self.nodes.get(term.index()).map_or(term, |node| node.root)
    }

    /// The terms in a term's class.
    pub(super) fn members(&self, term: TermId) -> Vec<TermId> {
        let mut members = vec![term];
        let mut member = term;
        while let Some(node) = self.nodes.get(member.index())
            && node.next != term
        {
            member = node.next;
            members.push(member);
        }
        members
    }

    fn add_term(&mut self, term: TermId) {
        self.nodes.extend((self.nodes.len()..=term.index()).map(TermId::new).map(ENode::singleton));
        self.node(term).is_present = true;
    }

    /// Subjects a term to congruence. Only at level 0, since its entry must not be undone.
    pub(super) fn add_application(&mut self, terms: &Terms, application: TermId) {
        debug_assert!(self.level_starts.is_empty());
        self.add_term(application);
        for &arg in terms.args(application) {
            self.add_term(arg);
            self.node(arg).parents.push(application);
        }
        self.insert_signature(terms, application);
    }

    /// From now on `equality` is propagated when a merge makes its sides equal.
    pub(super) fn add_equality(&mut self, a: TermId, b: TermId, equality: Lit) {
        for (own, other) in [(a, b), (b, a)] {
            self.add_term(own);
            self.node(own).equalities.push((other, equality));
        }
        self.atoms.add(equality, a, b);
    }

    /// For an equality that congruence has made false: the other one, and the edges by which this one would imply it.
    pub(super) fn explain_different(&mut self, terms: &Terms, equality: Lit, cause: Cause) -> (Lit, Vec<ProofEdge>) {
        let [own, other] = self.atoms.pair_behind(equality, cause);
        let mut edges = self.explain_all(terms, vec![(own.sides[0], other.sides[0]), (own.sides[1], other.sides[1])]);
        // The edges have to stay a forest, so the path from the new edge's start to its root is reversed.
        let mut edge = ProofEdge { from: own.sides[0], to: own.sides[1], equality: Some(equality) };
        let position_of: Map<_, _> = edges.iter().enumerate().map(|(position, old)| (old.from, position)).collect();
        while let Some(&position) = position_of.get(&edge.from) {
            let old = std::mem::replace(&mut edges[position], edge);
            edge = ProofEdge { from: old.to, to: old.from, equality: old.equality };
        }
        edges.push(edge);
        (other.lit, edges)
    }

    pub(super) fn assert_equal(&mut self, from: TermId, to: TermId, equality: Lit) {
        self.queue.push(ProofEdge { from, to, equality: Some(equality) });
    }

    fn are_congruent(&self, terms: &Terms, a: TermId, b: TermId) -> bool {
        terms.op(a) == terms.op(b)
            && terms.sort(a) == terms.sort(b)
            && terms.args(a).len() == terms.args(b).len()
            && terms.args(a).iter().zip(terms.args(b)).all(|(&x, &y)| self.root(x) == self.root(y))
    }

    /// Enters an application under its present signature, or queues its merge with the one that is there.
    fn insert_signature(&mut self, terms: &Terms, application: TermId) {
        let mut hasher = FxHasher::default();
        terms.op(application).hash(&mut hasher);
        for &arg in terms.args(application) {
            self.root(arg).hash(&mut hasher);
        }
        let hash = hasher.finish();
        let is_match =
            |&(other_hash, other): &(u64, TermId)| other_hash == hash && self.are_congruent(terms, other, application);
        if let Some(&(_, other)) = self.signatures.find(hash, is_match) {
            self.queue.push(ProofEdge { from: application, to: other, equality: None });
        } else {
            self.signatures.insert_unique(hash, (hash, application), |entry| entry.0);
            self.undo_log.push(Undo::Inserted { hash, application });
        }
    }

    fn class_size(&self, term: TermId) -> u32 {
        self.nodes[self.root(term).index()].size
    }

    /// Makes the merges that are due. Fails with an equality that is false although its sides are now equal.
    pub(super) fn propagate(
        &mut self,
        terms: &Terms,
        assignment: &mut Assignment,
        options: &Options,
        work: &mut u64,
    ) -> Result<(), Lit> {
        while let Some(mut edge) = self.queue.pop() {
            if self.root(edge.from) == self.root(edge.to) {
                continue;
            }
            if self.level_starts.is_empty() && self.postpone_if_deep(edge, terms, options) {
                continue;
            }
            if self.class_size(edge.from) > self.class_size(edge.to) {
                std::mem::swap(&mut edge.from, &mut edge.to);
            }
            self.merge(edge, terms, assignment, options, work)?;
        }
        Ok(())
    }

    /// Leaves a merge at level 0 to a lemma, if it is a deep congruence. Else records its depth. Returns which it has done.
    fn postpone_if_deep(&mut self, edge: ProofEdge, terms: &Terms, options: &Options) -> bool {
        let depth_of = |term: TermId| self.nodes[self.root(term).index()].depth;
        let mut depth = depth_of(edge.from).max(depth_of(edge.to));
        if edge.equality.is_none() {
            let pairs = terms.args(edge.from).iter().zip(terms.args(edge.to));
            let below = pairs.filter(|(a, b)| a != b).map(|(&arg, _)| depth_of(arg)).max().unwrap_or(0);
            // An equality of Booleans is a connective, and cannot simply be made an atom.
            let has_boolean =
                || terms.args(edge.from).iter().chain([&edge.from]).any(|&it| terms.sort(it) == SortId::BOOL);
            if below >= options.ground.deepest_congruence
                && !has_boolean()
                && options.allows(Heuristic::CongruenceCutting)
            {
                self.deep_congruences.push((edge.from, edge.to));
                return true;
            }
            depth = depth.max(below + 1);
        }
        for end in [edge.from, edge.to] {
            self.node(self.root(end)).depth = depth;
        }
        false
    }

    /// Has the class at the edge's end absorb the class at its start. The merge is complete even if it fails.
    fn merge(
        &mut self,
        edge: ProofEdge,
        terms: &Terms,
        assignment: &mut Assignment,
        options: &Options,
        work: &mut u64,
    ) -> Result<(), Lit> {
        let (absorbed, root) = (self.root(edge.from), self.root(edge.to));
        if edge.equality.is_none() && terms.sort(root).is_numeric() {
            self.new_numeric_equalities.push((edge.from, edge.to));
        }
        self.add_to_forest(edge);
        self.undo_log.push(Undo::Merged { absorbed, edge });
        self.relabel(absorbed, root);
        let mut outcome = Ok(());
        let mut member = absorbed;
        for _ in 0..self.node(absorbed).size {
            if let Some(equality) = self.propagate_equalities(terms, member, assignment, options) {
                outcome = Err(equality);
            }
            for position in 0..self.node(member).parents.len() {
                self.insert_signature(terms, self.nodes[member.index()].parents[position]);
            }
            let node = self.node(member);
            *work += 4 + 4 * node.parents.len() as u64 + node.equalities.len() as u64;
            member = node.next;
        }
        self.node(root).size += self.node(absorbed).size;
        self.swap_rings(absorbed, root);
        outcome
    }

    /// Looks at the equality atoms of a term that has got a new root. Returns one that is false although its sides are
    /// now equal.
    fn propagate_equalities(
        &mut self,
        terms: &Terms,
        term: TermId,
        assignment: &mut Assignment,
        options: &Options,
    ) -> Option<Lit> {
        let root = self.root(term);
        let is_plain_arithmetic = self.signatures.is_empty() && terms.sort(term).is_numeric();
        let pairs_atoms = self.finds_congruent_atoms && !is_plain_arithmetic;
        let mut violated = None;
        for &(other, equality) in &self.nodes[term.index()].equalities {
            let other_root = self.nodes[other.index()].root;
            match assignment.value(equality) {
                Some(true) => {}
                Some(false) if other_root == root => violated = Some(equality),
                None if other_root == root => assignment.imply(equality, SAME_CLASS),
                _ if pairs_atoms && options.allows(Heuristic::CongruentAtoms) => {
                    let atom = EqualityAtom { lit: equality, sides: [term, other] };
                    self.undo_log.extend(self.atoms.update(atom, [root, other_root], assignment).map(Undo::Atom));
                }
                _ => {}
            }
        }
        violated
    }

    /// Gives all members of a ring this root.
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

    /// Adds an edge to the forest, reversing the path from its start to the root of that tree.
    fn add_to_forest(&mut self, mut edge: ProofEdge) {
        while let Some(old) = self.node(edge.from).forest_edge.replace(edge) {
            edge = ProofEdge { from: old.to, to: old.from, equality: old.equality };
        }
    }

    pub(super) fn push_level(&mut self) {
        self.level_starts.push(self.undo_log.len());
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        let start = self.level_starts[level as usize];
        self.level_starts.truncate(level as usize);
        self.queue.clear();
        self.new_numeric_equalities.clear();
        while self.undo_log.len() > start {
            match self.undo_log.pop().expect("the loop's condition") {
                Undo::Merged { absorbed, edge } => self.undo_merge(absorbed, edge),
                Undo::Atom(change) => self.atoms.undo(change),
                Undo::Inserted { hash, application } => {
                    if let Ok(entry) = self.signatures.find_entry(hash, |&entry| entry == (hash, application)) {
                        entry.remove();
                    }
                }
            }
        }
    }

    fn undo_merge(&mut self, absorbed: TermId, edge: ProofEdge) {
        let root = self.root(absorbed);
        self.swap_rings(absorbed, root);
        self.node(root).size -= self.node(absorbed).size;
        self.relabel(absorbed, absorbed);
        // Later merges may have reversed the edge.
        let is_forwards = self.node(edge.from).forest_edge.is_some_and(|now| now.to == edge.to);
        self.node(if is_forwards { edge.from } else { edge.to }).forest_edge = None;
    }

    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }

    /// The edges that make `a` and `b` equal, with those that the congruences among them rest on.
    pub(super) fn explain(&mut self, terms: &Terms, a: TermId, b: TermId) -> Vec<ProofEdge> {
        self.explain_all(terms, vec![(a, b)])
    }

    fn explain_all(&mut self, terms: &Terms, mut pairs: Vec<(TermId, TermId)>) -> Vec<ProofEdge> {
        let now = self.tick();
        let mut edges = Vec::new();
        while let Some((a, b)) = pairs.pop() {
            let ancestor = self.common_ancestor(a, b);
            for mut term in [a, b] {
                while term != ancestor {
                    let node = self.node(term);
                    let edge = node.forest_edge.expect("an ancestor lies above");
                    if node.explained != now {
                        node.explained = now;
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

    /// Climbs from both terms in turn, until one path meets the other.
    fn common_ancestor(&mut self, a: TermId, b: TermId) -> TermId {
        debug_assert_eq!(self.root(a), self.root(b));
        let now = self.tick();
        let mut climbers = [Some(a), Some(b)];
        loop {
            for climber in &mut climbers {
                let Some(term) = *climber else { continue };
                let node = self.node(term);
                if node.visited == now {
                    return term;
                }
                node.visited = now;
                *climber = node.forest_edge.map(|edge| edge.to);
            }
        }
    }
}

/// The edges of an explanation, each under its start.
pub(super) struct Explanation(Map<TermId, ProofEdge>);

impl Explanation {
    pub(super) fn new(edges: &[ProofEdge]) -> Self {
        Self(edges.iter().map(|edge| (edge.from, *edge)).collect())
    }

    /// The edge between two terms, in either direction.
    pub(super) fn edge_between(&self, a: TermId, b: TermId) -> Option<ProofEdge> {
        let edge = |from, to| self.0.get(&from).filter(|edge| edge.to == to).copied();
        edge(a, b).or_else(|| edge(b, a))
    }

    /// The terms from `a` to `b`, which the edges connect.
    pub(super) fn path_between(&self, a: TermId, b: TermId) -> Vec<TermId> {
        let ancestors = |start| std::iter::successors(Some(start), |term| self.0.get(term).map(|edge| edge.to));
        let mut up: Vec<_> = ancestors(a).collect();
        let mut down: Vec<_> = ancestors(b).collect();
        let shared = up.iter().rev().zip(down.iter().rev()).take_while(|(x, y)| x == y).count();
        up.truncate(up.len() - shared + 1);
        down.truncate(down.len() - shared);
        up.extend(down.into_iter().rev());
        up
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
        egraph.propagate(&terms, &mut Assignment::default(), &Options::default(), &mut 0).unwrap();
        let reasons: Vec<_> = egraph.explain(&terms, fa, fb).iter().map(|edge| edge.equality).collect();
        assert_eq!(reasons, [None, Some(equality)]);
        egraph.backtrack(0);
        assert_ne!(egraph.root(fa), egraph.root(fb));
    }
}
