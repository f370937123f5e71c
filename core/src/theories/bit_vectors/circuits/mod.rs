//! Bit-vectors as circuits: an atom about bit-vectors goes in, and an equivalent formula about single bits comes out. So does, on
//! request, the proof of that equivalence from the rules of bit-vectors.
//!
//! The certificate format has no rule for gates, and needs none. The proof shows of each bit-vector that its number is the
//! weighted sum of its gates, each taken for 0 or 1, and an adder is then one linear equation.
//!
//! `gates` and `adders` make gates, and `circuit` wires them up for each operator. The proofs come in three layers: `facts`
//! has linear reasoning about bits and `cases` a search over a few of them, `numbers` uses both to tie each bit-vector to
//! its bits, and `atoms` then ties an atom to its circuit.

mod adders;
mod atoms;
mod cases;
mod circuit;
mod facts;
mod gates;
mod numbers;
#[cfg(test)]
mod tests;

pub(crate) use atoms::by_slices;
pub(crate) use circuit::{Circuit, is_about_numbers, is_input};
pub(crate) use facts::CircuitProofs;
