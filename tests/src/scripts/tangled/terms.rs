//! Terms of a given sort, over the names in scope.

use super::words::{ARRAY, WORD};
use super::{Function, Generator, Sort};

/// Operators, each with its parameters and then its result. Some are extensions, and some rely on coercion.
const OPERATORS: &[(&str, &[&str])] = &[
    ("not", &["Bool", "Bool"]),
    ("and", &["Bool", "Bool", "Bool"]),
    ("=>", &["Bool", "Bool", "Bool", "Bool"]),
    ("xor", &["Bool", "Bool", "Bool", "Bool"]),
    ("=", &["Bool", "Bool", "Bool", "Bool"]),
    ("<", &["Int", "Int", "Int", "Bool"]),
    ("<=", &["Int", "Real", "Bool"]),
    ("distinct", &["Int", "Real", "Bool"]),
    ("bvult", &[WORD, WORD, "Bool"]),
    ("+", &["Int", "Int", "Int"]),
    ("-", &["Int", "Int", "Int", "Int"]),
    ("abs", &["Int", "Int"]),
    ("to_int", &["Real", "Int"]),
    ("select", &[ARRAY, "Int", "Int"]),
    ("+", &["Int", "Real", "Real"]),
    ("-", &["Real", "Real", "Real"]),
    ("bvadd", &[WORD, WORD, WORD]),
    ("(_ rotate_left 1)", &[WORD, WORD]),
    ("store", &[ARRAY, "Int", "Int", ARRAY]),
];

impl Function {
    pub fn constant(name: &'static str, sort: &str) -> Self {
        Self { name, parameters: Vec::new(), result: sort.to_owned(), needs_sort: false }
    }
}

impl Generator {
    pub fn sort(&mut self) -> Sort {
        self.pick(&self.scope.sorts.clone())
    }

    /// One way to write a sort.
    pub fn spell_sort(&mut self, sort: &str) -> String {
        let aliases = self.scope.aliases.iter().filter(|alias| alias.1 == sort).map(|alias| alias.0.clone());
        self.pick(&aliases.chain([sort.to_owned()]).collect::<Vec<_>>())
    }

    /// A formula that is seldom constant.
    pub fn comparison(&mut self, depth: u32) -> String {
        let sort = self.sort();
        format!("({} {} {})", self.pick(&["=", "distinct"]), self.term(&sort, depth), self.term(&sort, depth - 1))
    }

    /// Variables with distinct names. Most often they hide no constructor.
    pub fn variables(&mut self, sorts: &[Sort]) -> Vec<Function> {
        let mut variables: Vec<Function> = Vec::new();
        while let Some(sort) = sorts.get(variables.len()) {
            let name = self.any_name();
            let is_constructor = self.scope.datatypes.iter().any(|it| [it.constant, it.constructor].contains(&name));
            if variables.iter().all(|variable| variable.name != name) && (!is_constructor || self.one_in(30)) {
                variables.push(Function::constant(name, sort));
            }
        }
        variables
    }

    pub fn term_with(&mut self, variables: &[Function], sort: &str, depth: u32) -> String {
        self.scope.functions.extend_from_slice(variables);
        let term = self.term(sort, depth);
        self.scope.functions.truncate(self.scope.functions.len() - variables.len());
        term
    }

    fn term(&mut self, sort: &str, depth: u32) -> String {
        let compound = match self.rng.u8(..16) {
            _ if depth == 0 => None,
            0..3 => Some(self.binding(sort, depth - 1)),
            3..5 => self.matching(sort, depth - 1),
            5..8 => self.operation(sort, depth - 1),
            8 => Some(format!("(ite {} {} {})", self.test(depth), self.term(sort, depth - 1), self.term(sort, 0))),
            9 if self.one_in(3) => {
                let attribute = self.pick(&[":note \"a\"\"b\"", ":note (x y)", ":interpolation-group 1"]);
                Some(format!("(! {} {attribute})", self.term(sort, depth - 1)))
            }
            _ => None,
        };
        compound.or_else(|| self.application(sort, depth)).unwrap_or_else(|| self.literal(sort))
    }

