//! Forges certificates by editing real ones, and decides without the checker whether a forgery's claim is true.

mod claim;
mod decision;
mod edit;

pub use claim::Claim;
pub use decision::Decision;
pub use edit::Mutator;
