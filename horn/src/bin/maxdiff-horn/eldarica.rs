//! Eldarica's command line, as far as the Solidity compiler uses it, in the terms of our own.

use std::ffi::OsString;
use std::path::Path;

/// Fails with the first of Eldarica's flags that has no translation. Other arguments are left for the parser.
pub fn translate(mut arguments: impl Iterator<Item = OsString>) -> Result<Vec<OsString>, String> {
    let mut ours = Vec::from_iter(arguments.next());
    if ours.first().is_some_and(|program| Path::new(program).file_stem() == Some("eld".as_ref())) {
        ours.push("--solidity".into());
    }
    while let Some(argument) = arguments.next() {
        let text = argument.to_str().unwrap_or_default();
        match (text, text.strip_prefix("-t:")) {
            ("--", _) => ours.extend([argument].into_iter().chain(&mut arguments)),
            // These ask for SMT-LIB and for standard input, which are the defaults.
            ("-hsmt" | "-horn" | "-in", _) => ours.push("--solidity".into()),
            ("-ssol", _) => ours.extend(["--solidity".into(), "--model".into()]),
            (_, Some(seconds)) => ours.push(format!("--timeout={seconds}").into()),
            // The parser would complain of its first letter only.
            _ if is_word_with_one_dash(text) => return Err(text.to_owned()),
            _ => ours.push(argument),
        }
    }
    Ok(ours)
}

fn is_word_with_one_dash(text: &str) -> bool {
    matches!(text.as_bytes(), [b'-', first, _, ..] if first.is_ascii_alphabetic())
}
