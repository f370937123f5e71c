//! S-expressions, stored flat so that neither reading nor dropping them recurses.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use crate::error::{Error, ErrorKind, Result, refuse, require};
use crate::limits;
use crate::terms::numbers::is_digits;

/// An atom, or a list, which its items follow.
#[derive(Clone, Copy)]
pub(super) struct Token {
    /// The offset in the text.
    start: u32,
    /// The bytes of an atom, or the tokens of a list with this one.
    length: u32,
}

pub(super) const FORM_FEED: u8 = 0x0C;

/// Where each parenthesis, atom, comment and form feed is.
pub(super) fn lexemes(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let find = |from: usize, is_wanted: fn(&u8) -> bool| bytes[from..].iter().position(is_wanted).map(|n| from + n);
        let start = find(end, |byte| !b" \t\n\r".contains(byte))?;
        let found = match bytes[start] {
            b'(' | b')' | FORM_FEED => Some(start + 1),
            b';' => find(start, |byte| b"\n\r".contains(byte)),
            b'|' => find(start + 1, |&byte| byte == b'|').map(|bar| bar + 1),
            b'"' => string_end(bytes, start),
            _ => find(start, |byte| byte.is_ascii_whitespace() || b"()|\";".contains(byte)),
        };
        end = found.unwrap_or(bytes.len());
        Some(start..end)
    })
}

/// The end of the string that begins at `offset`. A doubled quote stands for one.
fn string_end(bytes: &[u8], mut offset: usize) -> Option<usize> {
    while bytes.get(offset) == Some(&b'"') {
        offset += 2 + bytes[offset + 1..].iter().position(|&byte| byte == b'"')?;
    }
    Some(offset)
}

/// The tokens of all complete forms. A stray `)` is an atom. The offset is that of a last form that is left open.
pub(super) fn tokenize(text: &str) -> Result<(Vec<Token>, Option<u32>)> {
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
    for lexeme in lexemes(text.as_bytes()) {
        let token = Token { start: lexeme.start as u32, length: lexeme.len() as u32 };
        match text.as_bytes()[lexeme.start] {
            b';' | FORM_FEED => {}
            b'(' => {
                open.push(tokens.len());
                tokens.push(token);
            }
            b')' => match open.pop() {
                Some(list) => tokens[list].length = (tokens.len() - list) as u32,
                None => tokens.push(token),
            },
            _ => tokens.push(token),
        }
        limits::NESTING.admit(open.len())?;
        limits::TOKENS.admit(tokens.len())?;
    }
    let Some(&first) = open.first() else { return Ok((tokens, None)) };
    let offset = tokens[first].start;
    tokens.truncate(first);
    Ok((tokens, Some(offset)))
}

/// The forms in a run of tokens.
pub(super) fn forms<'a>(text: &'a str, mut tokens: &'a [Token]) -> impl Iterator<Item = Sexp<'a>> {
    std::iter::from_fn(move || {
        let first = tokens.first()?;
        let length = if text.as_bytes()[first.start as usize] == b'(' { first.length } else { 1 };
        Some(Sexp { text, tokens: tokens.split_off(..length as usize)? })
    })
}

#[derive(Clone, Copy)]
pub(super) struct Sexp<'a> {
    text: &'a str,
    tokens: &'a [Token],
}

impl<'a> Sexp<'a> {
    pub(super) fn is_list(self) -> bool {
        self.text.as_bytes()[self.tokens[0].start as usize] == b'('
    }

    pub(super) fn is_keyword(&self) -> bool {
        self.word().starts_with(':')
    }

    /// An atom as it is written, so `|let|` is not `let`.
    pub(super) fn word(self) -> &'a str {
        let Token { start, length } = self.tokens[0];
        if self.is_list() { "(...)" } else { &self.text[start as usize..][..length as usize] }
    }

    pub(super) fn items(self) -> Result<Vec<Self>> {
        require!(self.is_list(), Script, "expected a list, found {}", self.word());
        Ok(forms(self.text, &self.tokens[1..]).collect())
    }

    /// A list of a symbol and one more item, as in a binding or a parameter.
    pub(super) fn pair(self) -> Result<(&'a str, Self)> {
        let [name, value] = self.items()?[..] else { refuse!(Script, "expected a list of a name and one more item") };
        Ok((name.symbol()?, value))
    }

    pub(super) fn symbol(self) -> Result<&'a str> {
        let word = self.word();
        if let Some(quoted) = word.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')) {
            return Ok(quoted);
        }
        let is_other = word.starts_with(|c: char| c.is_ascii_digit() || "(|\":#".contains(c));
        require!(!is_other, Script, "expected a symbol, found {word}");
        Ok(word)
    }

    /// A symbol that a script may give to a function.
    pub(super) fn function_name(self) -> Result<&'a str> {
        require!(!matches!(self.word(), "!" | "_" | "as" | "let"), Script, "{} is a reserved word", self.word());
        self.symbol()
    }

    /// The name of an interpolation group, which may be a numeral.
    pub(super) fn group(self) -> Result<&'a str> {
        if is_digits(self.word()) { Ok(self.word()) } else { self.symbol() }
    }

    pub(super) fn count(self) -> Result<u64> {
        let word = self.word();
        require!(is_digits(word), Script, "expected a numeral, found {word}");
        word.parse().map_err(|_| Error::new(ErrorKind::Script, "the numeral is too large"))
    }

    /// From the offset of its first token to that of its last.
    pub(super) fn span(self) -> RangeInclusive<u32> {
        self.tokens[0].start..=self.tokens[self.tokens.len() - 1].start
    }

    /// The atoms at any depth, in order.
    pub(super) fn atoms(self) -> impl Iterator<Item = Self> {
        self.tokens.chunks(1).map(move |tokens| Self { tokens, ..self }).filter(|form| !form.is_list())
    }

    /// The first item of each list in this list.
    pub(super) fn heads(self) -> impl Iterator<Item = Self> {
        self.items().into_iter().flatten().filter_map(|item| item.items().ok()?.first().copied())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    offset: u32,
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Place {
    pub(super) const START: Self = Self { offset: 0, line: 1, column: 1 };

    pub(super) fn advance(&mut self, text: &str, offset: u32) {
        for c in text[self.offset as usize..offset as usize].chars() {
            (self.line, self.column) = if c == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
        self.offset = offset;
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
