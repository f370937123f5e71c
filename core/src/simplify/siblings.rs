//! Simplifies each part of a formula given its siblings: in `p ∧ q`, `q` matters only where `p` is true.

use std::cmp::Reverse;

use super::choices::take_branches;
use super::facts::{Facts, constraint};
use crate::budget::{Budget, Stop};
use crate::rewrite::{Rewriter, dual};
use crate::terms::{Map, Op, TermId};

/// One descent goes no deeper. What lies below is reached in a later pass, or as a shared part.
const DEEPEST: u32 = 64;
const THOROUGH: Effort = Effort { rounds: 6, entered_sizes: &[0, 40, 2000] };
const ROUGH: Effort = Effort { rounds: 2, entered_sizes: &[0, 40] };
/// A formula of this size gets another round only after one that took off a twentieth.
const LARGE: usize = 500;

#[derive(Clone, Copy)]
struct Effort {
    rounds: usize,
    /// A round's passes enter shared parts up to these sizes. That can undo sharing, so a pass counts only if it gains.
    entered_sizes: &'static [u64],
}

struct Pass<'a> {
    rewriter: &'a mut Rewriter,
    budget: &'a mut Budget,
    facts: Facts,
    largest_entered: u64,
    /// The shared parts, simplified without context.
    shared: Map<TermId, TermId>,
    /// The number of junctions and literals, counted without sharing.
    tree_sizes: Map<TermId, u64>,
}

/// An equivalent normal formula that is no larger.
pub(crate) fn simplify(rewriter: &mut Rewriter, formula: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    simplify_with(rewriter, formula, THOROUGH, budget)
}

/// The same with less effort while the formula is large, for one of which a proof will drop most.
pub(crate) fn simplify_roughly(rewriter: &mut Rewriter, formula: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    simplify_with(rewriter, formula, ROUGH, budget)
}

fn simplify_with(
    rewriter: &mut Rewriter,
    mut formula: TermId,
    if_large: Effort,
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    if !rewriter.terms.is_junction(formula) {
        return Ok(formula);
    }
    let mut size = rewriter.terms.size(&[formula]);
    for round in 0.. {
        let effort = if size > LARGE { if_large } else { THOROUGH };
        if round >= effort.rounds {
            break;
        }
        let before = (formula, size);
        if rewriter.terms.datatype_count() > 0
            && let Some(plainer) =
                budget.attempt(30 * size as u64, |budget| take_branches(rewriter, formula, budget))?
            && rewriter.terms.size(&[plainer]) <= size
        {
            (formula, size) = (plainer, rewriter.terms.size(&[plainer]));
        }
        for &largest_entered in effort.entered_sizes {
            let outcome = budget.attempt(2000 + 30 * size as u64, |budget| {
                Pass {
                    rewriter,
                    budget,
                    facts: Facts::default(),
                    largest_entered,
                    shared: Map::default(),
                    tree_sizes: Map::default(),
                }
                .run(formula)
            })?;
            let Some((simpler, had_shared)) = outcome else { break };
            let simpler_size = rewriter.terms.size(&[simpler]);
            if simpler_size <= size {
                (formula, size) = (simpler, simpler_size);
            }
            if !had_shared {
                break;
            }
        }
        if formula == before.0 || (size > LARGE && 20 * (before.1 - size) < size) {
            break;
        }
    }
    Ok(formula)
}

