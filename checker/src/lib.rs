//! Checks certificates of interpolants, of `sat` and `unsat`, and of the safety of programs: bytes go in, and a
//! [`Verdict`] comes out.
//!
//! The checker shares no parser, no terms and no solver with `maxdiff`, so that one bug cannot fool both.
//!
//! ```
//! use maxdiff_check::{Method, Options, Problem, Verdict, check};
//!
//! let script = "(declare-const p Bool)
//!               (assert (! p :named A))
//!               (assert (! (not p) :named B))
//!               (check-sat)
//!               (get-interpolants A B)";
//! // Usually the bytes of a `.cert` file. This is the same certificate as JSON.
//! let certificate = r#"{"format": 1, "certificate": {
//!     "theory": "smt_lib",
//!     "sorts": ["bool"],
//!     "symbols": [{"name": "p", "parameters": [], "result": 0}],
//!     "terms": [{"op": {"apply": 0}, "args": []}, {"op": "not", "args": [0]}],
//!     "background": [],
//!     "partitions": [{"formulas": [0], "children": []}, {"formulas": [1], "children": [0]}],
//!     "names": [],
//!     "sub_interpolants": [0],
//!     "implications": [
//!         {"instances": [], "steps": [{"assume": 0}, "negated_goal", {"resolution": [0, 1]}]},
//!         {"instances": [], "steps": [{"assume": 0}, {"assume": 1}, {"resolution": [0, 1]}]}]}}"#;
//!
//! let problem = Problem::read(script.as_bytes(), None)?;
//! let options = Options::default().method(Method::Replay).problem(&problem);
//! assert_eq!(check(certificate.as_bytes(), &options), Verdict::Valid("(p)".to_owned()));
//! # Ok::<(), maxdiff_check::Error>(())
//! ```
//!
//! The default feature `z3` links libz3. Without it, [`Method::Replay`] is the default method.

mod answer;
mod claim;
mod decode;
mod error;
mod inspect;
mod limits;
mod replay;
mod rules;
mod script;
#[cfg(feature = "z3")]
mod solver;
mod terms;
mod verified;
mod versions;

use std::time::Duration;

use claim::{Claim, Interpolation, Statement, language, theories, vocabulary};
use error::require;
pub use error::{Error, ErrorKind};
pub use inspect::{diff, obligations, query, show, to_json};
pub use limits::MAX_BYTES;
pub use script::{Axd, Problem, QueryPlace};
use terms::Terms;

/// How the implications are verified.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Z3 decides each from the recorded instances, with the refutations as hints. The default where it is built in.
    #[cfg(feature = "z3")]
    #[default]
    Z3,
    /// The recorded refutations are replayed, with no solver and no search.
    #[cfg_attr(not(feature = "z3"), default)]
    Replay,
    /// Both of the above must succeed.
    #[cfg(feature = "z3")]
    Both,
    /// The program `maxdiff-verified`, which is proved sound, checks the certificate. It must be beside the running
    /// executable or on the PATH.
    Verified,
}

/// How to check. The default has the default [`Method`], no problem and no time limit.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options<'a> {
    method: Method,
    problem: Option<&'a Problem>,
    axd: Option<Axd>,
    #[cfg_attr(not(feature = "z3"), expect(dead_code, reason = "only Z3 needs a time limit"))]
    timeout: Option<Duration>,
}

impl<'a> Options<'a> {
    /// Verifies the implications by this method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Requires the certificate to be about a query of this script. Without one, it is about its own formulas.
    pub fn problem(self, problem: &'a Problem) -> Self {
        Self { problem: Some(problem), axd: self.axd.or(problem.axd), ..self }
    }

    /// Requires this theory, and writes interpolants in AXDInterpolator's spelling. A problem read so implies it.
    pub fn axd(self, axd: Axd) -> Self {
        Self { axd: Some(axd), ..self }
    }

    /// Limits the time that Z3 may take for one certificate. Replay needs no limit.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    #[cfg(feature = "z3")]
    fn deadline(&self) -> Option<std::time::Instant> {
        std::time::Instant::now().checked_add(self.timeout?)
    }
}

