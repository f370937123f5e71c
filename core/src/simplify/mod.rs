//! Formulas go in; smaller ones come out. That is done to assertions before the search, and to interpolants after it.
//!
//! Nothing here is trusted: a certificate proves the implications for the final formulas.

mod context;
mod factor;
mod facts;
mod present;
mod prune;
mod range;
mod rounds;
mod substitute;

pub(crate) use present::present;
pub(crate) use prune::Usage;
pub(crate) use rounds::{simplify, simplify_roughly};
pub(crate) use substitute::{Substitution, eliminate_locals, substitute_definitions};
