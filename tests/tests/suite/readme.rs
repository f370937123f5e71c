//! The examples of the README and of the page on the algorithm. Each fenced `smt2` block is a script, and the next `text` block is its exact output.

use std::fs;

use crate::support::{Interpolation, root};

/// The language and the contents of each fenced block.
fn blocks(markdown: &str) -> Vec<(&str, String)> {
    let (mut lines, mut blocks) = (markdown.lines(), Vec::new());
    while let Some(language) = lines.find_map(|line| line.strip_prefix("```")) {
        let contents = lines.by_ref().take_while(|line| *line != "```").map(|line| format!("{line}\n"));
        blocks.push((language, contents.collect()));
    }
    blocks
}

#[test]
fn the_examples_print_what_the_readme_says() {
    for page in ["README.md", "docs/algorithm.md"] {
        run_examples(&fs::read_to_string(root().join(page)).unwrap());
    }
}

fn run_examples(page: &str) {
    let (blocks, folder) = (blocks(page), tempfile::tempdir().unwrap());
    let mut blocks = blocks.iter().filter(|(language, _)| ["smt2", "text"].contains(language));
    let mut examples = 0;
    while let Some((_, script)) = blocks.find(|(language, _)| *language == "smt2") {
        let Some(("text", output)) = blocks.next() else { panic!("no output follows this script:\n{script}") };
        examples += 1;
        if script.contains("(set-logic HORN)") {
            let answer = maxdiff_horn::solve(script, &maxdiff_horn::Options::default()).unwrap();
            assert_eq!(format!("{}\n{}\n", answer.status(), answer.model.as_deref().unwrap()), *output);
            continue;
        }
        let problem = folder.path().join("example.smt2");
        fs::write(&problem, script).unwrap();
        let run = Interpolation::of(&problem);
        assert_eq!(run.output, *output, "for this script:\n{script}");
        if script.contains("(get-interpolant") {
            run.check("both");
        }
    }
    assert!(examples > 0, "the page has no smt2 block");
}
