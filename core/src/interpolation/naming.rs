//! The paper's loop, for two partitions: each side instantiates the axioms at its own terms, and diffs of shared
//! arrays get names until that is enough.
//!
//! The loop is led by the model. It names a diff only when all that the model violates mixes the sides, and then for
//! the two shared arrays where the violated chain enters and leaves a side. Where no chain shows the way it is fair,
//! as the paper's is: one more diff for every shared pair, and index terms that grow with the rounds.

use super::{Layout, Partition};
use crate::budget::{Budget, Stop};
use crate::solver::LazySolver;
use crate::terms::{Linear, Map, Number, Op, TermId, Terms, Theory};
use crate::theories::model::Refinement;
use crate::theories::{ArrayRule, Chain, ChainEnd, DatatypeRule, Instance, LinkKind};

const CUT: Partition = Partition(0);
/// Arrays as arguments of free functions are beyond the paper's proof of termination.
const MOST_FAIR_ROUNDS: u32 = 40;

struct Loop<'a> {
    procedure: &'a mut LazySolver,
    layout: &'a mut Layout,
    theory: Theory,
    /// For two shared arrays: how many diffs have names, and the second array patched at all of them.
    named: Map<[TermId; 2], (usize, TermId)>,
    /// The terms to introduce before the search goes on.
    new_terms: Vec<TermId>,
    fair_rounds: u32,
}

/// Brings the procedure, which has unsatisfiable formulas, to a refutation in which no term mixes the two partitions.
/// Returns the rounds: one to begin with, and one more each time that diffs get names.
pub(crate) fn refute_by_naming(
    procedure: &mut LazySolver,
    layout: &mut Layout,
    theory: Theory,
    budget: &mut Budget,
) -> Result<u64, Stop> {
    let mut rounds = 1;
    procedure.keep_to_partitions(layout.spans());
    let mut state = Loop { procedure, layout, theory, named: Map::default(), new_terms: Vec::new(), fair_rounds: 0 };
    while let Some(mut needs) = state.procedure.next_model(budget)? {
        if needs.is_empty() {
            return Err(Stop::fault());
        }
        let mut own = Vec::new();
        for side in [Partition(0), Partition(1)].into_iter().filter(|_| !needs.chains.is_empty()) {
            let is_own = |terms: &Terms, term| state.layout.common_partitions(terms, [term]).contains(&side);
            own.append(&mut state.procedure.candidate.chains_among(is_own, budget)?);
        }
        let mixed: Vec<_> = needs.instances.extract_if(.., |instance| state.is_mixed(instance)).collect();
        if !own.is_empty() {
            needs.chains = own;
        } else if let Some(pair) = needs.chains.iter().find_map(|chain| state.crossing(chain)) {
            needs.chains.clear();
            state.name_next_diff(pair);
        } else if needs.is_empty() && !matches!(mixed[0], Instance::Product(_)) {
            state.bridge(&mixed[0], &mut needs)?;
        }
        rounds += u64::from(!state.new_terms.is_empty());
        state.procedure.prepare(&std::mem::take(&mut state.new_terms), budget)?;
        if !needs.is_empty() {
            state.procedure.supply(needs, budget)?;
        }
    }
    Ok(rounds)
}

