//! The axioms of both array theories.

use crate::proof::Literal;
use crate::terms::{Number, Op, TermId, Terms, Theory};

/// An axiom at some terms. For the maxdiff theories they are those of the paper's section 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ArrayRule {
    /// `i < 0 ∨ store(a, i, e)[i] = e`; without the first case in SMT-LIB's theory.
    ReadWritten { store: TermId },
    /// `i = j ∨ store(a, i, e)[j] = a[j]`
    ReadUnwritten { store: TermId, j: TermId },
    /// `a = b ∨ a[diff(a, b)] ≠ b[diff(a, b)]`
    DifferAtDiff { a: TermId, b: TermId },
    /// `i > diff(a, b) → a[i] = b[i]`
    AboveDiff { a: TermId, b: TermId, i: TermId },
    /// `a = b → diff(a, b) = 0`
    DiffOfEqual { a: TermId, b: TermId },
    /// `i < 0 → a[i] = undef`
    BelowZero { a: TermId, i: TermId },
    /// `empty[i] = undef`, or `const(v)[i] = v`
    ReadConstant { a: TermId, i: TermId },
    /// `diff(a, b) ≥ 0`
    DiffNotNegative { a: TermId, b: TermId },
    /// `len(a) = diff(a, empty)`
    Length { a: TermId },
    /// `diff_1(a, b) = diff(a, b)`, or `diff_n(a, b) = diff_n-1(a, patch(a, b, diff(a, b)))`
    IteratedDiff { n: u32, a: TermId, b: TermId },
    /// `distinct(j0, …, jn) → a[j0] = b[j0] ∨ … ∨ a[jn] = b[jn]`, where `a` is `b` under `n` nested writes
    FewWrites { a: TermId, distinct: TermId },
}

impl Terms {
    pub(crate) fn select(&mut self, array: TermId, index: TermId) -> TermId {
        self.apply(Op::Select, &[array, index])
    }

    /// `b` with its cell at `index` taken from `a`.
    pub(crate) fn patch(&mut self, a: TermId, b: TermId, index: TermId) -> TermId {
        let cell = self.select(a, index);
        self.apply(Op::Store, &[b, index, cell])
    }

    /// The `empty` of an array's sort.
    pub(crate) fn empty_like(&mut self, array: TermId) -> TermId {
        self.make(Op::Empty, &[], self.sort(array))
    }

    /// The `undef` of an array's elements.
    pub(crate) fn undef_in(&mut self, array: TermId) -> TermId {
        self.make(Op::Undef, &[], self.parts_of(array).1)
    }

    /// What every cell of a constant array, or of `empty`, holds.
    pub(crate) fn filling(&mut self, array: TermId) -> TermId {
        if self.op(array) == Op::Const { self.args(array)[0] } else { self.undef_in(array) }
    }

    fn zero_like(&mut self, index: TermId) -> TermId {
        self.numeral(Number::ZERO, self.sort(index))
    }

    fn negative(&mut self, index: TermId) -> Literal {
        let zero = self.zero_like(index);
        Literal::less(self, index, zero)
    }

    fn reads(&mut self, a: TermId, i: TermId, element: TermId) -> Literal {
        let read = self.select(a, i);
        Literal::equal(self, read, element)
    }

    fn agree(&mut self, a: TermId, b: TermId, i: TermId) -> Literal {
        let element = self.select(b, i);
        self.reads(a, i, element)
    }
}

impl ArrayRule {
    /// Its clause, with the condition first if it has one.
    pub(super) fn literals(self, terms: &mut Terms, theory: Theory) -> Vec<Literal> {
        let diff = |terms: &mut Terms, a, b| terms.apply(theory.diff(), &[a, b]);
        match self {
            Self::ReadWritten { store } => {
                let [_, i, e] = terms.unpack(store);
                let mut clause = Vec::new();
                if theory.is_maxdiff() {
                    clause.push(terms.negative(i));
                }
                clause.push(terms.reads(store, i, e));
                clause
            }
            Self::ReadUnwritten { store, j } => {
                let [a, i, _] = terms.unpack(store);
                vec![Literal::equal(terms, i, j), terms.agree(store, a, j)]
            }
            Self::DifferAtDiff { a, b } => {
                let d = diff(terms, a, b);
                vec![Literal::equal(terms, a, b), !terms.agree(a, b, d)]
            }
            Self::AboveDiff { a, b, i } => {
                let d = diff(terms, a, b);
                vec![!Literal::less(terms, d, i), terms.agree(a, b, i)]
            }
            Self::DiffOfEqual { a, b } => {
                let d = diff(terms, a, b);
                let zero = terms.zero_like(d);
                vec![!Literal::equal(terms, a, b), Literal::equal(terms, d, zero)]
            }
            Self::BelowZero { a, i } => {
                let undef = terms.undef_in(a);
                vec![!terms.negative(i), terms.reads(a, i, undef)]
            }
            Self::ReadConstant { a, i } => {
                let filling = terms.filling(a);
                vec![terms.reads(a, i, filling)]
            }
            Self::DiffNotNegative { a, b } => {
                let d = diff(terms, a, b);
                vec![!terms.negative(d)]
            }
            Self::FewWrites { a, distinct } => {
                let indexes = terms.args(distinct).to_vec();
                let b = indexes[1..].iter().fold(a, |array, _| terms.args(array)[0]);
                let agreements = indexes.into_iter().map(|j| terms.agree(a, b, j));
                [Literal::new(distinct, false)].into_iter().chain(agreements).collect()
            }
            Self::Length { a } => {
                let (length, empty) = (terms.apply(Op::Len, &[a]), terms.empty_like(a));
                let d = diff(terms, a, empty);
                vec![Literal::equal(terms, length, d)]
            }
            Self::IteratedDiff { n, a, b } => {
                let (whole, mut unfolded) = (terms.apply(Op::IteratedDiff(n), &[a, b]), diff(terms, a, b));
                if n > 1 {
                    let patched = terms.patch(a, b, unfolded);
                    unfolded = terms.apply(Op::IteratedDiff(n - 1), &[a, patched]);
                }
                vec![Literal::equal(terms, whole, unfolded)]
            }
        }
    }
}
