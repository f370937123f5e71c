//! The search with its theories, and the table that ties its variables to atoms. The encoder, the cutting of lemmas
//! and the look at a model all work through this.

use super::arithmetic::{Arithmetic, Registered};
use super::egraph::EGraph;
use super::lifting::Lift;
use super::search::{EntryId, Lit, Search, Var};
use super::theories::{Lemma, Theories};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Rule, definition};
use crate::terms::{Op, TermId, Terms};

struct Atom {
    term: TermId,
    in_arithmetic: bool,
    is_split: bool,
}

/// Why a clause that is given to the search holds.
pub(super) enum Given<A> {
    Rule(Rule<A>),
    Lift(Lift),
}

impl<A> From<Rule<A>> for Given<A> {
    fn from(rule: Rule<A>) -> Self {
        Self::Rule(rule)
    }
}

/// `A` describes the lemmas that come from outside.
pub(super) struct Kernel<A> {
    pub(super) search: Search<Theories>,
    /// By term.
    vars: Vec<Option<Var>>,
    /// By variable.
    atoms: Vec<Atom>,
    /// Why the given clauses hold. The log refers to them by position.
    rules: Vec<Given<A>>,
    /// While assertions arrive: the atoms that arithmetic has yet to hear of. It first eliminates the equalities
    /// among them that hold for good.
    waiting: Option<Vec<Var>>,
}

impl<A> Kernel<A> {
    pub(super) fn new(dense: bool) -> Self {
        let (vars, atoms, rules) = Default::default();
        Self { search: Search::new(Theories::new(dense)), vars, atoms, rules, waiting: None }
    }

    pub(super) fn egraph(&self) -> &EGraph {
        &self.search.theory.egraph
    }

    pub(super) fn arithmetic(&self) -> &Arithmetic {
        &self.search.theory.arithmetic
    }

    pub(super) fn arithmetic_mut(&mut self) -> &mut Arithmetic {
        &mut self.search.theory.arithmetic
    }

    pub(super) fn var_count(&self) -> usize {
        self.atoms.len()
    }

    pub(super) fn atom(&self, var: Var) -> TermId {
        self.atoms[var.index()].term
    }

    pub(super) fn literal(&self, lit: Lit) -> Literal {
        Literal::new(self.atom(lit.var()), lit.is_positive())
    }

