//! Finds the parameters whose order matters. The others are only copied and tested for equality.
//!
//! A cube that puts such data in order is one of very many, where a cube of equalities is one of few.

use crate::clauses::System;
use crate::terms::{Map, Op, Set, Term, Terms, is_unit};

/// The numeric terms that are compared by an order or computed with, and those that are equated with such a term.
pub(super) fn ordered_terms(terms: &Terms, system: &System) -> Set<Term> {
    let mut neighbours: Map<Term, Vec<Term>> = Map::default();
    let mut link = |a: Term, b: Term| {
        if terms.sort(a).is_numeric() && terms.number(a).is_none() && terms.number(b).is_none() {
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
    };
    let mut pending = Vec::new();
    for clause in &system.clauses {
        let mut values = Vec::new();
        for atom in clause.atoms() {
            for (&parameter, &argument) in system.parameters(atom.predicate).iter().zip(&atom.arguments) {
                link(parameter, argument);
                values.push(argument);
            }
        }
        for term in terms.subterms(&clause.roots()) {
            match (terms.op(term), terms.args(term), terms.equation(term)) {
                (_, _, Some(form)) => match &form.monomials[..] {
                    [_] => {}
                    [(a, one), (b, other)] if is_unit(one) && (one + other).is_zero() && form.constant.is_zero() => {
                        link(*a, *b);
                    }
                    _ => pending.extend(form.leaves()),
                },
                (Op::Ite, &[_, a, b], _) => {
                    link(term, a);
                    link(term, b);
                    values.extend([a, b]);
                }
                (Op::Le | Op::Lt, &[sum, _], _) => pending.extend(terms.linear(sum).leaves()),
                (Op::Mul | Op::Div | Op::Mod | Op::RealDiv | Op::ToInt | Op::ToReal | Op::Select, args, _) => {
                    pending.push(term);
                    pending.extend(args);
                }
                _ => {}
            }
        }
        for sum in values.into_iter().filter(|&value| matches!(terms.op(value), Op::Add | Op::Scale)) {
            pending.push(sum);
            pending.extend(terms.linear(sum).leaves());
        }
    }
    let mut ordered = Set::default();
    while let Some(term) = pending.pop() {
        if ordered.insert(term) {
            pending.extend(neighbours.get(&term).into_iter().flatten());
        }
    }
    ordered
}
