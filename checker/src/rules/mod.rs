//! The rules. Each takes terms and builds a clause that is true in every model of the theory, so a certificate can
//! choose among truths but cannot state one.

pub(crate) mod arrays;
mod datatypes;
pub(crate) mod definitions;
pub(crate) mod equality;
pub(crate) mod farkas;
mod products;
mod words;

use maxdiff_certs::format2::Instance;

use crate::claim::Table;
use crate::error::{Result, refuse};
use crate::terms::{Lit, Terms};

/// A disjunction. A literal may occur more than once.
pub(crate) type Clause = Vec<Lit>;

/// The clause of each instance.
pub(crate) fn instances(terms: &mut Terms, table: &Table, instances: &[Instance]) -> Result<Vec<Clause>> {
    let at = |(n, each)| instance(terms, table, each).map_err(|error| error.at(format_args!("instance {n}")));
    instances.iter().enumerate().map(at).collect()
}

fn instance(terms: &mut Terms, table: &Table, instance: &Instance) -> Result<Clause> {
    let clause = match instance {
        Instance::Array(rule) => arrays::clause(terms, table, rule)?,
        Instance::Word(rule) => words::clause(terms, table, rule)?,
        Instance::Datatype(rule) => datatypes::clause(terms, table, rule)?,
        Instance::Product(rule) => products::clause(terms, table, rule)?,
        _ => refuse!(Version, "a rule that this release does not know"),
    };
    terms.budget.keep(size_of_val(&clause[..])).map(|()| clause)
}

/// The literal of a formula in the notation of `term!`.
macro_rules! literal {
    ($terms:ident, (Not $formula:tt)) => {
        !$crate::rules::literal!($terms, $formula)
    };
    ($terms:ident, $formula:tt) => {{
        let formula = term!($terms, $formula);
        $terms.lit(formula)
    }};
}

/// The clause of some formulas in the notation of `term!`, as in `clause!(terms, (Not (Eq a b)) or c)`.
macro_rules! clause {
    ($terms:ident, $($formula:tt)or+) => {
        vec![$($crate::rules::literal!($terms, $formula)),+]
    };
}

use {clause, literal};
