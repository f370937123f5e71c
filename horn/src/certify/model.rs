//! Proves that invariants make each formula of a script true.

use maxdiff::{Error, Op as SmtOp, Proof, Solver, Term as SmtTerm};
use maxdiff_certs::format3::{self, Claim, Syntax};

use super::{Prover, Writer};
use crate::clauses::{Atom, Predicate};
use crate::clock::{Clock, Stop};
use crate::induction::{Induction, Premise, join_ground};
use crate::input::{Input, Problem};
use crate::terms::{Map, Op, Sort, Term};
use crate::witness::{Conjunct, Model};

/// An invariant in the script's solver.
pub(crate) struct Invariant {
    pub(crate) parameters: Vec<SmtTerm>,
    /// The variables and the formula of each.
    pub(crate) conjuncts: Vec<(Vec<SmtTerm>, SmtTerm)>,
    head: SmtTerm,
}

/// An application of a predicate, as the script has it.
#[derive(Clone)]
struct Application {
    predicate: Predicate,
    term: SmtTerm,
    arguments: Vec<SmtTerm>,
}

struct Unfolding {
    application: Application,
    conjunct: usize,
    values: Vec<SmtTerm>,
}

struct Folding {
    application: Application,
    /// By conjunct.
    constants: Vec<Vec<SmtTerm>>,
}

struct FormulaProof {
    unfolded: Vec<Unfolding>,
    folded: Vec<Folding>,
    proof: Proof,
}

pub(crate) struct ProvedModel {
    /// By predicate.
    pub(crate) invariants: Vec<Invariant>,
    /// By formula.
    proofs: Vec<FormulaProof>,
}

struct ModelProver<'a> {
    input: &'a mut Input,
    problem: &'a Problem,
    model: &'a Model,
    invariants: Vec<Invariant>,
    induction: Induction<'a>,
    prover: Prover,
}

pub(crate) fn prove_model(
    input: &mut Input,
    clock: &Clock,
    problem: &Problem,
    model: &Model,
) -> Result<ProvedModel, Stop> {
    let mut invariants = Vec::new();
    for predicate in problem.system.predicates() {
        invariants.push(export_invariant(input, problem, model, predicate)?);
    }
    let (induction, prover) = (Induction::new(&problem.system, clock), Prover::new(&mut input.bridge.solver, clock));
    let mut prover = ModelProver { input, problem, model, invariants, induction, prover };
    let mut proofs = Vec::new();
    for position in 0..problem.formulas.len() {
        proofs.push(prover.prove_formula(position)?);
    }
    Ok(ProvedModel { invariants: prover.invariants, proofs })
}

fn export_invariant(
    input: &mut Input,
    problem: &Problem,
    model: &Model,
    predicate: Predicate,
) -> Result<Invariant, Stop> {
    let Input { terms, bridge, functions, .. } = input;
    let own_parameters = problem.system.parameters(predicate);
    let parameters = bridge.export_all(terms, own_parameters)?;
    let mut conjuncts = Vec::new();
    for Conjunct { variables, formula } in model.invariant(predicate) {
        let is_bound = |variable: &Term| own_parameters.contains(variable) || variables.contains(variable);
        if !terms.variables(&[*formula]).iter().all(is_bound) {
            return Err(Stop::fault("an invariant has a variable that is not its own"));
        }
        conjuncts.push((bridge.export_all(terms, variables)?, bridge.export_invariant(terms, variables, *formula)?));
    }
    let head = bridge.solver.apply(SmtOp::Function(functions[predicate.0]), &parameters)?;
    Ok(Invariant { parameters, conjuncts, head })
}

