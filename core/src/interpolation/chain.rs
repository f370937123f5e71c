//! Partial interpolants of chains, after Hoenicke and Schindler, *Efficient Interpolation for the Theory of Arrays*
//! (2018), extended to the paper's `diff`.
//!
//! Where a cut has a shared term for the chain's index, each run of links is summed up by the cells there. Where it has
//! none, the side without the index must speak of all cells. It does so through the iterated diffs of the two shared
//! arrays at which its run begins and ends: these are the paper's diff names.

use std::ops::Range;

use super::Partition;
use super::equality::{Cycle, Run};
use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::proof::Literal;
use crate::terms::{Linear, Op, TermId};
use crate::theories::model::{is_finite, nth_index_term};
use crate::theories::{Chain, ChainEnd, LinkKind};

/// A write or a diff on the way.
struct Obstacle {
    hop: usize,
    /// The literal by which the index passes it.
    condition: Literal,
    /// The condition's partition, unless it is mixed.
    condition_home: Option<Partition>,
    /// The index of the write, or the diff.
    limit: TermId,
    is_diff: bool,
}

struct Lemma {
    cycle: Cycle,
    obstacles: Vec<Obstacle>,
    index: TermId,
    /// Whether the last hop leads from a constant array to its value.
    ends_in_value: bool,
}

