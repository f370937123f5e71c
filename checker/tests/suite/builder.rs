//! Builds certificates from text, literally: nothing is shared, coerced or checked.
//!
//! `3` and `-3` are Int numerals, and `3.0` and `5/2` Real ones. A symbol that was not declared is declared by its
//! first letter: `p q r` are Bool, `u v w` Real, `a b c` arrays, `f g` functions from Int to Int, and others Int.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::{env, fmt, fs};

use maxdiff_certs::*;
use maxdiff_check::{ErrorKind, Method, Options, Problem, Verdict, check};

#[derive(Clone, Debug)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

impl Sexp {
    pub fn parse(text: &str) -> Self {
        let mut stack = vec![Vec::new()];
        for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            let item = match token {
                "(" => {
                    stack.push(Vec::new());
                    continue;
                }
                ")" => Self::List(stack.pop().unwrap()),
                _ => Self::Atom(token.to_owned()),
            };
            stack.last_mut().unwrap().push(item);
        }
        assert_eq!((stack.len(), stack[0].len()), (1, 1), "not one form: {text}");
        stack[0].remove(0)
    }

    /// The head and the arguments. An atom, `(as ...)` and `(_ ...)` are their own heads.
    pub fn split(&self) -> (&Self, &[Self]) {
        match self {
            Self::List(items) if !matches!(items[0].to_string().as_str(), "as" | "_") => (&items[0], &items[1..]),
            _ => (self, &[]),
        }
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(word) => write!(f, "{word}"),
            Self::List(items) => write!(f, "({})", items.iter().map(Self::to_string).collect::<Vec<_>>().join(" ")),
        }
    }
}

#[derive(Clone)]
pub struct Builder {
    pub cert: Certificate,
}

impl Builder {
    pub fn new(theory: Theory) -> Self {
        let cert = Certificate {
            theory,
            sorts: vec![],
            symbols: vec![],
            terms: vec![],
            background: vec![],
            partitions: vec![],
            names: vec![],
            sub_interpolants: vec![],
            implications: vec![],
        };
        Self { cert }
    }

    /// `user:Int` is a declared sort that is called `Int`.
    pub fn sort(&mut self, text: &str) -> SortId {
        let form = Sexp::parse(text);
        let (head, args) = form.split();
        let args: Vec<SortId> = args.iter().map(|arg| self.sort(&arg.to_string())).collect();
        self.cert.sorts.push(match head.to_string().as_str() {
            "Bool" => Sort::Bool,
            "Int" => Sort::Int,
            "Real" => Sort::Real,
            "Array" => Sort::Array(args[0], args[1]),
            name => Sort::Free(name.trim_start_matches("user:").to_owned(), args),
        });
        SortId(self.cert.sorts.len() as u32 - 1)
    }

    /// The last of `sorts` is the result. In terms, `user:+` is a declared symbol that is called `+`.
    pub fn declare(&mut self, name: &str, sorts: &[&str]) -> SymbolId {
        let mut parameters: Vec<SortId> = sorts.iter().map(|sort| self.sort(sort)).collect();
        let result = parameters.pop().unwrap();
        self.cert.symbols.push(Symbol { name: name.to_owned(), parameters, result });
        SymbolId(self.cert.symbols.len() as u32 - 1)
    }

    pub fn rename(&mut self, old: &str, new: &str) {
        self.cert.symbols.iter_mut().find(|symbol| symbol.name == old).unwrap().name = new.to_owned();
    }

    pub fn name(&mut self, name: &str, definition: &str) {
        let definition = self.term(definition);
        self.cert.names.push(DiffName { name: name.to_owned(), definition });
    }

    pub fn push(&mut self, op: Op, args: &[TermId]) -> TermId {
        self.cert.terms.push(Term { op, args: args.to_vec() });
        TermId(self.cert.terms.len() as u32 - 1)
    }

    pub fn term(&mut self, text: &str) -> TermId {
        self.form(&Sexp::parse(text))
    }

    pub fn terms(&mut self, texts: &[&str]) -> Vec<TermId> {
        texts.iter().map(|text| self.term(text)).collect()
    }

    fn form(&mut self, form: &Sexp) -> TermId {
        let (head, args) = form.split();
        let args: Vec<TermId> = args.iter().map(|arg| self.form(arg)).collect();
        let op = match head {
            Sexp::Atom(word) => self.op(word),
            Sexp::List(items) => match (items[1].to_string().as_str(), items[2].to_string()) {
                ("diff", n) => Op::IteratedDiff(n.parse().unwrap()),
                ("const", sort) => Op::Const(self.sort(&sort)),
                ("empty", sort) => Op::Empty(self.sort(&sort)),
                ("undef", sort) => Op::Undef(self.sort(&sort)),
                _ => panic!("unknown function {head}"),
            },
        };
        self.push(op, &args)
    }

