//! Gives each predicate that has left the system an invariant, in the reverse order of their leaving.
//!
//! The invariant of an inlined predicate is an interpolant between its definitions and its uses. Often one side speaks of
//! the parameters alone, and then no solver is needed.

use maxdiff::Strength;

use super::{Removal, Trail};
use crate::clauses::{Atom, Clause, Predicate, System};
use crate::clock::{Clock, Stop};
use crate::induction::join_ground;
use crate::instantiate::{Effort, instances};
use crate::smt::{Smt, interpolate};
use crate::terms::{Linear, Map, Op, Set, Sort, Term, Terms, substitution};
use crate::tuning::{LARGEST_PLAIN_SIDE, MOST_VARIABLES};
use crate::witness::{Conjunct, Model};

/// What the clauses on one side of a predicate say of its parameters. Its other variables are its own.
#[derive(Clone)]
struct Side {
    formula: Term,
    /// The quantified conjuncts that hold too.
    universals: Vec<Conjunct>,
    /// The variables of the goal that it denies.
    skolems: Vec<Term>,
}

struct Restorer<'a> {
    terms: &'a mut Terms,
    clock: &'a Clock,
    system: &'a System,
    model: Model,
}

impl Trail {
    /// Turns a model of the reduced system into one of the given system.
    pub(crate) fn restore(&self, terms: &mut Terms, clock: &Clock, reduced: Model) -> Result<Model, Stop> {
        let mut restorer = Restorer { terms, clock, system: &self.given, model: Model::trivial(&self.given) };
        for (&predicate, invariant) in self.kept.iter().zip(reduced.invariants) {
            restorer.model.strengthen(predicate, invariant);
        }
        for removal in self.removals.iter().rev() {
            let (predicate, invariant) = match removal {
                Removal::Empty(predicate) => (predicate, vec![Conjunct::ground(Term::FALSE)]),
                Removal::Replaced(predicate, atom) => (predicate, restorer.model.at(restorer.terms, &self.given, atom)),
                Removal::Inlined { predicate, definitions, uses } => {
                    (predicate, restorer.invariant(*predicate, definitions, uses)?)
                }
            };
            restorer.model.strengthen(*predicate, invariant);
            clock.spend(1 + restorer.terms.take_work())?;
        }
        let mut model = restorer.model;
        model.invariants.truncate(self.given_predicates);
        Ok(model)
    }
}

