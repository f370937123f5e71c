//! Learns the linear equalities that hold in every case of a disjunction (Karr, *Affine Relationships Among Variables
//! of a Program*, 1976).
//!
//! If one branch of a step adds 1 to both `x` and `y`, and the other subtracts 1, then `x - y` stays. No atom says so,
//! and without one the search would go through every path of a trace. Linear algebra only suggests such an equality. A
//! probe then proves it.

use super::kernel::Kernel;
use super::partial_sums::PartialSum;
use super::search::Lit;
use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Number, Op, Set, TermId, Terms};

pub(super) fn learn_affine_hulls<A>(
    kernel: &mut Kernel<A>,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let end = budget.spent() + budget.options().ground.affine_hull_work;
    if !kernel.search.return_to_root(terms, budget)? {
        return Ok(());
    }
    let mut seen = Set::default();
    for cases in kernel.search.open_disjunctions() {
        if cases.len() > budget.options().ground.most_hull_cases || !seen.insert(cases.clone()) {
            continue;
        }
        for equality in common_equalities(kernel, terms, &cases, budget)? {
            for form in [equality.clone(), equality.negated()] {
                let (bound, _) = PartialSum { form, is_strict: false }.tighten_to_literal(kernel, terms);
                kernel.probe(terms, bound, &cases, budget)?;
            }
        }
        if !kernel.search.return_to_root(terms, budget)? || budget.spent() > end {
            break;
        }
    }
    // The lemmas of the probes are short, and need no cutting.
    kernel.search.take_used_lemmas();
    Ok(())
}

/// Forms that are zero in each case, by the equalities that unit propagation finds in it. None is constant.
fn common_equalities<A>(
    kernel: &mut Kernel<A>,
    terms: &Terms,
    cases: &[Lit],
    budget: &mut Budget,
) -> Result<Vec<Linear>, Stop> {
    let mut common: Option<Vec<Linear>> = None;
    for &case in cases {
        let Some(consequences) = kernel.search.consequences(case, budget)? else { continue };
        let mut equalities = Vec::new();
        for lit in consequences {
            let atom = kernel.atom(lit.var());
            if lit.is_positive() && terms.op(atom) == Op::Eq && kernel.arithmetic().has_atom(lit.var()) {
                equalities.push(terms.difference(terms.args(atom)[0], terms.args(atom)[1]));
            }
        }
        equalities.truncate(budget.options().ground.most_hull_equalities);
        if let Some(so_far) = common {
            budget.spend((so_far.len() + equalities.len()) as u64)?;
            equalities = intersect_spans(so_far, equalities);
        }
        if equalities.is_empty() {
            return Ok(equalities);
        }
        common = Some(equalities);
    }
    let mut common = common.unwrap_or_default();
    common.retain(|form| !form.is_constant());
    Ok(common)
}

/// A sum of forms from two lists, with the part of it that comes from the first list.
struct TrackedSum {
    total: Linear,
    from_first: Linear,
}

/// The coefficient of a leaf or, for `None`, the constant.
fn coordinate(form: &Linear, leaf: Option<TermId>) -> Number {
    match leaf {
        Some(leaf) => form.coefficient(leaf).cloned().unwrap_or_default(),
        None => form.constant.clone(),
    }
}

/// Forms that span the intersection of two spans, by Zassenhaus's algorithm: whenever Gaussian elimination reduces a
/// sum of forms from both lists to zero, its part from the first list is in both spans.
fn intersect_spans(first: Vec<Linear>, second: Vec<Linear>) -> Vec<Linear> {
    let first = first.into_iter().map(|form| TrackedSum { total: form.clone(), from_first: form });
    let second = second.into_iter().map(|form| TrackedSum { total: form, from_first: Linear::default() });
    let mut echelon: Vec<(Option<TermId>, TrackedSum)> = Vec::new();
    let mut intersection = Vec::new();
    for mut sum in first.chain(second) {
        for (pivot, row) in &echelon {
            let own = coordinate(&sum.total, *pivot);
            if !own.is_zero() {
                let factor = -&(&own / &coordinate(&row.total, *pivot));
                sum.total = sum.total.plus(&factor, &row.total);
                sum.from_first = sum.from_first.plus(&factor, &row.from_first);
            }
        }
        if sum.total != Linear::default() {
            let pivot = sum.total.keys().last();
            echelon.push((pivot, sum));
        } else if sum.from_first != Linear::default() {
            intersection.push(sum.from_first);
        }
    }
    intersection
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_points_have_the_line_through_them_in_common() {
        let [x, y] = [2, 3].map(|index| Linear::leaf(TermId::new(index)));
        let point = |a: i64, b: i64| vec![x.clone().shifted(&(-a).into()), y.clone().shifted(&(-b).into())];
        let [line] = &intersect_spans(point(1, 3), point(2, 5))[..] else { panic!("a line has one equation") };
        let expected = y.plus(&(-2).into(), &x).shifted(&Number::MINUS_ONE);
        assert!(*line == expected.clone().scaled(&line.monomials[1].1), "{line:?}");
    }
}
