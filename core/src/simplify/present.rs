//! Writes normal formulas as a person would: `(< x y)` for `(not (<= (- y x) 0))`, and `len`, `mod` and `(_ diff n)`
//! for what they stand for.

use crate::proof::Literal;
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Map, Number, Op, SortId, TermId, Terms};

/// From so many negated constants on, a conjunction is shorter with one `not` for them all.
const MANY_DENIALS: usize = 4;

pub(crate) fn present(rewriter: &mut Rewriter, formulas: &[TermId]) -> Vec<TermId> {
    let subterms = rewriter.terms.subterms_unless(formulas, |term| rewriter.is_nest(term));
    let nests = subterms.iter().flat_map(|&term| rewriter.terms.args(term)).filter(|&&arg| rewriter.is_nest(arg));
    let images = nests.map(|&nest| (nest, nest)).collect();
    let mut writer = Writer { rewriter, images, constants: Map::default(), uses: Map::default() };
    for &term in &subterms {
        let terms = &writer.rewriter.terms;
        terms.args(term).iter().for_each(|&arg| *writer.uses.entry(arg).or_default() += 1);
        if terms.is_numeric_atom(term) && terms.number(terms.args(term)[1]).is_some_and(|bound| !bound.is_zero()) {
            *writer.constants.entry(terms.args(term)[0]).or_default() += 1;
        }
    }
    let terms = &writer.rewriter.terms;
    let parents = subterms.iter().filter(|&&term| terms.op(term) != Op::Not);
    let affirmed = crate::terms::Set::from_iter(parents.flat_map(|&term| terms.args(term)).chain(formulas).copied());
    for term in subterms {
        let literal = writer.rewriter.terms.signed_atom(term);
        let image =
            if literal.is_positive() || !affirmed.contains(&literal.atom()) { writer.write(literal) } else { None };
        let image = image.unwrap_or_else(|| writer.copy(term));
        writer.images.insert(term, image);
    }
    formulas.iter().map(|formula| writer.images[formula]).collect()
}

struct Writer<'a> {
    rewriter: &'a mut Rewriter,
    images: Map<TermId, TermId>,
    /// By sum: with how many numerals other than 0 it is compared.
    constants: Map<TermId, u32>,
    /// By term: how often it is an argument.
    uses: Map<TermId, u32>,
}

impl Writer<'_> {
    fn args(&self, term: TermId) -> Vec<TermId> {
        self.rewriter.terms.args(term).iter().map(|arg| self.images[arg]).collect()
    }

    fn copy(&mut self, term: TermId) -> TermId {
        let args = self.args(term);
        match self.rewriter.terms.op(term) {
            // An atom may have turned out to be constant.
            op @ (Op::And | Op::Or) if args.iter().any(|&arg| arg <= TermId::FALSE) => {
                self.rewriter.plain_junction(op, &args)
            }
            Op::Not => self.rewriter.not(args[0]),
            Op::And => conjunction(&mut self.rewriter.terms, args),
            Op::Or => self.implication(term, &args).unwrap_or_else(|| self.rewriter.terms.with_args(term, &args)),
            _ => self.rewriter.terms.with_args(term, &args),
        }
    }

    /// Writes `(=> (and p q) r)` and `(not (and p q))` for disjunctions whose negations nothing else uses.
    fn implication(&mut self, disjunction: TermId, args: &[TermId]) -> Option<TermId> {
        let terms = &mut self.rewriter.terms;
        let is_denial = |&(own, image): &(&TermId, &TermId)| self.uses[own] == 1 && terms.op(*image) == Op::Not;
        let (denials, others): (Vec<_>, Vec<_>) = terms.args(disjunction).iter().zip(args).partition(is_denial);
        let premises: Vec<_> = denials.iter().map(|denial| terms.args(*denial.1)[0]).collect();
        let conclusion = others.first().map(|other| *other.1);
        let premise = match premises[..] {
            _ if others.len() > 1 => return None,
            [] => return None,
            [only] => only,
            _ => terms.apply(Op::And, &premises),
        };
        Some(match conclusion {
            Some(conclusion) => terms.apply(Op::Implies, &[premise, conclusion]),
            None => terms.apply(Op::Not, &[premise]),
        })
    }

    /// A better way to write a term, or a negated atom, if there is one.
    fn write(&mut self, literal: Literal) -> Option<TermId> {
        let (atom, args) = (literal.atom(), self.args(literal.atom()));
        let terms = &mut self.rewriter.terms;
        match (terms.op(atom), &args[..]) {
            (Op::Eq | Op::Le | Op::Lt, _) if terms.is_numeric_atom(atom) => {
                Some(self.comparison(literal, args[0], args[1]))
            }
            (Op::Eq, &[a, b]) => Some(relate(terms, if literal.is_positive() { Op::Eq } else { Op::Distinct }, [a, b])),
            (Op::Diff, &[a, b] | &[b, a]) if terms.op(b) == Op::Empty => Some(terms.apply(Op::Len, &[a])),
            (Op::Diff, &[a, b]) => iterated_diff(terms, a, b),
            _ => None,
        }
    }

    fn comparison(&mut self, literal: Literal, sum: TermId, bound: TermId) -> TermId {
        let terms = &mut self.rewriter.terms;
        let (sort, atom) = (terms.sort(sum), literal.atom());
        let mut form = with_remainders(terms, terms.difference(sum, bound));
        let mut op = match (terms.op(atom), literal.is_positive()) {
            (op, true) => op,
            (Op::Eq, false) => Op::Distinct,
            (Op::Le, false) => Op::Gt,
            _ => Op::Ge,
        };
        if form.is_constant() {
            let truth = match terms.op(atom) {
                Op::Eq => self.rewriter.is_zero(form),
                own => self.rewriter.compare(form, own == Op::Lt),
            };
            return if literal.is_positive() { truth } else { self.rewriter.not(truth) };
        }
        if self.rewriter.is_discrete(&form) && op.is_comparison() && form.constant.is_one() {
            (form.constant, op) = (Number::ZERO, if op == Op::Le { Op::Lt } else { Op::Ge });
        }
        let terms = &mut self.rewriter.terms;
        // What is never negative is at most 0 only by being 0.
        if let ([(leaf, factor)], Op::Le) = (&form.monomials[..], op)
            && factor.is_positive()
            && form.constant.is_zero()
            && (terms.op(*leaf) == Op::Mod && terms.divisor(*leaf).is_some()
                || matches!(terms.op(*leaf), Op::Diff | Op::IteratedDiff(_) | Op::Len))
        {
            op = Op::Eq;
        }
        // A sum that is compared with several numerals is written once.
        let is_repeated = self.constants.get(&terms.args(atom)[0]).is_some_and(|&count| count > 1);
        let sides = if is_repeated && !form.constant.is_zero() {
            let bound = terms.numeral(-&std::mem::take(&mut form.constant), sort);
            [terms.sum(&form, sort), bound]
        } else {
            terms.sides(form, sort)
        };
        relate(terms, op, sides)
    }
}

