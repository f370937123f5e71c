//! The instances that prove two terms with the same wires equal.
//!
//! Each slice is moved inwards until it is one of a source. The sources are then cut wherever such a slice begins or ends,
//! and the numbers of both terms come out as the same sum.

use std::collections::{BTreeMap, BTreeSet};

use super::wires::{Wire, Wiring, constant_value, has_expansion};
use crate::terms::{Linear, Number, Set, SortId, TermId, Terms, View, WordOp};
use crate::theories::bit_vectors::rules::BitVectorRule;
use crate::theories::derivation::Derivation;

const VIEW: View = View::Unsigned;

pub(in crate::theories::bit_vectors) fn derivation(terms: &mut Terms, a: TermId, b: TermId) -> Derivation {
    let mut tracer = Tracer {
        terms,
        wiring: Wiring::default(),
        derivation: Derivation::default(),
        pending: vec![a, b],
        slices_of_sources: BTreeMap::new(),
    };
    let mut seen = Set::default();
    while let Some(term) = tracer.pending.pop() {
        if tracer.terms.bits(term).is_none() && seen.insert(term) {
            tracer.trace(term);
        }
    }
    tracer.cut_sources();
    tracer.derivation.add_equal_vectors(tracer.terms, a, b);
    tracer.derivation
}

struct Tracer<'a> {
    terms: &'a mut Terms,
    wiring: Wiring,
    derivation: Derivation,
    /// The terms whose numbers have yet to be put in terms of others.
    pending: Vec<TermId>,
    /// By source: the lowest bit of each slice that has been reached, and the bit above its highest.
    slices_of_sources: BTreeMap<TermId, Vec<(u32, u32)>>,
}

