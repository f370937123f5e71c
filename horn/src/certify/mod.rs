//! A witness of the given clauses goes in; it is proved about the formulas as written, and a certificate comes out.
//!
//! Premises and goals are built exactly as `docs/format-3.md` says, in the solver that read the script.

mod derivation;
mod model;

use maxdiff::{CertificateBuilder, Error, Op as SmtOp, Proof, Solver, Term as SmtTerm};
use maxdiff_certs::{SymbolId, format3};

pub(crate) use derivation::{ProvedDerivation, prove_derivation};
pub(crate) use model::{ProvedModel, prove_model};

use crate::clock::{Clock, Stop};
use crate::input::Problem;
use crate::smt::Meter;

/// Proves implications in the script's solver, on a clock.
struct Prover {
    meter: Meter,
}

impl Prover {
    fn new(solver: &mut Solver, clock: &Clock) -> Self {
        Self { meter: Meter::attach(solver, clock) }
    }

    fn prove(&mut self, solver: &mut Solver, premises: &[SmtTerm], goal: SmtTerm) -> Result<Option<Proof>, Stop> {
        let proof = solver.prove(premises, goal);
        self.meter.settle(solver, 1)?;
        Ok(proof?)
    }
}

/// Enters terms of the script's solver in a certificate's tables.
struct Writer<'a> {
    solver: &'a Solver,
    builder: CertificateBuilder<'a>,
}

impl<'a> Writer<'a> {
    fn new(solver: &'a Solver) -> Self {
        Self { solver, builder: solver.certificate_builder() }
    }

    fn terms(&mut self, terms: &[SmtTerm]) -> Result<Vec<maxdiff_certs::TermId>, Error> {
        terms.iter().map(|&term| self.builder.term(term)).collect()
    }

    fn symbols(&mut self, constants: impl IntoIterator<Item = SmtTerm>) -> Result<Vec<SymbolId>, Error> {
        let mut symbols = Vec::new();
        for constant in constants {
            let SmtOp::Function(function) = self.solver.op(constant)? else { unreachable!("a variable is a constant") };
            symbols.push(self.builder.symbol(function)?);
        }
        Ok(symbols)
    }

    fn quantified(
        &mut self,
        variables: impl IntoIterator<Item = SmtTerm>,
        formula: SmtTerm,
    ) -> Result<format3::Quantified, Error> {
        Ok(format3::Quantified { variables: self.symbols(variables)?, formula: self.builder.term(formula)? })
    }

    fn clauses(&mut self, problem: &Problem) -> Result<Vec<format3::Quantified>, Error> {
        let written = problem.formulas.iter().map(|formula| &formula.written);
        written.map(|it| self.quantified(it.variables.iter().map(|variable| variable.0), it.formula)).collect()
    }
}
