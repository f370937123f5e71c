//! Tests of the claims that format 3 adds.

pub mod builder;
mod definitions;
mod derivations;
mod invariants;
mod scripts;
mod tools;
