//! The walk over a refutation, with the partial interpolants of plain clauses and of resolvents.

use std::rc::Rc;

use super::layout::{MIXED_TERM, Place};
use super::mixed::MixedAtomFilters;
use super::outline::{Outline, StepOutline};
use super::partials::{Partials, Span};
use super::{Layout, Partition};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Proof, Rule, Step, StepId};
use crate::rewrite::Rewriter;
use crate::terms::{Op, TermId, Terms};
use crate::theories::Axiom;

pub(super) struct Interpolator<'a> {
    pub(super) rewriter: &'a mut Rewriter,
    pub(super) layout: &'a mut Layout,
    pub(super) budget: &'a mut Budget,
    pub(super) filters: MixedAtomFilters,
    /// The cuts at which the present step needs a partial interpolant.
    pub(super) span: Span,
    /// By cut: the present step's partial interpolant so far.
    pending: Vec<PendingJunction>,
    /// Only for an outline.
    recorder: Option<OutlineRecorder>,
}

/// A junction in the making. At most cuts it never gets a second part.
#[derive(Clone)]
struct PendingJunction {
    op: Op,
    last: TermId,
    earlier: Vec<TermId>,
}

/// For an outline, literals and junctions are left as they are made. A proof then need not show that their normal forms
/// are the same.
#[derive(Default)]
struct OutlineRecorder {
    /// Those of the present step, with their cuts.
    junctions: Vec<(Partition, TermId)>,
    /// By term: whether it has something on which a client could stumble, and so is to be normalised after all.
    needs_normalising: Vec<bool>,
}

impl OutlineRecorder {
    /// Whether the atom has a `distinct`, or a comparison that says nothing.
    fn needs_normalising(&mut self, terms: &Terms, atom: TermId) -> bool {
        for term in (self.needs_normalising.len()..=atom.index()).map(TermId::new) {
            let args = terms.args(term);
            let is_unfit = match terms.op(term) {
                Op::Distinct => true,
                Op::Eq if args[0] == args[1] => true,
                _ => terms.is_numeric_atom(term) && args.iter().all(|&arg| terms.number(arg).is_some()),
            };
            let has_unfit_argument = args.iter().any(|arg| self.needs_normalising[arg.index()]);
            self.needs_normalising.push(is_unfit || has_unfit_argument);
        }
        self.needs_normalising[atom.index()]
    }
}

/// The interpolants, in normal form. The proof's terms are those of the rewriter.
pub(crate) fn interpolate(
    rewriter: &mut Rewriter,
    layout: &mut Layout,
    proof: &Proof<Axiom>,
    budget: &mut Budget,
) -> Result<Vec<TermId>, Stop> {
    let mut last_use = vec![usize::MAX; proof.len()];
    for (position, step) in proof.iter().enumerate() {
        for premise in step.rule.premises() {
            last_use[premise.index()] = position;
        }
    }
    let mut interpolator = Interpolator::new(rewriter, layout, budget);
    let mut partials: Vec<Partials> = Vec::with_capacity(proof.len());
    for (position, step) in proof.iter().enumerate() {
        partials.push(interpolator.step(step, |premise| &partials[premise.index()])?);
        for premise in step.rule.premises().filter(|premise| last_use[premise.index()] == position) {
            partials[premise.index()].release();
        }
    }
    let last = partials.last().expect("a refutation has a last step");
    Ok(layout.tree.cuts().map(|cut| last.at(cut, &layout.tree)).collect())
}

/// The partial interpolants of every step. Those of the last are the interpolants.
pub(crate) fn outline(
    rewriter: &mut Rewriter,
    layout: &mut Layout,
    proof: &Proof<Axiom>,
    budget: &mut Budget,
) -> Result<Outline, Stop> {
    let mut interpolator = Interpolator::new(rewriter, layout, budget);
    interpolator.recorder = Some(OutlineRecorder::default());
    let mut steps: Vec<StepOutline> = Vec::with_capacity(proof.len());
    for step in proof {
        let partials = interpolator.step(step, |premise| &steps[premise.index()].partials)?;
        let homes = interpolator.homes(&step.clause).ok();
        steps.push(StepOutline { partials, homes, junctions: interpolator.take_junctions() });
    }
    Ok(Outline { tree: layout.tree.clone(), steps })
}

