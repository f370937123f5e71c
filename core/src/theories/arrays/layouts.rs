//! Gives each class of arrays its value. A cell holds what a read that reaches it holds, or else the default of all
//! arrays that writes connect the class to.

use super::graph::{ArrayGraph, members_by_sort};
use super::plugin::is_compared_by_cells;
use super::values::{self, Cells};
use crate::ground::Value;
use crate::terms::{Map, SortId, TermId};
use crate::theories::model::{Access, Component, Ground, Valuation};

/// What the arrays that writes connect hold where nothing is read.
#[derive(Clone, Copy)]
enum Filling {
    /// That of a constant array among them.
    Term(TermId),
    /// A fresh value, once it is chosen.
    Fresh(Option<TermId>),
}

#[derive(Clone, Default)]
struct ClassLayout {
    /// The reads that reach the class.
    reads: Vec<TermId>,
    /// The position of its filling.
    filling: usize,
}

#[derive(Default)]
struct Layouts {
    /// The sorts whose classes have their layouts.
    sorts: Vec<SortId>,
    /// By the root of a class.
    classes: Map<TermId, ClassLayout>,
    fillings: Vec<Filling>,
}

fn layouts(valuation: &mut Valuation) -> &mut Layouts {
    valuation.extensions.get()
}

fn layout_of(valuation: &mut Valuation, ground: &mut Ground, array: TermId) -> Option<ClassLayout> {
    let sort = ground.terms.sort(array);
    if !layouts(valuation).sorts.contains(&sort) {
        layouts(valuation).sorts.push(sort);
        lay_out(valuation, ground, sort);
    }
    layouts(valuation).classes.get(&ground.class(array)).cloned()
}

fn lay_out(valuation: &mut Valuation, ground: &mut Ground, sort: SortId) {
    let theory = valuation.values.theory;
    let members = members_by_sort(ground, |_| true).remove(&sort).unwrap_or_default();
    let graph = ArrayGraph::new(ground, theory, sort, &members, |ground, index| index_value(valuation, ground, index));
    let mut by_position = vec![ClassLayout::default(); graph.classes.len()];
    for (index, reads) in &graph.reads {
        let mut reached = vec![false; graph.classes.len()];
        for &(class, read) in reads {
            for visit in graph.explore(class, Some(index), &mut reached) {
                by_position[visit.class].reads.push(read);
            }
        }
    }
    let layouts = layouts(valuation);
    let mut reached = vec![false; graph.classes.len()];
    for start in 0..graph.classes.len() {
        if reached[start] {
            continue;
        }
        // In the maxdiff theories every array has the filling of `empty`, which is in the first class.
        let mut constant = if theory.is_maxdiff() { graph.classes[0].constant } else { None };
        for visit in graph.explore(start, None, &mut reached) {
            by_position[visit.class].filling = layouts.fillings.len();
            constant = constant.or(graph.classes[visit.class].constant);
        }
        layouts.fillings.push(match constant {
            Some(constant) => Filling::Term(ground.terms.filling(constant)),
            None => Filling::Fresh(None),
        });
    }
    for (&root, &position) in &graph.positions {
        layouts.classes.insert(root, std::mem::take(&mut by_position[position]));
    }
}

/// An index as the graph needs it: arrays that are equal cell by cell are one index.
pub(super) fn index_value(valuation: &mut Valuation, ground: &mut Ground, index: TermId) -> Value {
    if is_compared_by_cells(&ground.terms, ground.terms.sort(index)) {
        Value::Class(valuation.of(ground, index))
    } else {
        ground.value(index)
    }
}

pub(super) fn components(valuation: &mut Valuation, ground: &mut Ground, array: TermId) -> Vec<Component> {
    let Some(ClassLayout { reads, filling }) = layout_of(valuation, ground, array) else { return Vec::new() };
    let mut components = Vec::new();
    if let Filling::Term(filling) = layouts(valuation).fillings[filling] {
        let index_count = valuation.values.cardinality(ground.terms.parts_of(array).0);
        let has_unread_cell = index_count.is_none_or(|count| reads.len() < count as usize);
        if has_unread_cell {
            components.push((filling, Access::Default));
        }
    }
    for &read in reads.iter().rev() {
        let index = ground.terms.args(read)[1];
        components.extend([(read, Access::Cell(index)), (index, Access::Index)]);
    }
    components
}

pub(super) fn assemble(valuation: &mut Valuation, ground: &mut Ground, array: TermId) -> TermId {
    let sort = ground.terms.sort(array);
    let Some(ClassLayout { reads, filling }) = layout_of(valuation, ground, array) else {
        return valuation.fresh(sort);
    };
    let mut cells = Cells::new();
    for read in reads {
        let index = valuation.component(ground, ground.terms.args(read)[1]);
        cells.insert(index, valuation.component(ground, read));
    }
    let default = match layouts(valuation).fillings[filling] {
        Filling::Term(term) => valuation.component(ground, term),
        Filling::Fresh(Some(value)) => value,
        Filling::Fresh(None) => {
            let value = valuation.fresh(ground.terms.parts_of(array).1);
            layouts(valuation).fillings[filling] = Filling::Fresh(Some(value));
            value
        }
    };
    values::array(&mut valuation.values, sort, default, cells)
}

impl Valuation {
    /// A term without symbols for an index at which an array holds its default.
    pub(crate) fn unread_index(&mut self, ground: &mut Ground, array: TermId) -> Option<TermId> {
        let reads = layout_of(self, ground, array)?.reads;
        let taken: Vec<_> = reads.into_iter().map(|read| self.of(ground, ground.terms.args(read)[1])).collect();
        for n in 0..=taken.len() as u32 {
            let index = self.values.nth(ground.terms.parts_of(array).0, n);
            if !taken.contains(&index) {
                return self.values.spell(index, &mut ground.terms);
            }
        }
        None
    }
}
