//! Cuts a step with many terms into small inferences. Z3's time for one grows faster than its size.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use foldhash::HashMap;
use maxdiff_certs::{Literal, Op};

use super::{Inference, atoms, down_to_leaves};
use crate::claim::Table;
use crate::error::Result;
use crate::rules::Clause;
use crate::rules::equality::transitivity;
use crate::rules::farkas::{Inequality, inequality, weigh};
use crate::terms::linear::Linear;
use crate::terms::sorts::REAL;
use crate::terms::{Lit, Term, Terms, term};

/// A junction, a chain of equalities or a sum with more terms than this is cut into pieces.
pub(super) const WIDE: usize = 64;
/// The size of those pieces.
const FAN: usize = 8;

#[derive(Default)]
pub(super) struct Hints {
    pub(super) inferences: Vec<Inference>,
    /// For a wide junction, the levels of a tree of narrow ones from the leaves up, and the inference that links them.
    trees: HashMap<Term, (Vec<Vec<Term>>, usize)>,
}

impl Hints {
    pub(super) fn push(&mut self, clause: Clause, earlier: Vec<usize>, mut opened: Vec<Term>) -> usize {
        opened.sort_unstable();
        opened.dedup();
        self.inferences.push(Inference { clause, earlier, opened });
        self.inferences.len() - 1
    }

    /// What ties a wide junction to its argument `k`: the link to its tree, and the path there. Opening the junction
    /// itself for each argument would take quadratic time.
    pub(super) fn argument(
        &mut self,
        terms: &mut Terms,
        junction: Term,
        mut k: usize,
    ) -> Result<(Vec<usize>, Vec<Term>)> {
        if !self.trees.contains_key(&junction) {
            let (op, mut level, mut levels) = (terms.op(junction).clone(), terms.args(junction).to_vec(), Vec::new());
            while level.len() > 1 {
                level = level.chunks(FAN).map(|args| terms.apply(op.clone(), args.to_vec())).collect::<Result<_>>()?;
                levels.push(level.clone());
            }
            let (wide, root) = (terms.lit(junction), terms.lit(level[0]));
            let clause = if op == Op::And { vec![!wide, root] } else { vec![wide, !root] };
            let link = self.push(clause, Vec::new(), [levels.concat(), vec![junction]].concat());
            self.trees.insert(junction, (levels, link));
        }
        let (levels, link) = &self.trees[&junction];
        let above = |level: &Vec<Term>| {
            k /= FAN;
            level[k]
        };
        Ok((vec![*link], levels.iter().map(above).collect()))
    }

    /// Inferences that carry the equality with the first of a long chain from one stretch of it to the next.
    pub(super) fn links(&mut self, terms: &mut Terms, chain: &[Term]) -> Result<Vec<usize>> {
        let mut numbers = Vec::new();
        for start in (1..chain.len()).step_by(FAN) {
            let end = chain.len().min(start + FAN + 1);
            let clause = transitivity(terms, &[&chain[..1], &chain[start..end]].concat())?;
            numbers.push(self.push(clause.clone(), Vec::new(), atoms(&clause)));
        }
        Ok(numbers)
    }

    /// Inferences that add up a long Farkas step piece by piece, and the terms that show its total to be false.
    pub(super) fn sums(
        &mut self,
        terms: &mut Terms,
        table: &Table,
        entries: &[(Literal, String)],
    ) -> Result<(Vec<usize>, Vec<Term>)> {
        // Each inequality with its weight, and the literal that denies it.
        let (mut level, mut numbers) = (Vec::new(), Vec::new());
        for (literal, coefficient) in entries {
            let (lit, comparison, weight) = weigh(terms, table, literal, coefficient)?;
            level.push((inequality(terms, comparison)?, weight, lit));
        }
        while level.len() > 1 {
            let mut next = Vec::new();
            for piece in level.chunks(FAN) {
                let sum = total(terms, piece)?;
                let stated = state(terms, &sum)?;
                let clause: Clause = piece.iter().map(|each| each.2).chain([stated]).collect();
                numbers.push(self.push(clause.clone(), Vec::new(), down_to_leaves(terms, atoms(&clause))?));
                next.push((sum, RBig::ONE, !stated));
            }
            level = next;
        }
        Ok((numbers, vec![level[0].2.atom()]))
    }
}

fn total(terms: &Terms, piece: &[(Inequality, RBig, Lit)]) -> Result<Inequality> {
    let (budget, mut constant, mut leaves) = (&terms.budget, RBig::ZERO, BTreeMap::<Term, RBig>::new());
    for (Inequality { form, .. }, weight, _) in piece {
        constant = budget.sum(&constant, &budget.product(weight, &form.constant)?)?;
        for (leaf, coefficient) in &form.leaves {
            let total = leaves.entry(*leaf).or_default();
            *total = budget.sum(total, &budget.product(weight, coefficient)?)?;
        }
    }
    let leaves = leaves.into_iter().filter(|leaf| !leaf.1.is_zero()).collect();
    Ok(Inequality { form: Linear { constant, leaves }, strict: piece.iter().any(|each| each.0.strict) })
}

/// The literal that states an inequality, over the reals.
fn state(terms: &mut Terms, Inequality { form, strict }: &Inequality) -> Result<Lit> {
    let mut summands = vec![terms.numeral(&form.constant, REAL)?];
    for &(leaf, ref coefficient) in &form.leaves {
        let leaf = if terms.sort(leaf) == REAL { leaf } else { term!(terms, (ToReal leaf)) };
        summands.push(term!(terms, (Mul { terms.numeral(coefficient, REAL)? } leaf)));
    }
    let sides = vec![terms.apply(Op::Add, summands)?, terms.numeral(&RBig::ZERO, REAL)?];
    terms.apply(if *strict { Op::Lt } else { Op::Le }, sides).map(|comparison| terms.lit(comparison))
}
