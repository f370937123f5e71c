//! Turns formulas into clauses and theory atoms, as written and only in the polarities in which they occur (Plaisted
//! and Greenbaum, *A Structure-preserving Clause Form Translation*, 1986). `arguments` does the same for terms.

mod arguments;

use super::kernel::{Justification, Kernel};
use super::lifting::Lifter;
use super::search::{Lit, Var};
use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, Options};
use crate::proof::{Literal, Rule, definition};
use crate::terms::{Map, Op, SortId, TermId, Terms};

/// The pairs are by polarity: false, then true.
#[derive(Clone, Copy, Default)]
struct EncodedTerm {
    /// Whether it has been encoded as a formula.
    is_encoded: [bool; 2],
    /// For a theory's atom: whether the model has to agree with it when it has this value. In the other polarity no
    /// clause depends on it.
    is_enforced: [bool; 2],
    /// Whether it has been encoded as an argument.
    is_argument: bool,
    /// For a lazy predicate: whether the e-graph knows it.
    is_in_egraph: bool,
    /// Whether it is an application, or a sum with one.
    has_application: bool,
    /// Whether it has come from lifting the `ite` out of a comparison.
    is_lifted: bool,
    /// Whether it is an equality of an `ite` term and its branch. The theories need that, so it is never lifted.
    is_branch_equality: bool,
}

enum EncodingJob {
    Formula(Literal),
    /// A formula that was deferred, and has been true since.
    DueFormula(Literal),
    /// A Boolean term that the e-graph has to know as `true` or `false`.
    BooleanArgument(TermId),
}

/// What has been encoded, and what a model therefore has to agree with.
#[derive(Default)]
pub(super) struct EncoderState {
    /// By term.
    terms: Vec<EncodedTerm>,
    jobs: Vec<EncodingJob>,
    /// By term: the conditions of the outermost `ite` terms in it, on which its value depends.
    conditions: Map<TermId, Vec<Var>>,
    literals_with_applications: Vec<Lit>,
    disequalities: Vec<Var>,
    lifter: Lifter,
}

impl EncoderState {
    /// The literals of the given formulas that have applications inside.
    pub(super) fn literals_with_applications(&self) -> &[Lit] {
        &self.literals_with_applications
    }

    /// The sides of the false equalities that the model has to agree with. None are Boolean.
    pub(super) fn disequalities<A>(&self, kernel: &Kernel<A>, terms: &Terms) -> Vec<[TermId; 2]> {
        let false_ones = self.disequalities.iter().filter(|&&var| kernel.is_true(Lit::new(var, false)));
        false_ones.map(|&var| terms.unpack(kernel.atom(var))).collect()
    }

    pub(super) fn has_application(&self, term: TermId) -> bool {
        self.terms.get(term.index()).is_some_and(|state| state.has_application)
    }

    /// The polarity in which a formula has been encoded, if it is just one.
    pub(super) fn only_polarity(&self, atom: TermId) -> Option<bool> {
        let [as_false, as_true] = self.terms.get(atom.index())?.is_encoded;
        (as_false != as_true).then_some(as_true)
    }

    /// For a connective whose clauses have been removed. It gets them again when it is next met.
    pub(super) fn forget_definition(&mut self, atom: TermId) {
        self.term(atom).is_encoded = [false; 2];
    }

    fn term(&mut self, term: TermId) -> &mut EncodedTerm {
        if self.terms.len() <= term.index() {
            self.terms.resize(term.index() + 1, EncodedTerm::default());
        }
        &mut self.terms[term.index()]
    }
}

/// Sets a flag, and returns whether it was clear.
fn is_first_time(flag: &mut bool) -> bool {
    !std::mem::replace(flag, true)
}

/// Whether the atom is an equality of terms that are not Boolean.
fn is_term_equality(terms: &Terms, atom: TermId) -> bool {
    terms.op(atom) == Op::Eq && terms.sort(terms.args(atom)[0]) != SortId::BOOL
}

pub(super) struct Encoder<'a, A> {
    pub(super) terms: &'a mut Terms,
    pub(super) kernel: &'a mut Kernel<A>,
    pub(super) state: &'a mut EncoderState,
}