impl<'a> Interpolator<'a> {
    fn new(rewriter: &'a mut Rewriter, layout: &'a mut Layout, budget: &'a mut Budget) -> Self {
        let empty = PendingJunction { op: Op::And, last: TermId::TRUE, earlier: Vec::new() };
        let pending = vec![empty; layout.tree.cuts().len()];
        let span = Span::whole(&layout.tree);
        Self { rewriter, layout, budget, filters: MixedAtomFilters::default(), span, pending, recorder: None }
    }

    fn take_junctions(&mut self) -> Vec<(Partition, TermId)> {
        self.recorder.as_mut().map_or_else(Vec::new, |recorder| std::mem::take(&mut recorder.junctions))
    }

    pub(super) fn place(&mut self, atom: TermId) -> Result<Rc<Place>, Stop> {
        self.layout.place(&self.rewriter.terms, atom)
    }

    pub(super) fn is_inside(&self, cut: Partition, partition: Partition) -> bool {
        self.layout.tree.is_inside(cut, partition)
    }

    pub(super) fn is_shared(&mut self, term: TermId, cut: Partition) -> bool {
        self.layout.is_shared(&self.rewriter.terms, term, cut)
    }

    /// Has the present step's span take in a partition.
    pub(super) fn widen(&mut self, partition: Partition) {
        self.span = self.span.join(Span::of(partition), &self.layout.tree);
    }

