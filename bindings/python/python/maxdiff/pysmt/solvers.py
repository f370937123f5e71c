"""pySMT's interfaces of a solver, a model and an interpolator."""

from collections.abc import Iterable, Iterator
from typing import Any

from pysmt.decorators import clear_pending_pop
from pysmt.environment import Environment
from pysmt.exceptions import PysmtValueError, SolverReturnedUnknownResultError, SolverStatusError
from pysmt.fnode import FNode
from pysmt.logics import Logic
from pysmt.solvers.interpolation import Interpolator
from pysmt.solvers.options import SolverOptions
from pysmt.solvers.smtlib import SmtLibBasicSolver, SmtLibIgnoreMixin
from pysmt.solvers.solver import IncrementalTrackingSolver, Model, UnsatCoreSolver

from .._native import Assertion
from ..errors import StateError, StoppedError
from ..solver import Solver, Status, Strength
from .converter import MaxdiffConverter

# pySMT picks a solver whose logic includes the one asked for, so the widest is enough.
LOGIC = Logic(
    name="maxdiff",
    description="All that pySMT and maxdiff have in common.",
    quantifier_free=True,
    arrays=True,
    arrays_const=True,
    bit_vectors=True,
    integer_arithmetic=True,
    real_arithmetic=True,
    linear=False,
    uninterpreted=True,
    custom_type=True,
)


def is_satisfiable(converter: MaxdiffConverter, assumptions: Iterable[FNode] = ()) -> bool:
    status = converter.solver.check(*map(converter.convert, assumptions))
    if status is Status.UNKNOWN:
        raise SolverReturnedUnknownResultError(converter.solver.reason_unknown)
    return status is Status.SAT


class MaxdiffOptions(SolverOptions):
    """`solver_options` may hold `timeout`, in seconds, and `resource_limit`."""

    def __call__(self, solver: Solver) -> None:
        if unknown := sorted(self.solver_options.keys() - {"timeout", "resource_limit"}):
            raise PysmtValueError(f"maxdiff has the options timeout and resource_limit, not {', '.join(unknown)}")
        solver.set_timeout(self.solver_options.get("timeout"))
        solver.set_resource_limit(self.solver_options.get("resource_limit"))


class MaxdiffSolver(IncrementalTrackingSolver, UnsatCoreSolver, SmtLibBasicSolver, SmtLibIgnoreMixin):
    LOGICS = (LOGIC,)
    OptionsClass = MaxdiffOptions

    def __init__(self, environment: Environment, logic: Logic, **options: Any) -> None:
        IncrementalTrackingSolver.__init__(self, environment, logic, **options)
        self._start()

    def _start(self) -> None:
        self.converter = MaxdiffConverter(self.environment, Solver(certify=False))
        self.options(self.converter.solver)
        self._assumptions: list[FNode] = []
        # The name and the formula of each assertion, a table for each level.
        self._levels: list[dict[Assertion, tuple[str | None, FNode]]] = [{}]

    def _reset_assertions(self) -> None:
        self.pending_pop = False
        self._start()

    @clear_pending_pop
    def _add_assertion(self, formula: FNode, named: str | None = None) -> FNode:
        self._assert_is_boolean(formula)
        self._levels[-1][self.converter.solver.add(self.converter.convert(formula))] = (named, formula)
        return formula

    @clear_pending_pop
    def _solve(self, assumptions: Iterable[FNode] | None = None) -> bool:
        self._assumptions = list(assumptions or ())
        return is_satisfiable(self.converter, self._assumptions)

    @clear_pending_pop
    def _push(self, levels: int = 1) -> None:
        for _ in range(levels):
            self.converter.solver.push()
            self._levels.append({})

    @clear_pending_pop
    def _pop(self, levels: int = 1) -> None:
        if levels >= len(self._levels):
            raise SolverStatusError(f"cannot pop {levels} of the {len(self._levels) - 1} levels that are pushed")
        for _ in range(levels):
            self.converter.solver.pop()
            self._levels.pop()

    def get_value(self, formula: FNode) -> FNode:
        self._assert_no_function_type(formula)
        return self._values([formula])[0]

    def get_model(self) -> Model:
        seen, pending = {}, [formula for level in self._levels for _, formula in level.values()] + self._assumptions
        while pending:
            if (node := pending.pop()) not in seen:
                seen[node] = node.is_symbol() or node.is_function_application() or node.is_div()
                pending += node.args()
        unknowns = [node for node, is_unknown in seen.items() if is_unknown]
        return MaxdiffModel(self.environment, dict(zip(unknowns, self._values(unknowns), strict=True)))

    def print_model(self, name_filter: Any = None) -> None:
        for symbol, value in self.get_model():
            if name_filter is None or not name_filter(symbol):
                print(f"{symbol} = {value}")

    def get_unsat_core(self) -> set[FNode]:
        return {formula for _, formula in self._core()}

    def get_named_unsat_core(self) -> dict[str, FNode]:
        core = self._core()
        return {f"_a_{place}" if name is None else name: formula for place, (name, formula) in enumerate(core)}

    def _core(self) -> list[tuple[str | None, FNode]]:
        self._check_unsat_core_config()
        used = set(self.converter.solver.unsat_core())
        core = [entry for level in self._levels for assertion, entry in level.items() if assertion in used]
        return [entry for entry in core if entry[0] is not None or self.options.unsat_cores_mode == "all"]

    def _values(self, formulas: list[FNode]) -> list[FNode]:
        try:
            if self.last_result is not True:
                raise StateError("no model: the last call of solve did not return True")
            return list(map(self.converter.back, self.converter.solver.values(map(self.converter.convert, formulas))))
        except StateError as error:
            raise SolverStatusError(str(error)) from error

    def _exit(self) -> None:
        del self.converter


