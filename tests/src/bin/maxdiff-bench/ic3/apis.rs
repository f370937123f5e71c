//! The library interfaces of maxdiff and of Z3, with their default settings.

use maxdiff::{Op, Status, Term, Theory};
use z3::SatResult;
use z3::ast::{Bool, Int};

use super::client::{Api, Relation};
use crate::Result;

pub struct Maxdiff(maxdiff::Solver);

impl Default for Maxdiff {
    fn default() -> Self {
        Self(maxdiff::Solver::new(Theory::SmtLib))
    }
}

impl Api for Maxdiff {
    type Constant = Term;
    type Formula = Term;

    fn declare(&mut self, name: &str, is_integer: bool) -> Result<Term> {
        let sort = if is_integer { self.0.int_sort() } else { self.0.bool_sort() };
        Ok(self.0.declare_const(name, sort)?)
    }

    fn assert_text(&mut self, formula: &str) -> Result<()> {
        let formula = self.0.parse_term(formula)?;
        self.assert(formula)
    }

    fn literal(&mut self, &constant: &Term, relation: Relation) -> Result<Term> {
        let (op, bound) = match relation {
            Relation::Is(true) => return Ok(constant),
            Relation::Is(false) => return Ok(self.0.apply(Op::Not, &[constant])?),
            Relation::AtMost(bound) => (Op::Le, self.0.int(bound)),
            Relation::AtLeast(bound) => (Op::Ge, self.0.int(bound)),
        };
        Ok(self.0.apply(op, &[constant, bound])?)
    }

    fn or(&mut self, formulas: &[Term]) -> Result<Term> {
        Ok(self.0.apply(Op::Or, formulas)?)
    }

    fn assert(&mut self, formula: Term) -> Result<()> {
        self.0.assert(formula)?;
        Ok(())
    }

    fn push(&mut self) {
        self.0.push();
    }

    fn pop(&mut self) -> Result<()> {
        Ok(self.0.pop()?)
    }

    fn is_sat(&mut self, assumptions: &[Term]) -> Result<bool> {
        match self.0.check_assuming(assumptions)? {
            Status::Sat => Ok(true),
            Status::Unsat => Ok(false),
            other => Err(format!("maxdiff says {other:?}").into()),
        }
    }

    fn values(&mut self, constants: &[Term]) -> Result<Vec<i64>> {
        let mut values = Vec::new();
        for &constant in constants {
            let value = self.0.value(constant)?;
            values.push(self.0.to_number(value)?.unwrap_or(i64::from(value == self.0.bool(true))));
        }
        Ok(values)
    }

    fn failed_assumptions(&mut self) -> Result<Vec<Term>> {
        Ok(self.0.failed_assumptions()?)
    }
}

pub struct Z3 {
    solver: z3::Solver,
    /// Its parser needs them again.
    declarations: String,
}

impl Default for Z3 {
    fn default() -> Self {
        Self { solver: z3::Solver::new(), declarations: String::new() }
    }
}

#[derive(Clone)]
pub enum Z3Constant {
    Bool(Bool),
    Int(Int),
}

impl Api for Z3 {
    type Constant = Z3Constant;
    type Formula = Bool;

    fn declare(&mut self, name: &str, is_integer: bool) -> Result<Z3Constant> {
        self.declarations += &format!("(declare-const {name} {})", if is_integer { "Int" } else { "Bool" });
        Ok(if is_integer { Z3Constant::Int(Int::new_const(name)) } else { Z3Constant::Bool(Bool::new_const(name)) })
    }

    fn assert_text(&mut self, formula: &str) -> Result<()> {
        self.solver.from_string(format!("{}(assert {formula})", self.declarations));
        Ok(())
    }

    fn literal(&mut self, constant: &Z3Constant, relation: Relation) -> Result<Bool> {
        Ok(match (constant, relation) {
            (Z3Constant::Bool(constant), Relation::Is(true)) => constant.clone(),
            (Z3Constant::Bool(constant), Relation::Is(false)) => constant.not(),
            (Z3Constant::Int(constant), Relation::AtMost(bound)) => constant.le(Int::from_i64(bound)),
            (Z3Constant::Int(constant), Relation::AtLeast(bound)) => constant.ge(Int::from_i64(bound)),
            _ => unreachable!("a relation suits its variable's sort"),
        })
    }

    fn or(&mut self, formulas: &[Bool]) -> Result<Bool> {
        Ok(Bool::or(formulas))
    }

    fn assert(&mut self, formula: Bool) -> Result<()> {
        self.solver.assert(formula);
        Ok(())
    }

    fn push(&mut self) {
        self.solver.push();
    }

    fn pop(&mut self) -> Result<()> {
        self.solver.pop(1);
        Ok(())
    }

    fn is_sat(&mut self, assumptions: &[Bool]) -> Result<bool> {
        match self.solver.check_assumptions(assumptions) {
            SatResult::Sat => Ok(true),
            SatResult::Unsat => Ok(false),
            SatResult::Unknown => Err("Z3 says unknown".into()),
        }
    }

    fn values(&mut self, constants: &[Z3Constant]) -> Result<Vec<i64>> {
        let model = self.solver.get_model().ok_or("Z3 gives no model")?;
        let value = |constant: &Z3Constant| match constant {
            Z3Constant::Bool(constant) => model.eval(constant, true)?.as_bool().map(i64::from),
            Z3Constant::Int(constant) => model.eval(constant, true)?.as_i64(),
        };
        Ok(constants.iter().map(value).collect::<Option<_>>().ok_or("Z3's model lacks a value")?)
    }

    fn failed_assumptions(&mut self) -> Result<Vec<Bool>> {
        Ok(self.solver.get_unsat_core())
    }
}
