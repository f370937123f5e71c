//! Takes comparisons of `ite` terms with numerals apart by their conditions.
//!
//! A program counter is often a deep nest of `ite` terms over numerals. As `c ∧ a = 7 ∨ ¬c ∧ b = 7`, and so on down to
//! the numerals, `(ite c a b) = 7` is propositional, and arithmetic never hears of the nest.

use std::hash::Hash;
use std::sync::Arc;

use crate::proof::{Literal, ProofBuilder, Rule, StepId, definition};
use crate::terms::{Linear, Map, Number, Op, SortId, TermId, Terms};

/// A nest with fewer numerals, counted without sharing, is left to arithmetic.
const FEWEST_NUMERALS: u32 = 8;
const MOST_NESTS: usize = 4;
const MOST_VALUES: usize = 500;
/// So many comparisons may be taken apart for each `ite` term that has been met.
const COMPARISONS_PER_TERM: usize = 200;

/// `from` implies `to`, if the `ite` term has the value of its branch with this number.
#[derive(Clone, Copy)]
pub(super) struct Lift {
    from: Literal,
    /// None for `false`.
    to: Option<Literal>,
    branch: Option<(TermId, u32)>,
    /// Whether `to` is false at every numeral of its nest, and so is left out of the clause.
    is_hopeless: bool,
}

/// The branches at the ends of a nest.
#[derive(Clone)]
struct Ends {
    numerals: u32,
    others: u32,
    /// All its values, ascending, if they are known and few.
    values: Option<Arc<[Number]>>,
}

#[derive(Default)]
pub(super) struct Lifter {
    ends: Map<TermId, Ends>,
    lifted: usize,
}

/// The form that an atom compares with zero, and how.
fn comparison(terms: &Terms, atom: TermId) -> (Linear, Op) {
    if terms.op(atom) == Op::Eq {
        return (terms.difference(terms.args(atom)[0], terms.args(atom)[1]), Op::Eq);
    }
    let (form, strict) = terms.inequality(atom, true);
    (form, if strict { Op::Lt } else { Op::Le })
}

/// The literal that makes a comparison, or else its truth.
fn literal_of(terms: &mut Terms, mut form: Linear, op: Op) -> Result<Literal, bool> {
    let Some((_, first)) = form.monomials.first() else {
        return Err(if form.constant.is_zero() { op != Op::Lt } else { op != Op::Eq && form.constant.is_negative() });
    };
    if op == Op::Eq && first.is_negative() {
        form = form.negated();
    }
    let is_whole = form.constant.is_integer() && form.content().is_integer() && terms.is_integral(&form);
    let sides = terms.sides(form, if is_whole { SortId::INT } else { SortId::REAL });
    let atom = terms.apply(op, &sides);
    Ok(Literal::of(terms, atom))
}

/// What a literal says in each branch of its oldest `ite` term, so that one nest is finished before the next is begun.
/// Nothing is to be said where it is true.
fn branches(terms: &mut Terms, from: Literal) -> Vec<(Lift, Literal)> {
    let (form, op) = comparison(terms, from.atom());
    let (nest, factor) = form.monomials.first().expect("it has an `ite` term");
    let ([condition, then, otherwise], mut lifts) = (terms.unpack(*nest), Vec::new());
    let condition = Literal::of(terms, condition);
    for (case, value, excuse) in [(0, then, !condition), (1, otherwise, condition)] {
        let to = match literal_of(terms, form.plus(factor, &terms.difference(value, *nest)), op) {
            Err(truth) if truth == from.is_positive() => continue,
            outcome => outcome.ok().map(|to| if from.is_positive() { to } else { !to }),
        };
        lifts.push((Lift { from, to, branch: Some((*nest, case)), is_hopeless: false }, excuse));
    }
    lifts
}

impl Lifter {
    fn known_ends(&self, terms: &Terms, term: TermId) -> Result<Ends, TermId> {
        match (terms.op(term), terms.number(term)) {
            (_, Some(value)) => Ok(Ends { numerals: 1, others: 0, values: Some([value.clone()].into()) }),
            (Op::Ite, _) => self.ends.get(&term).cloned().ok_or(term),
            _ => Ok(Ends { numerals: 0, others: 1, values: None }),
        }
    }

