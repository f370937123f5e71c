//! The paper's loop, for two partitions: each side instantiates the axioms at its own terms, and diffs of shared
//! arrays get names until that is enough.
//!
//! The loop is led by the model. It names a diff only when all that the model violates mixes the sides, and then for
//! the two shared arrays where the violated chain enters and leaves a side. Where no chain shows the way it is fair,
//! as the paper's is: one more diff for every shared pair, and index terms that grow with the rounds.

use super::{Layout, Partition};
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::solver::LazySolver;
use crate::terms::{Map, Op, TermId, Terms, Theory};
use crate::theories::model::Refinement;
use crate::theories::{ArrayRule, Chain, ChainEnd, Instance, LinkKind, PLUGINS};

const CUT: Partition = Partition(0);

struct Naming<'a> {
    solver: &'a mut LazySolver,
    layout: &'a mut Layout,
    theory: Theory,
    /// By two shared arrays, ascending.
    names: Map<[TermId; 2], DiffNames>,
    /// The terms to introduce before the search goes on.
    new_terms: Vec<TermId>,
    /// The rounds that no chain has led.
    fair_rounds: u32,
}

/// The iterated diffs of two arrays that have names.
struct DiffNames {
    count: usize,
    /// The second array, with the cells of the first at all of them.
    patched: TermId,
}

/// Brings the solver, which has unsatisfiable formulas, to a refutation in which no term mixes the two partitions.
/// Returns the rounds: one to begin with, and one more each time that diffs get names.
pub(crate) fn refute_by_naming(
    solver: &mut LazySolver,
    layout: &mut Layout,
    theory: Theory,
    budget: &mut Budget,
) -> Result<u64, Stop> {
    let mut rounds = 1;
    solver.keep_to_partitions(layout.spans());
    let mut naming = Naming { solver, layout, theory, names: Map::default(), new_terms: Vec::new(), fair_rounds: 0 };
    while let Some(mut refinement) = naming.solver.next_model(budget)? {
        if refinement.is_empty() {
            return Err(Stop::fault());
        }
        naming.avoid_mixed_terms(&mut refinement, budget)?;
        let new_terms = std::mem::take(&mut naming.new_terms);
        if !new_terms.is_empty() {
            rounds += 1;
        }
        naming.solver.prepare(&new_terms, budget)?;
        if !refinement.is_empty() {
            naming.solver.supply(refinement, budget)?;
        }
    }
    Ok(rounds)
}

