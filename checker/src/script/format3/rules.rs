//! Z3's commands for Horn clauses: `declare-rel`, `declare-var`, `rule` and `query`.

use foldhash::{HashMap, HashSet};
use maxdiff_certs::Op;
use maxdiff_certs::format3::Syntax;

use super::quantifiers::clause;
use crate::claim::format3::lists;
use crate::error::{Result, refuse, require};
use crate::script::reader::Reader;
use crate::script::scope::Meaning;
use crate::script::sexp::Sexp;
use crate::terms::sorts::BOOL;
use crate::terms::{Term, Terms};

impl<'a> Reader<'a> {
    pub(in crate::script) fn run_rule_command(&mut self, word: &str, args: &[Sexp<'a>]) -> Result<()> {
        require!(self.scope.level == 0, Script, "{word} cannot follow push, since pop would not undo it");
        match (word, args) {
            ("declare-rel", [name, domain]) => {
                let relation = self.declare_function(name.function_name()?, &domain.items()?, BOOL)?;
                self.state.relations.insert(Op::Apply(relation));
            }
            ("declare-var", &[name, sort]) => {
                let sort = self.sort(sort)?;
                let variable = self.declare_function(name.symbol()?, &[], sort)?;
                self.state.variables.insert(self.terms.apply(Op::Apply(variable), Vec::new())?);
            }
            ("rule", &[rule] | &[rule, _]) if args[1..].iter().all(|name| name.symbol().is_ok()) => {
                let rule = self.formula(rule)?;
                self.state.rules = Some(self.rules_and(rule, 1)?);
            }
            ("query", [goal, rest @ ..]) if rest.iter().step_by(2).all(Sexp::is_keyword) => self.ask_rules(*goal)?,
            _ => refuse!(Script, "cannot read the command {word}"),
        }
        Ok(())
    }

    fn ask_rules(&mut self, goal: Sexp<'a>) -> Result<()> {
        require!(self.state.assertions.is_empty() && self.state.gap.is_none(), Script, "a query has assertions");
        let goal = self.goal(goal)?;
        let negated = self.terms.apply(Op::Not, vec![goal])?;
        let list = self.rules_and(negated, 0)?;
        self.record_asker(lists::key(self.terms.theory, list), None)
    }

    /// The formula of a query. The name of a predicate stands for its application to new variables.
    fn goal(&mut self, form: Sexp<'a>) -> Result<Term> {
        let Ok(Some(&Meaning::Declared(f))) = form.symbol().and_then(|name| self.function(name)) else {
            return self.formula(form);
        };
        let sorts = self.terms.symbol(f).parameters.clone();
        let variables = sorts.into_iter().map(|sort| self.terms.fresh(sort)).collect::<Result<_>>()?;
        self.terms.apply(Op::Apply(f), variables)
    }

    /// The rules so far and one more clause. It must be Horn, since Z3 gives a negated predicate another meaning.
    fn rules_and(&mut self, formula: Term, heads: u8) -> Result<Term> {
        let clause = clause(&mut self.terms, formula, &self.state.variables)?;
        let count = count_heads(&self.terms, &self.state.relations, clause)?;
        require!(count == heads, Script, "this is not a Horn clause with {heads} heads over symbols from declare-rel");
        lists::append(&mut self.terms, Syntax::Rules, self.state.rules, &[clause])
    }
}

/// How many predicates stand without negation in each disjunction of a formula's conjunctive normal form, or else
/// `u8::MAX`. A disjunction of a rule that had none would refute the rules, whatever their query.
fn count_heads(terms: &Terms, relations: &HashSet<Op>, formula: Term) -> Result<u8> {
    // For each subterm, its count and that of its negation.
    let mut counts: HashMap<Term, (u8, u8)> = HashMap::default();
    let not = |(own, negated): (u8, u8)| (negated, own);
    let or = |a: (u8, u8), b: (u8, u8)| (a.0.saturating_add(b.0), if a.1 == b.1 { a.1 } else { u8::MAX });
    for term in terms.subterms(&[formula])? {
        let args = Vec::from_iter(terms.args(term).iter().map(|arg| counts[arg]));
        let count = match terms.op(term) {
            Op::Not => not(args[0]),
            Op::Or => args.into_iter().reduce(or).unwrap_or_default(),
            Op::And => not(args.into_iter().map(not).reduce(or).unwrap_or_default()),
            Op::Implies => or(not(args[0]), args[1]),
            // Such a symbol is an input of the program, which a model must not define.
            op if terms.is_predicate(term) && !relations.contains(op) => (u8::MAX, u8::MAX),
            _ if args.iter().any(|&count| count != (0, 0)) => (u8::MAX, u8::MAX),
            _ => (terms.is_predicate(term).into(), 0),
        };
        counts.insert(term, count);
    }
    Ok(counts[&formula].0)
}