impl<A> Encoder<'_, A> {
    /// Adds a clause over any formulas.
    pub(super) fn add_formulas(&mut self, rule: Rule<A>, clause: &[Literal], budget: &mut Budget) -> Result<(), Stop> {
        self.add_clause(rule, clause, 0);
        self.run_jobs(budget)
    }

    /// Encodes formulas so that they can be assumed.
    pub(super) fn assumptions(&mut self, literals: &[Literal], budget: &mut Budget) -> Result<Vec<Lit>, Stop> {
        let lits = literals.iter().map(|&literal| self.kernel.lit(literal)).collect();
        self.queue_formulas(literals);
        self.run_jobs(budget)?;
        Ok(lits)
    }

    /// Encodes the deferred literals that have become true.
    pub(super) fn encode_due_literals(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        while let Some(lit) = self.kernel.search.theory.due_for_encoding.pop() {
            self.state.jobs.push(EncodingJob::DueFormula(self.kernel.literal(lit)));
        }
        self.run_jobs(budget)
    }

    /// Adds a clause of equalities, comparisons and lazy predicates.
    pub(super) fn add_lemma(
        &mut self,
        axiom: A,
        clause: &[Literal],
        guard_count: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for literal in clause {
            if self.terms.op(literal.atom()).is_lazy_predicate() {
                self.encode_lazy_predicate(literal.atom(), budget)?;
            } else {
                self.encode_sides(literal.atom(), budget)?;
            }
        }
        self.run_jobs(budget)?;
        let lits: Vec<_> = clause.iter().map(|&literal| self.kernel.theory_literal(self.terms, literal)).collect();
        for &lit in &lits[guard_count..] {
            self.enforce(lit);
        }
        self.kernel.add_clause(Rule::Axiom(axiom), lits, guard_count);
        Ok(())
    }

    /// From now on every model decides whether two encoded terms are equal.
    pub(super) fn compare(&mut self, a: TermId, b: TermId) {
        let lit = self.kernel.equality(self.terms, a, b);
        self.enforce(lit);
        self.enforce(!lit);
        self.kernel.search.require_value(lit.var());
    }

    /// Has the model agree with a theory's literal whenever that is true. The `ite` terms in it then need their values.
    fn enforce(&mut self, lit: Lit) {
        let atom = self.kernel.atom(lit.var());
        if !is_first_time(&mut self.state.term(atom).is_enforced[usize::from(lit.is_positive())]) {
            return;
        }
        if !lit.is_positive() && is_term_equality(self.terms, atom) {
            self.state.disequalities.push(lit.var());
        }
        for condition in self.conditions_in_arguments(atom) {
            self.kernel.search.require_clause(&[!lit, Lit::new(condition, true), Lit::new(condition, false)], 1);
        }
    }

    /// Adds a clause, and queues its literals after the guards.
    fn add_clause(&mut self, justification: impl Into<Justification<A>>, clause: &[Literal], guard_count: usize) {
        let lits = clause.iter().map(|&literal| self.kernel.lit(literal)).collect();
        self.queue_formulas(&clause[guard_count..]);
        self.kernel.add_clause(justification, lits, guard_count);
    }

    /// The first of them is encoded first.
    fn queue_formulas(&mut self, literals: &[Literal]) {
        self.state.jobs.extend(literals.iter().rev().map(|&literal| EncodingJob::Formula(literal)));
    }

    fn queue_both_polarities(&mut self, literal: Literal) -> Var {
        self.queue_formulas(&[!literal, literal]);
        self.kernel.lit(literal).var()
    }

    fn run_jobs(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let mut relations = Vec::new();
        while let Some(job) = self.state.jobs.pop() {
            budget.spend(1)?;
            match job {
                EncodingJob::Formula(literal) if self.try_deferring(literal, budget.options()) => {}
                EncodingJob::Formula(literal) | EncodingJob::DueFormula(literal) => {
                    self.encode_formula(literal, &mut relations, budget)?
                }
                EncodingJob::BooleanArgument(term) => self.encode_boolean_argument(term),
            }
        }
        // Only now is it known which sums are arguments.
        for var in relations {
            let atom = self.kernel.atom(var);
            if self.terms.op(atom) == Op::Eq && self.terms.args(atom).iter().all(|&side| self.suits_egraph(side)) {
                self.kernel.register_with_egraph(self.terms, var);
            }
            self.kernel.register_with_arithmetic(self.terms, var);
        }
        Ok(())
    }

    /// A sum that is no argument stays out of the e-graph, and so out of the interpolants of its lemmas.
    fn suits_egraph(&self, term: TermId) -> bool {
        self.kernel.egraph().contains(term) || !self.terms.is_sum(term) || self.terms.number(term).is_some()
    }

    /// Collects in `relations` the equalities and comparisons that the theories have to get.
    fn encode_formula(&mut self, literal: Literal, relations: &mut Vec<Var>, budget: &mut Budget) -> Result<(), Stop> {
        let atom = literal.atom();
        if !is_first_time(&mut self.state.term(atom).is_encoded[usize::from(literal.is_positive())]) {
            return Ok(());
        }
        let lit = self.kernel.lit(literal);
        let op = self.terms.op(atom);
        let has_application = if op.is_comparison() || is_term_equality(self.terms, atom) {
            if self.try_lifting(literal, budget) {
                return budget.spend(2);
            }
            self.encode_sides(atom, budget)?;
            relations.push(lit.var());
            self.terms.args(atom).iter().any(|&side| self.state.has_application(side))
        } else if op.is_lazy_predicate() {
            self.encode_lazy_predicate(atom, budget)?;
            true
        } else if self.terms.is_application(atom) {
            self.encode_argument(atom, budget)?;
            true
        } else {
            self.encode_connective(literal);
            return Ok(());
        };
        self.enforce(lit);
        if has_application {
            self.state.literals_with_applications.push(lit);
        }
        Ok(())
    }

    /// Adds the clauses of the definition that say what the literal implies. A Boolean constant has none.
    fn encode_connective(&mut self, literal: Literal) {
        for (case, mut clause) in (0..).zip(definition(self.terms, literal.atom())) {
            if clause[0] == !literal || clause.len() == 1 {
                clause.dedup();
                self.add_clause(Rule::Definition(literal.atom(), case), &clause, 1);
            }
        }
    }

    /// Once lifting has made very many comparisons, it goes on only with those that the search makes true. Returns
    /// whether the literal waits for that.
    fn try_deferring(&mut self, literal: Literal, options: &Options) -> bool {
        let state = *self.state.term(literal.atom());
        let is_due_for_lifting =
            state.is_lifted && !state.is_branch_equality && !state.is_encoded[usize::from(literal.is_positive())];
        if !is_due_for_lifting || self.state.lifter.lifted_count() < options.ground.eager_lifts {
            return false;
        }
        let lit = self.kernel.lit(literal);
        if self.kernel.is_true(lit) || !options.allows(Heuristic::LazyLifting) {
            return false;
        }
        self.kernel.search.theory.defer_encoding(lit);
        true
    }

    /// Encodes a comparison by the conditions of the `ite` terms in it, if that is worth while. Returns whether it is.
    fn try_lifting(&mut self, literal: Literal, budget: &Budget) -> bool {
        let atom = literal.atom();
        let may_have_only_ites = |&side: &TermId| self.terms.op(side) == Op::Ite || self.terms.is_sum(side);
        if !self.terms.is_numeric_atom(atom) || !self.terms.args(atom).iter().all(may_have_only_ites) {
            return false;
        }
        let state = *self.state.term(atom);
        if state.is_branch_equality {
            return false;
        }
        let Some(steps) = self.state.lifter.lift(self.terms, literal, state.is_lifted, budget.options()) else {
            return false;
        };
        for step in steps {
            if let Some(conclusion) = step.conclusion() {
                self.state.term(conclusion.atom()).is_lifted = true;
            }
            self.add_clause(Justification::Lift(step), &step.clause(), 1);
        }
        true
    }
}
