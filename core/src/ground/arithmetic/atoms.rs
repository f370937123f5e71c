//! Turns an equality or a comparison into bounds on one column.

use super::simplex::{BoundSide, Column, Row};
use super::{Arithmetic, DeltaRational};
use crate::ground::search::{Lit, Var};
use crate::terms::{Linear, Number, Op, TermId, Terms};

/// What an atom says of its column.
pub(super) enum AtomKind {
    Equality(DeltaRational),
    /// If true it asserts a bound on `side`, and if false a bound on the opposite side.
    Inequality {
        side: BoundSide,
        if_true: DeltaRational,
        if_false: DeltaRational,
    },
}

pub(super) struct BoundAtom {
    pub(super) column: Column,
    pub(super) kind: AtomKind,
    /// The atom's own form is the column times this, plus a constant.
    pub(super) scale: Number,
    /// A retired atom still asserts its bounds, but no bound implies it.
    is_retired: bool,
    /// A split equality asserts no bounds itself. It implies two comparisons that do.
    pub(super) is_split: bool,
}

impl BoundAtom {
    /// The bound on the `wanted` side that a literal of this atom asserts.
    pub(super) fn bound(&self, positive: bool, wanted: BoundSide) -> Option<&DeltaRational> {
        match &self.kind {
            AtomKind::Equality(value) if positive => Some(value),
            AtomKind::Inequality { side, if_true, .. } if positive && *side == wanted => Some(if_true),
            AtomKind::Inequality { side, if_false, .. } if !positive && *side != wanted => Some(if_false),
            _ => None,
        }
    }

    /// The value that the atom must have if its column has this bound.
    #[inline]
    pub(super) fn truth_under(&self, side: BoundSide, limit: &DeltaRational) -> Option<bool> {
        for positive in [false, true] {
            if self.bound(positive, side.opposite()).is_some_and(|value| side.is_beyond(value, limit)) {
                return Some(!positive);
            }
        }
        None
    }

    pub(super) fn holds_at(&self, value: &DeltaRational) -> bool {
        match &self.kind {
            AtomKind::Equality(own) => value == own,
            AtomKind::Inequality { side, if_true, .. } => !side.is_beyond(value, if_true),
        }
    }
}

/// What has become of a new atom.
pub(in crate::ground) enum NewAtom {
    /// It bounds a column.
    Open,
    /// The eliminated equalities refute this literal of it, with this weight.
    Refuted(Lit, Number),
    /// It is an equality that they imply.
    Implied,
}

impl Arithmetic {
    pub(in crate::ground) fn add_atom(&mut self, terms: &Terms, atom: TermId, var: Var) -> NewAtom {
        if terms.op(atom) == Op::Eq {
            self.add_equality(terms, atom, var)
        } else {
            self.add_inequality(terms, atom, var)
        }
    }

    fn add_equality(&mut self, terms: &Terms, atom: TermId, var: Var) -> NewAtom {
        let [left, right] = terms.unpack(atom);
        let form = self.over_columns(terms, terms.difference(left, right));
        if form.is_constant() {
            if form.constant.is_zero() {
                return NewAtom::Implied;
            }
            let weight = if form.constant.is_positive() { Number::ONE } else { Number::MINUS_ONE };
            return NewAtom::Refuted(Lit::new(var, true), weight);
        }
        let (column, scale) = self.column_for(&form);
        let value = &-&form.constant / &scale;
        self.register(
            var,
            BoundAtom { column, kind: AtomKind::Equality(value.into()), scale, is_retired: false, is_split: false },
        )
    }

    fn add_inequality(&mut self, terms: &Terms, atom: TermId, var: Var) -> NewAtom {
        let (own_form, is_strict) = terms.inequality(atom, true);
        let margins = self.margins(terms, &own_form, is_strict);
        let form = self.over_columns(terms, own_form);
        // The most that the monomials may add up to if the atom is true, and the least if it is false.
        let [if_true, if_false] = margins.map(|margin| margin.minus(&form.constant.clone().into()));
        if form.is_constant() {
            let is_false = if_true < DeltaRational::default();
            return NewAtom::Refuted(Lit::new(var, is_false), Number::ONE);
        }
        let (column, scale) = self.column_for(&form);
        let kind = AtomKind::Inequality {
            side: BoundSide::Upper.times(&scale),
            if_true: if_true.divided(&scale),
            if_false: if_false.divided(&scale),
        };
        self.register(var, BoundAtom { column, kind, scale, is_retired: false, is_split: false })
    }

