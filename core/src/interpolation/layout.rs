//! Where in the tree each term can be spoken of, and where each atom is placed.
//!
//! A symbol is *live* in the partitions that use it and in those between them; a term, where all its symbols are. So a
//! term is shared at a cut if it is live on both sides.

use std::rc::Rc;

use super::partials::Span;
use super::{Part, Partition, Tree};
use crate::budget::Stop;
use crate::terms::{Linear, Map, Number, Op, Set, SymbolId, TermId, Terms};

/// A refutation has a term that is live nowhere.
pub(super) const MIXED_TERM: Stop =
    Stop::Incomplete("the refutation needs a term that mixes the symbols of two partitions");

/// A wide cut shares more than one in this many symbols.
const WIDE: usize = 3;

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

/// A connected set of partitions, ascending, by its position in the layout's table.
type Region = usize;
const EVERYWHERE: Region = 0;

pub(crate) struct Layout {
    pub(crate) tree: Tree,
    pub(super) labelling: Labelling,
    users: Map<SymbolId, Vec<Partition>>,
    background: Set<SymbolId>,
    /// The first partition that has the term.
    sources: Map<TermId, Partition>,
    /// By assertion: the first partition that has it, unless it is background.
    pub(super) owners: Vec<Option<Partition>>,
    regions: Vec<Rc<[Partition]>>,
    region_ids: Map<Rc<[Partition]>, Region>,
    intersections: Map<(Region, Region), Region>,
    live: Map<TermId, Region>,
    places: Map<TermId, Rc<Place>>,
}

impl Layout {
    pub(crate) fn new(terms: &Terms, assertions: &[TermId], parts: &[Part], labelling: Labelling) -> Self {
        let (mut users, mut sources, mut owners) =
            (Map::<_, Vec<_>>::default(), Map::default(), vec![None; assertions.len()]);
        let symbol = |term| if let Op::Apply(symbol) = terms.op(term) { Some(symbol) } else { None };
        for (partition, part) in (0..).map(Partition).zip(parts) {
            part.assertions.iter().for_each(|&position| _ = owners[position].get_or_insert(partition));
            let formulas: Vec<_> = part.assertions.iter().map(|&position| assertions[position]).collect();
            for term in terms.subterms(&formulas) {
                sources.entry(term).or_insert(partition);
                symbol(term).into_iter().for_each(|symbol| users.entry(symbol).or_default().push(partition));
            }
        }
        users.values_mut().for_each(Vec::dedup);
        let background: Vec<_> =
            assertions.iter().zip(&owners).filter(|pair| pair.1.is_none()).map(|pair| *pair.0).collect();
        let mut layout = Self {
            tree: Tree::new(parts),
            labelling,
            users,
            background: terms.subterms(&background).into_iter().filter_map(symbol).collect(),
            sources,
            owners,
            regions: Vec::new(),
            region_ids: Map::default(),
            intersections: Map::default(),
            live: Map::default(),
            places: Map::default(),
        };
        layout.region((0..parts.len()).map(Partition::new).collect());
        layout
    }

    fn region(&mut self, partitions: Vec<Partition>) -> Region {
        *self.region_ids.entry(partitions.into()).or_insert_with_key(|partitions| {
            self.regions.push(Rc::clone(partitions));
            self.regions.len() - 1
        })
    }

    fn symbol_region(&mut self, symbol: SymbolId) -> Region {
        if self.background.contains(&symbol) {
            return EVERYWHERE;
        }
        let Some(users) = self.users.get(&symbol) else { return self.region(Vec::new()) };
        let top = self.tree.common_ancestor(users[0], users[users.len() - 1]);
        let mut between = Set::from_iter([top]);
        for &user in users {
            self.tree.ancestors(user).take_while(|&partition| between.insert(partition)).for_each(drop);
        }
        let mut between = Vec::from_iter(between);
        between.sort_unstable();
        self.region(between)
    }

    fn intersect(&mut self, a: Region, b: Region) -> Region {
        let (a, b) = (a.min(b), a.max(b));
        if a == EVERYWHERE || a == b {
            return b;
        }
        self.intersections.get(&(a, b)).copied().unwrap_or_else(|| {
            let both = self.regions[a].iter().copied().filter(|&partition| self.contains(b, partition)).collect();
            let region = self.region(both);
            *self.intersections.entry((a, b)).or_insert(region)
        })
    }

    fn contains(&self, region: Region, partition: Partition) -> bool {
        self.regions[region].binary_search(&partition).is_ok()
    }

    fn live(&mut self, terms: &Terms, root: TermId) -> Region {
        if let Some(&region) = self.live.get(&root) {
            return region;
        }
        for term in terms.subterms_unless(&[root], |term| self.live.contains_key(&term)) {
            let own = if let Op::Apply(symbol) = terms.op(term) { self.symbol_region(symbol) } else { EVERYWHERE };
            let region = terms.args(term).iter().fold(own, |region, arg| self.intersect(region, self.live[arg]));
            self.live.insert(term, region);
        }
        self.live[&root]
    }

