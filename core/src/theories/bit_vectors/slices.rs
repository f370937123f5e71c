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
use crate::terms::{Map, Op, Set, TermId, Terms, WordOp};

/// Bit-vectors that equalities and `ite`s connect.
#[derive(Default)]
struct Group {
    members: Vec<TermId>,
    is_arithmetic: bool,
}

#[derive(Default)]
pub(super) struct Slices {
    /// By bit-vector: the lowest bits of its slices, but for bit 0.
    cuts: Map<TermId, BTreeSet<u32>>,
    /// The `extract`s whose numbers follow from those of slices.
    tied: Set<TermId>,
    /// The position of each bit-vector's group.
    homes: Map<TermId, usize>,
    groups: Vec<Group>,
    /// By bit-vector: the bit-vectors that have some of its bits, each with the position there of its bit 0.
    users: Map<TermId, Vec<(TermId, i64)>>,
    /// The `extract`s and `concat`s that have yet to be looked at.
    waiting: Vec<TermId>,
    wanted_cuts: Vec<(TermId, u32)>,
    wanted_ties: Vec<TermId>,
    /// Those of the search, while it settles.
    views: Views,
}

/// For an `extract`: its argument, its lowest bit there, and the bit above its highest.
fn range(terms: &Terms, term: TermId) -> Option<(TermId, u32, u32)> {
    let WordOp::Extract(high, low) = terms.bit_vector_op(term)? else { return None };
    Some((terms.args(term)[0], low.into(), u32::from(high) + 1))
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
    pub(super) fn meet(&mut self, terms: &Terms, term: TermId) {
        use WordOp::*;
        match (terms.op(term), terms.args(term)) {
            _ if self.tied.contains(&term) || terms.args(term).iter().any(|arg| self.tied.contains(arg)) => {}
            (Op::BitVector(op @ (Extract(..) | Concat | Not | And | Or | Xor)), _) => {
                if matches!(op, Extract(..) | Concat) {
                    self.waiting.push(term);
                }
                for (source, offset) in sources(terms, term) {
                    self.users.entry(source).or_default().push((term, offset));
                }
            }
            (Op::Eq, &[a, b]) => self.connect(terms, a, b),
            (Op::Ite, &[_, a, b]) => [a, b].into_iter().for_each(|branch| self.connect(terms, term, branch)),
            (Op::BitVector(op), args)
                if op.is_predicate() || matches!(op, Neg | Add | Sub | Mul | Udiv | Urem | Sdiv | Srem | Smod) =>
            {
                for &vector in args.iter().chain([&term]).filter(|&&vector| terms.is_bit_vector(vector)) {
                    let home = self.home(vector);
                    self.groups[home].is_arithmetic = true;
                }
            }
            _ => {}
        }
    }

    fn home(&mut self, vector: TermId) -> usize {
        *self.homes.entry(vector).or_insert_with(|| {
            self.groups.push(Group { members: vec![vector], is_arithmetic: false });
            self.groups.len() - 1
        })
    }

    fn connect(&mut self, terms: &Terms, a: TermId, b: TermId) {
        if terms.bits(a).is_some() || terms.bits(b).is_some() {
            return;
        }
        let mut homes = [self.home(a), self.home(b)];
        homes.sort_by_key(|&home| self.groups[home].members.len());
        let [small, large] = homes;
        if small != large {
            let Group { mut members, is_arithmetic } = std::mem::take(&mut self.groups[small]);
            self.homes.extend(members.iter().map(|&member| (member, large)));
            self.groups[large].members.append(&mut members);
            self.groups[large].is_arithmetic |= is_arithmetic;
        }
    }

    /// Whether the parts of a bit-vector are better taken for slices than for quotients and remainders of its number.
    pub(super) fn prefers_slices(&self, vector: TermId) -> bool {
        self.cuts.contains_key(&vector) || !self.is_arithmetic(vector)
    }

    fn is_arithmetic(&self, vector: TermId) -> bool {
        self.homes.get(&vector).is_some_and(|&home| self.groups[home].is_arithmetic)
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
                    let amount = terms.bits(amount).and_then(|amount| amount.to_i64()).filter(|&amount| amount < width);
                    pending
                        .extend(amount.map(|by| (shifted, if op == WordOp::Shl { offset + by } else { offset - by })));
                }
                _ => pending.extend(sources(terms, part).into_iter().map(|(source, at)| (source, offset + at))),
            }
        }
        joints.into_iter().filter(|&at| 0 < at && at < width).map(|at| at as u32).collect()
    }

    /// Plans to cut a bit-vector below these bits.
    pub(super) fn cut(&mut self, vector: TermId, cuts: impl IntoIterator<Item = u32>) {
        self.wanted_cuts.extend(cuts.into_iter().map(|at| (vector, at)));
    }

    /// Plans to define an `extract` by the slices of its argument, and with it all others that prefer slices. Bit-vectors that
    /// are cut in one go are cut alike.
    pub(super) fn tie_all(&mut self, terms: &Terms, extract: TermId) {
        self.wanted_ties.push(extract);
        for term in std::mem::take(&mut self.waiting) {
            match (range(terms, term), terms.args(term)) {
                (Some((vector, ..)), _) if !self.is_arithmetic(vector) => self.wanted_ties.push(term),
                (None, &[_, low]) if !self.is_arithmetic(term) => self.cut(term, [terms.width(low)]),
                _ => {}
            }
        }
    }

    /// Adds the rules for all that is planned. Returns the applications of other operators that they bring in.
    pub(super) fn settle(
        &mut self,
        terms: &mut Terms,
        views: &Views,
        rules: &mut Vec<BitVectorRule>,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Stop> {
        self.views.clone_from(views);
        let mut applications = Vec::new();
        while !self.wanted_cuts.is_empty() || !self.wanted_ties.is_empty() {
            let mut ties = std::mem::take(&mut self.wanted_ties);
            ties.retain(|extract| !self.tied.contains(extract));
            budget.spend(1 + ties.len() as u64)?;
            for (vector, low, end) in ties.iter().filter_map(|&extract| range(terms, extract)) {
                self.cut(vector, [low, end]);
            }
            for (vector, cuts) in self.spread(terms) {
                budget.spend(4 * cuts.len() as u64)?;
                self.split(terms, vector, &cuts, rules, &mut applications);
            }
            for extract in ties {
                self.assemble(terms, extract, rules);
            }
        }
        Ok(applications)
    }

    /// The planned cuts and all that they lead to, as far as they are new.
    fn spread(&mut self, terms: &Terms) -> BTreeMap<TermId, BTreeSet<u32>> {
        let (mut found, mut told) = (BTreeMap::<_, BTreeSet<_>>::new(), Set::default());
        while let Some((vector, at)) = self.wanted_cuts.pop() {
            let is_inside = 0 < at && at < terms.width(vector) && terms.bits(vector).is_none();
            if !is_inside || self.is_cut(vector, at) || !found.entry(vector).or_default().insert(at) {
                continue;
            }
            for (source, offset) in sources(terms, vector) {
                let edges = [offset, offset + i64::from(terms.width(source))].map(|edge| (vector, edge));
                let cuts = edges.into_iter().chain([(source, i64::from(at) - offset)]);
                self.wanted_cuts.extend(cuts.filter_map(|(vector, at)| Some((vector, u32::try_from(at).ok()?))));
            }
            let users = self.users.get(&vector).into_iter().flatten().filter(|user| self.takes_cuts(terms, user.0));
            let mut more: Vec<_> =
                users.filter_map(|&(user, offset)| Some((user, u32::try_from(i64::from(at) + offset).ok()?))).collect();
            if let Some(&home) = self.homes.get(&vector)
                && told.insert((home, at))
            {
                let has_bits_used = |member: TermId| {
                    let mut users = self.users.get(&member).into_iter().flatten();
                    let is_assembled = !sources(terms, member).is_empty();
                    users.any(|user| self.takes_cuts(terms, user.0)) || (is_assembled && self.takes_cuts(terms, member))
                };
                let members = self.groups[home].members.iter().filter(|&&member| has_bits_used(member));
                more.extend(members.map(|&member| (member, at)));
            }
            self.wanted_cuts.extend(more);
        }
        found
    }

    /// Splits each slice of a bit-vector that has some of the new cuts, and defines the parts by the bit-vector's arguments.
    fn split(
        &mut self,
        terms: &mut Terms,
        vector: TermId,
        new: &BTreeSet<u32>,
        rules: &mut Vec<BitVectorRule>,
        applications: &mut Vec<TermId>,
    ) {
        let old = self.cuts.entry(vector).or_default();
        let edges: Vec<_> = [0].into_iter().chain(old.iter().copied()).chain([terms.width(vector)]).collect();
        old.extend(new);
        for edge in edges.windows(2) {
            let cuts: Vec<_> = new.range(edge[0]..edge[1]).map(|at| at - edge[0]).collect();
            let whole = terms.slice(vector, edge[0], edge[1]);
            for part in self.divide(terms, whole, cuts, whole != vector, rules) {
                let Some(inner) = terms.moved_inwards(part) else { continue };
                rules.push(BitVectorRule::Slice { t: part });
                if range(terms, inner).is_some() {
                    self.wanted_ties.push(inner);
                } else if terms.bit_vector_op(inner).is_some() {
                    self.wanted_ties.extend(terms.args(inner).iter().filter(|&&arg| range(terms, arg).is_some()));
                    applications.push(inner);
                }
            }
        }
    }

    /// Makes an `extract`, whose argument has been cut at its ends, the sum of the slices between them.
    fn assemble(&mut self, terms: &mut Terms, extract: TermId, rules: &mut Vec<BitVectorRule>) {
        let Some((vector, low, end)) = range(terms, extract) else { return };
        if !self.tied.insert(extract) {
            return;
        }
        if terms.bits(vector).is_some() || end - low == terms.width(vector) {
            return rules.push(BitVectorRule::Slice { t: extract });
        }
        let cuts = self.cuts[&vector].range(low + 1..end).map(|at| at - low).collect();
        self.divide(terms, extract, cuts, true, rules);
    }

    /// Adds that a bit-vector is the sum of its parts, and returns them. Those of an `extract` can be `lifted` to its argument.
    fn divide(
        &mut self,
        terms: &mut Terms,
        t: TermId,
        cuts: Vec<u32>,
        lifted: bool,
        rules: &mut Vec<BitVectorRule>,
    ) -> Vec<TermId> {
        if cuts.is_empty() {
            return Vec::new();
        }
        let (width, mut parts) = (terms.width(t), Vec::new());
        for (&low, &end) in [0].iter().chain(&cuts).zip(cuts.iter().chain([&width])) {
            let mut part = terms.slice(t, low, end);
            if lifted {
                self.tied.insert(part);
                rules.push(BitVectorRule::Slice { t: part });
                part = terms.moved_inwards(part).expect("a slice of a slice is a slice");
            }
            self.tied.insert(part);
            parts.push(part);
        }
        rules.push(BitVectorRule::Split { t, view: self.views.of(terms, t), cuts: cuts.into() });
        parts
    }
}
