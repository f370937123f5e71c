//! What a caller can choose.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use maxdiff::{Error, ErrorKind};

use crate::engines::ENGINES;
use crate::heuristics::Heuristic;

/// How to solve a script. The default has no limits, and asks for neither trace nor certificate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether each verdict comes with a certificate. It is proved either way.
    pub certify: bool,
    /// Whether a bug comes with its derivation as text.
    pub trace: bool,
    /// Whether a model leaves out the conjuncts that the Solidity compiler cannot read. Its certificate keeps them.
    pub solidity: bool,
    /// Bounds the time of the whole script.
    pub timeout: Option<Duration>,
    /// Bounds the work of each engine, in steps that are the same on every run and take very roughly a microsecond.
    pub resource_limit: Option<u64>,
    /// Candidates for invariants, as `define-fun`s. If they are no model, the search goes on from the inductive ones.
    pub given: Option<String>,
    /// What errors call that text, such as the name of its file.
    pub given_name: Option<String>,
    /// Which of the [engines](crate::engines) to run. If it is empty, all.
    pub engines: Vec<String>,
    /// The [heuristics](crate::heuristics()) and engines to turn off, to measure what they earn.
    pub without: Vec<String>,
    /// Another thread can stop the work through a clone of this.
    pub canceller: Canceller,
}

impl Options {
    /// Fails if an engine or a heuristic of these options does not exist.
    pub(crate) fn check_names(&self) -> Result<(), Error> {
        let unknown = |message| Err(Error::new(ErrorKind::UnknownName, message));
        let is_engine = |name: &str| engines().any(|engine| engine == name);
        if let Some(name) = self.engines.iter().find(|name| !is_engine(name)) {
            return unknown(format!("there is no engine {name}; there are {}", Vec::from_iter(engines()).join(", ")));
        }
        let known: Vec<_> = heuristics().chain(engines()).collect();
        if let Some(name) = self.without.iter().find(|name| !known.contains(&name.as_str())) {
            return unknown(format!("there is no heuristic or engine {name}; there are {}", known.join(", ")));
        }
        Ok(())
    }

    pub(crate) fn runs_engine(&self, name: &str) -> bool {
        let is_chosen = self.engines.is_empty() || self.engines.iter().any(|chosen| chosen == name);
        is_chosen && !self.turns_off(name)
    }

    pub(crate) fn disabled_heuristics(&self) -> Vec<Heuristic> {
        Heuristic::ALL.iter().copied().filter(|heuristic| self.turns_off(heuristic.name())).collect()
    }

    fn turns_off(&self, name: &str) -> bool {
        self.without.iter().any(|other| other == name)
    }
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
    ENGINES.iter().map(|engine| engine.name)
}

/// The names of the heuristics that can be turned off. A later release may have others.
pub fn heuristics() -> impl Iterator<Item = &'static str> {
    Heuristic::ALL.iter().map(|heuristic| heuristic.name())
}
