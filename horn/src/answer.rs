//! What the solver says of one question.

use std::time::Duration;

/// Whether a program is safe. Each verdict but `Unknown` has been proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The clauses have a model.
    Safe,
    /// They derive `false`.
    Unsafe,
    /// The search was given up, for this reason.
    Unknown(String),
}

/// The answer to a `check-sat` or a `query`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// Whether the program is safe.
    pub verdict: Verdict,
    /// Of a safe program: a list with a `define-fun` for each predicate, in standard SMT-LIB.
    pub model: Option<String>,
    /// Of an unsafe one, if [`Options::trace`](crate::Options::trace) is set: the derivation, with a line for each step.
    pub trace: Option<String>,
    /// The bytes that `maxdiff-check` verifies, if [`Options::certify`](crate::Options::certify) is set.
    pub certificate: Option<Vec<u8>>,
    /// What a person should know, such as a clause that the given invariants break.
    pub warnings: Vec<String>,
    /// Where the time went.
    pub statistics: Statistics,
    pub(crate) is_about_rules: bool,
}

impl Answer {
    /// `sat`, `unsat` or `unknown`, as Z3 means them: a safe program is `sat` for `check-sat`, and `unsat` for `query`.
    pub fn status(&self) -> &'static str {
        match (&self.verdict, self.is_about_rules) {
            (Verdict::Unknown(_), _) => "unknown",
            (Verdict::Safe, false) | (Verdict::Unsafe, true) => "sat",
            (Verdict::Safe, true) | (Verdict::Unsafe, false) => "unsat",
        }
    }
}

/// Figures about one answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The numbers of predicates and of clauses in the script.
    pub given: (usize, usize),
    /// The same after preprocessing.
    pub reduced: (usize, usize),
    /// Which of the [engines](crate::engines) has answered, or else `preprocessing` or `given`.
    pub engine: Option<&'static str>,
    /// The work of that engine, in the steps of [`Options::resource_limit`](crate::Options::resource_limit).
    pub work: u64,
    /// Spent on preprocessing, and on examining the given invariants.
    pub preprocessing_time: Duration,
    /// Spent waiting for the engines.
    pub search_time: Duration,
    /// Spent carrying witnesses back to the clauses as written.
    pub translation_time: Duration,
    /// Spent proving and printing them.
    pub certification_time: Duration,
}
