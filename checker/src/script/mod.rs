//! The checker's own reader of SMT-LIB: bytes go in, and the script's interpolation queries come out.
//!
//! The interpolator has a reader too. The duplication is deliberate: were they one, a formula that it misread would be
//! interpolated and then confirmed. Do not share code between them.

mod ambiguity;
mod commands;
mod datatypes;
mod functions;
mod inert;
mod logic;
mod marks;
mod queries;
mod reader;
mod scope;
mod sexp;
mod site;
mod skips;
mod sorts;
mod term;
mod text;
mod words;

use std::borrow::Cow;

use maxdiff_certs::{SortId, SymbolId, Theory};

use crate::claim::{Claim, Statement};
use crate::error::{Error, ErrorKind, Result, refuse, require};
use crate::limits::{self, Budget};
use crate::terms::operators::translate;
use crate::terms::{Symbol, Term, Terms};
pub(crate) use ambiguity::reserved;
pub use logic::Axd;
pub use reader::QueryPlace;
use reader::{Reader, Record};
use scope::History;
pub(crate) use site::Site;

/// The interpolation queries of an SMT-LIB script. Read it once, and check any number of certificates against it.
pub struct Problem {
    terms: Terms,
    record: Record,
    history: History,
    ambiguities: Vec<Error>,
    pub(crate) axd: Option<Axd>,
}

impl Problem {
    /// Reads a script, as AXDInterpolator's input if `axd` is given. A command that fails is skipped, and so is each
    /// query whose meaning it could have changed.
    ///
    /// # Errors
    ///
    /// If the script is past a limit, or has no interpolation query that can be read.
    pub fn read(bytes: &[u8], axd: Option<Axd>) -> Result<Self, Error> {
        let problem = Self::survey(bytes, axd)?;
        let wanted = if axd.is_some() { "exactly two assertions" } else { "an interpolation query" };
        require!(!problem.record.askers.is_empty(), Script, "the script does not have {wanted}{}", problem.hint());
        Ok(problem)
    }

    /// Like [`Self::read`], but the script need not have a query.
    ///
    /// # Errors
    ///
    /// If the script is past a limit.
    pub fn survey(bytes: &[u8], axd: Option<Axd>) -> Result<Self, Error> {
        limits::BYTES.admit(bytes.len())?;
        let narrow = text::narrow(bytes);
        let text = text::decode(&narrow);
        let (tokens, left_open) = sexp::tokenize(&text)?;
        let mut reader = Reader::new(Terms::new(Theory::SmtLib, Budget::for_input(bytes.len())), axd);
        if matches!(narrow, Cow::Owned(_)) {
            reader.examine_utf16(bytes)?;
        }
        let mut exit = None;
        for command in sexp::forms(&text, &tokens) {
            reader.place.advance(&text, *command.span().start());
            if !reader.run(command)? {
                exit = Some(*command.span().end());
                break;
            }
        }
        if axd.is_some() && !reader.state.check.is_queried {
            reader.ask_axd().or_else(|error| reader.skip("check-sat", &[], error))?;
        }
        if let (Some(offset), None) = (left_open, exit) {
            reader.place.advance(&text, offset);
            reader.warn(reader.place, Error::new(ErrorKind::Script, "a parenthesis or a quotation is left open"))?;
        }
        reader.examine_tokens(&narrow, &text, exit.unwrap_or(u32::MAX))?;
        let ambiguities = reader.ambiguities();
        Ok(Self { terms: reader.terms, record: reader.record, history: reader.scope.history, ambiguities, axd })
    }

    /// The queries that need a certificate, in order, those that were skipped included.
    pub fn queries(&self) -> &[QueryPlace] {
        &self.record.places
    }

    /// The commands that were skipped. Each message gives the line and the reason.
    pub fn skipped(&self) -> &[Error] {
        &self.record.skipped
    }

    /// The places where solvers could give the script different meanings. Each message gives the line and the reason.
    pub fn ambiguities(&self) -> &[Error] {
        &self.ambiguities
    }

    /// What may be why a certificate matches no query.
    fn hint(&self) -> String {
        let query = self.record.skipped_query.as_deref().map(|cause| format!(" ({cause})"));
        query.or(self.skipped().first().map(|error| format!(" ({error})"))).unwrap_or_default()
    }

    /// Finds where the script asks exactly the query of a claim, whose terms are in another table.
    pub(crate) fn confirm(&self, terms: &Terms, claim: &Claim) -> Result<Site<'_>> {
        let counterparts = self.counterparts(terms);
        let Statement::Interpolation(interpolation) = &claim.statement else {
            refuse!(OtherProblem, "the certificate is about no interpolation query")
        };
        let key = interpolation.query.key(|formula| match counterparts[formula.index()] {
            Some(counterpart) => Ok(counterpart),
            None => refuse!(OtherProblem, "the problem has no formula {}{}", terms.sketch(formula), self.hint()),
        })?;
        let Some(askers) = self.record.askers.get(&key) else {
            refuse!(OtherProblem, "no query of the problem has these partitions and theory{}", self.hint())
        };
        let askers = self.with_datatypes(askers, &terms.sorts, &claim.table.datatypes)?;
        let (positions, mut times): (_, Vec<_>) = askers.iter().map(|asker| (asker.position, asker.time)).unzip();
        times.dedup();
        let has_real_numerals = askers.iter().any(|asker| asker.has_real_numerals);
        Ok(Site { positions, has_real_numerals, times, history: &self.history, terms: &self.terms })
    }

    /// For each term of another table, the same term here, if the script has it.
    fn counterparts(&self, other: &Terms) -> Vec<Option<Term>> {
        let mut sorts: Vec<Result<SortId, ()>> = Vec::new();
        for (head, args) in other.sorts.ids().map(|id| other.sorts.get(id)) {
            let args = args.iter().map(|arg| sorts[arg.0 as usize]).collect::<Result<_, ()>>();
            sorts.push(args.and_then(|args| self.terms.sorts.find(&(head.clone(), args)).ok_or(())));
        }
        let sort = |id: SortId| sorts[id.0 as usize];
        let find_symbol = |Symbol { name, parameters, result, kind }: &Symbol| {
            let parameters = parameters.iter().map(|&id| sort(id)).collect::<Result<_, ()>>()?;
            let symbol = Symbol { name: name.clone(), parameters, result: sort(*result)?, kind: kind.clone() };
            self.terms.symbols.get_index_of(&symbol).map(|index| SymbolId(index as u32)).ok_or(())
        };
        let symbols: Vec<Result<SymbolId, ()>> = other.symbols.iter().map(find_symbol).collect();
        let mut terms: Vec<Option<Term>> = Vec::new();
        for (op, args) in other.all() {
            let op = translate(op, sort, |id| symbols[id.0 as usize]).ok();
            let args = args.iter().map(|arg| terms[arg.index()]).collect();
            terms.push(op.zip(args).and_then(|key| self.terms.find(&key)));
        }
        terms
    }
}
