//! Reads and prints sorts. The limit on their nesting bounds the recursion here.

use super::builder::{Builder, wrong_count};
use super::scope::SortBinding;
use super::{Form, Namespace, Result, Scope, bit_vectors, fail, limits, quote_symbol, spelling, suggest};
use crate::terms::{Map, Op, Sort, SortId};

/// A parameter of `define-sort` or of a datatype is a free sort named by this and its position. No symbol holds a bar.
const PARAMETER: char = '|';

impl Scope {
    pub(crate) fn read_sort(&mut self, form: Form) -> Result<SortId> {
        self.read_nested_sort(form, &Map::default(), 0)
    }

    pub(crate) fn define_sort(&mut self, name: Form, parameters: Form, body: Form) -> Result<()> {
        let bound = self.read_sort_parameters(parameters.list("sort parameters")?)?;
        let body = self.read_nested_sort(body, &bound, 0)?;
        self.bind_sort(name.symbol()?, bound.len(), Some(body)).map_err(|error| error.at(name))
    }

    pub(super) fn read_sort_parameters<'a>(
        &mut self,
        parameters: impl Iterator<Item = Form<'a>>,
    ) -> Result<Map<&'a str, SortId>> {
        let mut bound = Map::default();
        for (position, parameter) in parameters.enumerate() {
            if bound.insert(parameter.symbol()?, self.builder.parameter_sort(position)?).is_some() {
                fail!(Redeclared at parameter, "the parameter {} is named twice", parameter.brief());
            }
        }
        Ok(bound)
    }

    pub(super) fn read_nested_sort(&mut self, form: Form, bound: &Map<&str, SortId>, depth: usize) -> Result<SortId> {
        if depth > limits::SORT_NESTING {
            fail!(Limit at form, "a sort is nested past the limit of {} levels", limits::SORT_NESTING);
        }
        if let Some(&parameter) = form.name().and_then(|name| bound.get(name)) {
            return Ok(parameter);
        }
        if let Some((name, indexes)) = form.as_indexed() {
            if name == "BitVec" {
                return bit_vectors::read_width(name, indexes).map_err(|error| error.at(form));
            }
            if let Some(error) = suggest::foreign_feature(name) {
                return Err(error.at(form));
            }
            fail!(Syntax at form, "expected a sort, found {}", form.brief());
        }
        let mut items = form.items();
        let has_arguments = form.items().nth(1).is_some();
        let head = if has_arguments { items.next() } else { Some(form) };
        let Some(name) = head.and_then(Form::name) else {
            fail!(Syntax at form, "expected a sort, found {}", form.brief());
        };
        let arguments = items.map(|item| self.read_nested_sort(item, bound, depth + 1)).collect::<Result<_>>()?;
        self.apply_sort(name, arguments).map_err(|error| error.at(form))
    }

    pub(crate) fn apply_sort(&mut self, name: &str, arguments: Vec<SortId>) -> Result<SortId> {
        self.check_usable(Namespace::Sort, name)?;
        let binding = self.sorts.get(name).copied();
        let arity = match (binding, name) {
            (Some(binding), _) => binding.arity,
            (None, "Bool" | "Int" | "Real") => 0,
            (None, "Array") => 2,
            (None, _) => {
                if let Some(error) = suggest::foreign_feature(name) {
                    return Err(error);
                }
                let known = ["Bool", "Int", "Real", "Array"].into_iter().chain(self.sorts.keys().map(|name| &**name));
                fail!(UnknownName, "unknown sort {}{}", quote_symbol(name), suggest::hint(name, known));
            }
        };
        if arguments.len() != arity {
            return Err(wrong_count(&format!("the sort {}", quote_symbol(name)), "", arity, arguments.len()));
        }
        let Some(binding) = binding else {
            return match name {
                "Bool" => Ok(SortId::BOOL),
                "Int" => Ok(SortId::INT),
                "Real" => Ok(SortId::REAL),
                _ => self.builder.sort(Sort::Array { index: arguments[0], element: arguments[1] }),
            };
        };
        match (binding.declaration, binding.body) {
            (Some(declaration), _) => self.builder.sort(Sort::Data { name: name.to_owned(), declaration, arguments }),
            (None, Some(body)) if arity == 0 => Ok(body),
            (None, Some(body)) => self.builder.instantiate_sort(body, &arguments),
            (None, None) => self.builder.sort(Sort::Free { name: name.to_owned(), arguments }),
        }
    }

    /// The sort written out in full. Fails if that would read back as another sort, or as none.
    pub(crate) fn print_sort(&self, root: SortId) -> Result<String> {
        let mut pending = vec![root];
        while let Some(sort) = pending.pop() {
            let (name, wanted) = match self.builder.terms.sort_kind(sort) {
                Sort::Free { name, arguments } | Sort::Data { name, arguments, .. } => {
                    let declaration = self.builder.declaration_of(sort);
                    (&**name, Some(SortBinding { arity: arguments.len(), body: None, declaration }))
                }
                Sort::BitVector { .. } => continue,
                builtin => (builtin_name(builtin), None),
            };
            self.check_usable(Namespace::Sort, name)?;
            let found = self.sorts.get(name).copied();
            if found != wanted && found != Some(SortBinding { arity: 0, body: Some(sort), declaration: None }) {
                let name = quote_symbol(name);
                fail!(Redeclared, "the answer needs a sort {name}, which that name does not mean here; rename it");
            }
            pending.extend(self.builder.sort_parts(sort));
        }
        Ok(self.builder.sort_text(root))
    }

    /// Takes apart a name like `lengthArrayIntInt`: the operator, how many arrays deep the element sort is, and the
    /// name of the sort inside them.
    fn split_axd_name<'a>(&self, name: &'a str) -> Option<(Op, usize, &'a str)> {
        if !self.builder.logic.axd {
            return None;
        }
        let (op, mut rest) =
            spelling::AXD_PREFIXES.iter().find_map(|&(word, op)| Some((op, name.strip_prefix(word)?)))?;
        let array = format!("Array{}", self.builder.sort_text(self.builder.index_sort()));
        for depth in 0..limits::SORT_NESTING {
            if self.sorts.get(rest).map_or(matches!(rest, "Bool" | "Int" | "Real"), |sort| sort.arity == 0) {
                return Some((op, depth, rest));
            }
            rest = rest.strip_prefix(&array)?;
        }
        None
    }

    /// Whether this is AXDInterpolator's name for a symbol of the theory, and that spelling is in use.
    pub(crate) fn is_axd_name(&self, name: &str) -> bool {
        self.split_axd_name(name).is_some()
    }

    /// The operator and the array sort that such a name stands for.
    pub(super) fn read_axd_name(&mut self, name: &str) -> Result<Option<(Op, SortId)>> {
        let Some((op, depth, innermost)) = self.split_axd_name(name) else { return Ok(None) };
        let (index, mut sort) = (self.builder.index_sort(), self.apply_sort(innermost, Vec::new())?);
        for _ in 0..=depth {
            sort = self.builder.sort(Sort::Array { index, element: sort })?;
        }
        Ok(Some((op, sort)))
    }

    /// AXDInterpolator's name for `op` on arrays of `element`, if it has one.
    pub(super) fn axd_name(&self, op: Op, element: SortId) -> Option<String> {
        let (prefix, _) = spelling::AXD_PREFIXES.iter().find(|entry| entry.1 == op)?;
        let name = prefix.to_string() + &self.builder.sort_text(element).replace(['(', ')', ' ', '|'], "");
        self.is_axd_name(&name).then_some(name)
    }
}

