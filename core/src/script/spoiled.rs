//! The names that a failed command would have bound.
//!
//! Left alone, such a name would fall back to another meaning: the theory's, an earlier declaration's, or that of a
//! name which is free. So it is unusable until its scope ends, or until a command does bind it.

use std::sync::Arc;

use super::{Result, fail, quote_symbol};
use crate::terms::Map;

/// Sorts and functions do not share their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Namespace {
    Function,
    Sort,
}

#[derive(Clone, Copy)]
pub(super) struct Failure {
    pub(super) namespace: Namespace,
    pub(super) line: usize,
    /// If not, any binding that the name has now was made since, and stands.
    pub(super) was_bound: bool,
    pub(super) is_global: bool,
}

#[derive(Default)]
pub(super) struct Spoiled(Map<Arc<str>, Vec<Failure>>);

impl Spoiled {
    /// Returns false, and keeps nothing, if an earlier failure already has this effect.
    pub(super) fn add(&mut self, name: &Arc<str>, failure: Failure) -> bool {
        let effect = |failure: &Failure| (failure.namespace, failure.was_bound, failure.is_global);
        let failures = self.0.entry(Arc::clone(name)).or_default();
        let is_new = failures.iter().all(|earlier| effect(earlier) != effect(&failure));
        if is_new {
            failures.push(failure);
        }
        is_new
    }

    /// Forgets the name's last failure that is not global.
    pub(super) fn release(&mut self, name: &str) {
        let failures = self.0.get_mut(name).expect("the trail holds only names that were added");
        let last = failures.iter().rposition(|failure| !failure.is_global).expect("the trail holds no global failure");
        failures.remove(last);
        if failures.is_empty() {
            self.0.remove(name);
        }
    }

    #[inline]
    pub(super) fn check(&self, namespace: Namespace, name: &str, is_bound: impl Fn() -> bool) -> Result<()> {
        let Some(failures) = self.0.get(name) else { return Ok(()) };
        let stands = |failure: &&Failure| failure.namespace == namespace && (failure.was_bound || !is_bound());
        if let Some(Failure { line, .. }) = failures.iter().rfind(stands) {
            let name = quote_symbol(name);
            fail!(UnknownName, "{name} cannot be used: the command that would have defined it failed on line {line}");
        }
        Ok(())
    }
}
