//! The arena of hash-consed terms. It builds exactly what it is asked to, and expects well-sorted arguments.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::signature::Signature;
use super::{Datatype, Map, Number, Op, Sort, SortId, Symbol, SymbolId, Visited, index_type};

index_type! {
    /// A term. Its arguments have smaller numbers.
    TermId
}

impl TermId {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    pub(crate) fn from_bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// Whether this is `true` or `false`.
    pub(crate) fn is_truth_value(self) -> bool {
        self == Self::TRUE || self == Self::FALSE
    }
}

#[derive(Clone, Copy, Debug)]
struct TermNode {
    op: Op,
    sort: SortId,
    start: u32,
    end: u32,
    /// For a constant term, the position of its value among the numbers.
    value: Option<u32>,
}

/// A node's hash. The table keeps it, and so grows without visiting the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct NodeHash(u32);

impl NodeHash {
    fn of(op: Op, sort: SortId, args: &[TermId]) -> Self {
        Self(FxBuildHasher.hash_one((op, sort, args)) as u32)
    }

    /// The table reads both ends of a hash.
    fn spread(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

/// Terms, with the sorts and symbols that they use.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    signature: Arc<Signature>,
    nodes: Vec<TermNode>,
    arguments: Vec<TermId>,
    table: HashTable<(TermId, NodeHash)>,
    numbers: Vec<Number>,
    number_ids: Map<Number, u32>,
}

/// A moment to which an arena can return.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ArenaMark {
    sorts: usize,
    symbols: usize,
    terms: usize,
    numbers: usize,
}

impl Default for Terms {
    fn default() -> Self {
        Self::over(Arc::default())
    }
}

impl Terms {
    fn over(signature: Arc<Signature>) -> Self {
        let mut terms = Self {
            signature,
            nodes: Vec::new(),
            arguments: Vec::new(),
            table: HashTable::new(),
            numbers: Vec::new(),
            number_ids: Map::default(),
        };
        terms.make(Op::True, &[], SortId::BOOL);
        terms.make(Op::False, &[], SortId::BOOL);
        terms
    }

    /// An empty arena with the same sorts and symbols. Declaring in either one while both live copies them.
    pub(crate) fn sibling(&self) -> Self {
        Self::over(Arc::clone(&self.signature))
    }

    /// Takes over the sorts and symbols that `other` has now, unless one that this arena knows has changed there.
    pub(crate) fn follow(&mut self, other: &Self) -> bool {
        if Arc::ptr_eq(&self.signature, &other.signature) {
            return true;
        }
        let continues = other.signature.continues(&self.signature);
        // The symbols that `other` has released stay, so that it shows if they come back as something else.
        if continues && other.signature.symbols.len() < self.signature.symbols.len() {
            let mut signature = Signature::clone(&other.signature);
            for position in signature.symbols.len()..self.signature.symbols.len() {
                signature.symbols.push(self.signature.symbols[position].clone());
            }
            self.signature = Arc::new(signature);
        } else if continues {
            self.signature = Arc::clone(&other.signature);
        }
        continues
    }

    pub(crate) fn intern_sort(&mut self, sort: Sort) -> SortId {
        if let Some(&id) = self.signature.sort_ids.get(&sort) {
            return id;
        }
        let signature = Arc::make_mut(&mut self.signature);
        let id = SortId::new(signature.sorts.len());
        signature.sorts.push(sort.clone());
        signature.sort_ids.insert(sort, id);
        id
    }

    pub(super) fn signature(&self) -> &Signature {
        &self.signature
    }

    /// Changes what a sort is, for all terms that have it.
    pub(super) fn replace_sort(&mut self, id: SortId, sort: Sort) {
        let signature = Arc::make_mut(&mut self.signature);
        let old = std::mem::replace(&mut signature.sorts[id.index()], sort.clone());
        signature.sort_ids.remove(&old);
        signature.sort_ids.insert(sort, id);
    }

    pub(crate) fn sort_kind(&self, sort: SortId) -> &Sort {
        match sort.width() {
            Some(width) => Sort::of_bit_vectors(width),
            None => &self.signature.sorts[sort.index()],
        }
    }

