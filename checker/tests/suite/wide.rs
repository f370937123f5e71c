//! Z3 confirms steps with many terms, which the hints cut into pieces. A debug assertion fails if it does not.

use maxdiff_certs::Theory::SmtLib;

use crate::builder::{Builder, valid};

const SIZES: [usize; 4] = [65, 66, 73, 600];

/// Assumes each premise, and resolves the one lemma with them.
fn refute(premises: &[String], lemma: &str) {
    let mut steps = vec![lemma.to_owned()];
    steps.extend(premises.iter().map(|premise| format!("(assume {premise})")));
    steps.push(format!("(resolve {})", list(0..steps.len(), |step| step.to_string())));
    let [premises, steps] = [premises, &steps].map(|texts| Vec::from_iter(texts.iter().map(String::as_str)));
    assert_eq!(Builder::new(SmtLib).refuting(&premises, &steps).verdict(), valid("(false)"));
}

fn list(numbers: impl Iterator<Item = usize>, text: impl Fn(usize) -> String) -> String {
    Vec::from_iter(numbers.map(text)).join(" ")
}

#[test]
fn junctions() {
    for (n, k) in SIZES.into_iter().flat_map(|n| [(n, 0), (n, 37), (n, n - 1)]) {
        let [all, any] = ["and", "or"].map(|op| format!("({op} {})", list(0..n, |i| format!("p{i}"))));
        refute(&[all.clone(), format!("(not p{k})")], &format!("(definition {all} {k})"));
        refute(&[format!("(not {any})"), format!("p{k}")], &format!("(definition {any} {k})"));
    }
}

#[test]
fn chains_of_equalities() {
    for n in SIZES {
        let mut premises = Vec::from_iter((1..n).map(|i| format!("(= x{} x{i})", i - 1)));
        premises.push(format!("(not (= x0 x{}))", n - 1));
        refute(&premises, &format!("(transitivity {})", list(0..n, |i| format!("x{i}"))));
    }
}

#[test]
fn sums() {
    for n in SIZES {
        // Over the integers the sum is a contradiction only by rounding each link.
        let mut integers = Vec::from_iter((1..n).map(|i| format!("(< (* 2 x{}) (* 2 x{i}))", i - 1)));
        integers.push(format!("(< (* 2 x{}) (+ (* 2 x0) {}))", n - 1, 2 * n - 2));
        let mut reals = Vec::from_iter((1..n).map(|i| format!("(= u{} u{i})", i - 1)));
        reals.push(format!("(< u{} u0)", n - 1));
        for premises in [integers, reals] {
            refute(&premises, &format!("(farkas {})", list(0..n, |i| format!("({} 1/3)", premises[i]))));
        }
    }
}
