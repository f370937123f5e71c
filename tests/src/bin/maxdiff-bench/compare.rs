//! Several solvers on folders of problems.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use maxdiff_tests::traces::{Shape, write_trace};

use crate::measure::{Measurement, Solver, generate, measure};
use crate::{Result, plot, table};

pub fn run(solvers: &[Solver], folders: Vec<PathBuf>, limit: Duration, out: &Path) -> Result<()> {
    let groups = if folders.is_empty() {
        generated(out)?
    } else {
        folders.iter().map(|folder| group(folder)).collect::<Result<_>>()?
    };
    let files: Vec<_> = groups.iter().flat_map(|(_, files)| files.clone()).collect();
    let rows = measure(solvers, &files, limit)?;

    let mut rest = &rows[..];
    let mut sections: Vec<_> = groups
        .iter()
        .map(|(name, files)| (name.as_str(), rest.split_off(..files.len()).expect("a row for each file")))
        .collect();
    if sections.len() > 1 {
        sections.push(("all", &rows));
    }
    let table = table::summary(solvers, &sections);
    print!("{table}");
    fs::write(out.join("table.md"), table)?;
    fs::write(out.join("runs.tsv"), table::runs(solvers, &files, &rows))?;
    plot::cactus(solvers, &rows, limit, &out.join("cactus.svg"))?;
    eprintln!("wrote table.md, runs.tsv and cactus.svg in {}", out.display());
    match files.iter().zip(&rows).find(|(_, row)| disagree(row)) {
        Some((file, _)) => Err(format!("the solvers disagree on whether {} is satisfiable", file.display()).into()),
        None => Ok(()),
    }
}

fn disagree(row: &[Measurement]) -> bool {
    let statuses: Vec<_> = row.iter().flat_map(|run| &run.answers).map(|answers| &answers.statuses).collect();
    statuses.windows(2).any(|pair| pair[0] != pair[1])
}

/// The name of a folder, and the scripts in and below it.
pub fn group(folder: &Path) -> Result<(String, Vec<PathBuf>)> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(&folder).map_err(|error| format!("{}: {error}", folder.display()))? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                pending.push(entry.path());
            } else if entry.path().extension().is_some_and(|extension| extension == "smt2") {
                files.push(entry.path());
            }
        }
    }
    if files.is_empty() {
        return Err(format!("{} has no .smt2 file", folder.display()).into());
    }
    files.sort();
    Ok((folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned(), files))
}

fn generated(out: &Path) -> Result<Vec<(String, Vec<PathBuf>)>> {
    let families = [("path", Shape::Path, 8), ("unrolling", Shape::Unrolling, 2), ("pair", Shape::Pair, 2)];
    let family = |(name, shape, stride): (&str, Shape, usize)| {
        let files = (1..=8).map(|k| k * stride).map(|steps| {
            generate(out.join(format!("{name}/{steps:02}.smt2")), |file| write_trace(file, shape, steps, steps as u64))
        });
        Ok((name.to_owned(), files.collect::<Result<_>>()?))
    };
    families.into_iter().map(family).collect()
}
