//! Reads clauses as a program: a predicate is a location, and each atom of a body starts an edge to the head.
//!
//! The edges from a location to itself are its *loop*. Locations that reach each other are a *nest*.

use super::counters::{Access, Counter};
use super::paths::{Path, paths};
use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::terms::{Map, Set, Substitution, Term, Terms, substitution};
use crate::witness::Model;

/// Whether something is said of a location's own loop, or of its whole nest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Loop,
    Nest,
}

pub(super) struct Edge {
    pub(super) source: Option<Predicate>,
    pub(super) target: Option<Predicate>,
    /// New variables for the parameters of the source. The paths are about these and local variables.
    pub(super) before: Vec<Term>,
    pub(super) paths: Vec<Path>,
    /// Whether it returns to its source with a counter set back. That is what inlining leaves of an outer loop.
    restarts: bool,
}

#[derive(Default)]
pub(super) struct Location {
    pub(super) parameters: Vec<Term>,
    /// A position among the program's nests.
    pub(super) nest: usize,
    /// What is known of the parameters, without quantifiers.
    pub(super) invariants: Vec<Term>,
    changed_by_loop: Set<Term>,
    changed_by_nest: Set<Term>,
    pub(super) counters: Vec<Counter>,
    pub(super) accesses: Vec<Access>,
}

pub(super) struct Program {
    /// By predicate.
    pub(super) locations: Vec<Location>,
    pub(super) edges: Vec<Edge>,
    /// Each comes after those that lead to it.
    pub(super) nests: Vec<Vec<Predicate>>,
    /// By parameter: the variable of the program that it holds, which is the same throughout a nest.
    variables: Map<Term, Term>,
}

impl Edge {
    pub(super) fn is_loop(&self) -> bool {
        self.source.is_some() && self.source == self.target && !self.restarts
    }
}

impl Location {
    pub(super) fn changes(&self, parameter: Term, level: Level) -> bool {
        match level {
            Level::Loop => self.changed_by_loop.contains(&parameter),
            Level::Nest => self.changed_by_nest.contains(&parameter),
        }
    }

    /// Whether a term has a parameter that changes, other than an array.
    pub(super) fn varies(&self, terms: &Terms, term: Term, level: Level) -> bool {
        let variables = terms.variables(&[term]);
        variables.into_iter().any(|variable| !terms.is_array(variable) && self.changes(variable, level))
    }

    pub(super) fn counter(&self, parameter: Term) -> Option<&Counter> {
        self.counters.iter().find(|counter| counter.variable == parameter)
    }
}

impl Program {
    /// `known` are invariants.
    pub(super) fn new(terms: &mut Terms, clock: &Clock, system: &System, known: &Model) -> Result<Self, Stop> {
        let mut locations = Vec::new();
        for predicate in system.predicates() {
            let ground = known.invariant(predicate).iter().filter(|conjunct| conjunct.is_ground());
            let invariants = ground.map(|conjunct| conjunct.formula).collect();
            locations.push(Location {
                parameters: system.parameters(predicate).to_vec(),
                invariants,
                ..Location::default()
            });
        }
        let nests = system.nests();
        for (position, nest) in nests.iter().enumerate() {
            nest.iter().for_each(|predicate| locations[predicate.0].nest = position);
        }
        let variables = system.parameters.iter().flatten().map(|&parameter| (parameter, parameter)).collect();
        let mut program = Self { locations, edges: Vec::new(), nests, variables };
        program.add_edges(terms, clock, system)?;
        program.separate_restarts(terms);
        program.find_changes(Level::Loop);
        program.identify_variables(terms);
        program.find_changes(Level::Nest);
        program.find_sweeps(terms);
        clock.spend(terms.take_work())?;
        Ok(program)
    }

    pub(super) fn location(&self, predicate: Predicate) -> &Location {
        &self.locations[predicate.0]
    }

