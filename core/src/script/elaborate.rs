//! Turns a form into a term: walks its applications, binders and annotations with an explicit stack.

use super::identifiers::Head;
use super::patterns::Cases;
use super::{Binding, Form, Items, Kind, Result, Scope, fail, suggest};
use crate::terms::{Map, Op, SortId, TermId};

/// Reads the terms of one command. The names that `:named` gives come into scope with `finish` only.
pub(crate) struct Elaborator<'s, 'a> {
    pub(crate) scope: &'s mut Scope,
    /// The variables in force.
    variables: Map<&'a str, BoundVariable>,
    /// For each of their bindings, the one that it hides.
    hidden: Vec<(&'a str, Option<BoundVariable>)>,
    /// What `:named` has named in this command.
    named: Map<&'a str, TermId>,
    /// By the body of a definition and its arguments.
    pub(super) expansions: Map<(TermId, Vec<TermId>), TermId>,
    /// Of the parts that have been read and that a frame has yet to use.
    pub(super) values: Vec<TermId>,
}

#[derive(Clone, Copy)]
struct BoundVariable {
    value: TermId,
    /// The offset of the list that binds it.
    binder: usize,
}

/// A form that waits for the value of a part. `base` is where its values start.
enum PendingForm<'a> {
    Application { form: Form<'a>, head: Head<'a>, ascribed: Option<SortId>, rest: Items<'a>, base: usize },
    Bindings { list: Form<'a>, body: Form<'a>, rest: Items<'a>, base: usize },
    Body { hidden: usize },
    Annotation { form: Form<'a> },
    Match { cases: Box<Cases<'a>>, base: usize },
    Quantifier { is_universal: bool, base: usize },
}

impl<'a> Form<'a> {
    /// The keywords of an annotation, each with its value if it has one. None for any other form.
    pub(crate) fn attributes(self) -> impl Iterator<Item = (Form<'a>, Option<Form<'a>>)> {
        let mut items = self.after("!").into_iter().flatten().skip(1).peekable();
        std::iter::from_fn(move || {
            let keyword = items.next()?;
            Some((keyword, items.next_if(|value| value.kind() != Kind::Keyword)))
        })
    }
}

impl<'s, 'a> Elaborator<'s, 'a> {
    pub(crate) fn new(scope: &'s mut Scope) -> Self {
        Self {
            scope,
            variables: Map::default(),
            hidden: Vec::new(),
            named: Map::default(),
            expansions: Map::default(),
            values: Vec::new(),
        }
    }

    pub(crate) fn finish(self) {
        for (name, term) in self.named {
            self.scope.bind(name, Binding::Named(term));
        }
    }

    /// Reads `define-fun`, or without parameters `define-const`.
    pub(crate) fn define(
        mut self,
        name: Form<'a>,
        list: Option<Form<'a>>,
        sort: Form<'a>,
        body: Form<'a>,
    ) -> Result<()> {
        let mut parameters = Vec::new();
        if let Some(list) = list {
            for parameter in list.list("parameters")? {
                let Some([variable, sort]) = parameter.items().exactly() else {
                    fail!(Syntax at parameter, "expected a parameter (NAME SORT), found {}", parameter.brief());
                };
                let sort = self.scope.read_sort(sort)?;
                let value = self.scope.builder.parameter(parameters.len(), sort)?;
                self.bind(variable, value, list)?;
                parameters.push(sort);
            }
        }
        let sort = self.scope.read_sort(sort)?;
        let body = self.term_of(body, sort, "the body of the definition")?;
        let binding = Binding::Defined { parameters: parameters.into(), body };
        let is_repeated = || name.name().and_then(|name| self.scope.binding(name)) == Some(&binding);
        let name = self.unused_name(name).map_err(|error| error.repetition_if(is_repeated()))?;
        self.scope.bind(name, binding);
        self.finish();
        Ok(())
    }

    /// A term that must have the given sort, to serve as `role`.
    pub(crate) fn term_of(&mut self, form: Form<'a>, sort: SortId, role: &str) -> Result<TermId> {
        let term = self.term(form)?;
        self.scope.builder.coerce(term, sort, |_| role.to_owned()).map_err(|error| error.at(form))
    }

    pub(crate) fn term(&mut self, root: Form<'a>) -> Result<TermId> {
        let (mut frames, mut next) = (Vec::new(), Some(root));
        loop {
            while let Some(form) = next {
                next = self.enter(form, &mut frames).map_err(|error| error.at(form))?;
            }
            let Some(frame) = frames.last_mut() else { return Ok(self.values.pop().expect("a form has a value")) };
            next = match frame {
                PendingForm::Application { rest, .. } => rest.next(),
                PendingForm::Bindings { rest, .. } => match rest.next() {
                    Some(pair) => Some(binding(pair)?[1]),
                    None => None,
                },
                _ => None,
            };
            if next.is_none() {
                next = self.leave(&mut frames)?;
            }
        }
    }

    /// Pushes the value of an atom or the frame of a list. Returns the part to read next, if the frame will not.
    fn enter(&mut self, form: Form<'a>, frames: &mut Vec<PendingForm<'a>>) -> Result<Option<Form<'a>>> {
        let (mut rest, base) = (form.items(), self.values.len());
        let Some(first) = rest.next() else {
            let value = self.atom(form)?;
            self.values.push(value);
            return Ok(None);
        };
        let reserved_word = if first.kind() == Kind::Word { first.source() } else { "" };
        match reserved_word {
            "let" => {
                let Some([list, body]) = rest.exactly() else { fail!(Syntax, "expected (let ((NAME TERM)...) TERM)") };
                frames.push(PendingForm::Bindings { list, body, rest: list.list("bindings")?, base });
            }
            "!" => {
                let Some(term) = rest.next() else { fail!(Syntax, "expected (! TERM :named NAME)") };
                frames.push(PendingForm::Annotation { form });
                return Ok(Some(term));
            }
            "match" => {
                let (cases, subject) = Cases::new(form)?;
                frames.push(PendingForm::Match { cases: Box::new(cases), base });
                return Ok(Some(subject));
            }
            binder @ ("forall" | "exists") if self.scope.variables.are_allowed => {
                let Some([list, body]) = rest.exactly() else {
                    fail!(Syntax, "expected ({binder} ((NAME SORT)...) TERM)")
                };
                frames.push(PendingForm::Quantifier { is_universal: binder == "forall", base });
                frames.push(PendingForm::Body { hidden: self.hidden.len() });
                for (name, variable) in self.scope.read_variables(list)? {
                    self.bind(name, variable, list)?;
                    self.values.push(variable);
                }
                return Ok(Some(body));
            }
            "as" | "_" => {
                let (head, ascribed) = self.head(form, false)?;
                self.apply(head, ascribed, base)?;
            }
            _ => {
                let (head, ascribed) = self.head(first, true).map_err(|error| error.at(first))?;
                if rest.clone().next().is_none() && !matches!(head, Head::Operator(Op::And | Op::Or)) {
                    fail!(Syntax, "{} is applied to nothing; a constant stands without parentheses", first.brief());
                }
                frames.push(PendingForm::Application { form, head, ascribed, rest, base });
            }
        }
        Ok(None)
    }

    /// Ends the top frame, whose parts have their values. Returns the part to read next, if there is one.
    fn leave(&mut self, frames: &mut Vec<PendingForm<'a>>) -> Result<Option<Form<'a>>> {
        match frames.pop().expect("the caller saw a frame") {
            PendingForm::Application { form, head, ascribed, base, .. } => {
                self.apply(head, ascribed, base).map_err(|error| error.at(form))?;
            }
            PendingForm::Bindings { list, body, base, .. } => {
                frames.push(PendingForm::Body { hidden: self.hidden.len() });
                for (position, item) in list.items().enumerate() {
                    self.bind(binding(item)?[0], self.values[base + position], list)?;
                }
                self.values.truncate(base);
                return Ok(Some(body));
            }
            PendingForm::Body { hidden } => {
                for (name, before) in self.hidden.drain(hidden..).rev() {
                    match before {
                        Some(before) => self.variables.insert(name, before),
                        None => self.variables.remove(name),
                    };
                }
            }
            PendingForm::Annotation { form } => self.annotate(form, self.values[self.values.len() - 1])?,
            PendingForm::Quantifier { is_universal, base } => {
                let quantified = self.scope.quantify(is_universal, &self.values[base..])?;
                self.replace_values(base, quantified);
            }
            PendingForm::Match { mut cases, base } => {
                let (builder, subject) = (&mut self.scope.builder, self.values[base]);
                if let Some(case) = cases.next(builder, subject)? {
                    frames
                        .extend([PendingForm::Match { cases, base }, PendingForm::Body { hidden: self.hidden.len() }]);
                    for (name, value) in case.variables {
                        self.bind(name, value, case.pattern)?;
                    }
                    return Ok(Some(case.body));
                }
                let value =
                    cases.join(builder, subject, &self.values[base + 1..]).map_err(|error| error.at(cases.form))?;
                self.replace_values(base, value);
            }
        }
        Ok(None)
    }

    pub(crate) fn bind(&mut self, variable: Form<'a>, value: TermId, list: Form) -> Result<()> {
        self.scope.builder.budget.spend(1)?;
        let name = variable.symbol()?;
        let before = self.variables.insert(name, BoundVariable { value, binder: list.offset() });
        if before.is_some_and(|before| before.binder == list.offset()) {
            fail!(Redeclared at variable, "{} is bound twice in one list", variable.brief());
        }
        self.hidden.push((name, before));
        Ok(())
    }

    /// The value of a variable, or of a name that this command has given.
    #[inline]
    pub(super) fn local_value(&self, name: &str) -> Option<TermId> {
        match self.variables.get(name) {
            Some(variable) => Some(variable.value),
            None => self.named.get(name).copied(),
        }
    }

    pub(super) fn variable_names(&self) -> impl Iterator<Item = &str> {
        self.variables.keys().map(|name| &**name)
    }

    fn unused_name(&self, form: Form<'a>) -> Result<&'a str> {
        let name = form.symbol()?;
        self.scope.check_unused(name).map_err(|error| error.at(form))?;
        if self.named.contains_key(name) {
            fail!(Redeclared at form, "{} is already declared", form.brief());
        }
        Ok(name)
    }

    fn annotate(&mut self, form: Form<'a>, term: TermId) -> Result<()> {
        for (keyword, value) in form.attributes() {
            match (keyword.source(), value) {
                (":named", Some(name)) if self.scope.builder.is_open(term) => {
                    fail!(Syntax at name, "a named term cannot hold a parameter of the definition around it")
                }
                (":named", Some(name)) => {
                    self.named.insert(self.unused_name(name)?, term);
                }
                (":named" | ":interpolation-group", None) => fail!(Syntax at keyword, "{keyword} needs a name"),
                (other, _) if other.eq_ignore_ascii_case(":named") => {
                    fail!(Syntax at keyword, "unknown attribute {other}{}", suggest::hint(other, [":named"]))
                }
                _ if keyword.kind() == Kind::Keyword => {}
                _ => fail!(Syntax at keyword, "expected a keyword such as :named, found {}", keyword.brief()),
            }
        }
        Ok(())
    }

    fn atom(&mut self, form: Form<'a>) -> Result<TermId> {
        match (form.name(), form.kind()) {
            (Some(name), Kind::Word) if name.starts_with('#') && self.user_head(name).is_none() => {
                self.scope.builder.read_bits(name)
            }
            (Some(name), _) => {
                let head = self.resolve(name, false)?;
                self.build(head, self.values.len())
            }
            (_, Kind::Number) => match self.literal(form.source())? {
                Some(term) => Ok(term),
                None => fail!(Syntax, "{} is not a number; numbers look like 12, 0.5 and (/ 1 3)", form.brief()),
            },
            (_, Kind::String) => fail!(Unsupported, "strings and sequences are not supported ({})", form.brief()),
            _ => fail!(Syntax, "expected a term, found {}", form.brief()),
        }
    }

    pub(super) fn literal(&mut self, text: &str) -> Result<Option<TermId>> {
        self.scope.builder.literal(text, self.scope.builder.logic.numeral_sort())
    }

    /// Replaces the values from `base` on by the application of `head` to them.
    fn apply(&mut self, head: Head<'a>, ascribed: Option<SortId>, base: usize) -> Result<()> {
        let term = self.build(head, base)?;
        let builder = &self.scope.builder;
        if let Some(sort) = ascribed
            && sort != builder.terms.sort(term)
        {
            let found = builder.sort_text(builder.terms.sort(term));
            fail!(Sort, "this term has the sort {found}, not {}", builder.sort_text(sort));
        }
        self.replace_values(base, term);
        Ok(())
    }

    fn replace_values(&mut self, base: usize, value: TermId) {
        self.values.truncate(base);
        self.values.push(value);
    }
}

/// The name and the term of one binding of a `let`.
fn binding(form: Form<'_>) -> Result<[Form<'_>; 2]> {
    let Some(pair) = form.items().exactly() else {
        fail!(Syntax at form, "expected a binding (NAME TERM), found {}", form.brief());
    };
    Ok(pair)
}
