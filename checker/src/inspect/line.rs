//! Lines of text with terms in them. They are printed last, when every name that a `let` must avoid is known.

use crate::error::Result;
use crate::terms::Term;
use crate::terms::print::Printer;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Piece {
    Text(String),
    Term(Term),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Line(Vec<Piece>);

impl Line {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self::default().text(text)
    }

    pub(super) fn text(mut self, text: impl Into<String>) -> Self {
        self.0.push(Piece::Text(text.into()));
        self
    }

    pub(super) fn term(mut self, term: Term) -> Self {
        self.0.push(Piece::Term(term));
        self
    }

    pub(super) fn append(mut self, rest: Self) -> Self {
        self.0.extend(rest.0);
        self
    }

    /// The text with its line break. No name in it can start another line.
    pub(super) fn render(&self, printer: &Printer) -> Result<String> {
        let mut line = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(text) => line += text,
                Piece::Term(term) => line += &printer.print(*term)?,
            }
        }
        Ok(super::escaped(&line) + "\n")
    }
}
