//! Turns the recorded steps into inferences for Z3 to confirm. A mistake here costs time, and cannot make a certificate
//! valid.

mod wide;

use dashu_int::IBig;
use dashu_ratio::RBig;
use foldhash::HashSet;
use maxdiff_certs::{Op, Step};

use super::stepwise::Inference;
use crate::claim::{Claim, Obligation};
use crate::error::Result;
use crate::replay::Replay;
use crate::rules::farkas::gcd;
use crate::rules::{self, Clause};
use crate::terms::sorts::{BOOL, INT};
use crate::terms::{Term, Terms, term};
use wide::{Hints, WIDE};

/// The inferences of each implication, or none where its steps do not replay. They have a budget of their own.
pub(super) fn all(terms: &mut Terms, claim: &Claim) -> Vec<Vec<Inference>> {
    let (before, mut replay) = (terms.budget.duplicate(), Replay::new(terms, claim));
    let each = |obligation| inferences(&mut replay, claim, obligation).unwrap_or_default();
    let all = claim.obligations.iter().map(each).collect();
    terms.budget = before;
    all
}

/// One inference for each step, and some more for the wide ones.
fn inferences(replay: &mut Replay, claim: &Claim, obligation: &Obligation) -> Result<Vec<Inference>> {
    let (clauses, mut hints, mut numbers) = (replay.refute(obligation)?, Hints::default(), Vec::new());
    let (terms, table) = (&mut *replay.terms, &claim.table);
    let instances = rules::instances(terms, table, &obligation.proof.instances)?;
    for (step, clause) in obligation.proof.steps.iter().zip(clauses) {
        // A premise is recognised only with its literals in their own order.
        let clause = if let Step::Instance(number) = *step { instances[number as usize].clone() } else { clause };
        let (earlier, opened) = match step {
            Step::Assume(_) | Step::NegatedGoal | Step::Instance(_) => (Vec::new(), Vec::new()),
            Step::Resolution(chain) => (chain.iter().map(|id| numbers[id.0 as usize]).collect(), Vec::new()),
            Step::Definition(id, case) => match (table.term(*id)?, *case as usize) {
                (t, k) if matches!(terms.op(t), Op::And | Op::Or) && terms.args(t).len() > WIDE.max(k) => {
                    hints.argument(terms, t, k)?
                }
                (t, _) => (Vec::new(), around(terms, t, atoms(&clause))),
            },
            Step::Transitivity(chain) if chain.len() > WIDE => (hints.links(terms, &table.terms(chain)?)?, Vec::new()),
            Step::Transitivity(_) => (Vec::new(), atoms(&clause)),
            Step::Congruence(left, right) => (Vec::new(), [atoms(&clause), table.terms(&[*left, *right])?].concat()),
            Step::Farkas(entries) if entries.len() > WIDE => hints.sums(terms, table, entries)?,
            Step::Farkas(_) => (Vec::new(), down_to_leaves(terms, atoms(&clause))?),
        };
        numbers.push(hints.push(clause, earlier, opened));
    }
    Ok(hints.inferences)
}

fn atoms(clause: &Clause) -> Vec<Term> {
    clause.iter().map(|lit| lit.atom()).collect()
}

/// The defined term, and what its clause builds on top of it and its arguments.
fn around(terms: &Terms, defined: Term, mut pending: Vec<Term>) -> Vec<Term> {
    let (args, mut opened) = (terms.args(defined), vec![defined]);
    if *terms.op(defined) == Op::Distinct {
        opened.append(&mut pending);
    } else if args.last().is_some_and(|&arg| terms.sort(arg) != BOOL) {
        let atom = |&term: &Term| if terms.sort(term) == BOOL { terms.lit(term).atom() } else { term };
        let mut seen: HashSet<Term> = args.iter().chain([&defined]).map(atom).collect();
        while let Some(term) = pending.pop() {
            if terms.value(term).is_none() && seen.insert(atom(&term)) {
                opened.push(term);
                pending.extend(terms.args(term));
            }
        }
    }
    opened
}

/// The comparisons, the cuts that round them, and the linear arithmetic in both.
fn down_to_leaves(terms: &mut Terms, mut atoms: Vec<Term>) -> Result<Vec<Term>> {
    for atom in atoms.clone() {
        atoms.extend(cuts(terms, atom)?);
    }
    let sides: Vec<Term> = atoms.iter().flat_map(|&atom| terms.args(atom)).copied().collect();
    atoms.extend(terms.subterms_within(&sides, Terms::is_linear_operation)?);
    Ok(atoms)
}

/// For a comparison that says `q ⋈ r` of an integer sum q, the bounds on q just around r. Z3 splits on them, and needs
/// no search for integers of its own, which may never end.
fn cuts(terms: &mut Terms, atom: Term) -> Result<Vec<Term>> {
    let (a, b) = (terms.args(atom)[0], terms.args(atom)[1]);
    let form = terms.linear(a, Some(b))?;
    if form.leaves.is_empty() || form.leaves.iter().any(|&(leaf, _)| terms.sort(leaf) != INT) {
        return Ok(Vec::new());
    }
    let g = form.leaves.iter().fold(RBig::ZERO, |g, (_, coefficient)| gcd(&g, coefficient));
    if g == RBig::ONE && terms.sort(a) == INT {
        return Ok(Vec::new());
    }
    let mut products = Vec::new();
    for (leaf, coefficient) in form.leaves {
        products.push(term!(terms, (Mul { terms.numeral(&(coefficient / &g), INT)? } leaf)));
    }
    let (q, r) = (terms.apply(Op::Add, products)?, -form.constant / g);
    let cut = |bound: IBig| Ok(term!(terms, (Le q { terms.numeral(&bound.into(), INT)? })));
    [r.floor(), r.ceil() - IBig::ONE].into_iter().map(cut).collect()
}
