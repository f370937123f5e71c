//! Turns a form into a term: resolves names, and expands `let`, definitions and annotations, with an explicit stack.

use super::builder::wrong_count;
use super::patterns::Cases;
use super::{
    Binding, Error, ErrorKind, Form, Items, Kind, Namespace, Result, Scope, bit_vectors, fail, quote_symbol, spelling,
    suggest,
};
use crate::terms::{Map, Op, SortId, TermId, WordOp};

/// Reads the terms of one command. The names that `:named` gives come into scope with `finish` only.
pub(crate) struct Elaborator<'s, 'a> {
    pub(crate) scope: &'s mut Scope,
    /// The value of each variable, and the offset of the list that binds it.
    locals: Map<&'a str, (TermId, usize)>,
    /// What each binding in force has hidden.
    hidden: Vec<(&'a str, Option<(TermId, usize)>)>,
    named: Map<&'a str, TermId>,
    /// Applications of definitions, by their arguments followed by the body.
    expanded: Map<Vec<TermId>, TermId>,
    values: Vec<TermId>,
}

/// What a name in front of arguments stands for.
#[derive(Clone, Copy)]
enum Head<'a> {
    Operator(Op),
    /// `const`, `empty`, `undef` or an abstract value, with its sort.
    Qualified(Op, SortId),
    /// `diffInt` or `lengthInt`, with the sort of its arrays.
    Axd(Op, SortId),
    /// An operator of the datatype with this declaration, and the sort that `as` ascribes to a constructor.
    Member(u32, Op, Option<SortId>),
    Divisible(TermId),
    /// Z3's `rem`.
    Remainder,
    Definition(&'a str),
    Value(TermId),
}

/// A form that waits for the value of a part. `base` is where its values start.
enum Frame<'a> {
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
        std::iter::from_fn(move || Some((items.next()?, items.next_if(|value| value.kind() != Kind::Keyword))))
    }
}

