//! Turns formulas into clauses and theory atoms, as written and only in the polarities in which they occur.

use super::kernel::{Given, Kernel};
use super::lifting::Lifter;
use super::search::{Lit, Var};
use super::theories::Lemma;
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Rule, definition};
use crate::terms::{Map, Number, Op, SortId, TermId, Terms};

/// An atom asks for the conditions of this many `ite` terms inside it. Where there are more, every model decides them.
const MOST_CONDITIONS: usize = 8;

#[derive(Clone, Copy, Default)]
struct TermState {
    /// Whether it has been encoded as a formula that is false, and as one that is true.
    required: [bool; 2],
    /// Whether the model has to honour it if it is false, and if it is true.
    binding: [bool; 2],
    /// Whether it has been encoded as an argument.
    visited: bool,
    /// For a tester: whether the e-graph follows its truth.
    followed: bool,
    /// Whether it is, or is a sum with, an application.
    has_application: bool,
    /// Whether it has come from taking a comparison apart.
    is_lifted: bool,
    /// Whether it is an equality that tells the theories the value of an `ite` term, and so must reach them.
    is_branch: bool,
}

enum Task {
    Formula(Literal),
    /// A Boolean term that the e-graph has to know as `true` or `false`.
    Truth(TermId),
}

/// What has been encoded, and what a model therefore has to honour.
#[derive(Default)]
pub(super) struct Encoding {
    terms: Vec<TermState>,
    tasks: Vec<Task>,
    /// By term: the conditions of the outermost `ite` terms in it, on which its value depends.
    conditions: Map<TermId, Vec<Var>>,
    roots: Vec<Lit>,
    disequalities: Vec<Var>,
    lifter: Lifter,
}

impl Encoding {
    /// The literals of the given formulas that have applications inside.
    pub(super) fn roots(&self) -> &[Lit] {
        &self.roots
    }

    /// The equalities, other than Boolean ones, that the model may have to falsify.
    pub(super) fn disequalities(&self) -> &[Var] {
        &self.disequalities
    }

    pub(super) fn has_application(&self, term: TermId) -> bool {
        self.terms.get(term.index()).is_some_and(|state| state.has_application)
    }

    fn term(&mut self, term: TermId) -> &mut TermState {
        if self.terms.len() <= term.index() {
            self.terms.resize(term.index() + 1, TermState::default());
        }
        &mut self.terms[term.index()]
    }
}

pub(super) struct Encoder<'a, A> {
    pub(super) terms: &'a mut Terms,
    pub(super) kernel: &'a mut Kernel<A>,
    pub(super) encoding: &'a mut Encoding,
}

