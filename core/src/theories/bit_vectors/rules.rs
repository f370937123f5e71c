//! The axioms of bit-vectors, as `docs/format-2.md` states them. `N(t)` is the number of `t` in the rule's view.

use crate::proof::Literal;
use crate::terms::{Number, Op, SortId, TermId, Terms, View, WordOp};

/// An axiom of bit-vectors at some terms. A linear predicate such as `bvult` has its clauses from `proof::definition`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BitVectorRule {
    /// `N(t) ≤ max` if `upper`, else `min ≤ N(t)`
    Range { t: TermId, view: View, upper: bool },
    /// `t = int_to_bv(N(t))`
    Inverse { t: TermId, view: View },
    /// `N(t) = e − 2^w·wraps` if that is in range, where `e` is the [value](Terms::bit_vector_value) of `t`
    Value { t: TermId, view: View, wraps: TermId },
    /// The same, where `e` is the other number of `t`
    Convert { t: TermId, view: View, wraps: TermId },
    /// `a = b → N(a) = N(b)` if `holds`, else the converse, where `t` is `a = b`
    Equality { t: TermId, view: View, holds: bool },
    /// `t → F` if `holds`, else the converse, where `F` is the [condition](Terms::bit_vector_condition) of the predicate `t`
    Predicate { t: TermId, holds: bool },
    /// `t` equals its expansion into more basic operators.
    Expand { t: TermId },
    /// `N(t)` is the weighted sum of the slices that begin at bit 0 and at each of the `cuts`.
    Split { t: TermId, view: View, cuts: Box<[u32]> },
    /// The `extract` `t` equals what is left when it is moved into its argument.
    Slice { t: TermId },
    /// `t ≤ a`, `t ≤ b` or `a + b ≤ t + max`, where `t` is `bvand(a, b)`
    Mask { t: TermId, clause: u32 },
}

impl BitVectorRule {
    /// Its clause, with the conditions first.
    pub(super) fn literals(&self, terms: &mut Terms) -> Vec<Literal> {
        match *self {
            Self::Range { t, view, upper } => {
                let number = terms.number_of_bit_vector(t, view);
                vec![terms.within(number, view, terms.width(t))[usize::from(upper)]]
            }
            Self::Inverse { t, view } => {
                let back = terms.inverse(t, view);
                vec![Literal::equal(terms, t, back)]
            }
            Self::Value { t, view, wraps } => {
                let value = terms.bit_vector_value(t, view).expect("the rule is for operators that have a value");
                terms.wrapped(t, view, value, wraps)
            }
            Self::Convert { t, view, wraps } => {
                let other = terms.number_of_bit_vector(t, view.other());
                terms.wrapped(t, view, other, wraps)
            }
            Self::Equality { t, view, holds } => {
                let [a, b] = terms.unpack(t).map(|side| terms.operand(side, view));
                implication(Literal::of(terms, t), Literal::equal(terms, a, b), holds)
            }
            Self::Predicate { t, holds } => {
                let (op, args) = (terms.bit_vector_op(t).expect("this is a predicate"), terms.args(t).to_vec());
                let condition = terms.bit_vector_condition(op, &args);
                implication(Literal::new(t, true), Literal::of(terms, condition), holds)
            }
            Self::Expand { t } => terms.expansion(t),
            Self::Split { t, view, ref cuts } => {
                let (width, mut parts) = (terms.width(t), Vec::new());
                for (&low, &end) in [0].iter().chain(cuts).zip(cuts.iter().chain([&width])) {
                    let slice = terms.slice(t, low, end);
                    let number = terms.operand(slice, if end == width { view } else { View::Unsigned });
                    parts.push(terms.shifted(number, low));
                }
                let (number, sum) = (terms.number_of_bit_vector(t, view), terms.apply(Op::Add, &parts));
                vec![Literal::equal(terms, number, sum)]
            }
            Self::Slice { t } => {
                let inner = terms.moved_inwards(t).expect("the rule is for slices that can move");
                vec![Literal::equal(terms, t, inner)]
            }
            Self::Mask { t, clause } => {
                let [a, b] = terms.unpack(t);
                let [both, a, b] = [t, a, b].map(|vector| terms.operand(vector, View::Unsigned));
                let sides = match clause {
                    0 => [both, a],
                    1 => [both, b],
                    _ => {
                        let max = terms.integer(View::Unsigned.max(terms.width(t)));
                        [terms.apply(Op::Add, &[a, b]), terms.apply(Op::Add, &[both, max])]
                    }
                };
                vec![Literal::new(terms.apply(Op::Le, &sides), true)]
            }
        }
    }
}

