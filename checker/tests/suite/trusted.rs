//! What a user must trust stays small enough to read in a day.

use std::fs;
use std::path::Path;

/// What the docs say that the files of both formats, and those of format 2 alone, stay within. The project's budgets are
/// 3,400 for format 1 and 1,200 for all of format 2. The code is over both, as docs/certificates.md says.
const SHARED: usize = 4_750;
const FORMAT_2: usize = 1_150;

/// The lines of code in the files of both formats, and in those that only format 2 needs.
fn lines_of_code(path: &Path) -> (usize, usize) {
    if ["src/inspect", "solver/hints", "help.txt", "tests.rs"].iter().any(|untrusted| path.ends_with(untrusted)) {
        return (0, 0);
    }
    let (first, second) = if path.is_dir() {
        let counts = fs::read_dir(path).unwrap().map(|entry| lines_of_code(&entry.unwrap().path()));
        counts.fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1))
    } else {
        let text = fs::read_to_string(path).unwrap();
        (text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count(), 0)
    };
    let is_format_2 =
        ["format2", "words", "datatypes", "products", "theories"].iter().any(|name| path.file_stem().unwrap() == *name);
    if is_format_2 { (0, first + second) } else { (first, second) }
}

#[test]
fn the_trusted_code_is_as_small_as_the_docs_say() {
    let checker = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (format, checks) = (lines_of_code(&checker.join("../certs/src")), lines_of_code(&checker.join("src")));
    let (first, second) = (format.0 + checks.0, format.1 + checks.1);
    println!("trusted lines: {first} in the files of both formats, and {second} in those of format 2 alone");
    assert!(format.0 > 0 && checks.0 > 0 && first <= SHARED && second <= FORMAT_2);
}
