//! Reads scripts of Horn clauses, and models of them. Both have quantifiers, which a solver's terms do not.

mod commands;
mod model;
mod stack;

use std::fmt;
use std::io::Read;

use commands::execute;
use model::read_definition;
use stack::ClauseStack;

use super::{Function, Solver, Sort, Term};
use crate::budget::Budget;
use crate::script::{Error, ErrorKind, Reader};

/// A formula that holds for all values of its variables.
///
/// It is the formula as written, with each quantifier replaced by its body. That keeps the meaning, because only
/// quantifiers that are universal in effect are read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quantified {
    /// The variables that occur, as constants of the solver, each with its name as written.
    pub variables: Vec<(Term, String)>,
    /// A formula without quantifiers.
    pub formula: Term,
}

/// A command that a [`ClauseReader`] leaves to its caller.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClauseCommand {
    /// A predicate, which is any function or constant with the result `Bool`, has been declared with these parameters.
    Predicate(Function, Vec<Sort>),
    /// `(assert F)`
    Assert(Quantified),
    /// Z3's `(rule F)`.
    Rule(Quantified),
    /// Z3's `(query F)`, as the clause `(not F)`.
    Query(Quantified),
    /// `(check-sat)`
    CheckSat,
    /// `(get-model)`
    GetModel,
    /// A `pop` has left only this many assertions. Its level's definitions are gone; declarations stay.
    Pop(usize),
    /// Another of SMT-LIB's commands, by its name. It has had no effect.
    Other(String),
}

/// What a `define-fun` says of a declared predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// The predicate.
    pub predicate: Function,
    /// A constant for each parameter.
    pub parameters: Vec<Term>,
    /// The conjuncts of the body. Their variables do not include the parameters.
    pub conjuncts: Vec<Quantified>,
    /// How many more conjuncts were left out, for a quantifier that is not universal in effect.
    pub skipped: usize,
}

/// Reads a script of Horn clauses into a solver, in CHC-COMP's format or with Z3's `declare-rel`, `rule` and `query`.
///
/// It carries out the declarations and definitions, ignores each option but `:global-declarations`, and asserts nothing.
/// It does not ask whether a formula is a Horn clause, but for its quantifiers. The solver's limits and its progress
/// callback apply to each command.
///
/// ```
/// use maxdiff::{ClauseCommand, ClauseReader, Solver, Theory};
///
/// let script = "(declare-fun P (Int) Bool) (assert (not (exists ((x Int)) (and (P x) (< x 0)))))";
/// let (mut solver, mut reader) = (Solver::new(Theory::SmtLib), ClauseReader::new("example", script.as_bytes()));
/// assert!(matches!(reader.read(&mut solver)?, Some(ClauseCommand::Predicate(..))));
/// let Some(ClauseCommand::Assert(clause)) = reader.read(&mut solver)? else { panic!() };
/// assert_eq!(clause.variables[0].1, "x");
/// assert_eq!(reader.read(&mut solver)?, None);
/// # Ok::<(), maxdiff::Error>(())
/// ```
pub struct ClauseReader<R> {
    reader: Reader<R>,
    commands: usize,
    stack: ClauseStack,
    /// The text of each declaration of datatypes that uses a sort which is not declared yet, and the error that says so.
    postponed: Vec<(String, Error)>,
}

impl<R: Read> ClauseReader<R> {
    /// Errors call the input `name`.
    pub fn new(name: &str, input: R) -> Self {
        Self {
            reader: Reader::new(name, input, Budget::default()),
            commands: 0,
            stack: ClauseStack::default(),
            postponed: Vec::new(),
        }
    }

    /// The next command for the caller, or `None` at `(exit)` and at the end. It waits for no more input than that.
    pub fn read(&mut self, solver: &mut Solver) -> Result<Option<ClauseCommand>, Error> {
        while self.reader.advance().map_err(|error| self.reader.locate(error))? {
            let form = self.reader.form();
            if form.after("declare-datatypes").is_some() {
                self.declare_datatypes(solver)?;
                continue;
            }
            if !self.postponed.is_empty() || form.after("exit").is_some() {
                break;
            }
            self.commands += 1;
            match with_quantifiers(solver, Some(self.commands), |solver| execute(solver, &mut self.stack, form)) {
                Ok(None) => {}
                Ok(command) => return Ok(command),
                Err(error) if error.is_repetition() => {}
                Err(error) => return Err(self.reader.locate(error)),
            }
        }
        std::mem::take(&mut self.postponed).into_iter().next().map_or(Ok(None), |(_, error)| Err(error))
    }

    /// In a run of `declare-datatypes`, one may use the sorts of a later one. Some of CHC-COMP's files do.
    fn declare_datatypes(&mut self, solver: &mut Solver) -> Result<(), Error> {
        let form = self.reader.form();
        if let Err(error) = solver.context.declarations().declare_datatypes(form) {
            let error = self.reader.locate(error);
            if error.kind() != ErrorKind::UnknownName {
                return Err(error);
            }
            self.postponed.push((form.source().to_owned(), error));
            return Ok(());
        }
        while let Some(position) = self.postponed.iter().position(|(text, _)| solver.declare_datatypes(text).is_ok()) {
            self.postponed.remove(position);
        }
        Ok(())
    }

    /// Reads the whole input as a model: `define-fun`s, on their own or in a list, as solvers print them. Those of names
    /// that are not declared can be used in the later ones, and are forgotten at the end.
    pub fn read_model(&mut self, solver: &mut Solver) -> Result<Vec<Definition>, Error> {
        let (mut definitions, mut helpers) = (Vec::new(), Vec::new());
        while self.reader.advance().map_err(|error| self.reader.locate(error))? {
            let form = self.reader.form();
            let commands: Vec<_> = match form.after("model") {
                Some(items) => items.collect(),
                None if form.is_word("sat") || form.is_word("unsat") => continue,
                None if form.name().is_some() || form.after("define-fun").is_some() => vec![form],
                None => form.items().collect(),
            };
            for command in commands {
                let outcome = with_quantifiers(solver, None, |solver| read_definition(solver, command, &mut helpers));
                definitions.extend(outcome.map_err(|error| self.reader.locate(error.at(command)))?);
            }
        }
        for name in &helpers {
            solver.context.scope.unbind(name);
        }
        Ok(definitions)
    }

    /// An error at the command that was read last, for a caller who finds fault with it.
    pub fn error(&self, kind: ErrorKind, message: String) -> Error {
        self.reader.locate(Error::new(kind, message))
    }
}

impl<R> fmt::Debug for ClauseReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClauseReader").field("commands", &self.commands).finish_non_exhaustive()
    }
}

/// Lets `read`, and nothing else of the solver, read quantifiers. It runs under the solver's limits, since a short text can
/// stand for a very large formula.
fn with_quantifiers<T>(solver: &mut Solver, command: Option<usize>, read: impl FnOnce(&mut Solver) -> T) -> T {
    let variables = &mut solver.context.declarations().variables;
    (variables.are_allowed, variables.command) = (true, command);
    solver.context.scope.builder.budget = solver.context.limits.budget();
    let outcome = read(solver);
    solver.context.scope.builder.budget = Budget::default();
    solver.context.scope.variables.are_allowed = false;
    outcome
}
