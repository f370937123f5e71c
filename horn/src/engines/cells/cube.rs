//! Cubes: conjunctions of literals about the parameters of a predicate and about some watched indexes.
//!
//! A fact is in a cube if there are values of the indexes that make the literals true. So a lemma, which is the negation
//! of a cube, holds for all their values.

use crate::engines::blocking::Cube;
use crate::terms::{Inequality, Linear, Op, Sort, Substitution, Term, Terms, is_positive, is_unit};
use crate::tuning::MOST_WATCHED_INDEXES;
use crate::witness::Conjunct;

/// The variables that all cubes use for their indexes.
pub(super) struct Watched {
    pub(super) indexes: Vec<Term>,
    /// For each index, the constant that stands for it in the head of a clause.
    pub(super) skolems: Vec<Term>,
}

impl Watched {
    pub(super) fn new(terms: &mut Terms) -> Self {
        let indexes: Vec<_> = (0..MOST_WATCHED_INDEXES).map(|_| terms.variable(Sort::INT)).collect();
        let skolems = terms.variables_like(&indexes);
        Self { indexes, skolems }
    }

    /// The indexes that occur in `roots`, in their order.
    pub(super) fn used_by(&self, terms: &Terms, roots: &[Term]) -> Vec<Term> {
        let variables = terms.variables(roots);
        self.indexes.iter().copied().filter(|index| variables.contains(index)).collect()
    }

    /// Whether some index occurs in a term.
    pub(super) fn occur_in(&self, terms: &Terms, term: Term) -> bool {
        !self.used_by(terms, &[term]).is_empty()
    }

    /// The first index that does not occur in `roots`.
    pub(super) fn unused_by(&self, terms: &Terms, roots: &[Term]) -> Option<Term> {
        let variables = terms.variables(roots);
        self.indexes.iter().copied().find(|index| !variables.contains(index))
    }

    /// The lemma that excludes a cube, with as few indexes as it needs.
    pub(super) fn lemma(&self, terms: &mut Terms, cube: &[Term]) -> Conjunct {
        let mut literals = cube.to_vec();
        for index in self.used_by(terms, cube).into_iter().rev() {
            if let Some(value) = fixed_value(terms, &literals, index, |terms, value| !terms.has_read(value)) {
                literals = terms.substitute_all(&literals, &mut Substitution::from_iter([(index, value)]));
            } else if let Some(shadow) = without_bounds(terms, &literals, index) {
                literals = shadow;
            }
        }
        let formula = terms.not_all(&literals);
        Conjunct { variables: self.used_by(terms, &[formula]), formula }
    }
}

/// The literals as a cube.
pub(super) fn sorted(mut literals: Vec<Term>) -> Cube {
    literals.retain(|&literal| literal != Term::TRUE);
    literals.sort_unstable();
    literals.dedup();
    literals
}

/// The reads in `roots`, each after those in its own index.
pub(super) fn reads(terms: &Terms, roots: &[Term]) -> Vec<Term> {
    let mut subterms = terms.subterms(roots);
    subterms.retain(|&term| terms.op(term) == Op::Select);
    subterms
}

/// What an integer variable equals if `form` is zero, provided that it can be solved for without dividing.
pub(super) fn solved(terms: &mut Terms, form: &Linear, variable: Term) -> Option<Term> {
    if !form.coefficient(variable).is_some_and(is_unit) {
        return None;
    }
    let value = terms.sum(form.solved_for(variable)?, Sort::INT);
    if terms.mentions(value, variable) { None } else { Some(value) }
}

/// A suitable term that is both an upper and a lower bound of the index among the literals.
pub(super) fn fixed_value(
    terms: &mut Terms,
    literals: &[Term],
    index: Term,
    is_suitable: impl Fn(&mut Terms, Term) -> bool,
) -> Option<Term> {
    for &literal in literals {
        let Some(Inequality { form, .. }) = terms.inequality(literal) else { continue };
        let Some(value) = solved(terms, &form, index) else { continue };
        let converse = terms.compare(Inequality { form: form.negated(), is_strict: false });
        if literals.contains(&converse) && is_suitable(terms, value) {
            return Some(value);
        }
    }
    None
}

/// Eliminates an index that occurs only in bounds on it, as Fourier and Motzkin do.
fn without_bounds(terms: &mut Terms, literals: &[Term], index: Term) -> Option<Vec<Term>> {
    let (mut rest, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
    for &literal in literals {
        if !terms.mentions(literal, index) {
            rest.push(literal);
            continue;
        }
        let form = terms.inequality(literal)?.form;
        let bound = solved(terms, &form, index)?;
        if form.coefficient(index).is_some_and(is_positive) {
            upper.push(bound);
        } else {
            lower.push(bound);
        }
    }
    for &low in &lower {
        for &high in &upper {
            rest.push(terms.at_most(low, high));
        }
    }
    Some(rest)
}
