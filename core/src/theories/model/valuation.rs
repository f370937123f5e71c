//! The values that the terms of a ground model without faults stand for.

use super::Ground;
use super::graph::{Graph, members_by_sort};
use super::shapes::{Shape, Shapes};
use super::values::{Cells, Values};
use crate::ground::{DeltaRational, Value};
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, Sort, SortId, TermId, Theory};

/// So many indexes can be gone through one by one.
const FEW_INDEXES: u32 = 16;

/// The values of the ground solver's terms, worked out as they are asked for.
pub(crate) struct Valuation {
    pub(crate) values: Values,
    pub(super) theory: Theory,
    delta: Number,
    /// By the root of a class; for numbers and words, by term.
    known: Map<TermId, TermId>,
    /// The array sorts whose classes have their `layouts`.
    laid_out: Vec<SortId>,
    /// By the root of a class of arrays: the reads that reach it, and the position of its default.
    layouts: Map<TermId, (Vec<TermId>, usize)>,
    defaults: Vec<Filling>,
    shapes: Option<Shapes>,
    /// By sort: how many values have been handed out as new ones.
    used: Map<SortId, u32>,
    /// The number of the next new value of any recursive datatype. Were each counted apart, a new value could always be
    /// that of a constructor with another in it.
    next_recursive: u32,
    /// How far apart those numbers are.
    stride: u32,
    /// The classes that would have to be parts of themselves. While there are any, some values are arbitrary.
    pub(crate) cycles: Vec<Cycle>,
}

/// What the arrays that writes connect hold where nothing is read.
#[derive(Clone, Copy)]
enum Filling {
    /// That of a constant array among them.
    Term(TermId),
    /// A new value, once it is chosen.
    New(Option<TermId>),
}

/// How a value is part of another.
#[derive(Clone, Copy)]
pub(crate) enum Way {
    /// By this selector.
    Field(Op),
    /// As the cell at this index.
    Cell(TermId),
    Index,
    Default,
}

/// Terms, each with the way to the next. The last leads to the first.
pub(crate) type Cycle = Vec<(TermId, Way)>;

/// A term whose value waits for those of its parts, from the last of them down.
struct Pending {
    term: TermId,
    parts: Vec<(TermId, Way)>,
}

/// The terms whose values the model depends on.
pub(super) fn observed(ground: &Ground) -> Vec<TermId> {
    let mut terms: Vec<_> = ground.disequalities().into_iter().flatten().collect();
    for &application in ground.applications() {
        terms.extend(ground.terms.args(application).iter().chain([&application]));
    }
    terms
}

/// The unsigned number of a word in the model.
pub(crate) fn bit_vector_value(ground: &mut Ground, word: TermId) -> Number {
    if ground.terms.is_bitwise && ground.terms.bits(word).is_none() {
        return (0..ground.terms.width(word)).rev().fold(Number::ZERO, |high, position| {
            let bit = ground.terms.has_bit(word, position);
            &(&high + &high) + &i64::from(ground.holds(bit)).into()
        });
    }
    let terms = &mut ground.terms;
    let word = terms.round_trip(word).unwrap_or(word);
    let number = terms.operand(word, terms.view(word));
    ground.numeric_value(number).real.low_bits(ground.terms.width(word))
}

impl Valuation {
    /// The free sorts in `closed` get no elements but those that are observed.
    pub(crate) fn new(ground: &mut Ground, theory: Theory, closed: &[SortId]) -> Self {
        let observed = observed(ground);
        let mut quantities = vec![DeltaRational::default()];
        for &term in &observed {
            if theory.is_maxdiff() && ground.terms.is_array(term) {
                let undef = ground.terms.undef_in(term);
                quantities.extend(ground.terms.sort(undef).is_numeric().then(|| ground.numeric_value(undef)));
            }
            quantities.extend(ground.terms.sort(term).is_numeric().then(|| ground.numeric_value(term)));
        }
        let mut delta = ground.delta();
        if quantities.iter().any(|quantity| !quantity.delta.is_zero()) {
            quantities.sort_unstable();
            quantities.windows(2).for_each(|pair| pair[0].keep_below(&pair[1], &mut delta));
        }
        let values = Values::new(ground.terms.sibling(), theory);
        let (known, laid_out, layouts, defaults, shapes, used, cycles) = Default::default();
        let mut valuation = Self {
            values,
            theory,
            delta,
            known,
            laid_out,
            layouts,
            defaults,
            shapes,
            used,
            next_recursive: 0,
            stride: 1,
            cycles,
        };
        for &sort in closed {
            for &term in &observed {
                if ground.terms.sort(term) == sort {
                    valuation.of(ground, term);
                }
            }
            valuation.values.closed.insert(sort, valuation.used.get(&sort).copied().unwrap_or(1));
        }
        valuation
    }

