//! Turns Rust's errors into the exceptions of `maxdiff.errors`.

use maxdiff::{ErrorKind, Reason};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

/// An instance of the class with this name.
pub fn exception<'py>(py: Python<'py>, class: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    let instance = py.import("maxdiff.errors").and_then(|module| module.getattr(class)?.call1(arguments));
    instance.map_or_else(|error| error, PyErr::from_value)
}

pub fn convert(py: Python, error: &maxdiff::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Syntax => "ParseError",
        ErrorKind::UnknownName => "UnknownNameError",
        ErrorKind::Redeclared => "RedeclaredError",
        ErrorKind::Sort => "SortError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::State => "StateError",
        ErrorKind::Partition => "PartitionError",
        ErrorKind::Foreign => "ForeignError",
        ErrorKind::Stopped(reason) => return exception(py, "StoppedError", (error.to_string(), reason_name(reason))),
        _ => "Error",
    };
    exception(py, class, (error.to_string(),))
}

/// As `(get-info :reason-unknown)` gives it.
pub fn reason_name(reason: Reason) -> &'static str {
    match reason {
        Reason::Timeout => "timeout",
        Reason::Cancelled => "cancelled",
        Reason::ResourceLimit => "resourceout",
        _ => "incomplete",
    }
}
