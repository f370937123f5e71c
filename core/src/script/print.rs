//! Prints terms so that they read back in the same scope, with `let` for the shared subterms where that is shorter.

use std::borrow::Cow;

use super::{Binding, Namespace, Result, Scope, bit_vectors, fail, quote_symbol, spelling};
use crate::terms::{Map, Number, Op, SortId, SymbolId, TermId};

/// About the length of a `let` variable, and of the punctuation that binding one takes.
const NAME_LENGTH: usize = 4;
const BINDING_LENGTH: usize = 12;
/// A literal of 64 bits reads better than a name for it.
const LONGEST_PLAIN_LITERAL: usize = 18;
/// A longer term keeps its `let`s even if they are not wanted, since unfolding can take exponential room.
const LONGEST_UNFOLDED: usize = 16 << 20;

/// How one subterm is printed.
struct PrintedTerm<'a> {
    /// All of an atom, or what stands in front of the arguments.
    head: Cow<'a, str>,
    args: &'a [TermId],
    /// An argument after those.
    last: Option<String>,
    /// How often it is an argument.
    uses: usize,
    /// The length of one use.
    length: usize,
    /// How many `let`s must be around one use.
    depth: usize,
    /// Its name, once a `let` has bound it.
    variable: Option<String>,
}

impl Scope {
    /// Fails only if a name that the term needs means something else here.
    pub(crate) fn print(&self, root: TermId) -> Result<String> {
        let order = self.builder.terms.subterms(&[root]);
        let mut entries: Map<TermId, PrintedTerm> = Map::default();
        entries.reserve(order.len());
        for &term in &order {
            let entry = self.entry(term)?;
            for arg in entry.args {
                entries.entry(*arg).and_modify(|arg| arg.uses += 1);
            }
            entries.insert(term, entry);
        }
        let unfolds = self.unfolds && unfolded_length(&entries, &order) <= LONGEST_UNFOLDED;
        let lets = if unfolds { Vec::new() } else { self.choose_lets(&mut entries, &order) };

        let (mut text, mut count) = (String::new(), 0);
        for terms in &lets {
            text.push_str("(let (");
            for (position, &term) in terms.iter().enumerate() {
                count += 1;
                let variable = self.unused_name(format!(".t{count}"));
                text.extend([if position == 0 { "(" } else { " (" }, &variable, " "]);
                write(&entries, term, &mut text);
                text.push(')');
                entries.entry(term).and_modify(|entry| entry.variable = Some(variable));
            }
            text.push_str(") ");
        }
        write(&entries, root, &mut text);
        text.push_str(&")".repeat(lets.len()));
        Ok(text)
    }

    /// The terms that each `let` binds, the outermost first. A shared subterm that is not bound is short, so the text
    /// is linear in the number of subterms.
    fn choose_lets(&self, entries: &mut Map<TermId, PrintedTerm>, order: &[TermId]) -> Vec<Vec<TermId>> {
        let terms = &self.builder.terms;
        let mut lets: Vec<Vec<TermId>> = Vec::new();
        for &term in order {
            let PrintedTerm { head, args, uses, .. } = &entries[&term];
            let mut length = args.iter().map(|arg| entries[arg].length + 1).sum::<usize>() + head.len() + 2;
            let mut depth = args.iter().map(|arg| entries[arg].depth).max().unwrap_or(0);
            let is_name = terms.is_constant(term) || term.is_truth_value();
            let is_short_literal = terms.bits(term).is_some() && head.len() <= LONGEST_PLAIN_LITERAL;
            let saving = uses.saturating_sub(1) * length;
            let cost = (uses + 1) * NAME_LENGTH + BINDING_LENGTH;
            if !is_name && !is_short_literal && saving > cost {
                if depth == lets.len() {
                    lets.push(Vec::new());
                }
                lets[depth].push(term);
                (length, depth) = (NAME_LENGTH, depth + 1);
            }
            entries.entry(term).and_modify(|entry| (entry.length, entry.depth) = (length, depth));
        }
        lets
    }

    /// The name under which a parameter of a printed definition is bound.
    pub(crate) fn parameter_name(&self, position: usize) -> String {
        self.unused_name(format!(".x{}", position + 1))
    }

