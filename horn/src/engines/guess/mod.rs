//! Guesses invariants from counterexamples to induction, as `maxdiff` does for the strength `general`, and shares them.
//!
//! Each predicate starts as `false`. Whenever a clause derives a fact outside the guess, the guess is weakened to take it
//! in. In the later stages the facts are partitioned by the truth of some formulas, and each case has a guess of its own.

mod vocabulary;

use std::sync::Arc;

use maxdiff::Guess;
use vocabulary::Vocabulary;

use crate::clauses::{Predicate, System};
use crate::clock::Stop;
use crate::heuristics::Heuristic;
use crate::induction::Induction;
use crate::portfolio::Context;
use crate::smt::Smt;
use crate::terms::{Op, Sort, Substitution, Term, Terms, substitution};
use crate::tuning::{MOST_CONJUNCTS, MOST_CONTROL_BITS, MOST_SPLITS};
use crate::witness::{Conjunct, Model, Witness};

/// What the facts of each predicate are partitioned by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Nothing,
    Booleans,
    BooleansAndTests,
}

/// The facts in which each formula of a partition has one truth value.
struct Case {
    truths: Vec<Term>,
    guard: Term,
    guess: Guess,
    /// What its facts have in common.
    facts: Vec<Term>,
}

struct Partition {
    formulas: Vec<Term>,
    /// Those that have a fact.
    cases: Vec<Case>,
}

struct Candidate<'a> {
    vocabulary: &'a Vocabulary,
    /// From the vocabulary's variables to what they stand for.
    meanings: Substitution,
    partitions: Vec<Partition>,
}

pub(super) fn applies(_: &Terms, system: &System) -> bool {
    !system.parameters.is_empty()
}

pub(super) fn solve(context: &mut Context) -> Result<Witness, Stop> {
    let system = Arc::clone(&context.system);
    let vocabularies = vocabularies(context);
    let mut tried = Vec::new();
    for stage in [Stage::Nothing, Stage::Booleans, Stage::BooleansAndTests] {
        let partitions: Vec<_> =
            vocabularies.iter().map(|vocabulary| partitions(&context.terms, vocabulary, stage)).collect();
        let is_allowed = stage == Stage::Nothing || context.clock.allows(Heuristic::GuessCases);
        if !is_allowed || partitions == tried {
            continue;
        }
        let mut induction = Induction::new(&system, &context.clock);
        share_fixpoint(context, &mut induction, &vocabularies, &partitions)?;
        if induction.needed(&mut context.terms, &context.known)?.is_some() {
            return Ok(Witness::Safe(Model::trivial(&system)));
        }
        tried = partitions;
    }
    Err(Stop::gave_up("the invariants guessed are too weak"))
}

/// Shares the invariants that one stage finds, for an engine that builds on them.
pub(super) fn share_stage(context: &mut Context, stage: Stage) -> Result<(), Stop> {
    let system = Arc::clone(&context.system);
    let vocabularies = vocabularies(context);
    let partitions: Vec<_> = vocabularies.iter().map(|own| partitions(&context.terms, own, stage)).collect();
    share_fixpoint(context, &mut Induction::new(&system, &context.clock), &vocabularies, &partitions)
}

/// By predicate.
fn vocabularies(context: &mut Context) -> Vec<Vocabulary> {
    let Context { terms, system, .. } = context;
    system.predicates().map(|predicate| Vocabulary::new(terms, system, predicate)).collect()
}

fn share_fixpoint(
    context: &mut Context,
    induction: &mut Induction,
    vocabularies: &[Vocabulary],
    partitions: &[Vec<Vec<Term>>],
) -> Result<(), Stop> {
    let candidates = vocabularies.iter().zip(partitions).map(|(own, formulas)| Candidate::new(own, formulas));
    let mut model = fixpoint(context, induction, candidates.collect())?;
    for predicate in context.system.predicates() {
        model.invariants[predicate.0] = irredundant(context, predicate, model.invariant(predicate))?;
    }
    context.share(model);
    Ok(())
}

/// For each partition of a predicate's facts, its formulas.
fn partitions(terms: &Terms, vocabulary: &Vocabulary, stage: Stage) -> Vec<Vec<Term>> {
    let mut booleans = vocabulary.observed.clone();
    booleans.retain(|&term| terms.sort(term) == Sort::BOOL);
    let control = if booleans.len() <= MOST_CONTROL_BITS { &booleans[..] } else { &[] };
    let splits = match stage {
        Stage::Nothing => return vec![Vec::new()],
        Stage::Booleans => &booleans[control.len()..],
        Stage::BooleansAndTests => &vocabulary.tests,
    };
    let mut partitions = vec![control.to_vec()];
    partitions.extend(splits.iter().take(MOST_SPLITS).map(|&split| [control, &[split]].concat()));
    partitions
}

