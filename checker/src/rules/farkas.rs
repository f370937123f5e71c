//! Linear arithmetic: a weighted sum of inequalities that is a false statement about a number.

use std::collections::hash_map::Entry;

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use foldhash::HashMap;
use maxdiff_certs::{Literal, Op};

use super::Clause;
use crate::claim::Table;
use crate::error::{Result, refuse, require};
use crate::terms::linear::Linear;
use crate::terms::numbers::footprint;
use crate::terms::sorts::{INT, REAL};
use crate::terms::{Lit, Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
}

/// `a < b`, `a <= b` or `a = b`
type Comparison = (Term, Relation, Term);

/// `form < 0` if it is strict, else `form <= 0`
pub(crate) struct Inequality {
    pub(crate) form: Linear,
    pub(crate) strict: bool,
}

/// Remembers the inequality of each comparison, since a proof uses the same ones again and again.
#[derive(Default)]
pub(crate) struct Farkas(HashMap<Comparison, Inequality>);

impl Farkas {
    /// The clause of the literals, if their negations add up to a contradiction.
    pub(crate) fn clause(&mut self, terms: &Terms, table: &Table, entries: &[(Literal, String)]) -> Result<Clause> {
        let budget = &terms.budget;
        let (mut clause, mut constant, mut strict) = (Vec::new(), RBig::ZERO, false);
        let mut totals: HashMap<Term, RBig> = HashMap::default();
        for (literal, coefficient) in entries {
            let (lit, comparison, weight) = weigh(terms, table, literal, coefficient)?;
            clause.push(lit);
            let inequality = match self.0.entry(comparison) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(inequality(terms, comparison)?),
            };
            strict |= inequality.strict;
            constant = budget.sum(&constant, &budget.product(&weight, &inequality.form.constant)?)?;
            for (leaf, coefficient) in &inequality.form.leaves {
                let total = totals.entry(*leaf).or_default();
                *total = budget.sum(total, &budget.product(&weight, coefficient)?)?;
            }
        }
        if let Some(leaf) = totals.iter().filter(|(_, total)| !total.is_zero()).map(|(&leaf, _)| leaf).min() {
            refuse!(Proof, "{} does not cancel in the sum", terms.sketch(leaf));
        }
        let (absurd, relation) = if strict { (constant >= RBig::ZERO, "<") } else { (constant > RBig::ZERO, "<=") };
        require!(absurd, Proof, "the sum is no contradiction: {constant} {relation} 0");
        Ok(clause)
    }
}

/// A literal, the comparison that it denies, and a positive weight. A coefficient's sign orients an equality.
pub(crate) fn weigh(terms: &Terms, table: &Table, literal: &Literal, text: &str) -> Result<(Lit, Comparison, RBig)> {
    let ((lit, a, relation, b), coefficient) = (denial(terms, table, literal)?, terms.budget.number(text)?);
    if relation == Relation::Equal && coefficient < RBig::ZERO {
        return Ok((lit, (b, relation, a), -coefficient));
    }
    require!(coefficient > RBig::ZERO, Proof, "the coefficient of {} is not positive", terms.sketch(lit.atom()));
    Ok((lit, (a, relation, b), coefficient))
}

/// A literal, and what its negation says of two numbers.
pub(super) fn denial(terms: &Terms, table: &Table, literal: &Literal) -> Result<(Lit, Term, Relation, Term)> {
    let formula = table.formula(terms, literal.term)?;
    let signed = |lit: Lit| if literal.positive { lit } else { !lit };
    let (lit, fact) = (signed(terms.lit(formula)), !signed(terms.stripped(formula)));
    Ok(match (terms.op(fact.atom()), terms.args(fact.atom()), fact.is_positive()) {
        (Op::Le, &[a, b], true) | (Op::Ge, &[b, a], true) => (lit, a, Relation::AtMost, b),
        (Op::Lt, &[a, b], true) | (Op::Gt, &[b, a], true) => (lit, a, Relation::Less, b),
        (Op::Le, &[a, b], false) | (Op::Ge, &[b, a], false) => (lit, b, Relation::Less, a),
        (Op::Lt, &[a, b], false) | (Op::Gt, &[b, a], false) => (lit, b, Relation::AtMost, a),
        (Op::Eq, &[a, b], true) if matches!(terms.sort(a), INT | REAL) => (lit, a, Relation::Equal, b),
        _ => refuse!(Proof, "the literal over {} does not deny a comparison", terms.sketch(fact.atom())),
    })
}

/// The comparison as an inequality, `<=` for an equality, tightened if all its leaves are integers.
pub(crate) fn inequality(terms: &Terms, (smaller, relation, larger): Comparison) -> Result<Inequality> {
    let budget = &terms.budget;
    let (mut form, mut strict) = (terms.linear(smaller, Some(larger))?, relation == Relation::Less);
    if !form.leaves.is_empty() && form.leaves.iter().all(|&(leaf, _)| terms.sort(leaf) == INT) {
        // The leaves add up to a multiple of g, so the constant can be rounded up to one.
        let mut g = RBig::ZERO;
        for (_, coefficient) in &form.leaves {
            budget.operate(&g, coefficient)?;
            g = gcd(&g, coefficient);
        }
        let ratio = budget.product(&form.constant, &(RBig::ONE / &g))?;
        let multiple = if strict { ratio.floor() + IBig::ONE } else { ratio.ceil() };
        (form.constant, strict) = (budget.product(&multiple.into(), &g)?, false);
    }
    budget.keep(128 + footprint(&form.constant) + form.leaves.iter().map(|leaf| footprint(&leaf.1)).sum::<usize>())?;
    Ok(Inequality { form, strict })
}

/// The greatest number of which both are whole multiples. `b` is not zero.
pub(crate) fn gcd(a: &RBig, b: &RBig) -> RBig {
    let numerator: UBig = a.numerator().unsigned_abs().gcd(b.numerator().unsigned_abs());
    let denominator = a.denominator() / a.denominator().gcd(b.denominator()) * b.denominator();
    RBig::from_parts(numerator.into(), denominator)
}
