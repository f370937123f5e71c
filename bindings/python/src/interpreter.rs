//! `maxdiff::Interpreter`.

use std::io;

use maxdiff::Observer;
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::errors::convert;
use crate::settings;
use crate::waiting::Shared;

#[pyclass(frozen, module = "maxdiff._native")]
pub struct Interpreter(Shared<maxdiff::Interpreter>);

#[derive(Default)]
struct Heard {
    errors: Vec<maxdiff::Error>,
    warnings: Vec<String>,
    certificates: Vec<Vec<u8>>,
}

impl Observer for Heard {
    fn certificate(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.certificates.push(bytes.to_vec());
        Ok(())
    }

    fn warning(&mut self, message: &str) {
        self.warnings.push(message.to_owned());
    }

    fn error(&mut self, error: &maxdiff::Error) {
        self.errors.push(error.clone());
    }
}

/// The answers, the errors, the warnings and the certificates.
type Output = (String, Vec<Py<PyBaseException>>, Vec<String>, Vec<Vec<u8>>);

#[pymethods]
impl Interpreter {
    #[new]
    fn new(certify: bool, certify_checks: bool, strength: &str, timeout: Option<f64>) -> PyResult<Self> {
        let mut interpreter = maxdiff::Interpreter::new();
        interpreter.set_certify(certify);
        interpreter.set_certify_checks(certify_checks);
        interpreter.set_strength(settings::strength(strength)?);
        interpreter.set_timeout(settings::timeout(timeout)?);
        Ok(Self(Shared::new(interpreter.canceller(), interpreter)))
    }

    fn run(&self, py: Python, name: &str, commands: &[u8]) -> PyResult<Output> {
        let (mut answers, mut heard) = (Vec::new(), Heard::default());
        let outcome = self.0.run(py, |interpreter| interpreter.resume(name, commands, &mut answers, &mut heard))?;
        outcome.map_err(|error| convert(py, &error))?;
        let errors = heard.errors.iter().map(|error| convert(py, error).into_value(py)).collect();
        Ok((String::from_utf8_lossy(&answers).into_owned(), errors, heard.warnings, heard.certificates))
    }

    fn cancel(&self) {
        self.0.canceller.cancel();
    }
}
