//! What a certificate claims. Its tables go in; out come well-formed terms with the diff names expanded, and the ground
//! implications from which the claim follows. The submodules check all that a claim needs besides those.

mod datatypes;
pub(crate) mod format3;
mod interpolants;
pub(crate) mod language;
pub(crate) mod theories;
pub(crate) mod vocabulary;

use foldhash::HashSet;
use maxdiff_certs::format2::{self, Implication};
use maxdiff_certs::format3::{Certificate, Claim as Given};
use maxdiff_certs::{DiffName, Op, Sort, SortId, SymbolId, TermId, Theory};

use crate::decode::Document;
use crate::error::{Result, entry, refuse, require};
use crate::terms::datatypes::Datatypes;
use crate::terms::operators::{is_core, named, translate};
use crate::terms::sorts::{ARRAY, BOOL, Head, INT, REAL};
use crate::terms::{Kind, Symbol, Term, Terms};
use format3::{Decision, Loader};
pub(crate) use interpolants::{Interpolation, Partition, Query};

/// What the entries of a certificate's tables stand for.
pub(crate) struct Table {
    pub(crate) symbols: Vec<SymbolId>,
    pub(crate) terms: Vec<Term>,
    pub(crate) datatypes: Datatypes,
}

/// That the background and some premises imply a goal, or else `false`.
pub(crate) struct Obligation<'a> {
    pub(crate) premises: Vec<Term>,
    pub(crate) goal: Option<Term>,
    pub(crate) proof: &'a Implication,
}

pub(crate) enum Statement {
    Interpolation(Interpolation),
    Decision(Decision),
}

/// A statement, which is true if the obligations are.
pub(crate) struct Claim<'a> {
    pub(crate) table: Table,
    pub(crate) statement: Statement,
    pub(crate) obligations: Vec<Obligation<'a>>,
    /// What there is one obligation for.
    unit: &'static str,
}

pub(crate) const MAXDIFF_LOGICS: [(&str, Theory); 4] = [
    ("QF_ARDTO", Theory::MaxdiffTo),
    ("QF_ARDIDL", Theory::MaxdiffIdl),
    ("QF_ARDLIA", Theory::MaxdiffLia),
    ("QF_ARDLRA", Theory::MaxdiffLra),
];

pub(crate) fn theory_name(theory: Theory) -> &'static str {
    MAXDIFF_LOGICS.iter().find(|logic| logic.1 == theory).map_or("SMT-LIB arrays", |logic| logic.0)
}

impl Table {
    pub(crate) fn term(&self, id: TermId) -> Result<Term> {
        entry(&self.terms, id.0, "term").copied()
    }

    pub(crate) fn terms(&self, ids: &[TermId]) -> Result<Vec<Term>> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    pub(crate) fn formula(&self, terms: &Terms, id: TermId) -> Result<Term> {
        let term = self.term(id)?;
        require!(terms.sort(term) == BOOL, Term, "{} is not a formula", terms.sketch(term));
        Ok(term)
    }
}

/// The name of a claim as in JSON, and of what it has one implication for.
pub(crate) fn names(claim: &Given) -> (&'static str, &'static str) {
    match claim {
        Given::Interpolants { .. } => ("interpolants", "partition"),
        Given::Unsatisfiable { .. } => ("unsatisfiable", "implication"),
        Given::Satisfiable { .. } => ("satisfiable", "implication"),
        Given::Model { .. } => ("model", "clause"),
        _ => ("derivation", "fact"),
    }
}

pub(crate) fn diff_names(certificate: &Certificate) -> &[DiffName] {
    if let Given::Interpolants { names, .. } = &certificate.claim { names } else { &[] }
}

impl<'a> Claim<'a> {
    pub(crate) fn load(document @ Document { format, certificate }: &'a Document, terms: &mut Terms) -> Result<Self> {
        check_names(certificate)?;
        let table = load_table(document, terms)?;
        if let Some(&term) = table.terms.iter().find(|&&term| *format == 1 && terms.is_nonlinear(term)) {
            refuse!(Term, "format 1 has no nonlinear terms such as {}", terms.sketch(term));
        }
        let (statement, obligations) = match &certificate.claim {
            Given::Interpolants { background, partitions, sub_interpolants, implications, .. } => {
                let interpolation = Interpolation::load(terms, &table, background, partitions, sub_interpolants)?;
                let obligations = interpolation.obligations(implications)?;
                (Statement::Interpolation(interpolation), obligations)
            }
            other => {
                let (decision, obligations) = Loader { terms, table: &table }.decision(other)?;
                (Statement::Decision(decision), obligations)
            }
        };
        Ok(Self { table, statement, obligations, unit: names(&certificate.claim).1 })
    }

