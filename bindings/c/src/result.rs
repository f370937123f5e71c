//! Does the work of a call, and keeps all that it gave in one value.

use std::ffi::CString;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::time::Duration;

use maxdiff::{Error, ErrorKind, Interpreter, Observer, Reason};
use maxdiff_check::{Method, Options, Problem, Verdict};

/// How a call went.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MaxdiffStatus {
    /// Every command was carried out, or the certificate is valid.
    #[default]
    Ok = 0,
    /// A command failed. The text has its `(error "...")` among the other answers.
    Failed = 1,
    /// The certificate proves nothing, or the problem cannot be read.
    Invalid = 2,
    /// `maxdiff_cancel` ended the run. Commands after the last answer may not have been carried out.
    Cancelled = 3,
    /// An argument was NULL that must not be.
    Misuse = 4,
    /// A bug in the library. The session can only be freed.
    Fault = 5,
}

/// All that one call gave. It never changes, so any thread may read it.
pub struct MaxdiffResult {
    pub(crate) status: MaxdiffStatus,
    pub(crate) text: CString,
    pub(crate) warnings: CString,
    pub(crate) certificates: Vec<Vec<u8>>,
}

#[derive(Default)]
struct Heard {
    status: MaxdiffStatus,
    warnings: String,
    certificates: Vec<Vec<u8>>,
}

impl Observer for Heard {
    fn certificate(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.certificates.push(bytes.to_vec());
        Ok(())
    }

    fn warning(&mut self, message: &str) {
        self.warnings.extend([message, "\n"]);
    }

    fn error(&mut self, error: &Error) {
        let is_cancelled = error.kind() == ErrorKind::Stopped(Reason::Cancelled);
        self.status = if is_cancelled { MaxdiffStatus::Cancelled } else { MaxdiffStatus::Failed };
    }
}

impl MaxdiffResult {
    /// Keeps a panic from reaching C. One in a session poisons its lock, so its state is never seen again.
    pub(crate) fn guarded(job: impl FnOnce() -> Self) -> Self {
        panic::catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| Self::fault())
    }

    pub(crate) fn of_commands(interpreter: &Mutex<Interpreter>, commands: &[u8]) -> Self {
        let Ok(mut interpreter) = interpreter.lock() else { return Self::fault() };
        let (mut answers, mut heard) = (Vec::new(), Heard::default());
        interpreter.resume("commands", commands, &mut answers, &mut heard).expect("a vector can be written");
        let Heard { status, warnings, certificates } = heard;
        Self { status, text: terminated(answers), warnings: terminated(warnings), certificates }
    }

    pub(crate) fn of_clauses(script: &[u8], given: Option<&[u8]>, milliseconds: u64) -> Self {
        let mut options = maxdiff_horn::Options::default();
        (options.certify, options.trace) = (true, true);
        options.given = given.map(|given| String::from_utf8_lossy(given).into_owned());
        options.timeout = (milliseconds > 0).then(|| Duration::from_millis(milliseconds));
        let answer = match maxdiff_horn::solve(&String::from_utf8_lossy(script), &options) {
            Ok(answer) => answer,
            Err(error) => return Self::plain(MaxdiffStatus::Failed, error.to_string()),
        };
        let mut text = format!("{}\n", answer.status());
        for evidence in answer.model.iter().chain(&answer.trace) {
            text.extend([evidence, "\n"]);
        }
        let mut warnings: String = answer.warnings.iter().flat_map(|warning| [warning, "\n"]).collect();
        if let maxdiff_horn::Verdict::Unknown(reason) = &answer.verdict {
            warnings.extend([reason, "\n"]);
        }
        let certificates = Vec::from_iter(answer.certificate);
        Self { status: MaxdiffStatus::Ok, text: terminated(text), warnings: terminated(warnings), certificates }
    }

    pub(crate) fn of_check(certificate: &[u8], script: Option<&[u8]>) -> Self {
        let problem = match script.map(|script| Problem::read(script, None)).transpose() {
            Ok(problem) => problem,
            Err(error) => return Self::plain(MaxdiffStatus::Invalid, error.to_string()),
        };
        let options = Options::default().method(Method::Replay);
        match maxdiff_check::check(certificate, &problem.as_ref().map_or(options, |problem| options.problem(problem))) {
            Verdict::Valid(answer) => Self::plain(MaxdiffStatus::Ok, answer),
            Verdict::Invalid(error) => Self::plain(MaxdiffStatus::Invalid, error.to_string()),
            Verdict::Undecided(reason) => Self::plain(MaxdiffStatus::Invalid, reason),
        }
    }

    pub(crate) fn misuse(message: &str) -> Self {
        Self::plain(MaxdiffStatus::Misuse, message)
    }

    fn fault() -> Self {
        Self::plain(MaxdiffStatus::Fault, "an internal fault has ended this work; please report the problem")
    }

    fn plain(status: MaxdiffStatus, text: impl Into<Vec<u8>>) -> Self {
        Self { status, text: terminated(text), warnings: CString::default(), certificates: Vec::new() }
    }
}

/// Only a message about a certificate can hold a zero byte, which must not cut it short.
fn terminated(text: impl Into<Vec<u8>>) -> CString {
    let bytes: Vec<u8> = text.into().into_iter().map(|byte| if byte == 0 { b'?' } else { byte }).collect();
    CString::new(bytes).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_certificate_of_a_program_gives_its_answer() {
        let certificate = include_bytes!("../../../tests/certificates/format-3/rules-safe-001.cert");
        let script = include_bytes!("../../../tests/certificates/format-3/rules-safe.smt2");
        let result = MaxdiffResult::of_check(certificate, Some(script));
        assert_eq!((result.status, result.text), (MaxdiffStatus::Ok, terminated(b"unsat".to_vec())));
        assert_eq!(MaxdiffResult::of_check(certificate, Some(b"(check-sat)")).status, MaxdiffStatus::Invalid);
    }

    #[test]
    fn a_panic_becomes_a_fault_and_ends_its_session() {
        let session = Mutex::new(Interpreter::new());
        let first = MaxdiffResult::guarded(|| {
            let _held = session.lock();
            panic!("on purpose")
        });
        let second = MaxdiffResult::guarded(|| MaxdiffResult::of_commands(&session, b"(check-sat)"));
        assert_eq!([first.status, second.status], [MaxdiffStatus::Fault; 2]);
    }
}
