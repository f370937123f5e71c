//! Elaborates the search's log into a proof.

use std::hash::Hash;

use super::egraph::Edge;
use super::kernel::{Given, Kernel};
use super::lifting::Denials;
use super::prefixes::Prefixes;
use super::search::{Entry, EntryId, Lit};
use super::theories::Lemma;
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{Map, TermId, Terms};

#[derive(Clone, Copy)]
enum Progress {
    Untouched,
    /// Elaborated, but with literals that units refute.
    Raw(StepId),
    Done(StepId),
}

/// A proof in the making, which may take steps from a search several times.
pub(crate) struct Elaboration<B> {
    pub(crate) builder: ProofBuilder<B>,
    /// By entry of the log.
    progress: Vec<Progress>,
    /// The steps that the search has as assertions, if it has no others.
    supplied: Vec<StepId>,
    prefixes: Prefixes,
    denials: Denials,
}

impl<B: Clone + Eq + Hash> Elaboration<B> {
    pub(crate) fn new() -> Self {
        let (progress, supplied, prefixes, denials) = Default::default();
        Self { builder: ProofBuilder::new(), progress, supplied, prefixes, denials }
    }

    /// The rule under which to give a step's clause to the search.
    pub(crate) fn refer_to<A>(&mut self, step: StepId) -> Rule<A> {
        self.supplied.push(step);
        Rule::Assume(self.supplied.len() - 1)
    }
}

/// The step for an entry of the log. `justify` turns a lemma from outside, with its clause, into steps.
pub(super) fn elaborate<A, B: Clone + Eq + Hash>(
    Elaboration { builder, progress, supplied, prefixes, denials }: &mut Elaboration<B>,
    kernel: &Kernel<A>,
    terms: &mut Terms,
    goal: EntryId,
    budget: &mut Budget,
    mut justify: impl FnMut(&mut ProofBuilder<B>, &mut Terms, &A, Vec<Literal>) -> StepId,
) -> Result<StepId, Stop> {
    let log = &kernel.search.log;
    progress.resize(log.len(), Progress::Untouched);
    let (mut stack, mut units, mut ready): (_, Vec<(Lit, EntryId)>, _) = (vec![goal], Vec::new(), Vec::new());
    while let Some(&id) = stack.last() {
        let (first, links) = match (progress[id.index()], log.entry(id)) {
            (Progress::Done(step), _) if id == goal => return Ok(step),
            (Progress::Done(_), _) => {
                stack.pop();
                continue;
            }
            (Progress::Raw(step), _) => {
                let refuted = builder.clause(step).iter().filter_map(|&literal| kernel.find(!literal));
                units.clear();
                units.extend(refuted.filter_map(|lit| Some((lit, log.unit(lit).filter(|&unit| unit < id)?))));
                (Some(step), &units[..])
            }
            (Progress::Untouched, Entry::Resolution(first, links)) => match progress[first.index()] {
                Progress::Done(step) => (Some(step), links),
                _ => {
                    stack.push(first);
                    (None, links)
                }
            },
            (Progress::Untouched, Entry::Given(rule, lits)) => {
                let clause = lits.iter().map(|&lit| kernel.literal(lit)).collect();
                let rule = match kernel.rule(rule) {
                    Given::Rule(rule) => rule,
                    Given::Lift(lift) => {
                        progress[id.index()] = Progress::Raw(lift.prove(builder, terms, denials));
                        continue;
                    }
                };
                progress[id.index()] = Progress::Raw(match *rule {
                    Rule::Axiom(ref axiom) => justify(builder, terms, axiom, clause),
                    Rule::Assume(position) if !supplied.is_empty() => supplied[position],
                    Rule::Assume(position) => builder.leaf(Rule::Assume(position), clause),
                    Rule::Definition(term, case) => builder.leaf(Rule::Definition(term, case), clause),
                    Rule::Transitivity(ref path) => builder.leaf(Rule::Transitivity(path.clone()), clause),
                    _ => unreachable!("no other clause is given"),
                });
                continue;
            }
            (Progress::Untouched, Entry::Lemma(Lemma::Equality(equality, edges))) => {
                let [a, b] = terms.unpack(kernel.atom(equality.var()));
                progress[id.index()] = Progress::Raw(prove_equality(builder, terms, a, b, edges));
                continue;
            }
            (Progress::Untouched, Entry::Lemma(Lemma::Farkas(weights))) => {
                let (plan, mut proved) = (prefixes.plan(kernel, terms, weights), Map::default());
                for &lit in &plan.equalities {
                    match log.unit(lit).filter(|&unit| unit < id).map(|unit| (unit, progress[unit.index()])) {
                        Some((_, Progress::Done(step))) => _ = proved.insert(kernel.literal(lit), step),
                        other => stack.extend(other.map(|(unit, _)| unit)),
                    }
                }
                if stack.last() == Some(&id) {
                    progress[id.index()] = Progress::Raw(prefixes.prove(builder, plan, &proved));
                }
                continue;
            }
        };
        budget.spend(1 + links.len() as u64 / 4)?;
        ready.clear();
        for &(lit, premise) in links {
            match progress[premise.index()] {
                Progress::Done(step) => ready.push((kernel.literal(lit), step)),
                _ => stack.push(premise),
            }
        }
        if let Some(first) = first.filter(|_| ready.len() == links.len()) {
            let step = if ready.is_empty() { first } else { builder.resolve(first, ready.iter().copied()) };
            let was_raw = matches!(progress[id.index()], Progress::Raw(_));
            progress[id.index()] = if was_raw { Progress::Done(step) } else { Progress::Raw(step) };
        }
    }
    unreachable!("the goal stays on the stack until it is done")
}

