//! Which script each certificate must be about.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use maxdiff_check::{Axd, Problem};

use super::io::{Failure, read, shown, wrong_path};

pub struct Script {
    pub path: PathBuf,
    axd: Option<Axd>,
    /// Whether a certificate claims to be about it. It must then have a query.
    is_claimed: bool,
    contents: OnceLock<Contents>,
}

pub struct Contents {
    /// Of the bytes that were read, if any.
    pub digest: Option<String>,
    pub problem: Result<Problem, String>,
}

impl Script {
    /// Reads the script the first time.
    pub fn contents(&self) -> &Contents {
        self.contents.get_or_init(|| match read(&self.path) {
            Ok(bytes) => self.interpret(&bytes),
            Err(Failure(_, message)) => Contents { digest: None, problem: Err(message) },
        })
    }

    fn interpret(&self, bytes: &[u8]) -> Contents {
        let problem = if self.is_claimed { Problem::read(bytes, self.axd) } else { Problem::survey(bytes, self.axd) };
        let problem = problem.map_err(|error| format!("{}: {error}", shown(&self.path)));
        Contents { digest: Some(blake3::hash(bytes).to_string()), problem }
    }
}

pub enum Scripts {
    None,
    One(Box<Script>),
    ByStem(BTreeMap<OsString, Script>),
}

/// The STEM of `STEM-NNN.cert`.
fn stem(certificate: &Path) -> Option<&OsStr> {
    let (stem, number) = certificate.file_stem()?.to_str()?.rsplit_once('-')?;
    (!number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())).then_some(stem.as_ref())
}

impl Scripts {
    pub fn one(path: &Path, axd: Option<Axd>) -> Result<Self, Failure> {
        let mut script = Script { path: path.to_owned(), axd, is_claimed: true, contents: OnceLock::new() };
        script.contents = script.interpret(&read(path)?).into();
        Ok(Self::One(script.into()))
    }

    /// The scripts of these certificates, and if `is_strict` all others in the folder, whose queries have none.
    pub fn folder(folder: &Path, files: &[PathBuf], is_strict: bool, axd: Option<Axd>) -> Result<Self, Failure> {
        let failure = |error| wrong_path(folder, error);
        let script = |stem: &OsStr, is_claimed| {
            let path = folder.join(OsString::from_iter([stem, ".smt2".as_ref()]));
            (stem.to_owned(), Script { path, axd, is_claimed, contents: OnceLock::new() })
        };
        let mut scripts = BTreeMap::new();
        for entry in fs::read_dir(folder).map_err(failure)? {
            let path = entry.map_err(failure)?.path();
            if is_strict && path.extension().is_some_and(|extension| extension == "smt2") {
                scripts.extend(path.file_stem().map(|stem| script(stem, false)));
            }
        }
        scripts.extend(files.iter().filter_map(|file| stem(file)).map(|stem| script(stem, true)));
        Ok(Self::ByStem(scripts))
    }

    pub fn of(&self, certificate: &Path) -> Result<Option<&Script>, String> {
        match (self, stem(certificate)) {
            (Self::None, _) => Ok(None),
            (Self::One(script), _) => Ok(Some(script)),
            (Self::ByStem(scripts), Some(stem)) => Ok(Some(&scripts[stem])),
            (Self::ByStem(_), None) => Err("its name is not STEM-NNN.cert, so it has no script".to_owned()),
        }
    }

    pub fn all(&self) -> Vec<&Script> {
        match self {
            Self::None => Vec::new(),
            Self::One(script) => vec![script],
            Self::ByStem(scripts) => scripts.values().collect(),
        }
    }
}
