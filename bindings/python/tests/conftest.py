import itertools

import pytest


@pytest.fixture
def add_pigeons():
    """Asserts that 21 pigeons sit in 20 holes, which no resolution proof refutes in a lifetime."""

    def add(solver):
        rows = [[solver.const(f"p{pigeon}_{hole}", solver.Bool) for hole in range(20)] for pigeon in range(21)]
        for row in rows:
            solver.add(solver.apply("or", *row))
        for first, second in itertools.combinations(rows, 2):
            solver.add(solver.apply("and", *(~(a & b) for a, b in zip(first, second, strict=True))))

    return add
