//! Tests of `maxdiff-verified`, the checker that is proved sound. The proof says that it accepts nothing false. These
//! say that it accepts what is right, and that its decoder and its rules are those of the Rust checker.

mod agreement;
mod certificates;
mod command_line;
mod compare;
mod large;
mod large_claims;
mod mutants;
#[path = "../suite/support.rs"]
#[allow(dead_code, reason = "it is shared with the main suite")]
mod support;