fn implication(vectors: Literal, numbers: Literal, holds: bool) -> Vec<Literal> {
    if holds { vec![!vectors, numbers] } else { vec![vectors, !numbers] }
}

impl Terms {
    fn integer(&mut self, value: impl Into<Number>) -> TermId {
        self.numeral(value.into(), SortId::INT)
    }

    /// `2^bits·number`
    fn shifted(&mut self, number: TermId, bits: u32) -> TermId {
        let power = self.integer(Number::power_of_two(bits));
        self.apply(Op::Mul, &[power, number])
    }

    /// `min ≤ number` and `number ≤ max`
    fn within(&mut self, number: TermId, view: View, width: u32) -> [Literal; 2] {
        let (min, max) = (self.integer(view.min(width)), self.integer(view.max(width)));
        [[min, number], [number, max]].map(|sides| Literal::new(self.apply(Op::Le, &sides), true))
    }

    /// `int_to_bv(N(bit-vector))`
    pub(crate) fn inverse(&mut self, vector: TermId, view: View) -> TermId {
        let number = self.number_of_bit_vector(vector, view);
        self.bit_vector(WordOp::IntToBv(self.width(vector) as u16), &[number])
    }

    fn wrapped(&mut self, t: TermId, view: View, value: TermId, wraps: TermId) -> Vec<Literal> {
        let excess = self.shifted(wraps, self.width(t));
        let rest = self.apply(Op::Sub, &[value, excess]);
        let ([above_min, below_max], number) =
            (self.within(rest, view, self.width(t)), self.number_of_bit_vector(t, view));
        vec![!above_min, !below_max, Literal::equal(self, number, rest)]
    }

    /// What the operator of `t` computes in the integers: a term that is congruent to both numbers of `t`.
    pub(crate) fn bit_vector_value(&mut self, t: TermId, view: View) -> Option<TermId> {
        use WordOp::*;
        if self.bits(t).is_some() {
            return Some(self.operand(t, view));
        }
        let (op, args) = (self.bit_vector_op(t)?, self.args(t).to_vec());
        let view = match op {
            IntToBv(_) => return Some(args[0]),
            ZeroExtend(_) | Udiv | Urem => View::Unsigned,
            SignExtend(_) | Sdiv | Srem | Smod => View::Signed,
            Concat => {
                let (high, low) = (self.operand(args[0], view), self.operand(args[1], View::Unsigned));
                let high = self.shifted(high, self.width(args[1]));
                return Some(self.apply(Op::Add, &[high, low]));
            }
            Neg | Not | Add | Sub | Mul | Extract(..) | Or | Xor => view,
            _ => return None,
        };
        let numbers: Vec<_> = args.iter().map(|&arg| self.operand(arg, view)).collect();
        Some(match op {
            ZeroExtend(_) | SignExtend(_) | Extract(_, 0) => numbers[0],
            Neg | Sub => self.apply(Op::Sub, &numbers),
            Add => self.apply(Op::Add, &numbers),
            Mul => self.apply(Op::Mul, &numbers),
            Not => {
                let ones = self.integer(-1);
                self.apply(Op::Sub, &[ones, numbers[0]])
            }
            Extract(_, low) => {
                let power = self.integer(Number::power_of_two(low.into()));
                self.apply(Op::Div, &[numbers[0], power])
            }
            Or | Xor => {
                let both = self.bit_vector(And, &args);
                let both = self.number_of_bit_vector(both, view);
                let parts = [self.apply(Op::Add, &numbers), self.shifted(both, u32::from(op == Xor))];
                self.apply(Op::Sub, &parts)
            }
            _ => self.division(op, numbers[0], numbers[1]),
        })
    }

    /// The value of one of the five divisions, on the numbers `a` and `b`.
    fn division(&mut self, op: WordOp, a: TermId, b: TermId) -> TermId {
        use WordOp::*;
        let [zero, one, minus_one] = [0, 1, -1].map(|value| self.integer(value));
        let euclidean = if matches!(op, Udiv | Sdiv) { Op::Div } else { Op::Mod };
        let mut result = self.apply(euclidean, &[a, b]);
        let mut by_zero = if op == Udiv { minus_one } else { a };
        if matches!(op, Sdiv | Srem | Smod) {
            let is_negative = self.apply(Op::Lt, &[if op == Smod { b } else { a }, zero]);
            let negated = self.apply(Op::Sub, &[a]);
            let mirrored = self.apply(euclidean, &[negated, b]);
            let mirrored = self.apply(Op::Sub, &[mirrored]);
            result = self.apply(Op::Ite, &[is_negative, mirrored, result]);
            if op == Sdiv {
                by_zero = self.apply(Op::Ite, &[is_negative, one, minus_one]);
            }
        }
        let is_zero = self.apply(Op::Eq, &[b, zero]);
        self.apply(Op::Ite, &[is_zero, by_zero, result])
    }

