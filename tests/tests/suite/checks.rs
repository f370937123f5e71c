//! With `--certify-checks`, each `sat` and `unsat` has a certificate that the checker accepts for its script.

use std::fs;
use std::path::Path;
use std::process::Command;

use maxdiff_check::{Method, Options, Problem, Verdict};

use crate::support::{Interpolation, binary, files, stdout};

fn certify(problem: &Path) -> Interpolation {
    let mut maxdiff = Command::new(binary("maxdiff"));
    maxdiff.arg("--certify-checks");
    Interpolation::with(maxdiff, problem)
}

#[test]
fn certificates_of_checks_are_valid_and_match_their_snapshots() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _guard = settings.bind_to_scope();
    for path in files("problems/checks", "smt2") {
        let (run, problem) = (certify(&path), Problem::read(&fs::read(&path).unwrap(), None).unwrap());
        let statuses: Vec<_> = run.output.lines().collect();
        assert_eq!(statuses.len(), run.certificates.len(), "{}", path.display());
        for ((certificate, bytes), status) in run.certificates.iter().zip(run.bytes()).zip(statuses) {
            let verdict = maxdiff_check::check(&bytes, &Options::default().problem(&problem).method(Method::Both));
            assert!(matches!(&verdict, Verdict::Valid(answer) if answer == status), "{certificate:?}: {verdict:?}");
            let name = format!("checks-{}", certificate.file_stem().unwrap().to_str().unwrap());
            insta::assert_snapshot!(name, maxdiff_check::show(&bytes).unwrap());
        }
    }
}

#[test]
fn the_flag_changes_no_answer_and_no_certificate_of_interpolants() {
    for path in files("problems", "smt2") {
        let (plain, certified) = (Interpolation::of(&path), certify(&path));
        assert_eq!(plain.output, certified.output, "{}", path.display());
        let format = |bytes: &Vec<u8>| maxdiff_certs::format3::decode(bytes).unwrap().0;
        let (of_checks, others): (Vec<_>, Vec<_>) = certified.bytes().into_iter().partition(|bytes| format(bytes) == 3);
        assert_eq!(others, plain.bytes(), "{}", path.display());
        assert_eq!(of_checks.len(), plain.output.lines().filter(|line| ["sat", "unsat"].contains(line)).count());

        let mut checker = Command::new(binary("maxdiff-check"));
        checker.args(&certified.certificates).args(["--method", "replay", "--problem"]).arg(&path);
        let valid = stdout(&mut checker).lines().filter(|line| line.starts_with("valid ")).count();
        assert_eq!(valid, certified.certificates.len());
    }
}
