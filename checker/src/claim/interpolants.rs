//! The claim that some formulas are interpolants: its tree, and the implication at each partition.

use maxdiff_certs::format2::Implication;
use maxdiff_certs::{TermId, Theory};

use super::{Obligation, Table};
use crate::error::{Result, require};
use crate::terms::{Term, Terms};

#[derive(Default)]
pub(crate) struct Partition {
    pub(crate) formulas: Vec<Term>,
    pub(crate) children: Vec<u32>,
}

/// One interpolation problem, from a certificate or from a script.
pub(crate) struct Query {
    pub(crate) theory: Theory,
    pub(crate) background: Vec<Term>,
    /// A tree in post-order.
    pub(crate) partitions: Vec<Partition>,
}

pub(crate) struct Interpolation {
    pub(crate) query: Query,
    /// For each partition, the first of its subtree. The subtree is all from there to the partition itself.
    pub(crate) subtree_starts: Vec<usize>,
    /// One for each partition but the root.
    pub(crate) interpolants: Vec<Term>,
}

impl Query {
    pub(crate) fn formulas(&self) -> Vec<Term> {
        self.partitions.iter().flat_map(|partition| &partition.formulas).chain(&self.background).copied().collect()
    }

    /// A compact value that is equal for equal queries only, with `map` applied to each formula.
    pub(crate) fn key(&self, map: impl Fn(Term) -> Result<Term>) -> Result<(Theory, Vec<u32>)> {
        let mut key = Vec::new();
        let partitions = self.partitions.iter().map(|partition| (&partition.formulas, &partition.children[..]));
        for (formulas, children) in partitions.chain([(&self.background, &[][..])]) {
            key.extend([children.len() as u32, formulas.len() as u32].iter().chain(children));
            for &formula in formulas {
                key.push(map(formula)?.index() as u32);
            }
        }
        key.shrink_to_fit();
        Ok((self.theory, key))
    }
}

impl Interpolation {
    pub(super) fn load(
        terms: &Terms,
        table: &Table,
        background: &[TermId],
        tree: &[maxdiff_certs::Partition],
        interpolants: &[TermId],
    ) -> Result<Self> {
        let subtree_starts = subtree_starts(tree)?;
        require!(interpolants.len() == tree.len() - 1, Shape, "not one interpolant for each cut");
        let formulas = |ids: &[TermId]| ids.iter().map(|&id| table.formula(terms, id)).collect::<Result<Vec<_>>>();
        let mut partitions = Vec::new();
        for given in tree {
            partitions.push(Partition { formulas: formulas(&given.formulas)?, children: given.children.clone() });
        }
        let query = Query { theory: terms.theory, background: formulas(background)?, partitions };
        Ok(Self { query, subtree_starts, interpolants: formulas(interpolants)? })
    }

    /// For each partition, that it and the interpolants of its children imply its own.
    pub(super) fn obligations<'c>(&self, proofs: &'c [Implication]) -> Result<Vec<Obligation<'c>>> {
        require!(proofs.len() == self.query.partitions.len(), Shape, "not one implication for each partition");
        let mut obligations = Vec::new();
        for (position, (Partition { formulas, children }, proof)) in
            self.query.partitions.iter().zip(proofs).enumerate()
        {
            let inherited = children.iter().map(|&child| self.interpolants[child as usize]);
            let premises = formulas.iter().copied().chain(inherited).collect();
            obligations.push(Obligation { premises, goal: self.interpolants.get(position).copied(), proof });
        }
        Ok(obligations)
    }
}

/// The start of each partition's subtree, if the partitions are a tree.
fn subtree_starts(tree: &[maxdiff_certs::Partition]) -> Result<Vec<usize>> {
    let (mut roots, mut starts) = (Vec::new(), Vec::new());
    for (position, partition) in tree.iter().enumerate() {
        let children = &partition.children;
        require!(roots.ends_with(children), Shape, "the children of partition {} break post-order", position + 1);
        roots.truncate(roots.len() - children.len());
        roots.push(position as u32);
        starts.push(children.first().map_or(position, |&child| starts[child as usize]));
    }
    require!(tree.len() >= 2 && roots.len() == 1, Shape, "the partitions are not one tree of at least two");
    Ok(starts)
}
