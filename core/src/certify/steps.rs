//! From our proofs to the steps of the certificate formats.

use maxdiff_certs::{self as format, format2, format3};

use super::Proved;
use crate::proof::{Literal, ProofBuilder, Rule, StepId, assumed_positions};
use crate::terms::{Map, Op, Set, SymbolId, TermId, Terms, Theory};
use crate::theories::{Instance, PLUGINS, Source, Tables};

/// A certificate in the making. The arenas that it takes terms from must have the same sorts and symbols.
#[derive(Default)]
pub(crate) struct Export {
    pub(super) tables: Tables,
}

impl Export {
    pub(crate) fn terms(&mut self, terms: &Terms, roots: &[TermId]) -> Vec<format::TermId> {
        let mut source = self.tables.source(terms);
        roots.iter().map(|&root| source.term(root)).collect()
    }

    pub(crate) fn symbol(&mut self, terms: &Terms, symbol: SymbolId) -> format::SymbolId {
        self.tables.source(terms).symbol(symbol)
    }

    /// Assertions without variables.
    pub(super) fn assertions(&mut self, terms: &Terms, formulas: &[TermId]) -> Vec<format3::Quantified> {
        let formulas = self.terms(terms, formulas);
        formulas.into_iter().map(|formula| format3::Quantified { variables: Vec::new(), formula }).collect()
    }

    /// The steps of a proof, after those of the lemmas whose goals it has as premises. Each of those goals must come from
    /// [`lemma_goal`].
    pub(crate) fn implication(&mut self, main: &Proved, lemmas: &[Proved]) -> format2::Implication {
        let mut draft = Draft::default();
        // A lemma whose proof does not need its goal has refuted its own premises.
        let refutes_premises = |lemma: &&Proved| !assumed_positions(&lemma.proof).contains(&(lemma.formulas.len() - 1));
        if let Some(lemma) = lemmas.iter().find(refutes_premises) {
            draft.append(&mut self.tables.source(&lemma.terms), lemma, Goal::Concluded);
            return draft.implication;
        }
        if !lemmas.is_empty() {
            let assumed: Vec<_> =
                assumed_positions(&main.proof).into_iter().map(|position| main.formulas[position]).collect();
            let assumed: Set<_> = self.terms(&main.terms, &assumed).into_iter().collect();
            for lemma in lemmas {
                let mut source = self.tables.source(&lemma.terms);
                let goal = source.term(lemma.formulas[lemma.formulas.len() - 1]);
                if assumed.contains(&goal) {
                    draft.append(&mut source, lemma, Goal::Concluded);
                    draft.lemmas.insert(goal, draft.last_step());
                }
            }
        }
        draft.append(&mut self.tables.source(&main.terms), main, Goal::Negated);
        draft.implication
    }

    /// The bytes of a certificate of format 3.
    pub(crate) fn finish(self, theory: Theory, claim: format3::Claim) -> Vec<u8> {
        let Tables { sorts, datatypes, symbols, terms, .. } = self.tables;
        format3::encode(&format3::Certificate {
            theory: theory_in_format(theory),
            sorts,
            datatypes,
            symbols,
            terms,
            claim,
        })
    }
}

pub(super) fn theory_in_format(theory: Theory) -> format::Theory {
    match theory {
        Theory::SmtLib => format::Theory::SmtLib,
        Theory::To => format::Theory::MaxdiffTo,
        Theory::Idl => format::Theory::MaxdiffIdl,
        Theory::Lia => format::Theory::MaxdiffLia,
        Theory::Lra => format::Theory::MaxdiffLra,
    }
}

/// Wraps the formula in `(and ..)` until it is a term that the arena did not have.
///
/// No premise then contains it, so a lemma's refutation uses it only where it assumes its negation. With that step left
/// out, the refutation derives the goal in place of the empty clause.
pub(super) fn lemma_goal(terms: &mut Terms, formula: TermId) -> TermId {
    let known = terms.len();
    let mut goal = formula;
    while goal.index() < known {
        goal = terms.apply(Op::And, &[goal]);
    }
    goal
}

