//! Cuts bit-vectors into slices, no finer than the operators on their bits need.
//!
//! A bit-vector's number is the weighted sum of the numbers of its slices. A cut in a `concat`, an extension or a bitwise
//! operator is one in its arguments too. It also spreads to other such applications, through their arguments and along
//! equalities, so that congruence compares bit-vectors slice by slice, as in Bruttomesso and Sharygina, *A Scalable Decision
//! Procedure for Fixed-Width Bit-Vectors* (2009). It stops at the parts of bit-vectors that take part in arithmetic.

use std::collections::{BTreeMap, BTreeSet};

use super::Views;
use super::rules::BitVectorRule;
use crate::budget::{Budget, Stop};
use crate::terms::{Map, Number, Op, Set, TermId, Terms, WordOp};

/// Bit-vectors that equalities and `ite`s connect.
#[derive(Default)]
struct Group {
    members: Vec<TermId>,
    /// Whether a member takes part in arithmetic or in a comparison.
    is_arithmetic: bool,
}

/// A *cut* at a position separates the bit there from the one below. An `extract` is *defined* once the rules say which
/// slices of its argument it consists of.
#[derive(Default)]
pub(super) struct Slices {
    /// By bit-vector: the cuts that have been made.
    cuts: Map<TermId, BTreeSet<u32>>,
    defined: Set<TermId>,
    /// By bit-vector: the position of its group.
    group_positions: Map<TermId, usize>,
    groups: Vec<Group>,
    /// By bit-vector: the bit-vectors that have some of its bits, each with the position there of its bit 0.
    users: Map<TermId, Vec<(TermId, i64)>>,
    /// The `extract`s and `concat`s that have come since the last call of [`Self::plan_definitions`].
    new_applications: Vec<TermId>,
    planned_cuts: Vec<(TermId, u32)>,
    planned_definitions: Vec<TermId>,
    /// A copy of the search's, for the time of [`Self::carry_out_plans`].
    views: Views,
}

/// For an `extract`: its argument, its lowest bit there, and the bit above its highest.
fn extracted_range(terms: &Terms, term: TermId) -> Option<(TermId, u32, u32)> {
    let WordOp::Extract(high, low) = terms.bit_vector_op(term)? else { return None };
    Some((terms.args(term)[0], low.into(), u32::from(high) + 1))
}

fn is_extract(terms: &Terms, term: TermId) -> bool {
    extracted_range(terms, term).is_some()
}

/// The lowest bit and the end of each slice that ascending cuts make.
fn ranges_between(cuts: impl Iterator<Item = u32>, width: u32) -> Vec<(u32, u32)> {
    let (mut ranges, mut low) = (Vec::new(), 0);
    for end in cuts.chain([width]) {
        ranges.push((low, end));
        low = end;
    }
    ranges
}

/// The arguments whose bits a bit-vector has, or combines one by one, each with the position of its bit 0 in the bit-vector.
fn sources(terms: &Terms, vector: TermId) -> Vec<(TermId, i64)> {
    use WordOp::*;
    match (terms.bit_vector_op(vector), terms.args(vector)) {
        (Some(Concat), &[high, low]) => vec![(low, 0), (high, terms.width(low).into())],
        (Some(Extract(_, low)), &[whole]) => vec![(whole, -i64::from(low))],
        (Some(ZeroExtend(_) | SignExtend(_) | Not | And | Or | Xor), args) => {
            args.iter().map(|&arg| (arg, 0)).collect()
        }
        _ => Vec::new(),
    }
}

impl Slices {
    /// Takes note of a new term that is a bit-vector or has one as an argument.
    pub(super) fn note_term(&mut self, terms: &Terms, term: TermId) {
        use WordOp::*;
        let is_made_by_cutting =
            self.defined.contains(&term) || terms.args(term).iter().any(|arg| self.defined.contains(arg));
        if is_made_by_cutting {
            return;
        }
        match (terms.op(term), terms.args(term)) {
            (Op::BitVector(op @ (Extract(..) | Concat | Not | And | Or | Xor)), _) => {
                if matches!(op, Extract(..) | Concat) {
                    self.new_applications.push(term);
                }
                for (source, offset) in sources(terms, term) {
                    self.users.entry(source).or_default().push((term, offset));
                }
            }
            (Op::Eq, &[a, b]) => self.merge_groups(terms, a, b),
            (Op::Ite, &[_, a, b]) => {
                self.merge_groups(terms, term, a);
                self.merge_groups(terms, term, b);
            }
            (Op::BitVector(op), args)
                if op.is_predicate() || matches!(op, Neg | Add | Sub | Mul | Udiv | Urem | Sdiv | Srem | Smod) =>
            {
                for &vector in args.iter().chain([&term]).filter(|&&vector| terms.is_bit_vector(vector)) {
                    let group = self.group_of(vector);
                    self.groups[group].is_arithmetic = true;
                }
            }
            _ => {}
        }
    }

