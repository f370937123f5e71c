//! Carries terms from one arena to another, where both were cloned from a third.

use super::{Number, Op, Sort, Substitution, Term, Terms};

/// The terms below some roots that were built after the arenas parted. They may have only the common sorts.
pub(crate) struct Parcel {
    /// Each after its arguments.
    parts: Vec<PackedTerm>,
}

struct PackedTerm {
    term: Term,
    op: Op,
    args: Vec<Term>,
    sort: Sort,
    value: Option<Number>,
}

impl Parcel {
    /// `common` is the number of terms that the arenas have in common.
    pub(crate) fn pack(terms: &Terms, roots: &[Term], common: usize) -> Self {
        let describe = |term| PackedTerm {
            term,
            op: terms.op(term),
            args: terms.args(term).to_vec(),
            sort: terms.sort(term),
            value: terms.number(term).or(terms.bits(term)).cloned(),
        };
        Self { parts: terms.subterms_unless(roots, |term| term.index() < common).into_iter().map(describe).collect() }
    }

    /// Builds the terms in `terms`, with new variables, and returns what turns each of the sender's into its copy.
    pub(crate) fn unpack(&self, terms: &mut Terms) -> impl Fn(Term) -> Term + use<> {
        let mut copies = Substitution::default();
        for PackedTerm { term, op, args, sort, value } in &self.parts {
            let args: Vec<_> = args.iter().map(|arg| *copies.get(arg).unwrap_or(arg)).collect();
            let copy = match (op, value) {
                (Op::Variable(_), _) => terms.variable(*sort),
                (Op::Numeral(_), Some(value)) => terms.numeral(value.clone(), *sort),
                (Op::Bits(_), Some(value)) => terms.bit_vector(value.clone(), *sort),
                _ => terms.apply(*op, &args, *sort),
            };
            copies.insert(*term, copy);
        }
        move |term| *copies.get(&term).unwrap_or(&term)
    }
}