/// Assumes the premise at a position, and derives the literal that [`lemma_goal`] may have wrapped into it.
pub(super) fn assume_unwrapped(
    builder: &mut ProofBuilder<Instance>,
    terms: &mut Terms,
    (position, premise): (usize, TermId),
    wanted: Literal,
) -> StepId {
    let mut step = builder.leaf(Rule::Assume(position), vec![Literal::of(terms, premise)]);
    let mut formula = premise;
    while formula != wanted.atom()
        && let (Op::And, &[conjunct]) = (terms.op(formula), terms.args(formula))
    {
        let negation = Literal::new(formula, false);
        let definition = builder.leaf(Rule::Definition(formula, 0), vec![negation, Literal::of(terms, conjunct)]);
        step = builder.resolve(step, [(negation, definition)]);
        formula = conjunct;
    }
    step
}

/// What becomes of the step that assumes the negation of a proof's goal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// It is the certificate's `negated_goal`.
    Negated,
    /// It is left out, which turns the empty clause into the goal.
    Concluded,
}

/// An implication's steps so far.
#[derive(Default)]
struct Draft {
    implication: format2::Implication,
    /// The position of each instance.
    instances: Map<format2::Instance, u32>,
    /// The formulas that lemmas have proved, with the steps whose clauses they are.
    lemmas: Map<format::TermId, format::StepId>,
}

impl Draft {
    fn last_step(&self) -> format::StepId {
        format::StepId(self.implication.steps.len() as u32 - 1)
    }

    fn push(&mut self, step: format::Step) -> format::StepId {
        self.implication.steps.push(step);
        self.last_step()
    }

    fn push_instance(&mut self, instance: format2::Instance) -> format::StepId {
        let position = *self.instances.entry(instance).or_insert_with_key(|instance| {
            self.implication.instances.push(instance.clone());
            self.implication.instances.len() as u32 - 1
        });
        self.push(format::Step::Instance(position))
    }

    fn append(&mut self, source: &mut Source, proved: &Proved, goal: Goal) {
        // By step of the proof: the certificate's step with its clause, unless it is left out.
        let mut images: Vec<Option<format::StepId>> = Vec::with_capacity(proved.proof.len());
        for step in &proved.proof {
            let image = match step.rule {
                Rule::Assume(position) if proved.has_goal && position + 1 == proved.formulas.len() => match goal {
                    Goal::Negated => Some(self.push(format::Step::NegatedGoal)),
                    Goal::Concluded => None,
                },
                Rule::Assume(position) => Some(self.assume(source.term(proved.formulas[position]))),
                ref rule => Some(self.push_inference(source, rule, &images)),
            };
            images.push(image);
        }
    }

    fn assume(&mut self, formula: format::TermId) -> format::StepId {
        match self.lemmas.get(&formula) {
            Some(&lemma) => lemma,
            None => self.push(format::Step::Assume(formula)),
        }
    }

    fn push_inference(
        &mut self,
        source: &mut Source,
        rule: &Rule<Instance>,
        images: &[Option<format::StepId>],
    ) -> format::StepId {
        let step = match rule {
            Rule::Assume(_) => unreachable!("an assumption is no inference"),
            Rule::Axiom(instance) => return self.push_instance(instance.rule().export(source)),
            Rule::Definition(term, case) => {
                for plugin in PLUGINS {
                    if let Some(instance) = plugin.export_definition(source, *term, *case) {
                        return self.push_instance(instance);
                    }
                }
                format::Step::Definition(source.term(*term), *case)
            }
            Rule::Transitivity(path) => {
                format::Step::Transitivity(path.iter().map(|&term| source.term(term)).collect())
            }
            Rule::Congruence(left, right) => format::Step::Congruence(source.term(*left), source.term(*right)),
            Rule::Farkas(weights) => {
                let summands = weights.iter().map(|(literal, weight)| (source.literal(*literal), weight.to_string()));
                format::Step::Farkas(summands.collect())
            }
            Rule::Resolution(..) => {
                format::Step::Resolution(rule.premises().filter_map(|premise| images[premise.index()]).collect())
            }
        };
        self.push(step)
    }
}
