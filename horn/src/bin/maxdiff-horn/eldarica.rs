//! Eldarica's command line, as far as the Solidity compiler uses it, in the terms of our own.

use std::ffi::OsString;
use std::path::Path;

/// Any argument that is none of Eldarica's flags is left for the parser to accept or refuse.
pub fn translate(mut arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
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
            _ => ours.push(argument),
        }
    }
    ours
}