    /// The form's greatest value if `form ≤ 0` (or `form < 0`) is true, and its least value if that is false.
    fn margins(&self, terms: &Terms, form: &Linear, is_strict: bool) -> [DeltaRational; 2] {
        if !form.is_constant() && self.is_discrete(terms, form) {
            let mut tight = form.clone();
            tight.tighten(is_strict);
            let greatest = &form.constant - &tight.constant;
            let least = &greatest + &form.content();
            return [greatest.into(), least.into()];
        }
        let deltas = if is_strict { [Number::MINUS_ONE, Number::ZERO] } else { [Number::ZERO, Number::ONE] };
        deltas.map(|delta| DeltaRational { real: Number::ZERO, delta })
    }

    /// The column of which a form's monomials are a multiple, and that multiple. The form is not constant.
    fn column_for(&mut self, form: &Linear<Column>) -> (Column, Number) {
        let scale = if form.monomials[0].1.is_negative() { -&form.content() } else { form.content() };
        if let [(leaf, _)] = form.monomials[..] {
            return (leaf, scale);
        }
        let sum: Row = form.monomials.iter().map(|(leaf, factor)| (*leaf, factor / &scale)).collect();
        if let Some(&column) = self.column_of_sum.get(&sum) {
            return (column, scale);
        }
        let is_integer = form.keys().all(|leaf| self.simplex.variable(leaf).is_integer);
        let column = self.add_column(sum.clone(), is_integer, None);
        self.column_of_sum.insert(sum, column);
        (column, scale)
    }

    pub(in crate::ground) fn has_atom(&self, var: Var) -> bool {
        self.atom(var).is_some()
    }

    /// The equalities that share their column with another, and are not split yet.
    pub(in crate::ground) fn equalities_to_split(&self) -> Vec<Var> {
        let is_equality = |var: &Var| self.atom(*var).is_some_and(|atom| matches!(atom.kind, AtomKind::Equality(_)));
        let mut vars = Vec::new();
        for column in &self.columns {
            let equalities: Vec<_> = column.atoms.iter().copied().filter(is_equality).collect();
            if equalities.len() > 1 {
                vars.extend(equalities);
            }
        }
        vars.retain(|&var| self.atom(var).is_some_and(|atom| !atom.is_split));
        vars
    }

    /// From now on the equality asserts no bounds. The caller has it imply two comparisons that do.
    pub(in crate::ground) fn split_equality(&mut self, var: Var) {
        self.atoms[var.index()].as_mut().expect("it is an atom of arithmetic").is_split = true;
    }

    /// Stops bounds from implying these atoms.
    pub(in crate::ground) fn retire_atoms(&mut self, vars: &[Var]) {
        let mut columns = Vec::new();
        for var in vars {
            let atom = self.atoms[var.index()].as_mut().expect("it is an atom of arithmetic");
            atom.is_retired = true;
            columns.push(atom.column);
        }
        columns.sort_unstable();
        columns.dedup();
        let is_retired = |var: &Var| self.atoms[var.index()].as_ref().is_some_and(|atom| atom.is_retired);
        for column in columns {
            self.columns[column.index()].atoms.retain(|var| !is_retired(var));
        }
    }

    /// Has bounds imply the variable again, if it is a retired atom.
    pub(in crate::ground) fn revive_atom(&mut self, var: Var) {
        if let Some(Some(atom)) = self.atoms.get_mut(var.index())
            && atom.is_retired
        {
            atom.is_retired = false;
            self.columns[atom.column.index()].atoms.push(var);
        }
    }

    fn register(&mut self, var: Var, atom: BoundAtom) -> NewAtom {
        if self.atoms.len() <= var.index() {
            self.atoms.resize_with(var.index() + 1, || None);
        }
        self.columns[atom.column.index()].atoms.push(var);
        self.atoms[var.index()] = Some(atom);
        NewAtom::Open
    }
}
