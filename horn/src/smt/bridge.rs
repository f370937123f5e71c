//! Translates terms to and from one `maxdiff::Solver`.

use std::fmt::Write;

use dashu_base::{Abs, Signed};
use maxdiff::{
    Error, Function, Op as SmtOp, Solver, Sort as SmtSort, SortKind as SmtSortKind, Term as SmtTerm, Theory,
};

use crate::terms::{Inequality, Linear, Map, Number, Op, Sort, SortKind, Term, Terms, is_unit};

/// A solver, and what its sorts and constants stand for. What it lacks is declared when it is first needed.
pub(crate) struct Bridge {
    pub(crate) solver: Solver,
    theory: Theory,
    /// Whether its terms will be printed. A negated comparison is then written as the opposite one.
    pub(crate) is_for_people: bool,
    exported_sorts: Map<Sort, SmtSort>,
    imported_sorts: Map<SmtSort, Sort>,
    exported: Map<Term, SmtTerm>,
    imported: Map<SmtTerm, Term>,
    predicates: Map<Function, u32>,
}

impl Bridge {
    pub(crate) fn new() -> Self {
        Self::with_theory(Theory::SmtLib)
    }

    /// In a theory of maxdiff arrays, `Op::Diff` is the greatest index at which two arrays differ.
    pub(crate) fn with_theory(theory: Theory) -> Self {
        Self {
            solver: Solver::new(theory),
            theory,
            is_for_people: false,
            exported_sorts: Map::default(),
            imported_sorts: Map::default(),
            exported: Map::default(),
            imported: Map::default(),
            predicates: Map::default(),
        }
    }

    /// Has the applications of a function imported as those of the predicate with this number.
    pub(crate) fn bind_predicate(&mut self, function: Function, number: u32) {
        self.predicates.insert(function, number);
    }

    pub(crate) fn export_sort(&mut self, terms: &Terms, sort: Sort) -> Result<SmtSort, Error> {
        if let Some(&known) = self.exported_sorts.get(&sort) {
            return Ok(known);
        }
        let theirs = match *terms.sort_kind(sort) {
            SortKind::Bool => self.solver.bool_sort(),
            SortKind::Int => self.solver.int_sort(),
            SortKind::Real => self.solver.real_sort(),
            SortKind::BitVector(width) => self.solver.word_sort(width)?,
            SortKind::Array { index, element } => {
                let (index, element) = (self.export_sort(terms, index)?, self.export_sort(terms, element)?);
                self.solver.array_sort(index, element)?
            }
            SortKind::Free => self.solver.declare_sort(&sort_text(terms, sort))?,
            SortKind::Datatype(_) => {
                self.declare_datatypes(terms, sort)?;
                return Ok(self.exported_sorts[&sort]);
            }
        };
        self.bind_sort(sort, theirs);
        Ok(theirs)
    }

    fn bind_sort(&mut self, sort: Sort, theirs: SmtSort) {
        self.exported_sorts.insert(sort, theirs);
        self.imported_sorts.insert(theirs, sort);
    }

    /// Declares a datatype together with those that it holds, since they may hold it in turn.
    fn declare_datatypes(&mut self, terms: &Terms, root: Sort) -> Result<(), Error> {
        let (mut datatypes, mut pending) = (Vec::new(), vec![root]);
        let (mut names, mut bodies) = (String::new(), String::new());
        while let Some(sort) = pending.pop() {
            match terms.sort_kind(sort) {
                _ if self.exported_sorts.contains_key(&sort) || datatypes.contains(&sort) => {}
                &SortKind::Array { index, element } => pending.extend([index, element]),
                SortKind::Datatype(constructors) => {
                    datatypes.push(sort);
                    pending.extend(constructors.iter().flatten());
                    names += &format!("({} 0)", sort_text(terms, sort));
                    bodies += &datatype_text(terms, sort, constructors);
                }
                _ => drop(self.export_sort(terms, sort)?),
            }
        }
        self.solver.declare_datatypes(&format!("(declare-datatypes ({names}) ({bodies}))"))?;
        for sort in datatypes {
            let theirs = self.solver.parse_sort(&sort_text(terms, sort))?;
            self.bind_sort(sort, theirs);
        }
        Ok(())
    }

