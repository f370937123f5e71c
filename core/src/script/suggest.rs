//! Says what an unknown name was probably meant to be.

use super::{Error, ErrorKind, quote_symbol, spelling};

/// So many candidates are enough, and keep the cost of an error apart from the length of the script.
const CANDIDATES: usize = 5_000;

/// The candidate that differs from `name` in capitals only, or else by the fewest slips of typing, if those are few.
pub(super) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > 200 {
        return None;
    }
    let (name, slips) = (name.to_lowercase(), (name.len() / 3).min(2));
    (candidates.into_iter().take(CANDIDATES))
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= slips)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= slips)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The command that `word` is or resembles, or else `word`.
pub(crate) fn meant_command(word: &str) -> &str {
    closest(word, spelling::COMMANDS).unwrap_or(word)
}

/// The end of a message about the unknown `name`; empty if nothing comes to mind.
pub(crate) fn hint<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let invisible = |&c: &char| c.is_control() || matches!(c, '\u{a0}' | '\u{2000}'..='\u{200f}' | '\u{feff}');
    if let Some(c) = name.chars().filter(|&c| c != '\n').find(invisible) {
        return format!("; it holds the invisible character U+{:04X}", u32::from(c));
    }
    let Some(meant) = closest(name, candidates) else { return String::new() };
    let note = if meant.eq_ignore_ascii_case(name) { " (capitals matter)" } else { "" };
    let needs_no_bars = meant.starts_with(':') || spelling::is_binder(meant) || spelling::is_command(meant);
    format!("; did you mean {}{note}?", if needs_no_bars { meant.into() } else { quote_symbol(meant) })
}

/// The error for a symbol or sort of a theory that maxdiff does not have, if `name` is one.
pub(super) fn foreign_feature(name: &str) -> Option<Error> {
    let feature = match name {
        "forall" | "exists" => "quantifiers",
        "lambda" | "->" => "higher-order functions",
        "String" | "RegLan" | "Seq" => "strings and sequences",
        "FloatingPoint" | "Float16" | "Float32" | "Float64" | "Float128" | "RoundingMode" | "fp" | "to_fp" => {
            "floating-point numbers"
        }
        "^" | "exp" | "sin" | "cos" | "sqrt" => "powers and transcendental functions",
        _ if ["str.", "re.", "seq."].iter().any(|prefix| name.starts_with(prefix)) => "strings and sequences",
        _ if name.starts_with("fp.") => "floating-point numbers",
        _ => return None,
    };
    Some(Error::new(ErrorKind::Unsupported, format!("{feature} are not supported ({name})")))
}

impl Error {
    pub(crate) fn unknown_command(name: &str) -> Self {
        let hint = hint(name, spelling::COMMANDS);
        Self::new(ErrorKind::UnknownName, format!("unknown command {}{hint}", quote_symbol(name)))
    }
}