impl Restorer<'_> {
    /// An invariant that the definitions of a predicate imply, and that makes its uses true.
    fn invariant(
        &mut self,
        predicate: Predicate,
        definitions: &[Clause],
        uses: &[Clause],
    ) -> Result<Vec<Conjunct>, Stop> {
        let mut reached = None;
        let mut invariant = Vec::new();
        for clause in uses {
            for position in (0..clause.body.len()).filter(|&position| clause.body[position].predicate == predicate) {
                for failure in self.failures(clause, position, definitions, &invariant) {
                    if self.is_plain(&failure, predicate) {
                        let denial = self.terms.not(failure.formula);
                        invariant.extend(Conjunct::split(self.terms, &failure.skolems, denial));
                        continue;
                    }
                    let parameters = self.system.parameters(predicate);
                    let reached = reached.get_or_insert_with(|| self.derived(definitions, parameters));
                    if self.is_plain(reached, predicate) {
                        return Ok(Conjunct::split(self.terms, &[], reached.formula));
                    }
                    if !reached.universals.is_empty()
                        && let Some(variables) = self.own_indexes(&failure, predicate)
                    {
                        let denial = self.terms.not(failure.formula);
                        invariant.extend(Conjunct::split(self.terms, &variables, denial));
                        continue;
                    }
                    invariant.extend(self.separate(reached, &failure, parameters)?);
                }
            }
        }
        Ok(invariant)
    }

    /// Whether a side is small, and has no variables but the predicate's parameters and its skolems.
    fn is_plain(&self, side: &Side, predicate: Predicate) -> bool {
        let subterms = self.terms.subterms(&[side.formula]);
        let is_own = |term: &Term| !self.system.parameters(predicate).contains(term) && !side.skolems.contains(term);
        side.universals.is_empty()
            && (subterms.len() <= LARGEST_PLAIN_SIDE || !side.skolems.is_empty())
            && !subterms.iter().any(|term| self.terms.is_variable(*term) && is_own(term))
    }

    /// The variables of a side beyond the predicate's parameters, if they are few and each is part of an index. The denial
    /// of such a side is a fact about a range of cells, which reads better than an interpolant of instances.
    fn own_indexes(&self, side: &Side, predicate: Predicate) -> Option<Vec<Term>> {
        let subterms = self.terms.subterms(&[side.formula]);
        let reads = subterms.iter().filter(|&&term| self.terms.op(term) == Op::Select);
        let in_indexes = self.terms.variables(&reads.map(|&read| self.terms.args(read)[1]).collect::<Vec<_>>());
        let mut own = self.terms.variables(&[side.formula]);
        own.retain(|variable| !self.system.parameters(predicate).contains(variable));
        own.sort_unstable();
        let is_index = |variable: &Term| in_indexes.contains(variable) && !self.terms.is_array(*variable);
        let is_small = subterms.len() <= LARGEST_PLAIN_SIDE && own.len() <= MOST_VARIABLES;
        (side.universals.is_empty() && is_small && own.iter().all(is_index)).then_some(own)
    }

    /// That one of the definitions derives a fact with these arguments.
    fn derived(&mut self, definitions: &[Clause], arguments: &[Term]) -> Side {
        let (mut cases, mut universals) = (Vec::new(), Vec::new());
        for definition in definitions {
            let definition = definition.renamed(self.terms);
            let mut conjuncts = vec![Conjunct::ground(definition.constraint)];
            let links = self.terms.equalities(definition.head_arguments(), arguments);
            conjuncts.extend(links.into_iter().map(Conjunct::ground));
            for atom in &definition.body {
                conjuncts.extend(self.model.at(self.terms, self.system, atom));
            }
            let mut case = self.side(conjuncts, Vec::new(), arguments);
            if !case.universals.is_empty() && definitions.len() > 1 {
                for universal in &mut case.universals {
                    let is_this_case = self.terms.variable(Sort::BOOL);
                    universal.formula = self.terms.implies(is_this_case, universal.formula);
                    case.formula = self.terms.and(&[is_this_case, case.formula]);
                }
            }
            cases.push(case.formula);
            universals.extend(case.universals);
        }
        Side { formula: self.terms.or(&cases), universals, skolems: Vec::new() }
    }

    /// The ways in which a clause can be false, about the parameters of the atom at `position`. The earlier atoms of that
    /// predicate have the `invariant` so far, and the later ones have been derived by its `definitions`.
    fn failures(
        &mut self,
        clause: &Clause,
        position: usize,
        definitions: &[Clause],
        invariant: &[Conjunct],
    ) -> Vec<Side> {
        let Atom { predicate, arguments } = &clause.body[position];
        if clause.head.as_ref().is_some_and(|head| self.model.invariant(head.predicate).is_empty()) {
            return Vec::new();
        }
        let parameters = self.system.parameters(*predicate);
        let mut images = substitution(arguments, parameters);
        self.terms.rename_apart(&clause.roots(), &mut images);
        let clause = clause.substituted(self.terms, &mut images);

        let mut context = vec![Conjunct::ground(clause.constraint)];
        for (other, atom) in clause.body.iter().enumerate() {
            if atom.predicate != *predicate {
                context.extend(self.model.at(self.terms, self.system, atom));
            } else if other < position {
                let mut binding = self.system.binding(atom);
                context.extend(invariant.iter().map(|conjunct| conjunct.substituted(self.terms, &mut binding)));
            } else if other > position {
                let derived = self.derived(definitions, &atom.arguments);
                context.push(Conjunct::ground(derived.formula));
                context.extend(derived.universals);
            }
        }
        let goals = match &clause.head {
            Some(head) => self.model.at(self.terms, self.system, head),
            None => vec![Conjunct::ground(Term::FALSE)],
        };
        let mut failures = Vec::new();
        for goal in join_ground(self.terms, goals) {
            let goal = goal.renamed(self.terms);
            let denial = Conjunct::ground(self.terms.not(goal.formula));
            failures.push(self.side([&context[..], &[denial]].concat(), goal.variables, parameters));
        }
        failures.retain(|failure| failure.formula != Term::FALSE);
        failures
    }

    /// The conjunction of `conjuncts`, with as few variables beyond `shared` and `skolems` as come cheaply.
    fn side(&mut self, conjuncts: Vec<Conjunct>, skolems: Vec<Term>, shared: &[Term]) -> Side {
        let (ground, mut universals): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(Conjunct::is_ground);
        let formula = self.terms.and(&ground.iter().map(|conjunct| conjunct.formula).collect::<Vec<_>>());
        let kept: Set<_> = shared.iter().chain(&skolems).copied().collect();
        let is_local = |variable| !kept.contains(&variable);
        let mut bodies: Vec<_> = universals.iter().map(|universal| universal.formula).collect();
        let formula = self.terms.eliminate(formula, is_local, &mut bodies);
        let formula = self.terms.drop_unconstrained(formula, is_local, &bodies);
        for (universal, body) in universals.iter_mut().zip(bodies) {
            universal.formula = body;
        }
        universals.retain(|universal| universal.formula != Term::TRUE && formula != Term::FALSE);
        Side { formula, universals, skolems }
    }

    /// Conjuncts over `shared` that `first` implies, and that contradict `second`.
    fn separate(&mut self, first: &Side, second: &Side, shared: &[Term]) -> Result<Vec<Conjunct>, Stop> {
        let mut halves = [first.formula, second.formula];
        let mut variables = Vec::new();
        if !first.universals.is_empty() || !second.universals.is_empty() {
            let mut grounding = Grounding::new(self.terms, [first, second], shared);
            halves = grounding.halves(self.terms, self.clock)?;
            variables.extend(grounding.names.into_values());
        }
        let Some(interpolants) = interpolate(self.clock, self.terms, &halves, Strength::Small)? else {
            return Err(Stop::fault("the invariants do not fit an inlined predicate"));
        };
        let conjuncts = Conjunct::split(self.terms, &variables, interpolants[0]);
        Ok(conjuncts.into_iter().map(|conjunct| conjunct.without_diff(self.terms)).collect())
    }
}

