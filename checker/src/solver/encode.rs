//! Terms as Z3's, and Z3's answers.
//!
//! Each term is a constant of its own, and Z3 sees inside only those that are *opened*, by the equation between the
//! term's constant and its operator on the constants of its arguments. A model of some formulas gives each constant the
//! value of its term, so it satisfies every equation.

use std::cmp::Reverse;
use std::time::Instant;

use foldhash::HashMap;
use maxdiff_certs::{Op, SortId};
use z3::ast::{Ast, Bool, Dynamic, Int, Real};
use z3::{FuncDecl, Params, SatResult, Sort, Tactic};

use crate::error::Result;
use crate::rules::Clause;
use crate::terms::sorts::{BOOL, INT, REAL};
use crate::terms::{Lit, Term, Terms};

/// Z3 recurses over terms, so one this deep is not written in place.
const MAX_DEPTH: usize = 100;

pub(crate) enum Answer {
    Unsatisfiable,
    Satisfiable,
    Unknown(String),
}

pub(super) fn ask(formulas: &[Bool], deadline: Option<Instant>) -> Answer {
    // The bare search: the default strategy would substitute the equations back.
    let (solver, mut params) = (Tactic::new("smt").solver(), Params::new());
    formulas.iter().for_each(|formula| solver.assert(formula));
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

/// Any sort but Bool, Int and Real is free.
pub(crate) fn plain_sort(id: SortId) -> Sort {
    match id {
        BOOL => Sort::bool(),
        INT => Sort::int(),
        REAL => Sort::real(),
        _ => Sort::uninterpreted(format!("S{}", id.0).into()),
    }
}

/// Gives a meaning to an operator that would otherwise be free. Checking a certificate gives none.
pub(crate) type Meaning<'a> = &'a dyn Fn(&Encoder, Term, &[Dynamic]) -> Option<Dynamic>;

pub(crate) struct Encoder<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) sorts: Vec<Sort>,
    meaning: Meaning<'a>,
    constants: HashMap<Term, Dynamic>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(terms: &'a Terms, sorts: Vec<Sort>, meaning: Meaning<'a>) -> Self {
        Self { terms, sorts, meaning, constants: HashMap::default() }
    }

    /// Frees what was built. Each call of Z3 takes time for all terms that are alive, even those that it is not given.
    pub(super) fn forget(&mut self) {
        self.constants.clear();
    }

    /// Decides some clauses, with all of their terms opened.
    pub(crate) fn solve(&mut self, clauses: &[Clause], deadline: Option<Instant>) -> Result<Answer> {
        let atoms: Vec<Term> = clauses.iter().flatten().map(|lit| lit.atom()).collect();
        let mut formulas = self.equations(&self.terms.subterms(&atoms)?)?;
        for clause in clauses {
            formulas.push(Bool::or(&self.literals(clause)?));
        }
        Ok(ask(&formulas, deadline))
    }

    pub(super) fn literals(&mut self, lits: &[Lit]) -> Result<Vec<Bool>> {
        let literal = |lit: &Lit| {
            let atom = self.constant(lit.atom())?.as_bool().expect("a formula");
            Ok(if lit.is_positive() { atom } else { atom.not() })
        };
        lits.iter().map(literal).collect()
    }

    /// What stands for a term. For a constant term that is the term itself.
    fn constant(&mut self, term: Term) -> Result<Dynamic> {
        let terms = self.terms;
        let constant = match self.constants.get(&term) {
            Some(known) => return Ok(known.clone()),
            None if terms.value(term).is_some() => {
                let mut parts = terms.subterms(&[term])?;
                parts.retain(|part| !self.constants.contains_key(part));
                for part in parts {
                    let args = terms.args(part).iter().map(|arg| (self.constants[arg].clone(), 0)).collect();
                    self.constants.insert(part, self.apply(part, args));
                }
                self.constants[&term].clone()
            }
            None if terms.sort(term) == BOOL && terms.lit(term).atom() != term => {
                self.literals(&[terms.lit(term)])?[0].clone().into()
            }
            None => Dynamic::new_const(term.index() as u32, self.sort(term)),
        };
        Ok(self.constants.entry(term).or_insert(constant).clone())
    }

    /// The equations of some terms, given arguments first. Linear arithmetic among them is written in place, which
    /// spares Z3 a variable each.
    pub(super) fn equations(&mut self, opened: &[Term]) -> Result<Vec<Bool>> {
        let (terms, mut equations) = (self.terms, Vec::new());
        let has_nonlinear = opened.iter().any(|&term| terms.is_nonlinear(term));
        let mut in_place: HashMap<Term, (Dynamic, usize)> = HashMap::default();
        for &term in opened {
            let mut args = Vec::new();
            for arg in terms.args(term) {
                args.push(in_place.get(arg).cloned().map_or_else(|| self.constant(*arg).map(|ast| (ast, 0)), Ok)?);
            }
            // Congruence can tie a nonlinear term to a linear one, of which the free function is the operator too.
            if has_nonlinear && matches!(terms.op(term), Op::Mul | Op::RealDiv | Op::Div | Op::Mod) {
                let free = self.free(term, &Vec::from_iter(args.iter().map(|arg| arg.0.clone())));
                equations.push(free.eq(self.apply(term, args.clone())));
            }
            let depth = args.iter().map(|arg| arg.1 + 1).max().unwrap_or(0);
            let application = self.apply(term, args);
            if terms.is_linear_operation(term) && depth < MAX_DEPTH {
                in_place.insert(term, (application, depth));
            } else {
                equations.push(self.constant(term)?.eq(application));
            }
        }
        Ok(equations)
    }

    fn sort(&self, term: Term) -> &Sort {
        &self.sorts[self.terms.sort(term).0 as usize]
    }

    /// The operator of `term`, applied to what stands for its arguments, each with its depth.
    fn apply(&self, term: Term, mut args: Vec<(Dynamic, usize)>) -> Dynamic {
        let terms = self.terms;
        // Z3 4.8.12 takes quadratic time to build a long chain that is nested on the right.
        if *terms.op(term) == Op::Add {
            args.sort_by_key(|arg| Reverse(arg.1));
        }
        let args: Vec<Dynamic> = args.into_iter().map(|arg| arg.0).collect();
        // Z3 may know more about division by zero than that it is a function, so that stays free too.
        let interpreted = if terms.is_opaque(term) { None } else { interpret(terms.op(term), &args) };
        interpreted.or_else(|| (self.meaning)(self, term, &args)).unwrap_or_else(|| self.free(term, &args))
    }

    /// The same, with a free function for the operator.
    pub(crate) fn free(&self, term: Term, args: &[Dynamic]) -> Dynamic {
        let domain: Vec<&Sort> = self.terms.args(term).iter().map(|&arg| self.sort(arg)).collect();
        let args: Vec<&dyn Ast> = args.iter().map(|arg| arg as &dyn Ast).collect();
        // Z3 tells functions apart by name and sorts, and `Debug` gives each operator a name of its own.
        FuncDecl::new(format!("{:?}", self.terms.op(term)), &domain, self.sort(term)).apply(&args)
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
