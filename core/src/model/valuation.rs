//! The values that the terms of a ground model without faults stand for.

use super::Ground;
use super::graph::{Graph, members_by_sort};
use super::values::{Cells, Values};
use crate::ground::{Quantity, Value};
use crate::proof::Literal;
use crate::terms::{Map, Number, Sort, SortId, TermId, Theory};

/// The values of the ground solver's terms, worked out as they are asked for.
pub(crate) struct Valuation {
    pub(crate) values: Values,
    pub(super) theory: Theory,
    delta: Number,
    /// By the root of a class.
    known: Map<TermId, TermId>,
    /// The array sorts whose classes are in `known`.
    built: Vec<SortId>,
    /// By sort: how many values have been handed out as new ones.
    used: Map<SortId, u32>,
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
pub(crate) fn word_value(ground: &mut Ground, word: TermId) -> Number {
    let terms = &mut ground.terms;
    let word = terms.round_trip(word).unwrap_or(word);
    let number = terms.operand(word, terms.view(word));
    ground.quantity(number).real.low_bits(ground.terms.width(word))
}

impl Valuation {
    /// The free sorts in `closed` get no elements but those that are observed.
    pub(crate) fn new(ground: &mut Ground, theory: Theory, closed: &[SortId]) -> Self {
        let observed = observed(ground);
        let mut quantities = vec![Quantity::default()];
        for &term in &observed {
            if theory.is_maxdiff() && ground.terms.is_array(term) {
                let undef = ground.terms.undef_in(term);
                quantities.extend(ground.terms.sort(undef).is_numeric().then(|| ground.quantity(undef)));
            }
            quantities.extend(ground.terms.sort(term).is_numeric().then(|| ground.quantity(term)));
        }
        let mut delta = ground.delta();
        if quantities.iter().any(|quantity| !quantity.delta.is_zero()) {
            quantities.sort_unstable();
            quantities.windows(2).for_each(|pair| pair[0].keep_below(&pair[1], &mut delta));
        }
        let values = Values::new(ground.terms.sibling(), theory);
        let mut valuation =
            Self { values, theory, delta, known: Map::default(), built: Vec::new(), used: Map::default() };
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
        let used = self.used.entry(sort).or_default();
        *used += 1;
        let n = *used - 1;
        self.values.nth(sort, n)
    }

    /// The value of a term that is observed or has no arguments, as a term of `values`.
    pub(super) fn of(&mut self, ground: &mut Ground, term: TermId) -> TermId {
        let (sort, class) = (ground.terms.sort(term), ground.class(term));
        match ground.terms.sort_kind(sort) {
            Sort::Bool => {
                let literal = Literal::of(&mut ground.terms, term);
                return TermId::from_bool(term == TermId::TRUE || ground.holds(literal));
            }
            Sort::Int | Sort::Real => {
                // A dense search gives integers fractional values. Its models are looked at, but never given out.
                let value = ground.quantity(term).at(&self.delta);
                let sort = if value.is_integer() { sort } else { SortId::REAL };
                return self.values.terms.numeral(value, sort);
            }
            &Sort::Word { width } => return self.values.terms.literal_word(&word_value(ground, term), width),
            Sort::Array { .. } if !self.built.contains(&sort) => self.build_arrays(ground, sort),
            _ => {}
        }
        self.known.get(&class).copied().unwrap_or_else(|| {
            let value = self.fresh(sort);
            *self.known.entry(class).or_insert(value)
        })
    }

    /// An index as the graph needs it: arrays that are equal cell by cell are one index.
    pub(crate) fn index(&mut self, ground: &mut Ground, term: TermId) -> Value {
        if ground.terms.is_array(term) { Value::Class(self.of(ground, term)) } else { ground.value(term) }
    }

    /// A cell holds what a read that reaches it holds, or else the default of all arrays that writes connect it to.
    fn build_arrays(&mut self, ground: &mut Ground, sort: SortId) {
        self.built.push(sort);
        let (_, element) = ground.terms.array_parts(sort).expect("this is an array's sort");
        let members = members_by_sort(ground, |_| true).remove(&sort).unwrap_or_default();
        let graph = Graph::new(ground, self.theory, sort, &members, |ground, index| self.index(ground, index));
        let mut cells = vec![Cells::new(); graph.classes.len()];
        for (index, reads) in &graph.reads {
            let mut reached = vec![false; graph.classes.len()];
            for &(class, read) in reads {
                let cell = (self.of(ground, ground.terms.args(read)[1]), self.of(ground, read));
                graph
                    .explore(class, Some(index), &mut reached)
                    .iter()
                    .for_each(|visit| cells[visit.class].extend([cell]));
            }
        }
        let (mut arrays, mut reached) = (vec![TermId::TRUE; cells.len()], vec![false; cells.len()]);
        for start in 0..cells.len() {
            let component = graph.explore(start, None, &mut reached);
            if component.is_empty() {
                continue;
            }
            let constant = |class: usize| graph.classes[if self.theory.is_maxdiff() { 0 } else { class }].constant;
            let default = match component.iter().find_map(|visit| constant(visit.class)) {
                Some(constant) => {
                    let filling = ground.terms.filling(constant);
                    self.of(ground, filling)
                }
                None => self.fresh(element),
            };
            for visit in component {
                arrays[visit.class] = self.values.array(sort, default, std::mem::take(&mut cells[visit.class]));
            }
        }
        self.known.extend(graph.positions.iter().map(|(&root, &class)| (root, arrays[class])));
    }
}
