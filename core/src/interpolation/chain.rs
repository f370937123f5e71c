//! Partial interpolants of chains, after Hoenicke and Schindler, *Efficient Interpolation for the Theory of Arrays*
//! (2018), extended to the paper's `diff`.
//!
//! A chain is a path of arrays that all have the same cell at one index. Where a cut has a shared term for that index,
//! each segment of the path is summed up by the cells there. Where it has none, the side without the index must speak
//! of all cells. It does so through the iterated diffs of the two shared arrays at which its segment begins and ends:
//! these are the paper's diff names.

use std::ops::Range;

use super::Partition;
use super::equality::{EqualityPath, PlacedEquality, Segment};
use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::proof::Literal;
use crate::terms::{Linear, Op, TermId};
use crate::theories::model::{is_finite, nth_index_term};
use crate::theories::{Chain, ChainEnd, LinkKind};

/// What an edge asks of the chain's index: that it differs from the index of a write, or lies above a diff.
struct SideCondition {
    edge: usize,
    literal: Literal,
    /// The literal's partition, unless it is mixed.
    home: Option<Partition>,
    /// The index of the write, or the diff.
    limit: TermId,
    is_diff: bool,
}

/// A chain, with the places of its parts.
struct PlacedChain {
    path: EqualityPath,
    conditions: Vec<SideCondition>,
    index: TermId,
    /// Whether the last edge leads from a constant array to its value.
    ends_in_value: bool,
}

impl PlacedChain {
    fn conditions_in(&self, edges: &Range<usize>) -> impl Iterator<Item = &SideCondition> {
        self.conditions.iter().filter(|condition| edges.contains(&condition.edge))
    }

    /// Whether the node is the value of a constant array. All others are arrays.
    fn is_value(&self, node: usize) -> bool {
        self.ends_in_value && node == self.path.edge_count()
    }
}

