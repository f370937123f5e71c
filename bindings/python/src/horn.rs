//! `maxdiff_horn::solve`.

use maxdiff_horn::{Options, Verdict};
use pyo3::prelude::*;

use crate::errors::convert;
use crate::settings;
use crate::waiting::abandonable;

/// The verdict, the status, the reason, the model, the trace, the warnings and the certificate.
type Answer =
    (&'static str, &'static str, Option<String>, Option<String>, Option<String>, Vec<String>, Option<Vec<u8>>);

#[pyfunction]
pub fn solve_horn(
    py: Python,
    script: String,
    given: Option<String>,
    certify: bool,
    timeout: Option<f64>,
) -> PyResult<Answer> {
    let mut options = Options::default();
    (options.certify, options.trace, options.given) = (certify, true, given);
    options.timeout = settings::timeout(timeout)?;
    let canceller = options.canceller.clone();
    let outcome =
        abandonable(py, move || maxdiff_horn::solve(&script, &options)).inspect_err(|_| canceller.cancel())?;
    let answer = outcome.map_err(|error| convert(py, &error))?;
    let (verdict, reason) = match &answer.verdict {
        Verdict::Safe => ("safe", None),
        Verdict::Unsafe => ("unsafe", None),
        Verdict::Unknown(reason) => ("unknown", Some(reason.clone())),
        _ => ("unknown", None),
    };
    Ok((verdict, answer.status(), reason, answer.model, answer.trace, answer.warnings, answer.certificate))
}
