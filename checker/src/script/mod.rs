//! The checker's own reader of SMT-LIB: bytes go in, and what the script asks comes out.
//!
//! The interpolator has a reader too. The duplication is deliberate: were they one, a formula that it misread would be
//! interpolated and then confirmed. Do not share code between them.

mod ambiguity;
mod commands;
mod datatypes;
mod format3;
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

use crate::claim::format3::lists;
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

/// The queries and checks of an SMT-LIB script. Read it once, and check any number of certificates against it.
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
    /// If the script is past a limit, or has no query or check that can be read. One that asks for interpolants must
    /// have such a query that can be read.
    pub fn read(bytes: &[u8], axd: Option<Axd>) -> Result<Self, Error> {
        let problem = Self::survey(bytes, axd)?;
        let wanted = if axd.is_some() { "exactly two assertions" } else { "an interpolation query or a check" };
        let wants_interpolants = axd.is_some() || !problem.queries().is_empty();
        let has_query = problem.record.askers.values().flatten().any(|it| it.position.is_some() || !wants_interpolants);
        require!(has_query, Script, "the script does not have {wanted}{}", problem.hint());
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
        let mut heads = sexp::forms(&text, &tokens).filter_map(|command| command.atoms().next());
        let interpolates = axd.is_some() || heads.any(|head| commands::INTERPOLATION.contains(&head.word()));
        let mut reader = Reader::new(Terms::new(Theory::SmtLib, Budget::for_input(bytes.len())), axd, interpolates);
        if matches!(narrow, Cow::Owned(_)) {
            reader.examine_utf16(bytes)?;
        }
        let (mut commands, mut exit) = (Vec::new(), None);
        for command in sexp::forms(&text, &tokens) {
            reader.terms.budget.keep(64)?;
            reader.place.advance(&text, *command.span().start());
            commands.push((reader.place, command));
        }
        if !interpolates {
            datatypes::sort_declarations(&mut commands, &reader.terms.budget)?;
        }
        for (place, command) in commands {
            reader.place = place;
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

    /// The interpolation queries that need a certificate, in order, those that were skipped included.
    pub fn queries(&self) -> &[QueryPlace] {
        &self.record.places
    }

    /// Those queries together with each `check-sat`, `check-sat-assuming` and `query`, in order.
    pub fn requests(&self) -> &[QueryPlace] {
        &self.record.requests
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

    /// Finds where the script asks exactly what a claim answers, whose terms are in another table.
    pub(crate) fn confirm(&self, terms: &mut Terms, claim: &Claim) -> Result<Site<'_>> {
        let (key, decision) = match &claim.statement {
            Statement::Interpolation(interpolation) => (interpolation.query.key(self.finder(terms))?, None),
            Statement::Decision(decision) => {
                let formulas = decision.canonical(terms)?;
                let list = lists::append(terms, decision.syntax, None, &formulas)?;
                let find = self.finder(terms);
                formulas.into_iter().try_for_each(|formula| find(formula).map(drop))?;
                (find(list).map_or((terms.theory, Vec::new()), |list| lists::key(terms.theory, list)), Some(decision))
            }
        };
        // A formula that was skipped cannot take a refutation away, but it can a model.
        let may_be_partial = decision.is_none_or(|decision| !decision.has_model);
        let mut askers = Vec::from_iter(self.record.askers.get(&key).into_iter().flatten());
        askers.retain(|asker| asker.is_complete || may_be_partial);
        let parts = if decision.is_some() { "formulas" } else { "partitions" };
        require!(
            !askers.is_empty(),
            OtherProblem,
            "no query of the problem has these {parts} and theory{}",
            self.hint()
        );
        let chooses_sorts = decision.is_some_and(|decision| decision.chooses_sorts);
        let askers = self.with_datatypes(askers, &terms.sorts, &claim.table.datatypes, chooses_sorts)?;
        let (requests, mut times): (_, Vec<_>) = askers.iter().map(|asker| (asker.request, asker.time)).unzip();
        times.dedup();
        let positions = askers.iter().filter_map(|asker| asker.position).collect();
        let has_real_numerals = askers.iter().any(|asker| asker.has_real_numerals);
        Ok(Site { requests, positions, has_real_numerals, times, history: &self.history, terms: &self.terms })
    }

    /// What takes a formula of another table to the same one here.
    fn finder(&self, other: &Terms) -> impl Fn(Term) -> Result<Term> {
        let counterparts = self.counterparts(other);
        move |formula| match counterparts[formula.index()] {
            Some(counterpart) => Ok(counterpart),
            None => refuse!(OtherProblem, "the problem has no formula {}{}", other.sketch(formula), self.hint()),
        }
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
