//! Eliminates the constants that only one conjunction uses, and defines.
//!
//! A transition relation is often a disjunction of rules, each with its own copies of the state. Without the copies
//! the rules share their atoms, and the search learns about all of them at once.
//!
//! A constant is *private* to a formula if it occurs nowhere outside it.

use super::simplify;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Map, Number, Op, Set, SortId, TermId, Terms, Visited};

/// Definitions are sought under no more junctions than this, which bounds the stack.
const DEEPEST: u32 = 12;

/// A constant and its value.
type DefinedConstant = (TermId, TermId);

pub(crate) struct Substitution {
    /// Each follows from its assertion, and is that assertion if the eliminated constants have these values.
    pub(crate) formulas: Vec<TermId>,
    /// Each value may use the constants that are eliminated after it.
    pub(crate) definitions: Vec<DefinedConstant>,
}

/// An assertion for which this would cost too much stays as it is.
pub(crate) fn substitute_definitions(
    rewriter: &mut Rewriter,
    assertions: &[TermId],
    budget: &mut Budget,
) -> Result<Substitution, Stop> {
    let mut substitution = Substitution { formulas: assertions.to_vec(), definitions: Vec::new() };
    let (all, long_chain) = (rewriter.terms.subterms(assertions), budget.options().theories.long_chain);
    if !has_rules(&rewriter.terms, &all) && chain_links(rewriter, &all, |_| true) < long_chain {
        return Ok(substitution);
    }
    let private = private_constants(&rewriter.terms, assertions, |_| true, budget)?;
    let all_private: Set<_> = private.iter().flatten().collect();
    let has_long_chain = chain_links(rewriter, &all, |constant| all_private.contains(&constant)) >= long_chain;
    for (formula, private) in substitution.formulas.iter_mut().zip(private) {
        if private.is_empty() {
            continue;
        }
        let subterms = rewriter.terms.subterms(&[*formula]);
        let is_wanted = if has_rules(&rewriter.terms, &subterms) {
            budget.allows(Heuristic::SubstituteDefinitions)
        } else {
            has_long_chain
                && chain_links(rewriter, &subterms, |constant| private.contains(&constant)) > 0
                && budget.allows(Heuristic::CollapseChains)
        };
        if !is_wanted {
            continue;
        }
        let allowance = budget.options().interpolation.substitution_work_per_term * subterms.len() as u64;
        let outcome = budget.attempt(allowance, |budget| Eliminator::new(rewriter, budget).run(*formula, &private))?;
        if let Some((reduced, definitions)) = outcome {
            *formula = reduced;
            substitution.definitions.extend(definitions);
        }
    }
    Ok(substitution)
}

/// A normal formula without those of the constants that are local and that it defines.
pub(crate) fn eliminate_locals(
    rewriter: &mut Rewriter,
    formula: TermId,
    is_local: impl Fn(TermId) -> bool,
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    let subterms = rewriter.terms.subterms(&[formula]);
    let locals = subterms.into_iter().filter(|&term| rewriter.terms.is_constant(term) && is_local(term)).collect();
    let normal = rewriter.normalise_within(formula, budget)?;
    Eliminator::new(rewriter, budget).eliminate_throughout(normal, &locals, DEEPEST)
}

/// For each formula, those of its constants that are eligible and that no other has.
fn private_constants(
    terms: &Terms,
    formulas: &[TermId],
    is_eligible: impl Fn(TermId) -> bool,
    budget: &mut Budget,
) -> Result<Vec<Set<TermId>>, Stop> {
    // By constant: the position of its formula, or `None` if it has several.
    let mut owners: Map<TermId, Option<usize>> = Map::default();
    for (position, &formula) in formulas.iter().enumerate() {
        let subterms = terms.subterms(&[formula]);
        budget.spend(subterms.len() as u64 / 64)?;
        for constant in subterms.into_iter().filter(|&term| terms.is_constant(term) && is_eligible(term)) {
            owners.entry(constant).and_modify(|owner| *owner = None).or_insert(Some(position));
        }
    }
    let mut private = vec![Set::default(); formulas.len()];
    for (constant, owner) in owners {
        if let Some(position) = owner {
            private[position].insert(constant);
        }
    }
    Ok(private)
}

