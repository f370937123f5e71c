//! Elimination modulo 2^w, against every solution of small systems.

use super::echelon::Echelon;
use super::{lemma, term_of};
use crate::budget::Budget;
use crate::terms::{Linear, Number, TermId, Terms};
use crate::theories::bit_vectors::tests::{assert_derivable, variables};

const WIDTH: u32 = 3;
const MODULUS: i64 = 1 << WIDTH;

/// The coefficients of two leaves and the constant are the lowest digits of a number.
fn form(leaves: [TermId; 2], digits: i64) -> Linear {
    let digit = |position: u32| Number::from((digits >> (WIDTH * position)) % MODULUS);
    Linear::collect(vec![(leaves[0], digit(0)), (leaves[1], digit(1))], digit(2))
}

/// Whether the form with these digits is zero at a point, whose coordinates are digits too.
fn vanishes(digits: i64, point: i64) -> bool {
    (digits * point + (digits >> WIDTH) * (point >> WIDTH) + (digits >> (2 * WIDTH))) % MODULUS == 0
}

#[test]
fn elimination_finds_just_the_equations_that_hold_in_every_solution() {
    let (mut contradictions, mut consequences) = (0, 0);
    for seed in 1..200 {
        let (mut terms, mut budget) = (Terms::default(), Budget::default());
        let leaves = variables(&mut terms, ["x", "y"], WIDTH);
        let system = [seed * 37 % 512, seed * 202 % 512];
        let solves = |point: &i64| system.iter().all(|&digits| vanishes(digits, *point));
        let solutions: Vec<_> = (0..MODULUS * MODULUS).filter(solves).collect();

        let (mut echelon, mut is_contradictory) = (Echelon::new(WIDTH), false);
        for (position, digits) in system.into_iter().enumerate() {
            is_contradictory |= echelon.insert(form(leaves, digits), position, &mut budget).unwrap().is_some();
        }
        assert_eq!(is_contradictory, solutions.is_empty(), "seed {seed}");
        if is_contradictory {
            contradictions += 1;
            continue;
        }
        for digits in 1..512 {
            let follows = echelon.remainder(&form(leaves, digits), &mut budget).unwrap() == Linear::default();
            assert_eq!(follows, solutions.iter().all(|&point| vanishes(digits, point)), "seed {seed}, form {digits}");
            consequences += usize::from(follows);
        }
    }
    assert!(contradictions > 20 && consequences > 1000, "{contradictions}, {consequences}");
}

#[test]
fn a_combination_of_equations_can_be_derived() {
    for seed in 1..40 {
        let (mut terms, mut budget) = (Terms::default(), Budget::default());
        let [x, y, u, v] = variables(&mut terms, ["x", "y", "u", "v"], WIDTH);
        let definitions = [(u, form([x, y], seed * 37 % 448 + 66)), (v, form([x, y], seed * 202 % 448 + 66))];
        let (mut echelon, mut premises) = (Echelon::new(WIDTH), Vec::new());
        for (position, (variable, value)) in definitions.iter().enumerate() {
            let mut sides =
                [(*variable, Linear::leaf(*variable)), (term_of(&mut terms, value.clone(), WIDTH), value.clone())];
            sides.sort_by_key(|side| side.0);
            premises.push([sides[0].0, sides[1].0]);
            assert!(echelon.insert(sides[0].1.minus(&sides[1].1), position, &mut budget).unwrap().is_none());
        }
        let factor = Number::from(2 * seed + 1);
        let sums = [Linear::leaf(u).plus(&factor, &Linear::leaf(v)), definitions[0].1.plus(&factor, &definitions[1].1)];
        let weights = echelon.weights(&sums[0].minus(&sums[1]), &mut budget).unwrap();
        let sides = sums.map(|sum| term_of(&mut terms, sum, WIDTH));
        let combination = lemma(&mut terms, &premises, &weights, sides);
        assert_derivable(&mut terms, &combination);
    }
}