    /// The position of a bit-vector's group. A new bit-vector gets one of its own.
    fn group_of(&mut self, vector: TermId) -> usize {
        *self.group_positions.entry(vector).or_insert_with(|| {
            self.groups.push(Group { members: vec![vector], is_arithmetic: false });
            self.groups.len() - 1
        })
    }

    /// A literal joins no group, since it would connect bit-vectors that have nothing else in common.
    fn merge_groups(&mut self, terms: &Terms, a: TermId, b: TermId) {
        if terms.bits(a).is_some() || terms.bits(b).is_some() {
            return;
        }
        let mut pair = [self.group_of(a), self.group_of(b)];
        pair.sort_by_key(|&group| self.groups[group].members.len());
        let [small, large] = pair;
        if small != large {
            let Group { mut members, is_arithmetic } = std::mem::take(&mut self.groups[small]);
            self.group_positions.extend(members.iter().map(|&member| (member, large)));
            self.groups[large].members.append(&mut members);
            self.groups[large].is_arithmetic |= is_arithmetic;
        }
    }

    /// Whether the parts of a bit-vector are better taken for slices than for quotients and remainders of its number.
    pub(super) fn prefers_slices(&self, vector: TermId) -> bool {
        self.cuts.contains_key(&vector) || !self.is_arithmetic(vector)
    }

    fn is_arithmetic(&self, vector: TermId) -> bool {
        self.group_positions.get(&vector).is_some_and(|&group| self.groups[group].is_arithmetic)
    }

    /// Whether an application is cut wherever its arguments, or the bit-vectors that it may equal, are.
    fn takes_cuts(&self, terms: &Terms, vector: TermId) -> bool {
        use WordOp::*;
        matches!(terms.bit_vector_op(vector), Some(Not | And | Or | Xor)) || !self.is_arithmetic(vector)
    }

    pub(super) fn is_cut(&self, vector: TermId, at: u32) -> bool {
        self.cuts.get(&vector).is_some_and(|cuts| cuts.contains(&at))
    }

    /// Where the parts meet from which a bit-vector is put together.
    pub(super) fn joints(&self, terms: &Terms, vector: TermId) -> Vec<u32> {
        let (width, mut joints) = (i64::from(terms.width(vector)), BTreeSet::new());
        let (mut pending, mut seen) = (vec![(vector, 0)], Set::default());
        while let Some((part, offset)) = pending.pop() {
            let end = offset + i64::from(terms.width(part));
            if offset >= width || end <= 0 || !seen.insert(part) {
                continue;
            }
            joints.extend([offset, end]);
            match (terms.bit_vector_op(part), terms.args(part)) {
                (Some(op @ (WordOp::Shl | WordOp::Lshr | WordOp::Ashr)), &[shifted, amount]) => {
                    if let Some(amount) = terms.bits(amount).and_then(Number::to_i64)
                        && amount < width
                    {
                        pending.push((shifted, if op == WordOp::Shl { offset + amount } else { offset - amount }));
                    }
                }
                _ => pending.extend(sources(terms, part).into_iter().map(|(source, at)| (source, offset + at))),
            }
        }
        joints.into_iter().filter(|&at| 0 < at && at < width).map(|at| at as u32).collect()
    }

    pub(super) fn plan_cuts(&mut self, vector: TermId, positions: impl IntoIterator<Item = u32>) {
        self.planned_cuts.extend(positions.into_iter().map(|at| (vector, at)));
    }

    /// Plans to define an `extract`. With it go all new `extract`s and `concat`s outside arithmetic, because bit-vectors
    /// that are cut at one time are cut alike.
    pub(super) fn plan_definitions(&mut self, terms: &Terms, extract: TermId) {
        self.planned_definitions.push(extract);
        for term in std::mem::take(&mut self.new_applications) {
            match (extracted_range(terms, term), terms.args(term)) {
                (Some((vector, ..)), _) if !self.is_arithmetic(vector) => self.planned_definitions.push(term),
                (None, &[_, low]) if !self.is_arithmetic(term) => self.plan_cuts(term, [terms.width(low)]),
                _ => {}
            }
        }
    }

