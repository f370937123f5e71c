//! The search with its theories, and the table that ties its variables to atoms. The encoder, the cutting of lemmas
//! and the final check all work through this.

use super::arithmetic::{Arithmetic, DeltaRational, NewAtom};
use super::egraph::EGraph;
use super::lifting::LiftStep;
use super::search::{EntryId, Lit, ProbeOutcome, Search, Var};
use super::theories::{BaseTheories, GroundLemma};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Rule, definition};
use crate::terms::{Op, TermId, Terms};

/// A term's value in the model.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Number(DeltaRational),
    /// For every other sort, the root of its class.
    Class(TermId),
}

struct AtomState {
    term: TermId,
    is_in_arithmetic: bool,
    /// For an equality of numbers: whether it has its clause `a = b ∨ a < b ∨ b < a`.
    has_trichotomy: bool,
    /// Whether it is among the recently mentioned ones.
    is_recent: bool,
}

/// Why an input clause of the search holds.
pub(super) enum Justification<A> {
    Rule(Rule<A>),
    Lift(LiftStep),
}

impl<A> From<Rule<A>> for Justification<A> {
    fn from(rule: Rule<A>) -> Self {
        Self::Rule(rule)
    }
}

/// Sorts a clause and drops repeated literals. Returns whether it is worth adding, that is, no tautology.
pub(super) fn normalise_clause(lits: &mut Vec<Lit>) -> bool {
    lits.sort_unstable();
    lits.dedup();
    lits.windows(2).all(|pair| pair[0] != !pair[1])
}

/// The last of the leaves of an equality of numbers.
pub(super) fn newest_leaf(terms: &Terms, equality: TermId) -> Option<TermId> {
    let [left, right] = terms.unpack(equality);
    terms.difference(left, right).keys().last()
}

/// `A` describes the lemmas that come from outside.
pub(super) struct Kernel<A> {
    pub(super) search: Search<BaseTheories>,
    /// By term.
    vars: Vec<Option<Var>>,
    /// By variable.
    atoms: Vec<AtomState>,
    /// The variables that a clause or an assumption has mentioned since the last garbage collection.
    recently_mentioned: Vec<Var>,
    /// The log refers to these by position.
    justifications: Vec<Justification<A>>,
    /// While assertions arrive: the atoms that arithmetic has yet to get. It first eliminates the equalities among them
    /// that hold at level 0.
    held_back: Option<Vec<Var>>,
}

impl<A> Kernel<A> {
    pub(super) fn new(dense: bool) -> Self {
        Self {
            search: Search::new(BaseTheories::new(dense)),
            vars: Vec::new(),
            atoms: Vec::new(),
            recently_mentioned: Vec::new(),
            justifications: Vec::new(),
            held_back: None,
        }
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

    /// The search's literal for a formula, if it has one.
    pub(super) fn find(&self, literal: Literal) -> Option<Lit> {
        let var = self.vars.get(literal.atom().index()).copied().flatten()?;
        Some(Lit::new(var, literal.is_positive()))
    }

    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.search.assignment.is_true(lit)
    }

    pub(super) fn value(&mut self, terms: &Terms, term: TermId) -> Value {
        if terms.sort(term).is_numeric() {
            Value::Number(self.arithmetic_mut().value(terms, term))
        } else {
            Value::Class(self.egraph().root(term))
        }
    }

    /// The search's literal for any formula. If it is new, it is a mere proposition to the theories.
    pub(super) fn lit(&mut self, literal: Literal) -> Lit {
        if let Some(lit) = self.find(literal) {
            if !self.atoms[lit.var().index()].is_recent {
                self.atoms[lit.var().index()].is_recent = true;
                self.recently_mentioned.push(lit.var());
                self.arithmetic_mut().revive_atom(lit.var());
            }
            return lit;
        }
        let (var, term) = (self.search.add_var(), literal.atom());
        if self.vars.len() <= term.index() {
            self.vars.resize(term.index() + 1, None);
        }
        self.vars[term.index()] = Some(var);
        self.atoms.push(AtomState { term, is_in_arithmetic: false, has_trichotomy: false, is_recent: true });
        self.recently_mentioned.push(var);
        Lit::new(var, literal.is_positive())
    }

