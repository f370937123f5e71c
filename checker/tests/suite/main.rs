//! Tests of the checker through its public interface, on certificates from a small builder.

mod answers;
mod axioms;
mod builder;
mod command_line;
mod forgeries;
mod hostile;
mod inspect;
mod reader;
mod rules;
mod scripts;
mod trusted;
#[cfg(unix)]
mod verified;
