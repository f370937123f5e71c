//! Places terms along a trace. A stage is a conjunct of an assertion, numbered by its position among all of them.

use crate::options::GroundOptions;
use crate::terms::{Map, Op, Set, SymbolId, TermId, Terms};

/// Where to cut a lemma.
pub(super) struct CutPoints {
    /// The stages after which to cut, ascending. There are at least two, and the last ends the lemma.
    pub(super) stages: Vec<u32>,
    /// Whether each of them is the last of its assertion.
    pub(super) are_between_assertions: bool,
}

#[derive(Default)]
pub(super) struct Stages {
    /// The assertions that have no stages yet. Most searches never ask for any.
    unread: Vec<TermId>,
    /// By stage: the last stage of the same assertion.
    assertion_ends: Vec<u32>,
    /// By symbol: the stage of its first occurrence.
    of_symbol: Map<SymbolId, u32>,
    /// By term: the first stage at which all of its symbols have occurred.
    of_term: Map<TermId, u32>,
}

/// Whether the term applies a function to numerals, as in `(count 7)`. It stands for a constant of its own then.
fn is_table_entry(terms: &Terms, term: TermId) -> bool {
    !terms.args(term).is_empty() && terms.args(term).iter().all(|&arg| terms.number(arg).is_some())
}

impl Stages {
    pub(super) fn add_assertion(&mut self, formula: TermId) {
        self.unread.push(formula);
    }

    pub(super) fn stage(&mut self, terms: &Terms, term: TermId) -> u32 {
        for formula in std::mem::take(&mut self.unread) {
            self.read_assertion(terms, formula);
        }
        if !self.of_term.contains_key(&term) {
            self.place_subterms(terms, term, 0);
        }
        self.of_term[&term]
    }

    fn read_assertion(&mut self, terms: &Terms, formula: TermId) {
        let mut next_stage = self.assertion_ends.len() as u32;
        let mut seen = Set::default();
        let mut conjuncts = vec![formula];
        while let Some(conjunct) = conjuncts.pop() {
            if terms.op(conjunct) != Op::And {
                self.place_subterms(terms, conjunct, next_stage);
                next_stage += 1;
            } else if seen.insert(conjunct) {
                conjuncts.extend(terms.args(conjunct).iter().rev());
            }
        }
        self.assertion_ends.resize(next_stage as usize, next_stage.saturating_sub(1));
    }

    /// Gives a term and its subterms their stages. Symbols that have none get `stage_of_new_symbols`.
    fn place_subterms(&mut self, terms: &Terms, root: TermId, stage_of_new_symbols: u32) {
        for term in terms.subterms_unless(&[root], |term| self.of_term.contains_key(&term)) {
            let own = match terms.op(term) {
                Op::Apply(_) if is_table_entry(terms, term) => stage_of_new_symbols,
                Op::Apply(symbol) => *self.of_symbol.entry(symbol).or_insert(stage_of_new_symbols),
                _ => 0,
            };
            let stage = terms.args(term).iter().map(|arg| self.of_term[arg]).fold(own, u32::max);
            self.of_term.insert(term, stage);
        }
    }

    pub(super) fn end_of_assertion(&self, stage: u32) -> u32 {
        self.assertion_ends.get(stage as usize).copied().unwrap_or(stage)
    }

    /// Where to cut a lemma whose choices are at these stages, if they are spread widely enough.
    pub(super) fn cut_points(&self, mut choices: Vec<u32>, limits: &GroundOptions) -> Option<CutPoints> {
        choices.sort_unstable();
        choices.dedup();
        let mut ends: Vec<_> = choices.iter().map(|&stage| self.end_of_assertion(stage)).collect();
        ends.dedup();
        if ends.len() >= limits.fewest_cut_assertions {
            Some(CutPoints { stages: ends, are_between_assertions: true })
        } else if choices.len() >= limits.fewest_cut_conjuncts {
            Some(CutPoints { stages: choices, are_between_assertions: false })
        } else {
            None
        }
    }
}
