//! The walk over a refutation, with the partial interpolants of plain clauses and of resolvents.

use std::rc::Rc;

use super::layout::{MIXED_TERM, Place};
use super::mixed::Masks;
use super::outline::{Note, Outline};
use super::partials::{Partials, Span};
use super::{Layout, Partition};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Proof, Rule, Step, StepId};
use crate::rewrite::Rewriter;
use crate::terms::{Op, TermId};
use crate::theories::Axiom;

pub(super) struct Interpolator<'a> {
    pub(super) rewriter: &'a mut Rewriter,
    pub(super) layout: &'a mut Layout,
    pub(super) budget: &'a mut Budget,
    pub(super) masks: Masks,
    /// The cuts at which the present step needs a partial interpolant.
    pub(super) span: Span,
    /// By cut: the parts that the present resolvent has yet to join.
    open: Vec<Open>,
    /// For an outline: the junctions of the present step, which are then left as they are made.
    junctions: Option<Vec<(Partition, TermId)>>,
    /// For an outline, by term: whether it has a `distinct` or a comparison that says nothing.
    is_awkward: Vec<bool>,
}

/// A junction in the making. At most cuts it never gets a second part.
#[derive(Clone)]
struct Open {
    op: Op,
    last: TermId,
    earlier: Vec<TermId>,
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
        step.rule.premises().for_each(|premise| last_use[premise.index()] = position);
    }
    let mut interpolator = Interpolator::new(rewriter, layout, budget);
    let mut partials: Vec<Partials> = Vec::with_capacity(proof.len());
    for (position, step) in proof.iter().enumerate() {
        partials.push(interpolator.step(step, |premise| &partials[premise.index()])?);
        for premise in step.rule.premises().filter(|premise| last_use[premise.index()] == position) {
            *partials[premise.index()].values_mut() = Vec::new();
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
    let mut notes: Vec<Note> = Vec::with_capacity(proof.len());
    for step in proof {
        interpolator.junctions = Some(Vec::new());
        let partials = interpolator.step(step, |premise| &notes[premise.index()].partials)?;
        let homes = step.clause.iter().map(|literal| interpolator.place(literal.atom()).ok()?.home()).collect();
        notes.push(Note { partials, homes, junctions: interpolator.junctions.take().unwrap_or_default() });
    }
    Ok(Outline { tree: layout.tree.clone(), notes })
}

impl<'a> Interpolator<'a> {
    fn new(rewriter: &'a mut Rewriter, layout: &'a mut Layout, budget: &'a mut Budget) -> Self {
        let open = vec![Open { op: Op::And, last: TermId::TRUE, earlier: Vec::new() }; layout.tree.cuts().len()];
        let span = Span::whole(&layout.tree);
        Self { rewriter, layout, budget, masks: Masks::default(), span, open, junctions: None, is_awkward: Vec::new() }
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

    fn step<'p>(&mut self, step: &Step<Axiom>, earlier: impl Fn(StepId) -> &'p Partials) -> Result<Partials, Stop> {
        if let Rule::Resolution(first, links) = &step.rule {
            return self.resolvent(*first, links, earlier);
        }
        let mut span = None;
        for literal in &step.clause {
            let own = self.place(literal.atom())?.span(&self.layout.tree);
            span = Some(own.join(span.unwrap_or(own), &self.layout.tree));
        }
        self.span = span.unwrap_or(Span::whole(&self.layout.tree));
        self.budget.spend(1 + (step.clause.len() * self.span.positions().len()) as u64 / 64)?;
        let values = match &step.rule {
            Rule::Assume(position) => self.clause(&step.clause, self.layout.owners[*position]),
            Rule::Definition(term, _) => match self.place(*term)?.home() {
                Some(home) => self.clause(&step.clause, Some(home)),
                None => self.trichotomy(*term),
            },
            Rule::Axiom(Axiom::Instance(_) | Axiom::Bits(_)) => self.clause(&step.clause, None),
            Rule::Axiom(Axiom::Chain(chain)) => self.chain(chain),
            Rule::Transitivity(path) => self.transitivity(path),
            Rule::Congruence(left, right) => self.congruence(*left, *right),
            Rule::Farkas(weights) => self.farkas(weights),
            Rule::Resolution(..) => unreachable!("that was the first case"),
        }?;
        Ok(Partials::new(self.span, values, &self.layout.tree))
    }

    /// A clause that holds in one partition; with none given, in any that can state it.
    fn clause(&mut self, clause: &[Literal], partition: Option<Partition>) -> Result<Vec<TermId>, Stop> {
        let homes = clause.iter().map(|literal| self.place(literal.atom())?.home().ok_or(MIXED_TERM));
        let homes = homes.collect::<Result<Vec<_>, _>>()?;
        let own = partition.or_else(|| {
            let atoms = clause.iter().map(|literal| literal.atom());
            let possible = self.layout.common_partitions(&self.rewriter.terms, atoms);
            homes.iter().rev().find(|home| possible.binary_search(home).is_ok()).or(possible.last()).copied()
        });
        let (own, mut partials) = (own.ok_or(MIXED_TERM)?, Vec::new());
        self.widen(own);
        for cut in self.span.cuts() {
            let inside = self.is_inside(cut, own);
            self.open[cut.index()].last = TermId::from_bool(!inside);
            for (&literal, &home) in clause.iter().zip(&homes) {
                if self.is_inside(cut, home) != inside {
                    let formula = self.formula(if inside { literal } else { !literal });
                    self.extend(cut, inside, formula)?;
                }
            }
            partials.push(self.close(cut));
        }
        Ok(partials)
    }

    /// A literal as part of an interpolant. An outline keeps it as it was written, unless a client could stumble on
    /// that: a proof then need not show that its normal form is the same.
    fn formula(&mut self, literal: Literal) -> TermId {
        let terms = &mut self.rewriter.terms;
        for term in
            (self.is_awkward.len()..=literal.atom().index()).map(TermId::new).filter(|_| self.junctions.is_some())
        {
            let is_idle = match (terms.op(term), terms.args(term)) {
                (Op::Eq, &[a, b]) if a == b => true,
                (_, args) => terms.is_numeric_atom(term) && args.iter().all(|&arg| terms.number(arg).is_some()),
            };
            let has_awkward_part = terms.args(term).iter().any(|arg| self.is_awkward[arg.index()]);
            self.is_awkward.push(is_idle || has_awkward_part || terms.op(term) == Op::Distinct);
        }
        match self.is_awkward.get(literal.atom().index()) {
            Some(false) if literal.is_positive() => literal.atom(),
            Some(false) if literal.atom() > TermId::FALSE => terms.apply(Op::Not, &[literal.atom()]),
            _ => self.rewriter.literal(literal),
        }
    }

    /// A pivot inside the cut joins the partial interpolants by `or`, one outside by `and`; a mixed one is eliminated.
    fn resolvent<'p>(
        &mut self,
        first: StepId,
        links: &[(Literal, StepId)],
        earlier: impl Fn(StepId) -> &'p Partials,
    ) -> Result<Partials, Stop> {
        let start = earlier(first);
        let (mut span, mut reaches) = (start.span, Vec::with_capacity(links.len()));
        for &(pivot, premise) in links {
            let (place, tree) = (self.place(pivot.atom())?, &self.layout.tree);
            // At any other cut the premise has `true` and the pivot is outside, or `false` and it is inside.
            let reach = earlier(premise).span.join(place.span(tree), tree);
            span = span.join(reach, tree);
            reaches.push((place, reach));
        }
        for cut in span.cuts() {
            self.open[cut.index()].last = start.at(cut, &self.layout.tree);
        }
        let mut visits = span.positions().len() + 4 * links.len();
        for (&(pivot, premise), (place, reach)) in links.iter().zip(reaches) {
            visits += reach.positions().len();
            let premise = earlier(premise);
            for cut in reach.cuts() {
                let other = premise.at(cut, &self.layout.tree);
                match place.side(&self.layout.tree, cut) {
                    Some(inside) => self.extend(cut, inside, other)?,
                    None => {
                        let own = self.close(cut);
                        let (positive, negative) = if pivot.is_positive() { (other, own) } else { (own, other) };
                        self.open[cut.index()].last = self.eliminate(pivot.atom(), positive, negative)?;
                    }
                }
            }
        }
        self.budget.spend(1 + visits as u64 / 64)?;
        let values = span.cuts().map(|cut| self.close(cut)).collect();
        Ok(Partials::new(span, values, &self.layout.tree))
    }

    /// Joins what the step has at a cut so far with one more part: by `or` for the inside, and else by `and`.
    #[inline]
    fn extend(&mut self, cut: Partition, inside: bool, part: TermId) -> Result<(), Stop> {
        let (op, neutral) = if inside { (Op::Or, TermId::FALSE) } else { (Op::And, TermId::TRUE) };
        if part == neutral {
            return Ok(());
        }
        if !self.open[cut.index()].earlier.is_empty() && self.open[cut.index()].op != op {
            self.budget.spend(1)?;
            self.open[cut.index()].last = self.join(cut);
        }
        let open = &mut self.open[cut.index()];
        let last = std::mem::replace(&mut open.last, part);
        if last != part && last != neutral {
            open.op = op;
            open.earlier.push(last);
        }
        Ok(())
    }

    /// Takes the junction of the parts at a cut.
    #[inline]
    fn close(&mut self, cut: Partition) -> TermId {
        let open = &self.open[cut.index()];
        if open.earlier.is_empty() { open.last } else { self.join(cut) }
    }

    fn join(&mut self, cut: Partition) -> TermId {
        let Open { op, last, earlier: parts } = &mut self.open[cut.index()];
        parts.push(*last);
        let joined = match &mut self.junctions {
            None => self.rewriter.junction(*op, parts),
            Some(junctions) => {
                let joined = self.rewriter.plain_junction(*op, parts);
                junctions.extend((joined > TermId::FALSE && !parts.contains(&joined)).then_some((cut, joined)));
                joined
            }
        };
        parts.clear();
        joined
    }
}