impl<A> Encoder<'_, A> {
    /// Adds a clause over any formulas.
    pub(super) fn add_formulas(&mut self, rule: Rule<A>, clause: &[Literal], budget: &mut Budget) -> Result<(), Stop> {
        self.define(rule, clause, 0);
        self.run_tasks(budget)
    }

    /// The literals of formulas that may be made true, which this does not do.
    pub(super) fn formulas(&mut self, literals: &[Literal], budget: &mut Budget) -> Result<Vec<Lit>, Stop> {
        let lits = literals.iter().map(|&literal| self.kernel.lit(literal)).collect();
        self.encoding.tasks.extend(literals.iter().rev().map(|&literal| Task::Formula(literal)));
        self.run_tasks(budget).map(|()| lits)
    }

    /// Adds a clause of equalities, comparisons and testers.
    pub(super) fn add_lemma(
        &mut self,
        axiom: A,
        clause: &[Literal],
        guards: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for literal in clause {
            match self.terms.op(literal.atom()) {
                Op::Tester(_) => self.follow_tester(literal.atom(), budget)?,
                _ => self.visit_arguments(literal.atom(), budget)?,
            }
        }
        self.run_tasks(budget)?;
        let lits: Vec<_> = clause.iter().map(|&literal| self.kernel.theory_literal(self.terms, literal)).collect();
        lits[guards..].iter().for_each(|&lit| self.bind(lit));
        self.kernel.add_clause(Rule::Axiom(axiom), lits, guards);
        Ok(())
    }

    /// From now on every model decides whether two known terms are equal.
    pub(super) fn compare(&mut self, a: TermId, b: TermId) {
        let lit = self.kernel.equality(self.terms, a, b);
        self.bind(lit);
        self.bind(!lit);
        self.kernel.search.want(lit.var());
    }

    /// Has the model honour a theory's literal wherever it is true.
    fn bind(&mut self, lit: Lit) {
        let atom = self.kernel.atom(lit.var());
        if std::mem::replace(&mut self.encoding.term(atom).binding[usize::from(lit.is_positive())], true) {
            return;
        }
        let is_equality = self.terms.op(atom) == Op::Eq && self.terms.sort(self.terms.args(atom)[0]) != SortId::BOOL;
        if is_equality && !lit.is_positive() {
            self.encoding.disequalities.push(lit.var());
        }
        for var in self.conditions_below(atom) {
            self.kernel.search.demand(&[!lit, Lit::new(var, true), Lit::new(var, false)], 1);
        }
    }

    fn conditions_below(&self, term: TermId) -> Vec<Var> {
        let lists = self.terms.args(term).iter().filter_map(|arg| self.encoding.conditions.get(arg));
        let mut conditions: Vec<_> = lists.flatten().copied().collect();
        conditions.sort_unstable();
        conditions.dedup();
        conditions
    }

    /// Adds a clause, and plans to encode its literals after the guards.
    fn define(&mut self, rule: impl Into<Given<A>>, clause: &[Literal], guards: usize) {
        let lits = clause.iter().map(|&literal| self.kernel.lit(literal)).collect();
        self.encoding.tasks.extend(clause[guards..].iter().rev().map(|&literal| Task::Formula(literal)));
        self.kernel.add_clause(rule, lits, guards);
    }

    /// Plans to encode a formula in both polarities.
    fn either_way(&mut self, literal: Literal) -> Var {
        self.encoding.tasks.extend([Task::Formula(literal), Task::Formula(!literal)]);
        self.kernel.lit(literal).var()
    }

    fn run_tasks(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let mut atoms = Vec::new();
        while let Some(task) = self.encoding.tasks.pop() {
            budget.spend(1)?;
            match task {
                Task::Formula(literal) => self.encode_formula(literal, &mut atoms, budget)?,
                Task::Truth(term) => self.encode_truth(term),
            }
        }
        // A sum that is no argument stays out of the e-graph, and so out of the interpolants of its lemmas.
        for var in atoms {
            let atom = self.kernel.atom(var);
            let fits = |&side: &TermId| {
                self.kernel.egraph().contains(side) || !self.terms.is_sum(side) || self.terms.number(side).is_some()
            };
            if self.terms.op(atom) == Op::Eq && self.terms.args(atom).iter().all(fits) {
                self.kernel.enter_egraph(self.terms, var);
            }
            self.kernel.enter_arithmetic(self.terms, var);
        }
        Ok(())
    }

    fn encode_formula(&mut self, literal: Literal, atoms: &mut Vec<Var>, budget: &mut Budget) -> Result<(), Stop> {
        let atom = literal.atom();
        if std::mem::replace(&mut self.encoding.term(atom).required[usize::from(literal.is_positive())], true) {
            return Ok(());
        }
        let lit = self.kernel.lit(literal);
        let is_relation = match (self.terms.op(atom), self.terms.args(atom)) {
            (Op::Eq, &[side, _]) => self.terms.sort(side) != SortId::BOOL,
            (op, _) => op.is_comparison(),
        };
        if is_relation && self.lift(literal) {
            return budget.spend(2);
        } else if is_relation {
            self.visit_arguments(atom, budget)?;
            atoms.push(lit.var());
        } else if matches!(self.terms.op(atom), Op::Tester(_)) {
            self.follow_tester(atom, budget)?;
        } else if self.terms.is_application(atom) {
            self.visit(atom, budget)?;
        } else {
            for (case, mut clause) in (0..).zip(definition(self.terms, atom)) {
                if clause[0] == !literal || clause.len() == 1 {
                    clause.dedup();
                    self.define(Rule::Definition(atom, case), &clause, 1);
                }
            }
            return Ok(());
        }
        self.bind(lit);
        if !is_relation || self.terms.args(atom).iter().any(|&arg| self.encoding.has_application(arg)) {
            self.encoding.roots.push(lit);
        }
        Ok(())
    }

    /// Encodes a comparison by the conditions of the `ite` terms in it, if that is worth while.
    fn lift(&mut self, literal: Literal) -> bool {
        let atom = literal.atom();
        let may_nest = |&side: &TermId| self.terms.op(side) == Op::Ite || self.terms.is_sum(side);
        if !self.terms.is_numeric_atom(atom) || !self.terms.args(atom).iter().all(may_nest) {
            return false;
        }
        let TermState { is_lifted: is_inner, is_branch: false, .. } = *self.encoding.term(atom) else { return false };
        let Some(clauses) = self.encoding.lifter.clauses(self.terms, literal, is_inner) else { return false };
        for (lift, clause) in clauses {
            lift.target().into_iter().for_each(|target| self.encoding.term(target.atom()).is_lifted = true);
            self.define(Given::Lift(lift), &clause, 1);
        }
        true
    }

    fn encode_truth(&mut self, term: TermId) {
        let own = Literal::of(self.terms, term);
        let var = self.either_way(own);
        self.kernel.search.want(var);
        for (a, b) in [(term, TermId::TRUE), (term, TermId::FALSE), (TermId::TRUE, TermId::FALSE)] {
            if a != b {
                let equality = Literal::equal(self.terms, a, b);
                self.either_way(equality);
                self.kernel.theory_literal(self.terms, equality);
            }
        }
    }

    /// Subjects a tester to congruence. Unlike a free predicate, it gets a value only where a clause needs one.
    fn follow_tester(&mut self, tester: TermId, budget: &mut Budget) -> Result<(), Stop> {
        if std::mem::replace(&mut self.encoding.term(tester).followed, true) {
            return Ok(());
        }
        self.visit(self.terms.args(tester)[0], budget)?;
        self.encoding.term(tester).has_application = true;
        self.kernel.add_application(self.terms, tester);
        let absurd = Literal::equal(self.terms, TermId::TRUE, TermId::FALSE);
        self.either_way(absurd);
        self.kernel.theory_literal(self.terms, absurd);
        // Of the four clauses of each equality, these are the two that the constant does not satisfy.
        for (constant, cases) in [(TermId::TRUE, [0, 3]), (TermId::FALSE, [1, 2])] {
            let equality = Literal::equal(self.terms, constant, tester);
            self.kernel.theory_literal(self.terms, equality);
            let clauses = definition(self.terms, equality.atom());
            for case in cases {
                self.define(Rule::Definition(equality.atom(), case as u32), &clauses[case], clauses[case].len());
            }
        }
        Ok(())
    }

    fn visit_arguments(&mut self, atom: TermId, budget: &mut Budget) -> Result<(), Stop> {
        self.terms.unpack::<2>(atom).into_iter().try_for_each(|arg| self.visit(arg, budget))
    }

    /// Encodes a term that stands as an argument, and the terms that it is computed from.
    fn visit(&mut self, root: TermId, budget: &mut Budget) -> Result<(), Stop> {
        if self.encoding.term(root).visited {
            return Ok(());
        }
        let mut stack = vec![(root, false)];
        while let Some((term, expanded)) = stack.pop() {
            let is_application = self.terms.is_application(term);
            let is_sum = self.terms.is_sum(term) && self.terms.number(term).is_none();
            if expanded {
                let inside = self.terms.args(term).iter().any(|&arg| self.encoding.has_application(arg));
                self.encoding.term(term).has_application = is_application || inside;
                self.gather_conditions(term);
                if is_application {
                    self.kernel.add_application(self.terms, term);
                }
            } else if !std::mem::replace(&mut self.encoding.term(term).visited, true) {
                budget.spend(1)?;
                if is_application || is_sum {
                    stack.push((term, true));
                    stack.extend(self.terms.args(term).iter().map(|&arg| (arg, false)));
                }
                if self.terms.sort(term) == SortId::BOOL {
                    self.encoding.tasks.push(Task::Truth(term));
                } else if self.terms.number(term).is_none() {
                    self.define_function(term);
                }
            }
        }
        Ok(())
    }

    fn gather_conditions(&mut self, term: TermId) {
        let conditions = self.conditions_below(term);
        // A Boolean application has a value in every model, whatever stands around it.
        if conditions.len() > MOST_CONDITIONS || self.terms.sort(term) == SortId::BOOL {
            conditions.into_iter().for_each(|var| self.kernel.search.want(var));
        } else if !conditions.is_empty() {
            self.encoding.conditions.insert(term, conditions);
        }
    }

    /// Adds the clauses of `ite`, `div` and their like. Of two literals the first is the condition.
    fn define_function(&mut self, term: TermId) {
        for (case, clause) in (0..).zip(definition(self.terms, term)) {
            if let [condition, equality] = clause[..] {
                let state = self.encoding.term(equality.atom());
                state.is_branch = true;
                state.required[1] &= state.binding[1];
                let var = self.either_way(condition);
                if self.terms.op(term) == Op::Ite {
                    self.encoding.conditions.insert(term, vec![var]);
                } else {
                    self.kernel.search.want(var);
                }
            }
            self.define(Rule::Definition(term, case), &clause, clause.len() - 1);
        }
        if self.terms.op(term) == Op::Ite {
            self.bound_choice(term);
        }
    }

    /// An `ite` of two numbers lies between them whatever its condition. Sums of such terms need to know.
    fn bound_choice(&mut self, term: TermId) {
        let [_, a, b] = self.terms.unpack(term);
        let (Some(first), Some(second)) = (self.terms.number(a), self.terms.number(b)) else { return };
        let (low, high) = if first < second { (a, b) } else { (b, a) };
        let clauses = definition(self.terms, term);
        let cases = [0, 1].map(|case| [0, 1].map(|position| self.kernel.lit(clauses[case][position])));
        if cases[0][1] == cases[1][1] || cases.iter().any(|case| case[0].var() == case[1].var()) {
            return;
        }
        let [then, otherwise] =
            [0, 1].map(|case| self.kernel.log_clause(Rule::Definition(term, case as u32), &cases[case]));
        for (args, sign) in [([term, high], Number::ONE), ([low, term], Number::MINUS_ONE)] {
            let atom = self.terms.apply(Op::Le, &args);
            let bound = self.kernel.theory_literal(self.terms, Literal::new(atom, true));
            let mut links = vec![(cases[1][0], otherwise)];
            for [_, equality] in cases {
                let is_first = self.terms.args(self.kernel.atom(equality.var()))[0] == term;
                let weights = vec![(equality, if is_first { sign.clone() } else { -&sign }), (!bound, Number::ONE)];
                links.push((!equality, self.kernel.search.log.lemma(Lemma::Farkas(weights))));
            }
            let entry = self.kernel.search.log.resolution(then, &links);
            self.kernel.search.add_clause(&[bound], entry);
        }
    }
}