    /// The partitions where all the terms are live, ascending.
    pub(crate) fn common_partitions(&mut self, terms: &Terms, all: impl IntoIterator<Item = TermId>) -> &[Partition] {
        let region = all.into_iter().fold(EVERYWHERE, |region, term| {
            let own = self.live(terms, term);
            self.intersect(region, own)
        });
        &self.regions[region]
    }

    pub(crate) fn is_shared(&mut self, terms: &Terms, term: TermId, cut: Partition) -> bool {
        let region = self.live(terms, term);
        self.contains(region, cut) && self.contains(region, self.tree.parent(cut))
    }

    /// The first and the last partition that use each symbol, unless it is in the background.
    pub(super) fn spans(&self) -> Map<SymbolId, (usize, usize)> {
        let own = self.users.iter().filter(|(symbol, _)| !self.background.contains(symbol));
        own.map(|(&symbol, users)| (symbol, (users[0].index(), users[users.len() - 1].index()))).collect()
    }

    /// Whether the average cut shares a large part of all symbols. A trace does not.
    pub(crate) fn is_wide(&self) -> bool {
        let cuts_between = |users: &Vec<Partition>| users[users.len() - 1].index() - users[0].index();
        let crossings: usize = self.users.values().map(cuts_between).sum();
        self.tree.cuts().len() * self.users.len() < WIDE * crossings
    }

    /// The partition where `term` is live that is nearest to `from`.
    pub(super) fn nearest(&mut self, terms: &Terms, term: TermId, from: Partition) -> Result<Partition, Stop> {
        let region = self.live(terms, term);
        let &top = self.regions[region].last().ok_or(MIXED_TERM)?;
        let above = || self.tree.ancestors(from).find(|&partition| self.contains(region, partition));
        Ok(self.tree.is_inside(top, from).then(above).flatten().unwrap_or(top))
    }

    /// One partition where the term is live. For a term that was never written, near that of its newest argument.
    pub(crate) fn home(&mut self, terms: &Terms, term: TermId) -> Result<Partition, Stop> {
        let region = self.live(terms, term);
        let source = std::iter::successors(Some(term), |&term| terms.args(term).iter().copied().max())
            .take_while(|_| self.labelling == Labelling::Source)
            .find_map(|term| self.sources.get(&term).copied());
        match self.labelling {
            Labelling::First => self.regions[region].first().copied().ok_or(MIXED_TERM),
            _ => self.nearest(terms, term, source.unwrap_or(self.tree.root())),
        }
    }

    pub(super) fn place(&mut self, terms: &Terms, atom: TermId) -> Result<Rc<Place>, Stop> {
        if let Some(place) = self.places.get(&atom) {
            return Ok(Rc::clone(place));
        }
        let place = Rc::new(match (self.home(terms, atom), terms.op(atom)) {
            (Ok(home), _) => Place::Whole(home),
            (_, Op::Eq) => Place::Sides(self.sides(terms, terms.unpack(atom))?),
            (_, op) if op.is_comparison() => Place::Summands(self.summands(terms, atom)?),
            (Err(stop), _) => return Err(stop),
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

    /// A comparison of two terms is split like their equality, since a lemma relates the two. A cut is split by leaves.
    fn summands(&mut self, terms: &Terms, atom: TermId) -> Result<Vec<(Partition, Linear)>, Stop> {
        let (form, _) = terms.inequality(atom, true);
        let summand = |monomials| Linear { monomials, constant: Number::ZERO };
        if let Ok([first, second]) = self.sides(terms, terms.unpack(atom)) {
            let left = terms.linear(terms.args(atom)[0]);
            // A leaf of both sides goes with the older one, so that `a < b` and `b < a` are split alike.
            let (older, right) = (terms.args(atom)[0] < terms.args(atom)[1], terms.linear(terms.args(atom)[1]));
            let is_left = |leaf| left.coefficient(leaf).is_some() && (older || right.coefficient(leaf).is_none());
            let (own, other) = form.monomials.into_iter().partition(|monomial| is_left(monomial.0));
            return Ok(vec![(first, summand(own)), (second, summand(other))]);
        }
        let mut anchor = self.tree.root();
        for leaf in form.keys() {
            anchor = self.nearest(terms, leaf, anchor)?;
        }
        form.monomials
            .into_iter()
            .map(|monomial| Ok((self.nearest(terms, monomial.0, anchor)?, summand(vec![monomial]))))
            .collect()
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
            Self::Sides([a, b]) => Some(inside(*a)).filter(|&side| side == inside(*b)),
            Self::Summands(summands) => {
                let side = summands.first().is_some_and(|summand| inside(summand.0));
                summands.iter().all(|summand| inside(summand.0) == side).then_some(side)
            }
        }
    }
}
