//! Certificates of each format, which every later checker must still accept. The files are never written again.

use std::fs;
use std::process::Command;

use maxdiff_certs::format2::{self, Versioned};

use crate::support::{binary, files, root, stdout};

const FOLDERS: [&str; 2] = ["certificates/format-1", "certificates/format-2"];

#[test]
fn stored_certificates_still_check() {
    for folder in FOLDERS.map(|folder| root().join("tests").join(folder)) {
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
