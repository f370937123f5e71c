//! Property-directed reachability for linear and non-linear clauses, after Komuravelli, Gurfinkel and Chaki, *SMT-Based Model
//! Checking for Recursive Programs* (2014).
//!
//! An *obligation* asks whether a cube of facts has a derivation of some height. Either it is blocked, and `generalise`
//! makes a lemma of it for the `frames`; or a clause derives such a fact from `reached` ones; or the projection onto the
//! first premise that is not reached becomes a new obligation. `guidance` adds conjectures, and `rule` asks the solvers.

mod frames;
mod generalise;
mod guidance;
mod ordered;
mod reached;
mod rule;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frames::Frames;
use generalise::{Generaliser, cube};
use guidance::Guidance;
use reached::Reached;
use rule::Query;

use super::blocking::{Attempt, Blocked, Cube, INFINITE};
use crate::clauses::Predicate;
use crate::clock::Stop;
use crate::heuristics::Heuristic;
use crate::portfolio::Context;
use crate::terms::{Inequality, Set, Term, substitution};
use crate::tuning::OBLIGATIONS_PER_CONJECTURE;
use crate::witness::Witness;

/// How the search makes its lemmas.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Whether a lemma starts as an interpolant, and not as the failed assumptions.
    pub(crate) interpolates: bool,
    /// Whether inequalities are replaced by their sums.
    pub(crate) adds_inequalities: bool,
    pub(crate) conjectures: bool,
}

pub(crate) const SUMS: Style = Style { interpolates: false, adds_inequalities: true, conjectures: true };

pub(crate) const INTERPOLANTS: Style = Style { interpolates: true, adds_inequalities: false, conjectures: false };

/// The obligation that another is a premise of.
#[derive(Clone, Copy)]
struct Parent {
    obligation: usize,
    rule: usize,
    /// The position of the premise in the body of that clause.
    premise: usize,
}

/// A clause, and how many of its first premises to take from the reached facts.
struct Progress {
    rule: usize,
    reached: usize,
}

struct Obligation {
    /// `None` for the queries.
    predicate: Option<Predicate>,
    cube: Cube,
    level: usize,
    parent: Option<Parent>,
    /// What to try first when this is next examined.
    progress: Option<Progress>,
    /// The conjecture that it stems from, if it does not from a query.
    conjecture: Option<usize>,
    is_reached: bool,
}

struct Search<'a> {
    context: &'a mut Context,
    style: Style,
    frames: Frames,
    reached: Reached,
    guidance: Guidance,
    /// The terms whose equalities are split into bounds.
    ordered: Set<Term>,
    /// The level at which the queries are being blocked.
    top: usize,
    /// Those of this level of the queries. The queries' own is the first.
    obligations: Vec<Obligation>,
    /// The lowest level first, and of those the newest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// By conjecture: how many more obligations it may lead to.
    allowances: Vec<usize>,
}

pub(crate) fn solve(context: &mut Context, style: Style) -> Result<Witness, Stop> {
    let frames = Frames::new(&context.terms, &context.clock, &context.system)?;
    let style = Style {
        adds_inequalities: style.adds_inequalities && context.clock.allows(Heuristic::Sums),
        conjectures: style.conjectures && context.clock.allows(Heuristic::Conjectures),
        ..style
    };
    let mut search = Search {
        ordered: ordered::ordered_terms(&context.terms, &context.system),
        context,
        style,
        reached: Reached::new(&frames),
        frames,
        guidance: Guidance::default(),
        top: 0,
        obligations: Vec::new(),
        queue: BinaryHeap::new(),
        allowances: Vec::new(),
    };
    search.frames.add_invariants(&mut search.context.terms, &search.context.known)?;
    loop {
        search.top += 1;
        if !search.block_queries()? {
            return search.reached.derivation(&mut search.context.terms, &mut search.frames).map(Witness::Unsafe);
        }
        if let Some(model) = search.frames.propagate(&mut search.context.terms, search.top)? {
            return Ok(Witness::Safe(model));
        }
    }
}

