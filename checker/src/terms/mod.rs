//! Hash-consed terms. Every term in the table is well-sorted and of the theory, because [`Terms::apply`] is the
//! only way in. Arguments precede their terms, so ascending order is bottom-up and no walk needs recursion.

pub(crate) mod datatypes;
pub(crate) mod linear;
pub(crate) mod numbers;
pub(crate) mod operators;
pub(crate) mod print;
pub(crate) mod sorts;
pub(crate) mod words;

use std::ops::Not;

use dashu_ratio::RBig;
use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};
use maxdiff_certs::format2::WordOp;
use maxdiff_certs::{Op, SortId, SymbolId, Theory};

use crate::error::{Result, require};
use crate::limits::{self, Budget};
use sorts::{INT, REAL, Sorts};

/// A function with fixed sorts. An operator of words or datatypes is one symbol for each list of sorts that it takes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Symbol {
    /// For an operator of words, its text.
    pub(crate) name: String,
    pub(crate) parameters: Vec<SortId>,
    pub(crate) result: SortId,
    pub(crate) kind: Kind,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Free,
    /// Of a script's `define-fun`, quantifier or clause.
    Parameter,
    /// In a script, applied to its variables and then its body.
    Quantifier {
        is_forall: bool,
    },
    Word(WordOp),
    /// With its position in its datatype.
    Constructor(u32),
    /// With the position of its constructor.
    Selector(u32),
    Tester,
}

/// A position in [`Terms`]. Equal terms have equal positions, unlike those of a certificate's own table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(u32);