    fn op(&mut self, word: &str) -> Op {
        use Op::*;
        let words = "true false not and or => xor = distinct ite + - * / div mod abs to_real to_int is_int divisible \
                     <= < >= > select store @diff diff len";
        let ops = [
            True, False, Not, And, Or, Implies, Xor, Eq, Distinct, Ite, Add, Sub, Mul, RealDiv, Div, Mod, Abs, ToReal,
            ToInt, IsInt, Divisible, Le, Lt, Ge, Gt, Select, Store, Witness, Diff, Len,
        ];
        if let Some((_, op)) = words.split(' ').zip(ops).find(|(name, _)| *name == word) {
            return op;
        }
        if word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) {
            return if word.contains(['.', '/']) { Real(word.replace(".0", "")) } else { Int(word.to_owned()) };
        }
        if let Some(position) = self.cert.names.iter().position(|diff| diff.name == word) {
            return Name(position as u32);
        }
        let name = word.trim_start_matches("user:");
        if let Some(position) = self.cert.symbols.iter().position(|symbol| symbol.name == name) {
            return Apply(SymbolId(position as u32));
        }
        let sorts: &[&str] = match name.as_bytes()[0] {
            b'p'..=b'r' => &["Bool"],
            b'u'..=b'w' => &["Real"],
            b'a'..=b'c' if self.cert.theory == Theory::MaxdiffLra => &["(Array Real Int)"],
            b'a'..=b'c' => &["(Array Int Int)"],
            b'f' | b'g' => &["Int", "Int"],
            _ => &["Int"],
        };
        Apply(self.declare(name, sorts))
    }

    /// A rule's name in JSON and its terms, as in `(above_diff a b i)`.
    pub fn instance(&mut self, text: &str) -> Instance {
        let form = Sexp::parse(text);
        let (rule, args) = form.split();
        let ids: Vec<TermId> = args.iter().map(|arg| self.form(arg)).collect();
        match (rule.to_string().as_str(), &ids[..]) {
            ("read_written", &[a, i, e]) => Instance::ReadWritten { a, i, e },
            ("read_unwritten", &[a, i, e, j]) => Instance::ReadUnwritten { a, i, e, j },
            ("read_constant", &[a, i]) => Instance::ReadConstant { a, i },
            ("differ_at_diff", &[a, b]) => Instance::DifferAtDiff { a, b },
            ("few_writes", &[a, distinct]) => Instance::FewWrites { a, distinct },
            ("above_diff", &[a, b, i]) => Instance::AboveDiff { a, b, i },
            ("diff_of_equal", &[a, b]) => Instance::DiffOfEqual { a, b },
            ("diff_not_negative", &[a, b]) => Instance::DiffNotNegative { a, b },
            ("below_zero", &[a, i]) => Instance::BelowZero { a, i },
            ("length", &[a]) => Instance::Length { a },
            ("iterated_diff", &[_, a, b]) => Instance::IteratedDiff { n: args[0].to_string().parse().unwrap(), a, b },
            _ => panic!("unknown rule {text}"),
        }
    }

    /// Steps such as `(assume p)`, `goal`, `(definition (and p q) 2)`, `(farkas ((< x y) 1) ((= x y) -1/2))` and
    /// `(resolve 0 1)`. An array rule stands for its instance and the step that uses it.
    pub fn proof(&mut self, steps: &[&str]) -> Implication {
        let mut proof = Implication::default();
        for text in steps {
            let form = Sexp::parse(text);
            let (rule, args) = form.split();
            let number = |form: &Sexp| form.to_string().parse().unwrap();
            proof.steps.push(match rule.to_string().as_str() {
                "assume" => Step::Assume(self.form(&args[0])),
                "goal" => Step::NegatedGoal,
                "definition" => Step::Definition(self.form(&args[0]), number(&args[1])),
                "transitivity" => Step::Transitivity(args.iter().map(|arg| self.form(arg)).collect()),
                "congruence" => Step::Congruence(self.form(&args[0]), self.form(&args[1])),
                "farkas" => Step::Farkas(args.iter().map(|entry| self.denial(entry)).collect()),
                "resolve" => Step::Resolution(args.iter().map(|arg| StepId(number(arg))).collect()),
                _ => {
                    proof.instances.push(self.instance(text));
                    Step::Instance(proof.instances.len() as u32 - 1)
                }
            });
        }
        proof
    }

    /// The entry of a Farkas step that denies the fact in `(FACT COEFFICIENT)`.
    fn denial(&mut self, entry: &Sexp) -> (Literal, String) {
        let (fact, coefficient) = entry.split();
        (Literal { term: self.form(fact), positive: false }, coefficient[0].to_string())
    }

    /// Adds a partition, with the proof of its implication and, unless it is the root, its sub-interpolant.
    pub fn partition(&mut self, formulas: &[&str], children: &[u32], interpolant: Option<&str>, steps: &[&str]) {
        let (formulas, proof) = (self.terms(formulas), self.proof(steps));
        let interpolant = interpolant.map(|text| self.term(text));
        self.cert.partitions.push(Partition { formulas, children: children.to_vec() });
        self.cert.sub_interpolants.extend(interpolant);
        self.cert.implications.push(proof);
    }

    /// Claims that `formulas` alone are contradictory, by these steps.
    pub fn refuting(mut self, formulas: &[&str], steps: &[&str]) -> Self {
        self.partition(formulas, &[], Some("false"), steps);
        self.partition(&[], &[0], None, &["(assume false)", "(definition false 0)", "(resolve 0 1)"]);
        self
    }

    /// Proves that `formula` interpolates itself and its negation.
    pub fn echoing(mut self, formula: &str) -> Self {
        let formula = self.term(formula);
        self.echo(formula);
        self
    }

    pub fn echo(&mut self, formula: TermId) {
        let negation = self.push(Op::Not, &[formula]);
        let proof = |second| Implication {
            instances: vec![],
            steps: vec![Step::Assume(formula), second, Step::Resolution(vec![StepId(0), StepId(1)])],
        };
        self.cert.partitions = vec![
            Partition { formulas: vec![formula], children: vec![] },
            Partition { formulas: vec![negation], children: vec![0] },
        ];
        self.cert.sub_interpolants = vec![formula];
        self.cert.implications = vec![proof(Step::NegatedGoal), proof(Step::Assume(negation))];
    }

    pub fn bytes(&self) -> Vec<u8> {
        saved(encode(&self.cert))
    }

    pub fn replay(&self) -> Verdict {
        check(&self.bytes(), &Options::default().method(Method::Replay))
    }

    /// The verdict of every method that is built in, together.
    pub fn verdict(&self) -> Verdict {
        check(&self.bytes(), &strictest())
    }

    pub fn against(&self, script: impl AsRef<[u8]>) -> Verdict {
        match Problem::read(script.as_ref(), None) {
            Ok(problem) => check(&self.bytes(), &strictest().problem(&problem)),
            Err(error) => Verdict::Invalid(error),
        }
    }
}

