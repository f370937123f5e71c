//! Proves bounds on the partial sums of a very long lemma at level 0, one after the other.
//!
//! Left to itself the search would walk the whole trace once for each choice in it. Here each stage is a small search
//! of its own, which asks how large the sum can get there, given the bound before it.

use super::LemmaCutter;
use super::sums::{CutSum, SumCheckpoint};
use crate::budget::{Budget, Stop};
use crate::ground::partial_sums::PartialSum;
use crate::ground::search::ProbeOutcome;
use crate::terms::Number;

impl<A> LemmaCutter<'_, A> {
    /// After a failure, lets twice as many chances pass as after the one before.
    pub(super) fn probe_with_backoff(&mut self, cut: CutSum, budget: &mut Budget) -> Result<(), Stop> {
        if self.state.probing_delay > 0 {
            self.state.probing_delay -= 1;
            return Ok(());
        }
        let has_succeeded = self.prove_all_bounds(&cut, budget)?;
        self.kernel.search.backtrack(0);
        // The lemmas of the probes are short already.
        self.kernel.search.take_used_lemmas();
        self.state.probing_failures = if has_succeeded { 0 } else { self.state.probing_failures + 1 };
        self.state.probing_delay = 2_u64.saturating_pow(self.state.probing_failures) - 1;
        Ok(())
    }

    /// Returns whether every sum has got a bound that leaves the lemma a contradiction.
    fn prove_all_bounds(&mut self, cut: &CutSum, budget: &mut Budget) -> Result<bool, Stop> {
        let mut bound = Number::ZERO;
        for checkpoint in &cut.checkpoints {
            match self.prove_bound(checkpoint, bound, &cut.slack, budget)? {
                Some(proved) => bound = proved,
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Proves that the checkpoint's sum is at most `bound`, or else raises that to the greatest value found, but not
    /// above `slack`. Returns the bound that it has proved.
    fn prove_bound(
        &mut self,
        checkpoint: &SumCheckpoint,
        mut bound: Number,
        slack: &Number,
        budget: &mut Budget,
    ) -> Result<Option<Number>, Stop> {
        let PartialSum { form, is_strict } = &checkpoint.sum;
        for _ in 0..budget.options().ground.bounds_per_probed_sum {
            let mut weakened = PartialSum { form: form.clone().shifted(&-&bound), is_strict: *is_strict };
            let (literal, _) = weakened.tighten_to_literal(self.kernel, self.terms);
            match self.kernel.probe(self.terms, literal, &checkpoint.lits, budget)? {
                ProbeOutcome::Proved => return Ok(Some(bound)),
                ProbeOutcome::Paused => break,
                ProbeOutcome::Unproved => {}
            }
            let goal = self.kernel.lit(literal);
            match self.kernel.arithmetic_mut().optimum(self.terms, !goal, form.clone(), budget.options()) {
                Some(greatest) if bound < greatest.real && greatest.real <= *slack => bound = greatest.real,
                _ => break,
            }
        }
        Ok(None)
    }
}
