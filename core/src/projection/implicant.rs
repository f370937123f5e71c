//! Reduces formulas that are true in the model to literals that are true in it and imply them.
//!
//! The terms of those literals are *simplified*: they have no `ite`, no `abs`, and no formula as an argument but `true`
//! and `false`. The model picks the case each time, and the condition for that case is required too.

use super::definitions::Definitions;
use super::projector::Dependence;
use super::{Equality, Projector};
use crate::budget::Stop;
use crate::terms::{Map, Number, Op, Set, SortId, TermId};

/// A formula, and the truth value that it has in the model.
type Requirement = (TermId, bool);

#[derive(Default)]
pub(super) struct Implicant {
    pending: Vec<Requirement>,
    /// Sets of requirements of which one is enough. They come last, when one may have been required anyway.
    choices: Vec<Vec<Requirement>>,
    required: Set<TermId>,
    simplified: Map<TermId, TermId>,
    /// Only while the given formula is reduced.
    definitions: Option<Definitions>,
}

impl Projector<'_> {
    /// Fills the cube with literals that imply the closure of a formula that is true in the model.
    pub(super) fn find_implicant(&mut self, formula: TermId) -> Result<(), Stop> {
        self.implicant.definitions = Some(Definitions::default());
        self.require(formula, true);
        self.settle()?;
        let definitions = self.implicant.definitions.take().unwrap_or_default();
        for equality in definitions.into_cyclic(self.terms()) {
            self.require(equality, true);
        }
        self.settle()
    }

    /// Has the cube imply that a formula has the truth value that it has in the model.
    pub(crate) fn require(&mut self, formula: TermId, truth: bool) {
        debug_assert_eq!(self.holds(formula), truth);
        self.implicant.pending.push((formula, truth));
    }

    /// Requires two terms to be equal, or to differ, as they do in the model. Returns whether they are equal.
    pub(crate) fn require_comparison(&mut self, a: TermId, b: TermId) -> bool {
        let are_equal = self.have_same_value(a, b);
        if a != b {
            let equality = self.apply(Op::Eq, &[a, b]);
            self.require(equality, are_equal);
        }
        are_equal
    }

    /// Requires two terms that are equal in the model to be equal.
    pub(crate) fn require_equal(&mut self, a: TermId, b: TermId) {
        let equality = self.apply(Op::Eq, &[a, b]);
        self.require(equality, true);
    }

    /// Requires a formula to be as it is in the model, and returns whether that is true.
    pub(crate) fn require_as_in_model(&mut self, formula: TermId) -> bool {
        let truth = self.holds(formula);
        self.require(formula, truth);
        truth
    }

    /// Requires a number to be negative, or not to be, as in the model. Returns whether it is.
    pub(crate) fn require_sign(&mut self, number: TermId) -> bool {
        let sort = self.terms().sort(number);
        let zero = self.terms_mut().numeral(Number::ZERO, sort);
        let is_negative = self.apply(Op::Lt, &[number, zero]);
        self.require_as_in_model(is_negative)
    }

    /// Turns all that has been required into literals of the cube.
    pub(super) fn settle(&mut self) -> Result<(), Stop> {
        loop {
            if let Some((formula, truth)) = self.implicant.pending.pop() {
                self.spend(1)?;
                self.reduce(formula, truth)?;
            } else if let Some(alternatives) = self.implicant.choices.pop() {
                self.choose(alternatives)?;
            } else {
                return Ok(());
            }
        }
    }

    fn reduce(&mut self, formula: TermId, truth: bool) -> Result<(), Stop> {
        let op = self.terms().op(formula);
        if op == Op::Eq && truth && self.postpone_definition(formula) {
            return Ok(());
        }
        let is_new = self.implicant.required.insert(formula);
        let is_connective = match op {
            Op::True | Op::False | Op::Not | Op::And | Op::Or | Op::Implies | Op::Xor | Op::Ite | Op::Distinct => true,
            Op::Eq => self.terms().sort(self.terms().args(formula)[0]) == SortId::BOOL,
            _ => false,
        };
        // An atom is reduced again, since its literal may have left the cube.
        if !is_connective {
            self.reduce_atom(formula, truth)
        } else if is_new {
            self.reduce_connective(formula, truth)
        } else {
            Ok(())
        }
    }

    fn reduce_connective(&mut self, formula: TermId, truth: bool) -> Result<(), Stop> {
        let args = self.terms().args(formula).to_vec();
        let all_alike = args.iter().map(|&arg| (arg, truth));
        match (self.terms().op(formula), truth) {
            (Op::Not, _) => self.require(args[0], !truth),
            (Op::And, true) | (Op::Or, false) => self.implicant.pending.extend(all_alike.rev()),
            (Op::And, false) | (Op::Or, true) => self.implicant.choices.push(all_alike.collect()),
            (Op::Implies, true) => self.implicant.choices.push(vec![(args[0], false), (args[1], true)]),
            (Op::Ite, _) => {
                let branch = if self.require_as_in_model(args[0]) { args[1] } else { args[2] };
                self.require(branch, truth);
            }
            (Op::Distinct, true) => {
                for (position, &a) in args.iter().enumerate() {
                    self.spend(position)?;
                    for &b in &args[..position] {
                        self.require_comparison(a, b);
                    }
                }
            }
            (Op::Distinct, false) => {
                let mut by_value = Map::default();
                for arg in args {
                    if let Some(earlier) = by_value.insert(self.value(arg), arg) {
                        self.require_equal(earlier, arg);
                        break;
                    }
                }
            }
            _ => {
                for arg in args {
                    self.require_as_in_model(arg);
                }
            }
        }
        Ok(())
    }

    /// Requires one alternative that the model meets: if possible one that is required already, or else a Boolean
    /// variable, since neither adds a literal.
    fn choose(&mut self, mut alternatives: Vec<Requirement>) -> Result<(), Stop> {
        alternatives.retain(|&(formula, truth)| self.holds(formula) == truth);
        let cost = |&(formula, _): &Requirement| {
            let is_negation = self.terms().op(formula) == Op::Not;
            let atom = if is_negation { self.terms().args(formula)[0] } else { formula };
            (!self.implicant.required.contains(&atom), !self.is_variable(atom))
        };
        let Some((formula, truth)) = alternatives.into_iter().min_by_key(cost) else { return Err(Stop::fault()) };
        self.require(formula, truth);
        Ok(())
    }

    fn postpone_definition(&mut self, equality: TermId) -> bool {
        for side in self.terms().unpack::<2>(equality) {
            if self.is_variable(side)
                && let Some(definitions) = &mut self.implicant.definitions
                && definitions.postpone(side, equality)
            {
                return true;
            }
        }
        false
    }

    fn note_use(&mut self, variable: TermId) {
        if let Some(definitions) = &mut self.implicant.definitions
            && let Some(equality) = definitions.note_use(variable)
        {
            self.require(equality, true);
        }
    }

    fn reduce_atom(&mut self, atom: TermId, truth: bool) -> Result<(), Stop> {
        // A Boolean variable takes its value, which leaves nothing to say.
        if self.is_variable(atom) {
            self.note_use(atom);
            return Ok(());
        }
        let mut args = self.terms().args(atom).to_vec();
        for arg in &mut args {
            *arg = self.simplify(*arg)?;
        }
        let literal = if self.terms().op(atom) == Op::Divisible {
            self.divisibility_literal(args[0], args[1], truth)
        } else {
            let simplified = self.rebuild(atom, &mut args);
            if truth { simplified } else { self.rewriter.not(simplified) }
        };
        self.add_literal(literal);
        Ok(())
    }

    /// Adds a literal whose terms are simplified, and which is true in the model.
    pub(super) fn add_literal(&mut self, literal: TermId) {
        debug_assert!(self.holds(literal));
        if self.dependence(literal) == Dependence::Nothing || self.cube.contains(literal) {
            return;
        }
        let mut variables = self.open_subterms(&[literal]);
        variables.retain(|&term| self.is_variable(term));
        self.cube.insert(literal, &variables);
        if Equality::of(self.terms(), literal).is_some() {
            self.cube.new_equalities.push_back(literal);
        }
    }

    /// The simplified form of an argument of an atom. The walk enters only the branches that the model takes.
    fn simplify(&mut self, root: TermId) -> Result<TermId, Stop> {
        if let Some(&known) = self.implicant.simplified.get(&root) {
            return Ok(known);
        }
        let (mut stack, mut parts) = (vec![root], Vec::new());
        while let Some(&term) = stack.last() {
            if self.implicant.simplified.contains_key(&term) {
                stack.pop();
                continue;
            }
            self.list_parts(term, &mut parts);
            let waiting = stack.len();
            stack.extend(parts.iter().filter(|part| !self.implicant.simplified.contains_key(part)));
            if stack.len() == waiting {
                self.spend(1)?;
                for part in &mut parts {
                    *part = self.implicant.simplified[part];
                }
                let image = self.simplify_from_parts(term, &mut parts);
                self.implicant.simplified.insert(term, image);
            }
        }
        Ok(self.implicant.simplified[&root])
    }

    /// Lists the terms that have to be simplified before this one.
    fn list_parts(&mut self, term: TermId, parts: &mut Vec<TermId>) {
        parts.clear();
        if self.terms().sort(term) == SortId::BOOL {
            return;
        }
        if self.terms().op(term) == Op::Ite {
            let [condition, then, otherwise] = self.terms().unpack(term);
            parts.push(if self.holds(condition) { then } else { otherwise });
        } else {
            parts.extend(self.terms().args(term));
        }
    }

    fn simplify_from_parts(&mut self, term: TermId, parts: &mut [TermId]) -> TermId {
        if self.terms().sort(term) == SortId::BOOL {
            TermId::from_bool(self.require_as_in_model(term))
        } else if self.terms().op(term) == Op::Ite {
            self.require_as_in_model(self.terms().args(term)[0]);
            parts[0]
        } else if self.is_variable(term) {
            self.note_use(term);
            term
        } else {
            self.rebuild(term, parts)
        }
    }

    /// The simplified form of a term or an atom with these simplified arguments in place of its own.
    fn rebuild(&mut self, term: TermId, args: &mut [TermId]) -> TermId {
        if args.is_empty() {
            return term;
        }
        if let Some(simplified) = self.rebuild_arithmetic(term, args) {
            return simplified;
        }
        for arg in args.iter_mut() {
            *arg = self.rewriter.argument(*arg);
        }
        if self.terms().op(term) == Op::Eq {
            if args[0] == args[1] {
                return TermId::TRUE;
            }
            args.sort_unstable();
        }
        let term = self.terms_mut().with_args(term, args);
        let rules = self.projection.rules;
        rules.iter().find_map(|theory| theory.simplify(self, term)).unwrap_or(term)
    }
}
