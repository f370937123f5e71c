//! The lemma that carries a cell along a path of writes, equalities and diffs.
//!
//! It is the read-over-weak-equivalence lemma of Christ and Hoenicke (*Weakly Equivalent Arrays*, 2015), with one more
//! kind of link: two arrays agree above their `diff`.

use crate::budget::{Budget, Stop};
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{TermId, Terms, Theory};
use crate::theories::{ArrayRule, DerivedLemma, Extensions, Instance, Lemma};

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

    fn equalities(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| link.kind == LinkKind::Equality)
    }

    /// The cells from the read to the element, each with the rule that equates it with the one before. Where there is
    /// none, congruence does.
    fn hops(&self, terms: &mut Terms) -> Vec<(TermId, Option<ArrayRule>)> {
        let (i, element) = (self.index(terms), self.element(terms));
        let mut hops = Vec::new();
        for link in &self.links {
            let rule = match link.kind {
                LinkKind::Equality => None,
                LinkKind::Store(store) => Some(ArrayRule::ReadUnwritten { store, j: i }),
                LinkKind::Diff(diff) => {
                    let [a, b] = terms.unpack(diff);
                    Some(ArrayRule::AboveDiff { a, b, i })
                }
            };
            hops.push((terms.select(link.to, i), rule));
        }
        hops.push(match self.end {
            ChainEnd::Constant(a) => (element, Some(ArrayRule::ReadConstant { a, i })),
            ChainEnd::Read(_) => (element, None),
        });
        hops
    }
}

impl Lemma for Chain {
    /// The literals that deny equalities of arrays come first.
    fn clause(&self, terms: &mut Terms, _: Theory) -> Vec<Literal> {
        let (index, element) = (self.index(terms), self.element(terms));
        let others = self.links.iter().filter(|link| link.kind != LinkKind::Equality);
        let mut clause: Vec<_> = self.equalities().chain(others).map(|link| !link.condition(terms, index)).collect();
        if let Some(other) = self.other_index(terms) {
            clause.push(!Literal::equal(terms, index, other));
        }
        clause.push(Literal::equal(terms, self.read, element));
        clause
    }

    fn guards(&self) -> Option<usize> {
        Some(self.equalities().count())
    }

    fn instance_count(&self) -> u64 {
        let writes_and_diffs = self.links.len() - self.equalities().count();
        writes_and_diffs as u64 + u64::from(matches!(self.end, ChainEnd::Constant(_)))
    }
}

impl DerivedLemma for Chain {
    fn derive(
        &self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        theory: Theory,
        _: &mut Extensions,
        _: &mut Budget,
    ) -> Result<StepId, Stop> {
        let element = self.element(terms);
        let (mut path, mut steps) = (vec![self.read], Vec::new());
        for (next, rule) in self.hops(terms) {
            let last = path[path.len() - 1];
            if last == element {
                break;
            }
            let step = match rule {
                Some(rule) => builder.leaf(Rule::Axiom(rule.into()), rule.clause(terms, theory)),
                None => builder.congruence(terms, last, next),
            };
            steps.push((Literal::equal(terms, last, next), step));
            path.push(next);
        }
        if let [(_, only)] = steps[..] {
            return Ok(only);
        }
        let transitivity = builder.transitivity(terms, path);
        Ok(builder.resolve(transitivity, steps))
    }
}
