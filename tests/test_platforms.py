"""The declared dependencies admit the newest releases that older computers can get."""

import runpy
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
CHECK = runpy.run_path(str(ROOT / "packaging" / "check_platforms.py"))
PLATFORMS = pytest.mark.parametrize("platform", CHECK["PLATFORMS"], ids=lambda p: p.title)


@PLATFORMS
def test_old_releases_are_allowed_and_only_intel_macs_are_held_back(platform):
    needs = list(map(Requirement, CHECK["requirements"](platform, "3.11")))

    def allows(name, version):
        return all(version in need.specifier for need in needs if need.name == name)

    assert allows("numba", "0.62.1") and allows("PySide6-Essentials", "6.8.0.2")
    assert allows("numba", "0.68.1") == (platform.title != "macOS 12, Intel")


@PLATFORMS
def test_the_manual_lists_what_is_checked(platform):
    row = f"| {platform.title} | {platform.oldest_python} to {platform.newest_python} |"
    assert row in (ROOT / "docs" / "installing.md").read_text(encoding="utf-8")