impl ModelProver<'_> {
    fn prove_formula(&mut self, formula: usize) -> Result<FormulaProof, Stop> {
        let (mut unfolded, mut folded) = (Vec::new(), Vec::new());
        // By head: the goals that its folding makes of its invariant.
        let mut goals_by_head: Map<&Atom, Vec<Conjunct>> = Map::default();
        let first_clause = self.problem.sources.partition_point(|&source| source < formula);
        for (clause, position) in self.problem.formulas[formula].clauses.iter().zip(first_clause..) {
            if let Some(head) = &clause.head
                && !goals_by_head.contains_key(head)
            {
                let (folding, goals) = self.fold(head)?;
                folded.push(folding);
                goals_by_head.insert(head, goals);
            }
            let goals = match &clause.head {
                Some(head) => goals_by_head[head].clone(),
                None => vec![Conjunct::ground(Term::FALSE)],
            };
            for Premise { atom, conjunct, values } in self.premises(position, goals)? {
                let application = self.application(&clause.body[atom])?;
                let values = self.input.bridge.export_all(&self.input.terms, &values)?;
                unfolded.push(Unfolding { application, conjunct, values });
            }
        }

        let solver = &mut self.input.bridge.solver;
        let mut premises = Vec::new();
        for unfolding in &unfolded {
            premises.push(unfolding.premise(solver, &self.invariants)?);
        }
        for folding in &folded {
            premises.push(folding.premise(solver, &self.invariants)?);
        }
        let Some(proof) = self.prover.prove(solver, &premises, self.problem.formulas[formula].written.formula)? else {
            return Err(Stop::GaveUp(format!("the invariants found do not make clause {} true", formula + 1)));
        };
        let used = unfolded.into_iter().enumerate().filter(|(at, _)| proof.premises().binary_search(at).is_ok());
        Ok(FormulaProof { unfolded: used.map(|(_, unfolding)| unfolding).collect(), folded, proof })
    }

    fn application(&mut self, atom: &Atom) -> Result<Application, Error> {
        let Input { terms, bridge, .. } = &mut *self.input;
        let term = bridge.application(terms.apply(Op::Predicate(atom.predicate.0 as u32), &atom.arguments, Sort::BOOL));
        Ok(Application { predicate: atom.predicate, term, arguments: bridge.solver.args(term)? })
    }

    /// The folding of a head, and its invariant at the folding's constants.
    fn fold(&mut self, head: &Atom) -> Result<(Folding, Vec<Conjunct>), Error> {
        let application = self.application(head)?;
        let Input { terms, bridge, .. } = &mut *self.input;
        let invariant = self.model.at(terms, &self.problem.system, head);
        let goals: Vec<_> = invariant.iter().map(|conjunct| conjunct.renamed(terms)).collect();
        let constants = goals.iter().map(|goal| bridge.export_all(terms, &goal.variables)).collect::<Result<_, _>>()?;
        Ok((Folding { application, constants }, goals))
    }

    /// What of its body's invariants a clause may need to prove the goals.
    fn premises(&mut self, clause: usize, goals: Vec<Conjunct>) -> Result<Vec<Premise>, Stop> {
        let goals = join_ground(&mut self.input.terms, goals);
        let (mut premises, mut is_quantified) = (Vec::new(), false);
        for (position, atom) in self.problem.system.clauses[clause].body.iter().enumerate() {
            for (conjunct, own) in self.model.invariant(atom.predicate).iter().enumerate() {
                is_quantified |= !own.is_ground();
                premises.push(Premise { atom: position, conjunct, values: Vec::new() });
            }
        }
        if !is_quantified {
            return Ok(premises);
        }
        premises.clear();
        for goal in goals {
            let Some(used) = self.induction.prove(&mut self.input.terms, clause, self.model, &goal)? else {
                let number = self.problem.sources[clause] + 1;
                return Err(Stop::GaveUp(format!("no instances of the invariants found prove clause {number}")));
            };
            for premise in used {
                if !premises.contains(&premise) {
                    premises.push(premise);
                }
            }
        }
        Ok(premises)
    }
}

impl Invariant {
    /// One conjunct, with terms for the parameters and for its own variables.
    fn at(
        &self,
        solver: &mut Solver,
        conjunct: usize,
        arguments: &[SmtTerm],
        values: &[SmtTerm],
    ) -> Result<SmtTerm, Error> {
        let (variables, formula) = &self.conjuncts[conjunct];
        let bound = self.parameters.iter().chain(variables).copied();
        solver.substitute(*formula, &bound.zip(arguments.iter().chain(values).copied()).collect::<Vec<_>>())
    }
}

impl Unfolding {
    fn premise(&self, solver: &mut Solver, invariants: &[Invariant]) -> Result<SmtTerm, Error> {
        let Application { predicate, term, arguments } = &self.application;
        let instance = invariants[predicate.0].at(solver, self.conjunct, arguments, &self.values)?;
        solver.apply(SmtOp::Implies, &[*term, instance])
    }
}

impl Folding {
    fn premise(&self, solver: &mut Solver, invariants: &[Invariant]) -> Result<SmtTerm, Error> {
        let Application { predicate, term, arguments } = &self.application;
        let mut instances = Vec::new();
        for (conjunct, constants) in self.constants.iter().enumerate() {
            instances.push(invariants[predicate.0].at(solver, conjunct, arguments, constants)?);
        }
        let all = solver.apply(SmtOp::And, &instances)?;
        solver.apply(SmtOp::Implies, &[all, *term])
    }
}

impl ProvedModel {
    pub(crate) fn certificate(&self, solver: &Solver, problem: &Problem, syntax: Syntax) -> Result<Vec<u8>, Error> {
        let mut writer = Writer::new(solver);
        let clauses = writer.clauses(problem)?;
        let mut invariants = Vec::new();
        for invariant in &self.invariants {
            let mut conjuncts = Vec::new();
            for (variables, formula) in &invariant.conjuncts {
                conjuncts.push(writer.quantified(variables.iter().copied(), *formula)?);
            }
            invariants.push(format3::Invariant { head: writer.builder.term(invariant.head)?, conjuncts });
        }
        let proofs = self.proofs.iter().map(|proof| proof.write(&mut writer)).collect::<Result<_, _>>()?;
        Ok(writer.builder.finish(Claim::Model { syntax, clauses, invariants, proofs }))
    }
}

impl Application {
    fn write(&self, writer: &mut Writer) -> Result<format3::Use, Error> {
        Ok(format3::Use { of: self.predicate.0 as u32, arguments: writer.terms(&self.arguments)? })
    }
}

impl FormulaProof {
    fn write(&self, writer: &mut Writer) -> Result<format3::ClauseProof, Error> {
        let (mut unfolded, mut folded) = (Vec::new(), Vec::new());
        for Unfolding { application, conjunct, values } in &self.unfolded {
            let predicate = application.write(writer)?;
            unfolded.push(format3::Unfolding { predicate, conjunct: *conjunct as u32, terms: writer.terms(values)? });
        }
        for Folding { application, constants } in &self.folded {
            let constants =
                constants.iter().map(|own| writer.symbols(own.iter().copied())).collect::<Result<_, _>>()?;
            folded.push(format3::Folding { predicate: application.write(writer)?, constants });
        }
        Ok(format3::ClauseProof { unfolded, folded, proof: writer.builder.proof(&self.proof)? })
    }
}
