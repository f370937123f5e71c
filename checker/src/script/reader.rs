//! The state that the commands of a script share.

use foldhash::{HashMap, HashSet};
use maxdiff_certs::{Op, SortId, Theory};

use super::logic::{Axd, Logic};
use super::scope::{Cause, Meaning, Scope, Space};
use super::sexp::Place;
use crate::error::{Error, Result, require};
use crate::terms::{Kind, Term, Terms};

/// A command of a script that a certificate can answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryPlace {
    /// Where its command begins, from 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// `SMTInterpol`, `Princess`, `Z3`, `cvc5`, `MathSAT`, `Bitwuzla` or `AXDInterpolator`; `skipped` if it
    /// cannot be read. For a command that has the answer `sat` or `unsat`: `check`, `clauses` if that is a check of
    /// Horn clauses, or `rules` for Z3's `query`.
    pub spelling: &'static str,
}

/// A query, apart from what it asks.
pub(super) struct Asker {
    /// Among all requests.
    pub(super) request: usize,
    /// Among the interpolation queries, if it is one.
    pub(super) position: Option<usize>,
    /// Whether it is known to be about no other formulas.
    pub(super) is_complete: bool,
    /// In the history of names.
    pub(super) time: usize,
    pub(super) has_real_numerals: bool,
}

/// What is known of a script in the end.
#[derive(Default)]
pub(super) struct Record {
    /// The interpolation queries.
    pub(super) places: Vec<QueryPlace>,
    /// Those, the checks and the queries of rules.
    pub(super) requests: Vec<QueryPlace>,
    /// By the key of what they ask.
    pub(super) askers: HashMap<(Theory, Vec<u32>), Vec<Asker>>,
    pub(super) skipped: Vec<Error>,
    /// Why the first query that was skipped was.
    pub(super) skipped_query: Option<Cause>,
}

pub(super) struct Assertion<'a> {
    pub(super) formula: Term,
    /// All assertions up to this one.
    pub(super) list: Term,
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
    /// Whether a command may have ended a solver's start mode.
    pub(super) has_worked: bool,
    pub(super) assertions: Vec<Assertion<'a>>,
    /// The level of the first assertion in scope that was skipped.
    pub(super) gap: Option<(u64, Cause)>,
    /// The groups of assertions that were skipped.
    pub(super) skipped_groups: HashSet<&'a str>,
    /// Whether an assertion has had a quantifier.
    pub(super) has_clauses: bool,
    /// Whether a recursive definition was skipped. It asserts its equation, which may have no model.
    pub(super) has_recursion: bool,
    /// The list of all rules, and the constants that each of them binds.
    pub(super) rules: Option<Term>,
    pub(super) variables: HashSet<Term>,
    /// The symbols from `declare-rel`.
    pub(super) relations: HashSet<Op>,
    pub(super) check: Check,
    /// Why everything is unusable.
    pub(super) lost: Option<Cause>,
}

pub(super) struct Reader<'a> {
    pub(super) terms: Terms,
    pub(super) axd: Option<Axd>,
    /// Whether the script asks for interpolants. No quantifier is read then.
    pub(super) interpolates: bool,
    /// Of the current command.
    pub(super) place: Place,
    pub(super) scope: Scope<'a>,
    pub(super) state: State<'a>,
    pub(super) record: Record,
    /// Why the script is ambiguous, and where each reason first holds.
    pub(super) doubts: HashMap<String, Place>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(terms: Terms, axd: Option<Axd>, interpolates: bool) -> Self {
        let (scope, state, record) = (Scope::default(), State::default(), Record::default());
        Self { terms, axd, interpolates, place: Place::START, scope, state, record, doubts: HashMap::default() }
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
        match (self.selected(self.scope.peek(Space::Functions, name)), self.selected(Some(&meaning))) {
            (Some(earlier), Some(own)) if earlier != own => self.scope.overload(name, meaning),
            _ => self.scope.declare(Space::Functions, name, meaning)?,
        }
        Ok(())
    }

    /// The datatype of a selector.
    fn selected(&self, meaning: Option<&Meaning>) -> Option<SortId> {
        let symbol = meaning?.symbol(&self.terms)?;
        matches!(symbol.kind, Kind::Selector(_)).then(|| symbol.parameters[0])
    }

    /// Records that the command at a place is skipped, and returns that as a cause.
    pub(super) fn warn(&mut self, place: Place, error: Error) -> Result<Cause> {
        let warning = error.at(format_args!("skipped the command at {place}"));
        let cause = Cause::from(warning.to_string());
        self.terms.budget.keep(64 + 2 * cause.len())?;
        self.record.skipped.push(warning);
        Ok(cause)
    }

    pub(super) fn count_request(&mut self, spelling: &'static str) {
        self.record.requests.push(QueryPlace { line: self.place.line, column: self.place.column, spelling });
    }

    pub(super) fn count_query(&mut self, spelling: &'static str) {
        self.count_request(spelling);
        self.record.places.extend(self.record.requests.last());
    }

    /// Records what the request that was counted last asks.
    pub(super) fn record_asker(&mut self, key: (Theory, Vec<u32>), position: Option<usize>) -> Result<()> {
        self.terms.budget.keep(256 + size_of_val(&key.1[..]))?;
        let (request, time) = (self.record.requests.len() - 1, self.scope.history.time);
        let is_complete = self.state.gap.is_none() && !self.state.has_recursion;
        let asker = Asker { request, position, is_complete, time, has_real_numerals: self.logic().has_real_numerals() };
        self.record.askers.entry(key).or_default().push(asker);
        Ok(())
    }
}
