//! The thresholds of rewriting, interpolation, simplification and the search for invariants.

super::thresholds! {
    InterpolationOptions {
    }
}
