//! How the parameters of a predicate change as the loops through it run.

use dashu_base::Abs;

use crate::clauses::{Atom, Predicate, System};
use crate::clock::{Clock, Stop};
use crate::smt::Smt;
use crate::terms::{Linear, Number, Set, Sort, Substitution, Term, Terms};

/// So many clauses are followed in one step of the clock.
const EDGES_PER_STEP: u64 = 32;

/// A parameter to which each pass through the predicate's own loop adds the same number.
#[derive(Clone)]
pub(super) struct Stride {
    pub(super) parameter: Term,
    pub(super) step: Number,
}

pub(super) struct Strides {
    /// The parameters that some cycle of clauses may change. Arrays are not among them.
    pub(super) varying: Vec<Term>,
    /// Those of them with a stride, the shortest first.
    pub(super) counters: Vec<Stride>,
}

impl Strides {
    /// Those of each predicate. Only the cycles of linear clauses count.
    pub(super) fn of_all(terms: &mut Terms, clock: &Clock, system: &System) -> Result<Vec<Self>, Stop> {
        let all_varying = varying_parameters(clock, system)?;
        let mut all = Vec::new();
        for predicate in system.predicates() {
            let mut varying = system.parameters(predicate).to_vec();
            varying.retain(|&parameter| all_varying.contains(&parameter) && !terms.is_array(parameter));
            let counters = strides(terms, clock, system, predicate, &varying)?;
            all.push(Self { varying, counters });
        }
        Ok(all)
    }

    pub(super) fn stride(&self, parameter: Term) -> Option<&Number> {
        let counter = self.counters.iter().find(|counter| counter.parameter == parameter)?;
        Some(&counter.step)
    }

    /// Whether the loops leave the value of a term as it is, apart from what they write to arrays.
    pub(super) fn is_steady(&self, terms: &mut Terms, term: Term) -> bool {
        let mut next = Substitution::default();
        for variable in terms.variables(&[term]) {
            if let Some(stride) = self.stride(variable) {
                next.insert(variable, terms.sum(Linear::leaf(variable).shifted(stride), Sort::INT));
            } else if self.varying.contains(&variable) {
                return false;
            }
        }
        next.is_empty() || terms.substitute(term, &mut next) == term
    }

    /// The values of the counters in the pass of the loop in which `counter` has the value `value`.
    pub(super) fn in_other_pass(&self, terms: &mut Terms, counter: &Stride, value: Term) -> Substitution {
        let distance = terms.difference(value, counter.parameter);
        let mut images = Substitution::default();
        for other in &self.counters {
            let ratio = &other.step / &counter.step;
            if ratio.is_int() {
                let moved = Linear::leaf(other.parameter).plus(distance.clone().scaled(&ratio));
                images.insert(other.parameter, terms.sum(moved, Sort::INT));
            }
        }
        images
    }
}

/// The clauses with one premise that lie on a cycle of such clauses, each as its premise and its head.
fn edges_on_cycles(system: &System) -> Vec<(Atom, Atom)> {
    let mut linear = system.clone();
    linear.clauses.retain(|clause| clause.body.len() == 1);
    let mut nest_of = vec![0; system.parameters.len()];
    for (position, nest) in linear.nests().into_iter().enumerate() {
        for predicate in nest {
            nest_of[predicate.0] = position;
        }
    }
    let mut edges = Vec::new();
    for mut clause in linear.clauses {
        if let (Some(premise), Some(head)) = (clause.body.pop(), clause.head)
            && nest_of[premise.predicate.0] == nest_of[head.predicate.0]
        {
            edges.push((premise, head));
        }
    }
    edges
}

/// The parameters that are not just handed on by the clauses on cycles.
fn varying_parameters(clock: &Clock, system: &System) -> Result<Set<Term>, Stop> {
    let edges = edges_on_cycles(system);
    let mut varying = Set::default();
    loop {
        clock.spend(edges.len() as u64 / EDGES_PER_STEP)?;
        let before = varying.len();
        for (premise, head) in &edges {
            for (&parameter, &argument) in system.parameters(head.predicate).iter().zip(&head.arguments) {
                let is_handed_on = if head.predicate == premise.predicate {
                    argument == parameter
                } else {
                    premise.arguments.contains(&argument) && !varying.contains(&argument)
                };
                if !is_handed_on {
                    varying.insert(parameter);
                }
            }
        }
        if varying.len() == before {
            return Ok(varying);
        }
    }
}

/// Those of the `varying` parameters to which all clauses from the predicate to itself add one number other than 0.
fn strides(
    terms: &mut Terms,
    clock: &Clock,
    system: &System,
    predicate: Predicate,
    varying: &[Term],
) -> Result<Vec<Stride>, Stop> {
    let mut counters: Option<Vec<Stride>> = None;
    for clause in system.clauses.iter().filter(|clause| clause.is_loop_of(predicate)) {
        let mut smt = Smt::with(clock, terms, clause.constraint)?;
        let mut own = Vec::new();
        for (&parameter, &next) in system.parameters(predicate).iter().zip(clause.head_arguments()) {
            if terms.sort(parameter) != Sort::INT || !varying.contains(&parameter) {
                continue;
            }
            let change = terms.subtract(next, parameter);
            if let Some(stride) = only_value(terms, &mut smt, change)?
                && !stride.is_zero()
            {
                own.push(Stride { parameter, step: stride });
            }
        }
        if let Some(earlier) = &counters {
            own.retain(|new| earlier.iter().any(|old| old.parameter == new.parameter && old.step == new.step));
        }
        counters = Some(own);
    }
    let mut counters = counters.unwrap_or_default();
    counters.sort_by_key(|counter| counter.step.clone().abs());
    Ok(counters)
}

/// The value that an integer term has in every model of the solver's assertions, if there is one.
fn only_value(terms: &mut Terms, smt: &mut Smt, term: Term) -> Result<Option<Number>, Stop> {
    if let Some(number) = terms.number(term) {
        return Ok(Some(number.clone()));
    }
    if !smt.is_sat(terms, &[])? {
        return Ok(None);
    }
    let value = smt.value(terms, term)?;
    let is_same = terms.equal(term, value);
    let differs = terms.not(is_same);
    Ok(if smt.is_sat(terms, &[differs])? { None } else { terms.number(value).cloned() })
}
