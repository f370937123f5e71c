//! Partial interpolants of transitivity and congruence.

use std::ops::Range;

use super::Partition;
use super::layout::Place;
use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::proof::Literal;
use crate::terms::TermId;

/// A path of terms, each hop in one partition, whose ends are said to differ.
pub(super) struct Cycle {
    pub(super) points: Vec<TermId>,
    pub(super) homes: Vec<Partition>,
    /// The equality of the ends, and the partitions in which its denial has the first end and the last.
    denied: TermId,
    ends: [Partition; 2],
}

/// A longest stretch of a cycle on one side of a cut, by the positions of its hops.
pub(super) enum Run {
    /// Its end points are equal.
    Equal(Range<usize>),
    /// It has the denial, with a stretch from the first point and one to the last. The inner ends of these differ.
    Differ(Range<usize>, Range<usize>),
    /// It leads from this side's end of a mixed denial to this point.
    Separated(Range<usize>, usize),
    /// The whole cycle.
    Closed,
}

impl Cycle {
    pub(super) fn push(&mut self, home: Partition, to: TermId) {
        self.homes.push(home);
        self.points.push(to);
    }

    pub(super) fn denied(&self) -> TermId {
        self.denied
    }

    pub(super) fn runs(&self, is_on_side: impl Fn(Partition) -> bool) -> Vec<Run> {
        let (length, [has_first, has_last]) = (self.homes.len(), self.ends.map(&is_on_side));
        let on_side = |hop: &usize| is_on_side(self.homes[*hop]);
        let start = (0..length).take_while(|hop| has_first && on_side(hop)).count();
        let end = length - (0..length).rev().take_while(|hop| has_last && on_side(hop)).count();
        let mut runs = Vec::from_iter(match (has_first, has_last) {
            (true, true) if start == length => return vec![Run::Closed],
            (true, true) => Some(Run::Differ(0..start, end..length)),
            (true, false) => Some(Run::Separated(0..start, start)),
            (false, true) => Some(Run::Separated(end..length, end)),
            (false, false) => None,
        });
        for hop in (start..end).filter(on_side) {
            match runs.last_mut() {
                Some(Run::Equal(hops)) if hops.end == hop => hops.end += 1,
                _ => runs.push(Run::Equal(hop..hop + 1)),
            }
        }
        runs
    }
}

impl Interpolator<'_> {
    /// The equality of two terms, and the partitions that have the one and the other.
    pub(super) fn equality(&mut self, a: TermId, b: TermId) -> Result<(TermId, [Partition; 2]), Stop> {
        let atom = Literal::equal(&mut self.rewriter.terms, a, b).atom();
        Ok(match *self.place(atom)? {
            Place::Whole(home) => (atom, [home, home]),
            Place::Sides([first, second]) => (atom, if a < b { [first, second] } else { [second, first] }),
            Place::Summands(_) => unreachable!("an equality is split by sides"),
        })
    }

    /// A cycle that is so far only its first point, and that denies `a = b`.
    pub(super) fn cycle(&mut self, first: TermId, a: TermId, b: TermId) -> Result<Cycle, Stop> {
        let (denied, ends) = self.equality(a, b)?;
        Ok(Cycle { points: vec![first], homes: Vec::new(), denied, ends })
    }

    /// Extends a cycle by the equality of its last point and `to`. A mixed one takes two hops, through its variable.
    pub(super) fn push_equality(&mut self, cycle: &mut Cycle, to: TermId) -> Result<(), Stop> {
        let (atom, [first, second]) = self.equality(cycle.points[cycle.homes.len()], to)?;
        if first != second {
            cycle.push(first, self.value_variable(atom));
        }
        cycle.push(second, to);
        Ok(())
    }

    /// What a run inside the cut says, given the value at each point.
    pub(super) fn summary(
        &mut self,
        cycle: &Cycle,
        run: &Run,
        mut value: impl FnMut(&mut Self, usize) -> TermId,
    ) -> TermId {
        match run {
            Run::Equal(hops) => {
                let (from, to) = (value(self, hops.start), value(self, hops.end));
                self.rewriter.equal(from, to)
            }
            Run::Differ(first, last) => {
                let (from, to) = (value(self, first.end), value(self, last.start));
                self.rewriter.unequal(from, to)
            }
            Run::Separated(_, point) => {
                let value = value(self, *point);
                self.separator(cycle.denied, value)
            }
            Run::Closed => TermId::FALSE,
        }
    }

    pub(super) fn transitivity(&mut self, path: &[TermId]) -> Result<Vec<TermId>, Stop> {
        let mut cycle = self.cycle(path[0], path[0], path[path.len() - 1])?;
        path[1..].iter().try_for_each(|&to| self.push_equality(&mut cycle, to))?;
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let runs = cycle.runs(|home| self.is_inside(cut, home));
            let value = |this: &mut Self, point: usize| this.rewriter.normalise(cycle.points[point]);
            let summaries: Vec<_> = runs.iter().map(|run| self.summary(&cycle, run, value)).collect();
            partials.push(self.rewriter.and(&summaries));
        }
        Ok(partials)
    }

    /// Where the cut separates the two applications, the function is applied to a shared value of each argument.
    pub(super) fn congruence(&mut self, left: TermId, right: TermId) -> Result<Vec<TermId>, Stop> {
        let (denied, ends) = self.equality(left, right)?;
        let pairs: Vec<_> =
            self.rewriter.terms.args(left).iter().copied().zip(self.rewriter.terms.args(right).to_vec()).collect();
        let mut arguments = Vec::new();
        for (a, b) in pairs {
            arguments.push(([a, b], if a == b { None } else { Some(self.equality(a, b)?) }));
        }
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let [has_left, has_right] = ends.map(|home| self.is_inside(cut, home));
            let mut parts = Vec::new();
            for &([a, b], equality) in &arguments {
                let sides = equality.map(|(atom, homes)| (atom, homes.map(|home| self.is_inside(cut, home))));
                parts.push(match sides {
                    Some((atom, [first, second])) if first != second => self.value_variable(atom),
                    Some((_, [inside, _])) if has_left != has_right => {
                        self.rewriter.normalise(if inside == has_left { b } else { a })
                    }
                    None if has_left != has_right => self.rewriter.normalise(a),
                    Some((atom, [inside, _])) if inside != has_left => {
                        self.rewriter.literal(Literal::new(atom, inside))
                    }
                    _ => continue,
                });
            }
            partials.push(match (has_left, has_right) {
                (true, true) => self.rewriter.or(&parts),
                (false, false) => self.rewriter.and(&parts),
                _ => {
                    let application = self.rewriter.rebuild(left, &parts);
                    self.separator(denied, application)
                }
            });
        }
        Ok(partials)
    }
}
