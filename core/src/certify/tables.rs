//! From our sorts, symbols and terms to the tables of a certificate.

use maxdiff_certs::{self as format, format2};

use crate::proof::Literal;
use crate::terms::{Constructor, Map, Op, Set, Sort, SortId, SymbolId, TermId, Terms};
use crate::theories::PLUGINS;

/// The certificate's tables, filled in the order of first use.
#[derive(Default)]
pub(super) struct Tables {
    pub(super) sorts: Vec<format2::Sort>,
    pub(super) datatypes: Vec<format2::Datatype>,
    pub(super) symbols: Vec<format::Symbol>,
    pub(super) terms: Vec<format2::Term>,
    /// Whether a term multiplies variables or divides by one.
    pub(super) is_nonlinear: bool,
    /// By datatype: the position of its entry.
    entries: Map<SortId, u32>,
    /// The datatypes whose entries have yet to get their constructors.
    undefined: Vec<SortId>,
    sort_ids: Map<SortId, format::SortId>,
    symbol_ids: Map<SymbolId, format::SymbolId>,
    term_ids: Map<format2::Term, format::TermId>,
}

impl Tables {
    pub(super) fn source<'a>(&'a mut self, terms: &'a Terms) -> Source<'a> {
        Source { terms, exported: Map::default(), tables: self }
    }
}

/// One arena on its way into the tables.
pub(crate) struct Source<'a> {
    pub(crate) terms: &'a Terms,
    exported: Map<TermId, format::TermId>,
    tables: &'a mut Tables,
}

impl Source<'_> {
    /// Enters a sort, with all that it holds.
    fn sort(&mut self, id: SortId) -> format::SortId {
        let entered = self.name_sort(id);
        while let Some(sort) = self.tables.undefined.pop() {
            for Constructor { name, fields } in &self.terms.datatype(sort).expect("it has an entry").constructors {
                let fields = fields.iter().map(|(name, sort)| (name.clone(), self.name_sort(*sort))).collect();
                let entry = &mut self.tables.datatypes[self.tables.entries[&sort] as usize];
                entry.constructors.push(format2::Constructor { name: name.clone(), fields });
            }
        }
        entered
    }

    /// The position of a sort among those that the certificate defines.
    pub(crate) fn entry(&mut self, datatype: SortId) -> u32 {
        self.sort(datatype);
        self.tables.entries[&datatype]
    }

    fn name_sort(&mut self, id: SortId) -> format::SortId {
        use format2::Sort::Core;
        self.tables.sort_ids.get(&id).copied().unwrap_or_else(|| {
            let sort = match self.terms.sort_kind(id) {
                Sort::Bool => Core(format::Sort::Bool),
                Sort::Int => Core(format::Sort::Int),
                Sort::Real => Core(format::Sort::Real),
                Sort::Array { index, element } => {
                    Core(format::Sort::Array(self.name_sort(*index), self.name_sort(*element)))
                }
                Sort::BitVector { width } => format2::Sort::Word(*width),
                Sort::Free { name, arguments } | Sort::Data { name, arguments, .. } => {
                    Core(format::Sort::Free(name.clone(), arguments.iter().map(|&sort| self.name_sort(sort)).collect()))
                }
            };
            let entered = format::SortId(self.tables.sorts.len() as u32);
            self.tables.sorts.push(sort);
            if self.terms.datatype(id).is_some() {
                self.tables.entries.insert(id, self.tables.datatypes.len() as u32);
                self.tables.datatypes.push(format2::Datatype { sort: entered, constructors: Vec::new() });
                self.tables.undefined.push(id);
            }
            *self.tables.sort_ids.entry(id).or_insert(entered)
        })
    }

    pub(super) fn symbol(&mut self, id: SymbolId) -> format::SymbolId {
        self.tables.symbol_ids.get(&id).copied().unwrap_or_else(|| {
            let symbol = self.terms.symbol(id);
            let parameters = symbol.parameters.iter().map(|&sort| self.sort(sort)).collect();
            let symbol = format::Symbol { name: symbol.name.clone(), parameters, result: self.sort(symbol.result) };
            self.tables.symbols.push(symbol);
            *self.tables.symbol_ids.entry(id).or_insert(format::SymbolId(self.tables.symbols.len() as u32 - 1))
        })
    }

    fn op(&mut self, term: TermId) -> format2::Op {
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
            Divisible Le Lt Ge Gt Select Store Witness Diff Len;
            Op::Apply(symbol) => format::Op::Apply(self.symbol(symbol)),
            Op::Numeral(_) => if sort == SortId::INT { format::Op::Int(digits()) } else { format::Op::Real(digits()) },
            Op::IteratedDiff(n) => format::Op::IteratedDiff(n),
            Op::Const => format::Op::Const(self.sort(sort)),
            Op::Empty => format::Op::Empty(self.sort(sort)),
            Op::Undef => format::Op::Undef(self.sort(sort)),
            _ => unreachable!("a theory exports its own operators, and no answer has auxiliary ones"),
        }
    }

    fn intern(&mut self, op: format2::Op, args: Vec<format::TermId>) -> format::TermId {
        *self.tables.term_ids.entry(format2::Term { op, args }).or_insert_with_key(|term| {
            self.tables.terms.push(term.clone());
            format::TermId(self.tables.terms.len() as u32 - 1)
        })
    }

    pub(crate) fn one(&mut self) -> format::TermId {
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

    /// The interpolants with a name for each difference of arrays.
    pub(super) fn with_names(&mut self, interpolants: &[TermId]) -> (Vec<format::DiffName>, Vec<format::TermId>) {
        let mut taken: Set<String> = self.tables.symbols.iter().map(|symbol| symbol.name.clone()).collect();
        for constructor in self.tables.datatypes.iter().flat_map(|datatype| &datatype.constructors) {
            taken.extend(constructor.fields.iter().map(|field| &field.0).chain([&constructor.name]).cloned());
        }
        let mut fresh = (1u64..).map(|n| format!("d{n}")).filter(|name| !taken.contains(name));
        let (mut names, mut images) = (Vec::new(), Map::default());
        for term in self.terms.subterms(interpolants) {
            let (op, args) = (self.op(term), self.terms.args(term).iter().map(|arg| images[arg]).collect());
            let mut image = self.intern(op, args);
            if self.terms.op(term).is_difference() {
                names.push(format::DiffName { name: fresh.next().expect("there are names enough"), definition: image });
                image = self.intern(format2::Op::Core(format::Op::Name(names.len() as u32 - 1)), Vec::new());
            }
            images.insert(term, image);
        }
        (names, interpolants.iter().map(|interpolant| images[interpolant]).collect())
    }
}
