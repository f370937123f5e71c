//! Ways to look at a certificate. Nothing here lies between its bytes and its verdict. `views.rs` belongs to the
//! binary.

mod axioms;
mod diff;
mod evidence;
mod json;
mod line;
mod obligations;
mod query;
mod show;
#[cfg(feature = "z3")]
mod strength;

use std::fmt;

use maxdiff_certs::Op;
use maxdiff_certs::format2::{Constructor, Datatype};

use axioms::axiom;
pub use diff::diff;
pub use json::to_json;
pub use obligations::obligations;
pub use query::query;
pub use show::show;

use crate::Problem;
use crate::claim::theory_name;
use crate::decode::decode;
use crate::error::{Result, is_control};
use crate::rules::Clause;
use crate::terms::print::quote;
use crate::terms::{Term, Terms};

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("queries", &self.queries().len()).finish_non_exhaustive()
    }
}

/// A line in which no name can start another.
fn escaped(line: &str) -> String {
    let mut text = String::with_capacity(line.len());
    line.chars().for_each(|c| if is_control(c) { text.extend(c.escape_default()) } else { text.push(c) });
    text
}

/// `(List Int) = nil | (cons (head Int) (tail (List Int)))`
fn datatype_line(terms: &Terms, datatype: &Datatype) -> Result<String> {
    let mut forms = Vec::new();
    for Constructor { name, fields } in &datatype.constructors {
        terms.budget.keep(fields.iter().map(|field| 2 * terms.sorts.text(field.1).len()).sum())?;
        let field = |(name, sort): &(String, _)| format!(" ({} {})", quote(name), terms.sorts.text(*sort));
        let fields: String = fields.iter().map(field).collect();
        forms.push(if fields.is_empty() { quote(name).into_owned() } else { format!("({}{fields})", quote(name)) });
    }
    Ok(format!("{} = {}", terms.sorts.text(datatype.sort), forms.join(" | ")))
}

/// A clause as one formula.
fn disjunction(terms: &mut Terms, clause: &Clause) -> Result<Term> {
    let mut formulas = Vec::new();
    for lit in clause {
        formulas.push(if lit.is_positive() { lit.atom() } else { terms.apply(Op::Not, vec![lit.atom()])? });
    }
    if let [only] = formulas[..] { Ok(only) } else { terms.apply(Op::Or, formulas) }
}
