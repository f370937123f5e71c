//! Runs the commands of a script.

use std::fmt;
use std::io::Read;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use maxdiff::{ClauseCommand, ClauseReader, Error, ErrorKind, Quantified};
use maxdiff_certs::format3::Syntax;

use crate::answer::Answer;
use crate::clock::Limits;
use crate::given::Candidates;
use crate::input::{self, Formula, Input, SplitError};
use crate::options::Options;
use crate::rules::{self, Role};
use crate::solve::{Question, answer};
use crate::tuning::READING_GRACE;

const NO_QUESTION: &str = "the script has no check-sat and no query";

/// What a script asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A `check-sat` or a `query` has been read. The next event is its answer, which may take long.
    Question,
    /// A question has been answered.
    Answer(Box<Answer>),
    /// `get-model` asks for the model of the last answer. There is none if the clauses have changed since.
    GetModel(Option<String>),
    /// The command of this name is of no use with Horn clauses, and has been skipped.
    Skipped(String),
}

/// A script of Horn clauses, which is read one command at a time.
pub struct Script<R> {
    reader: ClauseReader<R>,
    options: Options,
    limits: Limits,
    input: Input,
    assertions: Vec<Formula>,
    rules: Vec<Formula>,
    /// The clauses of a question that has been read, until it is answered.
    open_question: Option<(Vec<Formula>, Syntax)>,
    /// The last answer's, while it is a model of the clauses in scope.
    model: Option<String>,
    has_asked: bool,
    has_ended: bool,
}

impl<R: Read> Script<R> {
    /// Errors call the input `name`. The time limit counts from here.
    pub fn new(name: &str, input: R, options: &Options) -> Self {
        let limits = Limits {
            deadline: options.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            work: options.resource_limit,
            cancelled: Arc::clone(&options.canceller.0),
            without: options.disabled_heuristics(),
        };
        Self {
            reader: ClauseReader::new(name, input),
            options: options.clone(),
            limits,
            input: Input::new(),
            assertions: Vec::new(),
            rules: Vec::new(),
            open_question: None,
            model: None,
            has_asked: false,
            has_ended: false,
        }
    }

    /// Answers the open question, or else reads on to the next command that asks for something. `None` at the end, and
    /// after an error.
    ///
    /// A script with assertions that asks nothing is answered as if it ended in `check-sat`. If the time is up or the work
    /// is cancelled while it is read, it ends: with an unknown answer before its first question, and with an error after.
    pub fn next_event(&mut self) -> Result<Option<Event>, Error> {
        self.read_under_limits();
        let is_unanswered = self.open_question.is_some() || !self.has_asked;
        let outcome = match self.open_question.take() {
            Some((formulas, syntax)) => self.answer(formulas, syntax).map(Some),
            None if self.has_ended => Ok(None),
            None => self.read_on(),
        };
        let Err(error) = outcome else { return outcome };
        self.has_ended = true;
        match (error.kind(), self.limits.reached()) {
            (ErrorKind::Stopped(_), Some(reason)) if is_unanswered => {
                Ok(Some(Event::Answer(Box::new(Answer::unknown(reason.to_string())))))
            }
            (ErrorKind::Stopped(_), Some(reason)) => Err(self.error(ErrorKind::Stopped(reason), &reason.to_string())),
            _ => Err(error),
        }
    }

    /// After the first question they last a moment longer, so that the later ones each get their `unknown`.
    fn reading_limits(&self) -> Limits {
        let grace = if self.has_asked { READING_GRACE } else { Duration::ZERO };
        Limits {
            deadline: self.limits.deadline.and_then(|deadline| deadline.checked_add(grace)),
            ..self.limits.clone()
        }
    }

    /// Has the limit on time and the canceller stop the solver while it reads a command.
    fn read_under_limits(&mut self) {
        let limits = self.reading_limits();
        self.input.bridge.solver.set_progress_callback(move |_| match limits.reached() {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        });
    }

    fn read_on(&mut self) -> Result<Option<Event>, Error> {
        self.options.check_names()?;
        while let Some(command) = self.reader.read(&mut self.input.bridge.solver)? {
            if let Some(event) = self.execute(command)? {
                return Ok(Some(event));
            }
        }
        self.has_ended = true;
        if self.has_asked {
            return Ok(None);
        }
        if !self.rules.is_empty() {
            return Err(self.error(ErrorKind::State, "the script has rules, but no query"));
        }
        if self.assertions.is_empty() {
            return Err(self.error(ErrorKind::State, NO_QUESTION));
        }
        self.check_sat().map(Some)
    }

