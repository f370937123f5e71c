//! Random small systems get Spacer's verdict, and a certificate that checks.

use fastrand::Rng;
use maxdiff_horn::{Options, Verdict};
use z3::{Params, SatResult, Solver};

use crate::solve_and_check;

const SEEDS: u64 = 100;
const VARIABLES: [&str; 4] = ["w", "x", "y", "z"];

struct Generator {
    rng: Rng,
    /// By predicate.
    arities: Vec<usize>,
}

impl Generator {
    fn term(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| VARIABLES[self.rng.usize(..VARIABLES.len())]);
        match self.rng.u8(..10) {
            0 | 1 => self.rng.u8(..4).to_string(),
            2 => format!("(+ {a} {})", self.rng.u8(1..3)),
            3 => format!("(- {a} {b})"),
            4 => format!("(ite (< {a} 2) {b} 1)"),
            _ => a.to_owned(),
        }
    }

    fn comparison(&mut self) -> String {
        let relation = ["=", "=", "<=", "<", "distinct"][self.rng.usize(..5)];
        format!("({relation} {} {})", self.term(), self.term())
    }

    fn atom(&mut self, predicate: usize, mut argument: impl FnMut(&mut Self) -> String) -> String {
        let arguments: Vec<_> = (0..self.arities[predicate]).map(|_| argument(self)).collect();
        format!("(P{predicate} {})", arguments.join(" "))
    }

    /// Its head has mostly the variables of its body, so that few predicates hold of everything.
    fn clause(&mut self, head: Option<usize>) -> String {
        let mut body = vec![self.comparison()];
        let mut unused = VARIABLES.iter().cycle();
        for _ in 0..[1, 1, 2][self.rng.usize(..3)] {
            let predicate = self.rng.usize(..self.arities.len());
            body.push(self.atom(predicate, |_| (*unused.next().unwrap()).to_owned()));
        }
        body.push(format!("(or (= y x) {})", if self.rng.bool() { "false".to_owned() } else { self.comparison() }));
        body.push("(<= 0 (- z w) 1)".to_owned());
        let head = head.map_or("false".to_owned(), |predicate| self.atom(predicate, Self::term));
        format!("(assert (forall ((w Int) (x Int) (y Int) (z Int)) (=> (and {}) {head})))\n", body.join(" "))
    }
}

fn script(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let arities: Vec<_> = (0..rng.usize(1..5)).map(|_| rng.usize(1..4)).collect();
    let mut generator = Generator { rng, arities: arities.clone() };
    let mut script = String::new();
    for (predicate, &arity) in arities.iter().enumerate() {
        script += &format!("(declare-fun P{predicate} ({}) Bool)\n", "Int ".repeat(arity));
    }
    script += &format!("(assert {})\n", generator.atom(0, |generator| generator.rng.u8(..3).to_string()));
    for position in 0..2 * arities.len() + 1 {
        script += &generator.clause(Some(position % arities.len()));
    }
    script + &generator.clause(None)
}

fn spacer(script: &str) -> SatResult {
    let solver = Solver::new_for_logic("HORN").unwrap();
    let mut limit = Params::new();
    limit.set_u32("rlimit", 2_000_000);
    solver.set_params(&limit);
    solver.from_string(script);
    solver.check()
}

#[test]
fn random_systems_agree_with_spacer() {
    let (mut safe, mut not_safe) = (0, 0);
    for seed in 0..SEEDS {
        let script = script(seed);
        let mut options = Options::default();
        options.resource_limit = Some(50_000);
        let answer = solve_and_check(&format!("{script}(check-sat)"), options);
        match (answer.verdict, spacer(&script)) {
            (Verdict::Safe, SatResult::Sat) => safe += 1,
            (Verdict::Unsafe, SatResult::Unsat) => not_safe += 1,
            (Verdict::Unknown(_), _) | (_, SatResult::Unknown) => {}
            (ours, theirs) => panic!("seed {seed}: {ours:?}, but Spacer says {theirs:?}\n{script}"),
        }
    }
    assert!(safe >= SEEDS / 5 && not_safe >= SEEDS / 5 && safe + not_safe >= SEEDS * 9 / 10, "{safe} and {not_safe}");
}
