//! Runs a script's commands for their effect on names and assertions.

use maxdiff_certs::format3::Syntax;
use maxdiff_certs::{SortId, SymbolId};

use super::format3::quantifiers;
use super::functions::coerce;
use super::logic::Logic;
use super::reader::{Assertion, Check, Reader, State};
use super::scope::{Lifetime, Meaning};
use super::sexp::Sexp;
use super::term::{attribute, require_distinct};
use crate::claim::format3::lists;
use crate::error::{Error, ErrorKind, Result, refuse, require};
use crate::terms::{Kind, Symbol};

/// The commands that ask for interpolants.
pub(super) const INTERPOLATION: [&str; 3] = ["get-interpolants", "get-interpolant", "compute-interpolant"];

/// The commands after which every solver is still in its start mode, where the logic and all options can be set.
const PREAMBLE: [&str; 6] = ["set-logic", "set-option", "set-info", "get-option", "get-info", "echo"];

impl<'a> Reader<'a> {
    /// Runs one command, or skips it. Returns whether the script goes on.
    pub(super) fn run(&mut self, command: Sexp<'a>) -> Result<bool> {
        self.terms.theory = self.logic().theory();
        self.scope.begin_command();
        let items = command.items().unwrap_or_default();
        let (word, args) = items.split_first().map_or(("", &[][..]), |(head, args)| (head.word(), args));
        let failure = |message: &str| Error::new(ErrorKind::Script, message);
        self.count_check(word);
        match (word, args) {
            ("exit", []) => return Ok(false),
            ("reset", []) => {
                self.scope.reset();
                self.state = State::default();
            }
            _ if command.word() == ")" => self.skip(")", args, failure("a stray )"))?,
            _ if !command.is_list() => self.skip("", args, failure(&format!("{} is no command", command.word())))?,
            _ if command.atoms().any(|atom| atom.word().ends_with("\\|")) => {
                self.skip("", args, failure("a quoted symbol ends in a backslash"))?;
            }
            _ => self.dispatch(word, args).or_else(|error| self.skip(word, args, error))?,
        }
        Ok(true)
    }

