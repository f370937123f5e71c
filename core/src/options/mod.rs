//! The one type that tunes the engine: an off switch for each method and heuristic, and each threshold with its unit.
//!
//! Bounds on the input are not options. They are in `script::limits`.

mod ground;
mod heuristics;
mod interpolation;
mod portfolio;
mod theories;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use ground::GroundOptions;
pub(crate) use heuristics::Heuristic;
pub(crate) use interpolation::InterpolationOptions;
pub(crate) use portfolio::PortfolioOptions;
pub(crate) use theories::TheoryOptions;

/// A clone records its uses of heuristics in the same place as the original.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    /// By heuristic.
    is_off: [bool; Heuristic::ALL.len()],
    /// By heuristic.
    is_used: Arc<[AtomicBool; Heuristic::ALL.len()]>,
    /// Whether searches begin with bit-blasting, as `:prefer-bits` asks.
    pub(crate) prefers_bits: bool,
    pub(crate) ground: GroundOptions,
    pub(crate) theories: TheoryOptions,
    pub(crate) interpolation: InterpolationOptions,
    pub(crate) portfolio: PortfolioOptions,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            is_off: [false; Heuristic::ALL.len()],
            is_used: Arc::new([const { AtomicBool::new(false) }; Heuristic::ALL.len()]),
            prefers_bits: false,
            ground: GroundOptions::default(),
            theories: TheoryOptions::default(),
            interpolation: InterpolationOptions::default(),
            portfolio: PortfolioOptions::default(),
        }
    }
}

impl Options {
    /// Whether a heuristic is on. If so it counts as used, so ask last, when it is about to act.
    #[inline]
    pub(crate) fn allows(&self, heuristic: Heuristic) -> bool {
        if self.is_off[heuristic as usize] {
            return false;
        }
        let is_used = &self.is_used[heuristic as usize];
        if !is_used.load(Ordering::Relaxed) {
            is_used.store(true, Ordering::Relaxed);
        }
        true
    }

    /// Turns off the heuristic with this name. Returns whether there is one.
    pub(crate) fn disable(&mut self, name: &str) -> bool {
        let position = Heuristic::ALL.iter().position(|heuristic| heuristic.name() == name);
        if let Some(position) = position {
            self.is_off[position] = true;
        }
        position.is_some()
    }

    /// The heuristics that have been used so far.
    pub(crate) fn used(&self) -> impl Iterator<Item = Heuristic> {
        Heuristic::ALL.iter().copied().filter(|&heuristic| self.is_used[heuristic as usize].load(Ordering::Relaxed))
    }
}

/// Declares a group of thresholds, each with its default.
macro_rules! thresholds {
    ($(#[$doc:meta])* $group:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty = $default:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub(crate) struct $group {
            $($(#[$field_doc])* pub(crate) $field: $type,)*
        }

        impl Default for $group {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}
use thresholds;
