//! The ways from a refutation to interpolants, one to a file. `schedule` says which is tried when.

pub(super) mod cellwise;
pub(super) mod counting;
pub(super) mod direct;
pub(super) mod halves;
pub(super) mod inductive;
pub(super) mod outlined;
pub(super) mod paper;
mod task;

pub(super) use task::{Solution, Task};