    pub(super) fn is_recently_mentioned(&self, var: Var) -> bool {
        self.atoms[var.index()].is_recent
    }

    pub(super) fn take_recently_mentioned(&mut self) -> Vec<Var> {
        for var in &self.recently_mentioned {
            self.atoms[var.index()].is_recent = false;
        }
        std::mem::take(&mut self.recently_mentioned)
    }

    pub(super) fn justification(&self, position: u32) -> &Justification<A> {
        &self.justifications[position as usize]
    }

    /// Logs a clause, and does not give it to the search.
    pub(super) fn log_clause(&mut self, justification: impl Into<Justification<A>>, lits: &[Lit]) -> EntryId {
        self.justifications.push(justification.into());
        self.search.log.input(self.justifications.len() as u32 - 1, lits)
    }

    /// Nothing will be asked about what has been logged so far.
    pub(super) fn forget_log(&mut self) {
        self.search.take_used_lemmas();
        self.search.log.forget();
        self.justifications.clear();
    }

    /// Adds a clause that every model satisfies if its first `guard_count` literals are false.
    pub(super) fn add_clause(
        &mut self,
        justification: impl Into<Justification<A>>,
        mut lits: Vec<Lit>,
        guard_count: usize,
    ) {
        self.search.require_clause(&lits, guard_count);
        if normalise_clause(&mut lits) {
            let entry = self.log_clause(justification, &lits);
            self.search.add_clause(&lits, entry);
        }
    }

    /// The literal of an equality or comparison of encoded terms, made known to the theories.
    pub(super) fn theory_literal(&mut self, terms: &mut Terms, literal: Literal) -> Lit {
        let lit = self.lit(literal);
        self.register_with_arithmetic(terms, lit.var());
        if terms.op(literal.atom()) == Op::Eq {
            self.register_with_egraph(terms, lit.var());
        }
        lit
    }

    pub(super) fn equality(&mut self, terms: &mut Terms, a: TermId, b: TermId) -> Lit {
        let literal = Literal::equal(terms, a, b);
        self.theory_literal(terms, literal)
    }

    /// Adds `a = b ∨ a < b ∨ b < a` for an equality of numbers, unless it is there.
    pub(super) fn add_trichotomy(&mut self, terms: &mut Terms, equality: Var) {
        if std::mem::replace(&mut self.atoms[equality.index()].has_trichotomy, true) {
            return;
        }
        let atom = self.atom(equality);
        let clause = definition(terms, atom).swap_remove(0);
        let less = self.theory_literal(terms, clause[1]);
        let greater = self.theory_literal(terms, clause[2]);
        self.add_clause(Rule::Definition(atom, 0), vec![Lit::new(equality, true), less, greater], 1);
    }

    /// Makes the atoms and clauses by which one theory tells the other of an equality.
    pub(super) fn exchange_equalities(&mut self, terms: &mut Terms) {
        while let Some((a, b)) = self.search.theory.egraph.new_numeric_equalities.pop() {
            self.equality(terms, a, b);
        }
        while let Some((a, b)) = self.search.theory.egraph.deep_congruences.pop() {
            self.add_congruence(terms, a, b);
        }
        while let Some(equality) = self.arithmetic_mut().implied_equalities.pop() {
            self.add_trichotomy(terms, equality);
        }
    }

    /// Adds the lemma that two applications are equal if their arguments are. It only propagates.
    fn add_congruence(&mut self, terms: &mut Terms, left: TermId, right: TermId) {
        let mut lits = vec![self.equality(terms, left, right)];
        for (a, b) in terms.differing_arguments(left, right) {
            lits.push(!self.equality(terms, a, b));
        }
        let guard_count = lits.len();
        self.add_clause(Rule::Congruence(left, right), lits, guard_count);
    }

    /// Runs a [probe](Search::probe) for a comparison, from level 0. It is still paused if it has taken too many conflicts.
    pub(super) fn probe(
        &mut self,
        terms: &mut Terms,
        goal: Literal,
        related: &[Lit],
        budget: &mut Budget,
    ) -> Result<ProbeOutcome, Stop> {
        self.search.backtrack(0);
        let goal = self.theory_literal(terms, goal);
        for _ in 0..budget.options().ground.probe_conflicts {
            match self.search.probe(goal, related, terms, budget)? {
                ProbeOutcome::Paused => self.exchange_equalities(terms),
                outcome => return Ok(outcome),
            }
        }
        Ok(ProbeOutcome::Paused)
    }

