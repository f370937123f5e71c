//! The same writes in two orders, at bit-vector indexes `p + k` and `q + k`, under random bounds on `p` and `q`.

use fastrand::Rng;

use super::Problem;
use crate::sexp::{atom, sexp};
use crate::signature::{Signature, word_sort};

/// The problem with this seed. It is unsatisfiable if the bounds keep the two ranges of indexes apart.
pub fn generate_reordered_writes(seed: u64) -> Problem {
    let rng = &mut Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let width = rng.choice([4, 5, 8, 32]).unwrap();
    let length = rng.u64(1..=2);
    let literal = |value: u64| format!("(_ bv{value} {width})");
    let plus = |base: &str, k| if k == 0 { base.to_owned() } else { format!("(bvadd {base} {})", literal(k)) };

    let element = if rng.bool() { atom("Bool") } else { word_sort(3) };
    let memory = sexp(&format!("(Array {} {element})", word_sort(width)));
    let mut signature = Signature::default();
    for (names, sort) in [(["m", "a", "b"], &memory), (["p", "q", "i"], &word_sort(width))] {
        signature.symbols.extend(names.map(|name| (name.to_owned(), (Vec::new(), sort.clone()))));
    }
    signature.symbols.extend(["p0", "p1", "q0", "q1"].map(|name| (name.to_owned(), (Vec::new(), element.clone()))));
    let written = |bases: [&str; 2]| {
        let mut array = "m".to_owned();
        for base in bases {
            for k in 0..length {
                array = format!("(store {array} {} {base}{k})", plus(base, k));
            }
        }
        array
    };

    let at_most = rng.choice(["bvule", "bvsle"]).unwrap();
    let mut formulas = vec![
        format!("(= a {})", written(["p", "q"])),
        format!("(= b {})", written(["q", "p"])),
        format!("({at_most} {} p)", plus("q", length - u64::from(rng.u8(..8) == 0))),
        format!("({at_most} p {})", literal(rng.u64(2..7))),
        rng.choice(["(distinct a b)", "(distinct (select a i) (select b i))"]).unwrap().to_owned(),
    ];
    if rng.bool() {
        formulas.push(format!("({at_most} q {})", literal(rng.u64(2..7))));
    }
    let parts = rng.usize(2..=3);
    Problem {
        logic: "QF_ABV",
        prefers_bits: false,
        is_nonlinear: false,
        strength: rng.choice(["small", "strong", "weak"]).unwrap(),
        signature,
        children: (0..parts).map(|partition| partition.min(1)).collect(),
        conjuncts: formulas.iter().map(|formula| (Some(rng.usize(..parts)), sexp(formula))).collect(),
    }
}