/// Keeps a copy of a certificate in the folder `MAXDIFF_SAVE_CERTIFICATES`, for the tests of `maxdiff-verified`.
pub fn saved(bytes: Vec<u8>) -> Vec<u8> {
    if let Some(folder) = env::var_os("MAXDIFF_SAVE_CERTIFICATES") {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&bytes);
        fs::write(Path::new(&folder).join(format!("{hash:016x}.cert")), &bytes).unwrap();
    }
    bytes
}

pub fn strictest() -> Options<'static> {
    #[cfg(feature = "z3")]
    return Options::default().method(Method::Both);
    #[cfg(not(feature = "z3"))]
    Options::default()
}

pub fn valid(interpolants: &str) -> Verdict {
    Verdict::Valid(interpolants.to_owned())
}

#[track_caller]
pub fn assert_refused(verdict: Verdict, kind: ErrorKind, reason: &str) {
    match verdict {
        Verdict::Invalid(error) if error.kind() == kind && error.to_string().contains(reason) => {}
        other => panic!("expected {kind:?} for {reason:?}, got {other:?}"),
    }
}

/// The problem that [`example`] answers.
pub const EXAMPLE: &str = "(set-logic QF_ARDTO)
(declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const i Int) (declare-const k Int)
(assert (! (and (< (diff a b) k) (< k i)) :named A))
(assert (! (not (= (select a i) (select b i))) :named B))
(check-sat)
(get-interpolants A B)
";

/// A valid certificate with a local symbol, a diff name and an instance.
pub fn example() -> Builder {
    let mut b = Builder::new(Theory::MaxdiffTo);
    b.name("d", "(diff a b)");
    let first = [
        "(assume (and (< (diff a b) k) (< k i)))",
        "(definition (and (< d k) (< k i)) 0)",
        "(definition (and (< d k) (< k i)) 1)",
        "(farkas ((< d k) 1) ((< k i) 1) ((not (< d i)) 1))",
        "goal",
        "(resolve 3 1 2 0 4)",
    ];
    b.partition(&["(and (< (diff a b) k) (< k i))"], &[], Some("(< d i)"), &first);
    let second =
        ["(above_diff a b i)", "(assume (< d i))", "(assume (not (= (select a i) (select b i))))", "(resolve 0 1 2)"];
    b.partition(&["(not (= (select a i) (select b i)))"], &[0], None, &second);
    b
}
