"""What the wheel installs, and the examples in the documents."""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import maxdiff

ROOT = Path(__file__).parents[3]
COMMANDS = Path(sysconfig.get_path("scripts"))


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def test_the_commands_are_installed(tmp_path):
    problem = ROOT / "tests/problems/example2.smt2"
    assert output(COMMANDS / "maxdiff", "--version") == f"maxdiff {maxdiff.__version__}\n"
    assert output(COMMANDS / "maxdiff", problem, "--certs", tmp_path) == maxdiff.run(problem.read_bytes()).text
    assert output(COMMANDS / "maxdiff-check", tmp_path, "--problem", problem).startswith("valid ")


def test_horn_clauses_are_decided_by_the_command_and_the_module(tmp_path):
    problem = ROOT / "tests/horn/two-counters.smt2"
    answer = maxdiff.solve_horn(problem.read_text())
    assert (answer.verdict, answer.trace) == ("safe", None)
    assert output(COMMANDS / "maxdiff-horn", problem, "--model", "--certs", tmp_path) == f"sat\n{answer.model}\n"
    assert (tmp_path / "two-counters-001.cert").read_bytes() == answer.certificate
    assert output(COMMANDS / "maxdiff-check", tmp_path, "--problem", problem).startswith("valid ")
    with pytest.raises(maxdiff.UnknownNameError):
        maxdiff.solve_horn("(assert missing)")


@pytest.mark.skipif(sys.platform != "linux", reason="needs ldd")
def test_nothing_links_libz3():
    assert "libz3" not in output("ldd", maxdiff._native.__file__, COMMANDS / "maxdiff", COMMANDS / "maxdiff-check")


def test_the_stubs_match_the_module(tmp_path):
    assert output(sys.executable, "-m", "mypy.stubtest", "maxdiff._native", cwd=tmp_path).startswith("Success")


@pytest.mark.parametrize("document", ["README.md", "docs/python.md", "bindings/python/README.md"])
def test_the_examples_run(document, tmp_path):
    examples = re.findall(r"^```python\n(.*?)^```", (ROOT / document).read_text(), re.DOTALL | re.MULTILINE)
    assert examples
    for example in examples:
        output(sys.executable, "-c", example, cwd=tmp_path)
