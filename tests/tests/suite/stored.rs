//! Certificates of each format, which every later checker must still accept. The files are never written again.

use std::fs;
use std::process::Command;

use maxdiff_certs::format2::{self, Versioned};
use maxdiff_certs::format3;

use crate::support::{binary, files, root, stdout};

const FOLDERS: [&str; 2] = ["certificates/format-1", "certificates/format-2"];

/// It has the scripts too, and each certificate as JSON.
const FORMAT_3: &str = "certificates/format-3";

#[test]
fn stored_certificates_still_check() {
    for folder in FOLDERS.into_iter().chain([FORMAT_3]).map(|folder| root().join("tests").join(folder)) {
        for method in ["replay", "z3"] {
            let mut checker = Command::new(binary("maxdiff-check"));
            let verdicts = stdout(checker.current_dir(&folder).args([".", "--method", method]));
            assert_eq!(verdicts, fs::read_to_string(folder.join("verdicts.txt")).unwrap());
        }
    }
}

#[test]
fn stored_certificates_are_about_their_problems_and_encode_as_they_did() {
    for path in FOLDERS.into_iter().flat_map(|folder| files(folder, "cert")) {
        let bytes = fs::read(&path).unwrap();
        let encoded = match (format2::decode(&bytes).unwrap(), path.parent().unwrap().ends_with(FOLDERS[0])) {
            (Versioned::One(certificate), true) => maxdiff_certs::encode(&certificate),
            (Versioned::Two(certificate), false) => format2::encode(&certificate),
            _ => panic!("{} has another format than its folder", path.display()),
        };
        assert!(encoded == bytes, "{}", path.display());
        let (stem, _number) = path.file_stem().unwrap().to_str().unwrap().rsplit_once('-').unwrap();
        let problem = root().join(format!("tests/problems/{stem}.smt2"));
        let verdict = stdout(Command::new(binary("maxdiff-check")).arg(&path).arg("--problem").arg(problem));
        assert!(verdict.starts_with("valid "));
    }
}

#[test]
fn stored_certificates_of_format_3_are_a_complete_suite() {
    let mut checker = Command::new(binary("maxdiff-check"));
    let folder = root().join("tests").join(FORMAT_3);
    let verdicts = stdout(checker.current_dir(&folder).args([".", "--problems", ".", "--strict", "--method", "both"]));
    assert_eq!(verdicts, fs::read_to_string(folder.join("verdicts.txt")).unwrap());
}

#[test]
fn stored_certificates_of_format_3_encode_as_they_did() {
    let parse = |json: &str| serde_json::from_str::<serde_json::Value>(json).unwrap();
    for path in files(FORMAT_3, "cert") {
        let (bytes, json) = (fs::read(&path).unwrap(), fs::read_to_string(path.with_extension("json")).unwrap());
        assert!(format3::encode(&format3::decode(&bytes).unwrap().1) == bytes, "{}", path.display());
        assert_eq!(parse(&maxdiff_check::to_json(&bytes).unwrap()), parse(&json));
        assert_eq!(maxdiff_check::diff(&bytes, json.as_bytes(), &Default::default()), Ok(None));
    }
}

#[test]
fn each_claim_is_shown_as_in_its_snapshot() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/format-3");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _guard = settings.bind_to_scope();
    for path in files(FORMAT_3, "cert") {
        let text = maxdiff_check::show(&fs::read(&path).unwrap()).unwrap();
        insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), text);
    }
}
