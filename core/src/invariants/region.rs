//! What the states seen so far under one guard have in common.

use super::hull::{Hull, Point};
use super::state_solver::State;
use super::vocabulary::{Template, Vocabulary};
use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Map, Number, Op, Set, SortId, TermId};

pub(super) struct Region {
    pub(super) guard: TermId,
    leaves: Vec<TermId>,
    /// Those of the vocabulary, less the bounds that have not held.
    templates: Vec<Template>,
    /// The atoms that have had the same truth in all states, with that truth once there is a state.
    truths: Vec<(TermId, Option<bool>)>,
    /// `None` before the first state.
    hull: Option<Hull>,
}

impl Region {
    pub(super) fn new(guard: TermId, vocabulary: &Vocabulary, budget: &mut Budget) -> Result<Self, Stop> {
        budget.spend(1 + (vocabulary.templates.len() + vocabulary.atoms.len()) as u64 / 2)?;
        Ok(Self {
            guard,
            leaves: vocabulary.leaves.clone(),
            templates: vocabulary.templates.clone(),
            truths: vocabulary.atoms.iter().map(|&atom| (atom, None)).collect(),
            hull: None,
        })
    }

    /// Takes in a state that satisfies the guard.
    pub(super) fn add(&mut self, rewriter: &mut Rewriter, state: &mut State, budget: &mut Budget) -> Result<(), Stop> {
        let mut point = Point::default();
        for &leaf in &self.leaves {
            point.insert(leaf, state.number(rewriter, leaf, budget)?);
        }
        let mut truths = Map::default();
        for &(atom, _) in &self.truths {
            truths.insert(atom, state.truth(rewriter, atom, budget)?);
        }
        self.add_point(&point, &truths, budget)
    }

    /// Takes in a state, by the values of the leaves and of the atoms.
    pub(super) fn add_point(
        &mut self,
        point: &Point,
        truths: &Map<TermId, bool>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.drop_violated_bounds(point);
        for (atom, before) in std::mem::take(&mut self.truths) {
            let now = truths[&atom];
            if before.is_none_or(|before| before == now) {
                self.truths.push((atom, Some(now)));
            }
        }
        match &mut self.hull {
            Some(hull) => hull.add(point, budget)?,
            None => self.hull = Some(Hull::new(&self.leaves, point)),
        }
        Ok(())
    }

    /// The first state also gives each sum a bound: its value there.
    fn drop_violated_bounds(&mut self, point: &Point) {
        let is_first_state = self.hull.is_none();
        for Template { sum, bounds } in &mut self.templates {
            let mut value = Number::ZERO;
            for (leaf, factor) in &sum.monomials {
                value += &(factor * &point[leaf]);
            }
            bounds.retain(|bound| *bound >= value);
            if is_first_state && bounds.last() != Some(&value) {
                bounds.push(value);
            }
        }
        self.templates.retain(|template| !template.bounds.is_empty());
    }

    /// Formulas that hold in all those states, and wherever the guard is false.
    pub(super) fn conjuncts(
        &self,
        rewriter: &mut Rewriter,
        with_congruences: bool,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Stop> {
        let Some(hull) = &self.hull else { return Ok(vec![rewriter.not(self.guard)]) };
        let constraints = hull.constraints(budget)?;
        let fixed_leaves: Set<_> =
            constraints.zeros.iter().filter(|form| form.monomials.len() == 1).flat_map(Linear::keys).collect();

        let mut facts = Vec::new();
        for form in constraints.zeros {
            budget.spend(form.monomials.len() as u64 / 4)?;
            facts.push(rewriter.is_zero(form));
        }
        if with_congruences {
            let largest_modulus = budget.options().interpolation.largest_modulus.into();
            for form in &constraints.integers {
                budget.spend(form.monomials.len() as u64 / 4)?;
                facts.extend(congruence(rewriter, form, &largest_modulus));
            }
        }
        for Template { sum, bounds } in &self.templates {
            let follows_from_equalities = sum.keys().all(|leaf| fixed_leaves.contains(&leaf));
            if !follows_from_equalities && let Some(tightest) = bounds.last() {
                budget.spend(sum.monomials.len() as u64 / 4)?;
                facts.push(rewriter.compare(sum.clone().shifted(&-tightest), false));
            }
        }
        for &(atom, truth) in &self.truths {
            facts.push(if truth == Some(true) { atom } else { rewriter.not(atom) });
        }
        budget.spend(2 * facts.len() as u64)?;
        Ok(facts.into_iter().map(|fact| rewriter.implies(self.guard, fact)).collect())
    }
}

/// Says that a form with fractional coefficients is an integer or, if that takes a large modulus, that a multiple of it is.
fn congruence(rewriter: &mut Rewriter, form: &Linear, largest_modulus: &Number) -> Option<TermId> {
    let denominator = form.content().gcd(&form.constant).denominator();
    if denominator.is_one() || !rewriter.is_discrete(form) {
        return None;
    }
    let mut moduli = (2..=largest_modulus.to_i64()?).rev().map(Number::from);
    let modulus = moduli.find(|modulus| denominator.rem_euclid(modulus).is_zero())?;
    let reduced = |number: &Number| (number * &denominator).rem_euclid(&modulus);
    let monomials = form.monomials.iter().map(|(leaf, factor)| (*leaf, reduced(factor))).collect();
    let residue = reduced(&-&form.constant);
    let dividend = rewriter.terms.sum(&Linear::collect(monomials, Number::ZERO), SortId::INT);
    let divisor = rewriter.terms.numeral(modulus, SortId::INT);
    let remainder = rewriter.terms.apply(Op::Mod, &[dividend, divisor]);
    Some(rewriter.is_zero(Linear::leaf(remainder).shifted(&-&residue)))
}
