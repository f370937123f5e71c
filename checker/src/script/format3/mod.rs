//! What a script asks with `check-sat` and `query`: its assertions or rules go in, and a list of clauses comes out.

pub(super) mod quantifiers;
mod rules;

use maxdiff_certs::format3::Syntax;

use super::reader::Reader;
use crate::claim::format3::lists;
use crate::error::{Result, require};
use crate::terms::Term;

impl Reader<'_> {
    /// Records what `check-sat` or `check-sat-assuming` asks.
    pub(super) fn ask_check(&mut self, assumptions: &[Term]) -> Result<()> {
        let assertions = self.state.assertions.last().map(|assertion| assertion.list);
        let list = lists::append(&mut self.terms, Syntax::Assertions, assertions, assumptions)?;
        require!(!self.terms.has_quantifier(list), Script, "an assumption has a quantifier");
        self.record_asker(lists::key(self.terms.theory, list), None)
    }

    /// Counts a command that has the answer `sat` or `unsat`, whether or not it can be read.
    pub(super) fn count_check(&mut self, word: &str) {
        let spelling = if self.state.has_clauses || self.logic().0 == "HORN" { "clauses" } else { "check" };
        match word {
            "check-sat" | "check-sat-assuming" => self.count_request(spelling),
            "query" => self.count_request("rules"),
            _ => {}
        }
    }
}
