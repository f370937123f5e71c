//! How time and memory grow with the length of a trace, and with the number of queries in a script.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::Path;
use std::time::Duration;

use maxdiff_tests::traces::{Loop, Shape, write_loop, write_queries, write_rounds, write_trace};

use crate::Result;
use crate::measure::{Measurement, Solver, generate, measure};

const HEADER: &str = "\
| Input | Time | Ratio | Peak memory | Ratio | Interpolants' size | Ratio |
|---|--:|--:|--:|--:|--:|--:|
";

/// The sizes of each kind of input.
#[derive(clap::Args)]
pub struct Sizes {
    /// The lengths of the traces and loops
    #[arg(long, value_delimiter = ',', default_value = "20,200,2000")]
    steps: Vec<usize>,
    /// The lengths of the scripts. Those that only check have ten times as many rounds
    #[arg(long, value_delimiter = ',', default_value = "1000,10000")]
    queries: Vec<usize>,
}

pub fn run(maxdiff: Solver, Sizes { steps, queries }: &Sizes, limit: Duration, out: &Path) -> Result<()> {
    let (mut families, mut files) = (Vec::new(), Vec::new());
    let mut add =
        |unit: &'static str, counts: Vec<usize>, write: &dyn Fn(&mut BufWriter<File>, usize) -> io::Result<()>| {
            for &count in &counts {
                let path = out.join(format!("growth/{count}-{}.smt2", unit.replace(' ', "-")));
                files.push(generate(path, |file| write(file, count))?);
            }
            families.push((unit, counts));
            Result::Ok(())
        };
    add("steps", steps.clone(), &|file, count| write_trace(file, Shape::Path, count, 0))?;
    add("queries", queries.clone(), &|file, count| write_queries(file, count))?;
    add("rounds", queries.iter().map(|count| 10 * count).collect(), &|file, count| write_rounds(file, count))?;
    let units = ["writes", "choices", "choices in one assertion", "writes with checks"];
    for (unit, kind) in units.into_iter().zip(Loop::ALL) {
        add(unit, steps.clone(), &|file, count| write_loop(file, kind, count))?;
    }
    let runs: Vec<_> = measure(&[maxdiff], &files, limit)?.into_iter().flatten().collect();
    let (mut table, mut rest) = (HEADER.to_owned(), &runs[..]);
    for (unit, counts) in families {
        table += &lines(unit, &counts, rest.split_off(..counts.len()).expect("a run for each file"));
    }
    print!("{table}");
    Ok(fs::write(out.join("growth.md"), table)?)
}

/// A line for each run, with each figure's ratio to that of the line before.
fn lines(unit: &str, counts: &[usize], runs: &[Measurement]) -> String {
    let (mut text, mut before) = (String::new(), None::<[f64; 3]>);
    for (count, Measurement { seconds, megabytes, answers, .. }) in counts.iter().zip(runs) {
        let figures = answers.as_ref().ok().map(|answers| [*seconds, *megabytes, answers.size as f64]);
        let [time, memory, growth] = [0, 1, 2].map(|k| {
            figures
                .zip(before)
                .filter(|pair| pair.1[k] > 0.0)
                .map(|(now, before)| format!("{:.1}", now[k] / before[k]))
                .unwrap_or_default()
        });
        let size = answers.as_ref().map_or_else(String::clone, |answers| answers.size.to_string());
        text += &format!(
            "| {count} {unit} | {seconds:.3} s | {time} | {megabytes:.1} MB | {memory} | {size} | {growth} |\n"
        );
        before = figures;
    }
    text
}
