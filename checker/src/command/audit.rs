//! Checks each certificate against its script, prints the verdicts, and pairs queries with certificates.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use maxdiff_check::{Method, Options, QueryPlace, Verdict};
use serde_json::json;

use super::batch;
use super::io::{Failure, INVALID, SUCCESS, UNDECIDED, note, print, read, shown};
use super::report::{Entry, Outcome, Report};
use super::scripts::{Script, Scripts};

pub struct Audit<'a> {
    pub scripts: &'a Scripts,
    pub options: Options<'a>,
    pub method: Method,
    pub is_strict: bool,
}

/// The queries of a script that ask what a certificate answers.
struct Match<'a> {
    script: &'a Path,
    places: &'a [QueryPlace],
    positions: Vec<usize>,
}

/// For each script, whether each of its queries has a certificate.
type Answered<'a> = HashMap<&'a Path, Vec<bool>>;

impl<'a> Audit<'a> {
    /// Returns the exit code.
    pub fn run(&self, files: &[PathBuf], report: Option<Report>) -> Result<u8, Failure> {
        // One script that is refused gets one message, in place of a verdict for each certificate.
        let refusal =
            if let Scripts::One(script) = self.scripts { script.contents().problem.as_ref().err() } else { None };
        let (mut counts, mut answered, mut warnings, mut written) = ([0; 3], Answered::new(), Vec::new(), Ok(()));
        let mut entries = Vec::new();
        let record = |(mut entry, found): (Entry, Option<Match<'a>>)| {
            if found.is_some_and(|found| !pair(&mut entry, &found, &mut answered)) && self.is_strict {
                warnings.push(format!("{}: its query has a certificate already", entry.certificate));
            }
            counts[entry.verdict as usize] += 1;
            if written.is_ok() && refusal.is_none() {
                written = print(lines(&entry));
            }
            entries.extend(report.is_some().then_some(entry));
        };
        batch::in_order(files, |path| self.examine(path), record);
        written?;
        warnings.extend(self.scripts.all().into_iter().flat_map(|script| self.script_warnings(script, &answered)));
        warnings.iter().for_each(note);
        let [valid, invalid, undecided] = counts;
        if files.len() > 1 && refusal.is_none() {
            note(format_args!("{} certificates: {valid} valid, {invalid} invalid, {undecided} undecided", files.len()));
        }
        let code = match invalid {
            0 if self.is_strict && !warnings.is_empty() => INVALID,
            0 if valid == files.len() => SUCCESS,
            0 => UNDECIDED,
            _ => INVALID,
        };
        report.map_or(Ok(()), |report| report.finish(&entries, self.is_strict, &warnings, code))?;
        Ok(code)
    }

    fn examine(&self, path: &Path) -> (Entry, Option<Match<'a>>) {
        let method = format!("{:?}", self.method).to_lowercase();
        let mut entry = Entry { certificate: shown(path), method, ..Entry::default() };
        let found = self.fill(path, &mut entry).unwrap_or_else(|reason| {
            entry.reason = Some(reason);
            None
        });
        (entry, found)
    }

    /// Fails with the reason if the certificate or its script cannot be read.
    fn fill(&self, path: &Path, entry: &mut Entry) -> Result<Option<Match<'a>>, String> {
        let bytes = read(path).map_err(|_| "the file cannot be read")?;
        entry.certificate_blake3 = Some(blake3::hash(&bytes).to_string());
        let (mut options, mut found) = (self.options, None);
        if let Some(script) = self.scripts.of(path)? {
            (entry.script, entry.script_blake3) = (Some(shown(&script.path)), script.contents().digest.clone());
            let problem = script.contents().problem.as_ref()?;
            (options, found) = (options.problem(problem), Some((&script.path, problem.queries())));
        }
        let finding = maxdiff_check::examine(&bytes, &options);
        (entry.theory, entry.interpolants) = (finding.theory, finding.interpolants);
        (entry.verdict, entry.reason) = match finding.verdict {
            Verdict::Valid(_) => (Outcome::Valid, None),
            Verdict::Invalid(error) => (Outcome::Invalid, Some(error.to_string())),
            Verdict::Undecided(reason) => (Outcome::Undecided, Some(reason)),
        };
        let positions = finding.queries;
        Ok(found.filter(|_| !positions.is_empty()).map(|(script, places)| Match { script, places, positions }))
    }

    /// Why a script is refused, or its skipped commands, and under `--strict` its queries without a certificate.
    fn script_warnings(&self, script: &Script, answered: &Answered) -> Vec<String> {
        let (path, has) = (shown(&script.path), answered.get(&*script.path));
        let problem = match &script.contents().problem {
            Err(message) => return vec![message.clone()],
            Ok(problem) if problem.queries().is_empty() => return Vec::new(),
            Ok(problem) => problem,
        };
        let mut warnings = Vec::from_iter(problem.skipped().iter().map(|skip| format!("{path}: warning: {skip}")));
        for (position, QueryPlace { line, column, .. }) in problem.queries().iter().enumerate() {
            if self.is_strict && !has.is_some_and(|has| has[position]) {
                warnings.push(format!("{path}: the query at line {line}, column {column} has no certificate"));
            }
        }
        warnings
    }
}

/// Gives a certificate the first of its queries that has none yet, or else the last. Returns whether one was left.
fn pair<'a>(entry: &mut Entry, found: &Match<'a>, answered: &mut Answered<'a>) -> bool {
    let answered = answered.entry(found.script).or_insert_with(|| vec![false; found.places.len()]);
    let last = found.positions[found.positions.len() - 1];
    let position = found.positions.iter().copied().find(|&position| !answered[position]).unwrap_or(last);
    let QueryPlace { line, column, spelling, .. } = found.places[position];
    entry.query = Some(json!({ "number": position + 1, "line": line, "column": column, "spelling": spelling }));
    !std::mem::replace(&mut answered[position], true)
}

fn lines(entry: &Entry) -> String {
    let (path, reason) = (&entry.certificate, entry.reason.as_deref().unwrap_or_default());
    match entry.verdict {
        Outcome::Valid => format!("valid {path}\n({})\n", entry.interpolants.join(" ")),
        Outcome::Invalid => format!("invalid {path}: {reason}\n"),
        Outcome::Undecided => format!("undecided {path}: {reason}\n"),
    }
}
