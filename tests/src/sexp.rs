//! S-expressions, which stand for commands, answers, sorts and terms alike.

use std::fmt;
use std::sync::Arc;

/// An atom as it is spelt, or a list.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sexp {
    /// A symbol, keyword, number or string.
    Atom(Arc<str>),
    /// A list in parentheses.
    List(Arc<[Sexp]>),
}

/// An atom.
pub fn atom(text: impl AsRef<str>) -> Sexp {
    Sexp::Atom(text.as_ref().into())
}

/// `(head args...)`
pub fn call(head: &str, args: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::List([atom(head)].into_iter().chain(args).collect())
}

/// The one expression in `text`. Panics if there is not exactly one.
pub fn sexp(text: &str) -> Sexp {
    match parse(text).as_deref() {
        Some([only]) => only.clone(),
        _ => panic!("not one expression: {text}"),
    }
}

/// The expressions in `text`, if its parentheses and quotes are balanced.
pub fn parse(text: &str) -> Option<Vec<Sexp>> {
    let (mut open, mut items, mut rest) = (Vec::new(), Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '(' | ')' => 1,
            ';' => rest.find('\n').unwrap_or(rest.len()),
            '|' => rest[1..].find('|')? + 2,
            '"' => string_length(rest)?,
            _ => rest.find(|c: char| c.is_whitespace() || "();|\"".contains(c)).unwrap_or(rest.len()),
        };
        match first {
            '(' => open.push(std::mem::take(&mut items)),
            ')' => {
                let list = std::mem::replace(&mut items, open.pop()?);
                items.push(Sexp::List(list.into()));
            }
            ';' => {}
            _ => items.push(atom(&rest[..length])),
        }
        rest = rest[length..].trim_start();
    }
    open.is_empty().then_some(items)
}

fn string_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += text[length + 1..].find('"')? + 2;
    }
    Some(length)
}

impl Sexp {
    /// The items of a list. An atom has none.
    pub fn items(&self) -> &[Sexp] {
        match self {
            Self::Atom(_) => &[],
            Self::List(items) => items,
        }
    }

    /// The first atom, however deep: the operator of a term, or the name of a command or a sort.
    pub fn head(&self) -> &str {
        match self {
            Self::Atom(text) => text,
            Self::List(items) => items.first().map_or("", Self::head),
        }
    }

    /// The arguments of a term or a sort. `(as name sort)` and `(_ name index...)` have none.
    pub fn args(&self) -> &[Sexp] {
        match self.items() {
            [Self::Atom(head), ..] if ["as", "_"].contains(&&**head) => &[],
            [_, args @ ..] => args,
            [] => &[],
        }
    }

    /// The same operator applied to what `change` makes of each argument.
    pub fn map_args(&self, change: impl FnMut(&Sexp) -> Sexp) -> Sexp {
        match self.args() {
            [] => self.clone(),
            args => Self::List([self.items()[0].clone()].into_iter().chain(args.iter().map(change)).collect()),
        }
    }

    /// The term with `new` for each occurrence of `old`.
    pub fn replace(&self, old: &Sexp, new: &Sexp) -> Sexp {
        if self == old { new.clone() } else { self.map_args(|arg| arg.replace(old, new)) }
    }

    /// The term with each `let` expanded, unless that makes it very large. No variable may be bound twice.
    pub fn without_lets(&self) -> Option<Sexp> {
        let (mut term, mut values) = (self, Vec::new());
        let expand = |term: &Sexp, values: &[(Sexp, Sexp)]| {
            let replace = |term: Sexp, (name, value): &(Sexp, Sexp)| {
                Some(term.replace(name, value)).filter(|term| term.subterms().nth(5000).is_none())
            };
            values.iter().try_fold(term.clone(), replace)
        };
        while let ("let", [bindings, body]) = (term.head(), term.args()) {
            for binding in bindings.items() {
                values.push((binding.items()[0].clone(), expand(&binding.items()[1], &values)?));
            }
            term = body;
        }
        expand(term, &values)
    }

    /// Every occurrence of a subterm, parents first.
    pub fn subterms(&self) -> impl Iterator<Item = &Sexp> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.args().iter().rev());
            Some(term)
        })
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(text) => f.write_str(text),
            Self::List(items) => {
                f.write_str("(")?;
                for (position, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if position == 0 { "" } else { " " })?;
                }
                f.write_str(")")
            }
        }
    }
}
