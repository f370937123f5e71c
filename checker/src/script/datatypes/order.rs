//! Some front ends declare a datatype after one that holds it. Neighbouring declarations are read in an order that works.

use foldhash::HashSet;

use crate::error::Result;
use crate::limits::Budget;
use crate::script::sexp::{Place, Sexp};

/// The sorts of a `declare-datatypes`, but for those of the theories, which earlier commands may mean.
fn new_sorts<'a>(command: Sexp<'a>) -> HashSet<&'a str> {
    let Ok(&[_, sorts, _]) = command.items().as_deref() else { return HashSet::default() };
    let names = sorts.heads().filter_map(|name| name.symbol().ok());
    names.filter(|&name| !matches!(name, "Int" | "Real" | "Array")).collect()
}

/// In each run of `declare-datatypes`, takes next the first that mentions no sort of another that is left, if any.
pub(in crate::script) fn sort_declarations(commands: &mut [(Place, Sexp)], budget: &Budget) -> Result<()> {
    let is_declaration = |command: Sexp| command.atoms().next().is_some_and(|word| word.word() == "declare-datatypes");
    for run in commands.chunk_by_mut(|a, b| is_declaration(a.1) && is_declaration(b.1)).filter(|run| run.len() > 1) {
        let mut undeclared: HashSet<&str> = run.iter().flat_map(|&(_, command)| new_sorts(command)).collect();
        for next in 0..run.len() {
            for candidate in next..run.len() {
                let (command, own) = (run[candidate].1, new_sorts(run[candidate].1));
                budget.spend(8 * command.atoms().count())?;
                let mut names = command.atoms().filter_map(|atom| atom.symbol().ok());
                if names.all(|name| own.contains(name) || !undeclared.contains(name)) {
                    run[next..=candidate].rotate_right(1);
                    break;
                }
            }
            new_sorts(run[next].1).iter().for_each(|name| _ = undeclared.remove(name));
        }
    }
    Ok(())
}
