//! Builds terms in normal form.

use maxdiff::WordOp;

use super::{Op, Set, Sort, SortKind, Term, Terms};

/// A junction with no more arguments than this is merged into a parent of its kind. A longer one may be shared.
const SHORT_JUNCTION: usize = 12;

impl Terms {
    /// The normal form of `op` on `args`. `sort` is that of the result.
    pub(crate) fn apply(&mut self, op: Op, args: &[Term], sort: Sort) -> Term {
        match (op, args) {
            (Op::Not, &[formula]) => self.not(formula),
            (Op::And | Op::Or, _) => self.junction(op, args),
            (Op::Eq, &[a, b]) => self.equal(a, b),
            (Op::Ite, &[condition, a, b]) => self.ite(condition, a, b),
            (Op::Add, _) => self.add(args),
            (Op::Scale | Op::Mul, &[a, b]) => self.multiply(a, b),
            (Op::RealDiv | Op::Div | Op::Mod, &[a, b]) => self.divide(op, a, b),
            (Op::ToReal | Op::ToInt, &[term]) => self.convert(op, term),
            (Op::Le, &[a, b]) => self.at_most(a, b),
            (Op::Lt, &[a, b]) => self.less(a, b),
            (Op::Select, &[array, index]) => self.select(array, index),
            (Op::Selector(constructor, field), &[term]) => self.field(term, constructor, field),
            (Op::Tester(constructor), &[term]) => self.test(term, constructor),
            (Op::BitVector(op), _) => self.apply_to_bit_vectors(op, args, sort),
            _ => self.make(op, args, sort),
        }
    }

    /// A formula without its negation, and whether it had none.
    pub(crate) fn signed_atom(&self, formula: Term) -> (Term, bool) {
        if self.op(formula) == Op::Not { (self.args(formula)[0], false) } else { (formula, true) }
    }

    pub(crate) fn not(&mut self, formula: Term) -> Term {
        match self.op(formula) {
            Op::True => Term::FALSE,
            Op::False => Term::TRUE,
            Op::Not => self.args(formula)[0],
            _ => self.make(Op::Not, &[formula], Sort::BOOL),
        }
    }

    pub(crate) fn and(&mut self, parts: &[Term]) -> Term {
        self.junction(Op::And, parts)
    }

    pub(crate) fn or(&mut self, parts: &[Term]) -> Term {
        self.junction(Op::Or, parts)
    }

