//! Counts and numbers the values of datatypes.

use super::values::Values;
use crate::terms::{Op, SortId, TermId, Terms, Theory};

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

/// One of the different terms without symbols of a sort, in SMT-LIB's theory.
pub(crate) fn nth_value_term(terms: &mut Terms, sort: SortId, n: u32) -> Option<TermId> {
    let mut values = Values::new(terms.sibling(), Theory::SmtLib);
    let value = values.count(sort, Count::Listed).is_none_or(|total| n < total).then(|| values.nth(sort, n))?;
    values.spell(value, terms)
}

/// Whether those terms are all the values of the sort.
pub(crate) fn is_finite(terms: &Terms, sort: SortId) -> bool {
    Values::new(terms.sibling(), Theory::SmtLib).cardinality(sort).is_some()
}
