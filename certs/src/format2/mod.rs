//! Format 2: format 1 with words, datatypes and products of variables. `docs/format-2.md` is its specification.
//!
//! Whatever is the same in both formats keeps its type of format 1. A later theory adds variants at the ends of the
//! enums here, so they are not exhaustive.

mod encoding;
mod rules;
mod words;

use serde::{Deserialize, Serialize};

pub use encoding::{FORMAT_VERSION, Versioned, decode, encode};
pub use rules::{DatatypeRule, Implication, Instance, ProductRule, Summand};
pub use words::{WordOp, WordRule};

use crate::{DiffName, Partition, SortId, Symbol, TermId, Theory};

/// One interpolation query, its answer, and the evidence. But for `datatypes`, as in [`crate::Certificate`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(missing_docs, reason = "the fields are those of format 1")]
pub struct Certificate {
    pub theory: Theory,
    pub sorts: Vec<Sort>,
    /// The declared sorts that are datatypes.
    pub datatypes: Vec<Datatype>,
    pub symbols: Vec<Symbol>,
    pub terms: Vec<Term>,
    pub background: Vec<TermId>,
    pub partitions: Vec<Partition>,
    pub names: Vec<DiffName>,
    pub sub_interpolants: Vec<TermId>,
    pub implications: Vec<Implication>,
}

/// A sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sort {
    /// A sort of format 1. A datatype is a free sort with an entry in [`Certificate::datatypes`].
    Core(crate::Sort),
    /// `(_ BitVec width)`
    Word(u32),
}

/// The definition of one datatype, with sorts in place of its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Datatype {
    /// A free sort: the datatype's name and its arguments.
    pub sort: SortId,
    /// In the order of the declaration.
    pub constructors: Vec<Constructor>,
}

/// One form that a value of a datatype can have.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constructor {
    /// Without the bars of a quoted symbol.
    pub name: String,
    /// For each field, the name of its selector and its sort.
    pub fields: Vec<(String, SortId)>,
}

/// An operator applied to earlier terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Term {
    /// The operator.
    pub op: Op,
    /// Its arguments.
    pub args: Vec<TermId>,
}

/// An operator.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Op {
    /// An operator of format 1. Here factors and divisors need not be constant.
    Core(crate::Op),
    /// An operator of words.
    Word(WordOp),
    /// A constructor: the position of its datatype in [`Certificate::datatypes`], and its own there.
    Constructor(u32, u32),
    /// A selector: the positions of its datatype, its constructor and its field.
    Selector(u32, u32, u32),
    /// `(_ is C)`: the positions of the datatype and of `C`.
    Tester(u32, u32),
}

impl From<crate::Certificate> for Certificate {
    fn from(old: crate::Certificate) -> Self {
        let implication = |old: crate::Implication| Implication {
            instances: old.instances.into_iter().map(Instance::Array).collect(),
            steps: old.steps,
        };
        Self {
            theory: old.theory,
            sorts: old.sorts.into_iter().map(Sort::Core).collect(),
            datatypes: Vec::new(),
            symbols: old.symbols,
            terms: old.terms.into_iter().map(|term| Term { op: Op::Core(term.op), args: term.args }).collect(),
            background: old.background,
            partitions: old.partitions,
            names: old.names,
            sub_interpolants: old.sub_interpolants,
            implications: old.implications.into_iter().map(implication).collect(),
        }
    }
}
