//! Reads one command of a script of Horn clauses, and carries it out if it is a declaration or a definition.

use super::{ClauseCommand, ClauseStack, Quantified};
use crate::api::{Function, Solver, Sort};
use crate::script::{Binding, Elaborator, Error, ErrorKind, Form, Items, Kind, Logic, Scope, fail, is_command};
use crate::terms::{Op, SortId, SymbolId, TermId};

/// The arguments of a command, which must be as many as `usage` shows.
pub(super) fn arguments<'a, const N: usize>(items: Items<'a>, usage: &str) -> Result<[Form<'a>; N], Error> {
    let Some(forms) = items.exactly() else { fail!(Syntax, "expected ({usage})") };
    Ok(forms)
}

/// The numeral that ends a command, or the `default` if it is left out.
fn optional_count(mut items: Items, default: u64, usage: &str) -> Result<u64, Error> {
    match (items.next(), items.next()) {
        (None, _) => Ok(default),
        (Some(count), None) => count.count(),
        (Some(_), Some(_)) => fail!(Syntax, "expected ({usage})"),
    }
}

pub(super) fn execute(
    solver: &mut Solver,
    stack: &mut ClauseStack,
    command: Form,
) -> Result<Option<ClauseCommand>, Error> {
    let mut items = command.items();
    let Some(name) = items.next().and_then(Form::name) else {
        fail!(Syntax, "expected a command in parentheses, found {}", command.brief());
    };
    if matches!(name, "declare-rel" | "declare-var" | "rule" | "query") && stack.has_open_level() {
        fail!(State, "{name} cannot stand between push and pop");
    }
    let scope = &mut solver.context.scope;
    Ok(Some(match name {
        "assert" => {
            let [form] = arguments(items, "assert TERM")?;
            let formula = read_formula(scope, form)?;
            let assertion = clause(solver, formula, stack.assertions + 1)?;
            let declared = &solver.context.scope.variables.declared;
            if let Some((_, name)) = assertion.variables.iter().find(|(variable, _)| declared.contains(&variable.0.id))
            {
                fail!(Unsupported, "{name} is from declare-var, and only a rule or a query binds such a variable");
            }
            stack.assertions += 1;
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
            let rule = over_relations(solver, formula, stack.rules + 1)?;
            stack.rules += 1;
            ClauseCommand::Rule(rule)
        }
        "query" => {
            let form = items.next();
            let only_options_follow = items.step_by(2).all(|option| option.kind() == Kind::Keyword);
            let (Some(form), true) = (form, only_options_follow) else {
                fail!(Syntax, "expected (query TERM :OPTION VALUE...)")
            };
            let formula = read_query(scope, form)?;
            ClauseCommand::Query(over_relations(solver, formula, stack.rules + 1)?)
        }
        "declare-fun" => {
            let [symbol, parameters, result] = arguments(items, "declare-fun NAME (SORT...) SORT")?;
            return declare(solver, symbol, Some(parameters), Some(result));
        }
        "declare-const" => {
            let [symbol, sort] = arguments(items, "declare-const NAME SORT")?;
            return declare(solver, symbol, None, Some(sort));
        }
        "declare-rel" => {
            let [symbol, parameters] = arguments(items, "declare-rel NAME (SORT...)")?;
            return declare(solver, symbol, Some(parameters), None);
        }
        "check-sat" => {
            // Z3 takes arguments for assumptions, so to pass over them would answer another question.
            let [] = arguments(items, "check-sat")?;
            ClauseCommand::CheckSat
        }
        "get-model" => {
            let [] = arguments(items, "get-model")?;
            ClauseCommand::GetModel
        }
        "push" => {
            stack.push(optional_count(items, 1, "push NUMERAL")?, scope.mark());
            return Ok(None);
        }
        "pop" => {
            stack.pop(optional_count(items, 1, "pop NUMERAL")?, scope)?;
            ClauseCommand::Pop(stack.assertions)
        }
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
            let usage = "declare-sort NAME NUMERAL";
            let Some(symbol) = items.next() else { fail!(Syntax, "expected ({usage})") };
            let arity = optional_count(items, 0, usage)?.try_into().unwrap_or(usize::MAX);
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
        "set-option" => {
            if let Some([keyword, value]) = items.exactly()
                && keyword.source() == ":global-declarations"
            {
                scope.global = value.is_word("true");
            }
        }
        "set-info" => {}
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
pub(super) fn predicate(scope: &Scope, form: Form) -> Option<SymbolId> {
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
fn over_relations(solver: &mut Solver, formula: TermId, number: usize) -> Result<Quantified, Error> {
    let clause = clause(solver, formula, number)?;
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

/// An assertion, rule or query, which errors call by its `number`.
fn clause(solver: &mut Solver, formula: TermId, number: usize) -> Result<Quantified, Error> {
    match quantified(solver, formula, &[]) {
        Err(error) if error.kind() == ErrorKind::Unsupported => {
            fail!(Unsupported, "clause {number} is not Horn: {}", error.message())
        }
        outcome => outcome,
    }
}

/// Moves the quantifiers of a formula to the front. Its `parameters` are not among the variables.
pub(super) fn quantified(solver: &mut Solver, formula: TermId, parameters: &[TermId]) -> Result<Quantified, Error> {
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
