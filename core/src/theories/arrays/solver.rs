//! The instances that come with each operator, and the order in which a model is checked.

use std::collections::BTreeMap;

use super::constants::check_constants;
use super::copies::cut_at_copies;
use super::graph::{ArrayGraph, Members, members_by_sort};
use super::layouts::index_value;
use super::pigeonhole::{counting_instances, is_deep_name};
use super::plugin::{is_compared_by_cells, is_separated_lazily};
use super::steps::Steps;
use super::values::index_and_element;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::terms::{Map, Number, Op, Set, SortId, SymbolId, TermId, Terms};
use crate::theories::model::{Candidate, Refinement, Valuation};
use crate::theories::{ArrayRule, Axiom, Chain, Instance, LinkKind, TheorySolver};

#[derive(Default)]
pub(super) struct ArraySolver {
    /// The terms that have their instances. Those of an unfolded `len` or `(_ diff n)` get them out of turn.
    prepared: Set<TermId>,
    /// The instances of deeply iterated diffs, which wait for a model that needs nothing else. They make the diffs
    /// distinct, and so every search for a model a pigeonhole problem.
    postponed: Vec<ArrayRule>,
    steps: Steps,
    /// Whether the search is the paper's loop, in which no term may mix the partitions.
    is_partitioned: bool,
}

impl TheorySolver for ArraySolver {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        let mut pending: Vec<_> = fresh.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            let rules = rules_of(&candidate.ground.terms, term);
            if rules.is_empty() {
                continue;
            }
            let is_deep = candidate.is_given(term) && is_deep_name(&candidate.ground.terms, term, budget.options());
            if is_deep && budget.allows(Heuristic::PostponedDiffs) {
                self.postponed.extend(rules);
            } else if self.prepared.insert(term) {
                for rule in rules {
                    self.add_rule(candidate, rule, &mut pending, budget)?;
                }
            }
        }
        if !candidate.ground.keeps_proofs() {
            let longest = budget.options().theories.longest_step_chain;
            for chain in self.steps.chains(&candidate.ground.terms, fresh, longest) {
                if budget.allows(Heuristic::StepChains) {
                    candidate.add_lemma(Axiom::Chain(chain), budget)?;
                }
            }
        }
        Ok(())
    }

    fn check(
        &mut self,
        candidate: &mut Candidate,
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let sorts = members_by_sort(&candidate.ground, |_| true);
        check_reads(candidate, sorts, !self.is_partitioned, refinement, budget)?;
        if !self.is_partitioned {
            cut_chains(candidate, refinement, budget);
            try_last_writes_first(candidate, refinement, budget);
        }
        Ok(())
    }

    fn check_values(
        &mut self,
        candidate: &mut Candidate,
        refinement: &mut Refinement,
        _: &mut Budget,
    ) -> Result<(), Stop> {
        self.postponed.retain(|&rule| !candidate.has(rule));
        refinement.instances.extend(self.postponed.iter().map(|&rule| Instance::from(rule)));
        if refinement.is_empty() {
            check_disequalities(candidate, |_, _| true, refinement);
        }
        if refinement.is_empty() {
            check_functions(candidate, refinement);
        }
        Ok(())
    }

    fn keep_to_partitions(&mut self, _: &Map<SymbolId, (usize, usize)>) {
        self.is_partitioned = true;
    }

    /// The lemmas of arrays are found again in the next model. Those of other theories need not be, and so they stay.
    fn use_derived_rules(&mut self, candidate: &mut Candidate, refinement: &mut Refinement, budget: &Budget) {
        let mut rules = counting_instances(&mut candidate.ground, budget.options());
        rules.retain(|&rule| !candidate.has(rule));
        if rules.is_empty() || !budget.allows(Heuristic::FewWrites) {
            return;
        }
        refinement.chains.clear();
        refinement.comparisons.clear();
        refinement.instances.retain(|instance| !matches!(instance, Instance::Array(_)));
        refinement.instances.extend(rules.into_iter().map(Instance::from));
    }
}