    /// The partial interpolants of a step, given those of the earlier ones.
    fn step<'p>(&mut self, step: &Step<Axiom>, earlier: impl Fn(StepId) -> &'p Partials) -> Result<Partials, Stop> {
        if let Rule::Resolution(first, links) = &step.rule {
            return self.resolvent(*first, links, earlier);
        }
        self.span = self.span_of(&step.clause)?;
        self.budget.spend(1 + (step.clause.len() * self.span.positions().len()) as u64 / 64)?;
        let values = match &step.rule {
            Rule::Assume(position) => self.clause(&step.clause, self.layout.owners[*position]),
            Rule::Definition(term, _) => match self.place(*term)?.home() {
                Some(home) => self.clause(&step.clause, Some(home)),
                None => self.trichotomy(*term),
            },
            Rule::Axiom(Axiom::Chain(chain)) => self.chain(chain),
            Rule::Axiom(Axiom::Combination(lemma)) => self.linear_combination(lemma),
            Rule::Axiom(_) => self.clause(&step.clause, None),
            Rule::Transitivity(path) => self.transitivity(path),
            Rule::Congruence(left, right) => self.congruence(*left, *right),
            Rule::Farkas(weights) => self.farkas(weights),
            Rule::Resolution(..) => unreachable!("that was the first case"),
        }?;
        Ok(Partials::new(self.span, values, &self.layout.tree))
    }

    fn span_of(&mut self, clause: &[Literal]) -> Result<Span, Stop> {
        let Some((first, others)) = clause.split_first() else { return Ok(Span::whole(&self.layout.tree)) };
        let mut span = self.place(first.atom())?.span(&self.layout.tree);
        for literal in others {
            let (place, tree) = (self.place(literal.atom())?, &self.layout.tree);
            span = span.join(place.span(tree), tree);
        }
        Ok(span)
    }

    /// The partition of each literal. Fails if one is mixed.
    fn homes(&mut self, clause: &[Literal]) -> Result<Vec<Partition>, Stop> {
        clause.iter().map(|literal| self.place(literal.atom())?.home().ok_or(MIXED_TERM)).collect()
    }

    /// A partition that can state a whole clause; if possible, one that has a literal of it.
    fn owner(&mut self, clause: &[Literal], homes: &[Partition]) -> Result<Partition, Stop> {
        let atoms = clause.iter().map(|literal| literal.atom());
        let possible = self.layout.common_partitions(&self.rewriter.terms, atoms);
        let preferred = homes.iter().rev().find(|home| possible.binary_search(home).is_ok());
        preferred.or(possible.last()).copied().ok_or(MIXED_TERM)
    }

    /// For a clause that holds in one partition; with none given, in any that can state it. If that is inside a cut,
    /// the partial interpolant is the disjunction of the literals outside. If not, it is the negation of those inside.
    fn clause(&mut self, clause: &[Literal], owner: Option<Partition>) -> Result<Vec<TermId>, Stop> {
        let homes = self.homes(clause)?;
        let owner = match owner {
            Some(owner) => owner,
            None => self.owner(clause, &homes)?,
        };
        self.widen(owner);
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let is_inside = self.is_inside(cut, owner);
            self.start(cut, TermId::from_bool(!is_inside));
            for (&literal, &home) in clause.iter().zip(&homes) {
                if self.is_inside(cut, home) != is_inside {
                    let formula = self.formula(if is_inside { literal } else { !literal });
                    self.add_part(cut, if is_inside { Op::Or } else { Op::And }, formula)?;
                }
            }
            partials.push(self.finish(cut));
        }
        Ok(partials)
    }

    /// A literal as part of an interpolant.
    fn formula(&mut self, literal: Literal) -> TermId {
        let (terms, atom) = (&mut self.rewriter.terms, literal.atom());
        if let Some(recorder) = &mut self.recorder
            && !atom.is_truth_value()
            && !recorder.needs_normalising(terms, atom)
        {
            return if literal.is_positive() { atom } else { terms.apply(Op::Not, &[atom]) };
        }
        self.rewriter.literal(literal)
    }

    /// A pivot inside the cut joins the partial interpolants by `or`, one outside by `and`; a mixed one is eliminated.
    fn resolvent<'p>(
        &mut self,
        first: StepId,
        links: &[(Literal, StepId)],
        earlier: impl Fn(StepId) -> &'p Partials,
    ) -> Result<Partials, Stop> {
        // Each link matters only at the cuts of its own span. At any other its premise has `true` and its pivot is
        // outside, or `false` and it is inside.
        let first = earlier(first);
        let (mut span, mut placed_links) = (first.span, Vec::with_capacity(links.len()));
        for &(pivot, premise) in links {
            let (place, tree) = (self.place(pivot.atom())?, &self.layout.tree);
            let link_span = earlier(premise).span.join(place.span(tree), tree);
            span = span.join(link_span, tree);
            placed_links.push((place, link_span));
        }

        for cut in span.cuts() {
            self.start(cut, first.at(cut, &self.layout.tree));
        }
        let mut visits = span.positions().len() + 4 * links.len();
        for (&(pivot, premise), (place, link_span)) in links.iter().zip(placed_links) {
            visits += link_span.positions().len();
            let premise = earlier(premise);
            for cut in link_span.cuts() {
                let other = premise.at(cut, &self.layout.tree);
                match place.side(&self.layout.tree, cut) {
                    Some(true) => self.add_part(cut, Op::Or, other)?,
                    Some(false) => self.add_part(cut, Op::And, other)?,
                    None => {
                        let so_far = self.finish(cut);
                        let (positive, negative) = if pivot.is_positive() { (other, so_far) } else { (so_far, other) };
                        let eliminated = self.eliminate(pivot.atom(), positive, negative)?;
                        self.start(cut, eliminated);
                    }
                }
            }
        }
        self.budget.spend(1 + visits as u64 / 64)?;
        let values = span.cuts().map(|cut| self.finish(cut)).collect();
        Ok(Partials::new(span, values, &self.layout.tree))
    }

    /// Begins the partial interpolant at a cut.
    #[inline]
    fn start(&mut self, cut: Partition, first_part: TermId) {
        debug_assert!(self.pending[cut.index()].earlier.is_empty());
        self.pending[cut.index()].last = first_part;
    }

    /// Joins what the step has at a cut so far with one more part.
    #[inline]
    fn add_part(&mut self, cut: Partition, op: Op, part: TermId) -> Result<(), Stop> {
        let neutral = TermId::from_bool(op == Op::And);
        if part == neutral {
            return Ok(());
        }
        let pending = &self.pending[cut.index()];
        if !pending.earlier.is_empty() && pending.op != op {
            self.budget.spend(1)?;
            let so_far = self.join_parts(cut);
            self.start(cut, so_far);
        }
        let pending = &mut self.pending[cut.index()];
        let previous = std::mem::replace(&mut pending.last, part);
        if previous != part && previous != neutral {
            pending.op = op;
            pending.earlier.push(previous);
        }
        Ok(())
    }

    /// Takes the junction of the parts at a cut.
    #[inline]
    fn finish(&mut self, cut: Partition) -> TermId {
        let pending = &self.pending[cut.index()];
        if pending.earlier.is_empty() { pending.last } else { self.join_parts(cut) }
    }

    fn join_parts(&mut self, cut: Partition) -> TermId {
        let PendingJunction { op, last, earlier: parts } = &mut self.pending[cut.index()];
        parts.push(*last);
        let junction = match &mut self.recorder {
            None => self.rewriter.junction(*op, parts),
            Some(recorder) => {
                let junction = self.rewriter.plain_junction(*op, parts);
                if !junction.is_truth_value() && !parts.contains(&junction) {
                    recorder.junctions.push((cut, junction));
                }
                junction
            }
        };
        parts.clear();
        junction
    }
}