    fn entry(&self, term: TermId) -> Result<PrintedTerm<'_>> {
        let terms = &self.builder.terms;
        let (op, mut args, mut last) = (terms.op(term), terms.args(term), None);
        let qualified = |name: &str| self.print_sort(terms.sort(term)).map(|sort| format!("(as {name} {sort})"));
        let value = |term| terms.number(term).expect("a numeral has a value");
        let entry = |head, args, last| PrintedTerm { head, args, last, uses: 0, length: 0, depth: 0, variable: None };
        if let Some(name) = self.axd_spelling(term) {
            self.check_usable(Namespace::Function, &name)?;
            return Ok(entry(quote_symbol(&name).into_owned().into(), args, None));
        }
        let head: Cow<str> = match op {
            Op::Apply(symbol) => self.declared(symbol)?,
            Op::Constructor(_) => match self.member(terms.sort(term), op)? {
                name if self.builder.sort_parts(terms.sort(term)).is_empty() => name,
                name => qualified(&name)?.into(),
            },
            Op::Selector(..) => self.member(terms.sort(args[0]), op)?,
            Op::Tester(k) => format!("(_ is {})", self.member(terms.sort(args[0]), Op::Constructor(k))?).into(),
            Op::Numeral(_) => self.numeral_text(value(term), terms.sort(term))?.into(),
            Op::Bits(_) => {
                bit_vectors::literal_text(terms.bits(term).expect("a literal has bits"), terms.width(term)).into()
            }
            Op::BitVector(op) if op.name().is_none() => op.to_string().into(),
            Op::And | Op::Or if args.is_empty() => self.visible(if op == Op::And { "true" } else { "false" })?.into(),
            Op::Divisible => {
                let head = format!("(_ divisible {})", value(args[1]));
                args = &args[..1];
                head.into()
            }
            Op::Const => qualified("const")?.into(),
            Op::Empty => qualified("empty")?.into(),
            Op::Undef => qualified("undef")?.into(),
            Op::Element(number) => qualified(&self.unused_name(format!("@{number}")))?.into(),
            Op::Variable(position) => self.parameter_name(position as usize).into(),
            Op::IteratedDiff(n) => format!("(_ diff {n})").into(),
            Op::Diff => if self.is_users_function("diff") { "(_ diff 1)" } else { "diff" }.into(),
            // len(a) = diff(a, empty)
            Op::Len if self.is_users_function("len") => {
                last = Some(format!("(as empty {})", self.print_sort(terms.sort(args[0]))?));
                "(_ diff 1)".into()
            }
            Op::Len => "len".into(),
            _ => self.visible(spelling::operator_name(op).expect("partial interpolants stay in the engine"))?.into(),
        };
        Ok(entry(head, args, last))
    }

    fn axd_spelling(&self, term: TermId) -> Option<String> {
        let terms = &self.builder.terms;
        let element = match terms.op(term) {
            _ if !self.builder.logic.axd => return None,
            Op::Diff | Op::Len => terms.parts_of(terms.args(term)[0]).1,
            Op::Empty => terms.parts_of(term).1,
            Op::Undef => terms.sort(term),
            _ => return None,
        };
        self.axd_name(terms.op(term), element)
    }

    /// A global definition can outlive a declaration that it mentions.
    fn declared(&self, symbol: SymbolId) -> Result<Cow<'_, str>> {
        let name = &self.builder.terms.symbol(symbol).name;
        self.check_usable(Namespace::Function, name)?;
        if !matches!(self.binding(name), Some(&Binding::Declared(bound, _)) if bound == symbol) {
            fail!(UnknownName, "the answer needs a symbol {} whose declaration has been popped", quote_symbol(name));
        }
        Ok(quote_symbol(name))
    }

    /// The name of a constructor or a selector of a datatype.
    fn member(&self, datatype: SortId, op: Op) -> Result<Cow<'_, str>> {
        let declaration = self.builder.declaration_of(datatype).expect("terms are well sorted");
        let name = self.builder.member_name(declaration, op);
        self.check_usable(Namespace::Function, name)?;
        let is_in_scope = match self.binding(name) {
            Some(&Binding::Constructor(owner, _)) => owner == declaration,
            Some(Binding::Selectors(fields)) => fields.contains_key(&declaration),
            _ => false,
        };
        if !is_in_scope {
            fail!(UnknownName, "the answer needs a symbol {} whose declaration has been popped", quote_symbol(name));
        }
        Ok(quote_symbol(name))
    }

    /// The name of a theory's symbol, unless the user's hides it.
    fn visible(&self, name: &'static str) -> Result<&'static str> {
        self.check_usable(Namespace::Function, name)?;
        if self.binding(name).is_some() {
            fail!(Redeclared, "the answer needs the theory's {name}, which the declaration of {name} hides; rename it");
        }
        Ok(name)
    }

    fn numeral_text(&self, value: &Number, sort: SortId) -> Result<String> {
        let (size, point) = (value.abs(), if sort == SortId::REAL { ".0" } else { "" });
        let unsigned = if size.is_integer() {
            format!("{size}{point}")
        } else {
            format!("({} {}.0 {}.0)", self.visible("/")?, size.numerator(), size.denominator())
        };
        let signed = if value.is_negative() { format!("({} {unsigned})", self.visible("-")?) } else { unsigned };
        let reads_as_real = sort == SortId::INT && self.builder.logic.numeral_sort() == SortId::REAL;
        Ok(if reads_as_real { format!("({} {signed})", self.visible("to_int")?) } else { signed })
    }
}

/// About the length, without `let`, of the last of the terms in `order`.
fn unfolded_length(entries: &Map<TermId, PrintedTerm>, order: &[TermId]) -> usize {
    let (mut lengths, mut length) = (Map::<TermId, usize>::default(), 0);
    for &term in order {
        let PrintedTerm { head, args, .. } = &entries[&term];
        length = args.iter().map(|arg| lengths[arg]).fold(head.len() + 3, usize::saturating_add);
        lengths.insert(term, length);
    }
    length
}

/// Writes a term, with the variables that its subterms have by now.
fn write(entries: &Map<TermId, PrintedTerm>, root: TermId, text: &mut String) {
    // The applications that are not yet closed, with the arguments to come.
    let mut open: Vec<(&PrintedTerm, &[TermId])> = Vec::new();
    let mut entry = &entries[&root];
    loop {
        match &entry.variable {
            Some(variable) => text.push_str(variable),
            None if entry.args.is_empty() => text.push_str(&entry.head),
            None => {
                text.extend(["(", &entry.head]);
                open.push((entry, entry.args));
            }
        }
        while let Some((done, _)) = open.pop_if(|(_, rest)| rest.is_empty()) {
            if let Some(last) = &done.last {
                text.extend([" ", last]);
            }
            text.push(')');
        }
        let Some((_, rest)) = open.last_mut() else { return };
        text.push(' ');
        entry = &entries[&rest[0]];
        *rest = &rest[1..];
    }
}
