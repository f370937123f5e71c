//! The methods that lead from a refutation to interpolants, one to a file. `table` says which is tried when.

pub(super) mod cellwise;
pub(super) mod counting;
pub(super) mod direct;
pub(super) mod enumeration;
pub(super) mod halves;
pub(super) mod inductive;
pub(super) mod outlined;
pub(super) mod paper;
pub(super) mod postconditions;
