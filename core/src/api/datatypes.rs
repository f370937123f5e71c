//! The solver's methods for datatypes.

use super::{Op, Solver, Sort, Term};
use crate::script::{Error, fail};
use crate::terms::{self, TermId};

/// # Datatypes
impl Solver {
    /// Carries out one `declare-datatype` or `declare-datatypes` command, whose fields may use the declared sorts.
    ///
    /// ```
    /// use maxdiff::{Op, Solver, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// solver.declare_datatypes("(declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))")?;
    /// let list = solver.parse_sort("(List Int)")?;
    /// let (nil, one) = (solver.apply(Op::Constructor(list, 0), &[])?, solver.int(1));
    /// let single = solver.apply(Op::Constructor(list, 1), &[one, nil])?;
    /// let head = solver.apply(Op::Selector(1, 0), &[single])?;
    /// assert_eq!(head, solver.parse_term("(head (cons 1 (as nil (List Int))))")?);
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn declare_datatypes(&mut self, command: &str) -> Result<(), Error> {
        self.context.declarations();
        self.parse("command", command, |scope, form| scope.declare_datatypes(form))
    }

    /// Reads one SMT-LIB sort over the declared names.
    pub fn parse_sort(&mut self, text: &str) -> Result<Sort, Error> {
        let sort = self.parse("sort", text, |scope, form| scope.read_sort(form))?;
        Ok(Sort(self.own(sort)))
    }

    /// Of a sort of this solver; none unless it is a datatype.
    pub(super) fn constructors(&self, sort: Sort) -> Vec<(String, Vec<(String, Sort)>)> {
        let field = |(name, sort): &(String, _)| (name.clone(), Sort(self.own(*sort)));
        let constructors = self.arena().datatype(sort.0.id).into_iter().flat_map(|datatype| &datatype.constructors);
        constructors.map(|it| (it.name.clone(), it.fields.iter().map(field).collect())).collect()
    }

    /// Applies a constructor, a selector or a tester.
    pub(super) fn apply_member(&mut self, op: Op, args: &mut [TermId]) -> Result<Term, Error> {
        let (sort, k, j) = match (op, &*args) {
            (Op::Constructor(sort, k), _) => (self.claim(sort.0)?, k, None),
            (Op::Selector(k, j), &[t]) => (self.arena().sort(t), k, Some(j)),
            (Op::Tester(k), &[t]) => (self.arena().sort(t), k, None),
            _ => fail!(Sort, "a selector or a tester takes 1 argument, not {}", args.len()),
        };
        let builder = &self.context.scope.builder;
        let (Some(declaration), Some(datatype)) = (builder.declaration_of(sort), builder.terms.datatype(sort)) else {
            fail!(Sort, "{} is not a datatype", builder.sort_text(sort));
        };
        let Some(constructor) = datatype.constructors.get(k as usize) else {
            fail!(Sort, "{} has no constructor at position {k}", builder.sort_text(sort));
        };
        let member = match (op, j) {
            (_, Some(j)) if j as usize >= constructor.fields.len() => {
                fail!(Sort, "{} has no field at position {j}", constructor.name)
            }
            (_, Some(j)) => terms::Op::Selector(k as u16, j as u16),
            (Op::Tester(_), _) => terms::Op::Tester(k as u16),
            _ => terms::Op::Constructor(k as u16),
        };
        self.build(|scope| scope.builder.apply_member(declaration, member, Some(sort), args))
    }
}
