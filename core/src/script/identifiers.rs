//! Resolves an identifier, plain, indexed or qualified, to what it stands for, and applies that to arguments.

use super::abbreviations::Abbreviation;
use super::builder::wrong_count;
use super::{
    Binding, Elaborator, Error, ErrorKind, Form, Namespace, Result, bit_vectors, fail, quote_symbol, spelling, suggest,
};
use crate::terms::{Op, SortId, TermId, WordOp};

/// The indexed identifiers that are not of bit-vectors.
const INDEXED: [&str; 4] = ["diff", "divisible", "is", "update"];

/// What an identifier stands for.
#[derive(Clone, Copy)]
pub(super) enum Head<'a> {
    Operator(Op),
    /// `const`, `empty`, `undef` or an abstract value, with its sort.
    Qualified(Op, SortId),
    /// `diffInt` or `lengthInt`, with the sort of its arrays.
    Axd(Op, SortId),
    /// A constructor or a tester of the datatype with this declaration, and the sort that `as` ascribes to it.
    Member(u32, Op, Option<SortId>),
    /// By its name. Its argument tells of which datatype.
    Selector(&'a str),
    /// `(_ update s)`, by the selector's name.
    Update(&'a str),
    Divisible(TermId),
    Abbreviation(Abbreviation),
    /// A `define-fun` with parameters, by its name.
    Definition(&'a str),
    Value(TermId),
}

impl<'a> Elaborator<'_, 'a> {
    /// Reads an identifier, and the sort that `as` ascribes to its application.
    pub(super) fn head(&mut self, form: Form<'a>, is_applied: bool) -> Result<(Head<'a>, Option<SortId>)> {
        if let Some(name) = form.name() {
            return Ok((self.resolve(name, is_applied)?, None));
        }
        let Some(items) = form.after("as") else { return Ok((self.indexed(form, is_applied)?, None)) };
        let Some([identifier, sort]) = items.exactly() else { fail!(Syntax, "expected (as NAME SORT)") };
        let sort = self.scope.read_sort(sort)?;
        let Some(name) = identifier.name() else { return Ok((self.indexed(identifier, is_applied)?, Some(sort))) };
        if let Some(op) = self.operator_that_needs_a_sort(name) {
            return Ok((Head::Qualified(op, sort), None));
        }
        let head = match self.resolve(name, is_applied)? {
            Head::Member(declaration, op, _) => Head::Member(declaration, op, Some(sort)),
            head => head,
        };
        Ok((head, Some(sort)))
    }

    /// What `name` means after `as`, unless that is something of the user's. The logic's own operators win there.
    fn operator_that_needs_a_sort(&self, name: &'a str) -> Option<Op> {
        let is_users = self.user_head(name).is_some() || self.scope.is_users_function(name);
        let op = match name {
            "const" => Op::Const,
            "empty" => Op::Empty,
            "undef" => Op::Undef,
            _ if is_users || !name.starts_with('@') => return None,
            _ => Op::Element(name.trim_start_matches('@').parse().ok()?),
        };
        (!is_users || self.scope.builder.has(op)).then_some(op)
    }

    /// Reads `(_ NAME INDEX...)`.
    fn indexed(&mut self, form: Form<'a>, is_applied: bool) -> Result<Head<'a>> {
        let Some((name, indexes)) = form.as_indexed() else {
            fail!(Syntax, "expected the name of a function, found {}", form.brief());
        };
        if bit_vectors::INDEXED.contains(&name) {
            return Ok(Head::Operator(Op::BitVector(bit_vectors::read_indexed(name, indexes)?)));
        }
        if let Some(value) = bit_vectors::decimal_bits(name)? {
            let sort = bit_vectors::read_width(name, indexes)?;
            if is_applied {
                fail!(Sort, "{} is a constant: it takes no arguments", form.brief());
            }
            return Ok(Head::Value(self.scope.builder.bit_vector_literal(&value, sort)?));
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
            ("update" | "update-field", Some([selector])) => self.updater(selector),
            ("diff" | "divisible", None) => fail!(Syntax, "expected (_ {name} NUMERAL)"),
            ("is", None) => fail!(Syntax, "expected (_ is CONSTRUCTOR)"),
            ("update" | "update-field", None) => fail!(Syntax, "expected (_ {name} SELECTOR)"),
            _ => Err(suggest::foreign_feature(name).unwrap_or_else(|| {
                let hint = suggest::hint(name, INDEXED.into_iter().chain(bit_vectors::INDEXED));
                Error::new(ErrorKind::UnknownName, format!("unknown indexed symbol {}{hint}", quote_symbol(name)))
            })),
        }
    }

    /// The tester of the constructor with this name, if there is one.
    fn tester(&self, constructor: &str) -> Result<Option<Head<'a>>> {
        self.scope.check_usable(Namespace::Function, constructor)?;
        Ok(match self.scope.binding(constructor) {
            Some(&Binding::Constructor(declaration, k)) => Some(Head::Member(declaration, Op::Tester(k), None)),
            _ => None,
        })
    }

    fn updater(&self, selector: Form<'a>) -> Result<Head<'a>> {
        let name = selector.symbol()?;
        self.scope.check_usable(Namespace::Function, name)?;
        if !matches!(self.scope.binding(name), Some(Binding::Selectors(_))) {
            fail!(UnknownName at selector, "{} is not a selector", selector.brief());
        }
        Ok(Head::Update(name))
    }

    /// What the user has made `name` stand for, and how many arguments that takes.
    #[inline]
    pub(super) fn user_head(&self, name: &'a str) -> Option<(Head<'a>, usize)> {
        if let Some(value) = self.local_value(name) {
            return Some((Head::Value(value), 0));
        }
        let binding = self.scope.binding(name)?;
        let arity = self.scope.arity(binding);
        let head = match *binding {
            Binding::Declared(_, Some(constant)) => Head::Value(constant),
            Binding::Declared(symbol, None) => Head::Operator(Op::Apply(symbol)),
            Binding::Constructor(declaration, k) => Head::Member(declaration, Op::Constructor(k), None),
            Binding::Selectors(_) => Head::Selector(name),
            Binding::Defined { .. } if arity > 0 => Head::Definition(name),
            Binding::Defined { body: value, .. } | Binding::Named(value) => Head::Value(value),
        };
        Some((head, arity))
    }

    /// The user's names come before the theory's.
    pub(super) fn resolve(&mut self, name: &'a str, is_applied: bool) -> Result<Head<'a>> {
        if let Err(error) = self.scope.check_usable(Namespace::Function, name)
            && self.local_value(name).is_none()
        {
            return Err(error);
        }
        if let Some((head, arity)) = self.user_head(name) {
            if !is_applied || arity > 0 {
                return Ok(head);
            }
            // A constant called `len` or `diff` leaves the paper's function of that name usable.
            let is_the_papers = matches!(name, "len" | "diff") && self.scope.builder.logic.theory.is_maxdiff();
            if !is_the_papers || self.scope.is_users_function(name) {
                let name = quote_symbol(name);
                fail!(Sort, "{name} is a constant: it takes no arguments and stands without parentheses");
            }
        }
        self.resolve_builtin(name, is_applied)
    }

    fn resolve_builtin(&mut self, name: &'a str, is_applied: bool) -> Result<Head<'a>> {
        match spelling::operator(name) {
            Some(op) if is_applied || matches!(op, Op::True | Op::False) => return Ok(Head::Operator(op)),
            Some(op) if self.scope.builder.has(op) => fail!(Sort, "{name} needs arguments: is a parenthesis missing?"),
            _ => {}
        }
        if let Some(constructor) = name.strip_prefix("is-")
            && let Some(tester) = self.tester(constructor)?
        {
            return Ok(tester);
        }
        if is_applied && let Some(abbreviation) = Abbreviation::named(name) {
            return Ok(Head::Abbreviation(abbreviation));
        }
        if let Some((op, array)) = self.scope.read_axd_name(name)? {
            return Ok(match (op, self.scope.builder.terms.array_parts(array)) {
                (Op::Undef, Some((_, element))) => Head::Qualified(op, element),
                (Op::Empty, _) => Head::Qualified(op, array),
                _ => Head::Axd(op, array),
            });
        }
        if !is_applied
            && name.starts_with('-')
            && let Some(negative) = self.literal(name)?
        {
            return Ok(Head::Value(negative));
        }
        Err(self.unknown(name))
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
                let builtin = spelling::OPERATORS.iter().chain(WordOp::NAMES).chain(&["let", "as"]).copied();
                let builtin = builtin.filter(|&other| other != name);
                let declared = self.scope.bindings().map(|(name, _)| name);
                suggest::hint(name, builtin.chain(self.variable_names()).chain(declared))
            }
        };
        Error::new(ErrorKind::UnknownName, format!("unknown symbol {}{hint}", quote_symbol(name)))
    }

    /// The application of `head` to the values from `base` on.
    pub(super) fn build(&mut self, head: Head<'a>, base: usize) -> Result<TermId> {
        let (scope, args) = (&mut *self.scope, &mut self.values[base..]);
        match head {
            Head::Value(value) => Ok(value),
            Head::Operator(op) => scope.builder.apply_in_place(op, args),
            Head::Qualified(op, sort) => scope.builder.apply_as(op, sort, args),
            Head::Axd(op, array) => {
                scope.builder.coerce_all(args, |_, _| array, |_| "this function".to_owned())?;
                scope.builder.apply_in_place(op, args)
            }
            Head::Member(declaration, op, instance) => scope.builder.apply_member(declaration, op, instance, args),
            Head::Selector(name) => {
                let [record] = *args else { return Err(wrong_count(&quote_symbol(name), "", 1, args.len())) };
                let (k, j) = scope.field_of(record, name)?;
                scope.builder.apply_to_data(Op::Selector(k, j), record)
            }
            Head::Update(selector) => {
                let name = format!("(_ update {})", quote_symbol(selector));
                let [record, _] = *args else { return Err(wrong_count(&name, "", 2, args.len())) };
                let field = scope.field_of(record, selector)?;
                scope.builder.update(&name, field, args)
            }
            Head::Divisible(k) => {
                let [term] = *args else { return Err(wrong_count("(_ divisible k)", "", 1, args.len())) };
                scope.builder.apply(Op::Divisible, &[term, k])
            }
            Head::Abbreviation(abbreviation) => scope.builder.expand(abbreviation, args),
            Head::Definition(name) => self.expand_definition(name, base),
        }
    }

    fn expand_definition(&mut self, name: &str, base: usize) -> Result<TermId> {
        let (builder, args) = (&mut self.scope.builder, &mut self.values[base..]);
        let Binding::Defined { parameters, body } = &self.scope.functions[name] else {
            unreachable!("the scope does not change within a command")
        };
        if args.len() != parameters.len() {
            return Err(wrong_count(&quote_symbol(name), "", parameters.len(), args.len()));
        }
        builder.coerce_all(args, |_, position| parameters[position], |_| quote_symbol(name).into_owned())?;
        let application = (*body, args.to_vec());
        if let Some(&term) = self.expansions.get(&application) {
            return Ok(term);
        }
        let term = builder.instantiate(*body, args)?;
        self.expansions.insert(application, term);
        Ok(term)
    }
}
