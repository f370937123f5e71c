//! Constructors that keep formulas in a normal form, in which interpolants are built and simplified.
//!
//! A normal formula is made of `and` and `or` over atoms and negated atoms. An atom of arithmetic compares a sum with
//! coprime coefficients, the first positive, to a numeral, by `=`, `<=` or, over the reals only, `<`.

mod arithmetic;
mod arrays;
mod deep_ites;
mod junctions;

pub(crate) use junctions::{absorbing, dual};

use crate::budget::{Budget, Stop};
use crate::proof::Literal;
use crate::terms::{Map, Op, Set, SortId, TermId, Terms, Theory};

/// A theory's normal forms. Each method is offered everything, and declines what belongs to another theory.
pub(crate) trait TheoryNormalForms: Sync {
    /// The normal form of one of its operators, with these normal arguments in place of those of `term`.
    fn application(&self, rewriter: &mut Rewriter, term: TermId, args: &[TermId]) -> Option<TermId>;

    /// The normal form of an equality of two different normal terms, ascending.
    fn equality(&self, _: &mut Rewriter, _: TermId, _: TermId) -> Option<TermId> {
        None
    }

    /// Whether two normal terms of one sort differ in every model, as far as a glance shows.
    fn plainly_differ(&self, _: &Terms, _: TermId, _: TermId) -> bool {
        false
    }

    /// Whether a nest of terms like this one has a normal form that is no larger than one of them.
    fn is_collapsible(&self, _: &Terms, _: TermId) -> bool {
        false
    }
}

pub(crate) struct Rewriter {
    pub(crate) terms: Terms,
    /// The language that formulas have to stay within.
    pub(crate) language: Theory,
    theories: &'static [&'static dyn TheoryNormalForms],
    /// The terms that stay as they are written.
    deep_ites: Set<TermId>,
    normal_forms: Map<TermId, TermId>,
    /// Of junctions.
    negations: Map<TermId, TermId>,
    /// The summands, writes and pairs that have been gone through. One term can stand for any number of them.
    visits: u64,
}

impl Terms {
    /// The arguments and leaves of the formulas' shared graph: the measure of an answer's size.
    pub(crate) fn size(&self, formulas: &[TermId]) -> usize {
        self.subterms(formulas).into_iter().map(|term| self.args(term).len().max(1)).sum()
    }
}

