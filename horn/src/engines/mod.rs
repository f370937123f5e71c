//! The engines. Each takes a canonical system, and looks for a model of it or for a derivation of `false`.
//!
//! An engine is plain sequential code on a thread of its own. It must spend from its clock, which every query does, and
//! it may share invariants with the others through its context. Nothing that it returns is trusted.

mod acceleration;
mod blocking;
mod bmc;
mod cells;
mod diff;
mod guess;
mod images;
pub(crate) mod pdr;
mod ranges;
mod simulation;
mod strides;

use crate::clauses::System;
use crate::clock::Stop;
use crate::portfolio::Context;
use crate::terms::Terms;
use crate::witness::Witness;

/// A row of the portfolio.
pub(crate) struct Engine {
    pub(crate) name: &'static str,
    pub(crate) applies: fn(&Terms, &System) -> bool,
    /// The work that an engine of weight 1 has done when this one starts, in steps.
    pub(crate) start: u64,
    /// It does one step while an engine of weight 1 does this many.
    pub(crate) weight: u64,
    pub(crate) run: fn(&mut Context) -> Result<Witness, Stop>,
}

pub(crate) const ENGINES: &[Engine] = &[
    Engine { name: "pdr", applies: |_, _| true, start: 0, weight: 1, run: |context| pdr::solve(context, pdr::SUMS) },
    Engine { name: "guess", applies: guess::applies, start: 1_500, weight: 2, run: guess::solve },
    Engine { name: "ranges", applies: ranges::applies, start: 3_000, weight: 1, run: ranges::solve },
    Engine { name: "images", applies: images::applies, start: 10_000, weight: 1, run: images::solve },
    Engine {
        name: "interpolants",
        applies: |_, system| !system.parameters.is_empty(),
        start: 50_000,
        weight: 4,
        run: |context| pdr::solve(context, pdr::INTERPOLANTS),
    },
    Engine { name: "simulation", applies: simulation::applies, start: 30_000, weight: 2, run: simulation::solve },
    Engine { name: "bmc", applies: |_, _| true, start: 1_000, weight: 3, run: bmc::solve },
    Engine { name: "cells", applies: cells::applies, start: 20_000, weight: 1, run: cells::solve },
    Engine { name: "diff", applies: diff::applies, start: 40_000, weight: 4, run: diff::solve },
];
