//! The last look at a candidate model: integers are integral, disequalities hold, and functions are functions.
//!
//! The theories are combined through the model (de Moura and Bjørner, *Model-based Theory Combination*, 2008): an
//! equality becomes an atom only where equal values break something, and cannot simply be moved apart.

use super::DeltaRational;
use super::encode::{Encoder, Encoding};
use super::kernel::Kernel;
use super::search::Lit;
use crate::budget::{Budget, Stop};
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, SortId, TermId, Terms};

/// How often one look at a model may move values apart and start again.
const SEPARATION_ROUNDS: usize = 3;
/// So many disequalities are a crowd, if so many of them still fail after that.
const CROWD: usize = 200;
const MANY_CLASHES: usize = 8;
const MOST_RELIEFS: u32 = 2;
const RELIEF_PER_PAIR: u64 = 100;

/// A term's value in the model.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Number(DeltaRational),
    /// For every other sort, the root of its class.
    Class(TermId),
}

/// The applications that the true literals of the given formulas depend on. The model says nothing of the others.
#[derive(Default)]
pub(super) struct Relevance {
    applications: Vec<TermId>,
    companions: Map<TermId, Vec<TermId>>,
    /// By term: the last round that reached it.
    reached: Vec<u32>,
    round: u32,
}

impl Relevance {
    pub(super) fn applications(&self) -> &[TermId] {
        &self.applications
    }

    pub(super) fn add_relevancy_dependency(&mut self, application: TermId, companion: TermId) {
        let companions = self.companions.entry(application).or_default();
        companions.extend((!companions.contains(&companion)).then_some(companion));
    }
}

impl<A> Kernel<A> {
    pub(super) fn value(&mut self, terms: &Terms, term: TermId) -> Value {
        if terms.sort(term).is_numeric() {
            Value::Number(self.arithmetic_mut().value(terms, term))
        } else {
            Value::Class(self.egraph().root(term))
        }
    }

    /// The pairs of terms that the model has to keep apart.
    pub(super) fn disequalities(&self, terms: &Terms, encoding: &Encoding) -> Vec<[TermId; 2]> {
        let atoms = encoding.disequalities().iter().filter(|&&var| self.is_true(Lit::new(var, false)));
        atoms.map(|&var| terms.unpack(self.atom(var))).collect()
    }
}

pub(super) struct Combiner<'a, A> {
    pub(super) terms: &'a mut Terms,
    pub(super) kernel: &'a mut Kernel<A>,
    pub(super) encoding: &'a mut Encoding,
    pub(super) relevance: &'a mut Relevance,
    /// How often a crowd has been relieved.
    pub(super) reliefs: &'a mut u32,
}

