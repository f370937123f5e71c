//! The assertion stack. No operation costs more than what it adds or removes.

use crate::script::{Result, Scope, ScopeMark, fail};
use crate::terms::{Map, TermId};

/// What the outermost annotation of an assertion calls it.
#[derive(Default)]
pub(crate) struct Labels {
    pub(super) names: Vec<Box<str>>,
    pub(super) groups: Vec<Box<str>>,
}

pub(crate) struct Assertion {
    pub(crate) formula: TermId,
    /// Unlike that of any earlier assertion, even a popped one.
    pub(crate) serial: u64,
    pub(super) labels: Labels,
}

/// Levels that one `push` opened. All but the last are empty.
struct Frame {
    levels: u64,
    assertions: usize,
    scope: ScopeMark,
    incomplete: bool,
}

#[derive(Default)]
pub(crate) struct Stack {
    pub(crate) assertions: Vec<Assertion>,
    /// Whether an assertion that could not be read would be in scope.
    pub(super) incomplete: bool,
    positions: Map<Box<str>, usize>,
    frames: Vec<Frame>,
    depth: u64,
    serial: u64,
    /// How many assertions have stayed since the last check, and the least depth since the first.
    kept: usize,
    floor: Option<u64>,
}

impl Stack {
    pub(super) fn has_been_checked(&self) -> bool {
        self.floor.is_some()
    }

    /// For a check: how many assertions are those of the last one, and how many are below every `pop` since the first.
    pub(super) fn note_check(&mut self) -> (usize, usize) {
        let mut levels_left = *self.floor.get_or_insert(self.depth);
        let mut settled = self.assertions.len();
        for frame in &self.frames {
            if frame.levels > levels_left {
                settled = frame.assertions;
                break;
            }
            levels_left -= frame.levels;
        }
        (std::mem::replace(&mut self.kept, self.assertions.len()), settled)
    }

    pub(super) fn depth(&self) -> u64 {
        self.depth
    }

    pub(super) fn formulas(&self) -> Vec<TermId> {
        self.assertions.iter().map(|assertion| assertion.formula).collect()
    }

    /// The position of the assertion with this name.
    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.positions.keys().map(|name| &**name)
    }

    pub(super) fn assert(&mut self, formula: TermId, labels: Labels) {
        self.positions.extend(labels.names.iter().map(|name| (name.clone(), self.assertions.len())));
        self.serial += 1;
        self.assertions.push(Assertion { formula, serial: self.serial, labels });
    }

    pub(super) fn push(&mut self, levels: u64, scope: &Scope) -> Result<()> {
        let Some(depth) = self.depth.checked_add(levels) else { fail!(Limit, "cannot push {levels} more levels") };
        if levels > 0 {
            let (assertions, incomplete) = (self.assertions.len(), self.incomplete);
            self.frames.push(Frame { levels, assertions, scope: scope.mark(), incomplete });
        }
        self.depth = depth;
        Ok(())
    }

    /// Returns the scope as it was at the outermost level popped, if any was.
    pub(super) fn pop(&mut self, mut levels: u64) -> Result<Option<ScopeMark>> {
        let Some(depth) = self.depth.checked_sub(levels) else {
            fail!(State, "cannot pop {levels} of the {} levels that are pushed", self.depth)
        };
        self.depth = depth;
        let mut scope = None;
        while levels > 0
            && let Some(frame) = self.frames.last_mut()
        {
            let popped = levels.min(frame.levels);
            frame.levels -= popped;
            levels -= popped;
            scope = Some(frame.scope);
            self.incomplete = frame.incomplete;
            for name in self.assertions.drain(frame.assertions..).flat_map(|assertion| assertion.labels.names) {
                self.positions.remove(&name);
            }
            self.frames.pop_if(|frame| frame.levels == 0);
        }
        self.kept = self.kept.min(self.assertions.len());
        self.floor = self.floor.map(|floor| floor.min(depth));
        Ok(scope)
    }
}
