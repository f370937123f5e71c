//! The fuzz targets on seeded edits of the project's own files, with no coverage to guide them.

use std::fs;

use fastrand::Rng;
use maxdiff_tests::fuzz;

use crate::support::{files, seeds};

/// Edited copies of the files in a folder. `split` cuts one into the pieces that are deleted, copied and replaced.
fn edits(folder: &str, extension: &str, split: fn(&[u8]) -> Vec<Vec<u8>>) -> impl Iterator<Item = Vec<u8>> {
    let originals: Vec<_> = files(folder, extension).iter().map(|path| split(&fs::read(path).unwrap())).collect();
    seeds("MAXDIFF_EDITS", 2000).map(move |seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut pieces = rng.choice(&originals).unwrap().clone();
        for _ in 0..rng.u8(1..4) {
            let (position, other) = (rng.usize(..pieces.len()), rng.choice(&originals).unwrap());
            match rng.u8(..6) {
                0 => drop(pieces.remove(position)),
                1 => pieces.insert(position, rng.choice(other).unwrap().clone()),
                2 => pieces[position] = vec![rng.u8(..)],
                3 => pieces[position] = rng.choice(other).unwrap().clone(),
                _ => pieces[position] = rng.choice(&pieces).unwrap().clone(),
            }
        }
        println!("seed {seed}");
        pieces.concat()
    })
}

fn tokens(text: &[u8]) -> Vec<Vec<u8>> {
    let is_word = |byte: &u8| !b"() \n".contains(byte);
    text.chunk_by(|left, right| is_word(left) && is_word(right)).map(<[u8]>::to_vec).collect()
}

#[test]
fn the_interpolator_survives_edited_scripts() {
    assert!(edits("problems", "smt2", tokens).map(|text| fuzz::script(&text)).sum::<usize>() > 0);
}

#[test]
fn the_checker_survives_edited_scripts() {
    for folder in ["problems", "certificates/format-3"] {
        assert!(edits(folder, "smt2", tokens).filter(|text| fuzz::problem(text)).count() > 0);
    }
}

#[test]
fn the_checker_survives_edited_certificates() {
    let bytes = |bytes: &[u8]| bytes.chunks(1).map(<[u8]>::to_vec).collect();
    for folder in ["certificates/format-1", "certificates/format-2", "certificates/format-3"] {
        assert!(edits(folder, "cert", bytes).filter(|bytes| fuzz::certificate(bytes)).count() > 0);
    }
}
