//! What an invariant may say at one place in the program.

use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Map, Number, TermId};

/// A sum, with the upper bounds that it may turn out to have, descending. There is at least one.
#[derive(Clone)]
pub(super) struct Template {
    pub(super) sum: Linear,
    pub(super) bounds: Vec<Number>,
}

#[derive(Default)]
pub(super) struct Vocabulary {
    /// The numeric terms between which equalities and congruences are sought, ascending.
    pub(super) leaves: Vec<TermId>,
    /// Over the leaves.
    pub(super) templates: Vec<Template>,
    /// By sum: the position of its template.
    positions: Map<Linear, usize>,
    /// Atoms that are not of arithmetic, and may stay true or stay false.
    pub(super) atoms: Vec<TermId>,
}

impl Vocabulary {
    /// One without templates.
    pub(super) fn new(mut leaves: Vec<TermId>, mut atoms: Vec<TermId>) -> Self {
        for terms in [&mut leaves, &mut atoms] {
            terms.sort_unstable();
            terms.dedup();
        }
        Self { leaves, atoms, ..Self::default() }
    }

    /// Proposes bounds on each leaf, on the sums and differences of two, and on the forms that the loop compares with 0.
    pub(super) fn add_usual_templates(&mut self, compared: &[Linear], budget: &mut Budget) -> Result<(), Stop> {
        let options = &budget.options().interpolation;
        let has_few_leaves = self.leaves.len() <= options.most_leaves_for_octagons;
        let mut numerals = Vec::new();
        if compared.len() <= options.most_tests_for_thresholds {
            numerals.extend(compared.iter().map(|form| form.constant.abs()));
            numerals.sort_unstable();
            numerals.dedup();
        }

        let leaves = self.leaves.clone();
        for (position, &leaf) in leaves.iter().enumerate() {
            budget.spend(1 + numerals.len() as u64)?;
            self.add_templates(Linear::leaf(leaf));
            for numeral in &numerals {
                self.add_templates(Linear::leaf(leaf).shifted(&-numeral));
            }
            if has_few_leaves {
                for &other in &leaves[..position] {
                    self.add_templates(Linear::leaf(other).plus(&Number::ONE, &Linear::leaf(leaf)));
                    self.add_templates(Linear::leaf(other).minus(&Linear::leaf(leaf)));
                }
            }
        }
        for form in compared {
            budget.spend(1 + form.monomials.len() as u64)?;
            self.add_templates(form.clone());
            self.add_templates(Linear { constant: Number::ZERO, ..form.clone() });
        }
        Ok(())
    }

    /// Proposes that a form is at most -1, 0 or 1, and the same for its negation.
    pub(super) fn add_templates(&mut self, form: Linear) {
        for mut sum in [form.clone(), form.negated()] {
            let middle = -&std::mem::take(&mut sum.constant);
            let bounds = self.bounds_of(sum);
            for offset in [-1, 0, 1] {
                let bound = &middle + &offset.into();
                if let Err(position) = bounds.binary_search_by(|other| bound.cmp(other)) {
                    bounds.insert(position, bound);
                }
            }
        }
    }

    /// The bounds of a sum's template, which is made if there is none.
    fn bounds_of(&mut self, sum: Linear) -> &mut Vec<Number> {
        let position = *self.positions.entry(sum.clone()).or_insert(self.templates.len());
        if position == self.templates.len() {
            self.templates.push(Template { sum, bounds: Vec::new() });
        }
        &mut self.templates[position].bounds
    }
}
