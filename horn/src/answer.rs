//! What the solver says of one question.

use std::time::Duration;

use crate::clauses::System;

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
    pub(crate) fn unknown(reason: String) -> Self {
        Self {
            verdict: Verdict::Unknown(reason),
            model: None,
            trace: None,
            certificate: None,
            warnings: Vec::new(),
            statistics: Statistics::default(),
            is_about_rules: false,
        }
    }

    /// `sat`, `unsat` or `unknown`, as Z3 means them: a safe program is `sat` for `check-sat`, and `unsat` for `query`.
    pub fn status(&self) -> &'static str {
        match (&self.verdict, self.is_about_rules) {
            (Verdict::Unknown(_), _) => "unknown",
            (Verdict::Safe, false) | (Verdict::Unsafe, true) => "sat",
            (Verdict::Safe, true) | (Verdict::Unsafe, false) => "unsat",
        }
    }
}

/// The size of a system of clauses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The number of its predicates.
    pub predicates: usize,
    /// The number of its clauses.
    pub clauses: usize,
}

impl Size {
    pub(crate) fn of(system: &System) -> Self {
        Self { predicates: system.parameters.len(), clauses: system.clauses.len() }
    }
}

/// Figures about one answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The clauses of the question, with each formula split into Horn clauses.
    pub original: Size,
    /// What preprocessing has left of them.
    pub reduced: Size,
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