class MaxdiffModel(Model):
    """The values of the symbols and applications in the assertions. It outlives its solver's next change."""

    def __init__(self, environment: Environment, values: dict[FNode, FNode]) -> None:
        Model.__init__(self, environment)
        self._values = values
        self._evaluator: MaxdiffSolver | None = None

    def get_value(self, formula: FNode, model_completion: bool = True) -> FNode:
        if formula in self._values:
            return self._values[formula]
        free = (symbol for symbol in formula.get_free_variables() if not symbol.symbol_type().is_function_type())
        if not model_completion and any(symbol not in self._values for symbol in free):
            return formula.substitute(dict(self)).simplify()
        # pySMT cannot evaluate functions or declared sorts, so a solver is held to the values and asked.
        if self._evaluator is None:
            self._evaluator = MaxdiffSolver(self.environment, LOGIC)
            self._evaluator.solve(self.environment.formula_manager.EqualsOrIff(*pair) for pair in self._values.items())
        return self._evaluator.get_value(formula)

    def __iter__(self) -> Iterator[tuple[FNode, FNode]]:
        return (pair for pair in self._values.items() if pair[0].is_symbol())

    def __contains__(self, symbol: FNode) -> bool:
        return symbol in self._values


class MaxdiffInterpolator(Interpolator):
    """pySMT passes an interpolator no options, so these are attributes."""

    LOGICS = (LOGIC,)

    def __init__(self, environment: Environment, logic: Logic | None = None) -> None:
        Interpolator.__init__(self)
        self.environment = environment
        self.logic = logic
        self.strength: Strength = "small"
        self.timeout: float | None = None
        self.certify = False
        self.certificate: bytes | None = None
        """That of the last answer, if `certify` is set."""

    def binary_interpolant(self, a: FNode, b: FNode) -> FNode | None:
        interpolants = self.sequence_interpolant([a, b])
        return None if interpolants is None else interpolants[0]

    def sequence_interpolant(self, formulas: Iterable[FNode]) -> list[FNode] | None:
        self.certificate = None
        solver = Solver(certify=self.certify, strength=self.strength, timeout=self.timeout)
        converter = MaxdiffConverter(self.environment, solver)
        partitions = [solver.add(converter.convert(formula)) for formula in formulas]
        if is_satisfiable(converter):
            return None
        if len(partitions) < 2:
            return []
        try:
            answer = solver.interpolate(*partitions)
        except StoppedError as error:
            raise SolverReturnedUnknownResultError(error.reason) from error
        self.certificate = answer.certificate
        return [converter.back(term) for term in answer.terms]

    def _exit(self) -> None:
        """Each query has had a solver of its own, so there is nothing to free."""
