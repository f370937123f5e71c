//! Gathers the candidates for the locations of one nest.

use super::candidates::{CandidateList, SharedVariables, guarded};
use super::iterations::Passes;
use super::program::{Level, Program};
use super::properties::{Properties, Property};
use super::{entries, restrictions};
use crate::clauses::Predicate;
use crate::clock::{Clock, Stop};
use crate::heuristics::Heuristic;
use crate::terms::{Map, Op, Terms};
use crate::tuning::MOST_CANDIDATES;
use crate::witness::{Conjunct, Model};

/// Which ranges a property is restricted to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Breadth {
    /// Those that the reads and writes sweep.
    Sweeps,
    /// Also either side of any number that changes.
    AllVariables,
    /// Also what each inner loop must reach for the outer one.
    InnerLoops,
}

pub(super) struct Proposal<'a> {
    terms: &'a mut Terms,
    shared: &'a mut SharedVariables,
    clock: &'a Clock,
    program: &'a Program,
    nest: &'a [Predicate],
    candidates: Map<Predicate, CandidateList>,
}

impl<'a> Proposal<'a> {
    pub(super) fn new(
        terms: &'a mut Terms,
        shared: &'a mut SharedVariables,
        clock: &'a Clock,
        program: &'a Program,
        nest: &'a [Predicate],
    ) -> Self {
        let candidates = nest.iter().map(|&predicate| (predicate, CandidateList::default())).collect();
        Self { terms, shared, clock, program, nest, candidates }
    }

    pub(super) fn candidates(
        mut self,
        proved: &Model,
        properties: &Properties,
        breadth: Breadth,
    ) -> Result<Vec<(Predicate, Conjunct)>, Stop> {
        let arriving = self.add_arriving(proved, breadth)?;
        self.add_properties(properties, breadth)?;
        if self.clock.allows(Heuristic::PassFacts) {
            self.add_passes(&arriving)?;
        }
        let mut all = Vec::new();
        for &predicate in self.nest {
            let is_new = |candidate: &&Conjunct| !proved.invariant(predicate).contains(candidate);
            let own = self.candidates[&predicate].list.iter().filter(is_new).take(MOST_CANDIDATES);
            all.extend(own.map(|candidate| (predicate, candidate.clone())));
        }
        Ok(all)
    }

    /// Proposes candidates at each location of the nest that has their variables.
    fn add(&mut self, candidates: impl IntoIterator<Item = Conjunct>) -> Result<(), Stop> {
        for Conjunct { variables, formula } in candidates {
            for &predicate in self.nest {
                if let Some(formula) = self.program.restate(self.terms, formula, &variables, predicate) {
                    let candidate = Conjunct { variables: variables.clone(), formula };
                    self.candidates.entry(predicate).or_default().add(self.terms, self.shared, candidate);
                }
            }
        }
        self.clock.spend(self.terms.take_work())
    }

    /// Adds what holds on entering the nest, as it is and for the cells not written yet. Returns the former, by location.
    fn add_arriving(&mut self, proved: &Model, breadth: Breadth) -> Result<Map<Predicate, CandidateList>, Stop> {
        let program = self.program;
        for &predicate in self.nest {
            for edge in program.edges_into(predicate).filter(|edge| !program.is_within_nest(edge)) {
                let mut facts = edge.source.map_or(Vec::new(), |source| proved.invariant(source).to_vec());
                facts.retain(|fact| self.terms.has_read(fact.formula) || self.terms.op(fact.formula) == Op::Or);
                let mut holding = Vec::new();
                for fact in facts {
                    holding.extend(entries::carried(self.terms, program, edge, &[fact]));
                    self.clock.spend(self.terms.take_work())?;
                }
                holding.extend(entries::established(self.terms, program, edge));
                let flags = entries::constant_flags(self.terms, program, edge);
                for fact in holding {
                    let when_flagged = guarded(self.terms, &fact.variables, &flags, fact.formula);
                    self.add([fact, when_flagged])?;
                }
            }
        }
        let arriving = self.candidates.clone();
        for &predicate in self.nest {
            for fact in &arriving[&predicate].list {
                let location = program.location(predicate);
                let mut frames = entries::frames(self.terms, location, fact);
                if breadth != Breadth::Sweeps {
                    let property = Property::from_conjunct(self.terms, fact);
                    let restricted = restrictions::by_variables(self.terms, location, &property);
                    frames.extend(restricted.iter().map(|property| property.conjunct(self.terms)));
                }
                self.add(frames)?;
            }
        }
        Ok(arriving)
    }

    fn add_properties(&mut self, properties: &Properties, breadth: Breadth) -> Result<(), Stop> {
        for &predicate in self.nest {
            for property in properties.at(predicate) {
                let restricted = self.add_restrictions(predicate, property, breadth)?;
                if breadth != Breadth::InnerLoops {
                    continue;
                }
                for (inner, property) in restrictions::for_inner_loops(self.terms, self.program, predicate, &restricted)
                {
                    self.add_restrictions(inner, &property, Breadth::Sweeps)?;
                }
            }
        }
        Ok(())
    }

    /// Returns those by sweeps.
    fn add_restrictions(
        &mut self,
        predicate: Predicate,
        property: &Property,
        breadth: Breadth,
    ) -> Result<Vec<Property>, Stop> {
        let by_sweeps = restrictions::by_sweeps(self.terms, self.program, predicate, property);
        let mut all = by_sweeps.clone();
        if breadth != Breadth::Sweeps {
            let location = self.program.location(predicate);
            all.extend(restrictions::by_variables(self.terms, location, property));
            // A routine that calls itself must keep its promise for other arguments than those of the first call.
            let is_about_arguments = |literal| {
                property.variables_in(self.terms, literal) == 0 && location.varies(self.terms, literal, Level::Nest)
            };
            let general = property.keeping(|literal| !is_about_arguments(literal));
            all.extend(restrictions::by_variables(self.terms, location, &general));
        }
        let candidates: Vec<_> = all.iter().map(|property| property.conjunct(self.terms)).collect();
        self.add(candidates)?;
        Ok(by_sweeps)
    }

    /// Adds what the passes of each loop establish, and then what the edges between the loops make of that.
    fn add_passes(&mut self, arriving: &Map<Predicate, CandidateList>) -> Result<(), Stop> {
        let program = self.program;
        let mut edges: Vec<_> = self.nest.iter().flat_map(|&predicate| program.edges_into(predicate)).collect();
        edges.retain(|edge| program.is_within_nest(edge));
        edges.sort_by_key(|edge| !edge.is_loop());
        let mut by_loop: Map<Predicate, Vec<Conjunct>> = Map::default();
        for edge in edges {
            let source = edge.source.expect("the edge is within a nest");
            let mut found = entries::counter_bounds(self.terms, program, edge);
            let inner_facts = by_loop.entry(source).or_default();
            for passes in Passes::along(self.terms, program, edge) {
                let established = passes.established(self.terms, self.clock, &arriving[&source].list)?;
                if edge.is_loop() {
                    inner_facts.extend(established.iter().cloned());
                } else {
                    found.extend(passes.repeated(self.terms, inner_facts));
                }
                found.extend(established);
            }
            if !edge.is_loop() {
                found.extend(entries::established(self.terms, program, edge));
                found.extend(entries::carried(self.terms, program, edge, inner_facts));
            }
            self.add(found)?;
        }
        Ok(())
    }
}
