//! Looks at a ground model for what keeps it from being a model of the array theory.

use std::collections::BTreeMap;

use super::reads::Faults;
use crate::budget::{Budget, Stop};
use crate::ground::Value;
use crate::terms::{Map, Number, Op, Set, Sort, SortId, TermId, Terms};
use crate::theories::model::{
    Candidate, Graph, Ground, Members, Refinement, Valuation, is_finite, members_by_sort, nth_index_term,
};
use crate::theories::{ArrayRule, Chain, Instance};

impl Candidate {
    pub(super) fn check_arrays(&mut self, needs: &mut Refinement, budget: &mut Budget) -> Result<(), Stop> {
        self.check_reads(members_by_sort(&self.ground, |_| true), needs, budget)
    }

    pub(super) fn check_array_values(&mut self, needs: &mut Refinement) {
        self.check_disequalities(|_, _| true, needs);
        if needs.is_empty() {
            self.check_functions(needs);
        }
    }

    /// The chains that the present model violates among the reads, writes and diffs that are `admitted`.
    pub(crate) fn chains_among(
        &mut self,
        mut admitted: impl FnMut(&Terms, TermId) -> bool,
        budget: &mut Budget,
    ) -> Result<Vec<Chain>, Stop> {
        let mut needs = Refinement::default();
        let sorts = members_by_sort(&self.ground, |term| admitted(&self.ground.terms, term));
        self.check_reads(sorts, &mut needs, budget).map(|()| needs.chains)
    }

    /// Takes the sorts in ascending order, so that an array that serves as an index has its value by then.
    fn check_reads(
        &mut self,
        sorts: BTreeMap<SortId, Members>,
        needs: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for (sort, mut members) in sorts {
            let (index_sort, _) = self.ground.terms.array_parts(sort).expect("this is an array's sort");
            let has_array_index =
                self.ground.terms.array_parts(index_sort).is_some() && !self.ground.terms.has_data(index_sort);
            if has_array_index {
                self.check_disequalities(|terms, other| other < sort && !terms.has_data(other), needs);
                if !needs.is_empty() {
                    break;
                }
            }
            if self.theory.is_maxdiff() {
                members.reads.retain(|&read| !self.is_below_zero(read, needs));
            }
            let Self { ground, valuation, theory, closed, .. } = self;
            let graph = Graph::new(ground, *theory, sort, &members, |ground, index| match has_array_index {
                true => valuation.get_or_insert_with(|| Valuation::new(ground, *theory, closed)).index(ground, index),
                false => ground.value(index),
            });
            let mut faults = Faults::default();
            budget.spend(
                1 + graph.check(ground, &mut faults) + (members.reads.len() + members.others.len()) as u64 / 4,
            )?;
            needs.chains.append(&mut faults.chains);
            needs.comparisons.append(&mut faults.indexes);
            if needs.is_empty() && !self.theory.is_maxdiff() {
                self.check_constants(&graph, index_sort, &members.others, needs)?;
            }
        }
        Ok(())
    }

    fn is_below_zero(&mut self, read: TermId, needs: &mut Refinement) -> bool {
        let [a, i] = self.ground.terms.unpack(read);
        let (is_below, undef) = (self.ground.numeric_value(i) < Number::ZERO.into(), self.ground.terms.undef_in(a));
        if is_below && self.ground.value(read) != self.ground.value(undef) {
            needs.instances.push(ArrayRule::BelowZero { a, i }.into());
        }
        is_below
    }

    /// Constant arrays that writes connect hold the same value, unless the writes cover every index.
    fn check_constants(
        &mut self,
        graph: &Graph,
        index_sort: SortId,
        members: &[TermId],
        needs: &mut Refinement,
    ) -> Result<(), Stop> {
        let constants: Vec<_> =
            members.iter().copied().filter(|&term| self.ground.terms.op(term) == Op::Const).collect();
        let mut reached = vec![false; graph.classes.len()];
        for &first in &constants[..constants.len().saturating_sub(1)] {
            let class_of = |ground: &Ground, array| graph.positions[&ground.class(array)];
            let component = graph.explore(class_of(&self.ground, first), None, &mut reached);
            let mut connected = constants.clone();
            connected.retain(|&other| component.iter().any(|visit| visit.class == class_of(&self.ground, other)));
            let fillings: Set<_> = connected.iter().map(|&a| self.ground.value(self.ground.terms.args(a)[0])).collect();
            if fillings.len() > 1 {
                let indexes = self.indexes_to_try(graph, index_sort, &connected);
                let instances =
                    connected.iter().flat_map(|&a| indexes.iter().map(move |&i| ArrayRule::ReadConstant { a, i }));
                needs.instances.extend(instances.filter(|&instance| !self.has(instance)).map(Instance::from));
                if needs.is_empty() {
                    self.close(index_sort, graph.reads.len())?;
                }
            }
        }
        Ok(())
    }

