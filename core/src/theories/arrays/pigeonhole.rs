//! Finds where to use the derived rule that `n` writes cannot make `n + 1` differences. Without it the search goes
//! through the ways to match indexes to writes.

use std::collections::VecDeque;

use crate::terms::{Map, Op, Set, TermId, Terms};
use crate::theories::ArrayRule;
use crate::theories::model::Ground;

/// Fewer writes make a pigeonhole argument that is short enough.
pub(crate) const MANY_WRITES: usize = 4;

/// The indexes of the writes that are nested in a term, outermost first.
fn written(terms: &Terms, array: TermId) -> impl Iterator<Item = TermId> {
    let stores = std::iter::successors(Some(array), |&array| terms.args(array).first().copied());
    stores.take_while(|&array| terms.op(array) == Op::Store).map(|store| terms.args(store)[1])
}

/// The instances for each nest of writes whose result is read at one index more than it has writes. A nest that is
/// said to differ from an array needs its witness first.
pub(crate) fn counting_instances(ground: &mut Ground) -> Vec<ArrayRule> {
    let terms = &ground.terms;
    let is_nest = |&array: &TermId| written(terms, array).nth(MANY_WRITES - 1).is_some();
    let stores = ground.applications().iter().filter(|&&term| terms.op(term) == Op::Store);
    let inner: Set<_> = stores.clone().map(|&store| terms.args(store)[0]).collect();
    let mut found = Vec::new();
    for store in stores.copied().filter(|store| !inner.contains(store) && is_nest(store)) {
        let mut classes: Set<_> = written(terms, store).map(|index| ground.class(index)).collect();
        let reads =
            ground.applications().iter().filter(|&&term| terms.op(term) == Op::Select).map(|&read| terms.unpack(read));
        let indexes = reads.filter(|&[array, index]| {
            ground.class(array) == ground.class(store) && classes.insert(ground.class(index))
        });
        let indexes: Vec<_> = indexes.map(|[_, index]| index).collect();
        found.extend((indexes.len() == written(terms, store).count() + 1).then_some((store, indexes)));
    }
    let unequal = ground.disequalities().into_iter().filter(|pair| pair.iter().any(is_nest));
    let mut instances: Vec<_> = unequal.map(|[a, b]| ArrayRule::DifferAtDiff { a, b }).collect();
    instances.extend(
        found
            .into_iter()
            .map(|(a, indexes)| ArrayRule::FewWrites { a, distinct: ground.terms.apply(Op::Distinct, &indexes) }),
    );
    for count in
        ground.disequalities().into_iter().filter_map(|pair| Count::of(&ground.terms, pair)).collect::<Vec<_>>()
    {
        instances.extend(count.refutation(ground).unwrap_or_default());
    }
    instances
}

/// Whether the formula says that an array differs from another in at most many cells.
pub(crate) fn is_count(terms: &Terms, formula: TermId) -> bool {
    terms.op(formula) == Op::Eq && Count::of(terms, terms.unpack(formula)).is_some()
}

/// Whether a diff comes after many others of the same arrays.
pub(super) fn is_deep_name(terms: &Terms, name: TermId) -> bool {
    let [array, patched] = terms.unpack(name);
    patches(terms, array, patched).len() + 1 >= MANY_WRITES
}

/// The writes at the top of a term that are at its iterated diffs from the array, innermost first.
fn patches(terms: &Terms, array: TermId, mut top: TermId) -> Vec<TermId> {
    let mut patches = Vec::new();
    while let (Op::Store, &[below, name, _]) = (terms.op(top), terms.args(top))
        && terms.op(name).is_difference()
        && terms.args(name) == [array, below]
    {
        patches.push(std::mem::replace(&mut top, below));
    }
    patches.reverse();
    patches
}

/// An array, and a base that is patched with the array's cells at their first iterated diffs.
struct Count {
    array: TermId,
    /// Innermost first.
    patches: Vec<TermId>,
}

impl Count {
    fn of(terms: &Terms, [a, b]: [TermId; 2]) -> Option<Self> {
        let counts = [[a, b], [b, a]].map(|[array, top]| Self { array, patches: patches(terms, array, top) });
        counts.into_iter().find(|count| count.patches.len() >= MANY_WRITES)
    }

    /// If as few writes lead from the base to the array as there are patches, they cannot explain one diff more.
    fn refutation(&self, ground: &mut Ground) -> Option<Vec<ArrayRule>> {
        let Self { array, patches } = self;
        let [base, first_name, _] = ground.terms.unpack(patches[0]);
        let stores =
            writes_between(ground, base, *array).filter(|stores| (1..=patches.len()).contains(&stores.len()))?;
        let terms = &mut ground.terms;
        let mut names: Vec<_> = patches.iter().map(|&patch| terms.args(patch)[1]).collect();
        names.push(terms.apply(terms.op(first_name), &[*array, *patches.last()?]));
        // These show that the diffs are distinct. Model by model, they would come after the pigeonhole's own lemmas.
        let mut rules = Vec::new();
        for (position, &j) in names.iter().enumerate() {
            let [a, b] = terms.unpack(j);
            rules.push(ArrayRule::DifferAtDiff { a, b });
            rules.extend(patches[..position].iter().map(|&store| ArrayRule::ReadUnwritten { store, j }));
        }
        let nest = stores.iter().fold(base, |below, &store| {
            let [_, index, cell] = terms.unpack(store);
            terms.apply(Op::Store, &[below, index, cell])
        });
        rules.push(ArrayRule::FewWrites { a: nest, distinct: terms.apply(Op::Distinct, &names[..=stores.len()]) });
        Some(rules)
    }
}

/// The fewest writes that make the one array from the other in the present model, innermost first.
fn writes_between(ground: &Ground, base: TermId, array: TermId) -> Option<Vec<TermId>> {
    let mut onto: Map<_, Vec<_>> = Map::default();
    for &store in ground.applications().iter().filter(|&&term| ground.terms.op(term) == Op::Store) {
        onto.entry(ground.class(ground.terms.args(store)[0])).or_default().push(store);
    }
    let mut paths = VecDeque::from([(ground.class(base), Vec::new())]);
    while let Some((class, stores)) = paths.pop_front() {
        if class == ground.class(array) {
            return Some(stores);
        }
        for store in onto.remove(&class).unwrap_or_default() {
            paths.push_back((ground.class(store), [&stores[..], &[store]].concat()));
        }
    }
    None
}
