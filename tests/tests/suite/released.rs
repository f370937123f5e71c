//! A client of the releases 3a44afe and f179712. It names every public item of their three libraries, with its type, so it
//! stops compiling if one changes. Add to it with each release, and change nothing that is here.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Requires each function to have the type given.
macro_rules! functions {
    ($($function:expr => $type:ty;)*) => { $(const _: $type = $function;)* };
}

/// Requires a type to have these variants. A trailing `..` allows others.
macro_rules! variants {
    ($type:ident: $($name:ident $(($($field:ty),*))? $({ $($label:ident: $named:ty),* })?),*) => {
        variants!($type: $($name $(($($field),*))? $({ $($label: $named),* })?,)* ..);
        const _: fn($type) = |($($type::$name { .. })|*)| {};
    };
    ($type:ident: $($name:ident $(($($field:ty),*))? $({ $($label:ident: $named:ty),* })?,)* ..) => {
        $(const _: fn() -> $type = || $type::$name $(($(crate::released::any::<$field>()),*))? $({ $($label: crate::released::any::<$named>()),* })?;)*
    };
}

/// Requires a struct to have these fields. A trailing `..` allows others.
macro_rules! fields {
    ($type:ident: $($label:ident: $field:ty),*) => {
        const _: fn() -> $type = || $type { $($label: crate::released::any::<$field>()),* };
    };
    ($type:ident: $($label:ident: $field:ty,)* ..) => { $(const _: fn($type) -> $field = |value| value.$label;)* };
}

/// Requires each type to implement a trait.
macro_rules! implement {
    ($bound:path: $($type:ty),*) => {
        const _: () = {
            const fn implements<T: $bound>() {}
            $(implements::<$type>();)*
        };
    };
}

/// Stands for a value in code that is only compiled.
fn any<T>() -> T {
    unreachable!("this is never called")
}

trait Value: Clone + Debug + Eq + Send + Sync {}
impl<T: Clone + Debug + Eq + Send + Sync> Value for T {}
trait Key: Value + Copy + Hash {}
impl<T: Value + Copy + Hash> Key for T {}
trait Stored: Value + Serialize + DeserializeOwned {}
impl<T: Value + Serialize + DeserializeOwned> Stored for T {}

#[rustfmt::skip]
#[expect(clippy::type_complexity, reason = "the types are written as a client would have to")]
mod interpolator {
    use maxdiff::{
        Assertion, Canceller, Error, ErrorKind, Function, Interpolants, Interpreter, Location, Method, Op, Partition,
        Reason, Solver, Sort, SortKind, Statistics, Status, Strength, Term, Theory, WordOp,
    };

    use super::{Debug, Display, Duration, Key, Value};

    type Result<T> = std::result::Result<T, Error>;

    implement!(Key: Term, Sort, Function, Assertion, Op, WordOp, Theory, Strength, Method);
    implement!(Ord: Term, Sort, Function, Assertion, WordOp);
    implement!(Value: SortKind, Statistics, Partition, Interpolants, Error, ErrorKind, Reason, Location, Status);
    implement!(Copy: ErrorKind, Reason, Status);
    implement!(Default: Interpreter, Theory, Strength, Method, Statistics, Partition);
    implement!(Send: Solver, Interpreter, Canceller);
    implement!(Sync: Canceller);
    implement!(Clone: Canceller);
    implement!(Debug: Solver, Interpreter, Canceller);
    implement!(Display: Reason, WordOp);
    implement!(std::error::Error: Error);
    implement!(maxdiff::Observer: ());