impl Tracer<'_> {
    /// Gives the number of a term by those of simpler ones.
    fn trace(&mut self, t: TermId) {
        use WordOp::*;
        if self.wiring.is_source(self.terms, t) {
            self.slices_of_sources.entry(t).or_default().push((0, self.terms.width(t)));
            return;
        }
        if has_expansion(self.terms, t) {
            self.pending.push(self.derivation.add_expansion(self.terms, t));
            return;
        }
        match self.terms.bit_vector_op(t).expect("any other term is a source") {
            Extract(high, low) => self.trace_slice(t, low.into(), u32::from(high) + 1),
            Concat | ZeroExtend(_) => self.trace_value(t, 0),
            Not => self.trace_value(t, -1),
            SignExtend(_) => self.trace_sign_extension(t),
            And | Or | Xor => self.trace_bitwise(t),
            _ => self.trace_constant_sum(t),
        }
    }

    fn trace_value(&mut self, t: TermId, wraps: i64) {
        self.derivation.add_value(self.terms, t, VIEW, wraps);
        self.pending.extend(self.terms.args(t));
    }

    fn trace_slice(&mut self, t: TermId, low: u32, end: u32) {
        let whole = self.terms.args(t)[0];
        let is_proper = end - low < self.terms.width(whole);
        if is_proper && self.wiring.is_source(self.terms, whole) {
            self.slices_of_sources.entry(whole).or_default().push((low, end));
        } else if let Some(inner) = self.move_inwards(t) {
            self.pending.push(inner);
        } else if has_expansion(self.terms, whole) {
            let expanded = self.derivation.add_expansion(self.terms, whole);
            self.trace_by_congruence(t, expanded);
        } else if let Some(WordOp::Add | WordOp::Sub | WordOp::Neg) = self.terms.bit_vector_op(whole) {
            let value = self.constant(whole);
            let literal = self.terms.bit_vector_literal(&value, self.terms.width(whole));
            self.derivation.add_equal_vectors(self.terms, whole, literal);
            self.pending.push(whole);
            self.trace_by_congruence(t, literal);
        } else {
            // The slice spans the joint of a `concat` or of an extension.
            let lower_part = *self.terms.args(whole).last().expect("it is an application");
            self.trace_parts(t, &[self.terms.width(lower_part) - low]);
        }
    }

    fn move_inwards(&mut self, slice: TermId) -> Option<TermId> {
        let inner = self.terms.moved_inwards(slice)?;
        self.derivation.add(BitVectorRule::Slice { t: slice });
        self.derivation.add_equal_numbers(self.terms, slice, inner);
        Some(inner)
    }

    /// Goes on with the same slice of a term that equals its argument.
    fn trace_by_congruence(&mut self, slice: TermId, whole: TermId) {
        let other = self.terms.with_args(slice, &[whole]);
        self.derivation.add_equal_numbers(self.terms, slice, other);
        self.pending.push(other);
    }

    fn trace_parts(&mut self, t: TermId, cuts: &[u32]) {
        self.pending.extend(self.derivation.add_split(self.terms, t, cuts));
    }

    /// The sign bit says how often both the argument's signed number and the extension wrap around.
    fn trace_sign_extension(&mut self, extended: TermId) {
        let short = self.terms.args(extended)[0];
        let width = self.terms.width(short);
        let mut sign = short;
        if width > 1 {
            let parts = self.derivation.add_split(self.terms, short, &[width - 1]);
            sign = parts[1];
            self.pending.extend(parts);
        }
        let sign = self.terms.operand(sign, VIEW);
        let negated_sign = self.terms.linear(sign).negated();
        let wraps = self.terms.sum(&negated_sign, SortId::INT);
        self.derivation.add(BitVectorRule::Convert { t: short, view: View::Signed, wraps: sign });
        self.derivation.add(BitVectorRule::Value { t: extended, view: VIEW, wraps });
        self.pending.push(short);
    }

    /// The bounds of a `bvand` are exact where one argument is all zeros or all ones, so the term is cut into such parts.
    fn trace_bitwise(&mut self, t: TermId) {
        let args = self.terms.unpack::<2>(t);
        let [first, second] = args.map(|arg| self.wiring.of(self.terms, arg));
        let constant = |wire: Wire| if let Wire::Constant(value) = wire { Some(value) } else { None };
        let kind = |position: u32| [&first, &second].map(|wires| constant(wires[position as usize]));
        let cuts: Vec<_> = (1..self.terms.width(t)).filter(|&at| kind(at) != kind(at - 1)).collect();
        if !cuts.is_empty() {
            return self.trace_parts(t, &cuts);
        }
        let both = self.terms.bit_vector(WordOp::And, &args);
        for clause in 0..3 {
            self.derivation.add(BitVectorRule::Mask { t: both, clause });
        }
        self.derivation.add_range(both, VIEW);
        if both != t {
            self.derivation.add_value(self.terms, t, VIEW, 0);
        }
        self.pending.extend(args);
    }

    fn trace_constant_sum(&mut self, t: TermId) {
        let value = self.terms.bit_vector_value(t, VIEW).expect("a sum has a value");
        let Linear { monomials, constant: mut exact } = self.terms.linear(value);
        for (number, factor) in monomials {
            exact += &(&factor * &self.constant(self.terms.args(number)[0]));
        }
        let wraps = exact.high_bits(self.terms.width(t)).to_i64().expect("a sum has few arguments");
        self.trace_value(t, wraps);
    }

    fn constant(&mut self, term: TermId) -> Number {
        constant_value(&self.wiring.of(self.terms, term)).expect("any other sum is a source")
    }

    /// Makes each slice of a source the sum of the pieces between the ends of all its slices.
    fn cut_sources(&mut self) {
        for (source, slices) in std::mem::take(&mut self.slices_of_sources) {
            let edges: BTreeSet<_> = slices.iter().flat_map(|&(low, end)| [low, end]).collect();
            for (low, end) in slices {
                let slice = self.terms.slice(source, low, end);
                let cuts: Vec<_> = edges.range(low + 1..end).map(|edge| edge - low).collect();
                if cuts.is_empty() {
                    self.derivation.add_range(slice, VIEW);
                    continue;
                }
                for piece in self.derivation.add_split(self.terms, slice, &cuts) {
                    self.derivation.add_range(piece, VIEW);
                    if slice != source {
                        self.move_inwards(piece);
                    }
                }
            }
        }
    }
}
