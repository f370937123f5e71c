//! Builds certificates of format 2 from text, literally: nothing is shared, coerced or checked.
//!
//! It is the builder of format 1, in whose tables the new sorts and operators stand under placeholders until the end.

use maxdiff_certs::format2::{self, Constructor, Datatype, Instance};
use maxdiff_certs::{Op, Sort, Step, Theory};
use maxdiff_check::{Error, Problem, Verdict, check};
use serde_json::{Value, json};

use crate::builder::{self, Sexp, saved, strictest};

#[derive(Clone)]
pub struct Builder {
    pub old: builder::Builder,
    pub datatypes: Vec<Datatype>,
    /// What each symbol whose name begins with `op:` stands for.
    ops: Vec<(String, format2::Op)>,
    /// Those of the first implication.
    instances: Vec<Instance>,
}

impl Builder {
    pub fn new() -> Self {
        Self::of(Theory::SmtLib)
    }

    pub fn of(theory: Theory) -> Self {
        Self { old: builder::Builder::new(theory), datatypes: Vec::new(), ops: Vec::new(), instances: Vec::new() }
    }

    /// Declares constants of a sort. `W8` is the sort of words of 8 bits.
    pub fn with(mut self, names: &str, sort: &str) -> Self {
        names.split(' ').for_each(|name| _ = self.old.declare(name, &[sort]));
        self
    }

    /// Adds a datatype with constructors such as `((nil) (cons (head Int) (tail List)))`. In terms a tester is `is-nil`,
    /// and a name stands for that of the last datatype which has it.
    pub fn datatype(mut self, sort: &str, constructors: &str) -> Self {
        let Sexp::List(forms) = Sexp::parse(constructors) else { panic!("not a list: {constructors}") };
        let (d, mut constructors) = (self.datatypes.len() as u32, Vec::new());
        for (k, form) in (0..).zip(&forms) {
            let (name, forms) = form.split();
            let mut constructor = Constructor { name: name.to_string(), fields: Vec::new() };
            self.ops.push((format!("op:{name}"), format2::Op::Constructor(d, k)));
            self.ops.push((format!("op:is-{name}"), format2::Op::Tester(d, k)));
            for (j, (name, sort)) in (0..).zip(forms.iter().map(Sexp::split)) {
                self.ops.push((format!("op:{name}"), format2::Op::Selector(d, k, j)));
                constructor.fields.push((name.to_string(), self.old.sort(&sort[0].to_string())));
            }
            constructors.push(constructor);
        }
        self.datatypes.push(Datatype { sort: self.old.sort(sort), constructors });
        self
    }

    /// Gives a name in terms to any operator.
    pub fn operator(mut self, name: &str, op: format2::Op) -> Self {
        self.ops.push((format!("op:{name}"), op));
        self
    }

    /// The text with placeholders for the new operators.
    fn translate(&mut self, form: &Sexp) -> String {
        let word = match form {
            Sexp::Atom(word) => word.clone(),
            Sexp::List(items) if items[0].to_string() == "_" && items[1].to_string() != "diff" => {
                items[1..].iter().map(Sexp::to_string).collect::<Vec<_>>().join(":")
            }
            Sexp::List(items) => {
                return format!("({})", Vec::from_iter(items.iter().map(|item| self.translate(item))).join(" "));
            }
        };
        let name = format!("op:{word}");
        if !self.ops.iter().any(|op| op.0 == name) {
            let Ok(op) = serde_json::from_value(word_op(&word)) else { return word };
            self.ops.push((name.clone(), format2::Op::Word(op)));
        }
        if !self.old.cert.symbols.iter().any(|symbol| symbol.name == name) {
            self.old.declare(&name, &["Bool"]);
        }
        name
    }

    /// The same for text.
    pub fn text(&mut self, text: &str) -> String {
        self.translate(&Sexp::parse(text))
    }

    fn term(&mut self, form: &Sexp) -> Value {
        let text = self.translate(form);
        json!(self.old.term(&text))
    }

    /// `(word range t x signed true upper false)`, or `(polynomial (FACTOR FACT...)...)` with the facts that it denies.
    fn instance(&mut self, form: &Sexp) -> Instance {
        let (theory, args) = form.split();
        let json = if theory.to_string() == "polynomial" {
            let mut summand = |form: &Sexp| {
                let Sexp::List(items) = form else { panic!("not a summand: {form}") };
                let literals = items[1..].iter().map(|fact| json!({"term": self.term(fact), "positive": false}));
                json!({"literals": Vec::from_iter(literals), "factor": self.term(&items[0])})
            };
            json!({"product": {"polynomial": {"summands": Vec::from_iter(args.iter().map(&mut summand))}}})
        } else {
            let field = |pair: &[Sexp]| match pair[0].to_string().as_str() {
                key @ ("t" | "wraps" | "part") => (key.to_owned(), self.term(&pair[1])),
                key => (key.to_owned(), serde_json::from_str(&pair[1].to_string()).unwrap()),
            };
            json!({theory.to_string(): {args[0].to_string(): Value::from_iter(args[1..].chunks(2).map(field))}})
        };
        serde_json::from_value(json).unwrap()
    }

