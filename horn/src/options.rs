//! What a caller can choose.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// How to solve a script. The default has no limits, and asks for neither trace nor certificate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether each verdict comes with a certificate. It is proved either way.
    pub certify: bool,
    /// Whether a bug comes with its derivation as text.
    pub trace: bool,
    /// Bounds the time of the whole script.
    pub timeout: Option<Duration>,
    /// Bounds the work of each engine, in steps that are the same on every run and take very roughly a microsecond.
    pub resource_limit: Option<u64>,
    /// Candidates for invariants, as `define-fun`s. If they are no model, the search goes on from the inductive ones.
    pub given: Option<String>,
    /// Which of the [engines](crate::engines) to run. If it is empty, all.
    pub engines: Vec<String>,
    /// Another thread can stop the work through a clone of this.
    pub canceller: Canceller,
}

/// Stops the work from another thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(crate) Arc<AtomicBool>);

impl Canceller {
    /// Makes the answer that is being sought unknown, and all later ones under the same options.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The names of the engines. A later release may have others.
pub fn engines() -> impl Iterator<Item = &'static str> {
    crate::engines::ENGINES.iter().map(|engine| engine.name)
}
