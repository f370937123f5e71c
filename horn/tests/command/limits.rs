//! Limits, signals and cores. Each search here would never end by itself, so no outcome depends on how fast it runs.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::{COUNTER, ENDLESS, PROGRAM, run};

#[test]
fn the_time_limit_gives_unknown() {
    let (code, output, reason) = run(&["--timeout", "0.05"], &format!("{ENDLESS} (check-sat)"));
    assert_eq!((code, output.as_str()), (0, "unknown\n"));
    assert!(reason.contains("unknown, because the time limit was reached"), "{reason}");
}

#[test]
fn the_memory_limit_gives_unknown() {
    let (code, output, reason) = run(&["--memory", "1"], &format!("{ENDLESS} (check-sat)"));
    assert_eq!((code, output.as_str()), (0, "unknown\n"));
    assert!(reason.contains("unknown, because the memory limit of 1 MiB was reached"), "{reason}");
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_ends_the_search_and_leaves_only_whole_certificates() {
    use std::os::unix::process::ExitStatusExt;
    const SIGINT: i32 = 2;

    let folder = tempfile::tempdir().unwrap();
    // A shell starts a job in the background with this signal ignored, and the tests may be one.
    let mut command = Command::new("env");
    command.args(["--default-signal=INT", PROGRAM, "--certs"]).arg(folder.path());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    write!(child.stdin.take().unwrap(), "{COUNTER} (check-sat) {ENDLESS} (check-sat)").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "sat");

    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    assert!(lines.next().is_none());
    assert_eq!(crate::names_in(folder.path()), ["stdin-001.cert"]);
}

#[test]
#[cfg(target_os = "linux")]
fn one_core_gives_the_same_bytes_as_all() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let all = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap().trim();
    let first = all.split(['-', ',']).next().unwrap();
    for name in ["two-counters", "rounds", "phases-bug", "recursion-safe", "recursion-bug"] {
        let [on_one, on_all] = [first, all].map(|cores| {
            let folder = tempfile::tempdir().unwrap();
            let mut command = Command::new("taskset");
            command.args(["--cpu-list", cores, PROGRAM, "--model", "--trace", "--certs"]).arg(folder.path());
            let output = command.arg(crate::example(name)).output().unwrap();
            (output, std::fs::read(folder.path().join(format!("{name}-001.cert"))).unwrap())
        });
        assert!(on_one == on_all, "{name}");
    }
}
