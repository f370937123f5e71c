//! The operators of arrays, on values.

use super::values::{self, Cells};
use crate::terms::{Number, Op, SortId, TermId};
use crate::theories::model::Model;

pub(super) fn evaluate(model: &mut Model, term: TermId, args: &[TermId]) -> Option<TermId> {
    let terms = &mut model.valuation.values.terms;
    let sort = terms.sort(term);
    Some(match (terms.op(term), args) {
        (Op::Empty, _) => term,
        (Op::Undef, _) => undef(model, sort),
        (Op::Const, &[element]) => values::array(&mut model.valuation.values, sort, element, Cells::new()),
        (Op::Select, &[array, index]) => {
            let (default, cells) = open(model, array);
            cells.get(&index).copied().unwrap_or(default)
        }
        (Op::Store, &[array, index, element]) => {
            let is_negative = terms.number(index).is_some_and(Number::is_negative);
            let (default, mut cells) = open(model, array);
            let values = &mut model.valuation.values;
            if !(is_negative && values.theory.is_maxdiff()) {
                cells.insert(index, element);
            }
            values::array(values, sort, default, cells)
        }
        (Op::Len, &[array]) => {
            let empty = terms.empty_like(array);
            nth_difference(model, [array, empty], 1, sort)
        }
        (Op::Diff, &[a, b]) => nth_difference(model, [a, b], 1, sort),
        (Op::IteratedDiff(n), &[a, b]) => nth_difference(model, [a, b], n as usize, sort),
        (Op::Witness, &[a, b]) => match model.look_up(term, args) {
            Some(chosen) => chosen,
            None => nth_difference(model, [a, b], 1, sort),
        },
        _ => return None,
    })
}

fn undef(model: &mut Model, sort: SortId) -> TermId {
    let undef = model.ground.terms.make(Op::Undef, &[], sort);
    model.valuation.of(&mut model.ground, undef)
}

/// The default of an array value, and its other cells.
fn open(model: &mut Model, array: TermId) -> (TermId, Cells) {
    let terms = &model.valuation.values.terms;
    let (_, element_sort) = terms.parts_of(array);
    let (default, cells) = values::open(terms, array);
    (default.unwrap_or_else(|| undef(model, element_sort)), cells)
}

/// The `n`th index from the top at which two arrays differ, or else the first value of the index sort.
fn nth_difference(model: &mut Model, [a, b]: [TermId; 2], n: usize, index_sort: SortId) -> TermId {
    let (a_default, a) = open(model, a);
    let (b_default, b) = open(model, b);
    let values = &mut model.valuation.values;
    let mut indexes: Vec<_> = a.keys().chain(b.keys()).copied().collect();
    if a_default != b_default {
        // One of these is in neither array's cells.
        indexes.extend((0..=indexes.len() as u32).map(|position| values.nth(index_sort, position)));
    }
    indexes.retain(|index| a.get(index).unwrap_or(&a_default) != b.get(index).unwrap_or(&b_default));
    indexes.sort_by_key(|&index| (values.terms.number(index), index));
    indexes.dedup();
    indexes.iter().rev().nth(n - 1).copied().unwrap_or_else(|| values.nth(index_sort, 0))
}
