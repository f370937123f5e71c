//! The groups of instances that the derivations of several lemmas need.

use super::rules::BitVectorRule;
use crate::proof::Literal;
use crate::terms::{Number, SortId, TermId, Terms, View};
use crate::theories::derivation::Derivation;

impl Derivation {
    /// A number of the bit-vector is in its range.
    pub(super) fn add_range(&mut self, t: TermId, view: View) {
        for upper in [false, true] {
            self.add(BitVectorRule::Range { t, view, upper });
        }
    }

    /// A number of the application is its value, if that wraps around so many times.
    pub(super) fn add_value(&mut self, terms: &mut Terms, t: TermId, view: View, wraps: i64) {
        let wraps = terms.numeral(Number::from(wraps), SortId::INT);
        self.add(BitVectorRule::Value { t, view, wraps });
    }

    /// If two bit-vectors are equal, so are their unsigned numbers.
    pub(super) fn add_equal_numbers(&mut self, terms: &mut Terms, a: TermId, b: TermId) {
        let t = Literal::equal(terms, a, b).atom();
        self.add(BitVectorRule::Equality { t, view: View::Unsigned, holds: true });
    }

    /// Two bit-vectors are equal if neither unsigned number is less than the other.
    pub(super) fn add_equal_vectors(&mut self, terms: &mut Terms, a: TermId, b: TermId) {
        let t = Literal::equal(terms, a, b).atom();
        self.add(BitVectorRule::Equality { t, view: View::Unsigned, holds: false });
        let [left, right] = [a, b].map(|side| terms.operand(side, View::Unsigned));
        self.compare(terms, left, right);
    }

    /// An application equals its expansion into more basic operators, which is returned.
    pub(super) fn add_expansion(&mut self, terms: &mut Terms, t: TermId) -> TermId {
        let expanded = terms.expanded(t);
        self.add(BitVectorRule::Expand { t });
        self.add_equal_numbers(terms, t, expanded);
        expanded
    }

    /// A bit-vector is the weighted sum of its slices, which are returned from the lowest on. The cuts ascend.
    pub(super) fn add_split(&mut self, terms: &mut Terms, t: TermId, cuts: &[u32]) -> Vec<TermId> {
        self.add(BitVectorRule::Split { t, view: View::Unsigned, cuts: cuts.into() });
        let edges = [&[0], cuts, &[terms.width(t)]].concat();
        edges.windows(2).map(|edge| terms.slice(t, edge[0], edge[1])).collect()
    }
}

impl Terms {
    /// What [`BitVectorRule::Expand`] equates an application with. If that is a shift, its amount is a literal.
    pub(super) fn expanded(&mut self, t: TermId) -> TermId {
        let equality = self.expansion(t)[0];
        let [a, b] = self.unpack(equality.atom());
        if a == t { b } else { a }
    }
}