    pub(crate) fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let denied = self.not(premise);
        self.or(&[denied, conclusion])
    }

    /// The disjunction of the negations.
    pub(crate) fn not_all(&mut self, parts: &[Term]) -> Term {
        let negations: Vec<_> = parts.iter().map(|&part| self.not(part)).collect();
        self.or(&negations)
    }

    fn junction(&mut self, op: Op, parts: &[Term]) -> Term {
        let (neutral, absorbing) = (Term::from_bool(op == Op::And), Term::from_bool(op == Op::Or));
        let mut args = Vec::with_capacity(parts.len());
        for &part in parts {
            if part == absorbing {
                return absorbing;
            }
            if self.op(part) == op && self.args(part).len() <= SHORT_JUNCTION {
                args.extend(self.args(part));
            } else if part != neutral {
                args.push(part);
            }
        }
        args.sort_unstable();
        args.dedup();
        let is_contradicted = |&arg: &Term| self.op(arg) == Op::Not && args.binary_search(&self.args(arg)[0]).is_ok();
        if args.iter().any(is_contradicted) {
            return absorbing;
        }
        match args[..] {
            [] => neutral,
            [only] => only,
            _ => self.make(op, &args, Sort::BOOL),
        }
    }

    pub(crate) fn ite(&mut self, condition: Term, a: Term, b: Term) -> Term {
        if condition == Term::TRUE || a == b {
            return a;
        }
        if condition == Term::FALSE {
            return b;
        }
        if self.sort(a) == Sort::BOOL {
            let cases = [self.implies(condition, a), self.or(&[condition, b])];
            return self.and(&cases);
        }
        match self.signed_atom(condition) {
            (atom, true) => self.make(Op::Ite, &[atom, a, b], self.sort(a)),
            (atom, false) => self.make(Op::Ite, &[atom, b, a], self.sort(a)),
        }
    }

    pub(crate) fn equal(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = (a.min(b), a.max(b));
        match self.sort_kind(self.sort(a)) {
            _ if a == b => Term::TRUE,
            SortKind::Bool => self.equivalent(a, b),
            SortKind::Int | SortKind::Real => self.is_zero(self.difference(a, b)),
            SortKind::Datatype(_) => self.equal_data(a, b),
            _ if self.plainly_differ(a, b) => Term::FALSE,
            _ => self.make(Op::Eq, &[a, b], Sort::BOOL),
        }
    }

    /// An equality for each pair of terms at the same position.
    pub(crate) fn equalities(&mut self, left: &[Term], right: &[Term]) -> Vec<Term> {
        debug_assert_eq!(left.len(), right.len());
        left.iter().zip(right).map(|(&a, &b)| self.equal(a, b)).collect()
    }

    /// For `a < b`.
    fn equivalent(&mut self, a: Term, b: Term) -> Term {
        match a {
            Term::TRUE => return b,
            Term::FALSE => return self.not(b),
            _ => {}
        }
        let ((a, a_is_positive), (b, b_is_positive)) = (self.signed_atom(a), self.signed_atom(b));
        let atom = if a == b { Term::TRUE } else { self.make(Op::Eq, &[a.min(b), a.max(b)], Sort::BOOL) };
        if a_is_positive == b_is_positive { atom } else { self.not(atom) }
    }

    /// Compares constructors field by field, and a record with whatever it is compared to.
    fn equal_data(&mut self, a: Term, b: Term) -> Term {
        let (mut pairs, mut parts, mut seen) = (vec![(a, b)], Vec::new(), Set::default());
        while let Some((a, b)) = pairs.pop() {
            let sort = self.sort(a);
            if a == b || !seen.insert((a, b)) {
                continue;
            }
            if !matches!(self.sort_kind(sort), SortKind::Datatype(_)) {
                parts.push(self.equal(a, b));
                continue;
            }
            let is_record = self.record_fields(sort).is_some();
            let (built, other) = if matches!(self.op(a), Op::Constructor(_)) { (a, b) } else { (b, a) };
            match (self.op(built), self.op(other)) {
                (Op::Constructor(own), Op::Constructor(others)) if own != others => return Term::FALSE,
                (Op::Constructor(constructor), others) if is_record || matches!(others, Op::Constructor(_)) => {
                    for (position, field) in (0..).zip(self.args(built).to_vec()) {
                        pairs.push((field, self.field(other, constructor, position)));
                    }
                }
                _ => parts.push(self.make(Op::Eq, &[a.min(b), a.max(b)], Sort::BOOL)),
            }
        }
        self.and(&parts)
    }

    /// Applies a selector.
    pub(crate) fn field(&mut self, term: Term, constructor: u32, position: u32) -> Term {
        let is_built = |terms: &Self, term| terms.op(term) == Op::Constructor(constructor);
        match (self.op(term), self.args(term)) {
            (_, fields) if is_built(self, term) => fields[position as usize],
            (Op::Ite, &[condition, a, b]) if is_built(self, a) && is_built(self, b) => {
                self.ite(condition, self.args(a)[position as usize], self.args(b)[position as usize])
            }
            _ => {
                let SortKind::Datatype(constructors) = self.sort_kind(self.sort(term)) else {
                    unreachable!("terms are well sorted")
                };
                let sort = constructors[constructor as usize][position as usize];
                self.make(Op::Selector(constructor, position), &[term], sort)
            }
        }
    }

    fn test(&mut self, term: Term, constructor: u32) -> Term {
        match self.op(term) {
            Op::Constructor(own) => Term::from_bool(own == constructor),
            _ if self.record_fields(self.sort(term)).is_some() => Term::TRUE,
            _ => self.make(Op::Tester(constructor), &[term], Sort::BOOL),
        }
    }

    /// Reads past the writes that are plainly elsewhere.
    pub(crate) fn select(&mut self, mut array: Term, index: Term) -> Term {
        loop {
            match (self.op(array), self.args(array)) {
                (Op::Const, &[element]) => return element,
                (Op::Store, &[_, written, element]) if written == index => return element,
                (Op::Store, &[below, written, _]) if self.plainly_differ(written, index) => array = below,
                _ => break,
            }
        }
        let (_, element) = self.array_parts(self.sort(array)).expect("terms are well sorted");
        self.make(Op::Select, &[array, index], element)
    }

    fn plainly_differ(&self, a: Term, b: Term) -> bool {
        if self.sort(a).is_numeric() {
            return a != b && self.linear(a).monomials == self.linear(b).monomials;
        }
        a != b && matches!((self.op(a), self.op(b)), (Op::Bits(_), Op::Bits(_)) | (Op::Element(_), Op::Element(_)))
    }

    /// Of the comparisons of bit-vectors, only `bvule` and `bvsle` are normal.
    fn apply_to_bit_vectors(&mut self, op: WordOp, args: &[Term], sort: Sort) -> Term {
        let (at_most, a, b, is_positive) = match (op, args) {
            (WordOp::Uge, &[a, b]) => (WordOp::Ule, b, a, true),
            (WordOp::Ugt, &[a, b]) => (WordOp::Ule, a, b, false),
            (WordOp::Ult, &[a, b]) => (WordOp::Ule, b, a, false),
            (WordOp::Sge, &[a, b]) => (WordOp::Sle, b, a, true),
            (WordOp::Sgt, &[a, b]) => (WordOp::Sle, a, b, false),
            (WordOp::Slt, &[a, b]) => (WordOp::Sle, b, a, false),
            _ => return self.make(Op::BitVector(op), args, sort),
        };
        let atom = self.make(Op::BitVector(at_most), &[a, b], sort);
        if is_positive { atom } else { self.not(atom) }
    }
}