impl Rewriter {
    pub(crate) fn new(terms: Terms, language: Theory, theories: &'static [&'static dyn TheoryNormalForms]) -> Self {
        Self {
            terms,
            language,
            theories,
            deep_ites: Set::default(),
            normal_forms: Map::default(),
            negations: Map::default(),
            visits: 0,
        }
    }

    /// The normal form of any term.
    pub(crate) fn normalise(&mut self, root: TermId) -> TermId {
        if let Some(&known) = self.normal_forms.get(&root) {
            return known;
        }
        for term in self.not_yet_normalised(root) {
            self.normalise_top(term);
        }
        self.normal_forms[&root]
    }

    /// The same for a whole formula of the user's, whose normal form can be quadratically larger.
    pub(crate) fn normalise_within(&mut self, root: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
        for term in self.not_yet_normalised(root) {
            let visits_before = self.visits;
            self.normalise_top(term);
            budget.spend((self.visits - visits_before) / 8)?;
        }
        Ok(self.normal_forms[&root])
    }

    fn not_yet_normalised(&self, root: TermId) -> Vec<TermId> {
        self.terms.subterms_unless(&[root], |term| self.normal_forms.contains_key(&term))
    }

    /// For a term whose arguments have their normal forms.
    fn normalise_top(&mut self, term: TermId) {
        let args: Vec<_> = self.terms.args(term).iter().map(|arg| self.normal_forms[arg]).collect();
        let normal = self.rebuild(term, &args);
        self.normal_forms.insert(term, normal);
    }

    pub(crate) fn literal(&mut self, literal: Literal) -> TermId {
        let atom = self.normalise(literal.atom());
        self.signed(atom, literal.is_positive())
    }

    /// The normal form of `term` with these normal arguments in place of its own.
    pub(crate) fn rebuild(&mut self, term: TermId, args: &[TermId]) -> TermId {
        match (self.terms.op(term), args) {
            (_, []) if !self.terms.is_junction(term) => term,
            (op @ (Op::And | Op::Or), _) => self.junction(op, args),
            (Op::Not, &[a]) => self.not(a),
            (Op::Implies, &[a, b]) => self.implies(a, b),
            (Op::Eq, &[a, b]) => self.equal(a, b),
            (Op::Xor, &[a, b]) => self.unequal(a, b),
            (Op::Distinct, _) => self.distinct(args),
            (Op::Ite, &[condition, a, b]) => self.ite(condition, a, b),
            (op @ (Op::Le | Op::Lt), &[a, b]) => self.compare(self.terms.difference(a, b), op == Op::Lt),
            (op @ (Op::Ge | Op::Gt), &[a, b]) => self.compare(self.terms.difference(b, a), op == Op::Gt),
            (Op::Select, &[array, index]) => self.select(array, index),
            (Op::Diff, &[a, b]) => self.diff(a, b),
            (Op::Len, &[a]) => {
                let empty = self.terms.empty_like(a);
                self.diff(a, empty)
            }
            _ => {
                for theory in self.theories {
                    if let Some(normal) = theory.application(self, term, args) {
                        return normal;
                    }
                }
                let term = self.terms.with_args(term, args);
                if self.terms.is_sum(term) { term } else { self.application(term) }
            }
        }
    }

    /// The normal form of an application whose arguments are normal, but for their sums.
    fn application(&mut self, term: TermId) -> TermId {
        let mut args = self.terms.args(term).to_vec();
        for arg in &mut args {
            *arg = self.argument(*arg);
        }
        self.as_floor(term, &args).unwrap_or_else(|| self.terms.with_args(term, &args))
    }

    /// A normal term as an argument of something that is no sum. Sums are put in order only here, where they end, so
    /// that a long chain of additions is walked once.
    pub(crate) fn argument(&mut self, term: TermId) -> TermId {
        if !self.terms.is_sum(term) {
            return term;
        }
        let form = self.terms.linear(term);
        self.visits += form.monomials.len() as u64;
        self.terms.sum(&form, self.terms.sort(term))
    }

    /// See [`TheoryNormalForms::is_collapsible`].
    pub(crate) fn is_collapsible(&self, term: TermId) -> bool {
        self.theories.iter().any(|theory| theory.is_collapsible(&self.terms, term))
    }

    fn distinct(&mut self, args: &[TermId]) -> TermId {
        let mut disequalities = Vec::new();
        for (position, &a) in args.iter().enumerate() {
            self.visits += position as u64;
            for &b in &args[..position] {
                disequalities.push(self.unequal(a, b));
            }
        }
        self.and(&disequalities)
    }

    pub(crate) fn ite(&mut self, condition: TermId, a: TermId, b: TermId) -> TermId {
        let (a, b) = (self.argument(a), self.argument(b));
        if condition == TermId::TRUE || a == b {
            a
        } else if condition == TermId::FALSE {
            b
        } else if self.terms.sort(a) == SortId::BOOL {
            let cases = [self.implies(condition, a), self.or(&[condition, b])];
            self.and(&cases)
        } else {
            self.terms.apply(Op::Ite, &[condition, a, b])
        }
    }

    pub(crate) fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b {
            return TermId::TRUE;
        }
        if self.terms.sort(a).is_numeric() {
            return self.is_zero(self.terms.difference(a, b));
        }
        let (a, b) = (a.min(b), a.max(b));
        for theory in self.theories {
            if theory.plainly_differ(&self.terms, a, b) {
                return TermId::FALSE;
            }
            if let Some(normal) = theory.equality(self, a, b) {
                return normal;
            }
        }
        match (a, b) {
            (TermId::TRUE, other) => other,
            (TermId::FALSE, other) => self.not(other),
            (a, b) if self.terms.op(a) == Op::Not => self.unequal(self.terms.args(a)[0], b),
            (a, b) if self.terms.op(b) == Op::Not => self.unequal(a, self.terms.args(b)[0]),
            (a, b) => self.terms.apply(Op::Eq, &[a, b]),
        }
    }

    pub(crate) fn unequal(&mut self, a: TermId, b: TermId) -> TermId {
        let equal = self.equal(a, b);
        self.not(equal)
    }
}
