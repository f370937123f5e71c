//! SMTInterpol's `simplify`: a term that is equal to the given one in every model, and no larger.

use super::context::Evidence;
use super::run::{Reply, Session};
use crate::budget::{Budget, Stop};
use crate::engine;
use crate::rewrite::Rewriter;
use crate::script::{Elaborator, Form, Result};
use crate::simplify::{present, simplify};
use crate::terms::{Op, SortId, TermId};
use crate::theories::normal_forms;

impl Session {
    pub(super) fn simplify(&mut self, [form]: [Form; 1]) -> Result<Reply> {
        let mark = self.context.scope.mark();
        let term = Elaborator::new(&mut self.context.scope).term(form)?;
        // At a limit, the term as it was given is still an answer.
        let simpler = self.simpler(term, &mut self.context.limits.budget()).unwrap_or(term);
        let text = self.context.scope.print(simpler)?;
        self.context.tidy(mark);
        Ok(Reply::Terms(text))
    }

    /// The rewriting is not trusted: a candidate is taken only once it is proved equal.
    fn simpler(&mut self, term: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
        let is_formula = self.context.scope.builder.terms.sort(term) == SortId::BOOL;
        let mut candidates = if is_formula { vec![TermId::FALSE, TermId::TRUE] } else { Vec::new() };
        candidates.push(self.rewritten(term, budget)?);
        for candidate in candidates {
            let terms = &mut self.context.scope.builder.terms;
            if candidate == term || terms.size(&[candidate]) > terms.size(&[term]) {
                break;
            }
            let differ = terms.apply(Op::Distinct, &[term, candidate]);
            if matches!(self.context.solve(&[differ], budget)?, Evidence::Unsat { .. }) {
                return Ok(candidate);
            }
        }
        Ok(term)
    }

    fn rewritten(&mut self, term: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
        let builder = &mut self.context.scope.builder;
        let language = engine::language(&builder.terms, builder.logic.theory, &[term]);
        let mut rewriter = Rewriter::new(builder.terms.sibling(), language, normal_forms());
        let copy = rewriter.terms.import(&builder.terms, &[term])[0];
        let normal = rewriter.normalise_within(copy, budget)?;
        let normal = rewriter.argument(normal);
        let small = simplify(&mut rewriter, normal, budget)?;
        let written = present(&mut rewriter, &[small]);
        Ok(builder.terms.import(&rewriter.terms, &written)[0])
    }
}
