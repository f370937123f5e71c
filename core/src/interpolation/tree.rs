//! The tree of partitions.

use crate::terms::index_type;

index_type! {
    /// A node of the tree, by its position in post-order. It also names the cut above that node.
    Partition
}

/// A node of the tree of partitions, which is given in post-order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    /// Positions among the checked assertions. Those that no part lists are the background.
    pub(crate) assertions: Vec<usize>,
    /// Positions of earlier parts, ascending.
    pub(crate) children: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Tree {
    /// The root is its own parent.
    parents: Vec<Partition>,
    /// The first partition of each subtree.
    firsts: Vec<Partition>,
}

impl Tree {
    pub(crate) fn new(parts: &[Part]) -> Self {
        let mut parents: Vec<_> = (0..parts.len()).map(Partition::new).collect();
        let mut firsts = parents.clone();
        for (position, part) in parts.iter().enumerate() {
            for &child in &part.children {
                parents[child] = Partition::new(position);
                firsts[position] = firsts[position].min(firsts[child]);
            }
        }
        Self { parents, firsts }
    }

    pub(crate) fn root(&self) -> Partition {
        Partition::new(self.parents.len() - 1)
    }

    pub(crate) fn parent(&self, partition: Partition) -> Partition {
        self.parents[partition.index()]
    }

    /// The child of a partition that has exactly one.
    pub(super) fn only_child(&self, partition: Partition) -> Option<Partition> {
        let previous = partition.index().checked_sub(1)?;
        (self.firsts[previous] == self.firsts[partition.index()]).then(|| Partition::new(previous))
    }

    pub(crate) fn cuts(&self) -> impl ExactSizeIterator<Item = Partition> + use<> {
        (0..self.parents.len() - 1).map(Partition::new)
    }

    /// The positions of the partitions below the cut.
    pub(crate) fn subtree(&self, cut: Partition) -> std::ops::Range<usize> {
        self.firsts[cut.index()].index()..cut.index() + 1
    }

    /// Whether `partition` is below the cut, on the side that the paper calls A.
    #[inline]
    pub(crate) fn is_inside(&self, cut: Partition, partition: Partition) -> bool {
        self.firsts[cut.index()] <= partition && partition <= cut
    }

    /// The partitions from this one up to the root.
    pub(crate) fn ancestors(&self, partition: Partition) -> impl Iterator<Item = Partition> {
        std::iter::successors(Some(partition), |&below| (below != self.root()).then(|| self.parent(below)))
    }

    pub(crate) fn common_ancestor(&self, a: Partition, b: Partition) -> Partition {
        self.ancestors(a.max(b)).find(|&above| self.is_inside(above, a.min(b))).expect("the root is above all")
    }
}
