//! Gives the binary its commit and its compiler, for the report. Neither depends on the folder or the time of the build.

use std::env;
use std::path::Path;
use std::process::Command;

/// `git archive` puts the commit here.
const ARCHIVED: &str = "$Format:%H$";

/// All that the checker is built from, relative to this package.
const SOURCES: [&str; 6] = ["src", "build.rs", "Cargo.toml", "../certs", "../Cargo.toml", "../Cargo.lock"];

fn main() {
    let compiler = env::var("RUSTC").ok().and_then(|rustc| output(&rustc, &["--version"]));
    println!("cargo::rustc-env=MAXDIFF_COMPILER={}", compiler.as_deref().unwrap_or("unknown"));
    let commit = if ARCHIVED.starts_with('$') { checked_out_commit() } else { Some(ARCHIVED.to_owned()) };
    println!("cargo::rustc-env=MAXDIFF_COMMIT={}", commit.as_deref().unwrap_or("unknown"));
    SOURCES.into_iter().for_each(watch);
}

/// The commit, with `-modified` if the sources differ from it.
fn checked_out_commit() -> Option<String> {
    // The package may lie in the work tree of another project.
    output("git", &["ls-files", "--error-unmatch", "build.rs"])?;
    for file in ["HEAD", "logs/HEAD"] {
        watch(&output("git", &["rev-parse", "--git-path", file])?);
    }
    let commit = output("git", &["rev-parse", "HEAD"])?;
    let changes = output("git", &[&["--no-optional-locks", "status", "--porcelain", "--"], &SOURCES[..]].concat())?;
    Some(if changes.is_empty() { commit } else { format!("{commit}-modified") })
}

/// Has Cargo run this again when a file changes. One that is missing would count as changed every time.
fn watch(path: &str) {
    if Path::new(path).exists() {
        println!("cargo::rerun-if-changed={path}");
    }
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