/// An atom or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Term {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Lit {
    fn new(atom: Term, positive: bool) -> Self {
        Self(2 * atom.0 + u32::from(!positive))
    }

    pub(crate) fn atom(self) -> Term {
        Term(self.0 / 2)
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Below twice the number of terms.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// What is worked out once for each term.
struct Facts {
    sort: SortId,
    /// The term without its leading negations, and their parity.
    stripped: Lit,
    /// The term itself, but for `b = a` the `a = b` that came before it.
    atom: Term,
    /// Whether it contains a parameter.
    open: bool,
    /// Whether it contains a quantifier.
    quantified: bool,
    /// Whether it is a product of variables, or a division by a variable.
    nonlinear: bool,
    /// The value of a constant term.
    value: Option<Box<RBig>>,
}

pub(crate) struct Terms {
    pub(crate) theory: Theory,
    pub(crate) budget: Budget,
    pub(crate) sorts: Sorts,
    pub(crate) symbols: IndexSet<Symbol, RandomState>,
    nodes: IndexMap<(Op, Vec<Term>), Facts, RandomState>,
}

/// Builds a term from an S-expression of operators and Rust expressions, as in `term!(terms, (Eq (Select a i) e))`.
/// An operator of words is an expression in brackets.
macro_rules! term {
    ($terms:ident, ([$op:expr] $($arg:tt)*)) => {{
        let args = vec![$(term!($terms, $arg)),*];
        $terms.word($op, args)?
    }};
    ($terms:ident, ($op:ident $($arg:tt)*)) => {{
        let args = vec![$(term!($terms, $arg)),*];
        $terms.apply(maxdiff_certs::Op::$op, args)?
    }};
    ($terms:ident, $term:expr) => {
        $term
    };
}

pub(crate) use term;

impl Terms {
    pub(crate) fn new(theory: Theory, budget: Budget) -> Self {
        Self { theory, budget, sorts: Sorts::new(), symbols: IndexSet::default(), nodes: IndexMap::default() }
    }

    pub(crate) fn is_maxdiff(&self) -> bool {
        self.theory != Theory::SmtLib
    }

    pub(crate) fn declare(&mut self, symbol: Symbol) -> Result<SymbolId> {
        let size = symbol.name.len() + size_of_val(&symbol.parameters[..]);
        let (position, is_new) = self.symbols.insert_full(symbol);
        if is_new { self.budget.keep(64 + size) } else { self.budget.spend(8 + size / 8) }?;
        Ok(SymbolId(position as u32))
    }

    /// `symbol(args)`
    pub(crate) fn call(&mut self, symbol: Symbol, args: Vec<Term>) -> Result<Term> {
        let symbol = self.declare(symbol)?;
        self.apply(Op::Apply(symbol), args)
    }

    pub(crate) fn parameter(&mut self, name: String, result: SortId) -> Result<Term> {
        self.call(Symbol { name, parameters: Vec::new(), result, kind: Kind::Parameter }, Vec::new())
    }

    /// A parameter that no term has yet.
    pub(crate) fn fresh(&mut self, sort: SortId) -> Result<Term> {
        self.parameter(format!("x!{}", self.symbols.len()), sort)
    }

    /// That of the symbol which a term applies, if it applies one.
    pub(crate) fn kind(&self, term: Term) -> Option<&Kind> {
        if let Op::Apply(f) = *self.op(term) { Some(&self.symbol(f).kind) } else { None }
    }

    /// Whether a term applies a free symbol with the result Bool.
    pub(crate) fn is_predicate(&self, term: Term) -> bool {
        self.kind(term) == Some(&Kind::Free) && self.sort(term) == sorts::BOOL
    }

    pub(crate) fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }

    /// `op(args)`. The sorts and symbols in `op` are those of this table.
    pub(crate) fn apply(&mut self, op: Op, args: Vec<Term>) -> Result<Term> {
        self.budget.spend(8 + args.len())?;
        self.require_in_theory(&op)?;
        let key = (op, args);
        if let Some(term) = self.find(&key) {
            return Ok(term);
        }
        limits::TERMS.admit(self.nodes.len() + 1)?;
        self.budget.keep(size_of_val(&key.1[..]))?;
        let (term, (op, args)) = (Term(self.nodes.len() as u32), &key);
        let sort = self.result_sort(op, args)?;
        let kind = if let Op::Apply(f) = op { Some(&self.symbol(*f).kind) } else { None };
        let open = kind == Some(&Kind::Parameter) || args.iter().any(|&arg| self.is_open(arg));
        let quantified =
            matches!(kind, Some(Kind::Quantifier { .. })) || args.iter().any(|&arg| self.has_quantifier(arg));
        let nonlinear = match op {
            Op::Mul => args.iter().filter(|&&factor| self.value(factor).is_none()).count() > 1,
            _ => matches!(op, Op::RealDiv | Op::Div | Op::Mod) && self.value(args[1]).is_none(),
        };
        let stripped = if *op == Op::Not { !self.stripped(args[0]) } else { Lit::new(term, true) };
        let mirror = if *op == Op::Eq { self.find(&(Op::Eq, vec![args[1], args[0]])) } else { None };
        let value = self.fold(op, args)?.map(Box::new);
        let atom = mirror.unwrap_or(term);
        self.nodes.insert(key, Facts { sort, stripped, atom, open, quantified, nonlinear, value });
        Ok(term)
    }

    pub(crate) fn numeral(&mut self, value: &RBig, sort: SortId) -> Result<Term> {
        debug_assert!(sort == REAL || (sort == INT && value.is_int()));
        self.budget.operate(value, value)?;
        let text = value.to_string();
        self.apply(if sort == INT { Op::Int(text) } else { Op::Real(text) }, Vec::new())
    }

    pub(crate) fn find(&self, key: &(Op, Vec<Term>)) -> Option<Term> {
        self.nodes.get_index_of(key).map(|index| Term(index as u32))
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The operator and arguments of every term, in order.
    pub(crate) fn all(&self) -> impl Iterator<Item = &(Op, Vec<Term>)> {
        self.nodes.keys()
    }

    fn node(&self, term: Term) -> &(Op, Vec<Term>) {
        self.nodes.get_index(term.index()).expect("a term of this table").0
    }

    pub(crate) fn op(&self, term: Term) -> &Op {
        &self.node(term).0
    }

    pub(crate) fn args(&self, term: Term) -> &[Term] {
        &self.node(term).1
    }

    pub(crate) fn sort(&self, term: Term) -> SortId {
        self.nodes[term.index()].sort
    }

    pub(crate) fn value(&self, term: Term) -> Option<&RBig> {
        self.nodes[term.index()].value.as_deref()
    }

    pub(crate) fn is_open(&self, term: Term) -> bool {
        self.nodes[term.index()].open
    }

    pub(crate) fn has_quantifier(&self, term: Term) -> bool {
        self.nodes[term.index()].quantified
    }

    pub(crate) fn is_nonlinear(&self, term: Term) -> bool {
        self.nodes[term.index()].nonlinear
    }

    /// Like [`Self::lit`], but an equality keeps its direction.
    pub(crate) fn stripped(&self, term: Term) -> Lit {
        self.nodes[term.index()].stripped
    }

    /// The literal that a formula stands for in a clause.
    pub(crate) fn lit(&self, formula: Term) -> Lit {
        debug_assert_eq!(self.sort(formula), sorts::BOOL);
        let stripped = self.stripped(formula);
        Lit::new(self.nodes[stripped.atom().index()].atom, stripped.is_positive())
    }

    /// The distinct subterms of `roots`, bottom-up.
    pub(crate) fn subterms(&self, roots: &[Term]) -> Result<Vec<Term>> {
        self.subterms_within(roots, |_, _| true)
    }

    /// Those that apply a free symbol.
    pub(crate) fn applications(&self, roots: &[Term]) -> Result<Vec<Term>> {
        Ok(self.subterms(roots)?.into_iter().filter(|&term| self.kind(term) == Some(&Kind::Free)).collect())
    }

    /// Like [`Self::subterms`], but neither including nor entering a term for which `within` is false.
    pub(crate) fn subterms_within(&self, roots: &[Term], within: fn(&Self, Term) -> bool) -> Result<Vec<Term>> {
        let mut found = self.walk(roots, within)?;
        found.sort_unstable();
        Ok(found)
    }

    /// The same, in an order that depends on their shape alone.
    pub(crate) fn walk(&self, roots: &[Term], within: fn(&Self, Term) -> bool) -> Result<Vec<Term>> {
        let (mut seen, mut found, mut pending) = (HashSet::default(), Vec::new(), roots.to_vec());
        while let Some(term) = pending.pop() {
            self.budget.spend(2)?;
            if within(self, term) && seen.insert(term) {
                found.push(term);
                pending.extend(self.args(term));
            }
        }
        Ok(found)
    }

    /// Builds `root` anew with `build`, bottom-up, leaving alone the terms for which `within` is false.
    pub(crate) fn rebuild(
        &mut self,
        root: Term,
        within: fn(&Self, Term) -> bool,
        mut build: impl FnMut(&mut Self, Term, Vec<Term>) -> Result<Term>,
    ) -> Result<Term> {
        let mut built = HashMap::default();
        for term in self.subterms_within(&[root], within)? {
            let args = self.args(term).iter().map(|arg| *built.get(arg).unwrap_or(arg)).collect();
            built.insert(term, build(self, term, args)?);
        }
        Ok(*built.get(&root).unwrap_or(&root))
    }

    /// `root` with `values` in place of the constants `variables`, all at once.
    pub(crate) fn substitute(&mut self, root: Term, variables: &[Term], values: &[Term]) -> Result<Term> {
        self.budget.spend(variables.len())?;
        let fits = values.iter().map(|&value| self.sort(value)).eq(variables.iter().map(|&each| self.sort(each)));
        require!(fits, Term, "not one term of the right sort for each variable of {}", self.sketch(root));
        let are_parameters = variables.iter().all(|&variable| self.is_open(variable));
        let values: HashMap<&Term, &Term> = variables.iter().zip(values).collect();
        let build = |terms: &mut Self, term, args| match values.get(&term) {
            Some(&&value) => Ok(value),
            None => terms.apply(terms.op(term).clone(), args),
        };
        self.rebuild(root, if are_parameters { Self::is_open } else { |_, _| true }, build)
    }
}
