//! What a theory offers to the rest of the engine.
//!
//! [`TheoryPlugin`] is the entry. It starts a [`TheorySolver`] for each search, whose lemmas are instances of a
//! [`TheoryRule`] or are a [`DerivedLemma`]. Each method with a default is one that a simple theory can leave out,
//! but one that owns a sort needs `nth_value` and `export_sort`, and one with operators needs `export_operator`.

use maxdiff_certs::format2;

use super::model::{Candidate, Component, Ground, Model, Refinement, Valuation, Values};
use super::{Axiom, Extensions, Instance, Source, Strategy};
use crate::budget::{Budget, Stop};
use crate::options::Options;
use crate::projection::TheoryProjection;
use crate::proof::{Literal, ProofBuilder, StepId};
use crate::rewrite::TheoryNormalForms;
use crate::terms::{Map, Sort, SortId, SymbolId, TermId, Terms, Theory};

/// A theory. To the ground solver its sorts are free sorts, and its operators free functions.
pub(crate) trait TheoryPlugin {
    // Lemmas.

    /// The theory's part in a new search.
    fn solver(&self, strategy: &Strategy) -> Box<dyn TheorySolver>;

    // Models. The methods that take a sort, or a term to give a value to, are only called for sorts that it owns.

    fn owns(&self, _: &Sort) -> bool {
        false
    }

    /// How many values a sort has, if that is finite and fits.
    fn cardinality(&self, _: &mut Values, _: SortId) -> Option<u32> {
        None
    }

    /// How many different values [`Self::nth_value`] gives. They are all, if the sort is finite.
    fn listed_count(&self, values: &mut Values, sort: SortId) -> Option<u32> {
        self.cardinality(values, sort)
    }

    /// The values of a sort are numbered from 0. Past the last of a finite sort the numbering starts again.
    fn nth_value(&self, _: &mut Values, _: SortId, _: u32) -> TermId {
        unreachable!("a theory that owns a sort numbers its values")
    }

    /// A value for a class of which the model says nothing. It differs from the earlier ones if the sort allows that.
    fn fresh_value(&self, valuation: &mut Valuation, sort: SortId) -> TermId {
        valuation.next_unused(sort)
    }

    /// The value of a term, if it is read off the ground model and is not made of other values.
    fn atomic_value(&self, _: &mut Valuation, _: &mut Ground, _: TermId) -> Option<TermId> {
        None
    }

    /// The terms whose values make up that of any other term, last first.
    fn components(&self, _: &mut Valuation, _: &mut Ground, _: TermId) -> Vec<Component> {
        Vec::new()
    }

    /// The value of such a term, once its components have theirs.
    fn assemble(&self, valuation: &mut Valuation, ground: &mut Ground, term: TermId) -> TermId {
        valuation.fresh(ground.terms.sort(term))
    }

    /// Terms for what a term's value can hold directly, with no symbols but the term's own.
    fn accessors(&self, _: &mut Terms, _: TermId) -> Vec<TermId> {
        Vec::new()
    }

    /// Whether two classes of any sort may get one value, until this theory's solver finds that this matters.
    fn separates_lazily(&self, _: &Terms, _: SortId) -> bool {
        false
    }

    /// Whether an application has a value that the theory leaves open for some arguments, so that a model must list it.
    fn is_underspecified(&self, _: &Terms, _: TermId) -> bool {
        false
    }

    /// The value of one of its operators at these values, unless the theory leaves it open. Terms are the model's own.
    fn evaluate(&self, _: &mut Model, _term: TermId, _args: &[TermId]) -> Option<TermId> {
        None
    }

    // Normal forms and interpolants.

    fn normal_forms(&self) -> Option<&'static dyn TheoryNormalForms> {
        None
    }

    /// Equivalent interpolants without the terms by which its solver encodes the theory.
    fn decode(&self, _: &mut Terms, formulas: Vec<TermId>, _: &Strategy, _: &Budget) -> Result<Vec<TermId>, Stop> {
        Ok(formulas)
    }

    /// The same with every connective left as it is, so that a proof about the formulas still fits them.
    fn decode_atoms(&self, _: &mut Terms, formulas: Vec<TermId>, _: &Strategy) -> Result<Vec<TermId>, Stop> {
        Ok(formulas)
    }

    /// An equal term in the basic operators of `engine::basic_operators`, for one whose arguments keep to them already.
    fn in_basic_operators(&self, _: &mut Terms, term: TermId) -> Result<TermId, Stop> {
        Ok(term)
    }

    /// Instances that bring in terms for the values of a sort that `holder` has inside.
    fn expose_components(&self, _: &Terms, _holder: TermId, _: SortId) -> Vec<Instance> {
        Vec::new()
    }

    // Certificates.

    /// Whether the proof of this conjunct of a goal makes all later search slow, so that the others should come first.
    fn is_proved_last(&self, _: &Terms, _conjunct: TermId, _: &Options) -> bool {
        false
    }

    /// A sort that it owns.
    fn export_sort(&self, _: &mut Source, _: SortId) -> format2::Sort {
        unreachable!("a theory that owns a sort exports it")
    }

    /// Enters what else a certificate says about such a sort, once the sort itself is entered.
    fn export_sort_definition(&self, _: &mut Source, _: SortId) {}

    /// The operator of a term, if it is one of the theory's.
    fn export_operator(&self, _: &mut Source, _: TermId) -> Option<format2::Op> {
        None
    }

    /// The instance that stands for a defining clause of one of its operators.
    fn export_definition(&self, _: &mut Source, _: TermId, _case: u32) -> Option<format2::Instance> {
        None
    }

    // Projection.

    /// Its rules for model-based projection. Without any, a variable that no equality defines takes its value.
    fn projection(&self) -> Option<&'static dyn TheoryProjection> {
        None
    }
}

