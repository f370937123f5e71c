//! The bodies of the fuzz targets. Each takes any bytes, and panics if a program does what it never should.
//!
//! `tests/fuzz` includes this file, so that it builds neither Z3's bindings nor the rest of this package.

use std::io;
use std::time::Duration;

use maxdiff::{Interpreter, Observer, Theory};
use maxdiff_certs::{FORMAT_VERSION, MAGIC, format3};
use maxdiff_check::{Axd, ErrorKind, Method, Options, Problem, Verdict};

#[derive(Default)]
struct Certificates(Vec<Vec<u8>>);

impl Observer for Certificates {
    fn certificate(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.push(bytes.to_vec());
        Ok(())
    }
}

fn is_axd(text: &[u8]) -> bool {
    text.starts_with(b"; axd")
}

fn replay() -> Options<'static> {
    Options::default().method(Method::Replay)
}

/// Runs a script in the interpolator. The checker must find each certificate valid and about that script, or name
/// the skipped command that keeps it from that. Returns how many there were.
pub fn script(text: &[u8]) -> usize {
    let (mut interpreter, mut answers, mut certificates) = (Interpreter::new(), Vec::new(), Certificates::default());
    interpreter.set_axd(is_axd(text).then_some(Theory::MaxdiffLia));
    interpreter.set_certify(true);
    interpreter.set_timeout(Some(Duration::from_millis(500)));
    interpreter.run("fuzz", text, &mut answers, &mut certificates).expect("a vector takes any write");
    String::from_utf8(answers).expect("answers are UTF-8");
    for certificate in &certificates.0 {
        let verdict = match Problem::read(text, is_axd(text).then_some(Axd::Lia)) {
            Ok(problem) => maxdiff_check::check(certificate, &replay().problem(&problem)),
            Err(error) => Verdict::Invalid(error),
        };
        if let Verdict::Invalid(error) = verdict {
            let is_excused = error.kind() == ErrorKind::Limit || error.to_string().contains("skipped the command at");
            assert!(is_excused, "the checker refuses a certificate: {error}");
        }
    }
    certificates.0.len()
}

/// Reads a script in the checker, and returns whether it has a query.
pub fn problem(text: &[u8]) -> bool {
    let result = Problem::read(text, is_axd(text).then_some(Axd::Lia));
    result.map_err(|error| assert!(!error.to_string().is_empty())).is_ok()
}

/// Checks a certificate of any format, with its frame repaired so that the body is reached. If it can be decoded, it
/// can be shown, and its JSON gets the same verdict. Returns whether it can.
pub fn certificate(bytes: &[u8]) -> bool {
    let as_it_is = maxdiff_check::check(bytes, &replay());
    let version =
        bytes.get(MAGIC.len()).map_or(0, |&byte| u32::from(byte)).clamp(FORMAT_VERSION, format3::FORMAT_VERSION);
    let header = [&MAGIC[..], &version.to_le_bytes()].concat();
    let Some(body) = bytes.get(header.len()..bytes.len().saturating_sub(blake3::OUT_LEN)) else {
        assert!(matches!(as_it_is, Verdict::Invalid(_)));
        return false;
    };
    let mut repaired = [&header, body].concat();
    repaired.extend(*blake3::hash(&repaired).as_bytes());
    let verdict = maxdiff_check::check(&repaired, &replay());
    let is_valid = matches!(verdict, Verdict::Valid(_));
    let Ok(json) = maxdiff_check::to_json(&repaired) else {
        assert!(!is_valid, "a valid certificate has no JSON");
        return false;
    };
    assert!(maxdiff_check::show(&repaired).is_ok() || !is_valid, "a valid certificate cannot be shown");
    match maxdiff_check::check(json.as_bytes(), &replay()) {
        Verdict::Valid(answer) => assert_eq!(verdict, Verdict::Valid(answer)),
        refusal => assert!(!is_valid, "only the JSON is refused: {refusal:?}"),
    }
    true
}