    /// Adds the rules for all that is planned. Returns the applications of other operators that they bring in.
    pub(super) fn carry_out_plans(
        &mut self,
        terms: &mut Terms,
        views: &Views,
        rules: &mut Vec<BitVectorRule>,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Stop> {
        self.views.clone_from(views);
        let mut applications = Vec::new();
        while !self.planned_cuts.is_empty() || !self.planned_definitions.is_empty() {
            let mut extracts = std::mem::take(&mut self.planned_definitions);
            extracts.retain(|extract| !self.defined.contains(extract));
            budget.spend(1 + extracts.len() as u64)?;
            for (vector, low, end) in extracts.iter().filter_map(|&extract| extracted_range(terms, extract)) {
                self.plan_cuts(vector, [low, end]);
            }
            for (vector, cuts) in self.propagate_cuts(terms) {
                budget.spend(4 * cuts.len() as u64)?;
                self.make_cuts(terms, vector, &cuts, rules, &mut applications);
            }
            for extract in extracts {
                self.define_extract(terms, extract, rules);
            }
        }
        Ok(applications)
    }

    /// The planned cuts and all that they lead to, as far as they are new.
    fn propagate_cuts(&mut self, terms: &Terms) -> BTreeMap<TermId, BTreeSet<u32>> {
        let mut new_cuts: BTreeMap<TermId, BTreeSet<u32>> = BTreeMap::new();
        // The groups that have been passed a cut, each with its position.
        let mut cut_groups = Set::default();
        while let Some((vector, at)) = self.planned_cuts.pop() {
            let is_inside = 0 < at && at < terms.width(vector) && terms.bits(vector).is_none();
            if !is_inside || self.is_cut(vector, at) || !new_cuts.entry(vector).or_default().insert(at) {
                continue;
            }
            let position = i64::from(at);
            let mut consequences = Vec::new();
            for (source, offset) in sources(terms, vector) {
                let end = offset + i64::from(terms.width(source));
                consequences.extend([(vector, offset), (vector, end), (source, position - offset)]);
            }
            for (user, offset) in self.users_that_take_cuts(terms, vector) {
                consequences.push((user, position + offset));
            }
            if let Some(&group) = self.group_positions.get(&vector)
                && cut_groups.insert((group, at))
            {
                let members = self.groups[group].members.iter().filter(|&&member| self.has_bits_used(terms, member));
                consequences.extend(members.map(|&member| (member, position)));
            }
            for (other, position) in consequences {
                if let Ok(at) = u32::try_from(position) {
                    self.planned_cuts.push((other, at));
                }
            }
        }
        new_cuts
    }

    fn users_that_take_cuts(&self, terms: &Terms, vector: TermId) -> impl Iterator<Item = (TermId, i64)> {
        let users = self.users.get(&vector).into_iter().flatten().copied();
        users.filter(move |&(user, _)| self.takes_cuts(terms, user))
    }

    /// Whether a cut in a bit-vector would go on to a user of its bits, or to its own arguments.
    fn has_bits_used(&self, terms: &Terms, vector: TermId) -> bool {
        self.users_that_take_cuts(terms, vector).next().is_some()
            || (!sources(terms, vector).is_empty() && self.takes_cuts(terms, vector))
    }

    /// Splits each slice of a bit-vector that has some of the new cuts, and defines the parts by the bit-vector's arguments.
    fn make_cuts(
        &mut self,
        terms: &mut Terms,
        vector: TermId,
        new_cuts: &BTreeSet<u32>,
        rules: &mut Vec<BitVectorRule>,
        applications: &mut Vec<TermId>,
    ) {
        let cuts = self.cuts.entry(vector).or_default();
        let old_slices = ranges_between(cuts.iter().copied(), terms.width(vector));
        cuts.extend(new_cuts);
        for (low, end) in old_slices {
            let cuts_in_slice = new_cuts.range(low..end).map(|at| at - low).collect();
            let slice = terms.slice(vector, low, end);
            for part in self.split(terms, slice, cuts_in_slice, slice != vector, rules) {
                let Some(inner) = terms.moved_inwards(part) else { continue };
                rules.push(BitVectorRule::Slice { t: part });
                if is_extract(terms, inner) {
                    self.planned_definitions.push(inner);
                } else if terms.bit_vector_op(inner).is_some() {
                    self.planned_definitions.extend(terms.args(inner).iter().filter(|&&arg| is_extract(terms, arg)));
                    applications.push(inner);
                }
            }
        }
    }

    /// Makes an `extract`, whose argument has been cut at its ends, the sum of the slices between them.
    fn define_extract(&mut self, terms: &mut Terms, extract: TermId, rules: &mut Vec<BitVectorRule>) {
        let Some((vector, low, end)) = extracted_range(terms, extract) else { return };
        if !self.defined.insert(extract) {
            return;
        }
        if terms.bits(vector).is_some() || end - low == terms.width(vector) {
            rules.push(BitVectorRule::Slice { t: extract });
            return;
        }
        let cuts = self.cuts[&vector].range(low + 1..end).map(|at| at - low).collect();
        self.split(terms, extract, cuts, true, rules);
    }

    /// Adds that a bit-vector is the sum of its parts, and returns them. If it `is_slice` of another, so are they.
    fn split(
        &mut self,
        terms: &mut Terms,
        t: TermId,
        cuts: Vec<u32>,
        is_slice: bool,
        rules: &mut Vec<BitVectorRule>,
    ) -> Vec<TermId> {
        if cuts.is_empty() {
            return Vec::new();
        }
        let mut parts = Vec::new();
        for (low, end) in ranges_between(cuts.iter().copied(), terms.width(t)) {
            let mut part = terms.slice(t, low, end);
            if is_slice {
                self.defined.insert(part);
                rules.push(BitVectorRule::Slice { t: part });
                part = terms.moved_inwards(part).expect("a slice of a slice is a slice");
            }
            self.defined.insert(part);
            parts.push(part);
        }
        rules.push(BitVectorRule::Split { t, view: self.views.of(terms, t), cuts: cuts.into() });
        parts
    }
}
