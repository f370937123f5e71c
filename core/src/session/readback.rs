//! Lets a printed model be read back, although the engine knows neither of two things in it.
//!
//! Abstract values, `(as @0 U)`, go to the engine as distinct constants. Definitions of `@div0`, `@mod0` and `@/0` go
//! to it as one equation for each division by zero.

use crate::budget::Stop;
use crate::engine::Model;
use crate::script::{Binding, Scope};
use crate::terms::{Map, Number, Op, SortId, Symbol, SymbolId, TermId, Terms};

/// Each division, the function that a model defines for it at the divisor zero, and that function's sort.
pub(super) const BY_ZERO: [(Op, &str, SortId); 3] =
    [(Op::Div, "@div0", SortId::INT), (Op::Mod, "@mod0", SortId::INT), (Op::RealDiv, "@/0", SortId::REAL)];

pub(super) struct Lowered {
    /// One for each formula given, and then the added ones.
    pub(super) formulas: Vec<TermId>,
    /// Each abstract value with its constant.
    constants: Vec<(TermId, TermId)>,
}

/// The divisions with the operator `op`, among `subterms`, whose divisor is zero or a variable.
pub(super) fn divisions_by_zero(terms: &Terms, subterms: &[TermId], op: Op) -> Vec<TermId> {
    subterms.iter().copied().filter(|&term| terms.op(term) == op && terms.divisor(term).is_none()).collect()
}

/// The body of the definition `name`, if it takes one argument of the sort that it gives.
pub(super) fn unary_definition(scope: &Scope, name: &str, sort: SortId) -> Option<TermId> {
    let Binding::Defined { parameters, body } = scope.binding(name)? else { return None };
    (**parameters == [sort] && scope.builder.terms.sort(*body) == sort).then_some(*body)
}

/// Whether the terms mention an abstract value.
pub(super) fn has_elements(terms: &Terms, roots: &[TermId]) -> bool {
    let is_element = |term: TermId| matches!(terms.op(term), Op::Element(_));
    match *roots {
        // Most values are leaves, and a model checker asks for very many.
        [leaf] if terms.args(leaf).is_empty() => is_element(leaf),
        _ => terms.subterms(roots).into_iter().any(is_element),
    }
}

pub(super) fn may_need_lowering(scope: &Scope) -> bool {
    scope.builder.has_elements || BY_ZERO.iter().any(|&(_, name, sort)| unary_definition(scope, name, sort).is_some())
}

/// What the engine must be given, unless that is just `formulas`.
pub(super) fn lower(scope: &mut Scope, formulas: &[TermId]) -> Option<Lowered> {
    if !may_need_lowering(scope) {
        return None;
    }
    let definitions: Vec<_> =
        BY_ZERO.iter().filter_map(|&(op, name, sort)| Some((op, unary_definition(scope, name, sort)?))).collect();
    let terms = &mut scope.builder.terms;
    let (subterms, mut all) = (terms.subterms(formulas), formulas.to_vec());
    for (op, body) in definitions {
        for division in divisions_by_zero(terms, &subterms, op) {
            let dividend = terms.args(division)[0];
            let value = terms.rewrite(body, &mut Map::default(), |terms, term, args| match terms.op(term) {
                Op::Variable(_) => dividend,
                _ => terms.with_args(term, args),
            });
            let zero = terms.numeral(Number::ZERO, terms.sort(division));
            let sides = [[terms.args(division)[1], zero], [division, value]].map(|pair| terms.apply(Op::Eq, &pair));
            all.push(if terms.is_nonlinear(division) { terms.apply(Op::Implies, &sides) } else { sides[1] });
        }
    }

    let (mut constants, mut done) = (Vec::new(), Map::default());
    for formula in &mut all {
        *formula = terms.rewrite(*formula, &mut done, |terms, term, args| {
            let Op::Element(number) = terms.op(term) else { return terms.with_args(term, args) };
            let symbol = Symbol { name: format!("@{number}"), parameters: Vec::new(), result: terms.sort(term) };
            let symbol = terms.declare(symbol);
            let constant = terms.apply(Op::Apply(symbol), &[]);
            constants.push((term, constant));
            constant
        });
    }
    let mut by_sort: Vec<_> = constants.iter().map(|&(_, constant)| (terms.sort(constant), constant)).collect();
    by_sort.sort_unstable();
    for group in by_sort.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        all.push(terms.apply(Op::Distinct, &group.iter().map(|member| member.1).collect::<Vec<_>>()));
    }
    (all != formulas).then_some(Lowered { formulas: all, constants })
}

/// An element of a free sort, in a form that is the same in each arena. A projection asks for values in an arena of its own.
type Element = (SortId, Op);

fn as_element(terms: &Terms, term: TermId) -> Element {
    (terms.sort(term), terms.op(term))
}

/// A model whose elements are numbered so that each abstract value in the formulas means itself.
pub(crate) struct UserModel {
    pub(super) model: Model,
    /// A permutation, from the engine's elements to the user's, and its inverse.
    outward: Map<Element, Element>,
    inward: Map<Element, Element>,
}

impl UserModel {
    pub(super) fn new(mut model: Model, lowered: Option<Lowered>, terms: &mut Terms) -> Result<Self, Stop> {
        let (mut outward, mut inward) = (Map::default(), Map::default());
        for (users, constant) in lowered.into_iter().flat_map(|lowered| lowered.constants) {
            let engines = model.value(terms, constant);
            let (users, engines) = (as_element(terms, users), as_element(terms, engines));
            let (displaced, source) =
                (*outward.get(&engines).unwrap_or(&engines), *inward.get(&users).unwrap_or(&users));
            outward.extend([(source, displaced), (engines, users)]);
            inward.extend([(displaced, source), (users, engines)]);
        }
        Ok(Self { model, outward, inward })
    }

    pub(crate) fn value(&mut self, terms: &mut Terms, term: TermId) -> Result<TermId, Stop> {
        let term = rename(terms, &self.inward, term);
        let value = self.model.value(terms, term);
        Ok(rename(terms, &self.outward, value))
    }

    /// A function's values at some arguments, and its value everywhere else.
    pub(super) fn function(&mut self, terms: &mut Terms, symbol: SymbolId) -> (Vec<(Vec<TermId>, TermId)>, TermId) {
        let (mut points, mut default) = self.model.function(terms, symbol);
        for term in points.iter_mut().flat_map(|(args, value)| args.iter_mut().chain([value])).chain([&mut default]) {
            *term = rename(terms, &self.outward, *term);
        }
        (points, default)
    }
}

fn rename(terms: &mut Terms, permutation: &Map<Element, Element>, root: TermId) -> TermId {
    if permutation.is_empty() {
        return root;
    }
    terms.rewrite(root, &mut Map::default(), |terms, term, args| match permutation.get(&as_element(terms, term)) {
        Some(&(sort, op)) => terms.make(op, &[], sort),
        None => terms.with_args(term, args),
    })
}
