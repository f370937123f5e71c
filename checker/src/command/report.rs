//! The record of a run as JSON.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use maxdiff_check::Method;
use serde::Serialize;
use serde_json::{Value, json};

use super::inputs::Inputs;
use super::io::{Failure, wrong_path};

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Valid,
    #[default]
    Invalid,
    Undecided,
}

/// What was found of one certificate.
#[derive(Default, Serialize)]
pub struct Entry {
    pub certificate: String,
    pub certificate_blake3: Option<String>,
    pub verdict: Outcome,
    pub reason: Option<String>,
    pub script: Option<String>,
    pub script_blake3: Option<String>,
    pub query: Option<Value>,
    pub theory: Option<&'static str>,
    pub method: String,
    pub interpolants: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claim: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<&'static str>,
}

pub struct Report(PathBuf);

/// What a report says of the run as a whole.
pub struct Summary<'a> {
    pub method: Method,
    pub is_strict: bool,
    pub warnings: &'a [String],
    pub exit_code: u8,
}

/// As `--method` takes it.
pub fn method_name(method: Method) -> String {
    format!("{method:?}").to_lowercase()
}

impl Report {
    /// Empties the file at once, so that an earlier report cannot pass for that of a run which is cut short.
    pub fn create(path: &Path, inputs: &Inputs) -> Result<Self, Failure> {
        if path.extension().is_some_and(|extension| extension == "cert" || extension == "smt2") {
            return Err(wrong_path(path, "the report would replace a certificate or a script"));
        }
        inputs.protect(path)?;
        File::create(path).map_err(|error| wrong_path(path, error))?;
        Ok(Self(path.to_owned()))
    }

    pub fn finish(self, entries: &[Entry], summary: &Summary) -> Result<(), Failure> {
        let document = json!({
            "checker": env!("CARGO_PKG_NAME"),
            "version": env!("CARGO_PKG_VERSION"),
            "commit": env!("MAXDIFF_COMMIT"),
            "compiler": env!("MAXDIFF_COMPILER"),
            "method": method_name(summary.method),
            "z3_version": summary.method.z3_version(),
            "verified_version": summary.method.verified_version(),
            "strict": summary.is_strict,
            "exit_code": summary.exit_code,
            "warnings": summary.warnings,
            "certificates": entries,
        });
        fs::write(&self.0, format!("{document:#}\n")).map_err(|error| wrong_path(&self.0, error))
    }
}
