//! S-expressions, stored flat in the order written so that neither walking nor dropping them recurses.

use std::fmt;

use super::{Result, fail, limits};
use crate::terms::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    List,
    /// An unquoted symbol or reserved word.
    Word,
    /// A symbol between bars.
    Quoted,
    Keyword,
    /// Whatever starts with a digit.
    Number,
    String,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FormNode {
    pub(super) kind: Kind,
    /// The text, with its parentheses, bars or quotation marks.
    pub(super) start: u32,
    pub(super) end: u32,
    /// The number of nodes in the form, this one included.
    pub(super) size: u32,
}

/// An atom or a list.
#[derive(Clone, Copy)]
pub(crate) struct Form<'a> {
    pub(super) text: &'a str,
    pub(super) nodes: &'a [FormNode],
}

/// The items of a list that have not been taken yet.
#[derive(Clone)]
pub(crate) struct Items<'a> {
    text: &'a str,
    nodes: &'a [FormNode],
}

impl<'a> Iterator for Items<'a> {
    type Item = Form<'a>;

    #[inline]
    fn next(&mut self) -> Option<Form<'a>> {
        let (nodes, rest) = self.nodes.split_at(self.nodes.first()?.size as usize);
        self.nodes = rest;
        Some(Form { text: self.text, nodes })
    }
}

impl<'a> Items<'a> {
    /// All the items, if there are exactly `N`.
    pub(crate) fn exactly<const N: usize>(mut self) -> Option<[Form<'a>; N]> {
        let mut forms = [Form { text: self.text, nodes: &[] }; N];
        for form in &mut forms {
            *form = self.next()?;
        }
        self.nodes.is_empty().then_some(forms)
    }
}

impl<'a> Form<'a> {
    pub(crate) fn kind(self) -> Kind {
        self.nodes[0].kind
    }

    pub(crate) fn offset(self) -> usize {
        self.nodes[0].start as usize
    }

    /// The text as written.
    pub(crate) fn source(self) -> &'a str {
        &self.text[self.offset()..self.nodes[0].end as usize]
    }

    /// None for an atom.
    pub(crate) fn items(self) -> Items<'a> {
        Items { text: self.text, nodes: &self.nodes[1..] }
    }

    /// This form and all within it, in the order written.
    pub(crate) fn subforms(self) -> impl Iterator<Item = Form<'a>> {
        let Self { text, nodes } = self;
        nodes.iter().enumerate().map(move |(start, node)| Form { text, nodes: &nodes[start..][..node.size as usize] })
    }

    pub(crate) fn is_word(self, word: &str) -> bool {
        self.kind() == Kind::Word && self.source() == word
    }

    /// The items after the first, if that is `word`.
    pub(crate) fn after(self, word: &str) -> Option<Items<'a>> {
        let mut items = self.items();
        items.next()?.is_word(word).then_some(items)
    }

    /// The name and the indexes of `(_ NAME INDEX...)`.
    pub(super) fn as_indexed(self) -> Option<(&'a str, Items<'a>)> {
        let mut items = self.after("_")?;
        Some((items.next()?.name()?, items))
    }

    /// The name, without bars, if this is a symbol.
    #[inline]
    pub(crate) fn name(self) -> Option<&'a str> {
        let source = self.source();
        match self.kind() {
            Kind::Word => Some(source),
            Kind::Quoted => Some(&source[1..source.len() - 1]),
            _ => None,
        }
    }

    pub(crate) fn symbol(self) -> Result<&'a str> {
        match self.name() {
            Some(name) if self.kind() == Kind::Word && super::spelling::is_binder(name) => {
                fail!(Syntax at self, "{name} is a reserved word; write |{name}| to use it as a name")
            }
            Some(name) => Ok(name),
            None => fail!(Syntax at self, "expected a symbol, found {}", self.brief()),
        }
    }

    pub(crate) fn list(self, of: &str) -> Result<Items<'a>> {
        if self.kind() != Kind::List {
            fail!(Syntax at self, "expected a list of {of}, found {}", self.brief());
        }
        Ok(self.items())
    }

    /// A numeral that counts something.
    pub(crate) fn count(self) -> Result<u64> {
        let source = self.source();
        if !source.bytes().all(|byte| byte.is_ascii_digit()) {
            fail!(Syntax at self, "expected a numeral, found {}", self.brief());
        }
        let Ok(count) = source.parse() else { fail!(Limit at self, "{} is too large here", self.brief()) };
        Ok(count)
    }

    /// The start of the text, for a message.
    pub(crate) fn brief(self) -> String {
        let source = self.source();
        let cut = source.char_indices().nth(if self.name().is_some() { 1000 } else { 60 });
        let start = cut.map_or(source, |(at, _)| &source[..at]);
        let start = if self.kind() == Kind::List { start.replace('\n', " ") } else { start.to_owned() };
        if cut.is_some() { start + "..." } else { start }
    }
}

/// On one line, without comments.
impl fmt::Display for Form<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // For each open list, the position after its last node.
        let mut ends = Vec::new();
        let mut needs_space = false;
        for (position, node) in self.nodes.iter().enumerate() {
            if needs_space {
                f.write_str(" ")?;
            }
            if node.kind == Kind::List {
                f.write_str("(")?;
                ends.push(position + node.size as usize);
            } else {
                f.write_str(&self.text[node.start as usize..node.end as usize])?;
            }
            needs_space = node.kind != Kind::List;
            while ends.pop_if(|end| *end == position + 1).is_some() {
                f.write_str(")")?;
                needs_space = true;
            }
        }
        Ok(())
    }
}

/// The value of an unsigned numeral or decimal, or `None` if the text is neither.
pub(crate) fn parse_number(text: &str) -> Result<Option<Number>> {
    if text.ends_with('.') || !text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return Ok(None);
    }
    if text.len() - usize::from(text.contains('.')) > limits::NUMERAL_DIGITS {
        fail!(Limit, "a numeral is past the limit of {} digits", limits::NUMERAL_DIGITS);
    }
    Ok(Number::parse(text))
}
