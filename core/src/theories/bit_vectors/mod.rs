//! Words, SMT-LIB's bit-vectors: new terms and candidate models go in, and the lemmas that they need come out. So do
//! interpolants about the numbers of words, which come out as formulas about the words.
//!
//! To the ground solver a word's sort is a free one, and its operators are free functions. Each word has a number, an
//! integer in the range of its width. An operator gets its meaning only when a model violates it, and a word is cut
//! into slices only where that meaning speaks of bits. Compare Griggio, *Effective Word-Level Interpolation for Software
//! Verification* (2011), and Backeman, Rümmer and Zeljić, *Bit-Vector Interpolation and Quantifier Elimination by Lazy
//! Reduction* (2018). Where that takes long, a second search ties each atom to a circuit instead: see `bitwise`.

pub(super) mod bit_lemmas;
mod bitwise;
pub(crate) mod circuits;
mod equality;
mod exact;
mod meaning;
mod offsets;
mod plugin;
pub(super) mod projection;
mod prospects;
mod regroup;
mod restate;
pub(super) mod rules;
mod sets;
mod slices;
#[cfg(test)]
mod tests;
mod views;

pub(crate) use bitwise::Bitwise;
pub(crate) use equality::equality_by_congruence;
pub(crate) use plugin::Words;
pub(crate) use prospects::{Prospects, prospects};
pub(crate) use restate::{restate, restate_atoms};
