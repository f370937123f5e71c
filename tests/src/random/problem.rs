//! A problem with one query, and its script.

use crate::sexp::{Sexp, call};
use crate::signature::Signature;

/// Formulas in a tree of partitions, with a background.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The name for `set-logic`.
    pub logic: &'static str,
    /// The value of `:interpolant-strength`.
    pub strength: &'static str,
    /// The value of `:prefer-bits`.
    pub prefers_bits: bool,
    /// Whether it may have products of variables, for which the search is incomplete.
    pub is_nonlinear: bool,
    /// Declares the symbols of the formulas, and perhaps more.
    pub signature: Signature,
    /// How many children each partition has, in post-order.
    pub children: Vec<usize>,
    /// Each formula with its partition, or with `None` in the background.
    pub conjuncts: Vec<(Option<usize>, Sexp)>,
}

impl Problem {
    /// All the formulas.
    pub fn formulas(&self) -> Vec<Sexp> {
        self.conjuncts.iter().map(|(_, formula)| formula.clone()).collect()
    }

    /// The script, up to and including `check-sat`.
    pub fn check(&self) -> String {
        let mut script = format!("(set-option :interpolant-strength {})\n(set-logic {})\n", self.strength, self.logic);
        script.extend(self.prefers_bits.then_some("(set-option :prefer-bits true)\n"));
        script += &self.signature.declarations(&self.formulas());
        let of = |home| self.conjuncts.iter().filter(move |(own, _)| *own == home).map(|(_, formula)| formula.clone());
        script.extend(of(None).map(|formula| format!("(assert {formula})\n")));
        for partition in 0..self.children.len() {
            let formula = match &of(Some(partition)).collect::<Vec<_>>()[..] {
                [] => "true".to_owned(),
                [only] => only.to_string(),
                several => call("and", several.to_vec()).to_string(),
            };
            script += &format!("(assert (! {formula} :named P{partition}))\n");
        }
        script + "(check-sat)\n"
    }

    /// The whole script, which ends with `get-interpolants`.
    pub fn script(&self) -> String {
        let mut subtrees: Vec<String> = Vec::new();
        for (partition, &count) in self.children.iter().enumerate() {
            let children = subtrees.split_off(subtrees.len() - count).into_iter().enumerate();
            let below = children.map(|(k, child)| if k == 0 { format!("{child} ") } else { format!("({child}) ") });
            subtrees.push(format!("{}P{partition}", below.collect::<String>()));
        }
        format!("{}(get-interpolants {})\n", self.check(), subtrees.concat())
    }
}
