//! The state that the commands of a script share.

use foldhash::{HashMap, HashSet};
use maxdiff_certs::Theory;

use super::logic::{Axd, Logic};
use super::scope::{Cause, Meaning, Scope, Space};
use super::sexp::Place;
use crate::error::{Error, Result, require};
use crate::terms::{Kind, Term, Terms};

/// A query of a script that needs a certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryPlace {
    /// Where its command begins, from 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// `SMTInterpol`, `Princess`, `Z3`, `cvc5`, `MathSAT`, `Bitwuzla` or `AXDInterpolator`; `skipped` if it
    /// cannot be read.
    pub spelling: &'static str,
}

/// A query, apart from what it asks.
pub(super) struct Asker {
    /// Among all queries.
    pub(super) position: usize,
    /// In the history of names.
    pub(super) time: usize,
    pub(super) has_real_numerals: bool,
}

/// What is known of a script in the end.
#[derive(Default)]
pub(super) struct Record {
    pub(super) places: Vec<QueryPlace>,
    /// By the key of what they ask.
    pub(super) askers: HashMap<(Theory, Vec<u32>), Vec<Asker>>,
    pub(super) skipped: Vec<Error>,
    /// Why the first query that was skipped was.
    pub(super) skipped_query: Option<Cause>,
}

pub(super) struct Assertion<'a> {
    pub(super) formula: Term,
    pub(super) names: Vec<&'a str>,
    pub(super) groups: Vec<&'a str>,
    pub(super) level: u64,
}

/// The last check.
#[derive(Default)]
pub(super) struct Check {
    pub(super) assumptions: Vec<Term>,
    /// Why the assumptions are unusable.
    pub(super) spoilt: Option<Cause>,
    /// Whether a query needs it to be `unsat`.
    pub(super) is_queried: bool,
    /// The commands that need it to be `sat`.
    pub(super) model_requests: Vec<Place>,
}

/// All that `reset` forgets, besides the names.
#[derive(Default)]
pub(super) struct State<'a> {
    pub(super) logic: Option<Logic<'a>>,
    /// Whether something has been read that depends on the logic.
    pub(super) has_begun: bool,
    /// Whether there has been a check or a change of level.
    pub(super) has_worked: bool,
    pub(super) assertions: Vec<Assertion<'a>>,
    /// The level of the first assertion in scope that was skipped.
    pub(super) gap: Option<(u64, Cause)>,
    /// The groups of assertions that were skipped.
    pub(super) skipped_groups: HashSet<&'a str>,
    pub(super) check: Check,
    /// Why everything is unusable.
    pub(super) lost: Option<Cause>,
}

pub(super) struct Reader<'a> {
    pub(super) terms: Terms,
    pub(super) axd: Option<Axd>,
    /// Of the current command.
    pub(super) place: Place,
    pub(super) scope: Scope<'a>,
    pub(super) state: State<'a>,
    pub(super) record: Record,
    /// Why the script is ambiguous, and where each reason first holds.
    pub(super) doubts: HashMap<String, Place>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(terms: Terms, axd: Option<Axd>) -> Self {
        let (scope, state, record) = (Scope::default(), State::default(), Record::default());
        Self { terms, axd, place: Place::START, scope, state, record, doubts: HashMap::default() }
    }

    pub(super) fn logic(&self) -> Logic<'a> {
        self.axd.map(Axd::logic).or(self.state.logic).unwrap_or(Logic("ALL"))
    }

    pub(super) fn function(&self, name: &str) -> Result<Option<&Meaning>> {
        self.scope.get(Space::Functions, name)
    }

    pub(super) fn declare(&mut self, name: &'a str, meaning: Meaning) -> Result<()> {
        require!(!self.logic().reserves(name), Script, "{name} is a symbol of the logic");
        if self.axd_operator(name)?.is_some() {
            let is_free = meaning.symbol(&self.terms).is_some_and(|symbol| symbol.kind == Kind::Free);
            require!(is_free, Script, "{name} is a symbol of the theory");
            return Ok(());
        }
        self.examine_declaration(Space::Functions, name, &meaning)?;
        self.scope.declare(Space::Functions, name, meaning)
    }

    /// Records that the command at a place is skipped, and returns that as a cause.
    pub(super) fn warn(&mut self, place: Place, error: Error) -> Result<Cause> {
        let warning = error.at(format_args!("skipped the command at {place}"));
        let cause = Cause::from(warning.to_string());
        self.terms.budget.keep(64 + 2 * cause.len())?;
        self.record.skipped.push(warning);
        Ok(cause)
    }

    pub(super) fn count_query(&mut self, spelling: &'static str) {
        self.record.places.push(QueryPlace { line: self.place.line, column: self.place.column, spelling });
    }
}
