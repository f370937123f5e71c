//! Values as terms in a canonical form, so that equal values are the same term.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::enumeration::Count;
use crate::terms::{Map, Number, Op, Sort, SortId, TermId, Terms, Theory};

/// The cells of an array that do not hold its default.
pub(super) type Cells = BTreeMap<TermId, TermId>;

pub(crate) struct Values {
    pub(super) terms: Terms,
    pub(super) theory: Theory,
    /// The free sorts that have only so many elements. The others have infinitely many.
    pub(super) closed: Map<SortId, u32>,
    /// What is known of datatypes: their sizes, and their values by number.
    pub(super) counts: Map<(SortId, Count), Option<u32>>,
    pub(super) listed: Map<(SortId, u32), TermId>,
}

impl Values {
    pub(super) fn new(terms: Terms, theory: Theory) -> Self {
        Self { terms, theory, closed: Map::default(), counts: Map::default(), listed: Map::default() }
    }

    /// How many values a sort has, if that is finite and fits.
    pub(crate) fn cardinality(&mut self, sort: SortId) -> Option<u32> {
        match *self.terms.sort_kind(sort) {
            Sort::Bool => Some(2),
            Sort::Int | Sort::Real => None,
            Sort::BitVector { width } => 1u32.checked_shl(width),
            Sort::Free { .. } => self.closed.get(&sort).copied(),
            Sort::Data { .. } => self.count_data(sort, Count::All),
            Sort::Array { index, element } => match self.cardinality(element)? {
                1 => Some(1),
                elements => elements.checked_pow(self.cardinality(index)?),
            },
        }
    }

    /// The values of a sort are numbered from 0. Past the last of a finite sort the numbering starts again.
    pub(super) fn nth(&mut self, sort: SortId, n: u32) -> TermId {
        match *self.terms.sort_kind(sort) {
            Sort::Bool => TermId::from_bool(n % 2 == 1),
            Sort::Int | Sort::Real => self.terms.numeral(Number::from(i64::from(n)), sort),
            Sort::BitVector { width } => self.terms.bit_vector_literal(&i64::from(n).into(), width),
            Sort::Free { .. } => {
                self.terms.make(Op::Element(self.closed.get(&sort).map_or(n, |size| n % size)), &[], sort)
            }
            Sort::Data { .. } => self.nth_data(sort, n),
            Sort::Array { .. } if self.theory.is_maxdiff() => self.terms.make(Op::Empty, &[], sort),
            Sort::Array { index, element } => {
                let first = if self.cardinality(sort).is_some() { 0 } else { n };
                let default = self.nth(element, first);
                let (mut cells, mut rest) = (Cells::new(), n);
                if let (Some(indexes), Some(base)) = (self.cardinality(index), self.cardinality(element)) {
                    for position in 0..indexes.min(u32::BITS) {
                        cells.insert(self.nth(index, position), self.nth(element, rest % base));
                        rest /= base;
                    }
                }
                self.array(sort, default, cells)
            }
        }
    }

    /// The array with these cells. Its default is what most cells hold; in the maxdiff theories, `undef`.
    pub(super) fn array(&mut self, sort: SortId, mut default: TermId, mut cells: Cells) -> TermId {
        let (index, _) = self.terms.array_parts(sort).expect("this is an array's sort");
        if let Some(size) = self.cardinality(index).filter(|&size| size as usize <= 2 * cells.len()) {
            let mut counts = BTreeMap::<_, u32>::new();
            for position in 0..size {
                *counts.entry(*cells.entry(self.nth(index, position)).or_insert(default)).or_default() += 1;
            }
            default =
                counts.into_iter().max_by_key(|&(value, count)| (count, Reverse(value))).expect("no sort is empty").0;
        }
        let mut cells: Vec<_> = cells.into_iter().filter(|cell| cell.1 != default).collect();
        cells.sort_by_key(|cell| self.terms.number(cell.0).or(self.terms.bits(cell.0)));
        let base = if self.theory.is_maxdiff() {
            self.terms.make(Op::Empty, &[], sort)
        } else {
            self.terms.make(Op::Const, &[default], sort)
        };
        cells.into_iter().fold(base, |array, (index, element)| self.terms.apply(Op::Store, &[array, index, element]))
    }

    /// The default of an array, unless it is `undef`, and its other cells.
    pub(super) fn open(&self, mut array: TermId) -> (Option<TermId>, Cells) {
        let mut cells = Cells::new();
        while let [below, index, element] = *self.terms.args(array) {
            cells.insert(index, element);
            array = below;
        }
        (self.terms.args(array).first().copied(), cells)
    }
}
