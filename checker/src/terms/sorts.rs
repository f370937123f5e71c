//! Hash-consed sorts. They nest at most 100 deep, so recursion over them is safe.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use maxdiff_certs::{SortId, Theory};

use super::Terms;
use super::print::quote;
use crate::error::{Result, refuse, require};
use crate::limits;

pub(crate) const BOOL: SortId = SortId(0);
pub(crate) const INT: SortId = SortId(1);
pub(crate) const REAL: SortId = SortId(2);

/// A sort without its arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// `Bool`, `Int`, `Real` or `Array`
    Builtin(&'static str),
    Word(u32),
    /// A declared sort, which may be a datatype.
    Free(String),
    /// The parameter at this position, in a script's `define-sort` or datatype.
    Parameter(usize),
}

pub(crate) const ARRAY: Head = Head::Builtin("Array");

/// The sorts that stand for parameters.
pub(crate) type Arguments = HashMap<usize, SortId>;

struct Facts {
    nesting: usize,
    nodes: usize,
    text: String,
}

pub(crate) struct Sorts(IndexMap<(Head, Vec<SortId>), Facts, RandomState>);

impl Sorts {
    pub(super) fn new() -> Self {
        let entry = |name| ((Head::Builtin(name), Vec::new()), Facts { nesting: 0, nodes: 1, text: name.to_owned() });
        Self(["Bool", "Int", "Real"].into_iter().map(entry).collect())
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.0.len() as u32).map(SortId)
    }

    pub(crate) fn get(&self, id: SortId) -> &(Head, Vec<SortId>) {
        self.0.get_index(id.0 as usize).expect("a sort of this table").0
    }

    pub(crate) fn find(&self, sort: &(Head, Vec<SortId>)) -> Option<SortId> {
        self.0.get_index_of(sort).map(|index| SortId(index as u32))
    }

    /// The name of a declared sort.
    pub(crate) fn name(&self, id: SortId) -> Option<&str> {
        if let Head::Free(name) = &self.get(id).0 { Some(name) } else { None }
    }

    /// The sort in SMT-LIB.
    pub(crate) fn text(&self, id: SortId) -> &str {
        &self.0[id.0 as usize].text
    }

    /// The sort as the suffix of an AXDInterpolator symbol: `Int`, `ArrayIntInt`.
    pub(crate) fn suffix(&self, id: SortId) -> String {
        self.text(id).replace(['(', ')', ' ', '|'], "")
    }

    pub(crate) fn is_array(&self, id: SortId) -> bool {
        self.get(id).0 == ARRAY
    }

    /// The index and element sorts of an array sort.
    pub(crate) fn array(&self, id: SortId) -> Result<(SortId, SortId)> {
        require!(self.is_array(id), Term, "{} is no array sort", self.text(id));
        Ok((self.get(id).1[0], self.get(id).1[1]))
    }
}

impl Terms {
    /// The index sort of every array in a maxdiff theory.
    pub(crate) fn index_sort(&self) -> SortId {
        if self.theory == Theory::MaxdiffLra { REAL } else { INT }
    }

    pub(crate) fn add_sort(&mut self, head: Head, args: Vec<SortId>) -> Result<SortId> {
        if head == ARRAY && self.is_maxdiff() {
            let fits = args[0] == self.index_sort() || matches!(self.sorts.get(args[0]).0, Head::Parameter(_));
            require!(fits, Theory, "this theory has no arrays indexed by {}", self.sorts.text(args[0]));
        }
        let sort = (head, args);
        self.budget.spend(16 + sort.1.len() + if let Head::Free(name) = &sort.0 { name.len() } else { 0 })?;
        if let Some(id) = self.sorts.find(&sort) {
            return Ok(id);
        }
        let text = match &sort.0 {
            Head::Builtin(name) => (*name).to_owned(),
            Head::Word(width) => format!("(_ BitVec {width})"),
            Head::Free(name) => quote(name).into_owned(),
            Head::Parameter(position) => format!("|{position}|"),
        };
        self.budget.keep(256 + 2 * text.len())?;
        let mut facts = Facts { nesting: 0, nodes: 1, text };
        for arg in sort.1.iter().map(|arg| &self.sorts.0[arg.0 as usize]) {
            facts.nesting = facts.nesting.max(arg.nesting + 1);
            facts.nodes += arg.nodes;
            limits::SORT_NESTING.admit(facts.nesting)?;
            limits::SORT_NODES.admit(facts.nodes)?;
            self.budget.keep(2 * arg.text.len())?;
            facts.text.extend([" ", &arg.text]);
        }
        if !sort.1.is_empty() {
            facts.text = format!("({})", facts.text);
        }
        Ok(SortId(self.sorts.0.insert_full(sort, facts).0 as u32))
    }

    /// `sort` with each of its parameters replaced.
    pub(crate) fn instantiate(&mut self, sort: SortId, arguments: &Arguments) -> Result<SortId> {
        let (head, args) = self.sorts.get(sort).clone();
        if let Head::Parameter(position) = head {
            let Some(&argument) = arguments.get(&position) else { refuse!(Term, "the sort is unclear without `as`") };
            return Ok(argument);
        }
        let args = args.into_iter().map(|arg| self.instantiate(arg, arguments)).collect::<Result<_>>()?;
        self.add_sort(head, args)
    }
}