/// Whether a disjunct has equalities among its conjuncts. Outside disjunctions the solver eliminates them by itself.
fn has_rules(terms: &Terms, subterms: &[TermId]) -> bool {
    let is_equality = |&term: &TermId| terms.op(term) == Op::Eq;
    let is_rule = |&term: &TermId| terms.op(term) == Op::And && terms.args(term).iter().any(is_equality);
    let has_cases = |term: TermId| matches!(terms.op(term), Op::Or | Op::Implies | Op::Ite);
    subterms.iter().any(|&term| has_cases(term) && terms.args(term).iter().any(is_rule))
}

/// How many eligible constants are defined by terms that collapse when each is put into the next.
fn chain_links(rewriter: &Rewriter, subterms: &[TermId], is_eligible: impl Fn(TermId) -> bool) -> usize {
    let terms = &rewriter.terms;
    let defines =
        |constant, value| terms.is_constant(constant) && is_eligible(constant) && rewriter.is_collapsible(value);
    let is_link = |&&term: &&TermId| match (terms.op(term), terms.args(term)) {
        (Op::Eq, &[a, b]) => defines(a, b) || defines(b, a),
        _ => false,
    };
    subterms.iter().filter(is_link).count()
}

struct Eliminator<'a> {
    rewriter: &'a mut Rewriter,
    budget: &'a mut Budget,
    /// Of the constants that have been eliminated.
    definitions: Vec<DefinedConstant>,
}

impl<'a> Eliminator<'a> {
    fn new(rewriter: &'a mut Rewriter, budget: &'a mut Budget) -> Self {
        Self { rewriter, budget, definitions: Vec::new() }
    }

    /// Eliminates and simplifies in turn. Simplification gathers what stands under one guard, and so makes more
    /// constants private.
    fn run(mut self, assertion: TermId, private: &Set<TermId>) -> Result<(TermId, Vec<DefinedConstant>), Stop> {
        let mut formula = self.rewriter.normalise_within(assertion, self.budget)?;
        for round in 0..self.budget.options().interpolation.substitution_rounds {
            let eliminated_before = self.definitions.len();
            formula = self.eliminate_throughout(formula, private, DEEPEST)?;
            if round > 0 && self.definitions.len() == eliminated_before {
                break;
            }
            formula = simplify(self.rewriter, formula, self.budget)?;
        }
        Ok((with_two_sided_equalities(&mut self.rewriter.terms, formula), self.definitions))
    }

    /// Eliminates what the formula defines of its private constants, and then does the same in each of its arguments.
    fn eliminate_throughout(
        &mut self,
        mut formula: TermId,
        private: &Set<TermId>,
        depth_left: u32,
    ) -> Result<TermId, Stop> {
        if private.is_empty() || depth_left == 0 {
            return Ok(formula);
        }
        loop {
            let values = self.defined_values(formula, private)?;
            if values.is_empty() {
                break;
            }
            formula = self.substitute(formula, &values)?;
        }
        let terms = &self.rewriter.terms;
        if !terms.is_junction(formula) {
            return Ok(formula);
        }
        let mut args = terms.args(formula).to_vec();
        let private = private_constants(terms, &args, |constant| private.contains(&constant), self.budget)?;
        self.budget.spend(2 * args.len() as u64)?;
        for (arg, private) in args.iter_mut().zip(private) {
            *arg = self.eliminate_throughout(*arg, &private, depth_left - 1)?;
        }
        Ok(self.rewriter.rebuild(formula, &args))
    }

    /// The values that the formula's conjuncts give to private constants. They may use each other, but not in a cycle.
    fn defined_values(&mut self, formula: TermId, private: &Set<TermId>) -> Result<Map<TermId, TermId>, Stop> {
        let terms = &self.rewriter.terms;
        let conjunctions = terms.subterms_unless(&[formula], |term| terms.op(term) != Op::And);
        let mut conjuncts: Vec<_> = conjunctions.into_iter().flat_map(|term| terms.args(term)).copied().collect();
        conjuncts.push(formula);

        let mut values: Map<TermId, TermId> = Map::default();
        let mut in_values = Set::default();
        for conjunct in conjuncts {
            let is_unknown = |constant| private.contains(&constant) && !values.contains_key(&constant);
            if let Some((constant, value)) = solve(self.rewriter, conjunct, is_unknown) {
                // Only a constant that some value has can close a cycle. That keeps a long chain of definitions linear.
                let fresh = self.rewriter.terms.subterms_unless(&[value], |term| in_values.contains(&term));
                in_values.extend(fresh);
                if in_values.contains(&constant) && self.dependencies(value, &values)?.contains(&constant) {
                    continue;
                }
                values.insert(constant, value);
            }
        }
        Ok(values)
    }

