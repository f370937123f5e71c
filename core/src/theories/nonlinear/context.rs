//! What the lemmas draw on from the given formulas: their atoms, and where their symbols are.

use crate::proof::Literal;
use crate::terms::{Map, Op, SymbolId, TermId, Terms};

/// The positions of the first and the last formula at which a term could stand. It has none if the first is greater.
pub(super) type SymbolRange = (usize, usize);

#[derive(Default)]
pub(super) struct GivenFormulas {
    /// How many formulas it knows.
    pub(super) formulas: usize,
    /// By leaf: the comparisons and the equalities of numbers that have it.
    atoms: Map<TermId, Vec<TermId>>,
    pub(super) atom_count: usize,
    symbols: Map<SymbolId, SymbolRange>,
    /// Whether the positions are those of partitions, which a lemma must then keep to.
    pub(super) is_partitioned: bool,
    ranges: Map<TermId, SymbolRange>,
}

impl GivenFormulas {
    pub(super) fn new(terms: &mut Terms, formulas: &[TermId], partitions: Option<Map<SymbolId, SymbolRange>>) -> Self {
        let is_partitioned = partitions.is_some();
        let symbols = partitions.unwrap_or_default();
        let mut context = Self { formulas: formulas.len(), symbols, is_partitioned, ..Self::default() };
        if !is_partitioned {
            context.locate_symbols(terms, formulas);
        }
        for term in terms.subterms(formulas) {
            if terms.is_numeric_atom(term) {
                let atom = Literal::of(terms, term).atom();
                context.add_atom(terms, atom);
            } else if let (Op::Ite, true, &[_, a, b]) =
                (terms.op(term), terms.sort(term).is_numeric(), terms.args(term))
            {
                for branch in [a, b] {
                    let atom = Literal::equal(terms, term, branch).atom();
                    context.add_atom(terms, atom);
                }
            }
        }
        context
    }

    /// Takes each formula for one partition of a sequence.
    fn locate_symbols(&mut self, terms: &Terms, formulas: &[TermId]) {
        for (position, &formula) in formulas.iter().enumerate() {
            for term in terms.subterms(&[formula]) {
                if let Op::Apply(symbol) = terms.op(term) {
                    self.symbols.entry(symbol).or_insert((position, position)).1 = position;
                }
            }
        }
    }

    fn add_atom(&mut self, terms: &Terms, atom: TermId) {
        let [a, b] = terms.unpack(atom);
        terms.difference(a, b).keys().for_each(|leaf| self.atoms.entry(leaf).or_default().push(atom));
        self.atom_count += 1;
    }

    pub(super) fn atoms_with(&self, leaf: TermId) -> &[TermId] {
        self.atoms.get(&leaf).map_or(&[], Vec::as_slice)
    }

    /// The leaves of the atoms, ascending.
    pub(super) fn leaves(&self) -> Vec<TermId> {
        let mut leaves: Vec<_> = self.atoms.keys().copied().collect();
        leaves.sort_unstable();
        leaves
    }

    /// Whether one partition can state all these terms. With none given, each formula is taken for one of a sequence.
    pub(super) fn are_local(&mut self, terms: &Terms, roots: &[TermId]) -> bool {
        let everywhere = (0, usize::MAX);
        let meet = |a: SymbolRange, b: SymbolRange| (a.0.max(b.0), a.1.min(b.1));
        for term in terms.subterms_unless(roots, |term| self.ranges.contains_key(&term)) {
            let own = if let Op::Apply(symbol) = terms.op(term) { self.symbols.get(&symbol).copied() } else { None };
            let range = terms.args(term).iter().map(|arg| self.ranges[arg]).fold(own.unwrap_or(everywhere), meet);
            self.ranges.insert(term, range);
        }
        let (first, last) = roots.iter().map(|root| self.ranges[root]).fold(everywhere, meet);
        first <= last
    }
}