    /// Says what a [`Sort::Data`] stands for.
    pub(crate) fn define(&mut self, sort: SortId, datatype: Datatype) {
        Arc::make_mut(&mut self.signature).datatypes.insert(sort, Arc::new(datatype));
    }

    pub(crate) fn datatype(&self, sort: SortId) -> Option<&Datatype> {
        self.signature.datatypes.get(&sort).map(Arc::as_ref)
    }

    pub(crate) fn datatype_count(&self) -> usize {
        self.signature.datatypes.len()
    }

    /// The index and element sorts, if `sort` is an array's.
    pub(crate) fn array_parts(&self, sort: SortId) -> Option<(SortId, SortId)> {
        if let Sort::Array { index, element } = *self.sort_kind(sort) { Some((index, element)) } else { None }
    }

    pub(crate) fn is_array(&self, term: TermId) -> bool {
        self.array_parts(self.sort(term)).is_some()
    }

    /// The index and element sorts of an array term.
    pub(crate) fn parts_of(&self, array: TermId) -> (SortId, SortId) {
        self.array_parts(self.sort(array)).expect("terms are well sorted")
    }

    /// Adds a symbol, distinct from all others whatever its name.
    pub(crate) fn declare(&mut self, symbol: Symbol) -> SymbolId {
        let symbols = &mut Arc::make_mut(&mut self.signature).symbols;
        symbols.push(symbol);
        SymbolId::new(symbols.len() - 1)
    }

    pub(crate) fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.signature.symbols[symbol.index()]
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn op(&self, term: TermId) -> Op {
        self.nodes[term.index()].op
    }

    #[inline]
    pub(crate) fn sort(&self, term: TermId) -> SortId {
        self.nodes[term.index()].sort
    }

    #[inline]
    pub(crate) fn args(&self, term: TermId) -> &[TermId] {
        let node = &self.nodes[term.index()];
        &self.arguments[node.start as usize..node.end as usize]
    }

