//! Runs a linear system on concrete values. That reaches deep bugs where a program has few choices.

use crate::clauses::{Predicate, System};
use crate::clock::Stop;
use crate::induction::Induction;
use crate::portfolio::Context;
use crate::terms::{Set, Term, Terms};
use crate::tuning::{LONGEST_RUN, WORK_WITH_CHOICES};
use crate::witness::{Derivation, Step, Witness};

pub(super) fn applies(_: &Terms, system: &System) -> bool {
    !system.parameters.is_empty() && system.is_linear()
}

pub(super) fn solve(context: &mut Context) -> Result<Witness, Stop> {
    let Context { terms, system, clock, .. } = context;
    let has_choices = system.clauses.iter().filter(|clause| clause.head.is_some()).any(|clause| {
        let is_local = |variable: &Term| clause.body.iter().all(|atom| !atom.arguments.contains(variable));
        !clause.body.is_empty() && terms.variables(&clause.roots()).iter().any(is_local)
    });
    let mut order: Vec<_> = (0..system.clauses.len()).collect();
    order.sort_by_key(|&position| system.clauses[position].head.is_some());

    let mut solvers = Induction::new(system, clock);
    let mut run = Derivation::new();
    let mut seen: Set<(Option<Predicate>, Vec<Term>)> = Set::default();
    'run: while run.len() < LONGEST_RUN && !(has_choices && clock.work() > WORK_WITH_CHOICES) {
        let here = run.last().and_then(|last| system.clauses[last.clause].head_predicate());
        for &position in &order {
            let clause = &system.clauses[position];
            if clause.body.first().map(|atom| atom.predicate) != here {
                continue;
            }
            let state = run.last().map(|last| terms.equalities(&clause.body[0].arguments, &last.fact));
            let solver = solvers.solver(terms, position)?;
            if !solver.is_sat(terms, &state.unwrap_or_default())? {
                continue;
            }
            let fact = solver.values(terms, clause.head_arguments())?;
            if !seen.insert((clause.head_predicate(), fact.clone())) {
                continue;
            }
            run.push(Step { clause: position, premises: Vec::from_iter(run.len().checked_sub(1)), fact });
            if clause.head.is_none() {
                return Ok(Witness::Unsafe(run));
            }
            continue 'run;
        }
        break;
    }
    Err(Stop::gave_up("a run of the program meets no bug"))
}
