//! SMT-LIB text goes in and sort-checked terms come out, and terms are printed back.
//!
//! `decode` turns bytes into text, and `reader` cuts it into commands. `elaborate`, `identifiers` and `sorts` resolve
//! their names in a `Scope` and hand the parts to the `Builder`, which checks sorts and limits. `print` and `indent` go
//! the other way. `bit_vectors` has what is special to those; `datatypes`, `instances` and `patterns` what is special
//! to datatypes; and `abbreviations` the operators of other solvers.
//! The checker has a reader of its own, on purpose: one bug cannot fool both.

mod abbreviations;
mod bit_vectors;
mod builder;
mod datatypes;
mod decode;
mod elaborate;
mod error;
mod form;
mod identifiers;
mod indent;
mod instances;
mod limits;
mod logic;
mod patterns;
mod print;
mod quantifiers;
mod reader;
mod scope;
mod sorts;
mod spelling;
mod spoiled;
mod suggest;

pub(crate) use bit_vectors::bit_vector_sort;
pub(crate) use elaborate::Elaborator;
pub use error::{Error, ErrorKind, Location, Reason};
pub(crate) use error::{Result, fail};
pub(crate) use form::{Form, Items, Kind, parse_number};
pub(crate) use indent::indent;
pub(crate) use logic::Logic;
pub(crate) use quantifiers::Variables;
pub(crate) use reader::Reader;
pub(crate) use scope::{Binding, Scope, ScopeMark};
pub(crate) use spelling::{is_command, quote_string, quote_symbol};
pub(crate) use spoiled::Namespace;
pub(crate) use suggest::{hint, meant_command};
