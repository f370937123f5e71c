//! A *sparse array* is one that a bounded number of writes have made from a constant array.
//!
//! What holds of all its cells can be said without a quantifier: its iterated diffs from the constant array name every
//! cell that may have been written, and all others hold the constant.

use std::collections::BTreeSet;

use super::counting::diff_names;
use super::{Layout, Partition};
use crate::budget::{Budget, Stop};
use crate::options::Options;
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, TermId, Terms};

/// A sparse array differs from the constant array `base` in at most `writes` cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Sparsity {
    base: TermId,
    writes: usize,
}

pub(crate) struct SparseArrays {
    known: Map<TermId, Sparsity>,
}

/// The reads of sparse arrays in a formula at *local* indexes, which a cut does not share.
#[derive(Default)]
struct LocalReads {
    arrays: BTreeSet<TermId>,
    indexes: BTreeSet<TermId>,
}

impl SparseArrays {
    /// A guess from the equalities in the formulas, whatever their sign and place.
    pub(crate) fn guess(terms: &Terms, formulas: &[TermId], options: &Options) -> Self {
        let subterms = terms.subterms(formulas);
        let mut arrays = Self { known: Map::default() };
        for _ in 0..options.interpolation.sparse_array_passes {
            let count = arrays.known.len();
            for &term in &subterms {
                arrays.learn_from(terms, term);
            }
            if arrays.known.len() == count {
                break;
            }
        }
        arrays
    }

    fn learn_from(&mut self, terms: &Terms, term: TermId) {
        match (terms.op(term), terms.args(term)) {
            (Op::Const | Op::Empty, _) => {
                self.known.insert(term, Sparsity { base: term, writes: 0 });
            }
            (Op::Store, &[below, ..]) => self.derive(term, below, 1),
            (Op::Ite, &[_, a, b]) => {
                self.derive(term, a, 0);
                self.derive(term, b, 0);
            }
            (Op::Eq, &[a, b]) if terms.is_array(a) => {
                // Of two constants, a step sets the one that was written later.
                let (older, newer) = (a.min(b), a.max(b));
                if terms.is_constant(newer) && self.has(older) {
                    self.derive(newer, older, 0);
                } else if terms.is_constant(older) {
                    self.derive(older, newer, 0);
                }
            }
            _ => {}
        }
    }

    /// Takes an array for sparse if its source is.
    fn derive(&mut self, array: TermId, source: TermId, more_writes: usize) {
        if let Some(&Sparsity { base, writes }) = self.known.get(&source) {
            let sparsity = self.known.entry(array).or_insert(Sparsity { base, writes: 0 });
            sparsity.writes = sparsity.writes.max(writes + more_writes);
        }
    }

    pub(crate) fn has(&self, array: TermId) -> bool {
        self.known.contains_key(&array)
    }

    fn local_reads(&self, terms: &Terms, layout: &mut Layout, cut: Partition, formula: TermId) -> LocalReads {
        let mut reads = LocalReads::default();
        for term in terms.subterms(&[formula]) {
            if let (Op::Select, &[array, index]) = (terms.op(term), terms.args(term))
                && self.has(array)
                && !layout.is_shared(terms, index, cut)
            {
                reads.arrays.insert(array);
                reads.indexes.insert(index);
            }
        }
        reads
    }

    /// A normal formula holds for all values of its local indexes. This is the case in which they are equal.
    pub(crate) fn at_one_cell(
        &self,
        rewriter: &mut Rewriter,
        layout: &mut Layout,
        cut: Partition,
        formula: TermId,
    ) -> TermId {
        let indexes = self.local_reads(&rewriter.terms, layout, cut, formula).indexes;
        let last_of_sort: Map<_, _> = indexes.iter().map(|&index| (rewriter.terms.sort(index), index)).collect();
        let images = indexes.iter().map(|&index| (index, last_of_sort[&rewriter.terms.sort(index)])).collect();
        replaced(rewriter, formula, images)
    }

    /// That case for every cell, in shared terms: at each diff name, and at a cell that has not been written.
    pub(crate) fn at_every_cell(
        &self,
        rewriter: &mut Rewriter,
        layout: &mut Layout,
        cut: Partition,
        formula: TermId,
        budget: &mut Budget,
    ) -> Result<TermId, Stop> {
        let reads = self.local_reads(&rewriter.terms, layout, cut, formula);
        let size = rewriter.terms.size(&[formula]) as u64;
        let (mut parts, mut unwritten_cells) = (Vec::new(), Map::default());
        for array in reads.arrays {
            let Sparsity { base, writes } = self.known[&array];
            budget.spend(writes as u64 * size / 4)?;
            let base = rewriter.normalise(base);
            let (names, agree_elsewhere) = diff_names(rewriter, array, base, writes);
            parts.push(agree_elsewhere);

            let (index_sort, _) = rewriter.terms.parts_of(array);
            let indexes: Vec<_> =
                reads.indexes.iter().copied().filter(|&index| rewriter.terms.sort(index) == index_sort).collect();
            for name in names {
                parts.push(replaced(rewriter, formula, indexes.iter().map(|&index| (index, name)).collect()));
            }
            for index in indexes {
                unwritten_cells.insert(rewriter.select(array, index), rewriter.select(base, index));
            }
        }
        parts.push(replaced(rewriter, formula, unwritten_cells));
        let all = rewriter.and(&parts);
        Ok(without_local_literals(rewriter, layout, cut, all))
    }
}

/// The normal form of a formula in which some terms have other images.
fn replaced(rewriter: &mut Rewriter, formula: TermId, mut images: Map<TermId, TermId>) -> TermId {
    let image = rewriter.terms.rewrite(formula, &mut images, |terms, term, args| terms.with_args(term, args));
    rewriter.normalise(image)
}

/// Weakens a normal formula until the cut shares it.
fn without_local_literals(rewriter: &mut Rewriter, layout: &mut Layout, cut: Partition, formula: TermId) -> TermId {
    let (terms, junctions) = (&rewriter.terms, rewriter.terms.junctions(formula));
    let mut images = Map::default();
    for &part in junctions.iter().flat_map(|&junction| terms.args(junction)).chain([&formula]) {
        if !terms.is_junction(part) && !layout.is_shared(terms, part, cut) {
            images.insert(part, TermId::TRUE);
        }
    }
    replaced(rewriter, formula, images)
}
