//! The walk over a refutation, with the partial interpolants of plain clauses and of resolvents.

use super::layout::{MIXED_TERM, Place};
use super::mixed::Masks;
use super::{Layout, Partition};
use crate::algebra::Algebra;
use crate::axioms::Axiom;
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Proof, Rule, Step, StepId};
use crate::terms::{Op, TermId};

/// A partial interpolant for each cut.
pub(super) type Partials = Vec<TermId>;

pub(super) struct Interpolator<'a> {
    pub(super) algebra: &'a mut Algebra,
    pub(super) layout: &'a mut Layout,
    pub(super) budget: &'a mut Budget,
    pub(super) masks: Masks,
}

/// The interpolants, in normal form. The proof's terms are those of the algebra.
pub(crate) fn interpolate(
    algebra: &mut Algebra,
    layout: &mut Layout,
    proof: &Proof<Axiom>,
    budget: &mut Budget,
) -> Result<Vec<TermId>, Stop> {
    let mut last_use = vec![usize::MAX; proof.len()];
    for (position, step) in proof.iter().enumerate() {
        step.rule.premises().for_each(|premise| last_use[premise.index()] = position);
    }
    // Counted at the start, so that an attempt that cannot finish costs nothing.
    let leaves = proof.iter().filter(|step| step.rule.premises().next().is_none());
    budget.spend((leaves.map(|step| step.clause.len()).sum::<usize>() * layout.tree.cuts().len()) as u64 / 16)?;
    let mut interpolator = Interpolator { algebra, layout, budget, masks: Masks::default() };
    let mut partials: Vec<Partials> = Vec::with_capacity(proof.len());
    for (position, step) in proof.iter().enumerate() {
        interpolator.budget.spend(1)?;
        partials.push(interpolator.step(step, &partials)?);
        for premise in step.rule.premises().filter(|premise| last_use[premise.index()] == position) {
            partials[premise.index()] = Partials::new();
        }
    }
    Ok(partials.pop().expect("a refutation has a last step"))
}

impl Interpolator<'_> {
    pub(super) fn place(&mut self, atom: TermId) -> Result<std::rc::Rc<Place>, Stop> {
        self.layout.place(&self.algebra.terms, atom)
    }

    pub(super) fn is_inside(&self, cut: Partition, partition: Partition) -> bool {
        self.layout.tree.is_inside(cut, partition)
    }

    pub(super) fn is_shared(&mut self, term: TermId, cut: Partition) -> bool {
        self.layout.is_shared(&self.algebra.terms, term, cut)
    }

    fn step(&mut self, step: &Step<Axiom>, earlier: &[Partials]) -> Result<Partials, Stop> {
        match &step.rule {
            Rule::Assume(position) => self.clause(&step.clause, self.layout.owners[*position]),
            Rule::Definition(term, _) => match &*self.place(*term)? {
                Place::Whole(home) => self.clause(&step.clause, Some(*home)),
                _ => self.trichotomy(*term),
            },
            Rule::Axiom(Axiom::Instance(_)) => self.clause(&step.clause, None),
            Rule::Axiom(Axiom::Chain(chain)) => self.chain(chain),
            Rule::Transitivity(path) => self.transitivity(path),
            Rule::Congruence(left, right) => self.congruence(*left, *right),
            Rule::Farkas(weights) => self.farkas(weights),
            Rule::Resolution(first, links) => self.resolvent(*first, links, earlier),
        }
    }

    /// A clause that holds in one partition; with none given, in any that can state it.
    fn clause(&mut self, clause: &[Literal], partition: Option<Partition>) -> Result<Partials, Stop> {
        let terms = &self.algebra.terms;
        let homes = clause.iter().map(|literal| match *self.layout.place(terms, literal.atom())? {
            Place::Whole(home) => Ok(home),
            _ => Err(MIXED_TERM),
        });
        let homes = homes.collect::<Result<Vec<_>, _>>()?;
        let own = partition.or_else(|| {
            let possible = self.layout.common_partitions(terms, clause.iter().map(|literal| literal.atom()));
            homes.iter().rev().find(|home| possible.contains(home)).or(possible.last()).copied()
        });
        let (own, mut partials, mut across) = (own.ok_or(MIXED_TERM)?, Partials::new(), Vec::new());
        for cut in self.layout.tree.cuts() {
            let inside = self.is_inside(cut, own);
            across.clear();
            for (&literal, &home) in clause.iter().zip(&homes) {
                if self.is_inside(cut, home) != inside {
                    across.push(self.algebra.literal(if inside { literal } else { !literal }));
                }
            }
            partials.push(self.algebra.junction(if inside { Op::Or } else { Op::And }, &across));
        }
        Ok(partials)
    }

    /// A pivot inside the cut joins the partial interpolants by `or`, one outside by `and`; a mixed one is eliminated.
    fn resolvent(
        &mut self,
        first: StepId,
        links: &[(Literal, StepId)],
        earlier: &[Partials],
    ) -> Result<Partials, Stop> {
        let places = links.iter().map(|link| self.place(link.0.atom())).collect::<Result<Vec<_>, _>>()?;
        let (mut partials, mut parts) = (Partials::new(), Vec::new());
        for cut in self.layout.tree.cuts() {
            let mut op = Op::And;
            parts.clear();
            parts.push(earlier[first.index()][cut.index()]);
            for (&(pivot, premise), place) in links.iter().zip(&places) {
                let (side, other) = (place.side(&self.layout.tree, cut), earlier[premise.index()][cut.index()]);
                let next = side.map(|inside| if inside { Op::Or } else { Op::And });
                if side.is_some_and(|inside| other == TermId::from_bool(!inside)) {
                    continue;
                }
                if next != Some(op) && parts.len() > 1 {
                    self.budget.spend(1)?;
                    parts[0] = self.algebra.junction(op, &parts);
                    parts.truncate(1);
                }
                match next {
                    Some(next) => {
                        op = next;
                        parts.push(other);
                    }
                    None if pivot.is_positive() => parts[0] = self.eliminate(pivot.atom(), other, parts[0])?,
                    None => parts[0] = self.eliminate(pivot.atom(), parts[0], other)?,
                }
            }
            partials.push(self.algebra.junction(op, &parts));
        }
        self.budget.spend((links.len() * partials.len()) as u64 / 32)?;
        Ok(partials)
    }
}
