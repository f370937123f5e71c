//! Writes normal formulas as a person would: `(< x y)` for `(not (<= (- y x) 0))`, and `len`, `mod` and `(_ diff n)`
//! for what they stand for.

use crate::proof::Literal;
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Map, Number, Op, Set, SortId, TermId, Terms};

/// From so many negated constants on, a conjunction is shorter with one `not` for them all.
const MANY_NEGATED_CONSTANTS: usize = 4;
/// The largest `n` in a `(_ diff n)` that is written. Readers limit it.
const LARGEST_DIFF_INDEX: usize = 100;

/// Equivalent formulas, which are no longer normal.
pub(crate) fn present(rewriter: &mut Rewriter, formulas: &[TermId]) -> Vec<TermId> {
    let subterms = rewriter.terms.subterms_unless(formulas, |term| rewriter.is_deep_ite(term));
    let mut presenter = Presenter::new(rewriter, formulas, &subterms);
    for term in subterms {
        let image = presenter.write(term);
        presenter.images.insert(term, image);
    }
    formulas.iter().map(|formula| presenter.images[formula]).collect()
}

struct Presenter<'a> {
    rewriter: &'a mut Rewriter,
    /// By term: how it is written.
    images: Map<TermId, TermId>,
    /// By sum: with how many numerals other than 0 it is compared.
    bound_counts: Map<TermId, u32>,
    /// By term: how often it is an argument.
    parent_counts: Map<TermId, u32>,
    /// The terms that occur somewhere without a `not` before them.
    positive: Set<TermId>,
}

impl<'a> Presenter<'a> {
    fn new(rewriter: &'a mut Rewriter, formulas: &[TermId], subterms: &[TermId]) -> Self {
        let mut presenter = Self {
            rewriter,
            images: Map::default(),
            bound_counts: Map::default(),
            parent_counts: Map::default(),
            positive: formulas.iter().copied().collect(),
        };
        for &term in subterms {
            presenter.count(term);
        }
        presenter
    }

    fn count(&mut self, term: TermId) {
        let terms = &self.rewriter.terms;
        for &arg in terms.args(term) {
            *self.parent_counts.entry(arg).or_default() += 1;
            if terms.op(term) != Op::Not {
                self.positive.insert(arg);
            }
            if self.rewriter.is_deep_ite(arg) {
                self.images.insert(arg, arg);
            }
        }
        if terms.is_numeric_atom(term) {
            let [sum, bound] = terms.unpack(term);
            if terms.number(bound).is_some_and(|bound| !bound.is_zero()) {
                *self.bound_counts.entry(sum).or_default() += 1;
            }
        }
    }

    /// The image of a term whose arguments have theirs.
    fn write(&mut self, term: TermId) -> TermId {
        let literal = self.rewriter.terms.signed_atom(term);
        // An atom that occurs with both signs is written once, and its negation is then `not` before that.
        if (literal.is_positive() || !self.positive.contains(&literal.atom()))
            && let Some(image) = self.better_spelling(literal)
        {
            return image;
        }
        let args = self.argument_images(term);
        match self.rewriter.terms.op(term) {
            // An atom may have turned out to be constant.
            op @ (Op::And | Op::Or) if args.iter().any(|arg| arg.is_truth_value()) => {
                self.rewriter.plain_junction(op, &args)
            }
            Op::Not => self.rewriter.not(args[0]),
            Op::And => conjunction(&mut self.rewriter.terms, args),
            Op::Or => self.disjunction(term, &args),
            _ => self.rewriter.terms.with_args(term, &args),
        }
    }

    fn argument_images(&self, term: TermId) -> Vec<TermId> {
        self.rewriter.terms.args(term).iter().map(|arg| self.images[arg]).collect()
    }

