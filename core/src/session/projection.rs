//! Projection in the model of the last check, and `get-projection`.

use super::context::{Context, Status};
use super::readback::has_elements;
use super::run::{Reply, Session};
use crate::projection::{self, Projection};
use crate::script::{Elaborator, Form, Result, fail};
use crate::terms::{Op, Set, SortId, SymbolId, TermId, Terms};
use crate::theories;

impl Session {
    pub(super) fn get_projection(&mut self, [formula, keep]: [Form; 2]) -> Result<Reply> {
        let keep = keep.list("constants")?;
        self.context.expect(Status::Sat, "projection")?;
        let mut elaborator = Elaborator::new(&mut self.context.scope);
        let formula = elaborator.term_of(formula, SortId::BOOL, "the formula to project")?;
        let keep: Vec<_> = keep.map(|form| elaborator.term(form)).collect::<Result<_>>()?;
        let literals = self.context.project(formula, &keep)?;
        self.print_all(&literals)
    }
}

impl Context {
    /// Eliminates all constants but those in `keep`.
    pub(crate) fn project(&mut self, formula: TermId, keep: &[TermId]) -> Result<Vec<TermId>> {
        let kept = symbols_of_constants(&self.scope.builder.terms, keep)?;
        self.expect(Status::Sat, "projection")?;
        let mut budget = self.limits.budget();
        let (model, scope) = self.model()?;
        let builder = &mut scope.builder;
        let is_kept = |terms: &Terms, symbol| kept.contains(&symbol) || !terms.symbol(symbol).parameters.is_empty();
        let rules = theories::projection_rules();
        let projection = Projection { formula, is_kept: &is_kept, theory: builder.logic.theory, rules: &rules };
        let mut evaluate = |terms: &mut Terms, term| model.value(terms, term).expect("evaluation has no limit");
        let outcome = projection::project(&mut builder.terms, projection, &mut evaluate, &mut budget);

        if let Ok(Some(literals)) = &outcome {
            self.has_given_elements |= has_elements(&self.scope.builder.terms, literals);
        }
        self.statistics.work += budget.spent();
        match outcome? {
            Some(literals) => Ok(literals),
            None => fail!(State, "no projection: the formula is false in the model of the last check"),
        }
    }
}

fn symbols_of_constants(terms: &Terms, constants: &[TermId]) -> Result<Set<SymbolId>> {
    let mut symbols = Set::default();
    for (position, &constant) in constants.iter().enumerate() {
        match terms.op(constant) {
            Op::Apply(symbol) if terms.is_constant(constant) => symbols.insert(symbol),
            _ => fail!(Sort, "term {} of those to keep is not a declared constant", position + 1),
        };
    }
    Ok(symbols)
}
