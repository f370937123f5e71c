//! Rewrites formulas about the numbers of bit-vectors as formulas about the bit-vectors.

use super::Views;
use super::exact::{Exact, TooWide};
use super::regroup::{bit_equation, regroup};
use super::sets::ValueSets;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::terms::{Interval, Linear, Map, Op, Set, SortId, TermId, Terms, WordOp};
use crate::theories::Strategy;

pub(super) const TOO_WIDE: Stop = Stop::Incomplete("an interpolant needs a bit-vector that is past the limit of width");

/// Bounds on the numbers of bit-vectors.
type Known = Map<TermId, Interval>;

/// Equivalent formulas with no integer that is computed from bit-vectors alone.
pub(super) fn restate(
    terms: &mut Terms,
    formulas: &[TermId],
    strategy: &Strategy,
    budget: &Budget,
) -> Result<Vec<TermId>, Stop> {
    if !terms.subterms(formulas).into_iter().any(|term| terms.is_bit_vector(term)) {
        return Ok(formulas.to_vec());
    }
    let restated: Result<_, _> =
        formulas.iter().map(|&formula| restate_formula(terms, &strategy.views, formula, budget)).collect();
    restated.map_err(|TooWide| TOO_WIDE)
}

/// The same by subterm, with all connectives left as they are. Empty if there are no bit-vectors.
pub(super) fn restate_atoms(
    terms: &mut Terms,
    formulas: &[TermId],
    strategy: &Strategy,
) -> Result<Map<TermId, TermId>, Stop> {
    if !(0..terms.len()).any(|term| terms.is_bit_vector(TermId::new(term))) {
        return Ok(Map::default());
    }
    let mut restater = Restater { keeps_connectives: true, ..Restater::new(terms, &strategy.views, &Known::default()) };
    formulas.iter().try_for_each(|&formula| restater.restate(formula).map(drop)).map_err(|TooWide| TOO_WIDE)?;
    Ok(restater.images)
}

/// The arguments of a junction that bound one bit-vector give its value to the others, or show which of their sums cannot
/// wrap around. `known` has the bounds from the junctions above, and `fuel` how many more are entered.
fn in_context(
    terms: &mut Terms,
    views: &Views,
    formula: TermId,
    known: &Known,
    fuel: &mut u32,
) -> Result<TermId, TooWide> {
    let (op, args) = (terms.op(formula), terms.args(formula).to_vec());
    let mut outer = Restater::new(terms, views, known);
    if !matches!(op, Op::And | Op::Or) || *fuel == 0 {
        return outer.restate(formula);
    }
    *fuel -= 1;
    let (mut bounding, mut plain, mut nested, mut inner) = (Vec::new(), Vec::new(), Vec::new(), known.clone());
    for arg in args {
        outer.restate(arg)?;
        match outer.sets.of(arg).map(|values| values.bounds(op == Op::And)) {
            Some(Some((leaf, Interval { low, high }))) => {
                let meet = inner.entry(leaf).or_insert_with(|| Interval { low: low.clone(), high: high.clone() });
                (meet.low, meet.high) = (low.max(meet.low.clone()), high.min(meet.high.clone()));
                bounding.push(arg);
            }
            None if matches!(outer.exact.terms.op(arg), Op::And | Op::Or) => nested.push(arg),
            _ => plain.push(arg),
        }
    }
    if inner.values().any(|interval| interval.low > interval.high) {
        return Ok(TermId::from_bool(op == Op::Or));
    }
    let [bounding, plain] = [bounding, plain].map(|parts| junction(outer.exact.terms, op, parts));
    let mut parts = vec![outer.restate(bounding)?, Restater::new(terms, views, &inner).restate(plain)?];
    for part in nested {
        parts.push(in_context(terms, views, part, &inner, fuel)?);
    }
    Ok(junction(terms, op, parts))
}

/// Context can undo sharing, so it counts only if it gains.
fn restate_formula(terms: &mut Terms, views: &Views, formula: TermId, budget: &Budget) -> Result<TermId, TooWide> {
    let plain = Restater::new(terms, views, &Known::default()).restate(formula)?;
    if !terms.is_junction(formula) || !budget.allows(Heuristic::RestateInContext) {
        return Ok(plain);
    }
    let options = &budget.options().theories;
    let is_small = terms.subterms(&[formula]).len() <= options.small_restated_formula;
    let mut fuel = if is_small { options.restated_junctions } else { 1 };
    let informed = in_context(terms, views, formula, &Known::default(), &mut fuel)?;
    Ok(if terms.size(&[informed]) <= terms.size(&[plain]) { informed } else { plain })
}

