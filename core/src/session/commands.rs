//! Tells the commands apart, and carries out those that declare, assert and change the stack.

use super::run::{Observer, Reply, Session};
use super::stack::Labels;
use crate::script::{Elaborator, Error, ErrorKind, Form, Items, Kind, Logic, Result, fail, hint};
use crate::terms::SortId;

/// The arguments of a command, which must be as many as `usage` shows.
fn arguments<'a, const N: usize>(name: &str, items: Items<'a>, usage: &str) -> Result<[Form<'a>; N]> {
    let Some(forms) = items.exactly() else { fail!(Syntax, "expected ({name}{usage})") };
    Ok(forms)
}

/// The one argument, a numeral, that a command may leave out.
fn optional_count(mut items: Items, default: u64) -> Result<u64> {
    let count = items.next().map_or(Ok(default), Form::count)?;
    if let Some(extra) = items.next() {
        fail!(Syntax at extra, "expected a closing parenthesis, found {}", extra.brief());
    }
    Ok(count)
}

impl Session {
    pub(super) fn execute(&mut self, command: Form, observer: &mut dyn Observer) -> Result<Reply> {
        let mut items = command.items();
        let Some((head, name)) = items.next().and_then(|head| Some((head, head.name()?))) else {
            fail!(Syntax, "expected a command in parentheses, found {}", command.brief());
        };
        let no_arguments = |items| arguments::<0>(name, items, "");
        match name {
            "assert" => self.assert(arguments(name, items, " TERM")?)?,
            "declare-fun" => {
                let [symbol, parameters, result] = arguments(name, items, " NAME (SORT...) SORT")?;
                self.declare(symbol, Some(parameters.list("sorts")?), result)?;
            }
            "declare-const" => {
                let [symbol, sort] = arguments(name, items, " NAME SORT")?;
                self.declare(symbol, None, sort)?;
            }
            "define-fun" => {
                let [symbol, parameters, sort, body] = arguments(name, items, " NAME ((NAME SORT)...) SORT TERM")?;
                Elaborator::new(&mut self.context.scope).define(symbol, Some(parameters), sort, body)?;
            }
            "define-const" => {
                let [symbol, sort, body] = arguments(name, items, " NAME SORT TERM")?;
                Elaborator::new(&mut self.context.scope).define(symbol, None, sort, body)?;
            }
            "declare-sort" => {
                let Some(symbol) = items.next() else { fail!(Syntax, "expected (declare-sort NAME NUMERAL)") };
                let arity = optional_count(items, 0)?.try_into().unwrap_or(usize::MAX);
                self.context.scope.bind_sort(symbol.symbol()?, arity, None).map_err(|error| error.at(symbol))?;
            }
            "define-sort" => {
                let [symbol, parameters, body] = arguments(name, items, " NAME (NAME...) SORT")?;
                self.context.scope.define_sort(symbol, parameters, body)?;
            }
            "push" => self.context.push(optional_count(items, 1)?)?,
            "pop" => {
                if let Some(mark) = self.context.pop(optional_count(items, 1)?)? {
                    self.context.release(mark);
                }
            }
            "reset-assertions" => no_arguments(items).map(|[]| self.context.reset_assertions())?,
            "reset" => return no_arguments(items).map(|[]| self.reset()),
            "exit" => return no_arguments(items).map(|[]| Reply::Exit),
            "set-logic" => self.set_logic(arguments(name, items, " NAME")?, observer)?,
            "set-info" if items.next().is_some_and(|keyword| keyword.kind() == Kind::Keyword) => {}
            "set-info" => fail!(Syntax, "expected (set-info :KEYWORD VALUE)"),
            "set-option" => return self.set_option(arguments(name, items, " :KEYWORD VALUE")?, observer),
            "get-option" => return self.get_option(arguments(name, items, " :KEYWORD")?),
            "get-info" => return self.get_info(arguments(name, items, " :KEYWORD")?),
            "echo" => match items.exactly() {
                Some([text]) if text.kind() == Kind::String => return Ok(Reply::text(text.source())),
                _ => fail!(Syntax, "expected (echo \"TEXT\")"),
            },
            "check-sat" if self.settings.axd.is_some() => return no_arguments(items).map(|[]| Reply::AxdAnswer),
            "check-sat" => return no_arguments(items).and_then(|[]| self.check(Vec::new(), observer)).map(Reply::from),
            "check-sat-assuming" => return self.check_assuming(arguments(name, items, " (TERM...)")?, observer),
            "get-interpolants" => return self.get_interpolants(items, observer),
            "get-interpolant" => return self.get_interpolant(items, observer),
            "compute-interpolant" => return self.compute_interpolant(items, observer),
            "simplify" => return self.simplify(arguments(name, items, " TERM")?),
            "get-value" => return self.get_value(arguments(name, items, " (TERM...)")?),
            "get-projection" => return self.get_projection(arguments(name, items, " TERM (CONSTANT...)")?),
            "get-model" => return no_arguments(items).and_then(|[]| self.get_model()),
            "get-assignment" => return no_arguments(items).and_then(|[]| self.get_assignment()),
            "get-assertions" => {
                return no_arguments(items).and_then(|[]| self.print_all(&self.context.stack.formulas()));
            }
            "get-unsat-core" => return no_arguments(items).and_then(|[]| self.get_unsat_core()),
            "get-unsat-assumptions" => return no_arguments(items).and_then(|[]| self.get_unsat_assumptions()),
            "get-proof" | "get-interpolant-next" => return Ok(Reply::text("unsupported")),
            "declare-datatype" | "declare-datatypes" => self.context.declarations().declare_datatypes(command)?,
            "define-fun-rec" | "define-funs-rec" => fail!(Unsupported, "recursive definitions are not supported"),
            _ => return Err(Error::unknown_command(name).at(head)),
        }
        Ok(Reply::Done)
    }

