//! Counts the clauses in scope, through `push` and `pop`.

use crate::script::{Error, Scope, ScopeMark, fail};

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
    names_before: ScopeMark,
}

impl ClauseStack {
    pub(super) fn has_open_level(&self) -> bool {
        !self.pushes.is_empty()
    }

    pub(super) fn push(&mut self, levels: u64, names_before: ScopeMark) {
        if levels > 0 {
            self.pushes.push(Push { levels, assertions_before: self.assertions, names_before });
        }
    }

    /// Declared names stay in the `scope`, since the caller may hold their symbols.
    pub(super) fn pop(&mut self, mut levels: u64, scope: &mut Scope) -> Result<(), Error> {
        while levels > 0 {
            let Some(last) = self.pushes.pop() else { fail!(State, "cannot pop more levels than are pushed") };
            self.assertions = last.assertions_before;
            scope.unbind_definitions(last.names_before);
            let closed = levels.min(last.levels);
            self.push(last.levels - closed, last.names_before);
            levels -= closed;
        }
        Ok(())
    }
}