/// The terms from `a` to `b` in a part of the proof forest, which has each edge under its start.
pub(super) fn path_between(forest: &Map<TermId, Edge>, a: TermId, b: TermId) -> Vec<TermId> {
    let ascent = |start| std::iter::successors(Some(start), |term| forest.get(term).map(|edge| edge.to));
    let (mut path, mut back): (Vec<_>, Vec<_>) = (ascent(a).collect(), ascent(b).collect());
    let shared = path.iter().rev().zip(back.iter().rev()).take_while(|(x, y)| x == y).count();
    path.truncate(path.len() - shared + 1);
    back.truncate(back.len() - shared);
    path.extend(back.into_iter().rev());
    path
}

/// Derives `a = b` from the equalities among `edges`, by steps of transitivity and congruence.
fn prove_equality<B: Clone + Eq + Hash>(
    builder: &mut ProofBuilder<B>,
    terms: &mut Terms,
    a: TermId,
    b: TermId,
    edges: &[Edge],
) -> StepId {
    let forest: Map<TermId, Edge> = edges.iter().map(|edge| (edge.from, *edge)).collect();
    // For each pair its step, or `None` if it is one of the equalities; and the pairs in an order in which each
    // comes after those that it uses.
    let mut steps: Map<(TermId, TermId), Option<StepId>> = Map::default();
    let (mut order, mut stack) = (Vec::new(), vec![(a, b, None)]);
    while let Some((a, b, finished)) = stack.pop() {
        let (a, b) = (a.min(b), a.max(b));
        if let Some(step) = finished {
            order.push((Literal::equal(terms, a, b), step));
            continue;
        }
        if steps.contains_key(&(a, b)) {
            continue;
        }
        let direct = [(a, b), (b, a)].into_iter().find_map(|(from, to)| forest.get(&from).filter(|edge| edge.to == to));
        let (step, parts) = match direct {
            Some(edge) if edge.equality.is_some() => (None, Vec::new()),
            Some(_) => (Some(builder.congruence(terms, a, b)), terms.differing_arguments(a, b)),
            None => {
                let path = path_between(&forest, a, b);
                let parts = path.windows(2).map(|pair| (pair[0], pair[1])).collect();
                (Some(builder.transitivity(terms, path)), parts)
            }
        };
        steps.insert((a, b), step);
        stack.extend(step.map(|step| (a, b, Some(step))));
        stack.extend(parts.into_iter().map(|(a, b)| (a, b, None)));
    }
    let (_, goal) = order.pop().expect("an equality is not its own explanation");
    builder.resolve(goal, order.into_iter().rev())
}
