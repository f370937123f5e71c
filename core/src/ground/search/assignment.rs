//! Boolean variables, and the trail of their values.

use std::ops::Not;

use super::clauses::ClauseId;
use crate::terms::index_type;

index_type! {
    /// The variable of an atom.
    Var
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub(super) u32);

impl Lit {
    pub(crate) fn new(var: Var, positive: bool) -> Self {
        Self(var.0 << 1 | u32::from(!positive))
    }

    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Why a literal is true. A theory is asked for its clause only when conflict analysis needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Antecedent {
    Decision,
    Clause(ClauseId),
    Theory(Cause),
}

/// What a theory notes about a literal that it implies, to explain it later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cause {
    /// The one literal that it follows from, if there is just one.
    pub(crate) premise: Option<Lit>,
    /// For the theory's own use.
    pub(crate) note: u32,
}

/// When and why a variable got its value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub(super) level: u32,
    /// In the trail.
    pub(super) position: u32,
    pub(super) antecedent: Antecedent,
}

#[derive(Default)]
pub(crate) struct Assignment {
    /// By literal.
    values: Vec<Option<bool>>,
    /// By variable; meaningful while it has a value.
    pub(super) origins: Vec<Origin>,
    pub(super) trail: Vec<Lit>,
    /// Where each level above 0 starts in the trail.
    pub(super) level_starts: Vec<usize>,
}

impl Assignment {
    pub(super) fn add_var(&mut self) -> Var {
        self.values.extend([None, None]);
        self.origins.push(Origin { level: 0, position: 0, antecedent: Antecedent::Decision });
        Var::new(self.origins.len() - 1)
    }

    #[inline]
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    #[inline]
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    #[inline]
    pub(crate) fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Some(false)
    }

    pub(crate) fn is_assigned(&self, var: Var) -> bool {
        self.value(Lit::new(var, true)).is_some()
    }

    pub(crate) fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    pub(crate) fn level_of(&self, lit: Lit) -> u32 {
        self.origins[lit.var().index()].level
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, antecedent: Antecedent) {
        self.fix(lit);
        self.origins[lit.var().index()] = Origin { level: self.level(), position: self.trail.len() as u32, antecedent };
        self.trail.push(lit);
    }

    /// Theory propagation.
    pub(crate) fn imply(&mut self, lit: Lit, cause: Cause) {
        self.assign(lit, Antecedent::Theory(cause));
    }

    /// Whether the literal is true at level 0, where no backtrack undoes it.
    pub(crate) fn is_true_at_root(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    /// Makes a literal true at level 0 without putting it on the trail. No clause may watch the literal's negation.
    #[inline]
    pub(super) fn fix(&mut self, lit: Lit) {
        debug_assert!(self.value(lit).is_none());
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.origins[lit.var().index()].level = 0;
    }

    /// The literals that were assigned above `level`, which is below the current one.
    pub(super) fn trail_above(&self, level: u32) -> &[Lit] {
        &self.trail[self.level_starts[level as usize]..]
    }

    /// Returns to `level`, which is below the current one.
    pub(super) fn backtrack(&mut self, level: u32) {
        let start = self.level_starts[level as usize];
        self.level_starts.truncate(level as usize);
        for lit in self.trail.drain(start..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
        }
    }
}