impl<A> Combiner<'_, A> {
    fn class(&self, term: TermId) -> TermId {
        self.kernel.egraph().root(term)
    }

    fn numeric_value(&mut self, term: TermId) -> DeltaRational {
        self.kernel.arithmetic_mut().value(self.terms, term)
    }

    fn value(&mut self, term: TermId) -> Value {
        self.kernel.value(self.terms, term)
    }

    /// Whether the model stands. If not, the search has been given something new to do.
    pub(super) fn accepts_model(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let branches = self.kernel.arithmetic_mut().branches(budget)?;
        for branch in &branches {
            let (sum, zero) =
                (self.terms.sum(&branch.form, SortId::INT), self.terms.numeral(Number::ZERO, SortId::INT));
            let atom = self.terms.apply(Op::Le, &[sum, zero]);
            let hint = self.kernel.theory_literal(self.terms, Literal::new(atom, branch.below));
            self.kernel.search.hint(hint);
        }
        if !branches.is_empty() {
            return Ok(false);
        }
        self.find_relevant();
        let mut disequalities = self.kernel.disequalities(self.terms, self.encoding);
        disequalities.retain(|pair| self.terms.sort(pair[0]).is_numeric());
        for _ in 0..SEPARATION_ROUNDS {
            budget.spend(
                1 + (self.relevance.applications.len() + disequalities.len() + self.encoding.roots().len() / 8) as u64
                    / 4,
            )?;
            if !self.separate_values(&disequalities) {
                break;
            }
        }
        self.relieve_crowding(&disequalities, budget)?;
        disequalities.retain(|&[a, b]| self.numeric_value(a) == self.numeric_value(b));
        for &[a, b] in &disequalities {
            let literal = Literal::equal(self.terms, a, b);
            self.kernel.split(self.terms, self.kernel.find(literal).expect("it is an atom").var());
        }
        if !disequalities.is_empty() {
            return Ok(false);
        }
        let clashes = self.clashing_arguments();
        let mut encoder = Encoder { terms: self.terms, kernel: self.kernel, encoding: self.encoding };
        clashes.iter().for_each(|&(a, b)| encoder.compare(a, b));
        Ok(clashes.is_empty())
    }

    /// Where many disequalities have little room, a local search does better than splitting each. It gets a few tries.
    fn relieve_crowding(&mut self, disequalities: &[[TermId; 2]], budget: &mut Budget) -> Result<(), Stop> {
        if disequalities.len() >= CROWD
            && *self.reliefs < MOST_RELIEFS
            && disequalities.iter().filter(|&&[a, b]| self.numeric_value(a) == self.numeric_value(b)).count()
                >= MANY_CLASHES
        {
            let (arithmetic, allowance) = (self.kernel.arithmetic_mut(), RELIEF_PER_PAIR * disequalities.len() as u64);
            budget.attempt(allowance, |budget| arithmetic.separate_all(self.terms, disequalities, budget))?;
            *self.reliefs += 1;
        }
        Ok(())
    }

    fn find_relevant(&mut self) {
        let relevance = &mut *self.relevance;
        relevance.round += 1;
        relevance.reached.resize(self.terms.len(), 0);
        relevance.applications.clear();
        let mut stack = Vec::new();
        for &root in self.encoding.roots().iter().filter(|&&root| self.kernel.is_true(root)) {
            let atom = self.kernel.atom(root.var());
            if self.terms.is_application(atom) { stack.push(atom) } else { stack.extend(self.terms.args(atom)) }
        }
        while let Some(term) = stack.pop() {
            let is_new = std::mem::replace(&mut relevance.reached[term.index()], relevance.round) != relevance.round;
            if is_new && self.encoding.has_application(term) {
                stack.extend(self.terms.args(term));
                if self.terms.is_application(term) {
                    relevance.applications.push(term);
                    stack.extend(relevance.companions.get(&term).into_iter().flatten());
                }
            }
        }
        relevance.applications.sort_unstable();
    }

    /// Moves apart arguments, and sides of disequalities, that are equal by chance. Returns whether any moved.
    fn separate_values(&mut self, disequalities: &[[TermId; 2]]) -> bool {
        let mut arguments = Vec::new();
        for &application in &self.relevance.applications {
            let args = self.terms.args(application);
            let args = match self.terms.op(application) {
                Op::Store => &args[..2],
                Op::Constructor(_) => continue,
                _ => args,
            };
            arguments.extend(
                args.iter().filter(|&&arg| self.terms.sort(arg).is_numeric()).map(|&arg| (self.class(arg), arg)),
            );
        }
        arguments.sort_unstable();
        arguments.dedup_by_key(|argument| argument.0);
        let mut valued: Vec<_> = arguments.into_iter().map(|(_, term)| (self.numeric_value(term), term)).collect();
        valued.sort_unstable();
        let neighbours = valued.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1]);
        let mut moved = false;
        for [a, b] in neighbours.chain(disequalities.iter().copied()) {
            moved |= self.numeric_value(a) == self.numeric_value(b)
                && self.kernel.arithmetic_mut().separate(self.terms, a, b);
        }
        moved
    }

    /// The arguments that have to be compared because equal values of them give different results.
    fn clashing_arguments(&mut self) -> Vec<(TermId, TermId)> {
        let (mut table, mut clashes) = (Map::default(), Vec::new());
        for application in self.relevance.applications.clone() {
            // Two classes of a datatype may have one value. Its theory looks where that matters.
            if matches!(self.terms.op(application), Op::Constructor(_)) {
                continue;
            }
            let args: Vec<_> = self.terms.args(application).to_vec().into_iter().map(|arg| self.value(arg)).collect();
            let key = (self.terms.op(application), self.terms.sort(application), args);
            if let Some(other) = table.insert(key, application)
                && self.value(other) != self.value(application)
            {
                let pairs = self.terms.differing_arguments(other, application).into_iter();
                clashes.extend(pairs.filter(|&(a, b)| self.class(a) != self.class(b)));
            }
        }
        clashes
    }
}