impl Interpolator<'_> {
    pub(super) fn chain(&mut self, chain: &Chain) -> Result<Vec<TermId>, Stop> {
        let placed = self.place_chain(chain)?;
        // The read at the chain's end may have another index, which is equal to the first.
        let other_index = match chain.other_index(&self.rewriter.terms) {
            Some(other) => Some((other, self.equality(placed.index, other)?)),
            None => None,
        };
        let index_home = self.layout.home(&self.rewriter.terms, placed.index)?;
        for &home in placed.path.homes.iter().chain([&index_home]) {
            self.widen(home);
        }

        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            if let Some((other, equality)) = other_index
                && let Some(partial) = self.at_equal_index(&placed, cut, other, equality)?
            {
                partials.push(partial);
            } else if self.is_shared(placed.index, cut) {
                partials.push(self.at_index(&placed, cut, placed.index)?);
            } else {
                partials.push(self.at_all_indexes(&placed, cut, self.is_inside(cut, index_home))?);
            }
        }
        Ok(partials)
    }

    fn place_chain(&mut self, chain: &Chain) -> Result<PlacedChain, Stop> {
        let [array, index] = self.rewriter.terms.unpack(chain.read);
        let element = chain.element(&mut self.rewriter.terms);
        let mut path = EqualityPath::new(array, self.equality(chain.read, element)?);
        let mut conditions = Vec::new();
        for link in &chain.links {
            let (term, limit, is_diff) = match link.kind {
                LinkKind::Equality => {
                    self.push_equality(&mut path, link.to)?;
                    continue;
                }
                LinkKind::Store(store) => (store, self.rewriter.terms.args(store)[1], false),
                LinkKind::Diff(diff) => (diff, diff, true),
            };
            let literal = link.condition(&mut self.rewriter.terms, index);
            let home = self.place(literal.atom())?.home();
            conditions.push(SideCondition { edge: path.edge_count(), literal, home, limit, is_diff });
            path.push(self.layout.home(&self.rewriter.terms, term)?, link.to);
        }
        if let ChainEnd::Constant(constant) = chain.end {
            let last_home = path.homes.last().copied().unwrap_or(self.layout.tree.root());
            path.push(self.layout.nearest(&self.rewriter.terms, constant, last_home)?, element);
        }
        Ok(PlacedChain { path, conditions, index, ends_in_value: matches!(chain.end, ChainEnd::Constant(_)) })
    }

    /// The partial interpolant, if the equality of the two indexes gives the cut a shared term for them.
    fn at_equal_index(
        &mut self,
        chain: &PlacedChain,
        cut: Partition,
        other: TermId,
        equality: PlacedEquality,
    ) -> Result<Option<TermId>, Stop> {
        let Some(is_inside) = self.side_of(equality, cut) else {
            let variable = self.value_variable(equality.atom);
            return self.at_index(chain, cut, variable).map(Some);
        };
        if !self.is_shared(other, cut) {
            return Ok(None);
        }
        if !self.is_shared(chain.index, cut) {
            return self.at_index(chain, cut, other).map(Some);
        }
        // Both are shared, and the side that has their equality tells the other.
        let literal = self.rewriter.literal(Literal::new(equality.atom, is_inside));
        let summary = self.at_index(chain, cut, chain.index)?;
        Ok(Some(self.rewriter.junction(if is_inside { Op::And } else { Op::Or }, &[literal, summary])))
    }

    /// For a cut with a shared term for the index. Each segment inside has equal cells there, unless a condition fails
    /// that the outside has. And the conditions hold that the inside has for edges outside.
    fn at_index(&mut self, chain: &PlacedChain, cut: Partition, shared_index: TermId) -> Result<TermId, Stop> {
        let (path, at) = (&chain.path, self.rewriter.normalise(shared_index));
        let is_with_its_edge = |condition: &SideCondition| {
            let is_edge_inside = self.is_inside(cut, path.homes[condition.edge]);
            condition.home.is_some_and(|home| self.is_inside(cut, home) == is_edge_inside)
        };
        let crossing: Vec<_> = chain.conditions.iter().filter(|condition| !is_with_its_edge(condition)).collect();
        let cell_at = |this: &mut Self, node: usize| {
            let term = this.rewriter.normalise(path.nodes[node]);
            if chain.is_value(node) { term } else { this.rewriter.select(term, at) }
        };

        let mut parts = Vec::new();
        for segment in path.segments(|home| self.is_inside(cut, home)) {
            let conditions = crossing.iter().copied().filter(|condition| segment.has_edge(condition.edge));
            let mut cases = self.violations(chain, conditions, cut, at)?;
            cases.push(self.summary(path, &segment, cell_at));
            parts.push(self.rewriter.or(&cases));
        }
        for condition in crossing {
            if !self.is_inside(cut, path.homes[condition.edge]) {
                parts.push(self.shared_condition(chain, condition, cut, at)?);
            }
        }
        Ok(self.rewriter.and(&parts))
    }

    /// In shared terms: that the index `at` meets a condition, as far as the side without the condition's edge knows
    /// that. It is `true` if the edge's own side has the condition.
    fn shared_condition(
        &mut self,
        chain: &PlacedChain,
        condition: &SideCondition,
        cut: Partition,
        at: TermId,
    ) -> Result<TermId, Stop> {
        let atom = condition.literal.atom();
        let is_edge_inside = self.is_inside(cut, chain.path.homes[condition.edge]);
        Ok(match self.place(atom)?.side(&self.layout.tree, cut) {
            Some(is_inside) if is_inside == is_edge_inside => TermId::TRUE,
            Some(_) => {
                let limit = self.rewriter.normalise(condition.limit);
                if condition.is_diff { self.rewriter.less(limit, at) } else { self.rewriter.unequal(limit, at) }
            }
            // The variable of the mixed comparison lies between the diff and the index.
            None if condition.is_diff => {
                let (variable, scale) = self.sum_variable(atom);
                let (bound, at) = (Linear::leaf(variable).scaled(&scale), self.rewriter.terms.linear(at));
                if is_edge_inside {
                    self.rewriter.compare(bound.minus(&at), true)
                } else {
                    let offset = Linear::constant(self.rewriter.terms.linear(chain.index).constant);
                    self.rewriter.compare(offset.minus(&bound).minus(&at), false)
                }
            }
            None => {
                let separator = self.separator(atom, at);
                self.rewriter.signed(separator, !is_edge_inside)
            }
        })
    }

    /// For each condition, the formula that says that the index `at` may violate it.
    fn violations<'c>(
        &mut self,
        chain: &PlacedChain,
        conditions: impl IntoIterator<Item = &'c SideCondition>,
        cut: Partition,
        at: TermId,
    ) -> Result<Vec<TermId>, Stop> {
        let mut violations = Vec::new();
        for condition in conditions {
            let is_met = self.shared_condition(chain, condition, cut, at)?;
            violations.push(self.rewriter.not(is_met));
        }
        Ok(violations)
    }

    /// For a cut with no shared term for the index: the summary of the side without it, negated if that is the outside.
    fn at_all_indexes(&mut self, chain: &PlacedChain, cut: Partition, is_index_inside: bool) -> Result<TermId, Stop> {
        let mut parts = Vec::new();
        for segment in chain.path.segments(|home| self.is_inside(cut, home) != is_index_inside) {
            parts.push(match segment {
                Segment::Equal(edges) => {
                    let from = self.rewriter.normalise(chain.path.nodes[edges.start]);
                    let mut to = self.rewriter.normalise(chain.path.nodes[edges.end]);
                    if chain.is_value(edges.end) {
                        to = self.constant_array_like(from, to);
                    }
                    self.agree_but_for_violations(chain, &edges, cut, from, to)?
                }
                Segment::Separated { edges, .. } => self.ends_in_local_value(chain, &edges, cut, is_index_inside)?,
                // The first read is on the side of its index.
                Segment::Differ { .. } | Segment::Whole => return Err(Stop::fault()),
            });
        }
        let summary = self.rewriter.and(&parts);
        Ok(self.rewriter.signed(summary, !is_index_inside))
    }

    /// The summary of edges that lead from a shared array to the value of a constant array, which the cut does not
    /// share. If `n` cells are written on the way, that value is in one of any `n + 1` cells of the shared array.
    fn ends_in_local_value(
        &mut self,
        chain: &PlacedChain,
        edges: &Range<usize>,
        cut: Partition,
        is_index_inside: bool,
    ) -> Result<TermId, Stop> {
        let from = self.rewriter.normalise(chain.path.nodes[edges.start]);
        let is_on_this_side = |this: &mut Self, value| {
            let separator = this.separator(chain.path.disequality.atom, value);
            this.rewriter.signed(separator, !is_index_inside)
        };
        if chain.is_value(edges.start) {
            return Ok(is_on_this_side(self, from));
        }

        let writes = chain.conditions_in(edges).count();
        let indexes = self.more_indexes_than(writes, from)?;
        let values: Vec<_> = indexes.iter().map(|&index| self.rewriter.select(from, index)).collect();
        let mut cases = Vec::new();
        if indexes.len() <= writes {
            cases.push(self.all_violate(chain, edges, cut, &indexes)?);
        }
        for value in values {
            let is_the_value = is_on_this_side(self, value);
            let constant = self.constant_array_like(from, value);
            let fills_the_rest = self.agree_but_for_violations(chain, edges, cut, from, constant)?;
            cases.push(self.rewriter.and(&[is_the_value, fills_the_rest]));
        }
        Ok(self.rewriter.or(&cases))
    }

    fn constant_array_like(&mut self, array: TermId, value: TermId) -> TermId {
        let (value, terms) = (self.rewriter.argument(value), &mut self.rewriter.terms);
        if self.rewriter.language.is_maxdiff() {
            terms.empty_like(array)
        } else {
            terms.make(Op::Const, &[value], terms.sort(array))
        }
    }

    /// Terms for `count + 1` different indexes of the array, or else for all that its sort has.
    fn more_indexes_than(&mut self, count: usize, array: TermId) -> Result<Vec<TermId>, Stop> {
        let terms = &mut self.rewriter.terms;
        let indexes: Vec<_> = (0..=count as u32).map_while(|n| nth_index_term(terms, array, n)).collect();
        if indexes.len() <= count && !is_finite(terms, terms.parts_of(array).0) {
            return Err(Stop::Incomplete("a constant array has a local value and indexes that no term can name"));
        }
        Ok(indexes)
    }

    /// Says that each of these indexes may violate the condition of one of the edges.
    fn all_violate(
        &mut self,
        chain: &PlacedChain,
        edges: &Range<usize>,
        cut: Partition,
        indexes: &[TermId],
    ) -> Result<TermId, Stop> {
        let mut parts = Vec::new();
        for &index in indexes {
            let at = self.rewriter.normalise(index);
            let cases = self.violations(chain, chain.conditions_in(edges), cut, at)?;
            self.budget.spend(cases.len() as u64)?;
            parts.push(self.rewriter.or(&cases));
        }
        Ok(self.rewriter.and(&parts))
    }

    /// Says that `a` and `b` differ only at indexes that may violate the condition of one of the edges.
    fn agree_but_for_violations(
        &mut self,
        chain: &PlacedChain,
        edges: &Range<usize>,
        cut: Partition,
        a: TermId,
        mut b: TermId,
    ) -> Result<TermId, Stop> {
        // A write at a shared index is patched over.
        let mut remaining = Vec::new();
        for condition in chain.conditions_in(edges) {
            let is_mixed = self.place(condition.literal.atom())?.side(&self.layout.tree, cut).is_none();
            if condition.is_diff || is_mixed {
                remaining.push(condition);
            } else {
                let index = self.rewriter.normalise(condition.limit);
                b = self.patch(a, b, index);
            }
        }

        // Each other write accounts for one more diff name.
        let diffs: Vec<_> = remaining.iter().copied().filter(|condition| condition.is_diff).collect();
        let mut parts = Vec::new();
        for _ in 0..remaining.len() - diffs.len() {
            self.budget.spend(remaining.len() as u64)?;
            let name = self.rewriter.diff(a, b);
            let mut cases = self.violations(chain, remaining.iter().copied(), cut, name)?;
            // With a diff on the way this case is covered: equal arrays have the diff 0, which is above no diff.
            if diffs.is_empty() {
                cases.push(self.rewriter.equal(a, b));
            }
            parts.push(self.rewriter.or(&cases));
            b = self.patch(a, b, name);
        }

        // Any further difference lies at or below one of the diffs on the way.
        if diffs.is_empty() {
            parts.push(self.rewriter.equal(a, b));
        } else {
            let name = self.rewriter.diff(a, b);
            let cases = self.violations(chain, diffs, cut, name)?;
            parts.push(self.rewriter.or(&cases));
        }
        Ok(self.rewriter.and(&parts))
    }

    /// `b`, with the cell of `a` at this index.
    fn patch(&mut self, a: TermId, b: TermId, index: TermId) -> TermId {
        let args = [b, self.rewriter.argument(index), self.rewriter.select(a, index)];
        self.rewriter.terms.apply(Op::Store, &args)
    }
}
