//! Proves that the formulas of a script, at some values, derive `false`.

use maxdiff::{Error, Op as SmtOp, Proof, Solver, Term as SmtTerm};
use maxdiff_certs::format3::{Claim, DerivationStep, Syntax};

use super::{Prover, Writer};
use crate::clock::{Clock, Stop};
use crate::input::{Input, Problem};
use crate::preprocess::Replay;
use crate::smt::Smt;
use crate::terms::{Op, Substitution, Term};

pub(crate) struct ProvedStep {
    /// A position among the script's formulas.
    pub(crate) formula: usize,
    /// One for each variable of the formula.
    pub(crate) values: Vec<SmtTerm>,
    pub(crate) premises: Vec<usize>,
    pub(crate) fact: SmtTerm,
    proof: Proof,
}

pub(crate) struct ProvedDerivation {
    pub(crate) steps: Vec<ProvedStep>,
}

pub(crate) fn prove_derivation(
    input: &mut Input,
    clock: &Clock,
    problem: &Problem,
    replay: &Replay,
) -> Result<ProvedDerivation, Stop> {
    let mut prover = Prover::new(&mut input.bridge.solver, clock);
    // It gives a value to each variable that the clause of a step does not depend on.
    let mut any_model = Smt::new(clock)?;
    any_model.is_sat(&input.terms, &[])?;

    let mut steps: Vec<ProvedStep> = Vec::new();
    for (step, known) in replay.steps.iter().zip(&replay.values) {
        let position = problem.sources[step.clause];
        let formula = &problem.formulas[position];
        let (mut values, mut premises) = (Vec::new(), vec![formula.written.formula]);
        for (variable, (written, _)) in formula.variables.iter().zip(&formula.written.variables) {
            let value = match known.get(variable) {
                Some(&value) => value,
                None => any_model.value(&mut input.terms, *variable)?,
            };
            let value = export_value(input, value)?;
            values.push(value);
            premises.push(input.bridge.solver.apply(SmtOp::Eq, &[*written, value])?);
        }
        premises.extend(step.premises.iter().map(|&premise| steps[premise].fact));

        let arguments: Vec<_> = step.fact.iter().map(|&value| export_value(input, value)).collect::<Result<_, _>>()?;
        let Input { bridge, functions, .. } = input;
        let fact = match problem.system.clauses[step.clause].head_predicate() {
            Some(predicate) => bridge.solver.apply(SmtOp::Function(functions[predicate.0]), &arguments)?,
            None => bridge.solver.bool(false),
        };
        let Some(proof) = prover.prove(&mut bridge.solver, &premises, fact)? else {
            let number = position + 1;
            return Err(Stop::GaveUp(format!(
                "the bug found depends on what the theory leaves open in clause {number}"
            )));
        };
        steps.push(ProvedStep { formula: position, values, premises: step.premises.clone(), fact, proof });
    }
    if steps.last().is_none_or(|last| last.fact != input.bridge.solver.bool(false)) {
        return Err(Stop::fault("a derivation does not end in a query"));
    }
    Ok(ProvedDerivation { steps })
}

/// A certificate cannot name the elements of a free sort, so one constant stands for them all. That loses only bugs that need
/// two different elements, which the sort may not have.
fn export_value(input: &mut Input, value: Term) -> Result<SmtTerm, Error> {
    let mut constants = Substitution::default();
    for term in input.terms.subterms(&[value]) {
        if matches!(input.terms.op(term), Op::Element(_)) {
            constants.insert(term, input.some_element(input.terms.sort(term))?);
        }
    }
    let value = if constants.is_empty() { value } else { input.terms.substitute(value, &mut constants) };
    input.bridge.export(&input.terms, value)
}

impl ProvedDerivation {
    pub(crate) fn certificate(&self, solver: &Solver, problem: &Problem, syntax: Syntax) -> Result<Vec<u8>, Error> {
        let mut writer = Writer::new(solver);
        let clauses = writer.clauses(problem)?;
        let mut steps = Vec::new();
        for step in &self.steps {
            steps.push(DerivationStep {
                clause: step.formula as u32,
                values: writer.terms(&step.values)?,
                premises: step.premises.iter().map(|&premise| premise as u32).collect(),
                fact: writer.builder.term(step.fact)?,
                proof: writer.builder.proof(&step.proof)?,
            });
        }
        Ok(writer.builder.finish(Claim::Derivation { syntax, clauses, steps }))
    }
}