impl Loop<'_> {
    fn terms(&mut self) -> &mut Terms {
        self.procedure.terms()
    }

    fn is_shared(&mut self, term: TermId) -> bool {
        self.layout.is_shared(self.procedure.terms(), term, CUT)
    }

    fn are_mixed(&mut self, a: TermId, b: TermId) -> bool {
        self.layout.common_partitions(self.procedure.terms(), [a, b]).is_empty()
    }

    fn is_mixed(&mut self, instance: &Instance) -> bool {
        match *instance {
            Instance::Array(ArrayRule::DifferAtDiff { a, b } | ArrayRule::ReadConstant { a, i: b }) => {
                self.are_mixed(a, b)
            }
            // A lemma of products that is declined is not offered again.
            Instance::Product(ref rule) => {
                let atoms = rule.clause(self.terms()).into_iter().map(|literal| literal.atom());
                self.layout.common_partitions(self.procedure.terms(), atoms).is_empty()
            }
            _ => false,
        }
    }

    fn shared_terms(&mut self, like: TermId) -> Vec<TermId> {
        let mut terms = self.procedure.candidate.observed();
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
            .find(|&other| self.procedure.candidate.class(other) == self.procedure.candidate.class(array))
    }

    /// The shared arrays between which the chain takes an index of one side through writes at indexes of the other.
    /// None once they have a name for each such write: the chain is then taken as it is, so that the loop ends.
    fn crossing(&mut self, chain: &Chain) -> Option<[TermId; 2]> {
        let index = chain.index(self.terms());
        let other = chain.other_index(self.terms()).unwrap_or(index);
        if self.is_shared(index) || self.is_shared(other) || self.are_mixed(index, other) {
            return None;
        }
        let (mut start, mut writes) = (None, 0);
        for link in &chain.links {
            if let LinkKind::Store(term) | LinkKind::Diff(term) = link.kind
                && self.are_mixed(term, index)
            {
                start = start.or(Some(link.from));
                let at = self.terms().args(term)[1];
                writes += usize::from(link.kind == LinkKind::Store(term) && self.are_mixed(at, index));
            }
            if !self.are_mixed(link.to, index)
                && let (Some(from), count @ 1..) = (start.take(), std::mem::take(&mut writes))
                && let (Some(a), Some(b)) = (self.shared_array(from), self.shared_array(link.to))
                && self.names([a, b]) <= count
            {
                return Some([a, b]);
            }
        }
        // The chain ends at a constant array of the other side. A shared one with its value stands in for it, and
        // until a shared cell has that value, the diffs against any constant array lead to more cells.
        let ChainEnd::Constant(constant) = chain.end else { return None };
        let entry = start.or_else(|| self.are_mixed(constant, index).then_some(constant))?;
        let array = self.shared_array(entry)?;
        let filling = self.terms().filling(constant);
        let value = self.shared_like(filling, 0).unwrap_or_else(|| {
            let anywhere = self.terms().apply(Op::Witness, &[array, array]);
            self.terms().select(array, anywhere)
        });
        let sort = self.terms().sort(array);
        let pair = [array, self.terms().make(Op::Const, &[value], sort)];
        (self.names(pair) <= writes + 1).then_some(pair)
    }

    fn names(&self, [a, b]: [TermId; 2]) -> usize {
        self.named.get(&[a.min(b), a.max(b)]).map_or(0, |named| named.0)
    }

    fn name_next_diff(&mut self, [a, b]: [TermId; 2]) {
        let (a, b) = (a.min(b), a.max(b));
        let (count, patched) = self.named.entry([a, b]).or_insert((0, b));
        let name = self.procedure.terms().apply(self.theory.diff(), &[a, *patched]);
        (*count, *patched) = (*count + 1, self.procedure.terms().patch(a, *patched, name));
        self.new_terms.push(name);
    }

    /// A shared term with the same value in the model. For numbers, a shared term plus at most `reach` will do.
    fn shared_like(&mut self, term: TermId, reach: u32) -> Option<TermId> {
        let (value, sort) = (self.procedure.candidate.value(term), self.terms().sort(term));
        let mut candidates = self.shared_terms(term);
        candidates.sort_by_key(|&candidate| self.terms().number(candidate).is_some());
        if let Some(&same) = candidates.iter().find(|&&candidate| self.procedure.candidate.value(candidate) == value) {
            return Some(same);
        }
        let target = self.procedure.candidate.number(term)?;
        let offsets =
            candidates.into_iter().filter_map(|base| Some((&target - &self.procedure.candidate.number(base)?, base)));
        let nearest = offsets.min_by_key(|(offset, base)| (offset.abs(), *base));
        let (offset, base) = nearest.filter(|(offset, _)| offset.abs() <= i64::from(reach).into())?;
        let form = self.terms().linear(base).plus(&Number::ONE, &Linear::constant(offset));
        Some(self.terms().sum(&form, sort))
    }

    /// Splits the shared terms of datatypes that hold arrays like this one, so that their fields are shared terms too.
    /// Returns whether that is new.
    fn open_shared_records(&mut self, array: TermId, needs: &mut Refinement) -> bool {
        let mut records = self.procedure.candidate.observed();
        records.extend(self.terms().constants());
        let terms = self.terms();
        records.retain(|&t| terms.is_data(t) && terms.held_sorts(terms.sort(t)).contains(&terms.sort(array)));
        records.retain(|&t| !matches!(self.terms().op(t), Op::Constructor(_)) && self.is_shared(t));
        for t in records {
            let rebuilds = self.terms().datatype_of(t).positions().map(|k| DatatypeRule::Rebuild { t, k });
            let rules = rebuilds.chain([DatatypeRule::Cases { t }]).filter(|&rule| !self.procedure.candidate.has(rule));
            needs.instances.extend(rules.map(Instance::from));
        }
        !needs.instances.is_empty()
    }

    /// Two arrays of different sides have one value, and something tells them apart. Each is compared to a shared
    /// array with that value: a shared one that is nearly the same, with shared terms written where it is not.
    fn bridge(&mut self, instance: &Instance, needs: &mut Refinement) -> Result<(), Stop> {
        self.fair_rounds += 1;
        let (&Instance::Array(ArrayRule::DifferAtDiff { a, b }), true) =
            (instance, self.fair_rounds <= MOST_FAIR_ROUNDS)
        else {
            return Err(Stop::Incomplete("no shared terms were found for the arrays that the two sides compare"));
        };
        let shared = self.shared_terms(a);
        let mut patches: Vec<_> =
            shared.iter().filter_map(|&base| Some((self.procedure.candidate.cells_apart(base, a)?, base))).collect();
        patches.sort_by_key(|(cells, base)| (cells.len(), *base));
        for (cells, base) in patches {
            let bridge = cells.into_iter().try_fold(base, |array, [index, element]| {
                let args =
                    [array, self.shared_like(index, self.fair_rounds)?, self.shared_like(element, self.fair_rounds)?];
                Some(self.terms().apply(Op::Store, &args))
            });
            if let Some(bridge) = bridge {
                needs.instances.extend([a, b].map(|own| ArrayRule::DifferAtDiff { a: own, b: bridge }.into()));
                self.new_terms.push(bridge);
                return Ok(());
            }
        }
        if self.open_shared_records(a, needs) {
            return Ok(());
        }
        let given: Vec<_> = shared.into_iter().filter(|&array| self.terms().op(array) != Op::Store).collect();
        for (position, &first) in given.iter().enumerate() {
            given[..position].iter().for_each(|&second| self.name_next_diff([first, second]));
        }
        Ok(())
    }
}
