//! Model-based projection: from a formula and a model of it, a conjunction of literals over the kept symbols that is true
//! in the model and implies the formula's existential closure over the other symbols.
//!
//! A *variable* is a constant that is not kept, and a term without variables is *ground*. The formula is first reduced to
//! an `implicant`, whose literals form the `cube`. Then `elimination` removes one variable after the other. Each step
//! keeps the cube true in the model, and makes sure that it implies the closure of the cube before. `output` writes what
//! is left in a normal form.
//!
//! Booleans, free functions and arithmetic are handled here. Every other theory is a [`TheoryProjection`].

mod arithmetic;
mod cube;
mod definitions;
mod elimination;
mod evaluation;
mod functions;
mod implicant;
mod output;
mod projector;

pub(crate) use elimination::VariableKind;
pub(crate) use projector::{Equality, Projector};

use crate::budget::{Budget, Stop};
use crate::terms::{Op, SymbolId, TermId, Terms, Theory};

/// A theory's part in projection. Each method is offered everything, and declines what belongs to another theory.
pub(crate) trait TheoryProjection {
    /// A simpler term for one whose arguments are simplified. The two need only be equal under conditions that hold in
    /// the model, which this then requires.
    fn simplify(&self, projector: &mut Projector, term: TermId) -> Option<TermId>;

    /// Requires simpler literals in place of an equality or a disequality, which has been taken out of the cube.
    /// Returns whether it did; if not, the literal is put back.
    fn decompose(&self, projector: &mut Projector, equality: Equality) -> Result<bool, Stop>;

    /// Removes a variable that no equality defines from the cube, perhaps in favour of simpler ones. Returns whether it did.
    fn eliminate(&self, projector: &mut Projector, variable: TermId) -> Result<bool, Stop>;

    /// The kind of a variable whose elimination brings in other variables.
    fn kind_of(&self, _: &Terms, _variable: TermId) -> Option<VariableKind> {
        None
    }

    /// A predicate that orders the values of a term's sort as [`Projector::number`] does.
    fn strict_order(&self, _: &Terms, _: TermId) -> Option<Op> {
        None
    }
}

/// Gives the value of a term of any arena with the same symbols. Equal values must be the same term.
pub(crate) type Evaluate<'a> = &'a mut dyn FnMut(&mut Terms, TermId) -> TermId;

/// What to project, and by which rules.
#[derive(Clone, Copy)]
pub(crate) struct Projection<'a> {
    pub(crate) formula: TermId,
    /// Whether a constant or a function may occur in the result.
    pub(crate) is_kept: &'a dyn Fn(&Terms, SymbolId) -> bool,
    pub(crate) theory: Theory,
    pub(crate) rules: &'a [&'a dyn TheoryProjection],
}

/// The literals of the projection, or `None` if the formula is false in the model. Only they are added to `terms`.
pub(crate) fn project<'a>(
    terms: &mut Terms,
    projection: Projection<'a>,
    model: Evaluate<'a>,
    budget: &'a mut Budget,
) -> Result<Option<Vec<TermId>>, Stop> {
    let mut scratch = terms.sibling();
    let formula = scratch.import(terms, &[projection.formula])[0];
    budget.spend(1 + scratch.len() as u64 / 4)?;
    let mut projector = Projector::new(scratch, projection, model, budget);
    if !projector.holds(formula) {
        return Ok(None);
    }
    projector.find_implicant(formula)?;
    projector.eliminate_functions()?;
    projector.eliminate_variables()?;

    let literals = projector.cube.literals();
    if !literals.iter().all(|&literal| projector.is_ground(literal) && projector.holds(literal)) {
        return Err(Stop::fault());
    }
    Ok(Some(output::write(projector.terms(), &literals, terms)))
}
