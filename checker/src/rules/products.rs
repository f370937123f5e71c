//! The axioms of products of variables, and of division by a variable.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use foldhash::HashMap;
use maxdiff_certs::Op;
use maxdiff_certs::format2::{ProductRule, Summand};

use super::farkas::{Relation, denial};
use super::{Clause, clause};
use crate::claim::Table;
use crate::error::{Result, refuse, require};
use crate::limits::{Budget, Limit};
use crate::terms::numbers::footprint;
use crate::terms::sorts::{INT, REAL};
use crate::terms::{Term, Terms, term};

const MONOMIALS: Limit = Limit(100_000, "monomials in a polynomial");
const DEGREE: Limit = Limit(1_000, "leaves in a monomial");

/// The coefficient of each monomial, which is a sorted list of leaves. None is zero.
type Polynomial = BTreeMap<Vec<Term>, RBig>;

pub(super) fn clause(terms: &mut Terms, table: &Table, rule: &ProductRule) -> Result<Clause> {
    match rule {
        ProductRule::Polynomial { summands } => signs(terms, table, summands),
        ProductRule::Division { t, clause } => division(terms, table.term(*t)?, *clause),
        _ => refuse!(Version, "a rule that this release does not know"),
    }
}

/// `b ≠ 0 → a = b·(a div b) + (a mod b) ∧ 0 ≤ a mod b < |b|`, and `b ≠ 0 → a = b·(a / b)`
fn division(terms: &mut Terms, t: Term, case: u32) -> Result<Clause> {
    let zero = |terms: &mut Terms| terms.numeral(&RBig::ZERO, terms.sort(t));
    let fact = match (terms.op(t), terms.args(t), case) {
        (Op::Div, &[a, b], 0) => term!(terms, (Eq a (Add (Mul b t) (Mod a b)))),
        (Op::Div, &[a, b], 1) => term!(terms, (Le { zero(terms)? } (Mod a b))),
        (Op::Div, &[a, b], 2) => term!(terms, (Lt (Mod a b) (Abs b))),
        (Op::RealDiv, &[a, b], 0) => term!(terms, (Eq a (Mul b t))),
        _ => refuse!(Proof, "{} has no clause {case} of division", terms.sketch(t)),
    };
    Ok(clause!(terms, (Eq { terms.args(t)[1] } { zero(terms)? }) or fact))
}

/// The literals of the summands, if their negations give the summands signs that the sum contradicts.
fn signs(terms: &Terms, table: &Table, summands: &[Summand]) -> Result<Clause> {
    let (mut clause, mut sum, mut has_positive) = (Vec::new(), Polynomial::new(), false);
    for Summand { literals, factor } in summands {
        let factor = table.term(*factor)?;
        require!(matches!(terms.sort(factor), INT | REAL), Term, "{} is not a number", terms.sketch(factor));
        let (mut product, mut relations) = (polynomial(terms, factor, None)?, Vec::new());
        for literal in literals {
            let (lit, a, relation, b) = denial(terms, table, literal)?;
            let (larger, smaller) = if relation == Relation::Equal { (a, b) } else { (b, a) };
            product = multiply(&terms.budget, &product, &polynomial(terms, larger, Some(smaller))?)?;
            clause.push(lit);
            relations.push(relation);
        }
        let is_signed = relations.contains(&Relation::Equal) || terms.value(factor) > Some(&RBig::ZERO);
        require!(is_signed, Proof, "the factor {} is not a positive constant", terms.sketch(factor));
        has_positive |= relations.iter().all(|&relation| relation == Relation::Less);
        product.into_iter().try_for_each(|(monomial, weight)| add(&terms.budget, &mut sum, monomial, &weight))?;
    }
    let constant = sum.remove(&Vec::new()).unwrap_or_default();
    require!(sum.is_empty(), Proof, "the monomials do not cancel in the sum");
    let is_absurd = constant < RBig::ZERO || (has_positive && constant.is_zero());
    require!(is_absurd, Proof, "the sum is no contradiction: {constant}");
    Ok(clause)
}

/// The polynomial of `term - subtracted`: its linear form, with each product of variables multiplied out.
fn polynomial(terms: &Terms, term: Term, subtracted: Option<Term>) -> Result<Polynomial> {
    let budget = &terms.budget;
    let expand = |term, subtracted, products: &HashMap<Term, Polynomial>| -> Result<Polynomial> {
        let (form, mut sum) = (terms.linear(term, subtracted)?, Polynomial::new());
        add(budget, &mut sum, Vec::new(), &form.constant)?;
        for (leaf, weight) in form.leaves {
            for (monomial, coefficient) in products.get(&leaf).unwrap_or(&[(vec![leaf], RBig::ONE)].into()) {
                add(budget, &mut sum, monomial.clone(), &budget.product(&weight, coefficient)?)?;
            }
        }
        Ok(sum)
    };
    let is_inner = |terms: &Terms, term| terms.is_linear_operation(term) || *terms.op(term) == Op::Mul;
    let inner = terms.subterms_within(&[term, subtracted.unwrap_or(term)], is_inner)?;
    let mut products = HashMap::default();
    for product in inner.into_iter().filter(|&term| terms.is_nonlinear(term)) {
        let mut factors = terms.args(product).iter().map(|&factor| expand(factor, None, &products));
        let expanded = factors.try_fold([(Vec::new(), RBig::ONE)].into(), |p, q| multiply(budget, &p, &q?))?;
        budget.keep(expanded.iter().map(|(monomial, weight)| size_of_val(&monomial[..]) + footprint(weight)).sum())?;
        products.insert(product, expanded);
    }
    expand(term, subtracted, &products)
}

fn multiply(budget: &Budget, p: &Polynomial, q: &Polynomial) -> Result<Polynomial> {
    let mut product = Polynomial::new();
    for ((m, a), (n, b)) in p.iter().flat_map(|left| q.iter().map(move |right| (left, right))) {
        let mut monomial = [&m[..], n].concat();
        monomial.sort();
        add(budget, &mut product, monomial, &budget.product(a, b)?)?;
    }
    Ok(product)
}

fn add(budget: &Budget, sum: &mut Polynomial, monomial: Vec<Term>, weight: &RBig) -> Result<()> {
    DEGREE.admit(monomial.len())?;
    budget.spend(16 + 4 * monomial.len())?;
    let total = budget.sum(&sum.remove(&monomial).unwrap_or_default(), weight)?;
    sum.extend((!total.is_zero()).then_some((monomial, total)));
    MONOMIALS.admit(sum.len())
}
