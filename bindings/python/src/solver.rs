//! `maxdiff::Solver`.

use maxdiff::{Op, Partition, SortKind, Status};
use pyo3::prelude::*;

use crate::errors::{convert, exception, reason_name};
use crate::handles::{Assertion, Function, Sort, Term, unwrap_terms, wrap_terms};
use crate::waiting::Shared;
use crate::{operators, settings};

/// The selectors of a constructor, with their sorts.
type Fields = Vec<(String, Sort)>;

#[pyclass(frozen, module = "maxdiff._native")]
pub struct Solver(Shared<maxdiff::Solver>);

type Outcome<T> = Result<T, maxdiff::Error>;

impl Solver {
    fn short<T>(&self, py: Python, job: impl FnOnce(&mut maxdiff::Solver) -> Outcome<T>) -> PyResult<T> {
        let outcome = job(&mut *self.0.lock(py)?);
        outcome.map_err(|error| convert(py, &error))
    }

    fn long<T: Send>(&self, py: Python, job: impl FnOnce(&mut maxdiff::Solver) -> Outcome<T> + Send) -> PyResult<T> {
        self.0.run(py, job)?.map_err(|error| convert(py, &error))
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(logic: &str) -> PyResult<Self> {
        let solver = maxdiff::Solver::new(settings::theory(logic)?);
        Ok(Self(Shared::new(solver.canceller(), solver)))
    }

    fn set_certify(&self, py: Python, certify: bool) -> PyResult<()> {
        self.0.lock(py).map(|mut solver| solver.set_certify(certify))
    }

    fn set_strength(&self, py: Python, name: &str) -> PyResult<()> {
        let strength = settings::strength(name)?;
        self.0.lock(py).map(|mut solver| solver.set_strength(strength))
    }

    fn set_timeout(&self, py: Python, seconds: Option<f64>) -> PyResult<()> {
        let timeout = settings::timeout(seconds)?;
        self.0.lock(py).map(|mut solver| solver.set_timeout(timeout))
    }

    fn set_resource_limit(&self, py: Python, steps: Option<u64>) -> PyResult<()> {
        self.0.lock(py).map(|mut solver| solver.set_resource_limit(steps))
    }

    fn cancel(&self) {
        self.0.canceller.cancel();
    }

    /// `Bool`, `Int` and `Real`.
    fn basic_sorts(&self, py: Python) -> PyResult<(Sort, Sort, Sort)> {
        self.short(py, |solver| Ok((Sort(solver.bool_sort()), Sort(solver.int_sort()), Sort(solver.real_sort()))))
    }

    fn array_sort(&self, py: Python, index: Sort, element: Sort) -> PyResult<Sort> {
        self.short(py, |solver| solver.array_sort(index.0, element.0)).map(Sort)
    }

    fn word_sort(&self, py: Python, width: u32) -> PyResult<Sort> {
        self.short(py, |solver| solver.word_sort(width)).map(Sort)
    }

    fn width(&self, py: Python, sort: Sort) -> PyResult<Option<u32>> {
        let kind = self.short(py, |solver| solver.sort_kind(sort.0))?;
        Ok(if let SortKind::Word { width } = kind { Some(width) } else { None })
    }

    fn declare_sort(&self, py: Python, name: &str) -> PyResult<Sort> {
        self.short(py, |solver| solver.declare_sort(name)).map(Sort)
    }

    fn declare_datatypes(&self, py: Python, command: &str) -> PyResult<()> {
        self.short(py, |solver| solver.declare_datatypes(command))
    }

    fn parse_sort(&self, py: Python, text: &str) -> PyResult<Sort> {
        self.short(py, |solver| solver.parse_sort(text)).map(Sort)
    }

    /// Of a datatype; no other sort has any.
    fn constructors(&self, py: Python, sort: Sort) -> PyResult<Vec<(String, Fields)>> {
        let SortKind::Datatype { constructors, .. } = self.short(py, |solver| solver.sort_kind(sort.0))? else {
            return Ok(Vec::new());
        };
        let wrap = |fields: Vec<_>| fields.into_iter().map(|(name, sort)| (name, Sort(sort))).collect();
        Ok(constructors.into_iter().map(|(name, fields)| (name, wrap(fields))).collect())
    }

    /// The kind of a sort, its name, and the sorts that it is made of.
    fn describe_sort(&self, py: Python, sort: Sort) -> PyResult<(&'static str, String, Vec<Sort>)> {
        let builtin = |name: &'static str, parts| Ok((name, name.to_owned(), parts));
        match self.short(py, |solver| solver.sort_kind(sort.0))? {
            SortKind::Bool => builtin("Bool", Vec::new()),
            SortKind::Int => builtin("Int", Vec::new()),
            SortKind::Real => builtin("Real", Vec::new()),
            SortKind::Array { index, element } => builtin("Array", vec![Sort(index), Sort(element)]),
            SortKind::Word { width } => Ok(("BitVec", format!("(_ BitVec {width})"), Vec::new())),
            SortKind::Datatype { name, arguments, .. } => {
                Ok(("datatype", name, arguments.into_iter().map(Sort).collect()))
            }
            SortKind::Free(name) => Ok(("declared", name, Vec::new())),
            other => Err(exception(py, "UnsupportedError", (format!("Python has no name for {other:?}"),))),
        }
    }

    fn declare_function(&self, py: Python, name: &str, parameters: Vec<Sort>, result: Sort) -> PyResult<Function> {
        let parameters: Vec<_> = parameters.into_iter().map(|sort| sort.0).collect();
        self.short(py, |solver| solver.declare_function(name, &parameters, result.0)).map(Function)
    }

    fn number(&self, py: Python, text: &str, sort: Sort) -> PyResult<Term> {
        self.short(py, |solver| solver.number(text, sort.0)).map(Term)
    }

    fn apply(&self, py: Python, name: &str, args: Vec<Term>, indexes: Vec<u32>, sort: Option<Sort>) -> PyResult<Term> {
        let Some(op) = operators::find(name, &indexes, sort.map(|sort| sort.0)) else {
            let given = if sort.is_some() { "a" } else { "no" };
            let message = format!("there is no operator {name:?} with {} indexes and {given} sort", indexes.len());
            return Err(exception(py, "UnknownNameError", (message,)));
        };
        self.short(py, |solver| solver.apply(op, &unwrap_terms(args))).map(Term)
    }

    fn call(&self, py: Python, function: Function, args: Vec<Term>) -> PyResult<Term> {
        self.short(py, |solver| solver.apply(Op::Function(function.0), &unwrap_terms(args))).map(Term)
    }

    fn parse(&self, py: Python, text: &str) -> PyResult<Term> {
        self.short(py, |solver| solver.parse_term(text)).map(Term)
    }

    fn substitute(&self, py: Python, term: Term, pairs: Vec<(Term, Term)>) -> PyResult<Term> {
        let pairs: Vec<_> = pairs.into_iter().map(|(from, to)| (from.0, to.0)).collect();
        self.short(py, |solver| solver.substitute(term.0, &pairs)).map(Term)
    }

    /// The name and the indexes of the operator at the top.
    fn op(&self, py: Python, term: Term) -> PyResult<(&'static str, Vec<u32>)> {
        let op = self.short(py, |solver| solver.op(term.0))?;
        let unnamed = || exception(py, "UnsupportedError", (format!("Python has no name for {op:?}"),));
        operators::describe(op).ok_or_else(unnamed)
    }

    /// The declared function at the top, and its name.
    fn function(&self, py: Python, term: Term) -> PyResult<Option<(Function, String)>> {
        self.short(py, |solver| match solver.op(term.0)? {
            Op::Function(function) => Ok(Some((Function(function), solver.name(function)?.to_owned()))),
            _ => Ok(None),
        })
    }

    fn args(&self, py: Python, term: Term) -> PyResult<Vec<Term>> {
        self.short(py, |solver| solver.args(term.0)).map(wrap_terms)
    }

    fn sort(&self, py: Python, term: Term) -> PyResult<Sort> {
        self.short(py, |solver| solver.sort(term.0)).map(Sort)
    }

    fn to_number(&self, py: Python, term: Term) -> PyResult<Option<String>> {
        self.short(py, |solver| solver.to_number(term.0))
    }

    fn subterms(&self, py: Python, term: Term) -> PyResult<Vec<Term>> {
        self.short(py, |solver| solver.subterms(term.0)).map(wrap_terms)
    }

    fn constants(&self, py: Python, term: Term) -> PyResult<Vec<Term>> {
        self.short(py, |solver| solver.constants(term.0)).map(wrap_terms)
    }

    fn atoms(&self, py: Python, term: Term) -> PyResult<Vec<Term>> {
        self.short(py, |solver| solver.atoms(term.0)).map(wrap_terms)
    }

    fn print(&self, py: Python, term: Term, pretty: bool) -> PyResult<String> {
        self.short(py, |solver| if pretty { solver.print_pretty(term.0) } else { solver.print(term.0) })
    }

    fn add(&self, py: Python, formula: Term) -> PyResult<Assertion> {
        self.short(py, |solver| solver.assert(formula.0)).map(Assertion)
    }

    fn push(&self, py: Python) -> PyResult<()> {
        self.0.lock(py).map(|mut solver| solver.push())
    }

    fn pop(&self, py: Python) -> PyResult<()> {
        self.short(py, maxdiff::Solver::pop)
    }

    /// The status, and the reason if that is `unknown`.
    fn check(&self, py: Python, assumptions: Vec<Term>) -> PyResult<(&'static str, Option<&'static str>)> {
        Ok(match self.long(py, |solver| solver.check_assuming(&unwrap_terms(assumptions)))? {
            Status::Sat => ("sat", None),
            Status::Unsat => ("unsat", None),
            Status::Unknown(reason) => ("unknown", Some(reason_name(reason))),
            _ => ("unknown", None),
        })
    }

    fn values(&self, py: Python, terms: Vec<Term>) -> PyResult<Vec<Term>> {
        self.long(py, |solver| terms.iter().map(|term| solver.value(term.0).map(Term)).collect())
    }

    fn unsat_core(&self, py: Python) -> PyResult<Vec<Assertion>> {
        Ok(self.long(py, maxdiff::Solver::unsat_core)?.into_iter().map(Assertion).collect())
    }

    fn failed_assumptions(&self, py: Python) -> PyResult<Vec<Term>> {
        self.short(py, maxdiff::Solver::failed_assumptions).map(wrap_terms)
    }

    fn project(&self, py: Python, formula: Term, keep: Vec<Term>) -> PyResult<Vec<Term>> {
        self.long(py, |solver| solver.project(formula.0, &unwrap_terms(keep))).map(wrap_terms)
    }

    fn certify_check(&self, py: Python) -> PyResult<Vec<u8>> {
        self.long(py, maxdiff::Solver::certify_check)
    }

    /// The tree is in post-order, each partition with the positions of its children.
    fn interpolate(
        &self,
        py: Python,
        tree: Vec<(Vec<Assertion>, Vec<usize>)>,
    ) -> PyResult<(Vec<Term>, Option<Vec<u8>>)> {
        let partition = |(assertions, children): (Vec<Assertion>, Vec<usize>)| {
            Partition::new(Vec::from_iter(assertions.into_iter().map(|assertion| assertion.0)), children)
        };
        let tree: Vec<_> = tree.into_iter().map(partition).collect();
        let answer = self.long(py, |solver| solver.interpolate_tree(&tree))?;
        Ok((wrap_terms(answer.terms), answer.certificate))
    }
}
