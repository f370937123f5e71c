//! Evaluates printed formulas on concrete values. Words follow SMT-LIB's definitions, and share nothing with the rules.

use std::collections::HashMap;

use crate::builder::Sexp;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    /// An integer, or a real that is exact in binary.
    Number(f64),
    /// The width and the bits.
    Word(u32, u64),
    /// A constructor and its fields. An array over Bool is one too.
    Tree(&'static str, Vec<Value>),
}

use Value::{Bool, Number, Tree, Word};

pub fn words(width: u32) -> Vec<Value> {
    (0..1 << width).map(|bits| Word(width, bits)).collect()
}

pub fn integers(bound: i32) -> Vec<Value> {
    (-bound..=bound).map(|n| Number(n.into())).collect()
}

/// An operator, its indexes, and the positions of its arguments.
struct Node(String, Vec<u32>, Vec<usize>);

/// Appends the nodes of a term, arguments first, and returns the position of its own.
fn flatten(form: &Sexp, names: &mut HashMap<String, usize>, nodes: &mut Vec<Node>) -> usize {
    let (head, args) = form.split();
    if let ("let", [Sexp::List(bindings), body]) = (head.to_string().as_str(), args) {
        let (name, definition) = bindings[0].split();
        let position = flatten(&definition[0], names, nodes);
        names.insert(name.to_string(), position);
        return flatten(body, names, nodes);
    }
    let args = args.iter().map(|arg| flatten(arg, names, nodes)).collect();
    nodes.push(match head {
        Sexp::Atom(name) if names.contains_key(name) => return names[name],
        Sexp::Atom(name) => Node(name.clone(), Vec::new(), args),
        Sexp::List(items) if items[1].to_string() == "is" => Node(format!("is-{}", items[2]), Vec::new(), args),
        Sexp::List(items) => Node(
            items[1].to_string(),
            items[2..].iter().map(|index| index.to_string().parse().unwrap()).collect(),
            args,
        ),
    });
    nodes.len() - 1
}

/// Whether a formula holds for all values of those symbols that it has.
pub fn holds(formula: &str, domains: &[(&str, Vec<Value>)]) -> bool {
    let occurs = |name: &str| formula.split([' ', '(', ')']).any(|word| word == name);
    let domains: Vec<_> = domains.iter().filter(|domain| occurs(domain.0)).collect();
    let mut names = domains.iter().enumerate().map(|(position, domain)| (domain.0.to_owned(), position)).collect();
    let mut nodes: Vec<Node> = domains.iter().map(|_| Node(String::new(), Vec::new(), Vec::new())).collect();
    let root = flatten(&Sexp::parse(formula), &mut names, &mut nodes);
    let (mut values, mut args) = (vec![Bool(false); nodes.len()], Vec::new());
    // A node that depends on no symbol is evaluated once.
    let mut varies = vec![true; domains.len()];
    for node in &nodes[domains.len()..] {
        varies.push(node.2.iter().any(|&arg| varies[arg]));
    }
    (0..domains.iter().map(|domain| domain.1.len()).product()).all(|number: usize| {
        let mut rest = number;
        for (value, (_, domain)) in values.iter_mut().zip(domains.iter().copied()) {
            (*value, rest) = (domain[rest % domain.len()].clone(), rest / domain.len());
        }
        for position in (domains.len()..nodes.len()).filter(|&position| number == 0 || varies[position]) {
            let Node(name, indexes, positions) = &nodes[position];
            args.clear();
            args.extend(positions.iter().map(|&arg| values[arg].clone()));
            values[position] = apply(name, indexes, &args);
        }
        values[root] == Bool(true)
    })
}

fn apply(name: &str, indexes: &[u32], args: &[Value]) -> Value {
    let numbers = || args.iter().map(|arg| if let Number(n) = arg { *n } else { panic!("{name} of {arg:?}") });
    match (name, args) {
        ("=", [a, b]) => Bool(a == b),
        ("or", _) => Bool(args.contains(&Bool(true))),
        ("and", _) => Bool(!args.contains(&Bool(false))),
        ("not", &[Bool(p)]) => Bool(!p),
        ("ite", [Bool(c), a, b]) => (if *c { a } else { b }).clone(),
        ("bvadd", [first, rest @ ..]) if rest.len() > 1 => apply(name, &[], &[first.clone(), apply(name, &[], rest)]),
        ("concat", &[Word(w, a), Word(v, b)]) => Word(w + v, a << v | b),
        (_, &[Word(w, a)]) => unary(name, indexes, w, a),
        (_, &[Word(w, a), Word(_, b)]) => binary(name, w, a, b),
        ("int_to_bv", &[Number(n)]) => word(indexes[0], n as i64 as u64),
        ("+", _) => Number(numbers().sum()),
        ("*", _) => Number(numbers().product()),
        ("-", &[Number(a)]) => Number(-a),
        ("-", &[Number(a), Number(b)]) => Number(a - b),
        ("abs", &[Number(a)]) => Number(a.abs()),
        ("to_real", &[Number(a)]) => Number(a),
        // Any function will do, and this one obeys no law.
        ("div" | "mod" | "/", &[Number(a), Number(0.0)]) => Number(-7.0 * a - 3.0),
        ("div", &[Number(a), Number(b)]) => Number(a.div_euclid(b)),
        ("mod", &[Number(a), Number(b)]) => Number(a.rem_euclid(b)),
        ("/", &[Number(a), Number(b)]) => Number(a / b),
        ("<", [Number(a), Number(b)]) | (">", [Number(b), Number(a)]) => Bool(a < b),
        ("<=", [Number(a), Number(b)]) | (">=", [Number(b), Number(a)]) => Bool(a <= b),
        (_, []) if name.starts_with("#b") => Word(name.len() as u32 - 2, u64::from_str_radix(&name[2..], 2).unwrap()),
        (_, []) if name.starts_with("#x") => {
            Word(4 * name.len() as u32 - 8, u64::from_str_radix(&name[2..], 16).unwrap())
        }
        (_, []) if name.starts_with(|c: char| c.is_ascii_digit()) => Number(name.parse().unwrap()),
        _ => tree(name, args),
    }
}

