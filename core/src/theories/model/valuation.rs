//! The values that the terms of a ground model stand for, once the theories find no fault with its classes.

use super::Ground;
use super::values::Values;
use crate::ground::DeltaRational;
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, SortId, TermId, Terms, Theory};
use crate::theories::{Extensions, Strategy, TheoryPlugin, owner_of};

/// The values of the ground solver's terms, worked out as they are asked for.
pub(crate) struct Valuation {
    pub(crate) values: Values,
    pub(crate) strategy: Strategy,
    /// A value of δ at which every bound holds, and different numbers stay different.
    delta: Number,
    /// By term: the values that are read off the ground model.
    by_term: Map<TermId, TermId>,
    /// By the root of a class: the values that are chosen or assembled.
    by_class: Map<TermId, TermId>,
    /// By sort: how many values have been handed out as fresh ones.
    used: Map<SortId, u32>,
    /// The classes that would have to be parts of themselves. While there are any, some values are arbitrary.
    pub(crate) cycles: Vec<Cycle>,
    pub(crate) extensions: Extensions,
}

/// How a value is part of another.
#[derive(Clone, Copy)]
pub(crate) enum Access {
    /// As the result of this operator.
    Operator(Op),
    /// As the cell at this index.
    Cell(TermId),
    Index,
    /// As what the cells hold that are not read.
    Default,
}

/// A term for a part of a value.
pub(crate) type Component = (TermId, Access);

/// Terms, each with the access to the next. The last leads to the first.
pub(crate) type Cycle = Vec<(TermId, Access)>;

/// A term whose value waits for those of its components, from the last of them down.
struct Pending {
    term: TermId,
    components: Vec<Component>,
}

impl Pending {
    /// The term, with the access to the component that it waits for.
    fn hop(&self) -> (TermId, Access) {
        (self.term, self.components[self.components.len() - 1].1)
    }
}

/// The terms whose values the model depends on.
pub(super) fn observed(ground: &Ground) -> Vec<TermId> {
    let mut terms: Vec<_> = ground.disequalities().into_iter().flatten().collect();
    for &application in ground.applications() {
        terms.extend(ground.terms.args(application));
        terms.push(application);
    }
    terms
}

/// A value of δ that keeps the order of the observed numbers.
fn choose_delta(ground: &mut Ground, theory: Theory, observed: &[TermId]) -> Number {
    let mut numbers = vec![DeltaRational::default()];
    for &term in observed {
        let has_undef = theory.is_maxdiff() && ground.terms.is_array(term);
        let term = if has_undef { ground.terms.undef_in(term) } else { term };
        if ground.terms.sort(term).is_numeric() {
            numbers.push(ground.numeric_value(term));
        }
    }
    let mut delta = ground.delta();
    if numbers.iter().any(|number| !number.delta.is_zero()) {
        numbers.sort_unstable();
        for pair in numbers.windows(2) {
            pair[0].keep_below(&pair[1], &mut delta);
        }
    }
    delta
}

fn assembler(ground: &Ground, term: TermId) -> &'static dyn TheoryPlugin {
    owner_of(&ground.terms, ground.terms.sort(term)).expect("only a theory's values have components")
}

impl Valuation {
    /// The free sorts in `closed_sorts` get no elements but those that are observed.
    pub(crate) fn new(ground: &mut Ground, theory: Theory, strategy: &Strategy, closed_sorts: &[SortId]) -> Self {
        let observed = observed(ground);
        let mut valuation = Self {
            delta: choose_delta(ground, theory, &observed),
            values: Values::new(ground.terms.sibling(), theory),
            strategy: strategy.clone(),
            by_term: Map::default(),
            by_class: Map::default(),
            used: Map::default(),
            cycles: Vec::new(),
            extensions: Extensions::default(),
        };
        for &sort in closed_sorts {
            for &term in &observed {
                if ground.terms.sort(term) == sort {
                    valuation.of(ground, term);
                }
            }
            let size = valuation.used.get(&sort).copied().unwrap_or(1);
            valuation.values.closed_sorts.insert(sort, size);
        }
        valuation
    }