    /// The recursion is as deep as the sort, which the solver bounds.
    pub(crate) fn import_sort(&mut self, terms: &mut Terms, theirs: SmtSort) -> Result<Sort, Error> {
        if let Some(&known) = self.imported_sorts.get(&theirs) {
            return Ok(known);
        }
        let kind = match self.solver.sort_kind(theirs)? {
            SmtSortKind::Bool => SortKind::Bool,
            SmtSortKind::Int => SortKind::Int,
            SmtSortKind::Real => SortKind::Real,
            SmtSortKind::Word { width } => SortKind::BitVector(width),
            SmtSortKind::Array { index, element } => {
                SortKind::Array { index: self.import_sort(terms, index)?, element: self.import_sort(terms, element)? }
            }
            SmtSortKind::Datatype { constructors, .. } => {
                let sort = terms.make_sort(SortKind::Datatype(Vec::new()));
                self.bind_sort(sort, theirs);
                let mut own = Vec::new();
                for (_, fields) in constructors {
                    own.push(fields.iter().map(|field| self.import_sort(terms, field.1)).collect::<Result<_, _>>()?);
                }
                terms.define_datatype(sort, own);
                return Ok(sort);
            }
            _ => SortKind::Free,
        };
        let sort = terms.make_sort(kind);
        self.bind_sort(sort, theirs);
        Ok(sort)
    }

    pub(crate) fn export(&mut self, terms: &Terms, root: Term) -> Result<SmtTerm, Error> {
        if let Some(&known) = self.exported.get(&root) {
            return Ok(known);
        }
        for term in terms.subterms_unless(&[root], |term| self.exported.contains_key(&term)) {
            let theirs = self.export_node(terms, term)?;
            self.exported.insert(term, theirs);
            self.imported.entry(theirs).or_insert(term);
        }
        Ok(self.exported[&root])
    }

    pub(crate) fn export_all(&mut self, terms: &Terms, roots: &[Term]) -> Result<Vec<SmtTerm>, Error> {
        roots.iter().map(|&root| self.export(terms, root)).collect()
    }

    /// Exports a term whose arguments have been exported.
    fn export_node(&mut self, terms: &Terms, term: Term) -> Result<SmtTerm, Error> {
        if let Some(form) = terms.equation(term) {
            return self.export_comparison(terms, SmtOp::Eq, form);
        }
        if (self.is_for_people || terms.op(term) != Op::Not)
            && let Some(Inequality { form, is_strict }) = terms.inequality(term)
        {
            return self.export_comparison(terms, if is_strict { SmtOp::Lt } else { SmtOp::Le }, form);
        }
        let sort = self.export_sort(terms, terms.sort(term))?;
        if self.is_for_people && terms.op(term) == Op::Add {
            return self.export_difference(terms.linear(term), sort);
        }
        let op = match terms.op(term) {
            Op::Variable(number) => return self.solver.declare_const(&format!("\\{number}"), sort),
            Op::Numeral(_) | Op::Bits(_) => {
                let value = terms.number(term).or(terms.bits(term)).expect("a literal has a value");
                return self.export_number(value, sort);
            }
            Op::Predicate(_) => unreachable!("no predicate is left in a clause's constraint"),
            Op::True => SmtOp::True,
            Op::False => SmtOp::False,
            Op::Not => SmtOp::Not,
            Op::And => SmtOp::And,
            Op::Or => SmtOp::Or,
            Op::Eq => SmtOp::Eq,
            Op::Le | Op::Lt => unreachable!("comparisons are exported above"),
            Op::Ite => SmtOp::Ite,
            Op::Add => SmtOp::Add,
            Op::Scale | Op::Mul => SmtOp::Mul,
            Op::RealDiv => SmtOp::RealDiv,
            Op::Div => SmtOp::Div,
            Op::Mod => SmtOp::Mod,
            Op::ToReal => SmtOp::ToReal,
            Op::ToInt => SmtOp::ToInt,
            Op::Select => SmtOp::Select,
            Op::Store => SmtOp::Store,
            Op::Const => SmtOp::Const(sort),
            Op::Diff if self.theory == Theory::SmtLib => SmtOp::Witness,
            Op::Diff => SmtOp::Diff,
            Op::BitVector(op) => SmtOp::Word(op),
            Op::Constructor(constructor) => SmtOp::Constructor(sort, constructor),
            Op::Selector(constructor, field) => SmtOp::Selector(constructor, field),
            Op::Tester(constructor) => SmtOp::Tester(constructor),
            Op::Element(number) => SmtOp::Element(sort, number),
        };
        let args: Vec<_> = terms.args(term).iter().map(|arg| self.exported[arg]).collect();
        self.solver.apply(op, &args)
    }

    fn export_number(&mut self, value: &Number, sort: SmtSort) -> Result<SmtTerm, Error> {
        match i64::try_from(value.numerator()) {
            Ok(small) if sort == self.solver.int_sort() => Ok(self.solver.int(small)),
            _ => self.solver.number(&value.to_string(), sort),
        }
    }

