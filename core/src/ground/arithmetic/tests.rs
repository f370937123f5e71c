//! The simplex and the cuts on small examples.

use super::simplex::{BoundConflict, BoundSide, Column, Simplex};
use crate::budget::Budget;
use crate::ground::search::{Lit, Var};
use crate::terms::Number;

fn lit(n: usize) -> Lit {
    Lit::new(Var::new(n), true)
}

fn bound(simplex: &mut Simplex, column: Column, side: BoundSide, value: i64, reason: usize) {
    simplex.assert(column, side, &Number::from(value).into(), lit(reason)).unwrap();
}

fn check(simplex: &mut Simplex) -> Option<BoundConflict> {
    simplex.check(&mut Budget::default()).unwrap()
}

/// `x ≤ 3`, `y ≤ 1`, and the column of `x + 2y`.
fn corner() -> (Simplex, Column) {
    let mut simplex = Simplex::default();
    let [x, y] = [0, 1].map(|_| simplex.add_variable(Vec::new(), false));
    bound(&mut simplex, x, BoundSide::Upper, 3, 0);
    bound(&mut simplex, y, BoundSide::Upper, 1, 1);
    let sum = simplex.add_variable(vec![(x, Number::ONE), (y, 2.into())], false);
    (simplex, sum)
}

#[test]
fn a_conflict_has_farkas_weights_and_is_gone_after_a_backtrack() {
    let (mut simplex, sum) = corner();
    simplex.push_level();
    bound(&mut simplex, sum, BoundSide::Lower, 6, 2);
    let mut conflict = check(&mut simplex).unwrap();
    conflict.sort();
    let weights: Vec<_> = conflict.iter().map(|entry| &entry.1 / &conflict[0].1).collect();
    assert_eq!(weights, [1, 2, -1].map(Number::from));
    simplex.backtrack(0);
    assert_eq!(check(&mut simplex), None);
}

#[test]
fn a_backtrack_returns_to_the_last_model() {
    let (mut simplex, sum) = corner();
    bound(&mut simplex, sum, BoundSide::Lower, 1, 2);
    assert_eq!(check(&mut simplex), None);
    let model: Vec<_> = simplex.columns().map(|column| simplex.value(column)).collect();
    simplex.push_level();
    bound(&mut simplex, sum, BoundSide::Lower, 6, 3);
    assert!(check(&mut simplex).is_some());
    simplex.backtrack(0);
    assert_eq!(simplex.columns().map(|column| simplex.value(column)).collect::<Vec<_>>(), model);
}

#[test]
fn a_long_chain_leaves_the_tableau_sparse() {
    let mut simplex = Simplex::default();
    let leaves: Vec<_> = (0..1000).map(|_| simplex.add_variable(Vec::new(), false)).collect();
    for (n, pair) in leaves.windows(2).enumerate() {
        let difference = simplex.add_variable(vec![(pair[0], Number::ONE), (pair[1], Number::MINUS_ONE)], false);
        bound(&mut simplex, difference, BoundSide::Upper, -1, n);
    }
    assert_eq!(check(&mut simplex), None);
    let entries: usize = simplex.columns().map(|column| simplex.variable(column).row.len()).sum();
    assert!(entries < 50 * leaves.len(), "{entries}");
}

#[test]
fn optimising_ends_in_the_corner() {
    let (mut simplex, sum) = corner();
    bound(&mut simplex, sum, BoundSide::Lower, 1, 2);
    assert!(check(&mut simplex).is_none() && simplex.optimise(sum, BoundSide::Upper, 10));
    assert_eq!(simplex.value(sum), Number::from(5).into());
}

#[test]
fn a_long_cycle_takes_few_pivots() {
    let mut simplex = Simplex::default();
    let leaves: Vec<_> = (0..1000).map(|_| simplex.add_variable(Vec::new(), false)).collect();
    for (n, (&a, &b)) in leaves.iter().zip(leaves.iter().cycle().skip(1)).enumerate() {
        let difference = simplex.add_variable(vec![(a, Number::ONE), (b, Number::MINUS_ONE)], false);
        bound(&mut simplex, difference, BoundSide::Upper, -1, n);
    }
    assert_eq!(check(&mut simplex).map(|conflict| conflict.len()), Some(1000));
    assert!(simplex.pivots < 100);
}

#[test]
fn a_cut_is_the_sum_that_the_equations_make_fractional() {
    let mut simplex = Simplex::default();
    let [x, y] = [0, 1].map(|_| simplex.add_variable(Vec::new(), true));
    let monomials = vec![(x, Number::from(2)), (y, Number::from(4))];
    let sum = simplex.add_variable(monomials, true);
    BoundSide::BOTH.into_iter().for_each(|side| bound(&mut simplex, sum, side, 1, 0));
    assert_eq!(check(&mut simplex), None);
    let cut = simplex.cut(&[sum], &mut Budget::default()).unwrap();
    assert_eq!(cut.unwrap().monomials, [(x, Number::ONE), (y, 2.into())]);
}