    fn fresh(&mut self, sort: SortId) -> TermId {
        let is_recursive = self.values.terms.datatype(sort).is_some_and(|datatype| datatype.is_recursive);
        let (next, step) = match is_recursive {
            true => (&mut self.next_recursive, self.stride),
            false => (self.used.entry(sort).or_default(), 1),
        };
        let n = std::mem::replace(next, next.wrapping_add(step));
        self.values.nth(sort, n)
    }

    /// Chooses again for the datatypes that are free to have any value, this time farther apart. Returns the number of
    /// the largest value so far.
    pub(crate) fn spread(&mut self) -> u32 {
        let values = &self.values.terms;
        self.known.retain(|_, value| !values.has_data(values.sort(*value)));
        self.cycles.clear();
        self.stride = self.stride.saturating_mul(2);
        self.next_recursive
    }

    pub(crate) fn shape(&mut self, ground: &Ground, term: TermId) -> Option<&Shape> {
        self.shapes.get_or_insert_with(|| Shapes::new(ground)).classes.get(&ground.class(term))
    }

    /// The value of a term that is observed or has no arguments, as a term of `values`.
    pub(super) fn of(&mut self, ground: &mut Ground, root: TermId) -> TermId {
        if let Some(value) = self.ready(ground, root) {
            return value;
        }
        let mut path = vec![Pending { term: root, parts: self.parts(ground, root) }];
        let mut depths = Map::from_iter([(ground.class(root), 0)]);
        loop {
            let top = path.len() - 1;
            let Some(&(part, _)) = path[top].parts.last() else {
                let value = self.assemble(ground, path[top].term);
                self.known.insert(ground.class(path[top].term), value);
                if top == 0 {
                    return value;
                }
                path.pop();
                continue;
            };
            if self.ready(ground, part).is_none() {
                let depth = *depths.entry(ground.class(part)).or_insert(top + 1);
                if depth > top {
                    path.push(Pending { term: part, parts: self.parts(ground, part) });
                    continue;
                }
                let hop = |pending: &Pending| (pending.term, pending.parts[pending.parts.len() - 1].1);
                self.cycles.push(path[depth..].iter().map(hop).collect());
            }
            path[top].parts.pop();
        }
    }

    /// The value of a term, unless it is made of others and has yet to be assembled.
    fn ready(&mut self, ground: &mut Ground, term: TermId) -> Option<TermId> {
        let sort = ground.terms.sort(term);
        let key = if sort.is_numeric() || sort.width().is_some() { term } else { ground.class(term) };
        if let Some(&value) = self.known.get(&key) {
            return Some(value);
        }
        let value = match ground.terms.sort_kind(sort) {
            Sort::Bool => {
                let literal = Literal::of(&mut ground.terms, term);
                return Some(TermId::from_bool(term == TermId::TRUE || ground.holds(literal)));
            }
            Sort::Int | Sort::Real => {
                // A dense search gives integers fractional values. Its models are looked at, but never given out.
                let value = ground.numeric_value(term).at(&self.delta);
                let sort = if value.is_integer() { sort } else { SortId::REAL };
                self.values.terms.numeral(value, sort)
            }
            &Sort::BitVector { width } => self.values.terms.bit_vector_literal(&bit_vector_value(ground, term), width),
            Sort::Free { .. } => self.fresh(sort),
            Sort::Array { .. } | Sort::Data { .. } => return None,
        };
        Some(*self.known.entry(key).or_insert(value))
    }

    /// The constructor of a class of a datatype, and the terms for its fields.
    fn fields(&mut self, ground: &Ground, term: TermId) -> Option<(u16, Vec<Option<TermId>>)> {
        let (shape, datatype) = (self.shape(ground, term)?, ground.terms.datatype_of(term));
        let k = shape.constructor(datatype);
        Some((k, (0..datatype.fields(k).len() as u16).map(|j| shape.field(ground, k, j)).collect()))
    }

    /// The terms whose values make up that of an array or of a datatype, last first.
    fn parts(&mut self, ground: &mut Ground, term: TermId) -> Vec<(TermId, Way)> {
        if ground.terms.is_data(term) {
            let (k, fields) = self.fields(ground, term).unwrap_or_default();
            let part = |(j, field): (usize, Option<_>)| Some((field?, Way::Field(Op::Selector(k, j as u16))));
            return fields.into_iter().enumerate().rev().filter_map(part).collect();
        }
        let sort = ground.terms.sort(term);
        if !self.laid_out.contains(&sort) {
            self.lay_out_arrays(ground, sort);
        }
        let Some((reads, default)) = self.layouts.get(&ground.class(term)) else { return Vec::new() };
        let mut parts = Vec::new();
        if let Filling::Term(filling) = self.defaults[*default]
            && self.values.cardinality(ground.terms.parts_of(term).0).is_none_or(|size| reads.len() < size as usize)
        {
            parts.push((filling, Way::Default));
        }
        for &read in reads.iter().rev() {
            let index = ground.terms.args(read)[1];
            parts.extend([(read, Way::Cell(index)), (index, Way::Index)]);
        }
        parts
    }

