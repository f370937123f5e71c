//! Bit-vectors: new terms and candidate models go in, and the lemmas that they need come out. So do
//! interpolants about the numbers of bit-vectors, which come out as formulas about the bit-vectors.
//!
//! To the ground solver a bit-vector's sort is a free one, and its operators are free functions. Each bit-vector has a number, an
//! integer in the range of its width. An operator gets its meaning only when a model violates it, and a bit-vector is cut
//! into slices only where that meaning speaks of bits. Compare Griggio, *Effective Word-Level Interpolation for Software
//! Verification* (2011), and Backeman, Rümmer and Zeljić, *Bit-Vector Interpolation and Quantifier Elimination by Lazy
//! Reduction* (2018). Where that takes long, a second search ties each atom to a circuit instead: see `blasting`.

mod apart;
mod basic_operators;
pub(super) mod bit_lemmas;
mod blasting;
mod circuits;
mod derivations;
mod division;
mod equality;
mod exact;
mod identities;
mod integers;
mod meaning;
pub(super) mod modular;
mod normal_forms;
mod offsets;
mod plugin;
mod projection;
mod proofs;
mod prospects;
mod regroup;
mod restate;
pub(super) mod rules;
mod sets;
mod slices;
#[cfg(test)]
mod tests;
mod values;
mod views;
mod wiring;

pub(super) use plugin::BitVectors;
pub(crate) use prospects::{Prospects, prospects};
pub(super) use views::Views;
