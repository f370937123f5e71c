//! Terms with their products multiplied out.

use std::collections::BTreeMap;

use crate::terms::{Linear, Map, Number, Op, SortId, TermId, Terms};

/// A product that would pass these limits gets no lemma. They are well within those of a checker.
const MOST_MONOMIALS: usize = 10_000;
const HIGHEST_DEGREE: usize = 200;

/// Its leaves, ascending.
pub(super) type Monomial = Vec<TermId>;

/// The coefficients, none of them zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Polynomial(BTreeMap<Monomial, Number>);

impl Polynomial {
    pub(super) fn of(monomial: Monomial) -> Self {
        Self(BTreeMap::from([(monomial, Number::ONE)]))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    fn add(&mut self, monomial: Monomial, coefficient: Number) {
        let sum = self.0.remove(&monomial).map_or(coefficient.clone(), |old| &old + &coefficient);
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        if self.len() * other.len() > MOST_MONOMIALS || self.degree() + other.degree() > HIGHEST_DEGREE {
            return None;
        }
        let mut product = Self::default();
        for ((left, c), (right, d)) in self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right))) {
            let mut monomial = [&left[..], right].concat();
            monomial.sort_unstable();
            product.add(monomial, c * d);
        }
        Some(product)
    }

    /// The same sum, with one term for each monomial.
    pub(super) fn linear(&self, terms: &mut Terms) -> Linear {
        let proper = self.0.iter().filter(|(monomial, _)| !monomial.is_empty());
        let monomials = proper.map(|(monomial, coefficient)| (terms.monomial(monomial), coefficient.clone())).collect();
        Linear::collect(monomials, self.0.get(&Vec::new()).cloned().unwrap_or_default())
    }
}

impl Terms {
    /// The product of one or more leaves, in the order given.
    pub(super) fn monomial(&mut self, leaves: &[TermId]) -> TermId {
        if let [only] = *leaves {
            return only;
        }
        let has_real = leaves.iter().any(|&leaf| self.sort(leaf) == SortId::REAL);
        let factor = |&leaf: &TermId| match self.sort(leaf) {
            SortId::INT if has_real => self.apply(Op::ToReal, &[leaf]),
            _ => leaf,
        };
        let factors: Vec<_> = leaves.iter().map(factor).collect();
        self.apply(Op::Mul, &factors)
    }

    pub(super) fn is_product(&self, term: TermId) -> bool {
        self.op(term) == Op::Mul && self.is_nonlinear(term)
    }
}

/// The polynomial of each product that has been asked for, unless it is too large.
#[derive(Default)]
pub(super) struct Expansions(Map<TermId, Option<Polynomial>>);

impl Expansions {
    pub(super) fn of(&mut self, terms: &Terms, form: &Linear) -> Option<Polynomial> {
        let is_opaque = |term| self.0.contains_key(&term) || !(terms.is_sum(term) || terms.is_product(term));
        for product in terms.subterms_unless(&Vec::from_iter(form.keys()), is_opaque) {
            if terms.is_product(product) {
                let times = |all: Polynomial, &factor| all.times(&self.sum(terms, &terms.linear(factor))?);
                let expansion = terms.args(product).iter().try_fold(Polynomial::of(Vec::new()), times);
                self.0.insert(product, expansion);
            }
        }
        self.sum(terms, form)
    }

    /// The products among the leaves have been expanded.
    fn sum(&self, terms: &Terms, form: &Linear) -> Option<Polynomial> {
        let mut sum = Polynomial::default();
        sum.add(Vec::new(), form.constant.clone());
        for (leaf, coefficient) in &form.monomials {
            if terms.is_product(*leaf) {
                self.0[leaf]
                    .as_ref()?
                    .0
                    .iter()
                    .for_each(|(monomial, own)| sum.add(monomial.clone(), own * coefficient));
            } else {
                sum.add(vec![*leaf], coefficient.clone());
            }
        }
        (sum.len() <= MOST_MONOMIALS).then_some(sum)
    }

    /// The leaves of a product that is written as [`Polynomial::linear`] writes it.
    pub(super) fn as_monomial(&mut self, terms: &mut Terms, product: TermId) -> Option<Monomial> {
        let (monomial, _) = self.of(terms, &Linear::leaf(product)).filter(|it| it.len() == 1)?.0.pop_first()?;
        (monomial.len() > 1 && terms.monomial(&monomial) == product).then_some(monomial)
    }
}
