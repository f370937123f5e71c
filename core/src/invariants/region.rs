//! What all the states seen so far under one guard have in common.

use super::hull::{Hull, Point};
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Number, Op, SortId, TermId};

const LARGEST_MODULUS: i64 = 64;

/// A sum, with the upper bounds that it may turn out to have, descending.
#[derive(Clone)]
pub(super) struct Template {
    pub(super) sum: Linear,
    pub(super) bounds: Vec<Number>,
}

#[derive(Clone)]
pub(super) struct Vocabulary {
    /// Numeric, ascending.
    pub(super) leaves: Vec<TermId>,
    pub(super) templates: Vec<Template>,
    /// Atoms that are not of arithmetic.
    pub(super) atoms: Vec<TermId>,
}

pub(super) struct Region {
    pub(super) guard: TermId,
    /// Less the bounds and the atoms that have not held.
    templates: Vec<Template>,
    leaves: Vec<TermId>,
    truths: Vec<(TermId, Option<bool>)>,
    /// None before the first state.
    hull: Option<Hull>,
}

impl Region {
    pub(super) fn new(guard: TermId, vocabulary: &Vocabulary) -> Self {
        let Vocabulary { leaves, templates, atoms } = vocabulary.clone();
        Self { guard, templates, leaves, truths: atoms.into_iter().map(|atom| (atom, None)).collect(), hull: None }
    }

    /// Takes in a state, in which `value` gives each term a number: 1 for a true formula.
    pub(super) fn add(&mut self, mut value: impl FnMut(TermId) -> Number) {
        let point: Point = self.leaves.iter().map(|&leaf| (leaf, value(leaf))).collect();
        for Template { sum, bounds } in &mut self.templates {
            let own =
                sum.monomials.iter().fold(Number::ZERO, |total, (leaf, factor)| &total + &(factor * &point[leaf]));
            bounds.retain(|bound| *bound > own || (*bound == own && self.hull.is_some()));
            bounds.extend(self.hull.is_none().then_some(own));
        }
        self.templates.retain(|template| !template.bounds.is_empty());
        self.truths.retain_mut(|(atom, truth)| {
            let now = value(*atom).is_one();
            *truth.get_or_insert(now) == now
        });
        self.hull.get_or_insert_with(|| Hull::new(&self.leaves, &point)).add(&point);
    }

    /// Formulas that hold in all those states, and wherever the guard is false.
    pub(super) fn conjuncts(&self, rewriter: &mut Rewriter, with_congruences: bool) -> Vec<TermId> {
        let Some(hull) = &self.hull else { return vec![rewriter.not(self.guard)] };
        let (zeros, wholes) = hull.constraints();
        let fixed: Vec<_> = zeros.iter().filter(|form| form.monomials.len() == 1).flat_map(Linear::keys).collect();
        let mut facts: Vec<_> = zeros.into_iter().map(|form| rewriter.is_zero(form)).collect();
        facts.extend(wholes.iter().filter(|_| with_congruences).filter_map(|form| congruence(rewriter, form)));
        for Template { sum, bounds } in
            self.templates.iter().filter(|own| !own.sum.keys().all(|leaf| fixed.contains(&leaf)))
        {
            facts.push(rewriter.compare(sum.clone().shifted(&-&bounds[bounds.len() - 1]), false));
        }
        facts.extend(
            self.truths.iter().map(|&(atom, truth)| if truth == Some(true) { atom } else { rewriter.not(atom) }),
        );
        facts.into_iter().map(|fact| rewriter.implies(self.guard, fact)).collect()
    }
}

/// Says that a form with fractional coefficients is an integer.
fn congruence(rewriter: &mut Rewriter, form: &Linear) -> Option<TermId> {
    let modulus = form.content().gcd(&form.constant).denominator();
    if modulus.is_one() || modulus > LARGEST_MODULUS.into() || !rewriter.is_discrete(form) {
        return None;
    }
    let reduced = |number: &Number| (number * &modulus).rem_euclid(&modulus);
    let monomials = form.monomials.iter().map(|(leaf, factor)| (*leaf, reduced(factor))).collect();
    let residue = reduced(&-&form.constant);
    let args = [
        rewriter.terms.sum(&Linear::collect(monomials, Number::ZERO), SortId::INT),
        rewriter.terms.numeral(modulus, SortId::INT),
    ];
    let remainder = rewriter.terms.apply(Op::Mod, &args);
    Some(rewriter.is_zero(Linear::leaf(remainder).shifted(&-&residue)))
}
