//! The lemmas that relate several products: a product is its expansion, and a fact may be multiplied by a monomial.
//!
//! A lemma about `x·n` of one partition and `z·n` of another cannot be interpolated. Multiplying each fact on the way
//! from x to z by n can, since it brings in `y·n` for the shared terms between them.

use super::lemmas::{Linearizer, SignCondition, number};
use super::polynomial::{Monomial, Polynomial};
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, Op, TermId};

/// Which lemmas a round may offer, each kind with those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Boldness {
    /// Those that the model violates, and multiples of equalities that have one new product.
    Equalities,
    /// Multiples of comparisons that have one new product, and of equalities that have more.
    Comparisons,
    /// Multiples of what holds in the model and may follow from the other side, though no formula says it.
    Guessed,
    /// Those that no partition of a sequence could state.
    Mixed,
}

/// The monomials of the model.
#[derive(Default)]
pub(super) struct Monomials {
    leaves: Map<TermId, Monomial>,
    /// By a monomial less one leaf: those leaves.
    by_rest: Map<Monomial, Vec<TermId>>,
    /// By the ascending values of their leaves.
    by_values: Map<Vec<Number>, Vec<TermId>>,
    /// That no lemma exceeds.
    degree: usize,
}

/// Each leaf of a monomial, with the product of the others.
fn splits(monomial: &Monomial) -> impl Iterator<Item = (TermId, Monomial)> {
    let firsts = (0..monomial.len()).filter(|&at| at == 0 || monomial[at - 1] != monomial[at]);
    firsts.map(|at| (monomial[at], [&monomial[..at], &monomial[at + 1..]].concat()))
}