    fn assert(&mut self, [form]: [Form; 1]) -> Result<()> {
        let mut elaborator = Elaborator::new(&mut self.context.scope);
        let formula = elaborator.term_of(form, SortId::BOOL, "the assertion")?;
        let mut labels = Labels::default();
        for (keyword, value) in form.attributes() {
            match (keyword.source(), value) {
                (":named", Some(name)) => labels.names.push(name.symbol()?.into()),
                (":interpolation-group", Some(group)) => {
                    labels.groups.push(group.name().unwrap_or(group.source()).into())
                }
                _ => {}
            }
        }
        elaborator.finish();
        self.context.assert(formula, labels);
        self.unanswered = true;
        Ok(())
    }

    fn declare(&mut self, symbol: Form, parameters: Option<Items>, result: Form) -> Result<()> {
        let (name, scope) = (symbol.symbol()?, self.context.declarations());
        let parameters = parameters.into_iter().flatten().map(|sort| scope.read_sort(sort)).collect::<Result<_>>()?;
        let result = scope.read_sort(result)?;
        if !scope.is_axd_name(name) {
            scope.declare(name, parameters, result).map_err(|error| error.at(symbol))?;
        }
        Ok(())
    }

    fn set_logic(&mut self, [form]: [Form; 1], observer: &mut dyn Observer) -> Result<()> {
        let name = form.symbol()?;
        if self.settings.axd.is_some() {
            return Ok(());
        }
        if self.logic_is_set || !self.context.scope.is_empty() || !self.context.stack.assertions.is_empty() {
            let message = "set-logic comes once, before any declaration or assertion; (reset) starts afresh";
            return Err(Error::new(ErrorKind::State, message.to_owned()));
        }
        let logic = Logic::named(name);
        if !logic.theory.is_maxdiff() && name.to_uppercase().starts_with("QF_ARD") {
            let hint = hint(name, Logic::maxdiff_names());
            self.warn(&format!("the logic {} has SMT-LIB's arrays, without diff{hint}", form.brief()), observer);
        }
        (self.context.scope.builder.logic, self.logic_is_set) = (logic, true);
        Ok(())
    }

    fn reset(&mut self) -> Reply {
        let old = std::mem::replace(self, Self::new(self.settings.clone()));
        self.context.statistics = old.context.statistics;
        // A client that has asked for `success` is waiting for this one.
        if old.options.print_success { Reply::text("success") } else { Reply::Done }
    }
}
