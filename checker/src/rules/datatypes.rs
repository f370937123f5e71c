//! The axioms of datatypes.

use maxdiff_certs::Op;
use maxdiff_certs::format2::{Datatype, DatatypeRule};

use super::{Clause, clause, literal};
use crate::claim::Table;
use crate::error::{Result, refuse, require};
use crate::terms::datatypes::{constructor, selector, tester};
use crate::terms::{Kind, Lit, Term, Terms, term};

pub(super) fn clause(terms: &mut Terms, table: &Table, rule: &DatatypeRule) -> Result<Clause> {
    use DatatypeRule::*;
    let (Cases { t } | Exclusive { t, .. } | Rebuild { t, .. } | Test { t } | Field { t, .. } | Acyclic { t, .. }) =
        rule
    else {
        refuse!(Version, "a rule that this release does not know")
    };
    let t = table.term(*t)?;
    let datatype = datatype_of(terms, table, t)?;
    Ok(match (rule, terms.kind(t)) {
        (Cases { .. }, _) => {
            (0..datatype.constructors.len() as u32).map(|k| is(terms, datatype, k, t)).collect::<Result<_>>()?
        }
        (&Exclusive { k, l, .. }, _) if k != l => vec![!is(terms, datatype, k, t)?, !is(terms, datatype, l, t)?],
        (&Rebuild { k, .. }, _) => {
            let constructor = constructor(datatype, k)?;
            let field = |j| terms.call(selector(datatype, k, j)?, vec![t]);
            let fields = (0..constructor.parameters.len() as u32).map(field).collect::<Result<_>>()?;
            vec![!is(terms, datatype, k, t)?, literal!(terms, (Eq t { terms.call(constructor, fields)? }))]
        }
        (Test { .. }, Some(&Kind::Constructor(k))) => vec![is(terms, datatype, k, t)?],
        (&Field { j, .. }, Some(&Kind::Constructor(k))) => {
            let selected = terms.call(selector(datatype, k, j)?, vec![t])?;
            clause!(terms, (Eq selected { terms.args(t)[j as usize] }))
        }
        (&Acyclic { part, .. }, _) => acyclic(terms, table, t, table.term(part)?)?,
        _ => refuse!(Proof, "the rule does not apply to {}", terms.sketch(t)),
    })
}

fn datatype_of<'a>(terms: &Terms, table: &'a Table, t: Term) -> Result<&'a Datatype> {
    let Some(datatype) = table.datatypes.get(&terms.sort(t)) else {
        refuse!(Proof, "{} is not of a datatype", terms.sketch(t))
    };
    Ok(datatype)
}

/// `is-Ck(t)`
fn is(terms: &mut Terms, datatype: &Datatype, k: u32, t: Term) -> Result<Lit> {
    Ok(literal!(terms, { terms.call(tester(datatype, k)?, vec![t])? }))
}

/// `part ≠ t`, unless a selector on the way from `t` to `part` meets another constructor than its own
fn acyclic(terms: &mut Terms, table: &Table, t: Term, part: Term) -> Result<Clause> {
    require!(part != t, Proof, "{} is not a proper part of itself", terms.sketch(t));
    let (mut clause, mut next) = (clause!(terms, (Not (Eq part t))), part);
    while next != t {
        terms.budget.spend(1)?;
        match (terms.op(next), terms.kind(next), terms.args(next)) {
            (Op::Select, _, &[array, _]) => next = array,
            (_, Some(&Kind::Selector(k)), &[whole]) => {
                clause.push(!is(terms, datatype_of(terms, table, whole)?, k, whole)?);
                next = whole;
            }
            _ => refuse!(Proof, "{} is not selected from {}", terms.sketch(part), terms.sketch(t)),
        }
    }
    Ok(clause)
}
