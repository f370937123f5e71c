//! Reads sorts, and the commands that introduce them.

use maxdiff_certs::SortId;

use super::reader::Reader;
use super::scope::{Meaning, Space};
use super::sexp::Sexp;
use super::term::require_distinct;
use crate::error::{Result, refuse, require};
use crate::limits;
use crate::terms::sorts::{ARRAY, BOOL, Head, INT, REAL};

/// The sorts that a command binds while it is read.
#[derive(Default)]
pub(super) struct Context<'a> {
    pub(super) parameters: Vec<&'a str>,
    /// The datatypes that it declares, each with its arity.
    pub(super) own: &'a [(&'a str, u64)],
}

pub(super) fn parameters<'a>(list: Sexp<'a>) -> Result<Vec<&'a str>> {
    let names = list.items()?.into_iter().map(Sexp::symbol).collect::<Result<Vec<_>>>()?;
    require_distinct(&names).map(|()| names)
}

impl<'a> Reader<'a> {
    pub(super) fn declare_sort(&mut self, name: &'a str, meaning: Meaning) -> Result<()> {
        require!(name != "Bool", Script, "Bool is already declared");
        if meaning == Meaning::Sort(0, None) {
            // From here on it can be the suffix of an AXDInterpolator symbol.
            self.terms.add_sort(Head::Free(name.to_owned()), Vec::new())?;
        }
        self.examine_declaration(Space::Sorts, name, &meaning)?;
        self.scope.declare(Space::Sorts, name, meaning)
    }

    pub(super) fn define_sort(&mut self, name: &'a str, list: Sexp, body: Sexp) -> Result<()> {
        let context = Context { parameters: parameters(list)?, own: &[] };
        require!(!self.logic().has_sort(name), Script, "{name} is a sort of the logic");
        let definition = self.sort_within(body, &context, 0)?;
        self.declare_sort(name, Meaning::Sort(context.parameters.len() as u64, Some(definition)))
    }

    pub(super) fn sort(&mut self, form: Sexp) -> Result<SortId> {
        self.sort_within(form, &Context::default(), 0)
    }

    pub(super) fn sort_within(&mut self, form: Sexp, context: &Context, depth: usize) -> Result<SortId> {
        limits::SORT_NESTING.admit(depth)?;
        self.terms.budget.spend(context.parameters.len() + context.own.len())?;
        let items = if form.is_list() { form.items()? } else { vec![form] };
        require!(items.len() > 1 || !form.is_list(), Script, "a sort in parentheses needs arguments");
        if items.len() == 3 && items[0].word() == "_" && items[1].symbol()? == "BitVec" {
            return self.terms.word_sort(items[2].count()?);
        }
        let name = items[0].symbol()?;
        let args = items[1..].iter().map(|&arg| self.sort_within(arg, context, depth + 1));
        let args = args.collect::<Result<Vec<_>>>()?;
        if let Some(position) = context.parameters.iter().position(|&parameter| parameter == name) {
            require!(args.is_empty(), Script, "the parameter {name} takes no arguments");
            self.examine_fresh(Space::Sorts, name)?;
            if context.own.iter().any(|own| own.0 == name) {
                self.doubt(format_args!("{name} is both a parameter and a datatype"))?;
            }
            return self.terms.add_sort(Head::Parameter(position), args);
        }
        let are_parameters = args.iter().all(|&arg| matches!(self.terms.sorts.get(arg).0, Head::Parameter(_)));
        let own = context.own.iter().find(|own| own.0 == name);
        if own.is_none() {
            self.examine_use(Space::Sorts, name)?;
        }
        let (arity, definition) = match (own, self.scope.get(Space::Sorts, name)?, name, args.len()) {
            (Some(_), ..) if !are_parameters => refuse!(Script, "the arguments of {name} must be parameters here"),
            (Some(&(_, arity)), ..) | (_, Some(&Meaning::Datatype(arity, _)), ..) => (arity, None),
            (_, Some(&Meaning::Sort(arity, definition)), ..) => (arity, definition),
            (.., "Bool", 0) => return Ok(BOOL),
            (.., "Int", 0) => return Ok(INT),
            (.., "Real", 0) => return Ok(REAL),
            (.., "Array", 2) => return self.terms.add_sort(ARRAY, args),
            _ => refuse!(Script, "unknown sort {name}"),
        };
        require!(arity == args.len() as u64, Script, "the sort {name} takes {arity} arguments");
        match definition {
            Some(body) if arity == 0 => Ok(body),
            Some(body) => self.terms.instantiate(body, &args.into_iter().enumerate().collect()),
            None => self.terms.add_sort(Head::Free(name.to_owned()), args),
        }
    }
}
