//! Circuits against the values of their operators, and their proofs against the lemmas that they are for.

use super::{Circuit, is_input};
use crate::budget::Budget;
use crate::proof::{Literal, ProofBuilder};
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, SortId, Symbol, TermId, Terms, Theory, WordOp};
use crate::theories::bit_vectors::apart::are_apart;
use crate::theories::bit_vectors::bit_lemmas::BitLemma;
use crate::theories::bit_vectors::modular::LinearCombination;
use crate::theories::bit_vectors::tests::assert_derivable;
use crate::theories::{DerivedLemma, Extensions, normal_forms};

/// Atoms with each operator that has a circuit, on the three bit-vectors.
fn atoms(terms: &mut Terms, [x, y, z]: [TermId; 3]) -> Vec<TermId> {
    use WordOp::*;
    let (top, is_less) = (terms.width(x) as u16 - 1, terms.bit_vector(Slt, &[x, y]));
    let mut vectors = vec![terms.apply(Op::Ite, &[is_less, x, y]), terms.bit_vector(Add, &[x, y, x])];
    let literals = [0, 1, 3, 6].map(|value| terms.bit_vector_literal(&value.into(), terms.width(x)));
    for op in [Concat, Add, Sub, Mul, And, Or, Xor, Nand, Nor, Xnor, Shl, Lshr, Ashr, Comp] {
        vectors.extend([y, x].into_iter().chain(literals).map(|other| terms.bit_vector(op, &[x, other])));
    }
    let sum = terms.bit_vector(Add, &[x, y]);
    for op in [Not, Neg, Extract(top, top / 2), ZeroExtend(1), SignExtend(2), Repeat(2), RotateLeft(1)] {
        vectors.extend([x, sum, literals[2]].map(|arg| terms.bit_vector(op, &[arg])));
    }
    vectors.retain(|&vector| !is_input(terms, vector));
    let mut atoms = Vec::new();
    for vector in vectors {
        let padded = terms.bit_vector(Repeat(4), &[z]);
        let other = terms.slice(padded, 0, terms.width(vector));
        atoms.push(Literal::equal(terms, vector, other).atom());
        atoms.extend([Ule, Slt].map(|order| terms.bit_vector_condition(order, &[vector, other])));
    }
    atoms
}

fn problem(width: u32) -> (Terms, [TermId; 3], Vec<TermId>) {
    let mut terms = Terms::default();
    let vectors = ["x", "y", "z"].map(|name| {
        let symbol =
            terms.declare(Symbol { name: name.into(), parameters: Vec::new(), result: SortId::bit_vector(width) });
        terms.apply(Op::Apply(symbol), &[])
    });
    let atoms = atoms(&mut terms, vectors);
    (terms, vectors, atoms)
}

#[test]
fn a_circuit_has_the_value_of_its_atom() {
    for width in 1..=3 {
        let ((mut terms, vectors, atoms), mut circuit) = (problem(width), Circuit::default());
        let circuits: Vec<_> = atoms.iter().map(|&atom| circuit.of_atom(&mut terms, atom)).collect();
        let mut rewriter = Rewriter::new(terms, Theory::SmtLib, normal_forms());
        for all in 0..1i64 << (3 * width) {
            let values = [0, 1, 2].map(|n| rewriter.terms.bit_vector_literal(&(all >> (n * width)).into(), width));
            let mut images = Map::from_iter(vectors.into_iter().zip(values));
            let mut holds = |formula| {
                let closed =
                    rewriter.terms.rewrite(formula, &mut images, |terms, term, args| terms.with_args(term, args));
                rewriter.normalise(closed) == TermId::TRUE
            };
            for (&atom, circuit) in atoms.iter().zip(&circuits) {
                assert_eq!(holds(atom), holds(circuit.atom()) == circuit.is_positive(), "{atom:?} at {all:b}");
            }
        }
    }
}

#[test]
fn each_lemma_is_derived_from_the_rules() {
    for width in [1, 2, 3, 8] {
        let (mut terms, [a, b, _], atoms) = problem(width);
        let (mut circuit, mut proved, mut builder) = (Circuit::default(), Extensions::default(), ProofBuilder::new());
        let mut lemmas = Vec::from_iter((width > 1).then_some(BitLemma::Slices { a, b }));
        for atom in atoms {
            let (literal, circuit) = (Literal::new(atom, true), circuit.of_atom(&mut terms, atom));
            lemmas.extend(BitLemma::equivalence(literal, circuit));
        }
        for lemma in lemmas {
            let clause = lemma.literals(&mut terms);
            let step =
                lemma.derive(&mut builder, &mut terms, Theory::SmtLib, &mut proved, &mut Budget::default()).unwrap();
            assert!(builder.clause(step).iter().all(|literal| clause.contains(literal)), "{lemma:?} at width {width}");
        }
    }
}

#[test]
fn the_lemmas_about_offsets_are_derived_from_the_rules() {
    let (mut terms, [x, y, z], _) = problem(2);
    let [from_x, from_y] = [x, y].map(|base| {
        let mut sums = Vec::new();
        for offset in 0..4 {
            let offset = terms.bit_vector_literal(&offset.into(), 2);
            sums.extend([
                terms.bit_vector(WordOp::Add, &[offset, base]),
                terms.bit_vector(WordOp::Sub, &[base, offset]),
            ]);
        }
        sums
    });
    for &a in &from_x {
        for b in from_x.iter().copied().chain([x]) {
            if are_apart(&terms, a, b) {
                assert_derivable(&mut terms, &BitLemma::Apart { a, b });
            }
        }
        for &outer in &from_y {
            let merged = terms.merged_offsets(outer, a);
            let lemma = LinearCombination::sum(&mut terms, &[[y, a], [z, outer]], [z, merged]);
            assert_derivable(&mut terms, &lemma);
        }
    }
}
