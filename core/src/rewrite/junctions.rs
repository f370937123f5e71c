//! Normal conjunctions, disjunctions and negations. A *junction* is an `and` or an `or`.

use super::Rewriter;
use crate::proof::Literal;
use crate::terms::{Op, SortId, TermId, Terms};

/// A junction with no more arguments than this is merged into a parent of its kind. A longer one may be shared.
/// This is part of what *normal* means, so all rewriters must agree on it.
const SHORT_JUNCTION: usize = 6;

/// `Or` for `And`, and the reverse.
pub(crate) fn dual(junction: Op) -> Op {
    if junction == Op::And { Op::Or } else { Op::And }
}

/// The argument that makes no difference to a junction: `true` for `And`.
fn neutral(junction: Op) -> TermId {
    TermId::from_bool(junction == Op::And)
}

/// The argument that decides a junction: `false` for `And`.
pub(crate) fn absorbing(junction: Op) -> TermId {
    TermId::from_bool(junction != Op::And)
}

impl Terms {
    pub(crate) fn is_junction(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::And | Op::Or)
    }

    /// The junctions that are reached from `formula` through junctions, each after its arguments.
    pub(crate) fn junctions(&self, formula: TermId) -> Vec<TermId> {
        self.subterms_unless(&[formula], |term| !self.is_junction(term))
    }

    /// A normal formula that is no junction, as its atom and its sign.
    pub(crate) fn signed_atom(&self, formula: TermId) -> Literal {
        if self.op(formula) == Op::Not {
            Literal::new(self.args(formula)[0], false)
        } else {
            Literal::new(formula, true)
        }
    }
}

impl Rewriter {
    pub(crate) fn and(&mut self, parts: &[TermId]) -> TermId {
        self.junction(Op::And, parts)
    }

    pub(crate) fn or(&mut self, parts: &[TermId]) -> TermId {
        self.junction(Op::Or, parts)
    }

    pub(crate) fn implies(&mut self, premise: TermId, conclusion: TermId) -> TermId {
        let negated = self.not(premise);
        self.or(&[negated, conclusion])
    }

    /// The normal junction of normal parts. Its arguments ascend.
    pub(crate) fn junction(&mut self, op: Op, parts: &[TermId]) -> TermId {
        if parts.contains(&absorbing(op)) {
            return absorbing(op);
        }
        let proper_parts = parts.iter().copied().filter(|&part| part != neutral(op));
        let first = proper_parts.clone().next().unwrap_or(neutral(op));
        if proper_parts.clone().all(|part| part == first) {
            return first;
        }

        let mut args = Vec::with_capacity(parts.len());
        for part in proper_parts {
            let inner = self.terms.args(part);
            if self.terms.op(part) == op && inner.len() <= SHORT_JUNCTION {
                args.extend(inner);
            } else {
                args.push(part);
            }
        }
        args.sort_unstable();
        args.dedup();

        let applies_to_a_sibling = |arg: TermId, op: Op| {
            self.terms.op(arg) == op && self.terms.args(arg).iter().any(|inner| args.binary_search(inner).is_ok())
        };
        // `p ∧ ¬p` is false.
        if args.iter().any(|&arg| applies_to_a_sibling(arg, Op::Not)) {
            return absorbing(op);
        }
        // `p ∧ (p ∨ q)` is `p`.
        let kept: Vec<_> = args.iter().copied().filter(|&arg| !applies_to_a_sibling(arg, dual(op))).collect();
        if let [only] = kept[..] { only } else { self.terms.make(op, &kept, SortId::BOOL) }
    }

    /// A junction that only drops constants and repetitions, so that its parts stay as they are.
    pub(crate) fn plain_junction(&mut self, op: Op, parts: &[TermId]) -> TermId {
        if parts.contains(&absorbing(op)) {
            return absorbing(op);
        }
        let mut args: Vec<_> = parts.iter().copied().filter(|&part| part != neutral(op)).collect();
        args.sort_unstable();
        args.dedup();
        match args[..] {
            [] => neutral(op),
            [only] => only,
            _ => self.terms.make(op, &args, SortId::BOOL),
        }
    }

    /// The normal negation, in which `not` stands only before atoms.
    pub(crate) fn not(&mut self, formula: TermId) -> TermId {
        if self.terms.is_junction(formula) {
            let is_done = |term| !self.terms.is_junction(term) || self.negations.contains_key(&term);
            for junction in self.terms.subterms_unless(&[formula], is_done) {
                let mut args = self.terms.args(junction).to_vec();
                for arg in &mut args {
                    *arg = self.known_negation(*arg);
                }
                let negation = self.junction(dual(self.terms.op(junction)), &args);
                self.negations.insert(junction, negation);
            }
        }
        self.known_negation(formula)
    }

    /// Of a literal, or of a junction that has been negated before.
    fn known_negation(&mut self, formula: TermId) -> TermId {
        match self.terms.op(formula) {
            Op::And | Op::Or => self.negations[&formula],
            Op::True => TermId::FALSE,
            Op::False => TermId::TRUE,
            Op::Not => self.terms.args(formula)[0],
            _ => self.terms.apply(Op::Not, &[formula]),
        }
    }

    /// The formula if `is_positive`, and otherwise its negation.
    pub(crate) fn signed(&mut self, formula: TermId, is_positive: bool) -> TermId {
        if is_positive { formula } else { self.not(formula) }
    }
}
