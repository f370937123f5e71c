//! Property-directed reachability with watched cells, for linear clauses over arrays.
//!
//! Bjørner, McMillan and Rybalchenko (SAS 2013) add a fixed number of indexes to each predicate. Here each obligation watches
//! the cells that it needs, as in Gurfinkel, Shoham and Vizel, *Quantifiers on Demand* (2018), and so each lemma holds for all
//! values of its indexes.
//!
//! `preimage` describes the premises of an obligation, `naming` watches the cells that the description reads, and `widening`
//! makes it speak of all passes through a loop at once. If a widened obligation turns out to be reachable, the literals that
//! it has lost are kept from then on. `frames` has the lemmas. Bugs are left to the other engines.

mod cube;
mod frames;
mod naming;
mod preimage;
mod widening;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frames::{Frames, Rule};
use naming::Naming;
use preimage::Preimage;
use widening::{Completed, Widening};

use super::blocking::{Attempt, Blocked, Cube, INFINITE};
use super::strides::Strides;
use crate::clauses::{Predicate, System};
use crate::clock::Stop;
use crate::heuristics::Heuristic;
use crate::induction::Induction;
use crate::portfolio::Context;
use crate::terms::{Sort, Term, Terms};
use crate::witness::{Model, Witness};

/// Whether some fact in a cube has a derivation up to some height.
struct Obligation {
    /// `None` for the queries.
    predicate: Option<Predicate>,
    cube: Cube,
    /// The literals that widening has taken from the cube.
    dropped: Vec<Term>,
    level: usize,
    /// The obligation that it is the premise of.
    parent: Option<usize>,
    /// The cubes and levels of the obligations about its premises so far. If one comes again, its lemma has not been
    /// used where it is needed.
    premises: Vec<(Predicate, Cube, usize)>,
    /// Whether it has turned out to be too wide, or stems from one that has.
    is_withdrawn: bool,
}

struct BackwardSearch<'a> {
    context: &'a mut Context,
    frames: Frames,
    /// By predicate.
    widenings: Vec<Widening>,
    /// The queries' own is the first, and each comes after its parent.
    obligations: Vec<Obligation>,
    /// The lowest level first, and of those the newest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// The level at which the queries are being blocked.
    top: usize,
}

pub(super) fn applies(terms: &Terms, system: &System) -> bool {
    let has_integer_indexes = |&term: &Term| matches!(terms.array_parts(terms.sort(term)), Some((Sort::INT, _)));
    system.is_linear() && system.parameters.iter().flatten().any(has_integer_indexes)
}

pub(super) fn solve(context: &mut Context) -> Result<Witness, Stop> {
    let Context { terms, system, clock, .. } = context;
    let frames = Frames::new(terms, clock, system)?;
    let mut widenings = Vec::new();
    for (predicate, strides) in system.predicates().zip(Strides::of_all(terms, clock, system)?) {
        widenings.push(Widening::new(terms, clock, system, predicate, strides)?);
    }
    let mut search =
        BackwardSearch { context, frames, widenings, obligations: Vec::new(), queue: BinaryHeap::new(), top: 0 };
    search.add_obligation(None, Vec::new(), Vec::new(), 1, None);
    let model = loop {
        search.top += 1;
        search.block_queries()?;
        if let Some(model) = search.frames.propagate(&mut search.context.terms, search.top)? {
            break model;
        }
    };
    let Context { terms, system, clock, .. } = context;
    match Induction::new(system, clock).needed(terms, &model)? {
        Some(needed) => Ok(Witness::Safe(needed)),
        None => Err(Stop::gave_up("the quantified lemmas could not be confirmed")),
    }
}

