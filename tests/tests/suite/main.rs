//! End-to-end tests of the interpolator and the checker together.

mod bench;
mod deep;
mod fuzz;
mod hints;
mod lasting;
mod long;
mod mutation;
mod oracle;
mod problems;
mod random;
mod readers;
mod readme;
mod stored;
mod support;
mod tables;