/// A theory's part in one search. It is shown each new term once and each candidate model, and answers with lemmas.
///
/// It may count on getting each lemma that it has asked for, unless [`TheoryRule::may_be_declined`].
pub(crate) trait TheorySolver: Send + Sync {
    /// Adds the instances that these terms always need. Each term of a formula or a lemma comes once, after its
    /// arguments.
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], budget: &mut Budget) -> Result<(), Stop>;

    /// Asks for the lemmas that the classes and numbers of the ground solver's model violate. It may build terms, but
    /// gives the ground solver no clause.
    fn check(&mut self, _: &mut Candidate, _: &mut Refinement, _: &mut Budget) -> Result<(), Stop> {
        Ok(())
    }

    /// The same for the model's values, which it has once it passes every theory's `check`. If neither asks for
    /// anything, it is a model of this theory.
    fn check_values(&mut self, _: &mut Candidate, _: &mut Refinement, _: &mut Budget) -> Result<(), Stop> {
        Ok(())
    }

    /// May add to its own lemmas, or replace them by, rules that shorten the refutation, but cannot be interpolated.
    fn use_derived_rules(&mut self, _: &mut Candidate, _: &mut Refinement, _: &Budget) {}

    /// Tells it the first and the last partition of each symbol that is not in all.
    fn keep_to_partitions(&mut self, _: &Map<SymbolId, (usize, usize)>) {}

    /// Called when a search starts or is resumed.
    fn begin_search(&mut self) {}

    /// For an incomplete theory: the work that it still grants the search, and the reason to give when that is spent.
    fn allowance(&self, _: &Budget) -> Option<(u64, Stop)> {
        None
    }

    /// Whether the search may be paused, which would renew that allowance.
    fn can_pause(&self) -> bool {
        true
    }
}

/// A clause that is valid in a theory.
pub(crate) trait Lemma {
    fn clause(&self, terms: &mut Terms, theory: Theory) -> Vec<Literal>;

    /// `Some(n)` for a clause of atoms that makes no term relevant, and that the search satisfies only while its first
    /// `n` literals are false. `None` for one that is taken like an assertion.
    fn guards(&self) -> Option<usize>;

    /// How many instances it stands for, in the statistics.
    fn instance_count(&self) -> u64 {
        1
    }

    /// Whether its atoms are circuits, whose gates can be junctions of the given formulas.
    fn has_circuits(&self) -> bool {
        false
    }

    /// Derives its clause by steps that interpolation can take across a cut, if it cannot take the lemma as it is.
    /// `is_given` says whether a term is part of a given formula.
    fn derive_for_interpolation(
        &self,
        _: &mut ProofBuilder<Axiom>,
        _: &mut Terms,
        _is_given: &dyn Fn(TermId) -> bool,
    ) -> Option<StepId> {
        None
    }
}

/// An axiom of the certificate formats, at some terms.
pub(crate) trait TheoryRule: Lemma {
    fn export(&self, source: &mut Source) -> format2::Instance;

    /// A term of its clause that the theories have to prepare before the clause is added.
    fn prerequisite(&self, _: &mut Terms, _: Theory) -> Option<TermId> {
        None
    }

    /// Whether its solver offers others in its place, if it is left out because it mixes partitions.
    fn may_be_declined(&self) -> bool {
        false
    }

    /// The terms that it is stated at, if it comes from a bounded search that might not find it again. The proofs of
    /// the interpolants are then given it from the start.
    fn terms_to_recall(&self) -> Option<Vec<TermId>> {
        None
    }

    /// Such an instance in another arena.
    fn import(&self, _: &mut Terms, _source: &Terms) -> Instance {
        unreachable!("only an instance that is recalled moves to another arena")
    }
}

/// A lemma that the search takes whole, and that a certificate has to derive from instances.
pub(crate) trait DerivedLemma: Lemma {
    /// A step with its clause, or with part of it. `proved` lasts as long as the builder.
    fn derive(
        &self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        theory: Theory,
        proved: &mut Extensions,
        budget: &mut Budget,
    ) -> Result<StepId, Stop>;
}
