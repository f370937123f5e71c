//! Drops from formulas what a refutation of them did not use.

use crate::proof::{Proof, Rule};
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, Set, TermId, Terms};

pub(crate) struct Usage {
    /// The clauses of junctions that the refutation uses.
    clauses: Set<(TermId, u32)>,
    /// The terms that stay whole. The refutation may have matched one against itself in another formula, or have used
    /// it with the other sign inside a literal.
    whole: Set<TermId>,
}

impl Usage {
    /// `original` leads from the proof's terms back to those of `terms`, of which the refuted `formulas` are.
    pub(crate) fn new<A>(
        terms: &Terms,
        formulas: &[TermId],
        proof: &Proof<A>,
        original: impl Fn(TermId) -> Option<TermId>,
    ) -> Self {
        let clauses = proof.iter().filter_map(|step| match step.rule {
            Rule::Definition(term, case) => Some((original(term)?, case)),
            _ => None,
        });
        let (mut seen, mut roots) = (Set::default(), Vec::new());
        for &formula in formulas {
            roots.extend(Some(formula).filter(|&formula| !terms.is_junction(formula)));
            for junction in terms.junctions(formula) {
                roots.extend(terms.args(junction).iter().filter(|&&arg| !terms.is_junction(arg)));
                roots.extend((!seen.insert(junction)).then_some(junction));
            }
        }
        Self { clauses: clauses.collect(), whole: terms.subterms(&roots).into_iter().collect() }
    }

    /// A weaker formula that does as well as a premise, or a stronger one that is proved as well as a goal.
    pub(crate) fn prune(&self, rewriter: &mut Rewriter, formula: TermId, is_premise: bool) -> TermId {
        let selective = if is_premise { Op::And } else { Op::Or };
        let mut images = Map::default();
        for term in rewriter.terms.junctions(formula).into_iter().filter(|term| !self.whole.contains(term)) {
            let (op, args) = (rewriter.terms.op(term), rewriter.terms.args(term));
            let is_used = |case: usize| self.clauses.contains(&(term, case as u32));
            let kept = args.iter().enumerate().filter(|(case, _)| op != selective || is_used(*case));
            let kept: Vec<_> = kept.map(|(_, arg)| *images.get(arg).unwrap_or(arg)).collect();
            let is_unused = op != selective && !is_used(args.len());
            images.insert(term, if is_unused { TermId::from_bool(is_premise) } else { rewriter.junction(op, &kept) });
        }
        *images.get(&formula).unwrap_or(&formula)
    }
}
