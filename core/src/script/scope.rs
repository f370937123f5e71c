//! The names in scope, and what each stands for.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::builder::{Builder, BuilderMark};
use super::spoiled::{Failure, Spoiled};
use super::{Logic, Namespace, Result, Variables, fail, quote_symbol};
use crate::terms::{Map, Op, SortId, Symbol, SymbolId, TermId};

/// What the name of a constant or function stands for.
#[derive(PartialEq, Eq)]
pub(crate) enum Binding {
    /// With its term, if it is a constant.
    Declared(SymbolId, Option<TermId>),
    /// In the body, `Op::Variable` stands for a parameter.
    Defined { parameters: Box<[SortId]>, body: TermId },
    /// By `:named`.
    Named(TermId),
    /// By the position of its datatype's declaration, and its own position there.
    Constructor(u32, u16),
    /// For each declaration of a datatype that has a selector of this name: the positions of its constructor and field.
    Selectors(BTreeMap<u32, (u16, u16)>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SortBinding {
    pub(super) arity: usize,
    /// Of a `define-sort`.
    pub(super) body: Option<SortId>,
    /// Of a datatype.
    pub(super) declaration: Option<u32>,
}

enum TrailEntry {
    Function(Arc<str>),
    /// With its datatype's declaration.
    Selector(Arc<str>, u32),
    Sort(Arc<str>),
    Spoiled(Arc<str>),
}

pub(crate) struct Scope {
    pub(crate) builder: Builder,
    /// Whether new names outlive every `release`.
    pub(crate) global: bool,
    /// Whether terms are printed without `let` where their length allows.
    pub(crate) unfolds: bool,
    pub(crate) variables: Variables,
    pub(super) functions: Map<Arc<str>, Binding>,
    pub(super) sorts: Map<Arc<str>, SortBinding>,
    spoiled: Spoiled,
    /// Whether a global definition may have outlived a symbol that it mentions.
    has_orphans: bool,
    /// The names that are not global, oldest first.
    trail: Vec<TrailEntry>,
    global_names: u64,
    /// The arena as it was after the last global name, which needs no more than that.
    floor: BuilderMark,
}

/// A moment to which a scope can return.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScopeMark {
    builder: BuilderMark,
    trail: usize,
    global_names: u64,
}

impl Scope {
    pub(crate) fn new(logic: Logic) -> Self {
        let builder = Builder::new(logic);
        Self {
            floor: builder.mark(),
            builder,
            global: false,
            unfolds: false,
            variables: Variables::default(),
            functions: Map::default(),
            sorts: Map::default(),
            spoiled: Spoiled::default(),
            has_orphans: false,
            trail: Vec::new(),
            global_names: 0,
        }
    }

    pub(crate) fn mark(&self) -> ScopeMark {
        ScopeMark { builder: self.builder.mark(), trail: self.trail.len(), global_names: self.global_names }
    }

    /// Forgets the names, terms and sorts made since `mark`, but for the global names and what they may need.
    pub(crate) fn release(&mut self, mark: ScopeMark) {
        self.has_orphans |= self.trail.len() > mark.trail && self.global_names != mark.global_names;
        for entry in self.trail.drain(mark.trail..) {
            match entry {
                TrailEntry::Function(name) => drop(self.functions.remove(&name)),
                TrailEntry::Selector(name, declaration) => {
                    if let Some(Binding::Selectors(fields)) = self.functions.get_mut(&name) {
                        fields.remove(&declaration);
                        if fields.is_empty() {
                            self.functions.remove(&name);
                        }
                    }
                }
                TrailEntry::Sort(name) => drop(self.sorts.remove(&name)),
                TrailEntry::Spoiled(name) => self.spoiled.release(&name),
            }
        }
        self.builder.release(if self.global_names == mark.global_names { mark.builder } else { self.floor });
    }

    /// Frees the name of a function. The terms that were built with it stay.
    pub(crate) fn unbind(&mut self, name: &str) {
        self.functions.remove(name);
    }