impl BackwardSearch<'_> {
    /// Adds lemmas until no query has a derivation up to the top level.
    fn block_queries(&mut self) -> Result<(), Stop> {
        while let Some(&(Reverse(level), position)) = self.queue.peek()
            && level <= self.top
        {
            self.queue.pop();
            for invariants in self.context.receive()? {
                self.add_invariants(invariants)?;
            }
            if !self.obligations[position].is_withdrawn {
                self.examine(position)?;
            }
        }
        Ok(())
    }

    fn add_invariants(&mut self, invariants: Model) -> Result<(), Stop> {
        for (predicate, invariant) in self.context.system.predicates().zip(invariants.invariants) {
            for conjunct in invariant {
                if conjunct.is_ground() {
                    self.widenings[predicate.0].add_invariant(&self.context.terms, conjunct.formula)?;
                }
                self.frames.add_invariant(&self.context.terms, predicate, conjunct)?;
            }
        }
        Ok(())
    }

    fn add_obligation(
        &mut self,
        predicate: Option<Predicate>,
        cube: Cube,
        dropped: Vec<Term>,
        level: usize,
        parent: Option<usize>,
    ) {
        self.queue.push((Reverse(level), self.obligations.len()));
        let premises = Vec::new();
        self.obligations.push(Obligation { predicate, cube, dropped, level, parent, premises, is_withdrawn: false });
    }

    /// An obligation, its parent, and so on up to the queries.
    fn chain(&self, position: usize) -> Vec<usize> {
        std::iter::successors(Some(position), |&child| self.obligations[child].parent).collect()
    }

    fn examine(&mut self, position: usize) -> Result<(), Stop> {
        let Obligation { predicate, ref cube, level, .. } = self.obligations[position];
        if let Some(known) = predicate.and_then(|predicate| self.frames.excluded_up_to(predicate, cube))
            && known >= level
        {
            self.retry(position, known);
            return Ok(());
        }
        let literals = self.by_usefulness(cube);
        match self.frames.block(&mut self.context.terms, predicate, &literals, level)? {
            Attempt::Blocked(blocked) => self.learn(position, blocked),
            Attempt::Derived { rule } => match self.frames.rules[rule].premise {
                Some(premise) => self.follow(position, rule, premise),
                None => self.refine(position),
            },
        }
    }

    /// Queues an obligation again, above the level up to which it is blocked.
    fn retry(&mut self, position: usize, blocked_up_to: usize) {
        if blocked_up_to != INFINITE {
            self.obligations[position].level = blocked_up_to + 1;
            self.queue.push((Reverse(blocked_up_to + 1), position));
        }
    }

    /// The literals in the order in which a lemma should keep them: those about cells, about watched indexes, the rest.
    fn by_usefulness(&self, cube: &[Term]) -> Vec<Term> {
        let terms = &self.context.terms;
        let mut literals = cube.to_vec();
        literals.sort_by_cached_key(|&literal| {
            let is_watched = self.frames.watched.occur_in(terms, literal);
            (!terms.has_read(literal), !is_watched, terms.size(&[literal]))
        });
        literals
    }

    /// Makes a lemma of a blocked obligation, without the literals that it does not need.
    fn learn(&mut self, position: usize, mut blocked: Blocked) -> Result<(), Stop> {
        let Some(predicate) = self.obligations[position].predicate else {
            self.retry(position, blocked.level);
            return Ok(());
        };
        let terms = &mut self.context.terms;
        for literal in blocked.cube.clone().into_iter().rev() {
            let mut smaller = blocked.cube.clone();
            smaller.retain(|&other| other != literal);
            if smaller.len() < blocked.cube.len()
                && let Attempt::Blocked(better) = self.frames.block(terms, Some(predicate), &smaller, blocked.level)?
            {
                blocked = better;
            }
        }
        let level = blocked.level;
        let lemma = self.frames.add_lemma(terms, predicate, blocked)?;
        if level == INFINITE && lemma.is_ground() {
            self.widenings[predicate.0].add_invariant(terms, lemma.formula)?;
        }
        self.retry(position, level);
        Ok(())
    }

    /// Adds an obligation about the premise from which a clause derives a fact of this one.
    fn follow(&mut self, position: usize, rule: usize, premise: Predicate) -> Result<(), Stop> {
        let is_about_premise = |&earlier: &usize| self.obligations[earlier].predicate == Some(premise);
        let last_visit = self.chain(position).into_iter().find(is_about_premise);
        let completed = self.premises_cube(position, rule, premise, last_visit)?;
        let (terms, watched) = (&mut self.context.terms, &self.frames.watched);
        let (widening, level) = (&mut self.widenings[premise.0], self.obligations[position].level);
        let (cube, dropped) = match last_visit {
            Some(earlier) if self.context.clock.allows(Heuristic::Widening) => {
                widening.widen(terms, watched, &completed, &self.obligations[earlier].cube)
            }
            _ => {
                widening.keep(&completed.cube);
                (completed.cube, Vec::new())
            }
        };

        let entry = (premise, cube.clone(), level);
        if self.obligations[position].premises.contains(&entry) {
            return Err(Stop::gave_up("a quantified lemma is needed at an index that no clause reads"));
        }
        self.obligations[position].premises.push(entry);
        self.queue.push((Reverse(level), position));
        self.add_obligation(Some(premise), cube, dropped, level - 1, Some(position));
        Ok(())
    }

    /// The cube around the premise in the model of a clause's solver, from all of whose facts the clause derives one of an
    /// obligation. `last_visit` is the nearest obligation about the premise's predicate from which this one stems.
    fn premises_cube(
        &mut self,
        position: usize,
        rule: usize,
        premise: Predicate,
        last_visit: Option<usize>,
    ) -> Result<Completed, Stop> {
        let Context { terms, system, clock, .. } = &mut *self.context;
        let (cube, widening) = (&self.obligations[position].cube, &mut self.widenings[premise.0]);
        let goal = self.frames.goal(terms, rule, cube);
        let Frames { rules, watched, .. } = &mut self.frames;
        let Rule { smt, constraint, .. } = &mut rules[rule];
        let mut preimage = Preimage { terms, smt, watched, parameters: system.parameters(premise) };

        let (mut formulas, mut hypotheses) = ([&goal[..], &[*constraint]].concat(), Vec::new());
        if last_visit == Some(position) && clock.allows(Heuristic::TurningLiterals) {
            for (&before, &after) in cube.iter().zip(&goal) {
                if let Some((was_false, change)) = preimage.turning(before, after)? {
                    hypotheses.push(was_false);
                    formulas.push(change);
                }
            }
        }
        if last_visit.is_some() && clock.allows(Heuristic::ReadOrder) {
            formulas.extend(preimage.order_of_reads(&goal, *constraint)?);
        }
        let literals = preimage.literals(&formulas)?;
        let named = Naming { terms, watched, strides: &widening.strides }.cube(literals);
        widening.complete(terms, watched, &named, &hypotheses)
    }

    /// Withdraws the widened obligations that have led to an initial fact, and has widening keep what they have lost.
    fn refine(&mut self, position: usize) -> Result<(), Stop> {
        let mut widened = self.chain(position);
        widened.retain(|&position| !self.obligations[position].dropped.is_empty());
        let Some(&oldest) = widened.last() else {
            return Err(Stop::gave_up("a query seems reachable with the cells that can be watched"));
        };
        for position in widened {
            let Obligation { predicate: Some(predicate), dropped, .. } = &self.obligations[position] else { continue };
            self.widenings[predicate.0].keep(dropped);
        }
        if let Some(parent) = self.obligations[oldest].parent {
            self.obligations[parent].premises.clear();
        }
        self.obligations[oldest].is_withdrawn = true;
        for later in oldest + 1..self.obligations.len() {
            if self.obligations[later].parent.is_some_and(|parent| self.obligations[parent].is_withdrawn) {
                self.obligations[later].is_withdrawn = true;
            }
        }
        Ok(())
    }
}
