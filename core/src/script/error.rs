//! The one error type of the reader, the commands and the library.

use std::fmt;

use crate::budget::Stop;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns an error of the given kind, with a formatted message.
macro_rules! fail {
    ($kind:ident at $form:expr, $($message:tt)*) => {
        return Err($crate::script::Error::new($crate::script::ErrorKind::$kind, format!($($message)*)).at($form))
    };
    ($kind:ident, $($message:tt)*) => {
        return Err($crate::script::Error::new($crate::script::ErrorKind::$kind, format!($($message)*)))
    };
}
pub(crate) use fail;

/// Why a request failed. A failed request has no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    /// The position of the argument at fault, until the reader turns it into an offset.
    argument: Option<usize>,
    /// Where in the reader's text, until the reader turns it into a location.
    offset: Option<usize>,
    location: Option<Location>,
    /// Whether all that is wrong is that a declaration or definition was made again, unchanged.
    is_repetition: bool,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not SMT-LIB, or a name or number cannot be written in it.
    Syntax,
    /// A name is not declared.
    UnknownName,
    /// A name is already taken.
    Redeclared,
    /// An argument has the wrong sort, or there are too many or too few.
    Sort,
    /// The input needs a feature outside the theory, such as quantifiers or strings.
    Unsupported,
    /// The input is past one of the stated limits on size.
    Limit,
    /// The request does not fit what came before it, such as asking for interpolants after `sat`.
    State,
    /// The partitions do not form a tree of assertions in scope.
    Partition,
    /// A term, sort, function or assertion belongs to another solver.
    Foreign,
    /// The work was given up.
    Stopped(Reason),
    /// Reading the script, or writing an answer or a certificate, failed.
    Io(std::io::ErrorKind),
}

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The time limit was reached.
    Timeout,
    /// Another thread cancelled the work.
    Cancelled,
    /// The reproducible resource limit was reached.
    ResourceLimit,
    /// The method does not reach this problem, as the text explains.
    Incomplete(&'static str),
}

/// A place in SMT-LIB text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name of the input.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The line's text before the place, shortened if it is long.
    pub before: String,
    /// The line's text from the place on, shortened if it is long.
    pub after: String,
}

impl Error {
    /// An error without a location, for a library that builds on this one.
    pub fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Details { kind, message, argument: None, offset: None, location: None, is_repetition: false }))
    }

    pub(crate) fn io(doing: &str, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), format!("cannot {doing}: {error}"))
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause in words, without the location.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where the fault is, if it is in text.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    pub(crate) fn is_repetition(&self) -> bool {
        self.0.is_repetition
    }

    pub(super) fn repetition_if(mut self, is_unchanged: bool) -> Self {
        self.0.is_repetition = is_unchanged;
        self
    }

    pub(super) fn in_argument(mut self, position: usize) -> Self {
        self.0.argument = Some(position);
        self
    }

    /// Blames `form`, or the argument of it that is at fault, unless something more precise is blamed already.
    pub(crate) fn at(mut self, form: super::Form) -> Self {
        let argument = self.0.argument.take().and_then(|position| form.items().nth(position + 1));
        self.at_offset(argument.unwrap_or(form).offset())
    }

    pub(super) fn at_offset(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    pub(super) fn located(mut self, locate: impl FnOnce(Option<usize>) -> Location) -> Self {
        self.0.location = Some(locate(self.0.offset.take()));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Location { file, line, column, .. }) = self.location() {
            write!(f, "{file}:{line}:{column}: ")?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "the time limit was reached",
            Self::Cancelled => "the work was cancelled",
            Self::ResourceLimit => "the resource limit was reached",
            Self::Incomplete(why) => why,
        })
    }
}

impl Stop {
    pub(crate) fn reason(&self) -> Reason {
        match *self {
            Self::Timeout => Reason::Timeout,
            Self::Cancelled => Reason::Cancelled,
            Self::ResourceLimit => Reason::ResourceLimit,
            Self::Incomplete(why) => Reason::Incomplete(why),
            Self::NotApplicable => Reason::Incomplete("no method applies"),
            Self::Fault(_) => Reason::Incomplete("an internal check failed; please report this problem"),
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::new(ErrorKind::Stopped(stop.reason()), stop.reason().to_string())
    }
}
