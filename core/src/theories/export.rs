//! From our sorts, symbols and terms to the tables of a certificate. Each theory exports its own sorts and operators.

use maxdiff_certs::{self as format, format2};

use super::{PLUGINS, owner_of};
use crate::proof::Literal;
use crate::terms::{Map, Op, Sort, SortId, SymbolId, TermId, Terms};

/// The certificate's tables, filled in the order of first use.
#[derive(Default)]
pub(crate) struct Tables {
    pub(crate) sorts: Vec<format2::Sort>,
    pub(crate) datatypes: Vec<format2::Datatype>,
    pub(crate) symbols: Vec<format::Symbol>,
    pub(crate) terms: Vec<format2::Term>,
    /// Whether a term multiplies variables or divides by one.
    pub(crate) is_nonlinear: bool,
    /// The sorts that have been named, and that their theories have yet to define.
    undefined: Vec<SortId>,
    sort_ids: Map<SortId, format::SortId>,
    symbol_ids: Map<SymbolId, format::SymbolId>,
    term_ids: Map<format2::Term, format::TermId>,
}

impl Tables {
    pub(crate) fn source<'a>(&'a mut self, terms: &'a Terms) -> Source<'a> {
        Source { terms, exported: Map::default(), tables: self }
    }
}

/// One arena on its way into the tables.
pub(crate) struct Source<'a> {
    pub(crate) terms: &'a Terms,
    exported: Map<TermId, format::TermId>,
    pub(crate) tables: &'a mut Tables,
}

impl Source<'_> {
    /// Enters a sort, with all that it holds.
    pub(super) fn sort(&mut self, id: SortId) -> format::SortId {
        let entered = self.name_sort(id);
        while let Some(sort) = self.tables.undefined.pop() {
            if let Some(owner) = owner_of(self.terms, sort) {
                owner.export_sort_definition(self, sort);
            }
        }
        entered
    }

    /// Enters a sort without its definition, which may refer to it.
    pub(super) fn name_sort(&mut self, id: SortId) -> format::SortId {
        if let Some(&entered) = self.tables.sort_ids.get(&id) {
            return entered;
        }
        let sort = match self.terms.sort_kind(id) {
            Sort::Bool => format2::Sort::Core(format::Sort::Bool),
            Sort::Int => format2::Sort::Core(format::Sort::Int),
            Sort::Real => format2::Sort::Core(format::Sort::Real),
            Sort::Free { name, arguments } => self.named_sort(name, arguments),
            _ => owner_of(self.terms, id).expect("every other sort is a theory's").export_sort(self, id),
        };
        let entered = format::SortId(self.tables.sorts.len() as u32);
        self.tables.sorts.push(sort);
        self.tables.sort_ids.insert(id, entered);
        self.tables.undefined.push(id);
        entered
    }

    /// A sort that the user has declared.
    pub(super) fn named_sort(&mut self, name: &str, arguments: &[SortId]) -> format2::Sort {
        let arguments = arguments.iter().map(|&sort| self.name_sort(sort)).collect();
        format2::Sort::Core(format::Sort::Free(name.to_owned(), arguments))
    }

    pub(crate) fn symbol(&mut self, id: SymbolId) -> format::SymbolId {
        if let Some(&entered) = self.tables.symbol_ids.get(&id) {
            return entered;
        }
        let symbol = self.terms.symbol(id);
        let parameters = symbol.parameters.iter().map(|&sort| self.sort(sort)).collect();
        let result = self.sort(symbol.result);
        let entered = format::SymbolId(self.tables.symbols.len() as u32);
        self.tables.symbols.push(format::Symbol { name: symbol.name.clone(), parameters, result });
        self.tables.symbol_ids.insert(id, entered);
        entered
    }

    pub(crate) fn op(&mut self, term: TermId) -> format2::Op {
        self.tables.is_nonlinear |= self.terms.is_nonlinear(term);
        for plugin in PLUGINS {
            if let Some(op) = plugin.export_operator(self, term) {
                return op;
            }
        }
        format2::Op::Core(self.core_op(term))
    }

    fn core_op(&mut self, term: TermId) -> format::Op {
        macro_rules! alike {
            ($op:expr; $($name:ident)*; $($other:pat => $image:expr,)*) => {
                match $op { $(Op::$name => format::Op::$name,)* $($other => $image,)* }
            };
        }
        let sort = self.terms.sort(term);
        let digits = || self.terms.linear(term).constant.to_string();
        alike! {
            self.terms.op(term);
            True False Not And Or Implies Xor Eq Distinct Ite Add Sub Mul RealDiv Div Mod Abs ToReal ToInt IsInt
            Divisible Le Lt Ge Gt;
            Op::Apply(symbol) => format::Op::Apply(self.symbol(symbol)),
            Op::Numeral(_) => if sort == SortId::INT { format::Op::Int(digits()) } else { format::Op::Real(digits()) },
            _ => unreachable!("a theory exports its own operators, and no answer has auxiliary ones"),
        }
    }

    pub(crate) fn intern(&mut self, op: format2::Op, args: Vec<format::TermId>) -> format::TermId {
        *self.tables.term_ids.entry(format2::Term { op, args }).or_insert_with_key(|term| {
            self.tables.terms.push(term.clone());
            format::TermId(self.tables.terms.len() as u32 - 1)
        })
    }

    pub(super) fn one(&mut self) -> format::TermId {
        self.intern(format2::Op::Core(format::Op::Int("1".to_owned())), Vec::new())
    }

    pub(crate) fn literal(&mut self, literal: Literal) -> format::Literal {
        format::Literal { term: self.term(literal.atom()), positive: literal.is_positive() }
    }

    pub(crate) fn term(&mut self, root: TermId) -> format::TermId {
        if let Some(&id) = self.exported.get(&root) {
            return id;
        }
        for term in self.terms.subterms_unless(&[root], |term| self.exported.contains_key(&term)) {
            let (op, args) = (self.op(term), self.terms.args(term).iter().map(|arg| self.exported[arg]).collect());
            let id = self.intern(op, args);
            self.exported.insert(term, id);
        }
        self.exported[&root]
    }
}