    fn dispatch(&mut self, word: &str, args: &[Sexp<'a>]) -> Result<()> {
        let is_query = INTERPOLATION.contains(&word);
        self.state.has_begun |=
            is_query || word.starts_with("de") || matches!(word, "assert" | "check-sat-assuming" | "rule" | "query");
        self.state.has_worked |= !PREAMBLE.contains(&word);
        match (word, args) {
            ("get-interpolants", _) => self.ask_assertions(args)?,
            _ if is_query => self.ask_formulas(word, args)?,
            ("check-sat", []) if self.axd.is_some() => {
                self.require_not_lost()?;
                self.check(&[])?;
                self.ask_axd()?;
            }
            _ if self.state.lost.is_some() => {}
            ("set-logic", [name]) => self.set_logic(Logic(name.symbol()?))?,
            ("set-option", [option, value]) if option.word() == ":global-declarations" => {
                self.set_lifetime(*value)?;
            }
            ("declare-sort", [name]) => self.declare_sort(name.symbol()?, Meaning::Sort(0, None))?,
            ("declare-sort", [name, arity]) => {
                self.declare_sort(name.symbol()?, Meaning::Sort(arity.count()?, None))?
            }
            ("define-sort", &[name, parameters, body]) => self.define_sort(name.symbol()?, parameters, body)?,
            ("declare-datatype", &[name, body]) => self.declare_datatype(name.symbol()?, body)?,
            ("declare-datatypes", &[sorts, bodies]) => self.declare_datatypes(sorts, bodies)?,
            ("declare-const", &[name, sort]) => {
                let sort = self.sort(sort)?;
                self.declare_function(name.symbol()?, &[], sort)?;
            }
            ("declare-fun", &[name, domain, sort]) => {
                let sort = self.sort(sort)?;
                self.declare_function(name.function_name()?, &domain.items()?, sort)?;
            }
            ("define-const", &[name, sort, body]) => self.define(name.symbol()?, &[], sort, body)?,
            ("define-fun", &[name, list, sort, body]) => {
                self.define(name.function_name()?, &list.items()?, sort, body)?
            }
            ("assert", &[form]) => self.assert(form)?,
            ("declare-rel" | "declare-var" | "rule" | "query", _) => self.run_rule_command(word, args)?,
            ("push", [] | [_]) => {
                let level = self.scope.level.saturating_add(self.levels(args)?);
                require!(level < u64::MAX, Script, "too many levels");
                self.scope.level = level;
            }
            ("pop", [] | [_]) => {
                let count = self.levels(args)?;
                require!(count <= self.scope.level, Script, "there are not that many levels to pop");
                self.scope.level -= count;
                self.forget(self.scope.level + 1);
            }
            ("reset-assertions", []) => {
                require!(self.state.rules.is_none() && self.state.variables.is_empty(), Script, "Z3 keeps its rules");
                self.scope.level = 0;
                self.forget(0);
            }
            ("check-sat", []) => self.check(&[])?,
            ("check-sat-assuming", [list]) => self.check(&list.items()?)?,
            _ => self.pass_over(word, args)?,
        }
        Ok(())
    }

    /// How many levels `push` or `pop` is for.
    fn levels(&mut self, args: &[Sexp]) -> Result<u64> {
        let count = args.first().map_or(Ok(1), |count| count.count())?;
        if i32::try_from(count).is_err() {
            self.doubt("so many levels may be refused, and a later pop then ends others")?;
        }
        Ok(count)
    }

    fn assert(&mut self, form: Sexp<'a>) -> Result<()> {
        let names = attribute(form, ":named", Sexp::symbol)?;
        let groups = attribute(form, ":interpolation-group", Sexp::group)?;
        let mut formula = self.formula(form)?;
        if self.terms.has_quantifier(formula) {
            formula = quantifiers::clause(&mut self.terms, formula, &Default::default())?;
            self.state.has_clauses = true;
        }
        let earlier = self.state.assertions.last().map(|assertion| assertion.list);
        let list = lists::append(&mut self.terms, Syntax::Assertions, earlier, &[formula])?;
        self.state.assertions.push(Assertion { formula, list, names, groups, level: self.scope.level });
        self.end_check();
        Ok(())
    }

    fn check(&mut self, forms: &[Sexp<'a>]) -> Result<()> {
        let assumptions = forms.iter().map(|&form| self.formula(form)).collect::<Result<Vec<_>>>()?;
        self.ask_check(&assumptions)?;
        self.state.check = Check { assumptions, ..Check::default() };
        Ok(())
    }

    fn set_logic(&mut self, logic: Logic<'a>) -> Result<()> {
        if self.axd.is_none() && (self.state.logic.is_some() || self.state.has_begun) {
            let error = Error::new(ErrorKind::Script, "the logic can be set only once, at the start");
            let reading = |logic: Logic| (logic.theory(), logic.has_real_numerals());
            let is_harmless = reading(logic) == reading(self.logic());
            return if is_harmless { self.warn(self.place, error).map(drop) } else { Err(error) };
        }
        if self.axd.is_none() && self.state.has_worked {
            self.doubt("the logic may be ignored once the script has begun")?;
        }
        self.state.logic = Some(logic);
        Ok(())
    }

    fn set_lifetime(&mut self, value: Sexp) -> Result<()> {
        let lifetime = match value.word() {
            "true" => Lifetime::Global,
            "false" => Lifetime::Local,
            _ => refuse!(Script, ":global-declarations takes true or false"),
        };
        if !self.state.has_worked {
            self.scope.may_be_global = lifetime == Lifetime::Global;
        } else if lifetime != self.scope.lifetime {
            self.doubt(":global-declarations may be refused once the script has begun")?;
        }
        self.scope.lifetime = lifetime;
        Ok(())
    }

    fn forget(&mut self, from_level: u64) {
        self.scope.forget(from_level);
        self.end_check();
        self.state.gap.take_if(|gap| gap.0 >= from_level);
        let assertions = &mut self.state.assertions;
        assertions.truncate(assertions.partition_point(|assertion| assertion.level < from_level));
    }

    pub(super) fn declare_function(&mut self, name: &'a str, domain: &[Sexp], result: SortId) -> Result<SymbolId> {
        let parameters = domain.iter().map(|&form| self.sort(form)).collect::<Result<_>>()?;
        let symbol = Symbol { name: name.to_owned(), parameters, result, kind: Kind::Free };
        let symbol = self.terms.declare(symbol)?;
        self.declare(name, Meaning::Declared(symbol)).map(|()| symbol)
    }

    fn define(&mut self, name: &'a str, list: &[Sexp<'a>], sort: Sexp, body: Sexp<'a>) -> Result<()> {
        let (mut names, mut parameters) = (Vec::new(), Vec::new());
        for (position, form) in list.iter().enumerate() {
            let (name, sort) = form.pair()?;
            let sort = self.sort(sort)?;
            parameters.push(self.terms.parameter(position.to_string(), sort)?);
            self.examine_variable(name)?;
            names.push(name);
        }
        require_distinct(&names)?;
        let locals = names.into_iter().zip(parameters.iter().map(|&parameter| vec![parameter])).collect();
        let (sort, body) = (self.sort(sort)?, self.term(body, locals)?);
        let body = coerce(&mut self.terms, body, sort)?;
        require!(self.terms.sort(body) == sort, Term, "the body of {name} has the wrong sort");
        self.declare(name, Meaning::Defined(parameters, body))
    }
}
