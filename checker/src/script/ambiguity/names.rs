//! A name must have one meaning. Given a second, solvers shadow the first, overload it, or refuse the command and keep it.

use maxdiff_certs::Theory;

use super::reserved::{FORMS, Role, owner};
use crate::error::Result;
use crate::script::reader::Reader;
use crate::script::scope::{Meaning, Space};
use crate::script::sexp::Sexp;
use crate::terms::Kind;

impl Reader<'_> {
    /// A command gives this meaning to a name.
    pub(in crate::script) fn examine_declaration(&mut self, space: Space, name: &str, meaning: &Meaning) -> Result<()> {
        let has_parameters = match meaning {
            Meaning::Defined(parameters, _) => !parameters.is_empty(),
            Meaning::Sort(arity, _) | Meaning::Datatype(arity, _) => *arity > 0,
            // A selector takes a new datatype, for which no solver has a function.
            Meaning::Declared(f) => {
                let symbol = self.terms.symbol(*f);
                !symbol.parameters.is_empty() && !matches!(symbol.kind, Kind::Selector(_))
            }
            Meaning::Unusable(_) => false,
        };
        if has_parameters {
            self.examine_theories(Role::Parametric, name)?;
        }
        if space == Space::Sorts {
            return self.examine_theories(Role::Sort, name);
        }
        if self.is_constructor(Some(meaning)) && self.scope.peek(space, &format!("is-{name}")).is_some() {
            self.doubt(format_args!("is-{name} is also the tester of {name}"))?;
        }
        self.examine_term_name(name)
    }

    /// A `let`, a pattern or a definition binds a variable. It may hide any name of the script but a constructor.
    pub(in crate::script) fn examine_variable(&mut self, name: &str) -> Result<()> {
        if self.is_constructor(self.scope.peek(Space::Functions, name)) {
            self.doubt(format_args!("the variable {name} is also a constructor"))?;
        }
        self.examine_term_name(name)
    }

    /// A name that is bound where some solvers look for a declared one first: a sort's parameter, or a whole pattern.
    pub(in crate::script) fn examine_fresh(&mut self, space: Space, name: &str) -> Result<()> {
        if self.scope.peek(space, name).is_some() {
            self.doubt(format_args!("{name} is both bound here and declared"))?;
        }
        if space == Space::Sorts { self.examine_theories(Role::Sort, name) } else { Ok(()) }
    }

    /// An annotation has this item. A solver that reads terms in it, as in a pattern, defines their names.
    pub(in crate::script) fn examine_attribute(&mut self, item: Sexp) -> Result<()> {
        if item.is_list() && item.atoms().any(|atom| atom.word() == ":named") {
            self.doubt(":named within the value of an attribute may or may not define a name")?;
        }
        Ok(())
    }

    /// A term or a sort uses a name.
    pub(in crate::script) fn examine_use(&mut self, space: Space, name: &str) -> Result<()> {
        if self.scope.has_changed(space, name) {
            self.doubt(format_args!("after a reset, some solvers keep the earlier meaning of {name}"))?;
        }
        Ok(())
    }

    /// A symbol stands as a term, or at the head of one.
    pub(in crate::script) fn examine_symbol(&mut self, symbol: Sexp, is_bound: bool, is_head: bool) -> Result<()> {
        let name = symbol.symbol()?;
        let is_own = || is_bound || self.scope.peek(Space::Functions, name).is_some();
        if is_head && FORMS.contains(&name) {
            self.doubt(format_args!("the function {name} is also a reserved word"))
        } else if matches!(symbol.word().as_bytes(), [b'-', b'0'..=b'9', ..]) && is_own() {
            self.doubt(format_args!("the symbol {name} is also a number"))
        } else if name == "bv2int" && !is_own() {
            self.doubt("bv2int is unsigned for Z3 and signed for Princess; write ubv_to_int or sbv_to_int")
        } else {
            Ok(())
        }
    }

    fn examine_term_name(&mut self, name: &str) -> Result<()> {
        if let Some(constructor) = name.strip_prefix("is-")
            && self.is_constructor(self.scope.peek(Space::Functions, constructor))
        {
            self.doubt(format_args!("{name} is also the tester of {constructor}"))?;
        }
        self.examine_theories(Role::Term, name)
    }

    fn examine_theories(&mut self, role: Role, name: &str) -> Result<()> {
        let logic = self.state.logic.map(|logic| if logic.theory() == Theory::SmtLib { logic.0 } else { "QF_ALIA" });
        let Some(theory) = owner(logic, role, name) else { return Ok(()) };
        self.doubt(format_args!("{name} is also a name of {theory}"))
    }

    fn is_constructor(&self, meaning: Option<&Meaning>) -> bool {
        let symbol = meaning.and_then(|meaning| meaning.symbol(&self.terms));
        symbol.is_some_and(|symbol| matches!(symbol.kind, Kind::Constructor(_)))
    }
}
