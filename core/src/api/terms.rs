//! The solver's methods that build, inspect and print sorts and terms.

use std::str::FromStr;

use super::{Function, Op, Solver, Sort, SortKind, Term};
use crate::budget::Budget;
use crate::script::{self, Elaborator, Error, Form, Reader, Scope, fail};
use crate::terms::{self, Map, SortId, TermId, Terms};

/// # Sorts and declarations
impl Solver {
    /// `Bool`
    pub fn bool_sort(&self) -> Sort {
        Sort(self.own(SortId::BOOL))
    }

    /// `Int`
    pub fn int_sort(&self) -> Sort {
        Sort(self.own(SortId::INT))
    }

    /// `Real`
    pub fn real_sort(&self) -> Sort {
        Sort(self.own(SortId::REAL))
    }

    /// `(Array index element)`. In the maxdiff theories `index` is `Int`, or in `MaxdiffLra` `Real`.
    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort, Error> {
        let (index, element) = (self.claim(index.0)?, self.claim(element.0)?);
        let sort = self.context.scope.builder.sort(terms::Sort::Array { index, element })?;
        Ok(Sort(self.own(sort)))
    }

    /// `(_ BitVec width)`, for a width from 1 to 16,384.
    pub fn word_sort(&self, width: u32) -> Result<Sort, Error> {
        Ok(Sort(self.own(script::bit_vector_sort(width.into())?)))
    }

    /// Declares a free sort.
    pub fn declare_sort(&mut self, name: &str) -> Result<Sort, Error> {
        let scope = self.context.declarations();
        scope.bind_sort(name, 0, None)?;
        let sort = scope.apply_sort(name, Vec::new())?;
        Ok(Sort(self.own(sort)))
    }

    /// Declares a free function, which [`Op::Function`] applies. No two functions or constants have the same name.
    pub fn declare_function(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Result<Function, Error> {
        let parameters = parameters.iter().map(|sort| self.claim(sort.0)).collect::<Result<_, _>>()?;
        let result = self.claim(result.0)?;
        let symbol = self.context.declarations().declare(name, parameters, result)?;
        Ok(Function(self.own(symbol)))
    }

    /// Declares a free constant.
    pub fn declare_const(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        let constant = self.declare_function(name, &[], sort)?;
        self.apply(Op::Function(constant), &[])
    }

    /// The name of a function or constant.
    pub fn name(&self, function: Function) -> Result<&str, Error> {
        Ok(&self.arena().symbol(self.claim(function.0)?).name)
    }

    /// What a sort is made of.
    pub fn sort_kind(&self, sort: Sort) -> Result<SortKind, Error> {
        Ok(match *self.arena().sort_kind(self.claim(sort.0)?) {
            terms::Sort::Bool => SortKind::Bool,
            terms::Sort::Int => SortKind::Int,
            terms::Sort::Real => SortKind::Real,
            terms::Sort::Array { index, element } => {
                SortKind::Array { index: Sort(self.own(index)), element: Sort(self.own(element)) }
            }
            terms::Sort::BitVector { width } => SortKind::Word { width },
            terms::Sort::Free { ref name, .. } => SortKind::Free(name.clone()),
            terms::Sort::Data { ref name, ref arguments, .. } => {
                let arguments = arguments.iter().map(|&argument| Sort(self.own(argument))).collect();
                SortKind::Datatype { name: name.clone(), arguments, constructors: self.constructors(sort) }
            }
        })
    }
}

/// # Building terms
///
/// Nothing is simplified. Where a `Real` is expected an `Int` is converted, as in a script.
impl Solver {
    /// `true` or `false`.
    pub fn bool(&self, value: bool) -> Term {
        self.term(TermId::from_bool(value))
    }

    /// A numeral of the sort `Int`.
    pub fn int(&mut self, value: i64) -> Term {
        let numeral = self.context.scope.builder.terms.numeral(value.into(), SortId::INT);
        self.term(numeral)
    }

    /// The word of this width whose bits are the lowest of `value`.
    ///
    /// ```
    /// use maxdiff::{Op, Solver, Theory, WordOp};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// let x = solver.declare_const("x", solver.word_sort(8)?)?;
    /// let mask = solver.word(0xf0, 8)?;
    /// let high = solver.apply(Op::Word(WordOp::And), &[x, mask])?;
    /// assert_eq!(solver.print(high)?, "(bvand x #xf0)");
    /// assert_eq!(solver.to_number::<u8>(mask)?, Some(240));
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn word(&mut self, value: u64, width: u32) -> Result<Term, Error> {
        self.number(&value.to_string(), self.word_sort(width)?)
    }

