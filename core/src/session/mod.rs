//! Commands go in and their answers come out.
//!
//! `stack` holds the assertions, `context` the last check too, and `checks` puts them to the engine within `limits`; the library's `Solver` uses both too. `run`
//! drives a script through `commands`, which leaves `options`, `queries`, `interpolants`, `models` and
//! `simplify` their share. `failure` sees to what a failed command leaves behind.

mod checks;
mod commands;
mod context;
mod failure;
mod interpolants;
mod limits;
mod marks;
mod models;
mod options;
mod partitions;
mod projection;
mod queries;
mod readback;
mod run;
mod simplify;
mod stack;

pub(crate) use context::Context;
pub use context::Status;
pub(crate) use limits::Limits;
pub use run::Observer;
pub(crate) use run::{Session, Settings};
pub(crate) use stack::Labels;
