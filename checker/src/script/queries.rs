//! The ways in which a script asks for interpolants.

use foldhash::{HashMap, HashSet};
use maxdiff_certs::Op;

use super::reader::{Assertion, Reader};
use super::sexp::Sexp;
use crate::claim::{Partition, Query};
use crate::error::{Result, refuse, require};
use crate::terms::Term;

fn formulas<'a>(assertions: impl IntoIterator<Item = &'a Assertion<'a>>) -> Vec<Term> {
    assertions.into_iter().map(|assertion| assertion.formula).collect()
}

/// Partitions of which each is the child of the next.
fn sequence(parts: impl IntoIterator<Item = Vec<Term>>) -> Vec<Partition> {
    let link =
        |(formulas, position): (_, u32)| Partition { formulas, children: Vec::from_iter(position.checked_sub(1)) };
    parts.into_iter().zip(0..).map(link).collect()
}

impl<'a> Reader<'a> {
    /// `get-interpolants`, which is about the assertions and the last check.
    pub(super) fn ask_assertions(&mut self, items: &[Sexp]) -> Result<()> {
        self.require_not_lost()?;
        let assumptions = self.assumptions()?;
        let (spelling, (mut background, partitions)) = match items {
            [] => ("Princess", (Vec::new(), self.each_assertion()?)),
            _ => ("SMTInterpol", self.named_tree(items)?),
        };
        background.extend(assumptions);
        self.record(spelling, background, partitions)?;
        self.need_unsat()
    }

