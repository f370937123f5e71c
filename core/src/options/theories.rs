//! The thresholds of the theories.

super::thresholds! {
    TheoryOptions {
    }
}
