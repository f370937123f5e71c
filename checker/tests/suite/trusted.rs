//! What a user must trust stays small enough to read in a day.

use std::fs;
use std::path::Path;

/// What the docs say that the files of all formats, of format 2 alone and of format 3 alone stay within.
const BOUNDS: [usize; 3] = [4_950, 1_250, 600];

const UNTRUSTED: [&str; 4] = ["src/inspect", "solver/hints", "help.txt", "tests.rs"];

/// The position in [`BOUNDS`] of a file or a folder, which is in one at the position `outer`.
fn row(path: &Path, outer: usize) -> usize {
    match path.file_stem().unwrap().to_str().unwrap() {
        "format3" => 2,
        "format2" | "words" | "datatypes" | "products" | "theories" if outer == 0 => 1,
        _ => outer,
    }
}

fn count_lines_of_code(path: &Path, outer: usize, counts: &mut [usize; 3]) {
    if UNTRUSTED.iter().any(|untrusted| path.ends_with(untrusted)) {
        return;
    }
    let row = row(path, outer);
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| count_lines_of_code(&entry.unwrap().path(), row, counts));
    } else {
        let text = fs::read_to_string(path).unwrap();
        counts[row] += text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count();
    }
}

#[test]
fn the_trusted_code_is_as_small_as_the_docs_say() {
    let (checker, mut counts) = (Path::new(env!("CARGO_MANIFEST_DIR")), [0; 3]);
    for folder in ["../certs/src", "src"] {
        count_lines_of_code(&checker.join(folder), 0, &mut counts);
    }
    let [shared, second, third] = counts;
    println!("trusted lines: {shared} in the files of all formats, {second} in format 2's and {third} in format 3's");
    assert!(counts.iter().zip(BOUNDS).all(|(&count, bound)| 0 < count && count <= bound));
}
