//! Runs a script: reads a command, carries it out, and writes and flushes its answer before reading the next.

use std::io::{self, Read, Write};
use std::time::Instant;

use super::Limits;
use super::context::{Context, Status};
use super::options::ScriptOptions;
use crate::budget::Budget;
use crate::engine::{Method, Strength};
use crate::script::{self, Error, ErrorKind, Logic, Reader, Result, quote_string};
use crate::terms::Theory;

/// Hears what a script does besides answering. `()` ignores it all.
pub trait Observer {
    /// Takes the certificate of a query, before the answer is written.
    ///
    /// # Errors
    /// If this fails, the query is answered with an error in place of its interpolants.
    fn certificate(&mut self, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }

    /// Something that the author of the script should know, such as why an answer is `unknown`.
    fn warning(&mut self, _message: &str) {}

    /// A command failed, and its `(error "...")` has been written.
    fn error(&mut self, _error: &Error) {}

    /// Work that may take long starts (`Some`, with a few words on it) or ends (`None`).
    fn activity(&mut self, _doing: Option<&str>) {}
}

impl Observer for () {}

/// What a script starts with, and returns to on `reset`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// The theory, if the script is AXDInterpolator's input.
    pub(crate) axd: Option<Theory>,
    pub(crate) strength: Strength,
    pub(crate) method: Method,
    pub(crate) certify: bool,
    pub(crate) certify_checks: bool,
    pub(crate) pretty: bool,
    pub(crate) limits: Limits,
}

pub(super) enum Reply {
    /// `success`, if that is printed.
    Done,
    Text(String),
    /// Text that `--pretty` may indent.
    Terms(String),
    /// The status and the interpolant of the two assertions.
    AxdAnswer,
    Exit,
}

pub(crate) struct Session {
    pub(crate) context: Context,
    pub(super) settings: Settings,
    pub(super) options: ScriptOptions,
    pub(super) logic_is_set: bool,
    /// The widest theory that a warning has named.
    pub(super) widened: Option<Theory>,
    /// Under `--axd`, whether no `check-sat` has followed the last assertion.
    pub(super) unanswered: bool,
}

/// Where answers go.
struct Channel<'a> {
    output: &'a mut dyn Write,
    observer: &'a mut dyn Observer,
    failures: u64,
}

impl Channel<'_> {
    fn say(&mut self, mut text: String) -> Result<()> {
        text.push('\n');
        let written = self.output.write_all(text.as_bytes()).and_then(|()| self.output.flush());
        written.map_err(|error| Error::io("write the answer", &error))
    }

    fn complain(&mut self, error: &Error) -> Result<()> {
        self.failures += 1;
        self.say(format!("(error {})", quote_string(&error.to_string())))?;
        self.observer.error(error);
        Ok(())
    }
}

impl Session {
    pub(crate) fn new(settings: Settings) -> Self {
        let logic = settings.axd.map_or(Logic::of(Theory::SmtLib), Logic::axd);
        let mut context = Context::new(logic, settings.limits.clone());
        (context.strength, context.method, context.certify) = (settings.strength, settings.method, settings.certify);
        Self {
            context,
            settings,
            options: ScriptOptions::default(),
            logic_is_set: false,
            widened: None,
            unanswered: true,
        }
    }

    /// Returns how many commands failed. It fails itself only if `output` does.
    pub(crate) fn run(
        &mut self,
        file: &str,
        input: &mut dyn Read,
        output: &mut dyn Write,
        observer: &mut dyn Observer,
    ) -> Result<u64> {
        let mut budget = self.context.limits.reading_budget();
        let mut reader = Reader::new(file, input, budget.clone());
        let mut channel = Channel { output, observer, failures: 0 };
        loop {
            let mark = self.context.scope.mark();
            let reply = self.execute_next(&mut reader, &mut budget, channel.observer);
            match reply {
                Ok(None) => break,
                Ok(Some(reply)) => {
                    let is_exit = matches!(reply, Reply::Exit);
                    self.deliver(reply, &mut channel)?;
                    if is_exit {
                        break;
                    }
                }
                Err(error) => {
                    self.context.undo(mark, &error);
                    let error = reader.locate(error);
                    if let Some(command) = reader.attempted() {
                        self.note_failure(command, &error);
                    }
                    channel.complain(&error)?;
                    // A limit on one query leaves the script running. One on the whole script ends it.
                    if matches!(error.kind(), ErrorKind::Stopped(_)) && budget.spend(1000).is_err() {
                        return Ok(channel.failures);
                    }
                }
            }
        }
        if self.settings.axd.is_some() && self.unanswered {
            self.deliver(Reply::AxdAnswer, &mut channel)?;
        }
        Ok(channel.failures)
    }

    /// Reads a command and carries it out, unless the script has ended.
    fn execute_next(
        &mut self,
        reader: &mut Reader<impl Read>,
        budget: &mut Budget,
        observer: &mut dyn Observer,
    ) -> Result<Option<Reply>> {
        let has_command = reader.advance()?;
        budget.spend(64)?;
        if has_command { Ok(Some(self.execute(reader.form(), observer)?)) } else { Ok(None) }
    }

    /// Moves the time by which the script must end.
    pub(crate) fn set_deadline(&mut self, deadline: Option<Instant>) {
        (self.settings.limits.deadline, self.context.limits.deadline) = (deadline, deadline);
        self.context.scope.builder.budget = self.context.limits.reading_budget();
    }

    pub(super) fn warn(&self, message: &str, observer: &mut dyn Observer) {
        if !self.options.silences_warnings() {
            observer.warning(message);
        }
    }

    fn deliver(&mut self, reply: Reply, channel: &mut Channel) -> Result<()> {
        match reply {
            Reply::Done | Reply::Exit if self.options.print_success => channel.say("success".to_owned()),
            Reply::Done | Reply::Exit => Ok(()),
            Reply::Terms(text) if self.settings.pretty => channel.say(script::indent(text)),
            Reply::Text(text) | Reply::Terms(text) => channel.say(text),
            Reply::AxdAnswer => self.answer_axd(channel),
        }
    }

    /// Writes the status of AXDInterpolator's two assertions, and after `unsat` their interpolant.
    fn answer_axd(&mut self, channel: &mut Channel) -> Result<()> {
        self.unanswered = false;
        let status = match self.expect_axd_pair().and_then(|()| self.check(Vec::new(), channel.observer)) {
            Ok(status) => status,
            Err(error) => return channel.complain(&error),
        };
        self.deliver(status.into(), channel)?;
        if status != Status::Unsat {
            return Ok(());
        }
        match self.axd_interpolant(channel.observer) {
            Ok(reply) => self.deliver(reply, channel),
            Err(error) => channel.complain(&error),
        }
    }
}

impl From<Status> for Reply {
    fn from(status: Status) -> Self {
        Self::text(match status {
            Status::Sat => "sat",
            Status::Unsat => "unsat",
            Status::Unknown(_) => "unknown",
        })
    }
}

impl Reply {
    pub(super) fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    /// A parenthesised list.
    pub(super) fn list(items: impl IntoIterator<Item = Result<String>>) -> Result<Self> {
        Ok(Self::Terms(format!("({})", items.into_iter().collect::<Result<Vec<_>>>()?.join(" "))))
    }
}
