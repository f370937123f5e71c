//! Partial interpolants of transitivity and congruence.

use std::ops::Range;

use super::Partition;
use super::layout::Place;
use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::proof::Literal;
use crate::terms::TermId;

/// The equality of two terms, with the partitions that have the first and the second. These differ only if it is mixed.
#[derive(Clone, Copy)]
pub(super) struct PlacedEquality {
    pub(super) atom: TermId,
    pub(super) homes: [Partition; 2],
}

/// A path of terms, each edge in one partition, and a disequality of its ends. Edge `k` leads from node `k` to the
/// next.
pub(super) struct EqualityPath {
    pub(super) nodes: Vec<TermId>,
    /// By edge.
    pub(super) homes: Vec<Partition>,
    pub(super) disequality: PlacedEquality,
}

/// A maximal part of a path that lies on one side of a cut, by the positions of its edges.
pub(super) enum Segment {
    /// Its end nodes are equal.
    Equal(Range<usize>),
    /// It has the disequality, with the edges that begin and that end the path. The inner ends of these differ.
    Differ { prefix: Range<usize>, suffix: Range<usize> },
    /// It leads from this side's term of a mixed disequality to a node.
    Separated { edges: Range<usize>, node: usize },
    /// The whole path and the disequality, which are contradictory.
    Whole,
}

impl Segment {
    pub(super) fn has_edge(&self, edge: usize) -> bool {
        match self {
            Self::Equal(edges) | Self::Separated { edges, .. } => edges.contains(&edge),
            Self::Differ { prefix, suffix } => prefix.contains(&edge) || suffix.contains(&edge),
            Self::Whole => true,
        }
    }
}

impl EqualityPath {
    /// A path that is so far only its first node.
    pub(super) fn new(first: TermId, disequality: PlacedEquality) -> Self {
        Self { nodes: vec![first], homes: Vec::new(), disequality }
    }

    pub(super) fn push(&mut self, home: Partition, to: TermId) {
        self.homes.push(home);
        self.nodes.push(to);
    }

    pub(super) fn edge_count(&self) -> usize {
        self.homes.len()
    }

    /// The segments on one side of a cut. One that touches the disequality comes first.
    pub(super) fn segments(&self, is_on_side: impl Fn(Partition) -> bool) -> Vec<Segment> {
        let count = self.edge_count();
        let [has_first, has_last] = self.disequality.homes.map(&is_on_side);
        let has_edge = |edge: &usize| is_on_side(self.homes[*edge]);
        // The edges before `start`, and those from `end` on, are connected to the disequality within this side.
        let start = if has_first { (0..count).take_while(has_edge).count() } else { 0 };
        let end = if has_last { count - (0..count).rev().take_while(has_edge).count() } else { count };

        let mut segments = match (has_first, has_last) {
            (true, true) if start == count => return vec![Segment::Whole],
            (true, true) => vec![Segment::Differ { prefix: 0..start, suffix: end..count }],
            (true, false) => vec![Segment::Separated { edges: 0..start, node: start }],
            (false, true) => vec![Segment::Separated { edges: end..count, node: end }],
            (false, false) => Vec::new(),
        };
        for edge in (start..end).filter(has_edge) {
            match segments.last_mut() {
                Some(Segment::Equal(edges)) if edges.end == edge => edges.end += 1,
                _ => segments.push(Segment::Equal(edge..edge + 1)),
            }
        }
        segments
    }
}

/// The arguments of two applications at one position.
struct ArgumentPair {
    left: TermId,
    right: TermId,
    /// `None` if they are one term.
    equality: Option<PlacedEquality>,
}

