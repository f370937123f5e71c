"""The distribution: its tag and metadata, and an editable install. `make test-python` builds it from its sdist."""

import platform
import re
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import pytest

import maxdiff

PACKAGE = Path(__file__).parents[1]


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="manylinux is about glibc")
def test_the_manylinux_tag_covers_the_module_and_the_commands():
    promised = re.search(
        r"^Tag: cp310-abi3-manylinux_2_(\d+)_", metadata.distribution("maxdiff").read_text("WHEEL"), re.M
    )
    assert promised
    for binary in [maxdiff._native.__file__, *Path(sysconfig.get_path("scripts")).glob("maxdiff*")]:
        versions = subprocess.check_output(["readelf", "--version-info", binary], text=True)
        assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", versions)), default=0) <= int(promised[1])


def test_the_metadata_describe_the_package():
    fields = metadata.metadata("maxdiff")
    assert fields["Author"] and "interpolation" in fields["Keywords"]
    assert "Typing :: Typed" in fields.get_all("Classifier")
    assert fields["License-Expression"] == "MIT OR Apache-2.0" and len(fields.get_all("License-File")) == 2
    assert fields["Description-Content-Type"].startswith("text/markdown")
    assert "from maxdiff import Solver" in fields.json["description"]


def test_an_editable_install_uses_the_sources_and_has_the_commands(tmp_path):
    sources = PACKAGE / "python/maxdiff"
    modules_before = set(sources.glob("_native*"))
    venv.create(tmp_path)
    python = tmp_path / "bin/python"
    try:
        pip = [sys.executable, "-m", "pip", "--python", python]
        subprocess.run([*pip, "install", "--quiet", "--editable", PACKAGE], check=True)
        program = "import maxdiff; print(maxdiff.__file__, maxdiff.run('(check-sat)').text)"
        answers = subprocess.check_output([python, "-c", program], cwd=tmp_path, text=True).split()
    finally:
        for module in set(sources.glob("_native*")) - modules_before:
            module.unlink()
    assert answers == [str(sources / "__init__.py"), "sat"]
    assert subprocess.check_output([tmp_path / "bin/maxdiff"], input="(check-sat)", text=True) == "sat\n"
