//! The definitions that describe a model of some assertions. They can be made true one after the other, since none
//! uses what it or a later one defines.

use dashu_ratio::RBig;
use foldhash::HashSet;
use maxdiff_certs::format3::{Definition, Use};
use maxdiff_certs::{Op, SortId};

use super::Loader;
use crate::error::{Result, entry, refuse, require};
use crate::terms::datatypes::tester;
use crate::terms::{Kind, Term, Terms, term};

/// What a definition can define: an operator, at the sorts of its arguments.
type Function = (Op, Vec<SortId>);

fn function(terms: &Terms, term: Term) -> Function {
    (terms.op(term).clone(), terms.args(term).iter().map(|&arg| terms.sort(arg)).collect())
}

/// Whether the meaning of a term's operator depends on one of the `defined`.
fn uses_one_of(terms: &Terms, term: Term, defined: &HashSet<Function>) -> Result<bool> {
    if matches!(terms.op(term), Op::Select | Op::Store | Op::IteratedDiff(_)) {
        let (_, element) = terms.sorts.array(terms.sort(terms.args(term)[0]))?;
        return Ok(defined.contains(&(Op::Undef(element), Vec::new())));
    }
    Ok(defined.contains(&function(terms, term)))
}

impl Loader<'_> {
    /// The premise that each use gives.
    pub(super) fn uses_of_definitions(
        &mut self,
        assertions: &[Term],
        definitions: &[Definition],
        uses: &[Use],
    ) -> Result<Vec<Term>> {
        let (mut defined, mut formulas) = (HashSet::default(), Vec::new());
        for definition in definitions.iter().rev() {
            let ((head, parameters), body) = (self.head(definition.head)?, self.table.term(definition.body)?);
            let name = self.terms.sketch(head);
            require!(defined.insert(function(self.terms, head)), Name, "{name} is defined twice");
            self.require_closed(body, &parameters)?;
            for term in self.terms.subterms(&[body])? {
                require!(!uses_one_of(self.terms, term, &defined)?, Name, "{name} uses itself or a later definition");
            }
            formulas.push((self.defining_formula(head, &parameters, body)?, parameters));
        }
        formulas.reverse();
        for term in self.terms.applications(assertions)? {
            require!(uses_one_of(self.terms, term, &defined)?, Name, "{} is not defined", self.terms.sketch(term));
        }
        let mut premises = Vec::new();
        for Use { of, arguments } in uses {
            let (formula, parameters) = entry(&formulas, *of, "definition")?;
            premises.push(self.terms.substitute(*formula, parameters, &self.table.terms(arguments)?)?);
        }
        Ok(premises)
    }

    /// That the head equals the body, wherever the theory leaves the head open.
    fn defining_formula(&mut self, head: Term, parameters: &[Term], body: Term) -> Result<Term> {
        let terms = &mut *self.terms;
        let equation = term!(terms, (Eq head body));
        Ok(match (terms.op(head), terms.kind(head), parameters) {
            (_, Some(Kind::Free), _) | (Op::Undef(_), ..) => equation,
            (Op::Div | Op::Mod | Op::RealDiv, _, &[_, y]) => {
                term!(terms, (Implies (Eq y { terms.numeral(&RBig::ZERO, terms.sort(y))? }) equation))
            }
            (_, Some(&Kind::Selector(k)), &[x]) => {
                let is_own = terms.call(tester(&self.table.datatypes[&terms.sort(x)], k)?, vec![x])?;
                term!(terms, (Or is_own equation))
            }
            (Op::Witness, _, &[x, y]) => {
                term!(terms, (Implies (Implies (Eq (Select x body) (Select y body)) (Eq x y)) equation))
            }
            _ => refuse!(Name, "the theory does not leave {} open", terms.sketch(head)),
        })
    }
}