/// What the checker found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// This is the answer: `sat`, `unsat`, or the interpolants `(I1 ... In-1)` in SMT-LIB, with the diff names expanded.
    Valid(String),
    /// The certificate proves nothing. Its answer may still be right.
    Invalid(Error),
    /// Z3 or `maxdiff-verified` gave no answer, for this reason.
    Undecided(String),
}

/// A verdict, and what an audit records beside it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What [`check`] returns.
    pub verdict: Verdict,
    /// The certificate's theory, if it could be decoded.
    pub theory: Option<&'static str>,
    /// Its claim, if it could be decoded: `interpolants`, `unsatisfiable`, `satisfiable`, `model` or `derivation`.
    pub claim: Option<&'static str>,
    /// The positions in [`Problem::queries`] of all that ask what the certificate claims to answer.
    pub queries: Vec<usize>,
    /// The same for any claim, as positions in [`Problem::requests`].
    pub requests: Vec<usize>,
    /// Each of the interpolants, if they are valid.
    pub interpolants: Vec<String>,
    /// `sat` or `unsat`, if that is what is valid. For rules, `unsat` means that the query cannot be reached.
    pub answer: Option<&'static str>,
}

/// Checks a certificate, given as the bytes of a `.cert` file or as JSON.
pub fn check(certificate: &[u8], options: &Options) -> Verdict {
    examine(certificate, options).verdict
}

/// Like [`check`], with more to tell.
pub fn examine(certificate: &[u8], options: &Options) -> Finding {
    let verdict = Verdict::Undecided(String::new());
    let (queries, requests, interpolants) = Default::default();
    let mut finding = Finding { verdict, theory: None, claim: None, queries, requests, interpolants, answer: None };
    finding.verdict = verify(certificate, options, &mut finding).unwrap_or_else(Verdict::Invalid);
    finding
}

fn verify(bytes: &[u8], options: &Options, finding: &mut Finding) -> Result<Verdict, Error> {
    let document = decode::decode(bytes)?;
    let certificate = &document.certificate;
    finding.theory = Some(claim::theory_name(certificate.theory));
    finding.claim = Some(claim::names(&certificate.claim).0);
    let terms = &mut Terms::new(certificate.theory, limits::Budget::for_input(bytes.len()));
    let claim = Claim::load(&document, terms)?;
    let is_expected = options.axd.is_none_or(|axd| axd.theory() == certificate.theory);
    require!(is_expected, OtherProblem, "the certificate is for another theory than the one asked for");
    let site = options.problem.map(|problem| problem.confirm(terms, &claim)).transpose()?;
    (finding.queries, finding.requests) =
        site.as_ref().map(|site| (site.positions.clone(), site.requests.clone())).unwrap_or_default();
    if let Statement::Interpolation(interpolation) = &claim.statement {
        vocabulary::check(terms, interpolation)?;
        language::check(terms, interpolation)?;
        if document.format > 1 {
            theories::check(terms, interpolation)?;
        }
    }
    let undecided = match options.method {
        Method::Replay => replay::check(terms, &claim).map(|()| None)?,
        Method::Verified => verified::check(bytes)?,
        #[cfg(feature = "z3")]
        Method::Z3 | Method::Both => {
            if options.method == Method::Both {
                replay::check(terms, &claim)?;
            }
            solver::check(terms, &claim, options.deadline())?
        }
    };
    if let Some(reason) = undecided {
        return Ok(Verdict::Undecided(reason));
    }
    match &claim.statement {
        Statement::Interpolation(Interpolation { interpolants, .. }) => {
            finding.interpolants = answer::write(terms, interpolants, options.axd.is_some(), site.as_ref())?;
            Ok(Verdict::Valid(format!("({})", finding.interpolants.join(" "))))
        }
        Statement::Decision(decision) => Ok(Verdict::Valid(finding.answer.insert(decision.answer()).to_string())),
    }
}
