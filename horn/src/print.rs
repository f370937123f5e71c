//! Writes models and derivations, in the script's own names.

use std::borrow::Cow;
use std::fmt::Write;

use maxdiff::{Error, Solver, Term as SmtTerm};

use crate::certify::{ProvedDerivation, ProvedModel};
use crate::clauses::Predicate;
use crate::input::{Input, Problem};
use crate::terms::{Map, Set};

/// Words that cannot name a variable unless they stand between bars.
const RESERVED: [&str; 8] = ["!", "_", "as", "exists", "forall", "let", "match", "par"];

/// A list with a `define-fun` for each predicate.
pub(crate) fn model(input: &Input, problem: &Problem, model: &ProvedModel) -> Result<String, Error> {
    let solver = &input.bridge.solver;
    let mut text = String::from("(\n");
    for (invariant, (predicate, wishes)) in model.invariants.iter().zip(parameter_names(input, problem)) {
        let mut formulas = Vec::new();
        for (_, formula) in &invariant.conjuncts {
            formulas.push(solver.print(*formula)?);
        }
        let mut names = Names::beside(&formulas);
        let parameters = names.bind(solver, &invariant.parameters, |position| wishes[position].unwrap_or("x"))?;
        for (formula, (variables, _)) in formulas.iter_mut().zip(&invariant.conjuncts) {
            let mut names = Cow::Borrowed(&names);
            if variables.is_empty() {
                *formula = names.apply(formula);
            } else {
                let list = names.to_mut().bind(solver, variables, |_| "k")?;
                *formula = format!("(forall ({list}) {})", names.apply(formula));
            }
        }
        let body = match &formulas[..] {
            [] => " true".to_owned(),
            [only] => format!("\n    {only}"),
            all => format!("\n    (and {})", all.join("\n         ")),
        };
        let name = solver.print_name(input.functions[predicate.0])?;
        let _ = writeln!(text, "  (define-fun {name} ({parameters}) Bool{body})");
    }
    Ok(text + ")")
}

/// For each parameter of each predicate, the name of the first variable that stands there.
fn parameter_names<'a>(input: &'a Input, problem: &Problem) -> Vec<(Predicate, Vec<Option<&'a str>>)> {
    let system = &problem.system;
    let mut names: Vec<_> = system.predicates().map(|it| (it, vec![None; system.parameters(it).len()])).collect();
    let bodies = system.clauses.iter().flat_map(|clause| &clause.body);
    for atom in bodies.chain(system.clauses.iter().filter_map(|clause| clause.head.as_ref())) {
        for (name, argument) in names[atom.predicate.0].1.iter_mut().zip(&atom.arguments) {
            if name.is_none() {
                *name = input.names.get(argument).map(String::as_str);
            }
        }
    }
    names
}

/// The names of the variables of one definition. In the solver each has a name with a backslash, between bars.
#[derive(Clone)]
struct Names {
    /// By the solver's name, without the bars.
    chosen: Map<String, String>,
    /// Those chosen, and every other word in the definition.
    taken: Set<String>,
}

impl Names {
    fn beside(formulas: &[String]) -> Self {
        let mut taken = Set::default();
        for (position, piece) in formulas.iter().flat_map(|formula| formula.split('|').enumerate()) {
            let is_quoted = position % 2 == 1;
            for word in piece.split(|c| !is_quoted && matches!(c, ' ' | '(' | ')')) {
                if !taken.contains(word) {
                    taken.insert(word.to_owned());
                }
            }
        }
        Self { chosen: Map::default(), taken }
    }

    /// Names each variable as wished, or nearly so. Returns them as a list of names and sorts.
    fn bind<'a>(
        &mut self,
        solver: &Solver,
        variables: &[SmtTerm],
        wish: impl Fn(usize) -> &'a str,
    ) -> Result<String, Error> {
        let mut bindings = Vec::new();
        for (position, &variable) in variables.iter().enumerate() {
            let mut name = wish(position).to_owned();
            for suffix in position.max(1).. {
                if self.taken.insert(name.clone()) {
                    break;
                }
                name = format!("{}{suffix}", wish(position));
            }
            let name = symbol(&name);
            bindings.push(format!("({name} {})", solver.print_sort(solver.sort(variable)?)?));
            self.chosen.insert(solver.print(variable)?.trim_matches('|').to_owned(), name);
        }
        Ok(bindings.join(" "))
    }

    fn apply(&self, formula: &str) -> String {
        let mut text = String::new();
        for (position, piece) in formula.split('|').enumerate() {
            match self.chosen.get(piece) {
                _ if position % 2 == 0 => text += piece,
                Some(name) => text += name,
                None => text.extend(["|", piece, "|"]),
            }
        }
        text
    }
}

/// A name as SMT-LIB spells it.
pub(crate) fn symbol(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let starts_well = name.starts_with(|c: char| !c.is_ascii_digit() && c != '-');
    if starts_well && name.chars().all(is_plain) && !RESERVED.contains(&name) {
        name.to_owned()
    } else {
        format!("|{name}|")
    }
}

/// A line for each step. Steps and clauses are counted from 1.
pub(crate) fn derivation(solver: &Solver, problem: &Problem, derivation: &ProvedDerivation) -> Result<String, Error> {
    let mut lines = Vec::new();
    for (number, step) in (1..).zip(&derivation.steps) {
        let mut line = format!("step {number}: {} by clause {}", solver.print(step.fact)?, step.formula + 1);
        let premises: Vec<_> = step.premises.iter().map(|premise| (premise + 1).to_string()).collect();
        if !premises.is_empty() {
            let _ = write!(line, " from step {}", premises.join(" and "));
        }
        let variables = &problem.formulas[step.formula].written.variables;
        line += &assignment(solver, variables.iter().map(|(_, name)| name.as_str()).zip(step.values.iter().copied()))?;
        lines.push(line);
    }
    Ok(lines.join("\n"))
}

/// ` with x = 1, y = 2`, or nothing if there are no variables.
pub(crate) fn assignment<'a>(
    solver: &Solver,
    values: impl Iterator<Item = (&'a str, SmtTerm)>,
) -> Result<String, Error> {
    let mut text = String::new();
    for (name, value) in values {
        let _ =
            write!(text, "{} {} = {}", if text.is_empty() { " with" } else { "," }, symbol(name), solver.print(value)?);
    }
    Ok(text)
}