    pub(super) fn find(&self, literal: Literal) -> Option<Lit> {
        Some(Lit::new((*self.vars.get(literal.atom().index())?)?, literal.is_positive()))
    }

    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.search.assignment.is_true(lit)
    }

    /// The literal of any formula. No theory hears of it yet.
    pub(super) fn lit(&mut self, literal: Literal) -> Lit {
        self.find(literal).unwrap_or_else(|| {
            let (var, term) = (self.search.add_var(), literal.atom());
            self.vars.resize(self.vars.len().max(term.index() + 1), None);
            self.vars[term.index()] = Some(var);
            self.atoms.push(Atom { term, in_arithmetic: false, is_split: false });
            Lit::new(var, literal.is_positive())
        })
    }

    pub(super) fn rule(&self, position: u32) -> &Given<A> {
        &self.rules[position as usize]
    }

    /// Logs a clause, and does not give it to the search.
    pub(super) fn log_clause(&mut self, rule: impl Into<Given<A>>, lits: &[Lit]) -> EntryId {
        self.rules.push(rule.into());
        self.search.log.given(self.rules.len() as u32 - 1, lits)
    }

    /// No proof will be asked for what has been logged so far.
    pub(super) fn forget_proofs(&mut self) {
        self.search.take_used_lemmas();
        self.search.log.forget();
        self.rules.clear();
    }

    /// Adds a clause that every model satisfies if its first `guards` literals are false.
    pub(super) fn add_clause(&mut self, rule: impl Into<Given<A>>, mut lits: Vec<Lit>, guards: usize) {
        self.search.demand(&lits, guards);
        lits.sort_unstable();
        lits.dedup();
        if lits.windows(2).all(|pair| pair[0] != !pair[1]) {
            let entry = self.log_clause(rule, &lits);
            self.search.add_clause(&lits, entry);
        }
    }

    /// The literal of an equality or comparison of known terms, made known to the theories.
    pub(super) fn theory_literal(&mut self, terms: &mut Terms, literal: Literal) -> Lit {
        let lit = self.lit(literal);
        self.enter_arithmetic(terms, lit.var());
        if terms.op(literal.atom()) == Op::Eq {
            self.enter_egraph(terms, lit.var());
        }
        lit
    }

    pub(super) fn equality(&mut self, terms: &mut Terms, a: TermId, b: TermId) -> Lit {
        let literal = Literal::equal(terms, a, b);
        self.theory_literal(terms, literal)
    }

    /// Adds `a = b ∨ a < b ∨ b < a` for an equality of numbers.
    pub(super) fn split(&mut self, terms: &mut Terms, var: Var) {
        if !std::mem::replace(&mut self.atoms[var.index()].is_split, true) {
            let atom = self.atom(var);
            let cases = definition(terms, atom).swap_remove(0);
            let lits =
                [Lit::new(var, true), self.theory_literal(terms, cases[1]), self.theory_literal(terms, cases[2])];
            self.add_clause(Rule::Definition(atom, 0), lits.into(), 1);
        }
    }

    /// Makes the atoms and clauses by which one theory tells the other of an equality.
    pub(super) fn serve_requests(&mut self, terms: &mut Terms) {
        while let Some((a, b)) = self.search.theory.egraph.news.pop() {
            self.equality(terms, a, b);
        }
        while let Some(var) = self.arithmetic_mut().forced_equalities.pop() {
            self.split(terms, var);
        }
    }

    /// Subjects a term to congruence.
    pub(super) fn add_application(&mut self, terms: &Terms, application: TermId) {
        self.search.backtrack(0);
        self.search.theory.egraph.add_application(terms, application);
    }

    pub(super) fn enter_egraph(&mut self, terms: &Terms, var: Var) {
        if self.search.theory.sides(var).is_some() {
            return;
        }
        let (lit, [a, b]) = (Lit::new(var, true), terms.unpack(self.atom(var)));
        let search = &mut self.search;
        search.theory.add_equality(var, [a, b]);
        // The e-graph has missed a value that the atom had before: repeat it for good, or have it made again.
        if search.assignment.is_true(lit) {
            search.backtrack(search.assignment.level_of(lit).saturating_sub(1));
            if search.assignment.is_true(lit) {
                search.theory.egraph.assert_equal(a, b, lit);
            }
        }
        if search.assignment.is_false(lit) && search.theory.is_merged(var) {
            let lemma = search.theory.equality_lemma(var, terms);
            search.add_lemma(lemma);
        }
        search.theory.propagate_late(var, &mut search.assignment);
    }

    pub(super) fn enter_arithmetic(&mut self, terms: &mut Terms, var: Var) {
        let atom = &mut self.atoms[var.index()];
        if !atom.in_arithmetic && terms.is_numeric_atom(atom.term) {
            atom.in_arithmetic = true;
            match &mut self.waiting {
                Some(waiting) => waiting.push(var),
                // It has been a mere proposition so far.
                None if self.search.assignment.is_assigned(var) => {
                    self.search.retell(var);
                    self.add_arithmetic_atom(terms, var, false);
                }
                None => self.add_arithmetic_atom(terms, var, true),
            }
        }
    }

    /// A `fresh` variable is in no watched clause yet.
    fn add_arithmetic_atom(&mut self, terms: &mut Terms, var: Var, fresh: bool) {
        let (atom, search) = (self.atom(var), &mut self.search);
        match search.theory.arithmetic.add_atom(terms, atom, var) {
            Registered::Open => search.theory.arithmetic.propagate(var, &mut search.assignment),
            Registered::Implied if search.assignment.is_true(Lit::new(var, true)) && !fresh => {}
            Registered::Implied => self.split(terms, var),
            Registered::Refuted(lit, weight) if fresh && !search.assignment.is_assigned(var) => {
                search.fix(!lit, Lemma::Farkas(vec![(lit, weight)]));
            }
            Registered::Refuted(lit, weight) => search.add_lemma(Lemma::Farkas(vec![(lit, weight)])),
        }
    }

    /// Holds the atoms of arithmetic back until [`Self::admit_atoms`].
    pub(super) fn expect_assertions(&mut self) {
        self.search.backtrack(0);
        self.waiting.get_or_insert_default();
    }

    /// Eliminates the equalities that unit propagation finds, then hands arithmetic its atoms.
    pub(super) fn admit_atoms(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Stop> {
        let Some(mut atoms) = self.waiting.take() else { return Ok(()) };
        atoms.sort_unstable();
        self.search.propagate_units(terms, budget)?;
        let is_equality = |var: &Var| terms.op(self.atom(*var)) == Op::Eq;
        let mut equalities: Vec<_> = atoms.iter().copied().filter(is_equality).map(|var| Lit::new(var, true)).collect();
        equalities.retain(|&lit| self.is_true(lit));
        equalities.sort_unstable_by_key(|lit| self.atom(lit.var()));
        for lit in equalities {
            let atom = self.atom(lit.var());
            budget.spend(self.arithmetic_mut().eliminate(terms, atom, lit))?;
        }
        for var in atoms {
            budget.spend(2)?;
            self.add_arithmetic_atom(terms, var, false);
        }
        Ok(())
    }
}
