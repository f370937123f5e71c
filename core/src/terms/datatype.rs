//! The definitions of datatypes, and their operators.

use super::{Op, Set, Sort, SortId, TermId, Terms};

/// One form that a value of a datatype can have.
#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub(crate) name: String,
    /// The name of each selector, and its sort.
    pub(crate) fields: Vec<(String, SortId)>,
}

/// What a [`Sort::Data`] stands for. Each instance of a parametric datatype has its own.
#[derive(Clone, Debug)]
pub(crate) struct Datatype {
    pub(crate) constructors: Vec<Constructor>,
    /// A constructor whose fields have values that need no value of this datatype.
    pub(crate) base: u16,
    /// Whether it holds itself. It is then infinite.
    pub(crate) is_recursive: bool,
}

impl Datatype {
    /// The positions of its constructors.
    pub(crate) fn positions(&self) -> std::ops::Range<u16> {
        0..self.constructors.len() as u16
    }

    pub(crate) fn fields(&self, k: u16) -> &[(String, SortId)] {
        &self.constructors[usize::from(k)].fields
    }
}

impl Terms {
    pub(crate) fn is_data(&self, term: TermId) -> bool {
        matches!(self.sort_kind(self.sort(term)), Sort::Data { .. })
    }

    /// Whether the values of a term's sort come in cases. An `ite` of it chooses a case, and is no gate of a circuit.
    pub(crate) fn has_cases(&self, term: TermId) -> bool {
        self.is_data(term)
    }

    /// The definition of the sort of a term that `is_data`.
    pub(crate) fn datatype_of(&self, term: TermId) -> &Datatype {
        self.datatype(self.sort(term)).expect("terms are well sorted")
    }

    /// Whether the sort is a datatype, or an array's with one inside.
    pub(crate) fn has_data(&self, sort: SortId) -> bool {
        match *self.sort_kind(sort) {
            Sort::Data { .. } => true,
            Sort::Array { index, element } => self.has_data(index) || self.has_data(element),
            _ => false,
        }
    }

    /// The sorts of an array's indexes and cells, or of a datatype's fields.
    pub(crate) fn sorts_in(&self, sort: SortId) -> Vec<SortId> {
        let constructors = self.datatype(sort).into_iter().flat_map(|datatype| &datatype.constructors);
        let fields = constructors.flat_map(|constructor| &constructor.fields).map(|field| field.1);
        let mut sorts: Vec<_> = fields.collect();
        if let Some((index, element)) = self.array_parts(sort) {
            sorts.extend([index, element]);
        }
        sorts
    }

    /// The sorts that a value of this one can have somewhere inside.
    pub(crate) fn held_sorts(&self, sort: SortId) -> Set<SortId> {
        let (mut held, mut pending) = (Set::default(), vec![sort]);
        while let Some(sort) = pending.pop() {
            for inner in self.sorts_in(sort) {
                if held.insert(inner) {
                    pending.push(inner);
                }
            }
        }
        held
    }

    /// The sort of a selector or a tester that is applied to `t`.
    pub(crate) fn member_sort(&self, op: Op, t: TermId) -> SortId {
        if let Op::Selector(k, j) = op { self.datatype_of(t).fields(k)[usize::from(j)].1 } else { SortId::BOOL }
    }

    /// `t` as constructor `k` of its own fields.
    pub(crate) fn rebuilt(&mut self, t: TermId, k: u16) -> TermId {
        let count = self.datatype_of(t).fields(k).len() as u16;
        let fields: Vec<_> = (0..count).map(|j| self.apply(Op::Selector(k, j), &[t])).collect();
        self.make(Op::Constructor(k), &fields, self.sort(t))
    }

    /// What a selector or a tester gives for a term that is built by a constructor, unless that is unspecified.
    pub(crate) fn fold_data(&self, op: Op, t: TermId) -> Option<TermId> {
        match (op, self.op(t)) {
            (Op::Tester(k), Op::Constructor(own)) => Some(TermId::from_bool(k == own)),
            (Op::Selector(k, j), Op::Constructor(own)) if k == own => Some(self.args(t)[usize::from(j)]),
            _ => None,
        }
    }
}
