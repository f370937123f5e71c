//! Terms as Z3's, and Z3's answers.

use std::cmp::Reverse;
use std::time::Instant;

use foldhash::HashMap;
use maxdiff_certs::{Op, SortId};
use z3::ast::{Ast, Bool, Dynamic, Int, Real};
use z3::{FuncDecl, Params, SatResult, Solver, Sort, Tactic};

use crate::error::Result;
use crate::rules::Clause;
use crate::terms::sorts::{BOOL, INT, REAL};
use crate::terms::{Term, Terms};

/// Z3 recurses over terms, so one this deep is replaced by a fresh constant and an equation.
pub(super) const MAX_DEPTH: usize = 100;

pub(crate) enum Answer {
    Unsatisfiable,
    Satisfiable,
    Unknown(String),
}

/// The bare search: the default strategy would substitute the deep terms back.
pub(super) fn new_solver() -> Solver {
    Tactic::new("smt").solver()
}

pub(super) fn ask(solver: &Solver, deadline: Option<Instant>) -> Answer {
    let mut params = Params::new();
    // Otherwise each check puts a signal handler of Z3's in place, which swallows Ctrl-C and is not safe in threads.
    params.set_bool("ctrl_c", false);
    match deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_millis()) {
        Some(0) => return Answer::Unknown("Z3 ran out of time".to_owned()),
        Some(left) => params.set_u32("timeout", left.try_into().unwrap_or(u32::MAX)),
        None => {}
    }
    solver.set_params(&params);
    match solver.check() {
        SatResult::Unsat => Answer::Unsatisfiable,
        SatResult::Sat => Answer::Satisfiable,
        SatResult::Unknown => match solver.get_reason_unknown().unwrap_or_default().as_str() {
            "timeout" | "canceled" => Answer::Unknown("Z3 ran out of time".to_owned()),
            reason => Answer::Unknown(format!("Z3 gave up: {}", reason.escape_debug())),
        },
    }
}

pub(crate) fn builtin_sort(id: SortId) -> Option<Sort> {
    match id {
        BOOL => Some(Sort::bool()),
        INT => Some(Sort::int()),
        REAL => Some(Sort::real()),
        _ => None,
    }
}

/// Gives a meaning to an operator that would otherwise be free. Checking a certificate gives none.
pub(crate) type Meaning<'a> = &'a dyn Fn(&Encoder, Term, &[Dynamic]) -> Option<Dynamic>;

struct Encoded {
    ast: Dynamic,
    depth: usize,
    /// What `ast` is equal to, if it stands in for a deep term.
    equation: Option<Bool>,
}

pub(crate) struct Encoder<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) sorts: Vec<Sort>,
    meaning: Meaning<'a>,
    encoded: HashMap<Term, Encoded>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(terms: &'a Terms, sorts: Vec<Sort>, meaning: Meaning<'a>) -> Self {
        Self { terms, sorts, meaning, encoded: HashMap::default() }
    }

    pub(crate) fn solve(&mut self, clauses: &[Clause], deadline: Option<Instant>) -> Result<Answer> {
        let solver = new_solver();
        let atoms: Vec<Term> = clauses.iter().flatten().map(|lit| lit.atom()).collect();
        for term in self.encode_all(&atoms)? {
            self.encoded[&term].equation.iter().for_each(|equation| solver.assert(equation));
        }
        for clause in clauses {
            let atoms = clause.iter().map(|lit| (lit, self.encoded[&lit.atom()].ast.as_bool().expect("a formula")));
            let lits: Vec<Bool> = atoms.map(|(lit, atom)| if lit.is_positive() { atom } else { atom.not() }).collect();
            solver.assert(Bool::or(&lits));
        }
        Ok(ask(&solver, deadline))
    }

    /// A constant term, which needs no equations.
    pub(super) fn constant(&mut self, term: Term) -> Result<Dynamic> {
        self.encode_all(&[term])?;
        Ok(self.encoded[&term].ast.clone())
    }

    /// Encodes the subterms of `roots`, and returns them.
    fn encode_all(&mut self, roots: &[Term]) -> Result<Vec<Term>> {
        let subterms = self.terms.subterms(roots)?;
        for &term in &subterms {
            if !self.encoded.contains_key(&term) {
                self.encoded.insert(term, self.encode(term));
            }
        }
        Ok(subterms)
    }

    pub(super) fn sort(&self, term: Term) -> &Sort {
        &self.sorts[self.terms.sort(term).0 as usize]
    }

    /// The operator of `term`, applied to what stands for its arguments, each with its depth.
    pub(super) fn apply(&self, term: Term, mut args: Vec<(Dynamic, usize)>) -> Dynamic {
        let terms = self.terms;
        // Z3 4.8.12 takes quadratic time to build a long chain that is nested on the right.
        if matches!(terms.op(term), Op::And | Op::Or | Op::Add) {
            args.sort_by_key(|arg| Reverse(arg.1));
        }
        let asts: Vec<Dynamic> = args.into_iter().map(|arg| arg.0).collect();
        // Z3 may know more about division by zero than that it is a function, so that stays free too.
        let interpreted = if terms.is_opaque(term) { None } else { interpret(terms.op(term), &asts) };
        interpreted.or_else(|| (self.meaning)(self, term, &asts)).unwrap_or_else(|| self.free(term, &asts))
    }

    /// The same, with a free function for the operator.
    pub(crate) fn free(&self, term: Term, args: &[Dynamic]) -> Dynamic {
        let domain: Vec<&Sort> = self.terms.args(term).iter().map(|&arg| self.sort(arg)).collect();
        let args: Vec<&dyn Ast> = args.iter().map(|arg| arg as &dyn Ast).collect();
        // Z3 tells functions apart by name and sorts, and `Debug` gives each operator a name of its own.
        FuncDecl::new(format!("{:?}", self.terms.op(term)), &domain, self.sort(term)).apply(&args)
    }

    /// The arguments have been encoded.
    fn encode(&self, term: Term) -> Encoded {
        let terms = self.terms;
        let args = terms.args(term).iter().map(|arg| (self.encoded[arg].ast.clone(), self.encoded[arg].depth));
        let ast = self.apply(term, args.collect());
        let depth = terms.args(term).iter().map(|arg| self.encoded[arg].depth + 1).max().unwrap_or(0);
        if depth < MAX_DEPTH || terms.value(term).is_some() {
            return Encoded { ast, depth, equation: None };
        }
        let stand_in = Dynamic::new_const(format!("deep{}", term.index()), self.sort(term));
        Encoded { equation: Some(stand_in.eq(&ast)), ast: stand_in, depth: 0 }
    }
}

