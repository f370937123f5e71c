//! What a certificate claims. Its tables go in; out come well-formed terms with the diff names expanded, and a tree.
//! The submodules check all that makes a formula an interpolant, except the implications.

mod datatypes;
pub(crate) mod language;
pub(crate) mod theories;
pub(crate) mod vocabulary;

use foldhash::HashSet;
use maxdiff_certs::format2::{self, Certificate};
use maxdiff_certs::{Op, Sort, SortId, SymbolId, TermId, Theory};

use crate::decode::Document;
use crate::error::{Result, entry, refuse, require};
use crate::terms::datatypes::Datatypes;
use crate::terms::operators::{is_core, named, translate};
use crate::terms::sorts::{ARRAY, BOOL, Head, INT, REAL};
use crate::terms::{Kind, Symbol, Term, Terms};

#[derive(Default)]
pub(crate) struct Partition {
    pub(crate) formulas: Vec<Term>,
    pub(crate) children: Vec<u32>,
}

/// One interpolation problem, from a certificate or from a script.
pub(crate) struct Query {
    pub(crate) theory: Theory,
    pub(crate) background: Vec<Term>,
    /// A tree in post-order.
    pub(crate) partitions: Vec<Partition>,
}

/// What the entries of a certificate's tables stand for.
pub(crate) struct Table {
    pub(crate) terms: Vec<Term>,
    pub(crate) datatypes: Datatypes,
}

pub(crate) struct Claim {
    pub(crate) table: Table,
    pub(crate) query: Query,
    /// For each partition, the first of its subtree. The subtree is all from there to the partition itself.
    pub(crate) subtree_starts: Vec<usize>,
    /// One for each partition but the root.
    pub(crate) interpolants: Vec<Term>,
}

impl Query {
    pub(crate) fn formulas(&self) -> Vec<Term> {
        self.partitions.iter().flat_map(|partition| &partition.formulas).chain(&self.background).copied().collect()
    }

    /// A compact value that is equal for equal queries only, with `map` applied to each formula.
    pub(crate) fn key(&self, map: impl Fn(Term) -> Result<Term>) -> Result<(Theory, Vec<u32>)> {
        let mut key = Vec::new();
        let partitions = self.partitions.iter().map(|partition| (&partition.formulas, &partition.children[..]));
        for (formulas, children) in partitions.chain([(&self.background, &[][..])]) {
            key.extend([children.len() as u32, formulas.len() as u32].iter().chain(children));
            for &formula in formulas {
                key.push(map(formula)?.index() as u32);
            }
        }
        key.shrink_to_fit();
        Ok((self.theory, key))
    }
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

impl Claim {
    pub(crate) fn load(Document { format, certificate }: &Document, terms: &mut Terms) -> Result<Self> {
        check_names(certificate)?;
        let subtree_starts = check_shape(certificate)?;
        let table = load_table(certificate, terms)?;
        if let Some(&term) = table.terms.iter().find(|&&term| *format == 1 && terms.is_nonlinear(term)) {
            refuse!(Term, "format 1 has no nonlinear terms such as {}", terms.sketch(term));
        }
        let formulas = |ids: &[TermId]| ids.iter().map(|&id| table.formula(terms, id)).collect::<Result<Vec<_>>>();
        let mut partitions = Vec::new();
        for given in &certificate.partitions {
            partitions.push(Partition { formulas: formulas(&given.formulas)?, children: given.children.clone() });
        }
        let query = Query { theory: certificate.theory, background: formulas(&certificate.background)?, partitions };
        let interpolants = formulas(&certificate.sub_interpolants)?;
        Ok(Self { table, query, subtree_starts, interpolants })
    }

    /// What the implication at a partition may assume besides the background.
    pub(crate) fn premises(&self, position: usize) -> impl Iterator<Item = Term> {
        let Partition { formulas, children } = &self.query.partitions[position];
        formulas.iter().copied().chain(children.iter().map(|&child| self.interpolants[child as usize]))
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
    for name in symbols.chain(certificate.names.iter().map(|diff| &diff.name)) {
        require_name(name, seen.insert(name))?;
    }
    for diff in &certificate.names {
        let op = &entry(&certificate.terms, diff.definition.0, "term")?.op;
        let is_difference = matches!(op, format2::Op::Core(Op::Diff | Op::IteratedDiff(_) | Op::Len | Op::Witness));
        require!(is_difference, Name, "the diff name {} does not stand for a difference", diff.name);
    }
    Ok(())
}

/// Returns the start of each partition's subtree.
fn check_shape(certificate: &Certificate) -> Result<Vec<usize>> {
    let (mut roots, mut starts) = (Vec::new(), Vec::new());
    for (position, partition) in certificate.partitions.iter().enumerate() {
        let children = &partition.children;
        require!(roots.ends_with(children), Shape, "the children of partition {} break post-order", position + 1);
        roots.truncate(roots.len() - children.len());
        roots.push(position as u32);
        starts.push(children.first().map_or(position, |&child| starts[child as usize]));
    }
    let count = starts.len();
    require!(count >= 2 && roots.len() == 1, Shape, "the partitions are not one tree of at least two");
    require!(certificate.sub_interpolants.len() == count - 1, Shape, "not one interpolant for each cut");
    require!(certificate.implications.len() == count, Shape, "not one implication for each partition");
    Ok(starts)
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

fn load_table(certificate: &Certificate, terms: &mut Terms) -> Result<Table> {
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
    let mut table = Table { terms: Vec::new(), datatypes: datatypes::load(certificate, terms, sort)? };
    for (position, given) in certificate.terms.iter().enumerate() {
        let mut load = || match (&given.op, &given.args[..]) {
            // The table so far has only earlier terms, so no name can be defined through itself.
            (Core(Op::Name(name)), []) => table.term(entry(&certificate.names, *name, "diff name")?.definition),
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
