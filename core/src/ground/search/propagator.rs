//! All that the search knows of the theories.

use super::{Assignment, Cause, Lit, Var};
use crate::budget::{Budget, Stop};
use crate::options::Options;
use crate::terms::Terms;

/// A clause that is valid in a theory, with what a proof will need to show that.
pub(crate) trait TheoryLemma {
    fn clause(&self) -> Vec<Lit>;
}

/// The T of CDCL(T): it follows the trail, implies literals, and reports conflicts.
pub(crate) trait Propagator {
    type Lemma: TheoryLemma;

    /// Takes in a literal that has become true, and may imply others. Fails with a conflict.
    fn assert(&mut self, lit: Lit, terms: &Terms, assignment: &mut Assignment) -> Result<(), Self::Lemma>;

    /// Draws the cheap consequences of the literals so far. Fails with a conflict.
    fn propagate(&mut self, terms: &Terms, assignment: &mut Assignment, options: &Options) -> Result<(), Self::Lemma>;

    /// The costly test, once nothing else propagates. Returns a conflict, unless the literals are consistent.
    fn check(&mut self, budget: &mut Budget) -> Result<Option<Self::Lemma>, Stop>;

    /// The lemma in which the implied literal is the only true one.
    fn explain(&mut self, implied: Lit, cause: Cause, terms: &Terms) -> Self::Lemma;

    /// An atom's value in the theory's current model. Deciding it so costs the theory no work.
    fn phase(&self, var: Var) -> Option<bool>;

    /// Whether it needs atoms or clauses that only the search's caller can make.
    fn has_requests(&self) -> bool;

    /// The work done since this was last asked, in 32nds of a budget's step.
    fn take_work(&mut self) -> u64;

    fn push_level(&mut self);

    /// Returns to `level`, which is below the current one.
    fn backtrack(&mut self, level: u32);
}
