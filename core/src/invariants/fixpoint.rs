//! Weakens a guess by each state that escapes it, until it is inductive or no longer refutes the exit.

use super::Unrolling;
use super::oracle::Oracle;
use super::region::Region;
use super::sketch::{Location, add_templates, locations};
use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Number, Op, TermId, Theory};

/// How many steps of a location's loop are looked at, and how far they may move a leaf that counts.
const STRIDES: usize = 3;
const LONGEST_STRIDE: i64 = 100;
/// A location with more leaves has too many pairs of them.
const MOST_COUNTERS: usize = 6;
/// A location is divided by at most this many of its tests.
const MOST_DIVISIONS: usize = 6;

/// The domains in the order in which they are tried.
#[derive(Clone, Copy)]
struct Domain {
    congruences: bool,
    /// Whether each outcome of a test has a region of its own.
    divided: bool,
}

const DOMAINS: [Domain; 4] = [
    Domain { congruences: false, divided: false },
    Domain { congruences: false, divided: true },
    Domain { congruences: true, divided: false },
    Domain { congruences: true, divided: true },
];

struct Search<'a> {
    rewriter: &'a mut Rewriter,
    unrolling: &'a Unrolling,
    theory: Theory,
    budget: &'a mut Budget,
}

/// An inductive invariant that refutes the exit, about the state after the first step.
pub(crate) fn invariant(
    rewriter: &mut Rewriter,
    unrolling: &Unrolling,
    theory: Theory,
    budget: &mut Budget,
) -> Result<Option<TermId>, Stop> {
    let mut locations = locations(rewriter, unrolling, budget)?;
    let mut search = Search { rewriter, unrolling, theory, budget };
    search.add_strides(&mut locations)?;
    for domain in DOMAINS {
        if let Some(conjuncts) = search.fixpoint(&locations, domain)? {
            return Ok(Some(search.rewriter.and(&conjuncts)));
        }
    }
    Ok(None)
}

impl<'a> Search<'a> {
    fn oracle(&mut self, formulas: &[TermId]) -> Result<Oracle<'a>, Stop> {
        Oracle::new(self.rewriter, self.unrolling, formulas, self.theory, self.budget)
    }

    /// Where a step adds `a` to `x` and `b` to `y`, proposes bounds on `b·x - a·y`.
    fn add_strides(&mut self, locations: &mut [Location]) -> Result<(), Stop> {
        let mut step = self.oracle(&self.unrolling.step)?;
        for Location { guard, vocabulary, .. } in locations.iter_mut().filter(|own| own.vocabulary.leaves.len() > 1) {
            let mut given = vec![*guard, self.unrolling.moved(&mut self.rewriter.terms, *guard, 0, 1)];
            while given.len() < 2 + STRIDES
                && step.allows(self.rewriter, (&given, 0), (&[TermId::FALSE], 0), self.budget)?
            {
                let mut strides = Vec::new();
                step.with_model(self.rewriter, |value| {
                    strides.extend(vocabulary.leaves.iter().map(|&leaf| (leaf, &value(leaf, 1) - &value(leaf, 0))));
                });
                let mut others = Vec::new();
                for (leaf, stride) in &strides {
                    let next = self.unrolling.moved(&mut self.rewriter.terms, *leaf, 0, 1);
                    let same = self.rewriter.is_zero(self.rewriter.terms.difference(*leaf, next).shifted(stride));
                    others.push(self.rewriter.not(same));
                }
                given.push(self.rewriter.or(&others));
                strides.retain(|(_, stride)| !stride.is_zero() && stride.abs() <= LONGEST_STRIDE.into());
                strides.truncate(MOST_COUNTERS);
                for (position, (x, a)) in strides.iter().enumerate() {
                    for (y, b) in &strides[..position] {
                        let form = Linear::collect(vec![(*x, b / &a.gcd(b)), (*y, -&(a / &a.gcd(b)))], Number::ZERO);
                        add_templates(&mut vocabulary.templates, form);
                    }
                }
            }
        }
        Ok(())
    }

    fn regions(&mut self, locations: &[Location], domain: Domain) -> Vec<Region> {
        let mut regions = Vec::new();
        for Location { guard, vocabulary, tests } in locations {
            regions.push(Region::new(*guard, vocabulary));
            for &test in tests.iter().take(if domain.divided { MOST_DIVISIONS } else { 0 }) {
                let mut cases = vec![test];
                if let (Op::Eq, &[a, b]) = (self.rewriter.terms.op(test), self.rewriter.terms.args(test)) {
                    cases.extend(
                        [(a, b), (b, a)]
                            .map(|(a, b)| self.rewriter.compare(self.rewriter.terms.difference(a, b), true)),
                    );
                } else {
                    cases.push(self.rewriter.not(test));
                }
                regions
                    .extend(cases.into_iter().map(|case| Region::new(self.rewriter.and(&[*guard, case]), vocabulary)));
            }
        }
        regions
    }

    fn fixpoint(&mut self, locations: &[Location], domain: Domain) -> Result<Option<Vec<TermId>>, Stop> {
        let (unrolling, mut regions) = (self.unrolling, self.regions(locations, domain));
        let mut said: Vec<_> =
            regions.iter().map(|region| region.conjuncts(self.rewriter, domain.congruences)).collect();
        let (mut entry, mut step, mut exit) =
            (self.oracle(&unrolling.entry)?, self.oracle(&unrolling.step)?, self.oracle(&unrolling.exit)?);
        for (oracle, time) in [(&mut entry, 0), (&mut step, 1)] {
            for round in 1_u32.. {
                let guess = said.concat();
                let (given, last) = (if time == 0 { &[] } else { &guess[..] }, unrolling.before_exit());
                let is_stable = !oracle.allows(self.rewriter, (given, 0), (&guess, time), self.budget)?;
                if (is_stable || round % 8 == 0)
                    && exit.allows(self.rewriter, (&guess, last), (&[TermId::FALSE], 0), self.budget)?
                {
                    return Ok(None);
                }
                if is_stable {
                    break;
                }
                let mut changed = Vec::new();
                oracle.with_model(self.rewriter, |value| {
                    changed
                        .extend((0..regions.len()).filter(|&position| value(regions[position].guard, time).is_one()));
                    changed.iter().for_each(|&position| regions[position].add(|term| value(term, time)));
                });
                for position in changed {
                    said[position] = regions[position].conjuncts(self.rewriter, domain.congruences);
                    self.budget.spend(2 * said[position].len() as u64)?;
                }
            }
        }
        let guess = said.concat();
        let needed = exit.failed_assumptions((&guess, unrolling.before_exit()));
        self.closure(&mut step, &guess, needed).map(Some)
    }

    /// The `needed` conjuncts of an inductive invariant, with those that it takes to keep them.
    fn closure(&mut self, step: &mut Oracle, all: &[TermId], mut needed: Vec<TermId>) -> Result<Vec<TermId>, Stop> {
        let mut kept = 0;
        while kept < needed.len() {
            let given: Vec<_> = needed.iter().chain(all.iter().filter(|own| !needed.contains(own))).copied().collect();
            let is_enough = !step.allows(self.rewriter, (&needed, 0), (&needed[kept..], 1), self.budget)?;
            if !is_enough && step.allows(self.rewriter, (&given, 0), (&needed[kept..], 1), self.budget)? {
                return Err(Stop::fault());
            }
            kept = needed.len();
            needed.extend(if is_enough { Vec::new() } else { step.failed_assumptions((&given[kept..], 0)) });
        }
        Ok(needed)
    }
}