impl Naming<'_> {
    /// Takes out of the lemmas that a model violates those that mix the sides. Where that would stall the search, it
    /// makes shared terms through which the sides can say the same.
    fn avoid_mixed_terms(&mut self, refinement: &mut Refinement, budget: &mut Budget) -> Result<(), Stop> {
        let local_chains = if refinement.chains.is_empty() { Vec::new() } else { self.local_chains(budget)? };
        let mixed: Vec<_> = refinement.instances.extract_if(.., |instance| self.is_mixed(instance)).collect();
        if !local_chains.is_empty() {
            refinement.chains = local_chains;
        } else if let Some(pair) = refinement.chains.iter().find_map(|chain| self.pair_to_name(chain)) {
            refinement.chains.clear();
            self.name_next_diff(pair);
        } else if refinement.is_empty() && !mixed[0].rule().may_be_declined() {
            self.fair_round(&mixed[0], refinement, budget)?;
        }
        Ok(())
    }

    /// The violated chains that one side can state alone.
    fn local_chains(&mut self, budget: &mut Budget) -> Result<Vec<Chain>, Stop> {
        let mut chains = Vec::new();
        for side in [Partition(0), Partition(1)] {
            let is_on_side = |terms: &Terms, term| self.layout.common_partitions(terms, [term]).contains(&side);
            chains.extend(self.solver.candidate.chains_among(is_on_side, budget)?);
        }
        Ok(chains)
    }

    fn terms(&mut self) -> &mut Terms {
        self.solver.terms()
    }

    fn is_shared(&mut self, term: TermId) -> bool {
        self.layout.is_shared(self.solver.terms(), term, CUT)
    }

    fn are_mixed(&mut self, a: TermId, b: TermId) -> bool {
        self.layout.common_partitions(self.solver.terms(), [a, b]).is_empty()
    }

    fn is_mixed(&mut self, instance: &Instance) -> bool {
        match *instance {
            Instance::Array(ArrayRule::DifferAtDiff { a, b } | ArrayRule::ReadConstant { a, i: b }) => {
                self.are_mixed(a, b)
            }
            // A lemma that is declined is not offered again.
            _ if instance.rule().may_be_declined() => {
                let theory = self.theory;
                let atoms = instance.clause(self.terms(), theory).into_iter().map(|literal| literal.atom());
                self.layout.common_partitions(self.solver.terms(), atoms).is_empty()
            }
            _ => false,
        }
    }

    /// The shared terms that the search knows, of the sort of this one.
    fn shared_terms(&mut self, like: TermId) -> Vec<TermId> {
        let mut terms = self.solver.candidate.observed();
        terms.extend(self.terms().constants());
        terms.sort_unstable();
        terms.dedup();
        terms.retain(|&term| self.terms().sort(term) == self.terms().sort(like) && self.is_shared(term));
        terms
    }

    /// The array itself if it is shared, or else a shared one that is known to equal it.
    fn shared_array(&mut self, array: TermId) -> Option<TermId> {
        if self.is_shared(array) {
            return Some(array);
        }
        self.shared_terms(array)
            .into_iter()
            .find(|&other| self.solver.candidate.class(other) == self.solver.candidate.class(array))
    }

    /// The shared arrays between which the chain takes an index of one side through writes at indexes of the other.
    /// None once they have a name for each such write: the chain is then taken as it is, so that the loop ends.
    fn pair_to_name(&mut self, chain: &Chain) -> Option<[TermId; 2]> {
        let index = chain.index(self.terms());
        let other_index = chain.other_index(self.terms()).unwrap_or(index);
        if self.is_shared(index) || self.is_shared(other_index) || self.are_mixed(index, other_index) {
            return None;
        }
        // Where the chain has entered the side without its index, and the writes at local indexes since then.
        let (mut entry, mut writes) = (None, 0);
        for link in &chain.links {
            if let LinkKind::Store(term) | LinkKind::Diff(term) = link.kind
                && self.are_mixed(term, index)
            {
                entry.get_or_insert(link.from);
                let written_at = self.terms().args(term)[1];
                if link.kind == LinkKind::Store(term) && self.are_mixed(written_at, index) {
                    writes += 1;
                }
            }
            let is_back = !self.are_mixed(link.to, index);
            if is_back && let Some(from) = entry {
                if writes > 0
                    && let (Some(a), Some(b)) = (self.shared_array(from), self.shared_array(link.to))
                    && self.name_count([a, b]) <= writes
                {
                    return Some([a, b]);
                }
                (entry, writes) = (None, 0);
            }
        }

        let ChainEnd::Constant(constant) = chain.end else { return None };
        if entry.is_none() && self.are_mixed(constant, index) {
            entry = Some(constant);
        }
        let array = self.shared_array(entry?)?;
        let pair = [array, self.shared_constant_array(constant, array)];
        (self.name_count(pair) <= writes + 1).then_some(pair)
    }

    /// A shared stand-in for a constant array of one side. Until a shared term has its value, any cell of the shared
    /// array will do for that: the diffs against any constant array lead to more cells.
    fn shared_constant_array(&mut self, constant: TermId, shared: TermId) -> TermId {
        let filling = self.terms().filling(constant);
        let value = self.shared_term_equal_to(filling, 0).unwrap_or_else(|| {
            let anywhere = self.terms().apply(Op::Witness, &[shared, shared]);
            self.terms().select(shared, anywhere)
        });
        let sort = self.terms().sort(shared);
        self.terms().make(Op::Const, &[value], sort)
    }

    fn name_count(&self, [a, b]: [TermId; 2]) -> usize {
        self.names.get(&[a.min(b), a.max(b)]).map_or(0, |names| names.count)
    }

    fn name_next_diff(&mut self, [a, b]: [TermId; 2]) {
        let (a, b) = (a.min(b), a.max(b));
        let names = self.names.entry([a, b]).or_insert(DiffNames { count: 0, patched: b });
        let name = self.solver.terms().apply(self.theory.diff(), &[a, names.patched]);
        names.count += 1;
        names.patched = self.solver.terms().patch(a, names.patched, name);
        self.new_terms.push(name);
    }

    /// A shared term with the same value in the model. For a number, a shared term plus a small offset will do.
    fn shared_term_equal_to(&mut self, term: TermId, largest_offset: u32) -> Option<TermId> {
        let (value, sort) = (self.solver.candidate.value(term), self.terms().sort(term));
        let mut shared = self.shared_terms(term);
        // Numerals come last, since they are right in this model only.
        shared.sort_by_key(|&other| self.terms().number(other).is_some());
        if let Some(&same) = shared.iter().find(|&&other| self.solver.candidate.value(other) == value) {
            return Some(same);
        }

        let target = self.solver.candidate.number(term)?;
        let mut offsets = Vec::new();
        for base in shared {
            if let Some(number) = self.solver.candidate.number(base) {
                offsets.push((&target - &number, base));
            }
        }
        let (offset, base) = offsets.into_iter().min_by_key(|(offset, base)| (offset.abs(), *base))?;
        if offset.abs() > i64::from(largest_offset).into() {
            return None;
        }
        let form = self.terms().linear(base).shifted(&offset);
        Some(self.terms().sum(&form, sort))
    }

    /// Splits the shared terms that hold arrays like this one, so that their components are shared terms too.
    /// Returns whether that is new.
    fn open_shared_records(&mut self, array: TermId, refinement: &mut Refinement) -> bool {
        let mut records = self.solver.candidate.observed();
        records.extend(self.terms().constants());
        for record in records {
            let terms = &*self.terms();
            let instances: Vec<_> =
                PLUGINS.iter().flat_map(|plugin| plugin.expose_components(terms, record, terms.sort(array))).collect();
            if !instances.is_empty() && self.is_shared(record) {
                refinement
                    .instances
                    .extend(instances.into_iter().filter(|instance| !self.solver.candidate.has(instance.clone())));
            }
        }
        !refinement.instances.is_empty()
    }

    /// Two arrays of different sides have one value, and something tells them apart. Each is compared to a shared
    /// array with that value instead. Until there is one, more shared terms are made.
    fn fair_round(&mut self, mixed: &Instance, refinement: &mut Refinement, budget: &mut Budget) -> Result<(), Stop> {
        const NOT_FOUND: Stop =
            Stop::Incomplete("no shared terms were found for the arrays that the two sides compare");
        let &Instance::Array(ArrayRule::DifferAtDiff { a, b }) = mixed else { return Err(NOT_FOUND) };
        self.fair_rounds += 1;
        if self.fair_rounds > budget.options().interpolation.most_fair_rounds {
            return Err(NOT_FOUND);
        }

        let mut shared = self.shared_terms(a);
        let mut between = self.shared_array_equal_to(a, &shared, budget)?;
        // A patched array is the shorter term, but may fit one model only.
        if between.is_none() || self.fair_rounds > 1 {
            between = self.shared_table_of(a, budget)?.or(between);
        }
        if let Some(between) = between {
            refinement.instances.extend([a, b].map(|own| ArrayRule::DifferAtDiff { a: own, b: between }.into()));
            self.new_terms.push(between);
        } else if !self.open_shared_records(a, refinement) {
            shared.retain(|&array| self.terms().op(array) != Op::Store);
            for (position, &first) in shared.iter().enumerate() {
                budget.spend(position as u64)?;
                for &second in &shared[..position] {
                    self.name_next_diff([first, second]);
                }
            }
        }
        Ok(())
    }

    /// A shared array with the same value in the model, written cell by cell.
    fn shared_table_of(&mut self, array: TermId, budget: &mut Budget) -> Result<Option<TermId>, Stop> {
        budget.spend(self.terms().len() as u64 / 4)?;
        let most_cells = budget.options().theories.most_table_cells;
        let table =
            self.solver.candidate.tabulate(array, most_cells, |terms, term| self.layout.is_shared(terms, term, CUT));
        Ok(if table.is_some() && budget.allows(Heuristic::FiniteTables) { table } else { None })
    }

    /// A shared array with the same value in the model: one of `bases` that is nearly the same, with shared terms
    /// written where it is not.
    fn shared_array_equal_to(
        &mut self,
        array: TermId,
        bases: &[TermId],
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Stop> {
        let mut candidates = Vec::new();
        for &base in bases {
            if let Some(cells) = self.solver.candidate.cells_apart(base, array) {
                candidates.push((base, cells));
            }
        }
        candidates.sort_by_key(|(base, cells)| (cells.len(), *base));
        for (base, cells) in candidates {
            budget.spend(1 + cells.len() as u64)?;
            if let Some(written) = self.with_shared_writes(base, &cells) {
                return Ok(Some(written));
            }
        }
        Ok(None)
    }

    /// `array` with each cell, an index and an element, written in shared terms. Their offsets grow with the rounds.
    fn with_shared_writes(&mut self, mut array: TermId, cells: &[[TermId; 2]]) -> Option<TermId> {
        for &[index, element] in cells {
            let index = self.shared_term_equal_to(index, self.fair_rounds)?;
            let element = self.shared_term_equal_to(element, self.fair_rounds)?;
            array = self.terms().apply(Op::Store, &[array, index, element]);
        }
        Some(array)
    }
}