impl Interpolator<'_> {
    pub(super) fn equality(&mut self, a: TermId, b: TermId) -> Result<PlacedEquality, Stop> {
        let atom = Literal::equal(&mut self.rewriter.terms, a, b).atom();
        let homes = match *self.place(atom)? {
            Place::Whole(home) => [home, home],
            Place::Sides([first, second]) if a < b => [first, second],
            Place::Sides([first, second]) => [second, first],
            Place::Summands(_) => return Err(Stop::fault()),
        };
        Ok(PlacedEquality { atom, homes })
    }

    /// Whether the equality is inside the cut, unless it is mixed there.
    pub(super) fn side_of(&self, equality: PlacedEquality, cut: Partition) -> Option<bool> {
        let [first, second] = equality.homes.map(|home| self.is_inside(cut, home));
        (first == second).then_some(first)
    }

    /// Extends a path by the equality of its last node and `to`. A mixed one takes two edges, through its variable.
    pub(super) fn push_equality(&mut self, path: &mut EqualityPath, to: TermId) -> Result<(), Stop> {
        let PlacedEquality { atom, homes: [first, second] } = self.equality(path.nodes[path.edge_count()], to)?;
        if first != second {
            path.push(first, self.value_variable(atom));
        }
        path.push(second, to);
        Ok(())
    }

    /// What a segment inside the cut says, given the value at each node.
    pub(super) fn summary(
        &mut self,
        path: &EqualityPath,
        segment: &Segment,
        mut value_at: impl FnMut(&mut Self, usize) -> TermId,
    ) -> TermId {
        match segment {
            Segment::Equal(edges) => {
                let (from, to) = (value_at(self, edges.start), value_at(self, edges.end));
                self.rewriter.equal(from, to)
            }
            Segment::Differ { prefix, suffix } => {
                let (from, to) = (value_at(self, prefix.end), value_at(self, suffix.start));
                self.rewriter.unequal(from, to)
            }
            Segment::Separated { node, .. } => {
                let value = value_at(self, *node);
                self.separator(path.disequality.atom, value)
            }
            Segment::Whole => TermId::FALSE,
        }
    }

    /// At each cut, the summaries of the segments inside it.
    pub(super) fn transitivity(&mut self, terms: &[TermId]) -> Result<Vec<TermId>, Stop> {
        let mut path = EqualityPath::new(terms[0], self.equality(terms[0], terms[terms.len() - 1])?);
        for &to in &terms[1..] {
            self.push_equality(&mut path, to)?;
        }
        let value_at = |this: &mut Self, node: usize| this.rewriter.normalise(path.nodes[node]);
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let segments = path.segments(|home| self.is_inside(cut, home));
            let summaries: Vec<_> = segments.iter().map(|segment| self.summary(&path, segment, value_at)).collect();
            partials.push(self.rewriter.and(&summaries));
        }
        Ok(partials)
    }

    /// For the lemma that two applications are equal if their arguments are.
    pub(super) fn congruence(&mut self, left: TermId, right: TermId) -> Result<Vec<TermId>, Stop> {
        let disequality = self.equality(left, right)?;
        let [left_args, right_args] = [left, right].map(|term| self.rewriter.terms.args(term).to_vec());
        let mut pairs = Vec::new();
        for (left, right) in left_args.into_iter().zip(right_args) {
            let equality = if left == right { None } else { Some(self.equality(left, right)?) };
            pairs.push(ArgumentPair { left, right, equality });
        }

        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let partial = match self.side_of(disequality, cut) {
                Some(is_inside) => self.equalities_across(&pairs, cut, is_inside),
                // The cut separates the applications. Both equal the function of a shared value for each argument.
                None => {
                    let is_left_inside = self.is_inside(cut, disequality.homes[0]);
                    let args: Vec<_> = pairs.iter().map(|pair| self.shared_value(pair, cut, is_left_inside)).collect();
                    let application = self.rewriter.rebuild(left, &args);
                    self.separator(disequality.atom, application)
                }
            };
            partials.push(partial);
        }
        Ok(partials)
    }

    /// With both applications outside: the equalities of arguments that are inside. With both inside: that one of
    /// those outside fails.
    fn equalities_across(&mut self, pairs: &[ArgumentPair], cut: Partition, is_lemma_inside: bool) -> TermId {
        let mut literals = Vec::new();
        for equality in pairs.iter().filter_map(|pair| pair.equality) {
            debug_assert!(self.side_of(equality, cut).is_some(), "one side of the cut can state both arguments");
            if self.side_of(equality, cut) != Some(is_lemma_inside) {
                literals.push(self.rewriter.literal(Literal::new(equality.atom, !is_lemma_inside)));
            }
        }
        if is_lemma_inside { self.rewriter.or(&literals) } else { self.rewriter.and(&literals) }
    }

    /// A term that the cut shares and that equals both arguments.
    fn shared_value(&mut self, pair: &ArgumentPair, cut: Partition, is_left_inside: bool) -> TermId {
        let Some(equality) = pair.equality else { return self.rewriter.normalise(pair.left) };
        match self.side_of(equality, cut) {
            None => self.value_variable(equality.atom),
            // The side that has the equality has the other side's argument too.
            Some(is_inside) if is_inside == is_left_inside => self.rewriter.normalise(pair.right),
            Some(_) => self.rewriter.normalise(pair.left),
        }
    }
}
