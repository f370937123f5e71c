//! The applications that the true literals of the given formulas depend on. A model says nothing of the others.

use super::encode::EncoderState;
use super::kernel::Kernel;
use crate::terms::{Map, TermId, Terms};

#[derive(Default)]
pub(super) struct Relevancy {
    applications: Vec<TermId>,
    /// By application: further terms that are relevant whenever it is.
    dependencies: Map<TermId, Vec<TermId>>,
    /// By term: the last round that has reached it.
    reached_in: Vec<u32>,
    round: u32,
}

impl Relevancy {
    /// As of the last update, ascending.
    pub(super) fn applications(&self) -> &[TermId] {
        &self.applications
    }

    pub(super) fn add_dependency(&mut self, application: TermId, dependency: TermId) {
        let dependencies = self.dependencies.entry(application).or_default();
        if !dependencies.contains(&dependency) {
            dependencies.push(dependency);
        }
    }

    /// Finds the relevant applications of the search's present assignment.
    pub(super) fn update<A>(&mut self, terms: &Terms, kernel: &Kernel<A>, encoded: &EncoderState) {
        self.round += 1;
        self.reached_in.resize(terms.len(), 0);
        self.applications.clear();
        let mut stack = Vec::new();
        for &lit in encoded.literals_with_applications().iter().filter(|&&lit| kernel.is_true(lit)) {
            let atom = kernel.atom(lit.var());
            if terms.is_application(atom) {
                stack.push(atom);
            } else {
                stack.extend(terms.args(atom));
            }
        }
        while let Some(term) = stack.pop() {
            if self.reached_in[term.index()] == self.round || !encoded.has_application(term) {
                continue;
            }
            self.reached_in[term.index()] = self.round;
            stack.extend(terms.args(term));
            if terms.is_application(term) {
                self.applications.push(term);
                stack.extend(self.dependencies.get(&term).into_iter().flatten());
            }
        }
        self.applications.sort_unstable();
    }
}