    variants!(Theory: SmtLib, MaxdiffTo, MaxdiffIdl, MaxdiffLia, MaxdiffLra, ..);
    variants!(Strength: Strong, Small, Weak, General, ..);
    variants!(Method: Automatic, Paper, ..);
    variants!(Status: Sat, Unsat, Unknown(Reason), ..);
    variants!(Reason: Timeout, Cancelled, ResourceLimit, Incomplete(&'static str), ..);
    variants!(ErrorKind: Syntax, UnknownName, Redeclared, Sort, Unsupported, Limit, State, Partition, Foreign,
        Stopped(Reason), Io(std::io::ErrorKind), ..);
    variants!(SortKind: Bool, Int, Real, Array { index: Sort, element: Sort }, Free(String), Word { width: u32 },
        Datatype { name: String, arguments: Vec<Sort>, constructors: Vec<(String, Vec<(String, Sort)>)> }, ..);
    variants!(Op: Function(Function), Numeral, True, False, Not, And, Or, Implies, Xor, Eq, Distinct, Ite, Add, Sub, Mul,
        RealDiv, Div, Mod, Abs, ToReal, ToInt, IsInt, Divisible, Le, Lt, Ge, Gt, Select, Store, Witness, Diff, Len,
        IteratedDiff(u32), Const(Sort), Empty(Sort), Undef(Sort), Element(Sort, u32), Bits, Word(WordOp),
        Constructor(Sort, u32), Selector(u32, u32), Tester(u32), ..);
    variants!(WordOp: Concat, UbvToInt, SbvToInt, Not, Neg, Add, Sub, Mul, Udiv, Urem, Sdiv, Srem, Smod, And, Or, Xor,
        Nand, Nor, Xnor, Shl, Lshr, Ashr, Comp, Ult, Ule, Ugt, Uge, Slt, Sle, Sgt, Sge, Nego, Uaddo, Saddo, Usubo, Ssubo,
        Umulo, Smulo, Sdivo, Extract(u16, u16), ZeroExtend(u16), SignExtend(u16), Repeat(u16), RotateLeft(u32),
        RotateRight(u32), IntToBv(u16), ..);

    fields!(Interpolants: terms: Vec<Term>, certificate: Option<Vec<u8>>, ..);
    fields!(Location: file: String, line: usize, column: usize, before: String, after: String, ..);
    fields!(Statistics: search_time: Duration, interpolation_time: Duration, simplification_time: Duration,
        certification_time: Duration, decisions: u64, conflicts: u64, pivots: u64, instances_tried: u64,
        instances_used: u64, diff_names: u64, methods: Vec<(&'static str, u64)>, rounds: u64, ..);

    functions! {
        Solver::new => fn(Theory) -> Solver;
        Solver::set_strength => fn(&mut Solver, Strength);
        Solver::set_method => fn(&mut Solver, Method);
        Solver::set_certify => fn(&mut Solver, bool);
        Solver::set_timeout => fn(&mut Solver, Option<Duration>);
        Solver::set_resource_limit => fn(&mut Solver, Option<u64>);
        Solver::canceller => fn(&Solver) -> Canceller;
        Solver::statistics => fn(&Solver) -> Statistics;
        Solver::assert => fn(&mut Solver, Term) -> Result<Assertion>;
        Solver::push => fn(&mut Solver);
        Solver::pop => fn(&mut Solver) -> Result<()>;
        Solver::check => fn(&mut Solver) -> Status;
        Solver::check_assuming => fn(&mut Solver, &[Term]) -> Result<Status>;
        Solver::value => fn(&mut Solver, Term) -> Result<Term>;
        Solver::unsat_core => fn(&mut Solver) -> Result<Vec<Assertion>>;
        Solver::interpolate => fn(&mut Solver, &[Assertion], &[Assertion]) -> Result<Interpolants>;
        Solver::interpolate_sequence => fn(&mut Solver, &[Vec<Assertion>]) -> Result<Interpolants>;
        Solver::interpolate_tree => fn(&mut Solver, &[Partition]) -> Result<Interpolants>;
        Solver::bool_sort => fn(&Solver) -> Sort;
        Solver::int_sort => fn(&Solver) -> Sort;
        Solver::real_sort => fn(&Solver) -> Sort;
        Solver::array_sort => fn(&mut Solver, Sort, Sort) -> Result<Sort>;
        Solver::word_sort => fn(&Solver, u32) -> Result<Sort>;
        Solver::parse_sort => fn(&mut Solver, &str) -> Result<Sort>;
        Solver::declare_sort => fn(&mut Solver, &str) -> Result<Sort>;
        Solver::declare_datatypes => fn(&mut Solver, &str) -> Result<()>;
        Solver::declare_function => fn(&mut Solver, &str, &[Sort], Sort) -> Result<Function>;
        Solver::declare_const => fn(&mut Solver, &str, Sort) -> Result<Term>;
        Solver::name => fn(&Solver, Function) -> Result<&str>;
        Solver::sort_kind => fn(&Solver, Sort) -> Result<SortKind>;
        Solver::bool => fn(&Solver, bool) -> Term;
        Solver::int => fn(&mut Solver, i64) -> Term;
        Solver::word => fn(&mut Solver, u64, u32) -> Result<Term>;
        Solver::number => fn(&mut Solver, &str, Sort) -> Result<Term>;
        Solver::apply => fn(&mut Solver, Op, &[Term]) -> Result<Term>;
        Solver::parse_term => fn(&mut Solver, &str) -> Result<Term>;
        Solver::substitute => fn(&mut Solver, Term, &[(Term, Term)]) -> Result<Term>;
        Solver::op => fn(&Solver, Term) -> Result<Op>;
        Solver::args => fn(&Solver, Term) -> Result<Vec<Term>>;
        Solver::sort => fn(&Solver, Term) -> Result<Sort>;
        Solver::to_number::<i64> => fn(&Solver, Term) -> Result<Option<i64>>;
        Solver::subterms => fn(&Solver, Term) -> Result<Vec<Term>>;
        Solver::constants => fn(&Solver, Term) -> Result<Vec<Term>>;
        Solver::atoms => fn(&Solver, Term) -> Result<Vec<Term>>;
        Solver::print => fn(&Solver, Term) -> Result<String>;
        Solver::print_pretty => fn(&Solver, Term) -> Result<String>;
        Partition::new => fn([Assertion; 1], Vec<usize>) -> Partition;
        Canceller::cancel => fn(&Canceller);
        Canceller::withdraw => fn(&Canceller);
        Interpreter::new => fn() -> Interpreter;
        Interpreter::set_axd => fn(&mut Interpreter, Option<Theory>);
        Interpreter::set_strength => fn(&mut Interpreter, Strength);
        Interpreter::set_method => fn(&mut Interpreter, Method);
        Interpreter::set_certify => fn(&mut Interpreter, bool);
        Interpreter::set_pretty => fn(&mut Interpreter, bool);
        Interpreter::set_timeout => fn(&mut Interpreter, Option<Duration>);
        Interpreter::set_query_timeout => fn(&mut Interpreter, Option<Duration>);
        Interpreter::canceller => fn(&Interpreter) -> Canceller;
        Interpreter::run => fn(&mut Interpreter, &str, std::io::Empty, Vec<u8>, &mut ()) -> Result<u64>;
        Interpreter::resume => fn(&mut Interpreter, &str, std::io::Empty, Vec<u8>, &mut ()) -> Result<u64>;
        Interpreter::statistics => fn(&Interpreter) -> Statistics;
        Error::kind => fn(&Error) -> ErrorKind;
        Error::message => fn(&Error) -> &str;
        Error::location => fn(&Error) -> Option<&Location>;
        WordOp::from_name => fn(&str, &[u32]) -> Option<WordOp>;
        WordOp::to_name => fn(WordOp) -> (&'static str, Vec<u32>);
    }
}

#[rustfmt::skip]
mod format1 {
    use maxdiff_certs::{
        Certificate, DecodeError, DiffName, Implication, Instance, Literal, Op, Partition, Sort, SortId, Step, StepId,
        Symbol, SymbolId, Term, TermId, Theory,
    };

    use super::{Hash, Key, Stored, Value};

    implement!(Stored: Certificate, DiffName, Implication, Instance, Literal, Op, Partition, Sort, SortId, Step, StepId,
        Symbol, SymbolId, Term, TermId, Theory);
    implement!(Hash: DiffName, Instance, Op, Partition, Sort, Step, Symbol, Term);
    implement!(Key: SortId, SymbolId, TermId, StepId, Theory, Literal);
    implement!(Ord: SortId, SymbolId, TermId, StepId, Theory);
    implement!(Default: Implication);
    implement!(Value: DecodeError);
    implement!(std::error::Error: DecodeError);

    variants!(Theory: SmtLib, MaxdiffTo, MaxdiffIdl, MaxdiffLia, MaxdiffLra);
    variants!(Sort: Bool, Int, Real, Array(SortId, SortId), Free(String, Vec<SortId>));
    variants!(Op: Apply(SymbolId), Name(u32), True, False, Not, And, Or, Implies, Xor, Eq, Distinct, Ite, Int(String),
        Real(String), Add, Sub, Mul, RealDiv, Div, Mod, Abs, ToReal, ToInt, IsInt, Divisible, Le, Lt, Ge, Gt, Select,
        Store, Const(SortId), Witness, Diff, IteratedDiff(u32), Len, Empty(SortId), Undef(SortId));
    variants!(Instance: ReadWritten { a: TermId, i: TermId, e: TermId },
        ReadUnwritten { a: TermId, i: TermId, e: TermId, j: TermId }, ReadConstant { a: TermId, i: TermId },
        DifferAtDiff { a: TermId, b: TermId }, AboveDiff { a: TermId, b: TermId, i: TermId },
        DiffOfEqual { a: TermId, b: TermId }, DiffNotNegative { a: TermId, b: TermId }, BelowZero { a: TermId, i: TermId },
        Length { a: TermId }, IteratedDiff { n: u32, a: TermId, b: TermId }, FewWrites { a: TermId, distinct: TermId });
    variants!(Step: Assume(TermId), NegatedGoal, Instance(u32), Definition(TermId, u32), Transitivity(Vec<TermId>),
        Congruence(TermId, TermId), Farkas(Vec<(Literal, String)>), Resolution(Vec<StepId>));
    variants!(DecodeError: NotACertificate, UnknownVersion(u32), Damaged, Malformed(String), TooLarge, ..);

    fields!(Certificate: theory: Theory, sorts: Vec<Sort>, symbols: Vec<Symbol>, terms: Vec<Term>, background: Vec<TermId>,
        partitions: Vec<Partition>, names: Vec<DiffName>, sub_interpolants: Vec<TermId>, implications: Vec<Implication>);
    fields!(Symbol: name: String, parameters: Vec<SortId>, result: SortId);
    fields!(Term: op: Op, args: Vec<TermId>);
    fields!(Partition: formulas: Vec<TermId>, children: Vec<u32>);
    fields!(DiffName: name: String, definition: TermId);
    fields!(Implication: instances: Vec<Instance>, steps: Vec<Step>);
    fields!(Literal: term: TermId, positive: bool);

    functions! {
        SortId => fn(u32) -> SortId;
        SymbolId => fn(u32) -> SymbolId;
        TermId => fn(u32) -> TermId;
        StepId => fn(u32) -> StepId;
        maxdiff_certs::encode => fn(&Certificate) -> Vec<u8>;
        maxdiff_certs::decode => fn(&[u8]) -> Result<Certificate, DecodeError>;
    }
}

#[rustfmt::skip]
mod format2 {
    use maxdiff_certs::format2::{
        self, Certificate, Constructor, Datatype, DatatypeRule, Implication, Instance, Op, ProductRule, Sort, Summand,
        Term, Versioned, WordOp, WordRule,
    };
    use maxdiff_certs::{self as format1, DecodeError, DiffName, Literal, Partition, SortId, Step, Symbol, TermId, Theory};

    use super::{Hash, Stored, Value};

    implement!(Stored: Certificate, Constructor, Datatype, DatatypeRule, Implication, Instance, Op, ProductRule, Sort,
        Summand, Term, WordOp, WordRule);
    implement!(Hash: Constructor, Datatype, DatatypeRule, Instance, Op, ProductRule, Sort, Summand, Term, WordOp, WordRule);
    implement!(Default: Implication);
    implement!(Value: Versioned);
    implement!(From<format1::Certificate>: Certificate);

    variants!(Versioned: One(format1::Certificate), Two(Certificate), ..);
    variants!(Sort: Core(format1::Sort), Word(u32), ..);
    variants!(Op: Core(format1::Op), Word(WordOp), Constructor(u32, u32), Selector(u32, u32, u32), Tester(u32, u32), ..);
    variants!(Instance: Array(format1::Instance), Word(WordRule), Datatype(DatatypeRule), Product(ProductRule), ..);
    variants!(DatatypeRule: Cases { t: TermId }, Exclusive { t: TermId, k: u32, l: u32 }, Rebuild { t: TermId, k: u32 },
        Test { t: TermId }, Field { t: TermId, j: u32 }, Acyclic { t: TermId, part: TermId }, ..);
    variants!(ProductRule: Polynomial { summands: Vec<Summand> }, Division { t: TermId, clause: u32 }, ..);
    variants!(WordOp: Literal(u32, String), Concat, Extract(u32, u32), ZeroExtend(u32), SignExtend(u32), Repeat(u32),
        RotateLeft(u32), RotateRight(u32), IntToBv(u32), UbvToInt, SbvToInt, Not, Neg, Add, Sub, Mul, Udiv, Urem, Sdiv,
        Srem, Smod, And, Or, Xor, Nand, Nor, Xnor, Shl, Lshr, Ashr, Comp, Ult, Ule, Ugt, Uge, Slt, Sle, Sgt, Sge, Nego,
        Uaddo, Saddo, Usubo, Ssubo, Umulo, Smulo, Sdivo, ..);
    variants!(WordRule: Range { t: TermId, signed: bool, upper: bool }, Inverse { t: TermId, signed: bool },
        Value { t: TermId, signed: bool, wraps: TermId }, Convert { t: TermId, signed: bool, wraps: TermId },
        Compare { t: TermId, signed: bool, holds: bool }, Expand { t: TermId },
        Split { t: TermId, signed: bool, cuts: Vec<u32> }, Slice { t: TermId }, Mask { t: TermId, clause: u32 }, ..);

    fields!(Certificate: theory: Theory, sorts: Vec<Sort>, datatypes: Vec<Datatype>, symbols: Vec<Symbol>, terms: Vec<Term>,
        background: Vec<TermId>, partitions: Vec<Partition>, names: Vec<DiffName>, sub_interpolants: Vec<TermId>,
        implications: Vec<Implication>);
    fields!(Datatype: sort: SortId, constructors: Vec<Constructor>);
    fields!(Constructor: name: String, fields: Vec<(String, SortId)>);
    fields!(Term: op: Op, args: Vec<TermId>);
    fields!(Implication: instances: Vec<Instance>, steps: Vec<Step>);
    fields!(Summand: literals: Vec<Literal>, factor: TermId);

    functions! {
        format2::encode => fn(&Certificate) -> Vec<u8>;
        format2::decode => fn(&[u8]) -> Result<Versioned, DecodeError>;
    }
}

#[rustfmt::skip]
#[expect(clippy::type_complexity, reason = "the types are written as a client would have to")]
mod checker {
    use maxdiff_check::{Axd, Error, ErrorKind, Finding, Method, Options, Problem, QueryPlace, Verdict};

    use super::{Debug, Duration, Key, Value};

    implement!(Key: ErrorKind);
    implement!(Value: Error, Method, Verdict, Axd, QueryPlace);
    implement!(Copy: Method, Options, Axd, QueryPlace);
    implement!(From<maxdiff_certs::DecodeError>: Error);
    implement!(Clone: Finding);
    implement!(Debug: Options, Finding);
    implement!(Default: Method, Options);
    implement!(Send: Problem, Options, Finding);
    implement!(Sync: Problem, Options, Finding);
    implement!(std::error::Error: Error);

    variants!(Verdict: Valid(String), Invalid(Error), Undecided(String));
    variants!(Method: Z3, Replay, Both, Verified, ..);
    variants!(Axd: To, Idl, Lia, Lra, ..);
    variants!(ErrorKind: Encoding, Version, Limit, Dangling, Term, Theory, Name, Shape, NotShared, Language, Script,
        OtherProblem, Proof, Counterexample, ..);

    fields!(Finding: verdict: Verdict, theory: Option<&'static str>, queries: Vec<usize>, interpolants: Vec<String>, ..);
    fields!(QueryPlace: line: usize, column: usize, spelling: &'static str, ..);

    functions! {
        maxdiff_check::check => fn(&[u8], &Options) -> Verdict;
        maxdiff_check::examine => fn(&[u8], &Options) -> Finding;
        maxdiff_check::diff => fn(&[u8], &[u8], &Options) -> Result<Option<String>, Error>;
        maxdiff_check::show => fn(&[u8]) -> Result<String, Error>;
        maxdiff_check::to_json => fn(&[u8]) -> Result<String, Error>;
        maxdiff_check::obligations => fn(&[u8]) -> Result<Vec<String>, Error>;
        Options::method => fn(Options<'static>, Method) -> Options<'static>;
        Options::problem => fn(Options<'static>, &'static Problem) -> Options<'static>;
        Options::axd => fn(Options<'static>, Axd) -> Options<'static>;
        Options::timeout => fn(Options<'static>, Duration) -> Options<'static>;
        Problem::read => fn(&[u8], Option<Axd>) -> Result<Problem, Error>;
        Problem::survey => fn(&[u8], Option<Axd>) -> Result<Problem, Error>;
        Problem::queries => fn(&Problem) -> &[QueryPlace];
        Problem::skipped => fn(&Problem) -> &[Error];
        Error::kind => fn(&Error) -> ErrorKind;
    }
}

/// Implements every method of the released trait, and no other.
#[derive(Default)]
struct Client {
    certificates: Vec<Vec<u8>>,
    warnings: usize,
    error_lines: Vec<usize>,
    is_busy: bool,
}

impl maxdiff::Observer for Client {
    fn certificate(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        self.certificates.push(bytes.to_vec());
        Ok(())
    }

    fn warning(&mut self, _message: &str) {
        self.warnings += 1;
    }

    fn error(&mut self, error: &maxdiff::Error) {
        self.error_lines.extend(error.location().map(|place| place.line));
    }

    fn activity(&mut self, doing: Option<&str>) {
        self.is_busy = doing.is_some();
    }
}

#[test]
fn the_constants_are_as_released() {
    assert_eq!(maxdiff_certs::MAGIC, *b"MAXDIFF\0");
    assert_eq!([maxdiff_certs::FORMAT_VERSION, maxdiff_certs::format2::FORMAT_VERSION], [1u32, 2]);
    assert_eq!(maxdiff_check::MAX_BYTES, 1usize << 28);
}

#[test]
fn a_script_gives_one_certificate_of_format_1_for_each_interpolation_query() {
    let script = "(declare-const p Bool) (set-option :timout 1) (check-sat)
        (assert (! p :named A)) (assert (! (not p) :named B)) (check-sat) (get-interpolants A B)";
    let (mut interpreter, mut client, mut answers) = (maxdiff::Interpreter::new(), Client::default(), Vec::new());
    interpreter.set_certify(true);
    assert_eq!(interpreter.run("script", script.as_bytes(), &mut answers, &mut client), Ok(0));
    assert!(answers.ends_with(b"sat\nunsat\n(p)\n"));
    assert_eq!(interpreter.resume("more", &b"\n(get-model)"[..], std::io::sink(), &mut client), Ok(1));
    assert_eq!((client.warnings, &client.error_lines[..], client.is_busy), (1, &[2][..], false));

    let [certificate] = &client.certificates[..] else { panic!("expected one certificate") };
    assert_eq!(maxdiff_certs::encode(&maxdiff_certs::decode(certificate).unwrap()), *certificate);
    let problem =
        maxdiff_check::Problem::survey(script.replace("(set-option :timout 1)", "").as_bytes(), None).unwrap();
    let finding = maxdiff_check::examine(certificate, &maxdiff_check::Options::default().problem(&problem));
    assert_eq!(finding.verdict, maxdiff_check::Verdict::Valid("(p)".to_owned()));
    assert_eq!((problem.queries().len(), &finding.queries[..]), (1, &[0][..]));
}

#[test]
fn a_solver_interpolates_bit_vectors_with_a_certificate_of_format_2() -> Result<(), maxdiff::Error> {
    use maxdiff::{Op, Solver, Status, Theory, WordOp};

    let mut solver = Solver::new(Theory::SmtLib);
    solver.set_certify(true);
    let byte = solver.word_sort(8)?;
    let (x, y) = (solver.declare_const("x", byte)?, solver.declare_const("y", byte)?);
    let (below, largest) = (solver.apply(Op::Word(WordOp::Ult), &[x, y])?, solver.parse_term("(= x #xff)")?);
    let first = solver.assert(below)?;
    assert_eq!(solver.check(), Status::Sat);
    let [x_value, y_value] = [solver.value(x)?, solver.value(y)?];
    assert!(solver.to_number::<u8>(x_value)? < solver.to_number(y_value)?);

    let second = solver.assert(largest)?;
    assert_eq!(solver.check(), Status::Unsat);
    assert_eq!(solver.unsat_core()?, [first, second]);
    let answer = solver.interpolate(&[first], &[second])?;
    assert_eq!(solver.constants(answer.terms[0])?, [x]);
    let certificate = answer.certificate.unwrap();
    assert!(matches!(maxdiff_certs::format2::decode(&certificate), Ok(maxdiff_certs::format2::Versioned::Two(_))));
    let options = maxdiff_check::Options::default().method(maxdiff_check::Method::Replay);
    assert!(matches!(maxdiff_check::check(&certificate, &options), maxdiff_check::Verdict::Valid(_)));
    Ok(())
}
