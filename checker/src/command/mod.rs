//! The parts of the binary: paths go in, and verdicts and an exit code come out.

pub mod audit;
pub mod batch;
pub mod inputs;
pub mod io;
pub mod report;
pub mod scripts;
