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

/// The requests of a script that ask what a certificate answers.
struct Match<'a> {
    script: &'a Path,
    requests: &'a [QueryPlace],
    positions: Vec<usize>,
    /// The NNN of the certificate's name, if that is `STEM-NNN.cert` after the script.
    number: Option<usize>,
}

/// A request that needs a certificate.
struct Query {
    /// Among all requests of its script.
    position: usize,
    place: QueryPlace,
    is_answered: bool,
}

/// The requests that need a certificate, in the order in which theirs are numbered.
fn queries(requests: &[QueryPlace], certifies_checks: bool) -> Vec<Query> {
    let needed = requests.iter().enumerate().filter(|(_, place)| certifies_checks || place.spelling != "check");
    needed.map(|(position, &place)| Query { position, place, is_answered: false }).collect()
}

impl<'a> Audit<'a> {
    /// Returns the exit code.
    pub fn run(&self, files: &[PathBuf], report: Option<Report>) -> Result<u8, Failure> {
        // One script that is refused gets one message, in place of a verdict for each certificate.
        let refusal =
            if let Scripts::One(script) = self.scripts { script.contents().problem.as_ref().err() } else { None };
        let (mut counts, mut warnings, mut written) = ([0; 3], Vec::new(), Ok(()));
        let (mut entries, mut matches) = (Vec::new(), Vec::new());
        let record = |(mut entry, found): (Entry, Option<Match<'a>>)| {
            counts[entry.verdict as usize] += 1;
            if written.is_ok() && refusal.is_none() {
                written = print(lines(&entry));
            }
            entry.interpolants.retain(|_| report.is_some());
            entries.push(entry);
            matches.push(found);
        };
        batch::in_order(files, |path| self.examine(path), record);
        written?;
        // If one plain check has a certificate, the run was made with `--certify-checks` and every check needs one.
        let is_check =
            |found: &Match| found.positions.iter().any(|&position| found.requests[position].spelling == "check");
        let (certifies_checks, mut needed) = (matches.iter().flatten().any(is_check), HashMap::new());
        for (entry, found) in entries.iter_mut().zip(matches).filter_map(|(entry, found)| Some((entry, found?))) {
            let queries = needed.entry(found.script).or_insert_with(|| queries(found.requests, certifies_checks));
            if let (Err(objection), true) = (pair(entry, &found, queries), self.is_strict) {
                warnings.push(format!("{}: {objection}", entry.certificate));
            }
        }
        for script in self.scripts.all() {
            warnings.extend(self.script_warnings(script, needed.remove(&*script.path), certifies_checks));
        }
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
            (options, found) = (options.problem(problem), Some((script, problem.requests())));
        }
        let finding = maxdiff_check::examine(&bytes, &options);
        (entry.theory, entry.interpolants) = (finding.theory, finding.interpolants);
        (entry.claim, entry.answer) = (finding.claim.filter(|&claim| claim != "interpolants"), finding.answer);
        (entry.verdict, entry.reason) = match finding.verdict {
            Verdict::Valid(_) => (Outcome::Valid, None),
            Verdict::Invalid(error) => (Outcome::Invalid, Some(error.to_string())),
            Verdict::Undecided(reason) => (Outcome::Undecided, Some(reason)),
        };
        let positions = finding.requests;
        let Some((script, requests)) = found.filter(|_| !positions.is_empty()) else { return Ok(None) };
        Ok(Some(Match { script: &script.path, requests, positions, number: script.number_of(path) }))
    }

    /// Why a script is refused, or its skipped commands and ambiguities, and under `--strict` its queries without a
    /// certificate. They are `paired` if it has any certificate.
    fn script_warnings(&self, script: &Script, paired: Option<Vec<Query>>, certifies_checks: bool) -> Vec<String> {
        let path = shown(&script.path);
        let problem = match &script.contents().problem {
            Err(reasons) => return reasons.clone(),
            Ok(problem) => problem,
        };
        let faults = problem.skipped().iter().chain(problem.ambiguities());
        let mut warnings = Vec::from_iter(faults.map(|fault| format!("{path}: warning: {fault}")));
        for query in paired.unwrap_or_else(|| queries(problem.requests(), certifies_checks)) {
            let QueryPlace { line, column, .. } = query.place;
            if self.is_strict && !query.is_answered {
                warnings.push(format!("{path}: the query at line {line}, column {column} has no certificate"));
            }
        }
        warnings
    }
}

/// Gives a certificate one of its queries that has none yet: that of its number, or else the first. Fails with what
/// `--strict` objects to.
fn pair(entry: &mut Entry, found: &Match, queries: &mut [Query]) -> Result<(), String> {
    let rank = |&position: &usize| queries.partition_point(|query| query.position < position);
    let ranks = Vec::from_iter(found.positions.iter().map(rank));
    let numbered = ranks.iter().copied().find(|rank| Some(rank + 1) == found.number);
    let first_free = || ranks.iter().copied().find(|&rank| !queries[rank].is_answered);
    let rank = numbered.or_else(first_free).unwrap_or(ranks[ranks.len() - 1]);
    let QueryPlace { line, column, spelling, .. } = queries[rank].place;
    entry.query = Some(json!({ "number": rank + 1, "line": line, "column": column, "spelling": spelling }));
    if std::mem::replace(&mut queries[rank].is_answered, true) {
        return Err("its query has a certificate already".to_owned());
    }
    match (found.number, numbered) {
        (Some(number), None) => Err(format!("it is named after query {number}, but answers query {}", rank + 1)),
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
