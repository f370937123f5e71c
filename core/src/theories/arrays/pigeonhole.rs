//! Finds where to use the derived rule that `n` writes cannot make `n + 1` differences. Without it the search goes
//! through the ways to match indexes to writes.

use std::collections::VecDeque;

use crate::options::Options;
use crate::terms::{Map, Op, Set, TermId, Terms};
use crate::theories::ArrayRule;
use crate::theories::model::Ground;

/// The indexes of the writes that are nested in a term, outermost first.
fn written(terms: &Terms, array: TermId) -> impl Iterator<Item = TermId> {
    let stores = std::iter::successors(Some(array), |&array| terms.args(array).first().copied());
    stores.take_while(|&array| terms.op(array) == Op::Store).map(|store| terms.args(store)[1])
}

fn is_nest(terms: &Terms, array: TermId, options: &Options) -> bool {
    written(terms, array).nth(options.theories.many_writes - 1).is_some()
}

fn applications_of(ground: &Ground, op: Op) -> impl Iterator<Item = TermId> {
    ground.applications().iter().copied().filter(move |&term| ground.terms.op(term) == op)
}

/// The instances of the rule that fit the present model, and those that they build on.
pub(super) fn counting_instances(ground: &mut Ground, options: &Options) -> Vec<ArrayRule> {
    let mut instances = Vec::new();
    let disequalities = ground.disequalities();
    // A nest that is said to differ from an array needs its witness first.
    for &[a, b] in &disequalities {
        if is_nest(&ground.terms, a, options) || is_nest(&ground.terms, b, options) {
            instances.push(ArrayRule::DifferAtDiff { a, b });
        }
    }
    for a in outermost_nests(ground, options) {
        let indexes = other_indexes_read(ground, a);
        if indexes.len() == written(&ground.terms, a).count() + 1 {
            instances.push(ArrayRule::FewWrites { a, distinct: ground.terms.apply(Op::Distinct, &indexes) });
        }
    }
    for pair in disequalities {
        if let Some(count) = WriteCount::of(&ground.terms, pair, options) {
            instances.extend(count.refutation(ground).unwrap_or_default());
        }
    }
    instances
}

fn outermost_nests(ground: &Ground, options: &Options) -> Vec<TermId> {
    let terms = &ground.terms;
    let inner: Set<_> = applications_of(ground, Op::Store).map(|store| terms.args(store)[0]).collect();
    applications_of(ground, Op::Store)
        .filter(|store| !inner.contains(store) && is_nest(terms, *store, options))
        .collect()
}

/// One index from each class at which the result of a nest is read, and the nest does not write.
fn other_indexes_read(ground: &Ground, nest: TermId) -> Vec<TermId> {
    let mut classes: Set<_> = written(&ground.terms, nest).map(|index| ground.class(index)).collect();
    let mut indexes = Vec::new();
    for read in applications_of(ground, Op::Select) {
        let [array, index] = ground.terms.unpack(read);
        if ground.class(array) == ground.class(nest) && classes.insert(ground.class(index)) {
            indexes.push(index);
        }
    }
    indexes
}

/// Whether the formula says that an array differs from another in at most many cells.
pub(super) fn is_count(terms: &Terms, formula: TermId, options: &Options) -> bool {
    terms.op(formula) == Op::Eq && WriteCount::of(terms, terms.unpack(formula), options).is_some()
}

/// Whether a term is a `@diff` that comes after many others of the same arrays.
pub(super) fn is_deep_name(terms: &Terms, name: TermId, options: &Options) -> bool {
    let (Op::Witness, &[array, patched]) = (terms.op(name), terms.args(name)) else { return false };
    patches(terms, array, patched).len() + 1 >= options.theories.many_writes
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
struct WriteCount {
    array: TermId,
    /// Innermost first.
    patches: Vec<TermId>,
}

impl WriteCount {
    fn of(terms: &Terms, [a, b]: [TermId; 2], options: &Options) -> Option<Self> {
        let counts = [[a, b], [b, a]].map(|[array, top]| Self { array, patches: patches(terms, array, top) });
        counts.into_iter().find(|count| count.patches.len() >= options.theories.many_writes)
    }

    /// If as few writes lead from the base to the array as there are patches, they cannot explain one diff more.
    fn refutation(&self, ground: &mut Ground) -> Option<Vec<ArrayRule>> {
        let Self { array, patches } = self;
        let [base, first_name, _] = ground.terms.unpack(patches[0]);
        let stores = writes_between(ground, base, *array)?;
        if stores.is_empty() || stores.len() > patches.len() {
            return None;
        }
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
    for store in applications_of(ground, Op::Store) {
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
