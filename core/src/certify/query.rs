//! A tree of partitions, and the implication at each of them.

use super::Implication;
use super::outlined::{Guide, GuideAt};
use crate::interpolation::{Part, Partition};
use crate::terms::{TermId, Theory};
use crate::theories::{Instance, Strategy};

/// Assertions in a tree of partitions, and what helps to prove the implications between its interpolants.
pub(crate) struct Query<'a> {
    /// As declared.
    pub(crate) theory: Theory,
    pub(crate) strategy: &'a Strategy,
    pub(crate) parts: &'a [Part],
    /// By assertion: a consequence of it that is all that the implications need; `true` if they need nothing.
    pub(crate) cores: &'a [TermId],
    /// The positions of the assertions that no part lists.
    pub(crate) background: Vec<usize>,
    /// The outline to follow, if there is one. Each core must then be the very formula that its refutation assumed.
    pub(crate) guide: Option<Guide<'a>>,
    /// The instances of incomplete theories behind the interpolants. A bounded search might not find them again.
    pub(crate) recalled: &'a [Instance],
}

impl<'a> Query<'a> {
    pub(crate) fn new(theory: Theory, strategy: &'a Strategy, parts: &'a [Part], cores: &'a [TermId]) -> Self {
        let mut is_listed = vec![false; cores.len()];
        for &position in parts.iter().flat_map(|part| &part.assertions) {
            is_listed[position] = true;
        }
        let background = (0..cores.len()).filter(|&position| !is_listed[position]).collect();
        Self { theory, strategy, parts, cores, background, guide: None, recalled: &[] }
    }

    /// The positions of the assertions that the implication at a partition needs.
    pub(super) fn needed(&self, partition: usize) -> impl Iterator<Item = usize> {
        let positions = self.background.iter().chain(&self.parts[partition].assertions).copied();
        positions.filter(|&position| self.cores[position] != TermId::TRUE)
    }

    /// The implication at a partition. Its premises are the children's interpolants, and then a formula for each of the
    /// [needed](Self::needed) assertions.
    pub(super) fn implication(
        &self,
        partition: usize,
        interpolants: &[TermId],
        formulas: &[TermId],
    ) -> Implication<'a> {
        let children = &self.parts[partition].children;
        let mut premises: Vec<_> = children.iter().map(|&child| interpolants[child]).collect();
        premises.extend(formulas);
        let guide = self.guide.map(|guide| GuideAt {
            guide,
            partition: Partition::new(partition),
            children: children.iter().map(|&child| Partition::new(child)).collect(),
            premises: self.needed(partition).zip(children.len()..).collect(),
        });
        let goal = interpolants.get(partition).copied();
        Implication { guide, recalled: self.recalled, ..Implication::new(self.theory, self.strategy, premises, goal) }
    }

    /// The implication at a partition, from the cores of its assertions.
    pub(crate) fn implication_of_cores(&self, partition: usize, interpolants: &[TermId]) -> Implication<'a> {
        let cores: Vec<_> = self.needed(partition).map(|position| self.cores[position]).collect();
        self.implication(partition, interpolants, &cores)
    }
}
