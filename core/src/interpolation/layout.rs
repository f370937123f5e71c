//! Where in the tree each term can be spoken of, and where each atom is placed.
//!
//! A symbol is *live* in the partitions that use it and in those between them; a term, where all its symbols are. So a
//! term is shared at a cut if it is live on both sides. The *home* of a term or an atom is the one partition that it is
//! dealt to. An atom that is live nowhere is *mixed*, and has its parts dealt out.

use std::rc::Rc;

use super::partials::Span;
use super::{Part, Partition, Tree};
use crate::budget::Stop;
use crate::options::Options;
use crate::terms::{Linear, Map, Number, Op, Set, SymbolId, TermId, Terms};

/// A refutation has a term that is live nowhere.
pub(super) const MIXED_TERM: Stop =
    Stop::Incomplete("the refutation needs a term that mixes the symbols of two partitions");

/// Which partition gets an atom that several could have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Labelling {
    /// The last, as McMillan has it: the interpolants are strong.
    Last,
    /// One in which it was written: the interpolants are small.
    Source,
    /// The first: the interpolants are weak.
    First,
}

/// Where an atom is.
#[derive(Debug)]
pub(super) enum Place {
    Whole(Partition),
    /// An equality that is live nowhere, with the partitions of its sides.
    Sides([Partition; 2]),
    /// A comparison that is live nowhere. Its form as a positive literal is the sum of these, and a constant.
    Summands(Vec<(Partition, Linear)>),
}

/// The partitions where something is live, by their position in the layout's table.
type LiveSet = usize;
const EVERYWHERE: LiveSet = 0;

pub(crate) struct Layout {
    pub(crate) tree: Tree,
    pub(super) labelling: Labelling,
    /// By symbol: the partitions that use it, ascending.
    users: Map<SymbolId, Vec<Partition>>,
    /// The symbols of the assertions that are in no partition.
    background: Set<SymbolId>,
    /// By term: the first partition that has it.
    sources: Map<TermId, Partition>,
    /// By assertion: the first partition that has it, unless it is background.
    pub(super) owners: Vec<Option<Partition>>,
    /// Each is connected in the tree, and ascends.
    live_sets: Vec<Rc<[Partition]>>,
    live_set_ids: Map<Rc<[Partition]>, LiveSet>,
    intersections: Map<(LiveSet, LiveSet), LiveSet>,
    live_sets_of_terms: Map<TermId, LiveSet>,
    places: Map<TermId, Rc<Place>>,
}

fn symbol_of(terms: &Terms, term: TermId) -> Option<SymbolId> {
    if let Op::Apply(symbol) = terms.op(term) { Some(symbol) } else { None }
}

impl Layout {
    pub(crate) fn new(terms: &Terms, assertions: &[TermId], parts: &[Part], labelling: Labelling) -> Self {
        let mut users: Map<SymbolId, Vec<Partition>> = Map::default();
        let mut sources = Map::default();
        let mut owners = vec![None; assertions.len()];
        for (partition, part) in (0..).map(Partition).zip(parts) {
            for &position in &part.assertions {
                owners[position].get_or_insert(partition);
            }
            let formulas: Vec<_> = part.assertions.iter().map(|&position| assertions[position]).collect();
            for term in terms.subterms(&formulas) {
                sources.entry(term).or_insert(partition);
                if let Some(symbol) = symbol_of(terms, term) {
                    users.entry(symbol).or_default().push(partition);
                }
            }
        }
        users.values_mut().for_each(Vec::dedup);

        let unowned = (0..assertions.len()).filter(|&position| owners[position].is_none());
        let background: Vec<_> = unowned.map(|position| assertions[position]).collect();
        let mut layout = Self {
            tree: Tree::new(parts),
            labelling,
            users,
            background: terms.subterms(&background).into_iter().filter_map(|term| symbol_of(terms, term)).collect(),
            sources,
            owners,
            live_sets: Vec::new(),
            live_set_ids: Map::default(),
            intersections: Map::default(),
            live_sets_of_terms: Map::default(),
            places: Map::default(),
        };
        let everywhere = layout.intern((0..parts.len()).map(Partition::new).collect());
        debug_assert_eq!(everywhere, EVERYWHERE);
        layout
    }

    fn intern(&mut self, partitions: Vec<Partition>) -> LiveSet {
        *self.live_set_ids.entry(partitions.into()).or_insert_with_key(|partitions| {
            self.live_sets.push(Rc::clone(partitions));
            self.live_sets.len() - 1
        })
    }