impl Pass<'_> {
    /// The simplified formula, and whether there were shared parts.
    fn run(mut self, root: TermId) -> Result<(TermId, bool), Stop> {
        let junctions = self.rewriter.terms.junctions(root);
        let (mut parents, mut heights) = (Map::<_, u32>::default(), Map::default());
        junctions
            .iter()
            .flat_map(|&term| self.rewriter.terms.args(term))
            .for_each(|&arg| *parents.entry(arg).or_default() += 1);
        for term in junctions.into_iter().filter(|&term| term != root) {
            let height =
                1 + self.rewriter.terms.args(term).iter().filter_map(|arg| heights.get(arg)).max().unwrap_or(&0);
            if parents[&term] > 1 || height >= DEEPEST {
                let simpler = self.enter(term, DEEPEST)?;
                self.shared.insert(term, simpler);
            } else {
                heights.insert(term, height);
            }
        }
        Ok((self.enter(root, DEEPEST)?, !self.shared.is_empty()))
    }

    fn tree_size(&mut self, root: TermId) -> u64 {
        let terms = &self.rewriter.terms;
        for term in
            terms.subterms_unless(&[root], |term| !terms.is_junction(term) || self.tree_sizes.contains_key(&term))
        {
            let sizes = terms.args(term).iter().map(|arg| *self.tree_sizes.get(arg).unwrap_or(&1));
            self.tree_sizes.insert(term, sizes.fold(1, u64::saturating_add));
        }
        *self.tree_sizes.get(&root).unwrap_or(&1)
    }

    /// The formula as it stands after the earlier work on shared parts, and whether to look inside.
    fn resolve(&mut self, formula: TermId) -> (TermId, bool) {
        match self.shared.get(&formula) {
            Some(&simpler) => (simpler, self.tree_size(simpler) <= self.largest_entered),
            None => (formula, true),
        }
    }

    fn enter(&mut self, formula: TermId, depth: u32) -> Result<TermId, Stop> {
        if !self.rewriter.terms.is_junction(formula) || depth == 0 {
            return Ok(self.facts.truth(self.rewriter, formula).map_or(formula, TermId::from_bool));
        }
        let (op, mark) = (self.rewriter.terms.op(formula), self.facts.mark());
        let parts = self.parts(formula, depth);
        self.facts.undo(mark);
        Ok(match parts? {
            Some(parts) => self.factor(op, parts),
            None => TermId::from_bool(op != Op::And),
        })
    }

    /// The simplified arguments of a junction, unless one of them decides it.
    fn parts(&mut self, formula: TermId, depth: u32) -> Result<Option<Vec<TermId>>, Stop> {
        let op = self.rewriter.terms.op(formula);
        let holds = op == Op::And;
        // Each comes with whether it is still to be entered.
        let mut fresh: Vec<_> =
            self.rewriter.terms.args(formula).to_vec().into_iter().map(|arg| self.resolve(arg)).collect();
        let (mut parts, mut sums, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            while let Some((part, open)) = fresh.pop() {
                self.budget.spend(1)?;
                match self.facts.truth(self.rewriter, part) {
                    Some(truth) if truth == holds => {}
                    Some(_) => return Ok(None),
                    None if self.rewriter.terms.op(part) == op
                        && (open || self.rewriter.terms.args(part).len() <= 2) =>
                    {
                        let args = self.rewriter.terms.args(part).to_vec();
                        fresh.extend(args.into_iter().map(|arg| if open { self.resolve(arg) } else { (arg, false) }));
                    }
                    None if open && self.rewriter.terms.is_junction(part) => waiting.push(part),
                    None => {
                        match constraint(self.rewriter, part, holds) {
                            Some((sum, _)) if sums.iter().any(|&(known, _)| known == sum) => {}
                            Some((sum, _)) => sums.push((sum, self.facts.range(sum))),
                            None => parts.push(part),
                        }
                        self.facts.assume(self.rewriter, part, holds);
                    }
                }
            }
            // The short ones first: they are the likeliest to shrink to a literal that helps with the rest.
            waiting.sort_by_cached_key(|&part| Reverse((self.rewriter.terms.args(part).len(), part)));
            while fresh.is_empty() {
                let Some(part) = waiting.pop() else { break };
                let simpler = self.enter(part, depth - 1)?;
                if self.rewriter.terms.op(simpler) == op {
                    fresh.extend(self.rewriter.terms.args(simpler).iter().map(|&arg| (arg, false)));
                } else if self.rewriter.terms.is_junction(simpler) && self.facts.truth(self.rewriter, simpler).is_none()
                {
                    self.facts.assume(self.rewriter, simpler, holds);
                    parts.push(simpler);
                } else {
                    fresh.push((simpler, false));
                }
            }
            if fresh.is_empty() {
                break;
            }
        }
        for (sum, before) in sums {
            let literals = self.facts.narrowing(self.rewriter, sum, &before);
            parts.extend(literals.into_iter().map(|literal| if holds { literal } else { self.rewriter.not(literal) }));
        }
        Ok(Some(parts))
    }

    /// Joins the parts, and turns `(p ∨ q) ∧ (p ∨ r)` into `p ∨ (q ∧ r)`.
    fn factor(&mut self, op: Op, mut parts: Vec<TermId>) -> TermId {
        loop {
            let terms = &self.rewriter.terms;
            let inner = |part: TermId| if terms.op(part) == dual(op) { terms.args(part) } else { &[] };
            let mut counts = Map::<_, u32>::default();
            parts.iter().flat_map(|&part| inner(part)).for_each(|&arg| *counts.entry(arg).or_default() += 1);
            let commonest = counts.into_iter().max_by_key(|&(arg, count)| (count, arg));
            let Some((commonest, _)) = commonest.filter(|entry| entry.1 > 1) else {
                return self.rewriter.junction(op, &parts);
            };
            let group: Vec<_> = parts
                .extract_if(.., |part| inner(*part).contains(&commonest))
                .map(|part| inner(part).to_vec())
                .collect();
            let mut common = group[0].clone();
            common.retain(|arg| group.iter().all(|args| args.binary_search(arg).is_ok()));
            let mut rests = Vec::new();
            for mut args in group {
                args.retain(|arg| common.binary_search(arg).is_err());
                rests.push(self.rewriter.junction(dual(op), &args));
            }
            common.push(self.rewriter.junction(op, &rests));
            parts.push(self.rewriter.junction(dual(op), &common));
        }
    }
}