    fn binding(&mut self, sort: &str, depth: u32) -> String {
        let sorts: Vec<Sort> = (0..self.rng.u8(1..3)).map(|_| self.sort()).collect();
        let variables = self.variables(&sorts);
        let mut list = String::new();
        for variable in &variables {
            list += &format!("({} {})", self.spell(variable.name), self.term(&variable.result, depth.min(1)));
        }
        format!("(let ({list}) {})", self.term_with(&variables, sort, depth))
    }

    fn matching(&mut self, sort: &str, depth: u32) -> Option<String> {
        let datatype = self.rng.choice(self.scope.datatypes.clone())?;
        let field = self.variables(&[datatype.field]);
        let pattern = format!("({} {})", self.spell(datatype.constructor), self.spell(field[0].name));
        let mut cases = vec![
            format!("({pattern} {})", self.term_with(&field, sort, depth)),
            format!("({} {})", self.spell(datatype.constant), self.term(sort, depth)),
        ];
        self.rng.shuffle(&mut cases);
        if self.one_in(3) {
            let name = if self.one_in(6) { self.any_name() } else { self.new_name(&[]) };
            let body = self.term_with(&[Function::constant(name, &datatype.sort)], sort, depth);
            cases[1] = format!("({} {body})", self.spell(name));
        }
        Some(format!("(match {} ({}))", self.term(&datatype.sort, depth), cases.join(" ")))
    }

    /// A condition: a tester, or a comparison.
    fn test(&mut self, depth: u32) -> String {
        let Some(datatype) = self.rng.choice(self.scope.datatypes.clone()) else { return self.comparison(1) };
        let name = self.pick(&[datatype.constant, datatype.constructor]);
        let tester = match self.one_in(4) {
            true => self.spell(&format!("is-{name}")),
            false => format!("(_ is {})", self.spell(name)),
        };
        format!("({tester} {})", self.term(&datatype.sort, depth - 1))
    }

    fn operation(&mut self, sort: &str, depth: u32) -> Option<String> {
        let has = |sort: &&str| self.scope.sorts.iter().any(|own| own == sort);
        let fitting = OPERATORS.iter().filter(|(_, sorts)| sorts.last() == Some(&sort) && sorts.iter().all(has));
        let (name, sorts) = self.rng.choice(fitting.collect::<Vec<_>>())?;
        let args: Vec<String> = sorts[..sorts.len() - 1].iter().map(|sort| self.term(sort, depth)).collect();
        Some(format!("({name} {})", args.join(" ")))
    }

    /// A name that nothing hides, with arguments. The later a name was bound, the likelier it is.
    fn application(&mut self, sort: &str, depth: u32) -> Option<String> {
        let all = &self.scope.functions;
        let is_visible = |position: usize| all[position + 1..].iter().all(|later| later.name != all[position].name);
        let fits = |function: &Function| function.result == sort && (depth > 0 || function.parameters.is_empty());
        let usable: Vec<usize> =
            (0..all.len()).filter(|&position| fits(&all[position]) && is_visible(position)).collect();
        let function = all[*self.rng.choice(&usable)?.max(self.rng.choice(&usable)?)].clone();
        let mut head = self.spell(function.name);
        if function.needs_sort || self.one_in(12) {
            head = format!("(as {head} {})", self.spell_sort(sort));
        }
        let args: Vec<String> = function.parameters.iter().map(|sort| self.term(sort, depth - 1)).collect();
        Some(if args.is_empty() { head } else { format!("({head} {})", args.join(" ")) })
    }

    fn literal(&mut self, sort: &str) -> String {
        let literal = match sort {
            "Bool" => self.pick(&["true", "false"]),
            "Int" if self.one_in(12) => self.pick(&["-1", "(rem 7 (- 2))", "(div 9 2 2)", "(mod (- 7) 2)", "010"]),
            "Int" => self.pick(&["0", "1", "2", "7", "(- 3)"]),
            "Real" => self.pick(&["0.0", "0.5", "2.25", "(/ 1 3)"]),
            WORD => self.pick(&["#x0", "#b0101", "#xA", "(_ bv3 4)"]),
            ARRAY => "((as const (Array Int Int)) 0)",
            // The sort's own constant, even if something hides it.
            _ => {
                let is_own = |function: &&Function| function.result == sort && function.parameters.is_empty();
                let name = self.scope.functions.iter().find(is_own).map_or("missing", |function| function.name);
                return format!("(as {} {sort})", self.spell(name));
            }
        };
        literal.to_owned()
    }
}
