//! A plain IC3 (Eén, Mishchenko and Brayton, *Efficient Implementation of Property Directed Reachability*, 2011), whose
//! cubes are Boolean literals and bounds on single integers. It writes down what it asks of its solver.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::client::{Answer, Api, Client, Literal, Query, Relation, Variable};
use super::systems::System;
use crate::Result;

pub enum Request {
    AddClause(Vec<Literal>),
    Check { query: Query, is_sat: bool },
}

/// A conjunction of literals of the present state.
type Cube = Vec<Literal>;

/// Why a run ends.
enum End {
    Proved,
    OutOfChecks,
    Failed(Box<dyn std::error::Error + Send + Sync>),
}

type Step<T> = std::result::Result<T, End>;

struct Ic3<'a, A: Api> {
    system: &'a System,
    client: Client<A>,
    /// By frame: the cubes that are blocked in it and in no later one. Frame 0 is the initial state.
    frames: Vec<Vec<Cube>>,
    requests: Vec<Request>,
    checks_left: usize,
}

/// The requests of a run, up to its proof or to so many checks.
pub fn record<A: Api>(system: &System, client: Client<A>, checks: usize) -> Result<Vec<Request>> {
    let mut ic3 = Ic3 { system, client, frames: vec![Vec::new()], requests: Vec::new(), checks_left: checks };
    match ic3.run() {
        End::Proved | End::OutOfChecks => Ok(ic3.requests),
        End::Failed(error) => Err(error),
    }
}

fn frame_literal(frame: usize) -> Literal {
    Literal { variable: Variable::Frame(frame), relation: Relation::Is(true) }
}

fn negation(cube: &[Literal]) -> Vec<Literal> {
    cube.iter().map(|literal| literal.negated()).collect()
}

impl<A: Api> Ic3<'_, A> {
    fn run(&mut self) -> End {
        let initial: Vec<_> = self.system.variables.iter().map(|variable| variable.initial).collect();
        for literal in self.cube_of(&initial) {
            if let Err(end) = self.add_clause(vec![frame_literal(0).negated(), literal]) {
                return end;
            }
        }
        loop {
            if let Err(end) = self.extend() {
                return end;
            }
        }
    }

    fn add_clause(&mut self, clause: Vec<Literal>) -> Step<()> {
        self.client.add_clause(&clause).map_err(End::Failed)?;
        self.requests.push(Request::AddClause(clause));
        Ok(())
    }

    fn check(&mut self, query: Query) -> Step<Answer> {
        self.checks_left = self.checks_left.checked_sub(1).ok_or(End::OutOfChecks)?;
        let answer = self.client.check(&query).map_err(End::Failed)?;
        self.requests.push(Request::Check { query, is_sat: matches!(answer, Answer::Sat(_)) });
        Ok(answer)
    }

    fn cube_of(&self, state: &[i64]) -> Cube {
        let mut cube = Vec::new();
        for (position, &value) in state.iter().enumerate() {
            let literal = |relation| Literal { variable: Variable::Present(position), relation };
            if self.system.variables[position].is_integer {
                cube.extend([literal(Relation::AtLeast(value)), literal(Relation::AtMost(value))]);
            } else {
                cube.push(literal(Relation::Is(value == 1)));
            }
        }
        cube
    }

    fn holds_initially(&self, literal: Literal) -> bool {
        let Variable::Present(position) = literal.variable else { unreachable!("a cube is of the present state") };
        literal.relation.holds_at(self.system.variables[position].initial)
    }

    /// Opens a frame, blocks its bad states, and moves lemmas forward.
    fn extend(&mut self) -> Step<()> {
        let top = self.frames.len();
        self.frames.push(Vec::new());
        self.add_clause(vec![frame_literal(top - 1).negated(), frame_literal(top)])?;
        let bad = Literal { variable: Variable::Bad, relation: Relation::Is(true) };
        let query = Query { assumptions: vec![frame_literal(top), bad], temporary_clause: None, reads_state: true };
        while let Answer::Sat(state) = self.check(query.clone())? {
            self.block(self.cube_of(&state), top)?;
        }
        for frame in 1..top {
            for cube in std::mem::take(&mut self.frames[frame]) {
                match self.predecessor(&cube, frame, false)? {
                    Answer::Sat(_) => self.frames[frame].push(cube),
                    Answer::Unsat(_) => self.add_lemma(cube, frame + 1)?,
                }
            }
            if self.frames[frame].is_empty() {
                return Err(End::Proved);
            }
        }
        Ok(())
    }

    /// Looks in a frame for a state outside the cube that has a successor in it.
    fn predecessor(&mut self, cube: &[Literal], frame: usize, reads_state: bool) -> Step<Answer> {
        let mut assumptions = vec![frame_literal(frame)];
        assumptions.extend(cube.iter().map(|literal| literal.in_next_state()));
        self.check(Query { assumptions, temporary_clause: Some(negation(cube)), reads_state })
    }

    fn block(&mut self, bad: Cube, top: usize) -> Step<()> {
        let mut obligations = BinaryHeap::from([(Reverse(top), bad)]);
        while let Some((Reverse(frame), cube)) = obligations.pop() {
            if frame == 0 {
                return Err(End::Failed(format!("{} seems to be unsafe", self.system.name).into()));
            }
            match self.predecessor(&cube, frame - 1, true)? {
                Answer::Sat(state) => {
                    obligations.push((Reverse(frame - 1), self.cube_of(&state)));
                    obligations.push((Reverse(frame), cube));
                }
                Answer::Unsat(failed) => {
                    let lemma = self.generalise(self.shrink(&cube, &failed), frame)?;
                    self.add_lemma(lemma, frame)?;
                }
            }
        }
        Ok(())
    }

    /// The literals whose assumptions have failed, with one more if the initial state would satisfy those.
    fn shrink(&self, cube: &[Literal], failed: &[Literal]) -> Cube {
        let mut core: Cube = cube.iter().copied().filter(|literal| failed.contains(&literal.in_next_state())).collect();
        if core.iter().all(|&literal| self.holds_initially(literal)) {
            core.extend(cube.iter().find(|&&literal| !self.holds_initially(literal)));
        }
        core
    }

    /// Tries to drop each literal of a cube that is blocked in this frame.
    fn generalise(&mut self, mut cube: Cube, frame: usize) -> Step<Cube> {
        for dropped in cube.clone() {
            let smaller: Cube = cube.iter().copied().filter(|&literal| literal != dropped).collect();
            if smaller.len() == cube.len() || smaller.iter().all(|&literal| self.holds_initially(literal)) {
                continue;
            }
            if let Answer::Unsat(failed) = self.predecessor(&smaller, frame - 1, false)? {
                cube = self.shrink(&smaller, &failed);
            }
        }
        Ok(cube)
    }

    fn add_lemma(&mut self, cube: Cube, frame: usize) -> Step<()> {
        for cubes in &mut self.frames[..=frame] {
            cubes.retain(|old| !cube.iter().all(|literal| old.contains(literal)));
        }
        let mut clause = vec![frame_literal(frame).negated()];
        clause.extend(negation(&cube));
        self.frames[frame].push(cube);
        self.add_clause(clause)
    }
}
