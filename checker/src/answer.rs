//! The interpolants as text that reads back, in the user's script, as what was verified.

use foldhash::HashSet;
use maxdiff_certs::{Op, SortId, Theory};

use crate::error::{Result, is_control, require};
use crate::script::Site;
use crate::terms::operators::name_of;
use crate::terms::print::Printer;
use crate::terms::sorts::Head;
use crate::terms::{Kind, Symbol, Term, Terms, term};

struct Writer<'a> {
    site: Option<&'a Site<'a>>,
    /// The names of the certificate's own symbols.
    symbols: HashSet<String>,
    /// Whether the maxdiff operators are written with AXDInterpolator's symbols.
    axd: bool,
    has_real_numerals: bool,
}

/// The text of each interpolant. Without a site, it reads back under the certificate's own declarations.
pub(crate) fn write(terms: &mut Terms, interpolants: &[Term], axd: bool, site: Option<&Site>) -> Result<Vec<String>> {
    let symbols = terms.symbols.iter().filter(|symbol| !matches!(symbol.kind, Kind::Word(_)));
    let symbols = symbols.map(|symbol| symbol.name.clone()).collect();
    let has_real_numerals = site.map_or(terms.theory == Theory::MaxdiffLra, |site| site.has_real_numerals);
    let writer = Writer { site, symbols, axd, has_real_numerals };
    let respell = |terms: &mut Terms, term, args: Vec<Term>| match *terms.op(term) {
        // The divisor is an index, and no term.
        Op::Divisible => terms.apply(Op::Divisible, vec![args[0], terms.args(term)[1]]),
        _ => writer.respell(terms, terms.op(term).clone(), args),
    };
    let spelt =
        interpolants.iter().map(|&each| terms.rebuild(each, |_, _| true, respell)).collect::<Result<Vec<_>>>()?;
    writer.require_visible(terms, &spelt)?;
    let printer = Printer::new(terms);
    spelt.iter().map(|&term| printer.print(term).and_then(|text| writer.require_inert(text))).collect()
}

/// The NAME of an operator that is written `(_ NAME ...)` or `(as NAME ...)`. Each takes one argument, and Z3 takes it
/// for a script's own function of that name.
fn qualified_name(terms: &Terms, term: Term) -> Option<&str> {
    match (terms.op(term), terms.kind(term)) {
        (Op::Const(_), _) => Some("const"),
        (Op::Divisible, _) => Some("divisible"),
        (_, Some(Kind::Tester)) => Some("is"),
        (&Op::Apply(f), Some(Kind::Word(_))) => terms.symbol(f).name.strip_prefix("(_ ")?.split(' ').next(),
        _ => None,
    }
}

