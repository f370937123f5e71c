//! Reads scripts of Horn clauses, and models of them. Both have quantifiers, which a solver's terms do not.

use std::fmt;
use std::io::Read;

use super::{Function, Solver, Sort, Term};
use crate::budget::Budget;
use crate::script::{Binding, Elaborator, Error, ErrorKind, Form, Items, Logic, Reader, Scope, fail, is_command};
use crate::terms::{Op, SortId, SymbolId, TermId};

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
    /// `(push n)`
    Push(u64),
    /// `(pop n)`. Declarations stay, and may be repeated unchanged.
    Pop(u64),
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
/// It carries out the declarations and definitions, ignores options, and asserts nothing. It does not ask whether a
/// formula is a Horn clause.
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
    /// The text of each declaration of datatypes that uses a sort which is not declared yet, and the error that says so.
    postponed: Vec<(String, Error)>,
}

impl<R: Read> ClauseReader<R> {
    /// Errors call the input `name`.
    pub fn new(name: &str, input: R) -> Self {
        Self { reader: Reader::new(name, input, Budget::default()), commands: 0, postponed: Vec::new() }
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
            match with_quantifiers(solver, Some(self.commands), |solver| execute(solver, form)) {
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
    /// that are not declared can be used in the later ones.
    pub fn read_model(&mut self, solver: &mut Solver) -> Result<Vec<Definition>, Error> {
        let mut definitions = Vec::new();
        while self.reader.advance().map_err(|error| self.reader.locate(error))? {
            let form = self.reader.form();
            let commands: Vec<_> = match form.after("model") {
                Some(items) => items.collect(),
                None if form.is_word("sat") || form.is_word("unsat") => continue,
                None if form.name().is_some() || form.after("define-fun").is_some() => vec![form],
                None => form.items().collect(),
            };
            for command in commands {
                let outcome = with_quantifiers(solver, None, |solver| read_definition(solver, command));
                definitions.extend(outcome.map_err(|error| self.reader.locate(error.at(command)))?);
            }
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

/// Lets `read`, and nothing else of the solver, read quantifiers.
fn with_quantifiers<T>(solver: &mut Solver, command: Option<usize>, read: impl FnOnce(&mut Solver) -> T) -> T {
    let variables = &mut solver.context.declarations().variables;
    (variables.are_allowed, variables.command) = (true, command);
    let outcome = read(solver);
    solver.context.scope.variables.are_allowed = false;
    outcome
}

/// The arguments of a command, which must be as many as `usage` shows.
fn arguments<'a, const N: usize>(items: Items<'a>, usage: &str) -> Result<[Form<'a>; N], Error> {
    let Some(forms) = items.exactly() else { fail!(Syntax, "expected ({usage})") };
    Ok(forms)
}

fn first_argument<'a>(mut items: Items<'a>, usage: &str) -> Result<Form<'a>, Error> {
    let Some(form) = items.next() else { fail!(Syntax, "expected ({usage})") };
    Ok(form)
}

fn execute(solver: &mut Solver, command: Form) -> Result<Option<ClauseCommand>, Error> {
    let mut items = command.items();
    let Some(name) = items.next().and_then(Form::name) else {
        fail!(Syntax, "expected a command in parentheses, found {}", command.brief());
    };
    let scope = &mut solver.context.scope;
    Ok(Some(match name {
        "assert" => {
            let [form] = arguments(items, "assert TERM")?;
            let formula = read_formula(scope, form)?;
            let assertion = quantified(solver, formula, &[])?;
            let declared = &solver.context.scope.variables.declared;
            if let Some((_, name)) = assertion.variables.iter().find(|(variable, _)| declared.contains(&variable.0.id))
            {
                fail!(Unsupported, "{name} is from declare-var, and only a rule or a query binds such a variable");
            }
            ClauseCommand::Assert(assertion)
        }
        "rule" => {
            // Z3 takes a numeral after the term for a bound on how often the rule applies.
            let (form, label, excess) = (items.next(), items.next(), items.next());
            let is_plain = excess.is_none() && label.is_none_or(|label| label.name().is_some());
            let (Some(form), true) = (form, is_plain) else {
                fail!(Syntax, "expected (rule TERM) or (rule TERM NAME)")
            };
            let formula = read_formula(scope, form)?;
            ClauseCommand::Rule(over_relations(solver, formula)?)
        }
        "query" => {
            let formula = read_query(scope, first_argument(items, "query TERM")?)?;
            ClauseCommand::Query(over_relations(solver, formula)?)
        }
        "declare-fun" => {
            let [symbol, parameters, result] = arguments(items, "declare-fun NAME (SORT...) SORT")?;
            return declare(solver, symbol, Some(parameters), Some(result));
        }
        "declare-const" => {
            let [symbol, sort] = arguments(items, "declare-const NAME SORT")?;
            return declare(solver, symbol, None, Some(sort));
        }
        // Z3 allows the names of representations after the sorts.
        "declare-rel" => {
            let (Some(symbol), Some(parameters)) = (items.next(), items.next()) else {
                fail!(Syntax, "expected (declare-rel NAME (SORT...))");
            };
            return declare(solver, symbol, Some(parameters), None);
        }
        "check-sat" => ClauseCommand::CheckSat,
        "get-model" => ClauseCommand::GetModel,
        "push" => ClauseCommand::Push(items.next().map_or(Ok(1), Form::count)?),
        "pop" => ClauseCommand::Pop(items.next().map_or(Ok(1), Form::count)?),
        _ => return extend_scope(scope, name, command, items),
    }))
}

/// Carries out the commands that concern only the names in scope.
fn extend_scope(
    scope: &mut Scope,
    name: &str,
    command: Form,
    mut items: Items,
) -> Result<Option<ClauseCommand>, Error> {
    scope.variables.command = None;
    match name {
        "declare-var" => {
            let [symbol, sort] = arguments(items, "declare-var NAME SORT")?;
            let (name, sort) = (symbol.symbol()?, scope.read_sort(sort)?);
            scope.check_unused(name).map_err(|error| error.at(symbol))?;
            let variable = scope.new_variable(name, sort)?;
            scope.variables.declared.insert(variable);
            scope.bind(name, Binding::Named(variable));
        }
        "define-fun" => {
            let [symbol, parameters, sort, body] = arguments(items, "define-fun NAME ((NAME SORT)...) SORT TERM")?;
            Elaborator::new(scope).define(symbol, Some(parameters), sort, body)?;
        }
        "define-const" => {
            let [symbol, sort, body] = arguments(items, "define-const NAME SORT TERM")?;
            Elaborator::new(scope).define(symbol, None, sort, body)?;
        }
        "declare-sort" => {
            let Some(symbol) = items.next() else { fail!(Syntax, "expected (declare-sort NAME NUMERAL)") };
            let arity = items.next().map_or(Ok(0), Form::count)?.try_into().unwrap_or(usize::MAX);
            scope.bind_sort(symbol.symbol()?, arity, None).map_err(|error| error.at(symbol))?;
        }
        "define-sort" => {
            let [symbol, parameters, body] = arguments(items, "define-sort NAME (NAME...) SORT")?;
            scope.define_sort(symbol, parameters, body)?;
        }
        "declare-datatype" => scope.declare_datatypes(command)?,
        "set-logic" => {
            let [form] = arguments(items, "set-logic NAME")?;
            let logic = Logic::named(form.symbol()?);
            if logic.theory != scope.builder.logic.theory {
                fail!(Unsupported at form, "the logic {} has another theory of arrays than the solver", form.brief());
            }
            scope.builder.logic = logic;
        }
        "set-info" | "set-option" => {}
        "define-fun-rec" | "define-funs-rec" => fail!(Unsupported, "recursive definitions are not supported"),
        _ if is_command(name) => return Ok(Some(ClauseCommand::Other(name.to_owned()))),
        _ => return Err(Error::unknown_command(name)),
    }
    Ok(None)
}

/// Without a `result`, it is `Bool`.
fn declare(
    solver: &mut Solver,
    symbol: Form,
    parameters: Option<Form>,
    result: Option<Form>,
) -> Result<Option<ClauseCommand>, Error> {
    let scope = &mut solver.context.scope;
    let mut sorts = Vec::new();
    if let Some(list) = parameters {
        for sort in list.list("sorts")? {
            sorts.push(scope.read_sort(sort)?);
        }
    }
    let is_relation = result.is_none();
    let result = result.map_or(Ok(SortId::BOOL), |sort| scope.read_sort(sort))?;
    let symbol = scope.declare(symbol.symbol()?, sorts.clone(), result).map_err(|error| error.at(symbol))?;
    if is_relation {
        scope.variables.relations.insert(symbol);
    }
    if result != SortId::BOOL {
        return Ok(None);
    }
    let sorts = sorts.into_iter().map(|sort| Sort(solver.own(sort))).collect();
    Ok(Some(ClauseCommand::Predicate(Function(solver.own(symbol)), sorts)))
}

fn read_formula(scope: &mut Scope, form: Form) -> Result<TermId, Error> {
    let mut elaborator = Elaborator::new(scope);
    let formula = elaborator.term_of(form, SortId::BOOL, "the clause")?;
    elaborator.finish();
    Ok(formula)
}

/// The symbol that a form names, if it names a declared predicate.
fn predicate(scope: &Scope, form: Form) -> Option<SymbolId> {
    match scope.binding(form.name()?)? {
        &Binding::Declared(symbol, _) if scope.builder.terms.symbol(symbol).result == SortId::BOOL => Some(symbol),
        _ => None,
    }
}

/// The negation of a query. A predicate on its own is applied to new variables.
fn read_query(scope: &mut Scope, form: Form) -> Result<TermId, Error> {
    let reached = match predicate(scope, form) {
        Some(symbol) => {
            let mut variables = Vec::new();
            for (position, sort) in scope.builder.terms.symbol(symbol).parameters.clone().into_iter().enumerate() {
                variables.push(scope.new_variable(&format!("x{}", position + 1), sort)?);
            }
            scope.builder.apply(Op::Apply(symbol), &variables)?
        }
        None => read_formula(scope, form)?,
    };
    scope.builder.apply(Op::Not, &[reached])
}

/// A rule or a query. A Boolean symbol in it that is no relation would be an input, which a model must not define.
fn over_relations(solver: &mut Solver, formula: TermId) -> Result<Quantified, Error> {
    let clause = quantified(solver, formula, &[])?;
    let (terms, variables) = (solver.arena(), &solver.context.scope.variables);
    for term in terms.subterms(&[clause.formula.0.id]) {
        let Op::Apply(symbol) = terms.op(term) else { continue };
        let is_predicate = terms.sort(term) == SortId::BOOL && variables.name(term).is_none();
        if is_predicate && !variables.relations.contains(&symbol) {
            fail!(
                Unsupported,
                "{} is Boolean, but is from neither declare-rel nor declare-var",
                terms.symbol(symbol).name
            );
        }
    }
    Ok(clause)
}

/// Moves the quantifiers of a formula to the front. Its `parameters` are not among the variables.
fn quantified(solver: &mut Solver, formula: TermId, parameters: &[TermId]) -> Result<Quantified, Error> {
    let formula = solver.context.scope.prenex(formula)?;
    let mut variables = Vec::new();
    for term in solver.arena().subterms(&[formula]) {
        if let Some(name) = solver.context.scope.variables.name(term)
            && !parameters.contains(&term)
        {
            variables.push((solver.term(term), name.to_owned()));
        }
    }
    Ok(Quantified { variables, formula: solver.term(formula) })
}

/// Reads one `define-fun` of a model. `None` if it defines a new name.
fn read_definition(solver: &mut Solver, command: Form) -> Result<Option<Definition>, Error> {
    let Some(items) = command.after("define-fun") else {
        fail!(Syntax, "expected a define-fun, found {}", command.brief());
    };
    let [name, list, sort, body] = arguments(items, "define-fun NAME ((NAME SORT)...) SORT TERM")?;
    let scope = &mut solver.context.scope;
    let Some(symbol) = predicate(scope, name) else {
        return Elaborator::new(scope).define(name, Some(list), sort, body).map(|()| None);
    };

    let named_parameters = scope.read_variables(list)?;
    let parameters: Vec<_> = named_parameters.iter().map(|&(_, parameter)| parameter).collect();
    let sorts: Vec<_> = parameters.iter().map(|&parameter| scope.builder.terms.sort(parameter)).collect();
    if scope.read_sort(sort)? != SortId::BOOL || sorts != scope.builder.terms.symbol(symbol).parameters {
        fail!(Sort at name, "{} is declared with other sorts", name.brief());
    }
    let mut elaborator = Elaborator::new(scope);
    for (parameter_name, parameter) in named_parameters {
        elaborator.bind(parameter_name, parameter, list)?;
    }
    let body = elaborator.term_of(body, SortId::BOOL, "the body of the definition")?;

    let (mut conjuncts, mut skipped) = (Vec::new(), 0);
    for conjunct in conjuncts_of(solver, body) {
        match quantified(solver, conjunct, &parameters) {
            Ok(conjunct) => conjuncts.push(conjunct),
            Err(error) if error.kind() == ErrorKind::Unsupported => skipped += 1,
            Err(error) => return Err(error),
        }
    }
    let predicate = Function(solver.own(symbol));
    Ok(Some(Definition { predicate, parameters: solver.terms(&parameters), conjuncts, skipped }))
}

fn conjuncts_of(solver: &Solver, formula: TermId) -> Vec<TermId> {
    let (terms, mut conjuncts) = (solver.arena(), Vec::new());
    terms.subterms_unless(&[formula], |term| {
        let is_conjunct = terms.op(term) != Op::And;
        if is_conjunct {
            conjuncts.push(term);
        }
        is_conjunct
    });
    conjuncts
}