    /// A numeral of any size, written like `7` or `-7`, and for the sort `Real` also like `2.5` or `-7/2`. For the sort
    /// of a word, the word whose bits are the lowest of that integer in two's complement.
    pub fn number(&mut self, text: &str, sort: Sort) -> Result<Term, Error> {
        let sort = self.claim(sort.0)?;
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let unsigned = numerator.strip_prefix('-').unwrap_or(numerator);
        let value = match (script::parse_number(unsigned)?, script::parse_number(denominator)?) {
            (Some(above), Some(below)) if !below.is_zero() => &above / &below,
            _ => fail!(Syntax, "{text:?} is not a number like 7, -7, 2.5 or -7/2"),
        };
        if sort != SortId::REAL && !((sort == SortId::INT || sort.width().is_some()) && value.is_integer()) {
            fail!(Sort, "{text} does not have the sort {}", self.context.scope.builder.sort_text(sort));
        }
        let value = if unsigned == numerator { value } else { -&value };
        match sort.width() {
            Some(_) => self.build(|scope| scope.builder.bit_vector_literal(&value, sort)),
            None => self.build(|scope| scope.builder.numeral(value, sort)),
        }
    }

    /// Applies an operator, after checking the number and the sorts of the arguments.
    ///
    /// ```
    /// use maxdiff::{ErrorKind, Op, Solver, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// let (x, two) = (solver.declare_const("x", solver.int_sort())?, solver.int(2));
    /// let double = solver.apply(Op::Mul, &[two, x])?;
    /// assert_eq!(solver.print(double)?, "(* 2 x)");
    /// assert_eq!(solver.apply(Op::Not, &[x]).unwrap_err().kind(), ErrorKind::Sort);
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Result<Term, Error> {
        let mut args: Vec<_> = args.iter().map(|arg| self.claim(arg.0)).collect::<Result<_, _>>()?;
        let (op, sort) = match (op, op.to_plain()) {
            (_, Some(plain)) => (plain, None),
            (Op::Function(function), _) => (terms::Op::Apply(self.claim(function.0)?), None),
            (Op::Constructor(..) | Op::Selector(..) | Op::Tester(_), _) => return self.apply_member(op, &mut args),
            (Op::Const(sort), _) => (terms::Op::Const, Some(sort)),
            (Op::Empty(sort), _) => (terms::Op::Empty, Some(sort)),
            (Op::Undef(sort), _) => (terms::Op::Undef, Some(sort)),
            (Op::Element(sort, number), _) => (terms::Op::Element(number), Some(sort)),
            _ => fail!(Sort, "a numeral is built by Solver::int or Solver::number, and a word by Solver::word"),
        };
        match sort.map(|sort| self.claim(sort.0)).transpose()? {
            Some(sort) => self.build(|scope| scope.builder.apply_as(op, sort, &mut args)),
            None => self.build(|scope| scope.builder.apply(op, &args)),
        }
    }

    /// Reads one SMT-LIB term over the declared names.
    pub fn parse_term(&mut self, text: &str) -> Result<Term, Error> {
        let term = self.parse("term", text, |scope, form| Elaborator::new(scope).term(form))?;
        Ok(self.term(term))
    }

    /// Has `read` take the one form of a text, which is `what`. A second form fails before it has any effect.
    pub(super) fn parse<T>(
        &mut self,
        what: &str,
        text: &str,
        read: impl FnOnce(&mut Scope, Form) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let [mut scout, mut reader] = [(); 2].map(|()| Reader::new(what, text.as_bytes(), Budget::default()));
        let mut expect_one = || {
            if !scout.advance()? {
                fail!(Syntax, "expected a {what}, found nothing");
            }
            if scout.advance()? {
                fail!(Syntax, "expected one {what}, found also {}", scout.form().brief());
            }
            Ok(())
        };
        expect_one().map_err(|error| scout.locate(error))?;
        let mark = self.context.scope.mark();
        let outcome = reader.advance().and_then(|_| read(&mut self.context.scope, reader.form()));
        outcome.inspect_err(|error| self.context.undo(mark, error)).map_err(|error| reader.locate(error))
    }

    /// Replaces, all at once, the first term of each pair by the second, which has the same sort.
    ///
    /// ```
    /// use maxdiff::{Solver, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// let int = solver.int_sort();
    /// let (first, fifth) = (solver.declare_const("i0", int)?, solver.declare_const("i4", int)?);
    /// let at_step_4 = solver.parse_term("(< 0 (+ i4 1))")?;
    /// let at_step_0 = solver.substitute(at_step_4, &[(fifth, first)])?;
    /// assert_eq!(solver.print(at_step_0)?, "(< 0 (+ i0 1))");
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term, Error> {
        let (root, mut images) = (self.claim(term.0)?, Map::default());
        for (from, to) in pairs {
            let (from, to) = (self.claim(from.0)?, self.claim(to.0)?);
            let sort = self.arena().sort(from);
            images.insert(from, self.context.scope.builder.coerce(to, sort, |_| "a replacement".to_owned())?);
        }
        self.build(|scope| scope.builder.substitute(root, images))
    }