    /// The symbol's users, and the paths from them up to their common ancestor.
    fn live_set_of_symbol(&mut self, symbol: SymbolId) -> LiveSet {
        if self.background.contains(&symbol) {
            return EVERYWHERE;
        }
        let Some(users) = self.users.get(&symbol) else { return self.intern(Vec::new()) };
        let top = self.tree.common_ancestor(users[0], users[users.len() - 1]);
        let mut live = Set::from_iter([top]);
        for &user in users {
            let mut partition = user;
            while live.insert(partition) {
                partition = self.tree.parent(partition);
            }
        }
        let mut live = Vec::from_iter(live);
        live.sort_unstable();
        self.intern(live)
    }

    fn intersect(&mut self, a: LiveSet, b: LiveSet) -> LiveSet {
        let (a, b) = (a.min(b), a.max(b));
        if a == EVERYWHERE || a == b {
            return b;
        }
        if let Some(&known) = self.intersections.get(&(a, b)) {
            return known;
        }
        let (smaller, larger) = if self.live_sets[a].len() <= self.live_sets[b].len() { (a, b) } else { (b, a) };
        let both = self.live_sets[smaller].iter().copied().filter(|&partition| self.contains(larger, partition));
        let both = self.intern(both.collect());
        self.intersections.insert((a, b), both);
        both
    }

    fn contains(&self, set: LiveSet, partition: Partition) -> bool {
        self.live_sets[set].binary_search(&partition).is_ok()
    }

    fn live_set(&mut self, terms: &Terms, root: TermId) -> LiveSet {
        if let Some(&known) = self.live_sets_of_terms.get(&root) {
            return known;
        }
        for term in terms.subterms_unless(&[root], |term| self.live_sets_of_terms.contains_key(&term)) {
            let mut set = symbol_of(terms, term).map_or(EVERYWHERE, |symbol| self.live_set_of_symbol(symbol));
            for arg in terms.args(term) {
                set = self.intersect(set, self.live_sets_of_terms[arg]);
            }
            self.live_sets_of_terms.insert(term, set);
        }
        self.live_sets_of_terms[&root]
    }

    /// The partitions where all the terms are live, ascending.
    pub(crate) fn common_partitions(&mut self, terms: &Terms, all: impl IntoIterator<Item = TermId>) -> &[Partition] {
        let mut common = EVERYWHERE;
        for term in all {
            let set = self.live_set(terms, term);
            common = self.intersect(common, set);
        }
        &self.live_sets[common]
    }

    pub(crate) fn is_shared(&mut self, terms: &Terms, term: TermId, cut: Partition) -> bool {
        let set = self.live_set(terms, term);
        self.contains(set, cut) && self.contains(set, self.tree.parent(cut))
    }

    /// The first and the last partition that use each symbol, unless it is in the background.
    pub(super) fn spans(&self) -> Map<SymbolId, (usize, usize)> {
        let placed = self.users.iter().filter(|(symbol, _)| !self.background.contains(symbol));
        placed.map(|(&symbol, users)| (symbol, (users[0].index(), users[users.len() - 1].index()))).collect()
    }

    /// Whether the average cut shares a large part of all symbols. A trace does not.
    pub(crate) fn is_wide(&self, options: &Options) -> bool {
        let cuts_crossed = |users: &Vec<Partition>| users[users.len() - 1].index() - users[0].index();
        let crossings: usize = self.users.values().map(cuts_crossed).sum();
        self.tree.cuts().len() * self.users.len() < options.interpolation.wide_cut_divisor * crossings
    }

    /// The partition where `term` is live that is nearest to `from`.
    pub(super) fn nearest(&mut self, terms: &Terms, term: TermId, from: Partition) -> Result<Partition, Stop> {
        let set = self.live_set(terms, term);
        let live = &self.live_sets[set];
        let &top = live.last().ok_or(MIXED_TERM)?;
        if !self.tree.is_inside(top, from) {
            return Ok(top);
        }
        // It is the lowest ancestor that is live. In a sequence that is the next live partition, however far away.
        let next = live[live.partition_point(|&partition| partition < from)];
        let lowest = self.tree.common_ancestor(from, next);
        Ok(self.tree.ancestors(lowest).find(|&partition| self.contains(set, partition)).unwrap_or(top))
    }

