//! Restates a loop as a transition system over the paper's arrays, which are finite and have `diff`.
//!
//! The loop's guard bounds a counter, and so gives the number of passes that remain after the present one. The cells that
//! one access of the loop meets, pass by pass, make a finite array, numbered by that number. So `b[i] = a[n - i]` under
//! `i < n` becomes `B[r] = A[r]` with `r = n - 1 - i`, which runs down to 0 whichever way the loop runs. Accesses that may
//! meet the same cell are taken to be apart, which is harmless in a source of candidates.

use crate::clauses::{Clause, Predicate, System};
use crate::engines::strides::{Stride, Strides};
use crate::terms::{Linear, Number, Op, Sort, Substitution, Term, Terms, is_positive, is_unit, substitution};
use crate::witness::Conjunct;

/// The cells of an array parameter that one access meets.
pub(super) struct FiniteArray {
    array: Term,
    /// Over the parameters.
    index: Term,
    /// The variable for the finite array of those cells.
    pub(super) finite: Term,
}

pub(super) struct FiniteLoop<'a> {
    parameters: &'a [Term],
    strides: &'a Strides,
    /// The clauses from the predicate to itself.
    passes: Vec<&'a Clause>,
    pub(super) counter: &'a Stride,
    /// The number of passes after the present one, over the parameters.
    pub(super) remaining: Term,
    pub(super) accesses: Vec<FiniteArray>,
}

impl<'a> FiniteLoop<'a> {
    /// `None` unless the predicate has a loop whose guard bounds a counter that moves by one.
    pub(super) fn new(
        terms: &mut Terms,
        system: &'a System,
        predicate: Predicate,
        strides: &'a Strides,
    ) -> Option<Self> {
        let passes: Vec<_> = system.clauses.iter().filter(|clause| clause.is_loop_of(predicate)).collect();
        let guards = terms.conjuncts(passes.first()?.constraint);
        let parameters = system.parameters(predicate);
        let (counter, remaining) =
            guards.into_iter().find_map(|guard| bounded_counter(terms, parameters, strides, guard))?;

        let mut accesses: Vec<FiniteArray> = Vec::new();
        let roots: Vec<_> = passes.iter().flat_map(|clause| clause.roots()).collect();
        for term in terms.subterms(&roots) {
            let (Op::Select | Op::Store, &[array, index, ..]) = (terms.op(term), terms.args(term)) else { continue };
            let array = terms.unwritten(array);
            let Some((Sort::INT, element_sort)) = terms.array_parts(terms.sort(array)) else { continue };
            let is_flat = terms.array_parts(element_sort).is_none();
            let is_new = accesses.iter().all(|known| (known.array, known.index) != (array, index));
            let is_moving = is_scalar_over(terms, parameters, index) && !strides.is_steady(terms, index);
            if is_flat && is_new && is_moving && parameters.contains(&array) {
                accesses.push(FiniteArray { array, index, finite: terms.variable(terms.sort(array)) });
            }
        }
        Some(Self { parameters, strides, passes, counter, remaining, accesses })
    }

    /// The variables that a pass changes.
    pub(super) fn state(&self) -> Vec<Term> {
        self.strides.varying.iter().copied().chain(self.accesses.iter().map(|access| access.finite)).collect()
    }

    /// That one pass leads from the `state` to `next`. Its other variables are new.
    pub(super) fn pass(&self, terms: &mut Terms, next: &[Term]) -> Term {
        let cases: Vec<_> = self.passes.iter().map(|clause| self.pass_by(terms, clause, next)).collect();
        terms.or(&cases)
    }

    /// That one clause of the loop leads from the `state` to `next`.
    fn pass_by(&self, terms: &mut Terms, clause: &Clause, next: &[Term]) -> Term {
        let argument = substitution(self.parameters, clause.head_arguments());
        let scalars: Vec<_> = self.strides.varying.iter().map(|parameter| argument[parameter]).collect();
        let elements: Vec<_> =
            self.accesses.iter().map(|access| element_at(terms, argument[&access.array], access.index)).collect();
        let mut images = self.over_finite_arrays(terms, &[&scalars[..], &elements, &[clause.constraint]].concat());

        let mut values = terms.substitute_all(&scalars, &mut images);
        for (access, element) in self.accesses.iter().zip(elements) {
            let element = terms.substitute(element, &mut images);
            if element == terms.select(access.finite, self.remaining) {
                values.push(access.finite);
            } else {
                let sort = terms.sort(access.finite);
                values.push(terms.apply(Op::Store, &[access.finite, self.remaining, element], sort));
            }
        }
        let mut parts = vec![terms.substitute(clause.constraint, &mut images)];
        parts.extend(terms.equalities(next, &values));
        terms.and(&parts)
    }

    /// The substitution by which each access in some terms of a clause reads its finite array. Local variables, and
    /// whatever else is said of arrays, become new variables.
    fn over_finite_arrays(&self, terms: &mut Terms, roots: &[Term]) -> Substitution {
        let mut images = Substitution::default();
        for term in terms.subterms(roots) {
            let is_local = terms.is_variable(term) && !self.parameters.contains(&term);
            if !terms.is_array(term) && (is_local || terms.args(term).iter().any(|&arg| terms.is_array(arg))) {
                images.insert(term, terms.variable(terms.sort(term)));
            }
        }
        for access in &self.accesses {
            let read = terms.select(access.array, access.index);
            images.insert(read, terms.select(access.finite, self.remaining));
        }
        images
    }

