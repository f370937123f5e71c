//! Gives each class of a datatype its value: a constructor, applied to the values of its fields.

use super::shapes::{Shape, Shapes};
use crate::terms::{Op, SortId, TermId, Terms};
use crate::theories::model::{Access, Component, Ground, Valuation};

/// What a valuation knows of datatypes.
#[derive(Default)]
struct Choices {
    shapes: Option<Shapes>,
    /// The number of the next fresh value of any recursive datatype. Were each counted apart, a fresh value could
    /// always be that of a constructor with another in it.
    next_recursive: u32,
    /// How often the distance between those numbers has been doubled.
    spreads: u32,
}

fn choices(valuation: &mut Valuation) -> &mut Choices {
    valuation.extensions.get()
}

pub(super) fn shape_of<'a>(valuation: &'a mut Valuation, ground: &Ground, term: TermId) -> Option<&'a Shape> {
    choices(valuation).shapes.get_or_insert_with(|| Shapes::new(ground)).classes.get(&ground.class(term))
}

pub(super) fn fresh_value(valuation: &mut Valuation, sort: SortId) -> TermId {
    if !valuation.values.terms.datatype(sort).is_some_and(|datatype| datatype.is_recursive) {
        return valuation.next_unused(sort);
    }
    let choices = choices(valuation);
    let n = choices.next_recursive;
    choices.next_recursive = n.wrapping_add(2u32.saturating_pow(choices.spreads));
    valuation.values.nth(sort, n)
}

/// Has the fresh values chosen again, this time twice as far apart. Returns the number of the largest so far.
pub(super) fn spread(valuation: &mut Valuation) -> u32 {
    valuation.forget(Terms::has_data);
    let choices = choices(valuation);
    choices.spreads += 1;
    choices.next_recursive
}

/// The constructor of a class, and a term for each of its fields that has one.
fn fields(valuation: &mut Valuation, ground: &Ground, term: TermId) -> Option<(u16, Vec<Option<TermId>>)> {
    let (shape, datatype) = (shape_of(valuation, ground, term)?, ground.terms.datatype_of(term));
    let k = shape.constructor(datatype);
    let positions = 0..datatype.fields(k).len() as u16;
    Some((k, positions.map(|j| shape.field(ground, k, j)).collect()))
}

pub(super) fn components(valuation: &mut Valuation, ground: &Ground, term: TermId) -> Vec<Component> {
    let (k, fields) = fields(valuation, ground, term).unwrap_or_default();
    let mut components = Vec::new();
    for (j, field) in fields.into_iter().enumerate().rev() {
        if let Some(field) = field {
            components.push((field, Access::Operator(Op::Selector(k, j as u16))));
        }
    }
    components
}

pub(super) fn assemble(valuation: &mut Valuation, ground: &mut Ground, term: TermId) -> TermId {
    let sort = ground.terms.sort(term);
    let Some((k, fields)) = fields(valuation, ground, term) else { return valuation.fresh(sort) };
    let mut args = Vec::new();
    for (j, field) in fields.into_iter().enumerate() {
        args.push(match field {
            Some(field) => valuation.component(ground, field),
            None => valuation.fresh(ground.terms.datatype_of(term).fields(k)[j].1),
        });
    }
    valuation.values.terms.make(Op::Constructor(k), &args, sort)
}
