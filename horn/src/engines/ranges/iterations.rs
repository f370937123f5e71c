//! Candidates from what one pass of a loop does, said of all the passes so far.

use super::candidates::{guarded, inequalities};
use super::counters::{Counter, Index, Position};
use super::cubes::{forget, project};
use super::memory::reads;
use super::paths::{Path, paths};
use super::postcondition::{ParameterSet, Postcondition};
use super::program::{Edge, Level, Location, Program};
use crate::clock::{Clock, Stop};
use crate::instantiate::{Effort, instances};
use crate::terms::{Substitution, Term, Terms, is_unit};
use crate::witness::Conjunct;

/// The passes along an edge, each named by the value that a counter had before it.
pub(super) struct Passes<'a> {
    program: &'a Program,
    edge: &'a Edge,
    location: &'a Location,
    pub(super) counter: &'a Counter,
    /// The name of a pass.
    pub(super) variable: Term,
    /// Of that variable among the counter's values.
    pub(super) position: Position,
}

/// What is known after a pass on one path.
struct Outcome {
    /// The tests that choose this path.
    guards: Vec<Term>,
    /// What it leaves in the numbers and flags that change.
    flags: Vec<Term>,
    /// Literals about cells.
    facts: Vec<Term>,
}

impl<'a> Passes<'a> {
    /// One for each counter that moves an index, but not for two that move in step.
    pub(super) fn along(terms: &mut Terms, program: &'a Program, edge: &'a Edge) -> Vec<Self> {
        let location = program.location(edge.target.expect("the edge is within a nest"));
        let level = if edge.is_loop() { Level::Loop } else { Level::Nest };
        let indexes: Vec<_> = location.accesses.iter().flat_map(|access| &access.indexes).collect();
        let moves_index = |counter: &Counter| {
            indexes
                .iter()
                .any(|index| matches!(index, Index::Swept(sweep) if terms.mentions(sweep.index, counter.variable)))
        };
        let mut counters: Vec<_> = location.counters.iter().filter(|it| it.level == level && moves_index(it)).collect();
        counters.sort_by_key(|counter| (!is_unit(&counter.stride), counter.start.is_none()));

        let mut all: Vec<Self> = Vec::new();
        for counter in counters {
            if all.iter().all(|chosen| counter.in_step_with(terms, chosen.counter, chosen.variable).is_none()) {
                let variable = terms.variable(terms.sort(counter.variable));
                all.push(Self {
                    program,
                    edge,
                    location,
                    counter,
                    variable,
                    position: counter.position(terms, variable),
                });
            }
        }
        all
    }

    /// What the parameters that were before a pass come to, given its name.
    fn equations(&self, terms: &mut Terms, post: &Postcondition, set: ParameterSet) -> Vec<Term> {
        let mut equations = Vec::new();
        for counter in &self.location.counters {
            let value = match counter == self.counter {
                true => Some(self.variable),
                false => counter.in_step_with(terms, self.counter, self.variable),
            };
            if let Some((old, value)) = self.program.old_value(self.edge, counter.variable).zip(value) {
                equations.push(terms.equal(old, value));
            }
        }
        equations.extend(post.equations(terms, set));
        equations
    }

