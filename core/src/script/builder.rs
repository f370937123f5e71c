//! Builds terms from parts that nobody has checked: the sort rules, the coercion of Int to Real, and the limits.

use super::form::parse_number;
use super::{Error, ErrorKind, Logic, Result, fail, limits, quote_symbol, spelling};
use crate::budget::Budget;
use crate::terms::{ArenaMark, Constructor, Map, Number, Op, Sort, SortId, TermId, Terms, Theory};

/// A datatype as it was declared. The sorts of its fields may have parameters.
pub(super) struct Declaration {
    pub(super) name: String,
    pub(super) arity: usize,
    pub(super) constructors: Vec<Constructor>,
}

pub(crate) struct Builder {
    pub(crate) terms: Terms,
    pub(crate) logic: Logic,
    /// Bounds the expansion of definitions.
    pub(crate) budget: Budget,
    /// Whether an element of a model has been read back.
    pub(crate) has_elements: bool,
    pub(super) declarations: Vec<Declaration>,
    /// Whether new datatypes have to wait for their definitions.
    pub(super) is_declaring: bool,
    /// By sort.
    sort_sizes: Vec<SortSize>,
    /// Which terms hold a parameter of a definition. Those past the end do not.
    open: Vec<bool>,
    /// What the arguments and values of the terms occupy.
    bytes: usize,
}

/// Of a sort that is written out in full.
#[derive(Clone, Copy)]
struct SortSize {
    depth: usize,
    nodes: usize,
}

impl SortSize {
    const OF_LEAF: Self = Self { depth: 0, nodes: 1 };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct BuilderMark {
    arena: ArenaMark,
    terms: usize,
    sorts: usize,
    declarations: usize,
    bytes: usize,
}

impl Builder {
    pub(super) fn new(logic: Logic) -> Self {
        Self {
            terms: Terms::default(),
            logic,
            budget: Budget::default(),
            has_elements: false,
            declarations: Vec::new(),
            is_declaring: false,
            sort_sizes: vec![SortSize::OF_LEAF; 3],
            open: Vec::new(),
            bytes: 0,
        }
    }

    pub(super) fn mark(&self) -> BuilderMark {
        let (terms, sorts, declarations) = (self.terms.len(), self.sort_count(), self.declarations.len());
        BuilderMark { arena: self.terms.mark(), terms, sorts, declarations, bytes: self.bytes }
    }

    pub(super) fn release(&mut self, mark: BuilderMark) {
        self.terms.release(mark.arena);
        self.open.truncate(mark.terms);
        self.sort_sizes.truncate(mark.sorts);
        self.declarations.truncate(mark.declarations);
        self.bytes = mark.bytes;
    }

    pub(crate) fn sort_count(&self) -> usize {
        self.sort_sizes.len()
    }

    pub(crate) fn sort(&mut self, sort: Sort) -> Result<SortId> {
        if self.is_declaring || !matches!(sort, Sort::Data { .. }) {
            return self.add_sort(sort);
        }
        let mark = self.mark();
        let outcome = self.add_instance(sort);
        if outcome.is_err() {
            self.release(mark);
        }
        outcome
    }

    /// Adds and defines an instance of a datatype.
    fn add_instance(&mut self, sort: Sort) -> Result<SortId> {
        let known_sorts = self.sort_count();
        let id = self.add_sort(sort)?;
        self.define_instances(known_sorts)?;
        Ok(id)
    }

    fn add_sort(&mut self, sort: Sort) -> Result<SortId> {
        self.budget.spend(1)?;
        if let Sort::Array { index, .. } = sort
            && self.logic.theory.is_maxdiff()
            && index != self.index_sort()
            && self.sort_parameter(index).is_none()
        {
            let (logic, wanted) = (Logic::name_of(self.logic.theory), self.sort_text(self.index_sort()));
            fail!(Sort, "in {logic} the index sort of an array is {wanted}, not {}", self.sort_text(index));
        }
        let id = self.terms.intern_sort(sort);
        while self.sort_count() <= id.index() {
            self.sort_sizes.push(self.measure(SortId::new(self.sort_count())));
        }
        let SortSize { depth, nodes } = self.sort_sizes[id.index()];
        if depth > limits::SORT_NESTING {
            fail!(Limit, "a sort is nested past the limit of {} levels", limits::SORT_NESTING);
        }
        if nodes > limits::SORT_NODES {
            fail!(Limit, "a sort, written out in full, is past the limit of {} parts", limits::SORT_NODES);
        }
        Ok(id)
    }

