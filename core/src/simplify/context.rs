//! Contextual simplification: in `p ∧ q`, `q` matters only where `p` is true, and in `p ∨ q`, where it is false.

use std::cmp::Reverse;

use super::factor::factored_junction;
use super::facts::Facts;
use super::range::ValueRange;
use crate::budget::{Budget, Stop};
use crate::rewrite::{Rewriter, absorbing};
use crate::terms::{Map, Op, Set, TermId};

/// The recursion goes no deeper, which bounds the stack. What lies below is simplified first, like a shared part.
const DEEPEST: u32 = 64;

/// One walk over a formula.
pub(super) struct Pass<'a> {
    rewriter: &'a mut Rewriter,
    budget: &'a mut Budget,
    /// What the siblings of the present part, and of those above it, say.
    facts: Facts,
    /// The junctions with several parents, each simplified once without context.
    shared: Map<TermId, TermId>,
    /// A shared junction up to this tree size is simplified again in each context, which can undo the sharing.
    largest_entered: u64,
    /// The number of junctions and literals, counted without sharing.
    tree_sizes: Map<TermId, u64>,
}

pub(super) struct Simplified {
    pub(super) formula: TermId,
    /// If not, a pass that enters larger shared junctions would do the same.
    pub(super) had_shared_parts: bool,
}

/// An argument of a junction.
#[derive(Clone, Copy)]
struct Argument {
    formula: TermId,
    /// Whether it is still to be simplified inside.
    is_open: bool,
}

impl Argument {
    fn closed(formula: TermId) -> Self {
        Self { formula, is_open: false }
    }
}

/// A junction while its arguments are being simplified. Each is in one of the lists.
struct Junction {
    op: Op,
    /// Not yet compared with the facts.
    unseen: Vec<Argument>,
    /// Open junctions, which wait until the literals are among the facts.
    waiting: Vec<TermId>,
    /// Simplified, and among the facts.
    finished: Vec<TermId>,
    /// The literals of arithmetic are only among the facts. These are their sums, with the ranges outside the junction.
    sums: Vec<(TermId, ValueRange)>,
    known_sums: Set<TermId>,
}

impl Junction {
    /// The truth that an argument may be taken to have while its siblings are simplified.
    fn assumed_truth(&self) -> bool {
        self.op == Op::And
    }
}

impl<'a> Pass<'a> {
    pub(super) fn new(rewriter: &'a mut Rewriter, largest_entered: u64, budget: &'a mut Budget) -> Self {
        let (shared, tree_sizes) = (Map::default(), Map::default());
        Self { rewriter, budget, facts: Facts::default(), shared, largest_entered, tree_sizes }
    }

    pub(super) fn run(mut self, root: TermId) -> Result<Simplified, Stop> {
        let junctions = self.rewriter.terms.junctions(root);
        let mut parent_counts: Map<TermId, u32> = Map::default();
        for &arg in junctions.iter().flat_map(|&junction| self.rewriter.terms.args(junction)) {
            *parent_counts.entry(arg).or_default() += 1;
        }
        // By junction that is not shared: how deep the recursion goes from it.
        let mut heights: Map<TermId, u32> = Map::default();
        for junction in junctions.into_iter().filter(|&junction| junction != root) {
            let below = self.rewriter.terms.args(junction).iter().filter_map(|arg| heights.get(arg));
            let height = 1 + below.max().unwrap_or(&0);
            if parent_counts[&junction] > 1 || height >= DEEPEST {
                let simpler = self.simplify(junction, DEEPEST)?;
                self.shared.insert(junction, simpler);
            } else {
                heights.insert(junction, height);
            }
        }
        Ok(Simplified { formula: self.simplify(root, DEEPEST)?, had_shared_parts: !self.shared.is_empty() })
    }

    /// A formula that is equivalent where the facts hold.
    fn simplify(&mut self, formula: TermId, depth_left: u32) -> Result<TermId, Stop> {
        if !self.rewriter.terms.is_junction(formula) || depth_left == 0 {
            return Ok(self.facts.truth(self.rewriter, formula).map_or(formula, TermId::from_bool));
        }
        let (op, mark) = (self.rewriter.terms.op(formula), self.facts.mark());
        let arguments = self.simplified_arguments(formula, depth_left)?;
        self.facts.backtrack(mark);
        match arguments {
            Some(arguments) => factored_junction(self.rewriter, op, arguments, self.budget),
            None => Ok(absorbing(op)),
        }
    }

