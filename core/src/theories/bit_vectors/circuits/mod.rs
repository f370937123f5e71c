//! Bit-vectors as circuits: an atom about bit-vectors goes in, and an equivalent formula about single bits comes out. So does, on
//! request, the proof of that equivalence from the rules of bit-vectors.
//!
//! The certificate format has no rule for gates, and needs none. The proof shows of each bit-vector that its number is the
//! weighted sum of its gates, each taken for 0 or 1, and an adder is then one linear equation.

mod atoms;
mod circuit;
mod facts;
mod gates;
mod numbers;
#[cfg(test)]
mod tests;

pub(crate) use atoms::by_slices;
pub(crate) use circuit::{Circuit, is_about_numbers, is_input};
pub(crate) use facts::CircuitProofs;
