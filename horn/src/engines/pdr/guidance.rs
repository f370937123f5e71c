//! Notices lemmas that differ only in their numerals, and conjectures one that would end the series.
//!
//! These are the rules *subsume* and *conjecture* of Krishnan et al., *Global Guidance for Local Generalization* (2020).

use dashu_base::Signed;

use super::generalise::cube;
use crate::clauses::Predicate;
use crate::engines::blocking::Cube;
use crate::terms::{Inequality, Map, Number, Set, Term, Terms, is_positive};
use crate::tuning::SHORTEST_SERIES;

/// A cube without the numerals that bound its sums.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Pattern {
    predicate: Predicate,
    /// Each with the constant 0.
    inequalities: Vec<Inequality>,
    others: Vec<Term>,
}

#[derive(Default)]
pub(super) struct Guidance {
    /// By pattern: the constants of its inequalities in each lemma so far.
    series: Map<Pattern, Vec<Vec<Number>>>,
    conjectured: Set<(Predicate, Cube)>,
    /// Conjectures whose cubes have been reached.
    refuted: Set<(Predicate, Cube)>,
}

impl Guidance {
    /// Takes note of a lemma's cube, which has blocked `obligation`. Returns cubes that may be worth blocking.
    pub(super) fn conjectures(
        &mut self,
        terms: &mut Terms,
        predicate: Predicate,
        lemma: &[Term],
        obligation: &[Term],
    ) -> Vec<Cube> {
        let (mut inequalities, mut others) = (Vec::new(), Vec::new());
        for &literal in lemma {
            match terms.inequality(literal) {
                Some(inequality) => inequalities.push(inequality),
                None => others.push(literal),
            }
        }
        inequalities.sort_by(|a, b| a.form.monomials.cmp(&b.form.monomials));
        let constants: Vec<_> = inequalities.iter_mut().map(|it| std::mem::take(&mut it.form.constant)).collect();
        let pattern = Pattern { predicate, inequalities, others };
        let series = self.series.entry(pattern.clone()).or_default();
        if series.contains(&constants) {
            return Vec::new();
        }
        series.push(constants);
        if series.len() < SHORTEST_SERIES {
            return Vec::new();
        }

        let mut conjectures = Vec::new();
        conjectures.extend(pattern.extrapolate(terms, series));
        conjectures.extend(pattern.without_moving_bounds(terms, series, obligation));
        conjectures.retain(|cube| !cube.is_empty() && !self.refuted.contains(&(predicate, cube.clone())));
        self.conjectured.extend(conjectures.iter().map(|cube| (predicate, cube.clone())));
        conjectures
    }

    pub(super) fn note_reached(&mut self, predicate: Predicate, cube: &Cube) {
        self.refuted.extend(self.conjectured.take(&(predicate, cube.clone())));
    }
}

impl Pattern {
    /// If the last constants of the series lie on a line: the cube that covers all cubes further along it.
    fn extrapolate(&self, terms: &mut Terms, series: &[Vec<Number>]) -> Option<Cube> {
        let [first, second, last] = series.last_chunk()?;
        let difference = |to: &[Number]| -> Vec<_> { to.iter().zip(first).map(|(to, from)| to - from).collect() };
        let (direction, earlier) = (difference(last), difference(second));
        let moving = direction.iter().position(|step| !step.is_zero())?;
        let ratio = &earlier[moving] / &direction[moving];
        if direction.iter().zip(&earlier).any(|(step, earlier)| step * &ratio != *earlier) {
            return None;
        }

        let bound = |position: usize| self.inequalities[position].form.clone().shifted(&first[position]);
        let is_strict = |position: usize| self.inequalities[position].is_strict;
        let mut literals = self.others.clone();
        for (position, step) in direction.iter().enumerate() {
            if !step.is_negative() {
                literals.push(terms.compare(Inequality { form: bound(position), is_strict: is_strict(position) }));
                continue;
            }
            // A bound that loosens along the line is kept only in sums with those that tighten.
            for (other, others_step) in direction.iter().enumerate().filter(|(_, step)| is_positive(step)) {
                let (own, others) = (bound(position).scaled(others_step), bound(other).scaled(&-step));
                if terms.sort(own.monomials[0].0) == terms.sort(others.monomials[0].0) {
                    let is_strict = is_strict(position) || is_strict(other);
                    literals.push(terms.compare(Inequality { form: own.plus(others), is_strict }));
                }
            }
        }
        let is_new = direction.iter().any(Signed::is_negative) && !literals.contains(&Term::FALSE);
        is_new.then(|| cube(literals))
    }

    /// The obligation without its bounds on the sums whose constants move in the series, if it has any.
    fn without_moving_bounds(&self, terms: &Terms, series: &[Vec<Number>], obligation: &[Term]) -> Option<Cube> {
        let [.., previous, last] = series else { return None };
        let moving = (0..last.len()).filter(|&position| previous[position] != last[position]);
        let sums: Vec<_> = moving.map(|position| &self.inequalities[position].form.monomials).collect();
        let is_moving = |literal| terms.inequality(literal).is_some_and(|own| sums.contains(&&own.form.monomials));
        let rest: Cube = obligation.iter().copied().filter(|&literal| !is_moving(literal)).collect();
        (sums.len() == 1 && rest.len() < obligation.len()).then_some(rest)
    }
}
