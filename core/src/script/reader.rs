//! Cuts a stream of text into commands, and never waits for input beyond a command's closing parenthesis.
//!
//! No crate does this for us. smt2parser builds boxed trees, whose drop recurses as deep as the input. yaspar takes an
//! iterator of characters and leaves decoding to its caller, and both parse a fixed grammar of commands, which has
//! none of the spellings of the interpolation query. Neither bounds the size of its input.

use std::io::Read;

use super::decode::Decoder;
use super::form::{Form, FormNode, Kind};
use super::{Error, ErrorKind, Location, Result, fail, limits, spelling};
use crate::budget::Budget;

/// How much used text may pile up before it is dropped.
const SLACK: usize = 16 << 10;
/// How many characters of a line an error shows on each side of the fault.
const CONTEXT: usize = 60;

const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

const ENDS_ATOM: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte as usize] = is_space(byte) || matches!(byte, b'(' | b')' | b'|' | b'"' | b';');
        byte += 1;
    }
    table
};

pub(crate) struct Reader<R> {
    file: String,
    decoder: Decoder<R>,
    budget: Budget,
    /// The current command, with a little of what came before it and whatever has arrived after it.
    text: String,
    /// The line and column of the start of `text`, counted from 0.
    origin: (usize, usize),
    /// Where in `text` the current command starts, and how far it has been read.
    start: usize,
    cursor: usize,
    nodes: Vec<FormNode>,
    /// The lists not yet closed, as positions among the nodes.
    open: Vec<u32>,
    /// Whether the input has ended, or an error has left no way to find the next form.
    finished: bool,
}

impl<R: Read> Reader<R> {
    pub(crate) fn new(file: &str, input: R, budget: Budget) -> Self {
        Self {
            file: file.to_owned(),
            decoder: Decoder::new(input),
            budget,
            text: String::new(),
            origin: (0, 0),
            start: 0,
            cursor: 0,
            nodes: Vec::new(),
            open: Vec::new(),
            finished: false,
        }
    }

