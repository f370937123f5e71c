//! The bytes of a script must split into the same tokens, and spell the same names, however a solver decodes them.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::error::Result;
use crate::script::reader::Reader;
use crate::script::sexp::{FORM_FEED, Place, lexemes};
use crate::terms::numbers::is_digits;
use crate::terms::print::is_symbol_character;

impl Reader<'_> {
    /// Examines the tokens up to the offset `last` of `text`, which is `bytes` decoded. Both have the same lexemes.
    pub(in crate::script) fn examine_tokens(&mut self, bytes: &[u8], text: &str, last: u32) -> Result<()> {
        self.place = Place::START;
        // For each name with a line break, the bytes that spelt it first.
        let mut spellings: HashMap<&str, &[u8]> = HashMap::default();
        let (mut previous, mut previous_end) = ("", 0);
        for (raw, decoded) in lexemes(bytes).zip(lexemes(text.as_bytes())) {
            if decoded.start > last as usize {
                break;
            }
            self.place.advance(text, decoded.start as u32);
            let (spelling, token) = (&bytes[raw.clone()], &text[decoded]);
            if previous.starts_with(';') && !token.starts_with(';') && !bytes[previous_end..raw.start].contains(&b'\n')
            {
                self.doubt("this is part of a comment, unless a carriage return ends one")?;
            }
            if let Some(reason) = fault(spelling, token) {
                self.doubt(reason)?;
            }
            let is_prose = previous.starts_with(':') && !matches!(previous, ":named" | ":interpolation-group");
            if token.starts_with('|') && !is_prose {
                if let Some(reason) = fault_in_name(spelling, token) {
                    self.doubt(format_args!("the name {token} has {reason}"))?;
                }
                if token.contains('\n') && *spellings.entry(token).or_insert(spelling) != spelling {
                    self.doubt(format_args!(
                        "the name {token} is an earlier one only if carriage returns are dropped"
                    ))?;
                }
            }
            (previous, previous_end) = (token, raw.end);
        }
        Ok(())
    }

    /// A file in UTF-16 can hold a second script, which a solver that reads bytes would find.
    pub(in crate::script) fn examine_utf16(&mut self, file: &[u8]) -> Result<()> {
        let has = |word: &str| file.windows(word.len()).any(|bytes| bytes == word.as_bytes());
        if ["assert", "check-sat", "interpolant", "query"].into_iter().any(has) {
            self.doubt("the file is UTF-16, but has commands as single bytes too")?;
        }
        Ok(())
    }
}

/// Why solvers disagree on one lexeme, which is given as it is in the file and as it is decoded.
fn fault(spelling: &[u8], token: &str) -> Option<Cow<'static, str>> {
    let is_control = |byte: &u8| byte.is_ascii_control() && !b"\t\n\r".contains(byte);
    let reason = match spelling[0] {
        b';' if spelling.contains(&0) => "a NUL character may end the script",
        b';' | b'(' | b')' => return None,
        FORM_FEED => "a form feed is no white space in SMT-LIB",
        _ if spelling.iter().any(is_control) => "a control character may end a token or the script",
        b'"' if token.contains("\\\"") => "a backslash escapes a quote in SMT-LIB 2.0, and not in later versions",
        b'|' if token.contains('\\') => "a backslash in a quoted symbol may be an escape, a character or an error",
        b'"' | b'|' => return None,
        b':' if matches!(token, ":lblpos" | ":lblneg") => "for Z3, a label can change the truth of a formula",
        _ if is_standard(token) => return None,
        _ => return Some(format!("{token} is not one token of SMT-LIB").into()),
    };
    Some(reason.into())
}

/// What makes a quoted name depend on the decoder.
fn fault_in_name(spelling: &[u8], token: &str) -> Option<&'static str> {
    if str::from_utf8(spelling).is_err() || token.contains(char::REPLACEMENT_CHARACTER) {
        return Some("bytes that are not Unicode text, and decoders differ on which names those make equal");
    }
    let has_lone_return = spelling.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n');
    has_lone_return.then_some("a carriage return, which may be kept, dropped or taken for a line feed")
}

/// Whether this is a number, a word, a keyword or a simple symbol. After `-` and a digit, most solvers read a number.
fn is_standard(token: &str) -> bool {
    let magnitude = token.strip_prefix('-').unwrap_or(token);
    if magnitude.starts_with(|c: char| c.is_ascii_digit()) {
        let (whole, fraction) = magnitude.split_once('.').unwrap_or((magnitude, "0"));
        return is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'));
    }
    let (rest, is_allowed): (&str, fn(char) -> bool) = match token.split_at_checked(2) {
        Some(("#b", digits)) => (digits, |c| c.is_digit(2)),
        Some(("#x", digits)) => (digits, |c| c.is_ascii_hexdigit()),
        _ => (token.strip_prefix(':').unwrap_or(token), is_symbol_character),
    };
    !rest.is_empty() && rest.chars().all(is_allowed)
}
