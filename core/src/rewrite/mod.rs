//! Constructors that keep formulas in a normal form, in which interpolants are built and simplified.
//!
//! A normal formula is made of `and` and `or` over atoms and negated atoms. An atom of arithmetic compares a sum with
//! coprime coefficients, the first positive, to a numeral, by `=`, `<=` or, over the reals only, `<`.

mod arithmetic;
mod bit_vectors;
mod datatypes;

use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, Op, Set, SortId, TermId, Terms, Theory};

/// A junction with no more arguments than this is merged into a parent of its kind. A longer one may be shared.
const SHORT_JUNCTION: usize = 6;
/// An `ite` term is a *nest* if it has so many levels of them, each in the condition of the one above.
const NEST_DEPTH: u32 = 2;

pub(crate) struct Rewriter {
    pub(crate) terms: Terms,
    /// The language that formulas have to stay within.
    pub(crate) language: Theory,
    nests: Set<TermId>,
    normal_forms: Map<TermId, TermId>,
    negations: Map<TermId, TermId>,
}

/// `Or` for `And`, and the reverse.
pub(crate) fn dual(junction: Op) -> Op {
    if junction == Op::And { Op::Or } else { Op::And }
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

    /// The arguments and leaves of the formulas' shared graph: the measure of an answer's size.
    pub(crate) fn size(&self, formulas: &[TermId]) -> usize {
        self.subterms(formulas).into_iter().map(|term| self.args(term).len().max(1)).sum()
    }
}

impl Rewriter {
    pub(crate) fn new(terms: Terms, language: Theory) -> Self {
        Self { terms, language, nests: Set::default(), normal_forms: Map::default(), negations: Map::default() }
    }

    /// Has the nests of these formulas count as normal. To a solver, the normal form of a nest is another circuit, and
    /// finding the two equal can take exponential time.
    pub(crate) fn keeping_nests(mut self, formulas: &[TermId]) -> Self {
        let mut depths: Map<TermId, u32> = Map::default();
        for term in self.terms.subterms(formulas) {
            let depth = |arg: &TermId| depths.get(arg).copied().unwrap_or(0);
            let args = self.terms.args(term);
            let mut own = args.iter().map(depth).max().unwrap_or(0);
            if self.terms.op(term) == Op::Ite && self.terms.sort(term) != SortId::BOOL && !self.terms.is_data(term) {
                own = own.max(depth(&args[0]) + 1);
                if own >= NEST_DEPTH {
                    self.nests.insert(term);
                    self.normal_forms.insert(term, term);
                }
            }
            depths.extend((own > 0).then_some((term, own)));
        }
        self
    }

    /// Whether the term is to stay as it is written.
    pub(crate) fn is_nest(&self, term: TermId) -> bool {
        self.nests.contains(&term)
    }

    /// The normal form of any term.
    pub(crate) fn normalise(&mut self, root: TermId) -> TermId {
        if let Some(&known) = self.normal_forms.get(&root) {
            return known;
        }
        for term in self.terms.subterms_unless(&[root], |term| self.normal_forms.contains_key(&term)) {
            let args: Vec<_> = self.terms.args(term).iter().map(|arg| self.normal_forms[arg]).collect();
            let normal = self.rebuild(term, &args);
            self.normal_forms.insert(term, normal);
        }
        self.normal_forms[&root]
    }

    pub(crate) fn literal(&mut self, literal: Literal) -> TermId {
        let atom = self.normalise(literal.atom());
        if literal.is_positive() { atom } else { self.not(atom) }
    }