    pub(super) fn build(&mut self, build: impl FnOnce(&mut Scope) -> Result<TermId, Error>) -> Result<Term, Error> {
        let mark = self.context.scope.mark();
        let term = build(&mut self.context.scope).inspect_err(|error| self.context.undo(mark, error))?;
        Ok(self.term(term))
    }
}

/// # Inspecting terms
impl Solver {
    /// The operator at the top of a term.
    pub fn op(&self, term: Term) -> Result<Op, Error> {
        let sort = self.sort(term)?;
        Ok(match self.arena().op(term.0.id) {
            terms::Op::Apply(symbol) => Op::Function(Function(self.own(symbol))),
            terms::Op::Numeral(_) => Op::Numeral,
            terms::Op::Bits(_) => Op::Bits,
            terms::Op::Const => Op::Const(sort),
            terms::Op::Empty => Op::Empty(sort),
            terms::Op::Undef => Op::Undef(sort),
            terms::Op::Element(number) => Op::Element(sort, number),
            terms::Op::Constructor(k) => Op::Constructor(sort, k.into()),
            terms::Op::Selector(k, j) => Op::Selector(k.into(), j.into()),
            terms::Op::Tester(k) => Op::Tester(k.into()),
            plain => Op::from_plain(plain).expect("partial interpolants stay in the engine"),
        })
    }

    /// The arguments of that operator.
    pub fn args(&self, term: Term) -> Result<Vec<Term>, Error> {
        Ok(self.terms(self.arena().args(self.claim(term.0)?)))
    }

    /// The sort of a term.
    pub fn sort(&self, term: Term) -> Result<Sort, Error> {
        Ok(Sort(self.own(self.arena().sort(self.claim(term.0)?))))
    }

    /// The value of a numeral or of arithmetic on numerals, or the unsigned number of a word's literal, if `T` can parse
    /// it. It is written like `7`, `-7` or `-7/2`, so `T` may be `i64`, `String` or a big-number type.
    pub fn to_number<T: FromStr>(&self, term: Term) -> Result<Option<T>, Error> {
        let (arena, term) = (self.arena(), self.claim(term.0)?);
        Ok(arena.number(term).or(arena.bits(term)).and_then(|value| value.to_string().parse().ok()))
    }

    /// The distinct subterms, each after its arguments, so `term` is the last.
    pub fn subterms(&self, term: Term) -> Result<Vec<Term>, Error> {
        Ok(self.terms(&self.arena().subterms(&[self.claim(term.0)?])))
    }

    /// The declared constants in a term, each once, from left to right.
    pub fn constants(&self, term: Term) -> Result<Vec<Term>, Error> {
        self.subterms_where(term, |arena, id| matches!(arena.op(id), terms::Op::Apply(_)) && arena.args(id).is_empty())
    }

    /// The formulas in a term that are neither `true`, `false` nor a connective of other formulas, each once. Those
    /// within another atom, such as the condition of an `ite` on numbers, are included.
    ///
    /// ```
    /// use maxdiff::{Solver, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// solver.declare_const("x", solver.int_sort())?;
    /// let formula = solver.parse_term("(or (< x 0) (not (and (= x 1) (< x 0))))")?;
    /// assert_eq!(solver.atoms(formula)?, [solver.parse_term("(< x 0)")?, solver.parse_term("(= x 1)")?]);
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn atoms(&self, term: Term) -> Result<Vec<Term>, Error> {
        use terms::Op::*;
        self.subterms_where(term, |arena, id| match arena.op(id) {
            True | False | Not | And | Or | Implies | Xor | Ite => false,
            Eq | Distinct => arena.sort(arena.args(id)[0]) != SortId::BOOL,
            _ => arena.sort(id) == SortId::BOOL,
        })
    }

    /// The term in SMT-LIB, on one line, with `let` for sharing. [`parse_term`](Self::parse_term) reads it back.
    pub fn print(&self, term: Term) -> Result<String, Error> {
        self.context.scope.print(self.claim(term.0)?)
    }

    /// Like [`print`](Self::print), on indented lines if it is long.
    pub fn print_pretty(&self, term: Term) -> Result<String, Error> {
        self.print(term).map(script::indent)
    }

    /// The sort in SMT-LIB. [`parse_sort`](Self::parse_sort) reads it back.
    pub fn print_sort(&self, sort: Sort) -> Result<String, Error> {
        self.context.scope.print_sort(self.claim(sort.0)?)
    }

    /// The name of a function or constant in SMT-LIB, between bars if it needs them.
    pub fn print_name(&self, function: Function) -> Result<String, Error> {
        self.name(function).map(|name| script::quote_symbol(name).into_owned())
    }

    fn subterms_where(&self, term: Term, wanted: impl Fn(&Terms, TermId) -> bool) -> Result<Vec<Term>, Error> {
        let mut subterms = self.subterms(term)?;
        subterms.retain(|subterm| wanted(self.arena(), subterm.0.id));
        Ok(subterms)
    }

    pub(super) fn arena(&self) -> &Terms {
        &self.context.scope.builder.terms
    }
}
