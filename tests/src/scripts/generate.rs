//! A script is a few scenes, each of which asserts a contradiction and asks about it, with disturbances anywhere.
//!
//! Most contradictions hold only under one meaning of a name, or under one assumption, and the disturbances that go
//! with each give that name another meaning or try to. So a misreading turns a satisfiable query into an answered one.

use fastrand::Rng;

struct Theme {
    /// What the scene declares for itself.
    setting: &'static [&'static str],
    sides: [&'static str; 2],
    check: &'static str,
    disturbances: &'static [&'static str],
}

const CHECK: &str = "(check-sat)";

const THEMES: &[Theme] = &[
    Theme {
        setting: &[],
        sides: ["(< x y 0)", "(> x 0)"],
        check: CHECK,
        disturbances: &[
            "(declare-const x Int)",
            "(declare-const x Real)",
            "(declare-fun |x| () Int)",
            "(define-const x Int 7)",
            "(declare-const -1 Int)",
        ],
    },
    Theme {
        setting: &[],
        sides: ["(= y (rem x 2))", "(< y 0)"],
        check: CHECK,
        disturbances: &[
            "(declare-fun rem (Int Int) Int)",
            "(declare-fun rem (Int Nat) Int)",
            "(define-fun rem ((m Int) (n Int)) Int (- m n))",
            "(define-fun rem ((m Int) (n Int)) Int (ite (exists ((k Int)) (< k m)) m n))",
            "(define-fun-rec rem ((m Int) (n Int)) Int m)",
            "(define-funs-rec ((rem ((m Int) (n Int)) Int)) (m))",
            "(declare-const rem Int)",
        ],
    },
    Theme { setting: &[], sides: ["(= y (len a))", "(< y 0)"], check: CHECK, disturbances: LENGTHS },
    Theme {
        setting: &[],
        sides: ["(let ((len 0)) (= y (+ len (len a))))", "(< y (- 1))"],
        check: CHECK,
        disturbances: LENGTHS,
    },
    Theme {
        setting: &["(define-fun q () Bool (and p (< y 0)))"],
        sides: ["(=> p (< x 0))", "(> x 0)"],
        check: "(check-sat-assuming (p))",
        disturbances: &[
            "(check-sat-assuming (q))",
            "(check-sat-assuming ((not p)))",
            "(check-sat-assuming ((forall ((k Int)) (= k k))))",
            "(check-sat-assuming p)",
            "(check-sat-assuming ())",
            "(check-sat (not p))",
            "(check-sat)",
            "(assert true)",
            "(assert (exists ((k Int)) (< k y)))",
            "(pop 0)",
        ],
    },
    Theme {
        setting: &["(declare-fun f (Real) Int)"],
        sides: ["(= (f 1.0) 0)", "(= (f 1) 1)"],
        check: CHECK,
        disturbances: &["(declare-fun f (Int) Int)", "(declare-fun f (Real) Int)", "(define-fun f ((k Int)) Int k)"],
    },
    Theme {
        setting: &["(declare-const w Int)", "(define-fun c () Int w)"],
        sides: ["(< c 0)", "(> (+ c w) 0 (- w c 1))"],
        check: CHECK,
        disturbances: &[
            "(declare-const w Int)",
            "(define-fun w () Int 7)",
            "(define-fun c () Int w)",
            "(define-fun c () Int y)",
            "(set-option :global-declarations true)",
            "(get-value ((! y :named c)))",
        ],
    },
    Theme {
        setting: &["(declare-sort U 0)", "(declare-const u U)", "(declare-const m (Array Int U))"],
        sides: ["(= m ((as const (Array Int U)) u))", "(distinct (select m x) (select m y) u)"],
        check: CHECK,
        disturbances: &[
            "(declare-sort U 0)",
            "(declare-sort U 1)",
            "(define-sort U () Int)",
            "(declare-sort Int 0)",
            "(define-sort Array (I E) E)",
            "(declare-const const Int)",
            "(declare-const @diff Int)",
        ],
    },
    Theme {
        setting: &["(declare-const z Int)"],
        sides: ["(= x (+ y y))", "(= (+ x (to_int 1.0)) (+ z z))"],
        check: CHECK,
        disturbances: &["(declare-fun mod (Int Int) Int)", "(declare-const to_int Int)", "(declare-const div Bool)"],
    },
    Theme {
        setting: &[],
        sides: ["(and p (implies p (< x -1)))", "(let ((y x) (x y)) (iff (> y 0) true))"],
        check: CHECK,
        disturbances: &[
            "(declare-fun implies (Bool Bool) Bool)",
            "(define-fun-rec iff ((l Bool) (r Bool)) Bool true)",
            "(declare-const -1 Int)",
            "(declare-const |-1| Nat)",
            "(declare-fun interp (Bool) Bool)",
            "(define-fun-rec interp ((l Bool)) Bool true)",
        ],
    },
    Theme {
        setting: &["(declare-const s (_ BitVec 4))", "(declare-const t (_ BitVec 4))"],
        sides: ["(bvult s (bvlshr t #x2))", "(bvuge s (_ bv3 4))"],
        check: CHECK,
        disturbances: &[
            "(declare-fun bvlshr ((_ BitVec 4) (_ BitVec 4)) (_ BitVec 4))",
            "(declare-fun bvlshr ((_ BitVec 4) (_ BitVec 0)) (_ BitVec 4))",
            "(define-fun-rec bvuge ((l (_ BitVec 4)) (r (_ BitVec 4))) Bool true)",
            "(declare-const bvule Int)",
            "(declare-const bv3 (_ BitVec 4))",
            "(declare-const s (_ BitVec 8))",
            "(declare-sort BitVec 1)",
        ],
    },
    Theme {
        setting: &["(declare-datatype D ((on) (off)))", "(declare-const d D)"],
        sides: ["(not (is-on d))", "(match d ((off false) (other true)))"],
        check: CHECK,
        disturbances: &[
            "(declare-datatype D ((on) (off) (both)))",
            "(declare-datatype D ((on) (off (why D)) (other)))",
            "(declare-datatype D ((on (next D))))",
            "(declare-datatype E ((off) (is-on (of D))))",
            "(declare-sort D 0)",
            "(declare-fun is-on (D) Bool)",
            "(define-fun-rec is-on ((e D)) Bool false)",
            "(declare-const off Int)",
            "(set-option :global-declarations true)",
        ],
    },
    Theme {
        setting: &[
            "(declare-datatypes ((L 1)) ((par (T) ((none) (more (first T) (rest (L T)))))))",
            "(declare-const l (L Int))",
            "(declare-const k Int)",
        ],
        sides: ["(= l (more k (as none (L Int))))", "((_ is more) (rest l))"],
        check: CHECK,
        disturbances: &[
            "(declare-fun rest ((L Int)) (L Int))",
            "(declare-const none Int)",
            "(declare-const first Nat)",
            "(declare-sort L 1)",
            "(define-sort L (T) T)",
            "(declare-sort Int 0)",
            "(declare-datatype M ((more (t!1 Int))))",
        ],
    },
    Theme {
        setting: &[],
        sides: ["(= y (* x x))", "(< y (abs (- x x)))"],
        check: CHECK,
        disturbances: &["(declare-fun * (Int Int) Int)", "(assert (= (div y x) 2))", "(define-const x Int 3)"],
    },
];

