//! Puts IC3's requests to a solver, by the same calls whichever it is.

use std::collections::BTreeMap;

use super::systems::{System, next};
use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    /// The state variable at this position.
    Present(usize),
    Next(usize),
    /// It implies that the present state is bad.
    Bad,
    /// It activates the lemmas of this frame.
    Frame(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Is(bool),
    AtMost(i64),
    AtLeast(i64),
}

impl Relation {
    pub fn holds_at(self, value: i64) -> bool {
        match self {
            Self::Is(truth) => value == i64::from(truth),
            Self::AtMost(bound) => value <= bound,
            Self::AtLeast(bound) => value >= bound,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub variable: Variable,
    pub relation: Relation,
}

impl Literal {
    pub fn negated(self) -> Self {
        let relation = match self.relation {
            Relation::Is(truth) => Relation::Is(!truth),
            Relation::AtMost(bound) => Relation::AtLeast(bound + 1),
            Relation::AtLeast(bound) => Relation::AtMost(bound - 1),
        };
        Self { relation, ..self }
    }

    pub fn in_next_state(self) -> Self {
        match self.variable {
            Variable::Present(position) => Self { variable: Variable::Next(position), ..self },
            _ => self,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Query {
    pub assumptions: Vec<Literal>,
    /// It holds for this check only.
    pub temporary_clause: Option<Vec<Literal>>,
    pub reads_state: bool,
}

pub enum Answer {
    /// The values of the present state, if the query reads them.
    Sat(Vec<i64>),
    /// The failed assumptions.
    Unsat(Vec<Literal>),
}

/// The three usual ways to give a solver a temporary clause.
#[derive(Clone, Copy)]
pub enum Style {
    /// As an assumption.
    Assumed,
    /// Under a fresh Boolean constant, which is assumed and then asserted to be false.
    Activated,
    /// Between `push` and `pop`.
    Pushed,
}

impl Style {
    pub const ALL: [Self; 3] = [Self::Assumed, Self::Activated, Self::Pushed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Assumed => "assumed",
            Self::Activated => "activated",
            Self::Pushed => "pushed",
        }
    }
}

/// What the client needs of a solver's library interface.
pub trait Api: Default {
    type Constant: Clone;
    type Formula: Clone + PartialEq;

    fn declare(&mut self, name: &str, is_integer: bool) -> Result<Self::Constant>;
    fn assert_text(&mut self, formula: &str) -> Result<()>;
    fn literal(&mut self, constant: &Self::Constant, relation: Relation) -> Result<Self::Formula>;
    fn or(&mut self, formulas: &[Self::Formula]) -> Result<Self::Formula>;
    fn assert(&mut self, formula: Self::Formula) -> Result<()>;
    fn push(&mut self);
    fn pop(&mut self) -> Result<()>;
    fn is_sat(&mut self, assumptions: &[Self::Formula]) -> Result<bool>;
    fn values(&mut self, constants: &[Self::Constant]) -> Result<Vec<i64>>;
    fn failed_assumptions(&mut self) -> Result<Vec<Self::Formula>>;
}

pub struct Client<A: Api> {
    api: A,
    style: Style,
    state: Vec<A::Constant>,
    constants: BTreeMap<Variable, A::Constant>,
    literals: BTreeMap<Literal, A::Formula>,
    fresh_count: usize,
}

impl<A: Api> Client<A> {
    /// Asserts the transition relation.
    pub fn new(system: &System, style: Style) -> Result<Self> {
        let (mut api, mut state, mut constants) = (A::default(), Vec::new(), BTreeMap::new());
        for (position, variable) in system.variables.iter().enumerate() {
            state.push(api.declare(&variable.name, variable.is_integer)?);
            constants.insert(Variable::Present(position), state[position].clone());
            constants.insert(Variable::Next(position), api.declare(&next(&variable.name), variable.is_integer)?);
        }
        constants.insert(Variable::Bad, api.declare("bad", false)?);
        api.assert_text(&format!("(and {} (=> bad {}))", system.transition, system.bad))?;
        Ok(Self { api, style, state, constants, literals: BTreeMap::new(), fresh_count: 0 })
    }

    fn fresh_boolean(&mut self) -> Result<A::Constant> {
        self.fresh_count += 1;
        self.api.declare(&format!("fresh{}", self.fresh_count), false)
    }

    fn formulas(&mut self, literals: &[Literal]) -> Result<Vec<A::Formula>> {
        literals.iter().map(|&literal| self.formula(literal)).collect()
    }

    fn formula(&mut self, literal: Literal) -> Result<A::Formula> {
        if let Some(formula) = self.literals.get(&literal) {
            return Ok(formula.clone());
        }
        if !self.constants.contains_key(&literal.variable) {
            let frame = self.fresh_boolean()?;
            self.constants.insert(literal.variable, frame);
        }
        let formula = self.api.literal(&self.constants[&literal.variable], literal.relation)?;
        self.literals.insert(literal, formula.clone());
        Ok(formula)
    }

    pub fn add_clause(&mut self, clause: &[Literal]) -> Result<()> {
        let formulas = self.formulas(clause)?;
        self.assert_or(&formulas)
    }

    fn assert_or(&mut self, formulas: &[A::Formula]) -> Result<()> {
        let formula = self.api.or(formulas)?;
        self.api.assert(formula)
    }

    pub fn check(&mut self, query: &Query) -> Result<Answer> {
        let mut assumptions = self.formulas(&query.assumptions)?;
        let Some(clause) = &query.temporary_clause else { return self.ask(query, &assumptions) };
        let mut clause = self.formulas(clause)?;
        match self.style {
            Style::Assumed => {
                assumptions.push(self.api.or(&clause)?);
                self.ask(query, &assumptions)
            }
            Style::Activated => {
                let activator = self.fresh_boolean()?;
                let is_off = self.api.literal(&activator, Relation::Is(false))?;
                clause.push(is_off.clone());
                self.assert_or(&clause)?;
                assumptions.push(self.api.literal(&activator, Relation::Is(true))?);
                let answer = self.ask(query, &assumptions)?;
                self.api.assert(is_off)?;
                Ok(answer)
            }
            Style::Pushed => {
                self.api.push();
                self.assert_or(&clause)?;
                let answer = self.ask(query, &assumptions)?;
                self.api.pop()?;
                Ok(answer)
            }
        }
    }

    /// The assumptions begin with those of the query.
    fn ask(&mut self, query: &Query, assumptions: &[A::Formula]) -> Result<Answer> {
        if self.api.is_sat(assumptions)? {
            return Ok(Answer::Sat(if query.reads_state { self.api.values(&self.state)? } else { Vec::new() }));
        }
        let failed = self.api.failed_assumptions()?;
        let pairs = query.assumptions.iter().zip(assumptions);
        Ok(Answer::Unsat(pairs.filter(|(_, formula)| failed.contains(formula)).map(|(&literal, _)| literal).collect()))
    }
}