impl Interpolator<'_> {
    pub(super) fn chain(&mut self, chain: &Chain) -> Result<Vec<TermId>, Stop> {
        let lemma = self.lemma(chain)?;
        let other = chain.other_index(&self.rewriter.terms);
        let bond = other.map(|other| Ok((other, self.equality(lemma.index, other)?))).transpose()?;
        let index_home = self.layout.home(&self.rewriter.terms, lemma.index)?;
        lemma.cycle.homes.iter().chain([&index_home]).for_each(|&home| self.widen(home));
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let is_shared = self.is_shared(lemma.index, cut);
            let bond = bond.map(|(other, (atom, homes))| (other, atom, homes.map(|home| self.is_inside(cut, home))));
            partials.push(match bond {
                Some((_, atom, [first, second])) if first != second => {
                    let shared = self.value_variable(atom);
                    self.at_index(&lemma, cut, shared)?
                }
                Some((other, _, _)) if !is_shared && self.is_shared(other, cut) => self.at_index(&lemma, cut, other)?,
                Some((other, atom, [inside, _])) if self.is_shared(other, cut) => {
                    let parts =
                        [self.rewriter.literal(Literal::new(atom, inside)), self.at_index(&lemma, cut, lemma.index)?];
                    self.rewriter.junction(if inside { Op::And } else { Op::Or }, &parts)
                }
                _ if is_shared => self.at_index(&lemma, cut, lemma.index)?,
                _ => self.at_all_indexes(&lemma, cut, self.is_inside(cut, index_home))?,
            });
        }
        Ok(partials)
    }

    fn lemma(&mut self, chain: &Chain) -> Result<Lemma, Stop> {
        let ([array, index], element) =
            (self.rewriter.terms.unpack(chain.read), chain.element(&mut self.rewriter.terms));
        let (mut cycle, mut obstacles) = (self.cycle(array, chain.read, element)?, Vec::new());
        for link in &chain.links {
            let (term, limit) = match link.kind {
                LinkKind::Equality => {
                    self.push_equality(&mut cycle, link.to)?;
                    continue;
                }
                LinkKind::Store(store) => (store, self.rewriter.terms.args(store)[1]),
                LinkKind::Diff(diff) => (diff, diff),
            };
            let condition = link.condition(&mut self.rewriter.terms, index);
            let condition_home = self.place(condition.atom())?.home();
            obstacles.push(Obstacle {
                hop: cycle.homes.len(),
                condition,
                condition_home,
                limit,
                is_diff: term == limit,
            });
            cycle.push(self.layout.home(&self.rewriter.terms, term)?, link.to);
        }
        if let ChainEnd::Constant(constant) = chain.end {
            let last = cycle.homes.last().copied().unwrap_or(self.layout.tree.root());
            cycle.push(self.layout.nearest(&self.rewriter.terms, constant, last)?, element);
        }
        Ok(Lemma { cycle, obstacles, index, ends_in_value: matches!(chain.end, ChainEnd::Constant(_)) })
    }

    /// What is known across the cut from an obstacle about an index `at` that passes it; `true` if the obstacle's own
    /// side knows the condition.
    fn passes(&mut self, lemma: &Lemma, obstacle: &Obstacle, cut: Partition, at: TermId) -> Result<TermId, Stop> {
        let (atom, inside) = (obstacle.condition.atom(), self.is_inside(cut, lemma.cycle.homes[obstacle.hop]));
        let side = self.place(atom)?.side(&self.layout.tree, cut);
        let at_form = |this: &Self| this.rewriter.terms.linear(at);
        Ok(match (side, obstacle.is_diff) {
            (Some(side), _) if side == inside => TermId::TRUE,
            (Some(_), is_diff) => {
                let limit = self.rewriter.normalise(obstacle.limit);
                if is_diff {
                    self.rewriter.compare(self.rewriter.terms.difference(limit, at), true)
                } else {
                    self.rewriter.unequal(limit, at)
                }
            }
            (None, false) => {
                let separator = self.separator(atom, at);
                if inside { self.rewriter.not(separator) } else { separator }
            }
            (None, true) => {
                let (x, scale) = self.sum_variable(atom);
                let bound = Linear::leaf(x).scaled(&scale);
                if inside {
                    self.rewriter.compare(bound.minus(&at_form(self)), true)
                } else {
                    let offset = Linear::constant(self.rewriter.terms.linear(lemma.index).constant);
                    self.rewriter.compare(offset.minus(&bound).minus(&at_form(self)), false)
                }
            }
        })
    }

    /// The formulas that say that one of these obstacles may stop the index `at`.
    fn stops<'o>(
        &mut self,
        lemma: &Lemma,
        obstacles: impl IntoIterator<Item = &'o Obstacle>,
        cut: Partition,
        at: TermId,
    ) -> Result<Vec<TermId>, Stop> {
        let stop = |obstacle| self.passes(lemma, obstacle, cut, at).map(|passes| self.rewriter.not(passes));
        obstacles.into_iter().map(stop).collect()
    }

    fn at_index(&mut self, lemma: &Lemma, cut: Partition, shared: TermId) -> Result<TermId, Stop> {
        let (cycle, at, mut parts) = (&lemma.cycle, self.rewriter.normalise(shared), Vec::new());
        let is_with_condition = |obstacle: &Obstacle| {
            let inside = self.is_inside(cut, cycle.homes[obstacle.hop]);
            obstacle.condition_home.is_some_and(|home| self.is_inside(cut, home) == inside)
        };
        let straddling: Vec<_> = lemma.obstacles.iter().filter(|obstacle| !is_with_condition(obstacle)).collect();
        for run in cycle.runs(|home| self.is_inside(cut, home)) {
            let has = |hop: &usize| match &run {
                Run::Equal(hops) | Run::Separated(hops, _) => hops.contains(hop),
                Run::Differ(first, last) => first.contains(hop) || last.contains(hop),
                Run::Closed => true,
            };
            let mut cases =
                self.stops(lemma, straddling.iter().copied().filter(|obstacle| has(&obstacle.hop)), cut, at)?;
            cases.push(self.summary(cycle, &run, |this, point| {
                let term = this.rewriter.normalise(cycle.points[point]);
                if lemma.ends_in_value && point == cycle.homes.len() { term } else { this.rewriter.select(term, at) }
            }));
            parts.push(self.rewriter.or(&cases));
        }
        for obstacle in straddling {
            if !self.is_inside(cut, cycle.homes[obstacle.hop]) {
                parts.push(self.passes(lemma, obstacle, cut, at)?);
            }
        }
        Ok(self.rewriter.and(&parts))
    }

    /// The summary of the side without the index; negated, if that is the outside.
    fn at_all_indexes(&mut self, lemma: &Lemma, cut: Partition, index_is_inside: bool) -> Result<TermId, Stop> {
        let (cycle, mut parts) = (&lemma.cycle, Vec::new());
        let is_value = |point: usize| lemma.ends_in_value && point == cycle.homes.len();
        for run in cycle.runs(|home| self.is_inside(cut, home) != index_is_inside) {
            let (Run::Equal(hops) | Run::Separated(hops, _)) = &run else {
                unreachable!("the first read is with its index")
            };
            let from = self.rewriter.normalise(cycle.points[hops.start]);
            if matches!(run, Run::Equal(_)) {
                let mut to = self.rewriter.normalise(cycle.points[hops.end]);
                if is_value(hops.end) {
                    to = self.filled_like(from, to);
                }
                parts.push(self.agree_unless_stopped(lemma, hops, cut, from, to)?);
                continue;
            }
            // The constant array's value is local. It is in one of any `n + 1` cells, if `n` are written.
            let (mut values, mut cases) = (vec![from], Vec::new());
            if !is_value(hops.start) {
                let writes = lemma.obstacles_in(hops).count();
                let indexes = self.some_indexes(from, writes)?;
                values = indexes.iter().map(|&index| self.rewriter.select(from, index)).collect();
                if indexes.len() <= writes {
                    cases.push(self.all_stopped(lemma, hops, cut, &indexes)?);
                }
            }
            for value in values {
                let separator = self.separator(cycle.denied(), value);
                let mut case = vec![if index_is_inside { self.rewriter.not(separator) } else { separator }];
                if !is_value(hops.start) {
                    let constant = self.filled_like(from, value);
                    case.push(self.agree_unless_stopped(lemma, hops, cut, from, constant)?);
                }
                cases.push(self.rewriter.and(&case));
            }
            parts.push(self.rewriter.or(&cases));
        }
        let all = self.rewriter.and(&parts);
        Ok(if index_is_inside { self.rewriter.not(all) } else { all })
    }

    fn filled_like(&mut self, array: TermId, value: TermId) -> TermId {
        let (value, terms) = (self.rewriter.argument(value), &mut self.rewriter.terms);
        if self.rewriter.language.is_maxdiff() {
            terms.empty_like(array)
        } else {
            terms.make(Op::Const, &[value], terms.sort(array))
        }
    }

    /// More indexes than there are writes, or else all that the sort has.
    fn some_indexes(&mut self, array: TermId, writes: usize) -> Result<Vec<TermId>, Stop> {
        let terms = &mut self.rewriter.terms;
        let indexes: Vec<_> = (0..=writes as u32).map_while(|n| nth_index_term(terms, array, n)).collect();
        if indexes.len() <= writes && !is_finite(terms, terms.parts_of(array).0) {
            return Err(Stop::Incomplete("a constant array has a local value and indexes that no term can name"));
        }
        Ok(indexes)
    }

    /// Says that each of these indexes may be stopped by one of the obstacles among `hops`.
    fn all_stopped(
        &mut self,
        lemma: &Lemma,
        hops: &Range<usize>,
        cut: Partition,
        indexes: &[TermId],
    ) -> Result<TermId, Stop> {
        let mut parts = Vec::new();
        for &index in indexes {
            let at = self.rewriter.normalise(index);
            let cases = self.stops(lemma, lemma.obstacles_in(hops), cut, at)?;
            parts.push(self.rewriter.or(&cases));
        }
        Ok(self.rewriter.and(&parts))
    }

    /// Says that `a` and `b` differ only where one of the obstacles among `hops` may stop the index. A write at a
    /// shared index is patched over. Each other write accounts for one more diff, and the rest lie below the diffs.
    fn agree_unless_stopped(
        &mut self,
        lemma: &Lemma,
        hops: &Range<usize>,
        cut: Partition,
        a: TermId,
        mut b: TermId,
    ) -> Result<TermId, Stop> {
        let (mut open, mut parts) = (Vec::new(), Vec::new());
        for obstacle in lemma.obstacles_in(hops) {
            if obstacle.is_diff || self.place(obstacle.condition.atom())?.side(&self.layout.tree, cut).is_none() {
                open.push(obstacle);
            } else {
                let index = self.rewriter.normalise(obstacle.limit);
                b = self.patch(a, b, index);
            }
        }
        let diffs: Vec<_> = open.iter().copied().filter(|obstacle| obstacle.is_diff).collect();
        for _ in diffs.len()..open.len() {
            self.budget.spend(open.len() as u64)?;
            let name = self.rewriter.diff(a, b);
            let mut cases = self.stops(lemma, open.iter().copied(), cut, name)?;
            // Equal arrays have the diff 0, which is below every other diff.
            cases.extend(diffs.is_empty().then(|| self.rewriter.equal(a, b)));
            parts.push(self.rewriter.or(&cases));
            b = self.patch(a, b, name);
        }
        let name = self.rewriter.diff(a, b);
        let cases =
            if diffs.is_empty() { vec![self.rewriter.equal(a, b)] } else { self.stops(lemma, diffs, cut, name)? };
        parts.push(self.rewriter.or(&cases));
        Ok(self.rewriter.and(&parts))
    }

    fn patch(&mut self, a: TermId, b: TermId, index: TermId) -> TermId {
        let args = [b, self.rewriter.argument(index), self.rewriter.select(a, index)];
        self.rewriter.terms.apply(Op::Store, &args)
    }
}

impl Lemma {
    fn obstacles_in(&self, hops: &Range<usize>) -> impl Iterator<Item = &Obstacle> {
        self.obstacles.iter().filter(|obstacle| hops.contains(&obstacle.hop))
    }
}
