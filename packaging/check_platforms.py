"""Ask pip's resolver whether every dependency has a wheel, for each supported platform and Python.

It installs nothing, but pip may download the wheels. Run it with the Python of `.venv`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement

PROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SHOWN = ("numba", "numpy", "scipy", "pyside6_essentials")


class Platform(NamedTuple):
    title: str
    #: As `sys.platform` and `platform.machine()` give them.
    system: str
    machine: str
    #: The wheel tags that it accepts. pip adds those of older macOS releases itself.
    tags: tuple[str, ...]
    newest_python: str
    oldest_python: str = "3.11"


def linux_tags(glibc: int, machine: str) -> tuple[str, ...]:
    newer = (f"manylinux_2_{minor}_{machine}" for minor in range(glibc, 16, -1))
    return (*newer, f"manylinux2014_{machine}")


#: The rows of the table in docs/installing.md.
PLATFORMS = (
    Platform("Windows 10, x86-64", "win32", "AMD64", ("win_amd64",), "3.14"),
    Platform("Windows 11, ARM64", "win32", "ARM64", ("win_arm64",), "3.14", oldest_python="3.12"),
    Platform("macOS 12, Intel", "darwin", "x86_64", ("macosx_12_0_x86_64",), "3.13"),
    Platform("macOS 12, Apple silicon", "darwin", "arm64", ("macosx_12_0_arm64",), "3.13"),
    Platform("macOS 13, Apple silicon", "darwin", "arm64", ("macosx_13_0_arm64",), "3.14"),
    Platform("Linux, x86-64, glibc 2.28", "linux", "x86_64", linux_tags(28, "x86_64"), "3.13"),
    Platform("Linux, x86-64, glibc 2.34", "linux", "x86_64", linux_tags(34, "x86_64"), "3.14"),
    Platform("Linux, ARM64, glibc 2.31", "linux", "aarch64", linux_tags(31, "aarch64"), "3.13"),
)


def requirements(platform: Platform, python: str) -> list[str]:
    """The dependencies there. pip itself would judge their markers by the machine it runs on."""
    environment = {
        "sys_platform": platform.system,
        "platform_machine": platform.machine,
        "python_version": python,
    }
    listed = map(Requirement, tomllib.loads(PROJECT.read_text("utf-8"))["project"]["dependencies"])
    return [
        f"{r.name}{r.specifier}" for r in listed if not r.marker or r.marker.evaluate(environment)
    ]


def resolve(platform: Platform, python: str) -> tuple[bool, str]:
    """Whether pip finds a set of wheels, and the main versions in it or else pip's complaint."""
    with tempfile.TemporaryDirectory() as target:
        command = [
            *(sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report=-"),
            *("--ignore-installed", "--only-binary=:all:", f"--python-version={python}"),
            f"--target={target}",
            *(f"--platform={tag}" for tag in platform.tags),
            *requirements(platform, python),
        ]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if line.startswith("ERROR")]
        return False, errors[-1] if errors else done.stderr
    chosen = (item["metadata"] for item in json.loads(done.stdout)["install"])
    versions = {item["name"].lower().replace("-", "_"): item["version"] for item in chosen}
    return True, ", ".join(f"{name} {versions[name]}" for name in SHOWN)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", nargs="+", default=PYTHONS, choices=PYTHONS)
    wanted, failures = parser.parse_args().python, 0
    for platform in PLATFORMS:
        for python in (p for p in wanted if platform.oldest_python <= p <= platform.newest_python):
            found, outcome = resolve(platform, python)
            failures += not found
            print(f"{platform.title}, Python {python}: {outcome}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