    /// The size of a sort whose parts have theirs.
    fn measure(&self, sort: SortId) -> SortSize {
        let mut size = SortSize::OF_LEAF;
        for part in self.sort_parts(sort) {
            let inner = if part.width().is_some() { SortSize::OF_LEAF } else { self.sort_sizes[part.index()] };
            size.depth = size.depth.max(inner.depth + 1);
            size.nodes += inner.nodes;
        }
        size
    }

    pub(super) fn sort_parts(&self, sort: SortId) -> Vec<SortId> {
        match self.terms.sort_kind(sort) {
            Sort::Array { index, element } => vec![*index, *element],
            Sort::Free { arguments, .. } | Sort::Data { arguments, .. } => arguments.clone(),
            _ => Vec::new(),
        }
    }

    /// The index sort of the paper's arrays.
    pub(super) fn index_sort(&self) -> SortId {
        if self.logic.theory == Theory::Lra { SortId::REAL } else { SortId::INT }
    }

    /// Whether the term holds a parameter of a definition.
    pub(super) fn is_open(&self, term: TermId) -> bool {
        self.open.get(term.index()) == Some(&true)
    }

    pub(crate) fn parameter(&mut self, position: usize, sort: SortId) -> Result<TermId> {
        self.make(Op::Variable(position as u32), &[], sort)
    }

    pub(crate) fn numeral(&mut self, value: Number, sort: SortId) -> Result<TermId> {
        let before = self.terms.len();
        let term = self.terms.numeral(value, sort);
        self.account(term, before)
    }

    /// The literal of a bit-vector's sort whose numbers are congruent to an integer.
    pub(crate) fn bit_vector_literal(&mut self, value: &Number, sort: SortId) -> Result<TermId> {
        let before = self.terms.len();
        let term = self.terms.bit_vector_literal(value, sort.width().expect("this is a bit-vector's sort"));
        self.account(term, before)
    }

    /// A numeral or decimal such as `7`, `-7` or `2.5`, or `None` if the text is none. A decimal is always Real.
    pub(crate) fn literal(&mut self, text: &str, sort: SortId) -> Result<Option<TermId>> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let Some(value) = parse_number(unsigned)? else { return Ok(None) };
        let term = self.numeral(value, if text.contains('.') { SortId::REAL } else { sort })?;
        Ok(Some(if unsigned.len() < text.len() { self.apply(Op::Sub, &[term])? } else { term }))
    }

    /// `term` where the sort `wanted` is expected. `place` says where that is, for the message.
    pub(crate) fn coerce(
        &mut self,
        term: TermId,
        wanted: SortId,
        place: impl FnOnce(&Self) -> String,
    ) -> Result<TermId> {
        match (self.terms.sort(term), self.terms.op(term), self.terms.number(term)) {
            (found, ..) if found == wanted => Ok(term),
            (SortId::INT, Op::Numeral(_), Some(value)) if wanted == SortId::REAL => self.numeral(value.clone(), wanted),
            (SortId::INT, ..) if wanted == SortId::REAL => self.make(Op::ToReal, &[term], wanted),
            (found, ..) => {
                fail!(Sort, "{} has the sort {}, not {}", place(self), self.sort_text(found), self.sort_text(wanted))
            }
        }
    }

    /// Coerces each argument of the function `name` to the sort that `wanted` gives for its position.
    pub(super) fn coerce_all(
        &mut self,
        args: &mut [TermId],
        wanted: impl Fn(&Self, usize) -> SortId,
        name: impl Fn(&Self) -> String,
    ) -> Result<()> {
        for (position, arg) in args.iter_mut().enumerate() {
            let place = |this: &Self| format!("argument {} of {}", position + 1, name(this));
            *arg = self.coerce(*arg, wanted(self, position), place).map_err(|error| error.in_argument(position))?;
        }
        Ok(())
    }