impl Linearizer<'_> {
    pub(super) fn monomials(&mut self, products: &[TermId]) -> Monomials {
        let mut all = Monomials::default();
        for &t in products {
            let (expansions, is_given) = (&mut self.memory.expansions, self.candidate.is_given(t));
            let terms = &mut self.candidate.ground.terms;
            let expansion = if is_given { expansions.of(terms, &Linear::leaf(t)) } else { None };
            let degree = expansion.map_or(2, |polynomial| polynomial.degree());
            all.degree = all.degree.max(degree + 1);
            if let Some(monomial) = expansions.as_monomial(terms, t) {
                splits(&monomial).for_each(|(leaf, rest)| all.by_rest.entry(rest).or_default().push(leaf));
                all.by_values.entry(self.by_value(&monomial).0).or_default().push(t);
                all.leaves.insert(t, monomial);
            }
        }
        all
    }

    /// The values of the leaves, ascending, and the leaves in that order.
    fn by_value(&mut self, monomial: &Monomial) -> (Vec<Number>, Vec<TermId>) {
        let mut pairs: Vec<_> = monomial.iter().map(|&leaf| (number(self.candidate, leaf), leaf)).collect();
        pairs.sort_unstable();
        pairs.into_iter().unzip()
    }

    /// Offers that a product equals its expansion. Both are then checked wherever `owner` is.
    fn expand(&mut self, owner: TermId, t: TermId) {
        let terms = &mut self.candidate.ground.terms;
        let Some(expansion) = self.memory.expansions.of(terms, &Linear::leaf(t)) else { return };
        if expansion.len() > self.options.longest_expansion {
            return;
        }
        let zero = Linear::leaf(t).minus(&expansion.linear(terms));
        if !zero.is_constant() && self.offer_zero(None, &zero) {
            self.adopt(owner, &zero);
        }
    }

    /// The lemmas that tie a product with a wrong value to others.
    pub(super) fn relate(&mut self, t: TermId, all: &Monomials, boldness: Boldness) {
        let Some(monomial) = all.leaves.get(&t) else { return self.expand(t, t) };
        // Congruence compares factors by position, so monomials with equal factors are put in one order.
        let values = self.by_value(monomial).0;
        let value = number(self.candidate, t);
        if let Some(&other) = all.by_values[&values].iter().find(|&&other| number(self.candidate, other) != value) {
            for owner in [t, other] {
                let leaves = self.by_value(&all.leaves[&owner]).1;
                let permuted = self.terms().monomial(&leaves);
                self.expand(owner, permuted);
            }
        }
        for (leaf, rest) in splits(monomial) {
            for fact in self.facts_about(leaf) {
                let fact = if boldness == Boldness::Guessed { self.restated(fact, &rest) } else { fact };
                if self.terms().op(fact.atom()) == Op::Eq {
                    self.multiply_equality(t, fact, &rest, all, boldness);
                } else {
                    let bound = SignCondition::of(self.terms(), fact);
                    self.multiply_bound(t, &bound, &rest, all, boldness);
                }
            }
            let neighbours = all.by_rest[&rest].iter().filter(|&&other| other != leaf);
            for &other in neighbours.take(self.options.most_neighbours) {
                let comparisons = self.comparisons(leaf, other, boldness);
                if comparisons
                    .iter()
                    .any(|bound| self.holds(bound) && self.multiply_bound(t, bound, &rest, all, boldness))
                {
                    break;
                }
            }
        }
    }

    /// The ways in which two leaves may compare, the most general first.
    fn comparisons(&mut self, leaf: TermId, other: TermId, boldness: Boldness) -> Vec<SignCondition> {
        let difference = Linear::leaf(leaf).minus(&Linear::leaf(other));
        let signs = [difference.clone(), difference.clone().negated()];
        let mut comparisons = Vec::from(signs.clone().map(SignCondition::weak));
        comparisons.extend(signs.map(|form| SignCondition::positive(self.terms(), form)));
        if boldness == Boldness::Guessed {
            let distance = self.value(&difference);
            let offset = difference.shifted(&-&distance);
            comparisons.extend([offset.clone(), offset.negated()].map(SignCondition::weak));
        }
        comparisons
    }

    /// The fact, with each leaf that no partition has together with `rest` replaced by one of the same value that it has.
    fn restated(&mut self, fact: Literal, rest: &Monomial) -> Literal {
        let [a, b] = self.terms().unpack(fact.atom());
        let (form, mut images) = (self.terms().difference(a, b), Map::default());
        let is_near = |this: &mut Self, leaf| {
            this.memory.context.are_local(&this.candidate.ground.terms, &[&rest[..], &[leaf]].concat())
        };
        for leaf in form.keys() {
            if is_near(self, leaf) {
                continue;
            }
            let (value, sort) = (number(self.candidate, leaf), self.terms().sort(leaf));
            let twin = self.memory.context.leaves().into_iter().find(|&other| {
                self.terms().is_constant(other)
                    && self.terms().sort(other) == sort
                    && form.coefficient(other).is_none()
                    && is_near(self, other)
                    && number(self.candidate, other) == value
            });
            images.extend(twin.map(|twin| (leaf, twin)));
        }
        let atom = self.terms().rewrite(fact.atom(), &mut images, |terms, term, args| terms.with_args(term, args));
        let [a, b] = self.terms().unpack(atom);
        if self.terms().difference(a, b).is_constant() {
            return fact;
        }
        let literal = Literal::of(self.terms(), atom);
        if fact.is_positive() { literal } else { !literal }
    }

    /// `form·rest` with a term for each monomial, and how many of them are new, unless it is too large, or mixes partitions.
    fn multiple(
        &mut self,
        form: &Linear,
        rest: &Monomial,
        all: &Monomials,
        boldness: Boldness,
    ) -> Option<(Linear, usize)> {
        let (terms, memory) = (&mut self.candidate.ground.terms, &mut *self.memory);
        let product = memory.expansions.of(terms, form)?.times(&Polynomial::of(rest.clone()))?;
        let leaves: Vec<_> = form.keys().chain(rest.iter().copied()).collect();
        if product.len() > self.options.longest_expansion
            || product.degree() > all.degree
            || !(boldness == Boldness::Mixed || memory.context.are_local(terms, &leaves))
        {
            return None;
        }
        let room =
            (self.options.auxiliary_products + 2 * memory.context.atom_count).saturating_sub(memory.auxiliaries.len());
        let product = product.linear(terms);
        let new = self.new_products(&product).len();
        (new <= room).then_some((product, new))
    }

    fn multiply_equality(
        &mut self,
        t: TermId,
        equality: Literal,
        rest: &Monomial,
        all: &Monomials,
        boldness: Boldness,
    ) {
        let (form, _) = self.terms().constraint(equality, false);
        let Some((product, new)) = self.multiple(&form, rest, all, boldness) else { return };
        let factor = self.terms().monomial(rest);
        let is_due =
            if new == 0 { !self.value(&product).is_zero() } else { new == 1 || boldness >= Boldness::Comparisons };
        if is_due && self.offer_zero(Some((equality, factor)), &product) {
            self.adopt(t, &product);
        }
    }

    /// Returns whether that gave a lemma.
    fn multiply_bound(
        &mut self,
        t: TermId,
        bound: &SignCondition,
        rest: &Monomial,
        all: &Monomials,
        boldness: Boldness,
    ) -> bool {
        let value = rest.iter().fold(Number::ONE, |product, &leaf| &product * &number(self.candidate, leaf));
        let Some((product, new)) = self.multiple(&bound.form, rest, all, boldness) else { return false };
        if value.is_zero() {
            return false;
        }
        let sign = if value.is_positive() { Number::ONE } else { Number::MINUS_ONE };
        let factor =
            SignCondition { form: Linear::leaf(self.terms().monomial(rest)).scaled(&sign), strict: bound.strict };
        let product = SignCondition { form: product.scaled(&sign), strict: bound.strict };
        let is_due = if new == 0 { !self.holds(&product) } else { new == 1 && boldness >= Boldness::Comparisons };
        let is_offered = is_due && self.offer_product([bound, &factor], product.form.clone());
        if is_offered {
            self.adopt(t, &product.form);
            self.adopt(t, &factor.form);
        }
        is_offered
    }
}
