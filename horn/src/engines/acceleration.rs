//! Clauses that take many turns of a loop in one step, where each turn adds a constant to each counter.

use crate::clauses::{Clause, System};
use crate::clock::Clock;
use crate::heuristics::Heuristic;
use crate::terms::{Inequality, Number, Sort, Substitution, Term, Terms};
use crate::tuning::LONGEST_RUN;
use crate::witness::{Derivation, Step};

/// A loop, and what one turn adds to the parameters at some positions. It leaves the others as they are.
struct Loop {
    clause: usize,
    strides: Vec<(usize, Number)>,
}

pub(super) struct Accelerated {
    /// The given clauses, and then one for each of the `loops`. It derives the same facts.
    pub(super) system: System,
    loops: Vec<Loop>,
}

impl Accelerated {
    pub(super) fn new(terms: &mut Terms, clock: &Clock, given: &System) -> Self {
        let mut accelerated = Self { system: given.clone(), loops: Vec::new() };
        if !clock.allows(Heuristic::Acceleration) {
            return accelerated;
        }
        for (position, clause) in given.clauses.iter().enumerate() {
            if let Some(strides) = strides(terms, clause)
                && let Some(repeated) = repeated(terms, clause, &strides)
            {
                accelerated.system.clauses.push(repeated);
                accelerated.loops.push(Loop { clause: position, strides });
            }
        }
        accelerated
    }

    /// The same derivation with a step for each turn.
    pub(super) fn unroll(&self, terms: &mut Terms, derivation: Derivation) -> Derivation {
        let given_clauses = self.system.clauses.len() - self.loops.len();
        let mut steps = Derivation::new();
        // By step of the accelerated derivation: the step that derives the same fact.
        let mut counterparts = Vec::new();
        for Step { clause, premises, fact } in derivation {
            let mut premises: Vec<usize> = premises.into_iter().map(|premise| counterparts[premise]).collect();
            if clause < given_clauses {
                steps.push(Step { clause, premises, fact });
            } else {
                let Loop { clause, strides } = &self.loops[clause - given_clauses];
                let (mut current, counter) = (steps[premises[0]].fact.clone(), strides[0].0);
                while current[counter] != fact[counter] {
                    for (position, stride) in strides {
                        current[*position] = terms.sum(terms.linear(current[*position]).shifted(stride), Sort::INT);
                    }
                    steps.push(Step { clause: *clause, premises, fact: current.clone() });
                    premises = vec![steps.len() - 1];
                }
            }
            counterparts.push(steps.len() - 1);
        }
        steps
    }
}

/// `None` unless the clause is such a loop, with at least one counter.
fn strides(terms: &Terms, clause: &Clause) -> Option<Vec<(usize, Number)>> {
    let [premise] = &clause.body[..] else { return None };
    if clause.head_predicate() != Some(premise.predicate) {
        return None;
    }
    let mut strides = Vec::new();
    for (position, (&before, &after)) in premise.arguments.iter().zip(clause.head_arguments()).enumerate() {
        if before == after {
            continue;
        }
        if terms.sort(before) != Sort::INT {
            return None;
        }
        let change = terms.difference(after, before);
        if !change.monomials.is_empty() {
            return None;
        }
        strides.push((position, change.constant));
    }
    (!strides.is_empty()).then_some(strides)
}

/// The clause for two or more turns, if its constraint is sure to hold at each turn when it holds at the first and the last.
fn repeated(terms: &mut Terms, clause: &Clause, strides: &[(usize, Number)]) -> Option<Clause> {
    // The number of turns before the last.
    let turns = terms.variable(Sort::INT);
    let mut at_last_turn = Substitution::default();
    for (position, stride) in strides {
        let (counter, offset) = (clause.body[0].arguments[*position], terms.scale(stride, turns));
        at_last_turn.insert(counter, terms.add(&[counter, offset]));
    }
    let mut repeated = clause.substituted(terms, &mut at_last_turn);
    repeated.body.clone_from(&clause.body);

    let (one, most) = (terms.int(1), terms.int(LONGEST_RUN as i64));
    let mut conjuncts = vec![terms.at_most(one, turns), terms.less(turns, most)];
    for conjunct in terms.conjuncts(clause.constraint) {
        let mut cases = Vec::new();
        for convex in convex_cases(terms, conjunct, &mut at_last_turn)? {
            let at_last = terms.substitute(convex, &mut at_last_turn);
            cases.push(terms.and(&[convex, at_last]));
        }
        conjuncts.push(terms.or(&cases));
    }
    repeated.constraint = terms.and(&conjuncts);
    Some(repeated)
}

/// Formulas whose disjunction is the conjunct, and each of which holds between any two turns at which it holds.
fn convex_cases(terms: &mut Terms, conjunct: Term, later: &mut Substitution) -> Option<Vec<Term>> {
    if terms.substitute(conjunct, later) == conjunct {
        return Some(vec![conjunct]);
    }
    let (atom, is_positive) = terms.signed_atom(conjunct);
    let equation = terms.equation(atom);
    let form = equation.clone().or_else(|| Some(terms.inequality(conjunct)?.form))?;
    if form.leaves().any(|leaf| !terms.is_variable(leaf) && terms.substitute(leaf, later) != leaf) {
        return None;
    }
    if equation.is_none() || is_positive {
        return Some(vec![conjunct]);
    }
    Some([form.clone(), form.negated()].map(|form| terms.compare(Inequality { form, is_strict: true })).to_vec())
}