    /// Writes `x - y - 1 ≤ 0` as `x ≤ y + 1`. People read that better, and congruence closure needs an equality's sides.
    fn export_comparison(&mut self, terms: &Terms, mut op: SmtOp, form: Linear) -> Result<SmtTerm, Error> {
        let Linear { monomials, mut constant } = form;
        let is_integral = terms.sort(monomials[0].0) == Sort::INT;
        let sort = if is_integral { self.solver.int_sort() } else { self.solver.real_sort() };
        let mut sides = self.export_by_sign(monomials, sort)?;
        if op == SmtOp::Le && is_integral && constant.is_one() && !sides[1].is_empty() {
            (op, constant) = (SmtOp::Lt, Number::ZERO);
        }
        if sides[1].is_empty() || (constant.is_negative() && !sides[0].is_empty()) {
            sides[1].push(self.export_number(&-constant, sort)?);
        } else if sides[0].is_empty() || !constant.is_zero() {
            sides[0].push(self.export_number(&constant, sort)?);
        }
        let sides = [self.export_sum(&sides[0])?, self.export_sum(&sides[1])?];
        self.solver.apply(op, &sides)
    }

    /// Writes `x + -1·y + -1` as `x - (y + 1)`.
    fn export_difference(&mut self, form: Linear, sort: SmtSort) -> Result<SmtTerm, Error> {
        let [mut added, mut subtracted] = self.export_by_sign(form.monomials, sort)?;
        if !form.constant.is_zero() {
            let side = if form.constant.is_negative() { &mut subtracted } else { &mut added };
            side.push(self.export_number(&form.constant.abs(), sort)?);
        }
        if subtracted.is_empty() {
            return self.export_sum(&added);
        }
        let mut args = Vec::new();
        for summands in [added, subtracted].into_iter().filter(|summands| !summands.is_empty()) {
            args.push(self.export_sum(&summands)?);
        }
        self.solver.apply(SmtOp::Sub, &args)
    }

    /// The monomials with a positive coefficient, and then the negations of the others.
    fn export_by_sign(&mut self, monomials: Vec<(Term, Number)>, sort: SmtSort) -> Result<[Vec<SmtTerm>; 2], Error> {
        let mut sides = [Vec::new(), Vec::new()];
        for (leaf, coefficient) in monomials {
            let mut summand = self.exported[&leaf];
            if !is_unit(&coefficient) {
                let factor = self.export_number(&coefficient.clone().abs(), sort)?;
                summand = self.solver.apply(SmtOp::Mul, &[factor, summand])?;
            }
            sides[usize::from(coefficient.is_negative())].push(summand);
        }
        Ok(sides)
    }

    fn export_sum(&mut self, summands: &[SmtTerm]) -> Result<SmtTerm, Error> {
        match summands {
            [only] => Ok(*only),
            _ => self.solver.apply(SmtOp::Add, summands),
        }
    }

    /// The normal form of a term of the solver. An application of a function that is no predicate becomes a variable,
    /// and so does an operator of the maxdiff arrays other than `diff`.
    pub(crate) fn import(&mut self, terms: &mut Terms, root: SmtTerm) -> Result<Term, Error> {
        let mut pending = vec![root];
        while let Some(&theirs) = pending.last() {
            if self.imported.contains_key(&theirs) {
                pending.pop();
                continue;
            }
            let (args, waiting) = (self.solver.args(theirs)?, pending.len());
            pending.extend(args.iter().rev().filter(|arg| !self.imported.contains_key(arg)));
            if pending.len() == waiting {
                let args: Vec<_> = args.iter().map(|arg| self.imported[arg]).collect();
                let term = self.import_node(terms, theirs, &args)?;
                self.imported.insert(theirs, term);
            }
        }
        Ok(self.imported[&root])
    }

    pub(crate) fn import_all(&mut self, terms: &mut Terms, roots: &[SmtTerm]) -> Result<Vec<Term>, Error> {
        roots.iter().map(|&root| self.import(terms, root)).collect()
    }

    /// The solver's term for an application of a predicate that has been imported.
    pub(crate) fn application(&self, imported: Term) -> SmtTerm {
        self.exported[&imported]
    }

