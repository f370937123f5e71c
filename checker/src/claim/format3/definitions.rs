//! The definitions that describe a model of some assertions. They can be made true one after the other, since none
//! uses what it or a later one defines.

use dashu_ratio::RBig;
use foldhash::HashMap;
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

/// What a definition would have to define to change the meaning of a term's operator.
fn used(terms: &Terms, term: Term) -> Result<Function> {
    if matches!(terms.op(term), Op::Select | Op::Store | Op::IteratedDiff(_)) {
        let (_, element) = terms.sorts.array(terms.sort(terms.args(term)[0]))?;
        return Ok((Op::Undef(element), Vec::new()));
    }
    Ok(function(terms, term))
}

/// Requires that each body uses earlier definitions only. Bodies can share most of their subterms, so all get one walk.
fn require_ordered(terms: &Terms, bodies: &[Term], positions: &HashMap<Function, usize>) -> Result<()> {
    // For each subterm, the last definition that it uses.
    let mut last: HashMap<Term, Option<&usize>> = HashMap::default();
    for term in terms.subterms(bodies)? {
        let in_arguments = terms.args(term).iter().filter_map(|arg| last[arg]).max();
        last.insert(term, in_arguments.max(positions.get(&used(terms, term)?)));
    }
    for (position, body) in bodies.iter().enumerate() {
        require!(last[body] < Some(&position), Name, "definition {position} uses itself or a later definition");
    }
    Ok(())
}

impl Loader<'_> {
    /// The premise that each use gives.
    pub(super) fn uses_of_definitions(
        &mut self,
        assertions: &[Term],
        definitions: &[Definition],
        uses: &[Use],
    ) -> Result<Vec<Term>> {
        let bodies = self.table.terms(&Vec::from_iter(definitions.iter().map(|definition| definition.body)))?;
        let (mut positions, mut formulas, mut values) = (HashMap::default(), Vec::new(), Vec::new());
        for (definition, &body) in definitions.iter().zip(&bodies) {
            let (head, parameters) = self.head(definition.head)?;
            let is_new = positions.insert(function(self.terms, head), formulas.len()).is_none();
            require!(is_new, Name, "{} is defined twice", self.terms.sketch(head));
            match parameters[..] {
                [] => values.push(body),
                _ => self.require_closed(&[body], &parameters)?,
            }
            formulas.push((self.defining_formula(head, &parameters, body)?, parameters));
        }
        self.require_closed(&values, &[])?;
        require_ordered(self.terms, &bodies, &positions)?;
        for term in self.terms.applications(assertions)? {
            let is_defined = positions.contains_key(&function(self.terms, term));
            require!(is_defined, Name, "{} is not defined", self.terms.sketch(term));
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
