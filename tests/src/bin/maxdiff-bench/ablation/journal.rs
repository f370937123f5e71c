//! The runs so far. Each is saved as it ends, so that an interrupted ablation can go on.
//!
//! The file's first line gives the conditions of the runs. Each further line is a trial and its outcome, in JSON.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::measure::Answers;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Trial {
    pub file: PathBuf,
    /// The heuristic that is off, unless this is the base run.
    pub without: Option<String>,
}

impl Trial {
    pub fn base(file: &Path) -> Self {
        Self { file: file.to_owned(), without: None }
    }

    pub fn without(heuristic: &str, file: &Path) -> Self {
        Self { file: file.to_owned(), without: Some(heuristic.to_owned()) }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.without {
            Some(heuristic) => write!(f, "{} without {heuristic}", self.file.display()),
            None => write!(f, "{}", self.file.display()),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    /// `None` unless every check and query was answered.
    pub answers: Option<Answers>,
    pub wall_time: Duration,
    pub cpu_time: Duration,
    pub work: u64,
    /// Those that the run used.
    pub heuristics: Vec<String>,
    /// A crash, or a failed internal check.
    pub defect: Option<String>,
}

impl Outcome {
    pub fn uses(&self, heuristic: &str) -> bool {
        self.heuristics.iter().any(|used| used == heuristic)
    }
}

pub struct Journal {
    file: File,
    outcomes: BTreeMap<Trial, Outcome>,
}

impl Journal {
    /// Starts a journal, or goes on with one that has the same conditions.
    pub fn open(path: &Path, conditions: &str) -> Result<Self> {
        let opened = File::options().read(true).append(true).create(true).open(path);
        let mut file = opened.map_err(|error| format!("{}: {error}", path.display()))?;
        let mut text = String::new();
        file.read_to_string(&mut text)?;
        match text.lines().next() {
            None => writeln!(file, "{conditions}")?,
            Some(first) if first != conditions => {
                let advice = "remove it, or choose another --out";
                return Err(format!("{} has runs of another build or other limits: {advice}", path.display()).into());
            }
            // A line that an interruption has cut short is ended here, and its trial is run again.
            Some(_) if !text.ends_with('\n') => writeln!(file)?,
            Some(_) => {}
        }
        let outcomes = text.lines().skip(1).filter_map(|line| serde_json::from_str(line).ok()).collect();
        Ok(Self { file, outcomes })
    }

    pub fn get(&self, trial: &Trial) -> Option<&Outcome> {
        self.outcomes.get(trial)
    }

    pub fn add(&mut self, trial: Trial, outcome: Outcome) -> Result<()> {
        writeln!(self.file, "{}", serde_json::to_string(&(&trial, &outcome))?)?;
        self.outcomes.insert(trial, outcome);
        Ok(())
    }
}
