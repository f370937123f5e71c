//! Takes over the invariants that a person or another solver has given, as far as they are inductive.

use maxdiff::{Definition, Error};

use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::induction::Induction;
use crate::input::{Input, Problem};
use crate::instantiate::{Effort, instances};
use crate::print;
use crate::terms::{Op, Term, Terms, substitution};
use crate::witness::{Conjunct, Model};

/// The definitions as candidates for a model. A predicate that has none is `true`.
pub(crate) fn candidates(
    input: &mut Input,
    system: &System,
    definitions: &[Definition],
    warnings: &mut Vec<String>,
) -> Result<Model, Error> {
    let mut model = Model::trivial(system);
    for definition in definitions {
        let Some(position) = input.functions.iter().position(|&function| function == definition.predicate) else {
            continue;
        };
        let (predicate, mut skipped) = (Predicate(position), definition.skipped);
        let parameters = input.bridge.import_all(&mut input.terms, &definition.parameters)?;
        let mut binding = substitution(&parameters, system.parameters(predicate));
        for written in &definition.conjuncts {
            let (variables, formula) = input.import(written)?;
            let terms = &mut input.terms;
            let is_foreign = |term: &Term| match terms.op(*term) {
                Op::Variable(_) => !parameters.contains(term) && !variables.contains(term),
                op => matches!(op, Op::Predicate(_)),
            };
            if terms.subterms(&[formula]).iter().any(is_foreign) {
                skipped += 1;
                continue;
            }
            let formula = terms.substitute(formula, &mut binding);
            model.strengthen(predicate, Conjunct::split(terms, &variables, formula));
        }
        if skipped > 0 {
            let name = input.bridge.solver.print_name(definition.predicate)?;
            warnings.push(format!(
                "ignoring {skipped} of the conjuncts given for {name}, for an existential quantifier or a declared symbol"
            ));
        }
    }
    Ok(model)
}

/// Whether the candidates are a model. If not, it warns of a clause that they break, and leaves the inductive ones.
pub(crate) fn examine(
    input: &mut Input,
    clock: &Clock,
    problem: &Problem,
    candidates: &mut Model,
    warnings: &mut Vec<String>,
) -> Result<bool, Stop> {
    let Input { terms, bridge, .. } = input;
    let mut induction = Induction::new(&problem.system, clock);
    for (clause, &source) in problem.sources.iter().enumerate() {
        if induction.broken_goals(terms, clause, candidates)?.is_empty() {
            continue;
        }
        let formula = &problem.formulas[source];
        let values = induction.solver(terms, clause)?.values(terms, &formula.variables)?;
        let names = formula.written.variables.iter().map(|(_, name)| name.as_str());
        let values = bridge.export_all(terms, &values)?;
        let assignment = print::assignment(&bridge.solver, names.zip(values))?;

        let count = |model: &Model| model.invariants.iter().map(Vec::len).sum::<usize>();
        let given = count(candidates);
        induction.weaken(terms, candidates)?;
        warnings.push(format!(
            "the given invariants break clause {}{assignment}; {} of their {given} conjuncts are inductive",
            source + 1,
            count(candidates)
        ));
        return Ok(false);
    }
    Ok(true)
}

/// The system with the invariants of each body added to its constraint. It has the same derivations.
pub(crate) fn strengthened(terms: &mut Terms, system: &System, invariants: &Model) -> System {
    let mut strengthened = system.clone();
    for clause in &mut strengthened.clauses {
        let conjuncts: Vec<_> = clause.body.iter().flat_map(|atom| invariants.at(terms, system, atom)).collect();
        let instances = instances(terms, &conjuncts, &clause.roots(), &[], Effort::Neighbours);
        let parts: Vec<_> = instances.iter().map(|instance| instance.formula).chain([clause.constraint]).collect();
        clause.constraint = terms.and(&parts);
    }
    strengthened
}
