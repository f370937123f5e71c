//! Links the `maxdiff` command with glibc's static libraries, where that works.
//!
//! Loading the shared ones is a fifth of a run on a small problem, and model checkers start many such runs. The usual
//! switch, `-C target-feature=+crt-static`, would apply to every package of a build, though the checker needs a shared
//! libz3 and the bindings are shared libraries. Nor could `cargo install` be told of it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// Each library that rustc names to the linker, and a linker script that takes its place.
const STATIC_LIBRARIES: [(&str, &str); 7] = [
    ("libc.so", "GROUP(-l:libc.a -lgcc_eh -lgcc)"),
    ("libgcc_s.so", "INPUT(-lgcc_eh)"),
    ("libdl.so", "INPUT(-l:libdl.a)"),
    ("libm.so", "INPUT(-l:libm.a)"),
    ("libpthread.so", "INPUT(-l:libpthread.a)"),
    ("librt.so", "INPUT(-l:librt.a)"),
    ("libutil.so", "INPUT(-l:libutil.a)"),
];

/// Uses what a static link could break: threads, unwinding and the library of mathematics.
const TRIAL_PROGRAM: &str = "fn main() {
    assert!(std::thread::spawn(|| std::panic::resume_unwind(Box::new(()))).join().is_err());
    assert!(std::hint::black_box(2f64).ln() < 1.0);
}";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=MAXDIFF_SHARED_LIBC");
    let is_native_glibc = variable("TARGET").ends_with("-linux-gnu") && variable("TARGET") == variable("HOST");
    let is_wanted = !variable("CARGO_FEATURE_COMMAND").is_empty() && variable("MAXDIFF_SHARED_LIBC").is_empty();
    if !is_native_glibc || !is_wanted {
        return Ok(());
    }

    let folder = PathBuf::from(variable("OUT_DIR"));
    for (library, script) in STATIC_LIBRARIES {
        fs::write(folder.join(library), script)?;
    }
    let arguments = [format!("-L{}", folder.display()), "-static-pie".to_owned()];
    if trial_succeeds(&folder, &arguments)? {
        for argument in arguments {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
    Ok(())
}

/// Empty if it is not set.
fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Whether a program links with these arguments, by this build's linker and flags, and then runs.
fn trial_succeeds(folder: &Path, link_arguments: &[String]) -> io::Result<bool> {
    let (source, program) = (folder.join("trial.rs"), folder.join("trial"));
    fs::write(&source, TRIAL_PROGRAM)?;
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(&source).arg("-o").arg(&program);
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split_terminator('\x1f'));
    rustc.args(link_arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    if let Ok(linker) = env::var("RUSTC_LINKER") {
        rustc.arg(format!("-Clinker={linker}"));
    }
    let succeeds = |command: &mut Command| command.output().is_ok_and(|output| output.status.success());
    Ok(succeeds(&mut rustc) && succeeds(&mut Command::new(program)))
}
