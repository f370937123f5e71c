//! Tests of the checker through its public interface, on certificates from a small builder.

mod abbreviations;
mod ambiguity;
mod answers;
mod audit;
mod axioms;
mod builder;
mod command_line;
mod folder;
mod forgeries;
mod format2;
mod format3;
mod hostile;
mod inspect;
mod reader;
mod rules;
mod scripts;
mod skips;
mod trusted;
#[cfg(unix)]
mod verified;
mod wide;