/// Replaces the quantified conjuncts of two sides by instances.
///
/// Where the first side is used at a term of the second, a new variable names the term. The first side holds for all
/// values of that name, and so the interpolant does.
struct Grounding<'a> {
    sides: [&'a Side; 2],
    shared: &'a [Term],
    /// By side: the variables that only it has.
    locals: [Set<Term>; 2],
    /// By term of the second side.
    names: Map<Term, Term>,
}

impl<'a> Grounding<'a> {
    fn new(terms: &Terms, sides: [&'a Side; 2], shared: &'a [Term]) -> Self {
        let locals = sides.map(|side| {
            let roots: Vec<_> =
                side.universals.iter().map(|universal| universal.formula).chain([side.formula]).collect();
            terms.variables(&roots).into_iter().filter(|variable| !shared.contains(variable)).collect()
        });
        Self { sides, shared, locals, names: Map::default() }
    }

    /// Two ground formulas that contradict each other.
    fn halves(&mut self, terms: &mut Terms, clock: &Clock) -> Result<[Term; 2], Stop> {
        let [first, second] = self.sides;
        let universals = [&first.universals[..], &second.universals].concat();
        let query = [first.formula, second.formula];
        let both = terms.and(&query);
        let mut smt = Smt::with(clock, terms, both)?;
        // An index that only the first side has may equal a shared variable, so those are the last resort.
        let with_shared = [&second.skolems, self.shared].concat();
        let attempts = Effort::ALL.map(|effort| (effort, &second.skolems));
        for (effort, extra_values) in attempts.into_iter().chain([(Effort::Ranges, &with_shared)]) {
            let mut found = instances(terms, &universals, &query, extra_values, effort);
            found.retain(|instance| {
                let is_first = instance.conjunct < first.universals.len();
                let is_usable = |&value: &Term| match is_first {
                    true => self.split(terms, value).is_some(),
                    false => !self.has_local(terms, 0, value),
                };
                instance.values.iter().all(is_usable)
            });
            if smt.is_sat(terms, &found.iter().map(|instance| instance.formula).collect::<Vec<_>>())? {
                continue;
            }
            let mut failed: Set<_> = smt.failed_assumptions(terms)?.into_iter().collect();
            let mut halves = [vec![first.formula], vec![second.formula]];
            for instance in found.into_iter().filter(|instance| failed.remove(&instance.formula)) {
                if instance.conjunct < first.universals.len() {
                    let values: Vec<_> = instance.values.iter().map(|&value| self.named(terms, value)).collect();
                    halves[0].push(universals[instance.conjunct].at(terms, &values));
                } else {
                    halves[1].push(instance.formula);
                }
            }
            halves[1].extend(self.names.iter().map(|(&term, &name)| terms.equal(term, name)));
            return Ok(halves.map(|half| terms.and(&half)));
        }
        Err(Stop::gave_up("no instances carry a quantified invariant over to an inlined predicate"))
    }

    fn has_local(&self, terms: &Terms, side: usize, term: Term) -> bool {
        terms.variables(&[term]).iter().any(|variable| self.locals[side].contains(variable))
    }

    /// A term as the sum of what the first side can say and what only the second can, if it is one.
    fn split(&self, terms: &Terms, term: Term) -> Option<(Linear, Linear)> {
        let whole = if terms.sort(term).is_numeric() { terms.linear(term) } else { Linear::leaf(term) };
        let (foreign, own) = whole.monomials.into_iter().partition(|&(leaf, _)| self.has_local(terms, 1, leaf));
        let foreign = Linear { monomials: foreign, ..Linear::default() };
        if foreign.leaves().any(|leaf| self.has_local(terms, 0, leaf)) {
            return None;
        }
        Some((Linear { monomials: own, constant: whole.constant }, foreign))
    }

    /// A term that can be split, with a name in place of what only the second side can say.
    fn named(&mut self, terms: &mut Terms, term: Term) -> Term {
        let (own, foreign) = self.split(terms, term).expect("the other instances have been dropped");
        if foreign.monomials.is_empty() {
            return term;
        }
        let sort = terms.sort(term);
        let foreign = terms.sum(foreign, sort);
        let name = *self.names.entry(foreign).or_insert_with(|| terms.variable(sort));
        terms.sum(own.plus(Linear::leaf(name)), sort)
    }
}