    /// What every obligation may assume.
    pub(crate) fn background(&self) -> &[Term] {
        if let Statement::Interpolation(interpolation) = &self.statement {
            &interpolation.query.background
        } else {
            &[]
        }
    }

    /// What a message calls the obligation at a position.
    pub(crate) fn place(&self, position: usize) -> String {
        format!("{} {}", self.unit, position + 1)
    }
}

/// No bars can quote `|`, and a carriage return is read as a line feed.
fn is_writable(name: &str) -> bool {
    !name.contains(['|', '\r'])
}

fn require_name(name: &str, is_fresh: bool) -> Result<()> {
    require!(is_writable(name) && !named(name).is_some_and(is_core), Name, "no symbol can be called {name:?}");
    require!(is_fresh, Name, "the name {name} is not fresh");
    Ok(())
}

fn check_names(certificate: &Certificate) -> Result<()> {
    let mut seen = HashSet::default();
    let symbols = certificate.symbols.iter().map(|symbol| &symbol.name);
    for name in symbols.chain(diff_names(certificate).iter().map(|diff| &diff.name)) {
        require_name(name, seen.insert(name))?;
    }
    for diff in diff_names(certificate) {
        let op = &entry(&certificate.terms, diff.definition.0, "term")?.op;
        let is_difference = matches!(op, format2::Op::Core(Op::Diff | Op::IteratedDiff(_) | Op::Len | Op::Witness));
        require!(is_difference, Name, "the diff name {} does not stand for a difference", diff.name);
    }
    Ok(())
}

fn load_sort(given: &format2::Sort, earlier: &[SortId], terms: &mut Terms) -> Result<SortId> {
    use format2::Sort::{Core, Word};
    let sorts = |ids: &[SortId]| ids.iter().map(|id| entry(earlier, id.0, "sort").copied()).collect::<Result<_>>();
    match given {
        Core(Sort::Bool) => Ok(BOOL),
        Core(Sort::Int) => Ok(INT),
        Core(Sort::Real) => Ok(REAL),
        Core(Sort::Array(index, element)) => terms.add_sort(ARRAY, sorts(&[*index, *element])?),
        Core(Sort::Free(name, args)) => {
            require!(is_writable(name) && name != "Bool", Name, "no sort can be called {name:?}");
            terms.add_sort(Head::Free(name.clone()), sorts(args)?)
        }
        Word(width) => terms.word_sort((*width).into()),
        _ => refuse!(Version, "a sort that this release does not know"),
    }
}

fn load_table(document @ Document { certificate, .. }: &Document, terms: &mut Terms) -> Result<Table> {
    use format2::Op::{Core, Word};
    let (mut sorts, mut symbols) = (Vec::new(), Vec::new());
    for given in &certificate.sorts {
        sorts.push(load_sort(given, &sorts, terms)?);
    }
    let sort = |id: SortId| entry(&sorts, id.0, "sort").copied();
    for given in &certificate.symbols {
        let parameters = given.parameters.iter().map(|&id| sort(id)).collect::<Result<_>>()?;
        let (name, result) = (given.name.clone(), sort(given.result)?);
        symbols.push(terms.declare(Symbol { name, parameters, result, kind: Kind::Free })?);
    }
    let symbol = |id: SymbolId| entry(&symbols, id.0, "symbol").copied();
    let datatypes = datatypes::load(document, terms, sort)?;
    let mut table = Table { symbols: symbols.clone(), terms: Vec::new(), datatypes };
    for (position, given) in certificate.terms.iter().enumerate() {
        let mut load = || match (&given.op, &given.args[..]) {
            // The table so far has only earlier terms, so no name can be defined through itself.
            (Core(Op::Name(name)), []) => table.term(entry(diff_names(certificate), *name, "diff name")?.definition),
            (Core(Op::Int(text)), []) if text.contains('/') => refuse!(Term, "not an integer: {text}"),
            (Core(Op::Int(text)), []) => terms.numeral(&terms.budget.number(text)?, INT),
            (Core(Op::Real(text)), []) => terms.numeral(&terms.budget.number(text)?, REAL),
            (Core(Op::Int(_) | Op::Real(_)), _) => refuse!(Term, "a numeral takes no arguments"),
            (Core(op), args) => terms.apply(translate(op, sort, symbol)?, table.terms(args)?),
            (Word(op), args) => terms.word(op.clone(), table.terms(args)?),
            (op, args) => terms.call(datatypes::symbol(&table.datatypes, op)?, table.terms(args)?),
        };
        let term = load().map_err(|error| error.at(format_args!("term {position}")))?;
        table.terms.push(term);
    }
    Ok(table)
}