    /// Subjects a term to congruence.
    pub(super) fn add_application(&mut self, terms: &Terms, application: TermId) {
        self.search.backtrack(0);
        self.search.theory.egraph.add_application(terms, application);
    }

    pub(super) fn register_with_egraph(&mut self, terms: &Terms, equality: Var) {
        if self.search.theory.sides(equality).is_some() {
            return;
        }
        let lit = Lit::new(equality, true);
        let [a, b] = terms.unpack(self.atom(equality));
        let search = &mut self.search;
        search.theory.add_equality(equality, [a, b]);
        // The e-graph has missed any value that the atom has. Undo a true one or, at level 0, repeat it.
        if search.assignment.is_true(lit) {
            search.backtrack(search.assignment.level_of(lit).saturating_sub(1));
        }
        if search.assignment.is_true(lit) {
            search.theory.egraph.assert_equal(a, b, lit);
        }
        if search.assignment.is_false(lit) && search.theory.is_merged(equality) {
            let lemma = search.theory.equality_lemma(equality, terms);
            search.add_lemma(lemma);
        }
        search.theory.propagate_late(equality, &mut search.assignment);
    }

    /// Does nothing unless the atom compares numbers.
    pub(super) fn register_with_arithmetic(&mut self, terms: &mut Terms, var: Var) {
        let atom = &mut self.atoms[var.index()];
        if atom.is_in_arithmetic || !terms.is_numeric_atom(atom.term) {
            return;
        }
        atom.is_in_arithmetic = true;
        if let Some(held_back) = &mut self.held_back {
            held_back.push(var);
        } else if self.search.assignment.is_assigned(var) {
            self.search.reassert(var);
            self.add_arithmetic_atom(terms, var, false);
        } else {
            self.add_arithmetic_atom(terms, var, true);
        }
    }

    /// A fresh variable has no value, and is in no watched clause yet.
    fn add_arithmetic_atom(&mut self, terms: &mut Terms, var: Var, is_fresh: bool) {
        let atom = self.atom(var);
        let search = &mut self.search;
        match search.theory.arithmetic.add_atom(terms, atom, var) {
            NewAtom::Open => search.theory.arithmetic.propagate(var, &mut search.assignment),
            NewAtom::Implied if search.assignment.is_true(Lit::new(var, true)) => {}
            NewAtom::Implied => self.add_trichotomy(terms, var),
            NewAtom::Refuted(lit, weight) => {
                let lemma = GroundLemma::Farkas(vec![(lit, weight)]);
                if is_fresh { search.add_fresh_unit(!lit, lemma) } else { search.add_lemma(lemma) }
            }
        }
    }

    /// Holds the atoms of arithmetic back until [`Self::release_atoms`].
    pub(super) fn hold_back_atoms(&mut self) {
        self.search.backtrack(0);
        self.held_back.get_or_insert_default();
    }

    /// Eliminates the equalities that unit propagation finds, and then hands arithmetic its atoms.
    pub(super) fn release_atoms(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Stop> {
        let Some(mut vars) = self.held_back.take() else { return Ok(()) };
        vars.sort_unstable();
        self.search.propagate_units(terms, budget)?;
        let mut equalities = Vec::new();
        for &var in &vars {
            let (atom, lit) = (self.atom(var), Lit::new(var, true));
            if terms.op(atom) == Op::Eq && self.is_true(lit) {
                equalities.push((newest_leaf(terms, atom), atom, lit));
            }
        }
        // In the order of a trace, which the age of an atom is not once it has been rewritten.
        equalities.sort_unstable();
        for (_, atom, lit) in equalities {
            self.arithmetic_mut().eliminate(terms, atom, lit, budget)?;
        }
        for var in vars {
            budget.spend(2)?;
            self.add_arithmetic_atom(terms, var, false);
        }
        Ok(())
    }
}