    /// The paths that may have been taken. On a path of a loop that leaves the counter as it is, no pass ends.
    fn paths(&self) -> impl Iterator<Item = &'a Path> {
        let place = self.location.parameters.iter().position(|&own| own == self.counter.variable).expect("it is one");
        let (old, is_loop) = (self.program.old_value(self.edge, self.counter.variable), self.edge.is_loop());
        self.edge.paths.iter().filter(move |path| !is_loop || Some(path.results[place]) != old)
    }

    pub(super) fn for_all_passes(&self, terms: &mut Terms, guards: &[Term], fact: Term) -> Conjunct {
        let Position { begun, passed, aligned } = self.position;
        guarded(terms, &[self.variable], &[&[begun, passed, aligned], guards].concat(), fact)
    }

    /// A fact about a number that changes, such as `previous = a[k]`, said of the last pass if there has been one.
    fn for_last_pass(&self, terms: &mut Terms, fact: Term) -> Vec<Conjunct> {
        if !self.location.varies(terms, fact, self.counter.level) {
            return Vec::new();
        }
        let last = terms.shift(self.counter.variable, &-&self.counter.stride);
        let fact = terms.substitute(fact, &mut Substitution::from_iter([(self.variable, last)]));
        let has_begun = self.counter.position(terms, last).begun;
        vec![Conjunct::ground(fact), guarded(terms, &[], &[has_begun], fact)]
    }

    /// Facts that hold of the edge's source in one pass, said of all. This takes an inner loop's work to the outer one.
    pub(super) fn repeated(&self, terms: &mut Terms, facts: &[Conjunct]) -> Vec<Conjunct> {
        let (mut repeated, mut entering) = (Vec::new(), self.program.entering(self.edge));
        for fact in facts {
            let formula = terms.substitute(fact.formula, &mut entering);
            let variables = [&[self.variable], &fact.variables[..]].concat();
            for path in self.paths() {
                let post = Postcondition::new(self.program, self.edge, path, self.counter.level);
                let equations = self.equations(terms, &post, ParameterSet::All);
                for formula in post.restatements(terms, formula, &variables, &equations) {
                    let formula = self.for_all_passes(terms, &[], formula).formula;
                    repeated.push(Conjunct { variables: variables.clone(), formula });
                }
            }
        }
        repeated
    }

    /// What the passes establish. The cells that they read are taken to satisfy `assumed`, which is about the source.
    pub(super) fn established(
        &self,
        terms: &mut Terms,
        clock: &Clock,
        assumed: &[Conjunct],
    ) -> Result<Vec<Conjunct>, Stop> {
        let mut entering = self.program.entering(self.edge);
        let assumed: Vec<_> = assumed.iter().map(|fact| fact.substituted(terms, &mut entering)).collect();
        let (mut outcomes, mut candidates) = (Vec::new(), Vec::new());
        for path in self.paths() {
            for case in self.cases(terms, clock, path, &assumed)? {
                outcomes.push(self.outcome(terms, path, &case));
                clock.spend(terms.take_work())?;
            }
        }
        let is_common = |guard: &Term| outcomes.iter().all(|outcome| outcome.guards.contains(guard));
        let mut cases = Vec::new();
        for Outcome { guards, flags, facts } in &outcomes {
            let guards: Vec<_> = guards.iter().copied().filter(|guard| !is_common(guard)).collect();
            for &fact in facts {
                candidates.extend(self.generalisations(terms, fact, &guards, flags));
                clock.spend(terms.take_work())?;
            }
            let mut case = [&guards[..], facts].concat();
            case.retain(|&literal| !self.location.varies(terms, literal, self.counter.level));
            cases.push(terms.and(&case));
        }
        let some_case = terms.or(&cases);
        candidates.push(self.for_all_passes(terms, &[], some_case));
        Ok(candidates)
    }

    /// A fact of one path, said of all passes, of the last one, of all while a flag stays, and of those on that path.
    fn generalisations(&self, terms: &mut Terms, fact: Term, guards: &[Term], flags: &[Term]) -> Vec<Conjunct> {
        let mut candidates = Vec::new();
        for weaker in [vec![fact], inequalities(terms, fact)].concat() {
            candidates.push(self.for_all_passes(terms, &[], weaker));
            candidates.extend(self.beyond_neighbours(terms, weaker));
        }
        candidates.extend(self.for_last_pass(terms, fact));
        for &flag in flags {
            candidates.push(self.for_all_passes(terms, &[flag], fact));
        }
        if !guards.contains(&fact) {
            candidates.push(self.for_all_passes(terms, guards, fact));
        }
        candidates
    }

    /// The literals of a path together with what `assumed` says of the cells that it reads, in each case that it has.
    fn cases(
        &self,
        terms: &mut Terms,
        clock: &Clock,
        path: &Path,
        assumed: &[Conjunct],
    ) -> Result<Vec<Vec<Term>>, Stop> {
        let cells = reads(terms, &[&path.literals[..], &path.results].concat());
        let read: Vec<_> = cells.iter().map(|cell| cell.term(terms)).collect();
        let found = instances(terms, assumed, &read, &[], Effort::Indexes);
        let mut known: Vec<_> = found.into_iter().map(|instance| instance.formula).collect();
        known.retain(|&formula| terms.subterms(&[formula]).iter().any(|term| read.contains(term)));
        if known.is_empty() {
            return Ok(vec![path.literals.clone()]);
        }
        let background = [&path.literals[..], &self.program.known_before(terms, self.edge)].concat();
        let (formula, background) = (terms.and(&known), terms.and(&background));
        let cases = paths(terms, clock, formula, background, &[], &|_| false)?;
        if cases.is_empty() {
            return Ok(vec![path.literals.clone()]);
        }
        Ok(cases.into_iter().map(|case| [&path.literals[..], &case.literals].concat()).collect())
    }

    /// `case` are literals that hold before the pass.
    fn outcome(&self, terms: &mut Terms, path: &Path, case: &[Term]) -> Outcome {
        let post = Postcondition::new(self.program, self.edge, path, self.counter.level);
        let after = self.after_pass(terms, &post, path, case);
        let is_flag = |literal: Term| {
            let is_single_value = terms.variables(&[literal]).len() == 1 && terms.inequality(literal).is_none();
            is_single_value && self.location.varies(terms, literal, self.counter.level)
        };
        let is_fact = |literal: Term| terms.has_read(literal) && terms.mentions(literal, self.variable);
        let flags = after.iter().copied().filter(|&literal| is_flag(literal)).collect();
        let facts = after.iter().copied().filter(|&literal| is_fact(literal)).collect();
        Outcome { guards: self.guards(terms, &post, path, case), flags, facts }
    }

    /// The parameters, and the name of a pass.
    fn kept_variables(&self) -> Vec<Term> {
        [&self.location.parameters[..], &[self.variable]].concat()
    }

    /// Literals that hold after a pass. After `b[i] = a[i] + 1`, where `a[i] = 0`: `b[k] = a[k] + 1`, and `b[k] = 1`.
    fn after_pass(&self, terms: &mut Terms, post: &Postcondition, path: &Path, case: &[Term]) -> Vec<Term> {
        let known = self.program.known_before(terms, self.edge);
        let read_cells = reads(terms, &[&path.literals[..], &path.results].concat());
        let read: Vec<_> = read_cells.iter().map(|cell| cell.term(terms)).collect();
        let mut only_read = terms.substitute_all(&read, &mut post.arrays(terms));
        let written: Vec<_> = post.writes(terms).iter().map(|(cell, _)| cell.term(terms)).collect();
        only_read.retain(|cell| !written.contains(cell));

        let mut after = Vec::new();
        for set in [ParameterSet::Fixed, ParameterSet::All] {
            let before = [&self.equations(terms, post, set)[..], case, &known].concat();
            let (mut literals, writes) = post.after_writes(terms, &before);
            literals.extend(writes);
            let without_reads = forget(terms, &literals, &only_read);
            after.extend(project(terms, literals, &self.kept_variables()));
            after.extend(project(terms, without_reads, &self.kept_variables()));
        }
        after.sort_unstable();
        after.dedup();
        after
    }

    /// The tests of a path that can still be said of a pass later on, such as `k < 100` or `a[k] > 0`.
    fn guards(&self, terms: &mut Terms, post: &Postcondition, path: &Path, case: &[Term]) -> Vec<Term> {
        let before = [&self.equations(terms, post, ParameterSet::Fixed)[..], case].concat();
        let (tests, _) = post.after_writes(terms, &before);
        let mut guards = project(terms, tests, &self.kept_variables());
        guards.retain(|&guard| !self.location.varies(terms, guard, self.counter.level));
        if !path.literals.iter().any(|&test| terms.has_read(test)) {
            // What is merely assumed of the cells chooses no path.
            guards.retain(|&guard| !terms.has_read(guard));
        }
        guards
    }
}
