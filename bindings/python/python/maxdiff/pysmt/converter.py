"""Translates formulas between pySMT and one solver, in both directions and without recursion.

pySMT lacks two things that an answer may hold, so they become symbols, which translate back to what they stand for:
`@diff` is a function called `@diff SORT`, and an element of a declared sort is a constant called `@NUMBER SORT`.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, count
from typing import Any

from pysmt import operators
from pysmt.environment import Environment
from pysmt.exceptions import ConvertExpressionError
from pysmt.fnode import FNode
from pysmt.solvers.solver import Converter
from pysmt.typing import BOOL, INT, REAL, PySMTType

from ..errors import Error, ParseError, RedeclaredError
from ..solver import Solver
from ..terms import Function, Sort, Term
from .division import mend_integer_division

OPERATORS = {
    operators.AND: "and",
    operators.OR: "or",
    operators.NOT: "not",
    operators.IMPLIES: "=>",
    operators.IFF: "=",
    operators.EQUALS: "=",
    operators.ITE: "ite",
    operators.PLUS: "+",
    operators.MINUS: "-",
    operators.TIMES: "*",
    operators.LE: "<=",
    operators.LT: "<",
    operators.TOREAL: "to_real",
    operators.ARRAY_SELECT: "select",
    operators.ARRAY_STORE: "store",
    operators.BV_NOT: "bvnot",
    operators.BV_AND: "bvand",
    operators.BV_OR: "bvor",
    operators.BV_XOR: "bvxor",
    operators.BV_CONCAT: "concat",
    operators.BV_ULT: "bvult",
    operators.BV_ULE: "bvule",
    operators.BV_SLT: "bvslt",
    operators.BV_SLE: "bvsle",
    operators.BV_NEG: "bvneg",
    operators.BV_ADD: "bvadd",
    operators.BV_SUB: "bvsub",
    operators.BV_MUL: "bvmul",
    operators.BV_UDIV: "bvudiv",
    operators.BV_UREM: "bvurem",
    operators.BV_SDIV: "bvsdiv",
    operators.BV_SREM: "bvsrem",
    operators.BV_LSHL: "bvshl",
    operators.BV_LSHR: "bvlshr",
    operators.BV_ASHR: "bvashr",
    operators.BV_COMP: "bvcomp",
    operators.BV_TONATURAL: "ubv_to_int",
}

CONSTRUCTORS = {
    "true": "TRUE",
    "false": "FALSE",
    "and": "And",
    "or": "Or",
    "not": "Not",
    "=>": "Implies",
    "xor": "Xor",
    "=": "EqualsOrIff",
    "ite": "Ite",
    "+": "Plus",
    "*": "Times",
    "/": "Div",
    "div": "Div",
    "<=": "LE",
    "<": "LT",
    ">=": "GE",
    ">": "GT",
    "to_real": "ToReal",
    "select": "Select",
    "bvnot": "BVNot",
    "bvand": "BVAnd",
    "bvor": "BVOr",
    "bvxor": "BVXor",
    "concat": "BVConcat",
    "bvult": "BVULT",
    "bvule": "BVULE",
    "bvugt": "BVUGT",
    "bvuge": "BVUGE",
    "bvslt": "BVSLT",
    "bvsle": "BVSLE",
    "bvsgt": "BVSGT",
    "bvsge": "BVSGE",
    "bvneg": "BVNeg",
    "bvadd": "BVAdd",
    "bvsub": "BVSub",
    "bvmul": "BVMul",
    "bvudiv": "BVUDiv",
    "bvurem": "BVURem",
    "bvsdiv": "BVSDiv",
    "bvsrem": "BVSRem",
    "bvsmod": "BVSMod",
    "bvshl": "BVLShl",
    "bvlshr": "BVLShr",
    "bvashr": "BVAShr",
    "bvcomp": "BVComp",
    "ubv_to_int": "BVToNatural",
    "zero_extend": "BVZExt",
    "sign_extend": "BVSExt",
    "rotate_left": "BVRol",
    "rotate_right": "BVRor",
}


class MaxdiffConverter(Converter):
    def __init__(self, environment: Environment, solver: Solver) -> None:
        self.environment = environment
        self.solver = solver
        self._manager = environment.formula_manager
        self._terms: dict[FNode, Term] = {}
        self._sorts: dict[PySMTType, Sort] = {BOOL: solver.Bool, INT: solver.Int, REAL: solver.Real}
        self._types: dict[Sort, PySMTType] = {sort: kind for kind, sort in self._sorts.items()}
        self._functions: dict[FNode, Function] = {}
        self._symbols: dict[Function, FNode] = {}
        self._serials = count()

    def convert(self, formula: FNode) -> Term:
        pending = [formula]
        while pending:
            node = pending.pop()
            if missing := [arg for arg in node.args() if arg not in self._terms]:
                pending += [node, *missing]
            elif node not in self._terms:
                try:
                    self._terms[node] = self._convert_node(node, [self._terms[arg] for arg in node.args()])
                except Error as error:
                    raise ConvertExpressionError(str(error), node) from error
        return self._terms[formula]

    def back(self, expr: Term) -> FNode:
        nodes: dict[Term, FNode] = {}
        for term in expr.subterms():
            nodes[term] = self._back_node(term, [nodes[arg] for arg in term.args])
        return nodes[expr]

    def _convert_node(self, node: FNode, args: list[Term]) -> Term:
        solver, kind = self.solver, node.node_type()
        match kind:
            case operators.SYMBOL:
                return self._apply_symbol(node, [])
            case operators.FUNCTION:
                return self._apply_symbol(node.function_name(), args)
            case operators.BOOL_CONSTANT:
                return solver.term(bool(node.constant_value()))
            case operators.INT_CONSTANT:
                return solver.term(int(node.constant_value()))
            case operators.REAL_CONSTANT:
                value = node.constant_value()
                return solver.term(Fraction(int(value.numerator), int(value.denominator)))
            case operators.BV_CONSTANT:
                return solver.word(int(node.constant_value()), node.bv_width())
            case operators.BV_EXTRACT:
                return solver.apply("extract", *args, indexes=[node.bv_extract_end(), node.bv_extract_start()])
            case operators.BV_ZEXT | operators.BV_SEXT:
                name = "zero_extend" if kind == operators.BV_ZEXT else "sign_extend"
                return solver.apply(name, *args, indexes=[node.bv_extend_step()])
            case operators.BV_ROL | operators.BV_ROR:
                name = "rotate_left" if kind == operators.BV_ROL else "rotate_right"
                return solver.apply(name, *args, indexes=[node.bv_rotation_step()])
            case operators.DIV:
                return solver.apply("div" if args[0].sort == solver.Int else "/", *args)
            case operators.ARRAY_VALUE:
                array = solver.apply("const", args[0], sort=self._sort(self.environment.stc.get_type(node)))
                for index, cell in zip(args[1::2], args[2::2], strict=True):
                    array = array.store(index, cell)
                return array
            case _ if kind in OPERATORS:
                return solver.apply(OPERATORS[kind], *args)
        raise ConvertExpressionError(f"maxdiff does not support {operators.op_to_str(kind)}", node)

    def _apply_symbol(self, symbol: FNode, args: list[Term]) -> Term:
        name, kind = symbol.symbol_name(), symbol.symbol_type()
        if args and name == f"@diff {kind.param_types[0]}":
            return self.solver.apply("@diff", *args)
        if element := re.fullmatch(rf"@(\d+) {re.escape(str(kind))}", name):
            return self.solver.apply("element", indexes=[int(element[1])], sort=self._sort(kind))
        if symbol not in self._functions:
            parameters = [self._sort(parameter) for parameter in kind.param_types] if args else []
            result = self._sort(kind.return_type if args else kind)
            function = self._declare(name, lambda name: self.solver.function(name, parameters, result))
            self._functions[symbol], self._symbols[function] = function, symbol
        return self._functions[symbol](*args)

    def _sort(self, kind: PySMTType) -> Sort:
        if kind not in self._sorts:
            if kind.is_array_type():
                sort = self.solver.Array(self._sort(kind.index_type), self._sort(kind.elem_type))
            elif kind.is_bv_type():
                sort = self.solver.BitVec(kind.width)
            elif kind.is_custom_type():
                sort = self._declare(str(kind), self.solver.declare_sort)
            else:
                raise ConvertExpressionError(f"maxdiff does not support the type {kind}")
            self._sorts[kind], self._types[sort] = sort, kind
        return self._sorts[kind]

    def _declare(self, name: str, declare: Callable[[str], Any]) -> Any:
        """pySMT allows names that SMT-LIB does not, such as `and`. Those are replaced."""
        while True:
            try:
                return declare(name)
            except (ParseError, RedeclaredError):
                name = f"renamed!{next(self._serials)}"

    def _back_node(self, term: Term, args: list[FNode]) -> FNode:
        manager, op, sort = self._manager, term.op, term.sort
        if (function := term.function) is not None:
            return manager.Function(self._symbols[function], args)
        if op in ("div", "mod", "divisible"):
            mend_integer_division(self.environment)
        match op:
            case "numeral":
                return self._numeral(term.value, sort)
            case "bits":
                return manager.BV(term.value, sort.width)
            case "extract":
                return manager.BVExtract(args[0], *reversed(term.indexes))
            case "sbv_to_int":
                half = 1 << (args[0].bv_width() - 1)
                raised = manager.BVXor(args[0], manager.BV(half, args[0].bv_width()))
                return manager.Minus(manager.BVToNatural(raised), manager.Int(half))
            case "distinct":
                return manager.And(manager.Not(manager.EqualsOrIff(*pair)) for pair in combinations(args, 2))
            case "-" if len(args) == 1:
                return self._negation(args[0], sort)
            case "-":
                return manager.Minus(args[0], manager.Plus(args[1:]))
            case "abs":
                return manager.Ite(manager.LT(args[0], self._numeral(0, sort)), self._negation(args[0], sort), args[0])
            # What is left after a division by zero is unspecified, and no term with `Div` says that.
            case "mod" if term.args[1].value:
                return manager.Minus(args[0], manager.Times(args[1], manager.Div(*args)))
            case "divisible":
                return manager.Equals(args[0], manager.Times(args[1], manager.Div(*args)))
            case "const":
                return manager.Array(self._types[sort].index_type, args[0])
            case "store":
                return self._store(*args)
            case "@diff":
                array = self._types[term.args[0].sort]
                kind = self.environment.type_manager.FunctionType(array.index_type, [array, array])
                return manager.Function(manager.Symbol(f"@diff {array}", kind), args)
            case "element":
                return manager.Symbol(f"@{term.indexes[0]} {self._types[sort]}", self._types[sort])
            case _ if op in CONSTRUCTORS:
                return getattr(manager, CONSTRUCTORS[op])(*args, *term.indexes)
        raise ConvertExpressionError(f"pySMT has no operator for {op}, in {term!r}", term)

    def _numeral(self, value: object, sort: Sort) -> FNode:
        return self._manager.Int(value) if sort == self.solver.Int else self._manager.Real(value)

    def _negation(self, node: FNode, sort: Sort) -> FNode:
        if node.is_constant():
            return self._numeral(-node.constant_value(), sort)
        return self._manager.Times(self._numeral(-1, sort), node)

    def _store(self, array: FNode, index: FNode, cell: FNode) -> FNode:
        """pySMT takes only an array value for a constant, not stores over one."""
        if array.is_array_value() and index.is_constant() and cell.is_constant():
            cells = {**array.array_value_assigned_values_map(), index: cell}
            return self._manager.Array(array.array_value_index_type(), array.array_value_default(), cells)
        return self._manager.Store(array, index, cell)
