//! The `maxdiff` command: runs one script through the library's `Interpreter`.

mod arguments;
mod foreign;
mod statistics;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::exit;
use std::time::{Duration, Instant};
use std::{env, fmt, thread};

use clap::{CommandFactory, Parser};
use maxdiff::command::certificates::{self, Folder};
use maxdiff::command::console::Console;
use maxdiff::command::diagnostics::{self, note};
use maxdiff::command::records::Records;
use maxdiff::command::transcript::Recorder;
use maxdiff::{Error, ErrorKind, Interpreter, Observer};

use arguments::Arguments;

/// The solver makes very many small allocations, and this serves them faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const COMMAND_FAILED: i32 = 1;
const WRONG_CALL: i32 = 2;

struct Host {
    console: Console,
    folder: Option<Folder>,
    quiet: bool,
}

impl Observer for Host {
    fn certificate(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.folder.as_mut().map_or(Ok(()), |folder| folder.write(bytes))
    }

    fn warning(&mut self, message: &str) {
        if !self.quiet {
            note(format_args!("maxdiff: warning: {message}"));
        }
    }

    fn error(&mut self, error: &Error) {
        self.console.show_source(error);
    }

    fn activity(&mut self, doing: Option<&str>) {
        self.console.set_activity(doing);
    }
}

fn main() {
    let (started, arguments) = (Instant::now(), Arguments::parse_from(foreign::translate(env::args_os())));
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "maxdiff", &mut script);
        exit(if io::stdout().write_all(&script).is_ok() { 0 } else { COMMAND_FAILED });
    }

    let file = arguments.file.as_deref().filter(|path| *path != Path::new("-"));
    let mut input: Box<dyn Read> = match file {
        Some(path) => Box::new(open(path).unwrap_or_else(|error| refuse("cannot read", path, error))),
        None => Box::new(io::stdin()),
    };
    let Records { certificates, transcript, stem } = Records::new(&arguments.certs, &arguments.transcript, file);
    if let Some(path) = &transcript {
        let recorder = Recorder::create(path, input, file);
        input = Box::new(recorder.unwrap_or_else(|error| refuse("cannot write the transcript", path, error)));
    }
    let folder = certificates.as_deref().map(|path| {
        Folder::prepare(path, &stem).unwrap_or_else(|error| refuse("cannot write certificates to", path, error))
    });
    if arguments.certify_checks && folder.is_none() {
        let message = "--certify-checks needs a folder: give --certs DIR, or set MAXDIFF_CERTS";
        Arguments::command().error(clap::error::ErrorKind::MissingRequiredArgument, message).exit();
    }
    let timeout = arguments.timeout.filter(|timeout| !timeout.is_zero());
    if let Some(timeout) = timeout {
        watch(timeout);
    }

    let mut interpreter = Interpreter::new();
    interpreter.set_axd(arguments.axd.map(Into::into));
    interpreter.set_strength(arguments.strength.into());
    interpreter.set_method(arguments.method.into());
    interpreter.set_basic_operators(arguments.basic_operators);
    interpreter.set_certify(folder.is_some());
    interpreter.set_certify_checks(arguments.certify_checks);
    interpreter.set_pretty(arguments.pretty);
    interpreter.set_timeout(timeout);
    interpreter.set_query_timeout(arguments.query_timeout.filter(|&limit| limit > 0).map(Duration::from_millis));
    let name = file.map_or("stdin".into(), Path::to_string_lossy);
    let mut host = Host { console: Console::open(), folder, quiet: arguments.quiet };
    for name in &arguments.without {
        if !interpreter.disable_heuristic(name) {
            let names: Vec<_> = maxdiff::heuristics().collect();
            host.warning(&format!("no heuristic is called {name}; there are {}", names.join(", ")));
        }
    }
    let outcome = interpreter.run(&name, input, io::stdout(), &mut host);

    if let Err(error) = &outcome
        && error.kind() != ErrorKind::Io(io::ErrorKind::BrokenPipe)
    {
        note(format_args!("maxdiff: {error}"));
    }
    if arguments.stats {
        statistics::show(&interpreter.statistics(), started.elapsed());
    }
    diagnostics::flush();
    // Every answer has been flushed. This skips the exit handlers, in which the allocator would hand back its memory piece
    // by piece. The system does that faster.
    signal_hook::low_level::exit(if outcome == Ok(0) { 0 } else { COMMAND_FAILED });
}

fn open(path: &Path) -> io::Result<File> {
    if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) }
}

fn refuse(what: &str, path: &Path, why: impl fmt::Display) -> ! {
    note(format_args!("maxdiff: {what} {}: {why}", path.display()));
    diagnostics::flush();
    exit(WRONG_CALL)
}

/// The interpreter keeps to the time limit by itself, except while a read or a write blocks. This ends it then.
fn watch(timeout: Duration) {
    thread::spawn(move || {
        thread::sleep(timeout.saturating_add(Duration::from_secs(1)));
        let _no_certificate_is_half_written = certificates::WRITING.lock();
        // Standard output may be what blocks. Its lock is kept, so that nothing follows the error.
        thread::spawn(|| {
            let mut output = io::stdout().lock();
            let _ = writeln!(output, "(error \"{}\")", maxdiff::Reason::Timeout);
            exit(COMMAND_FAILED)
        });
        thread::sleep(Duration::from_millis(100));
        exit(COMMAND_FAILED)
    });
}