    /// Moves to the next form, or returns false at the end. After an error it goes on with the next form, if it can
    /// tell where that starts.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        if self.finished {
            return Ok(false);
        }
        self.nodes.clear();
        self.nodes.shrink_to(1 << 16);
        self.open.clear();
        self.finished = true;
        if !self.skip_to_form()? {
            return Ok(false);
        }
        let outcome = self.read_form()?;
        self.finished = false;
        outcome.map(|()| true)
    }

    /// The form that `advance` reached.
    pub(crate) fn form(&self) -> Form<'_> {
        Form { text: &self.text, nodes: &self.nodes }
    }

    /// As much of the current form as could be read, with its open lists closed.
    pub(crate) fn attempted(&mut self) -> Option<Form<'_>> {
        while !self.open.is_empty() {
            self.close_list();
        }
        (!self.nodes.is_empty()).then(|| self.form())
    }

    /// Gives an error about the current form its line and column.
    pub(crate) fn locate(&self, error: Error) -> Error {
        error.located(|offset| {
            let (before, after) = self.text.split_at(offset.unwrap_or(self.start));
            let (line, column) = moved(self.origin, before);
            let after = after.chars().take_while(|&c| c != '\n').take(CONTEXT).collect();
            let before = before[context_start(before)..].to_owned();
            Location { file: self.file.clone(), line: line + 1, column: column + 1, before, after }
        })
    }

    /// Skips space and comments. Returns false at the end of the input.
    fn skip_to_form(&mut self) -> Result<bool> {
        let mut in_comment = false;
        loop {
            self.drop_used_text();
            while let Some(&byte) = self.text.as_bytes().get(self.cursor) {
                in_comment = byte == b';' || (in_comment && byte != b'\n');
                if !in_comment && !is_space(byte) {
                    self.start = self.cursor;
                    return Ok(true);
                }
                self.cursor += 1;
            }
            self.start = self.cursor;
            if !self.fill()? {
                return Ok(false);
            }
        }
    }

    /// Keeps what an error may show of the present line.
    fn drop_used_text(&mut self) {
        if self.cursor > SLACK && self.cursor > self.text.len() / 2 {
            let used = context_start(&self.text[..self.cursor]);
            self.origin = moved(self.origin, &self.text[..used]);
            self.text.drain(..used);
            self.text.shrink_to(1 << 20);
            self.cursor -= used;
        }
    }

    /// Waits for more text, or returns false at the end of the input.
    fn fill(&mut self) -> Result<bool> {
        if self.text.len() - self.start > limits::COMMAND_BYTES {
            fail!(Limit, "a command is past the limit of {} MiB", limits::COMMAND_BYTES >> 20);
        }
        self.budget.spend(1000)?;
        self.decoder.read(&mut self.text).map_err(|error| Error::io("read the script", &error))
    }

    /// Moves to the next byte that `wanted` accepts, or returns false at the end of the input.
    #[inline]
    fn seek(&mut self, wanted: impl Fn(u8) -> bool) -> Result<bool> {
        loop {
            if let Some(count) = self.text.as_bytes()[self.cursor..].iter().position(|&byte| wanted(byte)) {
                self.cursor += count;
                return Ok(true);
            }
            self.cursor = self.text.len();
            if !self.fill()? {
                return Ok(false);
            }
        }
    }

    /// The outer error ends the input. The inner one spoils this form only.
    fn read_form(&mut self) -> Result<Result<()>> {
        let mut depth = 0;
        // Once the form is past a limit, the rest of it is only skipped.
        let mut excess = None;
        loop {
            if !self.seek(|byte| !is_space(byte))? {
                return Err(excess.unwrap_or_else(|| self.unclosed(depth)));
            }
            let start = self.cursor;
            let first = self.text.as_bytes()[start];
            self.cursor += 1;
            if first == b';' {
                self.seek(|byte| byte == b'\n')?;
            } else if first == b')' {
                if depth == 0 {
                    return Ok(Err(Error::new(ErrorKind::Syntax, "this parenthesis closes nothing".to_owned())));
                }
                depth -= 1;
                if excess.is_none() {
                    self.close_list();
                }
            } else {
                let kind = if first == b'(' { Kind::List } else { self.finish_atom(first)? };
                depth += usize::from(kind == Kind::List);
                if excess.is_none() {
                    excess = self.push(kind, start).err();
                }
            }
            if depth == 0 {
                return Ok(excess.map_or(Ok(()), Err));
            }
        }
    }

    #[inline]
    fn close_list(&mut self) {
        if let Some(list) = self.open.pop() {
            let size = self.nodes.len() as u32 - list;
            let node = &mut self.nodes[list as usize];
            (node.end, node.size) = (self.cursor as u32, size);
        }
    }

    #[inline]
    fn push(&mut self, kind: Kind, start: usize) -> Result<()> {
        if self.nodes.len() == limits::COMMAND_FORMS {
            fail!(Limit, "a command is past the limit of {} atoms and lists", limits::COMMAND_FORMS);
        }
        if kind == Kind::List {
            if self.open.len() == limits::NESTING {
                fail!(Limit, "parentheses are nested past the limit of {} levels", limits::NESTING);
            }
            self.open.push(self.nodes.len() as u32);
        }
        self.nodes.push(FormNode { kind, start: start as u32, end: self.cursor as u32, size: 1 });
        Ok(())
    }

    #[inline]
    fn finish_atom(&mut self, first: u8) -> Result<Kind> {
        let kind = match first {
            b'|' | b'"' => return self.finish_quotation(first),
            b'0'..=b'9' => Kind::Number,
            b':' => Kind::Keyword,
            _ => Kind::Word,
        };
        self.seek(|byte| ENDS_ATOM[usize::from(byte)])?;
        Ok(kind)
    }

    fn finish_quotation(&mut self, mark: u8) -> Result<Kind> {
        let start = self.cursor - 1;
        loop {
            if !self.seek(|byte| byte == mark)? {
                let what = if mark == b'|' { "quoted symbol" } else { "string" };
                return Err(Error::new(ErrorKind::Syntax, format!("this {what} is never closed")).at_offset(start));
            }
            self.cursor += 1;
            if mark == b'|' {
                return Ok(Kind::Quoted);
            }
            // In a string, two quotation marks stand for one.
            if !self.seek(|_| true)? || self.text.as_bytes()[self.cursor] != mark {
                return Ok(Kind::String);
            }
            self.cursor += 1;
        }
    }

    fn unclosed(&self, depth: usize) -> Error {
        let mut message = match depth {
            1 => "a closing parenthesis is missing from this command".to_owned(),
            _ => format!("{depth} closing parentheses are missing from this command"),
        };
        let swallowed = self.nodes.windows(2).skip(1).find(|pair| {
            pair[0].kind == Kind::List && spelling::is_command(&self.text[pair[1].start as usize..pair[1].end as usize])
        });
        if let Some(pair) = swallowed {
            let (line, _) = moved(self.origin, &self.text[..pair[0].start as usize]);
            message += &format!(", probably before the command on line {}", line + 1);
        }
        Error::new(ErrorKind::Syntax, message)
    }
}