    /// Applies any operator whose sort follows from its arguments, to as many as SMT-LIB allows.
    pub(crate) fn apply(&mut self, op: Op, args: &[TermId]) -> Result<TermId> {
        self.apply_in_place(op, &mut args.to_vec())
    }

    /// Like `apply`, and leaves the coerced arguments in `args`.
    pub(super) fn apply_in_place(&mut self, op: Op, args: &mut [TermId]) -> Result<TermId> {
        use Op::*;
        if let BitVector(op) = op {
            return self.apply_bit_vector(op, args);
        }
        self.check_available(op)?;
        self.check_count(op, args.len())?;
        let sort = self.check_sorts(op, args)?;
        match (op, &*args) {
            (ToReal, &[real]) if self.terms.sort(real) == SortId::REAL => Ok(real),
            (Distinct, [_]) => Ok(TermId::TRUE),
            (Eq | Le | Lt | Ge | Gt, [_, _, _, ..]) => {
                let links: Result<Vec<_>> = args.windows(2).map(|pair| self.make(op, pair, sort)).collect();
                self.make(And, &links?, sort)
            }
            (Xor | Div | RealDiv, [first, rest @ ..]) => {
                rest.iter().try_fold(*first, |left, &right| self.make(op, &[left, right], sort))
            }
            (Implies, [rest @ .., last]) => {
                rest.iter().try_rfold(*last, |right, &left| self.make(op, &[left, right], sort))
            }
            _ => self.make(op, args, sort),
        }
    }

    /// Applies `Const`, `Empty`, `Undef` or `Element`, whose sort must be given.
    pub(crate) fn apply_as(&mut self, op: Op, sort: SortId, args: &mut [TermId]) -> Result<TermId> {
        self.check_available(op)?;
        self.check_count(op, args.len())?;
        match (op, self.terms.sort_kind(sort)) {
            (Op::Const | Op::Empty, &Sort::Array { element, .. }) => {
                self.coerce_all(args, |_, _| element, |this| this.op_text(op))?;
            }
            (Op::Undef, _) => {}
            (Op::Element(_), Sort::Free { .. }) => self.has_elements = true,
            (Op::Element(_), _) => fail!(Sort, "an abstract value has a declared sort, not {}", self.sort_text(sort)),
            _ => fail!(Sort, "{} has an array sort, not {}", self.op_text(op), self.sort_text(sort)),
        }
        self.make(op, args, sort)
    }

    /// The body of a definition with `args`, which have the right sorts, for its parameters.
    pub(crate) fn instantiate(&mut self, body: TermId, args: &[TermId]) -> Result<TermId> {
        let are_the_parameters = (0..).zip(args).all(|(position, &arg)| self.terms.op(arg) == Op::Variable(position));
        if are_the_parameters {
            return Ok(body);
        }
        let order = self.terms.subterms_unless(&[body], |term| !self.is_open(term));
        let mut images = Map::default();
        for &term in &order {
            if let Op::Variable(position) = self.terms.op(term) {
                images.insert(term, args[position as usize]);
            }
        }
        self.rebuild(body, &order, images)
    }

    /// Replaces terms by their images, which have the same sorts, all at once.
    pub(crate) fn substitute(&mut self, root: TermId, images: Map<TermId, TermId>) -> Result<TermId> {
        let order = self.terms.subterms_unless(&[root], |term| images.contains_key(&term));
        self.rebuild(root, &order, images)
    }