    /// The clause of [`BitVectorRule::Expand`].
    pub(crate) fn expansion(&mut self, t: TermId) -> Vec<Literal> {
        use WordOp::*;
        let (op, args, width) =
            (self.bit_vector_op(t).expect("this is a bit-vector's operator"), self.args(t).to_vec(), self.width(t));
        let (a, mut clause) = (args[0], Vec::new());
        let expanded = match op {
            Nand | Nor | Xnor => {
                let positive = match op {
                    Nand => And,
                    Nor => Or,
                    _ => Xor,
                };
                let plain = self.bit_vector(positive, &args);
                self.bit_vector(Not, &[plain])
            }
            Comp => {
                let [one, zero] = [Number::ONE, Number::ZERO].map(|bit| self.bit_vector_literal(&bit, 1));
                let same = self.apply(Op::Eq, &args);
                self.apply(Op::Ite, &[same, one, zero])
            }
            Repeat(1) => a,
            Repeat(n) => {
                let fewer = self.bit_vector(Repeat(n - 1), &[a]);
                self.bit_vector(Concat, &[fewer, a])
            }
            RotateLeft(n) => self.rotated(a, n % width),
            RotateRight(n) => self.rotated(a, (width - n % width) % width),
            Shl | Lshr | Ashr => match self.bits(args[1]) {
                Some(amount) => self.shift(op, a, amount.to_i64().map_or(width, |k| k.min(width.into()) as u32)),
                None => {
                    let (amount, limit) =
                        (self.number_of_bit_vector(args[1], View::Unsigned), self.integer(i64::from(width)));
                    clause.push(Literal::less(self, amount, limit));
                    let longest = self.bit_vector_literal(&i64::from(width).into(), width);
                    self.bit_vector(op, &[a, longest])
                }
            },
            _ => unreachable!("{op} has no expansion"),
        };
        clause.push(Literal::equal(self, t, expanded));
        clause
    }

    fn rotated(&mut self, a: TermId, k: u32) -> TermId {
        if k == 0 {
            return a;
        }
        let width = self.width(a);
        let parts = [self.slice(a, 0, width - k), self.slice(a, width - k, width)];
        self.bit_vector(WordOp::Concat, &parts)
    }

    /// `k` is at most the width.
    fn shift(&mut self, op: WordOp, a: TermId, k: u32) -> TermId {
        let width = self.width(a);
        match op {
            _ if k == 0 => a,
            WordOp::Shl | WordOp::Lshr if k == width => self.bit_vector_literal(&Number::ZERO, width),
            WordOp::Shl => {
                let parts = [self.slice(a, 0, width - k), self.bit_vector_literal(&Number::ZERO, k)];
                self.bit_vector(WordOp::Concat, &parts)
            }
            _ => {
                let k = k.min(width - 1);
                let top = self.slice(a, k, width);
                self.bit_vector(
                    if op == WordOp::Lshr { WordOp::ZeroExtend(k as u16) } else { WordOp::SignExtend(k as u16) },
                    &[top],
                )
            }
        }
    }

    /// What the `extract` `t` is in terms of its argument's arguments, unless it spans two of them.
    pub(crate) fn moved_inwards(&mut self, t: TermId) -> Option<TermId> {
        use WordOp::*;
        let (Extract(high, low), y) = (self.bit_vector_op(t)?, self.args(t)[0]) else { return None };
        let (low, end) = (u32::from(low), u32::from(high) + 1);
        if self.bits(y).is_some() || end - low == self.width(y) {
            return Some(self.slice(y, low, end));
        }
        let (op, args) = (self.bit_vector_op(y)?, self.args(y).to_vec());
        let last = args[args.len() - 1];
        let joint = self.width(last);
        Some(match op {
            Extract(_, offset) => self.slice(last, low + u32::from(offset), end + u32::from(offset)),
            Concat | ZeroExtend(_) | SignExtend(_) if end <= joint => self.slice(last, low, end),
            Concat if low >= joint => self.slice(args[0], low - joint, end - joint),
            ZeroExtend(_) if low >= joint => self.bit_vector_literal(&Number::ZERO, end - low),
            SignExtend(_) if low >= joint => {
                let sign = self.slice(last, joint - 1, joint);
                self.bit_vector(SignExtend((end - low - 1) as u16), &[sign])
            }
            Not | And | Or | Xor => {
                let slices: Vec<_> = args.iter().map(|&arg| self.slice(arg, low, end)).collect();
                self.bit_vector(op, &slices)
            }
            _ => return None,
        })
    }
}