    /// `get-interpolant` and `compute-interpolant`, of which only MathSAT's and Bitwuzla's are about the last check.
    pub(super) fn ask_formulas(&mut self, word: &str, args: &[Sexp<'a>]) -> Result<()> {
        self.require_not_lost()?;
        let (spelling, partitions) = match (self.marked_tree(args)?, word, args) {
            (Some(tree), ..) => ("Z3", tree),
            (None, "get-interpolant", &[groups]) => self.groups(groups)?,
            (None, "get-interpolant", &[name, goal]) if self.is_new(name)? => {
                let goal = self.formula(goal)?;
                ("cvc5", sequence([formulas(&self.state.assertions), vec![self.terms.apply(Op::Not, vec![goal])?]]))
            }
            _ => {
                let parts = args.iter().map(|&arg| Ok(vec![self.formula(arg)?]));
                ("Z3", sequence(parts.collect::<Result<Vec<_>>>()?))
            }
        };
        let background = if matches!(spelling, "MathSAT" | "Bitwuzla") { self.assumptions()? } else { Vec::new() };
        self.record(spelling, background, partitions)
    }

    /// AXDInterpolator's two assertions, at a `check-sat` or at the end.
    pub(super) fn ask_axd(&mut self) -> Result<()> {
        self.require_not_lost()?;
        self.state.check = Default::default();
        if self.state.assertions.len() != 2 && self.state.gap.is_none() {
            return Ok(());
        }
        self.record("AXDInterpolator", Vec::new(), self.each_assertion()?)?;
        self.need_unsat()
    }

    fn assumptions(&self) -> Result<Vec<Term>> {
        let Some(cause) = &self.state.check.spoilt else { return Ok(self.state.check.assumptions.clone()) };
        refuse!(Script, "the assumptions are unusable: {cause}")
    }

    pub(super) fn require_not_lost(&self) -> Result<()> {
        let Some(cause) = &self.state.lost else { return Ok(()) };
        refuse!(Script, "what came before is unclear: {cause}")
    }

    fn need_unsat(&mut self) -> Result<()> {
        self.state.check.is_queried = true;
        self.settle_model_requests()
    }

    /// Whether this is a symbol without a meaning, which selects cvc5's spelling.
    fn is_new(&mut self, form: Sexp) -> Result<bool> {
        let Ok(name) = form.symbol() else { return Ok(false) };
        Ok(self.function(name)?.is_none() && self.axd_operator(name)?.is_none() && !matches!(name, "true" | "false"))
    }

    fn each_assertion(&self) -> Result<Vec<Partition>> {
        if let Some((_, cause)) = &self.state.gap {
            refuse!(Script, "a partition is missing: {cause}");
        }
        Ok(sequence(self.state.assertions.iter().map(|assertion| vec![assertion.formula])))
    }

    /// The background and the partitions of SMTInterpol's `A (and B C) (D) E`.
    fn named_tree(&self, items: &[Sexp]) -> Result<(Vec<Term>, Vec<Partition>)> {
        let assertions = &self.state.assertions;
        let mut positions = HashMap::default();
        for (position, assertion) in assertions.iter().enumerate() {
            self.terms.budget.spend(1 + assertion.names.len())?;
            positions.extend(assertion.names.iter().map(|&name| (name, position)));
        }
        // For each assertion, the last partition that named it.
        let mut homes = vec![None; assertions.len()];
        let (mut partitions, mut roots) = (Vec::new(), Vec::new());
        // What is left to read, each with the number of roots that belong to the lists around it.
        let mut pending: Vec<(Sexp, usize)> = items.iter().rev().map(|&item| (item, 0)).collect();
        while let Some((item, outer)) = pending.pop() {
            let mut names = if item.is_list() { item.items()? } else { vec![item] };
            match names.first() {
                Some(head) if item.is_list() && head.word() == "and" => _ = names.remove(0),
                Some(_) if item.is_list() => {
                    pending.extend(names.iter().rev().map(|&inner| (inner, roots.len())));
                    continue;
                }
                Some(_) => {}
                None => refuse!(Script, "() is not a partition"),
            }
            let mut formulas = Vec::new();
            for name in names {
                let name = name.symbol()?;
                let position = self.function(name)?.and(positions.get(name));
                let Some(&position) = position else { refuse!(Script, "no assertion is named {name}") };
                if homes[position].replace(partitions.len()) != Some(partitions.len()) {
                    formulas.push(assertions[position].formula);
                }
            }
            let children = roots.split_off(outer);
            roots.push(partitions.len() as u32);
            partitions.push(Partition { formulas, children });
        }
        require!(roots.len() == 1, Script, "the partitions are not one tree");
        let others = assertions.iter().zip(homes).filter(|(_, home)| home.is_none());
        Ok((formulas(others.map(|(assertion, _)| assertion)), partitions))
    }

    /// The spelling and the partitions of `(n1 n2)`, which are MathSAT's groups or else Bitwuzla's names.
    fn groups(&mut self, list: Sexp) -> Result<(&'static str, Vec<Partition>)> {
        let listed = list.items()?.into_iter().map(Sexp::group).collect::<Result<Vec<_>>>()?;
        let assertions = &self.state.assertions;
        self.terms.budget.spend(assertions.iter().map(|each| 1 + each.groups.len() + each.names.len()).sum())?;
        let known: HashSet<&str> = assertions.iter().flat_map(|assertion| assertion.groups.iter().copied()).collect();
        let named: HashSet<&str> = assertions.iter().flat_map(|assertion| assertion.names.iter().copied()).collect();
        let (mut groups, mut names) = (HashSet::default(), HashSet::default());
        for name in listed {
            let is_name = || named.contains(name) && !self.state.skipped_groups.contains(name);
            match name {
                _ if known.contains(name) => groups.insert(name),
                _ if is_name() && self.function(name)?.is_some() => names.insert(name),
                _ => refuse!(Script, "no assertion is in the group {name}"),
            };
        }
        let is_listed = |each: &&Assertion| {
            each.groups.iter().any(|group| groups.contains(group)) || each.names.iter().any(|name| names.contains(name))
        };
        let (a, b): (Vec<_>, Vec<_>) = assertions.iter().partition(is_listed);
        let partitions = sequence([formulas(a), formulas(b)]);
        self.need_unsat().map(|()| (if names.is_empty() { "MathSAT" } else { "Bitwuzla" }, partitions))
    }

    fn record(&mut self, spelling: &'static str, background: Vec<Term>, partitions: Vec<Partition>) -> Result<()> {
        require!(!partitions.is_empty(), Script, "there is no partition");
        // The answer to one partition is `()`, which needs no certificate.
        if partitions.len() > 1 {
            let key = Query { theory: self.terms.theory, background, partitions }.key(Ok)?;
            self.count_query(spelling);
            self.record_asker(key, Some(self.record.places.len() - 1))?;
        }
        Ok(())
    }
}