    fn import_node(&mut self, terms: &mut Terms, theirs: SmtTerm, args: &[Term]) -> Result<Term, Error> {
        let sort = self.import_sort(terms, self.solver.sort(theirs)?)?;
        let op = match self.solver.op(theirs)? {
            SmtOp::Function(function) => {
                let term = match self.predicates.get(&function) {
                    Some(&number) => terms.apply(Op::Predicate(number), args, sort),
                    None => terms.variable(sort),
                };
                self.exported.entry(term).or_insert(theirs);
                return Ok(term);
            }
            op @ (SmtOp::Numeral | SmtOp::Bits) => {
                let value = self.solver.to_number(theirs)?.expect("a literal has a value");
                return Ok(if op == SmtOp::Bits { terms.bit_vector(value, sort) } else { terms.numeral(value, sort) });
            }
            SmtOp::True => Op::True,
            SmtOp::False => Op::False,
            SmtOp::Not => Op::Not,
            SmtOp::And => Op::And,
            SmtOp::Or => Op::Or,
            SmtOp::Eq => Op::Eq,
            SmtOp::Ite => Op::Ite,
            SmtOp::Add => Op::Add,
            SmtOp::RealDiv => Op::RealDiv,
            SmtOp::Div => Op::Div,
            SmtOp::Mod => Op::Mod,
            SmtOp::ToReal => Op::ToReal,
            SmtOp::ToInt => Op::ToInt,
            SmtOp::Le => Op::Le,
            SmtOp::Lt => Op::Lt,
            SmtOp::Select => Op::Select,
            SmtOp::Store => Op::Store,
            SmtOp::Const(_) => Op::Const,
            SmtOp::Witness | SmtOp::Diff => Op::Diff,
            SmtOp::IteratedDiff(_) | SmtOp::Len | SmtOp::Empty(_) | SmtOp::Undef(_) => return Ok(terms.variable(sort)),
            SmtOp::Word(op) => Op::BitVector(op),
            SmtOp::Constructor(_, constructor) => Op::Constructor(constructor),
            SmtOp::Selector(constructor, field) => Op::Selector(constructor, field),
            SmtOp::Tester(constructor) => Op::Tester(constructor),
            SmtOp::Element(_, number) => Op::Element(number),
            derived => return Ok(expand(terms, derived, args)),
        };
        Ok(terms.apply(op, args, sort))
    }
}

/// The normal form of an operator that normal terms do not have.
fn expand(terms: &mut Terms, op: SmtOp, args: &[Term]) -> Term {
    match (op, args) {
        (SmtOp::Implies, &[a, b]) => terms.implies(a, b),
        (SmtOp::Xor | SmtOp::Distinct, _) => {
            let mut equalities = Vec::new();
            for (position, &a) in args.iter().enumerate() {
                equalities.extend(args[..position].iter().map(|&b| terms.equal(a, b)));
            }
            let some_are_equal = terms.or(&equalities);
            terms.not(some_are_equal)
        }
        (SmtOp::Sub, &[only]) => terms.scale(&Number::NEG_ONE, only),
        (SmtOp::Sub, [first, rest @ ..]) => {
            let subtrahend = terms.add(rest);
            terms.subtract(*first, subtrahend)
        }
        (SmtOp::Mul, [first, rest @ ..]) => {
            rest.iter().fold(*first, |product, &factor| terms.multiply(product, factor))
        }
        (SmtOp::Abs, &[term]) => {
            let negated = terms.scale(&Number::NEG_ONE, term);
            let is_negative = terms.less(term, negated);
            terms.ite(is_negative, negated, term)
        }
        (SmtOp::IsInt, &[term]) => {
            let floor = terms.convert(Op::ToInt, term);
            let floor = terms.convert(Op::ToReal, floor);
            terms.equal(floor, term)
        }
        (SmtOp::Divisible, &[term, modulus]) => {
            let remainder = terms.divide(Op::Mod, term, modulus);
            terms.is_zero(terms.linear(remainder))
        }
        (SmtOp::Ge, &[a, b]) => terms.at_most(b, a),
        (SmtOp::Gt, &[a, b]) => terms.less(b, a),
        _ => unreachable!("SMT-LIB's theory has no {op:?}"),
    }
}

fn sort_text(terms: &Terms, sort: Sort) -> String {
    match *terms.sort_kind(sort) {
        SortKind::Bool => "Bool".to_owned(),
        SortKind::Int => "Int".to_owned(),
        SortKind::Real => "Real".to_owned(),
        SortKind::BitVector(width) => format!("(_ BitVec {width})"),
        SortKind::Array { index, element } => {
            format!("(Array {} {})", sort_text(terms, index), sort_text(terms, element))
        }
        SortKind::Free | SortKind::Datatype(_) => format!("S{}", sort.index()),
    }
}

fn datatype_text(terms: &Terms, sort: Sort, constructors: &[Vec<Sort>]) -> String {
    let mut text = String::from("(");
    for (position, fields) in constructors.iter().enumerate() {
        let constructor = format!("c{}_{position}", sort.index());
        let _ = write!(text, "({constructor}");
        for (position, &field) in fields.iter().enumerate() {
            let _ = write!(text, " ({constructor}_{position} {})", sort_text(terms, field));
        }
        text.push(')');
    }
    text + ")"
}
