//! Finds where to use the derived rule that `n` writes cannot make `n + 1` differences. Without it the search goes
//! through the ways to match indexes to writes.

use crate::axioms::ArrayRule;
use crate::model::Ground;
use crate::terms::{Op, Set, TermId, Terms};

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
    instances
}
