//! What a candidate model says of each class of a datatype: its constructor, and terms for its fields.

use super::rules::DatatypeRule;
use crate::proof::Literal;
use crate::terms::{Datatype, Map, Op, TermId};
use crate::theories::model::Ground;

/// A class that has a constructor in it, or to which a selector or a tester is applied.
pub(super) struct Shape {
    /// The first term of the class of which that is so.
    pub(super) witness: TermId,
    /// An application of a constructor that is in the class.
    pub(super) built: Option<TermId>,
    /// The constructor that this, or a true tester, gives it.
    pub(super) affirmed: Option<u16>,
    /// The constructors whose testers are false.
    denied: Vec<u16>,
    /// The applications of selectors to it.
    selections: Map<Op, TermId>,
}

impl Shape {
    fn new(witness: TermId) -> Self {
        Self { witness, built: None, affirmed: None, denied: Vec::new(), selections: Map::default() }
    }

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

pub(super) struct Shapes {
    /// By the root of a class.
    pub(super) classes: Map<TermId, Shape>,
    /// The instances that the model violates because a class has two constructors, or none.
    pub(super) violated: Vec<DatatypeRule>,
}

impl Shapes {
    pub(super) fn new(ground: &Ground) -> Self {
        let mut shapes = Self { classes: Map::default(), violated: Vec::new() };
        for &application in ground.applications() {
            shapes.record(ground, application);
        }
        shapes
    }

    fn record(&mut self, ground: &Ground, application: TermId) {
        let (terms, op) = (&ground.terms, ground.terms.op(application));
        let t = match op {
            Op::Constructor(_) => application,
            Op::Selector(..) | Op::Tester(_) => terms.args(application)[0],
            _ => return,
        };
        let shape = self.classes.entry(ground.class(t)).or_insert_with(|| Shape::new(t));
        match op {
            Op::Tester(k) if !ground.holds(Literal::new(application, true)) => {
                let Err(position) = shape.denied.binary_search(&k) else { return };
                shape.denied.insert(position, k);
                if shape.denied.len() == terms.datatype_of(t).constructors.len() {
                    self.violated.push(DatatypeRule::Cases { t });
                }
            }
            Op::Constructor(k) | Op::Tester(k) => {
                let affirmed = *shape.affirmed.get_or_insert(k);
                if affirmed != k {
                    self.violated.push(DatatypeRule::exclusive(t, k, affirmed));
                } else if t == application {
                    shape.built.get_or_insert(t);
                }
            }
            _ => {
                shape.selections.entry(op).or_insert(application);
            }
        }
    }
}
