//! The names, their spellings, and what stands between tokens. The lists owe nothing to the checker's table.

use super::{Function, Generator};

/// Becomes the byte 0xE9.
pub const LATIN_E: char = '\u{e0e9}';

pub const WORD: &str = "(_ BitVec 4)";
pub const ARRAY: &str = "(Array Int Int)";

const NAMES: &[&str] = &[
    "x", "y", "z", "f", "g", "h", "on", "off", "p", "q", "r", "s", "t!1", "a b", "é", "y\n", "1st", "assert",
    "simplify",
];
const ODD_NAMES: &[&str] = &[
    "true", "and", "abs", "div", "select", "const", "concat", "extract", "bv3", "is", "is-on", "is-x", "pi", "exp",
    "RNE", "re.all", "let", "as", "_", "par", "-1", "-1x", "a,b", "a:b", "a\\b", "", "@x", ".x", "rem", "nil", "head",
    "y\r",
];
const SORT_NAMES: &[&str] = &["S", "T", "U", "V", "W", "x", "a b"];
const ODD_SORT_NAMES: &[&str] = &[
    "Int",
    "Real",
    "Array",
    "BitVec",
    "String",
    "Float32",
    "RoundingMode",
    "Seq",
    "Set",
    "List",
    "Tuple",
    "bool",
    "RegLan",
];

/// Functions that some solver has, each with its parameters and then its result.
const BUILT_IN: &[(&str, &[&str])] = &[
    ("abs", &["Int", "Int"]),
    ("mod", &["Int", "Int", "Int"]),
    ("rem", &["Int", "Int", "Int"]),
    ("rem", &["Real", "Real", "Real"]),
    ("^", &["Int", "Int", "Int"]),
    ("div0", &["Int", "Int", "Int"]),
    ("divisible", &["Int", "Bool"]),
    ("to_int", &["Real", "Int"]),
    ("sin", &["Real", "Real"]),
    ("exp", &["Real", "Real"]),
    ("log", &["Int", "Int"]),
    ("str.from_int", &["Int", "Int"]),
    ("seq.unit", &["Bool", "Bool"]),
    ("select", &[ARRAY, "Int", "Int"]),
    ("const", &["Int", ARRAY]),
    ("default", &[ARRAY, "Int"]),
    ("bvult", &[WORD, WORD, "Bool"]),
    ("bvult", &["Bool", "Bool", "Bool"]),
    ("bvredor", &[WORD, WORD]),
    ("rotate_left", &[WORD, WORD]),
    ("implies", &["Bool", "Bool", "Bool"]),
    ("iff", &["Bool", "Bool", "Bool"]),
    ("equals", &["Bool", "Bool", "Bool"]),
    ("if", &["Bool", "Bool", "Bool", "Bool"]),
    ("!", &["Bool", "Bool"]),
    ("lambda", &["Bool", "Bool"]),
    ("at-most", &["Bool", "Bool"]),
];

const GAPS: &[&str] = &["\n", "\r\n", "\t", "\r", " ; (a |\n", ";\"\r\n", "; caf\u{e0e9}\n", "; a\r; b\n"];
const ODD_GAPS: &[&str] = &["; a\r", "\x0c", "; a\0b\n"];

impl Generator {
    /// Any name, whether or not it is in scope.
    pub fn any_name(&mut self) -> &'static str {
        if self.one_in(100) { self.pick(ODD_NAMES) } else { self.pick(NAMES) }
    }

    /// A name that is not in scope, if a few tries find one.
    pub fn new_name(&mut self, also_taken: &[&str]) -> &'static str {
        for _ in 0..20 {
            let name = self.any_name();
            if !also_taken.contains(&name) && self.scope.functions.iter().all(|function| function.name != name) {
                return name;
            }
        }
        self.any_name()
    }

    pub fn any_sort_name(&mut self) -> &'static str {
        if self.one_in(20) { self.pick(ODD_SORT_NAMES) } else { self.pick(SORT_NAMES) }
    }

    /// Takes a name for a sort, if a few tries find one that is not in scope.
    pub fn new_sort_name(&mut self) -> Option<&'static str> {
        let tries = [(); 5].map(|()| self.any_sort_name());
        let name = tries.into_iter().find(|name| !self.scope.sort_names.contains(name))?;
        self.scope.sort_names.push(name);
        Some(name)
    }

    /// A function that some solver has, if the logic has its sorts.
    pub fn built_in(&mut self) -> Option<Function> {
        let (name, sorts) = self.pick(BUILT_IN);
        let mut parameters: Vec<String> = sorts.iter().map(|&sort| sort.to_owned()).collect();
        let has_sorts = parameters.iter().all(|sort| self.scope.sorts.contains(sort));
        let result = parameters.pop()?;
        has_sorts.then_some(Function { name, parameters, result, needs_sort: false })
    }

    /// One way to write a name.
    pub fn spell(&mut self, name: &str) -> String {
        match name {
            "é" if self.one_in(150) => format!("|{LATIN_E}|"),
            "y\n" if self.one_in(100) => "|y\r\n|".to_owned(),
            "-1" | "-1x" | "a,b" | "a:b" | "par" | "lambda" if self.rng.bool() => name.to_owned(),
            _ if self.one_in(8) => format!("|{name}|"),
            _ => quoted(name),
        }
    }

    /// The text with other white space and comments for some of its spaces.
    pub fn lay_out(&mut self, text: &str) -> String {
        let (mut laid_out, mut closer) = (String::new(), None);
        for c in text.chars() {
            match c {
                ' ' if closer.is_none() && self.one_in(4_000) => laid_out += self.pick(ODD_GAPS),
                ' ' if closer.is_none() && self.one_in(30) => laid_out += self.pick(GAPS),
                _ => laid_out.push(c),
            }
            if closer == Some(c) {
                closer = None;
            } else if closer.is_none() && matches!(c, '|' | '"') {
                closer = Some(c);
            }
        }
        laid_out
    }
}

/// A name, between bars if the standard wants them.
pub fn quoted(name: &str) -> String {
    let is_simple = name.chars().all(|c| c.is_ascii_alphanumeric() || "!.@^_-".contains(c));
    let is_reserved =
        ["", "1st", "-1", "-1x", "assert", "simplify", "let", "as", "_", "!", "par", "lambda"].contains(&name);
    if is_simple && !is_reserved { name.to_owned() } else { format!("|{name}|") }
}
