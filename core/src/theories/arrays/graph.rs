//! The arrays of one sort in a candidate model: their classes, joined by writes and diffs, and the reads from them.

use std::collections::BTreeMap;

use crate::ground::Value;
use crate::terms::{Map, Op, SortId, TermId, Theory};
use crate::theories::model::Ground;
use crate::theories::{Link, LinkKind};

/// A link between two classes. It holds at every index but `limit`; for a diff, at every index above it.
struct Edge {
    link: Link,
    target: usize,
    limit: Value,
}

impl Edge {
    fn holds_at(&self, index: &Value) -> bool {
        if matches!(self.link.kind, LinkKind::Diff(_)) { *index > self.limit } else { *index != self.limit }
    }
}

#[derive(Default)]
pub(super) struct Class {
    edges: Vec<Edge>,
    /// A constant array, or `empty`, that is in it.
    pub(super) constant: Option<TermId>,
}

impl Class {
    pub(super) fn is_linked(&self) -> bool {
        !self.edges.is_empty()
    }
}

/// The relevant applications that bear on the arrays of one sort.
#[derive(Default)]
pub(super) struct Members {
    pub(super) reads: Vec<TermId>,
    pub(super) others: Vec<TermId>,
}

pub(super) fn members_by_sort(ground: &Ground, mut admitted: impl FnMut(TermId) -> bool) -> BTreeMap<SortId, Members> {
    let (terms, mut sorts) = (&ground.terms, BTreeMap::<_, Members>::new());
    for &term in ground.applications().iter().filter(|&&term| admitted(term)) {
        match terms.op(term) {
            Op::Select => sorts.entry(terms.sort(terms.args(term)[0])).or_default().reads.push(term),
            Op::Diff => sorts.entry(terms.sort(terms.args(term)[0])).or_default().others.push(term),
            Op::Store | Op::Const => sorts.entry(terms.sort(term)).or_default().others.push(term),
            _ => {}
        }
    }
    sorts
}

#[derive(Default)]
pub(super) struct ArrayGraph {
    pub(super) classes: Vec<Class>,
    /// The position of each class, under its root.
    pub(super) positions: Map<TermId, usize>,
    /// For each value of an index, the reads there with their classes.
    pub(super) reads: BTreeMap<Value, Vec<(usize, TermId)>>,
}

/// A class that a search has reached, with the position of the visit before it and the link from there.
pub(super) struct ReachedClass {
    pub(super) class: usize,
    pub(super) source: Option<(usize, Link)>,
}

impl ArrayGraph {
    pub(super) fn new(
        ground: &mut Ground,
        theory: Theory,
        sort: SortId,
        members: &Members,
        mut index_value: impl FnMut(&mut Ground, TermId) -> Value,
    ) -> Self {
        let mut graph = Self::default();
        if theory.is_maxdiff() {
            let empty = ground.terms.make(Op::Empty, &[], sort);
            graph.add_constant(ground, empty);
        }
        for &term in &members.others {
            let (from, to, kind, limit) = match (ground.terms.op(term), ground.terms.args(term)) {
                (Op::Store, &[array, index, _]) => (term, array, LinkKind::Store(term), index),
                (Op::Diff, &[a, b]) => (a, b, LinkKind::Diff(term), term),
                _ => {
                    graph.add_constant(ground, term);
                    continue;
                }
            };
            let limit = index_value(ground, limit);
            for (from, to) in [(from, to), (to, from)] {
                let (source, target) = (graph.position(ground, from), graph.position(ground, to));
                graph.classes[source].edges.push(Edge { link: Link { from, to, kind }, target, limit: limit.clone() });
            }
        }
        for &read in &members.reads {
            let [array, index] = ground.terms.unpack(read);
            let class = graph.position(ground, array);
            graph.reads.entry(index_value(ground, index)).or_default().push((class, read));
        }
        graph
    }

    fn position(&mut self, ground: &Ground, array: TermId) -> usize {
        *self.positions.entry(ground.class(array)).or_insert_with(|| {
            self.classes.push(Class::default());
            self.classes.len() - 1
        })
    }

    fn add_constant(&mut self, ground: &Ground, array: TermId) {
        let class = self.position(ground, array);
        self.classes[class].constant.get_or_insert(array);
    }

    /// The classes not yet `reached` that agree with `start` at an index, nearest first. With no index, those that
    /// agree with it at all but finitely many.
    pub(super) fn explore(&self, start: usize, index: Option<&Value>, reached: &mut [bool]) -> Vec<ReachedClass> {
        let mut visits = Vec::new();
        if !std::mem::replace(&mut reached[start], true) {
            visits.push(ReachedClass { class: start, source: None });
        }
        let mut next = 0;
        while let Some(visit) = visits.get(next) {
            for edge in &self.classes[visit.class].edges {
                if !reached[edge.target] && index.is_none_or(|index| edge.holds_at(index)) {
                    reached[edge.target] = true;
                    visits.push(ReachedClass { class: edge.target, source: Some((next, edge.link)) });
                }
            }
            next += 1;
        }
        visits
    }
}