    /// The value of a part. Any will do for one on a cycle, and for a default that no cell holds.
    fn part(&mut self, ground: &mut Ground, term: TermId) -> TermId {
        self.ready(ground, term).unwrap_or_else(|| self.values.nth(ground.terms.sort(term), 0))
    }

    /// The value of an array or of a datatype, once its parts have theirs.
    fn assemble(&mut self, ground: &mut Ground, term: TermId) -> TermId {
        let sort = ground.terms.sort(term);
        if let Some((k, fields)) =
            self.values.terms.datatype(sort).is_some().then(|| self.fields(ground, term)).flatten()
        {
            let value = |(j, field): (usize, _)| match field {
                Some(field) => self.part(ground, field),
                None => self.fresh(ground.terms.datatype_of(term).fields(k)[j].1),
            };
            let args: Vec<_> = fields.into_iter().enumerate().map(value).collect();
            return self.values.terms.make(Op::Constructor(k), &args, sort);
        }
        let Some((reads, position)) = self.layouts.get(&ground.class(term)).cloned() else { return self.fresh(sort) };
        let cell = |read| (self.part(ground, ground.terms.args(read)[1]), self.part(ground, read));
        let cells: Cells = reads.into_iter().map(cell).collect();
        let default = match self.defaults[position] {
            Filling::Term(filling) => self.part(ground, filling),
            Filling::New(Some(value)) => value,
            Filling::New(None) => {
                let value = self.fresh(ground.terms.parts_of(term).1);
                self.defaults[position] = Filling::New(Some(value));
                value
            }
        };
        self.values.array(sort, default, cells)
    }

    /// A term without symbols for the value of an index of a finite sort, or else the index itself. A lemma about the
    /// former belongs to any partition, and there are only so many.
    pub(crate) fn plain_index(&mut self, ground: &mut Ground, index: TermId) -> TermId {
        let value = self.of(ground, index);
        let is_finite = self.values.cardinality(ground.terms.sort(index)).is_some_and(|size| size <= FEW_INDEXES);
        is_finite.then(|| self.values.spell(value, &mut ground.terms)).flatten().unwrap_or(index)
    }

    /// A term for an index at which an array holds its default.
    pub(crate) fn unread_index(&mut self, ground: &mut Ground, array: TermId) -> Option<TermId> {
        let (reads, sort) = (self.layouts.get(&ground.class(array))?.0.clone(), ground.terms.parts_of(array).0);
        let taken: Vec<_> = reads.into_iter().map(|read| self.of(ground, ground.terms.args(read)[1])).collect();
        let unread = (0..=taken.len() as u32).map(|n| self.values.nth(sort, n)).find(|index| !taken.contains(index))?;
        self.values.spell(unread, &mut ground.terms)
    }

    /// An index as the graph needs it: arrays that are equal cell by cell are one index. Classes of datatypes count as
    /// different, until their own theory finds that they cannot.
    pub(crate) fn index(&mut self, ground: &mut Ground, term: TermId) -> Value {
        let is_by_value = ground.terms.is_array(term) && !ground.terms.has_data(ground.terms.sort(term));
        if is_by_value { Value::Class(self.of(ground, term)) } else { ground.value(term) }
    }

    /// A cell holds what a read that reaches it holds, or else the default of all arrays that writes connect it to.
    fn lay_out_arrays(&mut self, ground: &mut Ground, sort: SortId) {
        self.laid_out.push(sort);
        let members = members_by_sort(ground, |_| true).remove(&sort).unwrap_or_default();
        let graph = Graph::new(ground, self.theory, sort, &members, |ground, index| self.index(ground, index));
        let mut layouts = vec![(Vec::new(), 0); graph.classes.len()];
        for (index, reads) in &graph.reads {
            let mut reached = vec![false; graph.classes.len()];
            for &(class, read) in reads {
                graph
                    .explore(class, Some(index), &mut reached)
                    .iter()
                    .for_each(|visit| layouts[visit.class].0.push(read));
            }
        }
        let mut reached = vec![false; graph.classes.len()];
        for start in 0..graph.classes.len() {
            let component = graph.explore(start, None, &mut reached);
            component.iter().for_each(|visit| layouts[visit.class].1 = self.defaults.len());
            let constant = |class: usize| graph.classes[if self.theory.is_maxdiff() { 0 } else { class }].constant;
            let filling = component.iter().find_map(|visit| constant(visit.class)).map(|it| ground.terms.filling(it));
            self.defaults.extend((!component.is_empty()).then(|| filling.map_or(Filling::New(None), Filling::Term)));
        }
        self.layouts.extend(graph.positions.iter().map(|(&root, &class)| (root, std::mem::take(&mut layouts[class]))));
    }
}