impl<'s, 'a> Elaborator<'s, 'a> {
    pub(crate) fn new(scope: &'s mut Scope) -> Self {
        let (locals, named, expanded) = Default::default();
        Self { scope, locals, hidden: Vec::new(), named, expanded, values: Vec::new() }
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
                Frame::Application { rest, .. } => rest.next(),
                Frame::Bindings { rest, .. } => rest.next().map(binding).transpose()?.map(|[_, value]| value),
                _ => None,
            };
            if next.is_none() {
                next = self.leave(&mut frames)?;
            }
        }
    }

    /// Pushes the value of an atom or the frame of a list. Returns the part to read next, if the frame will not.
    fn enter(&mut self, form: Form<'a>, frames: &mut Vec<Frame<'a>>) -> Result<Option<Form<'a>>> {
        let (mut rest, base) = (form.items(), self.values.len());
        let Some(first) = rest.next() else {
            let value = self.atom(form)?;
            self.values.push(value);
            return Ok(None);
        };
        match if first.kind() == Kind::Word { first.source() } else { "" } {
            "let" => {
                let Some([list, body]) = rest.exactly() else { fail!(Syntax, "expected (let ((NAME TERM)...) TERM)") };
                frames.push(Frame::Bindings { list, body, rest: list.list("bindings")?, base });
            }
            "!" => {
                let Some(term) = rest.next() else { fail!(Syntax, "expected (! TERM :named NAME)") };
                frames.push(Frame::Annotation { form });
                return Ok(Some(term));
            }
            "match" => {
                let (cases, subject) = Cases::new(form)?;
                frames.push(Frame::Match { cases: Box::new(cases), base });
                return Ok(Some(subject));
            }
            binder @ ("forall" | "exists") if self.scope.variables.are_allowed => {
                let Some([list, body]) = rest.exactly() else {
                    fail!(Syntax, "expected ({binder} ((NAME SORT)...) TERM)")
                };
                frames.push(Frame::Quantifier { is_universal: binder == "forall", base });
                frames.push(Frame::Body { hidden: self.hidden.len() });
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
                frames.push(Frame::Application { form, head, ascribed, rest, base });
            }
        }
        Ok(None)
    }

    /// Ends the top frame, whose parts have their values. Returns the part to read next, if there is one.
    fn leave(&mut self, frames: &mut Vec<Frame<'a>>) -> Result<Option<Form<'a>>> {
        match frames.pop().expect("the caller saw a frame") {
            Frame::Application { form, head, ascribed, base, .. } => {
                self.apply(head, ascribed, base).map_err(|error| error.at(form))?;
            }
            Frame::Bindings { list, body, base, .. } => {
                frames.push(Frame::Body { hidden: self.hidden.len() });
                for (position, item) in list.items().enumerate() {
                    self.bind(binding(item)?[0], self.values[base + position], list)?;
                }
                self.values.truncate(base);
                return Ok(Some(body));
            }
            Frame::Body { hidden } => {
                for (name, before) in self.hidden.drain(hidden..).rev() {
                    match before {
                        Some(before) => self.locals.insert(name, before),
                        None => self.locals.remove(name),
                    };
                }
            }
            Frame::Annotation { form } => self.annotate(form, self.values[self.values.len() - 1])?,
            Frame::Quantifier { is_universal, base } => {
                let quantified = self.scope.quantify(is_universal, &self.values[base..])?;
                self.values.splice(base.., [quantified]);
            }
            Frame::Match { mut cases, base } => {
                let (builder, subject) = (&mut self.scope.builder, self.values[base]);
                if let Some(case) = cases.next(builder, subject)? {
                    frames.extend([Frame::Match { cases, base }, Frame::Body { hidden: self.hidden.len() }]);
                    case.variables.into_iter().try_for_each(|(name, value)| self.bind(name, value, case.pattern))?;
                    return Ok(Some(case.body));
                }
                let value = cases.join(builder, subject, &self.values[base + 1..]);
                self.values.splice(base.., [value.map_err(|error| error.at(cases.form))?]);
            }
        }
        Ok(None)
    }

    pub(crate) fn bind(&mut self, variable: Form<'a>, value: TermId, list: Form) -> Result<()> {
        self.scope.builder.budget.spend(1)?;
        let name = variable.symbol()?;
        let before = self.locals.insert(name, (value, list.offset()));
        if before.is_some_and(|(_, binder)| binder == list.offset()) {
            fail!(Redeclared at variable, "{} is bound twice in one list", variable.brief());
        }
        self.hidden.push((name, before));
        Ok(())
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
                (":named", Some(name)) => drop(self.named.insert(self.unused_name(name)?, term)),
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

    fn literal(&mut self, text: &str) -> Result<Option<TermId>> {
        self.scope.builder.literal(text, self.scope.builder.logic.numeral_sort())
    }

    /// Reads an identifier, and the sort that `as` ascribes to its application.
    fn head(&mut self, form: Form<'a>, applied: bool) -> Result<(Head<'a>, Option<SortId>)> {
        if let Some(name) = form.name() {
            return Ok((self.resolve(name, applied)?, None));
        }
        let Some(items) = form.after("as") else { return Ok((self.indexed(form, applied)?, None)) };
        let Some([identifier, sort]) = items.exactly() else { fail!(Syntax, "expected (as NAME SORT)") };
        let sort = self.scope.read_sort(sort)?;
        let Some(name) = identifier.name() else { return Ok((self.indexed(identifier, applied)?, Some(sort))) };
        let op = match name {
            "const" => Some(Op::Const),
            "empty" => Some(Op::Empty),
            "undef" => Some(Op::Undef),
            _ => name.strip_prefix('@').and_then(|rest| rest.trim_start_matches('@').parse().ok()).map(Op::Element),
        };
        let is_users = self.user_head(name).is_some() || self.scope.is_users_function(name);
        Ok(match op {
            Some(op) if !is_users || (self.scope.builder.has(op) && !matches!(op, Op::Element(_))) => {
                (Head::Qualified(op, sort), None)
            }
            _ => match self.resolve(name, applied)? {
                Head::Member(declaration, op, _) => (Head::Member(declaration, op, Some(sort)), Some(sort)),
                head => (head, Some(sort)),
            },
        })
    }

    fn indexed(&mut self, form: Form<'a>, applied: bool) -> Result<Head<'a>> {
        let Some((name, indexes)) = form.after("_").and_then(|mut items| Some((items.next()?.name()?, items))) else {
            fail!(Syntax, "expected the name of a function, found {}", form.brief());
        };
        if bit_vectors::INDEXED.contains(&name) {
            return bit_vectors::read_indexed(name, indexes).map(|op| Head::Operator(Op::BitVector(op)));
        }
        if let Some(value) = bit_vectors::decimal_bits(name)? {
            let sort = bit_vectors::read_width(name, indexes)?;
            return match applied {
                true => fail!(Sort, "{} is a constant: it takes no arguments", form.brief()),
                false => self.scope.builder.bit_vector_literal(&value, sort).map(Head::Value),
            };
        }
        match (name, indexes.exactly()) {
            ("diff", Some([n])) => Ok(Head::Operator(Op::IteratedDiff(n.count()?.try_into().unwrap_or(u32::MAX)))),
            ("divisible", Some([k])) => match self.scope.builder.literal(k.source(), SortId::INT)? {
                Some(k) if self.scope.builder.terms.sort(k) == SortId::INT => Ok(Head::Divisible(k)),
                _ => fail!(Syntax at k, "expected a numeral, found {}", k.brief()),
            },
            ("is", Some([constructor])) => match self.tester(constructor.symbol()?)? {
                Some(head) => Ok(head),
                None => fail!(UnknownName at constructor, "{} is not a constructor", constructor.brief()),
            },
            ("is", None) => fail!(Syntax, "expected (_ is CONSTRUCTOR)"),
            ("diff" | "divisible", None) => fail!(Syntax, "expected (_ {name} NUMERAL)"),
            _ => Err(suggest::foreign_feature(name).unwrap_or_else(|| {
                let hint = suggest::hint(name, ["diff", "divisible", "is"].into_iter().chain(bit_vectors::INDEXED));
                Error::new(ErrorKind::UnknownName, format!("unknown indexed symbol {}{hint}", quote_symbol(name)))
            })),
        }
    }

    /// The tester of the constructor with this name, if there is one.
    fn tester(&self, constructor: &str) -> Result<Option<Head<'a>>> {
        self.scope.check_usable(Namespace::Function, constructor)?;
        Ok(match self.scope.binding(constructor) {
            Some(&Binding::Member(declaration, Op::Constructor(k))) => {
                Some(Head::Member(declaration, Op::Tester(k), None))
            }
            _ => None,
        })
    }

    /// What the user has made `name` stand for, and how many arguments that takes.
    #[inline]
    fn user_head(&self, name: &'a str) -> Option<(Head<'a>, usize)> {
        if let Some(&value) = self.locals.get(name).map(|local| &local.0).or_else(|| self.named.get(name)) {
            return Some((Head::Value(value), 0));
        }
        let binding = self.scope.binding(name)?;
        let arity = self.scope.arity(binding);
        let head = match *binding {
            Binding::Declared(symbol, constant) => constant.map_or(Head::Operator(Op::Apply(symbol)), Head::Value),
            Binding::Member(declaration, op) => Head::Member(declaration, op, None),
            Binding::Defined { .. } if arity > 0 => Head::Definition(name),
            Binding::Defined { body: value, .. } | Binding::Named(value) => Head::Value(value),
        };
        Some((head, arity))
    }

    fn resolve(&mut self, name: &'a str, applied: bool) -> Result<Head<'a>> {
        if let Err(error) = self.scope.check_usable(Namespace::Function, name)
            && !self.locals.contains_key(name)
            && !self.named.contains_key(name)
        {
            return Err(error);
        }
        if let Some((head, arity)) = self.user_head(name) {
            if !applied || arity > 0 {
                return Ok(head);
            }
            let is_theorys = matches!(name, "len" | "diff") && self.scope.builder.logic.theory.is_maxdiff();
            if !is_theorys || self.scope.is_users_function(name) {
                fail!(
                    Sort,
                    "{} is a constant: it takes no arguments and stands without parentheses",
                    quote_symbol(name)
                );
            }
        }
        match spelling::operator(name) {
            Some(op) if applied || matches!(op, Op::True | Op::False) => return Ok(Head::Operator(op)),
            Some(op) if self.scope.builder.has(op) => fail!(Sort, "{name} needs arguments: is a parenthesis missing?"),
            _ => {}
        }
        if let Some(head) = name.strip_prefix("is-").map_or(Ok(None), |constructor| self.tester(constructor))? {
            return Ok(head);
        }
        if applied && name == "rem" {
            return Ok(Head::Remainder);
        }
        if let Some((op, array)) = self.scope.read_axd_name(name)? {
            return Ok(match (op, self.scope.builder.terms.array_parts(array)) {
                (Op::Undef, Some((_, element))) => Head::Qualified(op, element),
                (Op::Empty, _) => Head::Qualified(op, array),
                _ => Head::Axd(op, array),
            });
        }
        match if !applied && name.starts_with('-') { self.literal(name)? } else { None } {
            Some(negative) => Ok(Head::Value(negative)),
            None => Err(self.unknown(name)),
        }
    }

    fn unknown(&self, name: &str) -> Error {
        if let Some(error) = suggest::foreign_feature(name) {
            return error;
        }
        let hint = match name {
            "const" | "empty" | "undef" => format!("; the theory's is written (as {name} SORT)"),
            _ if bit_vectors::INDEXED.contains(&name) => format!("; the theory's is written (_ {name} INDEX...)"),
            _ if spelling::is_command(name) => "; is a closing parenthesis missing before this command?".to_owned(),
            _ => {
                let builtin =
                    spelling::OPERATORS.iter().chain(WordOp::NAMES).chain(&["let", "as"]).filter(|&&word| word != name);
                let local = builtin.chain(self.locals.keys()).copied();
                suggest::hint(name, local.chain(self.scope.bindings().map(|(name, _)| name)))
            }
        };
        Error::new(ErrorKind::UnknownName, format!("unknown symbol {}{hint}", quote_symbol(name)))
    }

    /// Replaces the values from `base` on by the application of `head` to them.
    fn apply(&mut self, head: Head<'a>, ascribed: Option<SortId>, base: usize) -> Result<()> {
        let term = self.build(head, base)?;
        let builder = &self.scope.builder;
        if let Some(sort) = ascribed.filter(|&sort| sort != builder.terms.sort(term)) {
            let found = builder.sort_text(builder.terms.sort(term));
            fail!(Sort, "this term has the sort {found}, not {}", builder.sort_text(sort));
        }
        self.values.truncate(base);
        self.values.push(term);
        Ok(())
    }

    fn build(&mut self, head: Head<'a>, base: usize) -> Result<TermId> {
        let (builder, args) = (&mut self.scope.builder, &mut self.values[base..]);
        match head {
            Head::Value(value) => Ok(value),
            Head::Operator(op) => builder.apply_in_place(op, args),
            Head::Qualified(op, sort) => builder.apply_as(op, sort, args),
            Head::Member(declaration, op, instance) => builder.apply_member(declaration, op, instance, args),
            Head::Axd(op, array) => {
                builder.coerce_all(args, |_, _| array, |_| "this function".to_owned())?;
                builder.apply_in_place(op, args)
            }
            Head::Divisible(k) => match *args {
                [term] => builder.apply(Op::Divisible, &[term, k]),
                _ => Err(wrong_count("(_ divisible k)", "", 1, args.len())),
            },
            // It has the sign of the divisor.
            Head::Remainder => {
                if args.len() != 2 {
                    return Err(wrong_count("rem", "", 2, args.len()));
                }
                builder.coerce_all(args, |_, _| SortId::INT, |_| "rem".to_owned())?;
                let Some(is_negated) = builder.terms.number(args[1]).map(|divisor| divisor.is_negative()) else {
                    fail!(Unsupported, "the divisor of rem must be constant where it is written");
                };
                let modulus = builder.apply(Op::Mod, args)?;
                if is_negated { builder.apply(Op::Sub, &[modulus]) } else { Ok(modulus) }
            }
            Head::Definition(name) => {
                let Binding::Defined { parameters, body } = &self.scope.functions[name] else {
                    unreachable!("the scope does not change within a command")
                };
                if args.len() != parameters.len() {
                    return Err(wrong_count(&quote_symbol(name), "", parameters.len(), args.len()));
                }
                builder.coerce_all(args, |_, position| parameters[position], |_| quote_symbol(name).into_owned())?;
                let key = [args, &[*body][..]].concat();
                if let Some(&term) = self.expanded.get(&key) {
                    return Ok(term);
                }
                let term = builder.instantiate(*body, args)?;
                self.expanded.insert(key, term);
                Ok(term)
            }
        }
    }
}

fn binding(form: Form<'_>) -> Result<[Form<'_>; 2]> {
    let Some(pair) = form.items().exactly() else {
        fail!(Syntax at form, "expected a binding (NAME TERM), found {}", form.brief());
    };
    Ok(pair)
}
