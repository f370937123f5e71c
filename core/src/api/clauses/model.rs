//! Reads the definitions of a model, and splits them into conjuncts.

use super::Definition;
use super::commands::{arguments, predicate, quantified};
use crate::api::{Function, Solver};
use crate::script::{Elaborator, Error, ErrorKind, Form, fail};
use crate::terms::{Op, SortId, TermId};

/// Reads one `define-fun` of a model. `None` if it defines a new name, which is then added to the `helpers`.
pub(super) fn read_definition(
    solver: &mut Solver,
    command: Form,
    helpers: &mut Vec<String>,
) -> Result<Option<Definition>, Error> {
    let Some(items) = command.after("define-fun") else {
        fail!(Syntax, "expected a define-fun, found {}", command.brief());
    };
    let [name, list, sort, body] = arguments(items, "define-fun NAME ((NAME SORT)...) SORT TERM")?;
    let scope = &mut solver.context.scope;
    let Some(symbol) = predicate(scope, name) else {
        Elaborator::new(scope).define(name, Some(list), sort, body)?;
        helpers.push(name.symbol()?.to_owned());
        return Ok(None);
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
