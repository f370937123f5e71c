//! A job that is tried with several allowances, until it turns out not to apply.

use crate::budget::{Budget, Stop};

#[derive(Default)]
pub(super) struct Turns {
    /// Why it does not apply.
    pub(super) failure: Option<Stop>,
}

impl Turns {
    pub(super) fn attempt<T>(
        &mut self,
        budget: &mut Budget,
        allowance: u64,
        job: impl FnOnce(&mut Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        if self.failure.is_some() {
            return Ok(None);
        }
        match budget.attempt(allowance, job) {
            Err(stop @ (Stop::Incomplete(_) | Stop::Fault(_))) => {
                self.failure = Some(stop);
                Ok(None)
            }
            other => other,
        }
    }
}