    /// Frees the names that definitions and `:named` have bound since `mark`, unless they are global. Their terms stay.
    pub(crate) fn unbind_definitions(&mut self, mark: ScopeMark) {
        for entry in self.trail.iter().skip(mark.trail) {
            if let TrailEntry::Function(name) = entry
                && let Some(Binding::Defined { .. } | Binding::Named(_)) = self.functions.get(name)
            {
                self.functions.remove(name);
            }
        }
    }

    pub(crate) fn has_names_since(&self, mark: ScopeMark) -> bool {
        (self.trail.len(), self.global_names) != (mark.trail, mark.global_names)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.functions.is_empty() && self.sorts.is_empty()
    }

    pub(crate) fn binding(&self, name: &str) -> Option<&Binding> {
        self.functions.get(name)
    }

    /// In no particular order.
    pub(crate) fn bindings(&self) -> impl Iterator<Item = (&str, &Binding)> {
        self.functions.iter().map(|(name, binding)| (&**name, binding))
    }

    pub(super) fn arity(&self, binding: &Binding) -> usize {
        match binding {
            Binding::Declared(symbol, None) => self.builder.terms.symbol(*symbol).parameters.len(),
            Binding::Defined { parameters, .. } => parameters.len(),
            Binding::Constructor(declaration, k) => self.builder.member_arity(*declaration, Op::Constructor(*k)),
            Binding::Selectors(_) => 1,
            Binding::Declared(_, Some(_)) | Binding::Named(_) => 0,
        }
    }

    /// Makes a name unusable, because a command that would have bound it failed on this line.
    pub(crate) fn spoil(&mut self, namespace: Namespace, name: &str, line: usize) {
        let failure = Failure { namespace, line, was_bound: self.is_bound(namespace, name), is_global: self.global };
        let name = name.into();
        if self.spoiled.add(&name, failure) && !self.global {
            self.trail.push(TrailEntry::Spoiled(name));
        }
    }

    /// Fails if a failed command has left the meaning of the name in doubt.
    #[inline]
    pub(crate) fn check_usable(&self, namespace: Namespace, name: &str) -> Result<()> {
        self.spoiled.check(namespace, name, || self.is_bound(namespace, name))
    }

    fn is_bound(&self, namespace: Namespace, name: &str) -> bool {
        match namespace {
            Namespace::Function => self.functions.contains_key(name),
            Namespace::Sort => self.sorts.contains_key(name),
        }
    }

    /// Whether `name` in front of arguments is, or may have been meant to be, a function of the user's.
    pub(super) fn is_users_function(&self, name: &str) -> bool {
        self.check_usable(Namespace::Function, name).is_err()
            || self.binding(name).is_some_and(|binding| self.arity(binding) > 0)
    }

    /// The names of formulas, in no particular order.
    pub(crate) fn formula_names(&self) -> impl Iterator<Item = &str> {
        let is_formula = |binding: &Binding| match *binding {
            Binding::Declared(_, Some(term)) | Binding::Defined { body: term, .. } | Binding::Named(term) => {
                self.arity(binding) == 0 && self.builder.terms.sort(term) == SortId::BOOL
            }
            _ => false,
        };
        self.bindings().filter(move |(_, binding)| is_formula(binding)).map(|(name, _)| name)
    }

    /// Fails if two symbols in the formulas have one name, which neither an answer nor a certificate can tell apart.
    pub(crate) fn check_names_differ(&self, formulas: &[TermId]) -> Result<()> {
        if !self.has_orphans {
            return Ok(());
        }
        let (terms, mut seen) = (&self.builder.terms, Map::default());
        for term in terms.subterms(formulas) {
            if let Op::Apply(symbol) = terms.op(term)
                && *seen.entry(&terms.symbol(symbol).name).or_insert(symbol) != symbol
            {
                let name = quote_symbol(&terms.symbol(symbol).name);
                fail!(
                    Redeclared,
                    "the formulas have two symbols called {name}: a global definition keeps a popped one"
                );
            }
        }
        Ok(())
    }

