//! Finds where two solvers could give one script two meanings. The reader has its own choice at each such place, and
//! `--strict` refuses the script. A solver that only refuses an extension, such as `rem`, gives it no second meaning.
//!
//! There are two rules: the bytes are tokens of the standard (`tokens`), and a name has one meaning (`names`).

mod names;
pub(crate) mod reserved;
mod tokens;

use std::fmt::Display;

use super::reader::Reader;
use super::sexp::Place;
use crate::error::{Error, ErrorKind, Result, one_line};

impl Reader<'_> {
    /// Records that the current command is ambiguous. Each reason is kept once, with its first place.
    pub(super) fn doubt(&mut self, reason: impl Display) -> Result<()> {
        let reason = one_line(reason);
        if !self.doubts.contains_key(&reason) {
            self.terms.budget.keep(192 + 2 * reason.len())?;
            self.doubts.insert(reason, self.place);
        }
        Ok(())
    }

    /// All that were recorded, in the order of the script.
    pub(super) fn ambiguities(&self) -> Vec<Error> {
        let mut doubts: Vec<(&String, &Place)> = self.doubts.iter().collect();
        doubts.sort_by_key(|&(reason, place)| (place.line, place.column, reason));
        let message = |(reason, place)| format!("solvers may read the script differently at {place}: {reason}");
        doubts.into_iter().map(|doubt| Error::new(ErrorKind::Script, message(doubt))).collect()
    }
}
