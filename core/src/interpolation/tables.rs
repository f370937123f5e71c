//! A *table* is an array that a bounded number of writes have made from a constant one.
//!
//! What holds of all its cells can be said without a quantifier: its iterated diffs from the constant array name every
//! cell that may have been written, and all others hold the constant.

use std::collections::BTreeSet;

use super::counting::named_cells;
use super::{Layout, Partition};
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, TermId, Terms};

/// A table differs from the constant array `base` in at most `writes` cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Origin {
    base: TermId,
    writes: usize,
}

pub(crate) struct Tables {
    origins: Map<TermId, Origin>,
}

impl Tables {
    /// A guess from the equalities in the formulas, whatever their sign and place.
    pub(crate) fn guess(terms: &Terms, formulas: &[TermId]) -> Self {
        let (subterms, mut tables) = (terms.subterms(formulas), Self { origins: Map::default() });
        loop {
            let known = tables.origins.len();
            subterms.iter().for_each(|&term| tables.learn_from(terms, term));
            if tables.origins.len() == known {
                return tables;
            }
        }
    }

    fn learn_from(&mut self, terms: &Terms, term: TermId) {
        match (terms.op(term), terms.args(term)) {
            (Op::Const | Op::Empty, _) => _ = self.origins.insert(term, Origin { base: term, writes: 0 }),
            (Op::Store, &[below, ..]) => self.derive(term, below, 1),
            (Op::Ite, &[_, a, b]) => [a, b].into_iter().for_each(|case| self.derive(term, case, 0)),
            (Op::Eq, &[a, b]) if terms.is_array(a) => {
                // Of two constants, a step sets the one that was written later.
                let pairs = [(a.max(b), a.min(b)), (a.min(b), a.max(b))];
                let is_set = |&(array, source): &(TermId, TermId)| {
                    terms.is_constant(array) && self.origins.contains_key(&source)
                };
                if let Some((array, source)) = pairs.into_iter().find(is_set) {
                    self.derive(array, source, 0);
                }
            }
            _ => {}
        }
    }

    fn derive(&mut self, array: TermId, source: TermId, more_writes: usize) {
        if let Some(&Origin { base, writes }) = self.origins.get(&source) {
            let origin = self.origins.entry(array).or_insert(Origin { base, writes: 0 });
            origin.writes = origin.writes.max(writes + more_writes);
        }
    }

    pub(crate) fn has(&self, array: TermId) -> bool {
        self.origins.contains_key(&array)
    }

    /// The tables that a formula reads at indexes that the cut does not share, and those indexes.
    fn open_reads(&self, terms: &Terms, layout: &mut Layout, cut: Partition, formula: TermId) -> [Vec<TermId>; 2] {
        let mut reads = terms.subterms(&[formula]);
        reads.retain(|&read| match (terms.op(read), terms.args(read)) {
            (Op::Select, &[array, index]) => self.has(array) && !layout.is_shared(terms, index, cut),
            _ => false,
        });
        [0, 1].map(|place| Vec::from_iter(BTreeSet::from_iter(reads.iter().map(|&read| terms.args(read)[place]))))
    }

    /// A normal formula holds for all values of its open indexes. This is the case in which they are equal.
    pub(crate) fn at_one_cell(
        &self,
        rewriter: &mut Rewriter,
        layout: &mut Layout,
        cut: Partition,
        formula: TermId,
    ) -> TermId {
        let [_, indexes] = self.open_reads(&rewriter.terms, layout, cut, formula);
        let by_sort: Map<_, _> = indexes.iter().map(|&index| (rewriter.terms.sort(index), index)).collect();
        let images = indexes.iter().map(|&index| (index, by_sort[&rewriter.terms.sort(index)])).collect();
        replaced(rewriter, formula, images)
    }

    /// That case for every cell, in shared terms.
    pub(crate) fn at_every_cell(
        &self,
        rewriter: &mut Rewriter,
        layout: &mut Layout,
        cut: Partition,
        formula: TermId,
    ) -> TermId {
        let [tables, indexes] = self.open_reads(&rewriter.terms, layout, cut, formula);
        let (mut parts, mut unwritten) = (Vec::new(), Map::default());
        for table in tables {
            let Origin { base, writes } = self.origins[&table];
            let base = rewriter.normalise(base);
            let (names, agree) = named_cells(rewriter, table, base, writes);
            parts.push(agree);
            for name in names {
                let alike = indexes.iter().filter(|&&index| rewriter.terms.sort(index) == rewriter.terms.sort(name));
                parts.push(replaced(rewriter, formula, alike.map(|&index| (index, name)).collect()));
            }
            for &index in &indexes {
                if rewriter.terms.sort(index) == rewriter.terms.parts_of(table).0 {
                    unwritten.insert(rewriter.select(table, index), rewriter.select(base, index));
                }
            }
        }
        parts.push(replaced(rewriter, formula, unwritten));
        let all = rewriter.and(&parts);
        without_local_literals(rewriter, layout, cut, all)
    }
}

fn replaced(rewriter: &mut Rewriter, formula: TermId, mut images: Map<TermId, TermId>) -> TermId {
    let image = rewriter.terms.rewrite(formula, &mut images, |terms, term, args| terms.with_args(term, args));
    rewriter.normalise(image)
}

/// Weakens a normal formula until the cut shares it.
fn without_local_literals(rewriter: &mut Rewriter, layout: &mut Layout, cut: Partition, formula: TermId) -> TermId {
    let (terms, junctions) = (&rewriter.terms, rewriter.terms.junctions(formula));
    let literals = junctions.iter().flat_map(|&junction| terms.args(junction)).chain([&formula]);
    let locals = literals.filter(|&&part| !terms.is_junction(part) && !layout.is_shared(terms, part, cut));
    let images = locals.map(|&literal| (literal, TermId::TRUE)).collect();
    replaced(rewriter, formula, images)
}
