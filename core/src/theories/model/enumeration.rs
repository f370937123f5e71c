//! Counts and numbers the values of datatypes.

use std::collections::VecDeque;

use super::values::Values;
use crate::terms::{Map, Op, Sort, SortId, TermId, Terms, Theory};

/// Which values of a sort are counted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Count {
    All,
    /// Those that `nth` gives. They are all, if there are finitely many; but it lists few of the arrays of Booleans.
    Listed,
}

/// An application that waits for one of its arguments.
struct Hole {
    sort: SortId,
    n: u32,
    op: Op,
    args: Vec<TermId>,
    position: usize,
}

impl Values {
    /// `None` if they are infinitely many, or too many to count.
    fn count(&mut self, sort: SortId, count: Count) -> Option<u32> {
        match self.terms.array_parts(sort) {
            None if self.terms.datatype(sort).is_some() => self.count_data(sort, count),
            Some(_) if count == Count::Listed && self.theory.is_maxdiff() => Some(1),
            Some((index, element)) if count == Count::Listed && !self.has_few_cells(index, element) => {
                self.count(element, count)
            }
            _ => self.cardinality(sort),
        }
    }

    fn has_few_cells(&mut self, index: SortId, element: SortId) -> bool {
        self.cardinality(index).is_some() && self.cardinality(element).is_some()
    }

    pub(super) fn count_data(&mut self, sort: SortId, count: Count) -> Option<u32> {
        if let Some(&known) = self.counts.get(&(sort, count)) {
            return known;
        }
        let mut constructors = self.terms.datatype(sort).filter(|datatype| !datatype.is_recursive)?.positions();
        let total = constructors.try_fold(0u32, |total, k| total.checked_add(self.count_built(sort, k, count)?));
        *self.counts.entry((sort, count)).or_insert(total)
    }

    fn field_sorts(&self, sort: SortId, k: u16) -> Vec<SortId> {
        self.terms.datatype(sort).expect("it has a constructor").fields(k).iter().map(|field| field.1).collect()
    }

    fn count_built(&mut self, sort: SortId, k: u16, count: Count) -> Option<u32> {
        self.field_sorts(sort, k).into_iter().try_fold(1u32, |all, field| all.checked_mul(self.count(field, count)?))
    }

    /// The constructor of a datatype's value with this number, and the value's number among those that it builds.
    /// The base comes first, so the descent into a field ends.
    fn nth_constructor(&mut self, sort: SortId, n: u32) -> (u16, u32) {
        let mut rest = self.count(sort, Count::Listed).map_or(n, |total| n % total);
        let datatype = self.terms.datatype(sort).expect("it is a datatype");
        let (base, positions) = (datatype.base, datatype.positions());
        for k in [base].into_iter().chain(positions.filter(|&k| k != base)) {
            match self.count_built(sort, k, Count::Listed) {
                Some(built) if rest >= built => rest -= built,
                _ => return (k, rest),
            }
        }
        unreachable!("the constructors have all the values")
    }

    /// The finite fields of a value take the lowest digits of its number, and the first infinite one takes the rest.
    pub(super) fn nth_data(&mut self, mut sort: SortId, mut n: u32) -> TermId {
        let mut holes = Vec::new();
        let mut value = loop {
            if let Some(&known) = self.listed.get(&(sort, n)) {
                break known;
            }
            match self.terms.array_parts(sort) {
                None if self.terms.datatype(sort).is_some() => {}
                Some((_, element)) if self.terms.has_data(element) && self.cardinality(element).is_none() => {
                    holes.push(Hole { sort, n, op: Op::Const, args: vec![TermId::TRUE], position: 0 });
                    sort = element;
                    continue;
                }
                _ => break self.nth(sort, n),
            }
            let (k, mut rest) = self.nth_constructor(sort, n);
            let (fields, mut args, mut infinite) = (self.field_sorts(sort, k), Vec::new(), None);
            for (position, &field) in fields.iter().enumerate() {
                let listed = self.count(field, Count::Listed);
                infinite = infinite.or(listed.is_none().then_some(position));
                args.push(self.nth(field, rest % listed.unwrap_or(1)));
                rest /= listed.unwrap_or(1);
            }
            let Some(position) = infinite.filter(|_| rest > 0) else {
                let value = self.terms.make(Op::Constructor(k), &args, sort);
                break *self.listed.entry((sort, n)).or_insert(value);
            };
            holes.push(Hole { sort, n, op: Op::Constructor(k), args, position });
            (sort, n) = (fields[position], rest);
        };
        while let Some(Hole { sort, n, op, mut args, position }) = holes.pop() {
            args[position] = value;
            value = self.terms.make(op, &args, sort);
            self.listed.insert((sort, n), value);
        }
        value
    }

    /// A value as a term of another arena, unless it has an element of a free sort, for which there is no term.
    pub(super) fn spell(&self, value: TermId, terms: &mut Terms) -> Option<TermId> {
        let is_element = |&part: &TermId| matches!(self.terms.op(part), Op::Element(_));
        (!self.terms.subterms(&[value]).iter().any(is_element)).then(|| terms.import(&self.terms, &[value])[0])
    }
}

/// One of the different terms for the indexes of an array, in SMT-LIB's theory. They have no symbols if the sorts
/// allow that, and otherwise only the array's. All their parts of one free sort are the same term.
pub(crate) fn nth_index_term(terms: &mut Terms, array: TermId, n: u32) -> Option<TermId> {
    let (index, mut values) = (terms.parts_of(array).0, Values::new(terms.sibling(), Theory::SmtLib));
    let sorts = terms.held_sorts(terms.sort(array)).into_iter();
    values
        .closed
        .extend(sorts.filter(|&sort| matches!(terms.sort_kind(sort), Sort::Free { .. })).map(|sort| (sort, 1)));
    let value = values.count(index, Count::Listed).is_none_or(|total| n < total).then(|| values.nth(index, n))?;
    if let Some(term) = values.spell(value, terms) {
        return Some(term);
    }
    let plain = [index, terms.sort(array)].into_iter().find_map(|sort| {
        let first = values.nth(sort, 0);
        values.spell(first, terms)
    });
    let (parts, value) = (parts_by_sort(terms, plain.unwrap_or(array)), terms.import(&values.terms, &[value])[0]);
    Some(terms.rewrite(value, &mut Map::default(), |terms, term, args| match terms.op(term) {
        Op::Element(_) => parts[&terms.sort(term)],
        _ => terms.with_args(term, args),
    }))
}

/// For each sort that `whole` can hold, a term of that sort which is built from it alone.
fn parts_by_sort(terms: &mut Terms, whole: TermId) -> Map<SortId, TermId> {
    let (mut parts, mut pending) = (Map::default(), VecDeque::from([whole]));
    while let Some(term) = pending.pop_front() {
        if *parts.entry(terms.sort(term)).or_insert(term) != term {
            continue;
        }
        if terms.is_array(term) {
            let anywhere = terms.apply(Op::Witness, &[term, term]);
            pending.extend([anywhere, terms.select(term, anywhere)]);
        } else if terms.is_data(term) {
            for k in terms.datatype_of(term).positions() {
                let fields = 0..terms.datatype_of(term).fields(k).len() as u16;
                pending.extend(fields.map(|j| terms.apply(Op::Selector(k, j), &[term])));
            }
        }
    }
    parts
}

/// Whether those terms are all the values of an index sort.
pub(crate) fn is_finite(terms: &Terms, sort: SortId) -> bool {
    Values::new(terms.sibling(), Theory::SmtLib).cardinality(sort).is_some()
}
