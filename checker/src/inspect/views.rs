//! The commands of the binary that display or export something and give no verdict.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory};
use maxdiff_check::Options;

use crate::Arguments;
use crate::command::inputs::Inputs;
use crate::command::io::{Failure, INVALID, SUCCESS, load, print, read, wrong_path};

#[derive(Args)]
#[group(id = "view", multiple = false)]
pub struct Views {
    /// Print a certificate for a person to read
    #[arg(long, value_name = "CERT")]
    show: Option<PathBuf>,
    /// Print a whole certificate as JSON
    #[arg(long, value_name = "CERT")]
    json: Option<PathBuf>,
    /// Print the problem of a certificate as a plain SMT-LIB script
    #[arg(long, value_name = "CERT")]
    query: Option<PathBuf>,
    /// Say what changed between two certificates
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"], action = clap::ArgAction::Set)]
    diff: Vec<PathBuf>,
    /// Print a completion script
    #[arg(long, value_name = "SHELL")]
    completions: Option<clap_complete::Shell>,
}

impl Views {
    /// Runs the one that was asked for, and returns the exit code.
    pub fn run(&self, options: &Options) -> Result<u8, Failure> {
        if let Some(shell) = self.completions {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "maxdiff-check", &mut script);
            print(String::from_utf8_lossy(&script))?;
        } else if let Some(path) = &self.show {
            print(load(path, maxdiff_check::show)?)?;
        } else if let Some(path) = &self.json {
            print(load(path, maxdiff_check::to_json)?)?;
        } else if let Some(path) = &self.query {
            print(load(path, maxdiff_check::query)?)?;
        } else if let [old, new] = &self.diff[..] {
            let changes = maxdiff_check::diff(&read(old)?, &read(new)?, options);
            let changes = changes.map_err(|error| Failure(INVALID, error.to_string()))?;
            print(changes.as_deref().unwrap_or("no change\n"))?;
            return Ok(if changes.is_some() { INVALID } else { SUCCESS });
        }
        Ok(SUCCESS)
    }
}

/// Writes `NAME-K.smt2` for implication K of each `NAME.cert`. A certificate that is not well-formed
/// has none, and its verdict says why.
pub fn write_obligations(files: &[PathBuf], folder: &Path, inputs: &Inputs) -> Result<(), Failure> {
    let failure = |error| wrong_path(folder, error);
    fs::create_dir_all(folder).map_err(failure)?;
    let mut names = HashSet::new();
    for file in files {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        if !names.insert(name.clone()) {
            return Err(wrong_path(file, "its obligations would replace another's"));
        }
        let scripts = read(file).ok().and_then(|bytes| maxdiff_check::obligations(&bytes).ok()).unwrap_or_default();
        let path = |number: usize| folder.join(format!("{name}-{number}.smt2"));
        for (script, number) in scripts.iter().zip(1..) {
            inputs.protect(&path(number))?;
            fs::write(path(number), script).map_err(failure)?;
        }
        // Those of an earlier certificate of this name must not pass for this one's.
        for stale in (scripts.len() + 1..).map(path).take_while(|stale| stale.is_file()) {
            inputs.protect(&stale)?;
            fs::remove_file(stale).map_err(failure)?;
        }
    }
    Ok(())
}
