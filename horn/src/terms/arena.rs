//! The store of terms and sorts.

use std::cell::Cell;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use maxdiff::WordOp;
use rustc_hash::FxBuildHasher;

use super::{Map, Number};

/// A term. Its arguments have smaller numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(u32);

impl Term {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    pub(crate) fn from_bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Sort(u32);

impl Sort {
    pub(crate) const BOOL: Self = Self(0);
    pub(crate) const INT: Self = Self(1);
    pub(crate) const REAL: Self = Self(2);

    pub(crate) fn is_numeric(self) -> bool {
        self == Self::INT || self == Self::REAL
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SortKind {
    Bool,
    Int,
    Real,
    BitVector(u32),
    Array {
        index: Sort,
        element: Sort,
    },
    Free,
    /// The sorts of each constructor's fields.
    Datatype(Vec<Vec<Sort>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// By the number of its own term.
    Variable(u32),
    /// Only while a formula is split into clauses.
    Predicate(u32),
    True,
    False,
    Not,
    And,
    Or,
    Eq,
    /// Never of the sort Bool.
    Ite,
    /// By the position of its value: see `Terms::number`.
    Numeral(u32),
    /// Of leaves and scaled leaves in ascending order, and last perhaps a numeral.
    Add,
    /// A numeral times a leaf.
    Scale,
    /// A product of two terms, neither of which is a numeral.
    Mul,
    RealDiv,
    Div,
    Mod,
    ToReal,
    ToInt,
    Le,
    Lt,
    Select,
    Store,
    /// The array with its argument in every cell.
    Const,
    /// `@diff`: an index at which two arrays differ, if they do.
    Diff,
    /// A bit-vector literal, by the position of its unsigned value.
    Bits(u32),
    BitVector(WordOp),
    Constructor(u32),
    Selector(u32, u32),
    Tester(u32),
    /// In a model, the element of a free sort with this number.
    Element(u32),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    sort: Sort,
    start: u32,
    end: u32,
}

/// A clone has all the terms of the original, under the same numbers.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    sorts: Vec<SortKind>,
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    table: HashTable<(Term, u64)>,
    numbers: Vec<Number>,
    number_positions: Map<Number, u32>,
    copies: Map<(Term, usize), Term>,
    /// The terms built and visited since the last `take_work`.
    pub(super) visits: Cell<u64>,
}

/// How many terms are built or visited in one step of work.
const VISITS_PER_STEP: u64 = 12;

impl Default for Terms {
    fn default() -> Self {
        Self::with_sorts(vec![SortKind::Bool, SortKind::Int, SortKind::Real])
    }
}

impl Terms {
    fn with_sorts(sorts: Vec<SortKind>) -> Self {
        let mut terms = Self {
            sorts,
            nodes: Vec::new(),
            arguments: Vec::new(),
            table: HashTable::new(),
            numbers: Vec::new(),
            number_positions: Map::default(),
            copies: Map::default(),
            visits: Cell::new(0),
        };
        terms.make(Op::True, &[], Sort::BOOL);
        terms.make(Op::False, &[], Sort::BOOL);
        terms
    }

    /// The work done on terms since the last call, in the steps of `maxdiff`.
    pub(crate) fn take_work(&self) -> u64 {
        let visits = self.visits.get();
        self.visits.set(visits % VISITS_PER_STEP);
        visits / VISITS_PER_STEP
    }

    /// The sort of that kind. Each free sort and each datatype is a new one.
    pub(crate) fn make_sort(&mut self, kind: SortKind) -> Sort {
        let is_named = matches!(kind, SortKind::Free | SortKind::Datatype(_));
        if !is_named && let Some(position) = self.sorts.iter().position(|known| *known == kind) {
            return Sort(position as u32);
        }
        self.sorts.push(kind);
        Sort(self.sorts.len() as u32 - 1)
    }

    /// Gives a datatype its constructors, whose fields may have its own sort.
    pub(crate) fn define_datatype(&mut self, sort: Sort, constructors: Vec<Vec<Sort>>) {
        self.sorts[sort.index()] = SortKind::Datatype(constructors);
    }

    pub(crate) fn sort_kind(&self, sort: Sort) -> &SortKind {
        &self.sorts[sort.index()]
    }

    /// The index and element sorts of an array sort.
    pub(crate) fn array_parts(&self, sort: Sort) -> Option<(Sort, Sort)> {
        match *self.sort_kind(sort) {
            SortKind::Array { index, element } => Some((index, element)),
            _ => None,
        }
    }

    pub(crate) fn is_array(&self, term: Term) -> bool {
        self.array_parts(self.sort(term)).is_some()
    }

    /// The width of a bit-vector sort.
    pub(crate) fn width(&self, sort: Sort) -> Option<u32> {
        match *self.sort_kind(sort) {
            SortKind::BitVector(width) => Some(width),
            _ => None,
        }
    }

    /// The fields of a datatype with one constructor.
    pub(crate) fn record_fields(&self, sort: Sort) -> Option<&[Sort]> {
        match self.sort_kind(sort) {
            SortKind::Datatype(constructors) if constructors.len() == 1 => Some(&constructors[0]),
            _ => None,
        }
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    pub(crate) fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    pub(crate) fn args(&self, term: Term) -> &[Term] {
        let node = &self.nodes[term.index()];
        &self.arguments[node.start as usize..node.end as usize]
    }

    pub(crate) fn is_variable(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Variable(_))
    }

    /// The value of a numeral.
    pub(crate) fn number(&self, term: Term) -> Option<&Number> {
        match self.op(term) {
            Op::Numeral(position) => Some(&self.numbers[position as usize]),
            _ => None,
        }
    }

    /// The unsigned value of a bit-vector literal.
    pub(crate) fn bits(&self, term: Term) -> Option<&Number> {
        match self.op(term) {
            Op::Bits(position) => Some(&self.numbers[position as usize]),
            _ => None,
        }
    }

    /// A new variable.
    pub(crate) fn variable(&mut self, sort: Sort) -> Term {
        self.push(Op::Variable(self.nodes.len() as u32), &[], sort)
    }

    /// A new variable for each of the terms, of its sort.
    pub(crate) fn variables_like(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|&term| self.variable(self.sort(term))).collect()
    }

    /// The copy of a variable with this number, which is the same variable each time. Copy 0 is the variable itself.
    pub(crate) fn copy(&mut self, variable: Term, number: usize) -> Term {
        if number == 0 {
            return variable;
        }
        if let Some(&known) = self.copies.get(&(variable, number)) {
            return known;
        }
        let copy = self.variable(self.sort(variable));
        self.copies.insert((variable, number), copy);
        copy
    }

    pub(crate) fn numeral(&mut self, value: Number, sort: Sort) -> Term {
        debug_assert!(sort == Sort::REAL || (sort == Sort::INT && value.is_int()));
        let position = self.number_position(value);
        self.make(Op::Numeral(position), &[], sort)
    }

    /// The bit-vector literal with this unsigned value.
    pub(crate) fn bit_vector(&mut self, value: Number, sort: Sort) -> Term {
        let position = self.number_position(value);
        self.make(Op::Bits(position), &[], sort)
    }

    fn number_position(&mut self, value: Number) -> u32 {
        *self.number_positions.entry(value).or_insert_with_key(|value| {
            self.numbers.push(value.clone());
            self.numbers.len() as u32 - 1
        })
    }

    /// The term with exactly these parts, which must be in normal form.
    pub(super) fn make(&mut self, op: Op, args: &[Term], sort: Sort) -> Term {
        *self.visits.get_mut() += 1 + args.len() as u64 / 4;
        let hash = FxBuildHasher.hash_one((op, sort, args));
        let is_same = |&(term, own): &(Term, u64)| {
            own == hash && self.op(term) == op && self.sort(term) == sort && self.args(term) == args
        };
        if let Some(&(term, _)) = self.table.find(hash, is_same) {
            return term;
        }
        let term = self.push(op, args, sort);
        self.table.insert_unique(hash, (term, hash), |&(_, hash)| hash);
        term
    }

    fn push(&mut self, op: Op, args: &[Term], sort: Sort) -> Term {
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(args);
        self.nodes.push(Node { op, sort, start, end: self.arguments.len() as u32 });
        Term(self.nodes.len() as u32 - 1)
    }
}
