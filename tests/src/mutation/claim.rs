//! What a certificate claims, read with none of the checker's code and none of the evidence.

use std::collections::BTreeSet;

use dashu_ratio::RBig;
use maxdiff_certs::format2::{self, Certificate, Term, WordOp};
use maxdiff_certs::{Op, Sort, SortId, TermId, Theory};

use crate::oracle;
use crate::sexp::{Sexp, atom, call, sexp};
use crate::signature::{Constructor, Signature, word_sort};

/// A problem and its interpolants, with the diff names expanded.
#[derive(Debug)]
pub struct Claim {
    theory: Theory,
    signature: Signature,
    background: Vec<Sexp>,
    /// The formulas and the children of each.
    partitions: Vec<(Vec<Sexp>, Vec<u32>)>,
    interpolants: Vec<Sexp>,
}

impl Claim {
    /// Panics if an index dangles, so call it only on what the checker accepts.
    pub fn read(certificate: &(impl Clone + Into<Certificate>)) -> Self {
        let certificate: &Certificate = &certificate.clone().into();
        let (signature, terms) = tables(certificate);
        let all = |ids: &[TermId]| ids.iter().map(|id| terms[id.0 as usize].clone()).collect::<Vec<_>>();
        Self {
            theory: certificate.theory,
            signature,
            background: all(&certificate.background),
            partitions: certificate
                .partitions
                .iter()
                .map(|node| (all(&node.formulas), node.children.clone()))
                .collect(),
            interpolants: all(&certificate.sub_interpolants),
        }
    }

    /// Whether both are about the same formulas in the same tree, and this defines no datatype otherwise.
    pub fn has_problem_of(&self, other: &Self) -> bool {
        (self.theory, &self.background, &self.partitions) == (other.theory, &other.background, &other.partitions)
            && self.signature.datatypes.iter().all(|(sort, own)| other.signature.datatypes.get(sort) == Some(own))
    }

    /// Whether both have the same problem, signature and interpolants.
    pub fn is_same(&self, other: &Self) -> bool {
        self.has_problem_of(other)
            && (&self.signature.symbols, &self.interpolants) == (&other.signature.symbols, &other.interpolants)
    }

    /// Confirms the tree, the vocabulary and, by Z3 in the whole theories, each implication.
    pub fn confirm(&self) -> Result<(), String> {
        let count = self.partitions.len();
        let mut children: Vec<_> = self.partitions.iter().flat_map(|(_, children)| children.clone()).collect();
        children.sort_unstable();
        if self.interpolants.len() + 1 != count || !children.into_iter().eq(0..count as u32 - 1) {
            return Err("the partitions are no tree with an interpolant on each edge".to_owned());
        }
        let mut subtrees: Vec<BTreeSet<usize>> = Vec::new();
        for (node, (formulas, children)) in self.partitions.iter().enumerate() {
            subtrees.push(children.iter().flat_map(|&child| subtrees[child as usize].clone()).chain([node]).collect());
            let mut query = [&self.background[..], formulas].concat();
            query.extend(children.iter().map(|&child| self.interpolants[child as usize].clone()));
            if let Some(interpolant) = self.interpolants.get(node) {
                let [inside, outside] = [true, false].map(|side| {
                    let nodes = (0..count).filter(|other| subtrees[node].contains(other) == side);
                    self.symbols(nodes.flat_map(|other| &self.partitions[other].0).chain(&self.background))
                });
                if !self.symbols([interpolant]).is_subset(&(&inside & &outside)) {
                    return Err(format!("interpolant {node} has a symbol that is not shared"));
                }
                query.push(call("not", [interpolant.clone()]));
            }
            match oracle::satisfiable(&self.signature, &query) {
                Some(false) => {}
                Some(true) => return Err(format!("implication {node} is false")),
                None => return Err(format!("Z3 cannot decide implication {node}")),
            }
        }
        Ok(())
    }

    fn symbols<'a>(&self, formulas: impl IntoIterator<Item = &'a Sexp>) -> BTreeSet<&'a str> {
        let heads = formulas.into_iter().flat_map(Sexp::subterms).map(Sexp::head);
        heads.filter(|head| self.signature.symbols.contains_key(*head)).collect()
    }
}

/// The declarations of a certificate, and each of its terms.
pub(super) fn tables(certificate: &Certificate) -> (Signature, Vec<Sexp>) {
    let mut sorts: Vec<Sexp> = Vec::new();
    for sort in &certificate.sorts {
        let sort = match sort {
            format2::Sort::Core(sort) => sort,
            format2::Sort::Word(width) => {
                sorts.push(word_sort(*width));
                continue;
            }
            _ => unreachable!("format 2 has no other sorts"),
        };
        sorts.push(match sort {
            Sort::Bool | Sort::Int | Sort::Real => atom(format!("{sort:?}")),
            Sort::Array(index, element) => call("Array", [index, element].map(|id| sorts[id.0 as usize].clone())),
            Sort::Free(name, args) => {
                let args: Vec<_> = args.iter().map(|id| &sorts[id.0 as usize]).collect();
                plain(&format!("{name} {args:?}"))
            }
        });
    }
    let mut signature = Signature { maxdiff: certificate.theory != Theory::SmtLib, ..Signature::default() };
    for symbol in &certificate.symbols {
        let parameters = symbol.parameters.iter().map(|id| sorts[id.0 as usize].clone()).collect();
        let declaration = (parameters, sorts[symbol.result.0 as usize].clone());
        assert!(signature.symbols.insert(plain(&symbol.name).to_string(), declaration).is_none(), "a name is taken");
    }
    for datatype in &certificate.datatypes {
        let name = |name: &str| member(name, datatype, &sorts).to_string();
        let field = |(selector, sort): &(String, SortId)| (name(selector), sorts[sort.0 as usize].clone());
        let constructor = |it: &format2::Constructor| Constructor {
            name: name(&it.name),
            fields: it.fields.iter().map(field).collect(),
        };
        let constructors = datatype.constructors.iter().map(constructor).collect();
        let sort = sorts[datatype.sort.0 as usize].to_string();
        assert!(signature.datatypes.insert(sort, constructors).is_none(), "a datatype is defined twice");
    }
    let mut terms = Vec::new();
    for term in &certificate.terms {
        terms.push(translate(term, certificate, &sorts, &terms));
    }
    (signature, terms)
}

