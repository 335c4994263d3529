"""A reason to doubt a run, how much it weighs, and what the user can do about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


class Verdict(StrEnum):
    """From best to worst."""

    GOOD = "good"
    CAUTION = "caution"
    POOR = "poor"


@dataclass(frozen=True)
class Remedy:
    """A button beside a warning. It changes these settings and runs again."""

    label: str
    changes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Concern:
    #: Whole sentences, in plain text.
    text: str
    #: The best verdict that a run with this concern can get.
    verdict: Verdict = Verdict.CAUTION
    #: A clause for the headline and for figures, such as `the chains have not converged`.
    brief: str = ""
    remedy: Remedy | None = None