impl ArraySolver {
    /// Adds to `pending` the terms that an unfolding brings in.
    fn add_rule(
        &self,
        candidate: &mut Candidate,
        rule: ArrayRule,
        pending: &mut Vec<TermId>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let clause = candidate.add(rule, budget)?;
        let ground = &mut candidate.ground;
        match rule {
            ArrayRule::ReadWritten { store } => {
                let read = ground.terms.select(store, ground.terms.args(store)[1]);
                ground.add_relevancy_dependency(store, read);
            }
            ArrayRule::Length { .. } | ArrayRule::IteratedDiff { .. } => {
                pending.extend(ground.terms.subterms_unless(&[clause[0].atom()], |term| self.prepared.contains(&term)));
            }
            _ => {}
        }
        Ok(())
    }
}

/// The instances that a term always needs.
fn rules_of(terms: &Terms, term: TermId) -> Vec<ArrayRule> {
    match (terms.op(term), terms.args(term)) {
        (Op::Store, _) => vec![ArrayRule::ReadWritten { store: term }],
        (Op::Witness, &[a, b]) => vec![ArrayRule::DifferAtDiff { a, b }],
        (Op::Diff, &[a, b]) => {
            vec![ArrayRule::DiffNotNegative { a, b }, ArrayRule::DifferAtDiff { a, b }, ArrayRule::DiffOfEqual { a, b }]
        }
        (Op::Len, &[a]) => vec![ArrayRule::Length { a }],
        (Op::IteratedDiff(n), &[a, b]) => vec![ArrayRule::IteratedDiff { n, a, b }],
        _ => Vec::new(),
    }
}

impl Candidate {
    /// The chains that the present model violates among the reads, writes and diffs that are `admitted`.
    pub(crate) fn chains_among(
        &mut self,
        mut admitted: impl FnMut(&Terms, TermId) -> bool,
        budget: &mut Budget,
    ) -> Result<Vec<Chain>, Stop> {
        let sorts = members_by_sort(&self.ground, |term| admitted(&self.ground.terms, term));
        let mut refinement = Refinement::default();
        check_reads(self, sorts, false, &mut refinement, budget)?;
        Ok(refinement.chains)
    }
}

/// Takes the sorts in ascending order, so that an array that serves as an index has its value by then.
fn check_reads(
    candidate: &mut Candidate,
    sorts: BTreeMap<SortId, Members>,
    may_mix_partitions: bool,
    refinement: &mut Refinement,
    budget: &mut Budget,
) -> Result<(), Stop> {
    for (sort, mut members) in sorts {
        let (index_sort, _) = index_and_element(&candidate.ground.terms, sort);
        let has_array_index = is_compared_by_cells(&candidate.ground.terms, index_sort);
        if has_array_index {
            if refinement.is_empty() {
                check_disequalities(
                    candidate,
                    |terms, other| other < sort && !is_separated_lazily(terms, other),
                    refinement,
                );
            }
            if !refinement.is_empty() {
                break;
            }
        }
        if candidate.theory.is_maxdiff() {
            members.reads = check_negative_indexes(candidate, &members.reads, refinement);
        }
        let Candidate { ground, valuation, theory, strategy, closed_sorts, .. } = candidate;
        let graph = ArrayGraph::new(ground, *theory, sort, &members, |ground, index| {
            if !has_array_index {
                return ground.value(index);
            }
            let valuation = valuation.get_or_insert_with(|| Valuation::new(ground, *theory, strategy, closed_sorts));
            index_value(valuation, ground, index)
        });
        let work = graph.check(ground, refinement);
        budget.spend(1 + work + (members.reads.len() + members.others.len()) as u64 / 4)?;
        if !candidate.theory.is_maxdiff() {
            check_constants(candidate, &graph, &members.others, may_mix_partitions, refinement, budget)?;
        }
    }
    Ok(())
}

