//! Runs a program with a time limit, and measures it.

use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
use wait4::Wait4;

/// How a run ended, and what it cost.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// `None` if the program was killed at the limit.
    pub status: Option<ExitStatus>,
    /// Wall-clock time, and at most the limit.
    pub time: Duration,
    /// The time that its threads ran, in the program and in the kernel.
    pub cpu_time: Duration,
    /// Peak resident memory. Linux reports no less than the caller's own peak.
    pub bytes: u64,
}

/// Runs `command` with no input, and with its standard output going to the file `output`.
pub fn run(command: &mut Command, output: &Path, limit: Duration) -> io::Result<Run> {
    command.stdin(Stdio::null()).stdout(File::create(output)?);
    let start = Instant::now();
    let mut child = command.spawn()?;
    let (pid, (sender, ended)) = (Pid::from_child(&child), mpsc::channel());
    // The watcher leaves the child unreaped, so its id cannot pass to another process before the kill.
    let watcher = thread::spawn(move || {
        let result = waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT);
        sender.send(start.elapsed()).expect("the receiver outlives the watcher");
        result.map(drop)
    });
    let time = ended.recv_timeout(limit).ok().filter(|time| *time < limit);
    if time.is_none() {
        child.kill()?;
    }
    watcher.join().expect("the watcher does not panic")?;
    let usage = child.wait4()?;
    Ok(Run {
        status: time.map(|_| usage.status),
        time: time.unwrap_or(limit),
        cpu_time: usage.rusage.utime + usage.rusage.stime,
        bytes: usage.rusage.maxrss,
    })
}
