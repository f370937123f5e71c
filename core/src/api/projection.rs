//! Model-based projection.

use super::{Solver, Term};
use crate::projection::{self, Projection};
use crate::script::{Error, fail};
use crate::session::Context;
use crate::terms::{Op, Set, SymbolId, TermId, Terms};
use crate::theories;

impl Solver {
    /// After [`Status::Sat`](crate::Status::Sat), literals whose only constants are those in `keep`, which are true in the
    /// model, and which together imply that `formula` holds for some values of its other constants.
    ///
    /// `formula` need not be asserted, but must be true in the model. Declared functions are always kept. A literal of
    /// arithmetic compares a sum with a numeral, as `(<= (- x y) 3)`, `(not (= x 0))` and `(= (mod x 2) 1)` do.
    ///
    /// A formula over Booleans, linear arithmetic, arrays and datatypes has finitely many projections, as a rule. But a
    /// constant that no equality defines may be replaced by its value if it is a bit-vector, has a declared sort, or occurs
    /// in an index of a kept array, in an argument of a function, in a product of variables, or below `diff`.
    ///
    /// ```
    /// use maxdiff::{Solver, Status, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// let int = solver.int_sort();
    /// let (x, z) = (solver.declare_const("x", int)?, solver.declare_const("z", int)?);
    /// solver.declare_const("y", int)?;
    /// let formula = solver.parse_term("(and (< x y) (< y z))")?;
    /// assert_eq!(solver.check_assuming(&[formula])?, Status::Sat);
    /// let literal = solver.project(formula, &[x, z])?[0];
    /// assert_eq!(solver.print(literal)?, "(<= (- x z) (- 2))");
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn project(&mut self, formula: Term, keep: &[Term]) -> Result<Vec<Term>, Error> {
        let formula = self.formula(formula, "the formula to project")?;
        let mut kept = Set::default();
        for (position, constant) in keep.iter().enumerate() {
            let constant = self.claim(constant.0)?;
            match self.arena().op(constant) {
                Op::Apply(symbol) if self.arena().is_constant(constant) => kept.insert(symbol),
                _ => fail!(Sort, "term {} of those to keep is not a declared constant", position + 1),
            };
        }
        let literals = self.query(|context| project_in_last_model(context, formula, &kept))?;
        Ok(self.terms(&literals))
    }
}

fn project_in_last_model(context: &mut Context, formula: TermId, kept: &Set<SymbolId>) -> Result<Vec<TermId>, Error> {
    let mut budget = context.limits.budget();
    let (model, scope) = context.model()?;
    let builder = &mut scope.builder;
    let is_kept = |terms: &Terms, symbol| kept.contains(&symbol) || !terms.symbol(symbol).parameters.is_empty();
    let projection =
        Projection { formula, is_kept: &is_kept, theory: builder.logic.theory, rules: theories::PROJECTIONS };
    let mut evaluate = |terms: &mut Terms, term| model.value(terms, term).expect("evaluation has no limit");
    let outcome = projection::project(&mut builder.terms, projection, &mut evaluate, &mut budget);

    // A later check must know that abstract values differ from each other.
    if let Ok(Some(literals)) = &outcome {
        let is_abstract = |&term: &TermId| matches!(builder.terms.op(term), Op::Element(_));
        builder.has_elements |= builder.terms.subterms(literals).iter().any(is_abstract);
    }
    context.statistics.work += budget.spent();
    match outcome? {
        Some(literals) => Ok(literals),
        None => fail!(State, "no projection: the formula is false in the model of the last check"),
    }
}