fn builtin_name(sort: &Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "Int",
        Sort::Real => "Real",
        Sort::Array { .. } => "Array",
        Sort::Free { .. } | Sort::BitVector { .. } | Sort::Data { .. } => unreachable!("these are spelt otherwise"),
    }
}

impl Builder {
    pub(super) fn parameter_sort(&mut self, position: usize) -> Result<SortId> {
        self.sort(Sort::Free { name: format!("{PARAMETER}{position}"), arguments: Vec::new() })
    }

    /// The position of a parameter.
    pub(super) fn sort_parameter(&self, sort: SortId) -> Option<usize> {
        let Sort::Free { name, .. } = self.terms.sort_kind(sort) else { return None };
        name.strip_prefix(PARAMETER)?.parse().ok()
    }

    pub(super) fn instantiate_sort(&mut self, body: SortId, arguments: &[SortId]) -> Result<SortId> {
        if let Some(position) = self.sort_parameter(body) {
            return Ok(arguments[position]);
        }
        let parts = self.sort_parts(body).into_iter().map(|part| self.instantiate_sort(part, arguments));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        match self.terms.sort_kind(body) {
            Sort::Array { .. } => self.sort(Sort::Array { index: parts[0], element: parts[1] }),
            Sort::Free { name, .. } => self.sort(Sort::Free { name: name.clone(), arguments: parts }),
            &Sort::Data { ref name, declaration, .. } => {
                self.sort(Sort::Data { name: name.clone(), declaration, arguments: parts })
            }
            _ => Ok(body),
        }
    }

    /// The sort written out in full.
    pub(crate) fn sort_text(&self, sort: SortId) -> String {
        let head = match self.terms.sort_kind(sort) {
            Sort::Free { name, .. } | Sort::Data { name, .. } => quote_symbol(name),
            Sort::BitVector { width } => format!("(_ BitVec {width})").into(),
            builtin => builtin_name(builtin).into(),
        };
        let parts: Vec<_> = self.sort_parts(sort).into_iter().map(|part| self.sort_text(part)).collect();
        if parts.is_empty() { head.into_owned() } else { format!("({head} {})", parts.join(" ")) }
    }
}