const LENGTHS: &[&str] = &[
    "(declare-fun len ((Array Int Int)) Int)",
    "(declare-const len Int)",
    "(define-fun len ((b (Array Int Int))) Int (select b 0))",
    "(define-fun len ((b (Array Int Int))) Int (selcet b 0))",
    "(define-fun-rec len ((b (Array Int Int))) Int (- 5))",
    "(declare-datatypes ((Row 0)) (((row (len String)))))",
    "(assert (! (exists ((k Int)) (< k y)) :named len))",
];

const SYMBOLS: [&str; 4] =
    ["(declare-const x Int)", "(declare-const y Int)", "(declare-const p Bool)", "(declare-const a (Array Int Int))"];

const LOGICS: &[&str] = &["ALL", "ALL", "QF_ARDLIA", "QF_ARDLIA", "QF_AUFLIA", "QF_ARDLRA", "QF_UFLRA"];

const GLOBAL: &[&str] = &[
    "(set-option :global-declarations true)",
    "(set-option :global-declarations false)",
    "(set-option :global-declarations 1)",
    "(set-option :global-declarations yes)",
    "(set-option :global-decls true)",
];

const ANYWHERE: &[&str] = &[
    "(push 1)",
    "(push 2)",
    "(pop 1)",
    "(pop 3)",
    "(pop)",
    "(psuh 1)",
    "(reset-assertions)",
    "(reset)",
    "(set-logic QF_ARDLIA)",
    "(set-logic ALL)",
    "(set-option :interpolant-strength weak)",
    "(set-option :print-terms-cse false)",
    "(set-option :no-such-option 1)",
    "(set-option :timeout soon)",
    "(set-info :source |a (pop 1) \"b|)",
    "(echo \"(assert false) |\")",
    "(get-model)",
    "(get-unsat-core)",
    "(simplify (< x y))",
    "(assert (> y (- 9)))",
    "(assert (forall ((k Int)) (< y (+ y 1))))",
    "(assert (! (< y 9) :named A0))",
    "(assert (! (< y 9) :interpolation-group g))",
    "(assert oops)",
    "(declare-const I Bool)",
    "(define-fun-rec I () Bool true)",
    ")",
];

