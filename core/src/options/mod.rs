//! The one type that tunes the engine: an off switch for each method and heuristic, and each threshold with its unit.
//!
//! Bounds on the input are not options. They are in `script::limits`.

mod ground;
mod heuristics;
mod interpolation;
mod portfolio;
mod theories;

use std::collections::BTreeSet;
use std::panic::Location;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use ground::GroundOptions;
pub(crate) use heuristics::Heuristic;
pub(crate) use interpolation::InterpolationOptions;
pub(crate) use portfolio::PortfolioOptions;
pub(crate) use theories::TheoryOptions;

/// What became of the methods and heuristics, for `--stats`.
#[derive(Debug)]
struct Record {
    /// By heuristic.
    is_used: [AtomicBool; Heuristic::ALL.len()],
    faults: Mutex<BTreeSet<&'static Location<'static>>>,
}

/// A clone shares its record with the original.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    /// By heuristic.
    is_off: [bool; Heuristic::ALL.len()],
    record: Arc<Record>,
    /// Whether searches begin with bit-blasting, as `:prefer-bits` asks.
    pub(crate) prefers_bits: bool,
    /// Whether interpolants keep to the basic operators, as `:basic-operators` asks.
    pub(crate) keeps_to_basic_operators: bool,
    pub(crate) ground: GroundOptions,
    pub(crate) theories: TheoryOptions,
    pub(crate) interpolation: InterpolationOptions,
    pub(crate) portfolio: PortfolioOptions,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            is_off: [false; Heuristic::ALL.len()],
            record: Arc::new(Record {
                is_used: [const { AtomicBool::new(false) }; Heuristic::ALL.len()],
                faults: Mutex::default(),
            }),
            prefers_bits: false,
            keeps_to_basic_operators: false,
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
        if self.is_off(heuristic) {
            return false;
        }
        self.record_use(heuristic);
        true
    }

    #[inline]
    pub(crate) fn is_off(&self, heuristic: Heuristic) -> bool {
        self.is_off[heuristic as usize]
    }

    #[inline]
    pub(crate) fn record_use(&self, heuristic: Heuristic) {
        // Reading first keeps threads from writing to one cache line over and over.
        let is_used = &self.record.is_used[heuristic as usize];
        if !is_used.load(Ordering::Relaxed) {
            is_used.store(true, Ordering::Relaxed);
        }
    }

    pub(crate) fn record_fault(&self, place: &'static Location<'static>) {
        self.record.faults.lock().unwrap_or_else(PoisonError::into_inner).insert(place);
    }

    /// The places in the source where an internal check has failed.
    pub(crate) fn faults(&self) -> Vec<String> {
        self.record.faults.lock().unwrap_or_else(PoisonError::into_inner).iter().map(ToString::to_string).collect()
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
        Heuristic::ALL
            .iter()
            .copied()
            .filter(|&heuristic| self.record.is_used[heuristic as usize].load(Ordering::Relaxed))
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
