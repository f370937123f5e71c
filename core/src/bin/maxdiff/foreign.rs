//! The flags that clients pass to other solvers, in the terms of our own command line.

use std::ffi::OsString;

/// SMTInterpol's, for what is the case anyway.
const REDUNDANT: [&str; 3] = ["-smt2", "-no-success", "-w"];

/// MathSAT's settings that choose a method and change no meaning. `-theory.bv.div_by_zero_mode`, for one, would.
const MATHSAT_METHODS: [&str; 7] = [
    "allow_bool_function_args",
    "preprocessor.interpolation_ite_elimination",
    "preprocessor.simplification",
    "shallow_incrementality",
    "theory.bv.eager",
    "theory.fp.mode",
    "unsat_core_generation",
];

/// Any argument that is none of these flags is left for the parser to accept or refuse.
pub fn translate(mut arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut ours = Vec::from_iter(arguments.next());
    while let Some(argument) = arguments.next() {
        let text = argument.to_str().unwrap_or_default();
        let setting = text.strip_prefix('-').and_then(|rest| rest.split_once('='));
        match (text, setting) {
            ("--", _) => ours.extend([argument].into_iter().chain(&mut arguments)),
            ("-version", _) => ours.push("--version".into()),
            (_, Some(("timeout", limit))) => ours.push(format!("--query-timeout={limit}").into()),
            // Theta, which passes these, takes whatever is on standard error for an answer.
            (_, Some((name, _))) if MATHSAT_METHODS.contains(&name) => ours.push("--quiet".into()),
            ("-in", _) => ours.push("--quiet".into()),
            _ if REDUNDANT.contains(&text) => {}
            // Kind 2 passes the flag and its value as one argument.
            _ if text.starts_with("-t ") => ours.extend(text.split_whitespace().map(Into::into)),
            _ => ours.push(argument),
        }
    }
    ours
}
