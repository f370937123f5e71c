//! Proofs of single implications, and certificates of format 3 that a caller puts together from them.

use std::fmt;

use maxdiff_certs::{SymbolId, TermId, format2, format3};

use super::handles::Owned;
use super::{Function, Solver, Term};
use crate::certify::{Export, Implication, Proved};
use crate::proof::assumed_positions;
use crate::script::Error;
use crate::terms;
use crate::theories::Strategy;

/// Why some premises imply a goal, in the rules of the certificate formats.
pub struct Proof {
    proved: Owned<Proved>,
    premises: Vec<usize>,
}

impl Proof {
    /// The positions of the premises that it uses, ascending.
    pub fn premises(&self) -> &[usize] {
        &self.premises
    }
}

/// Collects the tables of a certificate while the caller states its claim. See [`Solver::certificate_builder`].
pub struct CertificateBuilder<'a> {
    solver: &'a Solver,
    export: Export,
}

/// # Proofs
impl Solver {
    /// A proof that the premises imply the goal, or `None` if they do not. The assertions and the last check play no part,
    /// and stay as they are.
    pub fn prove(&mut self, premises: &[Term], goal: Term) -> Result<Option<Proof>, Error> {
        let premises: Vec<_> =
            premises.iter().map(|&term| self.formula(term, "a premise")).collect::<Result<_, _>>()?;
        let count = premises.len();
        // A certificate has no step that negates the goal `false`.
        let goal = Some(self.formula(goal, "the goal")?).filter(|&goal| goal != terms::TermId::FALSE);
        let proved = self.query(|context| {
            context.require_certifiable(&[&premises, goal.as_slice()].concat())?;
            context
                .with_budget(|context, budget| {
                    let (builder, strategy) = (&context.scope.builder, Strategy::initial(budget.options()));
                    Implication::new(builder.logic.theory, &strategy, premises, goal).prove(&builder.terms, budget)
                })
                .map_err(Error::from)
        })?;
        let Some(proved) = proved else { return Ok(None) };
        let premises = assumed_positions(&proved.proof).into_iter().filter(|&position| position < count).collect();
        Ok(Some(Proof { proved: self.own(proved), premises }))
    }

    /// Begins a certificate of format 3, for a claim that the solver does not make by itself, such as a program's safety.
    ///
    /// ```
    /// use maxdiff::{Solver, Theory};
    /// use maxdiff_certs::format3::{Claim, Quantified};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// solver.declare_const("x", solver.int_sort())?;
    /// let assertion = solver.parse_term("(< x x)")?;
    /// let proof = solver.prove(&[assertion], solver.bool(false))?.expect("x is not below itself");
    ///
    /// let mut builder = solver.certificate_builder();
    /// let assertions = vec![Quantified { variables: Vec::new(), formula: builder.term(assertion)? }];
    /// let proof = builder.proof(&proof)?;
    /// let bytes = builder.finish(Claim::Unsatisfiable { assertions, proof });
    /// assert!(maxdiff_certs::format3::decode(&bytes).is_ok());
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn certificate_builder(&self) -> CertificateBuilder<'_> {
        CertificateBuilder { solver: self, export: Export::default() }
    }
}

impl CertificateBuilder<'_> {
    /// Enters a term in the tables, with all that it mentions.
    pub fn term(&mut self, term: Term) -> Result<TermId, Error> {
        let term = self.solver.claim(term.0)?;
        self.solver.context.require_certifiable(&[term])?;
        Ok(self.export.terms(self.solver.arena(), &[term])[0])
    }

    /// Enters a function or a constant in the tables.
    pub fn symbol(&mut self, function: Function) -> Result<SymbolId, Error> {
        Ok(self.export.symbol(self.solver.arena(), self.solver.claim(function.0)?))
    }

    /// The instances and steps of a proof. It assumes each premise that it uses by its term.
    pub fn proof(&mut self, proof: &Proof) -> Result<format2::Implication, Error> {
        let proved = self.solver.claim(Owned { solver: proof.proved.solver, id: &proof.proved.id })?;
        Ok(self.export.implication(proved, &[]))
    }

    /// The bytes of the certificate. Only a checker can tell whether the claim's proofs are about the right formulas.
    pub fn finish(self, claim: format3::Claim) -> Vec<u8> {
        self.export.finish(self.solver.context.scope.builder.logic.theory, claim)
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof").field("premises", &self.premises).finish_non_exhaustive()
    }
}

impl fmt::Debug for CertificateBuilder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CertificateBuilder").finish_non_exhaustive()
    }
}