/// Joins the parts as they come, without those that change nothing.
pub(super) fn junction(terms: &mut Terms, op: Op, parts: Vec<TermId>) -> TermId {
    let (neutral, absorbing) = (TermId::from_bool(op == Op::And), TermId::from_bool(op != Op::And));
    let mut args = Vec::new();
    for part in parts.into_iter().filter(|&part| part != neutral) {
        let is_short = terms.op(part) == op && terms.args(part).len() <= 6;
        if is_short { args.extend(terms.args(part)) } else { args.push(part) }
    }
    let mut seen = Set::default();
    args.retain(|&arg| seen.insert(arg));
    let args = regroup(terms, op, args);
    match args[..] {
        _ if args.contains(&absorbing) => absorbing,
        [] => neutral,
        [only] => only,
        _ => terms.apply(op, &args),
    }
}

fn negation(terms: &mut Terms, formula: TermId) -> TermId {
    match terms.op(formula) {
        Op::True | Op::False => TermId::from_bool(formula == TermId::FALSE),
        Op::Not => terms.args(formula)[0],
        _ => {
            let negation = terms.apply(Op::Not, &[formula]);
            bit_equation(terms, negation).unwrap_or(negation)
        }
    }
}

/// `(bvadd x #x3)` for `(bvadd #x1 (bvadd x #x2))`, and `x` for `(bvadd x #x0)`.
fn with_one_offset(terms: &mut Terms, op: WordOp, args: &[TermId]) -> Option<TermId> {
    let split = |args: &[TermId]| match *args {
        [a, b] => [(a, b), (b, a)].into_iter().find_map(|(base, offset)| Some((base, terms.bits(offset)?.clone()))),
        _ => None,
    };
    if op != WordOp::Add {
        return None;
    }
    let (mut base, mut offset) = split(args)?;
    if terms.bit_vector_op(base) == Some(WordOp::Add)
        && let Some((below, more)) = split(terms.args(base))
    {
        (base, offset) = (below, &offset + &more);
    } else if !offset.is_zero() {
        return None;
    }
    let offset = terms.bit_vector_literal(&offset, terms.width(base));
    Some(if terms.bits(offset)?.is_zero() { base } else { terms.bit_vector(WordOp::Add, &[base, offset]) })
}

struct Restater<'a> {
    exact: Exact<'a>,
    views: &'a Views,
    images: Map<TermId, TermId>,
    /// The leaves of sums that are computed from bit-vectors alone, as forms whose leaves are numbers of restated bit-vectors.
    leaves: Map<TermId, Linear>,
    sets: ValueSets,
    /// Whether only comparisons of numbers and conversions change.
    keeps_connectives: bool,
}

impl<'a> Restater<'a> {
    fn new(terms: &'a mut Terms, views: &'a Views, known: &Known) -> Self {
        let mut fixed: Vec<_> = known.iter().filter(|(_, interval)| interval.low == interval.high).collect();
        fixed.sort_unstable_by_key(|entry| entry.0);
        let mut images = Map::default();
        for (&leaf, interval) in fixed {
            let vector = terms.args(leaf)[0];
            images.insert(vector, terms.bit_vector_literal(&interval.low, terms.width(vector)));
        }
        Self {
            exact: Exact { terms, known: known.clone() },
            views,
            images,
            leaves: Map::default(),
            sets: ValueSets::default(),
            keeps_connectives: false,
        }
    }

    fn restate(&mut self, formula: TermId) -> Result<TermId, TooWide> {
        for term in self.exact.terms.subterms_unless(&[formula], |term| self.images.contains_key(&term)) {
            let args: Vec<_> = self.exact.terms.args(term).iter().map(|arg| self.images[arg]).collect();
            let image = self.image(term, &args)?.unwrap_or_else(|| self.exact.terms.with_args(term, &args));
            if self.exact.terms.sort(term) == SortId::INT
                && !self.exact.terms.is_sum(term)
                && let Some(form) = self.leaf(term, image)?
            {
                self.leaves.insert(term, form);
            }
            self.images.insert(term, image);
        }
        Ok(self.images[&formula])
    }

