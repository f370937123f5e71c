//! Runs the commands of a script.

use std::fmt;
use std::io::Read;
use std::sync::Arc;
use std::time::Instant;

use maxdiff::{ClauseCommand, ClauseReader, Definition, Error, ErrorKind, Quantified};
use maxdiff_certs::format3::Syntax;

use crate::answer::Answer;
use crate::clock::Limits;
use crate::given;
use crate::input::{self, Formula, Input};
use crate::options::Options;
use crate::solve::{Question, answer};

/// What a script asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A `check-sat` or a `query` has been answered.
    Answer(Box<Answer>),
    /// `get-model` asks for the model of the last answer.
    GetModel,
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
    /// For each `push`: how many levels of it are open, and how many assertions came before it.
    levels: Vec<(u64, usize)>,
    /// The given definitions, once they have been read.
    definitions: Option<Vec<Definition>>,
    has_answered: bool,
    has_ended: bool,
}

impl<R: Read> Script<R> {
    /// Errors call the input `name`. The time limit counts from here.
    pub fn new(name: &str, input: R, options: &Options) -> Self {
        let deadline = options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self {
            reader: ClauseReader::new(name, input),
            options: options.clone(),
            limits: Limits {
                deadline,
                work: options.resource_limit,
                cancelled: Arc::clone(&options.canceller.0),
                without: options.disabled_heuristics(),
            },
            input: Input::new(),
            assertions: Vec::new(),
            rules: Vec::new(),
            levels: Vec::new(),
            definitions: None,
            has_answered: false,
            has_ended: false,
        }
    }

    /// Reads on to the next command that asks for something, and answers it. `None` at the end, and after an error.
    ///
    /// A script with assertions that asks nothing is answered as if it ended in `check-sat`.
    pub fn next_event(&mut self) -> Result<Option<Event>, Error> {
        if self.has_ended {
            return Ok(None);
        }
        self.read_on().inspect_err(|_| self.has_ended = true)
    }

    fn read_on(&mut self) -> Result<Option<Event>, Error> {
        self.options.check_names().map_err(|message| self.error(ErrorKind::UnknownName, &message))?;
        while let Some(command) = self.reader.read(&mut self.input.bridge.solver)? {
            match command {
                ClauseCommand::Predicate(function, sorts) => self.input.declare(function, &sorts)?,
                ClauseCommand::Assert(written) => {
                    let formula = self.formula(written, self.assertions.len())?;
                    self.assertions.push(formula);
                }
                ClauseCommand::Rule(written) if self.levels.is_empty() => {
                    let formula = self.formula(written, self.rules.len())?;
                    if formula.clauses.iter().any(|clause| clause.head.is_none()) {
                        return Err(self.error(ErrorKind::Unsupported, "the head of a rule must be a predicate"));
                    }
                    self.rules.push(formula);
                }
                ClauseCommand::Rule(_) => return Err(self.error(ErrorKind::State, "a rule cannot follow push")),
                ClauseCommand::Query(written) => return self.query(written).map(Some),
                ClauseCommand::CheckSat => return self.check_sat().map(Some),
                ClauseCommand::GetModel => return Ok(Some(Event::GetModel)),
                ClauseCommand::Push(0) => {}
                ClauseCommand::Push(levels) => self.levels.push((levels, self.assertions.len())),
                ClauseCommand::Pop(levels) => self.pop(levels)?,
                ClauseCommand::Other(name) if name.starts_with("get-") || name == "echo" => {
                    return Ok(Some(Event::Skipped(name)));
                }
                ClauseCommand::Other(name) => {
                    return Err(
                        self.error(ErrorKind::Unsupported, &format!("{name} is not supported with Horn clauses"))
                    );
                }
                _ => return Err(self.error(ErrorKind::Unsupported, "this command is not supported with Horn clauses")),
            }
        }
        self.has_ended = true;
        if self.has_answered || self.assertions.is_empty() { Ok(None) } else { self.check_sat().map(Some) }
    }

    pub(crate) fn error(&self, kind: ErrorKind, message: &str) -> Error {
        self.reader.error(kind, message.to_owned())
    }

    /// `earlier` is the number of formulas before it.
    fn formula(&mut self, written: Quantified, earlier: usize) -> Result<Formula, Error> {
        let (variables, formula) = self.input.import(&written)?;
        match input::clauses(&mut self.input.terms, formula) {
            Ok(clauses) => Ok(Formula { written, variables, clauses }),
            Err(why) => Err(self.error(ErrorKind::Unsupported, &format!("clause {} is not Horn: {why}", earlier + 1))),
        }
    }

    fn pop(&mut self, mut count: u64) -> Result<(), Error> {
        while count > 0 {
            let Some((levels, assertions)) = self.levels.pop() else {
                return Err(self.error(ErrorKind::State, "cannot pop more levels than are pushed"));
            };
            self.assertions.truncate(assertions);
            if levels > count {
                self.levels.push((levels - count, assertions));
            }
            count = count.saturating_sub(levels);
        }
        Ok(())
    }

    fn check_sat(&mut self) -> Result<Event, Error> {
        if !self.rules.is_empty() {
            return Err(self.error(ErrorKind::Unsupported, "check-sat ignores rules; ask with query"));
        }
        self.answer(self.assertions.clone(), Syntax::Assertions)
    }

    fn query(&mut self, written: Quantified) -> Result<Event, Error> {
        if !self.assertions.is_empty() {
            return Err(self.error(ErrorKind::Unsupported, "a query is about rules alone, but there are assertions"));
        }
        let mut formulas = self.rules.clone();
        let query = self.formula(written, self.rules.len())?;
        // Its negation would be one more rule, and the answer that of another question.
        if query.clauses.iter().any(|clause| clause.head.is_some()) {
            let message = format!("clause {} is not Horn: a query has a negated predicate", self.rules.len() + 1);
            return Err(self.error(ErrorKind::Unsupported, &message));
        }
        formulas.push(query);
        self.answer(formulas, Syntax::Rules)
    }

    fn answer(&mut self, formulas: Vec<Formula>, syntax: Syntax) -> Result<Event, Error> {
        self.has_answered = true;
        if let Some(text) = self.options.given.take() {
            let mut reader = ClauseReader::new("the given invariants", text.as_bytes());
            self.definitions = Some(reader.read_model(&mut self.input.bridge.solver)?);
        }
        let problem = self.input.problem(formulas);
        let (mut candidates, mut warnings) = (None, Vec::new());
        if let Some(definitions) = &self.definitions {
            candidates = Some(given::candidates(&mut self.input, &problem.system, definitions, &mut warnings)?);
        }
        let question = Question {
            input: &mut self.input,
            problem: &problem,
            syntax,
            options: &self.options,
            limits: &self.limits,
        };
        Ok(Event::Answer(Box::new(answer(question, candidates, warnings))))
    }
}

impl<R> fmt::Debug for Script<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Script").field("options", &self.options).finish_non_exhaustive()
    }
}

/// Answers the first question of a script. See the [crate's page](crate) for an example.
pub fn solve(script: &str, options: &Options) -> Result<Answer, Error> {
    let mut script = Script::new("script", script.as_bytes(), options);
    while let Some(event) = script.next_event()? {
        if let Event::Answer(answer) = event {
            return Ok(*answer);
        }
    }
    Err(script.error(ErrorKind::State, "the script has no check-sat and no query"))
}
