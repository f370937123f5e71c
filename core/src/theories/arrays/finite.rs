//! Over a finite index sort, an array is the table of its cells. So shared terms for the cells make one for the array.

use super::values::open;
use crate::terms::{Map, Op, TermId, Terms};
use crate::theories::model::{Candidate, nth_index_term};

impl Candidate {
    /// A term with an array's value in the present model, made of `admitted` terms and of values. `None` if the array
    /// has more than `most_cells` cells, or one for which there is no such term.
    pub(crate) fn tabulate(
        &mut self,
        array: TermId,
        most_cells: u32,
        mut admitted: impl FnMut(&Terms, TermId) -> bool,
    ) -> Option<TermId> {
        let (index_sort, element_sort) = self.ground.terms.parts_of(array);
        let size = self.valuation().1.values.cardinality(index_sort)?;
        if size > most_cells || self.theory.is_maxdiff() {
            return None;
        }
        let definitions = self.cell_definitions(array, &mut admitted);
        let mut term_with_value = Map::default();
        for term in self.observed().into_iter().chain(self.ground.terms.constants()).collect::<Vec<_>>() {
            if self.ground.terms.sort(term) == element_sort && admitted(&self.ground.terms, term) {
                term_with_value.entry(self.value(term)).or_insert(term);
            }
        }
        let value = self.value(array);
        let (ground, valuation) = self.valuation();
        let (default, cells) = open(&valuation.values.terms, value);
        let mut table = None;
        for n in 0..size {
            let index = valuation.values.nth(index_sort, n);
            let cell = cells.get(&index).copied().or(default)?;
            let element = match definitions.get(&index).or(term_with_value.get(&cell)) {
                Some(&element) => element,
                None => valuation.values.spell(cell, &mut ground.terms)?,
            };
            let terms = &mut ground.terms;
            table = Some(match table {
                None => terms.make(Op::Const, &[element], terms.sort(array)),
                Some(below) => {
                    let index = nth_index_term(terms, array, n)?;
                    terms.apply(Op::Store, &[below, index, element])
                }
            });
        }
        table.filter(|&table| admitted(&self.ground.terms, table))
    }

    /// By the value of an index: an admitted term that a formula equates with the cell there, and that has its value.
    /// Unlike a term that has the value by chance, it will serve in other models too.
    fn cell_definitions(
        &mut self,
        array: TermId,
        admitted: &mut impl FnMut(&Terms, TermId) -> bool,
    ) -> Map<TermId, TermId> {
        let mut definitions = Map::default();
        for equality in self.ground.terms.subterms(&self.formulas) {
            let (Op::Eq, &[left, right]) = (self.ground.terms.op(equality), self.ground.terms.args(equality)) else {
                continue;
            };
            for (read, other) in [(left, right), (right, left)] {
                let terms = &self.ground.terms;
                let (Op::Select, &[from, index]) = (terms.op(read), terms.args(read)) else { continue };
                let is_relevant = self.ground.applications().binary_search(&read).is_ok();
                let is_cell = is_relevant && self.class(from) == self.class(array);
                if is_cell && admitted(terms, other) && self.value(read) == self.value(other) {
                    definitions.entry(self.value(index)).or_insert(other);
                }
            }
        }
        definitions
    }
}
