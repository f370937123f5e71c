//! Mixed literals: what stands for them in partial interpolants, and how resolution removes it.
//!
//! At a cut that separates `a` (inside) from `b`, with a *variable* `x` and a *separator* `P` of the atom's own:
//!
//! | literal     | inside | outside     |
//! |-------------|--------|-------------|
//! | `a = b`     | `a = x`| `x = b`     |
//! | `a ≠ b`     | `P(a)` | `¬P(b)`     |
//! | `a + b ≤ 0` | `a ≤ x`| `x + b ≤ 0` |
//!
//! Resolution on an equality puts one partial interpolant, as a predicate of `x`, for `P` in the other. For that on a
//! comparison, see `windows`.

use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::terms::{Map, Number, Op, SortId, TermId, Terms};

/// By term: a Bloom filter of 64 bits for the mixed atoms whose variable or separator occurs in it.
#[derive(Default)]
pub(super) struct MixedAtomFilters(Vec<u64>);

impl MixedAtomFilters {
    /// The bit that Fibonacci hashing gives an atom.
    fn bit(atom: TermId) -> u64 {
        1 << (atom.0.wrapping_mul(0x9e37_79b9) >> 26)
    }

    /// Makes the filters of all terms up to this one.
    fn extend_to(&mut self, terms: &Terms, last: TermId) {
        for term in (self.0.len()..=last.index()).map(TermId::new) {
            let mut filter = match terms.op(term) {
                Op::Variable(atom) | Op::Separator(atom) => Self::bit(TermId(atom)),
                _ => 0,
            };
            for arg in terms.args(term) {
                filter |= self.0[arg.index()];
            }
            self.0.push(filter);
        }
    }

    fn may_mention(&self, term: TermId, atom: TermId) -> bool {
        self.0[term.index()] & Self::bit(atom) != 0
    }
}

impl Interpolator<'_> {
    /// The variable of a mixed equality.
    pub(super) fn value_variable(&mut self, atom: TermId) -> TermId {
        let sort = self.rewriter.terms.sort(self.rewriter.terms.args(atom)[0]);
        self.rewriter.terms.make(Op::Variable(atom.0), &[], sort)
    }

    /// The variable of a mixed comparison, and a scale: the inside's summands are bounded by their product.
    pub(super) fn sum_variable(&mut self, atom: TermId) -> (TermId, Number) {
        let (form, _) = self.rewriter.terms.inequality(atom, true);
        let sort = if self.rewriter.terms.is_integral(&form) { SortId::INT } else { SortId::REAL };
        let scale = if form.is_constant() { Number::ONE } else { form.content() };
        (self.rewriter.terms.make(Op::Variable(atom.0), &[], sort), scale)
    }

    /// The separator of a mixed equality, applied to a term.
    pub(super) fn separator(&mut self, atom: TermId, term: TermId) -> TermId {
        let term = self.rewriter.argument(term);
        self.rewriter.terms.apply(Op::Separator(atom.0), &[term])
    }

    /// The partial interpolant of a resolvent, from those of the clause with the mixed atom and of that with its
    /// negation.
    pub(super) fn eliminate(&mut self, atom: TermId, positive: TermId, negative: TermId) -> Result<TermId, Stop> {
        if self.rewriter.terms.op(atom) != Op::Eq {
            return self.eliminate_comparison(atom, positive, negative);
        }
        self.replace(positive, atom, |this, term| {
            if this.rewriter.terms.op(term) != Op::Separator(atom.0) {
                return Ok(None);
            }
            let [value] = this.rewriter.terms.unpack(term);
            Ok(Some(this.substitute(negative, atom, value)?))
        })
    }

    /// Puts a value for the atom's variable.
    pub(super) fn substitute(&mut self, root: TermId, atom: TermId, value: TermId) -> Result<TermId, Stop> {
        self.replace(root, atom, |this, term| {
            let is_the_variable = this.rewriter.terms.op(term) == Op::Variable(atom.0);
            Ok(is_the_variable.then_some(value))
        })
    }

    /// Rebuilds `root`, with a replacement for each outermost subterm that has one. Only subterms that may mention the
    /// atom's variable or separator are looked at.
    pub(super) fn replace(
        &mut self,
        root: TermId,
        atom: TermId,
        mut replacement: impl FnMut(&mut Self, TermId) -> Result<Option<TermId>, Stop>,
    ) -> Result<TermId, Stop> {
        self.filters.extend_to(&self.rewriter.terms, root);
        if !self.filters.may_mention(root, atom) {
            return Ok(root);
        }
        let mut images = Map::default();
        let mut stack = vec![(root, false)];
        while let Some((term, is_expanded)) = stack.pop() {
            if is_expanded {
                let image = self.with_images(term, &images)?;
                images.insert(term, image);
                continue;
            }
            if images.contains_key(&term) {
                continue;
            }
            if let Some(image) = replacement(self, term)? {
                images.insert(term, image);
            } else {
                stack.push((term, true));
                let args = self.rewriter.terms.args(term).iter().copied();
                stack.extend(args.filter(|&arg| self.filters.may_mention(arg, atom)).map(|arg| (arg, false)));
            }
        }
        Ok(images[&root])
    }

    /// The normal form of a term with the images of those arguments that have one.
    fn with_images(&mut self, term: TermId, images: &Map<TermId, TermId>) -> Result<TermId, Stop> {
        let terms = &self.rewriter.terms;
        let args: Vec<_> = terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
        self.budget.spend(1 + args.len() as u64 / 8)?;
        if args == terms.args(term) {
            return Ok(term);
        }
        if let (Op::Window, &[sum, width, formula]) = (terms.op(term), &args[..]) {
            let (sum, width) = (terms.linear(sum), terms.linear(width).constant);
            return Ok(self.window(&sum, width, formula));
        }
        Ok(self.rewriter.rebuild(term, &args))
    }
}
