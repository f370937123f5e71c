//! Writes assertions or clauses, and the command that asks whether they have a model.

use foldhash::HashSet;
use maxdiff_certs::Op;
use maxdiff_certs::format3::Syntax;

use super::{Script, occurrences};
use crate::claim::format3::{Decision, Quantified};
use crate::error::{Result, refuse};
use crate::inspect::evidence::free_symbols;
use crate::terms::datatypes::Datatypes;
use crate::terms::{Term, Terms};

pub(super) fn assertions(terms: &Terms, datatypes: &Datatypes, decision: &Decision) -> Result<String> {
    let formulas = Vec::from_iter(decision.formulas.iter().map(|assertion| assertion.formula));
    let mut script = Script::declare(terms, datatypes, &formulas)?;
    for formula in &formulas {
        script.write(format!("(assert {})", script.texts[formula]))?;
    }
    script.write("(check-sat)".to_owned())?;
    Ok(script.finish("", "ALL"))
}

pub(super) fn clauses(terms: &Terms, datatypes: &Datatypes, decision: &Decision) -> Result<String> {
    let roots = decision.formulas.iter().flat_map(|clause| clause.variables.iter().chain([&clause.formula]));
    let mut script = Script::with_sorts(terms, datatypes, &terms.subterms(&Vec::from_iter(roots.copied()))?)?;
    script.declare_symbols(free_symbols(terms, decision)?.iter(), decision.syntax)?;
    if decision.syntax == Syntax::Assertions {
        for Quantified { variables, formula } in &decision.formulas {
            let clause = script.quantified("forall", variables, *formula)?;
            script.write(format!("(assert {clause})"))?;
        }
        script.write("(check-sat)".to_owned())?;
        return Ok(script.finish("", "HORN"));
    }
    let Some((query, rules)) = decision.formulas.split_last().filter(|(last, _)| *terms.op(last.formula) == Op::Not)
    else {
        refuse!(Shape, "the last clause is not the negation of a query")
    };
    for Quantified { variables, formula } in rules {
        let rule = script.quantified("forall", variables, *formula)?;
        script.write(format!("(rule {rule})"))?;
    }
    let goal = script.goal(&query.variables, terms.args(query.formula)[0])?;
    script.write(format!("(query {goal})"))?;
    Ok(script.finish("", "ALL"))
}

impl Script<'_> {
    /// A formula under a quantifier, with a `let` wherever an assertion would have a definition.
    fn quantified(&mut self, quantifier: &str, variables: &[Term], formula: Term) -> Result<String> {
        let terms = self.terms;
        let (subterms, mut pairs, mut lets) = (terms.subterms(&[formula])?, Vec::new(), Vec::new());
        for &variable in variables {
            let name = self.application(variable, &Default::default());
            pairs.push(format!("({name} {})", self.sort(terms.sort(variable))));
            terms.budget.keep(pairs[pairs.len() - 1].len())?;
        }
        let uses = occurrences(terms, &subterms, &[formula]);
        for term in subterms {
            if let Some((name, text)) = self.spell(term, &uses)? {
                terms.budget.keep(text.len())?;
                lets.push(format!("(let (({name} {text})) "));
            }
        }
        let body = format!("{}{}{}", lets.concat(), self.texts[&formula], ")".repeat(lets.len()));
        Ok(if pairs.is_empty() { body } else { format!("({quantifier} ({}) {body})", pairs.join(" ")) })
    }

    /// The argument of `query`. That is a predicate's name wherever it can be, since Z3 takes nothing else.
    fn goal(&mut self, variables: &[Term], formula: Term) -> Result<String> {
        let mut unused: HashSet<&Term> = variables.iter().collect();
        let is_most_general = self.terms.args(formula).iter().all(|arg| unused.remove(arg));
        match *self.terms.op(formula) {
            Op::Apply(f) if self.terms.is_predicate(formula) && is_most_general && !unused.contains(&formula) => {
                Ok(self.function(self.terms.symbol(f)))
            }
            _ => self.quantified("exists", variables, formula),
        }
    }
}
