//! The commands, and what they do to the scope.

use super::words::{ARRAY, WORD, quoted};
use super::{Command, Datatype, Function, Generator, Scope, Sort};

/// Each logic with its sorts besides Bool, and whether it has datatypes. The first is none.
const LOGICS: &[(&str, &[&str], bool)] = &[
    ("", &["Int", "Real", WORD, ARRAY], true),
    ("ALL", &["Int", "Real", WORD, ARRAY], true),
    ("ALL", &["Int"], true),
    ("QF_UF", &[], false),
    ("QF_UFLIA", &["Int"], false),
    ("QF_UFLRA", &["Real"], false),
    ("QF_AUFLIA", &["Int", ARRAY], false),
    ("QF_AUFLIRA", &["Int", "Real", ARRAY], false),
    ("QF_UFBV", &[WORD], false),
    ("QF_UFDT", &[], true),
    ("QF_UFDTLIA", &["Int"], true),
];

const INERT: &[&str] = &[
    "(set-info :source |(assert false) \" ;|)",
    "(set-info :source |caf\u{e0e9}\r\n|)",
    "(set-info :notes \"a \"\" (assert false) |\")",
    "(set-info :notes \"a \\\")",
    "(set-info :source |\\ ) (assert false) (set-info :notes |)",
    "(set-option :global-declarations true)",
    "(set-option :global-declarations false)",
    "; a\r(assert false)",
    "; (assert false)",
];

const FAILING: &[&str] = &["(pop 9)", "(assert oops)", "(declare-const x Nat)", "(psuh 1)", "(define-fun y () Bool 0)"];

impl Generator {
    /// What begins a script, and follows a `reset`.
    pub fn start(&mut self) {
        self.is_global = self.one_in(4);
        if self.is_global || self.one_in(6) {
            self.write(format!("(set-option :global-declarations {})", self.is_global));
        }
        let (logic, sorts, has_datatypes) = self.pick(LOGICS);
        if !logic.is_empty() {
            self.write(format!("(set-logic {logic})"));
        }
        let sorts = sorts.iter().chain(&["Bool"]).map(|&sort| sort.to_owned()).collect();
        self.scope = Scope { sorts, ..Scope::default() };
        (self.saved, self.has_datatypes) = (vec![self.scope.clone()], has_datatypes);
    }

    pub fn step(&mut self) {
        match self.rng.u32(..200) {
            0..45 => self.declare(),
            45..80 => self.define(),
            80..95 => self.introduce_sort(),
            95..115 if self.has_datatypes => self.declare_datatype(),
            95..130 => self.ask(),
            130..145 => self.assert(),
            145..165 => {
                self.saved.push(self.scope.clone());
                self.write("(push 1)".to_owned());
            }
            165..187 if self.saved.len() > 1 => {
                let count = self.rng.usize(1..self.saved.len());
                self.return_to(self.saved.len() - count, format!("(pop {count})"));
            }
            165..187 => self.declare(),
            187..190 => self.return_to(0, "(reset-assertions)".to_owned()),
            190..193 => {
                self.write("(reset)".to_owned());
                self.start();
            }
            193..199 => {
                let command = self.pick(INERT);
                self.commands.push(Command::Plain(format!("{command}\n")));
            }
            _ => {
                let command = self.pick(FAILING);
                self.write(command.to_owned());
            }
        }
    }

    pub fn ask(&mut self) {
        let formula = self.comparison(3);
        let formula = self.lay_out(&formula);
        self.commands.push(Command::Formula(formula));
    }

    fn write(&mut self, command: String) {
        let text = self.lay_out(&command) + self.pick(&["\n", "\n", "\r\n", ""]);
        self.commands.push(Command::Plain(text));
    }

    fn return_to(&mut self, level: usize, command: String) {
        if !self.is_global {
            self.scope = self.saved[level].clone();
        }
        self.saved.truncate(level.max(1));
        self.write(command);
    }