    fn ends(&mut self, terms: &Terms, root: TermId) -> Ends {
        let mut stack = Vec::new();
        loop {
            let term = match stack.pop() {
                Some(term) => term,
                None => match self.known_ends(terms, root) {
                    Ok(ends) => return ends,
                    Err(term) => term,
                },
            };
            match [1, 2].map(|position| self.known_ends(terms, terms.args(term)[position])) {
                [Err(branch), _] | [_, Err(branch)] => stack.extend([term, branch]),
                [Ok(a), Ok(b)] => {
                    let values = a.values.zip(b.values).and_then(|(a, b)| {
                        let mut all = [&a[..], &b[..]].concat();
                        all.sort();
                        all.dedup();
                        (all.len() <= MOST_VALUES).then(|| all.into())
                    });
                    let (numerals, others) = (a.numerals.saturating_add(b.numerals), a.others.saturating_add(b.others));
                    self.ends.insert(term, Ends { numerals, others, values });
                }
            }
        }
    }

    /// The truth of a comparison of one nest, if it is the same at all its values.
    fn truth(&mut self, terms: &Terms, literal: Literal) -> Option<bool> {
        let (form, op) = comparison(terms, literal.atom());
        let [(nest, factor)] = &form.monomials[..] else { return None };
        let values = self.ends(terms, *nest).values?;
        let root = &-&form.constant / factor;
        let holds = |value: &Number| {
            if *value == root { op != Op::Lt } else { op != Op::Eq && (*value < root) == factor.is_positive() }
        };
        let is_open = if op == Op::Eq {
            values.len() > 1 && values.binary_search(&root).is_ok()
        } else {
            holds(&values[0]) != holds(&values[values.len() - 1])
        };
        (!is_open).then(|| holds(&values[0]) == literal.is_positive())
    }

    /// The clauses, each guarded by its first literal, that give a literal of arithmetic its meaning in place of the
    /// theory. With `is_inner` it has come from another such literal.
    pub(super) fn clauses(
        &mut self,
        terms: &mut Terms,
        from: Literal,
        is_inner: bool,
    ) -> Option<Vec<(Lift, Vec<Literal>)>> {
        let (form, op) = comparison(terms, from.atom());
        let mut numerals = 0;
        for leaf in form.keys() {
            let ends = self.ends(terms, leaf);
            let tolerated = if form.monomials.len() == 1 { ends.numerals } else { 0 };
            if ends.numerals == 0 || ends.others > tolerated || form.monomials.len() > MOST_NESTS {
                return None;
            }
            numerals = numerals.max(ends.numerals);
        }
        if numerals < if is_inner { 1 } else { FEWEST_NUMERALS } || self.lifted > COMPARISONS_PER_TERM * self.ends.len()
        {
            return None;
        }
        self.lifted += 1;
        let plain = literal_of(terms, form, op).ok()?;
        let plain = if from.is_positive() { plain } else { !plain };
        let lifts = match plain == from && self.truth(terms, from).is_none() {
            true => branches(terms, from),
            false => vec![(Lift { from, to: Some(plain), branch: None, is_hopeless: false }, !from)],
        };
        let mut clauses = Vec::new();
        for (mut lift, excuse) in lifts {
            let truth = lift.to.and_then(|to| self.truth(terms, to));
            lift.is_hopeless = truth == Some(false);
            let mut clause: Vec<_> = [!from, excuse].into_iter().chain(lift.target()).collect();
            clause.dedup();
            clauses.extend((truth != Some(true)).then_some((lift, clause)));
        }
        Some(clauses)
    }
}

/// The steps that deny hopeless literals.
pub(super) type Denials = Map<Literal, StepId>;