    /// Claims that `formulas` alone are contradictory, by steps as in format 1, where a new rule is its instance.
    pub fn refuting(mut self, formulas: &[&str], steps: &[&str]) -> Self {
        let formulas: Vec<String> = formulas.iter().map(|formula| self.text(formula)).collect();
        self.old = self.old.refuting(&Vec::from_iter(formulas.iter().map(String::as_str)), &[]);
        for text in steps {
            let form = Sexp::parse(text);
            let step = if matches!(form.split().0.to_string().as_str(), "word" | "datatype" | "product" | "polynomial")
            {
                let instance = self.instance(&form);
                self.instances.push(instance);
                Step::Instance(self.instances.len() as u32 - 1)
            } else {
                let text = self.text(text);
                self.old.proof(&[&text]).steps.remove(0)
            };
            self.old.cert.implications[0].steps.push(step);
        }
        self
    }

    /// Proves that `formula` interpolates itself and its negation.
    pub fn echoing(mut self, formula: &str) -> Self {
        let formula = self.text(formula);
        self.old = self.old.echoing(&formula);
        self
    }

    /// Puts another interpolant in place of the first.
    pub fn claiming(mut self, interpolant: &str) -> Self {
        let interpolant = self.text(interpolant);
        self.old.cert.sub_interpolants[0] = self.old.term(&interpolant);
        self
    }

    pub fn certificate(&self) -> format2::Certificate {
        let mut new = format2::Certificate::from(self.old.cert.clone());
        for sort in &mut new.sorts {
            if let format2::Sort::Core(Sort::Free(name, _)) = sort
                && let Some(Ok(width)) = name.strip_prefix('W').map(str::parse)
            {
                *sort = format2::Sort::Word(width);
            }
        }
        for term in &mut new.terms {
            if let format2::Op::Core(Op::Apply(f)) = term.op
                && let Some((_, op)) = self.ops.iter().rfind(|op| op.0 == new.symbols[f.0 as usize].name)
            {
                term.op = op.clone();
            }
        }
        new.datatypes = self.datatypes.clone();
        new.implications[0].instances = self.instances.clone();
        new
    }

    pub fn bytes(&self) -> Vec<u8> {
        saved(format2::encode(&self.certificate()))
    }

    /// The verdict of every method that is built in, together.
    pub fn verdict(&self) -> Verdict {
        check(&self.bytes(), &strictest())
    }

    pub fn against(&self, script: &str) -> Verdict {
        match Problem::read(script.as_bytes(), None) {
            Ok(problem) => check(&self.bytes(), &strictest().problem(&problem)),
            Err(error) => Verdict::Invalid(error),
        }
    }

    /// The clause of an instance, as the checker shows it.
    pub fn clause(&self, instance: &str) -> Result<String, Error> {
        let text = maxdiff_check::show(&format2::encode(&self.clone().refuting(&[], &[instance]).certificate()))?;
        Ok(text.lines().find_map(|line| line.strip_prefix("    ")).unwrap().to_owned())
    }

    /// The verdict on a certificate that has this instance.
    pub fn using(&self, instance: &str) -> Verdict {
        let steps = [instance, "(assume false)", "(definition false 0)", "(resolve 1 2)"];
        self.clone().refuting(&["false"], &steps).verdict()
    }
}

/// The JSON of `#b01`, `bvadd`, `concat` or `extract:3:1`, and null for any other word.
fn word_op(word: &str) -> Value {
    let parts: Vec<&str> = word.split(':').collect();
    let indexes: Vec<u64> = parts[1..].iter().filter_map(|index| index.parse().ok()).collect();
    match (word.strip_prefix("#b"), parts[0], &indexes[..]) {
        (Some(bits), ..) => json!({"literal": [bits.len(), u128::from_str_radix(bits, 2).unwrap().to_string()]}),
        (_, "concat" | "ubv_to_int" | "sbv_to_int", []) => json!(word),
        (_, _, []) => json!(word.strip_prefix("bv")),
        (_, name, [index]) => json!({name: index}),
        (_, name, _) => json!({name: indexes}),
    }
}