impl Search<'_> {
    /// Whether no query has a derivation up to the top level.
    fn block_queries(&mut self) -> Result<bool, Stop> {
        self.obligations.clear();
        self.allowances.clear();
        self.add_obligation(None, Vec::new(), self.top, None, None);
        while let Some((_, position)) = self.queue.pop() {
            for invariants in self.context.receive()? {
                self.frames.add_invariants(&mut self.context.terms, &invariants)?;
            }
            self.examine(position)?;
            if self.obligations[0].is_reached {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_obligation(
        &mut self,
        predicate: Option<Predicate>,
        cube: Cube,
        level: usize,
        parent: Option<Parent>,
        conjecture: Option<usize>,
    ) {
        self.queue.push((Reverse(level), self.obligations.len()));
        self.obligations.push(Obligation {
            predicate,
            cube,
            level,
            parent,
            progress: None,
            conjecture,
            is_reached: false,
        });
    }

    fn examine(&mut self, position: usize) -> Result<(), Stop> {
        let obligation = &mut self.obligations[position];
        let Obligation { predicate, level, conjecture, .. } = *obligation;
        if obligation.is_reached || conjecture.is_some_and(|conjecture| self.allowances[conjecture] == 0) {
            return Ok(());
        }
        let (terms, cube) = (&mut self.context.terms, obligation.cube.clone());
        let mut shortcuts = Vec::from_iter(obligation.progress.take());
        if shortcuts.is_empty()
            && let Some(known) = predicate.and_then(|predicate| self.frames.excluded_up_to(predicate, &cube))
            && known >= level
        {
            self.retry(position, known);
            return Ok(());
        }

        if !self.frames.system.is_linear() {
            for rule in self.frames.definitions(predicate, level) {
                let own = &self.frames.rules[rule];
                if !own.body.is_empty() && own.has_reached_body() {
                    shortcuts.push(Progress { rule, reached: own.body.len() });
                }
            }
        }
        for Progress { rule, reached } in shortcuts {
            if self.frames.rules[rule].can_derive(terms, Query { cube: &cube, level, reached, is_inductive: false })? {
                return self.follow(position, rule);
            }
        }
        match self.frames.block(terms, predicate, &cube, level, false)? {
            Attempt::Blocked(blocked) => self.learn(position, blocked),
            Attempt::Derived { rule } => self.follow(position, rule),
        }
    }

    /// If the obligation is a conjecture, queues it again above the level up to which it is blocked.
    fn retry(&mut self, position: usize, blocked_up_to: usize) {
        let obligation = &mut self.obligations[position];
        let is_conjecture = obligation.conjecture.is_some() && obligation.parent.is_none();
        if is_conjecture && blocked_up_to < self.top - 1 {
            obligation.level = blocked_up_to + 1;
            self.queue.push((Reverse(obligation.level), position));
        }
    }

    /// Makes a lemma of a blocked obligation.
    fn learn(&mut self, position: usize, blocked: Blocked) -> Result<(), Stop> {
        let Obligation { predicate: Some(predicate), level, conjecture, .. } = self.obligations[position] else {
            return Ok(());
        };
        let Context { terms, clock, .. } = &mut *self.context;
        let mut generaliser = Generaliser { terms, frames: &mut self.frames, predicate, level, blocked };
        if clock.allows(Heuristic::LiteralDropping) {
            generaliser.drop_literals()?;
        }
        if self.style.interpolates && generaliser.blocked.level != INFINITE {
            generaliser.interpolate(clock)?;
        }
        if self.style.adds_inequalities {
            generaliser.add_inequalities()?;
        }
        generaliser.raise(self.top)?;
        let blocked = generaliser.blocked;

        if self.style.conjectures && conjecture.is_none() && blocked.level != INFINITE {
            for cube in self.guidance.conjectures(terms, predicate, &blocked.cube, &self.obligations[position].cube) {
                self.allowances.push(OBLIGATIONS_PER_CONJECTURE);
                self.add_obligation(Some(predicate), cube, level, None, Some(self.allowances.len() - 1));
            }
        }
        self.retry(position, blocked.level);
        self.frames.add_lemma(&mut self.context.terms, predicate, blocked)
    }

    /// Acts on the model in which a clause derives a fact of an obligation.
    fn follow(&mut self, position: usize, rule: usize) -> Result<(), Stop> {
        let terms = &mut self.context.terms;
        let summaries = self.reached.cover(terms, &mut self.frames.rules[rule])?;
        let obligation = &mut self.obligations[position];
        if summaries.len() == self.frames.rules[rule].body.len() {
            obligation.is_reached = true;
            if let (Some(predicate), Some(_)) = (obligation.predicate, obligation.conjecture) {
                self.guidance.note_reached(predicate, &obligation.cube);
            }
            if let Some(parent) = obligation.parent {
                self.obligations[parent.obligation].progress =
                    Some(Progress { rule: parent.rule, reached: parent.premise + 1 });
                self.queue.push((Reverse(0), parent.obligation));
            }
            return self.reached.add(terms, &mut self.frames, rule, summaries);
        }

        let Obligation { level, conjecture, .. } = *obligation;
        if let Some(conjecture) = conjecture {
            self.allowances[conjecture] -= 1;
        }
        let (predicate, cube) = self.project_on_premise(position, rule, &summaries)?;
        self.queue.push((Reverse(level), position));
        let parent = Parent { obligation: position, rule, premise: summaries.len() };
        self.add_obligation(Some(predicate), cube, level - 1, Some(parent), conjecture);
        Ok(())
    }

    /// A cube of the first premise that no summary covers. From each of its facts the clause derives one of the obligation,
    /// if the later premises are as the frames allow.
    fn project_on_premise(
        &mut self,
        position: usize,
        rule: usize,
        summaries: &[usize],
    ) -> Result<(Predicate, Cube), Stop> {
        let (terms, obligation) = (&mut self.context.terms, &self.obligations[position]);
        let body = &self.context.system.clauses[rule].body;
        let mut parts = self.reached.formulas(terms, &mut self.frames.rules[rule], summaries);
        for (later, atom) in body.iter().enumerate().skip(summaries.len() + 1) {
            let lemmas: Vec<_> = self.frames.frame(atom.predicate, obligation.level - 1).collect();
            parts.extend(lemmas.into_iter().map(|lemma| self.frames.rules[rule].body[later].of(terms, lemma)));
        }
        let (rule, atom) = (&mut self.frames.rules[rule], &body[summaries.len()]);
        parts.extend(rule.of_head(terms, &obligation.cube));
        parts.push(rule.clause.constraint);
        let formula = terms.and(&parts);

        let splits_equalities = self.context.clock.allows(Heuristic::EqualitySplitting);
        let mut literals = Vec::new();
        for literal in rule.smt.project(terms, formula, &atom.arguments)? {
            let (equality, is_positive) = terms.signed_atom(literal);
            let is_ordered = |leaf| self.ordered.contains(&leaf) || !terms.is_variable(leaf);
            let form = match terms.equation(equality) {
                Some(form) if splits_equalities && form.leaves().any(is_ordered) => form,
                _ => {
                    literals.push(literal);
                    continue;
                }
            };
            // A lemma often needs only one half of an equality.
            for form in [form.clone(), form.negated()] {
                let half = terms.compare(Inequality { form, is_strict: !is_positive });
                if is_positive || rule.smt.is_true(terms, half)? {
                    literals.push(half);
                }
            }
        }
        let parameters = self.context.system.parameters(atom.predicate);
        if atom.arguments != parameters {
            literals = terms.substitute_all(&literals, &mut substitution(&atom.arguments, parameters));
        }
        Ok((atom.predicate, cube(literals)))
    }
}