    /// `name`, with its first character repeated until it is not in scope.
    pub(crate) fn unused_name(&self, mut name: String) -> String {
        while self.functions.contains_key(&*name) {
            name = name[..1].to_owned() + &name;
        }
        name
    }

    /// Fails unless `name` can be given to a new constant or function.
    pub(crate) fn check_unused(&self, name: &str) -> Result<()> {
        check_spelling(name)?;
        if self.functions.contains_key(name) {
            fail!(Redeclared, "{} is already declared", quote_symbol(name));
        }
        if self.builder.logic.reserves(name) || self.is_axd_name(name) {
            fail!(Redeclared, "{} is a symbol of the theory and cannot be declared", quote_symbol(name));
        }
        Ok(())
    }

    pub(crate) fn declare(&mut self, name: &str, parameters: Vec<SortId>, result: SortId) -> Result<SymbolId> {
        let symbol = Symbol { name: name.to_owned(), parameters, result };
        if let Err(error) = self.check_unused(name) {
            let is_unchanged = match self.binding(name) {
                Some(&Binding::Declared(old, _)) => *self.builder.terms.symbol(old) == symbol,
                _ => false,
            };
            return Err(error.repetition_if(is_unchanged));
        }
        let is_constant = symbol.parameters.is_empty();
        let symbol = self.builder.terms.declare(symbol);
        let constant = if is_constant { Some(self.builder.apply(Op::Apply(symbol), &[])?) } else { None };
        self.bind(name, Binding::Declared(symbol, constant));
        Ok(symbol)
    }

    /// The name has passed `check_unused`.
    pub(crate) fn bind(&mut self, name: &str, binding: Binding) {
        let name: Arc<str> = name.into();
        self.functions.insert(Arc::clone(&name), binding);
        self.record(TrailEntry::Function(name));
    }

    /// The name has passed `check_unused`, or is that of selectors of other datatypes.
    pub(super) fn bind_selector(&mut self, name: &str, declaration: u32, field: (u16, u16)) {
        let name: Arc<str> = name.into();
        let binding = self.functions.entry(Arc::clone(&name)).or_insert(Binding::Selectors(BTreeMap::new()));
        if let Binding::Selectors(fields) = binding {
            fields.insert(declaration, field);
        }
        self.record(TrailEntry::Selector(name, declaration));
    }

    /// Declares a sort or, given a body, defines it.
    pub(crate) fn bind_sort(&mut self, name: &str, arity: usize, body: Option<SortId>) -> Result<()> {
        let binding = SortBinding { arity, body, declaration: None };
        self.check_unused_sort(name).map_err(|error| error.repetition_if(self.sorts.get(name) == Some(&binding)))?;
        self.add_sort(name, binding);
        Ok(())
    }

    pub(super) fn check_unused_sort(&self, name: &str) -> Result<()> {
        check_spelling(name)?;
        if name == "Bool" || self.sorts.contains_key(name) {
            fail!(Redeclared, "the sort {} is already declared", quote_symbol(name));
        }
        Ok(())
    }

    /// The name has passed `check_unused_sort`.
    pub(super) fn add_sort(&mut self, name: &str, binding: SortBinding) {
        let name: Arc<str> = name.into();
        self.sorts.insert(Arc::clone(&name), binding);
        self.record(TrailEntry::Sort(name));
    }

    fn record(&mut self, entry: TrailEntry) {
        if self.global {
            self.global_names += 1;
            self.floor = self.builder.mark();
        } else {
            self.trail.push(entry);
        }
    }
}

/// The reader gives no other names, but the library's caller might.
fn check_spelling(name: &str) -> Result<()> {
    if name.bytes().any(|byte| byte == b'|' || byte == b'\r') {
        fail!(Syntax, "SMT-LIB cannot spell the name {name:?}, which holds a bar or a carriage return");
    }
    Ok(())
}
