//! Counts the clauses in scope, through `push` and `pop`.

use crate::script::{Error, fail};

#[derive(Default)]
pub(super) struct ClauseStack {
    pub(super) assertions: usize,
    /// No `pop` removes a rule.
    pub(super) rules: usize,
    pushes: Vec<Push>,
}

struct Push {
    /// How many of its levels are still open.
    levels: u64,
    assertions_before: usize,
}

impl ClauseStack {
    pub(super) fn has_open_level(&self) -> bool {
        !self.pushes.is_empty()
    }

    pub(super) fn push(&mut self, levels: u64) {
        if levels > 0 {
            self.pushes.push(Push { levels, assertions_before: self.assertions });
        }
    }

    pub(super) fn pop(&mut self, mut levels: u64) -> Result<(), Error> {
        while levels > 0 {
            let Some(last) = self.pushes.pop() else { fail!(State, "cannot pop more levels than are pushed") };
            self.assertions = last.assertions_before;
            let closed = levels.min(last.levels);
            self.push(last.levels - closed);
            levels -= closed;
        }
        Ok(())
    }
}