    /// Puts all the values for their constants at once, and records the definitions.
    fn substitute(&mut self, formula: TermId, values: &Map<TermId, TermId>) -> Result<TermId, Stop> {
        let mut images: Map<TermId, TermId> = Map::default();
        for term in self.dependencies(formula, values)? {
            let image = if let Some(value) = values.get(&term) {
                self.definitions.push((term, images[value]));
                images[value]
            } else {
                let args: Vec<_> = self.rewriter.terms.args(term).iter().map(|arg| images[arg]).collect();
                if args == self.rewriter.terms.args(term) { term } else { self.rewriter.rebuild(term, &args) }
            };
            images.insert(term, image);
        }
        debug_assert!(values.keys().all(|constant| images.contains_key(constant)));
        Ok(images[&formula])
    }

    /// The subterms of `root` and of the values of its constants, each after those that it depends on.
    fn dependencies(&mut self, root: TermId, values: &Map<TermId, TermId>) -> Result<Vec<TermId>, Stop> {
        let terms = &self.rewriter.terms;
        let (mut order, mut seen) = (Vec::new(), Visited::below(terms.len()));
        let mut stack = vec![(root, false)];
        while let Some((term, is_expanded)) = stack.pop() {
            if is_expanded {
                order.push(term);
            } else if seen.insert(term) {
                stack.push((term, true));
                stack.extend(terms.args(term).iter().chain(values.get(&term)).map(|&next| (next, false)));
            }
        }
        self.budget.spend(order.len() as u64 / 2)?;
        Ok(order)
    }
}

/// An unknown constant, and the value that this normal literal gives it.
fn solve(rewriter: &mut Rewriter, literal: TermId, is_unknown: impl Fn(TermId) -> bool) -> Option<DefinedConstant> {
    let terms = &mut rewriter.terms;
    let literal = terms.signed_atom(literal);
    let (atom, is_positive) = (literal.atom(), literal.is_positive());
    if is_unknown(atom) {
        return Some((atom, TermId::from_bool(is_positive)));
    }
    let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
    // Only between Booleans does a disequality define one side.
    if !is_positive && terms.sort(a) != SortId::BOOL {
        return None;
    }
    if terms.sort(a).is_numeric() {
        return solve_linear(terms, &terms.difference(a, b), is_unknown);
    }
    let (constant, value) = [(b, a), (a, b)].into_iter().find(|&(side, _)| is_unknown(side))?;
    Some((constant, rewriter.signed(value, is_positive)))
}

/// Solves `form = 0` for its last unknown that gets a value of its own sort.
fn solve_linear(terms: &mut Terms, form: &Linear, is_unknown: impl Fn(TermId) -> bool) -> Option<DefinedConstant> {
    let is_integral = terms.is_integral(form);
    let is_solvable = |leaf, factor: &Number| terms.sort(leaf) == SortId::REAL || (factor.is_unit() && is_integral);
    let (constant, factor) =
        form.monomials.iter().rev().find(|(leaf, factor)| is_unknown(*leaf) && is_solvable(*leaf, factor))?;
    let value = Linear::leaf(*constant).plus(&(&Number::MINUS_ONE / factor), form);
    Some((*constant, terms.sum(&value, terms.sort(*constant))))
}

/// Writes `x = y` for the normal atom `x - y = 0`, since the e-graph needs the sides and not their difference.
fn with_two_sided_equalities(terms: &mut Terms, formula: TermId) -> TermId {
    terms.rewrite(formula, &mut Map::default(), |terms, term, args| match *args {
        [sum, bound] if terms.op(term) == Op::Eq && terms.is_numeric_atom(term) => {
            let sides = terms.sides(terms.difference(sum, bound), terms.sort(sum));
            terms.apply(Op::Eq, &sides)
        }
        _ => terms.with_args(term, args),
    })
}