/// A symbol that needs no quotes and means nothing to Z3, and is different for different names.
pub(super) fn plain(name: &str) -> Sexp {
    atom(name.bytes().fold("s".to_owned(), |symbol, byte| format!("{symbol}{byte:02x}")))
}

/// The name of a constructor or a selector, which differs from one instance of a datatype to the next.
fn member(name: &str, datatype: &format2::Datatype, sorts: &[Sexp]) -> Sexp {
    plain(&format!("{name}|{}", sorts[datatype.sort.0 as usize]))
}

fn translate(term: &Term, certificate: &Certificate, sorts: &[Sexp], earlier: &[Sexp]) -> Sexp {
    let mut args: Vec<_> = term.args.iter().map(|id| earlier[id.0 as usize].clone()).collect();
    let name = |d: u32, k: u32, j: Option<u32>| {
        let datatype = &certificate.datatypes[d as usize];
        let constructor = &datatype.constructors[k as usize];
        member(j.map_or(&constructor.name, |j| &constructor.fields[j as usize].0), datatype, sorts)
    };
    let operator = match term.op {
        format2::Op::Core(ref op) => core_operator(op, &mut args, certificate, sorts, earlier),
        format2::Op::Word(ref op) => word_operator(op),
        format2::Op::Constructor(d, k) => name(d, k, None),
        format2::Op::Selector(d, k, j) => name(d, k, Some(j)),
        format2::Op::Tester(d, k) => call("_", [atom("is"), name(d, k, None)]),
        _ => unreachable!("format 2 has no other operators"),
    };
    if args.is_empty() { operator } else { Sexp::List([operator].into_iter().chain(args).collect()) }
}

fn word_operator(op: &WordOp) -> Sexp {
    sexp(&match op {
        WordOp::Literal(width, digits) => format!("(_ bv{} {width})", lowest_terms(digits)),
        WordOp::Extract(high, low) => format!("(_ extract {high} {low})"),
        WordOp::ZeroExtend(n) => format!("(_ zero_extend {n})"),
        WordOp::SignExtend(n) => format!("(_ sign_extend {n})"),
        WordOp::Repeat(n) => format!("(_ repeat {n})"),
        WordOp::RotateLeft(n) => format!("(_ rotate_left {n})"),
        WordOp::RotateRight(n) => format!("(_ rotate_right {n})"),
        WordOp::IntToBv(width) => format!("(_ int_to_bv {width})"),
        WordOp::UbvToInt => "ubv_to_int".to_owned(),
        WordOp::SbvToInt => "sbv_to_int".to_owned(),
        WordOp::Concat => "concat".to_owned(),
        _ => format!("bv{op:?}").to_lowercase(),
    })
}

fn core_operator(op: &Op, args: &mut Vec<Sexp>, certificate: &Certificate, sorts: &[Sexp], earlier: &[Sexp]) -> Sexp {
    match op {
        Op::Apply(symbol) => plain(&certificate.symbols[symbol.0 as usize].name),
        Op::Name(name) => earlier[certificate.names[*name as usize].definition.0 as usize].clone(),
        Op::Int(text) => number(&lowest_terms(text), ""),
        Op::Real(text) => number(&lowest_terms(text), ".0"),
        Op::And | Op::Or if args.is_empty() => atom((*op == Op::And).to_string()),
        Op::Divisible => call("_", [atom("divisible"), args.remove(1)]),
        Op::IteratedDiff(n) => sexp(&format!("(_ diff {n})")),
        Op::Const(sort) | Op::Empty(sort) | Op::Undef(sort) => {
            call("as", [atom(spelling(op)), sorts[sort.0 as usize].clone()])
        }
        op => atom(spelling(op)),
    }
}

fn lowest_terms(text: &str) -> String {
    text.parse::<RBig>().expect("a number").to_string()
}

fn number(text: &str, point: &str) -> Sexp {
    match (text.strip_prefix('-'), text.split_once('/')) {
        (Some(magnitude), _) => call("-", [number(magnitude, point)]),
        (None, Some((above, below))) => call("/", [above, below].map(|part| number(part, point))),
        (None, None) => atom(format!("{text}{point}")),
    }
}

fn spelling(op: &Op) -> String {
    let name = match op {
        Op::Implies => "=>",
        Op::Eq => "=",
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::RealDiv => "/",
        Op::ToReal => "to_real",
        Op::ToInt => "to_int",
        Op::IsInt => "is_int",
        Op::Le => "<=",
        Op::Lt => "<",
        Op::Ge => ">=",
        Op::Gt => ">",
        Op::Witness => "@diff",
        // The others are spelt as their variants are.
        _ => return format!("{op:?}").chars().take_while(char::is_ascii_alphabetic).collect::<String>().to_lowercase(),
    };
    name.to_owned()
}
