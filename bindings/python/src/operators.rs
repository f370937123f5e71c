//! Operators by their names in SMT-LIB.

use maxdiff::{Op, Sort, WordOp};

const PLAIN: &[(&str, Op)] = &[
    ("true", Op::True),
    ("false", Op::False),
    ("not", Op::Not),
    ("and", Op::And),
    ("or", Op::Or),
    ("=>", Op::Implies),
    ("xor", Op::Xor),
    ("=", Op::Eq),
    ("distinct", Op::Distinct),
    ("ite", Op::Ite),
    ("+", Op::Add),
    ("-", Op::Sub),
    ("*", Op::Mul),
    ("/", Op::RealDiv),
    ("div", Op::Div),
    ("mod", Op::Mod),
    ("abs", Op::Abs),
    ("to_real", Op::ToReal),
    ("to_int", Op::ToInt),
    ("is_int", Op::IsInt),
    ("divisible", Op::Divisible),
    ("<=", Op::Le),
    ("<", Op::Lt),
    (">=", Op::Ge),
    (">", Op::Gt),
    ("select", Op::Select),
    ("store", Op::Store),
    ("@diff", Op::Witness),
    ("diff", Op::Diff),
    ("len", Op::Len),
];

/// The operator with this name and these indexes. `sort` is that of the result, where the arguments do not tell it.
pub fn find(name: &str, indexes: &[u32], sort: Option<Sort>) -> Option<Op> {
    match (name, indexes, sort) {
        ("diff", &[n], _) => Some(Op::IteratedDiff(n)),
        ("const", [], Some(sort)) => Some(Op::Const(sort)),
        ("empty", [], Some(sort)) => Some(Op::Empty(sort)),
        ("undef", [], Some(sort)) => Some(Op::Undef(sort)),
        ("element", &[number], Some(sort)) => Some(Op::Element(sort, number)),
        ("constructor", &[k], Some(sort)) => Some(Op::Constructor(sort, k)),
        ("selector", &[k, j], _) => Some(Op::Selector(k, j)),
        ("tester", &[k], _) => Some(Op::Tester(k)),
        _ => {
            let plain = PLAIN.iter().find(|entry| entry.0 == name && indexes.is_empty());
            plain.map(|entry| entry.1).or_else(|| WordOp::from_name(name, indexes).map(Op::Word))
        }
    }
}

/// The name and the indexes of an operator.
pub fn describe(op: Op) -> Option<(&'static str, Vec<u32>)> {
    Some(match op {
        Op::Function(_) => ("function", Vec::new()),
        Op::Numeral => ("numeral", Vec::new()),
        Op::Bits => ("bits", Vec::new()),
        Op::Word(op) => op.to_name(),
        Op::IteratedDiff(n) => ("diff", vec![n]),
        Op::Const(_) => ("const", Vec::new()),
        Op::Empty(_) => ("empty", Vec::new()),
        Op::Undef(_) => ("undef", Vec::new()),
        Op::Element(_, number) => ("element", vec![number]),
        Op::Constructor(_, k) => ("constructor", vec![k]),
        Op::Selector(k, j) => ("selector", vec![k, j]),
        Op::Tester(k) => ("tester", vec![k]),
        _ => (PLAIN.iter().find(|entry| entry.1 == op)?.0, Vec::new()),
    })
}
