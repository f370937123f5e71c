//! Puts a problem together.

use fastrand::Rng;

use super::Problem;
use super::contradictions::contradiction;
use super::logic::{Arithmetic, DATA_LOGICS, LOGICS, Logic, PRODUCT_LOGICS, WORD_LOGICS};
use super::terms::Terms;
use crate::sexp::{Sexp, atom, call};
use crate::signature::literal;

/// The problem with this seed.
pub fn generate(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    // The first four, the paper's, are drawn twice as often.
    let logic = &LOGICS[rng.usize(..LOGICS.len() + 4) % LOGICS.len()];
    generate_in(rng, logic)
}

/// The problem with words that has this seed.
pub fn generate_with_words(seed: u64) -> Problem {
    Problem { prefers_bits: seed % 3 == 2, ..generate_among(seed, &WORD_LOGICS) }
}

/// The problem with datatypes that has this seed.
pub fn generate_with_datatypes(seed: u64) -> Problem {
    generate_among(seed, &DATA_LOGICS)
}

/// The problem with products of variables that has this seed.
pub fn generate_with_products(seed: u64) -> Problem {
    generate_among(seed, &PRODUCT_LOGICS)
}

fn generate_among(seed: u64, logics: &'static [Logic]) -> Problem {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let logic = &logics[rng.usize(..logics.len())];
    generate_in(rng, logic)
}

fn generate_in(rng: Rng, logic: &'static Logic) -> Problem {
    let terms = &mut Terms::new(rng, logic);
    let (mut formulas, noise) = match terms.rng.u8(..10) {
        0..2 => (Vec::new(), 6..16),
        2..4 => (either(terms), 0..3),
        _ => (disguised(terms), 0..4),
    };
    for _ in 0..terms.rng.u8(noise) {
        let depth = terms.rng.u8(1..3);
        formulas.push(terms.formula(depth));
    }
    terms.rng.shuffle(&mut formulas);

    let (children, has_background) = (tree(terms), terms.chance(20));
    let mut home = |position: usize| match children.len() {
        partitions if position < partitions => Some(position),
        _ if has_background && terms.chance(25) => None,
        partitions => Some(terms.rng.usize(..partitions)),
    };
    let conjuncts = formulas.into_iter().enumerate().map(|(position, formula)| (home(position), formula)).collect();
    let strength = terms.pick(&["small", "small", "strong", "weak"]);
    Problem {
        logic: logic.name,
        strength,
        prefers_bits: false,
        is_nonlinear: logic.arithmetic == Arithmetic::Nonlinear,
        signature: terms.signature.clone(),
        children,
        conjuncts,
    }
}

/// A pair, a sequence or a tree, as the number of children of each partition.
fn tree(terms: &mut Terms) -> Vec<usize> {
    let (size, branches) = (if terms.chance(45) { 2 } else { terms.rng.usize(3..7) }, terms.chance(50));
    let (mut children, mut roots) = (Vec::new(), 0);
    for partition in 1..=size {
        let count = if branches && partition < size { terms.rng.usize(..=roots) } else { roots };
        roots = roots - count + 1;
        children.push(count);
    }
    children
}

/// Two contradictions, of which a condition selects one.
fn either(terms: &mut Terms) -> Vec<Sexp> {
    let condition = terms.formula(1);
    let mut formulas = Vec::new();
    for guard in [condition.clone(), call("not", [condition])] {
        for formula in disguised(terms) {
            formulas.push(if terms.chance(50) { call("or", [guard.clone(), formula]) } else { formula });
        }
    }
    formulas
}

/// A contradiction in more pieces than its pattern has, and sometimes with one of them spoilt.
fn disguised(terms: &mut Terms) -> Vec<Sexp> {
    let (mut formulas, percent) = (Vec::new(), terms.pick(&[0, 10, 20, 35]));
    for formula in contradiction(terms) {
        let formula = formula.map_args(|arg| name_subterms(terms, arg, percent, &mut formulas));
        formulas.push(formula);
    }
    if !formulas.is_empty() && terms.chance(15) {
        let position = terms.rng.usize(..formulas.len());
        formulas[position] = call("or", [formulas[position].clone(), terms.formula(1)]);
    }
    formulas
}

/// Puts fresh constants for some subterms, and adds the formulas that define them.
fn name_subterms(terms: &mut Terms, term: &Sexp, percent: u8, definitions: &mut Vec<Sexp>) -> Sexp {
    // A factor or a divisor has to stay constant.
    if literal(term).is_some()
        || term
            .subterms()
            .all(|part| part.head() == "-" || part.head().starts_with(|c: char| c.is_ascii_digit() || c == '/'))
    {
        return term.clone();
    }
    let term = term.map_args(|arg| name_subterms(terms, arg, percent, definitions));
    if !terms.chance(percent) {
        return term;
    }
    let sort = terms.signature.sort(&term);
    let name = terms.fresh(&sort);
    let sides = [name.clone(), term];
    match terms.rng.u8(..10) {
        0..3 if ["Int", "Real"].contains(&sort.head()) => {
            definitions.extend(["<=", ">="].map(|op| call(op, sides.clone())))
        }
        3 => {
            let guard = terms.fresh(&atom("Bool"));
            definitions.extend([call("=>", [guard.clone(), call("=", sides)]), guard]);
        }
        _ => definitions.push(call("=", sides)),
    }
    name
}
