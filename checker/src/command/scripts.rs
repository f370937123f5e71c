//! Which script each certificate must be about.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsStr;
use std::path::{self, Path, PathBuf};
use std::sync::OnceLock;

use maxdiff_check::{Axd, Problem};

use super::batch::{Links, search};
use super::io::{Failure, read, shown, wrong_path};

/// How scripts are read.
#[derive(Clone, Copy)]
pub struct Reading {
    pub axd: Option<Axd>,
    /// Whether one that is ambiguous is refused.
    pub is_strict: bool,
}

pub struct Script {
    pub path: PathBuf,
    reading: Reading,
    /// Whether a certificate claims to be about it. It must then have a query.
    is_claimed: bool,
    contents: OnceLock<Contents>,
}

pub struct Contents {
    /// Of the bytes that were read, if any.
    pub digest: Option<String>,
    /// If it is refused, at least one reason.
    pub problem: Result<Problem, Vec<String>>,
}

impl Script {
    fn new(path: &Path, reading: Reading, is_claimed: bool) -> Self {
        Self { path: path.to_owned(), reading, is_claimed, contents: OnceLock::new() }
    }

    /// Reads the script the first time.
    pub fn contents(&self) -> &Contents {
        self.contents.get_or_init(|| match read(&self.path) {
            Ok(bytes) => self.interpret(&bytes),
            Err(Failure(_, message)) => Contents { digest: None, problem: Err(vec![message]) },
        })
    }

    fn interpret(&self, bytes: &[u8]) -> Contents {
        let Reading { axd, is_strict } = self.reading;
        let message = |error: &maxdiff_check::Error| format!("{}: {error}", shown(&self.path));
        let problem = match if self.is_claimed { Problem::read(bytes, axd) } else { Problem::survey(bytes, axd) } {
            Ok(problem) if is_strict && !problem.ambiguities().is_empty() => {
                Err(problem.ambiguities().iter().chain(problem.skipped()).map(message).collect())
            }
            Ok(problem) => Ok(problem),
            Err(error) => Err(vec![message(&error)]),
        };
        Contents { digest: Some(blake3::hash(bytes).to_string()), problem }
    }

    /// The NNN of a certificate that is called `STEM-NNN.cert` after this script.
    pub fn number_of(&self, certificate: &Path) -> Option<usize> {
        let (stem, number) = split_name(certificate)?;
        (self.path.file_stem()? == stem).then(|| number.parse().unwrap_or(usize::MAX))
    }
}

pub enum Scripts {
    None,
    One(Box<Script>),
    Suite {
        scripts: BTreeMap<PathBuf, Script>,
        /// For each certificate the path of its script, or why it has none.
        sources: HashMap<PathBuf, Result<PathBuf, &'static str>>,
    },
}

/// The STEM and the NNN of `STEM-NNN.cert`.
fn split_name(certificate: &Path) -> Option<(&str, &str)> {
    let (stem, number) = certificate.file_stem()?.to_str()?.rsplit_once('-')?;
    (!number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())).then_some((stem, number))
}

/// A certificate's script, relative to the suite. Of several with its stem, that is the one whose folders the
/// certificate's path repeats.
fn source(certificate: &Path, by_name: &HashMap<&OsStr, Vec<&Path>>) -> Result<PathBuf, &'static str> {
    let (stem, _) = split_name(certificate).ok_or("its name is not STEM-NNN.cert, so it has no script")?;
    let name = PathBuf::from(format!("{stem}.smt2"));
    let beside = path::absolute(certificate).map_err(|_| "its folder is unknown")?.with_file_name(&name);
    match by_name.get(name.as_os_str()).map(Vec::as_slice) {
        None => Ok(name),
        Some([only]) => Ok(only.into()),
        Some(several) => {
            let repeated = several.iter().filter(|script| beside.ends_with(script));
            let longest = repeated.max_by_key(|script| script.components().count());
            longest.map(PathBuf::from).ok_or("several scripts have its stem, and its folders are those of none")
        }
    }
}

impl Scripts {
    pub fn one(path: &Path, reading: Reading) -> Result<Self, Failure> {
        let mut script = Script::new(path, reading, true);
        script.contents = script.interpret(&read(path)?).into();
        Ok(Self::One(script.into()))
    }

    /// The scripts of these certificates, and under `--strict` all others in and below the folder.
    pub fn suite(folder: &Path, certificates: &[PathBuf], reading: Reading) -> Result<Self, Failure> {
        let found = search(folder, "smt2", Links::Followed).map_err(|error| wrong_path(folder, error))?;
        let (mut scripts, mut sources, mut by_name) = (BTreeMap::new(), HashMap::new(), HashMap::<_, Vec<_>>::new());
        for path in &found {
            let relative = path.strip_prefix(folder).expect("it was found in the folder");
            by_name.entry(path.file_name().unwrap_or_default()).or_default().push(relative);
            if reading.is_strict {
                scripts.insert(path.clone(), Script::new(path, reading, false));
            }
        }
        for certificate in certificates {
            let path = source(certificate, &by_name).map(|relative| folder.join(relative));
            if let Ok(path) = &path {
                scripts.insert(path.clone(), Script::new(path, reading, true));
            }
            sources.insert(certificate.clone(), path);
        }
        Ok(Self::Suite { scripts, sources })
    }

    pub fn of(&self, certificate: &Path) -> Result<Option<&Script>, &'static str> {
        match self {
            Self::None => Ok(None),
            Self::One(script) => Ok(Some(script)),
            Self::Suite { scripts, sources } => sources[certificate].clone().map(|path| Some(&scripts[&path])),
        }
    }

    pub fn all(&self) -> Vec<&Script> {
        match self {
            Self::None => Vec::new(),
            Self::One(script) => vec![script],
            Self::Suite { scripts, .. } => scripts.values().collect(),
        }
    }
}