/// The operators that Int and Real have in common.
macro_rules! arithmetic {
    ($sort:ident, $op:expr, $args:expr) => {
        match ($op, &$args[..]) {
            (Op::Add, args @ [_, ..]) => Some($sort::add(args).into()),
            (Op::Mul, args @ [_, ..]) => Some($sort::mul(args).into()),
            (Op::Sub, [a]) => Some(a.unary_minus().into()),
            (Op::Sub, [a, rest @ ..]) => Some($sort::sub(&[a, &$sort::add(rest)]).into()),
            (Op::Abs, [a]) => Some(a.lt(a.unary_minus()).ite(&a.unary_minus(), a).into()),
            (Op::Le, [a, b]) => Some(a.le(b).into()),
            (Op::Lt, [a, b]) => Some(a.lt(b).into()),
            (Op::Ge, [a, b]) => Some(a.ge(b).into()),
            (Op::Gt, [a, b]) => Some(a.gt(b).into()),
            _ => None,
        }
    };
}

/// `op(args)` if `op` is a connective or arithmetic.
pub(crate) fn interpret(op: &Op, args: &[Dynamic]) -> Option<Dynamic> {
    let bools: Vec<Bool> = args.iter().filter_map(Dynamic::as_bool).collect();
    let ints: Vec<Int> = args.iter().filter_map(Dynamic::as_int).collect();
    let reals: Vec<Real> = args.iter().filter_map(Dynamic::as_real).collect();
    Some(match op {
        Op::True | Op::False => Bool::from_bool(*op == Op::True).into(),
        Op::Not => bools[0].not().into(),
        Op::And => Bool::and(&bools).into(),
        Op::Or => Bool::or(&bools).into(),
        Op::Implies => bools[0].implies(&bools[1]).into(),
        Op::Xor => bools[0].xor(&bools[1]).into(),
        Op::Eq => args[0].eq(&args[1]).into(),
        Op::Distinct => Dynamic::distinct(args).into(),
        Op::Ite => bools[0].ite(&args[1], &args[2]),
        Op::Int(text) => text.parse::<Int>().ok()?.into(),
        Op::Real(text) => {
            let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
            Real::from_rational_str(numerator, denominator)?.into()
        }
        Op::RealDiv => reals[0].div(&reals[1]).into(),
        Op::Div => ints[0].div(&ints[1]).into(),
        Op::Mod => ints[0].modulo(&ints[1]).into(),
        Op::Divisible => ints[0].modulo(&ints[1]).eq(0).into(),
        Op::ToReal => ints[0].to_real().into(),
        Op::ToInt => reals[0].to_int().into(),
        Op::IsInt => reals[0].is_int().into(),
        _ => return arithmetic!(Int, op, ints).or_else(|| arithmetic!(Real, op, reals)),
    })
}
