//! Why a certificate or a problem is refused.

use std::fmt::Display;

use maxdiff_certs::DecodeError;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Which check failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes are damaged, or are not a certificate.
    Encoding,
    /// The certificate is in a format that this release does not know.
    Version,
    /// The input is past one of the checker's limits.
    Limit,
    /// An index points past its table, or at an entry that is not earlier.
    Dangling,
    /// A term is ill-sorted or nonlinear, or a number is misspelt.
    Term,
    /// A sort, an operator or an array rule does not belong to the theory.
    Theory,
    /// A name is not fresh or cannot be written, or a diff name stands for something else than a difference.
    Name,
    /// The partitions are not a tree, or the interpolants or implications do not match them in number.
    Shape,
    /// An interpolant uses a symbol that is not shared.
    NotShared,
    /// An interpolant has more arithmetic than its problem.
    Language,
    /// The problem is not a script with an interpolation query.
    Script,
    /// The certificate is about none of the problem's queries.
    OtherProblem,
    /// An instance or a step does not fit its rule, or the steps are no refutation.
    Proof,
    /// Z3 found that an implication does not follow from the recorded instances.
    Counterexample,
}

/// A refusal. Its message is one line that says where and why, and may change between releases.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Box<str>,
}

impl Error {
    /// Which check failed.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: one_line(message).into() }
    }

    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format_args!("{place}: {self}"))
    }
}

/// Whether a terminal or a program that splits lines may take this character for more than text.
pub(crate) fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

/// Messages quote the input, which must not be able to start a line of its own or to flood a log.
pub(crate) fn one_line(message: impl Display) -> String {
    message.to_string().chars().take(1000).map(|c| if is_control(c) { ' ' } else { c }).collect()
}

impl From<DecodeError> for Error {
    fn from(error: DecodeError) -> Self {
        match error {
            DecodeError::UnknownVersion(_) => Self::new(ErrorKind::Version, error),
            DecodeError::TooLarge => Self::new(ErrorKind::Limit, error),
            _ => Self::new(ErrorKind::Encoding, error),
        }
    }
}

/// Returns an error of this kind, with this formatted message.
macro_rules! refuse {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+)))
    };
}

/// Refuses unless the condition holds.
macro_rules! require {
    ($condition:expr, $($refusal:tt)+) => {
        if !($condition) {
            $crate::error::refuse!($($refusal)+);
        }
    };
}

pub(crate) use {refuse, require};

/// The entry of `table` that an index from a certificate points at.
pub(crate) fn entry<'a, T>(table: &'a [T], index: u32, what: &str) -> Result<&'a T> {
    let Some(entry) = table.get(index as usize) else { refuse!(Dangling, "{what} {index} is not defined before use") };
    Ok(entry)
}
