//! Counts and numbers the values of datatypes.

use crate::terms::{Map, Op, SortId, TermId};
use crate::theories::model::Values;

/// Which values of a sort are counted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Counted {
    All,
    /// Those that [`Values::nth`] gives.
    Listed,
}

#[derive(Default)]
struct Enumerated {
    counts: Map<(SortId, Counted), Option<u32>>,
    /// By sort and number.
    values: Map<(SortId, u32), TermId>,
}

fn known(values: &mut Values) -> &mut Enumerated {
    values.extensions.get()
}

/// `None` if they are infinitely many, or too many to count.
pub(super) fn count(values: &mut Values, sort: SortId, counted: Counted) -> Option<u32> {
    if let Some(&total) = known(values).counts.get(&(sort, counted)) {
        return total;
    }
    let datatype = values.terms.datatype(sort)?;
    if datatype.is_recursive {
        return None;
    }
    let total =
        datatype.positions().try_fold(0u32, |total, k| total.checked_add(count_built(values, sort, k, counted)?));
    known(values).counts.insert((sort, counted), total);
    total
}

fn field_sorts(values: &Values, sort: SortId, k: u16) -> Vec<SortId> {
    values.terms.datatype(sort).expect("it has a constructor").fields(k).iter().map(|field| field.1).collect()
}

/// How many values one constructor builds.
fn count_built(values: &mut Values, sort: SortId, k: u16, counted: Counted) -> Option<u32> {
    let mut product = 1u32;
    for field in field_sorts(values, sort, k) {
        let factor = match counted {
            Counted::All => values.cardinality(field)?,
            Counted::Listed => values.listed_count(field)?,
        };
        product = product.checked_mul(factor)?;
    }
    Some(product)
}

/// The constructor of the value with this number, and the value's number among those that it builds. The base comes
/// first, so the descent into a field ends.
fn nth_constructor(values: &mut Values, sort: SortId, n: u32) -> (u16, u32) {
    let mut rest = count(values, sort, Counted::Listed).map_or(n, |total| n % total);
    let datatype = values.terms.datatype(sort).expect("it is a datatype");
    let (base, positions) = (datatype.base, datatype.positions());
    for k in [base].into_iter().chain(positions.filter(|&k| k != base)) {
        match count_built(values, sort, k, Counted::Listed) {
            Some(built) if rest >= built => rest -= built,
            _ => return (k, rest),
        }
    }
    unreachable!("the constructors have all the values")
}

/// The top of a value.
enum Level {
    Value(TermId),
    /// An application whose argument at `position` has yet to become the value with this sort and number.
    Open {
        op: Op,
        args: Vec<TermId>,
        position: usize,
        inner: (SortId, u32),
    },
}

/// The finite fields of a value take the lowest digits of its number, and the first infinite one takes the rest.
fn top_level(values: &mut Values, sort: SortId, n: u32) -> Level {
    if let Some(&value) = known(values).values.get(&(sort, n)) {
        return Level::Value(value);
    }
    if let Some((_, element)) = values.terms.array_parts(sort)
        && values.terms.has_data(element)
        && values.cardinality(element).is_none()
    {
        return Level::Open { op: Op::Const, args: vec![TermId::TRUE], position: 0, inner: (element, n) };
    }
    if values.terms.datatype(sort).is_none() {
        return Level::Value(values.nth(sort, n));
    }
    let (k, mut rest) = nth_constructor(values, sort, n);
    let fields = field_sorts(values, sort, k);
    let (mut args, mut first_infinite) = (Vec::new(), None);
    for (position, &field) in fields.iter().enumerate() {
        let base = values.listed_count(field);
        if base.is_none() {
            first_infinite.get_or_insert(position);
        }
        args.push(values.nth(field, rest % base.unwrap_or(1)));
        rest /= base.unwrap_or(1);
    }
    let op = Op::Constructor(k);
    if let Some(position) = first_infinite
        && rest > 0
    {
        return Level::Open { op, args, position, inner: (fields[position], rest) };
    }
    let value = values.terms.make(op, &args, sort);
    known(values).values.insert((sort, n), value);
    Level::Value(value)
}

/// A value can be as deep as its number, so this does not recurse into infinite fields.
pub(super) fn nth_value(values: &mut Values, sort: SortId, n: u32) -> TermId {
    let (mut wanted, mut open) = ((sort, n), Vec::new());
    let mut value = loop {
        match top_level(values, wanted.0, wanted.1) {
            Level::Value(value) => break value,
            Level::Open { op, args, position, inner } => {
                open.push((wanted, op, args, position));
                wanted = inner;
            }
        }
    };
    while let Some(((sort, n), op, mut args, position)) = open.pop() {
        args[position] = value;
        value = values.terms.make(op, &args, sort);
        known(values).values.insert((sort, n), value);
    }
    value
}
