//! The cases of a `match`: what each pattern binds, and the `ite` terms that they add up to.

use super::builder::{Builder, wrong_count};
use super::{Form, Items, Kind, Result, fail, quote_symbol, suggest};
use crate::terms::{Op, Set, SortId, TermId};

/// Matches anything, and binds nothing.
const WILDCARD: &str = "_";

/// A `match` whose cases are being read.
pub(super) struct Cases<'a> {
    pub(super) form: Form<'a>,
    rest: Items<'a>,
    /// The constructor of each pattern so far, unless it matches everything.
    patterns: Vec<Option<u16>>,
}

/// A case, and the value of each variable of its pattern.
pub(super) struct Case<'a> {
    pub(super) pattern: Form<'a>,
    pub(super) variables: Vec<(Form<'a>, TermId)>,
    pub(super) body: Form<'a>,
}

impl<'a> Cases<'a> {
    /// The cases of `form`, and the term that they are about.
    pub(super) fn new(form: Form<'a>) -> Result<(Self, Form<'a>)> {
        let Some([_, subject, list]) = form.items().exactly() else {
            fail!(Syntax, "expected (match TERM ((PATTERN TERM)...))");
        };
        if list.list("cases")?.next().is_none() {
            fail!(Syntax at list, "match needs at least one case");
        }
        Ok((Self { form, rest: list.items(), patterns: Vec::new() }, subject))
    }

    pub(super) fn next(&mut self, builder: &mut Builder, subject: TermId) -> Result<Option<Case<'a>>> {
        let Some(case) = self.rest.next() else { return Ok(None) };
        let sort = builder.terms.sort(subject);
        let Some(datatype) = builder.terms.datatype(sort) else {
            fail!(Sort at self.form, "match needs a term of a datatype, not of {}", builder.sort_text(sort));
        };
        let Some([pattern, body]) = case.items().exactly() else {
            fail!(Syntax at case, "expected a case (PATTERN TERM), found {}", case.brief());
        };
        if pattern.is_word(WILDCARD) {
            self.patterns.push(None);
            return Ok(Some(Case { pattern, variables: Vec::new(), body }));
        }

        let head = pattern.items().next().unwrap_or(pattern);
        let (name, names) = (head.symbol()?, datatype.constructors.iter().map(|constructor| &*constructor.name));
        builder.budget.spend(names.len() as u64 / 64)?;
        let position = names.clone().position(|own| own == name).map(|k| k as u16);
        if pattern.kind() != Kind::List {
            // A symbol is a constructor without fields, or else a variable.
            let constructor = position.filter(|&k| datatype.fields(k).is_empty());
            self.patterns.push(constructor);
            let variables = if constructor.is_some() { Vec::new() } else { vec![(pattern, subject)] };
            return Ok(Some(Case { pattern, variables, body }));
        }

        let Some(k) = position else {
            let (sort, hint) = (builder.sort_text(sort), suggest::hint(name, names));
            fail!(Sort at head, "{} is no constructor of {sort}{hint}", head.brief());
        };
        let (wanted, found) = (datatype.fields(k).len(), pattern.items().count() - 1);
        if wanted != found {
            return Err(wrong_count(&head.brief(), "", wanted, found).at(pattern));
        }
        if found == 0 {
            fail!(Syntax at pattern, "{} has no fields, and stands without parentheses", head.brief());
        }
        self.patterns.push(Some(k));
        let mut variables = Vec::new();
        for (j, variable) in (0..).zip(pattern.items().skip(1)) {
            if !variable.is_word(WILDCARD) {
                variables.push((variable, builder.apply_to_data(Op::Selector(k, j), subject)?));
            }
        }
        Ok(Some(Case { pattern, variables, body }))
    }

    /// The value of the `match`, from those of all its bodies.
    pub(super) fn join(&self, builder: &mut Builder, subject: TermId, bodies: &[TermId]) -> Result<TermId> {
        // The cases after one that matches everything are dropped.
        let catch_all = self.patterns.iter().position(Option::is_none);
        if catch_all.is_none() {
            let datatype = builder.terms.datatype_of(subject);
            let covered: Set<_> = self.patterns.iter().flatten().collect();
            if let Some(k) = datatype.positions().find(|k| !covered.contains(k)) {
                fail!(Sort, "match has no case for {}", quote_symbol(&datatype.constructors[usize::from(k)].name));
            }
        }
        let mut kept = bodies[..=catch_all.unwrap_or(bodies.len() - 1)].to_vec();
        let has_real = kept.iter().any(|&body| builder.terms.sort(body) == SortId::REAL);
        let sort = if has_real { SortId::REAL } else { builder.terms.sort(kept[0]) };
        for (position, body) in kept.iter_mut().enumerate() {
            *body = builder.coerce(*body, sort, |_| format!("case {} of match", position + 1))?;
        }
        let mut value = kept.pop().expect("there is a case");
        for (&pattern, body) in self.patterns.iter().zip(kept).rev() {
            let test = builder.apply_to_data(Op::Tester(pattern.expect("it is before the last")), subject)?;
            value = builder.make(Op::Ite, &[test, body, value], sort)?;
        }
        Ok(value)
    }
}