/// Replaces each chain by its pieces, where it has some that are new.
fn cut_chains(candidate: &mut Candidate, refinement: &mut Refinement, budget: &Budget) {
    for chain in std::mem::take(&mut refinement.chains) {
        let pieces = cut_at_copies(&mut candidate.ground, &chain, budget.options().theories.long_trace);
        let pieces = pieces.unwrap_or_default();
        if pieces.iter().any(|piece| !candidate.has_chain(piece)) && budget.allows(Heuristic::ChainCutting) {
            refinement.chains.extend(pieces);
        } else {
            refinement.chains.push(chain);
        }
    }
}

/// Where the chains pass the writes of a long trace, has the search ask first whether the last write hits the cell. The
/// reason why it does not runs through the whole trace, and its partial sums usually settle the earlier writes.
fn try_last_writes_first(candidate: &mut Candidate, refinement: &mut Refinement, budget: &Budget) {
    let fewest = budget.options().theories.long_trace;
    if refinement.chains.iter().map(|chain| chain.links.len()).sum::<usize>() < fewest {
        return;
    }
    let ground = &mut candidate.ground;
    let mut hits = Vec::new();
    for chain in &refinement.chains {
        let index = chain.index(&ground.terms);
        for link in &chain.links {
            if matches!(link.kind, LinkKind::Store(_)) && ground.terms.sort(index).is_numeric() {
                let hit = !link.condition(&mut ground.terms, index);
                hits.push((ground.first_assertion(hit.atom()), hit));
            }
        }
    }
    hits.sort_unstable();
    let assertions = hits.chunk_by(|a, b| a.0 == b.0).count();
    if assertions >= fewest && budget.allows(Heuristic::LastWriteFirst) {
        refinement.trials.extend(hits.into_iter().map(|(_, hit)| hit));
    }
}

/// A read below zero gives `undef`. Returns the other reads.
fn check_negative_indexes(candidate: &mut Candidate, reads: &[TermId], refinement: &mut Refinement) -> Vec<TermId> {
    let ground = &mut candidate.ground;
    let mut others = Vec::with_capacity(reads.len());
    for &read in reads {
        let [a, i] = ground.terms.unpack(read);
        let undef = ground.terms.undef_in(a);
        if ground.numeric_value(i) >= Number::ZERO.into() {
            others.push(read);
        } else if ground.value(read) != ground.value(undef) {
            refinement.add(ArrayRule::BelowZero { a, i });
        }
    }
    others
}

/// Arrays that are said to differ must differ in a cell. Their values exist only while no other lemma is needed.
fn check_disequalities(
    candidate: &mut Candidate,
    is_due: impl Fn(&Terms, SortId) -> bool,
    refinement: &mut Refinement,
) {
    for [a, b] in candidate.ground.disequalities() {
        let terms = &candidate.ground.terms;
        if terms.is_array(a) && is_due(terms, terms.sort(a)) && candidate.value(a) == candidate.value(b) {
            refinement.add(ArrayRule::DifferAtDiff { a, b });
        }
    }
}

/// A function must not tell arrays apart that are equal cell by cell.
fn check_functions(candidate: &mut Candidate, refinement: &mut Refinement) {
    let mut table = Map::default();
    for application in candidate.ground.applications().to_vec() {
        let terms = &candidate.ground.terms;
        if !candidate.is_free_application(application)
            || !terms.args(application).iter().any(|&arg| terms.is_array(arg))
        {
            continue;
        }
        let key = (terms.op(application), candidate.argument_values(application));
        if let Some(other) = table.insert(key, application)
            && candidate.value(other) != candidate.value(application)
        {
            let pairs = candidate.ground.terms.differing_arguments(other, application).into_iter();
            refinement.comparisons.extend(pairs.filter(|&(a, b)| candidate.class(a) != candidate.class(b)));
        }
    }
}