    fn execute(&mut self, command: ClauseCommand) -> Result<Option<Event>, Error> {
        match command {
            ClauseCommand::Predicate(function, sorts) => self.input.declare(function, &sorts)?,
            ClauseCommand::Assert(written) => {
                let assertion = self.split(written, self.assertions.len() + 1)?;
                self.assertions.push(assertion);
            }
            ClauseCommand::Rule(written) => {
                let rule = self.split_rule(written, Role::Rule)?;
                self.rules.push(rule);
            }
            ClauseCommand::Pop(left) => self.assertions.truncate(left),
            ClauseCommand::Query(written) => return self.query(written).map(Some),
            ClauseCommand::CheckSat => return self.check_sat().map(Some),
            ClauseCommand::GetModel => return Ok(Some(Event::GetModel(self.model.clone()))),
            ClauseCommand::Other(name) if name.starts_with("get-") || name == "echo" => {
                return Ok(Some(Event::Skipped(name)));
            }
            ClauseCommand::Other(name) => {
                return Err(self.error(ErrorKind::Unsupported, &format!("{name} is not supported with Horn clauses")));
            }
            _ => return Err(self.error(ErrorKind::Unsupported, "this command is not supported with Horn clauses")),
        }
        self.model = None;
        Ok(None)
    }

    fn error(&self, kind: ErrorKind, message: &str) -> Error {
        self.reader.error(kind, message.to_owned())
    }

    fn not_horn(&self, number: usize, why: &str) -> Error {
        self.error(ErrorKind::Unsupported, &format!("clause {number} is not Horn: {why}"))
    }

    /// Splits a formula, which errors call by its `number`, into clauses.
    fn split(&mut self, written: Quantified, number: usize) -> Result<Formula, Error> {
        let (variables, formula) = self.input.import(&written)?;
        let limits = self.reading_limits();
        match input::clauses(&mut self.input.terms, formula, &limits) {
            Ok(clauses) => Ok(Formula { written, variables, clauses }),
            Err(SplitError::NotHorn(why)) => Err(self.not_horn(number, why)),
            Err(SplitError::Stopped(reason)) => Err(self.error(ErrorKind::Stopped(reason), &reason.to_string())),
        }
    }

    fn split_rule(&mut self, written: Quantified, role: Role) -> Result<Formula, Error> {
        let number = self.rules.len() + 1;
        if let Some(why) = rules::defect(&self.input.bridge.solver, &written, role)? {
            return Err(self.not_horn(number, why));
        }
        self.split(written, number)
    }

    fn check_sat(&mut self) -> Result<Event, Error> {
        if !self.rules.is_empty() {
            return Err(self.error(ErrorKind::Unsupported, "check-sat ignores rules; ask with query"));
        }
        Ok(self.ask(self.assertions.clone(), Syntax::Assertions))
    }

    fn query(&mut self, written: Quantified) -> Result<Event, Error> {
        if !self.assertions.is_empty() {
            return Err(self.error(ErrorKind::Unsupported, "a query is about rules alone, but there are assertions"));
        }
        let mut formulas = self.rules.clone();
        formulas.push(self.split_rule(written, Role::NegatedQuery)?);
        Ok(self.ask(formulas, Syntax::Rules))
    }

    fn ask(&mut self, formulas: Vec<Formula>, syntax: Syntax) -> Event {
        self.has_asked = true;
        self.open_question = Some((formulas, syntax));
        Event::Question
    }

    fn answer(&mut self, formulas: Vec<Formula>, syntax: Syntax) -> Result<Event, Error> {
        let problem = self.input.problem(formulas);
        let mut warnings = Vec::new();
        if self.has_ended && self.options.certify {
            warnings.push("the script has no check-sat, and maxdiff-check --problem needs one".to_owned());
        }
        // They are read for each question, since the script may have declared more predicates by then.
        let candidates = Candidates::read(&mut self.input, &problem.system, &self.options, &mut warnings)?;
        let question = Question {
            input: &mut self.input,
            problem: &problem,
            syntax,
            options: &self.options,
            limits: &self.limits,
        };
        let answer = answer(question, candidates, warnings);
        self.model.clone_from(&answer.model);
        Ok(Event::Answer(Box::new(answer)))
    }

    /// Reads on to the next question, and does not answer it. Returns whether there is one.
    fn skip_to_question(&mut self) -> Result<bool, Error> {
        while let Some(event) = self.next_event()? {
            if event == Event::Question {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<R> fmt::Debug for Script<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Script").field("options", &self.options).finish_non_exhaustive()
    }
}

/// Answers the first question of a script, with a warning if it has more. See the [crate's page](crate) for an example.
pub fn solve(script: &str, options: &Options) -> Result<Answer, Error> {
    let mut script = Script::new("script", script.as_bytes(), options);
    while let Some(event) = script.next_event()? {
        let Event::Answer(mut answer) = event else { continue };
        match script.skip_to_question() {
            Ok(false) => {}
            Ok(true) => answer.warnings.push("only the first question of the script is answered".to_owned()),
            Err(error) => answer.warnings.push(format!("the script is not read to its end: {error}")),
        }
        return Ok(*answer);
    }
    Err(script.error(ErrorKind::State, NO_QUESTION))
}
