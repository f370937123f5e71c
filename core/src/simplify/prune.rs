//! Drops from formulas what a refutation of them did not use.

use crate::proof::{Proof, Rule};
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, Set, TermId, Terms};

/// What a refutation uses of some formulas.
pub(crate) struct Usage {
    /// The defining clauses of junctions that it uses. Clause `k` is the binary one for argument `k`, and the long
    /// clause comes after those.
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
        let mut clauses = Set::default();
        for step in proof {
            if let Rule::Definition(term, clause) = step.rule
                && let Some(term) = original(term)
            {
                clauses.insert((term, clause));
            }
        }

        // The literals stay whole, and so do the junctions that two of the formulas have.
        let (mut seen, mut whole) = (Set::default(), Vec::new());
        for &formula in formulas {
            if !terms.is_junction(formula) {
                whole.push(formula);
            }
            for junction in terms.junctions(formula) {
                whole.extend(terms.args(junction).iter().filter(|&&arg| !terms.is_junction(arg)));
                if !seen.insert(junction) {
                    whole.push(junction);
                }
            }
        }
        Self { clauses, whole: terms.subterms(&whole).into_iter().collect() }
    }

    /// A weaker formula that does as well as a premise, or a stronger one that is proved as well as a goal.
    pub(crate) fn prune(&self, rewriter: &mut Rewriter, formula: TermId, is_premise: bool) -> TermId {
        // A proof may use some conjuncts of a premise and not others, but it uses a disjunction whole or not at all.
        // For a goal it is the other way round.
        let divisible = if is_premise { Op::And } else { Op::Or };
        let mut images = Map::default();
        for term in rewriter.terms.junctions(formula).into_iter().filter(|term| !self.whole.contains(term)) {
            let (op, args) = (rewriter.terms.op(term), rewriter.terms.args(term));
            let is_used = |clause: usize| self.clauses.contains(&(term, clause as u32));
            if op != divisible && !is_used(args.len()) {
                images.insert(term, TermId::from_bool(is_premise));
                continue;
            }
            let mut kept = Vec::new();
            for (position, arg) in args.iter().enumerate() {
                if op != divisible || is_used(position) {
                    kept.push(*images.get(arg).unwrap_or(arg));
                }
            }
            images.insert(term, rewriter.junction(op, &kept));
        }
        *images.get(&formula).unwrap_or(&formula)
    }
}
