//! The thresholds of the ground solver.

super::thresholds! {
    GroundOptions {
    }
}