    /// Writes `(=> (and p q) r)` and `(not (and p q))` where nothing else uses the negations of `p` and `q`.
    fn disjunction(&mut self, disjunction: TermId, images: &[TermId]) -> TermId {
        let terms = &mut self.rewriter.terms;
        let (mut premises, mut conclusions) = (Vec::new(), Vec::new());
        for (arg, &image) in terms.args(disjunction).iter().zip(images) {
            if self.parent_counts[arg] == 1 && terms.op(image) == Op::Not {
                premises.push(terms.args(image)[0]);
            } else {
                conclusions.push(image);
            }
        }
        if premises.is_empty() || conclusions.len() > 1 {
            return terms.with_args(disjunction, images);
        }
        let premise = if let [only] = premises[..] { only } else { terms.apply(Op::And, &premises) };
        match conclusions.first() {
            Some(&conclusion) => terms.apply(Op::Implies, &[premise, conclusion]),
            None => terms.apply(Op::Not, &[premise]),
        }
    }

    /// A better way to write a term, or a negated atom, if there is one.
    fn better_spelling(&mut self, literal: Literal) -> Option<TermId> {
        let (term, args) = (literal.atom(), self.argument_images(literal.atom()));
        let terms = &mut self.rewriter.terms;
        match (terms.op(term), &args[..]) {
            (Op::Eq | Op::Le | Op::Lt, &[sum, bound]) if terms.is_numeric_atom(term) => {
                Some(self.comparison(literal, sum, bound))
            }
            (Op::Eq, &[a, b]) => Some(relate(terms, if literal.is_positive() { Op::Eq } else { Op::Distinct }, [a, b])),
            (Op::Diff, &[a, b] | &[b, a]) if terms.op(b) == Op::Empty => Some(terms.apply(Op::Len, &[a])),
            (Op::Diff, &[a, b]) => iterated_diff(terms, a, b),
            _ => None,
        }
    }

    /// Writes a literal of arithmetic, given the images of its sum and its bound.
    fn comparison(&mut self, literal: Literal, sum: TermId, bound: TermId) -> TermId {
        let terms = &mut self.rewriter.terms;
        let (atom, sort) = (literal.atom(), terms.sort(sum));
        let mut form = with_remainders(terms, terms.difference(sum, bound));
        if form.is_constant() {
            let truth = match terms.op(atom) {
                Op::Eq => self.rewriter.is_zero(form),
                op => self.rewriter.compare(form, op == Op::Lt),
            };
            return self.rewriter.signed(truth, literal.is_positive());
        }

        // The literal is `form op 0`.
        let mut op = match (terms.op(atom), literal.is_positive()) {
            (op, true) => op,
            (Op::Eq, false) => Op::Distinct,
            (Op::Le, false) => Op::Gt,
            (_, false) => Op::Ge,
        };
        // Over the integers `t + 1 ≤ 0` is `t < 0`, and `t + 1 > 0` is `t ≥ 0`.
        if op.is_comparison() && form.constant.is_one() && self.rewriter.is_discrete(&form) {
            form.constant = Number::ZERO;
            op = if op == Op::Le { Op::Lt } else { Op::Ge };
        }
        let terms = &mut self.rewriter.terms;
        if op == Op::Le && is_multiple_of_natural(terms, &form) {
            op = Op::Eq;
        }

        // A sum that is compared with several numerals stays on one side, so that it is written once.
        let is_repeated = self.bound_counts.get(&terms.args(atom)[0]).is_some_and(|&count| count > 1);
        let sides = if is_repeated && !form.constant.is_zero() {
            let bound = terms.numeral(-&std::mem::take(&mut form.constant), sort);
            [terms.sum(&form, sort), bound]
        } else {
            terms.sides(form, sort)
        };
        relate(terms, op, sides)
    }
}

/// Whether the form is a positive multiple of a leaf that is never negative. It is then at most 0 only by being 0.
fn is_multiple_of_natural(terms: &Terms, form: &Linear) -> bool {
    let [(leaf, factor)] = &form.monomials[..] else { return false };
    let is_natural = match terms.op(*leaf) {
        Op::Mod => terms.divisor(*leaf).is_some(),
        Op::Diff | Op::IteratedDiff(_) | Op::Len => true,
        _ => false,
    };
    is_natural && factor.is_positive() && form.constant.is_zero()
}

