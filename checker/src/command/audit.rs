//! Checks each certificate against its script, prints the verdicts, and pairs queries with certificates.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use maxdiff_check::{Method, Options, QueryPlace, Verdict};
use serde_json::json;

use super::batch;
use super::io::{Failure, INVALID, SUCCESS, UNDECIDED, note, print, read, shown};
use super::report::{Entry, Outcome, Report, Summary, method_name};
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
    /// The NNN of the certificate's name, if that is `STEM-NNN.cert` after the script.
    number: Option<usize>,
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
            let objection = found.and_then(|found| pair(&mut entry, &found, &mut answered).err());
            if let (Some(objection), true) = (objection, self.is_strict) {
                warnings.push(format!("{}: {objection}", entry.certificate));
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
        let summary = Summary { method: self.method, is_strict: self.is_strict, warnings: &warnings, exit_code: code };
        report.map_or(Ok(()), |report| report.finish(&entries, &summary))?;
        Ok(code)
    }

    fn examine(&self, path: &Path) -> (Entry, Option<Match<'a>>) {
        let mut entry = Entry { certificate: shown(path), method: method_name(self.method), ..Entry::default() };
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
            let problem = script.contents().problem.as_ref().map_err(|reasons| &reasons[0])?;
            (options, found) = (options.problem(problem), Some((script, problem.queries())));
        }
        let finding = maxdiff_check::examine(&bytes, &options);
        (entry.theory, entry.interpolants) = (finding.theory, finding.interpolants);
        (entry.claim, entry.answer) = (finding.claim.filter(|&claim| claim != "interpolants"), finding.answer);
        (entry.verdict, entry.reason) = match finding.verdict {
            Verdict::Valid(_) => (Outcome::Valid, None),
            Verdict::Invalid(error) => (Outcome::Invalid, Some(error.to_string())),
            Verdict::Undecided(reason) => (Outcome::Undecided, Some(reason)),
        };
        let positions = finding.queries;
        let Some((script, places)) = found.filter(|_| !positions.is_empty()) else { return Ok(None) };
        Ok(Some(Match { script: &script.path, places, positions, number: script.number_of(path) }))
    }

    /// Why a script is refused, or its skipped commands and ambiguities, and under `--strict` its queries without a certificate.
    fn script_warnings(&self, script: &Script, answered: &Answered) -> Vec<String> {
        let (path, has) = (shown(&script.path), answered.get(&*script.path));
        let problem = match &script.contents().problem {
            Err(reasons) => return reasons.clone(),
            Ok(problem) => problem,
        };
        let faults = problem.skipped().iter().chain(problem.ambiguities());
        let mut warnings = Vec::from_iter(faults.map(|fault| format!("{path}: warning: {fault}")));
        for (position, QueryPlace { line, column, .. }) in problem.queries().iter().enumerate() {
            if self.is_strict && !has.is_some_and(|has| has[position]) {
                warnings.push(format!("{path}: the query at line {line}, column {column} has no certificate"));
            }
        }
        warnings
    }
}

/// Gives a certificate one of its queries that has none yet: that of its number, or else the first. Fails with what
/// `--strict` objects to.
fn pair<'a>(entry: &mut Entry, found: &Match<'a>, answered: &mut Answered<'a>) -> Result<(), String> {
    let answered = answered.entry(found.script).or_insert_with(|| vec![false; found.places.len()]);
    let numbered = found.positions.iter().copied().find(|position| Some(position + 1) == found.number);
    let first_free = || found.positions.iter().copied().find(|&position| !answered[position]);
    let position = numbered.or_else(first_free).unwrap_or(found.positions[found.positions.len() - 1]);
    let QueryPlace { line, column, spelling, .. } = found.places[position];
    entry.query = Some(json!({ "number": position + 1, "line": line, "column": column, "spelling": spelling }));
    if std::mem::replace(&mut answered[position], true) {
        return Err("its query has a certificate already".to_owned());
    }
    match (found.number, numbered) {
        (Some(number), None) => Err(format!("it is named after query {number}, but answers query {}", position + 1)),
        _ => Ok(()),
    }
}

fn lines(entry: &Entry) -> String {
    let (path, reason) = (&entry.certificate, entry.reason.as_deref().unwrap_or_default());
    match entry.verdict {
        Outcome::Valid => match entry.answer {
            Some(answer) => format!("valid {path}\n{answer}\n"),
            None => format!("valid {path}\n({})\n", entry.interpolants.join(" ")),
        },
        Outcome::Invalid => format!("invalid {path}: {reason}\n"),
        Outcome::Undecided => format!("undecided {path}: {reason}\n"),
    }
}