    /// The normal form of `term` with these normal arguments in place of its own.
    pub(crate) fn rebuild(&mut self, term: TermId, args: &[TermId]) -> TermId {
        match (self.terms.op(term), args) {
            (_, []) if !self.terms.is_junction(term) => term,
            (op @ (Op::And | Op::Or), _) => self.junction(op, args),
            (Op::Not, &[a]) => self.not(a),
            (Op::Implies, &[a, b]) => self.implies(a, b),
            (Op::Eq, &[a, b]) => self.equal(a, b),
            (Op::Xor, &[a, b]) => self.unequal(a, b),
            (Op::Distinct, _) => {
                let pairs = (0..args.len()).flat_map(|i| (0..i).map(move |j| (args[i], args[j])));
                let parts: Vec<_> = pairs.map(|(a, b)| self.unequal(a, b)).collect();
                self.and(&parts)
            }
            (Op::Ite, &[condition, a, b]) => self.ite(condition, a, b),
            (op @ (Op::Le | Op::Lt), &[a, b]) => self.compare(self.terms.difference(a, b), op == Op::Lt),
            (op @ (Op::Ge | Op::Gt), &[a, b]) => self.compare(self.terms.difference(b, a), op == Op::Gt),
            (Op::BitVector(op), _) => self.word(op, args),
            (op @ (Op::Selector(..) | Op::Tester(_)), &[t]) => self.member(op, t),
            (Op::Select, &[array, index]) => self.select(array, index),
            (Op::Diff, &[a, b]) => self.diff(a, b),
            (Op::Len, &[a]) => {
                let empty = self.terms.empty_like(a);
                self.diff(a, empty)
            }
            _ => {
                let term = self.terms.with_args(term, args);
                if self.terms.is_sum(term) { term } else { self.application(term) }
            }
        }
    }

    /// An application whose arguments are normal, but for their sums.
    fn application(&mut self, term: TermId) -> TermId {
        let args: Vec<_> = self.terms.args(term).to_vec().into_iter().map(|arg| self.argument(arg)).collect();
        let divisor = (self.terms.op(term) == Op::Div).then(|| self.terms.divisor(term)).flatten();
        let quotient = match (self.terms.op(term), divisor.filter(|divisor| divisor.is_positive())) {
            (_, Some(divisor)) => self.terms.linear(args[0]).scaled(&(&Number::ONE / divisor)),
            (Op::ToInt, _) => self.terms.linear(args[0]),
            _ => return self.terms.with_args(term, &args),
        };
        let floor = self.floor(&quotient);
        self.terms.sum(&floor, SortId::INT)
    }

    /// Sums are put in order only here, where they end, so that a long nest of them is walked once.
    pub(crate) fn argument(&mut self, term: TermId) -> TermId {
        if self.terms.is_sum(term) { self.terms.sum(&self.terms.linear(term), self.terms.sort(term)) } else { term }
    }

    pub(crate) fn and(&mut self, parts: &[TermId]) -> TermId {
        self.junction(Op::And, parts)
    }

    pub(crate) fn or(&mut self, parts: &[TermId]) -> TermId {
        self.junction(Op::Or, parts)
    }

    pub(crate) fn implies(&mut self, premise: TermId, conclusion: TermId) -> TermId {
        let denied = self.not(premise);
        self.or(&[denied, conclusion])
    }

    pub(crate) fn junction(&mut self, op: Op, parts: &[TermId]) -> TermId {
        let (neutral, absorbing) = (TermId::from_bool(op == Op::And), TermId::from_bool(op != Op::And));
        if parts.contains(&absorbing) {
            return absorbing;
        }
        let mut proper = parts.iter().copied().filter(|&part| part != neutral);
        let first = proper.next().unwrap_or(neutral);
        if proper.all(|part| part == first) {
            return first;
        }
        let mut args = Vec::with_capacity(parts.len());
        for &part in parts.iter().filter(|&&part| part != neutral) {
            let inner = self.terms.args(part);
            if self.terms.op(part) == op && inner.len() <= SHORT_JUNCTION {
                args.extend(inner)
            } else {
                args.push(part)
            }
        }
        args.sort_unstable();
        args.dedup();
        let is_present = |term: &TermId| args.binary_search(term).is_ok();
        let has = |arg: TermId, op: Op| self.terms.op(arg) == op && self.terms.args(arg).iter().any(is_present);
        if args.iter().any(|&arg| has(arg, Op::Not)) {
            return absorbing;
        }
        match args.iter().copied().filter(|&arg| !has(arg, dual(op))).collect::<Vec<_>>()[..] {
            [only] => only,
            ref kept => self.terms.make(op, kept, SortId::BOOL),
        }
    }

