//! Eliminates the constants that only one conjunction uses, and defines.
//!
//! A transition relation is often a disjunction of rules, each with its own copies of the state. Without the copies
//! the rules share their atoms, and the search learns about all of them at once.

use super::simplify;
use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Map, Number, Op, Set, SortId, TermId, Terms, Visited};

const DEEPEST: u32 = 12;
const MOST_ROUNDS: usize = 4;
/// The work that an assertion may cost for each of its terms. Past that it stays as it is.
const WORK_PER_TERM: u64 = 100;

pub(crate) struct Substitution {
    /// Each follows from its assertion, and is that assertion if the eliminated constants have these values.
    pub(crate) formulas: Vec<TermId>,
    /// Each value may use the constants that are eliminated after it.
    pub(crate) definitions: Vec<(TermId, TermId)>,
}

fn constants(terms: &Terms, formula: TermId) -> impl Iterator<Item = TermId> {
    terms.subterms(&[formula]).into_iter().filter(|&term| terms.is_constant(term))
}

/// For each formula, those of its constants that are `eligible` and that no other has.
fn private_constants(terms: &Terms, formulas: &[TermId], eligible: impl Fn(TermId) -> bool) -> Vec<Set<TermId>> {
    let mut owners = Map::default();
    for (position, &formula) in formulas.iter().enumerate() {
        for constant in constants(terms, formula).filter(|&constant| eligible(constant)) {
            owners.entry(constant).and_modify(|owner| *owner = None).or_insert(Some(position));
        }
    }
    let mut private = vec![Set::default(); formulas.len()];
    owners
        .into_iter()
        .for_each(|(constant, owner)| owner.into_iter().for_each(|owner: usize| _ = private[owner].insert(constant)));
    private
}

/// Whether a disjunct has equalities among its conjuncts. Outside disjunctions the solver eliminates them by itself.
fn has_rules(terms: &Terms, subterms: &[TermId]) -> bool {
    let is_rule =
        |&term: &TermId| terms.op(term) == Op::And && terms.args(term).iter().any(|&arg| terms.op(arg) == Op::Eq);
    subterms
        .iter()
        .any(|&term| matches!(terms.op(term), Op::Or | Op::Implies | Op::Ite) && terms.args(term).iter().any(is_rule))
}

pub(crate) fn substitute_definitions(
    rewriter: &mut Rewriter,
    assertions: &[TermId],
    budget: &mut Budget,
) -> Result<Substitution, Stop> {
    let mut projection = Substitution { formulas: assertions.to_vec(), definitions: Vec::new() };
    if !has_rules(&rewriter.terms, &rewriter.terms.subterms(assertions)) {
        return Ok(projection);
    }
    for (formula, private) in
        projection.formulas.iter_mut().zip(private_constants(&rewriter.terms, assertions, |_| true))
    {
        let subterms = rewriter.terms.subterms(&[*formula]);
        if private.is_empty() || !has_rules(&rewriter.terms, &subterms) {
            continue;
        }
        let outcome = budget.attempt(WORK_PER_TERM * subterms.len() as u64, |budget| {
            Projector { rewriter, budget, definitions: Vec::new() }.run(*formula, &private)
        })?;
        if let Some((projected, mut definitions)) = outcome {
            *formula = projected;
            projection.definitions.append(&mut definitions);
        }
    }
    Ok(projection)
}

/// A normal formula without those of the constants that are `local` and that it defines.
pub(crate) fn eliminate_locals(
    rewriter: &mut Rewriter,
    formula: TermId,
    is_local: impl Fn(TermId) -> bool,
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    let local = constants(&rewriter.terms, formula).filter(|&constant| is_local(constant)).collect();
    let normal = rewriter.normalise(formula);
    Projector { rewriter, budget, definitions: Vec::new() }.descend(normal, &local, DEEPEST)
}

struct Projector<'a> {
    rewriter: &'a mut Rewriter,
    budget: &'a mut Budget,
    definitions: Vec<(TermId, TermId)>,
}