/// The operators of `leaf | (wrap inner) | (node label kids)`, where `kids` is an array over Bool.
fn tree(name: &str, args: &[Value]) -> Value {
    match (name, args) {
        ("inner", [Tree("wrap", fields)]) | ("label", [Tree("node", fields)]) => fields[0].clone(),
        ("kids", [Tree("node", fields)]) => fields[1].clone(),
        ("select", [Tree("array", cells), Bool(index)]) => cells[usize::from(*index)].clone(),
        // On another constructor these make a cycle, which is the worst that they can do.
        ("inner", [t]) => t.clone(),
        ("kids", [t]) => Tree("array", vec![t.clone(), t.clone()]),
        ("label", _) => Bool(true),
        (_, [Tree(constructor, _)]) if name.starts_with("is-") => Bool(name[3..] == **constructor),
        _ => Tree(["leaf", "wrap", "node"].into_iter().find(|&known| known == name).expect(name), args.to_vec()),
    }
}

fn word(w: u32, bits: u64) -> Value {
    Word(w, bits & ((1 << w) - 1))
}

fn signed(w: u32, a: u64) -> i64 {
    ((a << (64 - w)) as i64) >> (64 - w)
}

fn unary(name: &str, indexes: &[u32], w: u32, a: u64) -> Value {
    match (name, indexes) {
        ("ubv_to_int", _) => Number(a as f64),
        ("sbv_to_int", _) => Number(signed(w, a) as f64),
        ("bvnot", _) => word(w, !a),
        ("bvneg", _) => word(w, a.wrapping_neg()),
        ("bvnego", _) => Bool(-signed(w, a) != signed(w, a.wrapping_neg())),
        ("extract", &[high, low]) => word(high - low + 1, a >> low),
        ("zero_extend", &[n]) => Word(w + n, a),
        ("sign_extend", &[n]) => word(w + n, signed(w, a) as u64),
        ("repeat", &[n]) => Word(w * n, (0..n).fold(0, |copies, _| copies << w | a)),
        ("rotate_left", &[n]) => Word(w, (0..n).fold(a, |a, _| (a << 1 | a >> (w - 1)) & ((1 << w) - 1))),
        ("rotate_right", &[n]) => Word(w, (0..n).fold(a, |a, _| a >> 1 | (a & 1) << (w - 1))),
        _ => panic!("unknown operator {name}"),
    }
}

fn binary(name: &str, w: u32, a: u64, b: u64) -> Value {
    let (s, t) = (signed(w, a), signed(w, b));
    let quotient = |a: u64, b: u64| a.checked_div(b).unwrap_or(u64::MAX);
    let remainder = |a: u64, b: u64| a.checked_rem(b).unwrap_or(a);
    let negated = |is_negated: bool, a: u64| if is_negated { a.wrapping_neg() } else { a };
    let overflows = |exact: i64| Bool(signed(w, exact as u64) != exact);
    let bits = match name {
        "bvadd" => a + b,
        "bvsub" => a.wrapping_sub(b),
        "bvmul" => a * b,
        "bvudiv" => quotient(a, b),
        "bvurem" => remainder(a, b),
        "bvsdiv" => negated((s < 0) != (t < 0), quotient(s.unsigned_abs(), t.unsigned_abs())),
        "bvsrem" => negated(s < 0, remainder(s.unsigned_abs(), t.unsigned_abs())),
        "bvsmod" => match remainder(s.unsigned_abs(), t.unsigned_abs()) {
            u if u != 0 && (s < 0) != (t < 0) => negated(s < 0, u).wrapping_add(b),
            u => negated(s < 0, u),
        },
        "bvand" => a & b,
        "bvor" => a | b,
        "bvxor" => a ^ b,
        "bvnand" => !(a & b),
        "bvnor" => !(a | b),
        "bvxnor" => !(a ^ b),
        "bvshl" => a << b,
        "bvlshr" => a >> b,
        "bvashr" => (s >> b) as u64,
        "bvcomp" => return Word(1, (a == b).into()),
        "bvult" => return Bool(a < b),
        "bvule" => return Bool(a <= b),
        "bvugt" => return Bool(a > b),
        "bvuge" => return Bool(a >= b),
        "bvslt" => return Bool(s < t),
        "bvsle" => return Bool(s <= t),
        "bvsgt" => return Bool(s > t),
        "bvsge" => return Bool(s >= t),
        "bvuaddo" => return Bool((a + b) >> w != 0),
        "bvusubo" => return Bool(a.checked_sub(b).is_none()),
        "bvumulo" => return Bool((a * b) >> w != 0),
        "bvsaddo" => return overflows(s + t),
        "bvssubo" => return overflows(s - t),
        "bvsmulo" => return overflows(s * t),
        "bvsdivo" => return overflows(s.checked_div(t).unwrap_or(0)),
        _ => panic!("unknown operator {name}"),
    };
    word(w, bits)
}