/// Writes `(not (or p q r s))` for the flags that are all false, such as the locations at which a program is not.
fn conjunction(terms: &mut Terms, mut parts: Vec<TermId>) -> TermId {
    let is_negated_constant = |part: &TermId| terms.op(*part) == Op::Not && terms.is_constant(terms.args(*part)[0]);
    let (negations, others): (Vec<_>, Vec<_>) = parts.iter().copied().partition(is_negated_constant);
    if negations.len() >= MANY_NEGATED_CONSTANTS {
        let flags: Vec<_> = negations.iter().map(|&negation| terms.args(negation)[0]).collect();
        let any = terms.apply(Op::Or, &flags);
        parts = vec![terms.apply(Op::Not, &[any])];
        parts.extend(others);
    }
    if let [only] = parts[..] { only } else { terms.apply(Op::And, &parts) }
}

/// Puts a cell or a diff on the left, and a plain constant on the right. Some clients cannot read `distinct`.
fn relate(terms: &mut Terms, op: Op, [left, right]: [TermId; 2]) -> TermId {
    if op == Op::Distinct {
        let equality = relate(terms, Op::Eq, [left, right]);
        return terms.apply(Op::Not, &[equality]);
    }
    let is_right_the_subject = terms.op(right) == Op::Select || terms.op(right).is_difference();
    if !is_right_the_subject || !terms.args(left).is_empty() {
        return terms.apply(op, &[left, right]);
    }
    terms.apply(op.mirrored(), &[right, left])
}

/// Puts `t - mod(t, m)` for `m·div(t, m)` where that leaves fewer leaves.
fn with_remainders(terms: &mut Terms, mut form: Linear) -> Linear {
    for (quotient, factor) in form.monomials.clone() {
        if terms.op(quotient) != Op::Div {
            continue;
        }
        let Some(divisor) = terms.divisor(quotient).cloned() else { continue };
        let args: [TermId; 2] = terms.unpack(quotient);
        let remainder = terms.make(Op::Mod, &args, SortId::INT);
        // `t - mod(t, m) - m·div(t, m)`
        let zero = terms.linear(args[0]).minus(&Linear::leaf(remainder)).plus(&-&divisor, &Linear::leaf(quotient));
        let times = &factor / &divisor;
        let other = form.plus(&times, &zero);
        if times.is_integer() && other.monomials.len() < form.monomials.len() {
            form = other;
        }
    }
    form
}

/// `diff(a, patched)` is `diff_n+1(a, b)` if `patched` is `b` with the cells of `a` at `diff_1(a, b)` to `diff_n(a,
/// b)`.
fn iterated_diff(terms: &mut Terms, a: TermId, patched: TermId) -> Option<TermId> {
    // Takes the patches off, the last first.
    let (mut b, mut names) = (patched, Vec::new());
    while let (Op::Store, &[below, index, _]) = (terms.op(b), terms.args(b)) {
        let is_name = matches!(terms.op(index), Op::Diff | Op::IteratedDiff(_)) && terms.args(index)[0] == a;
        if !is_name || terms.patch(a, below, index) != b {
            break;
        }
        names.push(index);
        b = below;
    }
    let nth_diff = |n: usize| if n == 1 { Op::Diff } else { Op::IteratedDiff(n as u32) };
    let is_nth_name = |(n, &name)| terms.op(name) == nth_diff(n) && terms.args(name) == [a, b];
    if names.len() >= LARGEST_DIFF_INDEX || !(1..).zip(names.iter().rev()).all(is_nth_name) {
        return None;
    }
    Some(terms.apply(nth_diff(names.len() + 1), &[a, b]))
}