fn deny<B: Clone + Eq + Hash>(
    builder: &mut ProofBuilder<B>,
    terms: &mut Terms,
    denials: &mut Denials,
    root: Literal,
) -> StepId {
    let mut stack = vec![root];
    while let Some(literal) = stack.pop() {
        if denials.contains_key(&literal) {
            continue;
        }
        let lifts = branches(terms, literal);
        if let Some(inner) = lifts.iter().filter_map(|own| own.0.to).find(|to| !denials.contains_key(to)) {
            stack.extend([literal, inner]);
            continue;
        }
        let [first, second] =
            [0, 1].map(|case| Lift { is_hopeless: true, ..lifts[case].0 }.prove(builder, terms, denials));
        denials.insert(literal, builder.resolve(first, [(lifts[1].1, second)]));
    }
    denials[&root]
}

impl Lift {
    pub(super) fn target(self) -> Option<Literal> {
        self.to.filter(|_| !self.is_hopeless)
    }

    pub(super) fn prove<B: Clone + Eq + Hash>(
        self,
        builder: &mut ProofBuilder<B>,
        terms: &mut Terms,
        denials: &mut Denials,
    ) -> StepId {
        let denial = self.to.filter(|_| self.is_hopeless).map(|to| (!to, deny(builder, terms, denials, to)));
        if let Some((_, step)) = denial.filter(|_| self.to == Some(self.from)) {
            return step;
        }
        let choice = self.branch.map(|(nest, case)| {
            let clause = definition(terms, nest).swap_remove(case as usize);
            (clause[1], builder.leaf(Rule::Definition(nest, case), clause))
        });
        if let Some((_, step)) = choice.filter(|own| own.0 == !self.from) {
            return step;
        }
        let mut facts: Vec<_> =
            [self.from].into_iter().chain(self.to.map(|to| !to)).chain(choice.map(|own| own.0)).collect();
        let disequality = facts.iter().position(|fact| !fact.is_positive() && terms.op(fact.atom()) == Op::Eq);
        let step = match disequality {
            None => refute(builder, terms, &facts),
            Some(position) => {
                let equality = facts[position].atom();
                let cases = definition(terms, equality).swap_remove(0);
                let links = [cases[1], cases[2]].map(|case| {
                    facts[position] = case;
                    (!case, refute(builder, terms, &facts))
                });
                let cases = builder.leaf(Rule::Definition(equality, 0), cases);
                builder.resolve(cases, links)
            }
        };
        // The condition may be the hopeless literal, which must be gone before its negation comes.
        builder.resolve(step, denial.into_iter().chain(choice))
    }
}

/// A Farkas lemma against two or three facts: each form is the sum of the others, up to signs and a constant. The last
/// may have any weight.
fn refute<B: Clone + Eq + Hash>(builder: &mut ProofBuilder<B>, terms: &Terms, facts: &[Literal]) -> StepId {
    let forms: Vec<_> = facts.iter().map(|&fact| terms.constraint(fact, false)).collect();
    let is_equality = |position: usize| terms.op(facts[position].atom()) == Op::Eq;
    let last = facts.len() - 1;
    let attempt = |signs: u32| {
        let sign = |position: usize| if signs >> position & 1 == 0 { Number::ONE } else { Number::MINUS_ONE };
        let mut weights: Vec<_> = (0..last).map(sign).collect();
        let sum = (0..last).fold(Linear::default(), |sum, position| sum.plus(&weights[position], &forms[position].0));
        let (leaf, factor) = forms[last].0.monomials.last()?;
        weights.push(-&(sum.coefficient(*leaf)? / factor));
        let sum = sum.plus(&weights[last], &forms[last].0);
        let is_signed = (0..=last).all(|position| is_equality(position) || weights[position].is_positive());
        let is_false = sum.constant.is_positive() || (sum.constant.is_zero() && forms.iter().any(|form| form.1));
        (is_signed && sum.is_constant() && is_false).then_some(weights)
    };
    let weights = (0..1 << last).find_map(attempt).expect("the one fact is the other with a value put in");
    let clause: Vec<_> = facts.iter().map(|&fact| !fact).collect();
    builder.leaf(Rule::Farkas(clause.iter().copied().zip(weights).collect()), clause)
}
