//! The rules on refutations that are small enough to follow by hand.

use super::{Labelling, Layout, Part, interpolate};
use crate::budget::Budget;
use crate::proof::{Literal, ProofBuilder, Rule};
use crate::rewrite::Rewriter;
use crate::terms::{Number, Op, SortId, Symbol, TermId, Terms, Theory};
use crate::theories::normal_forms;

fn constants(terms: &mut Terms) -> [TermId; 3] {
    ["x", "y", "z"].map(|name| {
        let symbol = terms.declare(Symbol { name: name.into(), parameters: Default::default(), result: SortId::INT });
        terms.apply(Op::Apply(symbol), &[])
    })
}

/// The interpolants of a sequence with one formula in each partition, which one lemma refutes.
fn of_lemma(rewriter: &mut Rewriter, formulas: [TermId; 3], rule: Rule<crate::theories::Axiom>) -> Vec<TermId> {
    let (mut builder, literals) =
        (ProofBuilder::new(), formulas.map(|formula| Literal::of(&mut rewriter.terms, formula)));
    let units = [0, 1, 2].map(|n| (literals[n], builder.leaf(Rule::Assume(n), vec![literals[n]])));
    let lemma = builder.leaf(rule, literals.iter().map(|&literal| !literal).collect());
    let empty = builder.resolve(lemma, units);
    let parts = [0_usize, 1, 2].map(|n| Part { assertions: vec![n], children: Vec::from_iter(n.checked_sub(1)) });
    let mut layout = Layout::new(&rewriter.terms, &formulas, &parts, Labelling::Source);
    interpolate(rewriter, &mut layout, &builder.finish(empty), &mut Budget::default()).unwrap()
}

#[test]
fn a_farkas_lemma_gives_the_sum_so_far() {
    let mut rewriter = Rewriter::new(Terms::default(), Theory::Lia, normal_forms());
    let [x, y, z] = constants(&mut rewriter.terms);
    let formulas =
        [(Op::Le, [x, y]), (Op::Le, [y, z]), (Op::Lt, [z, x])].map(|(op, args)| rewriter.terms.apply(op, &args));
    let weights = formulas.map(|formula| (Literal::new(formula, false), Number::ONE));
    let expected = [y, z].map(|last| rewriter.compare(rewriter.terms.difference(x, last), false));
    assert_eq!(of_lemma(&mut rewriter, formulas, Rule::Farkas(weights.into())), expected);
}

#[test]
fn transitivity_gives_the_ends_of_the_path_so_far() {
    let mut rewriter = Rewriter::new(Terms::default(), Theory::Lia, normal_forms());
    let [x, y, z] = constants(&mut rewriter.terms);
    let [first, second, ends] = [[x, y], [y, z], [x, z]].map(|args| rewriter.terms.apply(Op::Eq, &args));
    let formulas = [first, second, rewriter.terms.apply(Op::Not, &[ends])];
    let expected = [y, z].map(|last| rewriter.equal(x, last));
    assert_eq!(of_lemma(&mut rewriter, formulas, Rule::Transitivity(vec![x, y, z])), expected);
}