    /// The value that the counter has when so many passes remain.
    fn counter_at(&self, terms: &mut Terms, remaining: Term) -> Term {
        let passes = terms.difference(self.remaining, remaining);
        terms.sum(Linear::leaf(self.counter.parameter).plus(passes.scaled(&self.counter.step)), Sort::INT)
    }

    /// The values of the counters when the loop has run to its bound.
    pub(super) fn at_end(&self, terms: &mut Terms) -> Substitution {
        let none_remains = terms.int(-1);
        let value = self.counter_at(terms, none_remains);
        self.strides.in_other_pass(terms, self.counter, value)
    }

    /// That the counter reaches `value` no sooner than `start`.
    pub(super) fn is_from(&self, terms: &mut Terms, start: Term, value: Term) -> Term {
        if is_positive(&self.counter.step) { terms.at_most(start, value) } else { terms.at_most(value, start) }
    }

    /// Says of the parameters what a formula says of `diff(A, B)`, for the passes from the counter's value `start` on.
    ///
    /// A bound from above on the greatest index at which the arrays differ holds of each such index. So `A = B ∨ φ(diff(A, B))`
    /// becomes `∀r. A[r] ≠ B[r] → φ(r)`. `None` if the formula says something else of the finite arrays.
    pub(super) fn quantified(
        &self,
        terms: &mut Terms,
        formula: Term,
        pair: [Term; 2],
        start: Term,
    ) -> Option<Conjunct> {
        let ([a, b], bound_variable) = (pair, terms.variable(Sort::INT));
        let mut in_that_pass = Substitution::from_iter([(self.counter.parameter, bound_variable)]);
        let place = terms.substitute(self.remaining, &mut in_that_pass);
        let mut images = Substitution::from_iter([(terms.equal(a, b), Term::FALSE)]);
        images.extend([[a, b], [b, a]].map(|arrays| (terms.apply(Op::Diff, &arrays, Sort::INT), place)));
        let claim = terms.substitute(formula, &mut images);

        let (zero, cells) = (terms.int(0), pair.map(|array| terms.select(array, place)));
        let range = [self.is_from(terms, start, bound_variable), terms.at_most(zero, place)];
        let cases = [terms.not_all(&range), terms.equal(cells[0], cells[1]), claim];
        let formula = terms.or(&cases);
        let formula = self.over_parameters(terms, formula);
        let is_own = |variable: &Term| *variable == bound_variable || self.parameters.contains(variable);
        if !terms.variables(&[formula]).iter().all(is_own) {
            return None;
        }
        Some(Conjunct { variables: vec![bound_variable], formula })
    }

    /// Replaces the reads of the finite arrays by reads of the cells that they stand for.
    fn over_parameters(&self, terms: &mut Terms, formula: Term) -> Term {
        let mut images = Substitution::default();
        for term in terms.subterms(&[formula]) {
            if let (Op::Select, &[finite, place]) = (terms.op(term), terms.args(term))
                && let Some(access) = self.accesses.iter().find(|access| access.finite == finite)
            {
                let value = self.counter_at(terms, place);
                let mut in_that_pass = self.strides.in_other_pass(terms, self.counter, value);
                let index = terms.substitute(access.index, &mut in_that_pass);
                images.insert(term, terms.select(access.array, index));
            }
        }
        terms.substitute(formula, &mut images)
    }
}

/// Whether a term has no arrays, and no variables but the parameters.
pub(super) fn is_scalar_over(terms: &Terms, parameters: &[Term], term: Term) -> bool {
    let is_allowed = |&part: &Term| !terms.is_array(part) && (!terms.is_variable(part) || parameters.contains(&part));
    terms.subterms(&[term]).iter().all(is_allowed)
}

/// The counter that a guard bounds by a steady term, and how many passes then remain.
fn bounded_counter<'a>(
    terms: &mut Terms,
    parameters: &[Term],
    strides: &'a Strides,
    guard: Term,
) -> Option<(&'a Stride, Term)> {
    let slack = terms.inequality(guard)?.form.negated();
    let uses_up_slack = |counter: &&Stride| {
        let coefficient = slack.coefficient(counter.parameter);
        is_unit(&counter.step) && coefficient.is_some_and(|factor| factor * &counter.step == Number::NEG_ONE)
    };
    let counter = strides.counters.iter().find(uses_up_slack)?;
    let is_steady = |terms: &mut Terms, leaf| leaf == counter.parameter || strides.is_steady(terms, leaf);
    if !is_scalar_over(terms, parameters, guard) || !slack.leaves().all(|leaf| is_steady(terms, leaf)) {
        return None;
    }
    Some((counter, terms.sum(slack, Sort::INT)))
}

/// The element of an array at an index, read through its choices. A write at another term is taken to miss the cell.
fn element_at(terms: &mut Terms, array: Term, index: Term) -> Term {
    let mut elements = Substitution::default();
    for part in terms.subterms_unless(&[array], |part| terms.sort(part) != terms.sort(array)) {
        let element = match (terms.op(part), terms.args(part)) {
            (Op::Ite, &[condition, a, b]) => terms.ite(condition, elements[&a], elements[&b]),
            (Op::Store, &[_, written, element]) if written == index => element,
            (Op::Store, &[below, ..]) => elements[&below],
            _ => terms.select(part, index),
        };
        elements.insert(part, element);
    }
    elements[&array]
}
