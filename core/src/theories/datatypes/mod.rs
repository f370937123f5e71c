//! Datatypes: new terms and candidate models go in, and the lemmas that they need come out.
//!
//! To the ground solver constructors, selectors and testers are free functions. A term is split into the cases of its
//! datatype only when the values of a model fail to keep it apart from another. Compare Barrett, Shikanian and Tinelli,
//! *An Abstract Decision Procedure for a Theory of Inductive Data Types* (2007), and Hojjat and Rümmer, *Deciding and
//! Interpolating Algebraic Data Types by Reduction* (2017).

mod collisions;
mod cycles;
mod enumeration;
mod export;
mod normal_forms;
mod plugin;
mod projection;
pub(super) mod rules;
mod shapes;
mod solver;
mod values;

pub(super) use plugin::Datatypes;