/// The line and column after `text`.
fn moved((line, column): (usize, usize), text: &str) -> (usize, usize) {
    match text.rsplit_once('\n') {
        Some((lines, last)) => (line + 1 + lines.matches('\n').count(), last.chars().count()),
        None => (line, column + text.chars().count()),
    }
}

/// Where the part of the last line of `text` that an error shows begins.
fn context_start(text: &str) -> usize {
    text.char_indices().rev().take_while(|&(_, c)| c != '\n').take(CONTEXT).last().map_or(text.len(), |(at, _)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(input: impl Read) -> Vec<String> {
        let (mut reader, mut seen) = (Reader::new("f", input, Budget::default()), Vec::new());
        loop {
            match reader.advance() {
                Ok(true) => seen.push(reader.form().to_string()),
                Ok(false) => return seen,
                Err(error) => seen.push(reader.locate(error).to_string()),
            }
        }
    }

    #[test]
    fn quotations_and_comments_hide_parentheses() {
        let text = "; (\n( a|) ;|\"\"\")\" ; )\n () (:k 1.5))b ;end";
        assert_eq!(read(text.as_bytes()), ["(a |) ;| \"\"\")\" () (:k 1.5))", "b"]);
    }

    #[test]
    fn places_stay_right_after_text_is_dropped() {
        let text = "; é\n".repeat(50_000) + &" ".repeat(100_000) + "é)";
        assert_eq!(read(text.as_bytes()), ["é", "f:50001:100002: this parenthesis closes nothing"]);
    }

    #[test]
    fn what_is_left_open_is_named() {
        assert_eq!(read(&b"(a |b"[..]), ["f:1:4: this quoted symbol is never closed"]);
        assert_eq!(read(&b"(a \"b\"\""[..]), ["f:1:4: this string is never closed"]);
        assert_eq!(
            read(&b"\n(assert (not p)\n(check-sat)"[..]),
            ["f:2:1: a closing parenthesis is missing from this command, probably before the command on line 3"]
        );
    }

    #[test]
    fn a_form_nested_too_deeply_is_skipped() {
        let text = "(".repeat(limits::NESTING + 1) + &")".repeat(limits::NESTING + 1) + "(next)";
        assert_eq!(read(text.as_bytes()), ["f:1:1: parentheses are nested past the limit of 1000000 levels", "(next)"]);
    }

    #[test]
    fn an_endless_command_is_given_up() {
        assert_eq!(read(std::io::repeat(b'x')), ["f:1:1: a command is past the limit of 256 MiB"]);
    }
}