    /// The form over restated bit-vectors, unless it has another integer.
    fn resolved(&self, form: Linear) -> Option<Linear> {
        let start = Linear::constant(form.constant);
        form.monomials.iter().try_fold(start, |sum, (leaf, factor)| Some(sum.plus(factor, self.leaves.get(leaf)?)))
    }

    fn form(&self, term: TermId) -> Option<Linear> {
        if self.exact.terms.sort(term) != SortId::INT {
            return None;
        }
        self.resolved(self.exact.terms.linear(term))
    }

    /// What stands for a term, if not its operator on the images of its arguments.
    fn image(&mut self, term: TermId, images: &[TermId]) -> Result<Option<TermId>, TooWide> {
        let terms = &mut *self.exact.terms;
        match (terms.op(term), &terms.args(term).to_vec()[..]) {
            (Op::BitVector(WordOp::IntToBv(width)), &[number]) => {
                Ok(self.form(number).map(|form| self.exact.bit_vector(&form, width.into())))
            }
            (_, args) if self.keeps_connectives && args.iter().all(|&arg| terms.sort(arg) != SortId::INT) => Ok(None),
            (op @ (Op::Eq | Op::Distinct), &[a, _]) if terms.is_bit_vector(a) => {
                let [a, b] = [images[0], images[1]].map(|vector| terms.operand(vector, self.views.of(terms, vector)));
                let form = terms.difference(a, b);
                if let Some(image) = self.sets.record_offsets(&mut self.exact, term, op, &form)? {
                    return Ok(Some(image));
                }
                self.sets.record(&self.exact, term, op, &form);
                let truth = form.is_constant().then(|| TermId::from_bool(form.constant.is_zero() == (op == Op::Eq)));
                let image = self.exact.terms.with_args(term, images);
                Ok(truth.or_else(|| bit_equation(self.exact.terms, image)))
            }
            (Op::BitVector(op), _) if op.view().is_none() => {
                Ok(terms.fold_bit_vector(op, images).or_else(|| with_one_offset(terms, op, images)))
            }
            (Op::Eq, _) if images.iter().any(|&image| image <= TermId::FALSE) => {
                let (truth, other) = (images[0].min(images[1]), images[0].max(images[1]));
                Ok(Some(if truth == TermId::TRUE { other } else { negation(terms, other) }))
            }
            (op, &[a, b]) if op.is_comparison() || matches!(op, Op::Eq | Op::Distinct) => {
                let (Some(a), Some(b)) = (self.form(a), self.form(b)) else { return Ok(None) };
                let form = self.exact.with_fewer_slices(a.minus(&b));
                if let Some(image) = self.sets.record_offsets(&mut self.exact, term, op, &form)? {
                    return Ok(Some(image));
                }
                self.sets.record(&self.exact, term, op, &form);
                self.exact.compare(op, &form).map(Some)
            }
            (Op::Not, &[inner]) => {
                self.sets.record_negation(term, inner);
                Ok(Some(negation(terms, images[0])))
            }
            (Op::And | Op::Or, _) => self.sets.join(&mut self.exact, term, images).map(Some),
            _ => Ok(None),
        }
    }

    /// The form of an integer that is no sum.
    fn leaf(&mut self, term: TermId, image: TermId) -> Result<Option<Linear>, TooWide> {
        let terms = &mut *self.exact.terms;
        if let Some((vector, view)) = terms.bit_vector_of_number(image) {
            let number = terms.operand(vector, view);
            return Ok(Some(terms.linear(number)));
        }
        let (op, args) = (terms.op(term), terms.args(term).to_vec());
        let numbers = &args[usize::from(op == Op::Ite)..];
        let Some(forms) = numbers.iter().map(|&arg| self.form(arg)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let form = match (op, &forms[..]) {
            (Op::Ite, [a, b]) => self.exact.choice(self.images[&args[0]], a, b)?,
            (Op::Abs, [a]) => {
                let is_negative = self.exact.compare(Op::Lt, a)?;
                self.exact.choice(is_negative, &a.clone().negated(), a)?
            }
            (Op::Div | Op::Mod, [a, b]) if b.is_constant() && !b.constant.is_zero() => {
                self.exact.divided(op, a, &b.constant)?
            }
            (Op::Div | Op::Mod, [a, b]) => self.exact.divided_by_variable(op, a, b)?,
            (Op::Mul, [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |product, factor| self.exact.product(&product, factor))?
            }
            _ => return Ok(None),
        };
        Ok(Some(form))
    }
}
