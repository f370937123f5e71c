//! Scripts that are mostly well-formed, and whose few names are declared, hidden, popped and spelt in many ways.
//!
//! Now and then a name is one that some solver has for itself, or the bytes are such that solvers split them differently.

mod commands;
mod terms;
mod words;

use fastrand::Rng;

/// One command.
pub enum Command {
    /// Any command but a query.
    Plain(String),
    /// Asks for an interpolant of this formula and its negation, which is equivalent to the formula.
    Formula(String),
    /// Asks a question whose certificate has all the assertions in scope.
    Assertions,
}

impl Command {
    /// The command as the two programs get it.
    pub fn text(&self) -> String {
        match self {
            Self::Plain(text) => text.clone(),
            Self::Formula(formula) => format!("(get-interpolant {formula} (not {formula}))\n"),
            Self::Assertions => "(get-interpolant the-goal true)\n".to_owned(),
        }
    }
}

/// The commands of the script with this seed.
pub fn generate(seed: u64) -> Vec<Command> {
    let mut generator = Generator { rng: Rng::with_seed(seed), ..Generator::default() };
    generator.start();
    for _ in 0..generator.rng.usize(6..24) {
        generator.step();
    }
    generator.ask();
    generator.commands.push(Command::Assertions);
    generator.commands
}

/// The bytes of a text, in which one private character stands for the Latin-1 byte of é.
pub fn bytes(text: &str) -> Vec<u8> {
    text.split(words::LATIN_E).map(str::as_bytes).collect::<Vec<_>>().join(&0xE9)
}

/// A sort as it is written, without definitions.
type Sort = String;

#[derive(Clone)]
struct Function {
    name: &'static str,
    parameters: Vec<Sort>,
    result: Sort,
    /// Whether it is written with `as`.
    needs_sort: bool,
}

/// A datatype with a constant, and a constructor of one field.
#[derive(Clone)]
struct Datatype {
    sort: Sort,
    constant: &'static str,
    constructor: &'static str,
    field: Sort,
}

/// What has been declared.
#[derive(Clone, Default)]
struct Scope {
    /// With the bound variables last.
    functions: Vec<Function>,
    sort_names: Vec<&'static str>,
    sorts: Vec<Sort>,
    /// Another way to write a sort, and that sort.
    aliases: Vec<(String, Sort)>,
    datatypes: Vec<Datatype>,
}

#[derive(Default)]
struct Generator {
    rng: Rng,
    commands: Vec<Command>,
    scope: Scope,
    /// The scope at the start, and at each `push`.
    saved: Vec<Scope>,
    is_global: bool,
    has_datatypes: bool,
}

impl Generator {
    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }
}
