//! Has `maxdiff-verified`, the checker that is proved sound, check a certificate.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{env, thread};

use crate::decode::binary;
use crate::error::{Result, one_line, refuse};

const PROGRAM: &str = "maxdiff-verified";

/// `None` if the program accepts the certificate, and the reason if it neither accepts nor refuses.
pub(crate) fn check(certificate: &[u8]) -> Result<Option<String>> {
    let (Output { status, stdout, stderr }, was_sent) = match run(&binary(certificate)?) {
        Ok(outcome) => outcome,
        Err(error) => return Ok(Some(format!("cannot run {PROGRAM} ({error}); build it with `make verified`"))),
    };
    let answer = String::from_utf8_lossy(&stdout);
    let (word, reason) = answer.trim_end().split_once(": ").unwrap_or((answer.trim_end(), "no reason given"));
    Ok(Some(one_line(match (word, status.code(), answer.lines().count()) {
        ("accepted", Some(0), 1) if was_sent => return Ok(None),
        ("refused", Some(1), 1) => refuse!(Proof, "{PROGRAM} refuses it: {reason}"),
        ("unsupported", Some(1), 1) => format!("{PROGRAM} does not cover it: {reason}"),
        _ => format!("{PROGRAM} gave no verdict ({status}) {}", String::from_utf8_lossy(&stderr).trim_end()),
    })))
}

/// The program is beside this one, or else on the PATH.
pub(crate) fn command() -> Command {
    let beside = env::current_exe().map(|path| path.with_file_name(format!("{PROGRAM}{}", env::consts::EXE_SUFFIX)));
    Command::new(beside.ok().filter(|path| path.is_file()).unwrap_or(PathBuf::from(PROGRAM)))
}

/// What the program did, and whether all of the input could be sent.
fn run(input: &[u8]) -> io::Result<(Output, bool)> {
    let mut child = command().arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut pipe = child.stdin.take().expect("a pipe was asked for");
    thread::scope(|scope| {
        let sender = scope.spawn(move || pipe.write_all(input).is_ok());
        Ok((child.wait_with_output()?, sender.join().unwrap_or(false)))
    })
}