impl Writer<'_> {
    fn is_taken(&self, name: &str) -> bool {
        self.symbols.contains(name) || self.site.is_some_and(|site| site.hides(name))
    }

    /// A term that means `op(args)`, in standard SMT-LIB. If the user has taken `diff` or `len`, it has `(_ diff 1)`.
    fn respell(&self, terms: &mut Terms, op: Op, args: Vec<Term>) -> Result<Term> {
        let axd = |terms: &mut Terms, prefix: &str, element: SortId, result: SortId, args: Vec<Term>| {
            let name = format!("{prefix}{}", terms.sorts.suffix(element));
            require!(!self.is_taken(&name), Name, "the symbol {name} hides the theory's");
            self.site.map_or(Ok(()), |site| site.require_suffix(&terms.sorts, element))?;
            let parameters = args.iter().map(|&arg| terms.sort(arg)).collect();
            terms.call(Symbol { name, parameters, result, kind: Kind::Free }, args)
        };
        let is_indexed = || self.is_taken("diff") || self.is_taken("len");
        match (&op, &args[..], self.axd) {
            (Op::Int(text), ..) if self.has_real_numerals => {
                Ok(term!(terms, (ToInt { terms.apply(Op::Real(text.clone()), args)? })))
            }
            (Op::And, [], _) => Ok(term!(terms, (True))),
            (Op::Or, [], _) => Ok(term!(terms, (False))),
            (Op::And | Op::Or | Op::Add | Op::Mul, &[only], _) => Ok(only),
            (Op::Diff, _, false) if is_indexed() => terms.apply(Op::IteratedDiff(1), args),
            (Op::Len, &[a], false) if is_indexed() => {
                let empty = terms.apply(Op::Empty(terms.sort(a)), Vec::new())?;
                terms.apply(Op::IteratedDiff(1), vec![a, empty])
            }
            (Op::Diff | Op::Len, &[a, ..], true) => {
                let (index, element) = terms.sorts.array(terms.sort(a))?;
                axd(terms, if op == Op::Diff { "diff" } else { "length" }, element, index, args)
            }
            (&Op::Empty(array), _, true) => axd(terms, "empty_array", terms.sorts.array(array)?.1, array, args),
            (&Op::Undef(element), _, true) => axd(terms, "undefined", element, element, args),
            (&Op::IteratedDiff(n), &[a, mut b], true) => {
                for _ in 1..n {
                    let d = self.respell(terms, Op::Diff, vec![a, b])?;
                    b = term!(terms, (Store b d (Select a d)));
                }
                self.respell(terms, Op::Diff, vec![a, b])
            }
            _ => terms.apply(op, args),
        }
    }

    /// Refuses a symbol, an operator or a sort whose name would read back as something else, or as nothing.
    fn require_visible(&self, terms: &Terms, roots: &[Term]) -> Result<()> {
        let declared: HashSet<&str> = terms.sorts.ids().filter_map(|id| terms.sorts.name(id)).collect();
        let mut sorts: Vec<Result<()>> = Vec::new();
        for id in terms.sorts.ids() {
            let (head, args) = terms.sorts.get(id);
            let require_sort = || {
                if let Head::Builtin(name) = head {
                    require!(!declared.contains(name), Name, "a declaration hides the theory's meaning of {name}");
                }
                args.iter().try_for_each(|arg| sorts[arg.0 as usize].clone())?;
                self.site.map_or(Ok(()), |site| site.require_sort(head, args.len()))
            };
            sorts.push(require_sort());
        }
        for term in terms.subterms(roots)? {
            let symbol = if let Op::Apply(f) = *terms.op(term) { Some(terms.symbol(f)) } else { None };
            let name = symbol.map(|symbol| symbol.name.as_str()).or(name_of(terms.op(term)));
            // If a skipped command is what hides an operator, that is the reason to give.
            self.site.zip(name).map_or(Ok(()), |(site, name)| site.require_symbol(name))?;
            let is_hidden = match (terms.op(term), symbol) {
                (_, Some(Symbol { name, kind: Kind::Word(_), .. })) => {
                    !name.starts_with(['(', '#']) && self.is_taken(name)
                }
                (_, Some(symbol)) if terms.needs_sort(symbol) => {
                    sorts[symbol.result.0 as usize].clone()?;
                    matches!((&*symbol.name, terms.is_maxdiff()), ("empty" | "undef", true) | ("const", false))
                }
                (Op::Const(id) | Op::Empty(id) | Op::Undef(id), _) => sorts[id.0 as usize].clone().map(|()| false)?,
                (Op::Int(text) | Op::Real(text), _) => text.matches(['-', '/']).any(|sign| self.is_taken(sign)),
                (op, _) => name_of(op).is_some_and(|name| self.is_taken(name)),
            };
            let is_captured =
                self.site.zip(qualified_name(terms, term)).is_some_and(|(site, name)| site.has_unary(name));
            require!(
                !is_hidden && !is_captured,
                Name,
                "a declaration hides the theory's meaning of {}",
                terms.sketch(term)
            );
        }
        Ok(())
    }

    /// Refuses text that could pose as other lines of output. At a site, every name in it is the script's own.
    fn require_inert(&self, text: String) -> Result<String> {
        let starts = ["valid", "invalid", "undecided", "maxdiff-check", "("];
        let poses = |line: &str| self.site.is_none() || starts.iter().any(|start| line.trim_start().starts_with(start));
        let is_inert = !text.split(|c| is_control(c) && c != '\t').skip(1).any(poses);
        require!(is_inert, Name, "a name in an interpolant could pose as a line of output");
        Ok(text)
    }
}
