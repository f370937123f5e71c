//! Reads sorts, and the commands that introduce them.

use maxdiff_certs::{Sort, SortId};

use super::reader::Reader;
use super::scope::{Meaning, Space};
use super::sexp::Sexp;
use super::term::require_distinct;
use crate::error::{Result, refuse, require};
use crate::limits;
use crate::terms::PARAMETER;
use crate::terms::sorts::{BOOL, INT, REAL, map_arguments};

impl<'a> Reader<'a> {
    pub(super) fn declare_sort(&mut self, name: &'a str, arity: u64, definition: Option<SortId>) -> Result<()> {
        require!(name != "Bool", Script, "Bool is already declared");
        if arity == 0 && definition.is_none() {
            // From here on it can be the suffix of an AXDInterpolator symbol.
            self.terms.add_sort(Sort::Free(name.to_owned(), Vec::new()))?;
        }
        self.scope.declare(Space::Sorts, name, Meaning::Sort(arity, definition))
    }

    pub(super) fn define_sort(&mut self, name: &'a str, parameters: Sexp, body: Sexp) -> Result<()> {
        let parameters = parameters.items()?.into_iter().map(Sexp::symbol).collect::<Result<Vec<_>>>()?;
        require_distinct(&parameters)?;
        require!(!self.logic().has_sort(name), Script, "{name} is a sort of the logic");
        let definition = self.sort_within(body, &parameters, 0)?;
        self.declare_sort(name, parameters.len() as u64, Some(definition))
    }

    pub(super) fn sort(&mut self, form: Sexp) -> Result<SortId> {
        self.sort_within(form, &[], 0)
    }

    fn sort_within(&mut self, form: Sexp, parameters: &[&str], depth: usize) -> Result<SortId> {
        limits::SORT_NESTING.admit(depth)?;
        self.terms.budget.spend(parameters.len())?;
        let items = if form.is_list() { form.items()? } else { vec![form] };
        require!(items.len() > 1 || !form.is_list(), Script, "a sort in parentheses needs arguments");
        let name = items[0].symbol()?;
        let args = items[1..].iter().map(|&arg| self.sort_within(arg, parameters, depth + 1));
        let args = args.collect::<Result<Vec<_>>>()?;
        if let Some(k) = parameters.iter().position(|&parameter| parameter == name) {
            require!(args.is_empty(), Script, "the parameter {name} takes no arguments");
            return self.terms.add_sort(Sort::Free(format!("{PARAMETER}{k}"), args));
        }
        if let Some(&Meaning::Sort(arity, definition)) = self.scope.get(Space::Sorts, name)? {
            require!(arity == args.len() as u64, Script, "the sort {name} takes {arity} arguments");
            return match definition {
                Some(body) if arity == 0 => Ok(body),
                Some(body) => self.instantiate(body, &args),
                None => self.terms.add_sort(Sort::Free(name.to_owned(), args)),
            };
        }
        match (name, &args[..]) {
            ("Bool", []) => Ok(BOOL),
            ("Int", []) => Ok(INT),
            ("Real", []) => Ok(REAL),
            ("Array", &[index, element]) => self.terms.add_sort(Sort::Array(index, element)),
            _ => refuse!(Script, "unknown sort {name}"),
        }
    }

    fn instantiate(&mut self, body: SortId, args: &[SortId]) -> Result<SortId> {
        let body = self.terms.sorts.get(body).clone();
        if let Sort::Free(name, _) = &body
            && let Some(Ok(k)) = name.strip_prefix(PARAMETER).map(str::parse::<usize>)
        {
            return Ok(args[k]);
        }
        let sort = map_arguments(&body, |part| self.instantiate(part, args))?;
        self.terms.add_sort(sort)
    }
}
