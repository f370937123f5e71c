//! The lemma that carries a cell along a path of writes, equalities and diffs.
//!
//! It is the read-over-weak-equivalence lemma of Christ and Hoenicke (*Weakly Equivalent Arrays*, 2015), with one more
//! kind of link: two arrays agree above their `diff`.

use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{TermId, Terms, Theory};
use crate::theories::{ArrayRule, Instance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LinkKind {
    Equality,
    /// One end is this write to the other.
    Store(TermId),
    /// The ends are the arguments of this `diff`.
    Diff(TermId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub(crate) from: TermId,
    pub(crate) to: TermId,
    pub(crate) kind: LinkKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ChainEnd {
    /// A `select` from the last array, at an equal index.
    Read(TermId),
    /// The last array, which is a constant one or `empty`.
    Constant(TermId),
}

/// The `select` at the start equals the element at the end, if its index passes every link.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Chain {
    pub(crate) read: TermId,
    pub(crate) links: Vec<Link>,
    pub(crate) end: ChainEnd,
}

impl Link {
    /// The literal under which its ends agree at `index`.
    pub(crate) fn condition(self, terms: &mut Terms, index: TermId) -> Literal {
        match self.kind {
            LinkKind::Equality => Literal::equal(terms, self.from, self.to),
            LinkKind::Store(store) => !Literal::equal(terms, terms.args(store)[1], index),
            LinkKind::Diff(diff) => Literal::less(terms, diff, index),
        }
    }
}

impl Chain {
    pub(crate) fn index(&self, terms: &Terms) -> TermId {
        terms.args(self.read)[1]
    }

    /// The index of the read at the end, if there is one and it is another term.
    pub(crate) fn other_index(&self, terms: &Terms) -> Option<TermId> {
        let ChainEnd::Read(read) = self.end else { return None };
        Some(terms.args(read)[1]).filter(|&other| other != self.index(terms))
    }

    pub(crate) fn element(&self, terms: &mut Terms) -> TermId {
        match self.end {
            ChainEnd::Read(read) => read,
            ChainEnd::Constant(array) => terms.filling(array),
        }
    }

    /// Its clause, and how many of the first literals deny equalities of arrays.
    pub(crate) fn clause(&self, terms: &mut Terms) -> (Vec<Literal>, usize) {
        let (index, element) = (self.index(terms), self.element(terms));
        let (equalities, others): (Vec<Link>, _) = self.links.iter().partition(|link| link.kind == LinkKind::Equality);
        let mut clause: Vec<_> = equalities.iter().chain(&others).map(|link| !link.condition(terms, index)).collect();
        clause.extend(self.other_index(terms).map(|other| !Literal::equal(terms, index, other)));
        clause.push(Literal::equal(terms, self.read, element));
        (clause, equalities.len())
    }

    /// Derives its clause, or part of it, from single instances.
    pub(crate) fn derive(&self, builder: &mut ProofBuilder<Instance>, terms: &mut Terms, theory: Theory) -> StepId {
        let (i, element) = (self.index(terms), self.element(terms));
        let mut hops: Vec<(TermId, Option<ArrayRule>)> = Vec::new();
        for link in &self.links {
            let instance = match link.kind {
                LinkKind::Equality => None,
                LinkKind::Store(store) => Some(ArrayRule::ReadUnwritten { store, j: i }),
                LinkKind::Diff(diff) => {
                    Some(ArrayRule::AboveDiff { a: terms.args(diff)[0], b: terms.args(diff)[1], i })
                }
            };
            hops.push((terms.select(link.to, i), instance));
        }
        hops.push((
            element,
            if let ChainEnd::Constant(a) = self.end { Some(ArrayRule::ReadConstant { a, i }) } else { None },
        ));
        let (mut path, mut steps) = (vec![self.read], Vec::new());
        for (next, instance) in hops {
            let last = path[path.len() - 1];
            if last == element {
                break;
            }
            let step = match instance {
                Some(instance) => builder.leaf(Rule::Axiom(instance.into()), instance.clause(terms, theory)),
                None => builder.congruence(terms, last, next),
            };
            steps.push((Literal::equal(terms, last, next), step));
            path.push(next);
        }
        if let [(_, only)] = steps[..] {
            return only;
        }
        let transitivity = builder.transitivity(terms, path);
        builder.resolve(transitivity, steps)
    }
}
