//! Where each bit of a term comes from, as far as its operators only move bits.

use std::rc::Rc;

use crate::terms::{Map, Number, Set, TermId, Terms, WordOp};

/// One bit of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Wire {
    Constant(bool),
    /// A bit of a *source*: a term whose bits are not those of its arguments.
    Bit {
        source: TermId,
        position: u32,
        is_negated: bool,
    },
}

impl Wire {
    fn negated(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Bit { source, position, is_negated } => Self::Bit { source, position, is_negated: !is_negated },
        }
    }

    /// The result of `bvand`, `bvor` or `bvxor`, if one of its inputs is constant.
    fn combined(op: WordOp, a: Self, b: Self) -> Option<Self> {
        let ((Self::Constant(value), other) | (other, Self::Constant(value))) = (a, b) else { return None };
        Some(match (op, value) {
            (WordOp::And, false) | (WordOp::Or, true) => Self::Constant(value),
            (WordOp::Xor, true) => other.negated(),
            _ => other,
        })
    }
}

/// Whether the term's bits can be those of its arguments, or constants. Sums count, since masks are computed by them.
pub(super) fn moves_bits(terms: &Terms, term: TermId) -> bool {
    use WordOp::*;
    let Some(op) = terms.bit_vector_op(term) else { return false };
    matches!(op, Concat | Extract(..) | ZeroExtend(_) | SignExtend(_) | Not | And | Or | Xor | Shl | Lshr | Ashr)
        || matches!(op, Add | Sub | Neg)
        || has_expansion(terms, term)
}

/// Whether the term's wires are those of its expansion.
pub(super) fn has_expansion(terms: &Terms, term: TermId) -> bool {
    use WordOp::*;
    match terms.bit_vector_op(term) {
        Some(Nand | Nor | Xnor | Repeat(_) | RotateLeft(_) | RotateRight(_)) => true,
        Some(Shl | Lshr | Ashr) => terms.bits(terms.args(term)[1]).is_some(),
        _ => false,
    }
}

/// The unsigned number that constant wires spell.
pub(super) fn constant_value(wires: &[Wire]) -> Option<Number> {
    let mut value = Number::ZERO;
    for &wire in wires.iter().rev() {
        let Wire::Constant(bit) = wire else { return None };
        value = &(&value + &value) + &i64::from(bit).into();
    }
    Some(value)
}

fn constant_wires(value: &Number, width: u32) -> Vec<Wire> {
    (0..width).map(|position| Wire::Constant(value.bit(position))).collect()
}

/// The wires of the terms that have been asked for.
#[derive(Default)]
pub(super) struct Wiring {
    /// By term, the lowest first.
    wires: Map<TermId, Rc<[Wire]>>,
    sources: Set<TermId>,
}

impl Wiring {
    pub(super) fn of(&mut self, terms: &mut Terms, root: TermId) -> Rc<[Wire]> {
        let mut stack = vec![(root, false)];
        while let Some((term, is_expanded)) = stack.pop() {
            if is_expanded {
                let wires = self.connect(terms, term).unwrap_or_else(|| self.add_source(terms, term));
                self.wires.insert(term, wires.into());
            } else if !self.wires.contains_key(&term) {
                stack.push((term, true));
                stack.extend(inputs(terms, term).into_iter().map(|input| (input, false)));
            }
        }
        Rc::clone(&self.wires[&root])
    }

    pub(super) fn is_source(&mut self, terms: &mut Terms, term: TermId) -> bool {
        self.of(terms, term);
        self.sources.contains(&term)
    }

    /// The wires of all terms so far.
    pub(super) fn size(&self) -> u64 {
        self.wires.values().map(|wires| wires.len() as u64).sum()
    }

    fn add_source(&mut self, terms: &Terms, source: TermId) -> Vec<Wire> {
        self.sources.insert(source);
        (0..terms.width(source)).map(|position| Wire::Bit { source, position, is_negated: false }).collect()
    }

    /// The wires of a term whose inputs have theirs, unless it is a source.
    fn connect(&self, terms: &mut Terms, term: TermId) -> Option<Vec<Wire>> {
        use WordOp::*;
        let width = terms.width(term);
        if let Some(value) = terms.bits(term) {
            return Some(constant_wires(value, width));
        }
        let inputs: Vec<&[Wire]> = inputs(terms, term).iter().map(|input| &*self.wires[input]).collect();
        let first = *inputs.first()?;
        match terms.bit_vector_op(term)? {
            Concat => Some([inputs[1], first].concat()),
            Extract(high, low) => Some(first[low.into()..=high.into()].to_vec()),
            ZeroExtend(more) => Some([first, &vec![Wire::Constant(false); more.into()]].concat()),
            SignExtend(more) => Some([first, &vec![first[first.len() - 1]; more.into()]].concat()),
            Not => Some(first.iter().map(|wire| wire.negated()).collect()),
            op @ (And | Or | Xor) => first.iter().zip(inputs[1]).map(|(&a, &b)| Wire::combined(op, a, b)).collect(),
            op @ (Add | Sub | Neg) => {
                let values: Option<Vec<_>> = inputs.into_iter().map(constant_value).collect();
                Some(constant_wires(&op.calculate(&values?, width, width), width))
            }
            _ => has_expansion(terms, term).then(|| first.to_vec()),
        }
    }
}

/// The terms from whose wires those of this one follow.
fn inputs(terms: &mut Terms, term: TermId) -> Vec<TermId> {
    if has_expansion(terms, term) {
        vec![terms.expanded(term)]
    } else if moves_bits(terms, term) {
        terms.args(term).to_vec()
    } else {
        Vec::new()
    }
}
