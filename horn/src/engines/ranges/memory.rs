//! The cells that terms read and write.
//!
//! Candidates are only guesses, so two indexes are taken to differ here unless they are plainly the same.

use maxdiff::WordOp;

use crate::terms::{Linear, Op, Order, Substitution, Term, Terms};

/// `array[i]`, or `array[i][j]` and so on, down to an element that is no array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    /// A variable.
    pub(super) array: Term,
    pub(super) indexes: Vec<Term>,
}

impl Cell {
    /// The cell that a term reads, if it is such a read.
    fn read_by(terms: &Terms, term: Term) -> Option<Self> {
        if terms.op(term) != Op::Select || terms.is_array(term) {
            return None;
        }
        let (mut array, mut indexes) = (term, Vec::new());
        while let (Op::Select, &[below, index]) = (terms.op(array), terms.args(array)) {
            indexes.insert(0, index);
            array = below;
        }
        terms.is_variable(array).then_some(Self { array, indexes })
    }

    pub(super) fn term(&self, terms: &mut Terms) -> Term {
        self.indexes.iter().fold(self.array, |array, &index| terms.select(array, index))
    }
}

/// The cells that `roots` read.
pub(super) fn reads(terms: &Terms, roots: &[Term]) -> Vec<Cell> {
    terms.subterms(roots).into_iter().filter_map(|term| Cell::read_by(terms, term)).collect()
}

/// The cells that an array term writes, each with its last value.
pub(super) fn writes(terms: &Terms, written: Term) -> Vec<(Cell, Term)> {
    let array = terms.unwritten(written);
    let mut writes: Vec<(Cell, Term)> = Vec::new();
    let mut pending = vec![(written, Vec::new())];
    while let Some((term, outer_indexes)) = pending.pop() {
        let (Op::Store, &[below, index, value]) = (terms.op(term), terms.args(term)) else { continue };
        let indexes = [&outer_indexes[..], &[index]].concat();
        pending.push((below, outer_indexes));
        if terms.is_array(value) {
            pending.push((value, indexes));
        } else if writes.iter().all(|(later, _)| later.indexes != indexes) {
            writes.push((Cell { array, indexes }, value));
        }
    }
    writes
}

/// Has each read pass the writes at other indexes, and gives sums of bit-vectors one form, so that equal indexes look so.
pub(super) fn without_aliasing(terms: &mut Terms, root: Term) -> Term {
    let mut images = Substitution::default();
    for term in terms.subterms(&[root]) {
        let mut args: Vec<_> = terms.args(term).iter().map(|arg| images[arg]).collect();
        if terms.op(term) == Op::Select {
            while terms.op(args[0]) == Op::Store && terms.args(args[0])[1] != args[1] {
                args[0] = terms.args(args[0])[0];
            }
        }
        let mut image = terms.with_args(term, &args);
        match (terms.op(image), terms.args(image)) {
            (Op::BitVector(WordOp::Add | WordOp::Sub | WordOp::Neg | WordOp::Mul | WordOp::Shl), _) => {
                image = terms.affine_term(terms.affine(image), terms.sort(image));
            }
            (Op::BitVector(WordOp::Ule), &[a, b]) => image = terms.at_most_in(Order::Unsigned, a, b),
            (Op::Eq, &[a, b]) if are_same_bit_vector(terms, a, b) => image = Term::TRUE,
            _ => {}
        }
        images.insert(term, image);
    }
    images[&root]
}

fn are_same_bit_vector(terms: &Terms, a: Term, b: Term) -> bool {
    terms.width(terms.sort(a)).is_some() && terms.affine_difference(a, b) == Linear::default()
}
