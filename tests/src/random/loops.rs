//! Unrollings of small random loops: counters, choices, and a program counter that is a nest of `ite` terms.

use fastrand::Rng;

use super::Problem;
use crate::sexp::{atom, sexp};
use crate::signature::Signature;

/// Stands for the state before a step and after it.
const NOW: &str = "@now";
const NEXT: &str = "@next";

fn number(rng: &mut Rng, largest: i32) -> String {
    match rng.i32(-1..=largest) {
        -1 => "(- 1)".to_owned(),
        value => value.to_string(),
    }
}

fn term(rng: &mut Rng) -> String {
    let variable = format!("{}{NOW}", rng.choice(["x", "y", "z"]).unwrap());
    match rng.u8(..6) {
        0 => format!("(- {variable} y{NOW})"),
        1 => format!("(+ {variable} (* 2 x{NOW}))"),
        _ => variable,
    }
}

fn comparison(rng: &mut Rng, left: String) -> String {
    format!("({} {left} {})", rng.choice(["=", "=", "<=", "<", ">", "distinct"]).unwrap(), number(rng, 5))
}

fn nest(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..12) {
        0 => term(rng),
        _ if depth == 0 => number(rng, 5),
        kind => {
            let left = if kind == 1 { nest(rng, depth - 1) } else { term(rng) };
            format!("(ite {} {} {})", comparison(rng, left), nest(rng, depth - 1), nest(rng, depth - 1))
        }
    }
}

fn test(rng: &mut Rng, with_nests: bool) -> String {
    let left = match rng.u8(..4) {
        0 | 1 if with_nests => nest(rng, 3),
        2 if with_nests => format!("(- {} (* 2 {}))", nest(rng, 3), nest(rng, 1)),
        _ => term(rng),
    };
    comparison(rng, left)
}

/// The unrolling with this seed. It is cut after each step, or is all in the first partition of a pair.
pub fn generate_loop(seed: u64) -> Problem {
    let rng = &mut Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let with_nests = rng.bool();
    let rules = (0..rng.u8(1..4)).map(|_| {
        let guard = if rng.bool() { test(rng, with_nests) } else { "true".to_owned() };
        let last = if with_nests { nest(rng, 3) } else { format!("(+ z{NOW} {})", number(rng, 1)) };
        let [x, y] = ["x", "y"].map(|own| format!("(= {own}{NEXT} (+ {own}{NOW} {}))", number(rng, 3)));
        format!("(and {guard} {x} {y} (= z{NEXT} {last}))")
    });
    let step = format!("(or false {})", rules.collect::<Vec<_>>().join(" "));
    let start = ["x", "y", "z"]
        .map(|own| format!("({} {own}{NEXT} {})", rng.choice(["=", "=", ">="]).unwrap(), number(rng, 2)));
    let (end, steps) = (test(rng, with_nests), if with_nests { rng.usize(1..5) } else { rng.usize(2..24) });
    let mut formulas = vec![format!("(and {})", start.join(" "))];
    formulas.extend(std::iter::repeat_n(step, steps).chain([end]));
    let (is_pair, mut signature, mut conjuncts) = (rng.u8(..4) == 0, Signature::default(), Vec::new());
    for (time, formula) in formulas.iter().enumerate() {
        signature.symbols.extend(["x", "y", "z"].map(|own| (format!("{own}{}", time + 1), (Vec::new(), atom("Int")))));
        let formula = formula.replace(NOW, &time.to_string()).replace(NEXT, &(time + 1).to_string());
        conjuncts.push((Some(if is_pair { usize::from(time > steps) } else { time }), sexp(&formula)));
    }
    let children = (0..if is_pair { 2 } else { formulas.len() }).map(|partition| partition.min(1)).collect();
    Problem {
        logic: "QF_LIA",
        prefers_bits: false,
        is_nonlinear: false,
        strength: rng.choice(["small", "general"]).unwrap(),
        signature,
        children,
        conjuncts,
    }
}
