//! The axioms of products of variables, and of division by a variable.

use maxdiff_certs::format2;

use crate::proof::Literal;
use crate::terms::{Number, Op, TermId, Terms, Theory};
use crate::theories::{Instance, Lemma, Source, TheoryRule};

/// An axiom at some terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NonlinearRule {
    /// `p1 ≥ 0 ∧ … ∧ pn ≥ 0 → c ≥ 0`, where c and `factor·p1·…·pn` are the same polynomial. The conclusion is strict
    /// only if all premises are. `factor` is 1, unless a premise is an equality. With no premise, c is 0.
    Polynomial { premises: Vec<Literal>, factor: TermId, conclusion: Literal },
    /// Unless `b = 0`, for `t = div(a, b)` and `m = mod(a, b)`: 0, `a = b·t + m`; 1, `0 ≤ m`; 2, `m < |b|`.
    /// For `t = a / b`: 0, `a = b·t`.
    Division { t: TermId, clause: u32 },
}

impl NonlinearRule {
    /// The terms that it is stated at.
    fn terms(&self) -> Vec<TermId> {
        match self {
            Self::Polynomial { premises, factor, conclusion } => {
                premises.iter().chain([conclusion]).map(|literal| literal.atom()).chain([*factor]).collect()
            }
            Self::Division { t, .. } => vec![*t],
        }
    }
}

impl TheoryRule for NonlinearRule {
    fn export(&self, source: &mut Source) -> format2::Instance {
        format2::Instance::Product(match *self {
            Self::Polynomial { ref premises, factor, conclusion } => {
                let literals = vec![source.literal(conclusion)];
                let mut summands = vec![format2::Summand { literals, factor: source.one() }];
                if !premises.is_empty() {
                    let literals = premises.iter().map(|&premise| source.literal(!premise)).collect();
                    summands.insert(0, format2::Summand { literals, factor: source.term(factor) });
                }
                format2::ProductRule::Polynomial { summands }
            }
            Self::Division { t, clause } => format2::ProductRule::Division { t: source.term(t), clause },
        })
    }

    fn may_be_declined(&self) -> bool {
        true
    }

    fn terms_to_recall(&self) -> Option<Vec<TermId>> {
        Some(self.terms())
    }

    fn import(&self, terms: &mut Terms, source: &Terms) -> Instance {
        let copies = terms.import(source, &self.terms());
        let (premises, conclusion) = match *self {
            Self::Polynomial { ref premises, conclusion, .. } => (premises, conclusion),
            Self::Division { clause, .. } => return Self::Division { t: copies[0], clause }.into(),
        };
        let (mut factor, mut literals) = (copies[copies.len() - 1], Vec::new());
        for (literal, &copy) in premises.iter().chain([&conclusion]).zip(&copies) {
            let own = Literal::of(terms, copy);
            // The sides of an equality may come in the other order here, which changes the sign of its polynomial.
            if own.atom() != copy {
                factor = terms.apply(Op::Sub, &[factor]);
            }
            literals.push(if literal.is_positive() { own } else { !own });
        }
        Self::Polynomial { conclusion: literals.pop().expect("it comes last"), premises: literals, factor }.into()
    }
}

impl Lemma for NonlinearRule {
    fn guards(&self) -> Option<usize> {
        Some(0)
    }

    fn clause(&self, terms: &mut Terms, _: Theory) -> Vec<Literal> {
        let (t, clause) = match *self {
            Self::Polynomial { ref premises, conclusion, .. } => {
                return premises.iter().map(|&premise| !premise).chain([conclusion]).collect();
            }
            Self::Division { t, clause } => (t, clause),
        };
        let ([a, b], zero) = (terms.unpack(t), terms.numeral(Number::ZERO, terms.sort(t)));
        let remainder = (terms.op(t) == Op::Div).then(|| terms.apply(Op::Mod, &[a, b]));
        let meaning = match (clause, remainder) {
            (1, Some(m)) => Literal::new(terms.apply(Op::Le, &[zero, m]), true),
            (2, Some(m)) => {
                let size = terms.apply(Op::Abs, &[b]);
                Literal::less(terms, m, size)
            }
            _ => {
                let multiple = terms.apply(Op::Mul, &[b, t]);
                let whole = remainder.map_or(multiple, |m| terms.apply(Op::Add, &[multiple, m]));
                Literal::equal(terms, a, whole)
            }
        };
        vec![Literal::equal(terms, b, zero), meaning]
    }
}
