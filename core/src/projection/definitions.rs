//! Keeps unused definitions out of the implicant.
//!
//! If nothing else mentions the variable `x`, then `x = t` can always be met. Leaving it out spares the result the
//! conditions of the `ite` terms in `t` and, if `t` is a formula, all its literals.

use crate::terms::{Map, Set, TermId, Terms};

#[derive(Default)]
pub(super) struct Definitions {
    /// By variable: the one equality with it as a side, which waits until the variable is used.
    waiting: Map<TermId, TermId>,
    used: Set<TermId>,
}

impl Definitions {
    /// Lets an equality wait for the variable that is one of its sides, unless that is taken. Returns whether it waits.
    pub(super) fn postpone(&mut self, variable: TermId, equality: TermId) -> bool {
        !self.used.contains(&variable) && *self.waiting.entry(variable).or_insert(equality) == equality
    }

    /// Notes that the implicant mentions a variable, and returns the equality that has waited for that.
    pub(super) fn note_use(&mut self, variable: TermId) -> Option<TermId> {
        self.used.insert(variable);
        self.waiting.remove(&variable)
    }

    /// The waiting equalities that are needed after all, since they define variables in terms of each other. The rest
    /// are peeled off by counting references, each once no other mentions its variable.
    pub(super) fn into_cyclic(mut self, terms: &Terms) -> Vec<TermId> {
        let equalities: Vec<_> = self.waiting.values().copied().collect();
        let mut references: Map<TermId, usize> = Map::default();
        for term in terms.subterms(&equalities).iter().flat_map(|&term| terms.args(term)).chain(&equalities) {
            *references.entry(*term).or_default() += 1;
        }

        let mut unused: Vec<_> = self.waiting.keys().copied().filter(|variable| references[variable] == 1).collect();
        while let Some(variable) = unused.pop() {
            let mut released = Vec::from_iter(self.waiting.remove(&variable));
            while let Some(term) = released.pop() {
                let count = references.get_mut(&term).expect("every subterm was counted");
                *count -= 1;
                match *count {
                    0 => released.extend(terms.args(term)),
                    1 if self.waiting.contains_key(&term) => unused.push(term),
                    _ => {}
                }
            }
        }

        let mut cyclic: Vec<_> = self.waiting.into_values().collect();
        cyclic.sort_unstable();
        cyclic
    }
}
