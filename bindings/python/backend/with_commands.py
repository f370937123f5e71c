"""maturin's build backend, with the commands added to the wheel.

maturin packs an extension module or programs, not both. But it does pack a folder of data, whose `scripts` pip puts on
the path. They are the native programs, so a model checker that starts them pays nothing for Python.
"""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin

Settings = Mapping[str, Any] | None

DATA = Path("commands")
COMMANDS = ["maxdiff", "maxdiff-check", "maxdiff-horn"]
PROFILE = os.environ.get("MAXDIFF_PROFILE", "wheel")
# Rust needs glibc 2.17.
OLDEST_GLIBC = 17

if PROFILE == "wheel":
    # A wheel is passed on, and a copy of glibc in it would bring that library's licence along.
    os.environ.setdefault("MAXDIFF_SHARED_LIBC", "1")


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    with commands_in_data_folder():
        arguments = maturin_arguments(config_settings)
        if not {"--compatibility", "--manylinux"} & set(arguments):
            arguments += platform_arguments()
        return maturin.build_wheel(wheel_directory, {"maturin.build-args": arguments}, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with commands_in_data_folder():
        arguments = maturin_arguments(config_settings)
        return maturin.build_editable(wheel_directory, {"maturin.build-args": arguments}, metadata_directory)


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    with data_folder():
        return maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings)


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    with data_folder():
        return maturin.build_sdist(sdist_directory, config_settings)


@contextmanager
def data_folder() -> Iterator[None]:
    (DATA / "scripts").mkdir(parents=True, exist_ok=True)
    try:
        yield
    finally:
        shutil.rmtree(DATA)


@contextmanager
def commands_in_data_folder() -> Iterator[None]:
    with data_folder():
        for command in build_commands():
            shutil.copy2(command, DATA / "scripts")
        yield


def maturin_arguments(config_settings: Settings) -> list[str]:
    return [*maturin.get_maturin_pep517_args(config_settings), "--profile", PROFILE]


def platform_arguments() -> list[str]:
    """With glibc, asks for the manylinux tag of the newest version that a command needs.

    maturin would look at the module alone. That needs no newer version than the commands, and maturin checks so.
    """
    programs = (command.read_bytes() for command in (DATA / "scripts").iterdir())
    needed = [int(minor) for program in programs for minor in re.findall(rb"\0GLIBC_2\.(\d+)", program)]
    return ["--compatibility", f"manylinux_2_{max(OLDEST_GLIBC, *needed)}"] if needed else []


def build_commands() -> list[str]:
    """Builds them without Z3, and returns their paths."""
    cargo = ["cargo", "build", "--profile", PROFILE, "--no-default-features", "--features=maxdiff-horn/command"]
    cargo += ["--features=maxdiff/command", "--bins"]
    # With the module among them, cargo builds the dependencies as maturin's build needs them, which reuses them.
    packages = [f"--package={package}" for package in [*COMMANDS, "maxdiff-python"]]
    report = subprocess.check_output([*cargo, *packages, "--message-format=json-render-diagnostics"], text=True)
    return [path for line in report.splitlines() if (path := json.loads(line).get("executable"))]
