//! A clause's partial interpolants, stored only for the cuts at which they say something.
//!
//! In a long trace most clauses belong to a few neighbouring steps. A cut that has none of those inside gets `true`,
//! and one that has them all gets `false`.

use std::ops::Range;

use super::{Partition, Tree};
use crate::terms::TermId;

/// The first of some partitions, and their common ancestor. Only the cuts from the one up to the other separate them.
#[derive(Clone, Copy)]
pub(super) struct Span {
    first: Partition,
    top: Partition,
}

impl Span {
    pub(super) fn of(partition: Partition) -> Self {
        Self { first: partition, top: partition }
    }

    pub(super) fn whole(tree: &Tree) -> Self {
        Self { first: Partition(0), top: tree.root() }
    }

    pub(super) fn join(self, other: Self, tree: &Tree) -> Self {
        Self { first: self.first.min(other.first), top: tree.common_ancestor(self.top, other.top) }
    }

    pub(super) fn positions(self) -> Range<usize> {
        self.first.index()..self.top.index()
    }

    pub(super) fn cuts(self) -> impl Iterator<Item = Partition> + use<> {
        self.positions().map(Partition::new)
    }
}

#[derive(Clone)]
pub(super) struct Partials {
    pub(super) span: Span,
    values: Vec<TermId>,
}

impl Partials {
    /// From a value for each cut of the span. The span shrinks by the cuts at its ends that get what they would outside
    /// it.
    pub(super) fn new(mut span: Span, mut values: Vec<TermId>, tree: &Tree) -> Self {
        debug_assert_eq!(values.len(), span.positions().len());
        while values.last() == Some(&TermId::FALSE)
            && let Some(child) = tree.only_child(span.top)
        {
            values.pop();
            span.top = child;
        }
        let leading_trues = values.iter().take_while(|&&value| value == TermId::TRUE).count();
        values.drain(..leading_trues);
        span.first = Partition::new(span.first.index() + leading_trues);
        Self { span, values }
    }

    #[inline]
    pub(super) fn at(&self, cut: Partition, tree: &Tree) -> TermId {
        // For a cut before the span the position wraps, and so is out of range too.
        let position = cut.index().wrapping_sub(self.span.first.index());
        match self.values.get(position) {
            Some(&value) => value,
            None => TermId::from_bool(!tree.is_inside(cut, self.span.top)),
        }
    }

    /// Frees the values of a clause that no later step uses.
    pub(super) fn release(&mut self) {
        self.values = Vec::new();
    }

    pub(super) fn values_mut(&mut self) -> &mut [TermId] {
        &mut self.values
    }
}
