//! Lifts `ite` terms over numerals out of comparisons (Kim, Somenzi and Jin, *Efficient Term-ITE Conversion for
//! Satisfiability Modulo Theories*, 2009).
//!
//! A program counter is often a deep tree of `ite` terms over numerals. As `c ∧ a = 7 ∨ ¬c ∧ b = 7`, and so on down to
//! the numerals, `(ite c a b) = 7` is propositional, and arithmetic never gets the tree.

use std::sync::Arc;

use crate::options::{Heuristic, Options};
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, Op, SortId, TermId, Terms};

/// One branch of an `ite` term.
#[derive(Clone, Copy)]
pub(super) struct IteBranch {
    pub(super) ite: TermId,
    /// 0 for the first branch and 1 for the second, as in the term's definition.
    pub(super) case: u32,
    /// True when the term has this branch's value.
    pub(super) condition: Literal,
}

/// What a literal comes to when an `ite` term in it is replaced by a branch.
#[derive(Clone, Copy)]
pub(super) enum Residue {
    False,
    /// A comparison that is false at every value of its one `ite` tree. The search takes it for `false`, and only a
    /// proof looks inside.
    Unsatisfiable(Literal),
    Open(Literal),
}

/// In the given branch, `from` implies the residue. With no branch, the residue is `from` in normal form.
#[derive(Clone, Copy)]
pub(super) struct LiftStep {
    pub(super) from: Literal,
    pub(super) branch: Option<IteBranch>,
    pub(super) residue: Residue,
}

impl LiftStep {
    /// The residue, unless the search takes it for `false`.
    pub(super) fn conclusion(self) -> Option<Literal> {
        if let Residue::Open(literal) = self.residue { Some(literal) } else { None }
    }

    /// Its first literal is its guard.
    pub(super) fn clause(self) -> Vec<Literal> {
        let mut clause = vec![!self.from];
        clause.extend(self.branch.map(|branch| !branch.condition));
        clause.extend(self.conclusion());
        clause.dedup();
        clause
    }
}

/// `form = 0`, `form ≤ 0` or `form < 0`, or the negation of that.
struct LinearComparison {
    form: Linear,
    op: Op,
    is_positive: bool,
}

enum NormalForm {
    Constant(bool),
    Literal(Literal),
}

impl LinearComparison {
    fn of(terms: &Terms, literal: Literal) -> Self {
        let (atom, is_positive) = (literal.atom(), literal.is_positive());
        if terms.op(atom) == Op::Eq {
            let [left, right] = terms.unpack(atom);
            return Self { form: terms.difference(left, right), op: Op::Eq, is_positive };
        }
        let (form, is_strict) = terms.inequality(atom, true);
        Self { form, op: if is_strict { Op::Lt } else { Op::Le }, is_positive }
    }

    /// Its truth where the form has this value.
    fn holds_at(&self, value: &Number) -> bool {
        let atom_holds = match self.op {
            Op::Eq => value.is_zero(),
            Op::Lt => value.is_negative(),
            _ => !value.is_positive(),
        };
        atom_holds == self.is_positive
    }

    fn normal_form(self, terms: &mut Terms) -> NormalForm {
        let Some((_, first_factor)) = self.form.monomials.first() else {
            return NormalForm::Constant(self.holds_at(&self.form.constant));
        };
        let form = if self.op == Op::Eq && first_factor.is_negative() { self.form.negated() } else { self.form };
        let is_integral = form.constant.is_integer() && form.content().is_integer() && terms.is_integral(&form);
        let sides = terms.sides(form, if is_integral { SortId::INT } else { SortId::REAL });
        let atom = terms.apply(self.op, &sides);
        let literal = Literal::of(terms, atom);
        NormalForm::Literal(if self.is_positive { literal } else { !literal })
    }
}

/// Splits a literal on its oldest `ite` term, so that one tree is finished before the next is begun. A branch in which
/// the literal is true has no step.
pub(super) fn split_on_ite(terms: &mut Terms, from: Literal) -> Vec<LiftStep> {
    let comparison = LinearComparison::of(terms, from);
    let &(ite, ref factor) = comparison.form.monomials.first().expect("it has an `ite` term");
    let [condition, then, otherwise] = terms.unpack(ite);
    let condition = Literal::of(terms, condition);
    let mut steps = Vec::new();
    for (case, condition, value) in [(0, condition, then), (1, !condition, otherwise)] {
        let form = comparison.form.plus(factor, &terms.difference(value, ite));
        let residue = match (LinearComparison { form, ..comparison }).normal_form(terms) {
            NormalForm::Constant(true) => continue,
            NormalForm::Constant(false) => Residue::False,
            NormalForm::Literal(literal) => Residue::Open(literal),
        };
        steps.push(LiftStep { from, branch: Some(IteBranch { ite, case, condition }), residue });
    }
    steps
}

