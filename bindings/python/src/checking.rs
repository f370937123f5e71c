//! `maxdiff_check`, by replay.

use std::sync::Arc;

use maxdiff_check::{Method, Options, Verdict};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::waiting::abandonable;

#[pyclass(frozen, module = "maxdiff._native")]
pub struct Problem(Arc<maxdiff_check::Problem>);

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python, script: &[u8]) -> PyResult<Self> {
        let script = script.to_vec();
        let problem = abandonable(py, move || maxdiff_check::Problem::read(&script, None))?;
        Ok(Self(Arc::new(problem.map_err(|error| exception(py, "ParseError", (error.to_string(),)))?)))
    }
}

/// The answer that was verified.
#[pyfunction]
pub fn check(py: Python, certificate: &[u8], problem: Option<&Problem>) -> PyResult<String> {
    let (certificate, problem) = (certificate.to_vec(), problem.map(|problem| Arc::clone(&problem.0)));
    let verdict = abandonable(py, move || {
        let options = Options::default().method(Method::Replay);
        maxdiff_check::check(&certificate, &problem.as_deref().map_or(options, |problem| options.problem(problem)))
    })?;
    match verdict {
        Verdict::Valid(answer) => Ok(answer),
        Verdict::Invalid(error) => Err(exception(py, "InvalidCertificateError", (error.to_string(),))),
        Verdict::Undecided(reason) => Err(exception(py, "StoppedError", (reason, "incomplete"))),
    }
}
