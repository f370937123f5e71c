//! The values of arrays: stores over a constant array, or over `empty`, in a canonical order.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::terms::{Map, Op, SortId, TermId, Terms};
use crate::theories::model::{Candidate, Values};

/// By index: the cells of an array that do not hold its default.
pub(super) type Cells = BTreeMap<TermId, TermId>;

pub(super) fn index_and_element(terms: &Terms, sort: SortId) -> (SortId, SortId) {
    terms.array_parts(sort).expect("this is an array's sort")
}

pub(super) fn cardinality(values: &mut Values, sort: SortId) -> Option<u32> {
    let (index, element) = index_and_element(&values.terms, sort);
    match values.cardinality(element)? {
        1 => Some(1),
        elements => elements.checked_pow(values.cardinality(index)?),
    }
}

/// Unless both indexes and elements are finitely many, only the constant arrays are listed.
pub(super) fn listed_count(values: &mut Values, sort: SortId) -> Option<u32> {
    let (index, element) = index_and_element(&values.terms, sort);
    if values.theory.is_maxdiff() {
        Some(1)
    } else if values.cardinality(index).is_some() && values.cardinality(element).is_some() {
        cardinality(values, sort)
    } else {
        values.listed_count(element)
    }
}

/// Where there are finitely many, the cells are the digits of `n`.
pub(super) fn nth_array(values: &mut Values, sort: SortId, n: u32) -> TermId {
    if values.theory.is_maxdiff() {
        return values.terms.make(Op::Empty, &[], sort);
    }
    let (index, element) = index_and_element(&values.terms, sort);
    let default_number = if values.cardinality(sort).is_some() { 0 } else { n };
    let default = values.nth(element, default_number);
    let mut cells = Cells::new();
    if let (Some(indexes), Some(base)) = (values.cardinality(index), values.cardinality(element)) {
        let mut rest = n;
        for position in 0..indexes.min(u32::BITS) {
            cells.insert(values.nth(index, position), values.nth(element, rest % base));
            rest /= base;
        }
    }
    array(values, sort, default, cells)
}

/// The array with these cells. Its default is what most cells hold; in the maxdiff theories, `undef`.
pub(super) fn array(values: &mut Values, sort: SortId, mut default: TermId, mut cells: Cells) -> TermId {
    let (index_sort, _) = index_and_element(&values.terms, sort);
    if let Some(size) = values.cardinality(index_sort)
        && size as usize <= 2 * cells.len()
    {
        let mut counts = BTreeMap::<TermId, u32>::new();
        for position in 0..size {
            let element = *cells.entry(values.nth(index_sort, position)).or_insert(default);
            *counts.entry(element).or_default() += 1;
        }
        let commonest = counts.into_iter().max_by_key(|&(element, count)| (count, Reverse(element)));
        default = commonest.expect("no sort is empty").0;
    }
    let terms = &mut values.terms;
    let mut cells: Vec<_> = cells.into_iter().filter(|&(_, element)| element != default).collect();
    cells.sort_by_key(|&(index, _)| terms.number(index).or(terms.bits(index)));
    let mut array = if values.theory.is_maxdiff() {
        terms.make(Op::Empty, &[], sort)
    } else {
        terms.make(Op::Const, &[default], sort)
    };
    for (index, element) in cells {
        array = terms.apply(Op::Store, &[array, index, element]);
    }
    array
}

/// The default of an array value, unless it is `undef`, and its other cells.
pub(super) fn open(terms: &Terms, mut array: TermId) -> (Option<TermId>, Cells) {
    let mut cells = Cells::new();
    while let [below, index, element] = *terms.args(array) {
        cells.insert(index, element);
        array = below;
    }
    (terms.args(array).first().copied(), cells)
}

impl Candidate {
    /// If two arrays of the present model differ in finitely many cells: terms for those indexes, and for what `to`
    /// holds there.
    pub(crate) fn cells_apart(&mut self, from: TermId, to: TermId) -> Option<Vec<[TermId; 2]>> {
        let (index_sort, element_sort) = self.ground.terms.parts_of(to);
        let mut term_with_value = Map::default();
        for term in self.observed() {
            if [index_sort, element_sort].contains(&self.ground.terms.sort(term)) {
                term_with_value.insert(self.value(term), term);
            }
        }
        let mut undef = None;
        if self.theory.is_maxdiff() {
            let term = self.ground.terms.undef_in(to);
            undef = Some(self.value(term));
            term_with_value.insert(self.value(term), term);
        }
        let [from, to] = [from, to].map(|array| self.value(array));
        let values = &self.valuation().1.values.terms;
        let (old_default, old) = open(values, from);
        let (default, new) = open(values, to);
        if default != old_default {
            return None;
        }
        let mut cells = Vec::new();
        for index in BTreeSet::from_iter(old.keys().chain(new.keys())) {
            if old.get(index) != new.get(index) {
                let element = new.get(index).copied().or(default).or(undef)?;
                cells.push([*term_with_value.get(index)?, *term_with_value.get(&element)?]);
            }
        }
        Some(cells)
    }
}