    /// A junction that only drops constants and repetitions, so that its parts stay as they are.
    pub(crate) fn plain_junction(&mut self, op: Op, parts: &[TermId]) -> TermId {
        let (neutral, absorbing) = (TermId::from_bool(op == Op::And), TermId::from_bool(op != Op::And));
        let mut args: Vec<_> = parts.iter().copied().filter(|&part| part != neutral).collect();
        args.sort_unstable();
        args.dedup();
        match args[..] {
            [] => neutral,
            [first, ..] if first == absorbing || args.len() == 1 => first,
            _ => self.terms.make(op, &args, SortId::BOOL),
        }
    }

    pub(crate) fn not(&mut self, formula: TermId) -> TermId {
        if !self.terms.is_junction(formula) {
            return match self.terms.op(formula) {
                Op::True | Op::False => TermId::from_bool(formula == TermId::FALSE),
                Op::Not => self.terms.args(formula)[0],
                _ => self.terms.apply(Op::Not, &[formula]),
            };
        }
        let is_done = |term| !self.terms.is_junction(term) || self.negations.contains_key(&term);
        for term in self.terms.subterms_unless(&[formula], is_done) {
            let args: Vec<_> = self.terms.args(term).to_vec().into_iter().map(|arg| self.not(arg)).collect();
            let negation = self.junction(dual(self.terms.op(term)), &args);
            self.negations.insert(term, negation);
        }
        self.negations[&formula]
    }

    fn ite(&mut self, condition: TermId, a: TermId, b: TermId) -> TermId {
        let (a, b) = (self.argument(a), self.argument(b));
        if condition == TermId::TRUE || a == b {
            a
        } else if condition == TermId::FALSE {
            b
        } else if self.terms.sort(a) == SortId::BOOL {
            let cases = [self.implies(condition, a), self.or(&[condition, b])];
            self.and(&cases)
        } else {
            self.terms.apply(Op::Ite, &[condition, a, b])
        }
    }

    pub(crate) fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        match (a.min(b), a.max(b)) {
            _ if a == b => TermId::TRUE,
            _ if self.terms.sort(a).is_numeric() => self.is_zero(self.terms.difference(a, b)),
            _ if self.are_literals(a, b) => TermId::FALSE,
            (a, b) if self.terms.is_data(a) => self.equal_data(a, b),
            (TermId::TRUE, other) => other,
            (TermId::FALSE, other) => self.not(other),
            (a, b) if self.terms.op(a) == Op::Not => self.unequal(self.terms.args(a)[0], b),
            (a, b) if self.terms.op(b) == Op::Not => self.unequal(a, self.terms.args(b)[0]),
            (a, b) => self.terms.apply(Op::Eq, &[a, b]),
        }
    }

    pub(crate) fn unequal(&mut self, a: TermId, b: TermId) -> TermId {
        let equal = self.equal(a, b);
        self.not(equal)
    }

    /// The theory's `diff`. The paper's is symmetric, but only extensionality can show that, so the order stays.
    pub(crate) fn diff(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b && self.language.is_maxdiff() {
            return self.terms.numeral(Number::ZERO, self.terms.parts_of(a).0);
        }
        self.terms.apply(self.language.diff(), &[a, b])
    }

    /// Reads past the writes that are plainly elsewhere.
    pub(crate) fn select(&mut self, mut array: TermId, index: TermId) -> TermId {
        let index = self.argument(index);
        loop {
            match (self.terms.op(array), self.terms.args(array)) {
                (Op::Const | Op::Empty, _) => return self.terms.filling(array),
                (Op::Store, &[_, at, element]) if at == index && !self.language.is_maxdiff() => return element,
                (Op::Store, &[below, at, _]) if self.plainly_differ(at, index) => array = below,
                _ => return self.terms.select(array, index),
            }
        }
    }

    fn plainly_differ(&self, a: TermId, b: TermId) -> bool {
        let is_offset = |form: Linear| form.is_constant() && !form.constant.is_zero();
        (self.terms.sort(a).is_numeric() && is_offset(self.terms.difference(a, b)))
            || (a != b && self.are_literals(a, b))
    }
}
