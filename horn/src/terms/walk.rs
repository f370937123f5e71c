//! Walks over terms, with an explicit stack: subterms, conjuncts, substitution and copying.

use super::{Map, Op, Set, Term, Terms};

/// An image for some terms. Applying it adds the images of the terms above them, so that later uses are cheap.
pub(crate) type Substitution = Map<Term, Term>;

/// Maps each term of `from` to the one at its position in `to`.
pub(crate) fn substitution(from: &[Term], to: &[Term]) -> Substitution {
    debug_assert_eq!(from.len(), to.len());
    from.iter().copied().zip(to.iter().copied()).collect()
}

impl Terms {
    /// The distinct subterms of `roots`, each after its arguments, without those for which `skip` holds or that are only
    /// below such a term.
    pub(crate) fn subterms_unless(&self, roots: &[Term], mut skip: impl FnMut(Term) -> bool) -> Vec<Term> {
        let (mut order, mut path, mut seen) = (Vec::new(), Vec::new(), Set::default());
        let mut rest = roots.iter();
        loop {
            match rest.next() {
                Some(&term) if skip(term) || !seen.insert(term) => {}
                Some(&term) if self.args(term).is_empty() => order.push(term),
                Some(&term) => path.push((term, std::mem::replace(&mut rest, self.args(term).iter()))),
                None => {
                    let Some((term, siblings)) = path.pop() else { break };
                    order.push(term);
                    rest = siblings;
                }
            }
        }
        self.visits.set(self.visits.get() + order.len() as u64);
        order
    }

    /// The distinct subterms of `roots`, each after its arguments.
    pub(crate) fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        self.subterms_unless(roots, |_| false)
    }

    /// The variables in `roots`, each once, from left to right.
    pub(crate) fn variables(&self, roots: &[Term]) -> Vec<Term> {
        let mut subterms = self.subterms(roots);
        subterms.retain(|&term| self.is_variable(term));
        subterms
    }

    /// Whether `part` is a subterm of `term`.
    pub(crate) fn mentions(&self, term: Term, part: Term) -> bool {
        // The arguments of a term have smaller numbers.
        self.subterms_unless(&[term], |subterm| subterm < part).contains(&part)
    }

    /// Whether a term reads an array.
    pub(crate) fn has_read(&self, term: Term) -> bool {
        self.subterms(&[term]).into_iter().any(|subterm| self.op(subterm) == Op::Select)
    }

    /// What is left of an array without its writes.
    pub(crate) fn unwritten(&self, mut array: Term) -> Term {
        while self.op(array) == Op::Store {
            array = self.args(array)[0];
        }
        array
    }

    /// The array that a term reads or writes, at whatever depth. Any other term is its own.
    pub(crate) fn root_array(&self, mut term: Term) -> Term {
        while matches!(self.op(term), Op::Store | Op::Select) {
            term = self.args(term)[0];
        }
        term
    }

    /// The number of distinct subterms.
    pub(crate) fn size(&self, roots: &[Term]) -> usize {
        self.subterms(roots).len()
    }

    /// The distinct conjuncts of a formula, found through `and` and through negated `or`. `true` has none.
    pub(crate) fn conjuncts(&mut self, formula: Term) -> Vec<Term> {
        let (mut conjuncts, mut pending, mut seen) = (Vec::new(), vec![formula], Set::default());
        while let Some(formula) = pending.pop() {
            let (atom, is_positive) = self.signed_atom(formula);
            match (self.op(atom), is_positive) {
                _ if formula == Term::TRUE || !seen.insert(formula) => {}
                (Op::And, true) => pending.extend(self.args(atom).iter().rev()),
                (Op::Or, false) => {
                    for disjunct in self.args(atom).to_vec().into_iter().rev() {
                        pending.push(self.not(disjunct));
                    }
                }
                _ => conjuncts.push(formula),
            }
        }
        conjuncts
    }

    /// The equalities of arrays that may have to be false for `formulas` to be true.
    pub(crate) fn denied_array_equalities(&self, formulas: &[Term]) -> Vec<Term> {
        let (mut denied, mut seen) = (Vec::new(), Set::default());
        let mut pending: Vec<_> = formulas.iter().map(|&formula| (formula, true)).collect();
        while let Some((term, is_positive)) = pending.pop() {
            if !seen.insert((term, is_positive)) {
                continue;
            }
            let (op, args) = (self.op(term), self.args(term));
            if op == Op::Eq && !is_positive && self.is_array(args[0]) {
                denied.push(term);
            }
            match op {
                Op::Not => pending.push((args[0], !is_positive)),
                Op::And | Op::Or => pending.extend(args.iter().map(|&arg| (arg, is_positive))),
                _ => pending.extend(args.iter().flat_map(|&arg| [(arg, true), (arg, false)])),
            }
        }
        self.visits.set(self.visits.get() + seen.len() as u64 / 2);
        denied
    }

    /// The normal form of `term` with other arguments.
    pub(crate) fn with_args(&mut self, term: Term, args: &[Term]) -> Term {
        if args == self.args(term) { term } else { self.apply(self.op(term), args, self.sort(term)) }
    }

    /// Replaces terms by their images, all at once.
    pub(crate) fn substitute(&mut self, root: Term, images: &mut Substitution) -> Term {
        if let Some(&image) = images.get(&root) {
            return image;
        }
        if self.args(root).is_empty() {
            return root;
        }
        let mut args = Vec::new();
        for term in self.subterms_unless(&[root], |term| self.args(term).is_empty() || images.contains_key(&term)) {
            args.clear();
            args.extend(self.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)));
            let image = self.with_args(term, &args);
            images.insert(term, image);
        }
        images[&root]
    }

    pub(crate) fn substitute_all(&mut self, roots: &[Term], images: &mut Substitution) -> Vec<Term> {
        roots.iter().map(|&root| self.substitute(root, images)).collect()
    }

    /// Gives each variable of `roots` that has no image yet a new variable as its image.
    pub(crate) fn rename_apart(&mut self, roots: &[Term], images: &mut Substitution) {
        for variable in self.variables(roots) {
            images.entry(variable).or_insert_with(|| self.variable(self.sort(variable)));
        }
    }
}