impl Projector<'_> {
    /// Simplification gathers what stands under one guard, and so makes more constants private.
    fn run(mut self, assertion: TermId, private: &Set<TermId>) -> Result<(TermId, Vec<(TermId, TermId)>), Stop> {
        let mut formula = self.rewriter.normalise(assertion);
        for round in 0..MOST_ROUNDS {
            let known = self.definitions.len();
            formula = self.descend(formula, private, DEEPEST)?;
            if round > 0 && self.definitions.len() == known {
                break;
            }
            formula = simplify(self.rewriter, formula, self.budget)?;
        }
        // The e-graph needs the sides of an equality, not their difference.
        let formula = self.rewriter.terms.rewrite(formula, &mut Map::default(), |terms, term, args| match args {
            &[sum, bound] if terms.op(term) == Op::Eq && terms.is_numeric_atom(term) => {
                let sides = terms.sides(terms.difference(sum, bound), terms.sort(sum));
                terms.apply(Op::Eq, &sides)
            }
            _ => terms.with_args(term, args),
        });
        Ok((formula, self.definitions))
    }

    /// `private` holds the constants that occur nowhere outside `formula`.
    fn descend(&mut self, mut formula: TermId, private: &Set<TermId>, depth: u32) -> Result<TermId, Stop> {
        if private.is_empty() || depth == 0 {
            return Ok(formula);
        }
        while let Some(reduced) = self.eliminate(formula, private)? {
            formula = reduced;
        }
        let terms = &self.rewriter.terms;
        if !terms.is_junction(formula) {
            return Ok(formula);
        }
        let mut args = terms.args(formula).to_vec();
        let private = private_constants(terms, &args, |constant| private.contains(&constant));
        self.budget.spend(2 * args.len() as u64)?;
        for (arg, private) in args.iter_mut().zip(private) {
            *arg = self.descend(*arg, &private, depth - 1)?;
        }
        Ok(self.rewriter.rebuild(formula, &args))
    }

    /// Substitutes, all at once, the private constants that the conjuncts define without a cycle.
    fn eliminate(&mut self, formula: TermId, private: &Set<TermId>) -> Result<Option<TermId>, Stop> {
        let terms = &self.rewriter.terms;
        let mut conjuncts = terms.subterms_unless(&[formula], |term| terms.op(term) != Op::And);
        conjuncts = conjuncts.iter().flat_map(|&term| terms.args(term)).chain([&formula]).copied().collect();
        let mut values: Map<TermId, TermId> = Map::default();
        for conjunct in conjuncts {
            if let Some((constant, value)) =
                self.solve(conjunct, |constant| private.contains(&constant) && !values.contains_key(&constant))
                && !self.reached(&values, value)?.contains(&constant)
            {
                values.insert(constant, value);
            }
        }
        if values.is_empty() {
            return Ok(None);
        }
        let (mut images, known) = (Map::default(), self.definitions.len());
        for term in self.reached(&values, formula)? {
            let args: Vec<_> = self.rewriter.terms.args(term).iter().map(|arg| images[arg]).collect();
            let image = match values.get(&term) {
                Some(value) => images[value],
                None if args == self.rewriter.terms.args(term) => term,
                None => self.rewriter.rebuild(term, &args),
            };
            self.definitions.extend(values.contains_key(&term).then_some((term, image)));
            images.insert(term, image);
        }
        debug_assert_eq!(self.definitions.len(), known + values.len());
        Ok(Some(images[&formula]))
    }

    /// The subterms of `root` and of the values of its constants, each after those that it depends on.
    fn reached(&mut self, values: &Map<TermId, TermId>, root: TermId) -> Result<Vec<TermId>, Stop> {
        let (mut order, mut seen, mut stack) =
            (Vec::new(), Visited::below(self.rewriter.terms.len()), vec![(root, false)]);
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                order.push(term);
            } else if seen.insert(term) {
                stack.push((term, true));
                stack.extend(self.rewriter.terms.args(term).iter().chain(values.get(&term)).map(|&next| (next, false)));
            }
        }
        self.budget.spend(order.len() as u64 / 2).map(|()| order)
    }

    /// A constant that is `open` and the value that this literal gives it.
    fn solve(&mut self, formula: TermId, open: impl Fn(TermId) -> bool) -> Option<(TermId, TermId)> {
        let terms = &mut self.rewriter.terms;
        let literal = terms.signed_atom(formula);
        if open(literal.atom()) {
            return Some((literal.atom(), TermId::from_bool(literal.is_positive())));
        }
        let (Op::Eq, &[a, b]) = (terms.op(literal.atom()), terms.args(literal.atom())) else { return None };
        if !terms.sort(a).is_numeric() {
            let (constant, value) = [(b, a), (a, b)].into_iter().find(|pair| open(pair.0))?;
            let is_boolean = terms.sort(a) == SortId::BOOL;
            return if literal.is_positive() {
                Some((constant, value))
            } else {
                is_boolean.then(|| (constant, self.rewriter.not(value)))
            };
        }
        let form = Some(terms.difference(a, b)).filter(|_| literal.is_positive())?;
        let is_solvable = |(leaf, factor): &&(TermId, Number)| {
            open(*leaf) && (terms.sort(*leaf) == SortId::REAL || (factor.is_unit() && terms.is_integral(&form)))
        };
        let (constant, factor) = form.monomials.iter().rev().find(is_solvable)?;
        let value = Linear::leaf(*constant).plus(&(&Number::MINUS_ONE / factor), &form);
        Some((*constant, terms.sum(&value, terms.sort(*constant))))
    }
}
