"""Importing this makes maxdiff known to pySMT: `Solver(name="maxdiff")` and `Interpolator(name="maxdiff")`."""

from functools import wraps
from typing import Any

from pysmt.environment import ENVIRONMENTS_STACK
from pysmt.factory import Factory

from .solvers import MaxdiffInterpolator, MaxdiffSolver

__all__ = ["MaxdiffInterpolator", "MaxdiffSolver"]

NAME = "maxdiff"


def _register(factory: Factory) -> None:
    """pySMT has no public way to add a solver that is not a process. The others keep their preference."""
    factory._all_solvers[NAME] = factory._all_unsat_core_solvers[NAME] = MaxdiffSolver
    factory._all_interpolators[NAME] = MaxdiffInterpolator
    if hasattr(factory, "preferences"):
        for kind in ("Solver", "Solver supporting Unsat Cores", "Interpolator"):
            factory.set_preference_list(kind, [*factory.preferences[kind], NAME])
    else:  # Before pySMT 0.9.7.
        factory.set_solver_preference_list([*factory.solver_preference_list, NAME])
        factory.set_interpolation_preference_list([*factory.interpolation_preference_list, NAME])


def _register_everywhere() -> None:
    """In today's environments, and in those that `reset_env` and `push_env` make later."""
    for environment in ENVIRONMENTS_STACK:
        _register(environment.factory)
    initialise = Factory.__init__

    @wraps(initialise)
    def initialise_and_register(factory: Factory, *args: Any, **kwargs: Any) -> None:
        initialise(factory, *args, **kwargs)
        _register(factory)

    Factory.__init__ = initialise_and_register


_register_everywhere()
