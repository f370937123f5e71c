//! Takes over the invariants that a person or another solver has given, as far as they are inductive.

use maxdiff::{ClauseReader, Definition, Error};

use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::induction::Induction;
use crate::input::{Input, Problem};
use crate::instantiate::{Effort, instances};
use crate::options::Options;
use crate::print;
use crate::terms::{Op, Term, Terms, substitution};
use crate::witness::{Conjunct, Model};

/// The given invariants, as candidates for a model.
pub(crate) struct Candidates {
    pub(crate) model: Model,
    /// The predicates without a definition, which are `true`.
    undefined: Vec<Predicate>,
    /// Whether a conjunct has been left out.
    is_abridged: bool,
}

impl Candidates {
    /// Reads those of the options, if they have any.
    pub(crate) fn read(
        input: &mut Input,
        system: &System,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        let Some(text) = &options.given else { return Ok(None) };
        let name = options.given_name.as_deref().unwrap_or("the given invariants");
        let definitions = ClauseReader::new(name, text.as_bytes()).read_model(&mut input.bridge.solver)?;
        if definitions.is_empty() {
            warnings.push("the given invariants define no predicate of the script".to_owned());
            return Ok(None);
        }

        let undefined = system.predicates().collect();
        let mut candidates = Self { model: Model::trivial(system), undefined, is_abridged: false };
        for definition in &definitions {
            let skipped = definition.skipped + candidates.add(input, system, definition)?;
            if skipped > 0 {
                candidates.is_abridged = true;
                let name = input.bridge.solver.print_name(definition.predicate)?;
                warnings.push(format!(
                    "ignoring {skipped} of the conjuncts given for {name}, for an existential quantifier or a declared symbol"
                ));
            }
        }
        Ok(Some(candidates))
    }

    /// Adds the conjuncts that have no symbols but their own variables. Returns how many others there are.
    fn add(&mut self, input: &mut Input, system: &System, definition: &Definition) -> Result<usize, Error> {
        let position = input.functions.iter().position(|&function| function == definition.predicate);
        let Some(predicate) = position.map(Predicate) else { return Ok(definition.conjuncts.len()) };
        self.undefined.retain(|&other| other != predicate);

        let parameters = input.bridge.import_all(&mut input.terms, &definition.parameters)?;
        let mut binding = substitution(&parameters, system.parameters(predicate));
        let mut skipped = 0;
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
            self.model.strengthen(predicate, Conjunct::split(terms, &variables, formula));
        }
        Ok(skipped)
    }

    /// Whether they are a model. If not, it warns of a clause that they break, and leaves the inductive ones.
    pub(crate) fn examine(
        &mut self,
        input: &mut Input,
        clock: &Clock,
        problem: &Problem,
        warnings: &mut Vec<String>,
    ) -> Result<bool, Stop> {
        let Input { terms, bridge, functions, .. } = input;
        let mut induction = Induction::new(&problem.system, clock);
        for (clause, &source) in problem.sources.iter().enumerate() {
            if induction.broken_goals(terms, clause, &self.model)?.is_empty() {
                continue;
            }
            let formula = &problem.formulas[source];
            let values = induction.solver(terms, clause)?.values(terms, &formula.variables)?;
            let names = formula.written.variables.iter().map(|(_, name)| name.as_str());
            let values = bridge.export_all(terms, &values)?;
            let assignment = print::assignment(&bridge.solver, names.zip(values))?;

            let body = &problem.system.clauses[clause].body;
            if let Some(atom) = body.iter().find(|atom| self.undefined.contains(&atom.predicate)) {
                let name = bridge.solver.print_name(functions[atom.predicate.0])?;
                warnings.push(format!("the given invariants do not define {name}, which is taken to be true"));
            }
            let subject = if self.is_abridged { "the remaining invariants" } else { "the given invariants" };
            // The values may satisfy only the instances that were tried.
            let is_certain = body.iter().flat_map(|atom| self.model.invariant(atom.predicate)).all(Conjunct::is_ground);
            let verb = if is_certain { "break" } else { "may break" };

            let given = self.conjunct_count();
            induction.weaken(terms, &mut self.model)?;
            warnings.push(format!(
                "{subject} {verb} clause {}{assignment}; {} of their {given} conjuncts are inductive",
                source + 1,
                self.conjunct_count()
            ));
            return Ok(false);
        }
        Ok(true)
    }

    fn conjunct_count(&self) -> usize {
        self.model.invariants.iter().map(Vec::len).sum()
    }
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
