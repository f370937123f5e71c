//! Random rows of loops over arrays. Each leaves `slope·k + offset` in cell `k`, so the generator knows the verdict.

use fastrand::Rng;
use maxdiff_horn::{Options, Verdict};

use crate::{solve_and_check, with_engine};

const SEEDS: u64 = 30;
const ARRAYS: [&str; 2] = ["a", "b"];
const BINDINGS: &str = "(a (Array Int Int)) (b (Array Int Int)) (base Int) (n Int) (i Int) (k Int)";

#[derive(Clone, Copy)]
struct Contents {
    slope: i64,
    offset: i64,
}

/// Where a loop starts, while it goes on, and its next value.
struct Counter {
    start: &'static str,
    test: &'static str,
    next: &'static str,
}

const UP: Counter = Counter { start: "0", test: "(< i n)", next: "(+ i 1)" };
const DOWN: Counter = Counter { start: "(- n 1)", test: "(>= i 0)", next: "(- i 1)" };

fn clause(body: &str, head: &str) -> String {
    format!("(assert (forall ({BINDINGS}) (=> {body} {head})))\n")
}

/// What a loop writes at `i`, and what the array then holds.
fn assignment(rng: &mut Rng, contents: [Option<Contents>; 2]) -> (String, Contents) {
    let (slope, offset, source) = (rng.i64(0..3), rng.i64(0..4), rng.usize(..2));
    let own = format!("(+ (* {slope} i) {offset})");
    match contents[source] {
        Some(read) if rng.u8(..4) > 0 => {
            let sum = Contents { slope: read.slope + slope, offset: read.offset + offset };
            (format!("(+ (select {} (+ base i)) {own})", ARRAYS[source]), sum)
        }
        _ => (own, Contents { slope, offset }),
    }
}

/// A program, whose assertion is off by one in its range or in its value if it `has_bug`.
fn script(seed: u64, has_bug: bool) -> String {
    let mut rng = Rng::with_seed(seed);
    let (mut script, mut reached) = (String::new(), "(> n 0)".to_owned());
    let (mut contents, mut target) = ([None; 2], 0);
    for number in 0..rng.usize(1..4) {
        let Counter { start, test, next } = if rng.bool() { UP } else { DOWN };
        let (value, written) = assignment(&mut rng, contents);
        target = rng.usize(..2);
        contents[target] = Some(written);
        let mut arrays = ARRAYS.map(str::to_owned);
        arrays[target] = format!("(store {} (+ base i) {value})", ARRAYS[target]);

        let here = format!("(loop{number} a b base n i)");
        script += &format!("(declare-fun loop{number} ((Array Int Int) (Array Int Int) Int Int Int) Bool)\n");
        script += &clause(&reached, &format!("(loop{number} a b base n {start})"));
        script +=
            &clause(&format!("(and {here} {test})"), &format!("(loop{number} {} base n {next})", arrays.join(" ")));
        reached = format!("(and {here} (not {test}))");
    }
    let Contents { slope, offset } = contents[target].unwrap();
    let (below, offset) = match (has_bug, rng.bool()) {
        (false, _) => ("<", offset),
        (true, false) => ("<=", offset),
        (true, true) => ("<", offset + 1),
    };
    let fact = format!("(= (select {} (+ base k)) (+ (* {slope} k) {offset}))", ARRAYS[target]);
    script + &clause(&format!("(and {reached} (<= 0 k) ({below} k n))"), &fact) + "(check-sat)"
}

#[test]
fn random_loops_are_proved_and_the_bugs_of_their_twins_are_found() {
    for seed in 0..SEEDS {
        for (has_bug, options, verdict) in
            [(false, with_engine("ranges"), Verdict::Safe), (true, Options::default(), Verdict::Unsafe)]
        {
            let script = script(seed, has_bug);
            assert_eq!(solve_and_check(&script, options).verdict, verdict, "seed {seed}\n{script}");
        }
    }
}
