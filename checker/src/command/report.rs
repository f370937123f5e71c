//! The record of a run as JSON.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Value, json};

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
}

pub struct Report(PathBuf);

impl Report {
    /// Empties the file at once, so that an earlier report cannot pass for that of a run which is cut short.
    pub fn create(path: &Path) -> Result<Self, Failure> {
        if path.extension().is_some_and(|extension| extension == "cert" || extension == "smt2") {
            return Err(wrong_path(path, "the report would replace a certificate or a script"));
        }
        File::create(path).map_err(|error| wrong_path(path, error))?;
        Ok(Self(path.to_owned()))
    }

    pub fn finish(self, entries: &[Entry], is_strict: bool, warnings: &[String], exit_code: u8) -> Result<(), Failure> {
        let document = json!({
            "checker": env!("CARGO_PKG_NAME"),
            "version": env!("CARGO_PKG_VERSION"),
            "strict": is_strict,
            "exit_code": exit_code,
            "warnings": warnings,
            "certificates": entries,
        });
        fs::write(&self.0, format!("{document:#}\n")).map_err(|error| wrong_path(&self.0, error))
    }
}
