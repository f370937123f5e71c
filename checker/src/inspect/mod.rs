//! Ways to look at a certificate. Nothing here lies between its bytes and its verdict. `views.rs` belongs to the
//! binary.

mod diff;
mod json;
mod obligations;
mod show;
#[cfg(feature = "z3")]
mod strength;

use std::fmt;

use maxdiff_certs::{Instance, Op, Theory};

pub use diff::diff;
pub use json::to_json;
pub use obligations::obligations;
pub use show::show;

use crate::Problem;
use crate::claim::theory_name;
use crate::decode::decode;
use crate::error::{Result, is_control};
use crate::rules::Clause;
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

/// The name of an instance's rule, as in JSON, and its axiom.
fn axiom(instance: &Instance, theory: Theory) -> (&'static str, &'static str) {
    let maxdiff = theory != Theory::SmtLib;
    match instance {
        Instance::ReadWritten { .. } if maxdiff => ("read_written", "i >= 0 -> store(a, i, e)[i] = e"),
        Instance::ReadWritten { .. } => ("read_written", "store(a, i, e)[i] = e"),
        Instance::ReadUnwritten { .. } => ("read_unwritten", "i != j -> store(a, i, e)[j] = a[j]"),
        Instance::ReadConstant { .. } if maxdiff => ("read_constant", "empty[i] = undef"),
        Instance::ReadConstant { .. } => ("read_constant", "const(v)[i] = v"),
        Instance::DifferAtDiff { .. } if maxdiff => ("differ_at_diff", "a != b -> a[diff(a, b)] != b[diff(a, b)]"),
        Instance::DifferAtDiff { .. } => ("differ_at_diff", "a != b -> a[@diff(a, b)] != b[@diff(a, b)]"),
        Instance::FewWrites { .. } => ("few_writes", "n writes leave one of n + 1 distinct cells as it was"),
        Instance::AboveDiff { .. } => ("above_diff", "i > diff(a, b) -> a[i] = b[i]"),
        Instance::DiffOfEqual { .. } => ("diff_of_equal", "a = b -> diff(a, b) = 0"),
        Instance::DiffNotNegative { .. } => ("diff_not_negative", "diff(a, b) >= 0"),
        Instance::BelowZero { .. } => ("below_zero", "i < 0 -> a[i] = undef"),
        Instance::Length { .. } => ("length", "len(a) = diff(a, empty)"),
        Instance::IteratedDiff { n: 1, .. } => ("iterated_diff", "diff_1(a, b) = diff(a, b)"),
        Instance::IteratedDiff { .. } => {
            ("iterated_diff", "diff_n(a, b) = diff_n-1(a, store(b, diff(a, b), a[diff(a, b)]))")
        }
    }
}

/// A clause as one formula.
fn disjunction(terms: &mut Terms, clause: &Clause) -> Result<Term> {
    let mut formulas = Vec::new();
    for lit in clause {
        formulas.push(if lit.is_positive() { lit.atom() } else { terms.apply(Op::Not, vec![lit.atom()])? });
    }
    if let [only] = formulas[..] { Ok(only) } else { terms.apply(Op::Or, formulas) }
}
