//! The words of the language, and how a name is quoted so that it is none of them.

use std::borrow::Cow;

use crate::terms::{Op, WordOp};

pub(super) const COMMANDS: [&str; 35] = [
    "assert",
    "check-sat",
    "check-sat-assuming",
    "compute-interpolant",
    "declare-const",
    "declare-datatype",
    "declare-datatypes",
    "declare-fun",
    "declare-sort",
    "define-const",
    "define-fun",
    "define-fun-rec",
    "define-funs-rec",
    "define-sort",
    "echo",
    "exit",
    "get-assertions",
    "get-assignment",
    "get-info",
    "get-interpolant",
    "get-interpolants",
    "get-model",
    "get-option",
    "get-projection",
    "get-proof",
    "get-unsat-assumptions",
    "get-unsat-core",
    "get-value",
    "pop",
    "push",
    "reset",
    "reset-assertions",
    "set-info",
    "set-logic",
    "set-option",
];

/// Declares both directions of the table of operators that a plain symbol spells.
macro_rules! operators {
    ($($name:literal $op:ident),* $(,)?) => {
        pub(super) const OPERATORS: &[&str] = &[$($name),*];

        pub(super) fn operator(name: &str) -> Option<Op> {
            match name {
                $($name => Some(Op::$op),)*
                "implies" => Some(Op::Implies),
                "iff" => Some(Op::Eq),
                _ => WordOp::named(name).map(Op::BitVector),
            }
        }

        pub(super) fn operator_name(op: Op) -> Option<&'static str> {
            match op {
                $(Op::$op => Some($name),)*
                Op::BitVector(op) => op.name(),
                _ => None,
            }
        }
    };
}

operators! {
    "true" True, "false" False, "not" Not, "and" And, "or" Or, "=>" Implies, "xor" Xor,
    "=" Eq, "distinct" Distinct, "ite" Ite,
    "+" Add, "-" Sub, "*" Mul, "/" RealDiv, "div" Div, "mod" Mod, "abs" Abs,
    "to_real" ToReal, "to_int" ToInt, "is_int" IsInt, "<=" Le, "<" Lt, ">=" Ge, ">" Gt,
    "select" Select, "store" Store, "@diff" Witness, "diff" Diff, "len" Len,
}

/// AXDInterpolator's names for the theory's symbols, each to be followed by the element sort.
pub(super) const AXD_PREFIXES: [(&str, Op); 4] =
    [("diff", Op::Diff), ("length", Op::Len), ("empty_array", Op::Empty), ("undefined", Op::Undef)];

pub(crate) fn is_command(word: &str) -> bool {
    COMMANDS.contains(&word)
}

/// Whether the word opens a term that is not an application.
pub(super) fn is_binder(word: &str) -> bool {
    matches!(word, "!" | "_" | "as" | "let" | "forall" | "exists" | "match")
}

/// The symbol with this name, between bars unless every reader takes it for a symbol without them.
pub(crate) fn quote_symbol(name: &str) -> Cow<'_, str> {
    let is_simple = |byte: u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte);
    let plain = !matches!(name.as_bytes(), [] | [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
        && name.bytes().all(is_simple)
        && !is_binder(name)
        && !is_command(name)
        && !matches!(name, "par" | "lambda" | "BINARY" | "DECIMAL" | "HEXADECIMAL" | "NUMERAL" | "STRING");
    if plain { name.into() } else { format!("|{name}|").into() }
}

/// The string literal for this text.
pub(crate) fn quote_string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
