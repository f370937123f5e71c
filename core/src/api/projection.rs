//! Model-based projection.

use super::{Solver, Term};
use crate::script::Error;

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
        let keep: Vec<_> = keep.iter().map(|constant| self.claim(constant.0)).collect::<Result<_, _>>()?;
        let literals = self.query(|context| context.project(formula, &keep))?;
        Ok(self.terms(&literals))
    }
}
