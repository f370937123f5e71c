//! The checker's methods on the same certificates.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use maxdiff_tests::process;

use crate::Result;
use crate::compare::group;
use crate::measure::Solver;

const HEADER: &str = "\
| Folder | Method | Valid | Total time | Ratio | Peak memory |
|---|---|--:|--:|--:|--:|
";

/// What one method took for the problems of a folder.
#[derive(Clone, Default)]
struct Total {
    valid: usize,
    time: Duration,
    bytes: u64,
}

/// The methods take turns on each problem, so that a change in the machine's load affects them alike.
pub fn run(maxdiff: &Solver, folders: &[PathBuf], methods: &[String], limit: Duration, out: &Path) -> Result<()> {
    let (checker, mut table) = (env::current_exe()?.with_file_name("maxdiff-check"), HEADER.to_owned());
    for folder in folders {
        let (name, problems) = group(folder)?;
        let (mut totals, mut certified) = (vec![Total::default(); methods.len()], 0);
        for problem in &problems {
            let scratch = tempfile::tempdir()?;
            let (certificates, output) = (scratch.path().join("certificates"), scratch.path().join("output"));
            let solved = process::run(maxdiff.on(problem).arg("--certs").arg(&certificates), &output, limit)?;
            if solved.status.is_none() || !fs::read_dir(&certificates).is_ok_and(|mut files| files.next().is_some()) {
                eprintln!("{} has no certificate", problem.display());
                continue;
            }
            certified += 1;
            for (method, total) in methods.iter().zip(&mut totals) {
                let mut check = Command::new(&checker);
                check.arg(&certificates).args(["--method", method, "--problem"]).arg(problem).stderr(Stdio::null());
                let run = process::run(&mut check, &output, limit)
                    .map_err(|error| format!("{}: {error}", checker.display()))?;
                eprintln!("{} {method} {:.3} s", problem.display(), run.time.as_secs_f64());
                total.valid += usize::from(run.status.is_some_and(|status| status.success()));
                total.time += run.time;
                total.bytes = total.bytes.max(run.bytes);
            }
        }
        for (method, Total { valid, time, bytes }) in methods.iter().zip(&totals) {
            let comparable = certified > 0 && *valid == certified && totals[0].valid == certified;
            let ratio =
                if comparable { format!("{:.1}", time.div_duration_f64(totals[0].time)) } else { String::new() };
            let (seconds, megabytes) = (time.as_secs_f64(), *bytes as f64 / f64::from(1 << 20));
            table += &format!(
                "| {name} | {method} | {valid} of {certified} | {seconds:.3} s | {ratio} | {megabytes:.1} MB |\n"
            );
        }
    }
    print!("{table}");
    Ok(fs::write(out.join("checking.md"), table)?)
}
