//! The certificate that some assertions are unsatisfiable. It is the refutation that the check has found, so it costs no
//! second search.

use maxdiff_certs::format3;

use super::WrittenAssertion;
use super::implication::{Implication, Proved, prove_all};
use super::steps::{Export, assume_unwrapped, lemma_goal};
use crate::budget::{Budget, Stop};
use crate::proof::{Proof, ProofBuilder, Rule, Step, StepId};
use crate::solver::LazySolver;
use crate::terms::{TermId, Terms, Theory};
use crate::theories::{Axiom, Encoding, Instance, Strategy};

/// `refutation` assumes the rewritten assertions. A lemma proves each of those from the one that was written.
pub(crate) fn unsat_certificate(
    terms: &Terms,
    theory: Theory,
    strategy: &Strategy,
    assertions: &[WrittenAssertion],
    refutation: &Proof<Axiom>,
    budget: &mut Budget,
) -> Result<Vec<u8>, Stop> {
    let mut own = terms.clone();
    let written: Vec<_> = assertions.iter().map(|assertion| assertion.formula).collect();
    let mut premises = written.clone();
    let mut lemmas = Vec::new();
    for step in refutation {
        if let Rule::Assume(position) = step.rule
            && assertions[position].is_rewritten()
        {
            premises[position] = lemma_goal(&mut own, assertions[position].rewritten);
            lemmas.push(Implication::new(theory, strategy, vec![written[position]], Some(premises[position])));
        }
    }
    let lemmas = prove_all(&own, &lemmas, budget)?;

    // This solver never searches. It only derives the theories' lemmas from instances.
    let mut deriver = LazySolver::new(own, theory, false, strategy.with_encoding(Encoding::Integers));
    let proof = by_instances(&mut deriver, &premises, refutation, budget)?;
    let main = Proved { terms: deriver.into_terms(), formulas: premises, has_goal: false, proof };

    let mut export = Export::default();
    let assertions = export.assertions(terms, &written);
    let proof = export.implication(&main, &lemmas);
    Ok(export.finish(theory, format3::Claim::Unsatisfiable { assertions, proof }))
}

/// The refutation, with each lemma of the theories derived from single instances.
fn by_instances(
    deriver: &mut LazySolver,
    premises: &[TermId],
    refutation: &Proof<Axiom>,
    budget: &mut Budget,
) -> Result<Proof<Instance>, Stop> {
    let mut builder = ProofBuilder::new();
    let mut images: Vec<StepId> = Vec::with_capacity(refutation.len());
    for step in refutation {
        budget.spend(1 + step.rule.premises().count() as u64 / 4)?;
        let image = match &step.rule {
            &Rule::Assume(position) => {
                assume_unwrapped(&mut builder, deriver.terms(), (position, premises[position]), step.clause[0])
            }
            Rule::Resolution(first, rest) => builder
                .resolve(images[first.index()], rest.iter().map(|&(pivot, other)| (pivot, images[other.index()]))),
            _ => copy_tautology(&mut builder, deriver, step, budget)?,
        };
        images.push(image);
    }
    Ok(builder.finish(images[images.len() - 1]))
}

/// A step that depends on no other step and on no assertion, as part of a proof from single instances.
pub(super) fn copy_tautology(
    builder: &mut ProofBuilder<Instance>,
    deriver: &mut LazySolver,
    step: &Step<Axiom>,
    budget: &mut Budget,
) -> Result<StepId, Stop> {
    let rule = match &step.rule {
        Rule::Axiom(axiom) => return deriver.derive(builder, axiom, step.clause.clone(), budget),
        Rule::Definition(term, case) => Rule::Definition(*term, *case),
        Rule::Transitivity(path) => Rule::Transitivity(path.clone()),
        Rule::Congruence(left, right) => Rule::Congruence(*left, *right),
        Rule::Farkas(weights) => Rule::Farkas(weights.clone()),
        Rule::Assume(_) | Rule::Resolution(..) => unreachable!("the step is a tautology"),
    };
    Ok(builder.leaf(rule, step.clause.clone()))
}