    /// A value for something of which the model says nothing.
    pub(crate) fn fresh(&mut self, sort: SortId) -> TermId {
        match owner_of(&self.values.terms, sort) {
            Some(owner) => owner.fresh_value(self, sort),
            None => self.next_unused(sort),
        }
    }

    /// The first value of a sort that this method has not given yet.
    pub(crate) fn next_unused(&mut self, sort: SortId) -> TermId {
        let used = self.used.entry(sort).or_default();
        let n = *used;
        *used += 1;
        self.values.nth(sort, n)
    }

    /// Has the values of some sorts chosen anew.
    pub(crate) fn forget(&mut self, is_forgotten: impl Fn(&Terms, SortId) -> bool) {
        let terms = &self.values.terms;
        self.by_class.retain(|_, value| !is_forgotten(terms, terms.sort(*value)));
        self.cycles.clear();
    }

    /// The value of a term that is observed or has no arguments, as a term of `values`.
    pub(crate) fn of(&mut self, ground: &mut Ground, root: TermId) -> TermId {
        if let Some(value) = self.ready(ground, root) {
            return value;
        }
        let mut path = vec![self.pending(ground, root)];
        // By the root of a class: its position on the path.
        let mut depths = Map::from_iter([(ground.class(root), 0)]);
        loop {
            let top = path.len() - 1;
            let Some(&(component, _)) = path[top].components.last() else {
                let term = path[top].term;
                let value = assembler(ground, term).assemble(self, ground, term);
                self.by_class.insert(ground.class(term), value);
                if top == 0 {
                    return value;
                }
                path.pop();
                continue;
            };
            if self.ready(ground, component).is_none() {
                let depth = *depths.entry(ground.class(component)).or_insert(top + 1);
                if depth > top {
                    path.push(self.pending(ground, component));
                    continue;
                }
                self.cycles.push(path[depth..].iter().map(Pending::hop).collect());
            }
            path[top].components.pop();
        }
    }

    fn pending(&mut self, ground: &mut Ground, term: TermId) -> Pending {
        Pending { term, components: assembler(ground, term).components(self, ground, term) }
    }

    /// The value of a term, unless it is made of others and has yet to be assembled.
    fn ready(&mut self, ground: &mut Ground, term: TermId) -> Option<TermId> {
        let sort = ground.terms.sort(term);
        if sort == SortId::BOOL {
            let literal = Literal::of(&mut ground.terms, term);
            return Some(TermId::from_bool(term == TermId::TRUE || ground.holds(literal)));
        }
        if let Some(&value) = self.by_term.get(&term) {
            return Some(value);
        }
        if let Some(value) = self.read_off(ground, term) {
            self.by_term.insert(term, value);
            return Some(value);
        }
        let class = ground.class(term);
        if !self.by_class.contains_key(&class) && owner_of(&ground.terms, sort).is_none() {
            let element = self.next_unused(sort);
            self.by_class.insert(class, element);
        }
        self.by_class.get(&class).copied()
    }

    fn read_off(&mut self, ground: &mut Ground, term: TermId) -> Option<TermId> {
        let sort = ground.terms.sort(term);
        if !sort.is_numeric() {
            return owner_of(&ground.terms, sort)?.atomic_value(self, ground, term);
        }
        // A dense search gives integers fractional values. Its models are looked at, but never given out.
        let value = ground.numeric_value(term).at(&self.delta);
        let sort = if value.is_integer() { sort } else { SortId::REAL };
        Some(self.values.terms.numeral(value, sort))
    }

    /// The value of a component. Any will do for one on a cycle, and for a default that no cell holds.
    pub(crate) fn component(&mut self, ground: &mut Ground, term: TermId) -> TermId {
        match self.ready(ground, term) {
            Some(value) => value,
            None => self.values.nth(ground.terms.sort(term), 0),
        }
    }
}
