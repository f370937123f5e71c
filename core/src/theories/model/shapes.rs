//! What a candidate model says of each class of a datatype: its constructor, and terms for its fields.

use super::Ground;
use crate::proof::Literal;
use crate::terms::{Datatype, Map, Op, TermId};
use crate::theories::DatatypeRule;

/// A class that has a constructor in it, or to which a selector or a tester is applied.
pub(crate) struct Shape {
    /// The first term of the class of which that is so.
    pub(crate) witness: TermId,
    /// An application of a constructor that is in the class.
    pub(crate) built: Option<TermId>,
    /// The constructor that this, or a true tester, gives it.
    pub(crate) affirmed: Option<u16>,
    /// The constructors whose testers are false.
    denied: Vec<u16>,
    /// The applications of selectors to it.
    selections: Map<Op, TermId>,
}

impl Shape {
    /// Where the model leaves a choice, one whose selectors are applied, and else one that has many values.
    pub(super) fn constructor(&self, datatype: &Datatype) -> u16 {
        self.affirmed.unwrap_or_else(|| {
            let is_selected = |k| self.selections.keys().any(|op| matches!(*op, Op::Selector(own, _) if own == k));
            let allowed = datatype.positions().filter(|k| self.denied.binary_search(k).is_err());
            allowed.min_by_key(|&k| (!is_selected(k), datatype.fields(k).is_empty())).unwrap_or(datatype.base)
        })
    }

    /// A term for a field of its constructor, unless that may have any value.
    pub(super) fn field(&self, ground: &Ground, k: u16, j: u16) -> Option<TermId> {
        let argument = self.built.map(|built| ground.terms.args(built)[usize::from(j)]);
        argument.or_else(|| self.selections.get(&Op::Selector(k, j)).copied())
    }
}

pub(crate) struct Shapes {
    /// By the root of a class.
    pub(crate) classes: Map<TermId, Shape>,
    /// The instances that the model violates because a class has two constructors, or none.
    pub(crate) faults: Vec<DatatypeRule>,
}

impl Shapes {
    pub(crate) fn new(ground: &Ground) -> Self {
        let (mut classes, mut faults, terms) = (Map::default(), Vec::new(), &ground.terms);
        for &term in ground.applications() {
            let (op, t) = match terms.op(term) {
                op @ Op::Constructor(_) => (op, term),
                op @ (Op::Selector(..) | Op::Tester(_)) => (op, terms.args(term)[0]),
                _ => continue,
            };
            let shape = classes.entry(ground.class(t)).or_insert_with(|| {
                let (built, affirmed, denied, selections) = Default::default();
                Shape { witness: t, built, affirmed, denied, selections }
            });
            match op {
                Op::Tester(k) if !ground.holds(Literal::new(term, true)) => {
                    if let Err(position) = shape.denied.binary_search(&k) {
                        shape.denied.insert(position, k);
                        let has_none = shape.denied.len() == terms.datatype_of(t).constructors.len();
                        faults.extend(has_none.then_some(DatatypeRule::Cases { t }));
                    }
                }
                Op::Constructor(k) | Op::Tester(k) => match *shape.affirmed.get_or_insert(k) {
                    l if l != k => faults.push(DatatypeRule::exclusive(t, k, l)),
                    _ => shape.built = shape.built.or((t == term).then_some(t)),
                },
                _ => _ = shape.selections.entry(op).or_insert(term),
            }
        }
        Self { classes, faults }
    }
}