    /// `None` if one of them decides the junction. They are left among the facts.
    fn simplified_arguments(&mut self, formula: TermId, depth_left: u32) -> Result<Option<Vec<TermId>>, Stop> {
        let mut junction = Junction {
            op: self.rewriter.terms.op(formula),
            unseen: Vec::new(),
            waiting: Vec::new(),
            finished: Vec::new(),
            sums: Vec::new(),
            known_sums: Set::default(),
        };
        self.add_arguments(&mut junction, Argument { formula, is_open: true });
        while !junction.unseen.is_empty() {
            let waiting_before = junction.waiting.len();
            while let Some(argument) = junction.unseen.pop() {
                self.budget.spend(1)?;
                match self.facts.truth(self.rewriter, argument.formula) {
                    Some(truth) if truth == junction.assumed_truth() => {}
                    Some(_) => return Ok(None),
                    None => self.take_in(&mut junction, argument)?,
                }
            }
            if junction.waiting.len() > waiting_before {
                // The short ones first: they are the likeliest to shrink to a literal that helps with the rest.
                junction.waiting.sort_by_cached_key(|&part| Reverse((self.rewriter.terms.args(part).len(), part)));
            }
            while junction.unseen.is_empty()
                && let Some(part) = junction.waiting.pop()
            {
                let simpler = self.simplify(part, depth_left - 1)?;
                self.take_in_simplified(&mut junction, simpler);
            }
        }

        for (sum, outside) in &junction.sums {
            for literal in self.facts.range(*sum).literals(self.rewriter, *sum, outside) {
                junction.finished.push(self.rewriter.signed(literal, junction.assumed_truth()));
            }
        }
        Ok(Some(junction.finished))
    }

    /// Deals with an argument that the facts do not decide.
    fn take_in(&mut self, junction: &mut Junction, argument: Argument) -> Result<(), Stop> {
        let (Argument { formula, is_open }, terms) = (argument, &self.rewriter.terms);
        // Merging a closed junction of two arguments cannot make the formula larger.
        if terms.op(formula) == junction.op && (is_open || terms.args(formula).len() <= 2) {
            self.add_arguments(junction, argument);
        } else if is_open && terms.is_junction(formula) {
            junction.waiting.push(formula);
        } else if let Some((sum, range)) = ValueRange::of_literal(self.rewriter, formula, junction.assumed_truth()) {
            let before = self.facts.narrow(self.rewriter, sum, &range);
            self.budget.spend(before.size() as u64 / 16)?;
            if junction.known_sums.insert(sum) {
                junction.sums.push((sum, before));
            }
        } else {
            self.finish(junction, formula);
        }
        Ok(())
    }

    /// Deals with what has become of a waiting argument.
    fn take_in_simplified(&mut self, junction: &mut Junction, formula: TermId) {
        let terms = &self.rewriter.terms;
        if terms.op(formula) == junction.op {
            self.add_arguments(junction, Argument::closed(formula));
        } else if terms.is_junction(formula) && self.facts.truth(self.rewriter, formula).is_none() {
            self.finish(junction, formula);
        } else {
            junction.unseen.push(Argument::closed(formula));
        }
    }

    fn finish(&mut self, junction: &mut Junction, formula: TermId) {
        self.facts.assume(self.rewriter, formula, junction.assumed_truth());
        junction.finished.push(formula);
    }

    /// Merges a junction of the same kind into this one.
    fn add_arguments(&mut self, junction: &mut Junction, inner: Argument) {
        for formula in self.rewriter.terms.args(inner.formula).to_vec() {
            junction.unseen.push(if inner.is_open { self.argument(formula) } else { Argument::closed(formula) });
        }
    }

    /// A formula as it stands after the work on shared junctions.
    fn argument(&mut self, formula: TermId) -> Argument {
        match self.shared.get(&formula) {
            Some(&simpler) => Argument { formula: simpler, is_open: self.tree_size(simpler) <= self.largest_entered },
            None => Argument { formula, is_open: true },
        }
    }

    fn tree_size(&mut self, root: TermId) -> u64 {
        let terms = &self.rewriter.terms;
        let is_done = |term| !terms.is_junction(term) || self.tree_sizes.contains_key(&term);
        for junction in terms.subterms_unless(&[root], is_done) {
            let sizes = terms.args(junction).iter().map(|arg| *self.tree_sizes.get(arg).unwrap_or(&1));
            self.tree_sizes.insert(junction, sizes.fold(1, u64::saturating_add));
        }
        *self.tree_sizes.get(&root).unwrap_or(&1)
    }
}