    /// One partition where the term is live, as the labelling prefers.
    pub(crate) fn home(&mut self, terms: &Terms, term: TermId) -> Result<Partition, Stop> {
        match self.labelling {
            Labelling::First => self.common_partitions(terms, [term]).first().copied().ok_or(MIXED_TERM),
            Labelling::Source => self.nearest(terms, term, self.source(terms, term)),
            Labelling::Last => self.nearest(terms, term, self.tree.root()),
        }
    }

    /// Where a term was first written. One that never was counts as written with its newest argument.
    fn source(&self, terms: &Terms, mut term: TermId) -> Partition {
        loop {
            if let Some(&source) = self.sources.get(&term) {
                return source;
            }
            let Some(&newest) = terms.args(term).iter().max() else { return self.tree.root() };
            term = newest;
        }
    }

    pub(super) fn place(&mut self, terms: &Terms, atom: TermId) -> Result<Rc<Place>, Stop> {
        if let Some(place) = self.places.get(&atom) {
            return Ok(Rc::clone(place));
        }
        let place = Rc::new(match self.home(terms, atom) {
            Ok(home) => Place::Whole(home),
            Err(_) if terms.op(atom) == Op::Eq => Place::Sides(self.sides(terms, terms.unpack(atom))?),
            Err(_) if terms.op(atom).is_comparison() => Place::Summands(self.summands(terms, atom)?),
            Err(mixed) => return Err(mixed),
        });
        self.places.insert(atom, Rc::clone(&place));
        Ok(place)
    }

    /// The two nearest partitions where one term and the other are live.
    fn sides(&mut self, terms: &Terms, [a, b]: [TermId; 2]) -> Result<[Partition; 2], Stop> {
        let anywhere = self.nearest(terms, a, self.tree.root())?;
        let second = self.nearest(terms, b, anywhere)?;
        Ok([self.nearest(terms, a, second)?, second])
    }

    /// Splits a mixed comparison. If each side is live somewhere it is split like their equality, since a lemma relates
    /// the two. Otherwise, as for a cutting plane, each leaf is placed by itself.
    fn summands(&mut self, terms: &Terms, atom: TermId) -> Result<Vec<(Partition, Linear)>, Stop> {
        let (form, _) = terms.inequality(atom, true);
        let summand = |monomials| Linear { monomials, constant: Number::ZERO };
        let [a, b] = terms.unpack(atom);
        if let Ok([first, second]) = self.sides(terms, [a, b]) {
            let (left, right) = (terms.linear(a), terms.linear(b));
            // A leaf of both sides goes with the older one, so that `a < b` and `b < a` are split alike.
            let goes_left = |leaf| left.coefficient(leaf).is_some() && (a < b || right.coefficient(leaf).is_none());
            let (of_left, of_right) = form.monomials.into_iter().partition(|&(leaf, _)| goes_left(leaf));
            return Ok(vec![(first, summand(of_left)), (second, summand(of_right))]);
        }
        // The leaves are placed near one partition, so that few cuts separate them.
        let mut anchor = self.tree.root();
        for leaf in form.keys() {
            anchor = self.nearest(terms, leaf, anchor)?;
        }
        let mut summands = Vec::new();
        for (leaf, coefficient) in form.monomials {
            summands.push((self.nearest(terms, leaf, anchor)?, summand(vec![(leaf, coefficient)])));
        }
        Ok(summands)
    }
}

impl Place {
    /// Its partition, unless it is mixed at some cut.
    pub(super) fn home(&self) -> Option<Partition> {
        if let Self::Whole(home) = *self { Some(home) } else { None }
    }

    pub(super) fn span(&self, tree: &Tree) -> Span {
        match self {
            Self::Whole(home) => Span::of(*home),
            Self::Sides([a, b]) => Span::of(*a).join(Span::of(*b), tree),
            Self::Summands(summands) => {
                let spans = summands.iter().map(|summand| Span::of(summand.0));
                spans.reduce(|a, b| a.join(b, tree)).unwrap_or(Span::of(tree.root()))
            }
        }
    }

    /// Whether the atom is inside the cut, unless it is mixed there.
    #[inline]
    pub(super) fn side(&self, tree: &Tree, cut: Partition) -> Option<bool> {
        let inside = |partition: Partition| tree.is_inside(cut, partition);
        match self {
            Self::Whole(home) => Some(inside(*home)),
            Self::Sides([a, b]) => (inside(*a) == inside(*b)).then(|| inside(*a)),
            Self::Summands(summands) => {
                let side = summands.first().is_some_and(|summand| inside(summand.0));
                summands.iter().all(|summand| inside(summand.0) == side).then_some(side)
            }
        }
    }
}
