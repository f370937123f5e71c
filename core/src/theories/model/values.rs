//! Values as terms in a canonical form, so that equal values are the same term.

use std::collections::VecDeque;

use crate::terms::{Map, Number, Op, Sort, SortId, TermId, Terms, Theory};
use crate::theories::{Extensions, owner_of};

pub(crate) struct Values {
    pub(crate) terms: Terms,
    pub(crate) theory: Theory,
    /// The free sorts that have only so many elements. The others have infinitely many.
    pub(super) closed_sorts: Map<SortId, u32>,
    pub(crate) extensions: Extensions,
}

impl Values {
    pub(super) fn new(terms: Terms, theory: Theory) -> Self {
        Self { terms, theory, closed_sorts: Map::default(), extensions: Extensions::default() }
    }

    /// How many values a sort has, if that is finite and fits.
    pub(crate) fn cardinality(&mut self, sort: SortId) -> Option<u32> {
        match owner_of(&self.terms, sort) {
            Some(owner) => owner.cardinality(self, sort),
            None if sort == SortId::BOOL => Some(2),
            None => self.closed_sorts.get(&sort).copied(),
        }
    }

    /// How many different values [`Self::nth`] gives, if they are finitely many.
    pub(crate) fn listed_count(&mut self, sort: SortId) -> Option<u32> {
        match owner_of(&self.terms, sort) {
            Some(owner) => owner.listed_count(self, sort),
            None => self.cardinality(sort),
        }
    }

    /// The values of a sort are numbered from 0. Past the last of a finite sort the numbering starts again.
    pub(crate) fn nth(&mut self, sort: SortId, n: u32) -> TermId {
        match owner_of(&self.terms, sort) {
            Some(owner) => owner.nth_value(self, sort, n),
            None if sort == SortId::BOOL => TermId::from_bool(n % 2 == 1),
            None if sort.is_numeric() => self.terms.numeral(Number::from(i64::from(n)), sort),
            None => {
                let element = self.closed_sorts.get(&sort).map_or(n, |size| n % size);
                self.terms.make(Op::Element(element), &[], sort)
            }
        }
    }

    /// A value as a term of another arena, unless it has an element of a free sort, for which there is no term.
    pub(crate) fn spell(&self, value: TermId, terms: &mut Terms) -> Option<TermId> {
        if self.terms.subterms(&[value]).iter().any(|&part| matches!(self.terms.op(part), Op::Element(_))) {
            return None;
        }
        Some(terms.import(&self.terms, &[value])[0])
    }
}

/// One of the different terms for the indexes of an array, in SMT-LIB's theory. They have no symbols if the sorts
/// allow that, and otherwise only the array's. All their parts of one free sort are the same term.
pub(crate) fn nth_index_term(terms: &mut Terms, array: TermId, n: u32) -> Option<TermId> {
    let (array_sort, index_sort) = (terms.sort(array), terms.parts_of(array).0);
    let mut values = Values::new(terms.sibling(), Theory::SmtLib);
    for sort in terms.held_sorts(array_sort) {
        if matches!(terms.sort_kind(sort), Sort::Free { .. }) {
            values.closed_sorts.insert(sort, 1);
        }
    }
    if values.listed_count(index_sort).is_some_and(|count| n >= count) {
        return None;
    }
    let value = values.nth(index_sort, n);
    if let Some(term) = values.spell(value, terms) {
        return Some(term);
    }
    // The elements of free sorts are taken out of a term without symbols if there is one, or else out of the array.
    let mut source = array;
    for sort in [index_sort, array_sort] {
        let first = values.nth(sort, 0);
        if let Some(term) = values.spell(first, terms) {
            source = term;
            break;
        }
    }
    let inhabitants = inhabitants_by_sort(terms, source);
    let value = terms.import(&values.terms, &[value])[0];
    Some(terms.rewrite(value, &mut Map::default(), |terms, term, args| match terms.op(term) {
        Op::Element(_) => inhabitants[&terms.sort(term)],
        _ => terms.with_args(term, args),
    }))
}

/// For each sort that `whole` can hold, a term of that sort which is built from it alone.
fn inhabitants_by_sort(terms: &mut Terms, whole: TermId) -> Map<SortId, TermId> {
    let mut inhabitants = Map::default();
    let mut pending = VecDeque::from([whole]);
    while let Some(term) = pending.pop_front() {
        let sort = terms.sort(term);
        if inhabitants.contains_key(&sort) {
            continue;
        }
        inhabitants.insert(sort, term);
        if let Some(owner) = owner_of(terms, sort) {
            pending.extend(owner.accessors(terms, term));
        }
    }
    inhabitants
}

/// Whether the terms of [`nth_index_term`] are all the values of an index sort.
pub(crate) fn is_finite(terms: &Terms, sort: SortId) -> bool {
    Values::new(terms.sibling(), Theory::SmtLib).cardinality(sort).is_some()
}