/// The commands of the script with this seed.
pub fn generate(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let mut script: Vec<String> = Vec::new();
    if rng.u8(..4) == 0 {
        script.push(pick(&mut rng, GLOBAL).to_owned());
    }
    if rng.u8(..4) > 0 {
        script.push(format!("(set-logic {})", pick(&mut rng, LOGICS)));
    }
    script.extend(SYMBOLS.map(str::to_owned));
    for number in 0..rng.usize(1..4) {
        let theme = &THEMES[rng.usize(..THEMES.len())];
        let number = rng.usize(number.saturating_sub(1)..=number);
        let mut scene = scene(&mut rng, theme, number);
        for _ in 0..rng.usize(..3) {
            // Half of them come first, where a declaration matters most.
            let place = if rng.bool() { 0 } else { rng.usize(..scene.len()) };
            scene.splice(place..place, disturbance(&mut rng, theme));
        }
        let is_scoped = rng.u8(..5) > 0;
        script.extend(is_scoped.then(|| "(push 1)".to_owned()));
        script.extend(scene);
        script.extend(is_scoped.then(|| "(pop 1)".to_owned()));
    }
    script
}

fn scene(rng: &mut Rng, theme: &Theme, number: usize) -> Vec<String> {
    let ([first, second], a, b) = (theme.sides, format!("A{number}"), format!("B{number}"));
    let mut scene: Vec<_> = theme.setting.iter().map(|&command| command.to_owned()).collect();
    let first_asserted = format!("(assert (! {first} :named {a} :interpolation-group g))");
    let query = match rng.u8(..12) {
        0 => format!("(get-interpolant {first} {second})"),
        1 => format!("(compute-interpolant {first} true {second})"),
        2 => format!("(compute-interpolant (and {second} (interp {first})))"),
        3 => {
            scene.push(first_asserted);
            format!("(get-interpolant I (not {second}))")
        }
        spelling => {
            scene.extend([first_asserted, format!("(assert (! {second} :named {b}))"), theme.check.to_owned()]);
            match spelling {
                4 | 5 => format!("(get-interpolant {a} {b})"),
                6 => "(get-interpolant (g))".to_owned(),
                7 => format!("(get-interpolant ({a}))"),
                8 => "(get-interpolants)".to_owned(),
                _ => format!("(get-interpolants {a} {b})"),
            }
        }
    };
    scene.push(query);
    scene
}

fn disturbance(rng: &mut Rng, theme: &Theme) -> Vec<String> {
    let command = if rng.u8(..3) == 0 { pick(rng, ANYWHERE) } else { pick(rng, theme.disturbances) };
    let commands = match rng.u8(..10) {
        0 | 1 => vec!["(push 1)", command, "(pop 1)"],
        2 => vec!["(push 1)", command, pick(rng, GLOBAL), pick(rng, theme.disturbances), "(pop 1)"],
        3 => return vec![damaged(rng, command)],
        _ => vec![command],
    };
    commands.into_iter().map(str::to_owned).collect()
}

/// The command with a slip that leaves its parentheses balanced.
fn damaged(rng: &mut Rng, command: &str) -> String {
    match (rng.u8(..3), command.strip_suffix(')')) {
        (0, Some(rest)) if !rest.is_empty() => format!("{rest} extra)"),
        (1, _) => command.replacen("Int", "int", 1),
        _ => command.replacen('e', "E", 1),
    }
}

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}