    pub(super) fn edges_into(&self, target: Predicate) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(move |edge| edge.target == Some(target))
    }

    pub(super) fn loop_of(&self, predicate: Predicate) -> impl Iterator<Item = &Edge> {
        self.edges_into(predicate).filter(|edge| edge.is_loop())
    }

    pub(super) fn is_within_nest(&self, edge: &Edge) -> bool {
        let nest = |end: Option<Predicate>| end.map(|predicate| self.location(predicate).nest);
        edge.source.is_some() && nest(edge.source) == nest(edge.target)
    }

    /// What turns a term about an edge's source into one about the edge's own variables.
    pub(super) fn entering(&self, edge: &Edge) -> Substitution {
        substitution(self.source_parameters(edge), &edge.before)
    }

    /// The opposite of `entering`.
    pub(super) fn leaving(&self, edge: &Edge) -> Substitution {
        substitution(&edge.before, self.source_parameters(edge))
    }

    fn source_parameters(&self, edge: &Edge) -> &[Term] {
        edge.source.map_or(&[], |source| &self.location(source).parameters)
    }

    /// What is known of an edge's source, about the edge's own variables.
    pub(super) fn known_before(&self, terms: &mut Terms, edge: &Edge) -> Vec<Term> {
        let invariants = edge.source.map_or(&[][..], |source| &self.location(source).invariants);
        terms.substitute_all(invariants, &mut self.entering(edge))
    }

    /// The parameter of `location` that holds the same variable of the program as `parameter`.
    pub(super) fn counterpart(&self, parameter: Term, location: Predicate) -> Option<Term> {
        let variable = self.variables.get(&parameter)?;
        self.location(location).parameters.iter().copied().find(|own| self.variables[own] == *variable)
    }

    /// The value that a parameter of an edge's target had before the edge, if the source has the same variable.
    pub(super) fn old_value(&self, edge: &Edge, parameter: Term) -> Option<Term> {
        let counterpart = self.counterpart(parameter, edge.source?)?;
        let position = self.source_parameters(edge).iter().position(|&own| own == counterpart)?;
        Some(edge.before[position])
    }

    /// Says a term of another location of the nest, if that has its variables. Those `bound` stay as they are.
    pub(super) fn restate(&self, terms: &mut Terms, term: Term, bound: &[Term], location: Predicate) -> Option<Term> {
        let mut images = Substitution::default();
        for variable in terms.variables(&[term]).into_iter().filter(|variable| !bound.contains(variable)) {
            images.insert(variable, self.counterpart(variable, location)?);
        }
        Some(terms.substitute(term, &mut images))
    }

    fn add_edges(&mut self, terms: &mut Terms, clock: &Clock, system: &System) -> Result<(), Stop> {
        for clause in &system.clauses {
            let clause = clause.renamed(terms);
            let mut sources: Vec<_> =
                clause.body.iter().map(|atom| (Some(atom.predicate), atom.arguments.clone())).collect();
            if sources.is_empty() {
                sources.push((None, Vec::new()));
            }
            for (source, before) in sources {
                let mut edge =
                    Edge { source, target: clause.head_predicate(), before, paths: Vec::new(), restarts: false };
                let known = self.known_before(terms, &edge);
                let (background, is_local) = (terms.and(&known), |variable| !edge.before.contains(&variable));
                let mut found = paths(terms, clock, clause.constraint, background, clause.head_arguments(), &is_local)?;
                for path in &mut found {
                    path.literals.retain(|literal| !known.contains(literal) || terms.has_read(*literal));
                }
                edge.paths = found;
                self.edges.push(edge);
            }
        }
        Ok(())
    }

    /// Moves the paths of a loop that set a counter back to edges of their own.
    fn separate_restarts(&mut self, terms: &Terms) {
        let mut counted: Set<(Option<Predicate>, usize)> = Set::default();
        for edge in self.edges.iter().filter(|edge| edge.is_loop()) {
            for path in &edge.paths {
                for (position, (&new, &old)) in path.results.iter().zip(&edge.before).enumerate() {
                    if new != old && !terms.is_array(new) && is_update(terms, new, old) {
                        counted.insert((edge.target, position));
                    }
                }
            }
        }
        let mut restarts = Vec::new();
        for edge in self.edges.iter_mut().filter(|edge| edge.is_loop()) {
            let Edge { source, target, before, paths, .. } = edge;
            let is_restart = |path: &mut Path| {
                let mut counters = (0..before.len()).filter(|&position| counted.contains(&(*target, position)));
                counters.any(|position| !terms.mentions(path.results[position], before[position]))
            };
            let paths: Vec<_> = paths.extract_if(.., is_restart).collect();
            if !paths.is_empty() {
                restarts.push(Edge { source: *source, target: *target, before: before.clone(), paths, restarts: true });
            }
        }
        self.edges.extend(restarts);
    }

    fn find_changes(&mut self, level: Level) {
        let mut changed = Set::default();
        let is_at_level = |edge: &&Edge| if level == Level::Loop { edge.is_loop() } else { self.is_within_nest(edge) };
        for edge in self.edges.iter().filter(is_at_level) {
            let target = edge.target.expect("the edge is within a nest");
            for (position, &parameter) in self.location(target).parameters.iter().enumerate() {
                let old = self.old_value(edge, parameter);
                if edge.paths.iter().any(|path| Some(path.results[position]) != old) {
                    changed.insert(self.variables[&parameter]);
                }
            }
        }
        for location in &mut self.locations {
            let own =
                location.parameters.iter().copied().filter(|own| changed.contains(&self.variables[own])).collect();
            match level {
                Level::Loop => location.changed_by_loop = own,
                Level::Nest => location.changed_by_nest = own,
            }
        }
    }

    /// Takes two parameters of a nest for one variable of the program, if an edge computes one from the other.
    fn identify_variables(&mut self, terms: &Terms) {
        let mut links = Vec::new();
        for edge in self.edges.iter().filter(|edge| self.is_within_nest(edge) && !edge.is_loop()) {
            let target = self.location(edge.target.expect("the edge is within a nest"));
            for path in &edge.paths {
                for (&parameter, &result) in target.parameters.iter().zip(&path.results) {
                    let Some(position) = edge.before.iter().position(|&old| is_update(terms, result, old)) else {
                        continue;
                    };
                    // An inner counter often starts at the outer one, so the links of what a loop changes come last.
                    let rank = (target.changes(parameter, Level::Loop), result != edge.before[position]);
                    links.push((rank, self.source_parameters(edge)[position], parameter));
                }
            }
        }
        links.sort_unstable();
        links.dedup();
        for (_, first, second) in links {
            let (kept, merged) = (self.variables[&first], self.variables[&second]);
            let holds =
                |location: &Location, variable| location.parameters.iter().any(|own| self.variables[own] == variable);
            if !self.locations.iter().any(|location| holds(location, kept) && holds(location, merged)) {
                self.variables
                    .values_mut()
                    .filter(|variable| **variable == merged)
                    .for_each(|variable| *variable = kept);
            }
        }
    }
}

/// Whether `new` is `old`, perhaps with writes or with a constant added.
fn is_update(terms: &Terms, new: Term, old: Term) -> bool {
    if terms.sort(new) == terms.sort(old) && terms.is_integral(terms.sort(new)) {
        return terms.affine_difference(new, old).monomials.is_empty();
    }
    terms.unwritten(new) == old
}
