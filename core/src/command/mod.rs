//! What the commands `maxdiff` and `maxdiff-horn` have in common: their files, and what they show on standard error.
//!
//! It is public only for those two, and may change in any release.

pub mod certificates;
pub mod console;
pub mod diagnostics;
pub mod records;
pub mod transcript;
