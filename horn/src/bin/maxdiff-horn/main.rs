//! The `maxdiff-horn` command: runs one script through the library, and prints its answers.

mod arguments;
mod eldarica;
mod watchdog;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::exit;
use std::time::Instant;
use std::{env, fmt, mem};

use clap::{CommandFactory, Parser};
use maxdiff::command::certificates::Folder;
use maxdiff::command::console::Console;
use maxdiff::command::diagnostics::{self, note};
use maxdiff::command::records::Records;
use maxdiff::command::transcript::Recorder;
use maxdiff_horn::{Answer, ErrorKind, Event, Options, Script, Statistics, Verdict};

use arguments::Arguments;

/// The solver makes very many small allocations, and this serves them faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FAILED: i32 = 1;
const WRONG_CALL: i32 = 2;

struct Host {
    arguments: Arguments,
    console: Console,
    folder: Option<Folder>,
    /// Whether `--model` has already done what the next `get-model` asks for.
    has_shown_model: bool,
}

fn main() {
    let (started, arguments) = (Instant::now(), read_arguments());
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "maxdiff-horn", &mut script);
        exit(if io::stdout().write_all(&script).is_ok() { 0 } else { FAILED });
    }

    let file = arguments.file.as_deref().filter(|path| *path != Path::new("-"));
    let mut input: Box<dyn Read> = match file {
        Some(path) => Box::new(open(path).unwrap_or_else(|error| refuse("cannot read", path, error))),
        None => Box::new(io::stdin()),
    };
    let mut options = Options::default();
    if let Some(path) = &arguments.given {
        options.given = Some(fs::read_to_string(path).unwrap_or_else(|error| refuse("cannot read", path, error)));
        options.given_name = Some(path.to_string_lossy().into_owned());
    }
    let Records { certificates, transcript, stem } = Records::new(&arguments.certs, &arguments.transcript, file);
    if let Some(path) = &transcript {
        let recorder = Recorder::create(path, input, file);
        input = Box::new(recorder.unwrap_or_else(|error| refuse("cannot write the transcript", path, error)));
    }
    let folder = certificates.as_deref().map(|path| {
        Folder::prepare(path, &stem).unwrap_or_else(|error| refuse("cannot write certificates to", path, error))
    });
    options.certify = folder.is_some();
    options.trace = arguments.trace;
    options.solidity = arguments.solidity;
    options.timeout = arguments.timeout.filter(|timeout| !timeout.is_zero());
    options.resource_limit = arguments.resource_limit;
    options.engines.clone_from(&arguments.engines);
    options.without.clone_from(&arguments.without);
    watchdog::start(options.timeout, arguments.memory);

    let mut script = Script::new(&file.map_or("stdin".into(), Path::to_string_lossy), input, &options);
    let mut host = Host { arguments, console: Console::open(), folder, has_shown_model: false };
    let outcome = host.run(&mut script);
    if let Err(error) = &outcome
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        note(format_args!("maxdiff-horn: {error}"));
    }
    if host.arguments.stats {
        note(format_args!("{:<18}{:>10.4} s", "total", started.elapsed().as_secs_f64()));
    }
    diagnostics::flush();
    // Exiting here leaves the solver's memory and threads to the system, which is faster.
    exit(outcome.unwrap_or(FAILED));
}

fn read_arguments() -> Arguments {
    match eldarica::translate(env::args_os()) {
        Ok(arguments) => Arguments::parse_from(arguments),
        Err(flag) => {
            let message = format!(
                "unexpected argument '{flag}' found; of Eldarica's flags, only -hsmt, -horn, -in, -t:SECONDS and -ssol are taken"
            );
            Arguments::command().error(clap::error::ErrorKind::UnknownArgument, message).exit()
        }
    }
}

impl Host {
    /// Returns the exit code.
    fn run(&mut self, script: &mut Script<impl Read>) -> io::Result<i32> {
        loop {
            let event = script.next_event();
            self.console.set_activity(None);
            match event {
                Ok(Some(Event::Question)) => {
                    watchdog::set_answered(false);
                    self.console.set_activity(Some("solving"));
                }
                Ok(Some(Event::Answer(answer))) => self.report(&answer)?,
                Ok(Some(Event::GetModel(model))) => self.get_model(model)?,
                Ok(Some(Event::Skipped(command))) => self.warn(&format!("skipping {command}")),
                Ok(Some(_)) => {}
                Ok(None) => return Ok(0),
                Err(error) if matches!(error.kind(), ErrorKind::Stopped(_)) => {
                    note(format_args!("maxdiff-horn: stopped, because {}", error.message()));
                    return Ok(FAILED);
                }
                Err(error) => {
                    writeln!(io::stdout(), "(error \"{}\")", error.to_string().replace('"', "\"\""))?;
                    self.console.show_source(&error);
                    return Ok(FAILED);
                }
            }
        }
    }

    fn report(&mut self, answer: &Answer) -> io::Result<()> {
        for warning in &answer.warnings {
            self.warn(warning);
        }
        if let Some(folder) = &mut self.folder {
            match &answer.certificate {
                Some(bytes) => folder.write(bytes)?,
                // The checker takes a certificate's number for that of its question.
                None => folder.skip(),
            }
        }
        watchdog::set_answered(true);
        print_line(answer.status())?;
        if let Verdict::Unknown(reason) = &answer.verdict {
            note(format_args!("maxdiff-horn: unknown, because {reason}"));
        }
        self.has_shown_model = self.arguments.model;
        if self.arguments.model
            && let Some(model) = &answer.model
        {
            print_line(model)?;
        }
        if let Some(trace) = &answer.trace {
            print_line(trace)?;
        }
        if self.arguments.stats {
            show_statistics(&answer.statistics);
        }
        Ok(())
    }

    fn get_model(&mut self, model: Option<String>) -> io::Result<()> {
        let has_shown_model = mem::take(&mut self.has_shown_model);
        match model {
            Some(_) if has_shown_model => {}
            Some(model) => print_line(&model)?,
            None => self.warn("get-model: the clauses in scope have not been found safe, so there is no model"),
        }
        Ok(())
    }

    fn warn(&self, message: &str) {
        if !self.arguments.quiet {
            note(format_args!("maxdiff-horn: warning: {message}"));
        }
    }
}

/// Writes in one piece, where the line buffer would make a system call for each line.
fn print_line(text: &str) -> io::Result<()> {
    io::stdout().write_all(format!("{text}\n").as_bytes())
}

fn show_statistics(statistics: &Statistics) {
    let Statistics { original, reduced, .. } = statistics;
    note(format_args!("{:<18}{:>10} of {}", "predicates left", reduced.predicates, original.predicates));
    note(format_args!("{:<18}{:>10} of {}", "clauses left", reduced.clauses, original.clauses));
    note(format_args!("{:<18}{:>10}", "engine", statistics.engine.unwrap_or("none")));
    note(format_args!("{:<18}{:>10}", "work", statistics.work));
    for (stage, time) in [
        ("preprocessing", statistics.preprocessing_time),
        ("search", statistics.search_time),
        ("translation", statistics.translation_time),
        ("certification", statistics.certification_time),
    ] {
        note(format_args!("{stage:<18}{:>10.4} s", time.as_secs_f64()));
    }
}

fn open(path: &Path) -> io::Result<File> {
    if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) }
}

fn refuse(what: &str, path: &Path, why: impl fmt::Display) -> ! {
    note(format_args!("maxdiff-horn: {what} {}: {why}", path.display()));
    diagnostics::flush();
    exit(WRONG_CALL)
}