/// Writes `(not (or p q r s))` for the flags that are all false, such as the locations at which a program is not.
fn conjunction(terms: &mut Terms, mut parts: Vec<TermId>) -> TermId {
    let is_denial = |part: &TermId| terms.op(*part) == Op::Not && terms.is_constant(terms.args(*part)[0]);
    if parts.iter().filter(|part| is_denial(part)).count() >= MANY_DENIALS {
        let flags: Vec<_> = parts.extract_if(.., |part| is_denial(part)).map(|part| terms.args(part)[0]).collect();
        let any = terms.apply(Op::Or, &flags);
        parts.insert(0, terms.apply(Op::Not, &[any]));
    }
    if let [only] = parts[..] { only } else { terms.apply(Op::And, &parts) }
}

/// Puts a cell or a diff on the left, and a plain constant on the right. Some clients cannot read `distinct`.
fn relate(terms: &mut Terms, op: Op, [left, right]: [TermId; 2]) -> TermId {
    if op == Op::Distinct {
        let equality = relate(terms, Op::Eq, [left, right]);
        return terms.apply(Op::Not, &[equality]);
    }
    let is_subject = terms.op(right) == Op::Select || terms.op(right).is_difference();
    if !(is_subject && terms.args(left).is_empty()) {
        return terms.apply(op, &[left, right]);
    }
    let mirrors = [(Op::Le, Op::Ge), (Op::Ge, Op::Le), (Op::Lt, Op::Gt), (Op::Gt, Op::Lt)];
    terms.apply(mirrors.into_iter().find(|pair| pair.0 == op).map_or(op, |pair| pair.1), &[right, left])
}

/// Puts `t - mod(t, m)` for `m·div(t, m)` where that leaves no more leaves.
fn with_remainders(terms: &mut Terms, mut form: Linear) -> Linear {
    for (quotient, factor) in form.monomials.clone() {
        let Some(divisor) = (terms.op(quotient) == Op::Div).then(|| terms.divisor(quotient).cloned()).flatten() else {
            continue;
        };
        let (args, times) = (terms.unpack::<2>(quotient), &factor / &divisor);
        let zero = terms.linear(args[0]).minus(&Linear::leaf(terms.make(Op::Mod, &args, SortId::INT)));
        let other = form.plus(&times, &zero.plus(&-&divisor, &Linear::leaf(quotient)));
        if times.is_integer() && other.monomials.len() < form.monomials.len() {
            form = other;
        }
    }
    form
}

/// `diff(a, patch(a, b', diff_n(a, b)))` is `diff_n+1(a, b)`, if `b'` is `b` with the first `n - 1` patches.
fn iterated_diff(terms: &mut Terms, a: TermId, patched: TermId) -> Option<TermId> {
    let (mut b, mut names) = (patched, Vec::new());
    while let (Op::Store, &[below, index, _]) = (terms.op(b), terms.args(b)) {
        let is_name = matches!(terms.op(index), Op::Diff | Op::IteratedDiff(_)) && terms.args(index)[0] == a;
        if !is_name || terms.patch(a, below, index) != b {
            break;
        }
        names.push(index);
        b = below;
    }
    let op = |n: u32| if n == 1 { Op::Diff } else { Op::IteratedDiff(n) };
    let is_in_order =
        (1..).zip(names.iter().rev()).all(|(n, &name)| terms.op(name) == op(n) && terms.args(name) == [a, b]);
    (is_in_order && names.len() < 100).then(|| terms.apply(op(names.len() as u32 + 1), &[a, b]))
}
