//! What a certificate claims. Its tables go in; out come well-formed terms with the diff names expanded, and a tree.
//! The submodules check all that makes a formula an interpolant, except the implications.

pub(crate) mod language;
pub(crate) mod vocabulary;

use foldhash::HashSet;
use maxdiff_certs::{Certificate, Op, Sort, SortId, Symbol, SymbolId, TermId, Theory};

use crate::error::{Result, entry, require};
use crate::terms::operators::{is_core, named, translate};
use crate::terms::sorts::{BOOL, INT, REAL, map_arguments};
use crate::terms::{Term, Terms};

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

/// The term that each entry of a certificate's table of terms stands for.
pub(crate) struct Table(pub(crate) Vec<Term>);

pub(crate) struct Claim {
    pub(crate) table: Table,
    pub(crate) query: Query,
    /// For each partition, the first of its subtree. The subtree is all from there to the partition itself.
    pub(crate) subtree_starts: Vec<usize>,
    /// One for each partition but the root.
    pub(crate) interpolants: Vec<Term>,
}

impl Query {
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

pub(crate) fn theory_name(theory: Theory) -> &'static str {
    match theory {
        Theory::SmtLib => "SMT-LIB arrays",
        Theory::MaxdiffTo => "QF_ARDTO",
        Theory::MaxdiffIdl => "QF_ARDIDL",
        Theory::MaxdiffLia => "QF_ARDLIA",
        Theory::MaxdiffLra => "QF_ARDLRA",
    }
}

impl Table {
    pub(crate) fn term(&self, id: TermId) -> Result<Term> {
        entry(&self.0, id.0, "term").copied()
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
    pub(crate) fn load(certificate: &Certificate, terms: &mut Terms) -> Result<Self> {
        check_names(certificate)?;
        let subtree_starts = check_shape(certificate)?;
        let table = load_table(certificate, terms)?;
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

fn check_names(certificate: &Certificate) -> Result<()> {
    let mut seen = HashSet::default();
    let symbols = certificate.symbols.iter().map(|symbol| &symbol.name);
    for name in symbols.chain(certificate.names.iter().map(|diff| &diff.name)) {
        require!(is_writable(name) && !named(name).is_some_and(is_core), Name, "no symbol can be called {name:?}");
        require!(seen.insert(name), Name, "the name {name} is not fresh");
    }
    for diff in &certificate.names {
        let op = &entry(&certificate.terms, diff.definition.0, "term")?.op;
        let is_difference = matches!(op, Op::Diff | Op::IteratedDiff(_) | Op::Len | Op::Witness);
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

fn load_table(certificate: &Certificate, terms: &mut Terms) -> Result<Table> {
    let mut sorts = Vec::new();
    for given in &certificate.sorts {
        if let Sort::Free(name, _) = given {
            require!(is_writable(name) && name != "Bool", Name, "no sort can be called {name:?}");
        }
        sorts.push(terms.add_sort(map_arguments(given, |id| entry(&sorts, id.0, "sort").copied())?)?);
    }
    let sort = |id: SortId| entry(&sorts, id.0, "sort").copied();
    let mut symbols = Vec::new();
    for Symbol { name, parameters, result } in &certificate.symbols {
        let parameters = parameters.iter().map(|&id| sort(id)).collect::<Result<_>>()?;
        symbols.push(terms.declare(Symbol { name: name.clone(), parameters, result: sort(*result)? }));
    }
    let symbol = |id: SymbolId| entry(&symbols, id.0, "symbol").copied();
    let mut table = Table(Vec::new());
    for (position, given) in certificate.terms.iter().enumerate() {
        let mut load = || match (&given.op, &given.args[..]) {
            // The table so far has only earlier terms, so no name can be defined through itself.
            (Op::Name(name), []) => table.term(entry(&certificate.names, *name, "diff name")?.definition),
            (Op::Int(text), []) => {
                require!(!text.contains('/'), Term, "not an integer: {text}");
                terms.numeral(&terms.budget.number(text)?, INT)
            }
            (Op::Real(text), []) => terms.numeral(&terms.budget.number(text)?, REAL),
            (op, args) => {
                require!(!matches!(op, Op::Int(_) | Op::Real(_)), Term, "a numeral takes no arguments");
                terms.apply(translate(op, sort, symbol)?, table.terms(args)?)
            }
        };
        let term = load().map_err(|error| error.at(format_args!("term {position}")))?;
        table.0.push(term);
    }
    Ok(table)
}