    fn signature(&mut self) -> Function {
        if self.one_in(8)
            && let Some(function) = self.built_in()
        {
            return function;
        }
        let parameters = (0..self.pick(&[0, 0, 0, 1, 1, 2])).map(|_| self.sort()).collect();
        Function { name: self.new_name(&[]), parameters, result: self.sort(), needs_sort: false }
    }

    fn declare(&mut self) {
        let function = self.signature();
        let (name, result) = (self.spell(function.name), self.spell_sort(&function.result));
        let domain: Vec<String> = function.parameters.iter().map(|sort| self.spell_sort(sort)).collect();
        if domain.is_empty() && self.rng.bool() {
            self.write(format!("(declare-const {name} {result})"));
        } else {
            self.write(format!("(declare-fun {name} ({}) {result})", domain.join(" ")));
        }
        self.scope.functions.push(function);
    }

    fn define(&mut self) {
        let function = self.signature();
        let variables = self.variables(&function.parameters);
        let mut list = String::new();
        for variable in &variables {
            list += &format!("({} {})", self.spell(variable.name), self.spell_sort(&variable.result));
        }
        let body = self.term_with(&variables, &function.result, 2);
        let (name, result) = (self.spell(function.name), self.spell_sort(&function.result));
        self.write(format!("(define-fun {name} ({list}) {result} {body})"));
        self.scope.functions.push(function);
    }

    fn assert(&mut self) {
        let mut formula = self.comparison(2);
        if self.rng.bool() {
            let name = self.new_name(&[]);
            formula = format!("(! {formula} :named {})", self.spell(name));
            self.scope.functions.push(Function::constant(name, "Bool"));
        }
        self.write(format!("(assert {formula})"));
    }

    fn introduce_sort(&mut self) {
        let (sort, parameter) = (self.sort(), quoted(self.any_sort_name()));
        let Some(name) = self.new_sort_name().map(quoted) else { return };
        match self.rng.u8(..4) {
            0 => {
                self.write(format!("(declare-sort {name} 0)"));
                // Each sort needs a term.
                let constant = self.new_name(&[]);
                self.write(format!("(declare-const {} {name})", quoted(constant)));
                self.scope.functions.push(Function::constant(constant, &name));
                self.scope.sorts.push(name);
            }
            1 => {
                self.write(format!("(define-sort {name} ({parameter}) {parameter})"));
                self.scope.aliases.push((format!("({name} {sort})"), sort));
            }
            _ => {
                self.write(format!("(define-sort {name} () {sort})"));
                self.scope.aliases.push((name, sort));
            }
        }
    }

    fn declare_datatype(&mut self) {
        let (field, parameter) = (self.sort(), quoted(self.any_sort_name()));
        let Some(name) = self.new_sort_name().map(quoted) else { return };
        let constant = self.new_name(&[]);
        let constructor = self.new_name(&[constant]);
        let selector = self.new_name(&[constant, constructor]);
        let is_generic = self.one_in(3);
        let [first, second, third] = [constant, constructor, selector].map(|name| self.spell(name));
        let cases = format!("(({first}) ({second} ({third} {})))", if is_generic { &parameter } else { &field });
        let (sort, body): (Sort, _) = match is_generic {
            true => (format!("({name} {field})"), format!("(par ({parameter}) {cases})")),
            false => (name.clone(), cases),
        };
        self.write(format!("(declare-datatypes (({name} {})) ({body}))", u8::from(is_generic)));
        self.scope.functions.extend([
            Function { needs_sort: is_generic, ..Function::constant(constant, &sort) },
            Function { parameters: vec![field.clone()], ..Function::constant(constructor, &sort) },
            Function { parameters: vec![sort.clone()], ..Function::constant(selector, &field) },
        ]);
        self.scope.sorts.push(sort.clone());
        self.scope.datatypes.push(Datatype { sort, constant, constructor, field });
    }
}