    /// A number that is not written at, or an array that has not been tried or, for other sorts, every index there is.
    fn indexes_to_try(&mut self, graph: &Graph, sort: SortId, constants: &[TermId]) -> Vec<TermId> {
        if sort.is_numeric() {
            let unused = (0..).map(Number::from).find(|n| !graph.reads.contains_key(&Value::Number(n.clone().into())));
            return vec![self.ground.terms.numeral(unused.expect("there are finitely many reads"), sort)];
        }
        for n in 0.. {
            let terms = &mut self.ground.terms;
            let index = if terms.has_data(sort) {
                nth_index_term(terms, constants[0], n)
            } else {
                nth_term(terms, sort, n.into())
            };
            let Some(i) = index else { break };
            if constants.iter().any(|&a| !self.has(ArrayRule::ReadConstant { a, i })) {
                return vec![i];
            }
        }
        let mut indexes = if sort == SortId::BOOL { vec![TermId::TRUE, TermId::FALSE] } else { self.observed() };
        let mut classes = Set::default();
        indexes.retain(|&term| self.ground.terms.sort(term) == sort && classes.insert(self.ground.class(term)));
        if indexes.is_empty() {
            indexes.push(self.ground.terms.apply(Op::Witness, &constants[..2]));
        }
        indexes
    }

    /// Lets the model stand if the sort can do with the indexes that are read.
    fn close(&mut self, sort: SortId, indexes: usize) -> Result<(), Stop> {
        let is_possible = match self.ground.terms.sort_kind(sort) {
            Sort::Free { .. } if !self.closed.contains(&sort) => {
                self.closed.push(sort);
                self.valuation.is_none()
            }
            _ if self.ground.terms.has_data(sort) => is_finite(&self.ground.terms, sort),
            Sort::Array { .. } => {
                self.valuation.as_mut().and_then(|v| v.values.cardinality(sort)) == Some(indexes as u32)
            }
            _ => true,
        };
        if is_possible {
            Ok(())
        } else {
            Err(Stop::Incomplete("constant arrays are connected by writes, and too few of their indexes can be named"))
        }
    }

    /// Arrays that are said to differ must differ in a cell. Their values exist only while nothing else is needed.
    fn check_disequalities(&mut self, is_due: impl Fn(&Terms, SortId) -> bool, needs: &mut Refinement) {
        if needs.is_empty() {
            for [a, b] in self.ground.disequalities() {
                if self.ground.terms.is_array(a)
                    && is_due(&self.ground.terms, self.ground.terms.sort(a))
                    && self.value(a) == self.value(b)
                {
                    needs.instances.push(ArrayRule::DifferAtDiff { a, b }.into());
                }
            }
        }
    }

    /// A function must not tell arrays apart that are equal cell by cell.
    fn check_functions(&mut self, needs: &mut Refinement) {
        let mut table = Map::default();
        for application in self.ground.applications().to_vec() {
            let (op, args) = (self.ground.terms.op(application), self.ground.terms.args(application));
            let is_free =
                matches!(op, Op::Apply(_)) || (op == Op::Witness && self.given_witnesses.contains(&application));
            if !is_free || !args.iter().any(|&arg| self.ground.terms.is_array(arg)) {
                continue;
            }
            let mut values = args.to_vec();
            values.iter_mut().for_each(|arg| *arg = self.value(*arg));
            if let Some(other) = table.insert((op, values), application)
                && self.value(other) != self.value(application)
            {
                let pairs = self.ground.terms.differing_arguments(other, application).into_iter();
                needs.comparisons.extend(pairs.filter(|&(a, b)| self.ground.class(a) != self.ground.class(b)));
            }
        }
    }
}

/// One of the different terms without symbols, if the sort is a number's or a word's, or is built from one.
fn nth_term(terms: &mut Terms, sort: SortId, n: i64) -> Option<TermId> {
    if sort.is_numeric() {
        return Some(terms.numeral(n.into(), sort));
    }
    if let Some(width) = sort.width() {
        return (n >> width.min(63) == 0).then(|| terms.bit_vector_literal(&n.into(), width));
    }
    let (index, element) = terms.array_parts(sort)?;
    if element == SortId::BOOL {
        let args = [terms.make(Op::Const, &[TermId::FALSE], sort), nth_term(terms, index, n)?, TermId::TRUE];
        return Some(terms.apply(Op::Store, &args));
    }
    nth_term(terms, element, n).map(|value| terms.make(Op::Const, &[value], sort))
}
