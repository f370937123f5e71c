//! Many certificates at once: finding them in folders, and working on them in parallel.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::{fs, io, thread};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::io::{Failure, wrong_path};

/// The paths, each folder replaced by the `.cert` files in and below it. A folder without any is an error, so that a
/// run that wrote no certificates cannot pass for one whose certificates are valid.
pub fn certificates(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        let failure = |error: io::Error| wrong_path(path, error);
        if fs::metadata(path).map_err(failure)?.is_dir() {
            let found = search(path, "cert", Links::Ignored).map_err(failure)?;
            if found.is_empty() {
                return Err(wrong_path(path, "no .cert files in this folder"));
            }
            files.extend(found);
        } else {
            files.push(path.clone());
        }
    }
    Ok(files)
}

/// What a search does with a link to a folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Followed,
    Ignored,
}

/// The files with this extension in and below a folder. Each folder is entered once, by its own name if it can be.
pub fn search(folder: &Path, extension: &str, links: Links) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut folders, mut seen) = (Vec::new(), VecDeque::from([folder.to_owned()]), HashSet::new());
    while let Some(folder) = folders.pop_front() {
        if !seen.insert(fs::canonicalize(&folder)?) {
            continue;
        }
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if kind.is_dir() {
                folders.push_front(path);
            } else if kind.is_symlink() && links == Links::Followed && path.is_dir() {
                folders.push_back(path);
            } else if path.extension().is_some_and(|own| own == extension) {
                files.push(path);
            }
        }
    }
    files.sort_by_cached_key(|path| by_number(path));
    Ok(files)
}

/// A key by which `run-999.cert` comes before `run-1000.cert`.
fn by_number(path: &Path) -> (String, usize, PathBuf) {
    let stem = path.with_extension("").to_string_lossy().into_owned();
    let prefix = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    (prefix.to_owned(), stem.len() - prefix.len(), path.to_owned())
}

/// Does `work` on the files in parallel, and gives each result to `report` in the order of the files. A terminal shows
/// a progress bar meanwhile.
pub fn in_order<T: Send>(files: &[PathBuf], work: impl Fn(&Path) -> T + Sync, mut report: impl FnMut(T)) {
    if let [file] = files {
        return report(work(file));
    }
    let style = ProgressStyle::with_template("checking {wide_bar} {pos}/{len} {elapsed}").expect("a valid template");
    let bar = ProgressBar::new(files.len() as u64).with_style(style);
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        // The bridge hands files out in order, so few results wait for an earlier one.
        let jobs = files.iter().enumerate().par_bridge();
        scope.spawn(|| jobs.for_each_with(sender, |sender, (position, file)| _ = sender.send((position, work(file)))));
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        for (position, result) in receiver {
            bar.inc(1);
            waiting.insert(position, result);
            while let Some(result) = waiting.remove(&next) {
                bar.suspend(|| report(result));
                next += 1;
            }
        }
    });
    bar.finish_and_clear();
}