/// Weakens the candidates until they are inductive, together with the known invariants.
fn fixpoint(context: &mut Context, induction: &mut Induction, mut candidates: Vec<Candidate>) -> Result<Model, Stop> {
    let Context { terms, system, clock, known, .. } = context;
    let mut guesser = Smt::new(clock)?;
    for (position, clause) in system.clauses.iter().enumerate() {
        for conjunct in clause.body.iter().flat_map(|atom| known.at(terms, system, atom)).collect::<Vec<_>>() {
            induction.solver(terms, position)?.assert(terms, conjunct.formula)?;
        }
    }
    let mut model = Model { invariants: vec![vec![Conjunct::ground(Term::FALSE)]; candidates.len()] };
    let mut is_doubtful: Vec<_> = system.clauses.iter().map(|clause| clause.head.is_some()).collect();
    while let Some(position) = is_doubtful.iter().position(|&is_doubtful| is_doubtful) {
        let head = system.clauses[position].head.as_ref().expect("no query is doubtful");
        let goals: Vec<_> = induction.goals(terms, position, &model).iter().map(|goal| goal.formula).collect();
        let goal = Conjunct::ground(terms.and(&goals));
        if induction.prove(terms, position, &model, &goal)?.is_some() {
            is_doubtful[position] = false;
            continue;
        }

        let (solver, mut binding) = (induction.solver(terms, position)?, system.binding(head));
        let evaluate = |terms: &mut Terms, list: &[Term]| {
            let list = terms.substitute_all(list, &mut binding);
            solver.values(terms, &list)
        };
        let candidate = &mut candidates[head.predicate.0];
        candidate.add_fact(terms, &mut guesser, evaluate)?;
        let weaker = candidate.conjuncts(terms);
        if weaker == model.invariant(head.predicate) {
            return Err(Stop::fault("a guess has not taken in a fact"));
        }
        if weaker.len() > MOST_CONJUNCTS {
            return Err(Stop::gave_up("the guesses have too many cases"));
        }
        model.invariants[head.predicate.0] = weaker;
        for (other, is_doubtful) in system.clauses.iter().zip(&mut is_doubtful) {
            *is_doubtful |= other.head.is_some() && other.body.iter().any(|atom| atom.predicate == head.predicate);
        }
    }
    Ok(model)
}

/// The conjuncts that follow neither from the others nor from the known invariants. Longer ones are dropped first.
fn irredundant(context: &mut Context, predicate: Predicate, conjuncts: &[Conjunct]) -> Result<Vec<Conjunct>, Stop> {
    let Context { terms, clock, known, .. } = context;
    let mut smt = Smt::new(clock)?;
    for conjunct in known.invariant(predicate) {
        smt.assert(terms, conjunct.formula)?;
    }
    let mut kept: Vec<_> = conjuncts.iter().map(|conjunct| conjunct.formula).collect();
    kept.sort_by_cached_key(|&formula| (terms.op(formula) != Op::Eq, terms.size(&[formula])));
    for position in (0..kept.len()).rev() {
        let mut assumptions = kept.clone();
        assumptions[position] = terms.not(kept[position]);
        if !smt.is_sat(terms, &assumptions)? {
            kept.remove(position);
        }
    }
    Ok(kept.into_iter().map(Conjunct::ground).collect())
}

impl<'a> Candidate<'a> {
    fn new(vocabulary: &'a Vocabulary, partitions: &[Vec<Term>]) -> Self {
        let partitions = partitions.iter().map(|formulas| Partition { formulas: formulas.clone(), cases: Vec::new() });
        let meanings = substitution(&vocabulary.variables, &vocabulary.observed);
        Self { vocabulary, meanings, partitions: partitions.collect() }
    }

    /// Takes in the fact at which `evaluate` gives values to terms over the parameters.
    fn add_fact(
        &mut self,
        terms: &mut Terms,
        guesser: &mut Smt,
        mut evaluate: impl FnMut(&mut Terms, &[Term]) -> Result<Vec<Term>, Stop>,
    ) -> Result<(), Stop> {
        let Vocabulary { observed, variables, hints, .. } = self.vocabulary;
        let state = evaluate(terms, observed)?;
        for Partition { formulas, cases } in &mut self.partitions {
            let truths = evaluate(terms, formulas)?;
            let position = cases.iter().position(|case| case.truths == truths).unwrap_or(cases.len());
            if position == cases.len() {
                let literals = terms.equalities(formulas, &truths);
                let (guard, guess) = (terms.and(&literals), guesser.begin_guess(terms, variables, hints)?);
                cases.push(Case { truths, guard, guess, facts: Vec::new() });
            }
            let facts = guesser.weaken_guess(terms, &mut cases[position].guess, &state)?;
            cases[position].facts = terms.substitute_all(&facts, &mut self.meanings);
        }
        Ok(())
    }

    fn conjuncts(&self, terms: &mut Terms) -> Vec<Conjunct> {
        let mut formulas = Vec::new();
        for Partition { cases, .. } in &self.partitions {
            formulas.push(terms.or(&cases.iter().map(|case| case.guard).collect::<Vec<_>>()));
            for case in cases {
                let literals = terms.conjuncts(case.guard);
                let outside = terms.not_all(&literals);
                let facts = case.facts.iter().filter(|fact| !literals.contains(fact));
                formulas.extend(facts.map(|&fact| terms.or(&[outside, fact])));
            }
        }
        formulas.into_iter().filter(|&formula| formula != Term::TRUE).map(Conjunct::ground).collect()
    }
}
