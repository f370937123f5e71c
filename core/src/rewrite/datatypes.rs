//! Normal forms of datatypes: what is known of a constructor's application is folded.

use super::Rewriter;
use crate::terms::{Op, Set, TermId};

impl Rewriter {
    /// The normal form of a selector or a tester on a normal argument.
    pub(super) fn member(&mut self, op: Op, t: TermId) -> TermId {
        match (self.terms.op(t), self.terms.args(t)) {
            (Op::Ite, &[condition, a, b])
                if [a, b].iter().any(|&branch| self.terms.fold_data(op, branch).is_some()) =>
            {
                let [a, b] = [a, b].map(|branch| self.folded(op, branch));
                match (a, b) {
                    (_, TermId::FALSE) => self.and(&[condition, a]),
                    (TermId::FALSE, _) => {
                        let denied = self.not(condition);
                        self.and(&[denied, b])
                    }
                    _ => self.ite(condition, a, b),
                }
            }
            _ => self.folded(op, t),
        }
    }

    fn folded(&mut self, op: Op, t: TermId) -> TermId {
        match self.terms.fold_data(op, t) {
            Some(value) => value,
            None if matches!(op, Op::Tester(_)) && self.terms.datatype_of(t).constructors.len() == 1 => TermId::TRUE,
            None => self.terms.apply(op, &[t]),
        }
    }

    /// The normal form of `a = b`, for two different normal terms of a datatype with `a < b`.
    pub(super) fn equal_data(&mut self, a: TermId, b: TermId) -> TermId {
        let (mut pairs, mut parts) = (vec![(a, b)], Vec::new());
        let mut seen = Set::default();
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (a.min(b), a.max(b));
            match (self.terms.op(a), self.terms.op(b)) {
                _ if !seen.insert((a, b)) => {}
                _ if !self.terms.is_data(a) => parts.push(self.equal(a, b)),
                (Op::Constructor(k), Op::Constructor(l)) if k != l => return TermId::FALSE,
                (Op::Constructor(_), Op::Constructor(_)) => pairs.extend(self.terms.differing_arguments(a, b)),
                (_, Op::Constructor(k)) if self.is_rebuilt(b, a) => parts.push(self.member(Op::Tester(k), a)),
                _ => parts.push(self.terms.apply(Op::Eq, &[a, b])),
            }
        }
        self.and(&parts)
    }

    /// Whether `built` is a constructor of the fields of `t`, and has some.
    fn is_rebuilt(&self, built: TermId, t: TermId) -> bool {
        let (Op::Constructor(k), args) = (self.terms.op(built), self.terms.args(built)) else { return false };
        let is_field = |(j, &arg)| self.terms.op(arg) == Op::Selector(k, j) && self.terms.args(arg) == [t];
        !args.is_empty() && (0..).zip(args).all(is_field)
    }
}
