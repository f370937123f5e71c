//! From our proofs to those of the certificate format.

use maxdiff_certs::{self as format, format2};

use super::Query;
use super::implication::Proved;
use super::plan::{Assertion, Evidence, prove_all};
use super::tables::{Source, Tables};
use super::version::encode;
use crate::budget::{Budget, Stop};
use crate::interpolation::Part;
use crate::proof::Rule;
use crate::terms::{Map, Set, TermId, Terms, Theory};

/// Refutes every implication, and returns the bytes of a certificate that records what that used.
pub(crate) fn certificate(
    terms: &mut Terms,
    query: &Query,
    assertions: &[Assertion],
    interpolants: &[TermId],
    budget: &Budget,
) -> Result<Vec<u8>, Stop> {
    let evidence = prove_all(terms, query, assertions, interpolants, budget)?;
    let mut tables = Tables::default();
    let mut source = tables.source(terms);
    let mut formulas =
        |positions: &[usize]| positions.iter().map(|&position| source.term(assertions[position].formula)).collect();
    let background = formulas(&query.background);
    let partition = |part: &Part| format::Partition {
        formulas: formulas(&part.assertions),
        children: part.children.iter().map(|&child| child as u32).collect(),
    };
    let partitions = query.parts.iter().map(partition).collect();
    let (names, sub_interpolants) = source.with_names(interpolants);
    let implication = |(partition, evidence)| tables.implication(&evidence, partition < interpolants.len());
    let implications = evidence.into_iter().enumerate().map(implication).collect();
    let theory = match query.theory {
        Theory::SmtLib => format::Theory::SmtLib,
        Theory::To => format::Theory::MaxdiffTo,
        Theory::Idl => format::Theory::MaxdiffIdl,
        Theory::Lia => format::Theory::MaxdiffLia,
        Theory::Lra => format::Theory::MaxdiffLra,
    };
    let Tables { sorts, datatypes, symbols, terms, is_nonlinear, .. } = tables;
    let certificate = format2::Certificate {
        theory,
        sorts,
        datatypes,
        symbols,
        terms,
        background,
        partitions,
        names,
        sub_interpolants,
        implications,
    };
    Ok(encode(certificate, is_nonlinear))
}

/// An implication's steps so far.
#[derive(Default)]
struct Draft {
    implication: format2::Implication,
    instances: Map<format2::Instance, u32>,
    /// The formulas that lemmas have proved, with the steps whose clauses they are.
    proved: Map<format::TermId, format::StepId>,
}

impl Draft {
    fn instance(&mut self, instance: format2::Instance) -> format::Step {
        format::Step::Instance(*self.instances.entry(instance).or_insert_with_key(|instance| {
            self.implication.instances.push(instance.clone());
            self.implication.instances.len() as u32 - 1
        }))
    }
}

/// What a proof's goal is to the certificate.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    None,
    Interpolant,
    /// Its negation is not assumed. Leaving that step out turns the empty clause into the goal.
    Lemma,
}

impl Tables {
    fn implication(&mut self, evidence: &Evidence, has_goal: bool) -> format2::Implication {
        let mut draft = Draft::default();
        let assumes = |proved: &Proved, position| proved.proof.iter().any(|step| step.rule == Rule::Assume(position));
        // A lemma whose proof does not need its goal has refuted the assertion itself.
        if let Some(lemma) = evidence.lemmas.iter().find(|lemma| !assumes(lemma, 1)) {
            self.source(&lemma.terms).append(&mut draft, lemma, Goal::Lemma);
            return draft.implication;
        }
        let main = &evidence.main;
        let mut source = self.source(&main.terms);
        let used = (0..main.formulas.len()).filter(|&position| evidence.lemmas.is_empty() || assumes(main, position));
        let used: Set<_> = used.map(|position| source.term(main.formulas[position])).collect();
        for lemma in &evidence.lemmas {
            let mut source = self.source(&lemma.terms);
            let goal = source.term(lemma.formulas[1]);
            if used.contains(&goal) {
                source.append(&mut draft, lemma, Goal::Lemma);
                draft.proved.insert(goal, format::StepId(draft.implication.steps.len() as u32 - 1));
            }
        }
        self.source(&main.terms).append(&mut draft, main, if has_goal { Goal::Interpolant } else { Goal::None });
        draft.implication
    }
}

impl Source<'_> {
    fn append(&mut self, draft: &mut Draft, proved: &Proved, goal: Goal) {
        let mut moved: Vec<Option<format::StepId>> = Vec::with_capacity(proved.proof.len());
        for step in &proved.proof {
            let step = match &step.rule {
                Rule::Assume(position) if goal != Goal::None && position + 1 == proved.formulas.len() => {
                    if goal == Goal::Lemma {
                        moved.push(None);
                        continue;
                    }
                    format::Step::NegatedGoal
                }
                Rule::Assume(position) => {
                    let formula = self.term(proved.formulas[*position]);
                    if let Some(&lemma) = draft.proved.get(&formula) {
                        moved.push(Some(lemma));
                        continue;
                    }
                    format::Step::Assume(formula)
                }
                Rule::Definition(term, case) if self.terms.bit_vector_op(*term).is_some() => {
                    let rule = format2::WordRule::Compare { t: self.term(*term), signed: false, holds: *case == 0 };
                    draft.instance(format2::Instance::Word(rule))
                }
                Rule::Definition(term, case) => format::Step::Definition(self.term(*term), *case),
                Rule::Axiom(instance) => draft.instance(self.instance(instance)),
                Rule::Transitivity(path) => {
                    format::Step::Transitivity(path.iter().map(|&term| self.term(term)).collect())
                }
                Rule::Congruence(left, right) => format::Step::Congruence(self.term(*left), self.term(*right)),
                Rule::Farkas(weights) => {
                    format::Step::Farkas(weights.iter().map(|it| (self.literal(it.0), it.1.to_string())).collect())
                }
                Rule::Resolution(..) => format::Step::Resolution(
                    step.rule.premises().filter_map(|premise| moved[premise.index()]).collect(),
                ),
            };
            moved.push(Some(format::StepId(draft.implication.steps.len() as u32)));
            draft.implication.steps.push(step);
        }
    }
}
