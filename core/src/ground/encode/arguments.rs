//! Encodes the terms below atoms: applications enter the e-graph, and `ite`, `div` and their like get their clauses.

use super::{Encoder, EncodingJob, is_first_time};
use crate::budget::{Budget, Stop};
use crate::ground::search::Var;
use crate::ground::theories::GroundLemma;
use crate::options::{Heuristic, Options};
use crate::proof::{Literal, Rule, definition};
use crate::terms::{Number, Op, SortId, TermId};

enum Visit {
    Enter(TermId),
    /// After its arguments.
    Leave(TermId),
}

impl<A> Encoder<'_, A> {
    /// Encodes the two sides of an equality or a comparison.
    pub(super) fn encode_sides(&mut self, atom: TermId, budget: &mut Budget) -> Result<(), Stop> {
        let [left, right] = self.terms.unpack(atom);
        self.encode_argument(left, budget)?;
        self.encode_argument(right, budget)
    }

    /// Encodes a term that stands as an argument, and the terms that it is computed from.
    pub(super) fn encode_argument(&mut self, root: TermId, budget: &mut Budget) -> Result<(), Stop> {
        if self.state.term(root).is_argument {
            return Ok(());
        }
        let mut stack = vec![Visit::Enter(root)];
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(term) if is_first_time(&mut self.state.term(term).is_argument) => {
                    budget.spend(1)?;
                    let is_numeral = self.terms.number(term).is_some();
                    if self.terms.is_application(term) || (self.terms.is_sum(term) && !is_numeral) {
                        stack.push(Visit::Leave(term));
                        stack.extend(self.terms.args(term).iter().map(|&arg| Visit::Enter(arg)));
                    }
                    if self.terms.sort(term) == SortId::BOOL {
                        self.state.jobs.push(EncodingJob::BooleanArgument(term));
                    } else if !is_numeral {
                        self.add_definition(term, budget.options());
                    }
                }
                Visit::Enter(_) => {}
                Visit::Leave(term) => self.finish_compound(term, budget.options()),
            }
        }
        Ok(())
    }

    /// For an application or a sum whose arguments have been encoded.
    fn finish_compound(&mut self, term: TermId, options: &Options) {
        let is_application = self.terms.is_application(term);
        let has_one_inside = self.terms.args(term).iter().any(|&arg| self.state.has_application(arg));
        self.state.term(term).has_application = is_application || has_one_inside;
        let conditions = self.conditions_in_arguments(term);
        // A Boolean application has a value in every model, whatever stands around it.
        if conditions.len() > options.ground.most_tracked_conditions || self.terms.sort(term) == SortId::BOOL {
            for condition in conditions {
                self.kernel.search.require_value(condition);
            }
        } else if !conditions.is_empty() {
            self.state.conditions.insert(term, conditions);
        }
        if is_application {
            self.kernel.add_application(self.terms, term);
        }
    }

    pub(super) fn conditions_in_arguments(&self, term: TermId) -> Vec<Var> {
        let lists = self.terms.args(term).iter().filter_map(|arg| self.state.conditions.get(arg));
        let mut conditions: Vec<_> = lists.flatten().copied().collect();
        conditions.sort_unstable();
        conditions.dedup();
        conditions
    }

    /// Makes a Boolean term equal to `true` or to `false` in every model.
    pub(super) fn encode_boolean_argument(&mut self, term: TermId) {
        let literal = Literal::of(self.terms, term);
        let var = self.queue_both_polarities(literal);
        self.kernel.search.require_value(var);
        for (a, b) in [(term, TermId::TRUE), (term, TermId::FALSE), (TermId::TRUE, TermId::FALSE)] {
            if a != b {
                self.encode_boolean_equality(a, b);
            }
        }
    }

    /// Makes the equality both a connective and an atom of the e-graph.
    fn encode_boolean_equality(&mut self, a: TermId, b: TermId) {
        let equality = Literal::equal(self.terms, a, b);
        self.queue_both_polarities(equality);
        self.kernel.theory_literal(self.terms, equality);
    }

    /// Subjects a lazy predicate to congruence. Unlike a free predicate, it gets a value only where a clause needs one.
    pub(super) fn encode_lazy_predicate(&mut self, predicate: TermId, budget: &mut Budget) -> Result<(), Stop> {
        if !is_first_time(&mut self.state.term(predicate).is_in_egraph) {
            return Ok(());
        }
        for arg in self.terms.args(predicate).to_vec() {
            self.encode_argument(arg, budget)?;
        }
        self.state.term(predicate).has_application = true;
        self.kernel.add_application(self.terms, predicate);
        self.encode_boolean_equality(TermId::TRUE, TermId::FALSE);
        // Of the four clauses of each equality, these are the two that the constant does not satisfy. They only
        // propagate, since all their literals are guards.
        for (constant, cases) in [(TermId::TRUE, [0, 3]), (TermId::FALSE, [1, 2])] {
            let equality = Literal::equal(self.terms, constant, predicate);
            self.kernel.theory_literal(self.terms, equality);
            let clauses = definition(self.terms, equality.atom());
            for case in cases {
                self.add_clause(Rule::Definition(equality.atom(), case as u32), &clauses[case], clauses[case].len());
            }
        }
        Ok(())
    }

    /// Adds the clauses of `ite`, `div` and their like. Each is a unit, or a condition and an equality.
    fn add_definition(&mut self, term: TermId, options: &Options) {
        let is_ite = self.terms.op(term) == Op::Ite;
        for (case, clause) in (0..).zip(definition(self.terms, term)) {
            if let [condition, equality] = clause[..] {
                let state = self.state.term(equality.atom());
                state.is_branch_equality = true;
                if !state.is_enforced[1] {
                    // If it has been encoded, then by lifting, and the theories do not have it yet.
                    state.is_encoded[1] = false;
                }
                let condition = self.queue_both_polarities(condition);
                if is_ite {
                    self.state.conditions.insert(term, vec![condition]);
                } else {
                    self.kernel.search.require_value(condition);
                }
            }
            self.add_clause(Rule::Definition(term, case), &clause, clause.len() - 1);
        }
        if is_ite {
            self.add_ite_bounds(term, options);
        }
    }

    /// An `ite` of two numerals lies between them whatever its condition. A sum of many such terms needs to know.
    fn add_ite_bounds(&mut self, ite: TermId, options: &Options) {
        let [_, then, otherwise] = self.terms.unpack(ite);
        let (Some(first), Some(second)) = (self.terms.number(then), self.terms.number(otherwise)) else { return };
        let (low, high) = if first < second { (then, otherwise) } else { (otherwise, then) };
        let clauses = definition(self.terms, ite);
        let [not_condition, is_then] = [0, 1].map(|position| self.kernel.lit(clauses[0][position]));
        let [condition, is_otherwise] = [0, 1].map(|position| self.kernel.lit(clauses[1][position]));
        let is_degenerate = is_then == is_otherwise || [is_then.var(), is_otherwise.var()].contains(&condition.var());
        if is_degenerate || !options.allows(Heuristic::IteBounds) {
            return;
        }
        let then_entry = self.kernel.log_clause(Rule::Definition(ite, 0), &[not_condition, is_then]);
        let otherwise_entry = self.kernel.log_clause(Rule::Definition(ite, 1), &[condition, is_otherwise]);
        for (sides, sign) in [([ite, high], Number::ONE), ([low, ite], Number::MINUS_ONE)] {
            let atom = self.terms.apply(Op::Le, &sides);
            let bound = self.kernel.theory_literal(self.terms, Literal::new(atom, true));
            // The term equals one of its branches, and each equality implies the bound.
            let mut links = vec![(condition, otherwise_entry)];
            for equality in [is_then, is_otherwise] {
                let has_ite_first = self.terms.args(self.kernel.atom(equality.var()))[0] == ite;
                let weight = if has_ite_first { sign.clone() } else { -&sign };
                let lemma = GroundLemma::Farkas(vec![(equality, weight), (!bound, Number::ONE)]);
                links.push((!equality, self.kernel.search.log.lemma(lemma)));
            }
            let entry = self.kernel.search.log.resolution(then_entry, &links);
            self.kernel.search.add_clause(&[bound], entry);
        }
    }
}
