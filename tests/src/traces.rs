//! Traces of an array program, as a verifier sends them: a partition for each step, with many local definitions.
//!
//! The program keeps a count in the first cell of a buffer and works through the cells after it. The last partition
//! claims that the count is too high. Refuting that takes the array axioms at every step.

use std::io::{self, Write};

use fastrand::Rng;

const HEADER: &str =
    "(set-option :print-success false)\n(set-option :produce-interpolants true)\n(set-logic QF_AUFLIA)\n";

/// How much of the program a trace covers, and where it is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One path, cut after every step.
    Path,
    /// All paths of one length, cut after every step.
    Unrolling,
    /// All paths of one length, cut once in the middle.
    Pair,
}

/// Writes a script with one trace.
pub fn write_trace(out: &mut impl Write, shape: Shape, steps: usize, seed: u64) -> io::Result<()> {
    out.write_all(HEADER.as_bytes())?;
    query(out, shape, steps, &mut Rng::with_seed(seed))
}

/// Writes a script with many short paths, each between `push` and `pop`.
pub fn write_queries(out: &mut impl Write, queries: usize) -> io::Result<()> {
    out.write_all(HEADER.as_bytes())?;
    let rng = &mut Rng::with_seed(0);
    for _ in 0..queries {
        writeln!(out, "(push 1)")?;
        query(out, Shape::Path, rng.usize(2..7), rng)?;
        writeln!(out, "(pop 1)")?;
    }
    Ok(())
}

/// A loop of one line, whose reason runs through all of its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loop {
    /// Writes cell after cell, past the one that is then read.
    Writes,
    /// Adds one of two pairs of amounts to two counters.
    Choices,
    /// The same, as one assertion.
    Unnamed,
    /// The writes, with a check between `push` and `pop` after each.
    Checks,
}

impl Loop {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Writes, Self::Choices, Self::Unnamed, Self::Checks];
}

/// Writes a script that unrolls a loop.
pub fn write_loop(out: &mut impl Write, kind: Loop, steps: usize) -> io::Result<()> {
    out.write_all(HEADER.as_bytes())?;
    let writes = matches!(kind, Loop::Writes | Loop::Checks);
    let step = |j: usize, k: usize| match (writes, k) {
        (true, 0) => "(and (< base_0 i_0) (= (select heap_0 base_0) 3))".to_owned(),
        (true, _) => format!("(and (= heap_{k} (store heap_{j} i_{j} 0)) (= i_{k} (+ i_{j} 2)))"),
        (false, 0) => "(<= base_0 i_0)".to_owned(),
        (false, _) => format!(
            "(or (and (= i_{k} (+ i_{j} 5)) (= base_{k} (+ base_{j} 1))) (and (= i_{k} (+ i_{j} 2)) (= base_{k} (+ base_{j} 2))))"
        ),
    };
    let end = |k: usize| if writes { format!("(< (select heap_{k} base_0) 3)") } else { format!("(< i_{k} base_{k})") };
    let mut unnamed = String::new();
    for k in 0..=steps {
        declare(out, "(Array Int Int)", &["heap"], k)?;
        declare(out, "Int", &["base", "i"], k)?;
        match (kind, step(k.saturating_sub(1), k)) {
            (Loop::Unnamed, step) => unnamed += &step,
            (Loop::Checks, step) => writeln!(out, "(assert {step}) (push 1) (assert {}) (check-sat) (pop 1)", end(k))?,
            (_, step) => writeln!(out, "(assert (! {step} :named step{k}))")?,
        }
    }
    let names = match kind {
        Loop::Checks => return Ok(()),
        Loop::Unnamed => writeln!(out, "(assert (! (and {unnamed}) :named all))").map(|()| "all ".to_owned())?,
        _ => (0..=steps).map(|k| format!("step{k} ")).collect(),
    };
    writeln!(out, "(assert (! {} :named end))\n(check-sat)\n(get-interpolants {names}end)", end(steps))
}

/// Writes a script with many rounds of `push`, a check of something new, and `pop`.
pub fn write_rounds(out: &mut impl Write, rounds: usize) -> io::Result<()> {
    writeln!(out, "{HEADER}(declare-const a (Array Int Int)) (declare-const i Int) (assert (< 0 (select a i) 10))")?;
    (0..rounds).try_for_each(|k| {
        writeln!(out, "(push 1) (declare-const j{k} Int) (assert (= (select a j{k}) {k} (+ i 1))) (check-sat) (pop 1)")
    })
}

fn query(out: &mut impl Write, shape: Shape, steps: usize, rng: &mut Rng) -> io::Result<()> {
    for k in 0..=steps {
        declare(out, "(Array Int Int)", &["heap"], k)?;
        declare(out, "Int", &["base", "i", "sum"], k)?;
    }
    writeln!(out, "(assert (! (and (= (select heap_0 base_0) 0) (>= i_0 0) (> base_0 0) (= sum_0 0)) :named step0))")?;
    let mut highest = 0;
    for k in 1..=steps {
        declare(out, "Int", &["offset", "address", "old", "bonus", "value", "input", "count"], k)?;
        declare(out, "Bool", &["found", "entered", "left"], k)?;
        let (amount, counts) = (rng.u32(1..4), rng.u8(..3) == 0);
        let (j, wanted) = (k - 1, rng.u32(32..127));
        let write = format!("(= heap_{k} (store heap_{j} address_{k} value_{k}))");
        let count = format!("(= heap_{k} (store heap_{j} base_{j} (+ count_{k} bonus_{k})))");
        let effect = match shape {
            Shape::Path if counts => count,
            Shape::Path => write,
            Shape::Unrolling | Shape::Pair => {
                format!("(or (and found_{k} {count}) (and (< input_{k} {wanted}) {write}))")
            }
        };
        highest += if counts || shape != Shape::Path { amount } else { 0 };
        writeln!(
            out,
            "(assert (! (and (= offset_{k} (+ 1 i_{j})) (= address_{k} (+ base_{j} offset_{k})) \
             (= old_{k} (select heap_{j} address_{k})) (= found_{k} (= old_{k} {wanted})) \
             (= bonus_{k} (ite found_{k} {amount} 0)) (= count_{k} (select heap_{j} base_{j})) \
             (or (not entered_{k}) (= value_{k} (+ input_{k} bonus_{k}))) (or (not entered_{k}) {effect}) \
             (or (not (<= address_{k} 0)) (<= base_{j} 0)) (or (not left_{k}) (and left_{k} entered_{k})) left_{k} \
             (= base_{k} base_{j}) (= i_{k} offset_{k}) (= sum_{k} (+ sum_{j} old_{k}))) :named step{k}))"
        )?;
    }
    writeln!(out, "(assert (! (> (select heap_{steps} base_{steps}) {highest}) :named step{}))", steps + 1)?;
    let names: Vec<_> = (0..=steps + 1).map(|k| format!("step{k}")).collect();
    let partitions = match (shape, names.split_at(names.len() / 2)) {
        (Shape::Pair, (a, b)) => format!("(and {}) (and {})", a.join(" "), b.join(" ")),
        _ => names.join(" "),
    };
    writeln!(out, "(check-sat)\n(get-interpolants {partitions})")
}

fn declare(out: &mut impl Write, sort: &str, names: &[&str], step: usize) -> io::Result<()> {
    names.iter().try_for_each(|name| writeln!(out, "(declare-fun {name}_{step} () {sort})"))
}
