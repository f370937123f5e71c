//! End-to-end tests of the interpolator and the checker together.

mod bench;
mod checks;
mod clients;
mod deep;
mod fuzz;
mod hints;
mod incremental;
mod long;
mod methods;
mod mutation;
mod oracle;
mod problems;
mod projection;
mod random;
mod readers;
mod readme;
mod released;
mod stored;
mod support;
mod tables;
mod trees;