    /// Gives each term of `order` the images of its arguments, and returns the image of the root.
    fn rebuild(&mut self, root: TermId, order: &[TermId], mut images: Map<TermId, TermId>) -> Result<TermId> {
        let mut args = Vec::new();
        images.reserve(order.len());
        for &term in order {
            args.clear();
            args.extend(self.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)));
            if args != self.terms.args(term) {
                if self.terms.op(term) == Op::Divisible {
                    self.check_modulus(args[1])?;
                }
                images.insert(term, self.make(self.terms.op(term), &args, self.terms.sort(term))?);
            }
        }
        Ok(*images.get(&root).unwrap_or(&root))
    }

    fn op_text(&self, op: Op) -> String {
        match op {
            Op::Apply(symbol) => quote_symbol(&self.terms.symbol(symbol).name).into_owned(),
            Op::IteratedDiff(n) => format!("(_ diff {n})"),
            Op::Divisible => "divisible".to_owned(),
            Op::Const => "const".to_owned(),
            Op::Empty => "empty".to_owned(),
            Op::Undef => "undef".to_owned(),
            _ => spelling::operator_name(op).unwrap_or("an abstract value").to_owned(),
        }
    }

    /// Whether the operator belongs to the logic's theory of arrays, or to neither.
    pub(super) fn has(&self, op: Op) -> bool {
        match op {
            Op::Diff | Op::IteratedDiff(_) | Op::Len | Op::Empty | Op::Undef => self.logic.theory.is_maxdiff(),
            Op::Witness | Op::Const => !self.logic.theory.is_maxdiff(),
            _ => true,
        }
    }

    fn check_available(&self, op: Op) -> Result<()> {
        if !self.has(op) {
            let (name, logics) = (self.op_text(op), Logic::maxdiff_names().collect::<Vec<_>>().join(", "));
            if self.logic.theory.is_maxdiff() {
                fail!(Unsupported, "{name} belongs to SMT-LIB's arrays; the logics {logics} have diff and empty");
            }
            fail!(Unsupported, "{name} is not declared, and is a theory symbol only in the logics {logics}");
        }
        match op {
            Op::IteratedDiff(0) => fail!(Syntax, "n in (_ diff n) is at least 1"),
            Op::IteratedDiff(n) if n > limits::ITERATED_DIFF => {
                fail!(Limit, "n in (_ diff n) is past the limit of {}", limits::ITERATED_DIFF)
            }
            _ => Ok(()),
        }
    }

    fn check_count(&self, op: Op, count: usize) -> Result<()> {
        use Op::*;
        let (least, exact) = match op {
            Apply(symbol) => (self.terms.symbol(symbol).parameters.len(), true),
            And | Or => (0, false),
            Add | Sub | Mul | Distinct => (1, false),
            Implies | Xor | Eq | RealDiv | Div | Le | Lt | Ge | Gt => (2, false),
            Not | Abs | ToReal | ToInt | IsInt | Const | Len => (1, true),
            Mod | Divisible | Select | Witness | Diff | IteratedDiff(_) => (2, true),
            Ite | Store => (3, true),
            _ => (0, true),
        };
        if count < least || (exact && count > least) {
            return Err(wrong_count(&self.op_text(op), if exact { "" } else { "at least " }, least, count));
        }
        if op == Distinct && count > limits::DISTINCT {
            fail!(Limit, "distinct is past the limit of {} arguments", limits::DISTINCT);
        }
        Ok(())
    }

    /// Coerces the arguments, and returns the sort of the application.
    fn check_sorts(&mut self, op: Op, args: &mut [TermId]) -> Result<SortId> {
        use Op::*;
        let (bool, int, real) = (SortId::BOOL, SortId::INT, SortId::REAL);
        let name = |this: &Self| this.op_text(op);
        let has_real = |args: &[TermId]| args.iter().any(|&arg| self.terms.sort(arg) == real);
        let numeric = || if has_real(args) { real } else { int };
        let common = |args: &[TermId]| match self.terms.sort(args[0]) {
            SortId::INT if has_real(args) => real,
            first => first,
        };
        // The sorts of the first, the second and every further argument, and of the result.
        let uniform = |argument, result| ([argument; 3], result);
        let (wanted, result) = match op {
            Apply(symbol) => {
                self.coerce_all(args, |this, position| this.terms.symbol(symbol).parameters[position], name)?;
                return Ok(self.terms.symbol(symbol).result);
            }
            Eq | Distinct => uniform(common(args), bool),
            Ite => ([bool, common(&args[1..]), common(&args[1..])], common(&args[1..])),
            Add | Sub | Mul | Abs => {
                let sort = numeric();
                uniform(sort, sort)
            }
            Le | Lt | Ge | Gt => uniform(numeric(), bool),
            ToReal => uniform(numeric(), real),
            RealDiv => uniform(real, real),
            Div | Mod => uniform(int, int),
            ToInt => uniform(real, int),
            IsInt => uniform(real, bool),
            Divisible => {
                self.check_modulus(args[1])?;
                uniform(int, bool)
            }
            Select | Store | Witness | Diff | IteratedDiff(_) | Len => {
                let array = self.terms.sort(args[0]);
                let Some((index, element)) = self.terms.array_parts(array) else {
                    let (name, found) = (name(self), self.sort_text(array));
                    let message = format!("argument 1 of {name} has the sort {found}, not that of an array");
                    return Err(Error::new(ErrorKind::Sort, message).in_argument(0));
                };
                match op {
                    Select => ([array, index, element], element),
                    Store => ([array, index, element], array),
                    _ => uniform(array, index),
                }
            }
            _ => uniform(bool, bool),
        };
        self.coerce_all(args, |_, position| wanted[position.min(2)], name)?;
        Ok(result)
    }

    fn check_modulus(&self, modulus: TermId) -> Result<()> {
        match (self.terms.op(modulus), self.terms.number(modulus)) {
            (Op::Numeral(_), Some(value)) if value.is_positive() => Ok(()),
            _ => fail!(Sort, "k in (_ divisible k) is a positive numeral"),
        }
    }

    /// Adds a well-sorted term, if it is within the limits.
    pub(super) fn make(&mut self, op: Op, args: &[TermId], sort: SortId) -> Result<TermId> {
        self.budget.spend(1 + args.len() as u64 / 16)?;
        if op.is_arithmetic() {
            self.check_arithmetic(op, args)?;
        }
        let before = self.terms.len();
        let term = self.terms.make(op, args, sort);
        if matches!(op, Op::Variable(_)) || (!self.open.is_empty() && args.iter().any(|&arg| self.is_open(arg))) {
            self.open.resize(self.open.len().max(term.index() + 1), false);
            self.open[term.index()] = true;
        }
        self.account(term, before)
    }

    /// The arena folds all arguments in one go, which nothing can stop, so a long fold is tried step by step.
    fn check_arithmetic(&mut self, op: Op, args: &[TermId]) -> Result<()> {
        if args.len() > 2 {
            let mut values = args.iter().filter_map(|&arg| self.terms.number(arg));
            let mut folded = values.next().cloned().unwrap_or_default();
            for value in values {
                folded = op.calculate(&[&folded, value]).unwrap_or_default();
                check_value(&folded, &mut self.budget)?;
            }
        }
        Ok(())
    }

    /// Checks the limits on `term`, before which the arena had `before` terms.
    fn account(&mut self, term: TermId, before: usize) -> Result<TermId> {
        let value = self.terms.number(term).or(self.terms.bits(term));
        if let Some(value) = value {
            check_value(value, &mut self.budget)?;
        }
        if self.terms.len() > before {
            // The arena holds a value twice, and a fraction has two parts.
            self.bytes += size_of_val(self.terms.args(term)) + value.map_or(0, |value| value.bits() / 2);
            if self.terms.len() > limits::TERMS {
                fail!(Limit, "the input is past the limit of {} distinct terms after expansion", limits::TERMS);
            }
            if self.bytes > limits::TERM_BYTES {
                fail!(
                    Limit,
                    "the input is past the limit of {} MiB of terms after expansion",
                    limits::TERM_BYTES >> 20
                );
            }
        }
        Ok(term)
    }
}

fn check_value(value: &Number, budget: &mut Budget) -> Result<()> {
    if value.bits() > limits::VALUE_BITS {
        fail!(Limit, "the value of a constant term is past the limit of {} digits", limits::VALUE_DIGITS);
    }
    Ok(budget.spend(value.bits() as u64 / 64)?)
}

pub(super) fn wrong_count(name: &str, bound: &str, wanted: usize, found: usize) -> Error {
    let plural = if wanted == 1 { "" } else { "s" };
    Error::new(ErrorKind::Sort, format!("{name} takes {bound}{wanted} argument{plural}, not {found}"))
}
