//! The state of one look at a model, and the means to judge a lemma in it and to offer it.

use super::context::GivenFormulas;
use super::polynomial::Expansions;
use super::rules::NonlinearRule;
use crate::options::TheoryOptions;
use crate::proof::Literal;
use crate::terms::{Linear, Number, Op, Set, SortId, TermId, Terms};
use crate::theories::model::{Candidate, Refinement};

/// `form ≥ 0`, or `form > 0`.
#[derive(Clone, PartialEq)]
pub(super) struct SignCondition {
    pub(super) form: Linear,
    pub(super) strict: bool,
}

impl SignCondition {
    pub(super) fn weak(form: Linear) -> Self {
        Self { form, strict: false }
    }

    /// `form > 0`. A checker rounds nothing, so for integers that is written `form - 1 ≥ 0`.
    pub(super) fn positive(terms: &Terms, form: Linear) -> Self {
        match terms.is_whole(&form) {
            true => Self::weak(form.shifted(&Number::MINUS_ONE)),
            false => Self { form, strict: true },
        }
    }

    /// What a comparison, or its negation, says.
    pub(super) fn of(terms: &Terms, literal: Literal) -> Self {
        let (form, strict) = terms.constraint(literal, true);
        Self { form: form.negated(), strict }
    }

    pub(super) fn literal(&self, terms: &mut Terms) -> Literal {
        let sort = if terms.is_whole(&self.form) { SortId::INT } else { SortId::REAL };
        let [large, small] = terms.sides(self.form.clone(), sort);
        Literal::new(terms.apply(if self.strict { Op::Lt } else { Op::Le }, &[small, large]), true)
    }
}

impl Terms {
    /// Whether the leaves and all numbers of the form are integers.
    pub(super) fn is_whole(&self, form: &Linear) -> bool {
        self.is_integral(form) && form.constant.is_integer() && form.monomials.iter().all(|it| it.1.is_integer())
    }
}

/// What lasts from one model to the next.
#[derive(Default)]
pub(super) struct Memory {
    pub(super) context: GivenFormulas,
    pub(super) expansions: Expansions,
    /// Whoever asked may have declined one, and then gets others.
    offered: Set<NonlinearRule>,
    /// The products that lemmas have brought in.
    pub(super) auxiliaries: Set<TermId>,
    /// The products that are all factors of another but the last.
    pub(super) prefixes: Set<TermId>,
}

/// Chooses the lemmas for one model.
pub(super) struct Linearizer<'a> {
    pub(super) options: &'a TheoryOptions,
    pub(super) candidate: &'a mut Candidate,
    pub(super) refinement: &'a mut Refinement,
    pub(super) memory: &'a mut Memory,
}

impl Linearizer<'_> {
    pub(super) fn terms(&mut self) -> &mut Terms {
        &mut self.candidate.ground.terms
    }

    pub(super) fn value(&mut self, form: &Linear) -> Number {
        let summand = |(leaf, coefficient): &(TermId, Number)| coefficient * &number(self.candidate, *leaf);
        form.monomials.iter().map(summand).fold(form.constant.clone(), |sum, summand| &sum + &summand)
    }

    pub(super) fn holds(&mut self, bound: &SignCondition) -> bool {
        let value = self.value(&bound.form);
        value.is_positive() || (value.is_zero() && !bound.strict)
    }

    /// The given comparisons and equalities that have this leaf, each with its sign in the model if that says something.
    pub(super) fn facts_about(&self, leaf: TermId) -> Vec<Literal> {
        let ground = &self.candidate.ground;
        let mut facts = Vec::new();
        for &atom in self.memory.context.atoms_with(leaf) {
            if ground.holds(Literal::new(atom, true)) {
                facts.push(Literal::new(atom, true));
            } else if ground.terms.op(atom) != Op::Eq && ground.holds(Literal::new(atom, false)) {
                facts.push(Literal::new(atom, false));
            }
        }
        facts
    }

    /// The products among the leaves that the search has not heard of.
    pub(super) fn new_products(&self, form: &Linear) -> Vec<TermId> {
        form.keys()
            .filter(|&leaf| self.candidate.ground.terms.is_product(leaf) && !self.candidate.has_met(leaf))
            .collect()
    }

    /// Has the products among the leaves checked wherever `owner` is.
    pub(super) fn adopt(&mut self, owner: TermId, form: &Linear) {
        for leaf in form.keys().filter(|&leaf| leaf != owner) {
            if self.terms().is_product(leaf) {
                if !self.candidate.has_met(leaf) {
                    self.memory.auxiliaries.insert(leaf);
                }
                self.candidate.ground.add_relevancy_dependency(owner, leaf);
            }
        }
    }

    /// Returns whether it is new.
    pub(super) fn offer(&mut self, rule: NonlinearRule) -> bool {
        let is_new = !self.candidate.has(rule.clone()) && self.memory.offered.insert(rule.clone());
        if is_new {
            self.refinement.add(rule);
        }
        is_new
    }

    /// Offers that `product`, which is that of the forms of two bounds, has their sign.
    pub(super) fn offer_product(&mut self, premises: [&SignCondition; 2], product: Linear) -> bool {
        let terms = self.terms();
        let conclusion =
            SignCondition { form: product, strict: premises.iter().all(|premise| premise.strict) }.literal(terms);
        let (premises, factor) =
            (premises.map(|premise| premise.literal(terms)), terms.numeral(Number::ONE, SortId::INT));
        self.offer(NonlinearRule::Polynomial { premises: premises.into(), factor, conclusion })
    }

    /// Offers that `zero` is 0. It is the product of an equality's form and a factor or, with none, the polynomial 0.
    pub(super) fn offer_zero(&mut self, equation: Option<(Literal, TermId)>, zero: &Linear) -> bool {
        let terms = self.terms();
        let factor = equation.map_or_else(|| terms.numeral(Number::ONE, SortId::INT), |equation| equation.1);
        let opposite = if equation.is_some() { terms.apply(Op::Sub, &[factor]) } else { factor };
        let rules = [(zero.clone(), factor), (zero.clone().negated(), opposite)].map(|(form, factor)| {
            let premises = equation.into_iter().map(|equation| equation.0).collect();
            NonlinearRule::Polynomial { premises, factor, conclusion: SignCondition::weak(form).literal(terms) }
        });
        rules.map(|rule| self.offer(rule)).contains(&true)
    }
}

pub(super) fn number(candidate: &mut Candidate, term: TermId) -> Number {
    candidate.number(term).expect("the terms of arithmetic are numbers")
}