    /// Whether the term is a declared constant.
    pub(crate) fn is_constant(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::Apply(_)) && self.args(term).is_empty()
    }

    /// The declared constants that are terms of this arena.
    pub(crate) fn constants(&self) -> impl Iterator<Item = TermId> {
        (0..self.len()).map(TermId::new).filter(|&term| self.is_constant(term))
    }

    /// The arguments of a term whose operator takes `N`.
    pub(crate) fn unpack<const N: usize>(&self, term: TermId) -> [TermId; N] {
        self.args(term).try_into().expect("an operator's arity is fixed")
    }

    /// The value of a numeral, or of arithmetic on numerals that divides by no zero.
    #[inline]
    pub(crate) fn number(&self, term: TermId) -> Option<&Number> {
        self.nodes[term.index()].value.map(|value| &self.numbers[value as usize])
    }

    /// Whether the ground solver reads the term's operator as a free function.
    pub(crate) fn is_application(&self, term: TermId) -> bool {
        match self.op(term) {
            Op::Apply(_) => !self.args(term).is_empty(),
            Op::Select | Op::Store | Op::Const | Op::Witness | Op::Diff => true,
            Op::Constructor(_) | Op::Selector(..) | Op::Tester(_) => true,
            Op::Mul => self.is_nonlinear(term),
            Op::BitVector(op) => !op.is_linear_predicate(),
            Op::Div | Op::Mod | Op::RealDiv => self.divisor(term).is_none(),
            _ => false,
        }
    }

    /// Whether the term compares numbers, by `=` or by an order.
    pub(crate) fn is_numeric_atom(&self, term: TermId) -> bool {
        self.op(term).is_comparison() || (self.op(term) == Op::Eq && self.sort(self.args(term)[0]).is_numeric())
    }

    /// The unsigned number of a bit-vector that is a literal.
    pub(crate) fn bits(&self, term: TermId) -> Option<&Number> {
        if let Op::Bits(value) = self.op(term) { Some(&self.numbers[value as usize]) } else { None }
    }

    /// The literal whose numbers are congruent to an integer.
    pub(crate) fn bit_vector_literal(&mut self, value: &Number, width: u32) -> TermId {
        let value = self.number_id(value.low_bits(width));
        self.make(Op::Bits(value), &[], SortId::bit_vector(width))
    }

    /// The term with exactly these parts.
    pub(crate) fn make(&mut self, op: Op, args: &[TermId], sort: SortId) -> TermId {
        let hash = NodeHash::of(op, sort, args);
        let same = |&(term, own): &(TermId, NodeHash)| {
            own == hash && self.op(term) == op && self.sort(term) == sort && self.args(term) == args
        };
        if let Some(&(term, _)) = self.table.find(hash.spread(), same) {
            return term;
        }
        let value = match op {
            Op::Numeral(value) => Some(value),
            _ => self.fold(op, args).map(|value| self.number_id(value)),
        };
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(args);
        self.nodes.push(TermNode { op, sort, start, end: self.arguments.len() as u32, value });
        let term = TermId::new(self.nodes.len() - 1);
        self.table.insert_unique(hash.spread(), (term, hash), |entry| entry.1.spread());
        term
    }

    /// Like `make`, for the operators whose sort follows from their arguments.
    pub(crate) fn apply(&mut self, op: Op, args: &[TermId]) -> TermId {
        use Op::*;
        let sort = match op {
            Apply(symbol) => self.symbol(symbol).result,
            True | False | Not | And | Or | Implies | Xor | Eq | Distinct => SortId::BOOL,
            IsInt | Divisible | Le | Lt | Ge | Gt | Separator(_) | Window => SortId::BOOL,
            Add | Sub | Mul | Abs | Store => self.sort(args[0]),
            Ite => self.sort(args[1]),
            Div | Mod | ToInt => SortId::INT,
            RealDiv | ToReal => SortId::REAL,
            Select => self.parts_of(args[0]).1,
            Witness | Diff | IteratedDiff(_) | Len => self.parts_of(args[0]).0,
            BitVector(op) => self.bit_vector_sort(op, args),
            Selector(..) | Tester(_) => self.member_sort(op, args[0]),
            Numeral(_) | Bits(_) | Constructor(_) | Const | Empty | Undef | Element(_) | Variable(_) => {
                unreachable!("{op:?} needs a sort")
            }
        };
        self.make(op, args, sort)
    }

    /// `term` with other arguments of the same sorts.
    pub(crate) fn with_args(&mut self, term: TermId, args: &[TermId]) -> TermId {
        self.make(self.op(term), args, self.sort(term))
    }

    /// A numeral, which may be negative or, with the sort `Real`, a fraction.
    pub(crate) fn numeral(&mut self, value: Number, sort: SortId) -> TermId {
        debug_assert!(sort == SortId::REAL || (sort == SortId::INT && value.is_integer()));
        let value = self.number_id(value);
        self.make(Op::Numeral(value), &[], sort)
    }

    fn number_id(&mut self, value: Number) -> u32 {
        *self.number_ids.entry(value).or_insert_with_key(|value| {
            self.numbers.push(value.clone());
            self.numbers.len() as u32 - 1
        })
    }

    /// The value of an arithmetic operator on constant terms.
    fn fold(&self, op: Op, args: &[TermId]) -> Option<Number> {
        if !op.is_arithmetic() {
            return None;
        }
        let values: Option<Vec<&Number>> = args.iter().map(|&arg| self.number(arg)).collect();
        op.calculate(&values?)
    }

    /// The distinct subterms of `roots`, each after its arguments, without those for which `skip` holds or that are
    /// only below such a term.
    pub(crate) fn subterms_unless(&self, roots: &[TermId], mut skip: impl FnMut(TermId) -> bool) -> Vec<TermId> {
        let mut order = Vec::new();
        let mut seen = Visited::below(roots.iter().max().map_or(0, |root| root.index() + 1));
        // The terms that have been entered, each with its siblings that are still to come.
        let mut path = Vec::new();
        let mut rest = roots.iter();
        loop {
            let Some(&term) = rest.next() else {
                let Some((parent, siblings)) = path.pop() else { return order };
                order.push(parent);
                rest = siblings;
                continue;
            };
            if !seen.insert(term) || skip(term) {
                continue;
            }
            if self.args(term).is_empty() {
                order.push(term);
                continue;
            }
            // Most walks enter nothing, and most others are short.
            if path.capacity() == 0 {
                path.reserve(16);
                order.reserve(32);
            }
            path.push((term, rest));
            rest = self.args(term).iter();
        }
    }

    /// The distinct subterms of `roots`, each after its arguments.
    pub(crate) fn subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        self.subterms_unless(roots, |_| false)
    }

    /// Maps `root` from the leaves up: `build` gets a term and the images of its arguments. Terms that `done` already
    /// maps are not entered.
    pub(crate) fn rewrite(
        &mut self,
        root: TermId,
        done: &mut Map<TermId, TermId>,
        mut build: impl FnMut(&mut Self, TermId, &[TermId]) -> TermId,
    ) -> TermId {
        let mut args = Vec::new();
        for term in self.subterms_unless(&[root], |term| done.contains_key(&term)) {
            args.clear();
            args.extend(self.args(term).iter().map(|arg| done[arg]));
            let image = build(self, term, &args);
            done.insert(term, image);
        }
        done[&root]
    }

    fn reserve(&mut self, count: usize) {
        self.nodes.reserve(count);
        self.arguments.reserve(2 * count);
        self.table.reserve(count, |entry| entry.1.spread());
    }

    /// Copies terms from an arena with the same sorts and symbols.
    pub(crate) fn import(&mut self, source: &Self, roots: &[TermId]) -> Vec<TermId> {
        self.import_counting(source, roots).0
    }

    /// The copies, and how many terms they consist of.
    pub(crate) fn import_counting(&mut self, source: &Self, roots: &[TermId]) -> (Vec<TermId>, usize) {
        let (subterms, mut args) = (source.subterms(roots), Vec::new());
        let mut copies = Map::with_capacity_and_hasher(subterms.len(), FxBuildHasher);
        if self.len() < subterms.len() {
            self.reserve(2 * subterms.len());
        }
        for term in subterms {
            args.clear();
            args.extend(source.args(term).iter().map(|arg| copies[arg]));
            copies.insert(term, self.import_top(source, term, &args));
        }
        (roots.iter().map(|root| copies[root]).collect(), copies.len())
    }

    /// The copy of a term of another arena, with these arguments.
    #[inline]
    pub(crate) fn import_top(&mut self, source: &Self, term: TermId, args: &[TermId]) -> TermId {
        let op = match source.op(term) {
            Op::Numeral(value) => Op::Numeral(self.number_id(source.numbers[value as usize].clone())),
            Op::Bits(value) => Op::Bits(self.number_id(source.numbers[value as usize].clone())),
            op => op,
        };
        self.make(op, args, source.sort(term))
    }

    pub(crate) fn mark(&self) -> ArenaMark {
        ArenaMark {
            sorts: self.signature.sorts.len(),
            symbols: self.signature.symbols.len(),
            terms: self.nodes.len(),
            numbers: self.numbers.len(),
        }
    }

    /// Forgets every term, sort and symbol made since `mark`.
    pub(crate) fn release(&mut self, mark: ArenaMark) {
        for (offset, node) in self.nodes.drain(mark.terms..).enumerate() {
            let term = TermId::new(mark.terms + offset);
            let hash = NodeHash::of(node.op, node.sort, &self.arguments[node.start as usize..node.end as usize]);
            if let Ok(entry) = self.table.find_entry(hash.spread(), |entry| entry.0 == term) {
                entry.remove();
            }
        }
        self.arguments.truncate(self.nodes.last().map_or(0, |node| node.end as usize));
        for number in self.numbers.drain(mark.numbers..) {
            self.number_ids.remove(&number);
        }
        if mark.sorts < self.signature.sorts.len() || mark.symbols < self.signature.symbols.len() {
            let signature = Arc::make_mut(&mut self.signature);
            signature.symbols.truncate(mark.symbols);
            if mark.sorts < signature.sorts.len() {
                signature.sort_releases += 1;
            }
            for sort in signature.sorts.drain(mark.sorts..) {
                if let Some(id) = signature.sort_ids.remove(&sort) {
                    signature.datatypes.remove(&id);
                }
            }
        }
    }
}