/// The terms at the tips of an `ite` tree. They are counted without sharing.
#[derive(Clone)]
struct TreeTips {
    numerals: u32,
    others: u32,
    /// All values of the tree, ascending, if they are known and few.
    values: Option<Arc<[Number]>>,
}

impl TreeTips {
    fn union(self, other: Self, most_values: usize) -> Self {
        let mut values = None;
        if let (Some(own), Some(others)) = (self.values, other.values) {
            let mut all = [&own[..], &others[..]].concat();
            all.sort();
            all.dedup();
            if all.len() <= most_values {
                values = Some(all.into());
            }
        }
        Self {
            numerals: self.numerals.saturating_add(other.numerals),
            others: self.others.saturating_add(other.others),
            values,
        }
    }
}

#[derive(Default)]
pub(super) struct Lifter {
    /// By `ite` term.
    tips: Map<TermId, TreeTips>,
    lifted_count: usize,
}

impl Lifter {
    pub(super) fn lifted_count(&self) -> usize {
        self.lifted_count
    }

    /// There are none for an `ite` term that has not been visited.
    fn known_tips(&self, terms: &Terms, term: TermId) -> Option<TreeTips> {
        match terms.number(term) {
            Some(value) => Some(TreeTips { numerals: 1, others: 0, values: Some([value.clone()].into()) }),
            None if terms.op(term) == Op::Ite => self.tips.get(&term).cloned(),
            None => Some(TreeTips { numerals: 0, others: 1, values: None }),
        }
    }

    fn tips(&mut self, terms: &Terms, root: TermId, options: &Options) -> TreeTips {
        if let Some(tips) = self.known_tips(terms, root) {
            return tips;
        }
        let mut stack = vec![root];
        while let Some(&ite) = stack.last() {
            let [_, then, otherwise] = terms.unpack(ite);
            match (self.known_tips(terms, then), self.known_tips(terms, otherwise)) {
                (None, _) => stack.push(then),
                (_, None) => stack.push(otherwise),
                (Some(first), Some(second)) => {
                    self.tips.insert(ite, first.union(second, options.ground.most_ite_values));
                    stack.pop();
                }
            }
        }
        self.tips[&root].clone()
    }

    /// The truth of a comparison of one tree, if it is the same at all the tree's values.
    fn constant_truth(&mut self, terms: &Terms, literal: Literal, options: &Options) -> Option<bool> {
        let comparison = LinearComparison::of(terms, literal);
        let [(tree, factor)] = &comparison.form.monomials[..] else { return None };
        let values = self.tips(terms, *tree, options).values?;
        let holds_at = |value: &Number| comparison.holds_at(&(&(factor * value) + &comparison.form.constant));
        let varies = if comparison.op == Op::Eq {
            let solution = &-&comparison.form.constant / factor;
            values.len() > 1 && values.binary_search(&solution).is_ok()
        } else {
            holds_at(&values[0]) != holds_at(&values[values.len() - 1])
        };
        if varies { None } else { Some(holds_at(&values[0])) }
    }

    /// Whether a form is a sum of few trees that end in numerals. A single tree may end in as many other terms.
    fn is_worth_lifting(&mut self, terms: &Terms, form: &Linear, is_residue: bool, options: &Options) -> bool {
        let limits = &options.ground;
        let mut most_numerals = 0;
        for leaf in form.keys() {
            let tips = self.tips(terms, leaf, options);
            let tolerated_others = if form.monomials.len() == 1 { tips.numerals } else { 0 };
            if tips.numerals == 0 || tips.others > tolerated_others || form.monomials.len() > limits.most_lifted_trees {
                return false;
            }
            most_numerals = most_numerals.max(tips.numerals);
        }
        let is_large = most_numerals >= if is_residue { 1 } else { limits.fewest_lifted_numerals };
        is_large && self.lifted_count <= limits.lifts_per_ite * self.tips.len()
    }

    /// The steps that give a literal of arithmetic its meaning in place of the theory, if it is worth lifting.
    pub(super) fn lift(
        &mut self,
        terms: &mut Terms,
        from: Literal,
        is_residue: bool,
        options: &Options,
    ) -> Option<Vec<LiftStep>> {
        let comparison = LinearComparison::of(terms, from);
        if !self.is_worth_lifting(terms, &comparison.form, is_residue, options)
            || !options.allows(Heuristic::IteLifting)
        {
            return None;
        }
        self.lifted_count += 1;
        let NormalForm::Literal(normal) = comparison.normal_form(terms) else { return None };
        let candidates = if normal == from && self.constant_truth(terms, from, options).is_none() {
            split_on_ite(terms, from)
        } else {
            vec![LiftStep { from, branch: None, residue: Residue::Open(normal) }]
        };
        let mut steps = Vec::new();
        for mut step in candidates {
            if let Residue::Open(residue) = step.residue {
                match self.constant_truth(terms, residue, options) {
                    Some(true) => continue,
                    Some(false) => step.residue = Residue::Unsatisfiable(residue),
                    None => {}
                }
            }
            steps.push(step);
        }
        Some(steps)
    }
}
